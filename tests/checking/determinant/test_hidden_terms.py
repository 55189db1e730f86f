"""A bound must notice a term or a dip that lies wholly between the places that it looks at."""

import pytest
from flint import acb_poly, arb, arb_poly, fmpq

from checker.core.exact import Complex
from checker.determinant.rays import Ray
from checker.determinant.series import Lags, Recurrence


def test_the_tail_of_a_coefficient_acts_on_the_oldest_terms_too():
    """All that is known of u′ = t⁶u/4 is the size of its coefficient."""
    row = {(0, 1): Lags(0, [acb_poly([1])], arb(2) ** -20), (0, 0): Lags(1, [], arb(1) / 4)}
    [value] = Recurrence((1,), [row], 0).solve([[acb_poly([1])]], 6)
    assert value[0].real.contains((arb(1) / 28).exp())


@pytest.mark.parametrize("place", range(1, 40, 2))
def test_a_barrier_that_falls_anywhere_past_the_onset_does_not_rise(place):
    """The pieces end 2, 6 and 14 sixteenths past the onset, and the slope is least at `place` thirty-seconds."""
    ray, square = Ray(Complex(fmpq(1), fmpq(0)), fmpq(1, 8), 2, 3), arb_poly([-arb(place) / 32, 1]) ** 2
    assert not ray._rises((square - arb(2) ** -20).integral())
    assert ray._rises((square + 1).integral()) == (place < 28)

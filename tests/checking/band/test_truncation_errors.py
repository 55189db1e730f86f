"""What a band matrix leaves out of an operator is charged in each bound that uses it (SPEC 5.1, 5.3 and 7.3)."""

from types import SimpleNamespace

import pytest
from flint import acb, arb, fmpq
from support import condition_of

from checker.band.banded import BandedBasis, Energy
from checker.band.basis import Image, RealPartSection
from checker.band.residual import prove_residual
from checker.band.skyline import Row
from checker.band.vectors import Vector
from checker.census.lyapunov import Lyapunov
from checker.core.exact import Complex, Interval
from checker.core.schema import Node


@pytest.mark.parametrize(
    ("error", "low", "high", "condition"),
    [(1, 2, 4, None), (1, 2, 3, "residual.upper"), (1, 3, 4, "residual.lower"), (5, 0, 8, None)],
)
def test_a_residual_allows_for_the_error_on_both_sides(error, low, high, condition):
    image = Image([acb(2)], [acb(8)], arb(error))  # at z = 1 the residual is 3
    assert condition_of(prove_residual, image, acb(1), Interval(fmpq(low), fmpq(high))) == condition


class Seven(BandedBasis):
    """An operator within 2 of the 1 × 1 matrix 7."""

    reach = 0

    def rows(self, count):
        return [Row(0, [acb(7)])]

    def error(self):
        return arb(2)

    def energy(self, z, s, size, witness):
        return Energy([arb(0)], None, arb(0))


def test_a_gap_allows_for_the_error():
    form = Node({"rows": 1, "weight": "0", "energy": None})
    assert Seven().gap_forms(Complex(fmpq(1), fmpq(0)), fmpq(3), form) == [[Row(0, [6**2 - (3 + 2) ** 2])]]


@pytest.mark.parametrize(("x", "slack"), [(fmpq(4), 2 * 4), (fmpq(1, 4), 2)])
def test_a_count_allows_for_the_error_times_the_norm_of_x(x, slack):
    section = RealPartSection(Seven().rows(1), [arb(0)], None, arb(2))
    rule = Lyapunov(fmpq(1), Node(None), (Vector(("1",), None),), x, fmpq(1), 64)
    assert rule._half_plane(SimpleNamespace(real_part_section=lambda _: section))[0, 0] == acb(x * 6 - slack)

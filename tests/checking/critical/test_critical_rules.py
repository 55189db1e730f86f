"""The rules for critical parameters, on discs that are given in place of proved (SPEC 9)."""

from math import log
from types import SimpleNamespace

import pytest
from flint import acb, fmpq
from statements import OPEN, matrix, problem
from support import condition_of

from checker.core.disc import Disc
from checker.core.errors import RejectedError
from checker.core.exact import Complex, Interval
from checker.core.findings import Enclosure
from checker.critical import complex_collision
from checker.critical.parameters import at_point, on_disc
from checker.critical.samples import Nested, Sample
from checker.critical.threshold import Threshold


def point(re, im=0):
    return Complex(fmpq(re), fmpq(im))


def given(centre, radius, multiplicity=1):
    """A nested claim that is taken as proved."""
    enclosure = Enclosure(point(centre), fmpq(radius), multiplicity)
    finding = SimpleNamespace(enclosure=enclosure, has_one_eigenvector=True, real=False)
    return Nested(SimpleNamespace(prove=lambda *_: finding), None)


def test_a_parameter_on_a_disc_holds_all_of_it():
    ball = on_disc(problem(matrix("1", parameter=OPEN)), Disc(point(3, 5), fmpq(2))).parameter.ball()
    assert all(ball.contains(acb(3 + 5j + 2 * 1j**k)) for k in range(4))


@pytest.mark.parametrize("im", [0, 1, -1, 7])
def test_a_parameter_at_a_point_is_that_point(im):
    fixed = at_point(problem(matrix("1", parameter=OPEN)), point(3, im))
    assert fixed.parameter.ball() == acb(3, im)
    assert fixed.has_conjugate_symmetry == (im == 0)


def collision(multiplicity, apart):
    disc = Disc(point(0), fmpq(8))
    samples = Sample(point(0), (given(0, 2, multiplicity),)), Sample(point(0, 2), apart)
    rule = complex_collision.ComplexCollision(disc, disc, given(0, 100, multiplicity), *samples)
    return rule.prove(problem(matrix("1", parameter=OPEN)), [])


def test_the_sides_of_harnacks_inequality_are_those_specified(monkeypatch):
    sides = {}
    monkeypatch.setattr(complex_collision, "require_less", lambda *seen: sides.update({seen[2]: seen[:2]}))
    collision(3, (given(-50, 1), given(0, 2), given(70, 4)))
    elsewhere = 2 * sum(log(200 / gap) for gap in (47, 64, 115))
    expected = [(8 + 2) / (8 - 2) * elsewhere, 3 * 2 * log(100 / 2)]
    assert list(map(float, sides["complex-collision.harnack"])) == pytest.approx(expected)


def test_one_eigenvalue_is_no_collision():
    with pytest.raises(RejectedError, match=r"complex-collision\.all"):
        collision(1, (given(0, 1),))


@pytest.mark.parametrize(("level", "side"), [(-2, "below"), (-1, None), (2, None), (3, "above")])
def test_the_level_of_a_threshold_lies_between_the_whole_discs(level, side):
    samples = Sample(point(0), (given(-5, 3),)), Sample(point(1), (given(5, 2),))
    rule = Threshold(Interval(fmpq(0), fmpq(1)), "real", fmpq(level), given(0, 9), *samples)
    stated = problem(matrix("1", parameter={"name": "g", "interval": ["0", "1"]}))
    assert condition_of(rule.prove, stated, []) == (side and f"threshold.{side}")

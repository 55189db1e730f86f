"""Green's constant and κ, against collocation and a closed form (SPEC 8.8)."""

from math import exp, log

import pytest
from equations import DIRICHLET, certificate, problem, shooting, statement, steps, zeros
from flint import acb, acb_poly, arb, fmpq
from resolvents import PROBLEMS, reference
from support import verify

from checker.core.disc import Disc
from checker.core.exact import Complex
from checker.determinant.steps import Leg
from checker.frozen import green
from checker.frozen.columns import Solution


@pytest.fixture
def sides(monkeypatch):
    """What the checker computes for each bound, in place of comparing it with the claim."""
    found = {}

    def note(left, right, name):
        found[name.removeprefix("green.")] = right if name.endswith("lower") else left

    monkeypatch.setattr(green, "require_at_most", note)
    return found


def claim(centre, radius, last, pivot, terms=30, standard=True):
    """The meeting point is a quarter of the way along the first piece."""
    way = [k / 4 for k in range(4 * last + 1)]
    direct = [steps(way[1], terms=terms), steps(*way[-2:0:-1], terms=terms)]
    ltp = {
        "constant": "1",
        "condition": ["1", "1"] if standard else None,
        "pivot": pivot,
        "direct": direct,
        "adjoint": [steps(0, terms=terms), steps(*way[2:], terms=terms)],
        "precision": 64,
    }
    plan = shooting(steps(way[1]), steps(*way[-2:0:-1]))
    return zeros(centre, radius, plan, ltp=ltp) | {"radius": "1e-10"}


def prove(name, centre, radius, pivot=(0, 0), terms=30):
    *parts, standard = PROBLEMS[name]
    made = claim(centre, radius, len(parts[2]) - 1, pivot, terms, standard)
    assert verify(certificate(statement(*parts), made)).reason is None


@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.parametrize(
    ("pivot", "terms", "error"), [((0, 0), 30, 1e-2), ((1, 1), 30, 1e-2), ((0, 1), 8, 9)]
)
def test_the_bounds_hold_the_norm_of_the_residue(name, pivot, terms, error, sides):
    other, centre = reference(PROBLEMS[name])
    prove(name, centre, "3e-8", pivot, terms)
    residue = other.residue(centre)
    assert residue < sides["constant"].upper()
    if PROBLEMS[name][-1]:
        low, high = sides["condition-lower"].lower(), sides["condition-upper"].upper()
        assert residue * (1 - error) < low < residue < high < residue * (1 + error)


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_constant_bounds_the_resolvent_on_a_wide_disc(name, sides):
    other, centre = reference(PROBLEMS[name])
    prove(name, centre, "1e-3")
    norms = [1e-3 * other.resolvent_norm(centre + 1e-3 * 1j**k) for k in range(4)]
    assert max(norms) < sides["constant"].upper()


def test_the_bound_on_the_regular_part_is_that_of_the_specification(sides):
    """For 2u′ = λu on [0, 3] with u(3) = 8u(0), each solution is 2^x. The sides meet at x = 3/4."""
    operator = statement("u': 2; w u: -1", "left u: 8; right u: -1", (0, 3))
    assert verify(certificate(operator, claim(2 * log(2), "1e-6", 1, (1, 1)))).reason is None
    gain, growth, entries = 1 / 2, exp(log(2) * 9 / 4), 2**-0.75 + 1
    regular = float(sides["constant"] - sides["condition-upper"]) / 2e-6
    assert regular == pytest.approx(3 * gain * growth * (1 + growth * entries), rel=1e-4)


def test_the_regular_part_of_a_system_counts_each_unknown(sides):
    """The problem above, beside a periodic one. The solutions from the two ends meet with the values a and b."""
    conditions = "left u: 8; right u: -1, left v: 1; right v: -1"
    operator = statement("u': 2; w u: -1, v': 2; w v: -1", conditions, (0, 3))
    assert verify(certificate(operator, claim(2 * log(2), "1e-6", 1, (2, 2)))).reason is None
    a, b = 2**0.75, 2**-2.25
    growth, entries = 2 / b, 1 / a + 1 + (a + b + 2) / (a - b)
    regular = float(sides["constant"] - sides["condition-upper"]) / 2e-6
    assert regular == pytest.approx(2 * 3 * growth * (1 + growth * entries), rel=1e-3)


def test_a_norm_allows_for_the_tail_of_its_series():
    """On a step of length 4, each constant between 2 and 4 is within 1 of the series 3."""
    solution = Solution([[acb_poly([3])]], [arb(1)])
    square = green._square_norm(solution, Leg(0, acb(0), acb(-4), 1, fmpq(1)), 0)
    assert square.contains(4 * 2**2)
    assert square.contains(4 * 4**2)


def test_the_slope_is_bounded_as_the_specification_says():
    whole, pole = (Disc(Complex(fmpq(x), fmpq(0)), radius) for x, radius in ((0, fmpq(4)), (1, fmpq(1, 2))))
    least, most = green._slope(acb_poly([1, 8, -2]), whole, pole)
    assert [float(least), float(most)] == pytest.approx([5 / 5.5, 11 / 2.5])


@pytest.mark.parametrize(
    ("text", "conditions", "corners"),
    [
        ("u'': -1; w u: -2", DIRICHLET, (0, 1)),
        ("u'': -1; w w u: -1", DIRICHLET, (0, 1)),
        ("u'': -1; w u': -1", DIRICHLET, (0, 1)),
        ("u'': -1; w u: -1; w u: -1", DIRICHLET, (0, 1)),
        ("u'': -1; w u: -1", "left u: 1, right u': 1; w right u: 1", (0, 1)),
        ("u'': -1; w u: -1 | u'': -1; w u: 1", DIRICHLET, (0, 1, 2)),
        ("u': 1; w u: 1, v': 1; w u: 1", DIRICHLET, (0, 1)),
        ("u': 1; w v: 1, v': 1; u: 1", DIRICHLET, (0, 1)),
    ],
)
def test_only_a_standard_problem_has_a_condition_number(text, conditions, corners):
    assert not problem(text, conditions, corners).is_standard()

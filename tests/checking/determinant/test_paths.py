"""Where each piece and step of a path lies, and which equation holds there (SPEC 8.1, 8.3 and 8.10)."""

import pytest
from equations import DIRICHLET, formula, problem, ray, singular, statement
from flint import acb, acb_poly, acb_series, fmpq
from support import condition_of, read_problem

from checker.core.disc import Disc
from checker.core.errors import InvalidError
from checker.core.exact import Complex
from checker.core.expressions.functions import Coefficient
from checker.core.schema import Node
from checker.determinant.expansions import Line
from checker.determinant.series import Sequences
from checker.determinant.steps import Step
from checker.frozen.columns import ColumnCarrier
from checker.frozen.numerical_range import prove_front_inside

PIECES = "u'': 1; u: 2 | u'': 1; u: 3 | u'': 1; u: 5 | u'': 1; u': 1; u: 7"
BENT = problem(PIECES, "", (1, "3 + i", 7), ray("-2 + i"), ray(4))


def legs(start, *positions):
    steps = [Step(fmpq(position), 3, fmpq(2)) for position in positions]
    return list(ColumnCarrier(BENT, acb_poly([0]), 0).legs(fmpq(start), steps, 1))


def test_each_step_lies_on_its_piece_with_its_equation():
    found = legs(-2, 0, 1, "5/4", 2, "5/2", 4)
    assert [leg.span for leg in found] == [-1, 0, 1, 1, 2, 2]
    assert [complex(leg.start) for leg in found] == [-3 + 2j, 1, 3 + 1j, 4 + 0.75j, 7, 9]
    assert [complex(leg.length) for leg in found] == [4 - 2j, 2 + 1j, 1 - 0.25j, 3 - 0.75j, 2, 6]
    for span, value in zip(BENT.spans, "2357", strict=True):
        assert BENT.equations(span)[0][-1].coefficient == formula(value)
        assert BENT.system(span).rows[0][0, 0] == [formula(value)]


def test_the_second_piece_of_an_interval_does_not_follow_a_ray():
    assert problem("u'': 1", "left u: 1", (0, 2, 5), right=ray("i")).line(1) == (-1, 3)


@pytest.mark.parametrize("corner", range(3))
def test_no_step_passes_a_corner(corner):
    assert condition_of(legs, corner - fmpq(1, 2), corner + fmpq(1, 2)) == "step.corner"


def test_the_theorem_says_what_is_asked_on_each_ray():
    assert "u decays along the ray from 1 " in BENT.setting
    assert "u is the smallest solution along the ray from 7 " in BENT.setting


@pytest.mark.parametrize(("interval", "name"), [(["1", "2"], "u(g)"), (None, "u(the last point)")])
def test_an_end_is_named_by_its_value_only_if_the_other_end_differs(interval, name):
    stated = statement("u'': 1; w u: 1", corners=(0, "parameter")) | {
        "parameter": {"name": "g", "interval": interval}
    }
    assert name in read_problem(Node(stated)).setting


@pytest.mark.parametrize(
    ("coefficient", "condition"), [("sqrt(x)*sqrt(4 - x)", None), ("1/(x - x)", "formula.finite")]
)
def test_a_coefficient_must_have_a_value_on_its_piece(coefficient, condition):
    assert condition_of(problem(f"u'': 1; u: {coefficient}", corners=(0, 4)).prove_admissible) == condition


@pytest.mark.parametrize(
    ("text", "corners", "cause"),
    [
        ("u'': 1", (0,), "equations for each piece"),
        ("u'': 1 | u'': 1 | u'': 1", (0, 1, 2), "equations for each piece"),
        ("v': 1, v': 1", (0, 1), "orders from 1"),
    ],
)
def test_a_path_or_a_system_with_a_part_missing_is_invalid(text, corners, cause):
    with pytest.raises(InvalidError, match=cause):
        problem(text, DIRICHLET, corners)


def test_the_greatest_order_is_allowed():
    conditions = ", ".join("left u" + "'" * k + ": 1" for k in range(12))
    assert problem("u" + "'" * 12 + ": 1", conditions).orders == (12,)


@pytest.mark.parametrize("written", [["sin"], ["sin", "x", "x"], ["pow", "x"], ["pow", "x", "x", "x"]])
def test_a_function_takes_its_own_number_of_arguments(written):
    with pytest.raises(InvalidError, match="wrong number of arguments"):
        Node(written).read(Coefficient)


@pytest.mark.parametrize(
    ("stated", "vanishing", "start"),
    [
        (problem("u'': exp(x/4); u: 1"), 0, [1, 1]),
        (problem("u'': x^2*exp(x/4); u: -2 + x", "right u: 1", left=singular(2)), 2, [1]),
    ],
)
def test_the_first_terms_of_a_series_do_not_depend_on_how_many_follow(stated, vanishing, start):
    """They would, if the expansion of a coefficient stopped too soon."""
    carrier, series = ColumnCarrier(stated, acb_poly([0]), 0), []
    for terms in (4, 12):
        [leg] = carrier.legs(fmpq(0), [Step(fmpq(1, 4), terms, fmpq(9))], 1)
        recurrence = carrier.recurrence(stated.system(0), leg, vanishing)
        unknown = Sequences(*recurrence.orders, vanishing, 0, None)
        recurrence.extend([unknown], [[acb_poly([y]) for y in start]], terms)
        series.append(list(reversed(unknown.recent[0])))
    assert all(few[0].overlaps(many[0]) for few, many in zip(*series, strict=False))


@pytest.mark.parametrize("outcome", [ValueError(), ZeroDivisionError(), acb_series([1], prec=3)])
def test_a_series_that_flint_cannot_give_in_full_is_not_used(outcome):
    def series(_):
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    line = Line("x", acb(0), acb(1), 4, fmpq(2), {})
    line._series = series
    with pytest.raises(InvalidError, match="cannot be computed"):
        line.expand(formula("exp(x)"))


@pytest.mark.parametrize(
    ("text", "conditions", "condition"),
    [
        ("u'': i; w u: i", DIRICHLET, None),
        ("u'': 1/2; w u: -1", DIRICHLET, "range.kinetic"),
        ("u'': 1; w u: 1", "w left u: 1, right u: 1", "range.conditions"),
        ("u'': 1; w u: 1", "left u: 0, right u: 1", "range.conditions"),
        ("u'': 1; w u: 1", "left u: 1; left u': 1, right u: 1; right u': 1", "range.conditions"),
        ("u'': 1; w u: 1", "left u: 1; right u: 1, left u': 1; right u': 1", None),
    ],
)
def test_the_numerical_range_needs_a_rising_energy_that_the_ends_keep(text, conditions, condition):
    disc = Disc(Complex(fmpq(0), fmpq(0)), fmpq(9))
    assert (
        condition_of(prove_front_inside, problem(text, conditions), "real part", fmpq(1), disc, 1)
        == condition
    )

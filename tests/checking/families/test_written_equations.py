"""Interfaces, constraints and functions of the eigenvalue keep the eigenvalues that are known in closed form."""

import pytest
from equations import formula, typed, typed_end, typed_statement, value
from flint import acb, arb, fmpq
from statements import problem
from support import archived, condition_of, verify
from written import HALVES, SOLVABLE, ZERO_ENDS, characteristic, claimed, solved

from checker.core.disc import Disc
from checker.core.errors import InvalidError
from checker.core.exact import Complex
from checker.core.expressions.functions import derivative
from checker.determinant.asymptotic import far_along
from checker.determinant.balls import in_balls
from checker.determinant.expansions import Line
from checker.determinant.transfer import Segment, Step, Transfer


@pytest.mark.parametrize("name", SOLVABLE)
def test_a_disc_holds_the_known_eigenvalue_and_its_neighbour_holds_none(name):
    report = verify(solved(name))
    assert report.verdict == "verified", report.reason
    assert verify(solved(name, shift=1.2e-4)).condition == "zeros.dominant"


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("delta", "-u'' + 3*delta(x)*u = w*u for x in [-1, 0, 1], with u(-1) = u(1) = 0, where"),
        ("jump", "u(0+) = u(0-) and u'(0+) - u'(0-) = 3*u(0+), where a point with - or +"),
        ("flux", "(f*u')(0+) = (f*u')(0-)"),
        ("layers", "-u'' = w*u from -1 to 0, -4*v'' = w*v from 0 to 1 for x in"),
        ("outgoing", "is the principal one"),
        ("delay", "w + a*exp(-w) = 0, where a = 1 and w is the eigenvalue"),
        ("matrix", "det[[w, 1], [-exp(-w), 1]] = 0"),
    ],
)
def test_the_theorem_states_what_was_typed(name, words):
    assert words in verify(solved(name)).problem


@pytest.mark.parametrize(
    ("cause", "operator"),
    [
        ("variable and the eigenvalue together", typed_statement("-u'' = exp(w*x)*u")),
        ("no meaning", typed_statement("-u'' = abs(w)*u")),
        ("no product of delta", typed_statement("-u'' + delta(x)^2*u = w*u", corners=HALVES)),
        ("of a delta function", typed_statement("-u'' + d(delta(x)*u) = w*u", corners=HALVES)),
        (
            "no unknown or operator in a function",
            typed_statement("-u'' + exp(delta(x))*u = w*u", corners=HALVES),
        ),
        (
            "no name `delta`",
            typed_statement("-u'' + delta*delta(x)*u = w*u", corners=HALVES, where="delta = 1"),
        ),
        ("one inner corner alone", typed_statement("-u'' = w*u", "left(u) = after(u, 1)", HALVES)),
        ("inner corners", typed_statement("-u'' = w*u", "left(u) = after(u, 0) = 0", HALVES)),
        ("number of a corner", typed_statement("-u'' = w*u", "left(u) = after(u, x) = 0", HALVES)),
        (
            "where it lives",
            typed_statement("u' = w*v; v' = u", "left(u) = 0", HALVES, layers=[[0, 1], [1, 1]]),
        ),
        ("an unknown on each piece", typed_statement("-u'' = w*u", corners=HALVES, layers=[[0, 0]])),
        ("a layer of one or more", typed_statement("-u'' = w*u", corners=HALVES, layers=[[0, 2]])),
        (
            "no constraint beside",
            typed_statement("u' = v; -u'' = w*u", reductions=[[0, 0, 1]], layers=[[0, 0]] * 2),
        ),
        ("no value at a point", characteristic("left(w) - 1")),
        ("a square matrix", characteristic("w, 1")),
        ("a definition of u0", characteristic("w + u0")),
    ],
)
def test_a_statement_with_no_meaning_is_invalid(cause, operator):
    report = verify(claimed(operator, 5))
    assert report.verdict == "invalid"
    assert cause in report.reason


def test_an_unknown_that_no_condition_names_is_continuous():
    text, jump = (
        "-u'' = w*u; v' = v",
        "after(u, 1) = before(u, 1); after(u', 1) - before(u', 1) = 3*after(u, 1)",
    )
    operator = typed_statement(text, f"{ZERO_ENDS}; left(v) = 0; {jump}", HALVES)
    report = verify(claimed(operator, SOLVABLE["jump"][1], 3))
    assert report.verdict == "verified"
    assert "v continuous at x = 0" in report.problem


def numbers(boundary, conditions):
    """Each coefficient by its side, the place of its unknown on that piece, and the derivative."""
    return [{term[:3]: complex(boundary.ball(term.coefficient)) for term in row} for row in conditions]


def test_each_condition_takes_the_unknowns_and_values_of_its_own_pieces():
    """The five pieces hold u and v; u and v; u, v and p; v and p; and p."""
    statement = typed_statement(
        "u' = w*u; v' = w*v; p' = w*p",
        "left(v) = 0; right(x*p) = 0; after(f*v, 3) = 0; before(f*p, 4) = 0",
        range(6),
        "f = 1 + step(x - 2) + step(x - 3) + step(x - 4)",
        unknowns=["u", "v", "p"],
        layers=[[0, 2], [0, 3], [2, 4]],
    )
    boundary = problem(statement).boundary_problem()
    assert numbers(boundary, boundary.conditions) == [{(0, 1, 0): 1}, {(1, 0, 0): 5}]
    assert {corner: numbers(boundary, rows) for corner, rows in boundary.interfaces} == {
        2: [{(0, 0, 0): -1, (1, 0, 0): 1}, {(0, 1, 0): -1, (1, 1, 0): 1}],
        3: [{(1, 0, 0): 3}, {(0, 2, 0): -1, (1, 1, 0): 1}],
        4: [{(0, 1, 0): 3}],
    }


@pytest.mark.parametrize(
    ("corners", "keys", "corner"),
    [
        ((0, 1), {"conditions": [], "left": typed_end(direction=-1), "right": typed_end(direction=1)}, 0),
        ((0, 1), {"conditions": [[typed("right(u)"), "0"]], "left": typed_end(direction=-1)}, 0),
        ((-1, 0), {"conditions": [[typed("left(u)"), "0"]], "right": typed_end(direction=1)}, 1),
        ((-2, -1, 0, 1, 2), {}, 2),
    ],
)
def test_a_delta_function_gives_a_jump_at_its_own_corner_alone(corners, keys, corner):
    statement = typed_statement("-u'' + (3 + x)*delta(x)*u = w*u", corners=corners) | keys
    boundary = problem(statement).boundary_problem()
    assert {place: numbers(boundary, rows) for place, rows in boundary.interfaces} == {
        corner: [{(0, 0, 0): -1, (1, 0, 0): 1}, {(0, 0, 0): 3, (0, 0, 1): 1, (1, 0, 1): -1}]
    }


@pytest.mark.parametrize(
    ("point", "layer", "condition"),
    [
        (3, [0, 2], "delta.corner"),
        (1, [0, 0], "delta.corner"),
        (1, [1, 2], "delta.corner"),
        (1, [0, 1], None),
    ],
)
def test_a_delta_function_needs_its_equation_on_both_sides(point, layer, condition):
    text = f"-u'' + delta(x - {point})*u = w*u; v' = w*v"
    statement = typed_statement(text, "left(v) = 0", range(4), layers=[layer, [0, 2]])
    assert condition_of(lambda: problem(statement).boundary_problem()) == condition


def test_an_unknown_that_is_continuous_at_an_interface_keeps_its_order():
    statement = typed_statement(
        "step(x - 1)*step(2 - x)*u'' + u' = w*u; v' = w*v",
        "left(u) = 0; after(v, 1) = 0; after(u, 2) = 0",
        range(4),
    )
    with pytest.raises(InvalidError, match="the same orders on each piece"):
        problem(statement).boundary_problem()


@pytest.mark.parametrize("reduction", [[2, 0, 0], [1, 1, 0], [1, 1, 1]])
def test_a_constraint_names_an_equation_and_an_unknown_in_it(reduction):
    statement = typed_statement("v' = w*u; u' = u", reductions=[reduction])
    assert condition_of(lambda: problem(statement).boundary_problem()) == "constraint.highest"


def test_each_derivative_of_a_constraint_is_guarded():
    """Only the second derivative of the constraint has the coefficient 6x."""
    statement = typed_statement("v'' = w*u; v = x^3*u", reductions=[[1, 1, 0]])
    guarded = problem(statement)._derivation.elimination.coefficients
    at_five = in_balls({"x": acb(5)})
    assert {complex(at_five(formula)) for formula in guarded} >= {-125, -75, -30}


@pytest.mark.parametrize("text", ["erf(3*x)", "erf(-(1 + i/2)*x)", "arctan(x/2)", "arctan((i - 2)*x)"])
def test_the_series_the_slope_and_the_far_form_of_a_new_function_hold_its_values(text):
    def at(x):
        return value(text, x=acb(arb(x)))

    series = Line("x", acb(0.25), acb(1) / 64, 30, fmpq(2), {}).expand(formula(text))
    assert (series.head(1) + series.tail * acb(arb(0, 1), arb(0, 1))).overlaps(at(fmpq(17, 64)))
    assert series.tail < 1e-8
    assert (64 * series.head[1]).overlaps(in_balls({"x": acb(0.25)})(derivative(formula(text))))
    far = far_along(acb(0), acb(1), arb(2), {})(formula(text)).bounded()
    assert all(far.overlaps(at(x)) for x in (fmpq(2), fmpq(3), fmpq(1000)))
    assert not far.contains(acb(0))


def test_the_frozen_rule_does_not_take_a_delta_function_for_continuity():
    report = verify(archived("equation-jump") | {"operator": SOLVABLE["delta"][0]})
    assert report.verdict == "invalid"
    assert "only the problems of SPEC 8.1" in report.reason


def test_no_ltp_constant_is_proved_for_a_rewritten_problem():
    document = solved("constraint")
    [claim] = document["claims"]
    claim["ltp"] = {"constant": {"radius": "1e-3", "sides": claim["sides"]}, "condition": None}
    assert verify(document).condition == "pole.interval"


def test_a_short_series_of_a_condition_keeps_its_later_terms():
    """Its linear part about 1 has a zero in the disc, but exp has none."""
    document = claimed(characteristic("exp(w)"), 1, 1, radius="2")
    sides = document["claims"][0]["sides"]
    sides |= {"degree": 1, "reach": "2"}
    for step in (*sides["left"]["steps"], *sides["right"]["steps"]):
        step[4:6] = [4, "1000"]
    assert verify(document).condition == "zeros.dominant"


def test_a_short_series_of_a_coefficient_keeps_its_later_terms():
    """With no term in the eigenvalue, only the bound on the rest makes a step hold its value at the rim."""
    boundary = problem(typed_statement("u' = exp(w)*u", "left(u) = 0")).boundary_problem()
    step = Step(fmpq(1), 60, fmpq(2), 4, 0, fmpq(1), (fmpq(1),), 128, False)
    disc, segment = Disc(Complex(fmpq(-1), fmpq(0)), fmpq(1, 100)), Segment(acb(0), acb(1))
    transfer = Transfer(boundary.step_system(0), {}, segment, disc, step)
    assert transfer.rate(arb(1), arb(100)) >= 1  # exp(w) reaches 1 on the larger disc
    assert transfer.matrices()[0][0, 0].contains(arb(fmpq(-99, 100)).exp().exp())

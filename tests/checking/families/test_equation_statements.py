"""The family `equation`: its shape, its theorem, its orders, and false claims about it (SPEC 8.1 and 8.10)."""

from math import pi

import pytest
from equations import DIRICHLET, certificate, disc, problem, ray, shooting, singular, statement, steps, zeros
from flint import fmpq
from support import archived, edited, verify

from checker.census.index import _count_before
from checker.core.disc import Disc
from checker.core.errors import RejectedError
from checker.core.exact import Complex
from checker.core.findings import Enclosure
from checker.core.order import Front, precedes
from checker.frozen.numerical_range import prove_front_inside

PLAIN = "u'': -1; w u: -1"
PAIR = "u': 1; w v: 1, v': 1; w u: -1"
PLAN = shooting(steps(0.5), steps(0.5))
LEFT = "claims/0/shooting/left"
NAMES = "a short ASCII name of its own"

MISSHAPEN = [
    ("equations for each piece", statement(PLAIN, corners=(0,))),
    ("equations for each piece", statement(f"{PLAIN} | {PLAIN}", corners=(0, 1, 2, 3))),
    ("the same orders", statement(f"{PLAIN} | u': 1", corners=(0, 1, 2))),
    ("one equation for each unknown", statement(f"{PLAIN}, {PLAIN}")),
    ("one equation for each unknown", statement("u': 1; v': 1")),
    ("orders from 1", statement("u'': 1; v: 1, u: 1; w v: 1")),
    ("derivatives below the order", statement(PLAIN, "left u'': 1, right u: 1")),
    ("derivatives below the order", statement(PLAIN, "left v: 1, right u: 1")),
    ("conditions at regular ends", statement(PLAIN, "left u: 1", left=singular(1))),
    ("conditions at regular ends", statement(PLAIN, "right u: 1", right=ray(1))),
    ("one equation at a singular end", statement(PAIR, "right u: 1", left=singular(1))),
    ("second order on a ray", statement(PAIR, "left u: 1", right=ray(1))),
    ("second order on a ray", statement("u''': 1; w u: 1", "left u: 1", right=ray(1))),
    ("and no exponent", statement(PLAIN, "left u: 1", right=ray(1) | {"exponents": ["1"]})),
    ("as many conditions", statement(PLAIN, "left u: 1")),
    ("as many conditions", statement(PLAIN, f"{DIRICHLET}, left u': 1")),
    ("as many conditions", statement(PLAIN, "right u: 1", left=singular(0, 1))),
    *(
        (NAMES, statement(PLAIN) | {"variable": name})
        for name in ("u", "lambda", "pi", "inf", "log", "x y", "")
    ),
    (NAMES, statement(PLAIN) | {"unknowns": ["u", "v"]}),
    (NAMES, statement(PLAIN) | {"parameter": {"name": "x", "interval": ["0", "1"]}}),
    ("one of the orders", statement(PLAIN, order="size")),
    ("exact number", statement("u'': 1; u: w")),
    ("exact number", statement("u'': 1; u: n")),
    ("exact number", statement(PLAIN, corners=(0, "x"))),
    ("exact number", statement(PLAIN, "left u: x, right u: 1")),
    ("exact number", statement(PLAIN, "right u: 1", left=singular("x"))),
    ("unknown operation", statement("u'': 1; u: abs(x)")),
    ("parameter has no meaning", statement("u'': 1; u: parameter")),
]


@pytest.mark.parametrize(("reason", "operator"), MISSHAPEN)
def test_a_statement_of_the_wrong_shape_is_invalid(reason, operator):
    report = verify(certificate(operator, zeros(pi**2, "1e-9", PLAN)))
    assert report.verdict == "invalid"
    assert reason in report.reason


DECAY = archived("equation-rays")["claims"][0]["shooting"]["left"]["decay"]
CONTOUR = archived("determinant-potential")["claims"][0]["shooting"]["contour"]


@pytest.mark.parametrize(
    ("reason", "name", "edits"),
    [
        ("a ray needs", "equation-rays", {f"{LEFT}/decay": None}),
        ("a ray needs", "equation-jump", {f"{LEFT}/decay": DECAY}),
        ("a ray needs", "equation-singular", {f"{LEFT}/reach": None}),
        ("a ray needs", "equation-singular", {f"{LEFT}/steps": []}),
        ("a ray needs", "equation-jump", {f"{LEFT}/reach": "2"}),
        ("steps: past a limit", "equation-rays", {f"{LEFT}/decay/steps": []}),
        ("has a contour", "equation-rays", {"claims/0/shooting/contour": CONTOUR}),
        ("no determinant", "determinant-potential", {"claims/0/shooting/contour": None}),
        ("no determinant", "equation-jump", {"operator": archived("matrix")["operator"]}),
    ],
)
def test_a_plan_that_does_not_fit_the_problem_is_invalid(reason, name, edits):
    report = verify(edited(archived(name), edits))
    assert report.verdict == "invalid"
    assert reason in report.reason


@pytest.mark.parametrize(
    ("stated", "text"),
    [
        (
            problem("u'': -1; u': 11; u: 1/(x + 1); w w u: x - 21", "left u: 1; w right u': -2, right u: i"),
            "-u'' + 11*u' + 1/(x + 1)*u + (x - 21)*lambda^2*u = 0, for the eigenvalue lambda, with x on the path "
            "[0, 1], where u(0) - 2*lambda*u'(1) = 0 and i*u(1) = 0",
        ),
        (
            problem(f"{PAIR} | u': 2; v: 1, v': 1", "left u: 1, right v: 1", (0, "i", "pi")),
            "u' + lambda*v = 0, v' - lambda*u = 0 from 0 to i; 2*u' + v = 0, v' = 0 from i to pi, for the "
            "eigenvalue lambda, with x on the path [0, i, pi], where u(0) = 0 and v(pi) = 0",
        ),
        (
            problem("u'': 1; u: (i*x)^(1/2)", "", (1, 2), singular("w + 1"), ray("1 + i")),
            "u'' + (i*x)^(1/2)*u = 0, for the eigenvalue lambda, with x on the path [1, 2, inf*(1 + i)], where "
            "u ~ (x - 1)^(lambda + 1) at x = 1 and u decays along the ray from 2 in the direction 1 + i",
        ),
        (
            problem("u'': 1; u': x", "left u: 1", (1, 2), right=ray("1")),
            "u'' + x*u' = 0, for the eigenvalue lambda, with x on the path [1, 2, inf*1], where u(1) = 0 and u is "
            "the smallest solution along the ray from 2 in the direction 1 (SPEC 8.5)",
        ),
        (
            problem("u'': 1", "left u: 1, right u': 1", (0, 1, 0)),
            "u'' = 0, for the eigenvalue lambda, with x on the path [0, 1, 0], where u(the first point) = 0 and "
            "u'(the last point) = 0",
        ),
    ],
)
def test_the_theorem_states_the_whole_problem(stated, text):
    assert f"{stated}{stated.setting}" == f"the problem {text}"


def exact_disc(centre, radius):
    return Disc(
        Complex(*(fmpq(*float(x).as_integer_ratio()) for x in (centre.real, centre.imag))), fmpq(radius)
    )


@pytest.mark.parametrize(("order", "turn"), [("falling real part", -1), ("falling imaginary part", 1j)])
def test_an_order_goes_by_its_key(order, turn):
    first, touching, later = (exact_disc((key + 7j * key) / turn, 1) for key in (1, 3, 3.5))
    assert [precedes(first, other, order) for other in (touching, later)] == [False, True]
    assert not precedes(later, first, order)
    assert [Front(order, fmpq(level, 8)).holds(first) for level in (15, 16)] == [False, True]


@pytest.mark.parametrize(
    ("order", "turn"), [("real part", "1"), ("falling real part", "-1"), ("falling imaginary part", "i")]
)
@pytest.mark.parametrize(
    ("centre", "corner"), [(3, 9 + 4j), (3 + 5j, 9 + 1j), (7, -2 + 4j), (7 + 5j, -2 + 1j)]
)
def test_the_disc_must_hold_each_corner_of_the_numerical_range(order, turn, centre, corner):
    """Here ωλu = −u″ + Vu, and V runs from −2 + i to 1 + 4i, over two pieces. The level is 9."""
    text = f"u'': -2; u: 2*(i - 2); u: 2*(1 + i)*x; w u: -2*{turn}"
    stated = problem(text, "left u': 1, right u: 1", (0, 1, 3))
    reach = 1000 * abs(corner - centre)
    centre /= complex(turn.replace("i", "j"))
    prove_front_inside(stated, order, fmpq(9), exact_disc(centre, fmpq(int(reach) + 2, 1000)), 3)
    with pytest.raises(RejectedError, match=r"range\.box"):
        prove_front_inside(stated, order, fmpq(9), exact_disc(centre, fmpq(int(reach) - 1, 1000)), 3)


def numbered(operator, values, indices, whole, level):
    claims = [zeros(w, "1e-9", PLAN, index=index) for w, index in zip(values, indices, strict=True)]
    method = {"name": "determinant", "disc": whole, "squarings": 6, "parts": []}
    method |= {"shooting": PLAN | {"degree": 20}, "level": {"key": level, "cells": 1}}
    census = {"claims": list(range(1, len(claims) + 1)), "hidden": [], "method": method}
    return verify(certificate(operator, *claims, order={"rule": "index", "census": census}))


@pytest.mark.parametrize(
    ("order", "factor", "turn", "ties"),
    [
        ("real part", "-1", 1, "imaginary"),
        ("falling real part", "1", -1, "imaginary"),
        ("falling imaginary part", "-i", -1j, "real"),
    ],
)
def test_indices_follow_the_order_and_no_eigenvalue_can_be_skipped(order, factor, turn, ties):
    operator = statement(f"u'': -1; w u: {factor}", order=order)
    values, whole = [turn * pi**2, turn * 4 * pi**2], disc(turn * 20, "25")
    assert f"by {order}, then by {ties} part" in numbered(operator, values, [1, 2], whole, "40").closing
    assert numbered(operator, values, [2, 1], whole, "40").condition == "index.value"
    assert numbered(operator, values[1:], [1], whole, "40").condition == "zeros.dominant"
    assert numbered(operator, values[1:], [1], disc(turn * 40, "5"), "40").condition == "range.box"


def test_conjugates_tie_by_modulus():
    operator, values = statement("u'': 1; w w u: -1", order="modulus"), [-1j * pi, 1j * pi]
    assert numbered(operator, values, [1, 2], disc(0, "4.5"), "4").verdict == "verified"
    assert numbered(operator, values, [2, 1], disc(0, "4.5"), "4").condition == "index.value"


def test_conjugates_do_not_tie_by_imaginary_part():
    """The two discs are disjoint, neither comes first, and the conjugate of the upper meets only the lower."""
    upper, lower = (Enclosure(Complex(fmpq(x), fmpq(y)), fmpq(r), 1) for x, y, r in ((0, 6, 5), (9, -6, 8)))
    assert _count_before(problem(PLAIN, order="falling real part"), upper, [lower]) == 1
    with pytest.raises(RejectedError, match=r"index\.separated"):
        _count_before(problem(PLAIN, order="falling imaginary part"), upper, [lower])


@pytest.mark.parametrize(
    ("operator", "centre", "multiplicity"),
    [
        (statement(PLAIN), pi**2 + 2e-9, 1),
        (statement(PLAIN), pi**2, 2),
        (statement(PLAIN, "left u: 1, right u': 1"), pi**2, 1),
        (statement(PLAIN, "left u: 1, left u': 1"), pi**2, 1),
        (statement(PLAIN, "left u: 1, left u: 2"), pi**2, 1),
        (statement(PLAIN, "left u: 1, right u: 0"), pi**2, 1),
        (statement(PLAIN, "left u: 1; right u: 1, left u': 1; right u': 1"), pi**2, 1),
        (statement(PLAIN, "left u: 1, w right u: 1"), 0, 2),
        (statement(f"{PLAIN}; u: 1e-8*x"), pi**2, 1),
    ],
)
def test_a_false_claim_with_a_sound_plan_is_rejected(operator, centre, multiplicity):
    report = verify(certificate(operator, zeros(centre, "1e-9", PLAN, multiplicity=multiplicity)))
    assert report.condition == "zeros.dominant"


@pytest.mark.parametrize(
    ("conditions", "centre", "multiplicity"),
    [
        (DIRICHLET, pi**2, 1),
        ("left u: 1, w right u: 1", 0, 1),
        ("left u: 1; right u: 1, left u': 1; right u': 1", pi**2, 2),
    ],
)
def test_the_same_plan_proves_a_true_claim(conditions, centre, multiplicity):
    claim = zeros(centre, "1e-9", PLAN, multiplicity=multiplicity)
    assert verify(certificate(statement(PLAIN, conditions), claim)).verdict == "verified"


def test_an_eigenvalue_just_off_the_axis_is_not_called_real():
    reports = [
        verify(certificate(statement(f"{PLAIN}; u: {v}"), zeros(pi**2, "1e-9", PLAN)))
        for v in ("1e-12", "1e-12*i")
    ]
    assert [report.claims[0]["real"] for report in reports] == [True, False]


@pytest.mark.parametrize(("high", "condition"), [("1e-10", None), ("1e-8", "zeros.dominant")])
def test_a_claim_must_hold_for_each_value_of_a_parameter(high, condition):
    operator = statement(f"{PLAIN}; u: parameter") | {"parameter": {"name": "a", "interval": ["0", high]}}
    report = verify(certificate(operator, zeros(pi**2, "3e-9", PLAN)))
    assert (report.verdict, report.condition) == ("rejected" if condition else "verified", condition)

"""The exact algebra proves true identities and symmetries, and no false one (SPEC 8.1 and 8.9)."""

import pytest
from equations import DIRICHLET, formula, problem, ray, singular, value
from flint import acb

from checker.core import limits
from checker.core.errors import InvalidError
from checker.core.expressions.algebra import Identities
from checker.core.expressions.formulas import conjugate
from checker.determinant.boundary import End
from checker.determinant.symmetry import _Symmetry

TRUE = [
    *("i^2 + 1", "(1 + i)/(1 - i) - i", "(x^2 - w^2)/(x - w) - x - w", "log(1)", "sqrt(1) - 1"),
    *("sqrt(2)^2 - 2", "sqrt(x/3)^2 - x/3", "sqrt(1 + sqrt(2))^4 - 3 - 2*sqrt(2)", "1/sqrt(2) - sqrt(2)/2"),
    *("exp(x + w) - exp(x)*exp(w)", "exp(x)*exp(-x) - 1", "exp(0) - 1", "exp(i*pi) + 1", "exp(-i*pi/2) + i"),
    *("exp(7*i*pi/2) + i", "sin(x)^2 + cos(x)^2 - 1", "cosh(x)^2 - sinh(x)^2 - 1", "sin(i*x) - i*sinh(x)"),
    *("cos(pi - x) + cos(x)", "sin(pi/2) - 1", "tan(x)*cos(x) - sin(x)", "tanh(-x) + tanh(x)"),
    *("x^w*x^(-w) - 1", "x^w - exp(w*log(x))", "log((x^2 - 1)/(x - 1)) - log(x + 1)"),
    *("sqrt(x/(-3)) - sqrt(-3*x)/3", "exp(1/(i*x)) - exp(-i/x)", "exp(x/(1 + i)) - exp(x*(1 - i)/2)"),
]
FALSE = [
    "sqrt(x/(-3)) + sqrt(-3*x)/3",
    "(sqrt(2*i) + 1 + i)/(sqrt(2*i) - 1 + i)",  # the conjugate of its denominator has the value 0
    "exp((sqrt(2*i) + 1 + i)/(sqrt(2*i) - 1 + i)) - 1",
    *(
        "i^2 - 1",
        "1e-60",
        "pi - 355/113",
        "sqrt(x^2) - x",
        "sqrt(x)*sqrt(w) - sqrt(x*w)",
        "sqrt(-x) - i*sqrt(x)",
    ),
    *("sqrt(1/x)*sqrt(x) + 1", "sqrt(x/3)^2 - x", "log(x*w) - log(x) - log(w)", "log(exp(9*x)) - 9*x"),
    *(
        "exp(i*pi) - 1",
        "exp(i*pi/2) + i",
        "exp(i*pi/4) - 1",
        "exp(i*pi/4) - i",
        "exp(pi) + 1",
        "exp(2*i) - 1",
    ),
    *("exp(2*i*pi*x) - 1", "exp(x) - exp(-x)", "exp(2*x) - exp(x)", "exp(x/w) - exp(x)", "sin(x) - sinh(x)"),
    *(
        "sin(-x) - sin(x)",
        "cos(x) - cosh(x)",
        "tan(x) - tanh(x)",
        "(x*w)^i - x^i*w^i",
        "x^w - w^x",
        "sqrt(1)",
    ),
]
POINT = {"x": acb(-1, 0.5), "w": acb(-0.75, 2)}


@pytest.mark.parametrize("text", TRUE + FALSE)
def test_an_identity_is_proved_just_if_it_is_true(text):
    assert value(text, **POINT).contains(0) == (text in TRUE)
    assert Identities().is_zero(formula(text)) == (text in TRUE)


def schrodinger(potential, conditions=DIRICHLET, corners=(-1, 1), more="", **ends):
    pieces = (f"u'': -1; u: {piece}; w u: -1{more}" for piece in potential.split("|"))
    return problem("|".join(pieces), conditions, corners, **ends)


def on_rays(potential, left, right, corner=0):
    return schrodinger(potential, "", (corner,), left=ray(left), right=ray(right))


def bloch(factor):
    conditions = f"left u: {factor}; right u: -1, left u': {factor}; right u': -1"
    return schrodinger("cos(x) + i*sin(x)", conditions, (0, "2*pi"))


def radial(exponent):
    return schrodinger("x", "right u: 1", (0, 1), left=singular(exponent))


# Each symmetric problem, with problems that differ from it in one thing and are not.
FAMILIES = {
    "real": (schrodinger("exp(x)"), schrodinger("exp(x) + 1e-30*i")),
    "reflected": (schrodinger("i*x"), schrodinger("i*x + x"), schrodinger("i*x", corners=(-1, 2))),
    "shifted": (schrodinger("i*(x - 1)", corners=(0, 2)), schrodinger("i*(x + 1)", corners=(0, 2))),
    "path": (schrodinger("x^2 + x", corners=(0, 1)), schrodinger("x^2 + x", corners=(0, "1 + i"))),
    "drift": (schrodinger("i*x", more="; u': i"), schrodinger("i*x", more="; u': 1")),
    "weight": (schrodinger("i*x", more="; w w u: x^2"), schrodinger("i*x", more="; w w u: x")),
    "factor": (problem("u'': i; w u: i"), problem("u'': i; w u: 1")),
    "jump": (
        schrodinger("-i | i", corners=(-1, 0, 1)),
        schrodinger("-i | i", corners=(-1, 0.5, 1)),
        schrodinger("i | i", corners=(-1, 0, 1)),
    ),
    "Robin": (
        schrodinger("i*x", "left u': 1; left u: 2, right u': 3; right u: -6"),
        schrodinger("i*x", "left u': 1; left u: 2, right u': 1; right u: 2"),
        schrodinger("i*x", "left u': 1; left u: 2, right u': 1; w right u: -2"),
        schrodinger("i*x", "left u: 1, right u': 1"),
    ),
    "condition": (
        schrodinger("x", "left u: i, right u': i; right u: i"),
        schrodinger("x", "left u: 1, right u': 1; right u: i"),
        schrodinger("x", "left u: 0, right u': 1; right u: i"),
    ),
    "Bloch": (bloch("exp(i/3)"), bloch("2*exp(i/3)")),
    "rays": (
        on_rays("i*x^3", "-3 - i", "3 - i", "-i"),
        on_rays("i*x^3", "-3 + i", "3 - i"),
        on_rays("x^2 - x^3", "-3 - i", "3 + i"),
    ),
    "ends": (on_rays("i*x", -1, 1), schrodinger("i*x", "left u: 1", (0,), right=ray(1))),
    "exponent": (radial("w"), radial("i*w")),
    "system": (problem("u': 1; w v: 1, v': 1; w u: x"), problem("u': 1; w v: 1, v': 1; w u: i")),
}


@pytest.mark.parametrize("name", FAMILIES)
def test_a_symmetry_is_detected_and_its_neighbours_have_none(name):
    symmetric, *others = FAMILIES[name]
    assert symmetric.has_conjugate_symmetry
    assert [other.has_conjugate_symmetry for other in others] == [False] * len(others)


@pytest.mark.parametrize(
    ("end", "other"),
    [(End(formula("1")), End()), (End(None, (formula("1"),)), End(None, (formula("1"),) * 2))],
)
def test_ends_of_different_kinds_are_not_images_of_each_other(end, other):
    assert not _Symmetry(schrodinger("x"), -1, conjugate)._keeps_end(end, other)


def test_no_symmetry_is_detected_once_the_algebra_is_given_up():
    assert not schrodinger(
        "; u: ".join(f"exp({k}*x)" for k in range(1, limits.ATOMS - 1))
    ).has_conjugate_symmetry


def test_a_power_of_a_root_is_priced_before_it_is_reduced(monkeypatch):
    """The square of this root has three terms, so its eighth power may have 3⁴."""
    monkeypatch.setattr(limits, "DERIVED_NODES", 80)
    with pytest.raises(InvalidError, match="the terms of a power is 81,"):
        Identities().is_zero(formula("sqrt(1 + x + w)^8"))

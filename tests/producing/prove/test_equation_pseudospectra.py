"""Bounds on the resolvent of an equation, against collocation and closed forms (SPEC 8.23)."""

import cmath
import random
from math import pi

import numpy as np
import pytest
from chebyshev import least_singular_value
from flint import acb, arb
from support import sampled

import certify

DIRICHLET = [{(0, 0): 1}, {(1, 0): 1}]
ENDS = ["u(0) = u(1) = 0"]
# What is typed, and the same for the reference: the coefficients and the conditions on [0, 1].
PROBLEMS = {
    "drift": ("u''/30 + u' = lambda*u", ENDS, lambda x: [0, 1, arb(1) / 30], DIRICHLET),
    "strong drift": ("u''/100 + u' = lambda*u", ENDS, lambda x: [0, 1, arb(1) / 100], DIRICHLET),
    "airy": ("u''/2000 + i*x*u = lambda*u", ENDS, lambda x: [acb(0, x), 0, arb(1) / 2000], DIRICHLET),
    "beam": (
        "u'''' + 40*i*x*u' = lambda*u",
        ["u(0) = u'(0) = 0", "u(1) = u''(1) = 0"],
        lambda x: [0, acb(0, 40 * x), 0, 0, 1],
        [*DIRICHLET, {(0, 1): 1}, {(1, 2): 1}],
    ),
    "robin": (
        "((1 + x^2)*u')' + u/(2 + x) + lambda*u = 0",
        ["u'(0) = i*u(0)", "u'(1) = -3*u(1)"],
        lambda x: [-1 / (2 + x), -2 * x, -1 - x * x],
        [{(0, 1): 1, (0, 0): -1j}, {(1, 1): 1, (1, 0): 3}],
    ),
    "periodic": (
        "u''/20 + (1 + sin(2*pi*x)/2)*u' = lambda*u",
        ["u(0) = u(1)", "u'(0) = u'(1)"],
        lambda x: [0, 1 + (2 * x).sin_pi() / 2, arb(1) / 20],
        [{(0, k): 1, (1, k): -1} for k in (0, 1)],
    ),
}


def bounds(equation, conditions, z, domain=(0, 1), **more):
    stated = {"equation": equation, "conditions": conditions, "domain": list(domain), **more}
    [claim] = certify.pseudospectrum(stated, at=z).resolvent_bounds
    return float(claim.lower), float(claim.upper)


def assert_holds(found, value):
    low, high = found
    assert low < value < high < 3 * low


@pytest.mark.parametrize(
    ("name", "z", "size"),
    [
        ("drift", -40 + 1j, 48),
        ("drift", 300j, 64),
        ("strong drift", -26, 110),
        ("airy", -0.125 + 0.5j, 48),
        ("beam", 500 - 100j, 40),
        ("robin", 30 + 1j, 40),
        ("periodic", -3 + 6j, 48),
    ],
)
def test_the_bounds_hold_the_value_of_collocation(name, z, size):
    equation, typed, coefficients, conditions = PROBLEMS[name]
    assert_holds(bounds(equation, typed, z), least_singular_value(coefficients, conditions, (0, 1), z, size))


@pytest.mark.parametrize("seed", sampled(range(40), usual=[0]))
def test_at_a_random_point(seed):
    draw = random.Random(seed)
    equation, typed, coefficients, conditions = draw.choice(list(PROBLEMS.values()))
    z = cmath.rect(10 ** draw.uniform(-1, 0 if "2000" in equation else 1.7), draw.uniform(0, 2 * pi))
    z = complex(round(z.real * 64), round(z.imag * 64)) / 64
    assert_holds(bounds(equation, typed, z), least_singular_value(coefficients, conditions, (0, 1), z, 110))


@pytest.mark.parametrize("z", [2.5, -1000, 3000j, 2550 + 400j])
def test_a_normal_operator_gives_the_distance_to_its_spectrum(z):
    """Far from it, very many singular values are alike."""
    found = bounds("-u'' = lambda*u", ["u(0) = u(pi) = 0"], z, (0, "pi"))
    assert_holds(found, np.abs(np.arange(1, 200) ** 2 - z).min())


def test_an_operator_with_no_spectrum():
    """The inverse of d/dx is Volterra's operator, whose norm is 2/π."""
    assert_holds(bounds("u' = lambda*u", ["u(0) = 0"], 0), pi / 2)


def test_a_system_with_its_unknowns_exchanged():
    """On each sine, H is a matrix of order 2. The second equation has λ with the other sign."""
    stated = {
        "equations": ["-u'' + 30*v = lambda*v", "v'' + lambda*u = 0"],
        "unknowns": ["u", "v"],
        "conditions": ["u(0) = u(pi) = 0", "v(0) = v(pi) = 0"],
        "domain": [0, "pi"],
    }
    [claim] = certify.pseudospectrum(stated, at=2 + 1j).resolvent_bounds
    blocks = [[[-2 - 1j, k * k], [k * k, 28 - 1j]] for k in range(1, 30)]
    assert_holds((claim.lower, claim.upper), np.linalg.svd(blocks, compute_uv=False).min())


def test_a_delta_function():
    """The operator is self-adjoint, and its lowest eigenvalue is −k², where k = 5·tanh k."""
    found = bounds("-u'' - 10*delta(x)*u = lambda*u", ["u(-1) = u(1) = 0"], -20, (-1, 1))
    assert_holds(found, 4.99954561**2 - 20)


def test_the_units_of_a_physicist():
    found = bounds("-6e-39*u'' = lambda*u", ["u(0) = 0", "6e-79*u(1e-9) = 0"], "1e-19", (0, "1e-9"))
    assert_holds(found, 1e-19 - 6e-21 * pi**2)


def test_only_an_eigenvalue_gets_the_lower_bound_0():
    problem = "-u'' = lambda*u", ["u(0) = u(pi) = 0"]
    assert_holds(bounds(*problem, "4 + 1e-30", (0, "pi")), 1e-30)
    low, high = bounds(*problem, 4, (0, "pi"))
    assert low == 0 < high < 1e-30


def test_a_grid_is_drawn_with_what_is_proved(tmp_path):
    stated = {"equation": "u''/5 + u' = lambda*u", "conditions": ENDS, "domain": [0, 1]}
    grid = certify.pseudospectrum(stated, grid=(-8, 0, -2, 2), points=(3, 3))
    figure = certify.plot("pseudospectrum", grid)
    notes = " ".join(" ".join(text.get_text() for text in figure.texts).split())
    assert "Proved: at the centre of each square" in notes
    assert "Computed only: the contours" in notes


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("orr-sommerfeld", "a generalised one"),
        ({"equation": ["v = lambda*u", "u'' = lambda*v"], "unknowns": ["u", "v"]}, "a constraint"),
        ("bickley-jet", "on a ray"),
        ({"equation": "-u'' = lambda*(1 + x)*u"}, "divide by any weight"),
        ({"equation": "-u'' + exp(-lambda)*u = lambda*u"}, "inside a function"),
        ({"conditions": ["u(0) = 0", "u'(1) = lambda*u(1)"]}, "in a condition"),
        ({"domain": [0, "1 + i", 1]}, "not a real interval"),
        (
            {"equation": "-u'' - u'/x = lambda*u", "conditions": ["u ~ x^0", "u(1) = 0"]},
            "singular end",
        ),
    ],
)
def test_another_problem_is_refused_with_its_reason(source, reason):
    plain = {"equation": "-u'' = lambda*u", "conditions": ENDS, "domain": [0, 1]}
    with pytest.raises(certify.InputError, match=reason):
        certify.pseudospectrum(source if isinstance(source, str) else plain | source, at=1j)

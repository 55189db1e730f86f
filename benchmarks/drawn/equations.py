"""Differential equations: general ones on an interval, and those with singular ends or rays that have closed forms."""

import cmath
import math
import random
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.polynomial import Legendre, legendre
from numpy.typing import NDArray
from scipy.linalg import eigvals, null_space
from scipy.optimize import brentq
from scipy.special import jv, mathieu_a, mathieu_b

from drawn.case import Case, Value, complex_text, magnitude, selection, stable_values

Points = NDArray[np.float64]
Term = tuple[str, Callable[[Points], Points]]

SHAPES: list[Term] = [
    ("1", np.ones_like),
    ("t", lambda t: t),
    ("t^2", np.square),
    ("cos(2*t)", lambda t: np.cos(2 * t)),
    ("exp(t)", np.exp),
    ("1/(2 + t)", lambda t: 1 / (2 + t)),
    ("tanh(t)", np.tanh),
    ("tanh(3*t - 1)", lambda t: np.tanh(3 * t - 1)),
    ("sech(3*t)^2", lambda t: np.cosh(3 * t) ** -2),
    ("exp(-(4*t - 1)^2)", lambda t: np.exp(-((4 * t - 1) ** 2))),
]


def draw_case(draw: random.Random) -> Case:
    closed = [_radial, _bessel, _sech_well, _long_interval, _mathieu]
    return draw.choice([_second_order] * 5 + [_fourth_order] * 2 + closed)(draw)


def _number(draw: random.Random, lowest: float, highest: float) -> complex:
    z = draw.choice([1, -1, 1j, cmath.exp(1j * draw.uniform(-3, 3))]) * magnitude(draw, lowest, highest)
    return complex(float(f"{z.real:.2g}"), float(f"{z.imag:.2g}"))


def _second_order(draw: random.Random) -> Case:
    """A potential, and sometimes a drift, with separated or quasi-periodic conditions."""
    terms = [(2, -1 + 0j, SHAPES[0]), *((0, _number(draw, -2, 3), draw.choice(SHAPES)) for _ in range(2))]
    if draw.random() < 0.4:
        terms.append((1, _number(draw, -2, 1), draw.choice(SHAPES)))
    if draw.random() < 0.2:
        twist = draw.choice([1, -1, 1j, 0.6 + 0.8j])
        conditions = [{(k, 1): 1, (k, -1): -twist} for k in (0, 1)]
    else:
        conditions = [
            draw.choice(
                [{(0, end): 1}, {(0, end): 1}, {(1, end): 1}, {(1, end): 1, (0, end): _number(draw, -2, 1)}]
            )
            for end in (-1, 1)
        ]
    return _on_interval(draw, terms, conditions, 60)


def _fourth_order(draw: random.Random) -> Case:
    terms = [(4, 1 + 0j, SHAPES[0])]
    terms += [(k, _number(draw, -2, 3 - k), draw.choice(SHAPES)) for k in range(3) if draw.random() < 0.7]
    conditions = [{(k, end): 1} for end in (-1, 1) for k in draw.choice([(0, 1), (0, 2), (2, 3)])]
    return _on_interval(draw, terms, conditions, 20)


def _on_interval(
    draw: random.Random,
    terms: list[tuple[int, complex, Term]],
    conditions: list[dict[tuple[int, int], complex]],
    highest: int,
) -> Case:
    """The problem is drawn in t = x/L on [−1, 1], and stated in x, with a unit of energy too."""
    length, energy = (draw.choice([1, magnitude(draw, -3, 3)]) for _ in range(2))

    def derivative(k: int) -> str:
        return f"L^{k}*u" + "'" * k

    left = " + ".join(f"{complex_text(c)}*({shape[0]})*{derivative(k)}" for k, c, shape in terms)
    ends = {-1: "(-L)", 1: "(L)"}
    source = {
        "equation": f"{energy}*({left}) = lambda*u",
        "domain": ["-L", "L"],
        "conditions": [
            " + ".join(f"{complex_text(c)}*{derivative(k)}{ends[end]}" for (k, end), c in row.items())
            + " = 0"
            for row in conditions
        ],
        "parameters": {"L": str(length), "t": "x/L"},
    }
    indices, options = selection(draw, highest)
    source["order"] = draw.choice(["modulus", "real"]) if options.get("complete") else "real"
    key = abs if source["order"] == "modulus" else np.real

    def reference() -> dict[int, Value]:
        sizes = [(2 * indices[-1] + more, 2 * indices[-1] + more + 10) for more in (24, 50, 90)]
        pairs = (tuple(energy * _galerkin(terms, conditions, size) for size in pair) for pair in sizes)
        return stable_values(pairs, indices, key)

    return Case(source, indices, options, reference)


def _galerkin(
    terms: list[tuple[int, complex, Term]], conditions: list[dict[tuple[int, int], complex]], size: int
) -> NDArray[np.complex128]:
    """Each basis function is a few neighbouring Legendre polynomials that together meet the conditions."""
    t, weights = legendre.leggauss(size + 30)
    order, polynomials = len(conditions), [Legendre.basis(n) for n in range(size)]
    boundary = np.array(
        [[sum(c * f.deriv(k)(end) for (k, end), c in row.items()) for f in polynomials] for row in conditions]
    )
    low = 3 * order  # so few polynomials may not be able to meet the conditions one by one
    basis = np.zeros((size, size - order), complex)
    basis[:low, : low - order] = null_space(boundary[:, :low])
    for n in range(low, size):
        block = boundary[:, n - order : n + 1]
        basis[n - order : n + 1, n - order] = np.linalg.svd(block / np.abs(block).max(axis=1)[:, None])[2][
            -1
        ].conj()
    values = basis.T @ np.array([f(t) for f in polynomials])
    images = basis.T @ np.array(
        [sum(c * shape[1](t) * f.deriv(k)(t) for k, c, shape in terms) for f in polynomials]
    )
    mass, stiffness = (values.conj() * weights @ each.T for each in (values, images))
    shift = 1.2345 + 0.678j  # the inverse keeps the low eigenvalues accurate, and 0 may be one of them
    found = shift + 1 / eigvals(np.linalg.solve(stiffness - shift * mass, mass))
    return found[np.argsort(np.abs(found))][: 3 * size // 5]


def _closed(
    source: object, selected: tuple[list[int], dict[str, object]], value: Callable[[int], complex]
) -> Case:
    """With a singular end the manual does not promise indices, and the family `stability` asks for them on rays."""
    indices, options = selected
    options.pop("complete", None)
    return Case(
        source, indices, options, lambda: {k: Value(value(k), 1e-11 * abs(value(k))) for k in indices}
    )


def _radial(draw: random.Random) -> Case:
    """The radial oscillator, with a complex frequency."""
    momentum = draw.choice([0, 1, 2, 0.5, 1.5, 7, 20])
    size = magnitude(draw, -3, 3)
    text = complex_text(size * cmath.exp(1j * draw.choice([0, draw.uniform(-1, 1)])))
    frequency = complex(text.replace(" + ", "+").replace("+-", "-").replace("*i", "j"))
    source = {
        "equation": f"-u'' + ({momentum * (momentum + 1)}/x^2 + {text}^2*x^2)*u = lambda*u",
        "domain": [0, "inf"],
        "conditions": [f"u ~ x^{momentum + 1}" if momentum else "u(0) = 0"],
    }
    return _closed(source, selection(draw, 30), lambda k: frequency * (4 * k + 2 * momentum - 1))


def _bessel(draw: random.Random) -> Case:
    order, radius = draw.choice([0, 1, 2, 0.3, 5.5, 30]), magnitude(draw, -3, 3)
    source = {
        "equation": f"-u'' - u'/x + {order}^2/x^2*u = lambda*u",
        "domain": [0, str(radius)],
        "conditions": [f"u ~ x^{order}", f"u({radius}) = 0"],
    }

    def value(k: int) -> complex:
        grid = np.arange(order + 0.1, 2 * order + 4 * k + 10, 0.5)
        change = np.flatnonzero(np.diff(np.sign(jv(order, grid))))[k - 1]
        return (brentq(partial(jv, order), grid[change], grid[change + 1], xtol=1e-14) / radius) ** 2

    return _closed(source, selection(draw, 40), value)


def _sech_well(draw: random.Random) -> Case:
    """The well of Pöschl and Teller, whose states all lie below a continuous spectrum."""
    levels, rate = magnitude(draw, 0.3, 1.3), draw.choice([1, magnitude(draw, -2, 2)])
    source = f"p^2 - {levels}*({levels} + 1)*{rate}^2*sech({rate}*x)^2"
    selected = selection(draw, max(1, min(6, math.floor(levels))))
    return _closed(source, selected, lambda k: -((rate * (levels - k + 1)) ** 2))


def _long_interval(draw: random.Random) -> Case:
    """That well again, somewhere between two walls that are too far away to move its deeper levels."""
    levels, centre, length = draw.randint(2, 8), draw.randint(-20, 20), draw.randint(40, 90)
    source = {
        "equation": f"-u'' - {levels * (levels + 1)}*sech(x - ({centre}))^2*u = lambda*u",
        "domain": [-length, length],
        "conditions": [f"u(-{length}) = u({length}) = 0"],
    }
    return _closed(source, selection(draw, levels), lambda k: -((levels - k + 1) ** 2))


def _mathieu(draw: random.Random) -> Case:
    """With periodic conditions. Its pairs of levels are kept far enough apart for SciPy's values to tell them."""
    q = round(draw.uniform(2, 20), 2)
    source = {
        "equation": f"-u'' + 2*{q}*cos(2*x)*u = lambda*u",
        "domain": [0, "pi"],
        "conditions": ["u(0) = u(pi)", "u'(0) = u'(pi)"],
    }
    return _closed(source, selection(draw, 5), lambda k: mathieu_a(k - 1, q) if k % 2 else mathieu_b(k, q))

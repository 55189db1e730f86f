"""Which modes are the least stable: each request asks for proved indices, and so needs an energy inequality."""

import math
import random
from collections.abc import Callable, Iterable

import numpy as np
from numpy.polynomial import Legendre, legendre
from numpy.typing import NDArray
from scipy.linalg import eigvals

from drawn.case import Case, Value, magnitude, stable_values

MODES = range(1, 200)


def draw_case(draw: random.Random) -> Case:
    return draw.choice([_channel, _convection, _reaction, _drift, _pulse])(draw)


def _request(
    draw: random.Random, source: object, highest: int, reference: Callable[[list[int]], dict[int, Value]]
) -> Case:
    indices = list(range(1, draw.randint(1, highest) + 1))
    options = {"digits": draw.choice([6, 12, 20]), "complete": True}
    return Case(source, indices, options, lambda: reference(indices))


def _rightmost(values: Iterable[complex]) -> Callable[[list[int]], dict[int, Value]]:
    exact = sorted(values, key=lambda z: -z.real)[:10]
    return lambda indices: stable_values([(exact, exact)], indices, lambda z: -z.real)


def _channel(draw: random.Random) -> Case:
    """Flow between a wall at rest and a moving one, under a pressure gradient."""
    reynolds, alpha, wall = magnitude(draw, 1, 3.3), magnitude(draw, -0.5, 0.4), round(draw.uniform(0, 1), 2)
    source = {
        "equation": "(u'''' - 2*a^2*u'' + a^4*u)/(i*a*R) = (U - lambda)*(u'' - a^2*u) - U''*u",
        "domain": [-1, 1],
        "conditions": ["u(-1) = u'(-1) = u(1) = u'(1) = 0"],
        "order": "largest-imaginary",
        "parameters": {"R": str(reynolds), "a": str(alpha), "U": f"1 - x^2 + {wall}*x"},
    }

    def speeds(size: int) -> NDArray[np.complex128]:
        x, weights = legendre.leggauss(size + 10)
        basis = [
            Legendre.basis(n + 2).integ(2, lbnd=-1) for n in range(size)
        ]  # they are clamped at both walls
        u, slope, curve = (np.array([f.deriv(k)(x) for f in basis]) for k in range(3))
        laplacian = curve - alpha**2 * u
        viscous = (laplacian * weights) @ laplacian.T / (1j * alpha * reynolds)
        carried = (u * weights) @ ((1 - x**2 + wall * x) * laplacian + 2 * u).T
        return np.asarray(
            eigvals(viscous - carried, (slope * weights) @ slope.T + alpha**2 * (u * weights) @ u.T)
        )

    return _request(
        draw, source, 2, lambda indices: stable_values([(speeds(60), speeds(75))], indices, lambda c: -c.imag)
    )


def _convection(draw: random.Random) -> Case:
    """Between walls that are free of stress."""
    rayleigh, prandtl, a = magnitude(draw, 2, 4.3), magnitude(draw, -1, 1), magnitude(draw, 0, 0.8)
    source = {
        "unknowns": ["w", "T"],
        "equations": [
            "(d^2/dx^2 - a^2 - lambda/P)*(d^2/dx^2 - a^2)*w = a^2*R*T",
            "(d^2/dx^2 - a^2 - lambda)*T = -w",
        ],
        "domain": [0, 1],
        "conditions": ["w(0) = w''(0) = T(0) = 0", "w(1) = w''(1) = T(1) = 0"],
        "order": "largest-real",
        "parameters": {"R": str(rayleigh), "P": str(prandtl), "a": str(a)},
    }
    squares = (a * a + (n * math.pi) ** 2 for n in MODES)
    roots = (np.roots([1, (1 + prandtl) * k, prandtl * (k * k - a * a * rayleigh / k)]) for k in squares)
    return _request(draw, source, 3, _rightmost(np.concatenate(list(roots))))


def _reaction(draw: random.Random) -> Case:
    """A uniform state of the Brusselator, between walls that let nothing through."""
    a, b, length, ratio = (magnitude(draw, *span) for span in ((0, 0.5), (0, 0.8), (0, 1.2), (0, 1.3)))
    source = {
        "unknowns": ["u", "v"],
        "equations": [f"u'' + ({b} - 1)*u + {a}^2*v = lambda*u", f"{ratio}*v'' - {b}*u - {a}^2*v = lambda*v"],
        "domain": [0, str(length)],
        "conditions": [f"u'(0) = v'(0) = u'({length}) = v'({length}) = 0"],
        "order": "largest-real",
    }
    squares = ((n * math.pi / length) ** 2 for n in (0, *MODES))
    roots = (np.linalg.eigvals([[b - 1 - k, a * a], [-b, -a * a - ratio * k]]) for k in squares)
    return _request(draw, source, 3, _rightmost(np.concatenate(list(roots))))


def _drift(draw: random.Random) -> Case:
    diffusion, length, growth = magnitude(draw, -3, 2), magnitude(draw, -2, 2), magnitude(draw, -2, 2)
    speed = float(f"{magnitude(draw, -1, 2) * diffusion / length:.1e}")
    source = {
        "equation": f"{diffusion}*u'' - {speed}*u' + {growth}*u = lambda*u",
        "domain": [0, str(length)],
        "conditions": [f"u(0) = u({length}) = 0"],
        "order": "largest-real",
    }
    top = growth - speed**2 / (4 * diffusion)
    return _request(draw, source, 5, _rightmost(top - diffusion * (n * math.pi / length) ** 2 for n in MODES))


def _pulse(draw: random.Random) -> Case:
    """About a standing pulse on the whole line. Its modes are those of the well of Pöschl and Teller."""
    levels, rate = magnitude(draw, 0.3, 0.7), magnitude(draw, -1, 1)
    source = {
        "equation": f"u'' - u + {levels}*({levels} + 1)*{rate}^2*sech({rate}*x)^2*u = lambda*u",
        "domain": ["-inf", "inf"],
        "conditions": ["u(-inf) = u(inf) = 0"],
        "order": "largest-real",
    }
    values = [(rate * (levels - k)) ** 2 - 1 for k in range(math.floor(levels))]
    return _request(draw, source, 2, _rightmost([*values, -1]))

"""Where the barrier of formal/Potential.v starts, and how far into it the series must reach."""

import cmath
import math
from bisect import bisect_left
from typing import NamedTuple

from gmpy2 import mpq

from certify.coq.scope import LineProblem, Polynomial
from certify.coq.series import rescaled
from certify.core.formula.tree import ZERO
from certify.core.numbers import Gaussian, Rational, log2

STEPS_PER_WIDTH = 8


class Ray(NamedTuple):
    """The left ray is the right ray of the mirrored potential."""

    onset: Rational
    far: Rational
    tilt: Gaussian  # with whole parts

    @property
    def roughness(self) -> int:
        return int(abs(self.tilt.re) + abs(self.tilt.im)) ** 2


def find_ray(problem: LineProblem, side: int, eigenvalue: Gaussian, bits: int) -> Ray:
    """Between its onset and its far end, a solution grows by this many bits. The side is 1 or −1."""
    excess = problem.potential | {(0, 0): problem.potential.get((0, 0), ZERO) + -eigenvalue}
    q = {(j, 0): value * Gaussian(side**j / problem.kinetic) for (j, _), value in excess.items()}
    degree, _ = max(q)
    leading = q[degree, 0]
    step = mpq(2) ** round(-log2(abs(leading.re) + abs(leading.im)) / (degree + 2)) / STEPS_PER_WIDTH
    # Halfway between 1 and the conjugate of the leading coefficient, the tilt keeps both to the right.
    direction = cmath.exp(-0.5j * cmath.phase(complex(leading)))
    length = 16 / direction.real**2
    tilt = Gaussian(round(length * direction.real), round(length * direction.imag))

    def holds(steps: int) -> bool:
        return all((tilt * value).re >= 0 for value in rescaled(q, steps * step, mpq(1)).values())

    span = 1
    while holds(-span) or not holds(span):
        span *= 2
    onset = (bisect_left(range(-span, span), True, key=holds) - span + 1) * step
    far, growth = onset, 0.0
    while growth < bits * math.log(2):
        growth += cmath.sqrt(complex(_value(q, far + step / 2) * Gaussian(step**2))).real
        far += step
    return Ray(onset, far, tilt * Gaussian(math.ceil(4 / (tilt * _value(q, onset)).re)))


def _value(polynomial: Polynomial, x: Rational) -> Gaussian:
    return sum((value * Gaussian(x**j) for (j, _), value in polynomial.items()), ZERO)

"""Points about which a polynomial potential is expanded, for the rays and the wedge of a Wronskian."""

import math

import numpy as np
from gmpy2 import mpq
from numpy.polynomial import Polynomial

from certify.core.numbers import Gaussian, dyadic, log2
from certify.core.polynomial import PolynomialPotential

MOST_WELLS = 2


def mean_turning_point(potential: PolynomialPotential) -> Gaussian:
    *_, second, leading = map(complex, potential.coefficients)
    degree = len(potential.coefficients) - 1
    unit = (float(potential.kinetic) / abs(leading)) ** (1 / (degree + 2))
    return dyadic(-second / (degree * leading), unit / 64)


def wells(potential: PolynomialPotential, energy: complex) -> list[Gaussian]:
    """The stationary points at which V is nearest to this energy.

    A tiny leading coefficient puts some turning points, and so their mean, far from every eigenfunction.
    """
    values = Polynomial(list(map(complex, potential.coefficients)))
    with np.errstate(all="ignore"):
        points = np.asarray(values.deriv().roots(), complex)
        nearest = map(complex, points[np.argsort(np.abs(values(points) - energy))[:MOST_WELLS]])
    rounded = (dyadic(x, local_length(potential, Gaussian(mpq(x.real), mpq(x.imag))) / 64) for x in nearest)
    return list(dict.fromkeys(rounded))


def local_length(potential: PolynomialPotential, point: Gaussian, energy: float = 0) -> float:
    """How far from the point a term of V first passes both this energy and the kinetic energy of that length."""
    lengths = []
    for power, coefficient in enumerate(potential.about(point)):
        if power and coefficient:
            size = log2(coefficient.re**2 + coefficient.im**2) / 2
            lengths.append(max((log2(potential.kinetic) - size) / (power + 2), (log2(energy) - size) / power))
    return math.exp2(min(lengths))

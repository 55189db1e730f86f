"""A polynomial potential as a boundary-value problem on two rays (SPEC 8.6)."""

import cmath
import math
from operator import itemgetter

import numpy as np
from numpy.polynomial import Polynomial

from certify.core.formula.tree import MINUS_ONE, power, times, total
from certify.core.numbers import Gaussian, dyadic
from certify.core.polynomial import PolynomialPotential
from certify.determinant.ability import Determinant
from certify.determinant.boundary import BoundaryProblem, End, Term
from certify.determinant.centres import mean_turning_point, wells
from certify.determinant.path import Path

DIRECTION_UNIT = 2**-9  # a sector of degree 32 is 0.18 wide
SHARES = (0, 0.25, -0.25, 0.5, -0.5, 0.7, -0.7)  # of the angle from the middle of a sector to its edge
SHORT = 100  # nats between the critical points; up to here the middle rays serve every eigenvalue
CLEAR = 0.45  # a little above the share of its final cosine that a ray's barrier must keep
DECAY = 100  # nats, from the start of a solution to the onset


def on_rays(potential: PolynomialPotential, near: complex | None = None) -> Determinant:
    """Each ray runs down the middle of the Stokes sector that holds its half-axis, unless that is a long way."""
    base, left, right = mean_turning_point(potential), *(_directions(potential, side)[0] for side in (-1, 1))
    if near is not None and potential.depth() > SHORT:
        base, left, right = _shortest(potential, near)
    values = total(times(v, power("x", j)) for j, v in enumerate(potential.coefficients))
    equation = (Term(0, 2, 0, Gaussian(-potential.kinetic)), Term(0, 0, 0, values), Term(0, 0, 1, MINUS_ONE))
    problem = BoundaryProblem((base,), End(left), End(right), ((equation,),), ())
    return Determinant(
        Path(problem), {"base": base.to_json(), "left": left.to_json(), "right": right.to_json()}
    )


def _directions(potential: PolynomialPotential, side: int) -> list[Gaussian]:
    leading, degree = complex(potential.coefficients[-1]), len(potential.coefficients) - 1
    turns = [(share * math.pi - cmath.phase(leading * side**degree + 0j)) / (degree + 2) for share in SHARES]
    return [dyadic(side * cmath.exp(1j * turn), DIRECTION_UNIT) for turn in turns]


def _shortest(potential: PolynomialPotential, z: complex) -> tuple[Gaussian, Gaussian, Gaussian]:
    """An eigenfunction in a distant well is best met in that well. The real line may be far from it."""
    choices = []
    for base in (mean_turning_point(potential), *wells(potential, z)):
        moved = potential.about(base)
        barrier = (Polynomial(list(map(complex, moved))) - z) / float(potential.kinetic)
        left, right = (
            min(((_work(barrier, complex(d)), d) for d in _directions(potential, side)), key=itemgetter(0))
            for side in (-1, 1)
        )
        choices.append((left[0] + right[0], (base, left[1], right[1])))
    return min(choices, key=itemgetter(0))[1]


def _work(barrier: Polynomial, direction: complex) -> float:
    """About the nats that a solution passes on a ray, from where it has decayed for good."""
    reach = np.abs(barrier.roots()).max()
    distances = reach * np.geomspace(1e-7, 16, 700)
    q = barrier(direction * distances) * direction**2
    cosines = np.cos(np.angle(q) - np.angle(q[-1]) / 2)
    onset = np.flatnonzero(cosines < CLEAR * cosines[-1]).max(initial=0)
    passed = np.cumsum(np.sqrt(np.abs(q)) * np.gradient(distances))
    return float(passed[onset] + DECAY / max(cosines[-1], 1e-3))

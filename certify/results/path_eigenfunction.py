"""The eigenfunction of a claim that stores no vector. It is computed from the verified disc."""

import math
from functools import lru_cache

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

import checker
from certify.core.display import StoredVector
from certify.core.errors import InputError, NotCertifiedError
from certify.core.numbers import BITS_PER_DIGIT, log2, precision
from certify.core.problem import Problem
from certify.core.regions import Disc, square_distance
from certify.core.threads import exclusive
from certify.determinant.ability import require_determinant
from certify.determinant.eigenfunction import solve
from certify.determinant.engine import DeterminantEngine
from certify.determinant.pieces import Piecewise
from certify.results.document import Document
from certify.results.eigenfunction import Eigenfunction

WANTED_ERROR = 1e-14  # the values are doubles
EFFORTS = range(3)
FURTHER_DIGITS = 20
LARGEST_DERIVATIVE = 12  # each costs the series some digits


@attrs.frozen(eq=False, repr=False)
class PathEigenfunction(Eigenfunction):
    """Its `error` comes from the producer's ball arithmetic, and is infinite on a ray or at a singular end."""

    _function: Piecewise

    @exclusive
    def __call__(self, points: ArrayLike, derivative: int = 0) -> NDArray[np.complex128]:
        """Its values, or those of a derivative, at positions along the path. A system has a row for each unknown.

        The derivative is taken in the equation's variable, and `error` does not bound it.
        """
        if not isinstance(derivative, int | np.integer) or not 0 <= derivative <= LARGEST_DERIVATIVE:
            raise InputError(f"derivative= must be a whole number from 0 to {LARGEST_DERIVATIVE}")
        positions, function = np.asarray(points, float), self._function
        for _ in range(derivative):
            function = function.derivative
        values = function.values(positions.ravel()).reshape(len(self.display.unknowns), *positions.shape)
        return values if len(values) > 1 else values[0, ...]

    @exclusive
    def path(self, points: ArrayLike) -> NDArray[np.complex128]:
        """The values of the variable at these positions."""
        positions = np.asarray(points, float)
        return self._function.points(positions.ravel()).reshape(positions.shape)

    @property
    def is_on_real_axis(self) -> bool:
        """If not, a position is the length along the path from its first finite corner."""
        return self._function.is_real

    @property
    @exclusive
    def default_range(self) -> tuple[float, float]:
        return self._function.visible_range()

    @property
    def coefficients(self) -> StoredVector:
        raise InputError(
            "this eigenfunction has no coefficients in a basis: call it on points for its values"
        )

    @property
    @exclusive
    def remarks(self) -> list[str]:
        """What a reader of its values must know, as clauses."""
        variable, remarks = self.display.variable, []
        if self.display.stand_in:
            remarks.append(f"the function is {self.display.stand_in}")
        if not self.is_on_real_axis:
            remarks.append(
                f"s is the length along the complex path of {variable}, from its first finite corner"
            )
        if not self._function.has_norm:
            remarks.append(
                "a function that is not square-integrable at a singular end has an arbitrary scale"
            )
        return remarks


@lru_cache(maxsize=16)
def path_eigenfunction(document: Document, number: int, disc: Disc) -> PathEigenfunction:
    """The checker must have verified that the disc holds one simple eigenvalue."""
    problem = document.problem
    if not problem.display.unknowns:
        raise InputError("a characteristic equation has no eigenfunction")
    path = require_determinant(problem, complex(disc.centre)).path
    if any(len(path.orders_at(span)) < len(problem.display.unknowns) for span in path.spans):
        raise InputError(
            "no eigenfunction is computed if an unknown lives on only a part of the path. "
            "Type the layers with one unknown, and with coefficients that jump"
        )
    for effort in EFFORTS:
        disc = _smaller_disc(problem, disc) if effort else disc
        solution = solve(path, disc, effort)
        if solution and solution.doubt <= WANTED_ERROR:
            claim = document.claims[number - 1]
            return PathEigenfunction(solution.error, problem.display, claim, solution.function)
    raise NotCertifiedError(f"the eigenfunction of claim {number} is too sensitive to be computed")


def _smaller_disc(problem: Problem, disc: Disc) -> Disc:
    """It is verified too, and lies in the given one, so it holds the same eigenvalue."""
    engine = DeterminantEngine()
    digits = 2 * max(0, math.ceil(-log2(disc.radius) / BITS_PER_DIGIT)) + FURTHER_DIGITS
    seeds = engine.part(problem, problem.seed_near(complex(disc.centre)), digits)
    with precision(128 + digits * BITS_PER_DIGIT):
        seed = min(seeds, key=lambda each: abs(each.value - disc.centre.approx()))
    for effort in EFFORTS:
        claim = engine.prove(problem, seed, digits, effort).claim
        if checker.verify(Document.of(problem.statement(), [claim]).data).verdict == "verified":
            smaller = Disc.from_json(claim)
            room = disc.radius - smaller.radius
            if room > 0 and square_distance(smaller.centre, disc.centre) <= room**2:
                return smaller
    raise NotCertifiedError("the eigenfunction needs a smaller disc than the claim's, and none was proved")

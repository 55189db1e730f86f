"""One diagonalisation of a matrix or a pencil isolates all its simple eigenvalues (SPEC 10.1)."""

from collections.abc import Sequence
from functools import reduce
from operator import mul
from typing import Annotated, NamedTuple

import attrs
from flint import acb, acb_mat, arb, ctx, fmpq

from checker.band.isolation import StatedLtp
from checker.band.tables import linear_form
from checker.band.vectors import Vector, norm
from checker.core import limits
from checker.core.compare import require, require_at_most, require_less
from checker.core.exact import Complex, Interval
from checker.core.findings import Eigenvalue, Enclosure, Finding, Ltp
from checker.core.limits import Precision, Size
from checker.core.problem import Problem
from checker.core.rule import Rule

Column = Annotated[int, range(limits.DIMENSION)]
SEPARATION = 8  # a point of D must be this many times ε from all others
DISTANCE_BITS = 128  # as they are priced; a difference is rounded only after it is formed


class Diagonalised(NamedTuple):
    """With W = BX, W⁻¹AX is within `error` of the diagonal, and YW is within `defect` < 1 of the identity."""

    values: Sequence[Complex]
    balls: list[acb]  # of the values
    error: arb
    defect: arb
    right: list[arb]  # the norms of the columns of X
    left: list[arb]  # those of the rows of Y
    right_norm: arb  # a bound on ‖X‖
    inverse_norm: arb  # a bound on ‖W⁻¹‖
    precision: int

    def separation(self, column: int) -> arb:
        """A lower bound on the distance from this value to the others. It proves that the value is isolated."""
        require_less(column, len(self.values), "spectrum.column")
        own = self.balls[column]
        with ctx.workprec(DISTANCE_BITS):
            distances = [(ball - own).abs_lower() for k, ball in enumerate(self.balls) if k != column]
            least = reduce(arb.min, distances) if distances else 1 + SEPARATION * self.error
        require_less(SEPARATION * self.error, least, "spectrum.separated")
        return least


@attrs.frozen
class Diagonalisation:
    values: tuple[Complex, ...]  # the diagonal of D
    right: tuple[Vector, ...]  # the columns of X
    left: tuple[Vector, ...]  # the rows of Y, over the unit
    unit: fmpq
    precision: Precision

    def prove(self, problem: Problem) -> Diagonalised:
        size, a, b, parameter = linear_form(problem)
        fits = len(self.values) == len(self.right) == len(self.left) == size
        fits = fits and all(len(vector) <= size for vector in (*self.right, *self.left))
        require(fits, "spectrum.shape", "X, Y and D have the size of the matrix")
        with ctx.workprec(self.precision):
            balls, unit = [point.ball() for point in self.values], arb(self.unit)
            x, y = _stacked(self.right).transpose(), _stacked(self.left)
            w = x if b is None else b.full(size, parameter) * x
            defect = _frobenius(y * w * unit - 1)
            require_less(defect, 1, "spectrum.invertible")
            wd = acb_mat(
                [[entry * ball for entry, ball in zip(row, balls, strict=True)] for row in w.tolist()]
            )
            error = _frobenius(y * (a.full(size, parameter) * x - wd)) * abs(unit) / (1 - defect)
            right = list(map(norm, x.transpose().tolist()))
            left = [norm(row) * abs(unit) for row in y.tolist()]
            right_norm, left_norm = (norm(list(map(acb, norms))).upper() for norms in (right, left))
            bounds = right_norm, left_norm / (1 - defect)
            return Diagonalised(
                self.values, balls, error.upper(), defect, right, left, *bounds, self.precision
            )


def _stacked(vectors: Sequence[Vector]) -> acb_mat:
    return acb_mat([vector.balls() + [acb(0)] * (len(vectors) - len(vector)) for vector in vectors])


def _frobenius(matrix: acb_mat) -> arb:
    """An upper bound. Moduli come first, since an entry may be all radius."""
    sizes = list(map(acb.abs_upper, matrix.entries()))
    return sum(map(mul, sizes, sizes), arb(0)).upper().sqrt().upper()


@attrs.frozen
class Spectrum(Rule):
    centre: Complex
    radius: fmpq
    index: Size | None
    ltp: StatedLtp
    angle: fmpq
    condition: Interval
    column: Column
    diagonalisation: Diagonalisation | None  # null: that of the last claim that has one

    def prove(self, problem: Problem, earlier: Sequence[Finding]) -> Eigenvalue:
        if self.diagonalisation is None:
            whole = last_diagonalised([f.witness for f in earlier if isinstance(f, Eigenvalue)])
        else:
            whole = self.diagonalisation.prove(problem)
        with ctx.workprec(whole.precision):
            self._isolate(whole, whole.separation(self.column))
        disc = Enclosure(self.centre, self.radius, 1)
        real, ltp = disc.is_real(problem), Ltp(whole.values[self.column], self.ltp.radius, self.ltp.constant)
        return Eigenvalue(disc, self.index, real, "spectrum", ltp, self.angle, self.condition, whole)

    def _isolate(self, whole: Diagonalised, g: arb) -> None:
        eps, rho = whole.error, arb(self.ltp.radius)
        offset = self.centre.distance(whole.values[self.column])
        require_at_most(offset + eps, self.radius, "spectrum.radius")
        require_at_most(offset + self.radius, rho, "spectrum.unique")
        require_at_most(2 * rho, g, "spectrum.disc-inside-gap")
        t = eps / (g - 2 * eps)
        x, right_error = whole.right[self.column], whole.right_norm * t
        y, left_error = whole.left[self.column], whole.inverse_norm * (whole.defect + t)
        require_at_most(right_error / x, self.angle, "spectrum.angle")
        low = (x - right_error).max(arb(0)) * (y - left_error).max(arb(0)) / (1 + t * t)
        high = (x + right_error) * (y + left_error) / (1 - t * t)
        require_at_most(self.condition.low, low, "spectrum.condition-lower")
        require_at_most(high, self.condition.high, "spectrum.condition-upper")
        regular = 3 * whole.right_norm * whole.inverse_norm / (g / 2 - eps)
        require_at_most(high + (rho + eps) * regular, self.ltp.constant, "spectrum.constant")

    def work(self, problem: Problem) -> int:
        size, a, b, _ = linear_form(problem)
        if (whole := self.diagonalisation) is None:
            return 4 * size
        entries = 100 * (a.nodes + (b.nodes if b else 0))
        side = max(size, len(whole.right), len(whole.left))
        return limits.work(12 * side * side, 4 * side**3 + entries, whole.precision)


def last_diagonalised(witnesses: Sequence[object]) -> Diagonalised:
    found = [witness for witness in witnesses if isinstance(witness, Diagonalised)]
    require(bool(found), "spectrum.earlier", "an earlier claim has a diagonalisation")
    return found[-1]

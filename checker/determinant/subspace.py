"""The solutions that one end allows, as they are carried along the path (SPEC 8.13).

Balls do not see that a product of matrices contracts, unless the matrices are triangular with a positive
diagonal. So each step takes a new frame that makes its matrix so. Any invertible frame would be sound.
"""

from collections.abc import Sequence
from contextlib import suppress
from operator import add, sub

import attrs
from flint import acb, acb_mat, acb_poly, arb, fmpq

from checker.core.compare import is_less, require_less
from checker.core.errors import RejectedError
from checker.determinant.models import folded, is_nonzero, size, widened

Models = list[list[acb_poly]]  # a matrix, by its rows


@attrs.frozen
class Subspace:
    """The columns of frame·basis. The first rows are Y, and each further row is the value of one condition."""

    frame: acb_mat
    basis: Models
    conditions: tuple[int, ...] = ()  # by their numbers
    is_aligned: bool = False  # whether the first columns of the frame nearly span it
    kept: int = 0  # for so many more steps, each new frame stays near the old one

    @classmethod
    def spanned_by(cls, entries: Models, conditions: tuple[int, ...] = ()) -> "Subspace":
        return cls(_identity(len(entries)), entries, conditions)

    @property
    def dimension(self) -> int:
        return len(self.basis[0])

    def entries(self, degree: int) -> Models:
        return product(as_models([self.frame]), self.basis, degree)

    def shifted(self, change: Models, degree: int) -> "Subspace":
        """With this matrix added to its entries."""
        moved = product(as_models([inverse(self.frame)]), change, degree)
        return attrs.evolve(
            self, basis=[list(map(add, a, b)) for a, b in zip(self.basis, moved, strict=True)]
        )

    def reflected(self, derivatives: Sequence[int], conjugates: bool) -> "Subspace":
        """With the sign of each odd derivative turned. Conjugation takes a function f(ζ) to conj f(conj ζ)."""
        frame, basis = self._units([fmpq((-1) ** k) for k in derivatives]) * self.frame, self.basis
        if conjugates:
            frame = frame.conjugate()
            basis = [[acb_poly([c.conjugate() for c in model.coeffs()]) for model in row] for row in basis]
        return Subspace(frame, basis)

    def aligned(self, scale: Sequence[fmpq], degree: int) -> "Subspace":
        """The same columns, in a frame whose first columns nearly span them."""
        units, entries = self._units(scale), self.entries(degree)
        centre = acb_mat(len(entries), self.dimension, [model[0] for row in entries for model in row])
        frame = units * triangular_frame(inverse(units) * centre)
        return Subspace(frame, product(as_models([inverse(frame)]), entries, degree), self.conditions, True)

    def in_units(self, scale: Sequence[fmpq]) -> acb_mat:
        """The frame, in the units of a step."""
        return inverse(self._units(scale)) * self.frame

    def moved(self, transfer: Sequence[acb_mat], scale: Sequence[fmpq]) -> tuple[acb_mat, Models]:
        """A frame at the end of a step, and the step's matrix from the old frame to that one."""
        units, count = self._units(scale), self.frame.nrows()
        start = self.in_units(scale)
        images = [_extended(matrix, count, int(power == 0)) * start for power, matrix in enumerate(transfer)]
        if self.kept:
            frame = (start * triangular_frame(inverse(start) * images[0])).mid()
        else:
            frame = triangular_frame(images[0])
        back = inverse(frame)
        return units * frame, as_models([back * image for image in images])

    def carried(self, transfer: Sequence[acb_mat], scale: Sequence[fmpq], degree: int) -> "Subspace":
        frame, matrix = self.moved(transfer, scale)
        return Subspace(
            frame, product(matrix, self.basis, degree), self.conditions, True, max(self.kept - 1, 0)
        )

    def charted(self, degree: int, by_residual: bool = False) -> tuple["Subspace", Models]:
        """As a graph over its first rows, and the matrix by which its columns were multiplied for that."""
        k = self.dimension
        top, rest = self.basis[:k], self.basis[k:]
        change = model_inverse(top, degree)
        graph = product(rest, change, degree)
        if by_residual:
            # Any guess serves, and with a good one the errors of the inverse act only on a small residual.
            guess = _midpoints(graph, degree)
            residual = [list(map(sub, a, b)) for a, b in zip(rest, product(guess, top, degree), strict=True)]
            graph = [
                list(map(add, a, b)) for a, b in zip(guess, product(residual, change, degree), strict=True)
            ]
        return attrs.evolve(self, basis=[*as_models([_identity(k)]), *graph]), change

    def _units(self, scale: Sequence[fmpq]) -> acb_mat:
        units = _identity(self.frame.nrows())
        for place, unit in enumerate(scale):
            units[place, place] = arb(unit)
        return units


def as_models(coefficients: Sequence[acb_mat]) -> Models:
    """From the coefficient of each power of ζ."""
    tables = [matrix.tolist() for matrix in coefficients]
    return [
        [acb_poly(list(entry)) for entry in zip(*rows, strict=True)] for rows in zip(*tables, strict=True)
    ]


def product(a: Models, b: Models, degree: int) -> Models:
    columns = list(zip(*b, strict=True))
    return [
        [
            folded(sum((x * y for x, y in zip(row, column, strict=True)), acb_poly()), degree)
            for column in columns
        ]
        for row in a
    ]


def inverse(matrix: acb_mat) -> acb_mat:
    if all(entry.is_finite() for entry in matrix.entries()):  # FLINT takes 0 for the inverse of infinity
        with suppress(ZeroDivisionError):
            return matrix.inv()
    name = "subspace.invertible"
    raise RejectedError(name, f"{name}: not proved: each frame and chart is invertible")


def model_inverse(matrix: Models, degree: int) -> Models:
    """It proves that the matrix is invertible on the whole disc."""
    k = len(matrix)
    guess = as_models([inverse(acb_mat(k, k, [model[0].mid() for row in matrix for model in row]))])
    for _ in range(degree.bit_length()):  # any guess serves, and Newton's method finds a good one
        better = product(guess, _taken_from(2, product(matrix, guess, 2 * degree)), 2 * degree)
        guess = _midpoints(better, degree)
    defect = arb(0)
    for row in _taken_from(1, product(matrix, guess, 2 * degree)):
        defect = defect.max(sum(map(size, row), arb(0)))
    require_less(defect, 1, "subspace.chart")
    errors = [sum(map(size, row), arb(0)) * defect / (1 - defect) for row in guess]
    return [[widened(model, error) for model in row] for row, error in zip(guess, errors, strict=True)]


def triangular_frame(matrix: acb_mat) -> acb_mat:
    """By elimination with pivoting on the midpoints: its inverse makes the matrix upper triangular, nearly."""
    count = matrix.nrows()
    columns = [[entry.mid() for entry in column] for column in matrix.transpose().tolist()]
    columns += [[acb(0)] * count for _ in range(count - len(columns))]
    free, frame = list(range(count)), []
    while columns:
        column, pivot = columns.pop(0), free[0]
        for row in free:
            if is_less(column[pivot].abs_upper(), column[row].abs_lower()):
                pivot = row
        if not is_nonzero(top := column[pivot]):
            top = acb(1)
        free.remove(pivot)
        unit = [
            (entry / top).mid() if row in free else acb(int(row == pivot)) for row, entry in enumerate(column)
        ]
        columns = [
            [(a - other[pivot] * b).mid() for a, b in zip(other, unit, strict=True)] for other in columns
        ]
        frame.append([(entry * top / abs(top)).mid() for entry in unit])
    return acb_mat(frame).transpose()


def _midpoints(matrix: Models, degree: int) -> Models:
    return [[acb_poly([c.mid() for c in model.coeffs()[: degree + 1]]) for model in row] for row in matrix]


def _identity(count: int) -> acb_mat:
    return _extended(acb_mat(0, 0), count, 1)


def _extended(matrix: acb_mat, count: int, diagonal: int) -> acb_mat:
    """With further rows and columns, which have this number on the diagonal."""
    rows, known = matrix.tolist(), matrix.nrows()
    rows = [row + [acb(0)] * (count - known) for row in rows]
    rows += [[acb(diagonal if j == k else 0) for k in range(count)] for j in range(known, count)]
    return acb_mat(count, count, [entry for row in rows for entry in row])


def _taken_from(multiple: int, matrix: Models) -> Models:
    """That multiple of the identity, minus the matrix."""
    return [[multiple * (j == k) - model for k, model in enumerate(row)] for j, row in enumerate(matrix)]

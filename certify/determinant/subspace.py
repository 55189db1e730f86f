"""The solutions that an end allows, as jets in a frame. Their radii grow as the checker's do (SPEC 8.13)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from flint import acb, acb_mat, acb_poly, arb

from certify.determinant import jets
from certify.determinant.balls import size
from certify.determinant.jets import Jets

CHART_BITS = 8  # a chart is taken only if its rows change by so little on the disc


class Subspace(NamedTuple):
    """The columns of frame·basis. The rows are the entries of Y, and then the conditions that are carried."""

    frame: acb_mat
    basis: Jets
    conditions: tuple[int, ...]
    degree: int
    volume: acb_poly  # the determinant of what charts have taken out of the columns
    kept: int = 0  # for so many more steps, each new frame stays near the old one

    @classmethod
    def of(cls, entries: Jets, degree: int, conditions: Sequence[int] = ()) -> "Subspace":
        return cls(_diagonal([], len(entries)), entries, tuple(conditions), degree, acb_poly([1]))

    @property
    def dimension(self) -> int:
        return len(self.basis[0])

    def entries(self) -> Jets:
        return jets.multiply(jets.from_matrices([self.frame]), self.basis, self.degree)

    def aligned(self, scale: Sequence[arb]) -> "Subspace":
        entries, rows = self.entries(), len(self.basis)
        centres = acb_mat(rows, self.dimension, [jet[0] for row in entries for jet in row])
        frame = _diagonal(scale, rows) * _flag(_diagonal([1 / unit for unit in scale], rows) * centres)
        return self._replace(
            frame=frame, basis=jets.multiply(jets.from_matrices([frame.inv()]), entries, self.degree)
        )

    def carried(self, transfer: Sequence[acb_mat], scale: Sequence[arb]) -> "Subspace":
        """`transfer` has the coefficients in ζ of a step's matrix, in the units of `scale`, for all the rows."""
        rows = len(self.basis)
        old = _diagonal([1 / unit for unit in scale], rows) * self.frame
        images = [matrix * old for matrix in transfer]
        flag = (old * _flag(old.inv() * images[0])).mid() if self.kept else _flag(images[0])
        back = flag.inv()
        step = jets.from_matrices([back * image for image in images])
        basis = jets.multiply(step, self.basis, self.degree)
        return self._replace(frame=_diagonal(scale, rows) * flag, basis=basis, kept=max(self.kept - 1, 0))

    def reflected(self, derivatives: Sequence[int], is_conjugated: bool) -> "Subspace":
        """Its image in a mirror, which turns the sign of each odd derivative."""

        def image(jet: acb_poly) -> acb_poly:
            return acb_poly([term.conjugate() for term in jet.coeffs()]) if is_conjugated else jet

        signs = _diagonal([arb((-1) ** k) for k in derivatives], len(self.basis))
        frame = signs * (self.frame.conjugate() if is_conjugated else self.frame)
        return self._replace(
            frame=frame, basis=[list(map(image, row)) for row in self.basis], volume=image(self.volume)
        )

    def with_exact_size(self) -> "Subspace":
        """An error in the size of one solution is harmless, but Arb would cut the other entry's digits to it."""
        return self._replace(basis=[[jets.midpoints(self.basis[0][0])], *self.basis[1:]])

    def charted(self, bits: int = CHART_BITS) -> "tuple[Subspace, Jets] | None":
        """As a graph, and the matrix that made it one. None if the chart has a pole near the disc."""
        k, degree = self.dimension, self.degree
        if not k:
            return None
        top = [acb_mat([[jet[m] for jet in row] for row in self.basis[:k]]) for m in range(degree + 1)]
        try:
            first = top[0].mid().inv().mid()
        except ZeroDivisionError:
            return None
        defects = jets.from_matrices([top[0] * first - 1, *(matrix * first for matrix in top[1:])])
        if not sum((size(jet) for row in defects for jet in row), arb(0)) < math.ldexp(1, -bits):
            return None
        # The errors of these rows only rescale the columns, and would cost the inverse its later digits.
        top, series = [matrix.mid() for matrix in top], [first]
        for _ in range(degree):
            later = [matrix * term for matrix, term in zip(top[1:], reversed(series), strict=False)]
            series.append(-series[0] * sum(later[1:], later[0]))
        change = jets.from_matrices(series)
        basis = [*jets.from_matrices([_diagonal([], k)]), *jets.multiply(self.basis[k:], change, degree)]
        volume = jets.midpoints((self.volume * jets.determinant(self.basis[:k], degree)).truncate(degree + 1))
        return self._replace(basis=basis, volume=volume), change


def _diagonal(entries: Sequence[arb], rows: int) -> acb_mat:
    """Filled up with ones."""
    matrix = acb_mat(rows, rows)
    for place in range(rows):
        matrix[place, place] = entries[place] if place < len(entries) else 1
    return matrix


def _flag(matrix: acb_mat) -> acb_mat:
    """The lower factor of an elimination, with each column turned so that the upper one has a positive diagonal."""
    rows, rest = matrix.nrows(), matrix.mid().transpose().tolist()
    unused, columns = list(range(rows)), []
    for _ in range(rows):
        column = rest.pop(0) if rest else [acb(0)] * rows
        pivot = max(unused, key=lambda row: column[row].abs_upper())
        unused.remove(pivot)
        top = acb(1) if column[pivot].is_zero() else column[pivot]
        lower = [
            (column[row] / top).mid() if row in unused else acb(int(row == pivot)) for row in range(rows)
        ]
        rest = [[(a - other[pivot] * b).mid() for a, b in zip(other, lower, strict=True)] for other in rest]
        columns.append([entry * top / abs(top) for entry in lower])
    return acb_mat(columns).transpose().mid()

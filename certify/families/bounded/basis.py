"""A bounded lattice cut to the cells nearest 0."""

import attrs
import gmpy2
from gmpy2 import mpc, mpfr

from certify.band import matrices
from certify.band.banded import BandedBasis
from certify.core.basis import Solve, kept_by_precision
from certify.core.numbers import Number, Real, Vector, log2
from certify.core.vectors import resized
from certify.families.bounded.closure import Closure
from certify.families.bounded.entries import BoundedMatrix
from certify.families.bounded.gram import gram_band, least_pair
from certify.families.bounded.outlook import Outlook

Entries = dict[int, Number]  # of one row, by site

DOUBLE_SINGULAR = 3e-7  # of the norm; doubles do not resolve the square of a smaller singular value


@attrs.frozen(slots=False)
class CellBasis(BandedBasis):
    lattice: BoundedMatrix
    size: int
    is_largest: bool = False

    def to_json(self) -> None:
        return None

    @property
    def reach(self) -> int:
        lattice = self.lattice
        if lattice.space == "N":
            return lattice.reach
        return (2 * max(abs(offset) for offset, _, _ in lattice.bands) + 1) * lattice.cell

    @property
    def magnitude(self) -> float:
        return log2(self.lattice.scale)

    def build_rows(self, count: int) -> list[matrices.Row]:
        position, rows = self.lattice.position, map(self.lattice.row, map(self.lattice.site, range(count)))
        return [
            matrices.sparse_row(k, {position(site): entry for site, entry in row.items()})
            for k, row in enumerate(rows)
        ]

    def doubles(self) -> None:
        """The square truncation has states at its far edge."""

    @property
    def _sites(self) -> range:
        first = min(map(self.lattice.site, range(max(0, self.size - 2 * self.lattice.cell), self.size)))
        first = first if self.lattice.space == "Z" else 0
        return range(first, first + self.size)

    @kept_by_precision
    def _by_site(self, adjoint: bool) -> dict[int, Entries]:
        """The tall truncation, whose band is narrower in this order."""
        site = self.lattice.site
        return {
            site(j): {site(k): x for k, x in enumerate(values, start) if k < self.size and x != 0}
            for j, (start, values) in enumerate(self.tall(adjoint))
        }

    def solver(self, z: Number, adjoint: bool = False) -> Solve:
        sites, entries = self._sites, self._by_site(adjoint)
        before, inner, after = Closure.of(self.lattice, sites, complex(z), adjoint)
        rows = [dict(enumerate(map(_lifted, row), sites.start)) for row in before.tolist()]
        rows += [entries[p] | {p: entries[p].get(p, 0) - z} for p in inner]
        rows += [dict(enumerate(map(_lifted, row), sites.stop - len(row))) for row in after.tolist()]
        return self._solver(rows, [*[None] * len(before), *inner, *[None] * len(after)])

    def singular_pair(self, z: Number) -> tuple[Vector, Real] | None:
        """A least singular value that the bands set has no localised vector, so the rows past the edge count."""
        lattice, sites, r = self.lattice, self._sites, self.lattice.reach
        before, size = r * (lattice.space == "Z"), lattice.scale + abs(complex(z))
        band = gram_band(lattice.diagonals(sites.start - before, sites.stop + r) / size, complex(z) / size)
        vector, square = least_pair(band[before + r : -2 * r])
        if square < DOUBLE_SINGULAR**2 and Outlook(lattice, complex(z)).is_clear:
            return None
        entries = vector.tolist()
        ordered = [mpc(entries[lattice.site(k) - sites.start]) for k in range(self.size)]
        return ordered, size * gmpy2.sqrt(square)

    def _solver(self, rows: list[Entries], sources: list[int | None]) -> Solve:
        """`sources` has the site whose entry stands on the right of each row, if any does."""
        first, zero = self._sites.start, mpfr(0)
        solve = matrices.solver(
            [matrices.sparse_row(j, {p - first: x for p, x in row.items()}) for j, row in enumerate(rows)], 0
        )
        places = [None if p is None else self.lattice.position(p) for p in sources]
        order = [self.lattice.site(k) - first for k in range(self.size)]

        def solve_in_basis(right: Vector) -> Vector:
            right = resized(right, self.size)
            solution = solve([zero if k is None else right[k] for k in places])
            return [solution[j] for j in order]

        return solve_in_basis


def _lifted(x: complex) -> Number:
    return mpc(x) if isinstance(x, complex) else mpfr(x)

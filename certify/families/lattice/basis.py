"""A lattice cut to the sites nearest its centre. Its work follows the entries, and not the width of the band."""

from functools import cached_property
from operator import mul
from typing import Any

import attrs
import gmpy2
import numpy as np
from gmpy2 import mpfr
from numpy.typing import NDArray

from certify.band import matrices
from certify.band.banded import BandedBasis
from certify.core.basis import Solve
from certify.core.errors import NotCertifiedError
from certify.core.numbers import Json, Number, Real, Vector, log2
from certify.core.vectors import is_real, resized
from certify.families.lattice.entries import LatticeMatrix

Entries = dict[tuple[int, int], Number]

BROAD = 16  # products a row in an elimination, past which Newton's method in doubles is faster
WIDE_ELIMINATION, LONG_ELIMINATION = (
    200,
    400_000,
)  # products a row, and in all, past which doubles factor first
TILED_PRODUCTS = 64  # the cube of the size of a full form, over its cost
SLIGHT_SKIN = 3  # the natural logarithm of a ratio of scales that does no harm


@attrs.frozen(slots=False)
class SiteBasis(BandedBasis):
    lattice: LatticeMatrix
    size: int
    cutoff: int
    is_largest: bool = False

    def to_json(self) -> Json:
        return {"range": self.cutoff}

    @property
    def reach(self) -> int:
        return len(self.lattice.ways) * max(self.cutoff, *map(abs, self.lattice.bands))

    @property
    def magnitude(self) -> float:
        lattice, edge = self.lattice, self.lattice.distance(self.size)
        return log2(lattice.diagonal_ceiling(edge) + sum(lattice.hopping(edge)) + lattice.decay_norm(0))

    @property
    def error(self) -> Real:
        return self.lattice.decay_norm(self.cutoff)

    @property
    def gap_products(self) -> int:
        """A form that is nearly full is eliminated in tiles, where a product costs far less."""
        return min(super().gap_products, (self.size + self.reach) ** 3 // TILED_PRODUCTS)

    def too_costly(self) -> str:
        is_decay = self.cutoff > max(map(abs, self.lattice.bands))
        advice = "a decay with a smaller ratio" if is_decay else "shorter hops"
        return (
            f"to part an eigenvalue from the others takes {self.size} sites, with hops over "
            f"{self.reach // len(self.lattice.ways)} sites, which is past the limit at any number of digits. "
            f"A lattice with {advice}, or with a steeper diagonal, needs fewer"
        )

    def build_rows(self, count: int) -> list[matrices.Row]:
        lattice = self.lattice
        rows = (lattice.row(lattice.site(k), self.cutoff) for k in range(count))
        return [
            matrices.sparse_row(k, {lattice.position(m): h for m, h in row.items()})
            for k, row in enumerate(rows)
        ]

    @cached_property
    def _sites(self) -> list[int]:
        return sorted(map(self.lattice.site, range(self.size)))

    @cached_property
    def _known_terms(self) -> dict[int, "Terms"]:
        return {}

    @property
    def _terms(self) -> "Terms":
        if (bits := gmpy2.get_context().precision) not in self._known_terms:
            self._known_terms[bits] = Terms.of(self)
        return self._known_terms[bits]

    @property
    def is_real(self) -> bool:
        terms = self._terms
        decays = (x for ratio, amplitudes in terms.decays.values() for x in (ratio, *amplitudes.values()))
        return is_real([*terms.bands.values(), *decays])

    def image(self, coefficients: Vector, adjoint: bool = False) -> Vector:
        terms, size, position = self._terms, self.size, self.lattice.position
        f, image = resized(coefficients, size), resized([], size + self.reach)
        for (j, k), entry in terms.bands.items():
            if adjoint and j < size:
                image[k] += entry.conjugate() * f[j]
            elif not adjoint and k < size:
                image[j] += entry * f[k]
        for side, (ratio, amplitudes) in terms.decays.items():
            way = side if adjoint else -side  # in which an entry of the vector spreads
            sites = self._sites[::way]
            given = [f[position(n)] * (amplitudes[n].conjugate() if adjoint else 1) for n in sites]
            for step, total in enumerate(
                _spread(given, ratio.conjugate() if adjoint else ratio, self.cutoff)
            ):
                if (k := position(n := sites[0] + way * step)) >= 0:
                    image[k] += total if adjoint else amplitudes[n] * total
        return image

    def solver(self, z: Number, adjoint: bool = False) -> Solve:
        """It keeps the decays whole, which moves a residual by no more than `error`."""
        width, first = 1 + len(self.lattice.decays), self._sites[0]
        places = [width * (self.lattice.site(k) - first) for k in range(self.size)]
        entries = self._unfolded(places)
        if adjoint:
            entries = {(k, j): entry.conjugate() for (j, k), entry in entries.items()}
        for place in places:
            entries[place, place] -= z
        solve = _solver(width * self.size, entries)

        def solve_at_sites(right: Vector) -> Vector:
            spaced = resized([], width * self.size)
            for place, entry in zip(places, right, strict=False):
                spaced[place] = entry
            solution = solve(spaced)
            return [solution[place] for place in places]

        return solve_at_sites

    def _unfolded(self, places: list[int]) -> Entries:
        """The square truncation by rising sites, as a narrow band.

        A decay adds an unknown at each site: its sum S, with S[n] = ratio·(u[n + side] + S[n + side]).
        """
        terms, size = self._terms, self.size
        entries = {(places[j], places[k]): x for (j, k), x in terms.bands.items() if j < size and k < size}
        for slot, (side, (ratio, amplitudes)) in enumerate(terms.decays.items(), 1):
            for k, place in enumerate(places):
                n = self.lattice.site(k)
                entries[place, place + slot], entries[place + slot, place + slot] = amplitudes[n], mpfr(1)
                if 0 <= (after := self.lattice.position(n + side)) < size:
                    entries[place + slot, places[after]] = entries[
                        place + slot, places[after] + slot
                    ] = -ratio
        return entries

    def doubles(self) -> Any:
        if self.lattice.decays or max(self.lattice.bands) * -min(self.lattice.bands) <= BROAD:
            return None
        from scipy.sparse import csc_array  # loaded late, since SciPy is slow to import

        square = {place: complex(x) for place, x in self._terms.bands.items() if max(place) < self.size}
        rows, columns = np.array(list(square)).T
        return csc_array((np.array(list(square.values())), (rows, columns)), shape=(self.size,) * 2)

    def without_skin(self, count: int) -> tuple[list[str] | None, NDArray[np.complex128]]:
        """Scales for the first sites, if they help, and the square truncation in doubles with those scales."""
        from certify.families.gauge import balancing, rescaled, written_scales

        square, lattice = self.array(), self.lattice
        if count < self.reach or np.ptp(logarithms := balancing(square[:count, :count])) < SLIGHT_SKIN:
            return None, square
        sites = np.array(list(map(lattice.site, range(self.size))))
        nearest = np.clip(sites, sites[:count].min(), sites[:count].max()).tolist()
        return written_scales(logarithms), rescaled(square, logarithms[list(map(lattice.position, nearest))])


@attrs.frozen
class Terms:
    """What the rows and the columns of a truncation hold, at one precision."""

    bands: Entries  # by positions in the basis
    decays: dict[int, tuple[Number, dict[int, Number]]]  # by side: the ratio, and the amplitude at each site

    @classmethod
    def of(cls, basis: SiteBasis) -> "Terms":
        lattice, size = basis.lattice, basis.size
        bands = {
            (j, k): entry
            for j in range(size + SiteBasis(lattice, size, 0).reach)
            for m, entry in lattice.row(lattice.site(j), 0).items()
            if min(j, k := lattice.position(m)) < size
        }
        sites = list(map(lattice.site, range(size + basis.reach)))
        decays = {
            side: (lattice.value(ratio), {n: lattice.value(amplitude, n) for n in sites})
            for side, (amplitude, ratio) in lattice.decays.items()
        }
        return cls(bands, decays)


def _spread(given: Vector, ratio: Number, cutoff: int) -> Vector:
    """The convolution with ratio^j, for j from 1 to the cutoff."""
    padded, dropped = resized(given, len(given) + cutoff), ratio ** (cutoff + 1)
    sums: Vector = [mpfr(0)]
    for t, entry in enumerate(padded[:-1]):
        sums.append(ratio * (sums[-1] + entry) - (dropped * padded[t - cutoff] if t >= cutoff else 0))
    return sums


def _solver(size: int, entries: Entries) -> Solve:
    def eliminate() -> Solve:
        return matrices.solver(matrices.from_entries(size, entries), 0)

    offsets = [k - j for j, k in entries]
    products = (max(offsets) + 3) * (3 - min(offsets))
    if products < WIDE_ELIMINATION or size * products < LONG_ELIMINATION:
        return eliminate()
    from certify.band import sparse  # loaded late, since SciPy is slow to import

    rows: list[sparse.SparseRow] = [{} for _ in range(size)]
    for (j, k), entry in entries.items():
        rows[j][k] = entry
    # The diagonal grows, and a row that is far smaller than the rest would pass for a singular one.
    least = min(max(map(abs, row.values())) for row in rows if len(row) > 1)
    factors = [1 / max(least, *map(abs, row.values())) for row in rows]
    try:
        solve = sparse.solver(
            [{k: f * x for k, x in row.items()} for f, row in zip(factors, rows, strict=True)], 0
        )
    except (NotCertifiedError, RuntimeError):  # doubles are too coarse
        return eliminate()
    return lambda right: solve(list(map(mul, factors, right)))

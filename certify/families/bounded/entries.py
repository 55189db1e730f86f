"""The entries of a bounded lattice. Its sites are numbered along the line, through one cell after another."""

import math
from bisect import bisect_left
from collections.abc import Mapping
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import attrs
import gmpy2
import numpy as np
from flint import acb, arb, ctx
from gmpy2 import mpc, mpfr, mpq
from numpy.typing import NDArray

from certify.core.errors import InputError
from certify.core.formula.parameters import FreeParameter
from certify.core.formula.sites import written
from certify.core.formula.tree import Tree, symbols
from certify.core.formula.values import evaluate, evaluate_sites
from certify.core.numbers import Number, Rational, Real, log2, precision
from certify.families.bounded.far import SAMPLED_CELLS, Entry
from certify.families.bounded.floquet import Array, Floquet

Place = tuple[int, int, int]  # the offset in cells, and the row and the column in a cell

LARGEST_PERIOD = 256  # sites; a term with a longer one counts as not periodic
LARGEST_REACH = 64  # sites
FURTHEST_START = SAMPLED_CELLS // 2  # beyond this cell no tail may begin
INFINITY = 2**40  # cells; a tail that begins there stands for the limit
LARGEST_ENTRY = 1e100
ROUGH_BITS = 128
KEPT_CORES = 4


class Tail(NamedTuple):
    """The cells from `start` on, outward, as a periodic lattice and a bound on the rest."""

    start: int
    rows: NDArray[np.object_]  # as those of `Floquet`
    radii: NDArray[np.object_]  # for each offset in sites

    @property
    def spread(self) -> Real:
        return mpfr(self.radii.sum())


@attrs.frozen(slots=False)
class BoundedMatrix:
    space: str
    cell: int
    bands: Mapping[Place, Tree] = attrs.field(repr=False)
    parameter: FreeParameter | None = None

    @cached_property
    def entries(self) -> dict[Place, Entry]:
        return {place: Entry(entry, self.middle) for place, entry in self.bands.items()}

    @property
    def is_bounded(self) -> bool:
        return all(entry.is_bounded(way) for entry in self.entries.values() for way in self.ways)

    def require_admissible(self) -> None:
        if self.reach > LARGEST_REACH:
            raise InputError(
                f"a bounded lattice may hop over at most {LARGEST_REACH} sites, and not {self.reach}"
            )
        for place, entry in self.entries.items():
            if not all(map(entry.is_bounded, self.ways)):
                raise InputError(
                    f"outside the theory: {self.name_of(place)} is not bounded. Only a lattice with one site in a "
                    "cell may grow, and then its diagonal must outgrow its hopping"
                )
            if (feature := entry.furthest_feature()) >= FURTHEST_START:
                raise InputError(
                    f"{self.name_of(place)} changes about {feature:.3g} cells from n = 0, and the limit is "
                    f"{FURTHEST_START}: count the cells from a place nearer to the defects"
                )
        self.diagonals(0, 1)

    @property
    def ways(self) -> tuple[int, ...]:
        return (1, -1) if self.space == "Z" else (1,)

    def offset(self, place: Place) -> int:
        """In sites."""
        return place[0] * self.cell + place[2] - place[1]

    @cached_property
    def reach(self) -> int:
        return max(1, *(abs(self.offset(place)) for place in self.bands))

    @cached_property
    def period(self) -> int:
        """In cells. The shorter periods of its terms are taken first."""
        period = 1
        for own in sorted({own for entry in self.entries.values() for own in entry.periods}):
            if math.lcm(period, own) * self.cell <= LARGEST_PERIOD:
                period = math.lcm(period, own)
        return period

    def name_of(self, place: Place) -> str:
        return f"band {place[0]}" + f", row {place[1] + 1}, column {place[2] + 1}" * (self.cell > 1)

    def position(self, site: int) -> int:
        """In the basis, where the cells of ℤ run 0, −1, 1, −2, … It is negative outside the lattice."""
        n, within = divmod(site, self.cell)
        return site if self.space == "N" else (2 * abs(n) - (n < 0)) * self.cell + within

    def site(self, position: int) -> int:
        k, within = divmod(position, self.cell)
        return position if self.space == "N" else (k + 1) // 2 * (-1 if k % 2 else 1) * self.cell + within

    @property
    def middle(self) -> Rational:
        return self.parameter.middle if self.parameter else mpq(0)

    @cached_property
    def _known(self) -> dict[Any, Any]:
        return {}

    def row(self, site: int) -> dict[int, Number]:
        """By the sites of its columns, at the current precision."""
        n, within = divmod(site, self.cell)
        known = self._known.setdefault(("values", gmpy2.get_context().precision), {})
        row = {}
        for place, entry in self.entries.items():
            if place[1] == within and ((column := site + self.offset(place)) >= 0 or self.space == "Z"):
                if "n" in symbols(plain := entry.plain_at(n)):
                    row[column] = evaluate(plain, n, self.middle)
                    continue
                if (plain, n % 2) not in known:
                    known[plain, n % 2] = evaluate(plain, n, self.middle)
                row[column] = known[plain, n % 2]
        return row

    def precise_diagonals(self, first: int, stop: int) -> NDArray[np.object_]:
        """As `diagonals`, at the current precision. The last few are kept, since many gaps share one core."""
        kept = self._known.setdefault("cores", {})
        if (key := (first, stop, gmpy2.get_context().precision)) not in kept:
            if len(kept) >= KEPT_CORES:
                kept.clear()
            table = np.full((stop - first, 2 * self.reach + 1), mpfr(0), object)
            for p in range(first, stop):
                for column, entry in self.row(p).items():
                    table[p - first, self.reach + column - p] = entry
            kept[key] = table
        return np.asarray(kept[key])

    def diagonals(self, first: int, stop: int) -> Array:
        """The rows of these sites in doubles, with H[p, p + e] in the column r + e. They must not be changed."""
        extent = 1 << (max(-first, stop, 256) // self.cell + 1).bit_length()
        if (key := ("diagonals", extent)) not in self._known:
            self._known[key] = self._diagonals(np.arange(-extent if self.space == "Z" else 0, extent))
        origin = extent * self.cell if self.space == "Z" else 0
        return np.asarray(self._known[key][origin + first : origin + stop])

    def _diagonals(self, cells: NDArray[np.int64]) -> Array:
        table = np.zeros((len(cells), self.cell, 2 * self.reach + 1), complex)
        for place, entry in self.bands.items():
            values = evaluate_sites(entry, cells, self.middle)
            for k in np.flatnonzero(~(np.abs(values) < LARGEST_ENTRY)):  # a part of it may have overflowed
                with precision(53):
                    values[k] = complex(evaluate(entry, int(cells[k]), self.middle))
                if not abs(values[k]) < LARGEST_ENTRY:
                    raise InputError(
                        f"{self.name_of(place)} is undefined at n = {cells[k]}, or larger than 1e100"
                    )
            is_inside = (cells + place[0] >= 0) | (self.space == "Z")
            table[:, place[1], self.reach + self.offset(place)] = np.where(is_inside, values, 0)
        return table.reshape(-1, 2 * self.reach + 1)

    def tail(self, way: int, start: int, bits: int = ROUGH_BITS) -> Tail:
        if (key := ("tail", way, start, bits)) not in self._known:
            r, m = self.reach, self.cell
            with ctx.workprec(bits), precision(bits):
                rows = np.full((self.period * m, 2 * r + 1), mpfr(0), object)
                radii = np.full(2 * r + 1, mpfr(0), object)
                for k, (place, entry) in product(range(self.period), self.entries.items()):
                    box, e = entry.box(start + way * k, way * self.period), self.offset(place)
                    rows[k * m + (place[1] if way > 0 else m - 1 - place[1]), r + way * e] = _middle(box)
                    radii[r + e] = max(radii[r + e], _real(box.rad()))
            self._known[key] = Tail(start, rows, radii)
        tail: Tail = self._known[key]
        return tail

    def limit(self, way: int) -> Tail:
        """It starts a whole number of periods from the first cell of its side."""
        return self.tail(way, self.innermost(way) + way * INFINITY * self.period)

    @staticmethod
    def innermost(way: int) -> int:
        return 0 if way > 0 else -1

    def start(self, way: int, tolerance: Real, bits: int = ROUGH_BITS) -> int:
        """The first cell from which the tail is within about this of its limit, or else the furthest allowed."""
        level = math.floor(max(log2(tolerance), 16 - bits))
        if (key := ("start", way, level, bits)) not in self._known:
            allowed = self.limit(way).spread * (1 + 2**-20) + gmpy2.exp2(level)

            def suffices(depth: int) -> bool:
                return self.tail(way, self.innermost(way) + way * depth, bits).spread <= allowed

            depths = _ladder(FURTHEST_START)
            depth = depths[min(bisect_left(depths, True, key=suffices), len(depths) - 1)]
            self._known[key] = self.innermost(way) + way * depth
        return int(self._known[key])

    def core(self, tolerance: Real) -> range:
        """The sites outside the tails."""
        first = (self.start(-1, tolerance) + 1) * self.cell if self.space == "Z" else 0
        return range(first, self.start(1, tolerance) * self.cell)

    @cached_property
    def floquets(self) -> dict[int, Floquet]:
        """The limits, from the site 0 on the right, and from the site −1 on the left."""
        return {way: Floquet(self.limit(way).rows.astype(complex)) for way in self.ways}

    @cached_property
    def blur(self) -> float:
        """A bound on the norm of the terms that are not periodic even far out."""
        return float(np.maximum.reduce([self.limit(way).radii for way in self.ways]).sum())

    def fault(self, start: int = INFINITY) -> str:
        """Which term keeps the tails from being periodic from this cell on."""

        def spread(place: Place) -> float:
            cells = ((way * (start + k), way * self.period) for way in self.ways for k in range(self.period))
            return max(float(self.entries[place].box(*each).rad()) for each in cells)

        place = max(self.bands, key=spread)
        entry, name = self.entries[place], self.parameter.name if self.parameter else ""
        waves = [wave for wave, own in entry.waves.items() if not own or self.period % own]
        term = f"{written(waves[0] if waves else entry.tree, name)} in {self.name_of(place)}"
        if start == INFINITY:
            how = (
                f"has no period of at most {LARGEST_PERIOD} sites, and may move the bands by {self.blur:.2g}"
            )
        else:
            how = f"still varies by {2 * spread(place):.2g} beyond cell {start}, which is the limit"
        return f"the tail is too far from periodic: the term {term} {how}"

    @cached_property
    def scale(self) -> float:
        """About the norm."""
        near = self.diagonals(-64 if self.space == "Z" else 0, 64)
        norms = [floquet.norm for floquet in self.floquets.values()]
        return max(float(np.abs(near).max(axis=0).sum()), *norms) + self.blur or 1.0


def _middle(ball: acb) -> Number:
    re, im = _real(ball.real), _real(ball.imag)
    return mpc(re, im) if im else re


def _real(ball: arb) -> Real:
    """Its midpoint, whose exponent may be too low for gmpy2."""
    if not ball.is_finite():
        return mpfr("inf")
    mantissa, exponent = map(int, ball.mid().man_exp())
    return mpfr(mantissa) * gmpy2.exp2(max(exponent, -(2**40)))


def _ladder(last: int) -> list[int]:
    """Every small number, and then ever fewer, so that many claims share one tail."""
    depths = [0]
    while depths[-1] < last:
        depths.append(min(last, depths[-1] + 1 + depths[-1] // 8))
    return depths

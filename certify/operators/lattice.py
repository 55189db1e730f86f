"""Lattices on ℤ or ℕ, with a growing diagonal, and hopping of finite range or exponential decay."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple, Self

import attrs
import gmpy2
import numpy as np
from flint import acb_poly, ctx
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

from certify import band
from certify.errors import InputError, NotCertifiedError
from certify.formula import tree
from certify.formula.parameters import FreeParameter
from certify.formula.tree import Tree
from certify.locate.lattice import lattice_near, lattice_spectrum
from certify.locate.seeds import Seed
from certify.numbers import Gaussian, Json, Number, Rational, log2
from certify.operators.banded import BandedBasis, BandedOperator, Energy, entries_at
from certify.operators.base import RealPartSection
from certify.operators.growth import growth

LARGEST_ENTRIES = 1_000_000


class Decay(NamedTuple):
    """Adds amplitude(n)·ratio^j to the entries j sites away, on one side."""

    amplitude: Tree
    ratio: Tree


@attrs.frozen(slots=False)
class Lattice(BandedOperator):
    space: str
    bands: Mapping[int, Tree]
    decays: Mapping[int, Decay] = attrs.Factory(dict)  # 1 for H[n, n+j], and −1 for H[n, n−j]
    parameter: FreeParameter | None = None

    def __attrs_post_init__(self) -> None:
        degree = len(self._sizes.get(0, ())) - 1
        if degree < 1:
            raise InputError(
                "outside the theory: the diagonal does not grow with n, so the spectrum is not discrete. "
                "Add a confining term such as n^2/10, or give a finite matrix"
            )
        tops = [sizes[degree] for offset, sizes in self._sizes.items() if offset and len(sizes) > degree]
        crowding = 2 * (len(self.bands) - 1) * sum(top * top for top in tops)
        if any(len(sizes) > degree + 1 for sizes in self._sizes.values()) or crowding >= self._leading**2:
            raise InputError(
                "outside the theory: the leading term of the diagonal must stay away from 0, "
                "and outgrow the hopping"
            )
        for decay in self.decays.values():
            if self._growth(decay.amplitude).degree() > 0:
                raise InputError("outside the theory: the amplitude of a decay must be bounded")
            if tree.symbols(decay.ratio) & {"n", "(-1)^n"} or self._largest(decay.ratio) >= 1:
                raise InputError(
                    "outside the theory: the ratio of a decay must be a constant of modulus below 1"
                )

    @classmethod
    def from_statement(cls, statement: Json) -> Self:
        sides = {1: statement["upper"], -1: statement["lower"]}
        decays = {
            s: Decay(tree.from_json(d["amplitude"]), tree.from_json(d["ratio"]))
            for s, d in sides.items()
            if d
        }
        bands = {offset: tree.from_json(entry) for offset, entry in statement["bands"]}
        return cls(statement["space"], bands, decays, FreeParameter.from_json(statement["parameter"]))

    def statement(self) -> Json:
        decays = {
            side: dict(zip(d._fields, map(tree.to_json, d), strict=True)) for side, d in self.decays.items()
        }
        return {
            "family": "lattice",
            "space": self.space,
            "bands": [[offset, tree.to_json(entry)] for offset, entry in sorted(self.bands.items())],
            "upper": decays.get(1),
            "lower": decays.get(-1),
            "parameter": self.parameter and self.parameter.to_json(),
        }

    @property
    def directions(self) -> tuple[int, ...]:
        return (1, -1) if self.space == "Z" else (1,)

    def site(self, k: int) -> int:
        """On ℤ the basis runs 0, −1, 1, −2, 2, …"""
        return k if self.space == "N" else (k + 1) // 2 * (-1 if k % 2 else 1)

    def position(self, n: int) -> int:
        return n if self.space == "N" else 2 * abs(n) - (n < 0)

    def value(self, entry: Tree, n: int = 0) -> Number:
        return tree.evaluate(entry, n, self.parameter.middle if self.parameter else 0)

    def _growth(self, entry: Tree) -> acb_poly:
        with ctx.workprec(64):
            return growth(entry, self.directions, self.parameter)

    def _largest(self, entry: Tree) -> float:
        return float(self._growth(entry)[0].abs_upper())

    @cached_property
    def _sizes(self) -> dict[int, list[float]]:
        """For each band, bounds on the moduli of its coefficients."""
        return {
            d: [float(c.abs_upper()) for c in self._growth(entry).coeffs()] for d, entry in self.bands.items()
        }

    @cached_property
    def _leading(self) -> float:
        return float(self._growth(self.bands[0]).coeffs()[-1].abs_lower())

    @cached_property
    def _decay_sizes(self) -> list[tuple[float, float]]:
        return [
            (self._largest(decay.amplitude), self._largest(decay.ratio)) for decay in self.decays.values()
        ]

    @cached_property
    def is_ordered(self) -> bool:
        """Whether the real parts of the eigenvalues rise to +∞, so that there is a first one."""
        *lesser, leading = self._growth(self.bands[0]).coeffs()
        return all(leading.real * way ** len(lesser) > 0 for way in self.directions)

    def hopping(self, distance: int) -> list[float]:
        """For each band but the diagonal, a bound on its entries within this distance of site 0."""
        return [_series(sizes, distance + abs(offset)) for offset, sizes in self._sizes.items() if offset]

    def decay_norm(self, beyond: int) -> Number:
        return sum(
            size * gmpy2.mpfr(ratio) ** (beyond + 1) / (1 - ratio) for size, ratio in self._decay_sizes
        )

    def cutoff(self, bits: float) -> int:
        """The range beyond which the decaying terms have a norm below 2^−bits."""
        ratio = max((ratio for _, ratio in self._decay_sizes), default=0)
        return (
            max(0, math.ceil((bits + log2(self.decay_norm(0))) / -math.log2(ratio)))
            if self.decay_norm(0)
            else 0
        )

    def diagonal_floor(self, distance: int, z: complex) -> float:
        """A lower bound on |H[n, n] − z| for |n| ≥ distance, once it is positive."""
        sizes = self._sizes[0]
        return self._leading * float(distance) ** (len(sizes) - 1) - _series(sizes[:-1], distance) - abs(z)

    def hopping_bound(self) -> Polynomial:
        """At |n|, a bound on the sum of the other entries in row n, or in column n."""
        bands = (Polynomial(sizes or [0])(Polynomial([abs(d), 1])) for d, sizes in self._sizes.items() if d)
        return sum(bands, Polynomial([float(self.decay_norm(0))]))

    def modulus_bound(self) -> Polynomial:
        """At |n|, a lower bound on |H[n, n]|."""
        return Polynomial([*(-size for size in self._sizes[0][:-1]), self._leading])

    def real_part_bound(self, way: int) -> Polynomial:
        """At |n|, a lower bound on Re H[n, n] in one direction."""
        boxes = self._growth(self.bands[0]).coeffs()
        return Polynomial([float((box.real * way**power).lower()) for power, box in enumerate(boxes)])

    def entries(self, offset: int, sites: NDArray[np.int64]) -> NDArray[np.complex128]:
        """One band in doubles, with 0 wherever it leaves the lattice."""
        inside = (np.minimum(sites, sites + offset) >= 0) | (self.space == "Z")
        return np.where(inside, self._at_sites(self.bands.get(offset, tree.ZERO), sites), 0)

    def bond(self, distance: int, starts: NDArray[np.int64]) -> tuple[NDArray[np.complex128], ...]:
        """The hops out and back. With hops of one length only, a change of scale at each site makes them equal,
        which keeps the eigenvalues of every section and removes the skin effect."""
        out, back = self.entries(distance, starts), self.entries(-distance, starts + distance)
        if self.decays or len({abs(offset) for offset in self.bands}) > 2:
            return out, back
        return (np.sqrt(out * back),) * 2

    def block(self, sites: NDArray[np.int64]) -> NDArray[np.complex128]:
        """A matrix in doubles with the eigenvalues of the section on these rising sites."""
        matrix, steps = np.diag(self.entries(0, sites)), sites[None, :] - sites[:, None]
        for distance in {abs(offset) for offset in self.bands} - {0}:
            rows, columns = np.nonzero(steps == distance)
            matrix[rows, columns], matrix[columns, rows] = self.bond(distance, sites[rows])
        for side, decay in self.decays.items():
            amplitude, ratio = (self._at_sites(part, sites)[:, None] for part in decay)
            matrix += np.where(side * steps > 0, amplitude * ratio ** np.abs(steps), 0)
        return matrix

    def _at_sites(self, entry: Tree, sites: NDArray[np.int64]) -> NDArray[np.complex128]:
        return tree.evaluate_sites(entry, sites, self.parameter.middle if self.parameter else 0)

    def row(self, n: int, cutoff: int) -> dict[int, Number]:
        """The entries H[n, m] by m, with the decaying terms up to this range."""
        entries = {n + offset: self.value(entry, n) for offset, entry in self.bands.items()}
        for side, decay in self.decays.items():
            term, ratio = self.value(decay.amplitude, n), self.value(decay.ratio)
            for j in range(1, cutoff + 1):
                term *= ratio
                entries[n + side * j] = entries.get(n + side * j, 0) + term
        return {m: entry for m, entry in entries.items() if m >= 0 or self.space == "Z"}

    def spectrum(self, count: int) -> list[Seed]:
        if not self.is_ordered:
            raise InputError(
                "the real part of the diagonal does not rise in every direction, so there is no first "
                "eigenvalue: choose eigenvalues with --near"
            )
        return lattice_spectrum(self, count)

    def seed_near(self, z: Number) -> Seed:
        return lattice_near(self, complex(z))

    def basis(self, sites: int, cutoff: int) -> "SiteBasis":
        """The sites within this distance of 0, or as many as the limit allows."""
        size = len(self.directions) * sites + 1
        largest = max(16, LARGEST_ENTRIES // (2 * SiteBasis(self, 1, cutoff).reach + 1))
        return SiteBasis(self, min(size, largest), cutoff, size > largest)

    def section(self, size: int) -> "SiteBasis":
        """A truncation that is good to double precision."""
        return SiteBasis(self, size, min(size, self.cutoff(56)))

    def discretise(self, z: Number, bits: float) -> "SiteBasis":
        """Past the last site where the diagonal is near z, each hop costs the ratio of the two."""
        longest, fallen, sites = max(1, *map(abs, self.bands)), 0.0, 1
        slowest = -math.log2(max((ratio for _, ratio in self._decay_sizes), default=0) or 1e-300)
        decay = float(self.decay_norm(0))
        while fallen < bits + 4 and sites < LARGEST_ENTRIES:
            hop = sum(self.hopping(sites)) + decay + 1e-300
            fall = math.log2(max(1, self.diagonal_floor(sites, complex(z)) / hop))
            fallen += min(fall / longest, slowest)
            sites += 1
        return self.basis(sites + longest, self.cutoff(bits + 4))

    def energy(self, z: Gaussian, s: Rational, quality: float) -> Energy:
        point = complex(z)
        bound = 2 * (s + self.decay_norm(0)) ** 2

        def crowding(distance: int) -> float:
            hops = self.hopping(distance)
            return 2 * len(hops) * sum(hop * hop for hop in hops)

        def weight(k: int) -> Number:
            return abs(self.value(self.bands[0], self.site(k)) - z.approx()) ** 2 - crowding(
                abs(self.site(k))
            )

        def floor(k: int) -> float:
            return max(0, self.diagonal_floor(abs(self.site(k)), point)) ** 2 - crowding(abs(self.site(k)))

        sites = 4
        while floor(self.position(sites)) < (1 + 2 * quality) * (bound + crowding(sites)):
            sites += 1 + sites // 8
            if sites > LARGEST_ENTRIES:
                raise NotCertifiedError("the diagonal outgrows the hopping too slowly")
        cutoff = self.cutoff(4 + math.log2(quality) - log2(s))
        return Energy(self.basis(sites, cutoff), weight, floor, bound)

    def real_part_section(self, count: int, error: float) -> RealPartSection:
        cutoff = self.cutoff(-math.log2(error))
        basis = SiteBasis(self, count + SiteBasis(self, 1, cutoff).reach, cutoff)
        hops = [
            sum(self.hopping(abs(self.site(k)))) + float(self.decay_norm(0)) for k in range(basis.size + 1)
        ]
        edges = np.array(hops[:-1]) * (np.arange(basis.size) >= count)
        beyond = abs(self.site(basis.size))
        floor = float(min(self.real_part_bound(way)(beyond) for way in self.directions)) - hops[-1]
        return RealPartSection(basis.to_json(), basis.array(), edges, floor, float(basis.error))

    def evaluate(
        self, basis: Json | None, coefficients: NDArray[np.complex128], points: NDArray[np.float64]
    ) -> NDArray[np.complex128]:
        return entries_at(coefficients, points, self.position)


@attrs.frozen(slots=False)
class SiteBasis(BandedBasis):
    lattice: Lattice
    size: int
    cutoff: int
    is_largest: bool = False

    def to_json(self) -> Json:
        return {"range": self.cutoff}

    @property
    def reach(self) -> int:
        return len(self.lattice.directions) * max(self.cutoff, *map(abs, self.lattice.bands))

    @property
    def magnitude(self) -> float:
        lattice, edge = self.lattice, abs(self.lattice.site(self.size))
        return log2(_series(lattice._sizes[0], edge) + sum(lattice.hopping(edge)) + lattice.decay_norm(0))

    @property
    def error(self) -> Number:
        return self.lattice.decay_norm(self.cutoff)

    def build_rows(self, count: int) -> list[band.Row]:
        lattice = self.lattice
        rows = (lattice.row(lattice.site(k), self.cutoff) for k in range(count))
        return [
            band.sparse_row(k, {lattice.position(m): h for m, h in row.items()}) for k, row in enumerate(rows)
        ]


def _series(coefficients: list[float], x: float) -> float:
    return sum(coefficient * float(x) ** power for power, coefficient in enumerate(coefficients))

"""Lattices on ℤ or ℕ, with a growing diagonal, and hopping of finite range or exponential decay."""

import math
from collections.abc import Sequence
from typing import Self

import attrs
import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

from certify.band.banded import LARGEST_GAP_PRODUCTS, BandedOperator, Energy, entries_at
from certify.band.display import BasisDisplay, whole_numbers
from certify.band.engine import BandEngine
from certify.band.ties import in_true_order
from certify.census.cover import Cover
from certify.census.lyapunov import Lyapunov
from certify.core.basis import RealPartSection, RealPartSections
from certify.core.census import Method
from certify.core.display import Display, Labels
from certify.core.errors import InputError, NotCertifiedError
from certify.core.estimates import Seed, select_seeds
from certify.core.formula import tree
from certify.core.formula.parameters import FreeParameter
from certify.core.numbers import Gaussian, Json, Number, Rational, Real, dyadic, log2, precision, round_down
from certify.core.options import option
from certify.core.regions import Shape, approx_circumcircle
from certify.core.typeset import Typeset
from certify.families.example import Example
from certify.families.lattice.basis import SiteBasis
from certify.families.lattice.entries import Decay, LatticeMatrix
from certify.families.lattice.estimates import (
    lattice_around,
    lattice_near,
    lattice_spectrum,
    require_reachable,
)
from certify.families.lattice.typeset import typeset_lattice

LARGEST_ENTRIES = 1_000_000
DECAY_ENTRIES = 40  # at each site, a decay costs as much as so many bands
LARGEST_RANGE = 20_000  # of the terms of a decay that are kept
SPARE_FALL, LONGEST_FALL = 4, 1000  # in bits, by which the eigenvectors fall within the truncation for a gap
PATIENT_QUALITY = 3  # the search for a gap asks for this once its short truncations have failed


@attrs.frozen(slots=False)
class Lattice(LatticeMatrix, BandedOperator):
    engines = (BandEngine(),)

    @classmethod
    def from_statement(cls, statement: Json) -> Self:
        sides = {1: statement["upper"], -1: statement["lower"]}
        decays = {
            s: Decay(tree.from_json(d["amplitude"]), tree.from_json(d["ratio"]))
            for s, d in sides.items()
            if d
        }
        bands = {offset: tree.from_json(entry) for offset, entry in statement["bands"]}
        free = FreeParameter.from_json(statement["parameter"])
        return cls(statement["space"], bands, decays, free, statement.get("centre", 0))

    def typeset(self) -> Typeset:
        return typeset_lattice(self)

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
        } | ({"centre": self.centre} if self.centre else {})

    @property
    def methods(self) -> Sequence[Method]:
        lyapunov = Lyapunov(self, RealPartSections(self.real_part_section))
        return (lyapunov, Cover(self)) if self.is_ordered else (Cover(self),)

    def with_parameter(self, parameter: FreeParameter) -> Self:
        return attrs.evolve(self, parameter=parameter)

    def spectrum(self, count: int) -> list[Seed]:
        if not self.is_ordered:
            raise InputError(
                "the real part of the diagonal does not rise in every direction, so there is no first "
                f"eigenvalue: choose eigenvalues with {option('near')}"
            )
        return lattice_spectrum(self, count)

    def seed_near(self, z: Number) -> Seed:
        return self._within_reach([lattice_near(self, complex(z))])[0]

    def seeds(self, indices: Sequence[int]) -> list[Seed]:
        """Sites on the two sides of a well can have real parts that agree to more digits than a double holds."""
        ordered = in_true_order(self, self.spectrum(indices[-1]), indices)
        return self._within_reach(select_seeds(ordered, indices))

    def _within_reach(self, seeds: list[Seed]) -> list[Seed]:
        """A slow decay makes the vectors long, so it is refused before they are refined if no gap can follow."""
        if self.decays and seeds:
            seed = max(seeds, key=lambda seed: seed.separation)
            with precision(64):
                s = round_down(seed.separation / 2, 2)
                basis = self.energy(dyadic(seed.value, seed.separation / 256), s, 1).basis
            if basis.gap_products > LARGEST_GAP_PRODUCTS:
                raise NotCertifiedError(basis.too_costly())
        return seeds

    def seeds_past(self, key: Real, spare: int) -> list[Seed]:
        if self.is_ordered:
            require_reachable(self, float(key))
        return super().seeds_past(key, spare)

    def seeds_in(self, region: Shape) -> list[Seed]:
        return (
            super().seeds_in(region)
            if self.is_ordered
            else lattice_around(self, *approx_circumcircle(region.box))
        )

    def basis(self, sites: int, cutoff: int) -> SiteBasis:
        """The sites within this distance of the centre, or as many as the limit allows."""
        size, near = self.count_within(sites), SiteBasis(self, 1, 0)
        largest = max(16, LARGEST_ENTRIES // (2 * near.reach + 1 + DECAY_ENTRIES * len(self.decays)))
        return SiteBasis(
            self, min(size, largest), min(cutoff, LARGEST_RANGE), size > largest or cutoff > LARGEST_RANGE
        )

    def discretise(self, z: Number, bits: float) -> SiteBasis:
        """Past the last site where the diagonal is near z, each hop costs the ratio of the two."""
        longest, fallen, sites = max(1, *map(abs, self.bands)), 0.0, 1
        slowest = -math.log2(self.slowest_ratio or 1e-300)
        decay = float(self.decay_norm(0))
        while fallen < bits + 4 and sites < LARGEST_ENTRIES:
            hop = sum(self.hopping(sites)) + decay + 1e-300
            fall = math.log2(max(1, self.diagonal_floor(sites, complex(z)) / hop))
            fallen += min(fall / longest, slowest)
            sites += 1
        return self.basis(sites + longest, self.cutoff(bits + 4))

    def gap(self, z: Gaussian, s: Rational, below: int, quality: float) -> Json | None:
        """A doublet, or a long hop, shows only in a truncation that holds the eigenvectors down to s."""
        witness = super().gap(z, s, below, quality)
        if witness or not below or quality < PATIENT_QUALITY or log2(s) < -LONGEST_FALL:
            return witness
        with precision(64):
            rows, better = self.discretise(z.approx(), SPARE_FALL + max(0, -log2(s))).size, quality
            while self.energy(z, s, better).basis.size < rows:
                better *= 2
        return super().gap(z, s, below, better) if better > quality else None

    def energy(self, z: Gaussian, s: Rational, quality: float) -> Energy:
        point = complex(z)
        bound = 2 * (s + self.decay_norm(0)) ** 2

        def hopping_energy(distance: int) -> float:
            hops = self.hopping(distance)
            return 2 * len(hops) * sum(hop * hop for hop in hops)

        def weight(k: int) -> Real:
            return abs(self.value(self.bands[0], self.site(k)) - z.approx()) ** 2 - hopping_energy(
                self.distance(k)
            )

        def floor(k: int) -> float:
            return max(0, self.diagonal_floor(self.distance(k), point)) ** 2 - hopping_energy(
                self.distance(k)
            )

        sites = 4
        while floor(self.count_within(sites) - 1) < (1 + 2 * quality) * (bound + hopping_energy(sites)):
            sites += 1 + sites // 8
            if sites > LARGEST_ENTRIES:
                raise NotCertifiedError("the diagonal outgrows the hopping too slowly")
        cutoff = self.cutoff(2 + math.log2(quality) - log2(s))
        return Energy(self.basis(sites, cutoff), weight, floor, bound)

    def real_part_section(self, count: int, error: float) -> RealPartSection:
        cutoff = self.cutoff(-math.log2(error))
        basis = SiteBasis(self, count + SiteBasis(self, 1, cutoff).reach, cutoff)
        hops = [sum(self.hopping(self.distance(k))) + float(self.decay_norm(0)) for k in range(basis.size)]
        edges = np.array(hops) * (np.arange(basis.size) >= count)
        beyond = Polynomial([self.distance(basis.size), 1])
        sides = [(self.real_part_bound(way) - self.hopping_bound())(beyond).coef for way in self.ways]
        floor = min(side[0] if min(side[1:], default=0) >= 0 else -math.inf for side in sides)
        scales, square = (None, basis.array()) if self.decays else basis.without_skin(count)
        stated = basis.to_json() | ({"scales": scales} if scales else {})
        return RealPartSection(stated, square, edges, floor, float(basis.error))

    def evaluate(
        self, basis: Json | None, coefficients: NDArray[np.complex128], points: NDArray[np.float64]
    ) -> NDArray[np.complex128]:
        return entries_at(coefficients, points, self.position)

    @property
    def display(self) -> Display:
        return BasisDisplay(
            variable="site n",
            has_sites=True,
            series=self.evaluate,
            labels=self._labels,
            samples=self._samples,
        )

    def _samples(self, basis: Json | None, length: int) -> NDArray[np.float64]:
        return self.centre + whole_numbers(basis, length)

    def _labels(self, basis: Json | None, length: int) -> Labels:
        return Labels(
            "site", list(map(self.site, range(length))), "The coefficients are its values at the sites."
        )


DIAGONAL = 'space = "Z"\n[parameters]\nalpha = "2"\n[bands]\n0 = "n^2/10 + i*alpha*sin(n)"\n'
EXAMPLES = {
    "lattice": Example(
        "(n^2/10 + i*alpha*sin(n))*u[n] + u[n-1] + u[n+1]",
        "l^2(Z)",
        defaults={"alpha": "2"},
        toml=DIAGONAL + '-1 = "1"\n1 = "1"\n',
    ),
    "long-range-lattice": Example(
        "(n^2/10 + i*alpha*sin(n))*u[n] + sum over j >= 1 of 2^(1-j)*(u[n-j] + u[n+j])",
        "l^2(Z)",
        defaults={"alpha": "2"},
        toml=DIAGONAL + '[decay]\namplitude = "2"\nratio = "1/2"\n',
    ),
}

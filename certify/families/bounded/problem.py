"""Bounded lattices on ℤ or ℕ (SPEC 4.14)."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NoReturn, Self

import attrs
import numpy as np
from numpy.typing import NDArray

from certify.band.banded import entries_at
from certify.band.display import BasisDisplay
from certify.band.engine import BandEngine
from certify.band.resolvent import upper_claim
from certify.census.cover import Cover
from certify.core.census import Method
from certify.core.display import Display, Labels
from certify.core.errors import InputError, NotCertifiedError
from certify.core.estimates import Seed
from certify.core.formula import tree
from certify.core.formula.parameters import FreeParameter
from certify.core.numbers import Gaussian, Json, Number, Rational, round_up, shown
from certify.core.options import command, option
from certify.core.problem import DEFAULT_COUNT, Problem
from certify.core.regions import Shape, approx_circumcircle
from certify.core.typeset import Typeset
from certify.families.bounded import forms
from certify.families.bounded.basis import CellBasis
from certify.families.bounded.entries import BoundedMatrix
from certify.families.bounded.estimates import Search, require_unfilled
from certify.families.bounded.guesses import guesses
from certify.families.bounded.outlook import ON_BAND, SLOWEST_RATE, Outlook, require_clear
from certify.families.bounded.typeset import typeset_bounded
from certify.families.example import Example

LARGEST_ENTRIES = 1_000_000
SPARE_BITS = 8  # for the norm, and for a solution that decays like a power times an exponential
BAND_SITES = 100  # on each side, for an upper bound at a point of a band
# If no eigenvalue is asked for, it takes at most so many, and stops once their vectors hold so many sites.
MOST_TAKEN, TAKEN_SITES, USUAL_BITS = 50, 30_000, 110
# Where states decay more slowly, the search stays within so many times the point's distance from the band.
BY_BAND_RATE, BY_BAND_REACH = 0.02, 10
NEIGHBOURHOOD = 0.05  # of the norm; the eigenvalues so far outside a region tell how close the others lie


@attrs.frozen(slots=False)
class BoundedLattice(BoundedMatrix, Problem):
    engines = (BandEngine(),)

    @classmethod
    def from_statement(cls, statement: Json) -> Self:
        bands = {(d, j, k): tree.from_json(entry) for d, j, k, entry in statement["bands"]}
        free = FreeParameter.from_json(statement["parameter"])
        return cls(statement["space"], statement["cell"], bands, free)

    def statement(self) -> Json:
        return {
            "family": "bounded-lattice",
            "space": self.space,
            "cell": self.cell,
            "bands": [[*place, tree.to_json(self.bands[place])] for place in sorted(self.bands)],
            "parameter": self.parameter and self.parameter.to_json(),
        }

    def typeset(self) -> Typeset:
        return typeset_bounded(self)

    def with_parameter(self, parameter: FreeParameter) -> Self:
        return attrs.evolve(self, parameter=parameter)

    @property
    def methods(self) -> Sequence[Method]:
        return (Cover(self),)

    @property
    def is_ordered(self) -> bool:
        return False

    def require_order(self) -> NoReturn:
        raise InputError(
            "this lattice has a continuous spectrum, so its eigenvalues have no order and no indices. "
            f"Choose them with {option('near')}, or give no choice to get all that are found. "
            f"{command('count')} proves that a region holds no others"
        )

    def spectrum(self, count: int) -> list[Seed]:
        self.require_order()

    def continuum(self) -> Sequence[Sequence[complex]]:
        return [curve for floquet in self.floquets.values() for curve in floquet.curves.tolist()]

    def room(self, z: complex) -> float:
        view = Outlook(self, z)
        return 0 if view.is_near_band else view.distance - self.blur

    @cached_property
    def _guesses(self) -> list[complex]:
        return list(guesses(self))

    @cached_property
    def _isolated(self) -> tuple[list[Seed], tuple[str, ...]]:
        search = Search(self)
        if not (seeds := search.everywhere(self._guesses)):
            raise NotCertifiedError(self._nothing_found())
        sizes = {seed: self.discretise(seed.value, USUAL_BITS).size for seed in seeds}
        taken, total = [], 0
        for seed in sorted(seeds, key=sizes.__getitem__)[
            : DEFAULT_COUNT if search.is_cut_short else MOST_TAKEN
        ]:
            if total < TAKEN_SITES:
                taken.append(seed)
            total += sizes[seed]
        which = "all the isolated eigenvalues that the search found"
        if len(taken) < len(seeds) or search.is_cut_short:
            which = f"the most localised states that the search found. Choose others with {option('near')}"
        note = f"Note: these are {which}. Only {command('count')} proves that a region holds no others."
        return [seed for seed in seeds if seed in taken], (note,)

    def isolated(self) -> tuple[list[Seed], tuple[str, ...]]:
        return self._isolated

    def _nothing_found(self) -> str:
        if self.blur > ON_BAND * self.scale:
            return f"no eigenvalue was found far enough from the bands, and {self.fault()}"
        return (
            "no isolated eigenvalue was found. The search leaves out the states that only a truncation has, and "
            f"those that decay by less than {SLOWEST_RATE:.1%} a site. {command('count')} can prove that a region "
            f"holds none, and {command('pseudospectrum')} that a region is all spectrum"
        )

    def seed_near(self, z: Number) -> Seed:
        view = Outlook(self, complex(z))
        advice = f"With no {option('near')}, {command('produce')} searches the whole plane"
        if reason := view.why_not_isolated():
            raise NotCertifiedError(f"{reason}. {advice}")
        is_by_band = view.rate < BY_BAND_RATE
        furthest = BY_BAND_REACH * view.distance if is_by_band else math.inf
        if seed := Search(self).nearest(self._guesses, view, furthest):
            if abs(seed.value - z) > view.distance:
                require_unfilled(view)
            return seed
        require_unfilled(view)
        if is_by_band:
            raise NotCertifiedError(
                f"{shown(z)} is too near a band of the continuous spectrum, at a distance of {view.distance:.2g}, "
                f"and no isolated eigenvalue was found within {furthest:.2g} of it. {advice}"
            )
        raise NotCertifiedError(f"the nearest band is {view.distance:.2g} away, and {self._nothing_found()}")

    def seeds_in(self, region: Shape) -> list[Seed]:
        centre, radius = approx_circumcircle(region.box)
        return Search(self).around(self._guesses, centre, radius + NEIGHBOURHOOD * self.scale)

    def require_discrete(self, region: Shape) -> None:
        require_clear(self, region)
        require_unfilled(Outlook(self, complex(region.centre)))

    def discretise(self, z: Number, bits: float) -> CellBasis:
        return self._basis(Outlook(self, complex(z)).section((bits + SPARE_BITS) * math.log(2)))

    def _basis(self, sites: range) -> CellBasis:
        """It holds these sites, or as many as the limit allows."""
        cells = -(-max(sites.stop, -sites.start) // self.cell)
        most = max(4, LARGEST_ENTRIES // (self.cell * len(self.ways) * (2 * self.reach + 3)))
        return CellBasis(self, min(cells, most) * self.cell * len(self.ways), cells > most)

    def gap(self, z: Gaussian, s: Rational, below: int, quality: float) -> Json | None:
        return forms.gap(self, z, s, below, quality)

    def obstacle(self, z: Gaussian) -> str | None:
        return Outlook(self, complex(z)).obstacle()

    def continuum_claim(self, z: Gaussian, doublings: int) -> Json | None:
        view = Outlook(self, complex(z))
        if view.is_clear and not view.index:
            return None
        if view.is_clear and (claim := forms.spectrum_disc(view, z, doublings)):
            return claim
        return upper_claim(self._basis(range(BAND_SITES + 8 * self.reach)), z, doublings)

    def norm_bound(self) -> Rational:
        """At least the checker's, which takes a box for each band and each parity."""
        sizes: dict[int, float] = {}
        for place, entry in self.entries.items():
            boxes = (entry.box(start, 2 * way) for way in self.ways for start in (0, way))
            offset = self.offset(place)
            sizes[offset] = max(sizes.get(offset, 0), *(float(box.abs_upper()) for box in boxes))
        return round_up(1.25 * sum(sizes.values()), 2)

    @property
    def display(self) -> Display:
        def series(
            basis: Json | None, coefficients: NDArray[np.complex128], points: NDArray[np.float64]
        ) -> NDArray[np.complex128]:
            return entries_at(coefficients, points, self.position)

        def labels(basis: Json | None, length: int) -> Labels:
            cells = f" Site j of cell n, from 0, has the number {self.cell}n + j." * (self.cell > 1)
            sites = list(map(self.site, range(length)))
            return Labels("site", sites, f"The coefficients are its values at the sites.{cells}")

        variable = "site n" if self.cell == 1 else f"site, {self.cell} to a cell"
        return BasisDisplay(variable=variable, has_sites=True, series=series, labels=labels)


EXAMPLES = {
    "ssh-edge": Example(
        "the Su-Schrieffer-Heeger chain, with hops v in a cell and w between cells, and gain and loss +-i*gamma",
        "l^2(N, C^2)",
        defaults={"v": "1/2", "w": "1", "gamma": "0"},
        has_order=False,
        toml='space = "N"\n[parameters]\nv = "1/2"\nw = 1\ngamma = 0\n[bands]\n-1 = [[0, "w"], [0, 0]]\n'
        '0 = [["i*gamma", "v"], ["v", "-i*gamma"]]\n1 = [[0, 0], ["w", 0]]\n',
    ),
    "hatano-nelson": Example(
        "exp(-g)*u[n-1] + exp(g)*u[n+1] + V*delta(n)*u[n]",
        "l^2(N)",
        defaults={"g": "1/2", "V": "0"},
        has_order=False,
        toml='space = "N"\n[parameters]\ng = "1/2"\nV = 0\n[bands]\n-1 = "exp(-g)"\n0 = "V*delta(n)"\n1 = "exp(g)"\n',
    ),
}

"""Finite chains of cells, with open or periodic ends (SPEC 4.13)."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Self

import attrs
import numpy as np
from numpy.typing import NDArray

from certify.band import matrices
from certify.band.banded import BandedBasis, BandedOperator, Energy, entries_at
from certify.band.display import BasisDisplay
from certify.band.engine import BandEngine
from certify.census.cover import Cover
from certify.census.diagonalisation import Diagonalising
from certify.census.low_rank import LowRank
from certify.census.whole import Whole
from certify.core.census import Method
from certify.core.display import Display, Labels
from certify.core.engine import JointEngine
from certify.core.errors import InputError
from certify.core.estimates import Seed, group_estimates
from certify.core.formula import tree
from certify.core.formula.parameters import FreeParameter
from certify.core.formula.sites import at_site
from certify.core.formula.tree import Tree
from certify.core.linear import Linear
from certify.core.numbers import Gaussian, Json, Number, Rational, Real, log2, precision
from certify.core.order import BY_PARTS, ORDERS, REAL_PART, Order
from certify.core.regions import Shape
from certify.families.gauge import balancing, gauged_estimates
from certify.families.matrix.problem import Matrix

LARGEST_ENTRY = 1e100


@attrs.frozen(slots=False)
class Chain(BandedOperator):
    size: int
    boundary: str
    cell: int
    bands: Mapping[tuple[int, int, int], Tree] = attrs.field(repr=False)  # by offset, row and column
    parameter: FreeParameter | None = None
    order: Order = REAL_PART

    engines = (BandEngine(),)

    @classmethod
    def from_statement(cls, statement: Json) -> Self:
        bands = {(d, j, k): tree.from_json(entry) for d, j, k, entry in statement["bands"]}
        free, order = FreeParameter.from_json(statement["parameter"]), statement.get("order", REAL_PART)
        return cls(statement["size"], statement["boundary"], statement["cell"], bands, free, ORDERS[order])

    def statement(self) -> Json:
        return {
            "family": "chain",
            "size": self.size,
            "boundary": self.boundary,
            "cell": self.cell,
            "bands": [[*place, tree.to_json(self.bands[place])] for place in sorted(self.bands)],
            "parameter": self.parameter and self.parameter.to_json(),
        } | ({} if self.order == REAL_PART else {"order": self.order.name})

    @property
    def joint_engines(self) -> Sequence[JointEngine]:
        return (Diagonalising(self, self.linear),)

    @property
    def methods(self) -> Sequence[Method]:
        return (
            LowRank(self, self.matrix.balanced),
            Whole(self, self.linear),
            Cover(self, self.order in BY_PARTS),
        )

    def with_parameter(self, parameter: FreeParameter) -> Self:
        return attrs.evolve(self, parameter=parameter)

    def with_order(self, order: Order) -> Self:
        return attrs.evolve(self, order=order)

    def norm_bound(self) -> Rational:
        return self.matrix.norm_bound()

    @property
    def dimension(self) -> int:
        return self.size * self.cell

    def position(self, site: int) -> int:
        """The place in the basis of a site of the whole chain, or −1. A ring runs 0, size − 1, 1, size − 2, …"""
        n, within = divmod(site, self.cell)
        folded = n if self.boundary == "open" else 2 * n if 2 * n < self.size else 2 * (self.size - n) - 1
        return folded * self.cell + within if 0 <= n < self.size else -1

    @cached_property
    def matrix(self) -> Matrix:
        """The same operator, entry by entry."""
        entries: dict[tuple[int, int], Tree] = {}
        for (offset, row, column), entry in self.bands.items():
            for n in range(self.size):
                other = n + offset if self.boundary == "open" else (n + offset) % self.size
                place = self.position(n * self.cell + row), self.position(other * self.cell + column)
                if place[1] >= 0:
                    entries[place] = tree.plus(entries.get(place, tree.ZERO), _in_cell(entry, n))
        return Matrix(self.dimension, entries, self.parameter, self.order)

    @property
    def linear(self) -> Linear:
        return self.matrix.linear

    @cached_property
    def doubles(self) -> NDArray[np.complex128]:
        with precision(53):
            array = matrices.to_array(self.matrix.rows(), self.dimension)
        if not np.all(np.abs(array) < LARGEST_ENTRY):
            raise InputError("an entry of the chain is undefined, or larger than 1e100")
        return array

    @cached_property
    def _logarithms(self) -> NDArray[np.float64]:
        return balancing(self.doubles)

    @cached_property
    def _seeds(self) -> list[Seed]:
        estimates = gauged_estimates(self.doubles, self._logarithms, self.boundary == "open")
        if estimates is None:
            return self.matrix.spectrum(self.dimension)
        skin = float(np.ptp(self._logarithms)) / math.log(2)
        return [attrs.evolve(seed, condition_bits=skin) for seed in group_estimates(estimates, self.order)]

    def spectrum(self, count: int) -> list[Seed]:
        return self.matrix.survey.first(count) or self._seeds

    def seed_near(self, z: Number) -> Seed:
        return self.matrix.survey.near(z) or super().seed_near(z)

    def seeds_past(self, key: Real, spare: int) -> list[Seed]:
        return self.matrix.survey.past(key) or self._seeds

    def seeds_in(self, region: Shape) -> list[Seed]:
        return self.matrix.survey.within(region) or self._seeds

    def discretise(self, z: Number, bits: float) -> "ChainBasis":
        return ChainBasis(self, self.dimension)

    def energy(self, z: Gaussian, s: Rational, quality: float) -> Energy:
        return Energy(ChainBasis(self, self.dimension), lambda k: 0, None, 0)

    @property
    def display(self) -> Display:
        def series(
            basis: Json | None, coefficients: NDArray[np.complex128], points: NDArray[np.float64]
        ) -> NDArray[np.complex128]:
            return entries_at(coefficients, points, self.position)

        def labels(basis: Json | None, length: int) -> Labels:
            sites = sorted(range(self.dimension), key=self.position)[:length]
            cells = f", {self.cell} to a cell" * (self.cell > 1)
            return Labels("site", sites, f"Sites count from 0 along the whole chain{cells}.")

        whole = (0, self.dimension - 1)
        return BasisDisplay(
            variable="site, from 0", has_sites=True, series=series, labels=labels, domain=whole
        )


@attrs.frozen(slots=False)
class ChainBasis(BandedBasis):
    chain: Chain
    size: int

    def to_json(self) -> None:
        return None

    @property
    def reach(self) -> int:
        return self.chain.matrix.reach

    @cached_property
    def magnitude(self) -> float:
        return log2(float(np.abs(self.chain.doubles).sum(axis=1).max()) or 1)

    def build_rows(self, count: int) -> list[matrices.Row]:
        return self.chain.matrix.rows()[:count]


def _in_cell(entry: Tree, n: int) -> Tree:
    """The entry with a number for n. Exact constants are folded."""
    try:
        return at_site(entry, n)
    except ZeroDivisionError:
        raise InputError(f"an entry of the chain divides by zero at n = {n}") from None

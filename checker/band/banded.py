"""Operators within a known distance of a band matrix, with an energy inequality (SPEC 4.2)."""

from abc import abstractmethod
from collections.abc import Iterable
from typing import NamedTuple

import attrs
from flint import acb, arb, fmpq

from checker.band.basis import Basis, Image
from checker.band.inertia import elimination_work
from checker.band.skyline import Row, adjoint, apply, shifted
from checker.band.tiles import fastest_gram
from checker.core import limits
from checker.core.compare import require_at_most
from checker.core.exact import Complex
from checker.core.schema import Node


class Energy(NamedTuple):
    """Every unit u with ‖(H − z)u‖ ≤ s has Σ w_k |u_k|² ≤ bound."""

    weights: list[arb]  # the first w_k
    floor: arb | None  # a lower bound on all later w_k; None if the space ends there
    bound: arb


@attrs.frozen
class WideTruncation:
    rows: limits.Size
    weight: fmpq
    energy: Node


class BandedBasis(Basis):
    """Entry (j, k) of the band matrix is zero if |j − k| is greater than `reach`."""

    @abstractmethod
    def rows(self, count: int) -> list[Row]:
        """The first rows of the band matrix, each whole and with its diagonal."""

    def error(self) -> arb:
        """A bound on the norm of H minus the band matrix."""
        return arb(0)

    @abstractmethod
    def energy(self, z: Complex, s: fmpq, size: int, witness: Node) -> Energy:
        """An energy inequality, with `size` weights written out."""

    def image(self, coefficients: list[acb]) -> Image:
        tall = self.rows(len(coefficients) + self.reach)
        return Image(coefficients, apply(tall, coefficients), self.error())

    def adjoint_image(self, coefficients: list[acb]) -> Image:
        return Image(coefficients, apply(adjoint(self.rows(len(coefficients))), coefficients), self.error())

    def gap_forms(self, z: Complex, s: fmpq, form: Node) -> Iterable[list[Row]]:
        truncation = form.read(WideTruncation)
        require_at_most(0, truncation.weight, "wide.weight")
        tau = arb(truncation.weight)
        lower = fastest_gram(adjoint(shifted(self.rows(truncation.rows), z.ball())))
        energy = self.energy(z, s, len(lower), truncation.energy)
        square = (s + self.error()) * (s + self.error())
        if energy.floor is not None:
            require_at_most(square, tau * (energy.floor - energy.bound), "wide.tail")
        for row, weight in zip(lower, energy.weights, strict=True):
            row.values[-1] += tau * (weight - energy.bound) - square
        return [lower]

    def image_work(self, length: int, precision: int) -> int:
        entries = (length + self.reach) * (2 * self.reach + 3)
        return limits.work(entries + 4 * length, self.entry_work * entries, precision)

    def gap_work(self, form: Node, precision: int) -> int:
        size = form.read(WideTruncation).rows + self.reach
        return self.image_work(size, precision) + elimination_work(size, self.reach, precision)

    @property
    def entry_work(self) -> int:
        return 4  # the products that it takes to compute one entry and use it

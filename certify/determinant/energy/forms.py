"""The energy of the equations under a multiplier, after integration by parts (SPEC 8.22)."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from certify.core.formula.calculus import derivative
from certify.core.formula.tree import ZERO, Tree, minus, plus, times
from certify.determinant.clearing import Slot
from certify.determinant.energy.tracks import Track

Form = dict[tuple[Slot, Slot], Tree]
Matrices = NDArray[np.complex128]  # the last two axes are those of a form

ROUNDING = 1e-12  # relative to the terms: what is less than this is taken to be 0 by an identity


class Balance(NamedTuple):
    density: Form
    flux: Form


@attrs.frozen(slots=False, eq=False)
class Stretch:
    track: Track
    matrix: Sequence[Sequence[Tree]]
    rate: Tree

    @cached_property
    def balances(self) -> list[Balance]:
        """For the terms without λ, and for those with it."""
        return [self._by_parts(power) for power in (0, 1)]

    @cached_property
    def entries(self) -> list[Slot]:
        """Those of the density, and all below them."""
        own = {(j, k) for j, order in enumerate(self.track.orders) for k in range(order // 2 + 1)}
        return sorted(own.union(*(pair for balance in self.balances for pair in balance.density)))

    @cached_property
    def top(self) -> list[int]:
        """The place of each unknown's highest entry."""
        return [self.entries.index((j, order // 2)) for j, order in enumerate(self.track.orders)]

    @cached_property
    def low_entries(self) -> list[Slot]:
        """Those of a gauge."""
        return [(j, k) for j, order in enumerate(self.track.orders) for k in range(order) if 2 * k < order]

    @cached_property
    def densities(self) -> tuple[Matrices, Matrices]:
        """The energy and the mass, at each sample."""
        plain, mass = (self._sampled(balance.density) for balance in self.balances)
        return plain, mass

    def _by_parts(self, power: int) -> Balance:
        density: Form = defaultdict(lambda: ZERO)
        flux: Form = defaultdict(lambda: ZERO)
        for j, row in enumerate(self.matrix):
            for factor, equation in zip(row, self.track.equations, strict=True):
                for term in (term for term in equation if term.power == power and factor != ZERO):
                    pair = (j, 0), (term.unknown, term.derivative)
                    density[pair] = plus(density[pair], times(factor, term.coefficient))
        while late := [(a, b) for a, b in density if b[1] > a[1] + 1]:
            a, b = max(late, key=lambda pair: pair[1][1] - pair[0][1])
            c, lowered, raised = density.pop((a, b)), (b[0], b[1] - 1), (a[0], a[1] + 1)
            flux[a, lowered] = plus(flux[a, lowered], c)
            density[a, lowered] = minus(density[a, lowered], plus(derivative(c), times(self.rate, c)))
            density[raised, lowered] = minus(density[raised, lowered], c)
        return Balance(dict(density), dict(flux))

    def _sampled(self, form: Form) -> Matrices:
        values = np.zeros((len(self.track.times), len(self.entries), len(self.entries)), complex)
        for (a, b), coefficient in form.items():
            values[:, self.entries.index(a), self.entries.index(b)] = self.track.values(coefficient)
        # Far along a ray a derivative may overflow in doubles. There the sample before it stands in.
        usable = np.where(np.isfinite(values).all(axis=(1, 2)), np.arange(len(values)), 0)
        values = values[np.maximum.accumulate(usable)]
        return without_rounding(values, values)


def without_rounding(values: Matrices, terms: Matrices) -> Matrices:
    """With each entry set to 0 that is only rounding, at every sample."""
    is_rounding = abs(values) <= ROUNDING * abs(terms).max(axis=(-2, -1), keepdims=True, initial=0)
    return np.where(is_rounding.all(axis=tuple(range(values.ndim - 2))), 0, values)


def adjoint(values: Matrices) -> Matrices:
    return np.conj(values).swapaxes(-2, -1)


def real_part(values: Matrices) -> Matrices:
    return without_rounding((values + adjoint(values)) / 2, values)


def is_hermitian(values: Matrices) -> bool:
    return not real_part(1j * values).any()


def block(values: Matrices, kept: Sequence[int]) -> Matrices:
    return values[..., kept, :][..., kept]


def diagonals(values: Matrices) -> NDArray[np.float64]:
    return np.asarray(np.diagonal(values, axis1=-2, axis2=-1).real)


def least_eigenvalues(values: Matrices, sizes: NDArray[np.float64]) -> NDArray[np.float64]:
    """Of each Hermitian matrix, in units in which its diagonal would have these sizes."""
    units = np.sqrt(np.where(sizes > 0, sizes, 1))
    return np.asarray(np.linalg.eigvalsh(values / units[..., :, None] / units[..., None, :])[..., 0])

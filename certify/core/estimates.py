"""Estimates of eigenvalues, sorted, grouped and numbered."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from certify.core.errors import NotCertifiedError
from certify.core.numbers import Number, Real, precision
from certify.core.order import Order

Estimate = tuple[Number, Real]  # a value, and a guess at its error

LARGEST_NEAR_INDEX = 20_000
TIE_ERRORS = 4  # keys that are this many errors apart, or less, may be equal
GROUP_ERRORS = 30  # estimates that are this many errors apart, or less, may be one eigenvalue


@attrs.frozen
class Seed:
    """Where to start refining one eigenvalue, or several that the estimate cannot tell apart."""

    value: Number
    separation: Real  # the distance to the nearest eigenvalue outside this seed
    index: int  # of its first eigenvalue; unproved
    multiplicity: int = 1
    condition_bits: float = 0  # a guess at log₂ κ; a good one saves a second pass
    lost_bits: float = 0  # that a very close neighbour costs a determinant, where that is known
    is_semisimple: bool = False  # whether its eigenvalues were seen to have independent eigenvectors
    known_bits: float = 0  # of the separation, to which the value is right, where it is better than a double

    @property
    def indices(self) -> range:
        return range(self.index, self.index + self.multiplicity)


def sort_estimates(estimates: Sequence[Estimate], order: Order) -> list[Estimate]:
    """Keys that agree within their errors are a tie, which the order breaks."""
    ties = _ties(estimates, order.key)
    closer = [part for tie in ties for part in _ties(tie, lambda value: order.tie_key(value)[0])]
    return [estimate for tie in closer for estimate in sorted(tie, key=lambda e: order.tie_key(e[0])[1])]


def _ties(estimates: Sequence[Estimate], key: Callable[[Number], Real]) -> list[list[Estimate]]:
    ties: list[list[Estimate]] = []
    for value, error in sorted(estimates, key=lambda estimate: key(estimate[0])):
        last, slack = ties[-1][-1] if ties else (None, 0)
        if last is None or key(value) - key(last) > TIE_ERRORS * (error + slack):
            ties.append([])
        ties[-1].append((value, error))
    return ties


def group_estimates(
    estimates: Sequence[Estimate], order: Order, first_index: int = 1, scale: Real = 0
) -> list[Seed]:
    """Number the estimates. Those that their errors do not part share a seed.

    A seed with no neighbour takes the `scale` of the operator as its separation, since its value may be 0.
    """
    groups = _components(estimates)
    means = [sum(value for value, _ in group) / len(group) for group in groups]
    errors = [max(error for _, error in group) for group in groups]
    sizes = dict(zip(means, map(len, groups), strict=True))
    distances = _distances(means)
    np.fill_diagonal(distances, math.inf)
    separations = dict(zip(means, distances.min(axis=1), strict=True))
    seeds, index = [], first_index
    for mean, _ in sort_estimates(list(zip(means, errors, strict=True)), order):
        separation = separations[mean] if len(means) > 1 else max(abs(mean), scale) or 1.0
        seeds.append(Seed(mean, separation, index, sizes[mean]))
        index += sizes[mean]
    return seeds


def group_whole(estimates: Sequence[Estimate], order: Order, scale: Real = 0) -> list[Seed]:
    """Number them from the first, at the precision that they were found with."""
    with precision(max(getattr(value.real, "precision", 53) for value, _ in estimates)):
        return group_estimates(estimates, order, scale=scale)


def total(seeds: Sequence[Seed]) -> int:
    return sum(seed.multiplicity for seed in seeds)


def _distances(values: Sequence[Number]) -> NDArray[Any]:
    array = np.array(values, complex if all(isinstance(value, complex) for value in values) else object)
    return np.asarray(np.abs(array[:, None] - array[None, :]))


def _components(estimates: Sequence[Estimate]) -> list[list[Estimate]]:
    errors = np.array([error for _, error in estimates])
    close = _distances([value for value, _ in estimates]) <= GROUP_ERRORS * (
        errors[:, None] + errors[None, :]
    )
    unseen, groups = set(range(len(estimates))), []
    while unseen:
        members = [min(unseen)]
        unseen.remove(members[0])
        for member in members:
            joined = sorted(unseen.intersection(np.flatnonzero(close[member]).tolist()))
            unseen.difference_update(joined)
            members.extend(joined)
        groups.append([estimates[member] for member in members])
    return groups


def select_seeds(seeds: Sequence[Seed], indices: Sequence[int]) -> list[Seed]:
    """The seeds that hold any of these rising indices."""
    return [
        seed for seed in seeds if bisect_left(indices, seed.index) < bisect_left(indices, seed.indices.stop)
    ]


def nearest_seed(
    spectrum: Callable[[int], list[Seed]],
    z: Number,
    order: Order,
    dimension: int | None,
    largest: int = LARGEST_NEAR_INDEX,
) -> Seed:
    """List ever more eigenvalues, until no later one can be nearer."""
    count = dimension or 4
    while count <= largest or dimension:
        seeds = spectrum(count)
        best = min(seeds, key=lambda seed: abs(seed.value - z))
        if dimension or order.key(seeds[-1].value) >= order.key(z) + abs(best.value - z):
            return best
        if seeds[-1].indices.stop <= count:
            break
        # Far from the spectrum the test above needs very many; by then they only move away.
        if count >= 16 and 4 * best.index <= count and order.key(seeds[-1].value) > order.key(z):
            return best
        count = count * 3 // 2 + 1
    raise NotCertifiedError(
        f"it lies beyond the first {seeds[-1].indices[-1]}, which are all that could be located: choose a nearer point"
    )

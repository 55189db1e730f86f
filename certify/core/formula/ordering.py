"""Expand products of symbols that do not commute, such as x and p."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from typing import NamedTuple

from certify.core.formula.tree import ONE, ZERO, Power, Sum, Tree
from certify.core.numbers import Gaussian


class Pair(NamedTuple):
    """Two symbols with right·left = left·right + commutator. They commute with those of any other pair."""

    left: str
    right: str
    commutator: Gaussian


Powers = tuple[tuple[int, int], ...]  # for each pair, (m, n) stands for left^m·right^n
Ordered = dict[Powers, Gaussian]


def normal_order(tree: Tree, pairs: Sequence[Pair]) -> Ordered:
    """The polynomial with each pair's left symbol moved before its right one. No coefficient is 0."""
    match tree:
        case Gaussian():
            return _collected([(((0, 0),) * len(pairs), tree)])
        case str():
            return {tuple((int(tree == pair.left), int(tree == pair.right)) for pair in pairs): ONE}
        case Sum(terms):
            return _collected(item for term in terms for item in normal_order(term, pairs).items())
        case Power(base, exponent):
            factors = [normal_order(base, pairs)] * exponent
        case _:
            factors = [normal_order(factor, pairs) for factor in tree.arguments]
    return reduce(lambda a, b: _collected(ordered_product(a, b, pairs)), factors)


def ordered_product(a: Ordered, b: Ordered, pairs: Sequence[Pair]) -> Iterator[tuple[Powers, Gaussian]]:
    for (first, u), (second, v) in itertools.product(a.items(), b.items()):
        for choice in itertools.product(*map(_swapped, first, second, pairs)):
            yield tuple(powers for powers, _ in choice), math.prod((c for _, c in choice), start=u * v)


def _swapped(
    first: tuple[int, int], second: tuple[int, int], pair: Pair
) -> Iterator[tuple[tuple[int, int], Gaussian]]:
    """right^n·left^m = Σ k!·C(n, k)·C(m, k)·commutator^k·left^(m−k)·right^(n−k)."""
    (outer_left, n), (m, outer_right), factor = first, second, ONE
    for k in range(min(m, n) + 1):
        yield (outer_left + m - k, n + outer_right - k), factor * Gaussian(math.perm(n, k) * math.comb(m, k))
        factor *= pair.commutator


def _collected(terms: Iterable[tuple[Powers, Gaussian]]) -> Ordered:
    total: Ordered = {}
    for powers, amount in terms:
        total[powers] = total.get(powers, ZERO) + amount
    return {powers: amount for powers, amount in total.items() if amount}

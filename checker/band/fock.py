"""Occupation numbers of a few modes and a level, in the order of their total (SPEC 4.12)."""

from bisect import bisect_right
from collections.abc import Iterator
from math import prod
from typing import NamedTuple

from checker.core import limits

Occupation = tuple[int, ...]


class Fock(NamedTuple):
    modes: int
    levels: int

    def dimension(self, quanta: int) -> int:
        """The number of states with at most this many quanta, from −1 on."""
        return self.levels * _occupations(self.modes, quanta)

    def quanta(self, position: int) -> int:
        """The total of the state at this position."""
        return bisect_right(range(position + 1), position, key=self.dimension)

    def position(self, occupation: Occupation, level: int) -> int:
        before = (_occupations(self.modes - i, sum(occupation[i:]) - 1) for i in range(self.modes))
        return self.levels * sum(before) + level

    def states(self, count: int) -> list[tuple[Occupation, int]]:
        limits.within(count, 2 * limits.DIMENSION, "the number of states")
        occupations = (n for total in range(self.quanta(count) + 1) for n in shell(self.modes, total))
        return [(n, level) for n in occupations for level in range(self.levels)][:count]


def shell(modes: int, total: int) -> Iterator[Occupation]:
    """The occupations with this total. The first number falls, and then the second."""
    if modes == 1:
        return iter([(total,)])
    return ((total - rest, *others) for rest in range(total + 1) for others in shell(modes - 1, rest))


def falling(n: int, count: int) -> int:
    """n(n − 1)…, with `count` factors."""
    return prod(range(n, n - count, -1))


def _occupations(modes: int, quanta: int) -> int:
    return falling(quanta + modes, modes) // falling(modes, modes)

"""Finite sequences in ℓ². Entries past the end of a list are zero."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from operator import mul

import attrs
from flint import acb, arb, fmpz

from checker.core import limits
from checker.core.schema import Node

INTEGER = re.compile(rf"-?[0-9]{{1,{limits.NUMBER_DIGITS}}}")


class Integers(tuple[str, ...]):
    @classmethod
    def from_node(cls, node: Node) -> "Integers":
        if not isinstance(node.value, list) or not node.value:
            node.refuse("expected an array that is not empty")
        limits.within(len(node.value), limits.DIMENSION, "the length of a vector")
        if not all(isinstance(item, str) and INTEGER.fullmatch(item) for item in node.value):
            node.refuse(f"expected integers in strings, of at most {limits.NUMBER_DIGITS} digits")
        return cls(node.value)


@attrs.frozen
class Vector:
    """Gaussian integers. A null `im` stands for zeros."""

    re: Integers
    im: Integers | None

    def __len__(self) -> int:
        return max(len(self.re), len(self.im or ()))

    def balls(self) -> list[acb]:
        return [acb(fmpz(re), fmpz(im)) for re, im in zip_longest(self.re, self.im or (), fillvalue="0")]


def conjugate(u: Sequence[acb]) -> list[acb]:
    return list(map(acb.conjugate, u))


def alternating_conjugate(u: Sequence[acb]) -> list[acb]:
    """The conjugate, with the sign of each odd entry changed."""
    return [-entry if k % 2 else entry for k, entry in enumerate(conjugate(u))]


def dot(u: Sequence[acb], v: Sequence[acb]) -> acb:
    """Σ u_k v_k, with no conjugate."""
    return sum(map(mul, u, v), acb(0))


def inner(u: Sequence[acb], v: Sequence[acb]) -> acb:
    """⟨u, v⟩, linear in u."""
    return dot(u, conjugate(v))


def norm(u: Sequence[acb]) -> arb:
    return inner(u, u).real.nonnegative_part().sqrt()


def subtract(u: Sequence[acb], factor: acb, v: Sequence[acb]) -> list[acb]:
    """u − factor·v."""
    return [a - factor * b for a, b in zip_longest(u, v, fillvalue=acb(0))]


def least_stretch(vectors: Sequence[Sequence[acb]]) -> arb:
    """A lower bound on ‖Σ a_j·vectors[j]‖/‖a‖, by Gershgorin's theorem (SPEC 6.1). It may be 0."""
    least = inner(vectors[0], vectors[0]).real
    for j, u in enumerate(vectors):
        others = sum((abs(inner(u, v)) for k, v in enumerate(vectors) if k != j), arb(0))
        least = least.min(inner(u, u).real - others)
    return least.lower().max(arb(0)).sqrt()


def scale(u: Sequence[acb], factor: acb) -> list[acb]:
    return [factor * entry for entry in u]

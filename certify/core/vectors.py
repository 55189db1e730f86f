"""Vectors of floating numbers, and their rounding to the integers of a certificate."""

import random
from collections.abc import Sequence
from functools import lru_cache
from itertools import zip_longest
from operator import mul

import gmpy2
from gmpy2 import mpc, mpfr, mpz

from certify.core.numbers import Json, Number, Real, Vector


def is_real(u: Vector) -> bool:
    return not {mpc, complex} & set(map(type, u))


def conjugate(u: Vector) -> Vector:
    return u if is_real(u) else [entry.conjugate() for entry in u]


def alternating_conjugate(u: Vector) -> Vector:
    result = list(conjugate(u))
    result[1::2] = [-entry for entry in result[1::2]]
    return result


def inner(u: Vector, v: Vector) -> Number:
    """⟨u, v⟩, linear in u. Entries past the end of a vector are zero."""
    return mpfr(0) + sum(map(mul, u, conjugate(v)))


def norm(u: Vector) -> Real:
    return gmpy2.sqrt(inner(u, u).real)


def subtract(u: Vector, factor: Number, v: Vector) -> Vector:
    """u − factor·v."""
    return [a - factor * b for a, b in zip_longest(u, v, fillvalue=0)]


def scaled(u: Vector, factor: Number) -> Vector:
    return [factor * entry for entry in u]


def combine(weights: Vector, vectors: Sequence[Vector]) -> Vector:
    total: Vector = []
    for weight, vector in zip(weights, vectors, strict=True):
        total = subtract(total, -weight, vector)
    return total


def resized(u: Vector, size: int) -> Vector:
    return u[:size] + [mpfr(0)] * (size - len(u))


def arbitrary(size: int, seed: int = 0) -> Vector:
    """A start for an iteration: orthogonal to nothing in particular, and the same on every run."""
    return list(_draws(1 << size.bit_length(), seed)[:size])


@lru_cache(maxsize=8)
def _draws(count: int, seed: int) -> tuple[Real, ...]:
    """They are exact doubles, so one list serves every precision."""
    draw = random.Random(seed).random
    return tuple(mpfr(draw() - 0.5, 53) for _ in range(count))


def quantise(u: Vector, scale: Number) -> tuple[Json, Vector]:
    """Round scale·u to Gaussian integers. Return the certificate's vector, and its entries as numbers."""
    scaled = [scale * entry for entry in u]
    re = [mpz(entry.real) for entry in scaled]
    im = [] if is_real(scaled) else [mpz(entry.imag) for entry in scaled]
    for part in (re, im):
        while part and not part[-1]:
            part.pop()
    re = re or [mpz(0)]
    stored = {"re": list(map(str, re)), "im": list(map(str, im)) or None}
    return stored, [mpc(a, b) for a, b in zip_longest(re, im, fillvalue=0)] if im else list(map(mpfr, re))

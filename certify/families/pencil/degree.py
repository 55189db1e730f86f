"""How many eigenvalues of a pencil are finite: the degree of det(A − λB). Nothing here is proved."""

import hashlib
import random
from functools import reduce
from operator import add, mul
from typing import Any

from flint import acb_mat, arb, ctx, nmod, nmod_mat

from certify.core.errors import InputError
from certify.core.formula.tree import Product, Sum, Tree
from certify.core.linear import Entries, Linear
from certify.core.numbers import Gaussian, Rational, precision

PRIME = 2**62 - 87  # it is 1 modulo 4, so −1 has a root
ROOT = nmod(-1, PRIME).sqrt()
SHIFT = random.Random(0).randrange(PRIME)
LARGEST_NUMERICAL = 32  # rows; past it, irrational entries are taken to obey no identities
BITS = 4096
SINGULAR = "the pencil is singular: its determinant is 0 for every value, so it has no eigenvalues to prove"


def finite_count(linear: Linear, mass: Entries) -> int:
    """The eigenvalues of (A − σB)⁻¹B are 1/(λ − σ), and 0 for each infinite one."""
    is_modular = linear.is_exact or linear.size > LARGEST_NUMERICAL
    try:
        vanishing = _modular(linear, mass) if is_modular else _numerical(linear, mass)
    except ZeroDivisionError:
        raise InputError(SINGULAR) from None
    return linear.size - vanishing.index(False)


def _modular(linear: Linear, mass: Entries) -> list[bool]:
    """Which coefficients of its characteristic polynomial are 0, modulo a large prime."""
    a, b = (nmod_mat(linear.size, linear.size, PRIME) for _ in range(2))
    for matrix, entries in ((a, linear.a), (b, mass)):
        for place, entry in entries.items():
            matrix[place] = _residue(entry, linear.middle)
    if b.rank() == linear.size:
        return [False]
    inverse: Any = (a - b * SHIFT).solve(b)
    return [int(coefficient) == 0 for coefficient in inverse.charpoly().coeffs()]


def _residue(entry: Tree, middle: Rational) -> Any:
    if entry == "parameter":
        return _residue(Gaussian(middle), middle)
    if isinstance(entry, Gaussian):
        re, im = (
            nmod(int(p.numerator), PRIME) / nmod(int(p.denominator), PRIME) for p in (entry.re, entry.im)
        )
        return re + ROOT * im
    if isinstance(entry, Sum | Product):
        return reduce(add if isinstance(entry, Sum) else mul, (_residue(p, middle) for p in entry.arguments))
    return nmod(int.from_bytes(hashlib.sha256(repr(entry).encode()).digest()), PRIME)


def _numerical(linear: Linear, mass: Entries) -> list[bool]:
    """Which coefficients are 0 within the rounding of the entries."""
    with ctx.workprec(BITS), precision(BITS + 64):
        blur = arb(1, arb(2) ** (-BITS // 2))
        a, b = linear.balls(linear.a) * blur, linear.balls(mass) * blur
        inverse: acb_mat = (a - b * (arb(SHIFT) / PRIME)).solve(b)
        return [coefficient.contains(0) for coefficient in inverse.charpoly().coeffs()]

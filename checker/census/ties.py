"""Prove that eigenvalues have the same real part, imaginary part or modulus, exactly (SPEC 10.5)."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import attrs
from flint import acb, arb, arb_poly, fmpq, fmpq_mpoly_ctx, fmpq_poly

from checker.band.tables import Linear
from checker.census.characteristic import characteristic
from checker.core.compare import is_less
from checker.core.disc import Disc
from checker.core.exact import Complex

PAIRED_DEGREE = 16  # the sums or products of two roots have a polynomial of the square of this degree


class Root(NamedTuple):
    factor: int  # its irreducible polynomial, by position
    ball: acb


@attrs.frozen
class Ties:
    """The key of λ is the real part of turn·λ, or its modulus. It works at the current precision."""

    linear: Linear
    turn: Complex
    by_modulus: bool

    @cached_property
    def _factors(self) -> list[fmpq_poly]:
        return [factor for factor, _ in characteristic(self.linear, self.turn).polynomial.factor()[1]]

    @cached_property
    def _roots(self) -> list[Root]:
        """Each distinct root once, in a ball."""
        found: list[Any] = [factor.numer().complex_roots() for factor in self._factors]
        return [Root(position, ball) for position, pairs in enumerate(found) for ball, _ in pairs]

    @cached_property
    def _keys(self) -> dict[int, fmpq_poly | None]:
        return {}

    def are_tied(self, first: Disc, second: Disc) -> bool:
        """True only if all the eigenvalues in both discs have one key."""
        a, b = (self._only_root(self.turn.times(d.centre).ball(), arb(d.radius)) for d in (first, second))
        if a is None or b is None:
            return False
        if self._only_root(a.ball.conjugate(), arb(0)) is b:
            return True
        p, q = self._key_polynomial(a.factor), self._key_polynomial(b.factor)
        if p is None or q is None:
            return False
        simple = p * q // (p * q).gcd((p * q).derivative())
        keys = [(z * z.conjugate() if self.by_modulus else 2 * z).real for z in (a.ball, b.ball)]
        slope = arb_poly(list(map(arb, simple.derivative().coeffs())))(keys[0].union(keys[1]))
        return is_less(0, slope.abs_lower())  # by Rolle's theorem there is only one root there

    def _only_root(self, centre: acb, radius: arb) -> Root | None:
        near = [root for root in self._roots if not is_less(radius, (root.ball - centre).abs_lower())]
        return near[0] if len(near) == 1 else None

    def _key_polynomial(self, position: int) -> fmpq_poly | None:
        """One that is not 0, and vanishes at z + z̄, or at zz̄, for each root z of a factor."""
        if position not in self._keys:
            factor = self._factors[position]
            level = self._common_key(position)
            if level is not None:
                self._keys[position] = fmpq_poly([-level, 1])
            elif factor.degree() <= PAIRED_DEGREE:
                self._keys[position] = _paired(factor.coeffs(), self.by_modulus)
            else:
                self._keys[position] = None
        return self._keys[position]

    def _common_key(self, position: int) -> fmpq | None:
        """The rational c with z̄ = c − z, or with z̄ = c/z, for every root of the factor, if there is one."""
        f = self._factors[position]
        d, roots = f.degree(), [root for root in self._roots if root.factor == position]
        if not self.by_modulus:
            c = -2 * f[d - 1] / (d * f[d])
            reflected, images = f(fmpq_poly([c, -1])), [c - root.ball for root in roots]
        else:
            power = (f[0] / f[d]) ** 2
            c = fmpq(power.p.root(d), power.q.root(d))
            reflected = fmpq_poly([f[k] * c**k for k in range(d, -1, -1)])
            images = [c / root.ball for root in roots]
        if reflected.degree() != d or not (reflected % f).is_zero():
            return None
        pairs = zip(roots, images, strict=True)  # each image is a root too, and so is its conjugate
        return c if all(self._only_root(z.conjugate(), arb(0)) is root for root, z in pairs) else None


def _paired(coefficients: Sequence[fmpq], by_product: bool) -> fmpq_poly:
    """Its roots are the sums, or the products, of two roots of an irreducible polynomial."""
    ring: Any = fmpq_mpoly_ctx.get(("x", "t"))
    (x, t), d = ring.gens(), len(coefficients) - 1
    own: Any = sum(c * x**k for k, c in enumerate(coefficients))
    other = sum(c * (t**k * x ** (d - k) if by_product else (t - x) ** k) for k, c in enumerate(coefficients))
    terms = own.resultant(other, "x").to_dict()
    return fmpq_poly([terms.get((0, k), 0) for k in range(d * d + 1)])

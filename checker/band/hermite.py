"""Polynomials in x and p as band matrices in the Hermite basis (SPEC 4.3).

With x = iℓ(a − a*) and p = (a + a*)/(2ℓ), both p and y = ix have real matrices.
"""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import accumulate
from operator import mul, truediv
from typing import Annotated, NamedTuple

import attrs
from flint import acb, acb_poly, arb, fmpq, fmpq_poly

from checker.band.banded import BandedBasis, Energy
from checker.band.basis import Image
from checker.band.skyline import Row
from checker.core import limits
from checker.core.compare import require, require_less
from checker.core.exact import Complex
from checker.core.polynomials import Coefficients
from checker.core.schema import Node


class Diagonal(NamedTuple):
    """H[j, j + offset] = polynomial(k)·√((k+1)…(k+|offset|)), where k = min(j, j + offset)."""

    offset: int
    polynomial: Coefficients


@attrs.frozen
class BandData:
    scale: fmpq
    origin: fmpq
    diagonals: Annotated[tuple[Diagonal, ...], range(2 * limits.DEGREE + 2)]


class Confinement(NamedTuple):
    """ω² ≤ slope·ω + level, where ω² = ‖pu‖² + stiffness·‖xu‖², for the u of an energy inequality."""

    stiffness: fmpq
    slope: arb
    level: arb


@attrs.frozen
class HermiteBasis(BandedBasis):
    data: BandData

    @abstractmethod
    def words(self) -> Iterable[tuple[Complex, str]]:
        """H as a sum of coefficients times products of p and y, with x measured from the origin."""

    @abstractmethod
    def confinement(self, z: Complex, s: fmpq, witness: Node) -> Confinement: ...

    @cached_property
    def diagonals(self) -> dict[int, tuple[Complex, ...]]:
        """The band data, rebuilt from the operator. The file's copy must be the same."""
        require_less(0, self.data.scale, "hermite.scale")
        rebuilt = _diagonals(self.words(), self.data.scale)
        same = sorted(rebuilt.items()) == list(self.data.diagonals)
        require(same, "hermite.band-data", "the band data is that of the operator")
        return rebuilt

    def rows(self, count: int) -> list[Row]:
        reach, zero, points = self.reach, acb(0), list(map(acb, range(count)))
        roots = [acb(arb(k).sqrt()) for k in range(1, count + reach + 1)]
        factors = [acb(1)] * count  # √((k+1)…(k+distance))
        by_offset = {}
        for distance in range(reach + 1):
            for offset in {-distance, distance}:
                polynomial = acb_poly([c.ball() for c in self.diagonals.get(offset, ())])
                missing = max(0, -offset)  # the first rows have no entry so far to the left
                by_offset[offset] = [zero] * missing + list(map(mul, map(polynomial, points), factors))
            factors = list(map(mul, factors, roots[distance:]))
        table = zip(range(count), *(by_offset[offset] for offset in range(-reach, reach + 1)), strict=False)
        return [Row(j - reach, row) if j >= reach else Row(0, row[reach - j :]) for j, *row in table]

    def energy(self, z: Complex, s: fmpq, size: int, witness: Node) -> Energy:
        stiffness, slope, level = self.confinement(z, s, witness)
        omega = slope / 2 + (slope * slope / 4 + level).upper().max(arb(0)).sqrt()
        spread = 2 * self.data.scale * self.data.scale
        bound = omega * omega * arb(spread).max(arb(1 / (spread * stiffness)))
        return Energy([arb(2 * k + 1) for k in range(size)], arb(2 * size + 1), bound)


class LongHermiteBasis(HermiteBasis):
    """It forms images by Arb's polynomials, which is faster than by rows where eigenvectors fall off slowly."""

    def image(self, coefficients: list[acb]) -> Image:
        band = {d: [c.ball() for c in polynomial] for d, polynomial in self.diagonals.items()}
        return Image(coefficients, _product(band, coefficients, self.reach), self.error())

    def adjoint_image(self, coefficients: list[acb]) -> Image:
        band = {-d: [c.ball().conjugate() for c in polynomial] for d, polynomial in self.diagonals.items()}
        return Image(coefficients, _product(band, coefficients, self.reach), self.error())


def _product(band: Mapping[int, Sequence[acb]], u: Sequence[acb], reach: int) -> list[acb]:
    """Basis vector k is t^k/√k!, so that a* = t, a = d/dt, and θ = t·d/dt multiplies it by k."""
    roots = list(accumulate((arb(k).sqrt() for k in range(1, len(u) + reach)), mul, initial=acb(1)))
    derivatives, total = [acb_poly(list(map(truediv, u, roots)))], acb_poly()
    for _ in range(reach):
        derivatives.append(derivatives[-1].derivative())
    for offset, polynomial in band.items():
        term, *lesser = (derivatives[max(0, offset)] * coefficient for coefficient in reversed(polynomial))
        for part in lesser:  # Horner's rule in θ
            term = term.derivative().left_shift(1) + part
        total += term.left_shift(max(0, -offset))
    return list(map(mul, total.coeffs(), roots))


def _diagonals(words: Iterable[tuple[Complex, str]], scale: fmpq) -> dict[int, tuple[Complex, ...]]:
    real: defaultdict[int, fmpq_poly] = defaultdict(fmpq_poly)
    imaginary: defaultdict[int, fmpq_poly] = defaultdict(fmpq_poly)
    for coefficient, word in words:
        for (raised, lowered), amount in normal_order(word, scale).items():
            falling = fmpq_poly([amount])  # a*^m a^m is k(k − 1)…(k − m + 1)
            for step in range(min(raised, lowered)):
                falling *= fmpq_poly([-step, 1])
            real[lowered - raised] += coefficient.re * falling
            imaginary[lowered - raised] += coefficient.im * falling
    lengths = {offset: max(real[offset].length(), imaginary[offset].length()) for offset in real}
    return {
        offset: tuple(Complex(real[offset][power], imaginary[offset][power]) for power in range(length))
        for offset, length in lengths.items()
        if length
    }


def normal_order(word: str, scale: fmpq) -> dict[tuple[int, int], fmpq]:
    """Write a product of p and y as Σ c[m, n]·a*^m a^n."""
    letters = {"p": (1 / (2 * scale), 1 / (2 * scale)), "y": (scale, -scale)}  # the parts of a* and a
    terms = {(0, 0): fmpq(1)}
    for letter in reversed(word):
        up, down = letters[letter]
        product: defaultdict[tuple[int, int], fmpq] = defaultdict(fmpq)
        for (m, n), amount in terms.items():
            product[m + 1, n] += up * amount
            product[m, n + 1] += down * amount
            if m:
                product[m - 1, n] += m * down * amount  # a·a*^m = a*^m·a + m·a*^(m−1)
        terms = product
    return terms

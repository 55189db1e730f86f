"""Polynomials in x and p in the Hermite basis: the band, and the choice of scale and size.

The basis is i^k times the Hermite functions. There p = (a + a*)/(2ℓ) and y = ix = ℓ(a* − a) are real.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cached_property
from itertools import zip_longest
from operator import mul

import attrs
import gmpy2
import numpy as np
from flint import fmpq, fmpq_poly
from gmpy2 import mpq
from numpy.typing import NDArray

from certify.band import matrices
from certify.band.banded import BandedBasis, Energy
from certify.band.display import BasisDisplay
from certify.core.basis import Integers
from certify.core.display import Labels, Points
from certify.core.numbers import Gaussian, Json, Rational, Real, Vector, rational, round_up, text
from certify.core.vectors import alternating_conjugate

Words = Mapping[str, Gaussian]  # each product of p and y, with its coefficient

LARGEST_ENTRIES = 1_500_000
SCALE_STEP = 1.2  # the size changes slowly near the best scale, so a finer walk gains nothing
SIZE_MARGIN = 1.01  # the predicted size is asymptotic, and may fall a little short
SAMPLES = 1201


@attrs.frozen(slots=False)
class HermiteBasis(BandedBasis):
    words: Words
    scale: Rational
    origin: Rational
    size: int
    has_left_symmetry: bool = False
    is_largest: bool = False

    @property
    def reach(self) -> int:
        return max(2, *map(len, self.words))

    @cached_property
    def diagonals(self) -> dict[int, list[Gaussian]]:
        return _diagonals(self.words, self.scale)

    def to_json(self) -> Json:
        diagonals = [
            [offset, [c.to_json() for c in polynomial]] for offset, polynomial in self.diagonals.items()
        ]
        return {"scale": text(self.scale), "origin": text(self.origin), "diagonals": diagonals}

    @property
    def magnitude(self) -> float:
        x, p = 2 * float(self.scale) * self.size**0.5, self.size**0.5 / float(self.scale)
        return math.log2(
            sum(abs(complex(c)) * x ** w.count("y") * p ** w.count("p") for w, c in self.words.items())
        )

    @property
    def is_real(self) -> bool:
        return not any(coefficient.im for coefficient in self.words.values())

    @property
    def left_from_right(self) -> Callable[[Vector], Vector] | None:
        return alternating_conjugate if self.has_left_symmetry else None

    def build_rows(self, count: int) -> list[matrices.Row]:
        reach, zero = self.reach, gmpy2.mpfr(0)
        roots = list(map(gmpy2.sqrt, range(1, count + reach + 1)))
        factors: Vector = [1] * count
        columns = {}
        for distance in range(reach + 1):
            for offset in {-distance, distance}:
                *lesser, leading = [c.approx() for c in self.diagonals.get(offset, [Gaussian()])]
                values = [leading] * count
                for coefficient in reversed(lesser):
                    values = [value * k + coefficient for k, value in enumerate(values)]
                columns[offset] = [zero] * -offset + list(map(mul, values, factors))
            factors = list(map(mul, factors, roots[distance:]))
        table = zip(range(count), *(columns[offset] for offset in sorted(columns)), strict=False)
        return [(max(0, j - reach), row[max(0, reach - j) :]) for j, *row in table]

    def integer_diagonals(self, bits: int) -> dict[int, Integers] | None:
        if not self.is_real:
            return None
        places = np.arange(self.size).astype(object)
        roots = np.array([int(gmpy2.isqrt(k << 2 * bits)) for k in range(1, self.size + self.reach)], object)
        factors = [np.full(self.size, 1 << bits, object), roots[: self.size]]
        for distance in range(1, self.reach):
            factors.append(factors[-1] * roots[distance:][: self.size] >> bits)
        diagonals = {0: np.zeros(self.size, object)}
        for offset, polynomial in self.diagonals.items():
            common = math.lcm(*(int(c.re.denominator) for c in polynomial))
            *lesser, values = (int(c.re * common) for c in polynomial)
            for coefficient in reversed(lesser):
                values = values * places + coefficient
            diagonals[offset] = values * factors[abs(offset)] // common
        return diagonals


def _diagonals(words: Words, scale: Rational) -> dict[int, list[Gaussian]]:
    """Let the words act on t^k, with a* = t and a = d/dt, and then normalise t^k by √k!."""
    ell = _to_flint(scale)
    real: defaultdict[int, fmpq_poly] = defaultdict(fmpq_poly)
    imaginary: defaultdict[int, fmpq_poly] = defaultdict(fmpq_poly)
    for word, coefficient in words.items():
        terms = {0: fmpq_poly([1])}  # t^k ↦ Σ terms[d](k)·t^(k+d)
        for letter in reversed(word):
            raising, lowering = (ell, -ell) if letter == "y" else (1 / (2 * ell),) * 2
            moved: defaultdict[int, fmpq_poly] = defaultdict(fmpq_poly)
            for d, polynomial in terms.items():
                moved[d + 1] += raising * polynomial
                moved[d - 1] += lowering * polynomial * fmpq_poly([d, 1])
            terms = moved
        for d, polynomial in terms.items():
            if d < 0:  # above the diagonal: count k by the row, and take out what the square root holds
                polynomial = polynomial(fmpq_poly([-d, 1]))
                for step in range(1, 1 - d):
                    polynomial //= fmpq_poly([step, 1])
            real[-d] += polynomial * _to_flint(coefficient.re)
            imaginary[-d] += polynomial * _to_flint(coefficient.im)
    diagonals = {offset: _gaussians(real[offset], imaginary[offset]) for offset in sorted(real)}
    return {offset: coefficients for offset, coefficients in diagonals.items() if coefficients}


def _to_flint(number: Rational) -> fmpq:
    return fmpq(int(number.numerator), int(number.denominator))


def _gaussians(real: fmpq_poly, imaginary: fmpq_poly) -> list[Gaussian]:
    parts = ([mpq(int(c.p), int(c.q)) for c in part.coeffs()] for part in (real, imaginary))
    return [Gaussian(re, im) for re, im in zip_longest(*parts, fillvalue=mpq(0))]


def choose_basis(
    words: Words, origin: Rational, z: complex, bits: float, has_left_symmetry: bool, extent: float = 0
) -> HermiteBasis:
    """Walk to the scale at which the eigenvector's coefficients fall by 2^−bits soonest.

    They cannot start to fall before the basis reaches `extent` from the origin.
    """
    largest = LARGEST_ENTRIES // (2 * max(map(len, words)) + 1)
    start = balanced_scale(words, abs(z), bits)
    sizes: dict[int, float] = {}

    def size_at(step: int) -> float:
        if step not in sizes:
            sizes[step] = _predicted_size(words, start * SCALE_STEP**step, z, bits, largest, extent)
        return sizes[step]

    step = 0
    direction = -1 if size_at(-1) < size_at(0) else 1
    while abs(step) < 40 and size_at(step + direction) < size_at(step):
        step += direction
    size = math.ceil(SIZE_MARGIN * sizes[step]) + 8
    scale = round_up(start * SCALE_STEP**step, 2)
    return HermiteBasis(
        words, scale, origin, min(size, largest), has_left_symmetry, is_largest=size >= largest
    )


def balanced_scale(
    words: Mapping[str, Gaussian] | Mapping[str, complex], energy: float, levels: float
) -> float:
    """The ℓ at which the terms in x match p², some `levels` basis functions above this energy."""
    kinetic = abs(complex(words["pp"]))
    terms = [(abs(complex(c)), len(word)) for word, c in words.items() if word and "p" not in word and c]
    scale = 1.0
    for _ in range(8):
        level = levels / 2 + energy * scale * scale / kinetic
        scale = min((kinetic * level / (c * (4 * level) ** (n / 2))) ** (1 / (n + 2)) for c, n in terms)
    return scale


def _predicted_size(
    words: Words, scale: float, z: complex, bits: float, largest: int, extent: float
) -> float:
    """Near row k the coefficients behave like t^k, for roots t of the band's symbol. The slowest of the
    falling half sets the rate."""
    reach, level = max(map(len, words)), abs(z) * scale * scale / abs(complex(words["pp"]))
    least = (extent / scale / 2) ** 2
    if least > largest / 2:
        return largest + least
    largest = min(largest, math.ceil(200 * (bits + 8) + 100 * level + 4 * least))
    levels = np.geomspace(2, largest, 24)
    symbol = np.zeros((len(levels), 2 * reach + 1), complex)
    symbol[:, reach] = -z
    letters = {"y": np.array([scale, 0, -scale]), "p": np.array([1, 0, 1]) / (2 * scale)}
    for word, coefficient in words.items():
        stencil = np.array([complex(coefficient)])
        for letter in word:
            stencil = np.convolve(stencil, letters[letter])
        symbol[:, reach - len(word) : reach + len(word) + 1] += np.outer(levels ** (len(word) / 2), stencil)
    symbol[:, [0, -1]] += 1e-12 * np.abs(symbol).max(axis=1, keepdims=True)  # the outer diagonals may vanish
    companion = np.tile(np.eye(2 * reach, k=-1, dtype=complex), (len(levels), 1, 1))
    companion[:, 0] = -symbol[:, -2::-1] / symbol[:, -1:]
    moduli = np.sort(np.abs(np.linalg.eigvals(companion if companion.imag.any() else companion.real)))
    rates, growths = -np.log2(moduli[:, reach - 1] + 1e-300), np.log2(moduli[:, reach] + 1e-300)
    # The coefficients rise until the two halves of the roots meet for the last time.
    apart = rates + growths
    meetings = np.flatnonzero((apart[1:-1] <= apart[:-2] + 1e-6) & (apart[1:-1] < apart[2:] + 1e-6))
    peak = max(least, levels[meetings[-1] + 1 if meetings.size else 0])
    fine = np.geomspace(min(peak, largest / 2), largest, 400)
    fallen = np.cumsum(np.interp(np.log(fine), np.log(levels), rates) * np.gradient(fine))
    fallen -= np.minimum.accumulate(np.minimum(fallen, 0))
    wanted = bits + np.log2(
        np.interp(fine, levels, np.abs(symbol).max(axis=1))
    )  # a residual has the row's size
    reached = np.flatnonzero(fallen >= wanted)
    return float(fine[reached[0]] if reached.size else largest * (1 + bits / (fallen[-1] + 1)))


def confined_energy(
    basis: HermiteBasis, stiffness: float, slope: float, level: float, quality: float, witness: Json | None
) -> Energy:
    """The energy inequality that follows from ω² ≤ slope·ω + level, with ω² = ‖pu‖² + stiffness·‖xu‖²."""
    scale = round_up((4 * stiffness) ** -0.25, 2)
    spread = 2 * float(scale) ** 2
    bound = confinement(slope, level) * max(spread, 1 / (spread * stiffness))
    rows = math.ceil((0.5 + quality) * bound + 12 * quality)

    def weight(k: int) -> Real:
        return 2 * k + 1

    return Energy(attrs.evolve(basis, scale=scale, size=rows), weight, weight, bound, witness)


def confinement(slope: float, level: float) -> float:
    """The largest ω² with ω² ≤ slope·ω + level."""
    return (slope / 2 + math.sqrt(max(0, slope * slope / 4 + level))) ** 2


def evaluate_series(
    basis: Json | None, coefficients: NDArray[np.complex128], points: NDArray[np.float64]
) -> NDArray[np.complex128]:
    """Sum the series by the three-term recurrence. The Gaussian is kept as a logarithm, or it underflows."""
    origin, scale = _frame(basis)
    width = math.sqrt(2) * scale
    t = (points - origin) / width
    logarithm = -t * t / 2
    previous, current = np.zeros_like(t), np.full_like(t, (math.pi * width * width) ** -0.25)
    total = np.zeros(t.shape, complex)
    for k, coefficient in enumerate(coefficients / np.linalg.norm(coefficients)):
        total += coefficient * 1j ** (k % 4) * current
        previous, current = current, math.sqrt(2 / (k + 1)) * t * current - math.sqrt(k / (k + 1)) * previous
        excess = np.maximum(np.abs(current), 1)
        previous, current, total = previous / excess, current / excess, total / excess
        logarithm += np.log(excess)
    return np.asarray(total * np.exp(logarithm), complex)


def hermite_display(letter: str, variable: str) -> BasisDisplay:
    """`letter` names the variable in formulas, and `variable` does on an axis."""

    def labels(basis: Json | None, length: int) -> Labels:
        frame = basis or {}
        argument = f"({letter} - ({frame['origin']}))/(sqrt(2)*{frame['scale']})"
        sentence = f"Basis vector k is i^k times the Hermite function k of {argument}, scaled to norm 1."
        return Labels("k", range(length), sentence)

    return BasisDisplay(variable=variable, series=evaluate_series, labels=labels, samples=_samples)


def _samples(basis: Json | None, length: int) -> Points:
    """They reach a little past the turning points of the last Hermite function."""
    origin, scale = _frame(basis)
    return origin + 2 * scale * (math.sqrt(length) + 3) * np.linspace(-1, 1, SAMPLES)


def _frame(basis: Json | None) -> tuple[float, float]:
    origin, scale = (float(rational((basis or {})[name])) for name in ("origin", "scale"))
    return origin, scale

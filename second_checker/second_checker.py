"""A second checker of spectral certificates, on Python's standard library alone.

    python second_checker.py FILE...

It was written from SPEC.md, whose sections the comments cite, and shares no code with the first checker.
It judges polynomial potentials, the rule `isolation`, reality, and indices by the Wronskian.
The exit status is 0 for verified, 1 for rejected, and 2 for a file that is invalid or that it cannot judge.

There is no floating point. A number is an exact fraction, or an integer multiple of a small unit together with
an integer bound on its error. Every rounding goes in the direction that makes a condition harder to meet.
"""

from __future__ import annotations

import json
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, pairwise, zip_longest
from math import ceil, floor, isqrt, lcm, prod
from operator import mul
from typing import NamedTuple, NoReturn

EXIT_STATUS = {"verified": 0, "rejected": 1, "invalid": 2, "cannot judge": 2, "interrupted": 130}
GUARD_BITS = 64  # added to the precision that the file advises, where its vectors or series may need more
FINENESS = 2**192  # the square root of a fraction is right to one part in so many
ERROR_BITS = 48  # how many bits of an error bound are worth keeping
RECTANGLES = 64  # under the integral of 7.4

# The limits of section 3.
MAX_BYTES = 2**28
MAX_ITEMS = 2**22
MAX_INTEGER = 10**16 - 1
MAX_NUMBER_LENGTH = 50_000
MAX_EXPONENT_SUM = 2**28
MAX_PRECISION = 2**17
MAX_SIZE = 2**20
MAX_CLAIMS = 100_000
MAX_DEGREE = 32
MAX_SQUARINGS = 32
MAX_DOUBLINGS = 256
MAX_WORK = 10**10


class Refusal(Exception):
    """Its arguments are a verdict other than `verified`, and the reason or the name of the failed condition."""


def require(condition: str, proved: bool) -> None:
    if not proved:
        raise Refusal("rejected", condition)


# Exact arithmetic


@dataclass(frozen=True)
class Complex:
    """A Gaussian rational."""

    re: Fraction = Fraction(0)
    im: Fraction = Fraction(0)

    def __add__(self, other: Complex) -> Complex:
        return Complex(self.re + other.re, self.im + other.im)

    def __sub__(self, other: Complex) -> Complex:
        return Complex(self.re - other.re, self.im - other.im)

    def __mul__(self, other: Complex | Fraction | int) -> Complex:
        if isinstance(other, Complex):
            return Complex(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)
        return Complex(self.re * other, self.im * other)

    def conjugate(self) -> Complex:
        return Complex(self.re, -self.im)

    def squared_modulus(self) -> Fraction:
        return self.re**2 + self.im**2


ZERO, ONE, IMAGINARY = Complex(), Complex(Fraction(1)), Complex(Fraction(0), Fraction(1))
Polynomial = tuple[Complex, ...]  # from the constant term up
Ladder = dict[tuple[int, int], Complex]  # the coefficient of each a*^m a^n in 4.3


class Disc(NamedTuple):
    centre: Complex
    radius: Fraction = Fraction(0)
    multiplicity: int = 1  # for an enclosure, the number of eigenvalues in it

    def holds(self, other: Disc) -> bool:
        room = self.radius - other.radius
        return room >= 0 and (self.centre - other.centre).squared_modulus() <= room**2

    def meets(self, other: Disc) -> bool:
        return (self.centre - other.centre).squared_modulus() <= (self.radius + other.radius) ** 2

    def precedes(self, other: Disc) -> bool:
        return self.centre.re + self.radius < other.centre.re - other.radius


def add(first: Polynomial, second: Polynomial) -> Polynomial:
    return tuple(a + b for a, b in zip_longest(first, second, fillvalue=ZERO))


def scale(polynomial: Polynomial, factor: Complex | Fraction | int) -> Polynomial:
    return tuple(coefficient * factor for coefficient in polynomial)


def times_linear(polynomial: Polynomial, constant: Complex, slope: Complex) -> Polynomial:
    return add(scale(polynomial, constant), (ZERO, *scale(polynomial, slope)))


def along(polynomial: Polynomial, base: Complex, step: Complex) -> Polynomial:
    """P(base + t·step), as a polynomial in t."""
    result: Polynomial = polynomial[-1:]
    for coefficient in reversed(polynomial[:-1]):
        result = add(times_linear(result, base, step), (coefficient,))
    return result


def remainder(dividend: Sequence[Fraction], divisor: Sequence[Fraction]) -> list[Fraction]:
    rest = list(dividend)
    while len(rest) >= len(divisor) or (rest and rest[-1] == 0):
        quotient = rest.pop() / divisor[-1]
        if quotient != 0:
            for k, coefficient in enumerate(reversed(divisor[:-1]), 1):
                rest[-k] -= quotient * coefficient
    return rest


def real_part_is_positive(polynomial: Polynomial) -> bool:
    """Whether Re P(x) > 0 for all real x. By Sturm's theorem, the chain's signs at ±∞ count the roots."""
    real = [coefficient.re for coefficient in polynomial]
    if real[0] <= 0:
        return False
    while real[-1] == 0:
        real.pop()
    chain, following = [real], [k * coefficient for k, coefficient in enumerate(real)][1:]
    while following:
        chain.append([coefficient / abs(following[-1]) for coefficient in following])
        following = [-coefficient for coefficient in remainder(chain[-2], chain[-1])]

    def sign_changes(end: int) -> int:
        return sum(a * b < 0 for a, b in pairwise(link[-1] * end ** (len(link) - 1) for link in chain))

    return sign_changes(-1) == sign_changes(1)


# Intervals on integers


def modulus_above(real: int, imaginary: int) -> int:
    return isqrt(real * real + imaginary * imaginary - 1) + 1 if real or imaginary else 0


def root_below(square: Fraction | int) -> Fraction:
    return Fraction(isqrt(square.numerator * square.denominator * FINENESS**2), square.denominator * FINENESS)


def root_above(square: Fraction | int) -> Fraction:
    return square / root_below(square) if square else Fraction(0)


def exp_below(exponent: Fraction) -> Fraction:
    """For x ≥ 0, exp x ≥ (1 + x/n)^n. Here n is a power of 2, and each square is rounded down."""
    one = 1 << 2 * ERROR_BITS
    power = floor((1 + exponent / 2**ERROR_BITS) * one)
    for _ in range(ERROR_BITS):
        power = power * power // one
    return Fraction(power, one)


@dataclass(slots=True)
class Ball:
    """The complex numbers within `radius` of re + i·im. Nothing is rounded, so a product multiplies the units."""

    re: int
    im: int = 0
    radius: int = 0

    @staticmethod
    def around(value: Complex) -> Ball:
        return Ball(floor(value.re), floor(value.im), (value.re % 1 != 0) + (value.im % 1 != 0))

    def __add__(self, other: Ball) -> Ball:
        return Ball(self.re + other.re, self.im + other.im, self.radius + other.radius)

    def __sub__(self, other: Ball) -> Ball:
        return Ball(self.re - other.re, self.im - other.im, self.radius + other.radius)

    def __mul__(self, other: Ball) -> Ball:
        radius = self.radius * (abs(other.re) + abs(other.im) + other.radius)
        radius += other.radius * (abs(self.re) + abs(self.im))
        return Ball(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re, radius)

    def conjugate(self) -> Ball:
        return Ball(self.re, -self.im, self.radius)


Rows = list[dict[int, Ball]]  # a sparse matrix: each row maps a column to its entry


def total(balls: Iterable[Ball]) -> Ball:
    return sum(balls, Ball(0))


def convolution(first: Sequence[int], second: Sequence[int]) -> list[int]:
    result = []
    for k in range(len(first) + len(second) - 1):
        low, high = max(0, k + 1 - len(second)), min(k + 1, len(first))
        result.append(sum(map(mul, first[low:high], reversed(second[k + 1 - high : k + 1 - low]))))
    return result


class Model(NamedTuple):
    """A holomorphic function that is within `error` of Σ (re[k] + i·im[k])·ζ^k on the disc |ζ| ≤ 1."""

    re: list[int]
    im: list[int]
    error: int = 0

    def norm(self) -> int:
        """A bound on the polynomial, without the error."""
        return sum(map(modulus_above, self.re, self.im))

    def widened(self, error: int) -> Model:
        return Model(self.re, self.im, self.error + error)

    def plus(self, other: Model) -> Model:
        return Model(
            [a + b for a, b in zip_longest(self.re, other.re, fillvalue=0)],
            [a + b for a, b in zip_longest(self.im, other.im, fillvalue=0)],
            self.error + other.error,
        )

    def scaled(self, real: int, imaginary: int = 0) -> Model:
        return Model(
            [a * real - b * imaginary for a, b in zip(self.re, self.im, strict=True)],
            [a * imaginary + b * real for a, b in zip(self.re, self.im, strict=True)],
            self.error * modulus_above(real, imaginary),
        )

    def divided(self, divisor: int) -> Model:
        """Rounding moves each coefficient by less than 2."""
        error = self.error // divisor + 1 + 2 * len(self.re)
        return Model([a // divisor for a in self.re], [b // divisor for b in self.im], error)

    def times_zeta(self) -> Model:
        return Model([0, *self.re], [0, *self.im], self.error)

    def times(self, other: Model) -> Model:
        by_real = Model(convolution(self.re, other.re), convolution(self.im, other.re))
        by_imaginary = Model(convolution(self.re, other.im), convolution(self.im, other.im))
        error = self.error * other.norm() + other.error * self.norm() + self.error * other.error
        return by_real.plus(by_imaginary.scaled(0, 1)).widened(error)

    def truncated(self, degree: int) -> Model:
        dropped = Model(self.re[degree + 1 :], self.im[degree + 1 :])
        return Model(self.re[: degree + 1], self.im[: degree + 1], self.error + dropped.norm())

    def shortened(self) -> Model:
        """A positive multiple of the function, without the bits and the last terms that are far below the error."""
        model = self.divided(1 << max(0, self.error.bit_length() - ERROR_BITS))
        moduli = enumerate(map(modulus_above, model.re, model.im))
        return model.truncated(max((k for k, modulus in moduli if modulus > 2), default=0))


def over_one_denominator(values: Sequence[Complex]) -> tuple[list[tuple[int, int]], int]:
    """The numerators are made long, so that rounding their moduli up to integers costs little."""
    common = lcm(*(part.denominator for value in values for part in (value.re, value.im))) << ERROR_BITS
    return [(int(value.re * common), int(value.im * common)) for value in values], common


# Reading the file (2.1, 2.2, 3)

DECIMAL = re.compile(r"-?[0-9]+(?:\.[0-9]+)?(?:e-?([0-9]{1,6}))?")
QUOTIENT = re.compile(r"(-?[0-9]+)/([1-9][0-9]*)")
WHOLE = re.compile(r"-?[0-9]+")


class Node(NamedTuple):
    """A JSON value and its place in the file. Digits go through Decimal, which reads any number of them exactly."""

    value: object
    path: str

    def fail(self, expected: str) -> NoReturn:
        raise Refusal("invalid", f"{self.path or 'the file'} must be {expected}")

    def fields(self, names: str) -> dict[str, Node]:
        if not isinstance(self.value, dict) or set(self.value) != set(names.split()):
            self.fail(f"an object with exactly the keys {', '.join(names.split())}")
        return {key: Node(value, f"{self.path}/{key}") for key, value in self.value.items()}

    def select(self, key: str, known: str) -> None:
        if not isinstance(self.value, dict) or not isinstance(self.value.get(key), str):
            self.fail(f"an object that names its {key}")
        if self.value[key] != known:
            raise Refusal("cannot judge", f"{self.path}/{key} is {self.value[key][:40]!a}, and not {known!a}")

    def array(self, least: int = 0, most: int = MAX_SIZE) -> list[Node]:
        if not isinstance(self.value, list) or not least <= len(self.value) <= most:
            self.fail(f"an array of {least} to {most} items")
        return [Node(item, f"{self.path}/{k}") for k, item in enumerate(self.value)]

    def integer(self, least: int = 1, most: int = MAX_SIZE) -> int:
        if type(self.value) is not int or not least <= self.value <= most:
            self.fail(f"an integer from {least} to {most}")
        return self.value

    def bits(self, guard: int = GUARD_BITS) -> int:
        return self.integer(2, MAX_PRECISION) + guard

    def text(self) -> str:
        if not isinstance(self.value, str) or len(self.value) > MAX_NUMBER_LENGTH:
            self.fail(f"a string of at most {MAX_NUMBER_LENGTH} characters")
        return self.value

    def whole(self) -> int:
        if not WHOLE.fullmatch(self.text()):
            self.fail("a string of digits")
        return int(Decimal(self.text()))

    def number(self) -> Fraction:
        if quotient := QUOTIENT.fullmatch(self.text()):
            return Fraction(int(Decimal(quotient[1])), int(Decimal(quotient[2])))
        decimal = DECIMAL.fullmatch(self.text())
        if not decimal or int(decimal[1] or 0) > MAX_NUMBER_LENGTH:
            self.fail(f"a decimal with an exponent of at most {MAX_NUMBER_LENGTH}, or a quotient of integers")
        return Fraction(Decimal(self.text()))

    def pair(self) -> tuple[Fraction, Fraction]:
        first, second = self.array(2, 2)
        return first.number(), second.number()

    def complex(self) -> Complex:
        return Complex(*self.pair())

    def complex_text(self) -> str:
        real, imaginary = (part.text() for part in self.array(2, 2))
        return real if self.complex().im == 0 else f"({real} + {imaginary}*i)".replace("+ -", "- ")


def read_disc(fields: dict[str, Node]) -> Disc:
    multiplicity = fields["multiplicity"].integer() if "multiplicity" in fields else 1
    return Disc(fields["centre"].complex(), fields["radius"].number(), multiplicity)


def read_json(data: bytes) -> Node:
    def without_duplicates(pairs: list[tuple[str, object]]) -> dict[str, object]:
        if len(dict(pairs)) != len(pairs):
            raise Refusal("invalid", "an object has a duplicate key")
        return dict(pairs)

    if len(data) > MAX_BYTES or sum(map(data.count, b",[{")) > MAX_ITEMS:
        raise Refusal("invalid", "the file is too large")
    try:
        value = json.loads(data, object_pairs_hook=without_duplicates)
        exponents = re.findall(r'[0-9]e-?([0-9]{1,6})"', json.dumps(value))
    except (ValueError, RecursionError) as error:
        raise Refusal("invalid", f"the file is not JSON: {error}") from None
    if sum(map(int, exponents)) > MAX_EXPONENT_SUM:
        raise Refusal("invalid", "the sum of the decimal exponents is too large")
    return Node(value, "")  # no field takes a float, so one that is there makes the file invalid later


def price(products: int, bits: int) -> int:
    words = bits // 64
    return products * (1 + words // 4 + words**2 // 512)


# Polynomial potentials in the Hermite basis (4.3, 4.4)


class Potential:
    """H = μp² + V."""

    def __init__(self, node: Node) -> None:
        node.select("family", "potential")
        fields = node.fields("family kinetic coefficients")
        coefficients = fields["coefficients"].array(1, MAX_DEGREE + 1)
        self.kinetic = fields["kinetic"].number()
        self.polynomial = tuple(coefficient.complex() for coefficient in coefficients)
        self.degree = len(coefficients) - 1
        self.reach = max(2, self.degree)  # b of 4.2
        terms = (f" + {v.complex_text()}*x^{j}" for j, v in enumerate(coefficients) if v.complex() != ZERO)
        self.statement = f"H = {fields['kinetic'].text()}*p^2{''.join(terms)} on L^2(R)"

    def check(self) -> None:
        leading = self.polynomial[-1]
        confining = leading.im != 0 or (self.degree % 2 == 0 and leading.re > 0)
        require("potential.kinetic", self.kinetic > 0)
        require("potential.leading", self.degree >= 1 and confining)

    def is_symmetric(self) -> bool:
        rotated = along(self.polynomial, ZERO, IMAGINARY)
        return any(all(v.im == 0 for v in polynomial) for polynomial in (self.polynomial, rotated))


def ladder_form(polynomial: Polynomial, lowering: Complex, raising: Complex) -> Ladder:
    """P(lowering·a + raising·a*), by Horner's rule and a^n a* = a* a^n + n·a^(n−1)."""
    terms: Ladder = {}
    for coefficient in reversed(polynomial):
        product: Ladder = defaultdict(Complex, {(0, 0): coefficient})
        for (m, n), value in terms.items():
            product[m, n + 1] += value * lowering
            product[m + 1, n] += value * raising
            if n > 0:
                product[m, n - 1] += value * raising * n
        terms = {powers: value for powers, value in product.items() if value != ZERO}
    return terms


def band_data(operator: Potential, length: Fraction, origin: Fraction) -> list[tuple[int, Polynomial]]:
    """Each Q_d that is not 0, from p = (a + a*)/(2ℓ) and x = iℓ(a − a*)."""
    momentum, position = Complex(1 / (2 * length)), IMAGINARY * length
    kinetic = ladder_form((ZERO, ZERO, Complex(operator.kinetic)), momentum, momentum)
    potential = ladder_form(along(operator.polynomial, Complex(origin), ONE), position, position * -1)
    diagonals: dict[int, Polynomial] = defaultdict(tuple)
    for (m, n), value in (*kinetic.items(), *potential.items()):
        term: Polynomial = (value,)
        for shift in range(min(m, n)):
            term = times_linear(term, ONE * -shift, ONE)
        diagonals[n - m] = add(diagonals[n - m], term)
    for d in diagonals:
        while diagonals[d][-1:] == (ZERO,):
            diagonals[d] = diagonals[d][:-1]
    return [(d, diagonals[d]) for d in sorted(diagonals) if diagonals[d]]


class Basis:
    def __init__(self, node: Node) -> None:
        fields = node.fields("scale origin diagonals")
        self.length, self.origin = fields["scale"].number(), fields["origin"].number()
        self.diagonals = [
            (d.integer(-MAX_INTEGER, MAX_INTEGER), tuple(map(Node.complex, q.array(1, MAX_DEGREE + 1))))
            for d, q in (diagonal.array(2, 2) for diagonal in fields["diagonals"].array())
        ]

    def check(self, operator: Potential) -> None:
        require("hermite.scale", self.length > 0)
        require("hermite.band-data", self.diagonals == band_data(operator, self.length, self.origin))

    def rows(self, count: int, z: Complex, one: int) -> Rows:
        """The first rows of one·(H − z), whole. The band data must have been checked."""
        diagonals = dict(self.diagonals)
        diagonals[0] = add(diagonals.get(0, ()), (z * -1,))
        rows: Rows = [{} for _ in range(count)]
        for d, polynomial in diagonals.items():
            numerators, common = over_one_denominator(polynomial)
            for j in range(max(0, -d), count):
                k = min(j, j + d)
                value = total(Ball(*numerator) * Ball(k**m) for m, numerator in enumerate(numerators))
                square = prod(range(k + 1, k + abs(d) + 1)) * one**2
                root = isqrt(square)
                entry = value * Ball(root, 0, int(root**2 != square))
                inexact = (entry.re % common != 0) + (entry.im % common != 0)
                radius = -(-entry.radius // common) + inexact
                rows[j][j + d] = Ball(entry.re // common, entry.im // common, radius)
        return rows


# Simple eigenvalues (5.1 to 5.5)


class Trial:
    def __init__(self, node: Node) -> None:
        fields = node.fields("vector residual")
        parts = fields["vector"].fields("re im")
        real = [entry.whole() for entry in parts["re"].array(1)]
        imaginary = [] if parts["im"].value is None else [entry.whole() for entry in parts["im"].array(1)]
        self.vector = [Ball(a, b) for a, b in zip_longest(real, imaginary, fillvalue=0)]
        self.squared_norm = sum(entry.re**2 + entry.im**2 for entry in self.vector)
        self.low, self.high = fields["residual"].pair()

    def check(self, rows: Rows, one: int, adjoint: bool) -> None:
        """`rows` holds every row of one·(H − z) that the vector meets, from either side."""
        require("residual.nonzero", self.squared_norm > 0)
        image: dict[int, Ball] = defaultdict(lambda: Ball(0))
        for j, row in enumerate(rows):
            for k, entry in row.items():
                if adjoint and j < len(self.vector):
                    image[k] += entry.conjugate() * self.vector[j]
                if not adjoint and k < len(self.vector):
                    image[j] += entry * self.vector[k]
        divisor = self.squared_norm * one**2
        centre = Fraction(sum(entry.re**2 + entry.im**2 for entry in image.values()), divisor)
        error = root_above(Fraction(sum(entry.radius**2 for entry in image.values()), divisor))
        require("residual.upper", root_above(centre) + error <= self.high)
        require("residual.lower", self.low <= max(Fraction(0), root_below(centre) - error))


def nonpositive_eigenvalues(lower: Rows, margin: Fraction, one: int) -> int:
    """A bound on their number for a Hermitian band matrix G (5.2). `lower` is the lower triangle of one²·G.

    The factors are integers: `factor` is one·L, and `pivots` is one²·D. So `rest` ends as an entry of one⁴·Δ.
    """
    factor: Rows = []
    pivots: list[int] = []
    row_sums = [0] * len(lower)
    for j, row in enumerate(lower):
        factor.append({})
        weighted: dict[int, Ball] = {}  # row j of LD
        for k in range(min(row), j + 1):
            rest = row.get(k, Ball(0)) * Ball(one**2)
            rest -= total(weighted[i] * entry.conjugate() for i, entry in factor[k].items() if i in weighted)
            if k < j:
                factor[j][k] = Ball(rest.re // (pivots[k] * one), rest.im // (pivots[k] * one))
                weighted[k] = factor[j][k] * Ball(pivots[k])
                rest -= weighted[k] * Ball(one)
            else:
                rest -= Ball.around(Complex(margin * one**4))
                pivots.append(rest.re // one**2 or 1)  # any D will do, and 0 could not be divided by
                rest -= Ball(pivots[j] * one**2)
            for index in {j, k}:
                row_sums[index] += modulus_above(rest.re, rest.im) + rest.radius
    require("inertia.error", max(row_sums) < margin * one**4)
    return sum(pivot <= 0 for pivot in pivots)


class Gap:
    """The proof that at most one singular value of H − z lies below `bound` (4.2, 5.3)."""

    def __init__(self, node: Node) -> None:
        fields = node.fields("bound basis form margin precision")
        form = fields["form"].fields("rows weight energy")
        energy = form["energy"].fields("tilt slope stiffness level")
        self.bound, self.margin = fields["bound"].number(), fields["margin"].number()
        self.basis, self.bits = Basis(fields["basis"]), fields["precision"].bits(guard=0)
        self.size, self.weight = form["rows"].integer(), form["weight"].number()
        self.tilt, self.slope = energy["tilt"].number(), energy["slope"].number()
        self.stiffness, self.level = energy["stiffness"].number(), energy["level"].number()

    def energy(self, operator: Potential, z: Complex) -> Fraction:
        """An upper bound on E of 4.3, with which the energy inequality holds all the more."""
        c = self.stiffness
        require("potential.stiffness", c > 0)
        shifted = add(along(operator.polynomial, Complex(self.basis.origin), ONE), (z * -1,))
        multiplied = times_linear(shifted, ONE + IMAGINARY * self.tilt, IMAGINARY * self.slope)
        excess = add(scale(multiplied, 1 / operator.kinetic), (Complex(self.level), ZERO, Complex(-c)))
        require("potential.multiplier", real_part_is_positive(excess))
        sigma = self.bound / operator.kinetic
        beta = abs(self.slope) * root_above(1 + sigma**2 / c)
        gamma = self.level + sigma * root_above(1 + self.tilt**2)
        omega = beta / 2 + root_above(max(Fraction(0), beta**2 / 4 + gamma))
        width = 2 * self.basis.length**2
        return omega**2 * max(width, 1 / (width * c))

    def check(self, operator: Potential, z: Complex) -> None:
        require("gap.positive", self.bound > 0)
        self.basis.check(operator)
        require("wide.weight", self.weight >= 0)
        energy, columns = self.energy(operator, z), self.size + operator.reach
        offset = self.weight * (1 - energy) - self.bound**2  # G[k, k] is (W*W)[k, k] + offset + 2τk
        require("wide.tail", offset + 2 * self.weight * columns >= 0)
        one = ceil(1 / self.bound) << self.bits
        lower = [{k: Ball.around(Complex((offset + 2 * self.weight * k) * one**2))} for k in range(columns)]
        for row in self.basis.rows(self.size, z, one):
            for j in row:
                for k in (k for k in row if k <= j):
                    lower[j][k] = lower[j].get(k, Ball(0)) + row[j].conjugate() * row[k]
        require("gap.count", nonpositive_eigenvalues(lower, self.margin, one) <= 1)


class Isolation:
    """A disc that holds one simple eigenvalue and no other spectrum (5.4)."""

    def __init__(self, node: Node) -> None:
        node.select("rule", "isolation")
        claimed = "rule centre radius index ltp angle condition"
        fields = node.fields(f"{claimed} point precision gap basis right left")
        ltp = fields["ltp"].fields("radius constant")
        self.disc, self.point = read_disc(fields), fields["point"].complex()
        self.index = None if fields["index"].value is None else fields["index"].integer()
        self.ltp_radius, self.ltp_constant = ltp["radius"].number(), ltp["constant"].number()
        self.angle, self.condition = fields["angle"].number(), fields["condition"].pair()
        self.bits, self.gap = fields["precision"].bits(), Gap(fields["gap"])
        self.basis, self.right = Basis(fields["basis"]), Trial(fields["right"])
        self.left = None if fields["left"].value is None else Trial(fields["left"])
        self.trials = [trial for trial in (self.right, self.left) if trial is not None]
        self.length = max(len(trial.vector) for trial in self.trials)
        self.statement = f"{fields['centre'].complex_text()}   radius {fields['radius'].text()}"

    def work(self, operator: Potential) -> int:
        width = 2 * operator.reach + 1
        images = price(4 * (self.length + operator.reach) * width**2, self.bits)
        return images + price(16 * (self.gap.size + operator.reach) * width**2, 4 * self.gap.bits)

    def squared_overlap(self) -> Fraction:
        """δ², exactly. With no left trial, g is the mirror image of f."""
        f = self.right.vector
        mirrored = [entry.conjugate() * Ball(-1 if k % 2 else 1) for k, entry in enumerate(f)]
        g = mirrored if self.left is None else self.left.vector
        product = total(a * b.conjugate() for a, b in zip(f, g, strict=False))  # missing entries are 0
        return Fraction(product.re**2 + product.im**2, self.right.squared_norm * self.trials[-1].squared_norm)

    def check(self, operator: Potential) -> None:
        self.gap.check(operator, self.point)
        self.basis.check(operator)
        one = ceil(1 / self.gap.bound) << self.bits
        rows = self.basis.rows(self.length + operator.reach, self.point, one)
        for trial in self.trials:
            trial.check(rows, one, adjoint=trial is self.left)
        self.check_theorem(max(trial.high for trial in self.trials), self.gap.bound, self.squared_overlap())

    def check_theorem(self, epsilon: Fraction, s: Fraction, squared_overlap: Fraction) -> None:
        """C_K, r and θ fall as δ rises, so a lower bound on δ gives upper bounds on them."""
        delta, rho = root_below(squared_overlap), self.ltp_radius
        require("isolation.disc-positive", rho > 0)
        require("isolation.disc-inside-gap", rho < s)
        d, t = delta - 3 * epsilon / s, rho / (s - rho)
        require("isolation.slope", 2 * t + t**2 < d)
        require("isolation.rouche", epsilon < rho * (d - t))
        constant = (1 + t**2) / (d - 2 * t - t**2) + 2 * t
        r = constant * epsilon
        theta = (epsilon + r) / s
        require("isolation.constant", constant <= self.ltp_constant)
        require("isolation.radius", self.disc.holds(Disc(self.point, r)))
        require("isolation.unique", Disc(self.point, rho).holds(self.disc))
        require("isolation.angle", theta <= self.angle)
        low, high = self.condition
        require("isolation.condition-lower", low * (root_above(squared_overlap) + 3 * theta) <= 1)
        require("isolation.condition-finite", 3 * theta < delta)
        require("isolation.condition-upper", 1 / (delta - 3 * theta) <= high)


# The Wronskian and its wedge (7.4, 7.5)


def check_direction(operator: Potential, direction: Complex, side: int) -> None:
    """Add the arguments exactly: turn by less than a right angle at a time, and count crossings of the cut."""
    turn = direction * side
    require("wronskian.side", turn.re > 0)
    point, crossings = operator.polynomial[-1] * side**operator.degree, 0
    for _ in range(operator.degree + 2):
        before, point = point, point * turn
        if turn.im > 0 and before.im >= 0 > point.im:
            crossings += 1
        if turn.im < 0 and before.im < 0 <= point.im:
            crossings -= 1
    require("wronskian.sector", crossings == 0 and not (point.im == 0 and point.re < 0))


def solution(q: Polynomial, r: Complex, start: Polynomial, terms: int, degree: int, one: int) -> Model:
    """one·u(1), where u″ = (q(t) + rζ)u, and `start` is u(0) and u′(0)."""
    size = sum(root_above(coefficient.squared_modulus()) for coefficient in (r, *q))
    require("wronskian.terms", 2 * size <= terms * (terms + 1))
    (r_numerator, *q_numerators), common = over_one_denominator((r, *q))
    first = [Ball.around(value * one) for value in start]
    recent = [Model([ball.re], [ball.im], ball.radius) for ball in reversed(first)]  # a_(j−1), a_(j−2), …
    value, window = recent[0].plus(recent[1]), len(q) + 1
    for j in range(2, terms + 1):
        term = recent[1].scaled(*r_numerator).times_zeta()
        for numerator, earlier in zip(q_numerators, recent[1:], strict=False):  # at first there are fewer
            if numerator != (0, 0):
                term = term.plus(earlier.scaled(*numerator))
        term = term.divided(common * j * (j - 1)).truncated(degree)
        value, recent = value.plus(term), [term, *recent][:window]
    return value.widened(window * sum(term.norm() + term.error for term in recent))


class Ray:
    def __init__(self, node: Node) -> None:
        has_pieces = isinstance(node.value, dict) and "doublings" in node.value
        fields = node.fields("step onset terms" + " doublings" * has_pieces)
        self.doublings = fields["doublings"].integer(0, MAX_DOUBLINGS) if has_pieces else 0
        self.step, self.onset = fields["step"].complex(), fields["onset"].number()
        self.terms = fields["terms"].integer(2)

    def check_rising(self, slope: Polynomial) -> None:
        """The real part of `slope` is the derivative of k²."""
        starts = [Complex(self.onset * 2**k) for k in range(self.doublings + 1)]
        pieces = [along(along(slope, start, start)[::-1], ONE, ONE) for start in starts[:-1]]
        for polynomial in (*pieces, along(slope, starts[-1], ONE)):
            require("wronskian.rising", all(coefficient.re >= 0 for coefficient in polynomial))

    def decay(self, q: Polynomial, r_modulus: Fraction) -> Fraction:
        """An upper bound on |γ|. As k rises, the rectangles take its value at their left ends."""
        require("wronskian.onset", 0 < self.onset < 1)
        barrier = along(add(q, (Complex(-r_modulus),)), Complex(self.onset), ONE)  # its real part is k²
        require("wronskian.barrier", barrier[0].re > 0)
        self.check_rising(tuple(coefficient * m for m, coefficient in enumerate(q))[1:])
        width = (1 - self.onset) / RECTANGLES
        ends = (k * width for k in range(RECTANGLES))
        heights = (root_below(sum(c.re * t**m for m, c in enumerate(barrier))) for t in ends)
        return 1 / exp_below(min(width * sum(heights), Fraction(self.terms)))  # the cap bounds the work

    def functionals(self, operator: Potential, method: Wronskian) -> list[Model]:
        """ℓ(u₁) and ℓ(u₂). The value at the onset is the value at the end of a shorter step."""

        def equation(step: Complex) -> tuple[Polynomial, Complex]:
            factor = step * step * (1 / operator.kinetic)
            shifted = add(along(operator.polynomial, method.base, step), (method.disc.centre * -1,))
            return scale(shifted, factor), factor * -method.disc.radius

        def values(step: Complex) -> list[Model]:
            starts, one = ((ONE, ZERO), (ZERO, step)), 1 << method.bits
            return [solution(*equation(step), start, self.terms, method.degree, one) for start in starts]

        r_modulus = self.step.squared_modulus() * method.disc.radius / operator.kinetic
        gamma = self.decay(equation(self.step)[0], r_modulus)
        pairs = zip(values(self.step), values(self.step * self.onset), strict=True)
        return [end.widened(ceil(gamma * (onset.norm() + onset.error))) for end, onset in pairs]


def restricted(model: Model, disc: Disc, part: Disc) -> Model:
    """The same function on a part of its disc, by Horner's rule."""
    linear = (part.centre - disc.centre, Complex(part.radius))
    (offset, slope), common = over_one_denominator(scale(linear, 1 / disc.radius))
    result = Model([0], [0])
    for real, imaginary in zip(reversed(model.re), reversed(model.im), strict=True):
        result = result.scaled(*offset).plus(result.scaled(*slope).times_zeta()).divided(common)
        result = result.plus(Model([real], [imaginary]))
    return result.widened(model.error)


def check_zeros(model: Model, count: int, squarings: int) -> None:
    """Prove by Rouché's theorem that the function has so many zeros in the unit disc."""
    for _ in range(squarings):
        model = model.shortened()
        reflected = [[-a if k % 2 else a for k, a in enumerate(part)] for part in (model.re, model.im)]
        even = model.times(Model(reflected[0], reflected[1], model.error))  # f(ζ)·f(−ζ)
        model = Model(even.re[::2], even.im[::2], even.error)
    real, imaginary = (model.re[count], model.im[count]) if count < len(model.re) else (0, 0)
    others = model.norm() - modulus_above(real, imaginary)
    require("zeros.dominant", model.error + others < isqrt(real**2 + imaginary**2))


class Edge:
    def __init__(self, node: Node) -> None:
        fields = node.fields("base step tilt floor")
        self.base, self.step = fields["base"].complex(), fields["step"].complex()
        self.tilt, self.floor = fields["tilt"].number(), fields["floor"].number()

    def check(self, operator: Potential) -> None:
        check_direction(operator, self.step, 1)
        check_direction(operator, self.step * -1, -1)
        omega = ONE + IMAGINARY * self.tilt
        require("wedge.kinetic", (omega * (self.step * self.step).conjugate()).re >= 0)
        excess = add(scale(along(operator.polynomial, self.base, self.step), omega), (Complex(-self.floor),))
        require("wedge.potential", real_part_is_positive(excess))


class Wedge:
    """The proof that a disc holds each eigenvalue whose real part is at most `level`."""

    def __init__(self, node: Node) -> None:
        fields = node.fields("level upper lower")
        self.level = fields["level"].number()
        self.upper, self.lower = Edge(fields["upper"]), Edge(fields["lower"])

    def check(self, operator: Potential, disc: Disc) -> None:
        upper, lower = self.upper, self.lower
        require("wedge.tilts", lower.tilt < 0 < upper.tilt)
        upper.check(operator)
        lower.check(operator)
        height = (lower.floor - upper.floor) / (upper.tilt - lower.tilt)  # an edge is Re w − θ·Im w = C
        corners = [Complex(upper.floor + upper.tilt * height, height)]
        corners += [Complex(self.level, (self.level - edge.floor) / edge.tilt) for edge in (upper, lower)]
        require("wedge.triangle", all(disc.holds(Disc(corner)) for corner in corners))


class Wronskian:
    def __init__(self, node: Node) -> None:
        node.select("name", "wronskian")
        fields = node.fields("name disc base right left degree squarings parts wedge precision")
        self.disc, self.base = read_disc(fields["disc"].fields("centre radius")), fields["base"].complex()
        self.right, self.left = Ray(fields["right"]), Ray(fields["left"])
        self.degree, self.bits = fields["degree"].integer(), fields["precision"].bits()
        self.squarings = fields["squarings"].integer(0, MAX_SQUARINGS)
        parts = [part.fields("centre radius multiplicity squarings") for part in fields["parts"].array()]
        self.parts = [read_disc(part) for part in parts]
        self.part_squarings = [part["squarings"].integer(0, MAX_SQUARINGS) for part in parts]
        self.wedge = None if fields["wedge"].value is None else Wedge(fields["wedge"])

    def work(self, operator: Potential) -> int:
        series = 4 * (self.right.terms + self.left.terms) * (self.degree + 1) * (operator.degree + 2)
        products = sum(2 + squarings for squarings in (self.squarings, *self.part_squarings))
        return price(series + products * (2 * self.degree + 1) ** 2, self.bits)

    def check(self, operator: Potential, enclosures: Sequence[Disc]) -> None:
        """Prove that the parts are enclosures, and that the enclosures hold all the spectrum in the domain."""
        require("wronskian.radius", self.disc.radius > 0)
        require("wronskian.parts", all(part.radius > 0 and self.disc.holds(part) for part in self.parts))
        require("census.disjoint", not any(a.meets(b) for a, b in combinations(enclosures, 2)))
        check_direction(operator, self.right.step, 1)
        check_direction(operator, self.left.step, -1)
        if self.wedge is not None:
            self.wedge.check(operator, self.disc)
        right, left = self.right.functionals(operator, self), self.left.functionals(operator, self)
        model = right[0].times(left[1]).plus(right[1].times(left[0]).scaled(-1)).shortened()
        inside = sum(disc.multiplicity for disc in enclosures if self.disc.holds(disc))
        check_zeros(model, inside, self.squarings)
        for part, squarings in zip(self.parts, self.part_squarings, strict=True):
            check_zeros(restricted(model, self.disc, part), part.multiplicity, squarings)


# Indices (7.1, 7.7)


def place_in_order(own: Disc, others: Sequence[Disc], symmetric: bool) -> int:
    """The index of the simple eigenvalue in `own`, if the other enclosures hold the rest of the front."""
    place = 1 + sum(other.multiplicity for other in others if other.precedes(own))
    abreast = [other for other in others if not (other.precedes(own) or own.precedes(other))]
    if not abreast:
        return place
    mirrored = Disc(own.centre.conjugate(), own.radius)
    met = [other for other in others if mirrored.meets(other)]
    tied = symmetric and met == abreast and len(met) == 1 and met[0].multiplicity == 1
    require("index.separated", tied and not mirrored.meets(own))
    return place + 1 if own.centre.im > 0 else place


class Order:
    def __init__(self, node: Node) -> None:
        node.select("rule", "index")
        census = node.fields("rule census")["census"].fields("claims hidden method")
        self.method = Wronskian(census["method"])
        self.listed = [number.integer() for number in census["claims"].array(0, MAX_CLAIMS)]
        self.hidden = [Isolation(claim) for claim in census["hidden"].array(0, MAX_CLAIMS)]

    def work(self, operator: Potential) -> int:
        pairs = (len(self.listed) + len(self.hidden) + len(self.method.parts)) ** 2
        return 64 * pairs + self.method.work(operator) + sum(claim.work(operator) for claim in self.hidden)

    def check(self, operator: Potential, claims: Sequence[Isolation]) -> None:
        require("census.claims", all(number <= len(claims) for number in self.listed))
        for claim in self.hidden:
            claim.check(operator)
        simple = [claims[number - 1] for number in self.listed] + self.hidden
        enclosures = [claim.disc for claim in simple] + self.method.parts
        self.method.check(operator, enclosures)
        if self.method.wedge is None:
            raise Refusal("rejected", "index.front")
        for number, claim in enumerate(claims, 1):
            if claim.index is not None:
                require("index.listed", number in self.listed)
                require("index.inside", claim.disc.centre.re + claim.disc.radius <= self.method.wedge.level)
                others = [disc for disc in enclosures if disc != claim.disc]  # they are disjoint
                place = place_in_order(claim.disc, others, operator.is_symmetric())
                require("index.value", claim.index == place)


# The certificate (2.3, 2.4)


def prove(data: bytes) -> list[str]:
    """The lines of the theorem that the file proves. All of the file is read before anything is computed."""
    fields = read_json(data).fields("format version operator claims order")
    if fields["format"].value != "spectral-certificate":
        fields["format"].fail('"spectral-certificate"')
    fields["version"].integer(1, 1)
    operator = Potential(fields["operator"])
    claims = [Isolation(claim) for claim in fields["claims"].array(1, MAX_CLAIMS)]
    order = None if fields["order"].value is None else Order(fields["order"])
    if sum(claim.work(operator) for claim in claims) + (order.work(operator) if order else 0) > MAX_WORK:
        raise Refusal("invalid", "the file asks for too much work")
    operator.check()
    for claim in claims:
        claim.check(operator)
    if order is None:
        require("index.order", all(claim.index is None for claim in claims))
    else:
        order.check(operator, claims)
    lines = [operator.statement, "Each disc holds one simple eigenvalue of H, and no other spectrum."]
    for claim in claims:
        index = "" if claim.index is None else f"   index {claim.index} by real part"
        real = "   real" if operator.is_symmetric() and claim.disc.centre.im == 0 else ""
        lines.append(f"{claim.statement}{index}{real}")
    return lines


def verify(data: bytes) -> tuple[str, list[str]]:
    """The verdict, with the theorem or the reason."""
    try:
        return "verified", prove(data)
    except Refusal as refusal:
        return refusal.args[0], [refusal.args[1]]
    except MemoryError:
        return "cannot judge", ["there is not enough memory"]


def main(names: Sequence[str]) -> int:
    if not names:
        print("usage: python second_checker.py FILE...", file=sys.stderr)
        return EXIT_STATUS["invalid"]
    status = 0
    for name in names:
        try:
            with open(name, "rb") as file:
                verdict, lines = verify(file.read(MAX_BYTES + 1))
        except OSError as error:
            verdict, lines = "invalid", [f"the file cannot be read: {error.strerror}"]
        except KeyboardInterrupt:
            return EXIT_STATUS["interrupted"]
        shown = name if name.isascii() and name.isprintable() else ascii(name)  # a name must not forge a line
        print(f"{shown}: {verdict}", *lines, sep="\n  ", flush=True)
        status = max(status, EXIT_STATUS[verdict])
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

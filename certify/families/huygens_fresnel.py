"""The Huygens-Fresnel resonator at Gauss-Legendre nodes, in an even block and an odd one."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache, partial
from typing import Self

import attrs
import gmpy2
import numpy as np
from flint import arb, ctx
from gmpy2 import mpc, mpfr
from numpy.polynomial import legendre
from numpy.typing import NDArray

from certify.band import matrices
from certify.band.banded import BandedBasis
from certify.band.display import BasisDisplay, specified_labels
from certify.band.engine import BandEngine
from certify.band.gap import count_negative, gap_bits, gap_witness
from certify.census.cover import Cover
from certify.census.lyapunov import Lyapunov
from certify.core.basis import CompactSection, CompactSections
from certify.core.census import Method
from certify.core.display import Display
from certify.core.errors import InputError, NotCertifiedError
from certify.core.estimates import Seed
from certify.core.formula import tree
from certify.core.formula.latex import latex
from certify.core.formula.tree import Tree
from certify.core.formula.values import evaluate
from certify.core.numbers import (
    JUST_ABOVE,
    Gaussian,
    Json,
    Number,
    Rational,
    Real,
    Vector,
    log2,
    midpoint,
    precision,
    round_up,
    text,
)
from certify.core.order import FALLING_MODULUS
from certify.core.problem import Problem
from certify.core.search import AGREEMENT, ROUNDING, Goal, Level, candidates_of, movements, search
from certify.core.typeset import Typeset
from certify.core.vectors import conjugate
from certify.families.example import Example

LARGEST_PAIRS = 1024
LARGEST_PRECISE_PAIRS = 160  # for a dense solver beyond doubles
SIZE_STEP = 4  # sizes and precisions come in steps, so that eigenvalues share their matrices
DOUBLE_BITS = 50


@attrs.frozen(slots=False)
class HuygensFresnel(Problem):
    fresnel: Tree
    magnification: Tree

    order = FALLING_MODULUS
    largest_index = 2 * LARGEST_PAIRS
    engines = (BandEngine(),)

    def __attrs_post_init__(self) -> None:
        with precision(53):
            for name, parameter in (("F", self.fresnel), ("M", self.magnification)):
                number = evaluate(parameter)
                if number.imag or not 1e-100 < number.real < 1e100:
                    raise InputError(f"outside the theory: {name} must be real and positive")
        if self._size(DOUBLE_BITS)[0] > LARGEST_PAIRS:
            raise InputError(
                f"past a limit: these F and M need about {2 * self._size(DOUBLE_BITS)[0]:.4g} quadrature nodes, "
                f"and the limit is {2 * LARGEST_PAIRS}"
            )

    @classmethod
    def from_parameters(cls, parameters: Mapping[str, Tree]) -> Self:
        return cls(parameters["F"], parameters["M"])

    @classmethod
    def from_statement(cls, statement: Json) -> Self:
        return cls(tree.from_json(statement["fresnel"]), tree.from_json(statement["magnification"]))

    def typeset(self) -> Typeset:
        kernel = r"the kernel $\sqrt{i F/\pi} \exp(-i F M (x/M - s)^{2})$"
        title = f"{kernel} with $F = {latex(self.fresnel)}$ and $M = {latex(self.magnification)}$"
        phrase = f"the integral operator on $L^{{2}}(-1, 1)$ that has {title}"
        return Typeset(phrase, title, "a Huygens-Fresnel resonator")

    def statement(self) -> Json:
        fresnel, magnification = map(tree.to_json, (self.fresnel, self.magnification))
        return {"family": "huygens-fresnel", "fresnel": fresnel, "magnification": magnification}

    def constants(self) -> tuple[Real, Real]:
        """F, and the chirp b of the symmetric kernel, at the current precision."""
        fresnel, magnification = evaluate(self.fresnel).real, evaluate(self.magnification).real
        return fresnel, fresnel * (magnification + 1 / magnification) / 2

    @cached_property
    def _doubles(self) -> tuple[float, ...]:
        with precision(53):
            return tuple(map(float, self.constants()))

    def log_error(self, ellipse: float) -> float:
        """The logarithm of the bound on the remainder, without its factor ellipse^−nodes."""
        fresnel, chirp = self._doubles
        growth = chirp * (ellipse**2 - ellipse**-2) / 4 + fresnel * (ellipse - 1 / ellipse)
        return growth + math.log(16.01 * math.sqrt(fresnel / math.pi) * ellipse / (ellipse - 1))

    def _size(self, bits: float) -> tuple[int, Rational]:
        """The fewest pairs of nodes that leave a remainder of 2^−bits, and the ellipse that shows it."""

        def nodes(ellipse: float) -> float:
            return (self.log_error(ellipse) + bits * math.log(2)) / math.log(ellipse)

        best = 1 + round_up(min(np.geomspace(0.01, 100, 200).tolist(), key=lambda step: nodes(1 + step)), 2)
        return SIZE_STEP * max(1, math.ceil(nodes(float(best)) / 2 / SIZE_STEP)), best

    def basis(self, bits: float) -> "NodalBasis":
        pairs, ellipse = self._size(bits)
        if pairs > LARGEST_PAIRS:
            raise NotCertifiedError(
                f"it needs {2 * pairs} quadrature nodes, and the limit is {2 * LARGEST_PAIRS}"
            )
        return NodalBasis(self, 2 * pairs, ellipse)

    @cached_property
    def _known_levels(self) -> dict[int, Level]:
        return {}

    def _level(self, bits: int) -> Level:
        """An eigenvalue is settled if it stands clear of rounding and of the remainder."""
        coarse, fine = (self.basis(bits + extra).eigenvalues(bits) for extra in (0, 16))
        fine = fine[np.argsort(-np.abs(fine))]
        sizes = np.abs(fine)
        errors = movements(fine, coarse) + ROUNDING * sizes + 2.0 ** (3 - bits)
        return Level(len(fine), candidates_of(fine, errors, sizes, errors <= AGREEMENT * sizes))

    def _levels(self) -> Iterator[Level]:
        """Eigenvalues fall fast, and those that doubles cannot reach need more bits."""
        bits, known = DOUBLE_BITS, self._known_levels
        while True:
            if bits not in known:
                known[bits] = self._level(bits)
            yield known[bits]
            if not known[bits].candidates[0].is_settled or self._size(2 * bits)[0] > LARGEST_PRECISE_PAIRS:
                return
            bits *= 2

    def spectrum(self, count: int) -> list[Seed]:
        found = search(Goal.first(count, self.order), self._levels())
        return found.or_refuse("every eigenvalue is too small to locate in double precision")

    def discretise(self, z: Number, bits: float) -> "NodalBasis":
        return self.basis(bits + 2)

    def gap(self, z: Gaussian, s: Rational, below: int, quality: float) -> Json | None:
        basis = self.basis(4 + math.log2(quality) - log2(s))
        bits = gap_bits(max(1.0, log2(z.approx())), s)
        with precision(bits):
            slack = s + basis.error
            if JUST_ABOVE * slack >= abs(z.approx()):
                return None
            rows = matrices.shifted(basis.build_rows(basis.size), z.approx())
            if count_negative(rows, [-slack * slack] * basis.size, s, max(1.0, log2(z.approx()))) > below:
                return None
        return gap_witness(s, basis.to_json(), None, bits)

    def compact_section(self, error: float, tail: float) -> CompactSection:
        basis = self.basis(-math.log2(min(error, tail)))
        with precision(64):
            rows, bound = matrices.to_array(basis.build_rows(basis.size), basis.size), float(basis.error)
        return CompactSection(basis.to_json(), rows, bound, bound)

    @property
    def methods(self) -> Sequence[Method]:
        return Lyapunov(self, CompactSections(self.compact_section)), Cover(self)

    @property
    def display(self) -> Display:
        return BasisDisplay(
            series=self.evaluate, labels=partial(specified_labels, "huygens-fresnel"), domain=(-1, 1)
        )

    def evaluate(
        self, basis: Json | None, coefficients: NDArray[np.complex128], points: NDArray[np.float64]
    ) -> NDArray[np.complex128]:
        pairs = (basis or {})["pairs"]
        even, odd = np.split(np.pad(coefficients, (0, 2 * pairs - len(coefficients))), 2)
        nodal = np.concatenate([even - odd, (even + odd)[::-1]]) / (
            math.sqrt(2) * np.linalg.norm(coefficients)
        )
        nodes, weights = legendre.leggauss(2 * pairs)
        series = (np.arange(2 * pairs) + 0.5) * (
            (nodal * np.sqrt(weights)) @ legendre.legvander(nodes, 2 * pairs - 1)
        )
        with precision(53):
            fresnel, magnification = (
                float(evaluate(self.fresnel).real),
                float(evaluate(self.magnification).real),
            )
        chirp = np.exp(0.5j * fresnel * (magnification - 1 / magnification) * points**2)
        values = chirp * legendre.legval(np.clip(points, -1, 1), series)
        return np.asarray(np.where(np.abs(points) <= 1, values, 0), complex)


@attrs.frozen(slots=False)
class NodalBasis(BandedBasis):
    operator: HuygensFresnel
    size: int
    ellipse: Rational

    is_real = False
    magnitude = 1.0

    def to_json(self) -> Json:
        return {"pairs": self.size // 2, "ellipse": text(self.ellipse)}

    @property
    def reach(self) -> int:
        return self.size // 2

    @property
    def error(self) -> Real:
        ellipse = float(self.ellipse)
        return gmpy2.exp(mpfr(self.operator.log_error(ellipse) - self.size * math.log(ellipse)))

    @property
    def left_from_right(self) -> Callable[[Vector], Vector] | None:
        return conjugate

    def build_rows(self, count: int) -> list[matrices.Row]:
        return _rows(self.operator, self.size // 2, 64 * (gmpy2.get_context().precision // 64 + 1))[:count]

    def eigenvalues(self, bits: int) -> NDArray[np.complex128]:
        """Those of both blocks, computed with about these bits."""
        rows, pairs = _rows(self.operator, self.size // 2, bits + 14), self.size // 2
        blocks = [[(0, row) for _, row in half] for half in (rows[:pairs], rows[pairs:])]
        if bits <= DOUBLE_BITS:
            return np.concatenate([np.linalg.eigvals(matrices.to_array(block, pairs)) for block in blocks])
        with precision(bits + 14), ctx.workprec(bits + 14):
            return np.array(
                [complex(z) for block in blocks for z in matrices.to_acb_mat(block).eig(algorithm="approx")]
            )


@lru_cache(maxsize=3)
def _rows(operator: HuygensFresnel, pairs: int, bits: int) -> list[matrices.Row]:
    with precision(bits), ctx.workprec(bits):
        roots = [arb.legendre_p_root(2 * pairs, j, weight=True) for j in range(pairs)]
        nodes, weights = ([mpfr(midpoint(ball)) for ball in column] for column in zip(*roots, strict=True))
        fresnel, chirp = operator.constants()
        root = gmpy2.sqrt(2 * gmpy2.sqrt(mpc(0, fresnel / gmpy2.const_pi())))
        factors = [
            root * gmpy2.sqrt(w) * gmpy2.exp(mpc(0, -chirp * x * x))
            for x, w in zip(nodes, weights, strict=True)
        ]
        even: list[Vector] = [[0] * pairs for _ in nodes]
        odd: list[Vector] = [[0] * pairs for _ in nodes]
        for j, x in enumerate(nodes):
            for k in range(j + 1):
                sine, cosine = gmpy2.sin_cos(2 * fresnel * x * nodes[k])
                product = factors[j] * factors[k]
                even[j][k] = even[k][j] = product * cosine
                odd[j][k] = odd[k][j] = product * mpc(0, sine)
    return [(0, row) for row in even] + [(pairs, row) for row in odd]


EXAMPLES = {
    "huygens-fresnel": Example(
        "the kernel sqrt(i*F/pi)*exp(-i*F*M*(x/M - s)^2)",
        "L^2(-1, 1)",
        FALLING_MODULUS,
        {"F": "16*pi", "M": "2"},
    )
}

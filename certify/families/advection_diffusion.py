"""−i(ε(sin x·f′)′ + f′) on the Fourier modes n ≥ 1."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Self

import attrs
import numpy as np
from gmpy2 import mpfr
from numpy.typing import NDArray

from certify.band import matrices
from certify.band.banded import BandedBasis, BandedOperator, Energy
from certify.band.display import BasisDisplay
from certify.band.engine import BandEngine
from certify.census.cover import Cover
from certify.census.determinant import DeterminantZeros
from certify.census.lyapunov import Lyapunov
from certify.core.basis import RealPartSection, RealPartSections
from certify.core.census import Method
from certify.core.display import Display, Labels
from certify.core.errors import InputError
from certify.core.estimates import Seed
from certify.core.formula.latex import latex
from certify.core.formula.tree import MINUS_ONE, ONE, ZERO, Product, Tree, minus, plus, power, times
from certify.core.numbers import Gaussian, Json, Number, Rational, Real, Vector, rational, text
from certify.core.order import MODULUS
from certify.core.search import seeds_of
from certify.core.typeset import Typeset
from certify.core.vectors import alternating_conjugate
from certify.determinant.ability import Determinant, DeterminantProblem
from certify.determinant.boundary import BoundaryProblem, End, Term
from certify.determinant.engine import DeterminantEngine
from certify.determinant.path import Path
from certify.families.example import Example

LARGEST_SIZE = 200_000
FALLBACK_SIZE = 20_000  # where even the largest falls short, a quick answer serves better


@attrs.frozen(slots=False)
class FourierBasis(BandedBasis):
    epsilon: Rational
    size: int
    is_largest: bool = False

    reach = 1
    is_real = True

    def to_json(self) -> None:
        return None

    @property
    def magnitude(self) -> float:
        return math.log2(self.size + float(self.epsilon) * self.size**2)

    @property
    def left_from_right(self) -> Callable[[Vector], Vector] | None:
        return alternating_conjugate

    def build_rows(self, count: int) -> list[matrices.Row]:
        half = mpfr(self.epsilon) / 2
        rows = [(n - 2, [half * (n * n - n), mpfr(n), half * -(n * n + n)]) for n in range(1, count + 1)]
        return [(0, rows[0][1][1:]), *rows[1:]]


@attrs.frozen
class AdvectionDiffusion(BandedOperator, DeterminantProblem):
    epsilon: Rational

    largest_index = largest_census = 1000
    default_digits = 10  # eigenvectors decay only like a power
    engines = (BandEngine(), DeterminantEngine())

    @classmethod
    def from_parameters(cls, parameters: Mapping[str, Tree]) -> Self:
        epsilon = parameters["epsilon"]
        if not isinstance(epsilon, Gaussian) or epsilon.im or not 0 < epsilon.re < 2:
            raise InputError(
                "outside the theory: epsilon must be a rational with 0 < epsilon < 2, "
                "where finite Fourier series are a core"
            )
        return cls(epsilon.re)

    @classmethod
    def from_statement(cls, statement: Json) -> Self:
        return cls(rational(statement["epsilon"]))

    def typeset(self) -> Typeset:
        diffusion = latex(Product((Gaussian(self.epsilon), "flux")), {"flux": r"(\sin(x) f')'"})
        title = rf"$f \mapsto -i ({diffusion} + f')$"
        phrase = rf"{title} on the Fourier modes $n \geq 1$, in $L^{{2}}$ of the circle"
        return Typeset(phrase, title, "advection and diffusion")

    def caveats(self, points: Iterable[complex]) -> tuple[str, ...]:
        if all(point.real > 0 for point in points):
            return ()
        return (
            "Note: this operator acts on the positive Fourier modes alone. On all periodic functions it also has "
            "the eigenvalue 0 and the negative of each of its eigenvalues, and no count includes those.",
        )

    def statement(self) -> Json:
        return {"family": "advection-diffusion", "epsilon": text(self.epsilon)}

    def spectrum(self, count: int) -> list[Seed]:
        """The generating function of an eigenvector solves a self-adjoint problem on (0, 1),
        −(Pu′)′ = (2λ/ε)·Wu, with P = (1 − t)^(1+1/ε)·(1 + t)^(1−1/ε) and W = P/(t(1 − t²)).
        Finite elements find its eigenvalues where the band's own are too ill-conditioned for doubles."""
        from scipy.linalg import eigh_tridiagonal

        epsilon = float(self.epsilon)

        def log_p(t: NDArray[np.float64]) -> NDArray[np.float64]:
            return (1 + 1 / epsilon) * np.log1p(-t) + (1 - 1 / epsilon) * np.log1p(t)

        def estimate(cells: int) -> NDArray[np.float64]:
            end = math.asin(math.sqrt(min(1.0, epsilon * (4 * count + 40))))
            nodes = np.sin(np.linspace(0, end, cells + 1)) ** 2
            inner, middles, steps = nodes[1:-1], (nodes[1:] + nodes[:-1]) / 2, np.diff(nodes)
            log_mass = log_p(inner) - np.log(inner * (1 - inner * inner) / np.diff(middles))
            log_stiffness = (log_p(middles) - np.log(steps))[:-1]  # the last cell's end is free
            diagonal = np.exp(log_stiffness - log_mass)
            diagonal[:-1] += np.exp(log_stiffness[1:] - log_mass[:-1])
            beside = -np.exp(log_stiffness[1:] - (log_mass[1:] + log_mass[:-1]) / 2)
            values = eigh_tridiagonal(diagonal, beside, True, "i", (0, count), tol=1e-10 / epsilon)
            return np.asarray(values * epsilon / 2)

        cells = 2000 + 40 * count
        values = (4 * estimate(2 * cells) - estimate(cells)) / 3
        return seeds_of([(complex(value), 0.0) for value in values], self.order)

    @property
    def methods(self) -> Sequence[Method]:
        """Its spectrum is positive, so the modulus numbers it. Lyapunov matrices grow fast with the diffusion."""
        sections = RealPartSections(self.real_part_section)
        return DeterminantZeros(self, MODULUS), Lyapunov(self, sections), Cover(self)

    def determinant(self, near: complex | None = None) -> Determinant:
        """For the generating function of an eigenvector (SPEC 8.6)."""
        second = times(Gaussian(self.epsilon / 2), minus(power("x", 3), "x"))
        first = plus(times(Gaussian(self.epsilon), power("x", 2)), "x")
        equation = (Term(0, 2, 0, second), Term(0, 1, 0, first), Term(0, 0, 1, MINUS_ONE))
        return Determinant(
            Path(BoundaryProblem((ZERO, ONE), End(None, (ONE,)), End(None, (ZERO,)), ((equation,),), ()))
        )

    def discretise(self, z: Number, bits: float) -> FourierBasis:
        """Past the row `onset` the residual of a cut eigenvector falls like a power of the size."""
        epsilon = float(self.epsilon)
        onset = 4 + float(abs(z)) * (1 + 2 * math.sqrt(epsilon * float(abs(z))))
        doublings = bits / max(1 / epsilon - 1, 1e-3)
        wanted = onset * 2 ** min(doublings, 40) + bits
        if wanted > LARGEST_SIZE:
            return FourierBasis(
                self.epsilon, LARGEST_SIZE if wanted < 4 * LARGEST_SIZE else FALLBACK_SIZE, True
            )
        return FourierBasis(self.epsilon, math.ceil(wanted))

    def energy(self, z: Gaussian, s: Rational, quality: float) -> Energy:
        bound = z.re + s
        rows = math.ceil((1 + 2 * quality) * max(float(bound), 1)) + 8

        def weight(k: int) -> Real:
            return k + 1

        return Energy(FourierBasis(self.epsilon, rows), weight, weight, bound)

    def real_part_section(self, count: int, error: float) -> RealPartSection:
        square = FourierBasis(self.epsilon, count + 1).array()
        return RealPartSection(None, square, np.zeros(count + 1), count + 2, 0)

    @property
    def display(self) -> Display:
        return BasisDisplay(
            series=self.evaluate,
            labels=_labels,
            domain=(-math.pi, math.pi),
            stand_in="the sum of a_n*x^n, where a_n are the Fourier coefficients of the eigenvector",
        )

    def evaluate(
        self, basis: Json | None, coefficients: NDArray[np.complex128], points: NDArray[np.float64]
    ) -> NDArray[np.complex128]:
        phase = np.exp(1j * points)
        series = phase * np.polynomial.polynomial.polyval(phase, coefficients)
        return np.asarray(series / (np.linalg.norm(coefficients) * math.sqrt(2 * math.pi)), complex)


def _labels(basis: Json | None, length: int) -> Labels:
    return Labels("n", range(1, length + 1), "Basis vector n is exp(i*n*x), scaled to norm 1.")


EXAMPLES = {
    "advection-diffusion": Example(
        "-i*(epsilon*(sin(x)*f')' + f'), periodic; the positive half of the spectrum",
        "L^2 of the circle",
        defaults={"epsilon": "1/10"},
    )
}

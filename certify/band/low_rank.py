"""Find a Lyapunov matrix X that differs from the identity by a low rank (SPEC 10.6).

A Möbius map turns the pencil into a matrix N, and the front into Re μ ≤ 0. Then Re XN must be positive.
Where Re N is positive, the identity serves. The rest is mended by the low-rank ADI iteration on the eigenvalues
outside the front, and by a small Lyapunov equation on those inside it.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.linear import Balanced
from certify.core.log import log_step
from certify.core.numbers import Json, Rational, decimal_exponent, round_down, text
from certify.core.order import MODULUS, Order

Array = NDArray[Any]

INVERSE_STEPS = 12
OFFSET = (0.6 + 0.8j) / 64  # of a shift from its eigenvalue, in units of the separation
LARGEST_STEPS = 200
LARGEST_ENTRIES = 3_000_000  # of the columns of U, before they are compressed
LARGEST_RANK = 300  # unless the matrix is so small that a full rank costs no more
RECENT = 8  # so many columns of the residual, and of the last steps, choose the next shift
ILL_CONDITIONED = (
    "the eigenvalues near the level are too ill-conditioned, or too crowded, for double precision"
)


class Mapped(NamedTuple):
    """N = QP⁻¹, with sparse P and Q."""

    p: Any
    q: Any
    n: Array

    def adjoint_solve(self, shift: complex, block: Array) -> Array:
        """(N* + shift)⁻¹ times the block."""
        factors = _factored(self.q + shift.conjugate() * self.p)
        return np.asarray(factors.solve((self.p.conj().T @ block).astype(complex), "H"))


@attrs.frozen(eq=False)
class Front:
    order: Order
    level: Rational  # of the key

    def sides(self, a: Any, b: Any) -> tuple[Any, Any]:
        """P and Q, for matrices or for numbers. The checker's E and F are P + Q and ±(P − Q)."""
        level = float(self.level)
        if (turn := self.order.turn) is not None:
            return b, turn * a - level * b
        return (a + abs(level) * b) / 2, (a - abs(level) * b) / (2 if self.order == MODULUS else -2)


def low_rank_method(balanced: Balanced, seeds: Sequence[Seed], front: Front) -> Json:
    """The seeds are estimates of all eigenvalues, of which only those near the front need to be right."""
    inside = [seed for seed in seeds if front.order.key(seed.value) < front.level]
    images = (front.sides(np.complex128(complex(seed.value)), 1) for seed in seeds)
    try:
        with np.errstate(all="ignore"):
            spacing = min(abs((q / p).real) for p, q in images)
            p, q = front.sides(balanced.a, balanced.b)
            mapped = Mapped(p, q, _quotient(q, p))
            plus, minus = _factors(mapped, *_subspaces(balanced, inside), spacing)
            return _to_json(balanced, front, mapped, plus, minus, spacing)
    except (np.linalg.LinAlgError, ValueError, RuntimeError, OverflowError):  # SuperLU raises RuntimeError
        raise NotCertifiedError(ILL_CONDITIONED) from None


def _quotient(q: Any, p: Any) -> Array:
    kind = np.result_type(p.dtype, q.dtype)
    return np.asarray(_factored(p, kind).solve(q.T.toarray().astype(kind), "T").T)


def _factored(matrix: Any, kind: Any = complex) -> Any:
    return splu(sparse.csc_array(matrix, dtype=kind))


def _subspaces(balanced: Balanced, seeds: Sequence[Seed]) -> tuple[Array, Array]:
    """Orthonormal bases of the invariant subspaces of AB⁻¹ and of its adjoint, by inverse iteration."""
    a, b, draw = balanced.a, balanced.b, np.random.default_rng(0)
    right = left = np.zeros((a.shape[0], 0), complex)
    for seed in seeds:
        shift = complex(seed.value) + OFFSET * float(seed.separation)
        factors = _factored(a - shift * b)
        x = y = draw.standard_normal((a.shape[0], seed.multiplicity)).astype(complex)
        for _ in range(INVERSE_STEPS):
            x, y = _beside(right, b @ factors.solve(x)), _beside(left, factors.solve(b.conj().T @ y, "H"))
        right, left = np.hstack([right, x]), np.hstack([left, y])
    return right, left


def _beside(basis: Array, block: Array) -> Array:
    for _ in range(2):
        block = block - basis @ (block.conj().T @ basis).conj().T
    return np.asarray(np.linalg.qr(block)[0])


def _factors(mapped: Mapped, right: Array, left: Array, spacing: float) -> tuple[Array, Array]:
    """U and V such that Re XN is at least about half the spacing, for X = 1 + UU* − VV*."""
    n = mapped.n
    values, vectors = linalg.eigh((n + n.conj().T) / 2, subset_by_value=(-np.inf, spacing), overwrite_a=True)
    lacking = vectors * np.sqrt(2 * (spacing - values))  # the 2 pays for splitting it in two parts
    oblique = np.linalg.solve(right.conj().T @ left, right.conj().T)
    plus = _outside(mapped, lacking, left, oblique, spacing)
    part, block = oblique @ lacking, left.conj().T @ n @ left
    source = part @ part.conj().T + spacing * np.eye(len(block))
    minus = left
    if len(block):
        minus = left @ _root(linalg.solve_continuous_lyapunov(block.conj().T, -2 * source))
    is_real = np.isrealobj(n)  # then the real part of X serves as well
    plus, minus = (_compressed(np.hstack([u.real, u.imag]) if is_real else u) for u in (plus, minus))
    effects = np.linalg.norm(plus, axis=0) * np.linalg.norm(n.conj().T @ plus, axis=0)
    is_needed = np.sqrt(np.cumsum(effects[::-1] ** 2))[::-1] > spacing / 4
    return plus[:, is_needed], minus[:, : len(block)]


def _root(matrix: Array) -> Array:
    values, vectors = np.linalg.eigh(matrix)
    return np.asarray(vectors * np.sqrt(np.abs(values)))


def _outside(mapped: Mapped, residual: Array, left: Array, oblique: Array, spacing: float) -> Array:
    """U with Re UU*N = WW*, up to a quarter of the spacing, for the part of W outside the front."""
    columns = [residual[:, :0]]
    for _ in range(LARGEST_STEPS):
        directions, sizes, _ = np.linalg.svd(residual - left @ (oblique @ residual), full_matrices=False)
        if sizes.max(initial=0) ** 2 < spacing / 4:
            return np.hstack(columns)
        residual = (directions * sizes)[:, sizes**2 > spacing / 256]
        if sum(block.size for block in columns) + residual.size > LARGEST_ENTRIES:
            break
        shift = _next_shift(mapped.n, residual, columns, spacing)
        step = mapped.adjoint_solve(shift, residual)
        step -= left @ (oblique @ step)
        residual = residual - 2 * shift.real * step
        columns.append(2 * math.sqrt(shift.real) * step)
    raise NotCertifiedError(ILL_CONDITIONED)


def _next_shift(n: Array, residual: Array, columns: Sequence[Array], spacing: float) -> complex:
    """It removes the Ritz value that weighs most in the residual."""
    recent = [residual[:, :RECENT], *(block[:, :2] for block in columns[-RECENT:])]
    basis = np.linalg.qr(np.hstack(recent))[0]
    adjoint = basis.conj().T
    values, vectors = np.linalg.eig((adjoint.real @ n + 1j * (adjoint.imag @ n)) @ basis)
    value = values[np.linalg.norm(vectors.conj().T @ (adjoint @ residual), axis=1).argmax()]
    return complex(max(abs(value.real), spacing), value.imag)


def _compressed(factor: Array) -> Array:
    """A factor of the same UU*, with orthogonal columns of falling length."""
    directions, sizes, _ = np.linalg.svd(factor, full_matrices=False)
    return np.asarray(directions * sizes)


def _to_json(
    balanced: Balanced, front: Front, mapped: Mapped, plus: Array, minus: Array, spacing: float
) -> Json:
    size, both = len(plus), np.hstack([plus, minus])
    log_step("the Lyapunov matrix is the identity plus a rank of %d", both.shape[1])
    if size > 2 * LARGEST_RANK < 2 * both.shape[1]:
        raise NotCertifiedError(f"it needs a rank of {both.shape[1]}, and the limit is {LARGEST_RANK}")
    length, norm = 1 + float(np.linalg.norm(both)), float(np.abs(mapped.n).sum(axis=0).max())
    unit = mpq(10) ** decimal_exponent(spacing / (32 * math.sqrt(size) * length * (norm + spacing)))
    # The form is P*(Re XN)P. Nothing is known of how small P can be, so the margin has room for that.
    reach = 1 + length * float(abs(mapped.p).sum() + abs(mapped.q).sum())
    margin = round_down(mpq(spacing) * mpq(float(abs(mapped.p).max())) ** 2 / mpq(reach) ** 2 / 2**64, 1)
    return {
        "name": "low-rank",
        "order": front.order.name,
        "level": text(front.level if front.order.turn else abs(front.level)),
        "logarithms": [repr(x).replace("+", "") for x in balanced.logarithms] or None,
        "plus": [_vector(column / float(unit)) for column in plus.T],
        "minus": [_vector(column / float(unit)) for column in minus.T],
        "unit": text(unit),
        "margin": text(margin),
        "precision": 64 + math.ceil(2 * math.log2(reach) - math.log2(margin)),
    }


def _vector(column: Array) -> Json:
    re, im = (
        [str(int(x)) for x in np.trim_zeros(np.round(part), "b")] for part in (column.real, column.imag)
    )
    return {"re": re or ["0"], "im": im or None}

"""Find a Hermitian X whose inertia bounds the number of eigenvalues up to a level (SPEC 7.3)."""

import warnings
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray
from scipy import linalg

from certify.core.basis import CompactSections, RealPartSections, Sections
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.log import log_step
from certify.core.numbers import (
    ABOVE,
    JUST_ABOVE,
    Json,
    Rational,
    Real,
    decimal_exponent,
    round_down,
    round_to,
    text,
)
from certify.core.order import MODULUS
from certify.core.problem import Problem

Array = NDArray[np.complex128]

LARGEST_ROWS = 1000
ROUNDING = 1e-16
FIRST_ERROR = 2.0**-13  # of a section, in units of the spacing
LARGEST_ENTRY = 1e13  # of X; past it, rounding swamps the form
LARGE_ENTRY = 1e10
HOPELESS_TRIES = 2  # with such entries, which a section that is too short can have by chance
WITHOUT_INDICES = "Each eigenvalue can still be proved by itself, with no index and no count"
GAPS = 5  # the level goes in the first wide gap among so many
LARGEST_SLACK = 0.5  # the form is about the identity, so more than this leaves it no margin


class Attempt(NamedTuple):
    basis: Json | None
    x: Array
    least: float  # eigenvalue of the checker's form
    sensitivity: float  # of the form to X


def choose_level(operator: Problem, seeds: Sequence[Seed], last: Real) -> float | None:
    """A key past `last` that is far from every eigenvalue's. None if no estimate lies past it."""
    keys = sorted(float(operator.order.key(seed.value)) for seed in seeds)
    reached = [key for key in keys if key <= last]
    gaps = list(pairwise(reached[-1:] + keys[len(reached) :]))[:GAPS] if reached else []
    if keys and not reached:
        return (float(last) + keys[0]) / 2
    if not gaps:
        return None
    widest = max(b - a for a, b in gaps)
    a, b = next((a, b) for a, b in gaps if b - a >= widest / 4)
    return max((a + b) / 2, float(last) + (b - float(last)) / 8) if widest > 0 else None


def lyapunov_method(operator: Problem, sections: Sections, seeds: Sequence[Seed], key: float) -> Json:
    """A witness for the eigenvalues whose key is at most this."""
    keys = [float(operator.order.key(seed.value)) for seed in seeds]
    level = round_to(key, 2 - decimal_exponent(min(abs(other - key) for other in keys))).re
    count = sum(seed.multiplicity for seed, other in zip(seeds, keys, strict=True) if other < key)
    if isinstance(sections, RealPartSections):
        spacing = (max(keys) - min(keys)) / len(keys) or 1.0
        attempts = _half_planes(sections, float(level), count, spacing)
    else:
        level = abs(level)
        attempts = _circles(sections, float(1 / level if operator.order == MODULUS else level))
    try:
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            for basis, x, least, sensitivity in attempts:
                log_step(
                    "trying a Lyapunov matrix of %d rows: entries to %.0e, and a form from %.1e",
                    len(x),
                    np.abs(x).max(),
                    least,
                )
                values = np.linalg.eigvalsh(x)
                unit = min(least / sensitivity, np.abs(values).min()) / (4 * len(x))
                if 4 * len(x) * unit > ROUNDING * np.abs(x).max() and np.sum(values < 0) == count:
                    margin = min(least, np.abs(values).min()) / 64
                    return _to_json(level, basis, x, mpq(10) ** decimal_exponent(unit), margin)
    except (np.linalg.LinAlgError, ValueError):
        pass
    raise NotCertifiedError(
        f"the eigenvalues are too ill-conditioned for a count in double precision to show that the {count} found "
        f"are the first ones. {WITHOUT_INDICES}"
    )


def _half_planes(sections: RealPartSections, level: float, count: int, spacing: float) -> Iterator[Attempt]:
    """X differs from the identity on a core, which grows. The tail may need far more rows than that."""
    rows = core = 2 * count + 8
    error, hopeless = spacing * FIRST_ERROR, 0
    while rows <= LARGEST_ROWS and hopeless < HOPELESS_TRIES:
        basis, square, edges, floor, section_error = sections.section(rows, error)
        a = square - level * np.eye(len(square))
        if floor <= level + spacing / 8 or not _has_positive_tail(a, edges, rows):
            rows += 1 + rows // 5
            continue
        size = core + core // 2
        is_served = size <= len(a) or "scales" in (basis or {})  # scales belong to one section
        wide = a[:size, :size] if is_served else sections.section(size, error).square[:size, :size]
        x = _signed_gramian(wide if is_served else wide - level * np.eye(size), spacing)[:core, :core]
        padded = linalg.block_diag(x, np.eye(len(a) - core))
        slack, product = ABOVE * section_error * np.linalg.norm(padded), padded @ a
        form = (product + product.conj().T) / 2 - np.diag(JUST_ABOVE * edges + slack)
        if floor > level + slack + spacing / 16:
            least = float(np.linalg.eigvalsh(form)[0])
            hopeless += least > 0 and np.abs(x).max() > LARGE_ENTRY  # more rows cannot mend its rounding
            yield Attempt(basis, padded[:rows, :rows], least, float(np.linalg.norm(a, 2)))
        hopeless += core == rows and np.abs(x).max() > LARGEST_ENTRY
        core, error = core * 4 // 3, min(error / 4, spacing / 64 / float(np.linalg.norm(padded)))
        rows = max(rows, core)
    if rows > LARGEST_ROWS:
        raise NotCertifiedError(
            f"the count needs a section of more than {LARGEST_ROWS} rows, which is the limit. {WITHOUT_INDICES}"
        )


def _has_positive_tail(a: Array, edges: NDArray[np.float64], rows: int) -> bool:
    """Whether the real part is positive about the last of these rows, where X must pass into the identity."""
    first = rows - rows // 8
    tail = a[first:, first:]
    return bool(np.linalg.eigvalsh((tail + tail.conj().T) / 2 - np.diag(edges[first:]))[0] > 0)


def _signed_gramian(a: Array, spacing: float) -> Array:
    """An X with Re XA positive. Where Re A is positive already, X tends to the identity."""
    values, vectors = np.linalg.eigh((a + a.conj().T) / 2)
    if np.linalg.norm(a - a.conj().T, 1) < np.abs(values).min():  # then the skew part does no harm
        return np.asarray((vectors * np.sign(values)) @ vectors.conj().T)
    return _solve(a, (vectors * np.maximum(values, spacing)) @ vectors.conj().T, "lhp")


def _circles(sections: CompactSections, t: float) -> Iterator[Attempt]:
    error, tail = t * t * 2.0**-24, t / 4
    for _ in range(8):
        basis, rows, section_error, rest = sections.section(error, tail)
        count, w = len(rows), rows / t
        if count > LARGEST_ROWS:
            return
        x = _solve(w[:, :count], np.eye(count, dtype=complex), "ouc")
        slack = (
            ABOVE
            * (np.linalg.norm(x) * (2 * np.linalg.norm(rows) + section_error) * section_error + rest * rest)
            / t**2
        )
        form = linalg.block_diag(x, np.eye(w.shape[1] - count)) - w.conj().T @ x @ w
        if slack < LARGEST_SLACK:
            least = float(np.linalg.eigvalsh(form)[0] - slack)
            yield Attempt(basis, x, least, 1 + float(np.linalg.norm(w, 2)) ** 2)
        error, tail = error / 256, tail / 2


def _solve(a: Array, q: Array, counted: str) -> Array:
    """Solve Re XA = Q, or X − A*XA = Q, on the counted eigenvalues and on the rest, each apart.

    As one equation it would be singular whenever two eigenvalues are reflections of each other in the boundary.
    """
    upper, unitary, k = linalg.schur(a, "complex", sort=counted)  # type: ignore[call-overload]
    split = np.eye(len(a), dtype=complex)
    if 0 < k < len(a):
        split[:k, k:] = linalg.solve_sylvester(upper[:k, :k], -upper[k:, k:], -upper[:k, k:])
    right, left = unitary @ split, (2 * np.eye(len(a)) - split) @ unitary.conj().T
    x = np.zeros_like(a)
    for part in filter(lambda part: part.start < part.stop, (slice(0, k), slice(k, len(a)))):
        block, source = upper[part, part].conj().T, right[:, part].conj().T @ q @ right[:, part]
        if counted == "lhp":
            solution = linalg.solve_continuous_lyapunov(block, 2 * source)
        else:
            solution = linalg.solve_discrete_lyapunov(block, source)
        x += left[part].conj().T @ solution @ left[part]
    return np.asarray((x + x.conj().T) / 2, complex)


def _to_json(level: Rational, basis: Json | None, x: Array, unit: Rational, margin: Real) -> Json:
    rows = []
    for j, row in enumerate(np.round(x / float(unit))):
        re, im = (
            [str(int(entry)) for entry in np.trim_zeros(part[j:], "b")] for part in (row.real, row.imag)
        )
        rows.append({"re": re or ["0"], "im": im or None})
    return {
        "name": "lyapunov",
        "level": text(level),
        "basis": basis,
        "rows": rows,
        "unit": text(unit),
        "margin": text(round_down(margin, 1)),
        "precision": 128,
    }

"""Search for a lower bound on a singular value of H − z that the checker will accept."""

import math
from collections.abc import Sequence

import gmpy2
import numpy as np
from gmpy2 import mpfr

from certify.band import matrices, tiles
from certify.core.abilities import HasBasis
from certify.core.errors import NotCertifiedError
from certify.core.log import log_step
from certify.core.numbers import (
    Gaussian,
    Json,
    Number,
    Rational,
    Real,
    Vector,
    log2,
    precision,
    round_down,
    text,
)
from certify.core.vectors import is_real

USUAL_QUALITY = 4  # the most that is asked of a truncation
SMALLEST_GAP_BITS = 2048  # how far below its start the search goes
DOUBLE_SPREAD_BITS = 16  # doubles serve while ‖W‖/s is below 2 to this power
TILE_SPARE_BITS = 24  # the precision of a gap already bears so much
SVD_SPREAD_BITS = 41  # and up to this one, if W*W need not be formed


def find_gap(
    operator: HasBasis, z: Gaussian, below: int, start: Real | Rational, quality: float = USUAL_QUALITY
) -> Json:
    """A witness that at most `below` singular values lie under some s ≤ start, with s not needlessly small."""

    def attempt(halvings: int) -> Json | None:
        s = round_down(mpfr(start) / mpfr(2) ** halvings, 2)
        return operator.gap(z, s, below, quality=min(quality, max(1, halvings)))

    failed, halvings = -1, 0
    while (witness := attempt(halvings)) is None:
        failed, halvings = halvings, halvings + 1 if halvings < 3 else 2 * halvings
        if halvings > SMALLEST_GAP_BITS:
            raise NotCertifiedError(
                f"singular value {below + 1} of H - z has no lower bound that can be proved"
            )
    while halvings - failed > 2:
        middle = (halvings + failed) // 2
        if (better := attempt(middle)) is None:
            failed = middle
        else:
            witness, halvings = better, middle
    log_step("singular value %d of H - z is at least %s", below + 1, witness["bound"])
    return witness


def gap_bits(magnitude: float, s: Rational) -> int:
    """The precision that resolves s² in W*W, where log₂‖W‖ is `magnitude`."""
    return 64 * math.ceil(1 + max(1.0, magnitude - log2(s)) / 32)


def gap_witness(
    s: Rational, basis: Json | None, form: Json | None, bits: int, unit: Rational | int = 1
) -> Json:
    """`unit` is the length, in the form's own coordinates, of a unit vector."""
    margin = round_down((s / unit) ** 2 / 2**16, 1)
    return {"bound": text(s), "basis": basis, "form": form, "margin": text(margin), "precision": bits}


def count_negative(rows: Sequence[matrices.Row], diagonal: Vector, s: Rational, magnitude: float) -> int:
    """How many eigenvalues of W*W + diag(diagonal) are negative, or near enough to trouble the checker."""
    unit = 1 / mpfr(s)
    lowered = [entry * unit * unit - mpfr(1) / 256 for entry in diagonal]
    spread = magnitude - log2(s) if abs(log2(s)) <= 400 else math.inf
    if DOUBLE_SPREAD_BITS < spread < SVD_SPREAD_BITS and matrices.is_wide(rows) and len(set(diagonal)) == 1:
        singular = np.linalg.svd(matrices.to_array(rows, len(diagonal)) * float(unit), compute_uv=False)
        return len(diagonal) - int(np.sum(singular * singular + float(lowered[0]) > 0))
    is_broad = max(len(values) for _, values in rows) > tiles.TILE
    if spread > DOUBLE_SPREAD_BITS and is_broad:
        scaled = [(start, [unit * x for x in values]) for start, values in rows]
        # A localised eigenvector makes one tile nearly singular, and its inverse costs the spread twice more.
        with precision(gmpy2.get_context().precision + 2 * max(0, magnitude - log2(s) - TILE_SPARE_BITS)):
            return tiles.count_negative(scaled, lowered, tiles.Precise(count_pivots))
    if spread > DOUBLE_SPREAD_BITS:
        return count_pivots(gram([(start, [unit * x for x in values]) for start, values in rows], lowered))
    if matrices.is_wide(rows):
        array = matrices.to_array(rows, len(diagonal)) * float(unit)
        form = array.conj().T @ array + np.diag(list(map(float, lowered)))
        return int(np.sum(np.linalg.eigvalsh(form) <= 0))
    if is_broad:
        return tiles.count_negative(rows, [entry * s * s for entry in lowered], tiles.Doubles())
    kind = float if all(is_real(values) for _, values in rows) else complex
    doubles = [(start, list(map(kind, values))) for start, values in rows]
    return count_pivots(gram(doubles, [float(entry) * float(s) ** 2 for entry in lowered]))


def gram(rows: Sequence[matrices.Row], diagonal: Vector) -> list[Vector]:
    """W*W + diag(diagonal), with its entry (j, j + d) at [j][d]."""
    span = max(len(values) for _, values in rows)
    form = [[entry] + [0] * (span - 1) for entry in diagonal]
    for start, values in rows:
        for offset, value in enumerate(values):
            if value != 0:
                _add_multiple(form[start + offset], value.conjugate(), values[offset:])
    return form


def count_pivots(form: list[Vector]) -> int:
    """The number of negative eigenvalues of a Hermitian band, by elimination in place."""
    count = 0
    for j, (first, *rest) in enumerate(form):
        pivot = first.real
        if not pivot:
            return len(form)
        count += pivot < 0
        for offset, value in enumerate(rest[: len(form) - j - 1]):
            if value != 0:
                _add_multiple(form[j + 1 + offset], -value.conjugate() / pivot, rest[offset:])
    return count


def _add_multiple(target: Vector, factor: Number, values: Vector) -> None:
    target[: len(values)] = [a + factor * b for a, b in zip(target, values, strict=False)]

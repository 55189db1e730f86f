"""The least cost of a periodic tail, as a Hermitian form on the 2r sites round its start.

The arrays hold doubles, or numbers of gmpy2.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certify.core.numbers import Number, Real
from certify.families.bounded.floquet import strip

Form = NDArray[Any]

DOUBLINGS = 24  # of the length of the tail
ROUNDING_SHARE = 1 / 16  # of the slack


def overlaps(rows: Form) -> int:
    """How many periods at most have a row that meets one site."""
    return 1 + math.ceil((len(rows[0]) - 1) / len(rows))


def tail_cost(rows: Form, z: Number, square: Real, slack: Real, share: float) -> Form | None:
    """P with P(first) + slack ≤ (1 − share)·‖rows of one period‖² − square·‖its sites‖² + P(last), or None."""
    period, ends = len(rows), rows.shape[1] - 1
    matrix, step = strip(rows, z), np.zeros((period + ends,) * 2, rows.dtype)
    for j, row in enumerate(matrix):
        own = slice(j, j + ends + 1)
        step[own, own] += np.outer(row[own].conj(), row[own]) * (1 - share)
        step[j + ends // 2, j + ends // 2] -= square
    step[np.diag_indices(len(step))] -= slack
    # The cost of a stretch is a form on its two ends, once those no longer overlap.
    stretch: Form | None = _joined([step] * math.ceil(ends / period), ends)
    for _ in range(DOUBLINGS):
        if stretch is None or (stretch := _least(stretch, range(ends, len(stretch) - ends))) is None:
            return None
        if np.abs(stretch[:ends, ends:]).max() < ROUNDING_SHARE * slack / ends:
            cost = stretch[:ends, :ends]
            cost = (cost + cost.conj().T) / 2
            step[:ends, :ends] -= cost
            step[-ends:, -ends:] += cost
            step[np.diag_indices(len(step))] += slack / 2
            return None if _least(step, range(len(step))) is None else cost
        stretch = _joined([stretch] * 2, ends)
    return None


def _joined(forms: list[Form], ends: int) -> Form:
    """The sum of forms on stretches, each of which shares so many sites with the next."""
    length = len(forms[0]) - ends
    total = np.zeros((len(forms) * length + ends,) * 2, forms[0].dtype)
    for k, form in enumerate(forms):
        total[k * length : (k + 1) * length + ends, k * length : (k + 1) * length + ends] += form
    return total


def _least(form: Form, free: range) -> Form | None:
    """Its least value over the free sites, as a form on the others. None if it has none."""
    form, is_kept = form.copy(), np.ones(len(form), bool)
    if form.dtype != object and free:
        inner, is_kept[free.start : free.stop] = slice(free.start, free.stop), False
        try:
            coupling = np.linalg.solve(np.linalg.cholesky(form[inner, inner]), form[inner, is_kept])
        except np.linalg.LinAlgError:
            return None
        return np.asarray(form[is_kept][:, is_kept] - coupling.conj().T @ coupling)
    for k in free:
        if not (pivot := form[k, k].real) > 0:
            return None
        is_kept[k] = False
        others = np.flatnonzero(is_kept & (form[k] != 0))
        row = form[k, others]
        form[others[:, None], others] -= np.outer(row.conj(), row / pivot)
    return np.asarray(form[np.ix_(is_kept, is_kept)])

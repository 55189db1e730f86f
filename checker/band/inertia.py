"""An upper bound on the number of eigenvalues of a Hermitian matrix that are not positive (SPEC 5.2)."""

from collections.abc import Sequence

from flint import arb

from checker.band.skyline import Row, is_wide, row_dot
from checker.band.tiles import eliminate_tiles
from checker.core import limits
from checker.core.compare import is_less, require_less
from checker.core.watching import counted


def count_nonpositive(lower: Sequence[Row], margin: arb) -> int:
    """Bound the count for every Hermitian G in these balls. Row i of `lower` ends on the diagonal.

    It factors G − margin·I ≈ L D L* with L and D rounded to points, since elimination in balls blows up.
    Each rounding leaves one entry of the error, and the error's norm must stay below the margin.
    """
    if is_wide(lower):
        pivots, errors = eliminate_tiles(lower, margin, _eliminate)
        if not all(is_less(error, margin) for error in errors):  # tiles may round worse
            _, pivots, errors = _eliminate(lower, margin)
    else:
        _, pivots, errors = _eliminate(lower, margin)
    for error in errors:
        require_less(error, margin, "inertia.error")
    return sum(not is_less(0, pivot) for pivot in pivots)


def elimination_work(size: int, reach: int, precision: int) -> int:
    """The price of building and counting the form M*M, for a band matrix M of this reach."""
    width = min(size, 2 * reach + 1)
    return limits.work(4 * size * width, size * width * (width + 8), precision)


def _eliminate(lower: Sequence[Row], margin: arb) -> tuple[list[Row], list[arb], list[arb]]:
    factor: list[Row] = []  # the conjugate of L, without its unit diagonal
    pivots: list[arb] = []
    errors = [arb(0)] * len(lower)  # the row sums of |G − margin·I − L D L*|
    for i, (start, values) in enumerate(counted(lower, "row")):
        own, scaled = Row(start, []), Row(start, [])  # row i of the conjugate of L, and of L·D
        for j in range(start, i):
            wanted = values[j - start] - row_dot(scaled, factor[j])
            entry = (wanted / pivots[j]).mid()
            reached = entry * pivots[j]
            error = (wanted - reached).abs_upper()
            errors[i] += error
            errors[j] += error
            own.values.append(entry.conjugate())
            scaled.values.append(reached)
        remainder = (values[i - start] - row_dot(scaled, own)).real - margin
        pivots.append(remainder.mid())
        errors[i] += remainder.rad()
        factor.append(own)
    return factor, pivots, errors

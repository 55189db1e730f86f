"""Meet a condition by dropping one column and one row (SPEC 8.14 and 8.20)."""

from collections.abc import Sequence

from flint import acb_poly, arb

from checker.core.compare import is_less, require
from checker.determinant.models import folded, least, quotient
from checker.determinant.subspace import Models, Subspace, product


def pivot_among(row: Sequence[acb_poly], places: Sequence[int]) -> int | None:
    """The place of a large entry that has no zero on the disc."""
    pivot, most = None, arb(0)
    for place in places:
        if is_less(most, size := least(row[place]).lower()):
            pivot, most = place, size
    return pivot


def eliminated(entries: Models, row: int, pivot: int, degree: int) -> Models:
    """The combinations of the columns that are 0 in this row, which is then left out."""
    ratios = [quotient(entry, entries[row][pivot], degree) for entry in entries[row]]
    return [
        [
            folded(entry - other[pivot] * ratios[place], degree)
            for place, entry in enumerate(other)
            if place != pivot
        ]
        for number, other in enumerate(entries)
        if number != row
    ]


def crossed(subspace: Subspace, near: Models, far: Models, degree: int) -> Subspace:
    """Past an interface, whose conditions have these weights for Y on its near and on its far side."""
    old, k, n = subspace.entries(degree), subspace.dimension, len(far[0])
    values, carried = old[: len(near[0])], old[len(near[0]) :]
    entries = [[acb_poly()] * k + [acb_poly([int(i == j)]) for j in range(n)] for i in range(n)]
    entries += [row + [acb_poly()] * n for row in carried]
    first = len(entries)
    entries += [[*a, *b] for a, b in zip(product(near, values, degree), far, strict=True)]
    while len(entries) > first:
        row = entries[first]
        # A pivot on the far side leaves the old columns as they are, as a transfer matrix does.
        pivot = pivot_among(row, range(k, len(row)))
        if pivot is None:
            pivot, k = pivot_among(row, range(k)), k - 1
        require(pivot is not None, "interface.pivot", "each condition at an interface has a pivot")
        entries = eliminated(entries, first, pivot or 0, degree)
    # With more columns than rows, each λ would be an eigenvalue, or none could be proved.
    is_slim = len(entries[0]) <= len(entries)
    require(is_slim, "determinant.square", "the ends allow as many solutions as there are rows")
    return Subspace.spanned_by(entries, subspace.conditions)

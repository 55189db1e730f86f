"""Discs and half-planes cover a disc or a rectangle. Everything here is exact (SPEC 8.10)."""

from collections.abc import Sequence
from itertools import pairwise, product
from typing import cast

from flint import fmpq

from checker.core import limits
from checker.core.compare import require
from checker.core.disc import Disc
from checker.core.exact import Interval
from checker.core.regions import Box, Rectangle, Shape, Span, lies_in
from checker.determinant.energy import HalfPlane


def prove_covered(shape: Shape, reach: fmpq, discs: Sequence[Disc], half_planes: Sequence[HalfPlane]) -> None:
    if any(lies_in(shape, disc) for disc in discs):
        return
    waiting = []
    for box in _first_cells(shape, reach):
        if box.is_bounded:
            waiting.append((Rectangle(cast(Interval, box.re), cast(Interval, box.im)), discs, 0))
        else:
            is_excluded = any(_holds(half_plane, box) for half_plane in half_planes)
            require(is_excluded, "discs.far", "each infinite cell lies in one half-plane")
    cells = 0
    while waiting:
        (cell, near, depth), cells = waiting.pop(), cells + 1
        box = cell.box
        if isinstance(shape, Disc) and box.misses(shape):
            continue
        near = [disc for disc in near if not box.misses(disc)]
        if any(lies_in(box, disc) for disc in near) or any(_holds(each, box) for each in half_planes):
            continue
        can_halve = depth < limits.COVER_DEPTH and cells < limits.HALVED_CELLS
        require(can_halve, "discs.cover", "each cell lies in one disc or half-plane, or misses the domain")
        waiting += [(half, near, depth + 1) for half in cell.halves()]


def _first_cells(shape: Shape, reach: fmpq) -> list[Box]:
    if isinstance(shape, Disc):
        return [Box(*(Span(x - shape.radius, x + shape.radius) for x in shape.centre))]
    return [Box(re, im) for re, im in product(_cut(shape.re, reach), _cut(shape.im, reach))]


def _cut(span: Span, reach: fmpq) -> list[Span]:
    cuts = [span.nearest(x) for x, end in zip((-reach, reach), span, strict=True) if end is None]
    return [Span(*ends) for ends in pairwise([span.low, *cuts, span.high])]


def _holds(half_plane: HalfPlane, box: Box) -> bool:
    """Whether Re(turn·w) is at least the level on all the box."""
    least = fmpq(0)
    for factor, span in ((half_plane.turn.re, box.re), (-half_plane.turn.im, box.im)):
        end = span.low if factor > 0 else span.high if factor < 0 else fmpq(0)
        if end is None:
            return False
        least += factor * end
    return least >= half_plane.level

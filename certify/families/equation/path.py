"""The path of a problem: its corners, its rays, and the pieces between them."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Self

import attrs
from flint import acb, arb

from certify.core.formula.balls import enclose, real_ball
from certify.core.formula.parameters import FreeParameter
from certify.core.formula.tree import Tree, minus, quotient
from certify.core.numbers import shown
from certify.determinant.boundary import LEFT, RIGHT

SIDE_NAMES = ("left", "right")
MOST_CORNERS = 32
BITS = 512  # the precision of the reader's tests
# A test at these values of the eigenvalue stands for a test at all but a few.
SAMPLES = (0.8137 + 0.5521j, -1.3719 + 0.9173j)


def surroundings(free: FreeParameter | None, is_whole: bool = False) -> dict[str, acb]:
    """A sample of the eigenvalue, and the free parameter at its midpoint or over its whole interval."""
    values = {"lambda": acb(SAMPLES[0])}
    if free is not None:
        whole = real_ball(free.low).union(real_ball(free.high))
        values["parameter"] = acb(whole if is_whole else real_ball(free.middle))
    return values


def span(low: arb, high: arb) -> acb:
    return acb(low.union(high))


def show(ball: acb) -> str:
    """Six digits, with what is only rounding left out."""
    return shown(complex(*(round(float(part.mid()), 12) + 0.0 for part in (ball.real, ball.imag))))


@attrs.frozen
class Piece:
    """The points start + t·step, for t from 0 to 1 on a segment, and for all t ≥ 0 on a ray."""

    start: Tree
    step: Tree
    stop: "Tree | None"  # a ray has none
    inner_corners: tuple[Tree, ...]  # those that it shares with another piece

    def point(self, t: acb, values: dict[str, acb]) -> acb:
        return enclose(self.start, values) + t * enclose(self.step, values)

    def holds(self, point: Tree, values: dict[str, acb]) -> bool:
        """Whether the point is proved to lie strictly inside."""
        gaps = [minus(point, self.start), *([] if self.stop is None else [minus(self.stop, point)])]
        shares = (enclose(quotient(gap, self.step), values) for gap in gaps)
        return all(share.imag.is_zero() and share.real > 0 for share in shares)

    def value(self, tree: Tree, t: acb, values: dict[str, acb]) -> acb:
        return enclose(tree, {**values, "x": self.point(t, values)})


@attrs.frozen
class Path:
    corners: tuple[Tree, ...]
    directions: Sequence["Tree | None"]  # of the ray at each end, if there is one

    def end(self, side: int) -> Tree:
        return self.corners[0 if side == LEFT else -1]

    @property
    def finite_sides(self) -> list[int]:
        return [side for side in (LEFT, RIGHT) if self.directions[side] is None]

    @property
    def pieces(self) -> list[Piece]:
        left, right = self.directions
        inner = self.joints
        pieces = [
            Piece(a, minus(b, a), b, tuple(self.corners[k] for k in (place, place + 1) if k in inner))
            for place, (a, b) in enumerate(pairwise(self.corners))
        ]
        if left is not None:
            pieces.insert(0, Piece(self.corners[0], left, None, self.corners[:1] if 0 in inner else ()))
        if right is not None:
            is_inner = len(self.corners) - 1 in inner
            pieces.append(Piece(self.corners[-1], right, None, self.corners[-1:] if is_inner else ()))
        return pieces

    @property
    def joints(self) -> range:
        """The numbers of the corners at which two pieces meet."""
        return range(self.directions[LEFT] is None, len(self.corners) - (self.directions[RIGHT] is None))

    def corner_after(self, piece: int) -> int:
        return piece + (self.directions[LEFT] is None)

    def piece_around(self, point: Tree, values: dict[str, acb]) -> int | None:
        return next((number for number, piece in enumerate(self.pieces) if piece.holds(point, values)), None)

    def with_corner(self, piece: int, corner: Tree) -> Self:
        place = self.corner_after(piece)
        return attrs.evolve(self, corners=(*self.corners[:place], corner, *self.corners[place:]))

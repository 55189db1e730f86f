"""A search of the plane, square by square, in the order of a key. It serves where λ stands inside a function."""

import heapq
import math
from collections.abc import Callable
from itertools import count, product
from typing import NamedTuple

import attrs

from certify.core.estimates import Seed
from certify.core.log import log_step
from certify.core.order import Order
from certify.core.search import Candidate, Goal, Key, Level
from certify.determinant.estimates.symbol import GENERIC
from certify.determinant.estimates.window import FELT, TRUSTED, BlockedError, TooWideError, Windows

MARGIN = 1.15  # the disc about a square is so much wider than it must be
OFFSET = GENERIC / 7  # of the first square, so that no edge lies on a line of symmetry
SLIVER = 0.3  # of its key: a blocked disc of this radius is passed over
SMALLEST = 1e-6  # relative; a square is not split further
WIDEST = 1e15  # relative to the first square
MOST_WORK = 1000


class Square(NamedTuple):
    centre: complex
    half: float

    @property
    def radius(self) -> float:
        return MARGIN * math.sqrt(2) * self.half

    def holds(self, point: complex) -> bool:
        return max(abs((point - self.centre).real), abs((point - self.centre).imag)) < self.half

    def quarters(self) -> list["Square"]:
        return [
            Square(self.centre + complex(*s) * self.half / 2, self.half / 2)
            for s in product((-1, 1), repeat=2)
        ]

    def neighbours(self) -> list["Square"]:
        steps = [complex(*step) for step in product((-2, 0, 2), repeat=2) if any(step)]
        return [Square(self.centre + step * self.half, self.half) for step in steps]


@attrs.define
class Sweep:
    """The key changes no faster than λ. After `run`, no eigenvalue with a key below `front` is missing."""

    windows: Windows
    key: Key
    origin: complex
    beyond: Callable[
        [float], float
    ]  # the least key of an eigenvalue that is so far from the origin, or farther
    skips_slivers: bool  # along cuts and about poles, where the key is positive; they may hide eigenvalues

    front: float = -math.inf
    cause: str | None = None  # why it stopped early
    roots: list[Candidate] = attrs.Factory(list)  # in the order of the key
    _rooms: dict[complex, float] = attrs.Factory(dict)  # about each root, which its own disc shows to be free
    _skipped: list[Square] = attrs.Factory(list)

    def run(self, half: float, reach: Callable[[list[Candidate]], float]) -> None:
        """Start with a square of this size, and go on to the key that `reach` asks for, given the roots so far."""
        covered = Square(self.origin + OFFSET * half, half)
        ticket, most_work = count(), self.windows.work + MOST_WORK
        waiting = [(self._least_key(covered), next(ticket), covered)]
        while True:
            outside = self.beyond(covered.half - abs(OFFSET) * half)
            self.front = min(outside, waiting[0][0] if waiting else math.inf)
            if self.front >= reach(self.roots):
                break
            if self.windows.work > most_work or covered.half > WIDEST * half:
                self.cause = "the search has reached its limit on work"
                break
            if self.front == outside:
                squares, covered = covered.neighbours(), covered._replace(half=3 * covered.half)
            else:
                try:
                    squares = self._examine(heapq.heappop(waiting)[-1], SMALLEST**2 * half)
                except TooWideError as error:
                    self.cause = str(error)
                    break
            for square in squares:
                heapq.heappush(waiting, (self._least_key(square), next(ticket), square))
        log_step("a search of the plane by discs finds %d eigenvalues", len(self.roots))

    def seeds(self, order: Order) -> list[Seed]:
        """Those before the front. Whatever is not searched counts as a neighbour, and so does each cut and pole."""
        covered = sum(self.key(root.value) < self.front for root in self.roots)
        seeds = Level(0, self.roots, covered).seeds(Goal(order, self.key, len, math.inf))
        return [attrs.evolve(s, separation=min(s.separation, self._room(complex(s.value)))) for s in seeds]

    def _room(self, point: complex) -> float:
        own = self._rooms[min(self._rooms, key=lambda root: abs(root - point))]
        gaps = (abs(square.centre - point) - square.radius for square in self._skipped)
        room = min(self.front - self.key(point), min(gaps, default=math.inf))
        return max(own, room if room < math.inf else abs(point))

    def _least_key(self, square: Square) -> float:
        radius = square.radius / MARGIN
        return max(
            self.key(square.centre) - radius, self.beyond(max(abs(square.centre - self.origin) - radius, 0))
        )

    def _examine(self, square: Square, least_half: float) -> list[Square]:
        """Take its roots, or give the squares that replace it."""
        try:
            zeros = self.windows.zeros(square.centre, square.radius)
        except TooWideError as error:
            if isinstance(error, BlockedError) and self.skips_slivers:
                if square.radius < SLIVER * self.key(square.centre):
                    self._skipped.append(square)
                    return []
                if FELT * square.radius < -self.key(square.centre):
                    raise
            if square.half < max(least_half, SMALLEST * abs(square.centre)):
                raise
            return square.quarters()
        others = [zero.value for zero in zeros if not square.holds(zero.value)]
        for zero in zeros:
            if square.holds(zero.value):
                rim = TRUSTED * square.radius - abs(zero.value - square.centre)
                self._rooms[zero.value] = min([rim, *(abs(zero.value - other) for other in others)])
                self.roots.append(zero)
        self.roots.sort(key=lambda root: self.key(root.value))
        return []

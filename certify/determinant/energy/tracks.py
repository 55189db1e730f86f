"""The pieces of a real path, with sample points that resolve the coefficients, and the nodes of the gauges."""

import heapq
from collections.abc import Iterator, Sequence
from itertools import pairwise

import attrs
import numpy as np
from flint import acb, arb, ctx
from numpy.typing import NDArray

from certify.core.census import NoBoundError
from certify.core.formula.tree import Tree, symbols
from certify.core.formula.values import evaluate_array
from certify.determinant.balls import ball_values
from certify.determinant.boundary import BoundaryProblem, End, Equations
from certify.determinant.path import Path

EVEN_CELLS = 256
REFINEMENTS = 400  # each halves the cell on which some coefficient is least known
RESOLVED = 0.02  # of a coefficient's size: it may vary by so much on a cell
RAY_LENGTH = 64  # it is sampled evenly so far, and then at points that grow apart up to TAIL
TAIL = 2.0**20
SEGMENT_NODES = (0, 1 / 32, 1 / 8, 1 / 4, 1 / 2, 3 / 4, 7 / 8, 31 / 32, 1)
RAY_NODES = (0, 1 / 8, 1 / 2, 1, 2, 4, 8, 16, RAY_LENGTH)
CROWD, CROWDING = 48, 6  # a node is added after so many samples, or where their spacing changes so much


@attrs.frozen(eq=False)
class Track:
    """x = start + t·step. A ray starts at its corner, on either side."""

    start: float
    step: float
    end: End | None  # if it is a ray
    equations: Equations
    orders: tuple[int, ...]
    constants: dict[str, float]
    times: NDArray[np.float64]  # the samples of t, which hold the nodes
    nodes: NDArray[np.float64]

    def values(self, tree: Tree) -> NDArray[np.complex128]:
        return evaluate_array(tree, {**self.constants, "x": self.start + self.step * self.times})

    def value(self, tree: Tree, node: int) -> complex:
        return complex(
            evaluate_array(tree, {**self.constants, "x": self.start + self.step * self.nodes[node]})
        )

    @property
    def length(self) -> float:
        return abs(self.step) * float(self.nodes[-1])


def tracks_of(problem: BoundaryProblem) -> list[Track]:
    path = Path(problem)
    constants = {name: float(ball.real) for name, ball in path.constants().items()}
    tracks = []
    for span in path.spans:
        start, step = (
            complex(evaluate_array(problem.corners[max(span, 0)], constants)),
            complex(path.slope(span)),
        )
        if start.imag or step.imag or step.real <= 0:
            raise NoBoundError(
                "an energy inequality needs a path that runs along the real axis, from left to right"
            )
        end = problem.left if span < 0 else problem.right if span == path.last else None
        line = start.real, -step.real if span < 0 else step.real
        equations = path.equations(span)
        moving = list(
            {term.coefficient for terms in equations for term in terms if "x" in symbols(term.coefficient)}
        )
        track = Track(*line, end, equations, path.orders_at(span), constants, np.zeros(1), np.zeros(1))
        tracks.append(_sampled(track, moving, path))
    return tracks


def _sampled(track: Track, coefficients: Sequence[Tree], path: Path) -> Track:
    plain = np.array(RAY_NODES if track.end else SEGMENT_NODES, float)
    even = np.concatenate(
        [np.linspace(a, b, EVEN_CELLS // len(plain) // 16 * 16 + 1) for a, b in pairwise(plain)]
    )
    times = _refined(attrs.evolve(track, times=np.unique(even)), coefficients, path)
    nodes = [0.0]
    for low, high in pairwise(plain):
        nodes += [*_further_nodes(times[(low <= times) & (times <= high)]), high]
    if track.end:  # far out a formula may overflow in doubles, and the samples stop before that
        tail = attrs.evolve(track, times=np.geomspace(RAY_LENGTH, TAIL, 57)[1:])
        sizes = np.max([abs(tail.values(c)) for c in coefficients] or [0 * tail.times], axis=0)
        times = np.concatenate([times, tail.times[np.cumprod(sizes < 1e100, dtype=bool)]])
    return attrs.evolve(track, times=times, nodes=np.array(nodes))


def _further_nodes(times: NDArray[np.float64]) -> Iterator[float]:
    """They bracket a narrow feature, where the samples crowd."""
    widths, last = np.diff(times), 0
    for k in range(1, len(widths)):
        if k - last >= CROWD or not 1 / CROWDING < widths[k] / widths[last] < CROWDING:
            yield times[k]
            last = k


def _refined(track: Track, coefficients: Sequence[Tree], path: Path) -> NDArray[np.float64]:
    """Balls see a narrow feature that falls between the samples."""
    sizes = [float(np.nanmax(abs(track.values(c)), initial=0)) for c in coefficients]

    def doubts(cells: Sequence[tuple[float, float]]) -> list[tuple[float, float, float]]:
        with ctx.workprec(64):
            balls = [acb(track.start + track.step * arb(low).union(arb(high))) for low, high in cells]
            values = [ball_values(c, "x", balls, path.constants()) for c in coefficients]
        worst = [0.0] * len(cells)
        for k, row in enumerate(values):
            sizes[k] = max(sizes[k], *(float(z.abs_lower()) for z in row if z.is_finite()), 1e-300)
            spreads = (float(z.rad()) / sizes[k] if z.is_finite() else np.inf for z in row)
            worst = list(map(max, worst, spreads))
        return [(-doubt, *cell) for doubt, cell in zip(worst, cells, strict=True)]

    heap = sorted(doubts(list(pairwise(track.times))))
    for _ in range(REFINEMENTS):
        doubt, low, high = heap[0]
        if -doubt < RESOLVED:
            break
        if high - low < 2.0**-24:
            raise NoBoundError(
                f"a coefficient is singular at x = {track.start + track.step * low:.6g}, or is not proved finite there"
            )
        heapq.heappop(heap)
        for cell in doubts([(low, (low + high) / 2), ((low + high) / 2, high)]):
            heapq.heappush(heap, cell)
    return np.unique([cell[1:] for cell in heap])

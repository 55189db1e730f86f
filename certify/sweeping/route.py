"""The branches at every point of the grid.

Workers estimate the spectrum at many points at once, and only the pairing is done in turn. The estimates
that a point gets depend on the points before it alone, so the size of a batch changes nothing.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from certify.core.estimates import Seed
from certify.core.runners import LOST, Runner
from certify.sweeping.follow import MARGIN, Branch, Stage, advance, by_index, catch_up, is_nearest, window
from certify.sweeping.plan import Plan
from certify.sweeping.points import estimate, scout, select

T = TypeVar("T")
R = TypeVar("R")

HORIZON = 64  # points; it must not depend on the workers, since the guesses decide the last bits


class Route:
    def __init__(self, plan: Plan, dimension: int | None, runner: Runner) -> None:
        self._plan, self._dimension, self._runner = plan, dimension, runner
        self._select = partial(select, plan.source, plan.indices, plan.near)
        self._stages: dict[int, Stage] = {}  # a point that failed passes on its neighbour's
        self._latest: Stage | None = None
        self._window: set[int] = set()  # it stays empty if the spectrum has no first eigenvalue
        self._estimates: dict[int, list[Seed] | str] = {}
        self._scouted: dict[int, list[Seed] | str] = {}
        self._horizon = 1

    def branches(self, points: range) -> list[Sequence[Branch] | str]:
        """For each of the next points, its branches or why it has none."""
        if self._plan.region:
            return [()] * len(points)
        if not self._plan.follow:
            return list(self._spread(self._select, list(map(self._plan.grid.values, points))))
        return [self._visit(points[k:]) for k in range(len(points))]

    def _visit(self, ahead: range) -> Sequence[Branch] | str:
        neighbour = self._stages.get(self._plan.grid.before(ahead[0]), self._latest)
        if neighbour is None:
            stage = self._start(ahead)
        else:
            stage = self._step(neighbour, ahead) if self._window else self._chase(neighbour, ahead[0])
        if isinstance(stage, str):
            if neighbour is not None:
                self._stages[ahead[0]] = neighbour
            return stage
        self._stages[ahead[0]] = self._latest = stage
        return stage.branches

    def _start(self, ahead: range) -> Stage | str:
        branches = self._select(self._plan.grid.values(ahead[0]))
        if isinstance(branches, str):
            return branches
        seeds = by_index(branch.seed for branch in branches)
        if all(branch.seed.index for branch in branches):
            self._watch(branches)
            if not isinstance(around := self._estimate(ahead), str):
                seeds |= by_index(around)
        values = {index: complex(seed.value) for index, seed in seeds.items()}
        if not self._window:
            values = {branch.number: complex(branch.seed.value) for branch in branches}
        return Stage(self._position(ahead[0]), branches, values)

    def _step(self, neighbour: Stage, ahead: range) -> Stage | str:
        self._watch(neighbour.branches)
        seeds = self._estimate(ahead)
        if isinstance(seeds, str):
            return seeds
        stage = advance(neighbour, self._position(ahead[0]), by_index(seeds))
        return stage or "no reliable estimate was found within the limits"

    def _chase(self, neighbour: Stage, point: int) -> Stage | str:
        """With no order to estimate by, look near each prediction. Values go by branch number."""
        position = self._position(point)
        guesses = neighbour.predict(position)
        seeds = self._scouted.pop(point, None)
        if seeds is None or isinstance(seeds, str) or not all(map(is_nearest, seeds, guesses.values())):
            self._horizon = min(2 * self._horizon, HORIZON) if seeds is None else max(1, self._horizon // 4)
            self._scout(neighbour, point)
            seeds = self._scouted.pop(point)
        return seeds if isinstance(seeds, str) else catch_up(neighbour, position, seeds)

    def _scout(self, neighbour: Stage, first: int) -> None:
        """Look near the extrapolated branches at the next points, further ahead while that pays."""
        ahead = range(first, min(first + self._horizon, len(self._plan.grid)))
        tasks = [
            (self._plan.grid.values(point), list(neighbour.predict(self._position(point), steps).values()))
            for steps, point in enumerate(ahead, 1)
        ]
        found = self._spread(partial(scout, self._plan.source), tasks)
        self._scouted = dict(zip(ahead, found, strict=True))

    def _watch(self, branches: Sequence[Branch]) -> None:
        """Widen the window when a branch nears its edge, and drop the estimates made for the narrow one."""
        if not window(branches, MARGIN // 2, self._dimension) <= self._window:
            self._window |= window(branches, MARGIN, self._dimension)
            self._estimates.clear()

    def _estimate(self, ahead: range) -> list[Seed] | str:
        if ahead[0] not in self._estimates:
            work = partial(estimate, self._plan.source, sorted(self._window))
            found = self._spread(work, list(map(self._plan.grid.values, ahead)))
            self._estimates = dict(zip(ahead, found, strict=True))
        return self._estimates[ahead[0]]

    def _spread(self, work: Callable[[T], R | str], tasks: Sequence[T]) -> list[R | str]:
        lost: R | str = LOST
        return self._runner.map(work, tasks, "", lost)

    def _position(self, point: int) -> NDArray[np.float64]:
        return np.array(self._plan.grid.position(point))

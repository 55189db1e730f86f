"""Decide which eigenvalue at one point continues which at its neighbour. Nothing here is proved."""

from collections.abc import Iterable, Mapping, Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

from certify.core.estimates import Seed

MARGIN = 4  # neighbours in the order that are watched on each side of a branch
# Just above 1: real eigenvalues keep their order over a long step, and one that leaves the window is not
# replaced by a chain of short false moves.
COST_POWER = 1.1


@attrs.frozen
class Branch:
    """One followed eigenvalue at one point. Its index is an estimate."""

    number: int
    index: int
    seed: Seed
    link: str = "start"  # or "clear" or "doubtful", for the step that led here


@attrs.frozen(eq=False)
class Stage:
    """The branches at a point, among the eigenvalues around them. The last two fields go by index."""

    position: NDArray[np.float64]
    branches: Sequence[Branch]
    values: Mapping[int, complex]
    moves: Mapping[int, complex] = attrs.Factory(dict)
    step: NDArray[np.float64] | None = None  # of the parameters, over which the values made those moves

    def predict(self, position: NDArray[np.float64], steps: int = 1) -> dict[int, complex]:
        """By the secant, which carries a branch straight through a crossing."""
        share = 0.0
        if self.step is not None and (length := self.step @ self.step):
            share = float(np.clip((position - self.position) @ self.step / length, -2 * steps, 2 * steps))
        return {index: value + share * self.moves.get(index, 0) for index, value in self.values.items()}


def by_index(seeds: Iterable[Seed]) -> dict[int, Seed]:
    return {index: seed for seed in seeds for index in seed.indices}


def window(branches: Iterable[Branch], margin: int, dimension: int | None) -> set[int]:
    """The indices within this margin of a branch."""
    nearby = {branch.index + offset for branch in branches for offset in range(-margin, margin + 1)}
    return {index for index in nearby if 1 <= index <= (dimension or index)}


def advance(stage: Stage, position: NDArray[np.float64], seeds: Mapping[int, Seed]) -> Stage | None:
    """Carry the branches to the seeds of the next point. None if some branch's index was not located."""
    if any(branch.index not in seeds for branch in stage.branches):
        return None
    values = {index: complex(seed.value) for index, seed in seeds.items()}
    predicted = stage.predict(position)
    shared = sorted(predicted.keys() & values.keys())
    distances = np.abs(np.subtract.outer([predicted[i] for i in shared], [values[i] for i in shared]))
    successor = {old: shared[k] for old, k in zip(shared, _pair_off(distances**COST_POWER), strict=True)}
    branches = []
    for branch in stage.branches:
        index, guess = successor[branch.index], predicted[branch.index]
        rivals = (abs(value - guess) for other, value in values.items() if other != index)
        is_clear = all(rival > 2 * abs(values[index] - guess) for rival in rivals)
        link = "clear" if is_clear and seeds[index].multiplicity == 1 else "doubtful"
        branches.append(Branch(branch.number, index, seeds[index], link))
    moves = {new: values[new] - stage.values[old] for old, new in successor.items()}
    return Stage(position, branches, values, moves, position - stage.position)


def is_nearest(seed: Seed, guess: complex) -> bool:
    return bool(abs(seed.value - guess) < seed.separation / 2)


def catch_up(stage: Stage, position: NDArray[np.float64], seeds: Sequence[Seed]) -> Stage | str:
    """Carry each branch to the seed that was found nearest its prediction, or say why not."""
    branches: list[Branch] = []
    for (number, guess), seed in zip(stage.predict(position).items(), seeds, strict=True):
        twins = [branch.seed for branch in branches if is_nearest(seed, branch.seed.value)]
        if len(twins) >= seed.multiplicity:
            return "two branches ran into one eigenvalue: take smaller steps"
        link = "clear" if 3 * abs(seed.value - guess) < seed.separation and not twins else "doubtful"
        branches.append(Branch(number, seed.index + len(twins), [*twins, seed][0], link))
    values = {branch.number: complex(branch.seed.value) for branch in branches}
    moves = {number: value - stage.values[number] for number, value in values.items()}
    return Stage(position, branches, values, moves, position - stage.position)


def _pair_off(costs: NDArray[np.float64]) -> list[int]:
    """A column for each row: keep the order, then make the best swap while one helps.

    At an exceptional point both pairings cost the same, and rounding must not choose between them.
    """
    columns = list(range(len(costs)))
    while True:
        taken = costs[:, columns]
        kept = np.add.outer(taken.diagonal(), taken.diagonal())
        gains = kept * (1 - 1e-6) - taken - taken.T
        a, b = divmod(int(np.argmax(gains)), len(costs))
        if not gains[a, b] > 0:
            return columns
        columns[a], columns[b] = columns[b], columns[a]

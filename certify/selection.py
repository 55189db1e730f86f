"""Which eigenvalues were asked for, and the estimate that stands for each."""

import operator as builtin
import re
from collections.abc import Iterable, Sequence

import attrs

from certify.errors import InputError, NotCertifiedError
from certify.formula.parser import parse_constant
from certify.locate.seeds import Seed
from certify.numbers import Gaussian, log2, precision
from certify.operators.base import Operator

DEFAULT_COUNT = 10
LARGEST_INDEX = 20_000


@attrs.frozen
class Target:
    """A seed, and what was asked of it. Both matter if it turns out to hold several eigenvalues."""

    seed: Seed
    indices: tuple[int, ...] = ()
    near: tuple[Gaussian, ...] = ()

    def __str__(self) -> str:
        return (
            f"index {ranges(self.indices)}"
            if self.indices
            else f"the eigenvalue near {complex(self.near[0]):g}"
        )

    def among(self, parts: Sequence[Seed]) -> list["Target"]:
        """Share the request out over the parts of the seed."""
        nearest = {z: min(parts, key=lambda part, z=z: abs(part.value - z.approx())) for z in self.near}  # type: ignore[misc]
        targets = [
            Target(
                part,
                tuple(i for i in self.indices if i in part.indices),
                tuple(z for z in self.near if nearest[z] is part),
            )
            for part in parts
        ]
        return [target for target in targets if target.indices or target.near]


def read_indices(index: int | str | Iterable[int]) -> list[int]:
    """Rising indices from 7, "1-10,100" or range(1, 11)."""
    spans: Iterable[tuple[int, int]]
    if isinstance(index, str):
        parts = [
            re.fullmatch(r"\s*([0-9]{1,9})\s*(?:(?:[-–−]|\.\.)\s*([0-9]{1,9})\s*)?", part)
            for part in index.split(",")
        ]
        if not all(parts):
            raise InputError(f"cannot read the indices {index[:40]!r}: write them as 1-10,100")
        spans = [(int(part[1]), int(part[2] or part[1])) for part in parts if part]
    else:
        spans = ((builtin.index(i),) * 2 for i in (index if isinstance(index, Iterable) else [index]))
    found: set[int] = set()
    for first, last in spans:
        if first > last:
            raise InputError(f"the range {first}-{last} runs backwards")
        if first < 1 or last > LARGEST_INDEX:
            raise InputError(f"indices count from 1, and are limited to {LARGEST_INDEX}")
        found.update(range(first, last + 1))
    if not found:
        raise InputError("no index was given")
    return sorted(found)


def read_points(near: object) -> list[Gaussian]:
    values = near if isinstance(near, Iterable) and not isinstance(near, str) else [near]
    points = [parse_constant(str(value)) for value in values]
    if any(log2(abs(z.re) + abs(z.im)) > 500 for z in points):
        raise InputError("a point to search near is larger than 1e150")
    return points


def ranges(indices: Iterable[int]) -> str:
    """The inverse of `read_indices`."""
    spans: list[list[int]] = []
    for index in indices:
        if spans and spans[-1][1] == index - 1:
            spans[-1][1] = index
        else:
            spans.append([index, index])
    return ",".join(str(first) if first == last else f"{first}-{last}" for first, last in spans)


def locate(
    operator: Operator, indices: Sequence[int], near: Sequence[Gaussian]
) -> tuple[list[Target], list[str]]:
    """The targets, each eigenvalue once, and a line for whatever could not be found."""
    if not indices and not near:
        indices = range(1, min(DEFAULT_COUNT, operator.dimension or DEFAULT_COUNT) + 1)
    if indices and operator.dimension is not None and indices[-1] > operator.dimension:
        raise InputError(f"there is no index {indices[-1]}: the matrix has {operator.dimension} eigenvalues")
    wanted = set(indices)
    seeds = operator.seeds(indices) if indices else []
    targets = [Target(seed, tuple(i for i in seed.indices if i in wanted)) for seed in seeds]
    missing = sorted(wanted.difference(*(target.indices for target in targets)))
    problems = (
        [f"index {ranges(missing)}: no reliable estimate was found within the limits"] if missing else []
    )
    for z in near:
        try:
            with precision(max(53, *(part.numerator.bit_length() + 16 for part in (z.re, z.im)))):
                seed = operator.seed_near(z.approx())
        except NotCertifiedError as error:
            problems.append(f"the eigenvalue near {complex(z):g}: {error}")
            continue
        same = (
            k for k, target in enumerate(targets) if abs(target.seed.value - seed.value) < seed.separation / 2
        )
        if (position := next(same, None)) is None:
            targets.append(Target(seed, near=(z,)))
        else:
            targets[position] = attrs.evolve(targets[position], near=(*targets[position].near, z))
    return targets, problems

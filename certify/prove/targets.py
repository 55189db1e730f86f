"""Which eigenvalues were asked for, and the estimate that stands for each."""

from collections.abc import Sequence

import attrs

from certify.core.errors import InputError, NotCertifiedError
from certify.core.estimates import Seed
from certify.core.log import log_step
from certify.core.numbers import Gaussian, precision, shown
from certify.core.options import option
from certify.core.problem import Problem
from certify.core.progress import show_estimates
from certify.readers.selection import ranges


@attrs.frozen
class Target:
    """A seed, and what was asked of it. Both matter if it turns out to hold several eigenvalues."""

    seed: Seed
    indices: tuple[int, ...] = ()
    near: tuple[Gaussian, ...] = ()
    has_order: bool = True  # or its indices only tell the eigenvalues of the seed apart

    def __str__(self) -> str:
        if not self.has_order:
            return f"the eigenvalue near {shown(complex(self.seed.value))}"
        return (
            f"index {ranges(self.indices)}"
            if self.indices
            else f"the eigenvalue near {shown(complex(self.near[0]))}"
        )

    def among(self, parts: Sequence[Seed]) -> list["Target"]:
        """Share the request out over the parts of the seed."""
        nearest = {z: min(parts, key=lambda part, z=z: abs(part.value - z.approx())) for z in self.near}  # type: ignore[misc]
        targets = [
            Target(
                part,
                tuple(i for i in self.indices if i in part.indices),
                tuple(z for z in self.near if nearest[z] is part),
                self.has_order,
            )
            for part in parts
        ]
        return [target for target in targets if target.indices or target.near]


def locate(
    operator: Problem, indices: Sequence[int], near: Sequence[Gaussian]
) -> tuple[list[Target], list[str]]:
    """The targets, each eigenvalue once, and a line for whatever could not be found."""
    if indices:
        operator.require_order()
    elif not near and (isolated := operator.isolated()):
        show_estimates(complex(seed.value) for seed in isolated[0])
        return [Target(seed, tuple(seed.indices), has_order=False) for seed in isolated[0]], []
    elif not near:
        indices = range(1, operator.default_selection()[0] + 1)
    if indices and operator.dimension is not None and indices[-1] > operator.dimension:
        raise InputError(f"there is no index {indices[-1]}: the matrix has {operator.dimension} eigenvalues")
    if indices and operator.dimension is None and indices[0] > operator.largest_index:
        raise NotCertifiedError(
            f"the search for this operator's eigenvalues ends at index {operator.largest_index}: ask for a lower one"
        )
    wanted = set(indices)
    reachable = [index for index in indices if operator.dimension or index <= operator.largest_index]
    seeds = _seeds(operator, reachable) if reachable else []
    targets = [Target(seed, tuple(i for i in seed.indices if i in wanted)) for seed in seeds]
    missing = sorted(wanted.difference(*(target.indices for target in targets)))
    problems = []
    if missing:
        cause = operator.beyond_search() or "no reliable estimate was found within the limits"
        problems.append(f"index {ranges(missing)}: {cause}. If you know its place, give {option('near')}")
    for z in near:
        try:
            with precision(max(53, *(part.numerator.bit_length() + 16 for part in (z.re, z.im)))):
                seed = operator.seed_near(z.approx())
        except NotCertifiedError as error:
            problems.append(f"the eigenvalue near {shown(complex(z))}: {error}")
            continue
        same = (
            k for k, target in enumerate(targets) if abs(target.seed.value - seed.value) < seed.separation / 2
        )
        if (position := next(same, None)) is None:
            targets.append(Target(seed, near=(z,)))
        else:
            targets[position] = attrs.evolve(targets[position], near=(*targets[position].near, z))
    show_estimates(complex(target.seed.value) for target in targets)
    log_step("located %d estimates, and missed %d", len(targets), len(problems))
    return targets, problems


def _seeds(operator: Problem, indices: Sequence[int]) -> list[Seed]:
    try:
        return operator.seeds(indices)
    except NotCertifiedError as error:
        if operator.with_order(operator.order) is not None and "another order" not in str(error):
            error.args = (f"{error}.\nTry another {option('order')}, or give a point with {option('near')}.",)
        raise

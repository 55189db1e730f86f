"""What a census is, and what a method that takes one must do."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import attrs

from certify.core.cost import Cost
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.numbers import Json, dyadic, round_up
from certify.core.order import Order
from certify.core.regions import Disc, Region, Shape, Unbounded
from certify.core.routes import Route
from certify.core.runners import Runner
from certify.core.witness import Witness


@attrs.frozen(eq=False)
class Member:
    """A proved claim, and the estimate that it came from."""

    seed: Seed
    witness: Witness

    @property
    def claim(self) -> Json:
        return self.witness.claim

    @property
    def disc(self) -> Disc:
        return self.witness.disc


class Census(NamedTuple):
    """With the claims that are shown, it accounts for every eigenvalue in a domain."""

    hidden: list[Member]
    parts: list[tuple[Disc, int]]  # discs that the method counts by itself
    method: Json
    is_joint: bool = False  # it rests on the work of a joint engine, so no claim may be replaced

    def discs(self, shown: Sequence[Member]) -> list[tuple[Disc, int]]:
        """All of them with their counts, from the shown claims on."""
        return [(member.disc, member.seed.multiplicity) for member in (*shown, *self.hidden)] + self.parts

    def to_json(self, shown: int) -> Json:
        hidden = [member.claim for member in self.hidden]
        return {"claims": list(range(1, shown + 1)), "hidden": hidden, "method": self.method}


class Extent(NamedTuple):
    """What a census is priced for: a region, or with none, all up to the last of the seeds."""

    seeds: Sequence[Seed]
    region: Shape | None
    hidden_cost: Callable[[Sequence[Seed], int], Cost]  # of so many hidden claims like these

    def last_key(self, order: Order) -> float:
        return max(float(order.key(complex(seed.value))) for seed in self.seeds)

    @property
    def size(self) -> int:
        return len(self.seeds) if self.region else max(seed.indices[-1] for seed in self.seeds)


@attrs.frozen
class CensusTask:
    """Account for the eigenvalues in a region, or with none, for all whose key is at most `last`."""

    shown: Sequence[Member]
    region: Shape | None
    last: float  # no point of the region has a greater key
    fits: Callable[[Disc], bool]  # whether a disc may be one of the census's parts
    prove_missing: Callable[[Sequence[Seed]], list[Member]]  # hidden claims for what no shown one holds
    runner: Runner
    objection: Callable[[Json], str | None]  # why the checker refuses a claim by itself; it pickles
    seeds: Sequence[Seed] = ()  # the estimates in the box around the region
    counted: Region | None = None  # the region of the claim, which may be unbounded; None for indices
    is_foreseen: bool = False  # whether its cost was part of the request's forecast

    def is_shown(self, seed: Seed) -> bool:
        return claimed(seed, self.shown) > 0


class Method(Route, ABC):
    """A route to a census of one problem."""

    proves_counts = True
    proves_indices = True
    needs_wide_discs = False  # its work grows as the discs K of the members shrink
    is_priced_by_region = False  # its cost needs no estimates

    @property
    def is_whole(self) -> bool:
        """Whether it locates every eigenvalue, and so can number those that tie."""
        return False

    def cost(self, extent: Extent) -> Cost:
        """About what a census will take, apart from the claims that are shown."""
        return Cost()

    def require_clear(self, region: Region) -> None:
        """Refuse at once a region that a continuous spectrum is seen to reach."""

    def confine(self, region: Unbounded) -> "Confinement":
        """How it counts in an unbounded region. If it cannot, it names the hypothesis that fails."""
        raise NoBoundError(f"the method {self.name} needs a bounded region")

    @abstractmethod
    def prove(self, task: CensusTask) -> Iterator[Census]:
        """At least one attempt, and more careful ones for as long as the checker refuses them."""


class NoBoundError(NotCertifiedError):
    """Nothing confines the eigenvalues of an unbounded region."""


class Confinement(NamedTuple):
    """The task's region is the shape, and the method's census has a domain that holds the unbounded region."""

    method: Method
    shape: Shape | None  # it holds all the region's eigenvalues; None if the census is of a front
    seeds: Sequence[Seed] = ()  # those of the shape, if the method has found them


def in_front(method: Method, order: Order, region: Unbounded) -> Confinement:
    """For a method that can account for all eigenvalues up to a key."""
    if math.isinf(order.last_key(region)):
        raise NoBoundError(
            f"the operator is unbounded, and only its eigenvalues up to some {order.quantity} are known to be "
            f"finitely many. In this region the {order.quantity} has no such bound"
        )
    return Confinement(method, None)


def claimed(seed: Seed, members: Sequence[Member]) -> int:
    """How many of the seed's eigenvalues these members hold."""
    near = (m for m in members if abs(m.disc.centre.approx() - seed.value) < seed.separation / 2)
    return sum(member.seed.multiplicity for member in near)


def vicinity(seed: Seed) -> Disc:
    """It holds the seed's eigenvalues, if the estimate is any good."""
    return Disc(dyadic(seed.value, seed.separation / 256), round_up(seed.separation / 8))

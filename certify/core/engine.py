"""An engine is a route from an estimate to a claim that the checker can prove."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Generic, NamedTuple, Self, TypeVar

from certify.core.census import Method
from certify.core.cost import Cost
from certify.core.estimates import Seed
from certify.core.routes import Route
from certify.core.witness import Witness

P_contra = TypeVar("P_contra", contravariant=True)


class Engine(Route, Generic[P_contra], ABC):
    """It proves one eigenvalue or one cluster at a time."""

    def adapted(self, discs_only: bool, has_fallback: bool) -> Self:
        """One that leaves out what a disc does not need, or that gives up early since another engine is next."""
        return self

    @abstractmethod
    def cost(self, problem: P_contra, seed: Seed, digits: int) -> Cost:
        """About what `prove` and its check will take."""

    @abstractmethod
    def part(self, problem: P_contra, seed: Seed, digits: int) -> list[Seed]:
        """Split a group into simple eigenvalues, and clusters that are tighter than 10^−digits."""

    @abstractmethod
    def prove(self, problem: P_contra, seed: Seed, digits: int, effort: int) -> Witness:
        """A disc of radius at most 10^−digits, or the least that the engine can reach.

        The effort is 0 at first, and rises by 1 each time that the checker refuses the claim.
        """


class Joint(NamedTuple):
    """Claims that stand or fall together."""

    witnesses: list[Witness | None]  # None for a seed that needs a claim of its own
    method: Method  # a census that the same work pays for


class JointEngine(Route, ABC):
    """It proves many eigenvalues by one piece of work."""

    @abstractmethod
    def cost(self, count: int) -> Cost:
        """It raises too if separate claims for so many eigenvalues are cheaper."""

    @abstractmethod
    def prove(self, seeds: Sequence[Seed], digits: int) -> Joint: ...

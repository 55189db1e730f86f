"""An engine turns an estimate into a claim that the checker can prove."""

from typing import Protocol, TypeVar

import attrs

from certify.core.cost import Cost
from certify.core.estimates import Seed
from certify.core.numbers import Json
from certify.core.regions import Disc

P_contra = TypeVar("P_contra", contravariant=True)


@attrs.frozen(eq=False)
class Witness:
    """A claim, not yet checked, that a disc holds exactly `multiplicity` eigenvalues."""

    disc: Disc
    multiplicity: int
    claim: Json
    surround: Disc | None = None  # a wider disc in which the claim shows that there are no others


class Engine(Protocol[P_contra]):
    """It must pickle. Its methods raise NotCertifiedError where the search fails."""

    @property
    def name(self) -> str: ...

    def adapted(self, discs_only: bool, has_fallback: bool) -> "Engine[P_contra]":
        """One that leaves out what a disc does not need, or that gives up early since another engine is next."""

    def cost(self, problem: P_contra, seed: Seed, digits: int) -> Cost:
        """About what `witness` and its check will take. It raises if they would pass one of the engine's limits."""

    def part(self, problem: P_contra, seed: Seed, digits: int) -> list[Seed]:
        """Split a group into simple eigenvalues, and clusters that are tighter than 10^−digits."""

    def witness(self, problem: P_contra, seed: Seed, digits: int, effort: int) -> Witness:
        """A disc of radius at most 10^−digits, or the least that the engine can reach.

        The effort is 0 at first, and rises by 1 each time that the checker refuses the claim.
        """

"""The eigenvalues that a census must account for, and the claims that do so."""

from collections.abc import Sequence

import attrs

from certify.core.engine import Witness
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.numbers import Json, dyadic, round_up
from certify.core.regions import Disc
from certify.core.runners import Runner
from certify.prove.request import Request
from certify.prove.targets import Target
from certify.prove.witnesses import Outcome, checked_outcomes

HIDDEN_DIGITS = 8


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


def members_of(outcomes: Sequence[Outcome]) -> list[Member]:
    return [Member(outcome.target.seed, outcome.witness) for outcome in outcomes if outcome.witness]


def claimed(seed: Seed, members: Sequence[Member]) -> int:
    """How many of the seed's eigenvalues these members hold."""
    near = (m for m in members if abs(m.disc.centre.approx() - seed.value) < seed.separation / 2)
    return sum(member.seed.multiplicity for member in near)


def prove_missing(
    request: Request, seeds: Sequence[Seed], have: Sequence[Member], runner: Runner
) -> list[Member]:
    """Claims for whatever these seeds hold that no member does."""
    missing = [seed for seed in seeds if claimed(seed, have) < seed.multiplicity]
    # A group must part just as it did for the members, so it keeps the digits of the request.
    quick = attrs.evolve(request, digits=min(request.digits, HIDDEN_DIGITS))
    found = prove(quick, [seed for seed in missing if seed.multiplicity == 1], runner)
    found += prove(request, [seed for seed in missing if seed.multiplicity > 1], runner)
    return [new for new in found if all(new.disc.misses(member.disc) for member in have)]


def prove(request: Request, seeds: Sequence[Seed], runner: Runner) -> list[Member]:
    targets = [Target(seed, tuple(seed.indices)) for seed in seeds]
    outcomes, _ = checked_outcomes(attrs.evolve(request, discs_only=True), targets, runner)
    for outcome in outcomes:
        if outcome.witness is None:
            value = complex(outcome.target.seed.value)
            raise NotCertifiedError(
                f"the eigenvalue near {value:g} must be counted too, but {outcome.problem}"
            )
    return members_of(outcomes)


def census_json(shown: int, hidden: Sequence[Member], method: Json) -> Json:
    return {
        "claims": list(range(1, shown + 1)),
        "hidden": [member.claim for member in hidden],
        "method": method,
    }


def vicinity(seed: Seed) -> Disc:
    """It holds the seed's eigenvalues, if the estimate is any good."""
    return Disc(dyadic(seed.value, seed.separation / 256), round_up(seed.separation / 8))

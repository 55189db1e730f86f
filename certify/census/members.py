"""The eigenvalues that a census must account for, and the claims that do so."""

from collections.abc import Sequence

import attrs

from certify.census.regions import Disc
from certify.errors import NotCertifiedError
from certify.locate.seeds import Seed, order_key
from certify.numbers import Json, Number
from certify.operators.base import Operator
from certify.pipeline import Outcome, Request, checked_outcomes
from certify.runners import Runner
from certify.selection import Target

HIDDEN_DIGITS = 8
LARGEST_CENSUS = 2000


@attrs.frozen(eq=False)
class Member:
    """A proved claim, and the estimate that it came from."""

    seed: Seed
    claim: Json

    @property
    def disc(self) -> Disc:
        return Disc.from_json(self.claim)


def members_of(outcomes: Sequence[Outcome]) -> list[Member]:
    return [Member(outcome.target.seed, outcome.claim) for outcome in outcomes if outcome.claim]


def seeds_past(operator: Operator, key: Number, spare: int) -> list[Seed]:
    """The estimates from the first on, with `spare` of them past this key, if there are so many."""
    count = 8
    while True:
        seeds = operator.spectrum(count)
        beyond = sum(order_key(seed.value, operator.order) > key for seed in seeds)
        if beyond >= spare or operator.dimension or not seeds or seeds[-1].indices.stop <= count:
            return seeds
        if count > LARGEST_CENSUS:
            raise NotCertifiedError(f"more than {LARGEST_CENSUS} eigenvalues would have to be counted")
        count = seeds[-1].indices.stop * 4 // 3 + spare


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
    outcomes, _ = checked_outcomes(request, [Target(seed, tuple(seed.indices)) for seed in seeds], runner)
    for outcome in outcomes:
        if outcome.claim is None:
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

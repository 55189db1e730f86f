"""The census which shows that, at a threshold, every other mode decays (SPEC 9.2)."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple, Self

import attrs

from certify.core.census import CensusTask, Confinement, Member, Method, claimed, vicinity
from certify.core.errors import InputError, NotCertifiedError
from certify.core.estimates import Seed
from certify.core.numbers import Json, shown, text
from certify.core.options import option, switch
from certify.core.order import BY_PARTS, Order
from certify.core.problem import Problem
from certify.core.regions import Side, Unbounded
from certify.core.routes import by_best_route
from certify.core.runners import Runner
from certify.core.search import SPARE
from certify.prove.checking import objection
from certify.prove.critical.crossing import Level
from certify.prove.members import HIDDEN_DIGITS, prove_missing
from certify.prove.request import Request
from certify.readers.orders import ORDER_NAMES

ON_LEVEL = 1e-4  # of the separation: an estimate so near the level may lie on it


class Growth(NamedTuple):
    """A mode grows if it comes before the level in the problem's order."""

    level: Level
    order: Order

    @classmethod
    def of(cls, level: Level, order: Order) -> Self:
        if order not in BY_PARTS or order.quantity != f"{level.part} part":
            raise InputError(
                f"{switch('complete')} must know which modes grow, and the order by {order} does not tell. "
                f"Give {option('order', f'largest-{level.part}')} if they grow where the {level.part} part is above "
                f"{text(level.value)}, or {option('order', level.part)} if they grow below it"
            )
        return cls(level, order)

    @property
    def is_above(self) -> bool:
        return self.order.key(1 + 1j) < 0

    @property
    def side(self) -> str:
        return "above" if self.is_above else "below"

    @property
    def region(self) -> Unbounded:
        span: list[Side] = [self.level.value, math.inf] if self.is_above else [-math.inf, self.level.value]
        whole: list[Side] = [-math.inf, math.inf]
        return Unbounded(*(span + whole if self.level.part == "real" else whole + span))

    def __str__(self) -> str:
        name = next(name for name, order in ORDER_NAMES.items() if order == self.order)
        other = self.level.part if self.is_above else f"largest-{self.level.part}"
        return (
            f"By the order {name}, a mode is taken to grow if its {self.level.part} part is {self.side} "
            f"{text(self.level.value)}. For the other side, give {option('order', other)}."
        )


@attrs.frozen
class Others:
    """What is known of the other eigenvalues. It serves each parameter that is very near the threshold."""

    growth: Growth
    way: Confinement
    seeds: Sequence[Seed]
    last: float
    runner: Runner

    @classmethod
    def found(cls, problem: Problem, growth: Growth, own: Member, runner: Runner) -> "Others":
        """It refuses if the estimates show that another mode does not decay."""
        region = growth.region

        def confined(method: Method) -> Others:
            method.require_clear(region)
            way = method.confine(region)
            last = problem.order.last_key(way.shape or region)
            seeds = way.seeds or (
                problem.seeds_in(way.shape) if way.shape else problem.seeds_past(last, SPARE)
            )
            return cls(growth, way, seeds, last, runner)

        if not (methods := [method for method in problem.methods if method.proves_counts]):
            raise NotCertifiedError("no method can count the eigenvalues of this operator")
        others = by_best_route(methods, confined)
        others._require_decay(own)
        return others

    def census(self, problem: Problem, own: Member, effort: int) -> Json:
        region, runner = self.growth.region, self.runner
        missing = partial(prove_missing, Request(problem, HIDDEN_DIGITS), [own], runner)
        task = CensusTask(
            [own],
            self.way.shape,
            self.last,
            region.misses,
            missing,
            runner,
            partial(objection, problem),
            self.seeds,
            region,
        )
        *_, census = islice(self.way.method.prove(task), effort + 1)
        return {"grow": self.growth.side, "census": census.to_json(1)}

    def _require_decay(self, own: Member) -> None:
        growth, conjugate = self.growth, complex(own.disc.centre).conjugate()
        for seed in sorted(self.seeds, key=lambda seed: growth.order.key(seed.value)):
            if growth.region.misses(vicinity(seed)) or claimed(seed, [own]):
                continue
            value, doubt = complex(seed.value), ON_LEVEL * seed.separation
            height = growth.level.height(value) * (1 if growth.is_above else -1)
            if height > doubt:
                raise NotCertifiedError(f"the mode near {shown(value)} grows already. {growth}")
            if height > -doubt and (growth.level.part != "real" or abs(value - conjugate) > doubt):
                raise NotCertifiedError(f"the mode near {shown(value)} seems to be neutral too")


def greatest_precision(witness: Json) -> int:
    """Balls amplify the radius of a parameter as they do rounding, so that radius must be about as small."""
    if isinstance(witness, dict):
        return max([witness.get("precision", 0), *map(greatest_precision, witness.values())])
    return max(map(greatest_precision, witness), default=0) if isinstance(witness, list) else 0

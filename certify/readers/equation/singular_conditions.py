"""Turn what is asked at a singular end into powers, or list the conditions that can be asked there."""

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import NoReturn

import attrs

from certify.core.errors import InputError, NotCertifiedError
from certify.core.formula.place import Place
from certify.core.formula.scope import Scope
from certify.core.typeset import listed
from certify.determinant.boundary import BoundaryProblem
from certify.readers.equation.powers import NONE, Demand, Powers, SingularEnd
from certify.readers.equation.singular import LocalEquation

Slot = tuple[int, int]  # an unknown and a derivative


@attrs.frozen(slots=False)
class SingularConditions:
    problem: BoundaryProblem
    side: int
    scope: Scope
    written: str  # the point, as a condition has to name it
    names: Sequence[str]  # of the problem's unknowns

    @cached_property
    def end(self) -> SingularEnd:
        return SingularEnd(self.problem, self.side)

    @property
    def slots(self) -> list[Slot]:
        return [(j, k) for j, order in enumerate(self.problem.orders) for k in range(order)]

    def read(self, asked: Sequence[Slot | None], place: Place) -> tuple[Powers, str]:
        """The powers and a note. Each thing asked is that an entry vanishes, or None for any other condition."""
        where = f"the end {self.scope.variable} = {self.written} is singular"
        named = [slot for slot in asked if slot is not None]
        try:
            demand, powers = self._reading(named)
        except NotCertifiedError as error:
            place.fail(str(error))
        if len(named) < len(asked):
            self._refuse(f"{where}, so a condition there can only set an unknown or a derivative to 0", place)
        words = self._words(demand)
        if isinstance(powers, str):
            subject = "this condition" if asked else "an end with no condition"
            self._refuse(f"{where}: {subject} asks that {words}, but {powers}", place)
        return powers, f"Note: {where}. It allows the solutions for which {words} there."

    def _refuse(self, reason: str, place: Place) -> NoReturn:
        try:
            place.fail(reason)
        except InputError as error:
            raise InputError("\n".join([str(error), *self._advice()])) from None

    def _reading(self, named: Collection[Slot]) -> tuple[Demand, Powers | str]:
        """An unknown that no condition names stays bounded, unless it cannot, as a flux may not."""
        vanishing = frozenset(map(self.slots.index, named))
        values = (place for place, (_, derivative) in enumerate(self.slots) if not derivative)
        demand = Demand(vanishing, frozenset(values) - vanishing)
        powers = self.end.powers_for(demand)
        if powers == NONE and vanishing and demand.bounded:
            demand = Demand(vanishing, frozenset())
            powers = self.end.powers_for(demand)
        return demand, powers

    def _words(self, demand: Demand) -> str:
        clauses = []
        for places, verb, rest in ((demand.vanishing, "tend", "to 0"), (demand.bounded, "stay", "bounded")):
            if names := [self._name(self.slots[place]) for place in sorted(places)]:
                clauses.append(f"{listed(names)} {verb}{'s' if len(names) == 1 else ''} {rest}")
        return ", and ".join(clauses)

    def _name(self, slot: Slot) -> str:
        return self.names[slot[0]] + "'" * slot[1]

    def _advice(self) -> Iterator[str]:
        choices = [
            " = ".join([*(f"{self._name(slot)}({self.written})" for slot in named), "0"])
            if named
            else "no condition, for the bounded solutions"
            for named in dict.fromkeys(self._candidates())
            if not isinstance(self._reading(named)[1], str)
        ]
        if choices:
            yield f"In an equation file, each of these picks a definite set there: {'; '.join(choices)}."
        terms, *others = self.problem.equations(-self.side)
        local = LocalEquation(terms, self.problem.corners[-self.side], self.problem.parameter)
        if not others and not local.has_branch_point and not local.is_irregular:
            yield (
                f"The exponents are {local.exponents_in_words(self.scope.eigenvalue)}. An equation file can "
                f"pick one, with {self.names[0]} ~ ({self.scope.variable} - a)^rho for the end a."
            )
        elif not choices:
            yield "No condition was found that picks a definite set there. A change of variable may help."

    def _candidates(self) -> Iterator[tuple[Slot, ...]]:
        yield ()
        for count in range(1, max(self.problem.orders) + 1):
            yield tuple(slot for slot in self.slots if slot[1] < count)
        yield from ((slot,) for slot in self.slots)

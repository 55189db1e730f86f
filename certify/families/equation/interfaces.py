"""Sort the conditions by their points, and complete those of each interface (SPEC 8.20)."""

from collections.abc import Iterator, Mapping, Sequence

import attrs

from certify.core.formula.linear import linear_form, side_beside
from certify.core.formula.scope import Scope
from certify.core.formula.tree import MINUS_ONE, ONE, ZERO, Tree, negative, plus
from certify.determinant.boundary import LEFT, RIGHT, EndTerm, Equations, Interface, orders_of
from certify.families.equation.deltas import AS_CONDITIONS, Delta, value_at
from certify.families.equation.jumps import resolve_jumps
from certify.families.equation.path import Path
from certify.families.equation.typed import TypedEquation

Condition = tuple[EndTerm, ...]
BEFORE, AFTER = 0, 1


@attrs.frozen
class Layout:
    typed: TypedEquation
    path: Path
    scope: Scope
    pieces: Sequence[Equations]  # one entry for each
    living: Sequence[Sequence[int]]  # the unknowns of each piece
    deltas: Mapping[int, Sequence[Delta]]  # in the equation of each unknown

    @property
    def _names(self) -> Sequence[str]:
        return self.typed.kept(self.scope.unknowns)

    def at_ends(self, conditions: Sequence[Condition]) -> tuple[Condition, ...]:
        """The given conditions number their sides and unknowns along the whole path."""
        pieces = {LEFT: 0, RIGHT: len(self.pieces) - 1}
        return tuple(self._local(each, pieces) for each in conditions if each[0].side in pieces)

    def interfaces(self, conditions: Sequence[Condition]) -> Iterator[Interface]:
        for joint, corner in enumerate(self.path.joints):
            pieces = {side_beside(corner, k): joint + k for k in (BEFORE, AFTER)}
            typed = [each for each in conditions if each[0].side in pieces]
            # A name counts even if its term cancels, unless a constraint has rewritten the conditions.
            named = {self._names[term.unknown] for each in typed for term in each}
            named |= set() if self.typed.reductions else self.typed.named_at(corner)
            deltas = self._deltas_at(joint)
            is_plain = not typed and self.living[joint] == self.living[joint + 1]
            if deltas and not is_plain:
                deltas[0].place.fail(
                    f"conditions or a new layer stand at the point of this delta function too: {AS_CONDITIONS}"
                )
            if deltas or not is_plain:
                continuity = self._continuity(joint, corner, named)
                yield Interface(corner, (*(self._local(each, pieces) for each in typed), *continuity))

    def _deltas_at(self, joint: int) -> list[Delta]:
        return [delta for row in self.deltas.values() for delta in row if delta.joint == joint]

    def _local(self, condition: Condition, pieces: Mapping[int, int]) -> Condition:
        return tuple(
            term._replace(side=term.side % 2, unknown=self.living[pieces[term.side]].index(term.unknown))
            for term in condition
        )

    def _continuity(self, joint: int, corner: int, named: set[str]) -> Iterator[Condition]:
        """Of the unknowns that no condition names there."""
        has_delta = bool(self._deltas_at(joint))
        before, after = self.living[joint : joint + 2]
        for unknown in before:
            if unknown not in after or self._names[unknown] in named:
                continue
            old, new = before.index(unknown), after.index(unknown)
            order = orders_of(self.pieces[joint])[old]
            if order != orders_of(self.pieces[joint + 1])[new]:
                self.typed.corners[corner].place.fail(
                    f"the order of {self._names[unknown]} changes here, so it needs conditions here"
                )
            for k in range(order - has_delta):
                yield EndTerm(AFTER, new, k, 0, ONE), EndTerm(BEFORE, old, k, 0, MINUS_ONE)
            if has_delta:
                yield self._jump(joint, self.path.corners[corner], unknown)

    def _jump(self, joint: int, point: Tree, unknown: int) -> Condition:
        """The coefficient of the delta function, when the equation is read between distributions."""
        living, orders = self.living[joint], orders_of(self.pieces[joint])
        sides: list[dict[tuple[int, int, int, int], Tree]] = [{}, {}]
        for number, terms in enumerate(sides, joint):
            for j, k, power, coefficient in self.pieces[number][living.index(unknown)]:
                if k == orders[j]:
                    terms[AFTER, j, k - 1, power] = coefficient
                    terms[BEFORE, j, k - 1, power] = negative(coefficient)
            for delta in (each for each in self.deltas[unknown] if each.joint == joint):
                factor = resolve_jumps(delta.factor, self.path.pieces[number], self.scope, delta.place)
                for (term, power), coefficient in linear_form(factor).items():
                    j = living.index(term.number)
                    if term.derivative >= orders[j] - 1:
                        name = self.scope.unknowns[term.number] + "'" * term.derivative
                        delta.place.fail(
                            f"this delta function multiplies {name}, which jumps at that point, so the "
                            f"product has no meaning: {AS_CONDITIONS}"
                        )
                    key = (BEFORE, j, term.derivative, power)
                    terms[key] = plus(terms.get(key, ZERO), coefficient)
        values = {
            key: value_at(sides[0].get(key, ZERO), sides[1].get(key, ZERO), point)
            for key in sides[0] | sides[1]
        }
        if None in values.values():
            self._deltas_at(joint)[0].place.fail(
                "the factor of this delta function, or a leading coefficient, is not continuous at that "
                f"point: {AS_CONDITIONS}"
            )
        return tuple(
            EndTerm(*key, value) for key, value in values.items() if value is not None and value != ZERO
        )

"""A formula with matrices or spins, written out as it acts on a column of unknowns."""

from collections.abc import Mapping, Sequence

import attrs

from certify.core.formula.meaning import LARGEST_TREE, meaning
from certify.core.formula.scope import Role, Scope
from certify.core.formula.syntax import Syntax, joined, written
from certify.core.formula.tree import whole_number
from certify.readers.ladder import Entries, spin_matrices

NOTHING = Syntax("number", text="0")
UNIT = Syntax("number", text="1")


@attrs.frozen
class Action:
    scope: Scope
    size: int
    spins: Mapping[str, Entries]

    @classmethod
    def of(cls, operator: Syntax, scope: Scope) -> "Action":
        formulas = (operator, *scope.definitions.values())
        spins = {name for formula in formulas for name in formula.names()} & set(scope.named(Role.SPIN))
        return cls(scope, *spin_matrices(spins, [meaning(operator, scope)], scope.parameters))

    def on(self, operator: Syntax, column: Sequence[Syntax]) -> list[Syntax]:
        """A term with no matrix acts on each unknown alike."""
        if not self._has_matrix(operator):
            return [_times(operator, entry) for entry in column]
        match operator:
            case Syntax("name", _, name) if name in self.spins:
                entries = [self.spins[name].get(divmod(k, self.size)) for k in range(self.size**2)]
                return self._rows([written(entry, {}) if entry else NOTHING for entry in entries], column)
            case Syntax("name", _, name):
                return self.on(self.scope.definitions[name], column)
            case Syntax("matrix", typed) if not any(map(self._has_matrix, typed)):
                return self._rows(typed, column)
            case Syntax("+" | "()", terms):
                return [_sum(row) for row in zip(*(self.on(term, column) for term in terms), strict=True)]
            case Syntax("-", (term,)):
                return [_times(joined("-", UNIT), entry) for entry in self.on(term, column)]
            case Syntax("*", factors):
                return self._in_turn(factors, column)
            case Syntax("/", (above, below)) if not self._has_matrix(below):
                return [joined("/", _bracketed(entry), below) for entry in self.on(above, column)]
            case Syntax("^", (base, power)) if (count := whole_number(meaning(power, self.scope)) or 0) > 0:
                return self._in_turn([base] * count, column)
        operator.place.fail("a matrix or a spin may stand only in sums, products and positive whole powers")

    def _has_matrix(self, formula: Syntax) -> bool:
        definitions = (
            self.scope.definitions[name] for name in formula.names() & self.scope.definitions.keys()
        )
        return (
            any(part.head == "matrix" for part in formula.parts())
            or bool(formula.names() & self.spins.keys())
            or any(map(self._has_matrix, definitions))
        )

    def _in_turn(self, factors: Sequence[Syntax], column: Sequence[Syntax]) -> list[Syntax]:
        for factor in reversed(factors):
            column = self.on(factor, column)
            if sum(1 for entry in column for _ in entry.parts()) > LARGEST_TREE:
                factor.place.fail("the formula has too many terms once it is multiplied out")
        return list(column)

    def _rows(self, entries: Sequence[Syntax], column: Sequence[Syntax]) -> list[Syntax]:
        rows = (entries[start : start + self.size] for start in range(0, len(entries), self.size))
        return [_sum(list(map(_times, row, column))) for row in rows]


def _bracketed(formula: Syntax) -> Syntax:
    return joined("()", formula) if formula.head in ("+", "-", "/") else formula


def _times(factor: Syntax, entry: Syntax) -> Syntax:
    if NOTHING in (factor, entry):
        return NOTHING
    if factor.head == "-":
        return joined("-", _bracketed(_times(factor.arguments[0], entry)))
    if factor == UNIT:
        return entry
    parts = (each.arguments if each.head == "*" else (_bracketed(each),) for each in (factor, entry))
    return joined("*", *(part for each in parts for part in each))


def _sum(terms: Sequence[Syntax]) -> Syntax:
    parts = (term.arguments if term.head == "+" else (term,) for term in terms if term != NOTHING)
    return joined("+", *([part for each in parts for part in each] or [NOTHING]))

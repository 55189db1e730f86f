"""Use the constraints of a system to remove derivatives from its other equations (SPEC 8.21)."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import attrs

from checker.core.compare import require
from checker.core.expressions.folding import minus, times
from checker.core.expressions.formulas import ZERO
from checker.core.expressions.tree import Expression
from checker.determinant.system import Count
from checker.families.typed.linear import Expansion, Form, Key, is_zero


class Reduction(NamedTuple):
    """This equation removes this derivative of this unknown, and all higher ones, from the others."""

    equation: Count
    unknown: Count
    derivative: Count


@attrs.define
class Elimination:
    expansion: Expansion  # it notes what is differentiated
    pivots: list[Expression] = attrs.Factory(list)
    coefficients: list[Expression] = attrs.Factory(list)  # of the constraints, and of their derivatives
    used: list[tuple[Form, Key]] = attrs.Factory(list)  # each constraint as it was then, and its pivot's key

    def reduced(self, forms: Sequence[Form], reductions: Sequence[Reduction]) -> list[Form]:
        rows = list(map(_without_zeros, forms))
        for number, unknown, derivative in reductions:
            row, key = (rows[number] if number < len(rows) else {}), Key(unknown, derivative)
            is_highest = _highest(row, key) == derivative
            require(is_highest, "constraint.highest", "a constraint is solved for a highest derivative in it")
            self.note(row, key)
            self.used.append((row, key))
            rows = [other if other is row else self._removed(other, row, key, dict) for other in rows]
        return rows

    def note(self, row: Form, key: Key) -> None:
        """This equation is solved for this key."""
        self.pivots.append(row[key])
        self.coefficients.extend(row.values())

    def reduced_condition(self, form: Form, at_side: Callable[[Form, int], Form]) -> Form:
        """The constraints hold at each end too."""
        for row, key in self.used:
            for side in sorted({term.side for term in form if term.side is not None}):

                def there(constraint: Form, side: int = side) -> Form:
                    return at_side(constraint, side)

                form = self._removed(form, row, key._replace(side=side), there)
        return form

    def _removed(self, form: Form, row: Form, key: Key, place: Callable[[Form], Form]) -> Form:
        derivatives = [row]
        for _ in range(_highest(form, key) - key.derivative):
            derivatives.append(self.expansion.derivative(derivatives[-1]))
            self.coefficients.extend(derivatives[-1].values())
        for extra in reversed(range(len(derivatives))):
            if (target := key._replace(derivative=key.derivative + extra)) in form:
                other = place(derivatives[extra])
                combined = {
                    term: minus(
                        times(other[target], form.get(term, ZERO)), times(form[target], other.get(term, ZERO))
                    )
                    for term in {**form, **other}
                    if term != target
                }
                form = _without_zeros(self.expansion.priced(combined))
        return form


def _highest(form: Form, key: Key) -> int:
    """The highest derivative of the key's unknown, at the key's side, or −1."""
    return max((k.derivative for k in form if (k.unknown, k.side) == (key.unknown, key.side)), default=-1)


def _without_zeros(form: Form) -> Form:
    return {key: c for key, c in form.items() if not is_zero(c)}

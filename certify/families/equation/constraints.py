"""Use the constraints of a system to remove derivatives from its other equations (SPEC 8.21)."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple, Self

import attrs
from flint import acb, acb_mat

from certify.core.formula.algebra import is_zero
from certify.core.formula.balls import leaf_ball, principal
from certify.core.formula.calculus import derivative, substitute
from certify.core.formula.functions import JUMPS
from certify.core.formula.linear import ANYWHERE, Unknown, differentiate, unknowns_in
from certify.core.formula.place import Place
from certify.core.formula.tree import ZERO, Tree, fold, minus, times, total
from certify.families.equation.path import SAMPLES

Row = Mapping[Unknown, Tree]  # the coefficients of an equation or of a condition
Limit = Callable[[Tree], Tree]  # the value of a coefficient at one side
GENERIC = {"x": 0.3719 + 0.0413j, "lambda": SAMPLES[0], "parameter": 0.6173 + 0.0291j}


class Reduction(NamedTuple):
    """This equation removes this derivative of this unknown, and all higher ones, from the others."""

    equation: int
    unknown: int
    derivative: int


@attrs.frozen(slots=False)
class System:
    rows: tuple[Row, ...]
    used: tuple[tuple[Reduction, Row], ...] = ()  # each with its equation as it was then

    @classmethod
    def of(cls, equations: Sequence[Tree]) -> Self:
        return cls(tuple(map(_row, equations)))

    @property
    def reductions(self) -> tuple[Reduction, ...]:
        return tuple(reduction for reduction, _ in self.used)

    def pivot(self, reduction: Reduction) -> Tree:
        return self.rows[reduction.equation][Unknown(reduction.unknown, reduction.derivative)]

    def after(self, reduction: Reduction) -> Self:
        constraint = self.rows[reduction.equation]
        rows = (row if row is constraint else _without(row, reduction, constraint) for row in self.rows)
        return attrs.evolve(self, rows=tuple(rows), used=(*self.used, (reduction, constraint)))

    @cached_property
    def dropped(self) -> dict[int, int]:
        """For each equation that only gives one unknown from the others, that unknown."""
        found = {}
        for j in range(len(self.rows) if self.used else 0):
            places = [(i, u.derivative) for i, row in enumerate(self.rows) for u in row if u.number == j]
            if len(places) == 1 and places[0][1] == 0:
                found[places[0][0]] = j
        return found

    @property
    def kept_equations(self) -> list[int]:
        return [i for i in range(len(self.rows)) if i not in self.dropped]

    @property
    def kept_unknowns(self) -> list[int]:
        return [j for j in range(len(self.rows)) if j not in self.dropped.values()]

    @cached_property
    def orders(self) -> dict[int, int]:
        return {j: max(highest(self.rows[i], j) for i in self.kept_equations) for j in self.kept_unknowns}

    @property
    def is_solvable(self) -> bool:
        """For its highest derivatives, at a point that stands for all but a few."""
        if min(self.orders.values(), default=0) < 1:
            return False
        leading = [Unknown(j, order) for j, order in self.orders.items()]
        values = [[_generic(self.rows[i].get(u, ZERO)) for u in leading] for i in self.kept_equations]
        determinant = acb_mat(values).det()
        return not (determinant.is_finite() and determinant.contains(0))

    def equations(self, typed: Sequence[tuple[Tree, Place]]) -> list[tuple[Tree, Place]]:
        """Those that are kept, each with the place at which it was typed."""
        if not self.used:
            return list(typed)
        return [(self._renumbered(_tree(self.rows[i])), typed[i][1]) for i in self.kept_equations]

    def condition(
        self, equality: Tree, limits: Mapping[int, Limit], names: Sequence[str], place: Place
    ) -> Tree:
        """The constraints hold at each finite end too, and beside each inner corner."""
        if not self.used or not (row := _row(equality)):
            return equality
        for (reduction, constraint), side in product(self.used, limits):
            try:
                row = _without(row, reduction, constraint, side, limits[side])
            except ZeroDivisionError:
                place.fail(removed_entry(reduction, names))
            if not row:
                place.fail(f"this condition follows from equation {reduction.equation + 1}, so leave it out")
        for reduction, unknown in product(self.reductions, row):
            is_removed = unknown.number == reduction.unknown and unknown.derivative >= reduction.derivative
            if is_removed and unknown.side not in limits:
                place.fail(removed_entry(reduction, names))
        return self._renumbered(_tree(row))

    def _renumbered(self, tree: Tree) -> Tree:
        """The unknowns that are kept are counted from 0."""
        kept = self.kept_unknowns
        return substitute(
            tree, {u.symbol: u._replace(number=kept.index(u.number)).symbol for u in unknowns_in(tree)}
        )

    def solved_for(self, among_kept: Sequence[int]) -> tuple[int, ...]:
        """The unknown of each typed equation, given those of the equations that are kept."""
        kept = (self.kept_unknowns[place] for place in among_kept)
        found = self.dropped | dict(zip(self.kept_equations, kept, strict=True))
        return tuple(found[i] for i in range(len(self.rows)))


def removed_entry(reduction: Reduction, names: Sequence[str]) -> str:
    name = names[reduction.unknown] + "'" * reduction.derivative
    return (
        f"equation {reduction.equation + 1} gives {name} from the other unknowns, "
        "so at a ray or a singular end the conditions must name those"
    )


def highest(row: Row, unknown: int, side: int = ANYWHERE) -> int:
    """Its highest derivative, or −1."""
    return max((u.derivative for u in row if (u.number, u.side) == (unknown, side)), default=-1)


def _without(
    row: Row, reduction: Reduction, constraint: Row, side: int = ANYWHERE, limit: Limit = lambda tree: tree
) -> Row:
    _, unknown, lowest = reduction
    derivatives = [constraint]
    for _ in range(highest(row, unknown, side) - lowest):
        derivatives.append(_row(differentiate(_tree(derivatives[-1]))))
    for extra in reversed(range(len(derivatives))):
        if (target := Unknown(unknown, lowest + extra, side)) in row:
            other = {u._replace(side=side): limit(c) for u, c in derivatives[extra].items()}
            combined = {
                u: minus(times(other[target], row.get(u, ZERO)), times(row[target], other.get(u, ZERO)))
                for u in {**row, **other}
                if u != target
            }
            row = _without_zeros(combined)
    return row


def _row(tree: Tree) -> Row:
    return _without_zeros({u: derivative(tree, u.symbol) for u in unknowns_in(tree)})


def _tree(row: Row) -> Tree:
    return total(times(coefficient, u.symbol) for u, coefficient in row.items())


def _without_zeros(row: Row) -> Row:
    """One value is far cheaper than an identity."""
    return {u: c for u, c in row.items() if not (_generic(c).contains(0) and is_zero(c))}


def _generic(tree: Tree) -> acb:
    """A jump counts as a function about which nothing is known."""
    values = {symbol: acb(value) for symbol, value in GENERIC.items()}

    def call(name: str, *arguments: acb) -> acb:
        return (arguments[0] + JUMPS.index(name)).cos() if name in JUMPS else principal(name, *arguments)

    return fold(tree, lambda leaf: leaf_ball(leaf, values), call)

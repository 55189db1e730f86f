"""Equations cleared of denominators, and solved for their highest derivatives (SPEC 8.3)."""

from collections.abc import Mapping, Sequence
from functools import cached_property, reduce
from operator import add, mul
from typing import Annotated, NamedTuple

import attrs
from flint import fmpz_mpoly

from checker.core import limits
from checker.core.compare import require
from checker.core.expressions.algebra import Algebra, Fraction, product
from checker.core.expressions.formulas import (
    LAMBDA,
    ONE,
    ZERO,
    X,
    apply,
    degree_in,
    over,
    parts,
    power,
    times,
)
from checker.core.expressions.functions import Coefficient
from checker.core.expressions.tree import RATIONAL, Expression

Count = Annotated[int, range(limits.EQUATION_ORDER + 1)]
Power = Annotated[int, range(limits.EIGENVALUE_POWER + 1)]
Slot = tuple[int, int]  # an unknown, and the order of a derivative


class Term(NamedTuple):
    """coefficient(x)·λ^power times a derivative of an unknown. An equation sets a sum of terms to 0."""

    unknown: Count
    derivative: Count
    power: Power
    coefficient: Coefficient


@attrs.frozen(slots=False)
class System:
    """Row j holds the highest derivative of unknown j, and that of no other.

    Each coefficient is a sum of formulas in x times the `factors`, or else times the powers of λ from 0 up.
    """

    orders: Sequence[int]
    rows: Sequence[Mapping[Slot, Sequence[Expression]]]
    factors: Sequence[Expression] = ()  # formulas in λ, of which the first is 1

    def products(self, terms: int) -> int:
        """About how many products one more term of a series takes, after this many."""
        degrees = [degree for degree, _ in self._shapes]
        return 4 * sum(self.orders) + sum(terms if d is None else d + 1 for d in degrees)

    def expansion_products(self, terms: int) -> int:
        """About how many it takes to expand the coefficients on one step."""
        return sum(nodes * (20 * terms if d is None else 10 + d) for d, nodes in self._shapes)

    @property
    def nodes(self) -> int:
        return sum(nodes for _, nodes in self._shapes) + sum(factor.size for factor in self.factors)

    @property
    def formulas(self) -> list[Expression]:
        return [formula for row in self.rows for by_power in row.values() for formula in by_power]

    @cached_property
    def long_factors(self) -> int:
        """How many series in λ multiply each term: one for each power in a row where λ leads."""
        led = (row for j, row in enumerate(self.rows) if len(row[j, self.orders[j]]) > 1)
        return sum(max(map(len, row.values())) for row in led)

    @cached_property
    def _shapes(self) -> list[tuple[int | None, int]]:
        return [(degree_in(formula, "x"), formula.size) for formula in self.formulas]


def solved_form(
    equations: Sequence[Sequence[Term]], orders: Sequence[int], keeps_functions: bool = False
) -> System:
    """Each pivot is a factor of its row's leading coefficient, which each step proves not to be 0.

    With `keeps_functions`, a coefficient that calls a function of x stays whole, with its denominators.
    """
    algebra = Algebra()
    rows = [_cleared(algebra, equation, keeps_functions) for equation in equations]
    for j, highest in enumerate(enumerate(orders)):
        own = rows[j]
        require(highest in own, "equation.solvable", f"equation {j + 1} can be solved for its unknown")
        for k, row in enumerate(rows):
            if k != j and highest in row:
                rows[k] = _combined(own[highest], row, row[highest], own)
    if not keeps_functions:
        return System(
            orders, [{slot: algebra.by_power(entry) for slot, entry in row.items()} for row in rows]
        )
    split = [{slot: algebra.by_factor(entry) for slot, entry in row.items()} for row in rows]
    found = dict.fromkeys([ONE, *(factor for row in split for entry in row.values() for factor in entry)])
    limits.within(len(found), limits.EQUATION_TERMS, "the number of different functions of the eigenvalue")
    factors = sorted(found, key=lambda factor: (factor != ONE, factor.size))

    def listed(entry: Mapping[Expression, Expression]) -> list[Expression]:
        return [entry.get(factor, ZERO) for factor in factors[: 1 + max(map(factors.index, entry))]]

    return System(orders, [{slot: listed(entry) for slot, entry in row.items()} for row in split], factors)


def _cleared(algebra: Algebra, equation: Sequence[Term], keeps_functions: bool) -> dict[Slot, fmpz_mpoly]:
    entries: dict[Slot, Fraction] = {}
    for j, k, exponent, coefficient in equation:
        term = (
            _with_whole_functions(algebra, coefficient) if keeps_functions else algebra.fraction(coefficient)
        )
        term *= algebra.fraction(power(LAMBDA, exponent))
        entries[j, k] = entries.get((j, k), algebra.exactly(0)) + term
    common = algebra.one
    for entry in entries.values():
        common = product(common, entry.below / common.gcd(entry.below))
    return {slot: product(e.above, common / e.below) for slot, e in entries.items() if not e.above.is_zero()}


def _with_whole_functions(algebra: Algebra, formula: Expression) -> Fraction:
    """Each greatest part that calls a function of x, and does not hold λ, is one atom."""
    if not calls_function_of_x(formula):
        return algebra.fraction(formula)
    if LAMBDA not in parts(formula) or formula.head not in RATIONAL:
        return algebra.atom(_inverted_first(formula))
    operands = [_with_whole_functions(algebra, argument) for argument in formula.arguments]
    if formula.head == "/":
        return operands[0] * operands[1].inverse()
    return reduce(add if formula.head == "+" else mul, operands)


def calls_function_of_x(formula: Expression) -> bool:
    calls = (part for part in parts(formula) if part.arguments and part.head not in RATIONAL)
    return any(X in parts(call) for call in calls)


def _inverted_first(formula: Expression) -> Expression:
    """With each factor of a denominator inverted by itself, since a product of wide balls soon holds 0."""
    arguments = [_inverted_first(argument) for argument in formula.arguments]
    if formula.head == "/":
        return times(arguments[0], _reciprocal(arguments[1]))
    return apply(str(formula.head), *arguments) if arguments else formula


def _reciprocal(formula: Expression) -> Expression:
    if formula.head in ("*", "^"):
        return apply(str(formula.head), *map(_reciprocal, formula.arguments))
    return over(ONE, formula)


def _combined(
    a: fmpz_mpoly, first: Mapping[Slot, fmpz_mpoly], b: fmpz_mpoly, second: Mapping[Slot, fmpz_mpoly]
) -> dict[Slot, fmpz_mpoly]:
    """a·first − b·second."""
    zero, slots = 0 * a, sorted({*first, *second})
    row = {slot: product(a, first.get(slot, zero)) - product(b, second.get(slot, zero)) for slot in slots}
    return {slot: entry for slot, entry in row.items() if not entry.is_zero()}

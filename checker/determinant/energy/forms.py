"""Forms in the derivatives of the unknowns, with formulas for coefficients. All here is exact (SPEC 8.22)."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from checker.core.expressions.algebra import Identities
from checker.core.expressions.folding import HALF, derivative, minus, substitute, times, total
from checker.core.expressions.formulas import MINUS_ONE, ZERO, conjugate
from checker.core.expressions.tree import Expression
from checker.determinant.boundary import Equations
from checker.determinant.pieces import Budget

IDENTITY_PRICE = 40  # of a node, where one that is evaluated in balls costs 1


class Entry(NamedTuple):
    """A derivative of an unknown. At a joint, the side tells two sets of them apart."""

    derivative: int
    unknown: int
    side: int = 0

    def raised(self, by: int = 1) -> "Entry":
        return self._replace(derivative=self.derivative + by)


Pair = tuple[Entry, Entry]
Form = dict[Pair, Expression]  # the sum of conj(a)·coefficient·b over its pairs (a, b)


class Balance(NamedTuple):
    """With the weight ϱ, it stands for ϱ·density + (ϱ·flux)′."""

    density: Form
    flux: Form


def collected(terms: Iterable[tuple[Pair, Expression]]) -> Form:
    form: Form = {}
    for pair, coefficient in terms:
        form[pair] = total(form.get(pair, ZERO), coefficient)
    return {pair: coefficient for pair, coefficient in form.items() if coefficient != ZERO}


def added(*forms: Form) -> Form:
    return collected(term for form in forms for term in form.items())


def scaled(form: Form, factor: Expression) -> Form:
    return collected((pair, times(factor, coefficient)) for pair, coefficient in form.items())


def with_value(form: Form, symbol: str, value: Expression) -> Form:
    return collected((pair, substitute(coefficient, {symbol: value})) for pair, coefficient in form.items())


def pruned(form: Form, budget: Budget) -> Form:
    """Without the terms that are 0 by an identity."""
    budget.spend(*form.values(), price=IDENTITY_PRICE)
    return {pair: coefficient for pair, coefficient in form.items() if not Identities().is_zero(coefficient)}


def adjoint(form: Form) -> Form:
    return {(b, a): conjugate(coefficient) for (a, b), coefficient in form.items()}


def real_part(form: Form) -> Form:
    return scaled(added(form, adjoint(form)), HALF)


def is_hermitian(form: Form, budget: Budget) -> bool:
    return not pruned(added(form, scaled(adjoint(form), MINUS_ONE)), budget)


def entries_of(form: Form) -> list[Entry]:
    return sorted({entry for pair in form for entry in pair})


def slope(form: Form, rate: Expression) -> Form:
    """(ϱ·form)′/ϱ, where the rate is ϱ′/ϱ."""
    terms = []
    for (a, b), c in form.items():
        terms += [((a, b), total(derivative(c), times(rate, c))), ((a.raised(), b), c), ((a, b.raised()), c)]
    return collected(terms)


def tested(equations: Equations, multiplier: Sequence[Sequence[Expression]], power: int) -> Form:
    """conj(u)·W·(the terms of the equations that have this power of λ)."""
    return collected(
        ((Entry(0, j), Entry(term.derivative, term.unknown)), times(factor, term.coefficient))
        for j, row in enumerate(multiplier)
        for factor, equation in zip(row, equations, strict=True)
        for term in equation
        if term.power == power
    )


def by_parts(form: Form, rate: Expression, budget: Budget) -> Balance:
    """Move derivatives to the left, until the right side of no term has more than one to spare."""
    density, flux = dict(form), Form()
    while unbalanced := [(a, b) for a, b in density if b.derivative > a.derivative + 1]:
        a, b = max(unbalanced, key=lambda pair: pair[1].derivative - pair[0].derivative)
        moved = {(a, b.raised(-1)): density.pop((a, b))}
        budget.spend(*moved.values())
        flux = added(flux, moved)
        for pair, coefficient in slope(moved, rate).items():
            if pair != (a, b):  # that is the term which was taken out
                density[pair] = minus(density.get(pair, ZERO), coefficient)
    return Balance(pruned(density, budget), pruned(flux, budget))

"""Remove the first derivative from one equation of second order, which keeps its eigenvalues.

A strong drift makes every eigenfunction a steep exponential, and the eigenvalues too sensitive for doubles.
"""

import attrs

from certify.core.formula.calculus import derivative, substitute
from certify.core.formula.tree import HALF, ZERO, Tree, minus, negative, plus, quotient, times, total
from certify.determinant.boundary import BoundaryProblem, EndTerm, Term


def without_drift(boundary: BoundaryProblem) -> BoundaryProblem:
    """The problem for w = u·exp(−∫r), where u″ − 2ru′ + … = 0; or the same one, if that is not so simple."""
    rate = _rate(boundary)
    if rate is None:
        return boundary
    ends = [substitute(rate, {"x": boundary.corners[-side]}) for side in (0, 1)]
    return attrs.evolve(
        boundary,
        pieces=tuple((_equation(equation, rate),) for (equation,) in boundary.pieces),
        conditions=tuple(_condition(terms, ends[terms[0].side]) for terms in boundary.conditions),
    )


def _rate(boundary: BoundaryProblem) -> "Tree | None":
    """It must be free of λ, continuous, and finite at the ends; and no end may be weighted, or joined to the other."""
    if boundary.orders != (2,) or boundary.interfaces or boundary.left.exponents or boundary.right.exponents:
        return None
    if boundary.has_weighted_end or any(
        len({term.side for term in terms}) > 1 for terms in boundary.conditions
    ):
        return None
    upper = {frozenset(term for term in equation if term.derivative) for (equation,) in boundary.pieces}
    terms = sorted(upper.pop(), key=lambda term: term.derivative)
    if upper or [(term.derivative, term.power) for term in terms] != [(1, 0), (2, 0)]:
        return None
    return negative(times(HALF, quotient(terms[0].coefficient, terms[1].coefficient)))


def _equation(terms: tuple[Term, ...], rate: Tree) -> tuple[Term, ...]:
    [second] = (term for term in terms if term.derivative == 2)
    plain = {term.power: term.coefficient for term in terms if not term.derivative}
    added = times(second.coefficient, minus(derivative(rate), times(rate, rate)))
    plain[0] = plus(plain.get(0, ZERO), added)
    return (second, *(Term(0, 0, power, coefficient) for power, coefficient in plain.items()))


def _condition(terms: tuple[EndTerm, ...], rate: Tree) -> tuple[EndTerm, ...]:
    """u′ is w′ + rw, times a factor that is common to the whole condition."""
    slopes = [term for term in terms if term.derivative]
    parts = [
        (term.power, times(term.coefficient, rate) if term.derivative else term.coefficient) for term in terms
    ]
    sums = {power: total(part for other, part in parts if other == power) for power, _ in parts}
    return (
        *slopes,
        *(EndTerm(terms[0].side, 0, 0, power, sum_) for power, sum_ in sums.items() if sum_ != ZERO),
    )

"""The problems that the Coq library covers, with exact coefficients."""

from typing import NamedTuple, NoReturn

import attrs

from certify.core.errors import InputError
from certify.core.formula import tree
from certify.core.formula.ordering import Pair, normal_order
from certify.core.numbers import Gaussian, Rational
from certify.core.problem import Problem
from certify.families.equation.problem import Equation
from certify.families.potential.problem import Potential

COVERED = (
    "The Coq library covers simple eigenvalues of a polynomial potential on the real line, and of one "
    "differential equation on a real interval whose coefficients are polynomials and whose leading "
    "coefficient is constant. All their numbers must be rational, or have rational parts."
)

Polynomial = dict[tuple[int, int], Gaussian]  # the coefficient of x^j·λ^p stands at (j, p)


class EndTerm(NamedTuple):
    """A polynomial in λ, times a derivative of u at a point."""

    coefficient: Polynomial
    derivative: int
    point: Rational


@attrs.frozen
class LineProblem:
    """−μu″ + Vu = λu, with u square-integrable."""

    kinetic: Rational
    potential: Polynomial


@attrs.frozen
class IntervalProblem:
    """Σ a_k·u^(k) = 0, with conditions whose terms add up to 0."""

    ends: tuple[Rational, Rational]
    coefficients: tuple[Polynomial, ...]
    conditions: tuple[tuple[EndTerm, ...], ...]

    @property
    def inverse_of_leading(self) -> Gaussian:
        return self.coefficients[-1][0, 0].inverse()


Covered = LineProblem | IntervalProblem


def covered(problem: Problem) -> Covered:
    """The only place where this package looks inside a family."""
    if isinstance(problem, Potential):
        return LineProblem(problem.kinetic, {(j, 0): v for j, v in enumerate(problem.coefficients) if v})
    if not isinstance(problem, Equation):
        refuse("this operator is neither a potential nor a differential equation")
    boundary = problem.boundary
    if boundary.parameter:
        refuse("this equation has a parameter that varies")
    if boundary.is_rewritten:
        refuse("this problem has an interface, a constraint or a function of the eigenvalue")
    if len(boundary.orders) > 1:
        refuse("this is a system of equations")
    if not (boundary.left.is_regular and boundary.right.is_regular):
        refuse("this equation has an infinite or singular end")
    if len(boundary.corners) != 2:
        refuse("the path of this equation has a corner or a jump")
    left, right = map(_real_end, boundary.corners)
    terms = boundary.equations(0)[0]
    coefficients = tuple(
        _polynomial([(term.coefficient, term.power) for term in terms if term.derivative == k])
        for k in range(boundary.orders[0] + 1)
    )
    if set(coefficients[-1]) != {(0, 0)}:
        refuse("the leading coefficient of this equation is not constant")
    conditions = tuple(
        tuple(
            EndTerm(coefficient, term.derivative, (left, right)[term.side])
            for term in condition
            if (coefficient := _polynomial([(term.coefficient, term.power)]))
        )
        for condition in boundary.conditions
    )
    return IntervalProblem((min(left, right), max(left, right)), coefficients, conditions)


def refuse(reason: str) -> NoReturn:
    raise InputError(f"{reason}. {COVERED}")


def _real_end(corner: tree.Tree) -> Rational:
    if not isinstance(corner, Gaussian) or corner.im:
        refuse("an end of this interval is not a rational number")
    return corner.re


def _polynomial(terms: list[tuple[tree.Tree, int]]) -> Polynomial:
    """The sum of each coefficient times its power of λ."""
    total = tree.total(tree.times(coefficient, tree.power("lambda", power)) for coefficient, power in terms)
    if tree.symbols(total) - {"x", "lambda"} or any(
        isinstance(part, tree.Call | tree.Quotient) for part in tree.parts(total)
    ):
        refuse("a coefficient of this equation is not a polynomial with rational numbers")
    commuting = Pair("x", "lambda", tree.ZERO)
    return {powers: value for (powers,), value in normal_order(total, [commuting]).items()}

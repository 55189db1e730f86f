"""A box that holds every eigenvalue of −μu″ + Vu = λu up to a level of the order (SPEC 8.10)."""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import product

from flint import acb, arb, fmpq

from checker.core.compare import is_less, require, require_at_most
from checker.core.disc import Disc
from checker.core.expressions.algebra import Identities
from checker.core.expressions.formulas import conjugate, degree_in, minus, times
from checker.determinant.balls import in_balls
from checker.determinant.boundary import BoundaryProblem, Condition
from checker.determinant.models import is_nonzero
from checker.determinant.system import Term

# The key of each order is Re(ωλ), for these ω.
TURNS = {"real part": (1, 0), "falling real part": (-1, 0), "falling imaginary part": (0, 1)}


def prove_front_inside(problem: BoundaryProblem, order: str, level: fmpq, disc: Disc, cells: int) -> None:
    """Prove that each eigenvalue whose key is at most `level` lies in the disc."""
    fits = order in TURNS and problem.is_real_interval() and problem.orders == (2,)
    require(
        fits, "range.interval", "it is one equation of second order, on a real interval with regular ends"
    )
    require(
        _keeps_energy(problem), "range.conditions", "the conditions are Dirichlet, Neumann or quasi-periodic"
    )
    turn = acb(*TURNS[order])
    steady = {_steady_terms(piece[0]) for piece in problem.pieces}
    terms = steady.pop()
    is_plain = not steady and [term[1:3] for term in terms] == [(0, 1), (2, 0)]
    is_plain = is_plain and all(degree_in(term.coefficient, "x") == 0 for term in terms)
    require(
        is_plain, "range.equation", "the equation is a*u'' + V*u + c*lambda*u = 0, with constants a and c"
    )
    c, a = (problem.ball(term.coefficient) for term in terms)
    mu = turn * a / c
    require(
        mu.imag.is_zero() and is_less(0, mu.real), "range.kinetic", "the second derivative raises the key"
    )
    values = reduce(acb.union, _potential_values(problem, cells)) * -turn / c
    for key in (values.real.lower().min(arb(level)), arb(level)):
        require_at_most(abs(acb(key, values.imag) - turn * disc.centre.ball()), disc.radius, "range.box")


def _potential_values(problem: BoundaryProblem, cells: int) -> Iterator[acb]:
    for span, k in product(problem.spans, range(cells)):
        origin, slope = problem.line(span)
        cell = arb(span + fmpq(k, cells)).union(arb(span + fmpq(k + 1, cells)))
        value = in_balls({**problem.constants(), "x": origin + slope * cell})
        yield sum((value(t.coefficient) for t in problem.equations(span)[0] if t[1:3] == (0, 0)), acb(0))


def _steady_terms(equation: Sequence[Term]) -> tuple[Term, ...]:
    return tuple(sorted((term for term in equation if term[1:3] != (0, 0)), key=lambda term: term[1:3]))


def _keeps_energy(problem: BoundaryProblem) -> bool:
    """Whether u′·conj(u) has the same value at both ends."""
    terms = [term for condition in problem.conditions for term in condition]
    if any(term.power or not is_nonzero(problem.ball(term.coefficient)) for term in terms):
        return False
    first, second = sorted(map(_sorted, problem.conditions), key=lambda c: (c[0].derivative, c[0].side))
    if len(terms) == 2:
        return first[0].side != second[0].side
    if [term[:3] for term in (*first, *second)] != [(0, 0, 0), (1, 0, 0), (0, 0, 1), (1, 0, 1)] or len(
        first
    ) != 2:
        return False
    left, right = (times(conjugate(u.coefficient), v.coefficient) for u, v in zip(first, second, strict=True))
    return Identities().is_zero(minus(left, right))


def _sorted(condition: Condition) -> Condition:
    return tuple(sorted(condition, key=lambda term: term[:3]))

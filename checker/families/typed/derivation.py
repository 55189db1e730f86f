"""Derive the boundary-value problem that a typed statement means, and prove that it means it (SPEC 8.11)."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Annotated, NamedTuple, cast

import attrs
from flint import arb, fmpq

from checker.core import limits
from checker.core.compare import require
from checker.core.errors import InvalidError, RejectedError
from checker.core.expressions import folding
from checker.core.expressions.algebra import Identities
from checker.core.expressions.folding import EULER
from checker.core.expressions.formulas import IMAGINARY_UNIT, LAMBDA, ONE, ZERO, X, apply, parts, substitute
from checker.core.expressions.functions import Coefficient, Constant, Exponent, divisors
from checker.core.expressions.tree import Expression, Parameter
from checker.core.schema import OPTIONAL
from checker.determinant.balls import Symbols
from checker.determinant.boundary import (
    TRIAL_POINT,
    BoundaryProblem,
    End,
    EndTerm,
    Equations,
    Few,
    WeightedEnd,
    pieces_of,
)
from checker.determinant.models import is_nonzero
from checker.determinant.pieces import Piece, has_finite_arguments, moving_calls
from checker.determinant.system import Count, Term
from checker.families.typed.linear import FUNCTION, Expansion, Form, Key, Scope, by_power, refuse, resolved
from checker.families.typed.syntax import DERIVATIVE, Typed

Chain = Annotated[tuple[Typed, ...], range(2, limits.EQUATION_ORDER + 2)]  # each side equals the last


class Definition(NamedTuple):
    name: str
    formula: Typed


@attrs.frozen
class TypedEnd:
    direction: Typed | None
    exponents: Annotated[tuple[Typed, ...], range(limits.EQUATION_ORDER + 1)]
    decays: bool
    weight: Typed | None = attrs.field(default=None, metadata=OPTIONAL)
    powers: Annotated[tuple[fmpq, ...], Few] = attrs.field(default=(), metadata=OPTIONAL)


@attrs.frozen(slots=False)
class Statement:
    variable: str
    eigenvalue: str
    unknowns: Annotated[tuple[str, ...], Few]
    parameter: Parameter | None
    definitions: Annotated[tuple[Definition, ...], range(limits.DEFINITIONS + 1)]
    equations: Annotated[tuple[Chain, ...], Few]
    solved_for: Annotated[tuple[Count, ...], Few]
    corners: Annotated[tuple[Typed, ...], range(1, limits.CORNERS + 1)]
    left: TypedEnd
    right: TypedEnd
    conditions: Annotated[tuple[Chain, ...], range(limits.EQUATION_ORDER + 1)]

    @property
    def ends(self) -> tuple[TypedEnd, TypedEnd]:
        return self.left, self.right

    def symbols(self) -> dict[str, Form]:
        """What each name means, but for the definitions."""
        functions = {"e": EULER, "i": IMAGINARY_UNIT, "pi": Expression("pi")}
        functions |= {self.variable: X, self.eigenvalue: LAMBDA}
        if self.parameter is not None:
            functions[self.parameter.name] = Expression("parameter")
        return {
            **{name: {FUNCTION: formula} for name, formula in functions.items()},
            **{name: {Key(j): ONE} for j, name in enumerate(self.unknowns)},
            DERIVATIVE: {Key(None, 1): ONE},
        }


class Derivation:
    """Its signs are proved for these values of the parameter."""

    def __init__(self, statement: Statement, values: Symbols):
        self.statement = statement
        self.scope = Scope(statement.symbols(), dict(statement.definitions), values)
        self.constant_divisors: list[Expression] = []
        self.corners = tuple(map(self._constant, statement.corners))
        self.ends = left, right = self._end(statement.left), self._end(statement.right)
        self.path = pieces_of(self.corners, left.direction, right.direction, values, self.scope.budget)
        if not self.path:
            refuse("a path with at least one piece")
        self.inside = Expansion(self.scope)
        forms = dict(zip(statement.solved_for, _equalities(self.inside, statement.equations), strict=True))
        self.pieces = [self._equations([forms[j] for j in sorted(forms)], piece) for piece in self.path]

    def inner(self, corners: Sequence[Expression]) -> Sequence[Expression]:
        """Those at which two pieces meet."""
        first = 1 if self.ends[0].direction is None else 0
        return corners[first : first + len(self.path) - 1]

    def boundary_problem(self) -> BoundaryProblem:
        beside = [(self.corners[k], self.path[k]) if self.ends[k].is_regular else None for k in (0, -1)]
        expansion = Expansion(self.scope, beside)
        conditions = tuple(map(self._condition, _equalities(expansion, self.statement.conditions)))
        self.constant_divisors += self._settled(expansion)
        pieces = tuple(self.pieces[:1] if len(set(self.pieces)) == 1 else self.pieces)
        problem = BoundaryProblem(self.corners, *self.ends, pieces, conditions, self.statement.parameter)
        if len(problem.orders) != len(self.statement.unknowns):
            refuse("one equation for each unknown")
        return problem

    def prove_meaning(self, problem: BoundaryProblem) -> None:
        """Prove that each typed term is defined, and that no derivative gives a delta function."""
        differentiated = list(dict.fromkeys(self.inside.differentiated))
        for divisor in self.constant_divisors:
            _prove_nonzero(divisor, self.scope.anywhere)
        for span, piece in zip(problem.spans, self.path, strict=True):
            below = [resolved(divisor, piece) for divisor in dict.fromkeys(self.inside.divisors)]
            for divisor in below:
                _prove_nonzero(divisor, piece)
            problem.prove_holomorphic(span, piece, [*below, *(resolved(f, piece) for f in differentiated)])
        for formula in differentiated:
            require(self._has_no_jump(formula), "typed.delta", "what is differentiated does not jump")

    def _has_no_jump(self, formula: Expression) -> bool:
        by_piece = [resolved(formula, piece) for piece in self.path]
        joints = zip(pairwise(by_piece), self.inner(self.corners), strict=True)
        is_joined = all(self._is_continuous(*sides, corner) for sides, corner in joints)
        return is_joined and all(map(has_finite_arguments, self.path, by_piece))

    def _is_continuous(self, before: Expression, after: Expression, corner: Expression) -> bool:
        try:
            for formula in moving_calls(before) if before == after else (before, after):
                self.scope.anywhere.value(substitute(formula, {"x": corner}), arb(0))
        except RejectedError:
            return False
        return before == after or _is_zero(folding.substitute(folding.minus(before, after), {"x": corner}))

    def _constant(self, tree: Expression) -> Constant:
        expansion = Expansion(self.scope)
        formula = self._without_x(expansion.function(tree))
        if LAMBDA in parts(formula):
            refuse("no eigenvalue in a corner, a direction or a weight")
        self.constant_divisors += self._settled(expansion)
        return cast(Constant, formula)

    def _exponent(self, tree: Expression) -> Exponent:
        """A rule evaluates it on its disc, so a divisor that cancels is kept in a term that is 0."""
        expansion = Expansion(self.scope, is_polynomial=False)
        formula = self._without_x(expansion.function(tree))
        kept = set(divisors(formula))
        lost = [apply("/", ZERO, divisor) for divisor in self._settled(expansion) if divisor not in kept]
        return cast(Exponent, apply("+", formula, *lost) if lost else formula)

    def _end(self, end: TypedEnd) -> End:
        direction = None if end.direction is None else self._constant(end.direction)
        exponents = tuple(map(self._exponent, end.exponents))
        if end.weight is None and not end.powers:
            return End(direction, exponents, end.decays)
        weight = None if end.weight is None else self._constant(end.weight)
        return WeightedEnd(direction, exponents, end.decays, weight, end.powers)

    def _without_x(self, formula: Expression) -> Expression:
        if X in parts(formula):
            refuse("the variable only in an equation, or in a value at a point")
        return resolved(formula, self.scope.anywhere)

    def _settled(self, expansion: Expansion) -> list[Expression]:
        """Prove the signs of an expansion of constants, and return its divisors."""
        for jump in dict.fromkeys(expansion.jumps):
            self._without_x(jump)
        return list(map(self._without_x, dict.fromkeys(expansion.divisors)))

    def _equations(self, forms: Sequence[Form], piece: Piece) -> Equations:
        for jump in dict.fromkeys(self.inside.jumps):
            resolved(jump, piece)
        return tuple(
            tuple(
                Term(j, key.derivative, m, cast(Coefficient, c)) for j, key, m, c in self._terms(form, piece)
            )
            for form in forms
        )

    def _condition(self, form: Form) -> tuple[EndTerm, ...]:
        terms = self._terms({key: self._without_x(c) for key, c in form.items()}, self.scope.anywhere)
        if any(key.side is None for key in form):
            refuse("an end for each unknown in a condition")
        return tuple(
            EndTerm(cast(int, key.side), j, key.derivative, m, cast(Constant, c)) for j, key, m, c in terms
        )

    def _terms(self, form: Form, piece: Piece) -> list[tuple[int, Key, int, Expression]]:
        """Each unknown, key, power of the eigenvalue and coefficient, without the terms that cancel."""
        terms = [
            (key.unknown, key, m, c)
            for key, whole in form.items()
            for m, c in by_power(resolved(whole, piece), self.scope.budget).items()
            if key.unknown is not None and not _cancels(c, piece)
        ]
        terms.sort(key=lambda term: (term[0], -term[1].derivative, term[2]))
        return terms or refuse("an unknown that does not cancel, in each equation and condition")


def _equalities(expansion: Expansion, chains: Sequence[Sequence[Expression]]) -> Iterator[Form]:
    return (expansion.difference(side, chain[-1]) for chain in chains for side in chain[:-1])


def _prove_nonzero(divisor: Expression, piece: Piece) -> None:
    value = piece.value(divisor, arb(TRIAL_POINT))
    require(is_nonzero(value), "formula.finite", "each reciprocal and function is finite")


def _cancels(coefficient: Expression, piece: Piece) -> bool:
    with suppress(InvalidError, RejectedError):  # one value is far cheaper than an identity
        if is_nonzero(piece.value(coefficient, arb(TRIAL_POINT))):
            return False
    return _is_zero(coefficient)


def _is_zero(formula: Expression) -> bool:
    try:
        return Identities().is_zero(formula)
    except InvalidError:  # the algebra was given up at a limit, which proves nothing
        return False

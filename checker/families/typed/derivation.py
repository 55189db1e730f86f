"""Derive the boundary-value problem that a typed statement means, and prove that it means it (SPEC 8.11)."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, cast

from flint import arb

from checker.core.compare import require
from checker.core.expressions.formulas import LAMBDA, ZERO, X, apply, parts
from checker.core.expressions.functions import CUT_FUNCTIONS, Constant, Exponent, divisors
from checker.core.expressions.tree import Expression
from checker.determinant.balls import Symbols
from checker.determinant.boundary import TRIAL_POINT, BoundaryProblem, End, WeightedEnd, pieces_of
from checker.determinant.models import is_nonzero
from checker.determinant.pieces import Piece, has_finite_arguments, moving_calls
from checker.determinant.rewritten import Guard, RewrittenProblem
from checker.families.typed.interfaces import Layout
from checker.families.typed.linear import Expansion, Form, Key, Scope, refuse, resolved
from checker.families.typed.reduction import Elimination
from checker.families.typed.statement import Statement, TypedEnd


class Conditions(NamedTuple):
    forms: list[Form]
    expansion: Expansion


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
        # Equations that a constraint combines share what must be proved of them.
        self.elimination = Elimination(shared := Expansion(self.scope))
        self.inside = [shared if statement.reductions else Expansion(self.scope) for _ in statement.unknowns]
        self.layout = self._layout()
        for piece, living in zip(self.path, self.layout.living, strict=True):
            for jump in dict.fromkeys(jump for j in living for jump in self.inside[j].jumps):
                resolved(jump, piece)
        self.pieces = self.layout.pieces

    def boundary_problem(self) -> BoundaryProblem:
        conditions, interfaces = self.layout.sorted_out(self._conditions.forms)
        pieces = tuple(self.pieces[:1] if len(set(self.pieces)) == 1 else self.pieces)
        guards = tuple(map(self._guard, range(len(self.path))))
        fields = (self.corners, *self.ends, pieces, conditions, self.statement.parameter)
        if interfaces or any(map(any, guards)):
            return RewrittenProblem(*fields, interfaces, guards)
        return BoundaryProblem(*fields)

    def prove_meaning(self, problem: BoundaryProblem) -> None:
        """Prove that each typed term is defined, and that no derivative gives a delta function."""
        for divisor in (*self.constant_divisors, *self._settled(self._conditions.expansion)):
            _prove_nonzero(divisor, self.scope.anywhere)
        for number, (span, piece) in enumerate(zip(problem.spans, self.path, strict=True)):
            below = self._on_piece(number, [expansion.divisors for expansion in self.inside])
            differentiated = self._on_piece(number, [expansion.differentiated for expansion in self.inside])
            for divisor in below:
                _prove_nonzero(divisor, piece)
            problem.prove_holomorphic(span, piece, [*below, *differentiated, *self._of_constraints(piece)])
            is_smooth = all(has_finite_arguments(piece, formula) for formula in differentiated)
            require(is_smooth, "typed.delta", "what is differentiated does not jump")
        for number, corner in self.layout.joints():
            for j in self.joined(number):
                for formula in dict.fromkeys(self.inside[j].differentiated):
                    is_joined = self.layout.is_continuous(formula, number, corner)
                    require(is_joined, "typed.delta", "what is differentiated does not jump")

    @property
    def branches(self) -> set[str]:
        """The functions with a cut in which the eigenvalue stands."""
        expansions = (*self.inside, self._conditions.expansion)
        return {
            name for name in CUT_FUNCTIONS for each in expansions for call in each.calls if call.head == name
        }

    def joined(self, number: int) -> list[int]:
        """The unknowns that go on from this piece to the next, with no typed condition between."""
        return self.layout.joined(number, self._conditions.forms)

    def _layout(self) -> Layout:
        statement = self.statement
        sides = list(_equalities(statement.equations))
        forms = [
            self.inside[j].difference(*pair) for j, pair in zip(statement.solved_for, sides, strict=True)
        ]
        if statement.reductions:
            if statement.layers or any(key.delta for form in forms for key in form):
                refuse("no constraint beside layers or delta functions")
            forms = self.elimination.reduced(forms, statement.reductions)
        own = dict(sorted(zip(statement.solved_for, forms, strict=True), key=lambda pair: pair[0]))
        for j, form in list(own.items()) if statement.reductions else []:
            if [key for other in forms for key in other if key.unknown == j] == [Key(j)] and Key(j) in form:
                self.elimination.note(own.pop(j), Key(j))  # its equation gives this unknown from the others
        whole = [(0, len(self.path) - 1)] * len(forms)
        layers = list(statement.layers or whole)
        if len(layers) != len(forms) or not all(first <= last < len(self.path) for first, last in layers):
            refuse("for each unknown a layer of one or more pieces")
        living = [[j for j in own if layers[j][0] <= k <= layers[j][1]] for k in range(len(self.path))]
        return Layout(self.scope, self.corners, self.ends, self.path, own, living)

    @cached_property
    def _conditions(self) -> Conditions:
        expansion = Expansion(self.scope, self.layout.sides())

        def at_side(form: Form, side: int) -> Form:
            return expansion.at_side(form, Expansion(self.scope), side)

        forms = (expansion.difference(*pair) for pair in _equalities(self.statement.conditions))
        reduced = (self.elimination.reduced_condition(form, at_side) for form in forms)
        return Conditions([{k: self._without_x(c) for k, c in form.items()} for form in reduced], expansion)

    def _guard(self, number: int) -> Guard:
        conditions, piece = self._conditions.expansion, self.path[number]
        below = self._on_piece(number, [expansion.divisors for expansion in self.inside])
        below = [divisor for divisor in (*below, *self._settled(conditions)) if LAMBDA in parts(divisor)]
        calls = self._on_piece(number, [expansion.calls for expansion in self.inside])
        calls += map(self._without_x, conditions.calls)
        below += (resolved(pivot, piece) for pivot in self.elimination.pivots)
        for coefficient in self._of_constraints(piece):
            below += divisors(coefficient)
            calls += moving_calls(coefficient)
        return Guard(tuple(dict.fromkeys(below)), tuple(dict.fromkeys(calls)))

    def _of_constraints(self, piece: Piece) -> list[Expression]:
        """No step may see their coefficients."""
        return [resolved(c, piece) for c in dict.fromkeys(self.elimination.coefficients)]

    def _on_piece(self, number: int, by_unknown: Sequence[Sequence[Expression]]) -> list[Expression]:
        formulas = dict.fromkeys(formula for j in self.layout.living[number] for formula in by_unknown[j])
        return [resolved(formula, self.path[number]) for formula in formulas]

    def _constant(self, tree: Expression) -> Constant:
        expansion = Expansion(self.scope)
        formula = self._without_x(expansion.function(tree))
        below = self._settled(expansion)
        if any(LAMBDA in parts(part) for part in (formula, *below, *expansion.calls)):
            refuse("no eigenvalue in a corner, a direction or a weight")
        self.constant_divisors += below
        return cast(Constant, formula)

    def _exponent(self, tree: Expression) -> Exponent:
        """A rule evaluates it on its disc, so a divisor that cancels is kept in a term that is 0."""
        expansion = Expansion(self.scope)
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


def _equalities(chains: Sequence[Sequence[Expression]]) -> Iterator[tuple[Expression, Expression]]:
    return ((side, chain[-1]) for chain in chains for side in chain[:-1])


def _prove_nonzero(divisor: Expression, piece: Piece) -> None:
    if LAMBDA not in parts(divisor):  # the others are guarded on each disc
        value = piece.value(divisor, arb(TRIAL_POINT))
        require(is_nonzero(value), "formula.finite", "each reciprocal and function is finite")

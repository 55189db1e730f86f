"""The family `characteristic`: where a matrix of formulas in the eigenvalue is singular (SPEC 8.19)."""

from collections.abc import Sequence
from itertools import count, islice
from typing import Self

import attrs
from flint import ctx

import checker
from certify.core.display import Display
from certify.core.formula.latex import latex, symbol
from certify.core.formula.linear import Unknown
from certify.core.formula.meaning import define
from certify.core.formula.parameters import FreeParameter
from certify.core.formula.scope import Role, Scope
from certify.core.formula.syntax import Syntax, joined, name, unfolded
from certify.core.formula.tokens import PRIME
from certify.core.numbers import Json
from certify.core.order import ORDERS, Order
from certify.core.typeset import Typeset, listed
from certify.families.equation.expansion import expand
from certify.families.equation.path import BITS
from certify.families.equation.problem import Equation
from certify.families.equation.typed import TypedEnd, TypedEquation
from certify.families.equation.typeset import conventions

Matrix = tuple[tuple[Syntax, ...], ...]


@attrs.frozen(slots=False)
class Characteristic(Equation):
    """The unknowns are constant on [0, 1], and the rows of the matrix are their conditions."""

    matrix: Matrix = attrs.field(default=(), eq=False, kw_only=True)

    @classmethod
    def of(cls, matrix: Matrix, order: Order, scope: Scope) -> Self:
        unused = (word for k in count() if (word := f"u{k}") not in scope.roles)
        variable, *unknowns = islice(unused, len(matrix) + 1)
        scope.declare(variable, Role.VARIABLE, "x")
        for number, word in enumerate(unknowns):
            scope.declare(word, Role.UNKNOWN, Unknown(number).symbol)
        zero, one = (Syntax("number", text=digit) for digit in "01")
        values = [joined("left", name(word)) for word in unknowns]
        rows = (joined("+", *map(joined, "*" * len(row), row, values)) for row in matrix)
        constants = TypedEquation(
            tuple((joined(PRIME, name(word)), zero) for word in unknowns),
            (zero, one),
            (TypedEnd(), TypedEnd()),
            tuple((row, zero) for row in rows),
        )
        problem, _, typed = expand(constants, scope)
        return cls(problem, order, variable, scope.eigenvalue, tuple(unknowns), typed, matrix=matrix)

    @classmethod
    def from_statement(cls, statement: Json) -> Self:
        scope = Scope(FreeParameter.from_json(statement["parameter"]))
        scope.declare(statement["eigenvalue"], Role.EIGENVALUE, "lambda")
        for word, formula in statement["definitions"]:
            define(word, Syntax.from_json(formula), scope)
        matrix = tuple(tuple(map(Syntax.from_json, row)) for row in statement["matrix"])
        with checker.FLINT_LOCK, ctx.workprec(BITS):
            return cls.of(matrix, ORDERS[statement["order"]], scope)

    def statement(self) -> Json:
        whole = super().statement()
        kept = {key: whole[key] for key in ("eigenvalue", "order", "parameter", "definitions")}
        matrix = [[entry.to_json() for entry in row] for row in self.matrix]
        return {"family": "characteristic", **kept, "matrix": matrix}

    @property
    def display(self) -> Display:
        """Its variable and its unknowns are not the user's."""
        return attrs.evolve(super().display, unknowns=())

    def typeset(self) -> Typeset:
        rows = [", ".join(latex(unfolded(entry)) for entry in row) for row in self.matrix]
        title = f"${rows[0]} = 0$" if len(rows) == 1 else rf"$\det[[{'], ['.join(rows)}]] = 0$"
        definitions = self.typed.definitions.items() if self.typed else ()
        values = [f"${symbol(word)} = {latex(unfolded(formula))}$" for word, formula in definitions]
        clauses: Sequence[str] = [*values, *conventions(self.boundary)]
        eigenvalue = f"for the eigenvalue ${symbol(self.eigenvalue)}$"
        phrase = f"the problem {title}, {eigenvalue}" + (f", where {listed(clauses)}" if clauses else "")
        short_title = f"{title} with {listed(values)}" if values else title
        return Typeset(phrase, short_title, f"a characteristic equation {eigenvalue}")

"""The family `characteristic`: where a matrix of formulas in the eigenvalue is singular (SPEC 8.19)."""

from functools import cached_property
from itertools import count, islice
from typing import Annotated, cast

import attrs

from checker.core import limits
from checker.core.expressions.formulas import apply, parts
from checker.core.expressions.tree import Expression, Parameter
from checker.core.order import OrderName
from checker.core.problem import Names, Problem
from checker.core.schema import Node
from checker.determinant.boundary import BoundaryProblem, Few
from checker.families.typed.equation import TypedEquation
from checker.families.typed.linear import refuse
from checker.families.typed.statement import Definition, TypedEnd
from checker.families.typed.syntax import DERIVATIVE, LIMITS, SIDES, Typed, names_in


@attrs.frozen(slots=False)
class Characteristic(Problem):
    eigenvalue: str
    parameter: Parameter | None
    definitions: Annotated[tuple[Definition, ...], range(limits.DEFINITIONS + 1)]
    matrix: Annotated[tuple[Annotated[tuple[Typed, ...], Few], ...], Few]
    order: OrderName = attrs.field()

    states_eigenvalues_only = True

    def __attrs_post_init__(self) -> None:
        if any(len(row) != len(self.matrix) for row in self.matrix):
            refuse("a square matrix")
        calls = {part.head for formula in self._formulas() for part in parts(formula) if part.arguments}
        if DERIVATIVE in names_in(*self._formulas()) or calls & {"'", "at", "delta", *SIDES, *LIMITS}:
            refuse("no derivative and no value at a point in a matrix")

    def _formulas(self) -> list[Expression]:
        return [*(entry for row in self.matrix for entry in row), *(f for _, f in self.definitions)]

    @cached_property
    def _equation(self) -> TypedEquation:
        """The unknowns are constant on [0, 1], and the rows of the matrix are their conditions."""
        taken = {self.eigenvalue, *names_in(*self._formulas()), *dict(self.definitions)}
        taken |= {self.parameter.name} if self.parameter else set()
        free = (name for k in count() if (name := f"u{k}") not in taken)
        variable, *unknowns = islice(free, len(self.matrix) + 1)
        zero, one = (Node(text).read(Typed) for text in "01")
        values = [apply("left", Expression(name)) for name in unknowns]
        rows = (apply("+", zero, *map(apply, "*" * len(row), row, values)) for row in self.matrix)
        slopes = (apply("'", Expression(name)) for name in unknowns)
        regular = TypedEnd(None, (), False)
        return TypedEquation(
            variable=variable,
            eigenvalue=self.eigenvalue,
            parameter=self.parameter,
            definitions=self.definitions,
            left=regular,
            right=regular,
            order=self.order,
            unknowns=tuple(unknowns),
            equations=tuple((cast(Typed, slope), zero) for slope in slopes),
            solved_for=tuple(range(len(unknowns))),
            corners=(zero, one),
            conditions=tuple((cast(Typed, row), zero) for row in rows),
        )

    def boundary_problem(self) -> BoundaryProblem:
        return self._equation.boundary_problem()

    def prove_admissible(self) -> None:
        self._equation.prove_admissible()

    @property
    def has_conjugate_symmetry(self) -> bool:
        return self._equation.has_conjugate_symmetry

    def with_parameter(self, parameter: Parameter) -> "Characteristic":
        return attrs.evolve(self, parameter=parameter)

    @property
    def names(self) -> Names:
        return Names("the problem", self.eigenvalue)

    def __str__(self) -> str:
        rows = [", ".join(map(self._equation.printer.text, row)) for row in self.matrix]
        return f"{rows[0]} = 0" if len(rows) == 1 else f"det[[{'], ['.join(rows)}]] = 0"

    @property
    def setting(self) -> str:
        return f", where {' and '.join(self._equation.meanings(is_for_all=True))}"

    def description(self, is_for_all: bool) -> str:
        return f"the problem {self}, where {' and '.join(self._equation.meanings(is_for_all))}"

    def heading(self, is_for_all: bool) -> str:
        meanings = f",\n{'':<11}".join(self._equation.meanings(is_for_all))
        return f"{'Consider':<11}{self},\n{'where':<11}{meanings}."

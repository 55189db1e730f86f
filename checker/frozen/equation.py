"""Linear differential equations with boundary conditions (SPEC 8.1)."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Annotated

import attrs

from checker.core import limits
from checker.core.errors import InvalidError
from checker.core.expressions.formulas import LAMBDA, ZERO, X, apply, minus, power, substitute, times
from checker.core.expressions.functions import RELEASED
from checker.core.expressions.tree import Expression, Parameter, for_any, is_real, without_ones
from checker.core.order import OrderName
from checker.core.problem import Names, Problem
from checker.determinant.boundary import BoundaryProblem, Equations
from checker.determinant.symmetry import is_symmetric
from checker.determinant.wording import CLOSED_ENDS, are_ends_apart, has_drift, names_of, series_demand

SingularWording = Callable[[str, Sequence[str], str], str]  # from the unknown, the powers and the place


@attrs.frozen
class Equation(BoundaryProblem, Problem):
    variable: str
    eigenvalue: str
    unknowns: Annotated[tuple[str, ...], range(1, limits.EQUATION_ORDER + 1)]
    order: OrderName = attrs.field()

    states_eigenvalues_only = True

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        names = self._symbols()
        reserved = {"i", "pi", "inf", "parameter", "pow", *RELEASED}
        are_plain = all(re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,31}", name) for name in names)
        if not are_plain or len(set(names) - reserved) < len(names) or len(self.unknowns) != len(self.orders):
            raise InvalidError("operator: expected a short ASCII name of its own for each symbol and unknown")

    def _symbols(self) -> list[str]:
        return [
            self.variable,
            self.eigenvalue,
            *self.unknowns,
            *([self.parameter.name] if self.parameter else []),
        ]

    @property
    def names(self) -> Names:
        has_ray = any(end.direction is not None for end in self.ends)
        return names_of("H", self.eigenvalue, self.unknowns, self._symbols(), has_ray)

    def __str__(self) -> str:
        systems = list(map(self._system_text, self.pieces))
        if len(systems) > 1:
            places = (f"from {self._place(k)} to {self._place(k + 1)}" for k in self.spans)
            systems = [f"{system} {place}" for system, place in zip(systems, places, strict=True)]
        return f"the problem{for_any(self.parameter)} {'; '.join(systems)}"

    @property
    def setting(self) -> str:
        return self._setting(lambda u, powers, place: f"{u} ~ {' or '.join(powers)} at {place}")

    @property
    def printed_setting(self) -> str:
        return self._setting(series_demand)

    def _setting(self, singular: SingularWording) -> str:
        path = ", ".join(map(self._place, range(self.spans[0], self.spans[-1] + 2)))
        demands = [self._sum((self._at_end(*term[:3]), *term[3:]) for term in c) for c in self.conditions]
        demands += [self._demand(side, singular) for side, end in enumerate(self.ends) if not end.is_regular]
        return (
            f", for the eigenvalue {self.eigenvalue}, with {self.variable} on the path [{path}], "
            f"where {' and '.join(demands)}"
        )

    @cached_property
    def has_conjugate_symmetry(self) -> bool:
        return is_real(self.parameter) and is_symmetric(self)

    def boundary_problem(self) -> BoundaryProblem:
        return self

    def with_parameter(self, parameter: Parameter) -> "Equation":
        return attrs.evolve(self, parameter=parameter)

    def _text(self, formula: Expression, rank: int = 0) -> str:
        names = {"x": Expression(self.variable), "lambda": Expression(self.eigenvalue)}
        return without_ones(substitute(formula, names).written(self.parameter, rank))

    def _place(self, corner: int) -> str:
        direction = (
            self.left.direction if corner < 0 else self.right.direction if corner > self.last else None
        )
        return self._text(self.corners[corner]) if direction is None else f"inf*{self._text(direction, 2)}"

    def _derivative(self, unknown: int, order: int) -> str:
        return self.unknowns[unknown] + "'" * order

    def _at_end(self, side: int, unknown: int, order: int) -> str:
        return f"{self._derivative(unknown, order)}({self._end_name(side)})"

    def _end_name(self, side: int) -> str:
        is_plain = are_ends_apart(self.corners, self.ends, self.parameter)
        return self._text(self.corners[-side]) if is_plain else CLOSED_ENDS[side]

    def _system_text(self, equations: Equations) -> str:
        return ", ".join(
            self._sum((self._derivative(*term[:2]), *term[2:]) for term in terms) for terms in equations
        )

    def _sum(self, terms: Iterable[tuple[str, int, Expression]]) -> str:
        factors = ((self._text(times(c, power(LAMBDA, exponent)), 1), name) for name, exponent, c in terms)
        products = (without_ones(f"{factor}*{name}") for factor, name in factors)
        return " + ".join(products).replace("+ -", "- ") + " = 0"

    def _demand(self, side: int, singular: SingularWording) -> str:
        end, corner, u = self.ends[side], self.corners[-side], self.unknowns[0]
        if end.decays:
            return f"{u}({self._place(self.last + 1 if side else -1)}) = 0"
        if end.direction is not None:
            ray = f"the ray from {self._text(corner)} in the direction {self._text(end.direction)}"
            if has_drift(self.equations(self.spans[-side])):
                return f"{u} is the smallest solution along {ray} (SPEC 8.5)"
            return f"{u} decays along {ray}"
        distance = X if corner == ZERO else minus(X, corner)
        powers = [self._text(apply("pow", distance, rho)) for rho in end.exponents]
        return singular(u, powers, f"{self.variable} = {self._end_name(side)}")

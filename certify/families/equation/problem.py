"""The family of differential equations."""

import tomllib
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from importlib.resources import files
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn, Self

import attrs
from flint import ctx

import checker
from certify.census.degree import Degree, degree_of
from certify.census.determinant import DeterminantZeros
from certify.core.census import Method
from certify.core.display import Display, Points
from certify.core.engine import Engine
from certify.core.errors import InputError, NotCertifiedError
from certify.core.estimates import Seed
from certify.core.formula import tree
from certify.core.formula.meaning import define
from certify.core.formula.parameters import FreeParameter
from certify.core.formula.scope import Scope
from certify.core.formula.syntax import written
from certify.core.numbers import Gaussian, Json, Number
from certify.core.order import FALLING_IMAGINARY_PART, FALLING_REAL_PART, ORDERS, REAL_PART, Order
from certify.core.problem import DEFAULT_COUNT, Problem
from certify.core.regions import Shape
from certify.core.typeset import Typeset
from certify.determinant.ability import Determinant, DeterminantProblem
from certify.determinant.boundary import BoundaryProblem, End, EndTerm, Interface, Term
from certify.determinant.engine import DeterminantEngine
from certify.determinant.path import Path
from certify.families.equation.expansion import Expansion, expand, own_names
from certify.families.equation.path import BITS
from certify.families.equation.typed import TypedEquation
from certify.families.equation.typeset import EquationSetter
from certify.families.example import Example

if TYPE_CHECKING:
    from certify.determinant.collocation import Collocation


@attrs.frozen(slots=False)
class Equation(DeterminantProblem):
    boundary: BoundaryProblem
    order: Order = REAL_PART
    variable: str = "x"
    eigenvalue: str = "lambda"
    unknowns: tuple[str, ...] = ("u",)
    typed: TypedEquation | None = attrs.field(default=None, eq=False)  # the family "equation" has none

    default_digits: ClassVar[int] = 30
    largest_index: ClassVar[int] = 1300  # the size of the largest mesh
    largest_census: ClassVar[int] = 60  # estimates come from dense matrices, which grow with their number

    @classmethod
    def from_statement(cls, statement: Json) -> Self:
        names = statement["variable"], statement["eigenvalue"], tuple(statement["unknowns"])
        order, parameter = ORDERS[statement["order"]], FreeParameter.from_json(statement["parameter"])
        if statement["family"] == "typed-equation":
            typed = TypedEquation.from_json(statement)
            problem, _, expanded = _expanded(typed, names, parameter)
            return cls(problem, order, *names, attrs.evolve(typed, dropped=expanded.dropped))
        boundary = BoundaryProblem(
            tuple(map(tree.from_json, statement["corners"])),
            _end_from_json(statement["left"]),
            _end_from_json(statement["right"]),
            tuple(tuple(_terms_from_json(Term, row) for row in piece) for piece in statement["pieces"]),
            tuple(_terms_from_json(EndTerm, row) for row in statement["conditions"]),
            parameter,
            tuple(
                Interface(corner, tuple(_terms_from_json(EndTerm, row) for row in rows))
                for corner, rows in statement.get("interfaces", ())
            ),
        )
        return cls(boundary, order, *names)

    def typeset(self) -> Typeset:
        return EquationSetter(
            self.boundary, self.variable, self.eigenvalue, self.unknowns, self.typed
        ).typeset()

    def statement(self) -> Json:
        if self.typed is None:
            return self.canonical_statement()
        return {"family": "typed-equation", **self._common_keys(), **self.typed.to_json()}

    def canonical_statement(self) -> Json:
        boundary = self.boundary
        interfaces = [[corner, list(map(_terms_to_json, rows))] for corner, rows in boundary.interfaces]
        return {
            "family": "equation",
            **self._common_keys(),
            "corners": [tree.to_json(corner) for corner in boundary.corners],
            "left": _end_to_json(boundary.left),
            "right": _end_to_json(boundary.right),
            "pieces": [[_terms_to_json(row) for row in piece] for piece in boundary.pieces],
            "conditions": [_terms_to_json(row) for row in boundary.conditions],
            **({"interfaces": interfaces} if interfaces else {}),
        }

    def at_parameter(self, value: Gaussian) -> Self:
        """Only a typed statement can be rewritten, so there the value becomes a definition."""
        if not self.boundary.is_rewritten or self.parameter is None:
            return super().at_parameter(value)
        statement = self.statement()
        definitions = [[self.parameter.name, written(value, {}).to_json()], *statement["definitions"]]
        return self.from_statement(statement | {"parameter": None, "definitions": definitions})

    def _common_keys(self) -> Json:
        return {
            "variable": self.variable,
            "eigenvalue": self.eigenvalue,
            "unknowns": list(self.unknowns),
            "order": self.order.name,
            "parameter": self.parameter and self.parameter.to_json(),
        }

    @property
    def engines(self) -> Sequence[Engine[Problem]]:
        return (DeterminantEngine(),)

    @property
    def methods(self) -> Sequence[Method]:
        finite = [Degree(self, degree)] if (degree := degree_of(self.boundary)) else []
        return (*finite, DeterminantZeros(self, self.order))

    def determinant(self, near: complex | None = None) -> Determinant:
        return self._determinant

    @cached_property
    def _determinant(self) -> Determinant:
        return Determinant(Path(self.boundary))

    @property
    def display(self) -> Display:
        unknowns = self.typed.kept(self.unknowns) if self.typed else self.unknowns
        return _WithoutStoredVectors(variable=self.variable, unknowns=unknowns)

    @property
    def parameter(self) -> FreeParameter | None:
        return self.boundary.parameter

    def with_parameter(self, parameter: FreeParameter) -> Self:
        return attrs.evolve(self, boundary=attrs.evolve(self.boundary, parameter=parameter))

    def with_order(self, order: Order) -> Self:
        return attrs.evolve(self, order=order)

    def for_unbounded_census(self) -> Self:
        """An energy inequality needs even orders, which eliminating a pressure or a slope may give."""
        boundary, names = self.boundary, (self.variable, self.eigenvalue, self.unknowns)
        is_odd = any(order % 2 for order in boundary.orders) and len(self.unknowns) > 1
        is_interval = boundary.left.is_regular and boundary.right.is_regular
        if self.typed is None or not is_odd or not is_interval:
            return self
        with suppress(InputError):  # then the census says that an order is odd
            bare = attrs.evolve(self.typed, reductions=(), dropped=(), solved_for=())
            problem, _, typed = _expanded(bare, names, self.parameter, for_energy=True)
            return attrs.evolve(self, boundary=problem, typed=typed)
        return self

    @cached_property
    def _collocation(self) -> "Collocation":
        from certify.determinant.collocation import Collocation

        return Collocation(self.boundary, self.order)

    def spectrum(self, count: int) -> list[Seed]:
        return self._collocation.spectrum(count)

    def beyond_search(self) -> str | None:
        return self._collocation.beyond_search()

    def continuum(self) -> Sequence[Sequence[complex]]:
        from certify.determinant.continuum import continuum_of

        return [curve.tolist() for curve in continuum_of(self.boundary).curves()]

    def default_selection(self) -> tuple[int, tuple[str, ...]]:
        if degree := degree_of(self.boundary):
            return min(degree, DEFAULT_COUNT), ()
        count = self._collocation.count_clear_of_continuum(DEFAULT_COUNT)
        if count == DEFAULT_COUNT:
            return count, ()
        return count, (
            f"Note: the default selection stops at eigenvalue {count}. Any later ones lie near a continuous "
            "spectrum, where they are slow to find and to prove. Ask for them by index, or near a point.",
        )

    def seed_near(self, z: Number) -> Seed:
        from certify.determinant.far_field import turned_for

        path = self.determinant().path
        if (turned := turned_for(path, complex(z))) != self.boundary:
            with suppress(NotCertifiedError):
                seed = attrs.evolve(self, boundary=turned)._collocation.seed_near(z)
                if (
                    turned_for(path, complex(seed.value)) == turned
                ):  # or it lies across the continuous spectrum
                    return seed
        return self._collocation.seed_near(z)

    def seeds_in(self, region: Shape) -> list[Seed]:
        return self._collocation.seeds_in(region)


class _WithoutStoredVectors(Display):
    def has_eigenvector(self, claim: Json) -> bool:
        return False

    def evaluate(self, claim: Json, points: Points) -> NoReturn:
        self.coefficients(claim)

    def default_range(self, claim: Json) -> NoReturn:
        self.coefficients(claim)

    def coefficients(self, claim: Json) -> NoReturn:
        raise InputError("this claim stores no eigenfunction")


def _expanded(
    typed: TypedEquation,
    names: tuple[str, str, tuple[str, ...]],
    parameter: FreeParameter | None,
    for_energy: bool = False,
) -> Expansion:
    scope = Scope(parameter)
    for name, role, symbol in own_names(*names):
        scope.declare(name, role, symbol)
    for name, definition in typed.definitions.items():
        define(name, definition, scope)
    with checker.FLINT_LOCK, ctx.workprec(BITS):
        return expand(typed, scope, for_energy)


def _end_to_json(end: End) -> Json:
    direction = None if end.direction is None else tree.to_json(end.direction)
    exponents = [tree.to_json(exponent) for exponent in end.exponents]
    weight = None if end.weight is None else tree.to_json(end.weight)
    optional = {"decays": end.decays, "weight": weight, "powers": list(map(str, end.powers))}
    return {"direction": direction, "exponents": exponents} | {k: v for k, v in optional.items() if v}


def _end_from_json(value: Json) -> End:
    direction = None if value["direction"] is None else tree.from_json(value["direction"])
    return End(
        direction,
        tuple(map(tree.from_json, value["exponents"])),
        value.get("decays", False),
        tree.from_json(value["weight"]) if "weight" in value else None,
        tuple(map(Fraction, value.get("powers", ()))),
    )


def _terms_to_json(terms: Sequence[Term | EndTerm]) -> list[Any]:
    return [[*term[:-1], tree.to_json(term.coefficient)] for term in terms]


def _terms_from_json(kind: Any, terms: Sequence[Any]) -> tuple[Any, ...]:
    return tuple(kind(*numbers, tree.from_json(coefficient)) for *numbers, coefficient in terms)


def _example(name: str, space: str, order: Order) -> Example:
    content = files(__package__).joinpath(f"{name}.toml").read_text(encoding="utf-8")
    table = tomllib.loads(content)
    defaults = {key: str(value) for key, value in table["parameters"].items()}
    formula = table.get("equation") or ", ".join(table["equations"])
    return Example(formula, space, order, defaults, toml=content)


EXAMPLES = {
    name: _example(name, space, order)
    for name, space, order in (
        ("orr-sommerfeld", "-1 <= y <= 1, with u = u' = 0 at both walls", FALLING_IMAGINARY_PART),
        ("bender-boettcher", "two rays in the Stokes wedges, along which u decays", REAL_PART),
        ("regge-wheeler", "r from the horizon to infinity, with no incoming wave", FALLING_IMAGINARY_PART),
        ("bickley-jet", "the real line, along which u decays", FALLING_IMAGINARY_PART),
        ("suction-layer", "y >= 0, with u = u' = 0 at the wall, and u decaying", FALLING_IMAGINARY_PART),
        ("nls-soliton", "the real line, along which v and w decay", FALLING_REAL_PART),
        ("pipe-flow", "0 < r <= 1, bounded at the axis, with no slip at the wall", FALLING_REAL_PART),
    )
}

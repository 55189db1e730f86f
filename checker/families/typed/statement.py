"""An equation as it was typed: the fields of its file (SPEC 8.11)."""

from typing import Annotated, NamedTuple

import attrs
from flint import fmpq

from checker.core import limits
from checker.core.expressions.folding import EULER
from checker.core.expressions.formulas import IMAGINARY_UNIT, LAMBDA, ONE, X
from checker.core.expressions.tree import Expression, Parameter
from checker.core.schema import OPTIONAL
from checker.determinant.boundary import Few
from checker.determinant.system import Count
from checker.families.typed.linear import FUNCTION, Form, Key
from checker.families.typed.reduction import Reduction
from checker.families.typed.syntax import DERIVATIVE, Typed

Chain = Annotated[tuple[Typed, ...], range(2, limits.EQUATION_ORDER + 2)]  # each side equals the last


class Definition(NamedTuple):
    name: str
    formula: Typed


class Layer(NamedTuple):
    """The first and the last piece on which an unknown lives, counted from 0."""

    first: Annotated[int, range(limits.CORNERS + 1)]
    last: Annotated[int, range(limits.CORNERS + 1)]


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
    conditions: Annotated[tuple[Chain, ...], range(limits.CONDITIONS + 1)]
    # One for each unknown. With none, each unknown lives on the whole path.
    layers: Annotated[tuple[Layer, ...], Few] = attrs.field(default=(), metadata=OPTIONAL, kw_only=True)
    reductions: Annotated[tuple[Reduction, ...], Few] = attrs.field(
        default=(), metadata=OPTIONAL, kw_only=True
    )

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

"""A formula H in x and p = −i d/dx, as the equation Hu = λu."""

import math
from collections.abc import Sequence

import attrs
from flint import acb, ctx

from certify.core.errors import InputError
from certify.core.formula.balls import enclose
from certify.core.formula.functions import JUMPS, has_cut
from certify.core.formula.linear import Unknown, linear_form
from certify.core.formula.meaning import SIDES, meaning
from certify.core.formula.parameters import formula_text
from certify.core.formula.place import Place, labelled
from certify.core.formula.reading import Reader
from certify.core.formula.scope import Role, Scope
from certify.core.formula.syntax import DERIVATIVE, Syntax, joined, name
from certify.core.formula.tokens import CONJUGATE, DAGGER
from certify.core.formula.tree import IMAGINARY_UNIT, Tree, calls, times
from certify.core.options import option
from certify.core.order import REAL_PART
from certify.families.equation.path import BITS, surroundings
from certify.families.equation.problem import Equation
from certify.families.equation.typed import TypedEnd, TypedEquation
from certify.families.potential.contours import LEAST_EPSILON_OFF_AXIS, wedge_note
from certify.readers.equation.assembly import assemble
from certify.readers.equation.domain import read_domain

REAL_LINE = ("-inf", "inf")
FAR = 2**200  # here only the highest power of a potential counts


def as_equation(operator: Syntax, reader: Reader, on: Sequence[object] | None) -> Equation:
    """With u = 0 at each finite end. Without `on`, the domain is the real line."""
    scope, place = reader.scope, operator.place.at(0)
    for part in (part for formula in (operator, *scope.definitions.values()) for part in formula.parts()):
        if part.head in (DAGGER, CONJUGATE) or (part.head == "matrix" and not scope.named(Role.SPIN)):
            part.place.fail("in a differential equation, write this out")
    with labelled(option("on")):
        corners = [formula_text(corner) for corner in ([on] if isinstance(on, str) else on or REAL_LINE)]
    with ctx.workprec(BITS):
        if on is None:
            _refuse_branch_point(meaning(operator, scope), scope, place)
        domain = read_domain(corners, reader, option("on"))
        eigenvalue = _unused(("lambda", "E", "eigenvalue"), Role.EIGENVALUE, "lambda", reader)
        functions, rows = _acting(operator, reader)
        order = max(
            (term.derivative for row in rows for term, _ in linear_form(meaning(row, scope))), default=0
        )
        if order == 0:
            raise InputError("outside the theory: the formula needs p^2, as in p^2 + V(x)")
        finite = [side for side, direction in zip(SIDES, domain.directions, strict=True) if direction is None]
        if order != 2 and finite:
            place.fail(f"u = 0 at an end suits the order 2: for the order {order}, write an equation file")
        values = [Syntax(side, (function,), place=place) for side in finite for function in functions]
        typed = TypedEquation(
            tuple((row, joined("*", eigenvalue, u)) for row, u in zip(rows, functions, strict=True)),
            domain.corners,
            (TypedEnd(domain.directions[0]), TypedEnd(domain.directions[1])),
            ((*values, Syntax("number", text="0")),) if values else (),
        )
        return assemble(typed, reader, REAL_PART, has_typed_corner=len(corners) > 2)


def _acting(operator: Syntax, reader: Reader) -> tuple[list[Syntax], list[Syntax]]:
    """The unknowns, and the rows of Hu."""
    place, stems = operator.place.at(0), ("u", "psi", "eigenfunction")
    if not reader.scope.named(Role.SPIN):
        function = _unused(stems, Role.UNKNOWN, Unknown(0).symbol, reader)
        return [function], [Syntax("*", (Syntax("()", (operator,), place=place), function), place=place)]
    from certify.readers.equation.matrix_formula import Action

    action = Action.of(operator, reader.scope)
    functions = [
        _unused([f"{stem}{k + 1}" for stem in stems], Role.UNKNOWN, Unknown(k).symbol, reader)
        for k in range(action.size)
    ]
    return functions, [attrs.evolve(row, place=place) for row in action.on(operator, functions)]


def _unused(names: Sequence[str], role: Role, symbol: str, reader: Reader) -> Syntax:
    """The first of these names that is no parameter."""
    chosen = next((each for each in names if each not in reader.scope.roles), names[0])
    reader.declare(chosen, role, symbol)
    return name(chosen)


def _refuse_branch_point(operator: Tree, scope: Scope, place: Place) -> None:
    """The ε of x²(ix)^ε is measured by the potential's growth, so that it may be typed in any form."""

    def has_branch_point(tree: Tree) -> bool:
        turned = times(IMAGINARY_UNIT, "x")
        return any(has_cut(each.name) and each.arguments[0] == turned for each in calls(tree))

    if not has_branch_point(operator):
        return
    values = {**surroundings(scope.free), DERIVATIVE: acb(0)}
    growth = math.nan
    if not any(each.name in JUMPS for each in calls(operator)):
        near, far = (enclose(operator, {**values, "x": acb(k * FAR)}) for k in (1, 2))
        growth = float(abs(far / near).log()) / math.log(2)
    epsilon = f"{growth - 2:.12g}" if math.isfinite(growth) else "..."
    advice = (
        wedge_note(epsilon)
        if growth - 2 >= LEAST_EPSILON_OFF_AXIS
        else f"For x^2*(i*x)^{epsilon} on a path below it, use the name bender-boettcher "
        + option("parameters", f"epsilon={epsilon}")
    )
    try:
        scope.place_of(has_branch_point, place).fail(
            "this power has a branch point on the real line, at x = 0"
        )
    except InputError as error:
        raise InputError(f"{error}\n{advice}") from None

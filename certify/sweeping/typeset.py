"""The operator of a sweep as mathematics, with what varies left as symbols."""

from certify.core.abilities import typeset
from certify.core.errors import InputError
from certify.core.formula.latex import latex, symbol
from certify.core.formula.parameters import FreeParameter
from certify.core.formula.syntax import unfolded
from certify.core.numbers import rational
from certify.core.typeset import Typeset
from certify.readers.formula import in_x_and_p
from certify.sweeping.grid import approximate
from certify.sweeping.plan import Plan, some_operator


def typeset_sweep(plan: Plan) -> Typeset | None:
    """None if the operator can be written only point by point."""
    for attempt in (_from_formula, _with_free_parameter):
        try:
            if printed := attempt(plan):
                return printed
        except InputError:
            continue
    return None


def _from_formula(plan: Plan) -> Typeset | None:
    """A formula in x and p, as it was typed."""
    source, varied = plan.source, [axis.name for axis in plan.grid.axes]
    if source.is_toml or source.on or not typeset(some_operator(source, plan.grid)):
        return None
    reader, typed = in_x_and_p(source.text, {**source.fixed, **dict.fromkeys(varied, "1")})
    if not {"p", *varied} <= typed.names():
        return None
    values = {name: reader.scope.definitions[name] for name in reader.scope.parameters if name not in varied}
    formula = latex(unfolded(typed))
    fixed = "".join(f", ${symbol(name)} = {latex(unfolded(value))}$" for name, value in values.items())
    return Typeset(
        rf"${formula}$ on the real line, where $p = -i\,d/dx${fixed}", f"$H = {formula}${fixed}", "a sweep"
    )


def _with_free_parameter(plan: Plan) -> Typeset | None:
    if len(plan.grid.axes) > 1:
        return None
    (axis,) = plan.grid.axes
    values = sorted(rational(f"{approximate(value):.17g}".replace("e+", "e")) for value in axis.values)
    return typeset(plan.source.at({}, FreeParameter.named(axis.name, values[0], values[-1])))

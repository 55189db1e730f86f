"""Write the equations, the conditions and the unknowns that are given in SymPy as those of a file."""

import re
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from certify.core.errors import InputError
from certify.core.formula.functions import FUNCTIONS
from certify.core.formula.names import NAME
from certify.readers.symbolic import formula_of

JUMPS = {sympy.Heaviside: "step", sympy.DiracDelta: "delta"}


def equation_text(equation: Any) -> str:
    """As in SymPy, an expression alone is set to 0."""
    if isinstance(equation, sympy.logic.boolalg.BooleanAtom):
        raise InputError(f"SymPy has already evaluated an equation to {equation}")
    sides = equation.args if isinstance(equation, sympy.Eq) else (equation, sympy.S.Zero)
    return " = ".join(map(_side, sides))


def function_name(function: Any) -> str:
    """u for u(x)."""
    name = function.func.__name__ if isinstance(function, AppliedUndef) else formula_of(function)
    if name.lower() in FUNCTIONS or not re.fullmatch(NAME, name):
        raise InputError(f"{name[:40]!r} cannot name a function of your own")
    return str(name)


def _side(expression: Any) -> str:
    """SymPy works out the derivatives of sums and products. What `formula_of` lacks stands as a symbol meanwhile."""
    expression = expression.replace(
        lambda part: isinstance(part, sympy.Derivative | sympy.Subs), lambda part: part.doit()
    )
    parts = sorted(expression.atoms(AppliedUndef, sympy.Derivative, sympy.Subs, *JUMPS), key=str)
    # In an equation a parameter p commutes with x.
    parts += [symbol for symbol in expression.free_symbols if symbol.name in ("p", "P")]
    symbols = {part: sympy.Symbol(f"_part{number}_") for number, part in enumerate(parts)}
    return re.sub(
        r"_part(\d+)_", lambda found: _part(parts[int(found[1])]), formula_of(expression.xreplace(symbols))
    )


def _part(part: Any) -> str:
    if part.is_Symbol:
        return formula_of(part)
    if part.func in JUMPS and (part.func is sympy.Heaviside or len(part.args) == 1):
        return f"{JUMPS[part.func]}({_side(part.args[0])})"
    function, points = part, {}
    if isinstance(part, sympy.Subs):
        function, points = part.expr, dict(zip(part.variables, part.point, strict=True))
    primes = ""
    if isinstance(function, sympy.Derivative) and set(function.variables) == set(function.expr.args):
        function, primes = function.expr, "'" * len(function.variables)
    if not isinstance(function, AppliedUndef) or len(function.args) != 1:
        raise InputError(
            f"SymPy's {str(part)[:40]} cannot be written as a formula: expected a function of one variable, "
            "or one of its derivatives"
        )
    return f"{function_name(function)}{primes}({formula_of(function.args[0].xreplace(points))})"

"""Write a SymPy expression as a formula with the same meaning. This is loaded only when one is given."""

import re
from itertools import count, permutations
from typing import Any

import sympy
from mpmath import libmp

from certify.core.errors import InputError
from certify.core.formula.names import KNOWN_FUNCTIONS, NAME

CONSTANTS = {sympy.I: "i", sympy.pi: "pi", sympy.E: "exp(1)", sympy.oo: "inf", -sympy.oo: "-inf"}


def formula_of(expression: Any) -> str:
    """A Float is the shortest decimal that gives it back, as a float of Python is."""
    if not isinstance(expression, sympy.Expr) or expression.is_Matrix:
        raise InputError(f"expected a number or a formula, not this {type(expression).__name__} of SymPy")
    if expression in CONSTANTS:
        return CONSTANTS[expression]
    if expression.is_Symbol:
        if not re.fullmatch(NAME, expression.name):
            raise InputError(f"{expression.name[:40]!r} cannot name a symbol: use letters, digits and _")
        return str(expression.name)
    if expression.is_Rational:
        return str(expression)
    if expression.is_Float:
        return _shortest_decimal(expression)
    if expression.is_Add:
        return " + ".join(map(formula_of, expression.args))
    if expression.is_Mul:
        _refuse_lost_order(expression, expression.args)
        return "*".join(map(_factor, expression.args))
    if expression.is_Pow:
        return _power(expression)
    if isinstance(expression, sympy.KroneckerDelta):
        return f"kronecker({formula_of(expression.args[0] - expression.args[1])})"
    if isinstance(expression, sympy.Heaviside) and expression.args[1] in (1, sympy.S.Half):
        argument = formula_of(expression.args[0])  # on a lattice, the value at 0 matters
        return f"step({argument})" if expression.args[1] == 1 else f"((1 + sign({argument}))/2)"
    name = type(expression).__name__
    # A user's own Function("sin") is not the sine.
    if type(expression) is getattr(sympy, name, None) and name.lower() in KNOWN_FUNCTIONS:
        return f"{name.lower()}({', '.join(map(formula_of, expression.args))})"
    raise InputError(f"SymPy's {str(expression)[:40]} cannot be written as a formula")


def with_exact_floats(expression: Any) -> Any:
    """Each Float becomes its binary value, as the floats of a matrix do."""
    return expression.xreplace({number: sympy.Rational(number) for number in expression.atoms(sympy.Float)})


def _factor(expression: Any) -> str:
    written = formula_of(expression)
    return written if re.fullmatch(r"\w+", written) else f"({written})"


def _power(expression: Any) -> str:
    base, exponent = expression.args
    _refuse_lost_order(expression, [base, base])
    if exponent.is_Rational and exponent.q == 2:
        return f"sqrt({formula_of(base)})^({exponent.p})"
    return f"{_factor(base)}^{_factor(exponent)}"


def _refuse_lost_order(term: Any, factors: Any) -> None:
    """SymPy has already sorted the factors that commute, and x*p is not p*x."""
    for left, right in permutations(factors, 2):
        positions = [symbol for symbol in left.free_symbols if symbol.name in ("x", "X")]
        momenta = [symbol for symbol in right.free_symbols if symbol.name in ("p", "P")]
        if positions and momenta and any(symbol.is_commutative for symbol in positions + momenta):
            raise InputError(
                f"the term {str(term)[:40]} mixes x and p, and SymPy's ordinary symbols commute: "
                'use symbols("x p", commutative=False), or write the formula as a string'
            )


def _shortest_decimal(number: Any) -> str:
    decimals = (libmp.to_str(number._mpf_, digits) for digits in count(1))
    return str(next(each for each in decimals if libmp.from_str(each, number._prec, "n") == number._mpf_))

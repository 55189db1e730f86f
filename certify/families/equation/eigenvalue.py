"""How the eigenvalue may enter an equation (SPEC 8.19)."""

import math

from certify.core.formula.calculus import derivative
from certify.core.formula.functions import JUMPS
from certify.core.formula.linear import unknowns_in
from certify.core.formula.meaning import LIMITS, SIDES, meaning
from certify.core.formula.place import Place
from certify.core.formula.scope import Scope
from certify.core.formula.syntax import Syntax
from certify.core.formula.tree import Tree, calls, degree, is_polynomial, symbols
from certify.families.equation.typed import TypedEquation

LARGEST_EIGENVALUE_POWER = 8
ARITHMETIC = ("number", "name", "+", "-", "*", "()", "'", "at", *SIDES, *LIMITS)


def require_allowed(tree: Tree, scope: Scope, place: Place) -> None:
    def is_too_high(part: Tree) -> bool:
        return LARGEST_EIGENVALUE_POWER < degree(part, "lambda") < math.inf

    def is_mixed(part: Tree) -> bool:
        return any({"x", "lambda"} <= symbols(each) and each.name not in JUMPS for each in calls(part))

    if is_mixed(tree):
        scope.place_of(is_mixed, place).fail(
            f"a function may hold the variable {scope.variable} or the eigenvalue {scope.eigenvalue}, but not "
            "both: only sums, products and quotients may join them"
        )
    if any(is_too_high(derivative(tree, unknown.symbol)) for unknown in unknowns_in(tree)):
        scope.place_of(is_too_high, place).fail(
            f"a polynomial in the eigenvalue {scope.eigenvalue} may have a degree of at most "
            f"{LARGEST_EIGENVALUE_POWER}: take another quantity as the eigenvalue"
        )


def has_function_of_eigenvalue(typed: TypedEquation, scope: Scope) -> bool:
    """As it was typed, so a term that cancels counts too."""
    formulas = [side for chain in (*typed.equations, *typed.conditions) for side in chain]
    needed = scope.needed_by(formulas)
    formulas += [formula for name, formula in scope.definitions.items() if name in needed]
    moving = {name for name, value in scope.values.items() if "lambda" in symbols(value)}

    def is_function(part: Syntax) -> bool:
        if part.head == "/":
            return "lambda" in symbols(meaning(part.arguments[1], scope))
        return not is_polynomial(meaning(part, scope), "lambda")

    parts = (part for formula in formulas for part in formula.parts())
    return any(is_function(part) for part in parts if part.head not in ARITHMETIC and part.names() & moving)

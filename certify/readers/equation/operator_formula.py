"""A formula H in x and p = −i d/dx, as the equation Hu = λu."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import NoReturn

import attrs
from flint import acb, ctx

from certify.core.errors import InputError
from certify.core.formula.balls import enclose
from certify.core.formula.calculus import minus, nodes, product, quotient, total, whole_number
from certify.core.formula.names import names_in
from certify.core.formula.parameters import FreeParameter, as_spelled, formula_text, respelled
from certify.core.formula.tokens import Token
from certify.core.formula.tree import IMAGINARY_UNIT, ONE, Tree, symbols, times
from certify.core.options import option
from certify.core.order import REAL_PART
from certify.determinant.boundary import EndTerm
from certify.families.equation.problem import Equation
from certify.families.potential.contours import LEAST_EPSILON_OFF_AXIS, wedge_note
from certify.readers.equation.assembly import assemble, refuse_unused
from certify.readers.equation.conditions import Condition, Ends
from certify.readers.equation.domain import read_domain
from certify.readers.equation.jumps import JUMPS
from certify.readers.equation.linear import Unknown, differentiate, linear_form, unknowns_in
from certify.readers.equation.parser import LARGEST_ORDER, EquationParser, parameter_value
from certify.readers.equation.path import BITS, surroundings
from certify.readers.equation.scope import Place, Scope, labelled
from certify.readers.equation.table import definitions
from certify.readers.equation.tokens import equation_tokens

REAL_LINE = ("-inf", "inf")
FAR = 2**200  # here only the highest power of a potential counts


def read_operator_formula(
    source: str, given: Mapping[str, object], free: FreeParameter | None, on: Sequence[object] | None
) -> Equation:
    """With u = 0 at each finite end. Without `on`, the domain is the real line."""
    given = respelled(given, names_in(source))
    free = free and attrs.evolve(free, name=as_spelled(free.name, names_in(source)))
    if "p" in given:
        raise InputError("'p' cannot name a parameter")
    scope, place = Scope("x", None, (), definitions(given), free), Place("", source)
    with labelled(option("on")):
        corners = [formula_text(corner) for corner in ([on] if isinstance(on, str) else on or REAL_LINE)]
    with ctx.workprec(BITS):
        for name in scope.definitions:
            parameter_value(name, scope)
        parser = _OperatorParser(source, scope)
        operator = parser.whole()
        if parser.branch_point and on is None:
            _refuse_branch_point(operator, scope, place._replace(position=parser.branch_point.start))
        path = read_domain(corners, scope, option("on"))
        refuse_unused(given, (), scope)
        unknown = Unknown(0).symbol
        equation = minus(_apply(operator, unknown, place), times("lambda", unknown))
        order = max((term.derivative for term, _ in linear_form(equation)), default=0)
        if order == 0:
            raise InputError("outside the theory: the formula needs p^2, as in p^2 + V(x)")
        if order != 2 and len(path.finite_sides) == 2:
            place.fail(f"u = 0 at both ends suits the order 2: for the order {order}, write an equation file")
        ends = Ends([Condition((EndTerm(side, 0, 0, 0, ONE),), place) for side in path.finite_sides])
        boundary = assemble([(equation, place)], path, ends, scope)
    taken = scope.parameters
    eigenvalue, function = ("E" if "lambda" in taken else "lambda"), ("psi" if "u" in taken else "u")
    return Equation(boundary, REAL_PART, "x", eigenvalue, (function,))


class _OperatorParser(EquationParser):
    def __init__(self, source: str, scope: Scope) -> None:
        super().__init__(source, scope, "")
        self.variables = ("x", "p")
        self.branch_point: Token | None = None  # where ix is raised to a power that is not whole

    def raised(self, base: Tree, exponent: Tree, caret: Token) -> Tree:
        if base == times(IMAGINARY_UNIT, "x") and whole_number(exponent) is None:
            self.branch_point = caret
        return super().raised(base, exponent, caret)

    def read_tokens(self) -> list[Token]:
        label = re.match(r"\s*H\s*=", self.source)
        tokens = equation_tokens(self.source, [*self.known_names(), "p"], None, label.end() if label else 0)
        for token in tokens:
            if token.kind == "=":
                self.fail("give the operator alone, with no equation, or write an equation file", token)
        return tokens

    def name(self, token: Token) -> Tree:
        if token.text != "p":
            return super().name(token)
        self.check_spelling(token)
        return "p"

    def derivative(self, function: Tree, token: Token) -> Tree:
        if "p" in symbols(function):
            self.fail("a prime applies only to a function of x", token)
        return super().derivative(function, token)

    def quotient(self, above: Tree, below: Tree, slash: Token) -> Tree:
        result = super().quotient(above, below, slash)
        if "p" not in symbols(above) or "x" not in symbols(below):
            return result
        *before, last = above[1:] if isinstance(above, tuple) and above[0] == "*" else [above]
        if "p" in symbols(last):
            self.fail("it is unclear on which side of p this divides: write (1/f)*p or p*(1/f)", slash)
        return product([*before, self.checked(quotient(last, below), slash)])

    def checked(self, result: Tree, token: Token) -> Tree:
        if not _is_polynomial_in_p(result):
            self.fail("p may appear only in sums, products and whole powers", token)
        return super().checked(result, token)


def _refuse_branch_point(operator: Tree, scope: Scope, place: Place) -> NoReturn:
    """The ε of x²(ix)^ε is measured by the potential's growth, so that it may be typed in any form."""
    values = {**surroundings(scope.free), "p": acb(0)}
    growth = math.nan
    if not any(node[0] in JUMPS for node in nodes(operator)):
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
        place.fail("this power has a branch point on the real line, at x = 0")
    except InputError as error:
        raise InputError(f"{error}\n{advice}") from None


def _is_polynomial_in_p(tree: Tree) -> bool:
    if not isinstance(tree, tuple) or "p" not in symbols(tree):
        return True
    is_allowed = tree[0] in ("+", "*", "^") or (tree[0] == "/" and "p" not in symbols(tree[2]))
    return is_allowed and all(map(_is_polynomial_in_p, tree[1:]))


def _apply(operator: Tree, function: Tree, place: Place) -> Tree:
    """The factors of a product act from right to left."""
    if "p" not in symbols(operator):
        return times(operator, function)
    if not isinstance(operator, tuple):
        if any(unknown.derivative >= LARGEST_ORDER for unknown in unknowns_in(function)):
            place.fail(f"the power of p is limited to {LARGEST_ORDER}")
        return times(-IMAGINARY_UNIT, differentiate(function))
    if operator[0] == "+":
        return total(_apply(term, function, place) for term in operator[1:])
    if operator[0] == "/":
        return quotient(_apply(operator[1], function, place), operator[2])
    for factor in [operator[1]] * int(operator[2]) if operator[0] == "^" else reversed(operator[1:]):
        function = _apply(factor, function, place)
    return function

"""Read the formulas of an equation. What is not linear and homogeneous is refused where it stands."""

import re
from collections.abc import Sequence

from certify.core.formula import calculus
from certify.core.formula.calculus import minus, total
from certify.core.formula.names import KNOWN_FUNCTIONS
from certify.core.formula.parser import EULER, Parser
from certify.core.formula.tokens import Token
from certify.core.formula.tree import ZERO, Tree, symbols
from certify.core.numbers import Gaussian
from certify.readers.equation.functions import FUNCTIONS
from certify.readers.equation.linear import (
    Unknown,
    differentiate,
    eigenvalue_degree,
    is_nonlinear,
    unknowns_in,
)
from certify.readers.equation.scope import Place, Scope, labelled
from certify.readers.equation.tokens import DERIVATIVE, PRIME, equation_tokens

LARGEST_ORDER = 12
LARGEST_EIGENVALUE_POWER = 8
LARGEST_TREE = 5000
LONGEST_CHAIN = 20  # of parameters that are defined by each other
NONLINEAR = "this term is nonlinear, and only linear equations can be certified"
OPERANDS = ("(", "name", "number")


class EquationParser(Parser):
    needs_polynomial = True  # in the eigenvalue

    def __init__(self, source: str, scope: Scope, label: str) -> None:
        self.scope, self.label = scope, label
        super().__init__(source, (scope.variable,), {}, False, scope.used)

    def read_tokens(self) -> list[Token]:
        return equation_tokens(self.source, self.known_names(), self.scope.variable)

    def known_names(self) -> list[str]:
        return [*self.scope.names, *FUNCTIONS, "pi", "i", "j", "e"]

    def equalities(self) -> list[Tree]:
        """Left minus right, for each = of the text. In a chain, each side is compared with the last."""
        sides = [(self.next, self.sum())]
        while self.next.kind == "=":
            while self.next.kind == "=":
                self.take()
            sides.append((self.next, self.sum()))
        self.expect_end()
        if len(sides) == 1:
            self.fail("expected = and a right side")
        self.require_homogeneous(sides)
        if not any(unknowns_in(side) for _, side in sides):
            self.fail(f"this does not hold {' or '.join(self.scope.unknowns)}", sides[0][0])
        return [minus(side, sides[-1][1]) for _, side in sides[:-1]]

    def sum(self) -> Tree:
        terms = [(self.next, self.product())]
        while self.next.kind in ("+", "-"):
            terms.append((self.tokens[self.position + 1], self.product()))
        self.require_homogeneous(terms)
        return total(term for _, term in terms)

    def require_homogeneous(self, terms: Sequence[tuple[Token, Tree]]) -> None:
        if any(unknowns_in(term) for _, term in terms):
            for token, term in terms:
                if term != ZERO and not unknowns_in(term):
                    names = " or ".join(self.scope.unknowns)
                    self.fail(f"this term is inhomogeneous: each term must hold {names}, or be 0", token)

    def quotient(self, above: Tree, below: Tree, slash: Token) -> Tree:
        result = super().quotient(above, below, slash)
        return ZERO if above == ZERO else result

    def raised(self, base: Tree, exponent: Tree, caret: Token) -> Tree:
        if self.last.kind == PRIME:
            self.fail("it is unclear what this prime applies to: add brackets", self.last)
        if calculus.whole_number(exponent) is not None:
            return super().raised(base, exponent, caret)
        if unknowns_in(base) or unknowns_in(exponent):
            self.fail(NONLINEAR, caret)
        if base == ZERO:
            self.fail("a power of 0 needs a whole exponent", caret)
        return calculus.call("exp", exponent) if base == EULER else calculus.raised(base, exponent)

    def atom(self) -> Tree:
        first = self.next
        result = self.bare_atom()
        if first.kind == "number":
            return result
        for _ in range(self.primes()):
            result = self.derivative(result, first)
        result = self.applied(result, first)
        return self.checked(result, first)

    def bare_atom(self) -> Tree:
        """Without the primes and the argument that may follow it."""
        return super().atom()

    def primes(self) -> int:
        count = 0
        while self.next.kind == PRIME:
            self.take()
            count += 1
        return count

    def derivative(self, function: Tree, token: Token) -> Tree:
        return self.checked(differentiate(function), token)

    def applied(self, function: Tree, first: Token) -> Tree:
        """Read the (x) of u(x) and V(x). Any other argument would be misread as a factor."""
        is_parameter = first.text in self.scope.parameters
        is_named = first.kind == "name" and first.text not in (*FUNCTIONS, DERIVATIVE)
        is_function = is_named and (is_parameter or bool(unknowns_in(function)))
        if self.next.kind != "(" or not is_function:
            return function
        bracket = self.next
        varies = not is_parameter or "x" in symbols(self.scope.values[first.text])
        if self.comes("(", self.scope.variable, ")"):
            if not varies:
                self.fail(f"{first.text} is a constant: leave out its argument, or write a * for a product")
            self.position += 3
            for _ in range(self.primes()):
                function = self.derivative(function, first)
        elif varies and self.is_glued and not (is_parameter and unknowns_in(self.peek_bracket())):
            variable = self.scope.variable
            self.fail(f"the only argument allowed here is ({variable}): for a product, write a *", bracket)
        return function

    def peek_bracket(self) -> Tree:
        position = self.position
        inside = self.bare_atom()
        self.position = position
        return inside

    def comes(self, *texts: str) -> bool:
        return tuple(token.text for token in self.tokens[self.position : self.position + len(texts)]) == texts

    def name(self, token: Token) -> Tree:
        name, scope = token.text, self.scope
        if name == DERIVATIVE:
            return self.derivative_of_next(token)
        if name in FUNCTIONS:
            return self.function(token)
        stem, _, subscript = name.rpartition("_")
        if name not in scope.names and stem in scope.names and (order := self.subscript_order(subscript)):
            result = self.name(token._replace(text=stem, spelling=stem))
            for _ in range(order):
                result = self.derivative(result, token)
            return result
        if name not in scope.names:
            if name == "e" and self.shares_word(token) and self.next.kind != "^":
                self.fail("unknown name: a parameter needs a value, and a product with e needs a *", token)
            return super().name(token)
        self.check_spelling(token)
        if name in scope.unknowns:
            return self.unknown(token)
        if name in scope.parameters:
            return self.parameter(token)
        return "x" if name == scope.variable else "lambda"

    def parameter(self, token: Token) -> Tree:
        value = parameter_value(token.text, self.scope)
        looks_differentiated = re.match(r"\^\{?\([0-9]+\)", self.source[self.next.start :])
        if looks_differentiated and "x" in symbols(value):
            self.fail("this may be a power or a derivative: leave out the brackets, or write primes")
        return value

    def subscript_order(self, subscript: str) -> int:
        variable = self.scope.variable
        return subscript.count(variable) if re.fullmatch(f"({variable})+", subscript) else 0

    def shares_word(self, token: Token) -> bool:
        return sum(other.kind == "name" and other.start == token.start for other in self.tokens) > 1

    def unknown(self, token: Token) -> Tree:
        if self.next.kind == "name" and self.next.start == token.start:
            derivative = f"{token.text}_{self.scope.variable}"
            self.fail(f"unknown name: write a derivative as {derivative}, and a product with a *", token)
        order = 0
        # The tokens of u² look like those of u^(2), but there the caret was not typed.
        if self.next.kind == "^" and self.source[self.next.start] == "^":
            for opening, closing in ((("^", "("), (")",)), (("^", "{", "("), (")", "}"))):
                inside = self.tokens[min(self.position + len(opening), len(self.tokens) - 1)].text
                if re.fullmatch("[0-9]{1,3}", inside) and self.comes(*opening, inside, *closing):
                    order = int(inside)
                    self.position += len(opening) + 1 + len(closing)
                    break
        return Unknown(self.scope.unknowns.index(token.text), order).symbol

    def derivative_of_next(self, token: Token) -> Tree:
        order = self.primes()
        if self.next.kind == "*":
            self.take()
        result = self.atom() if self.next.kind == "(" or self.next.text in self.scope.unknowns else None
        if result is None or self.next.kind in (*OPERANDS, "*", "/", "^"):
            self.fail("it is unclear how far this derivative reaches: write it as (f*u')'", token)
        for _ in range(order):
            result = self.derivative(result, token)
        return result

    def function(self, token: Token) -> Tree:
        if self.next.kind not in OPERANDS or self.next.text in FUNCTIONS:
            self.fail(f"expected the argument of {token.text} in brackets")
        is_bracketed = self.next.kind == "("
        argument = self.bare_atom()  # a prime after it belongs to the function
        goes_on = token.text != "sqrt" and self.next.kind in ("*", "/") and self.is_glued
        if not is_bracketed and (goes_on or self.next.kind in (*OPERANDS, "^", PRIME)):
            self.fail(f"put the argument of {token.text} in brackets", token)
        if unknowns_in(argument):
            self.fail(NONLINEAR, token)
        try:
            return FUNCTIONS[token.text](argument)
        except ZeroDivisionError:
            self.fail(f"{token.text} has a pole at 0", token)

    def why_unknown(self, name: str) -> str:
        if name.lower() in KNOWN_FUNCTIONS:
            return f"the function {name} is not allowed here: use {', '.join(FUNCTIONS)}"
        if self.scope.eigenvalue is None or name.lower() in ("inf", "nan"):
            return super().why_unknown(name)
        return (
            f"the parameter {name[:40]} has no value (the variable is {self.scope.variable}, the eigenvalue "
            f"is {self.scope.eigenvalue}, and the equation is for {' and '.join(self.scope.unknowns)})"
        )

    def checked(self, result: Tree, token: Token) -> Tree:
        if is_nonlinear(result):
            self.fail(NONLINEAR, token)
        if any(unknown.derivative > LARGEST_ORDER for unknown in unknowns_in(result)):
            self.fail(f"the order of a derivative is limited to {LARGEST_ORDER}", token)
        if self.needs_polynomial and eigenvalue_degree(result) > LARGEST_EIGENVALUE_POWER:
            self.fail(
                f"the eigenvalue {self.scope.eigenvalue} must enter as a polynomial of degree at most "
                f"{LARGEST_EIGENVALUE_POWER}: multiply through, or take another quantity as the eigenvalue",
                token,
            )
        if sum(1 for _ in calculus.nodes(result)) > LARGEST_TREE:
            self.fail("the formula grows too long here", token)
        if not isinstance(result, Gaussian):
            self.scope.marks.append((result, Place(self.label, self.source, token.start)))
        return super().checked(result, token)


class ParameterParser(EquationParser):
    needs_polynomial = False  # it may serve only in an exponent

    def unknown(self, token: Token) -> Tree:
        self.fail(f"a parameter cannot hold the unknown {token.text}", token)


def parameter_value(name: str, scope: Scope) -> Tree:
    """A parameter is read when it is first needed, so they may be defined in any order."""
    if name not in scope.values:
        label = f"parameter {name}"
        with labelled(label):
            parser = ParameterParser(scope.definitions[name], scope, label)
            if name in scope.pending:
                cycle = " -> ".join([*scope.pending[scope.pending.index(name) :], name])
                parser.fail(f"it is defined by itself: {cycle}")
            if len(scope.pending) >= LONGEST_CHAIN:
                parser.fail(f"more than {LONGEST_CHAIN} parameters are defined by each other in a chain")
            scope.pending.append(name)
            scope.values[name] = parser.whole()
            scope.pending.pop()
    return scope.values[name]

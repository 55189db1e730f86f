"""Read a formula into a tree."""

import re
from collections.abc import Collection, Mapping
from typing import NoReturn

import gmpy2
from gmpy2 import mpq

from certify.core.errors import InputError
from certify.core.formula import tree
from certify.core.formula.names import GREEK, KNOWN_FUNCTIONS
from certify.core.formula.tokens import Token, complain, tokenise
from certify.core.formula.tree import IMAGINARY_UNIT, MINUS_ONE, ONE, Tree
from certify.core.numbers import Gaussian, Rational, rational

LONGEST = 20_000
DEEPEST = 20
LARGEST_DEGREE = 32
LARGEST_EXPONENT = 1000
LARGEST_CONSTANT_BITS = 60_000
FUNCTIONS = (*tree.FUNCTIONS, "sinh", "cosh")
EULER = ("exp", ONE)
EQUATION_NUMBER = re.compile(r"[(\[][0-9]+(\.[0-9]+[a-z]?)?[)\]]\s*$")


def parse(
    source: str,
    variables: Collection[str] = (),
    parameters: Mapping[str, Tree] | None = None,
    *,
    polynomial: bool = False,
    used: dict[str, str] | None = None,
) -> Tree:
    """With `polynomial`, whatever is not an exact polynomial is an error. Factors keep their order.

    `used` collects the names met, each with its spelling, over all the formulas of one operator.
    """
    return Parser(source, variables, parameters or {}, polynomial, {} if used is None else used).whole()


def parse_constant(source: str) -> Gaussian:
    """An exact complex number, such as `0.9+1.2i` or `-1/3`."""
    result = parse(source, polynomial=True)
    if not isinstance(result, Gaussian):
        raise InputError(f"{source!r} is not a number")
    return result


def decimal(written: str) -> Rational:
    """The exact value of `1.5`, `.5`, `5.` or `+1E-3`."""
    mantissa, _, exponent = written.lower().partition("e")
    if len(exponent) > 6 or abs(int(exponent or 0)) > 10_000 or len(mantissa) > 10_000:
        raise InputError(f"the number {written[:30]} is too long, or its exponent is past 10000")
    sign = -1 if mantissa.startswith("-") else 1
    return sign * rational(f"0{mantissa.lstrip('+-')}e{int(exponent or 0)}")


class Parser:
    """Recursive descent. The reader of equations extends it."""

    def __init__(
        self,
        source: str,
        variables: Collection[str],
        parameters: Mapping[str, Tree],
        polynomial: bool,
        used: dict[str, str],
    ):
        self.source, self.variables, self.parameters = source, variables, parameters
        self.polynomial, self.used = polynomial, used
        if len(source) > LONGEST:
            raise InputError(f"the formula is longer than {LONGEST} characters")
        self.tokens = self.read_tokens()
        self.position = self.depth = 0

    def read_tokens(self) -> list[Token]:
        label = re.match(r"\s*H\s*=", self.source)
        known = [*self.parameters, *self.variables, *FUNCTIONS, "pi", "i", "j", "e"]
        return list(tokenise(self.source, known, label.end() if label else 0))

    def whole(self) -> Tree:
        result = self.sum()
        self.expect_end()
        return result

    def expect_end(self) -> None:
        if self.next.kind != "end":
            self.fail("this bracket closes nothing" if self.next.kind == ")" else "expected an operator")

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    def take(self) -> Token:
        self.position += 1
        return self.tokens[self.position - 1]

    @property
    def is_glued(self) -> bool:
        """Whether no space comes before the next token."""
        return not self.source[self.next.start - 1].isspace() or self.next.start == self.last.start

    @property
    def last(self) -> Token:
        return self.tokens[self.position - 1]

    def fail(self, problem: str, token: Token | None = None) -> NoReturn:
        complain(self.source, (token or self.next).start, problem)

    def sum(self) -> Tree:
        result = self.product()
        while self.next.kind in ("+", "-"):
            result = tree.plus(result, self.product())  # the sign is read as the product's own
        return result

    def product(self) -> Tree:
        result = self.signed()
        while self.next.kind in ("*", "/", "(", "name", "number"):
            token = self.next
            if token.kind == "number" and self.last.kind == "number":
                self.fail("two numbers in a row")
            if not self.is_glued and EQUATION_NUMBER.match(self.source, token.start):
                self.fail("this looks like an equation number: remove it, or write a * for a product")
            if token.kind in ("*", "/"):
                self.take()
            factor = self.signed()
            result = self.checked(
                self.quotient(result, factor, token) if token.kind == "/" else tree.times(result, factor),
                token,
            )
        return result

    def quotient(self, above: Tree, below: Tree, slash: Token) -> Tree:
        if below == tree.ZERO:
            self.fail("division by zero", slash)
        if self.polynomial and not isinstance(below, Gaussian):
            self.fail("the potential must be a polynomial, so divide only by numbers", slash)
        # People write p^2/2m for p^2/(2m), but 1/2 m x^2 and 1/4x^4 with the fraction first.
        fraction_first = isinstance(above, Gaussian) and (
            not self.is_glued or self.next.text in self.variables
        )
        if self.next.kind in ("(", "name") and not fraction_first:
            self.fail("it is unclear whether this multiplies or divides: add brackets or a *")
        return tree.over(above, below)

    def signed(self) -> Tree:
        sign = ONE
        while self.next.kind in ("+", "-"):
            sign = -sign if self.take().kind == "-" else sign
        self.depth += 1
        if self.depth > DEEPEST:
            self.fail("the formula is nested too deeply")
        result = self.atom()
        if self.next.kind == "^":
            caret = self.take()
            exponent = self.signed()
            # e^ikn and e^2n mean something else than x^2y does.
            is_open = self.last.kind == "name" or (self.last.kind != ")" and result in (EULER, MINUS_ONE))
            if is_open and self.next.kind == "name" and self.is_glued:
                self.fail("it is unclear where this exponent ends: put it in brackets", caret)
            result = self.checked(self.raised(result, exponent, caret), caret)
        self.depth -= 1
        return tree.times(sign, result)

    def raised(self, base: Tree, exponent: Tree, caret: Token) -> Tree:
        if isinstance(exponent, Gaussian) and not exponent.im and exponent.re.denominator == 1:
            whole = int(exponent.re)
            limit = LARGEST_EXPONENT if isinstance(base, Gaussian) else LARGEST_DEGREE
            if abs(whole) > limit or abs(whole) * _bits(base) > LARGEST_CONSTANT_BITS:
                self.fail(f"this power is too large: the exponent is limited to {limit}", caret)
            return tree.power(base, whole) if whole >= 0 else self.reciprocal(tree.power(base, -whole), caret)
        if exponent == Gaussian(mpq(1, 2)):
            return self.call("sqrt", base, caret)
        if base == EULER:
            return self.call("exp", exponent, caret)
        terms = tree.expand(exponent) if base == MINUS_ONE and tree.degree(exponent) == 1 else None
        if (
            terms
            and terms.keys() <= {(), ("n",)}
            and all(not c.im and c.re.denominator == 1 for c in terms.values())
        ):
            sign = MINUS_ONE if terms.get((), tree.ZERO).re % 2 else ONE
            return tree.times(sign, "(-1)^n" if terms.get(("n",), tree.ZERO).re % 2 else ONE)
        self.fail(
            "an exponent must be a whole number" + ("" if self.polynomial else ", as in n^2, or make (-1)^n"),
            caret,
        )

    def reciprocal(self, below: Tree, token: Token) -> Tree:
        if below == tree.ZERO or (self.polynomial and not isinstance(below, Gaussian)):
            self.fail("a negative power is allowed only of a number that is not 0", token)
        return tree.over(ONE, below)

    def atom(self) -> Tree:
        token = self.take()
        if token.kind == "number":
            return Gaussian(decimal(token.text))
        if token.kind == "(":
            inside = self.sum()
            if self.next.kind != ")":
                self.fail("this bracket is never closed", token)
            self.take()
            return inside
        if token.kind != "name":
            self.fail(
                "the formula ends too soon" if token.kind == "end" else "expected a number or a name", token
            )
        return self.name(token)

    def name(self, token: Token) -> Tree:
        name = token.text
        self.check_spelling(token)
        if name in self.variables:
            return name
        if name in self.parameters:
            if self.polynomial and not isinstance(self.parameters[name], Gaussian):
                self.fail(f"{name} must be an exact rational here", token)
            return self.parameters[name]
        if name in ("i", "j"):
            return IMAGINARY_UNIT
        if name in FUNCTIONS:
            if self.next.kind not in ("(", "number", "name"):
                self.fail(f"expected the argument of {name} in brackets")
            bracketed = self.next.kind == "("
            argument = self.atom()
            goes_on = name != "sqrt" and self.next.kind in ("*", "/") and self.is_glued
            if not bracketed and (goes_on or self.next.kind in ("(", "name", "number", "^")):
                self.fail(f"put the argument of {name} in brackets", token)
            return self.call(name, argument, token)
        if name not in ("pi", "e"):
            self.fail(self.why_unknown(name), token)
        if self.polynomial:
            self.fail(f"{name} is not an exact rational: write a decimal or a fraction", token)
        return "pi" if name == "pi" else EULER

    def check_spelling(self, token: Token) -> None:
        """A capital stands for a small letter only where it cannot be a parameter that lacks a value."""
        name, spelling = token.text, token.spelling
        if (name, spelling) == ("j", "J") or ((name, spelling) == ("e", "E") and self.next.kind != "^"):
            self.fail(f"the parameter {spelling} has no value", token)
        if name not in FUNCTIONS and (other := self.used.setdefault(name, spelling)) != spelling:
            stranger = other if spelling == name else spelling
            self.fail(f"{other} and {spelling} are two names, and {stranger} has no value", token)

    def why_unknown(self, name: str) -> str:
        if name.lower() in KNOWN_FUNCTIONS:
            allowed = "a potential must be a polynomial" if self.polynomial else f"use {', '.join(FUNCTIONS)}"
            return f"the function {name} is not allowed here: {allowed}"
        if name.lower() in ("inf", "nan"):
            return f"{name} is not a finite number"
        if name.lower() in GREEK or name == "hbar":
            return f"the parameter {name} has no value" + (": for a product write x*i" * (name == "xi"))
        if "p" in self.variables and name in ("y", "z", "r", "py", "pz", "p_x", "p_y"):
            return (
                f"unknown name {name!r}: a formula in p has one dimension, and for two write px, py, x and y"
            )
        if "p" in self.variables and name in ("d", "dx", "D"):
            return f"unknown name {name!r}: write a derivative with p = -i d/dx"
        advice = f": the variables are {' and '.join(self.variables)}, and a parameter needs a value"
        return f"unknown name {name[:40]!r}{advice if self.variables else ''}"

    def call(self, name: str, argument: Tree, token: Token) -> Tree:
        if name == "sqrt" and isinstance(argument, Gaussian) and not argument.im:
            parts = abs(argument.re.numerator), argument.re.denominator
            if all(map(gmpy2.is_square, parts)):
                return Gaussian(mpq(*map(gmpy2.isqrt, parts))) * (IMAGINARY_UNIT if argument.re < 0 else ONE)
        if self.polynomial:
            self.fail(f"{name} is not allowed here: only exact rationals and polynomials are", token)
        if name in ("sinh", "cosh"):
            turned = tree.times(IMAGINARY_UNIT, argument)
            return ("cos", turned) if name == "cosh" else tree.times(-IMAGINARY_UNIT, ("sin", turned))
        return (name, argument)

    def checked(self, result: Tree, token: Token) -> Tree:
        if tree.degree(result) > LARGEST_DEGREE:
            self.fail(f"the degree is limited to {LARGEST_DEGREE}", token)
        if _bits(result) > LARGEST_CONSTANT_BITS:
            self.fail("the numbers here grow too long", token)
        return result


def _bits(node: Tree) -> int:
    """About how long the exact numbers of an expansion can get."""
    if isinstance(node, Gaussian):
        return int(
            max(
                max(part.numerator.bit_length(), part.denominator.bit_length()) for part in (node.re, node.im)
            )
        )
    if not isinstance(node, tuple):
        return 1
    return int(_bits(node[1]) * node[2]) if node[0] == "^" else sum(map(_bits, node[1:]))

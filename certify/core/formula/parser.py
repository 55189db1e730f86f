"""The grammar of every formula, by recursive descent. What may be grouped in two ways is refused."""

import re
from functools import lru_cache
from itertools import accumulate, pairwise, takewhile
from typing import NoReturn

from certify.core.errors import InputError
from certify.core.formula.conjugates import with_conjugates
from certify.core.formula.functions import DELTAS, FUNCTIONS
from certify.core.formula.meaning import meaning
from certify.core.formula.naming import review_names
from certify.core.formula.place import Place
from certify.core.formula.scope import Role, Scope
from certify.core.formula.sites import shift_of
from certify.core.formula.syntax import DERIVATIVE, Syntax, joined, number
from certify.core.formula.tensors import TENSORS, require_own_places
from certify.core.formula.tokens import CONJUGATE, DAGGER, FRACTION, MATRIX, PRIME, ROOT, Token, tokenise
from certify.core.formula.tree import MINUS_ONE
from certify.core.numbers import Gaussian, Rational, rational, text

DEEPEST = 20
MOST_SLASHES = 30  # in one product
MOST_PRIMES = 24
OPERANDS = ("(", "name", "number", ROOT, FRACTION, MATRIX, DERIVATIVE)
EQUATION_NUMBER = re.compile(r"(?<=\s)[(\[][0-9]+(\.[0-9]+[a-z]?)?[)\]]\s*$")
LABEL = re.compile(r"\^(?:\(([0-9]{1,3})\)|\{\(([0-9]{1,3})\)\})")
UNEXPECTED = {
    ")": "this bracket closes nothing",
    ",": "unexpected comma: write decimals with a point, and a commutator as a difference of products",
    "=": "give the operator alone, with no equation, or write an equation file",
}


def decimal(written: str) -> Rational:
    """The exact value of `1.5`, `.5`, `5.` or `+1E-3`."""
    mantissa, _, exponent = written.lower().partition("e")
    if len(exponent) > 6 or abs(int(exponent or 0)) > 10_000 or len(mantissa) > 10_000:
        raise InputError(f"the number {written[:30]} is too long, or its exponent is past 10000")
    sign = -1 if mantissa.startswith("-") else 1
    return sign * rational(f"0{mantissa.lstrip('+-')}e{int(exponent or 0)}")


@lru_cache(maxsize=4096)
def _shortest(written: str) -> str:
    return text(decimal(written))


class Parser:
    """With `has_points`, a function that is followed by a bracket is taken at that point, which may be infinite."""

    def __init__(self, place: Place, scope: Scope, has_points: bool = False) -> None:
        self.place, self.scope, self.has_points = place, scope, has_points
        self.tokens = list(with_conjugates(tokenise(place, scope, has_points), place, scope))
        if label := EQUATION_NUMBER.search(place.source):
            self.refuse_equation_number(label.start())
        review_names(self.tokens, place, scope, has_points)
        self.depth = 0
        self.move_to(0)

    def refuse_equation_number(self, start: int) -> None:
        for before, token in pairwise(self.tokens):
            is_factor = before.kind in ("number", "name", ")", PRIME, DAGGER) and before.text not in FUNCTIONS
            if is_factor and token.start == start:
                self.fail("this looks like an equation number: remove it, or write a * for a product", token)

    def formula(self) -> Syntax:
        result = self.sum()
        self.expect("end")
        return result

    def sides(self) -> tuple[Syntax, ...]:
        """Of an equation, or of a chain of them."""
        sides = [self.sum()]
        while self.next.kind == "=":
            while self.next.kind == "=":
                self.take()
            sides.append(self.sum())
        if len(sides) == 1 and self.next.kind == "end":
            self.fail("expected = and a right side")
        self.expect("end")
        return tuple(sides)

    def move_to(self, position: int) -> None:
        self.position, self.last = position, self.tokens[position - 1]
        self.next = self.tokens[position] if position < len(self.tokens) else self.last

    def following(self, count: int) -> str:
        """The next tokens, as one text."""
        return "".join(token.text for token in self.tokens[self.position : self.position + count])

    def take(self) -> Token:
        self.move_to(self.position + 1)
        return self.last

    def expect(self, kind: str, opening: Token | None = None) -> None:
        if self.next.kind == "=" and self.scope.has_sites:
            self.fail("a band holds no equation: write a term on the site k alone as delta(n - k)")
        if opening and self.next.kind in ("end", "="):
            self.fail("this bracket is never closed", opening)
        if self.next.kind != kind:
            if self.next.kind == "," and self.has_points:
                self.fail(
                    "unexpected comma: write decimals with a point, and each condition in quotes of its own"
                )
            self.fail(UNEXPECTED.get(self.next.kind, "expected an operator"))
        self.take()

    def fail(self, problem: str, token: Token | None = None) -> NoReturn:
        self.place.at((token or self.next).start).fail(problem)

    def node(self, head: str, token: Token, *arguments: Syntax) -> Syntax:
        return Syntax(head, arguments, "" if arguments else token.text, self.place.at(token.start))

    def role(self, token: Token) -> Role | None:
        return self.scope.roles.get(token.text) if token.kind == "name" else None

    def sum(self) -> Syntax:
        terms = [self.term()]
        while self.next.kind in ("+", "-"):
            terms.append(self.term())
            if self.last.kind == CONJUGATE:
                self.require_clear_conjugate(len(terms) - 1)
        return joined("+", *terms)

    def require_clear_conjugate(self, count: int) -> None:
        if count > 1 and not self.depth:
            self.fail(
                "it is unclear which terms h.c. conjugates: put them in brackets, as in (A + h.c.)", self.last
            )
        if count > 1:
            self.scope.note(
                f"h.c. was read as the conjugate of all the {count} terms before it in its bracket"
            )

    def term(self) -> Syntax:
        is_negative, first = self.signs(), self.next
        result = self.node(CONJUGATE, self.take()) if first.kind == CONJUGATE else self.product()
        return self.node("-", first, result) if is_negative else result

    def signs(self) -> bool:
        is_negative = False
        while self.next.kind in ("+", "-"):
            is_negative ^= self.take().kind == "-"
        return is_negative

    def product(self) -> Syntax:
        factors, slashes = [self.signed()], 0
        places = [factors[:]]
        while (token := self.next).kind in ("*", "/", *OPERANDS):
            if token.kind == "number" and self.last.kind == "number":
                self.fail("two numbers in a row")
            if token.kind in ("*", "/"):
                self.take()
            slashes += token.kind == "/"
            if slashes > MOST_SLASHES:
                self.fail("the formula is nested too deeply", token)
            factors = self.divided(factors, token) if token.kind == "/" else [*factors, self.signed()]
            if token.text in TENSORS:
                places.append([])
            places[-1] += factors[-1:] * (token.kind != "/")
        if len(places) > 1:
            require_own_places(places, self.scope)
        return joined("*", *factors)

    def divided(self, factors: list[Syntax], slash: Token) -> list[Syntax]:
        above, below = joined("*", *factors), self.signed()
        if (
            self.next.kind in OPERANDS
            and (self.next.kind != "number" or (self.last.kind == "name" and not self.next.is_spaced))
            and self.role(self.next) is not Role.UNKNOWN
        ):
            self.require_fraction_first(above, below, slash)
        if self.scope.holds(below, Role.VARIABLE, Role.FUNCTION) and self.scope.holds(above, Role.OPERATOR):
            return [*factors[:-1], self.node("/", slash, factors[-1], below)]  # p*f/g is p*(f/g)
        return [self.node("/", slash, above, below)]

    def require_fraction_first(self, above: Syntax, below: Syntax, slash: Token) -> None:
        """People write p^2/2m for p^2/(2m), but 1/2 m x^2 and 1/4x^4 with the fraction first."""
        is_number = all(
            name in ("i", "j") or isinstance(self.scope.values.get(name), Gaussian) for name in above.names()
        )
        is_variable = self.role(self.next) in (Role.VARIABLE, Role.OPERATOR, Role.SPIN)
        if not is_number or not (self.next.is_spaced or is_variable):
            self.fail("it is unclear whether this multiplies or divides: add brackets or a *")
        if below.head == "number" and not (self.next.is_spaced and is_variable):
            typed = self.place.source[slash.start : self.next.start] + self.next.text
            self.scope.note(f"in ...{typed}, only {below.text} was read as the denominator")

    def signed(self) -> Syntax:
        is_negative, first = self.signs(), self.next
        self.depth += 1
        if self.depth > DEEPEST:
            self.fail("the formula is nested too deeply")
        result = self.operand()
        if self.next.kind == "^":
            result = self.raised(result, self.take())
        self.depth -= 1
        return self.node("-", first, result) if is_negative else result

    def raised(self, base: Syntax, caret: Token) -> Syntax:
        is_signed = re.match(r"[({]?\+", self.following(2))
        if is_signed and base.head == "name" and base.text in self.scope.adjoints:
            self.fail(f"this + may be a dagger or a sign: write {base.text}†^2 or {base.text}^2", caret)
        is_braced, exponent = self.next.text == "{", self.signed()
        if self.last.kind == PRIME:
            self.fail("it is unclear what this prime applies to: add brackets", self.last)
        # e^ikn and e^2n mean something else than x^2y does.
        is_exponential = base.unbracketed().to_json() in (["-", "1"], "e") and "e" not in self.scope.roles
        is_open = self.last.kind == "name" or (self.last.kind != ")" and is_exponential)
        if not self.next.is_spaced and is_open and self.next.kind in ("name", "number"):
            self.fail("it is unclear where this exponent ends: put it in brackets", caret)
        may_be_fraction = is_open or exponent.to_json() in ("1", ["-", "1"])
        if not self.next.is_spaced and self.next.kind == "/" and may_be_fraction:
            typed = self.place.source[caret.start : self.next.start]
            self.scope.note(f"the exponent in ...{typed}/... was read as ending before the slash")
        return self.node("^", caret, base, exponent.unbracketed() if is_braced else exponent)

    def operand(self) -> Syntax:
        """With the primes, the argument and the daggers that may follow it."""
        first = self.next
        result = self.atom()
        if first.kind == "number" or self.next.kind not in (PRIME, "(", DAGGER):
            return result
        result = self.applied(self.primed(result, first), first)
        if self.next.kind == DAGGER:
            result = self.node(DAGGER, self.take(), result)
        return result

    def primed(self, function: Syntax, first: Token, order: int = 0) -> Syntax:
        order += self.primes()
        if order > MOST_PRIMES or (order and not self.scope.has_derivatives):
            self.fail("there can be no such derivative here", first)
        for _ in range(order):
            function = self.node(PRIME, first, function)
        return function

    def primes(self) -> int:
        count = 0
        while self.next.kind == PRIME:
            self.take()
            count += 1
        return count

    def applied(self, function: Syntax, first: Token) -> Syntax:
        """Read the (x) of u(x) and V(x), or a point. Any other argument would be misread as a factor."""
        is_function = self.role(first) in (Role.UNKNOWN, Role.FUNCTION)
        if self.next.kind != "(" or not (is_function or (self.has_points and self.is_open(function))):
            return function
        start, bracket = self.position, self.next
        sign = self.take_out_limit() if self.has_points else ""
        argument = self.atom().unbracketed()
        if self.has_points:
            return Syntax("at", (function, argument), sign, self.place.at(bracket.start + 1))
        if argument.head == "name" and argument.text == self.scope.variable:
            return self.primed(function, first)
        if self.scope.has_sites and not bracket.is_spaced and shift_of(meaning(argument, self.scope)):
            self.scope.note(
                f"{first.text}(...) was read as {first.text} at another site, and not as a product"
            )
            return Syntax("at", (function, argument), "", self.place.at(bracket.start))
        is_factor = self.role(first) is Role.FUNCTION and self.scope.holds(argument, Role.UNKNOWN)
        if not bracket.is_spaced and not is_factor:
            allowed = f"({self.scope.variable})" + ", or a shift such as (n - 1)" * self.scope.has_sites
            self.fail(f"the only argument allowed here is {allowed}: for a product, write a *", bracket)
        if not self.scope.holds(argument, Role.UNKNOWN):
            self.scope.note(f"{first.text} (...) was read as the product {first.text}*(...)")
        self.move_to(start)
        return function

    def take_out_limit(self) -> str:
        """The sign that ends the next bracket, as in (0+)."""
        depths = accumulate((t.kind == "(") - (t.kind == ")") for t in self.tokens[self.position :])
        length = next((count for count, depth in enumerate(depths) if depth == 0), 0)
        last = self.position + length - 1
        return self.tokens.pop(last).kind if length > 2 and self.tokens[last].kind in ("+", "-") else ""

    def is_open(self, formula: Syntax) -> bool:
        """Whether it holds an unknown that is not yet taken at a point."""
        if formula.head == "name":
            return self.scope.roles.get(formula.text) is Role.UNKNOWN
        return formula.head != "at" and any(map(self.is_open, formula.arguments))

    def atom(self) -> Syntax:
        token = self.take()
        if token.kind == "number":
            try:
                return Syntax("number", (), _shortest(token.text), self.place.at(token.start))
            except InputError as error:
                self.fail(str(error), token)
        if token.kind == "(":
            inside = self.sum()
            self.expect(")", token)
            return self.node("()", token, inside)
        is_function = token.kind == "name" and token.text in (*FUNCTIONS, *DELTAS) and not self.role(token)
        if token.kind == ROOT or is_function:
            return self.function(token)
        if token.kind == "name":
            return self.name(token)
        if token.kind == DERIVATIVE:
            return self.derivative(token)
        if token.kind == FRACTION:
            return self.node("/", token, self.braced(), self.braced())
        if token.kind == MATRIX:
            return self.matrix(token)
        self.fail(
            "the formula ends too soon" if token.kind == "end" else "expected a number or a name", token
        )

    def name(self, token: Token) -> Syntax:
        """A number in round brackets above an unknown is an order, and above a spin it is a label."""
        role = self.role(token)
        label = LABEL.match(self.following(6)) if role in (Role.UNKNOWN, Role.SPIN) else None
        if label is None:
            return self.node("name", token._replace(text="i") if token.text == "j" and not role else token)
        self.move_to(self.position + (4 if label[1] else 6))
        count = int(label[1] or label[2])
        if role is Role.UNKNOWN:
            return self.primed(self.node("name", token), token, count)
        if f"{token.text}{count}" not in self.scope.roles:
            self.fail("a spin has one number, from 1 to 6", token)
        self.scope.note("a superscript in brackets was read as the number of a spin, and not as a power")
        return self.node("name", token._replace(text=f"{token.text}{count}"))

    def function(self, token: Token) -> Syntax:
        """sin^2(x) is sin(x)^2."""
        name, caret = "sqrt" if token.kind == ROOT else token.text, self.next
        exponent = self.power_of_function(name) if caret.kind == "^" else None
        if self.next.kind not in ("(", "number", "name") or (
            self.next.text in FUNCTIONS and not self.role(self.next)
        ):
            self.fail(f"expected the argument of {name} in brackets")
        if self.next.kind != "(":
            argument = self.bare_argument(name, token)
        elif name in DELTAS and self.scope.has_sites:
            argument = self.kronecker_argument()
        else:
            argument = self.atom()  # a prime after it belongs to the function
        result = self.node(name, token, argument.unbracketed())
        return result if exponent is None else self.node("^", caret, result, exponent)

    def power_of_function(self, name: str) -> Syntax:
        caret, is_negative = self.take(), self.signs()
        size = self.atom().unbracketed() if self.next.kind in ("number", "(") else None
        if size is None or size.names():
            self.fail(f"put this power after the argument, as in {name}(x)^(...)", caret)
        exponent = self.node("-", caret, size) if is_negative else size
        if meaning(exponent, self.scope) == MINUS_ONE:
            self.fail(f"this may be a power or an inverse function: for a power, write {name}(x)^(-1)", caret)
        return exponent

    def kronecker_argument(self) -> Syntax:
        """delta(n, k) is delta(n - k)."""
        opening, argument = self.take(), self.sum()
        if self.next.kind == ",":
            comma, site = self.take(), self.sum()
            argument = joined("+", argument, self.node("-", comma, site))
        self.expect(")", opening)
        return argument

    def bare_argument(self, name: str, token: Token) -> Syntax:
        """One name or number, or constants and the variable with no space between them, as in cos 2x."""
        rest = self.tokens[self.position :]
        glued = takewhile(lambda t: t is rest[0] or (t.kind == "name" and not t.is_spaced), rest)
        count = next((k for k, t in enumerate(glued, 1) if self.role(t) is Role.VARIABLE), 1)
        is_plain = all(
            self.role(t) in (None, Role.CONSTANT) and t.text not in FUNCTIONS for t in rest[: count - 1]
        )
        argument = joined("*", *(self.atom() for _ in range(count if is_plain and name != "sqrt" else 1)))
        after = self.next
        if name == "sqrt":
            goes_on = not after.is_spaced and after.kind in OPERANDS
        elif after.is_spaced and after.text in FUNCTIONS and self.role(self.last) is Role.VARIABLE:
            goes_on = False  # as in sech x tanh x
        else:
            goes_on = after.kind in OPERANDS or (after.kind in ("*", "/") and not after.is_spaced)
        is_followed_by_unknown = self.role(after) is Role.UNKNOWN or (
            after.kind == "*" and self.role(self.tokens[self.position + 1]) is Role.UNKNOWN
        )
        if after.kind in ("^", PRIME) or (goes_on and not is_followed_by_unknown):
            self.fail(f"put the argument of {name} in brackets", token)
        return argument

    def derivative(self, token: Token) -> Syntax:
        """d/dx takes the bracket or the unknown after it. With nothing after it, it is an operator."""
        order = self.primes()
        if self.next.kind not in (*OPERANDS, "*", "/", "^"):
            operator = self.node("name", token)
            return operator if order == 1 else self.node("^", token, operator, number(rational(str(order))))
        if self.next.kind == "*":
            self.take()
        takes_next = self.scope.unknowns and (self.next.kind == "(" or self.role(self.next) is Role.UNKNOWN)
        function = self.operand() if takes_next else None
        if function is None or self.next.kind in (*OPERANDS, "*", "/", "^"):
            example = "(f*u')'" if self.scope.unknowns else "(d/dx)*f*(d/dx)"
            self.fail(f"it is unclear how far this derivative reaches: write it as {example}", token)
        return self.primed(function, token, order)

    def braced(self) -> Syntax:
        if self.next.text != "{":
            self.fail("expected a part of the fraction in braces")
        self.depth += 1
        if self.depth > DEEPEST:
            self.fail("the formula is nested too deeply")
        inside = self.atom().unbracketed()
        self.depth -= 1
        return inside

    def matrix(self, token: Token) -> Syntax:
        rows: list[list[Syntax]] = []
        while not rows or self.last.kind == ",":
            opening = self.next
            self.expect("(", token)
            rows.append([self.sum()])
            while self.next.kind == ",":
                self.take()
                rows[-1].append(self.sum())
            self.expect(")", opening)
            self.expect("," if self.next.kind == "," else ")", token)
        if any(len(row) != len(rows) for row in rows):
            self.fail("a matrix must be square", token)
        return self.node("matrix", token, *(entry for row in rows for entry in row))

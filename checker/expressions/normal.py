"""A normal form, to prove two expressions equal. Equal forms mean equal values; the converse may fail.

A form is a polynomial with rational coefficients. Its variables are the symbols and the calls of functions.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import reduce

from flint import fmpq

from checker import limits
from checker.expressions.tree import Expression

Monomial = tuple[str, ...]
Form = dict[Monomial, fmpq]

SQUARES = ("i", "(-1)^n")  # the symbols whose squares are numbers
PARITIES = {"sin": -1, "tanh": -1, "/": -1, "cos": 1}


def normal(expression: Expression, negated: tuple[str, ...] = (), sign: int = 1) -> Form:
    """The form of sign·expression with these symbols negated: "i" conjugates it, and "n" reflects it."""
    head = expression.head
    if isinstance(head, fmpq):
        return _collect([((), sign * head)])
    if not expression.arguments:
        return {(head,): fmpq(-sign if head in negated else sign)}
    forms = [normal(argument, negated) for argument in expression.arguments]
    if head == "+":
        forms = [_collect(term for form in forms for term in form.items())]
    elif head not in ("*", "^"):
        forms[-1] = _call(head, forms[-1])
    return reduce(_multiply, forms, {(): fmpq(sign)})


def _call(name: str, argument: Form) -> Form:
    if name == "/" and argument.keys() == {()}:
        return {(): 1 / argument[()]}
    terms, sign = sorted(argument.items()), 1
    if name in PARITIES and terms and terms[0][1] < 0:
        terms, sign = [(monomial, -amount) for monomial, amount in terms], PARITIES[name]
    inside = "+".join("*".join([str(amount), *monomial]) for monomial, amount in terms)
    limits.within(len(inside), limits.NUMBER_DIGITS, "the length of an expanded argument")
    return {(f"{name}({inside})",): fmpq(sign)}


def _multiply(left: Form, right: Form) -> Form:
    limits.within(len(left) * len(right), limits.EXPRESSION_NODES, "the size of an expanded expression")
    terms = []
    for first, a in left.items():
        for second, b in right.items():
            squared = [symbol for symbol in SQUARES if symbol in first and symbol in second]
            monomial = tuple(sorted(symbol for symbol in first + second if symbol not in squared))
            terms.append((monomial, -a * b if "i" in squared else a * b))
    return _collect(terms)


def _collect(terms: Iterable[tuple[Monomial, fmpq]]) -> Form:
    total: defaultdict[Monomial, fmpq] = defaultdict(fmpq)
    for monomial, amount in terms:
        total[monomial] += amount
    return {monomial: amount for monomial, amount in total.items() if amount != 0}

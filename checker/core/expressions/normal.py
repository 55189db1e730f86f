"""A normal form, to prove two expressions equal. Equal forms mean equal values; the converse may fail.

A form is a polynomial with rational coefficients. Its variables are the symbols and the calls of functions.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import reduce

from flint import fmpq

from checker.core.expressions.tree import Expression

Monomial = tuple[str, ...]
Form = dict[Monomial, fmpq]

SQUARES = ("i", "(-1)^n")  # the symbols whose squares are numbers
PARITIES = {"sin": -1, "tanh": -1, "/": -1, "cos": 1}
LONGEST = 2**16  # a product in bits, or an argument in characters
MOST_TERMS = 1000


class TooLongError(Exception):
    """The expansion is given up, which proves nothing."""


def is_image(a: Expression, b: Expression, negated: tuple[str, ...], sign: int) -> bool:
    """True only if a is sign·b, with these symbols negated in b: "i" conjugates it, and "n" reflects it."""
    try:
        return _normal(a, (), 1) == _normal(b, negated, sign)
    except TooLongError:
        return False


def _normal(expression: Expression, negated: tuple[str, ...], sign: int) -> Form:
    head = expression.head
    if isinstance(head, fmpq):
        return _collect([((), sign * head)])
    if not expression.arguments:
        return {(head,): fmpq(-sign if head in negated else sign)}
    forms = [_normal(argument, negated, 1) for argument in expression.arguments]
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
    if len(inside) > LONGEST:
        raise TooLongError
    return {(f"{name}({inside})",): fmpq(sign)}


def _multiply(left: Form, right: Form) -> Form:
    count = len(left) * len(right)
    bits = sum(max((amount.height_bits() for amount in form.values()), default=0) for form in (left, right))
    if count > MOST_TERMS or count * bits > LONGEST:
        raise TooLongError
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

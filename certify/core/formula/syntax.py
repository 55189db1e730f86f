"""A formula as it was typed, with its names and its brackets. `meaning.py` gives its value."""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from certify.core.formula.place import Place
from certify.core.formula.tree import MINUS_ONE, Call, Power, Product, Quotient, Sum, Tree
from certify.core.numbers import Gaussian, Rational, rational, text

DERIVATIVE = "d/dx"  # as an operator, whatever the variable is called


@attrs.frozen
class Syntax:
    """The heads are "number", "name", and those of a typed statement in SPEC.md.

    A formula of operators may also have "†", "h.c." and "matrix", which no statement keeps.
    """

    head: str
    arguments: tuple["Syntax", ...] = ()
    text: str = ""  # of a number or a name, or the sign after a point, as in u(0+)
    place: Place = attrs.field(default=Place(), eq=False, repr=False)

    def parts(self) -> Iterator["Syntax"]:
        yield self
        for argument in self.arguments:
            yield from argument.parts()

    def names(self) -> set[str]:
        return {part.text for part in self.parts() if part.head == "name"}

    def unbracketed(self) -> "Syntax":
        return self.arguments[0] if self.head == "()" else self

    def to_json(self) -> Any:
        return (
            [self.head, *(argument.to_json() for argument in self.arguments)] if self.arguments else self.text
        )

    @classmethod
    def from_json(cls, value: Any) -> "Syntax":
        if isinstance(value, str):
            return cls("number" if value[0].isdigit() else "name", text=value)
        return cls(value[0], tuple(map(cls.from_json, value[1:])))


def name(word: str) -> Syntax:
    return Syntax("name", text=word)


def number(value: Rational) -> Syntax:
    size = Syntax("number", text=text(abs(value)))
    return joined("-", size) if value < 0 else size


def joined(head: str, *arguments: Syntax) -> Syntax:
    """A sum or a product of one thing is that thing."""
    if head in ("+", "*") and len(arguments) == 1:
        return arguments[0]
    return Syntax(head, arguments, place=arguments[0].place)


def written(tree: Tree, names: Mapping[str, str]) -> Syntax:
    """A tree that nobody typed, such as a corner at a jump. `names` has the user's names for its symbols."""
    match tree:
        case Gaussian(re, im):
            unit = name("i") if abs(im) == 1 else joined("*", number(abs(im)), name("i"))
            imaginary = joined("-", unit) if im < 0 else unit
            return number(re) if not im else joined("+", number(re), imaginary) if re else imaginary
        case str():
            return name(names.get(tree, tree))
    arguments = [written(argument, names) for argument in tree.arguments]
    match tree:
        case Power(_, exponent):
            return joined("^", arguments[0], Syntax("number", text=str(exponent)))
        case Call(function):
            return joined("^" if function == "pow" else function, *arguments)
    return joined("+" if isinstance(tree, Sum) else "*" if isinstance(tree, Product) else "/", *arguments)


def unfolded(syntax: Syntax) -> Tree:
    """A tree of the same shape, for printing. Nothing in it is multiplied out."""
    arguments = tuple(map(unfolded, syntax.arguments))
    match syntax.head:
        case "number":
            return Gaussian(rational(syntax.text))
        case "name":
            return syntax.text
        case "+":
            return Sum(arguments)
        case "*":
            return Product(arguments)
        case "-":
            return Product((MINUS_ONE, *arguments))
        case "/":  # the bar of a fraction does the work of brackets
            return Quotient(*(unfolded(part.unbracketed()) for part in syntax.arguments))
        case "^":
            return Call("pow", (arguments[0], unfolded(syntax.arguments[1].unbracketed())))
    return Call(syntax.head, arguments)

"""A formula as it was typed: read from the file, and written out so that it reads back as the same."""

import re
from collections.abc import Collection, Sequence

import attrs
from flint import fmpq

from checker.core import limits
from checker.core.errors import InvalidError
from checker.core.expressions import functions
from checker.core.expressions.formulas import parts
from checker.core.expressions.tree import Expression
from checker.core.limits import EXPRESSION_NODES
from checker.core.schema import Node

NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,31}")
DERIVATIVE = "d/dx"
SIDES = ("left", "right")
LIMITS = ("before", "after")  # at an inner corner, along the path
RECIPROCALS = {"sec": "cos", "csc": "sin", "sech": "cosh", "csch": "sinh", "coth": "tanh"}
FUNCTIONS = (*functions.FUNCTIONS, *RECIPROCALS, "cot", "cbrt", "erfc", "abs", "sign", "step")
ARITIES = {
    **dict.fromkeys(("+", "*"), range(2, EXPRESSION_NODES)),
    **dict.fromkeys(("/", "^", "at", *LIMITS), range(2, 3)),
    **dict.fromkeys(("-", "()", "'", "delta", *SIDES, *FUNCTIONS), range(1, 2)),
}
SUM, PRODUCT, POWER, ATOM = range(4)  # how tightly a text binds


class Numeral(str):
    """A number that keeps its spelling."""

    value: fmpq


class Typed(Expression):
    """Here "^" has a base and an exponent, and each symbol has the user's name."""

    @classmethod
    def from_node(cls, node: Node) -> Expression:
        if not isinstance(node.value, list):
            return Expression(_leaf(node))
        head, *rest = node.items() or [node]
        if len(rest) not in ARITIES.get(name := head.read(str), ()):
            node.refuse("an unknown operation, or a wrong number of arguments")
        arguments = tuple(map(cls.from_node, rest))
        size = 1 + sum(argument.size for argument in arguments)
        limits.within(size, EXPRESSION_NODES, "the size of an expression")
        return Expression(name, arguments, size)


def _leaf(node: Node) -> str:
    text = node.read(str)
    if text == DERIVATIVE or NAME.fullmatch(text):
        return text
    if text.startswith("-"):
        node.refuse('expected a number with no sign: a negative is ["-", a]')
    numeral = Numeral(text)
    numeral.value = node.read(fmpq)
    return numeral


def beside_corner(corner: int, is_after: int) -> int:
    """The number of a side of an inner corner. The two ends have 0 and 1."""
    return 2 + 2 * corner + is_after


def corner_of(tree: Expression) -> int:
    """The number of the corner at which a limit is taken."""
    number = tree.arguments[1].head
    if not (isinstance(number, Numeral) and number.isdigit() and number.value < limits.CORNERS):
        raise InvalidError("operator: expected the number of a corner")
    return int(number.value.p)


def names_in(*trees: Expression) -> set[str]:
    leaves = (part.head for tree in trees for part in parts(tree) if not part.arguments)
    return {str(head) for head in leaves if not isinstance(head, Numeral)}


@attrs.frozen
class Printer:
    variable: str
    operators: Collection[str]  # the derivative, and each definition that holds it
    ends: Sequence[str] = ()
    corners: Sequence[Expression] = ()

    def text(self, tree: Expression, rank: int = SUM) -> str:
        """In brackets, if it binds less tightly than `rank`."""
        text, own = self._ranked(tree)
        return f"({text})" if own < rank else text

    def chain(self, sides: Sequence[Expression]) -> str:
        return " = ".join(map(self.text, sides))

    def _ranked(self, tree: Expression) -> tuple[str, int]:
        head, arguments = str(tree.head), tree.arguments
        if not arguments:
            return f"d/d{self.variable}" if head == DERIVATIVE else head, PRODUCT if "/" in head else ATOM
        first, last = arguments[0], arguments[-1]
        match head:
            case "+":
                opening = self.text(first, PRODUCT if first.head == "+" else SUM)
                return opening + "".join(map(self._later_term, arguments[1:])), SUM
            case "-":
                return f"-{self.text(first, PRODUCT)}", SUM
            case "*" | "/":
                later = (self._later_factor(head, factor) for factor in arguments[1:])
                text = head.join([self._first_factor(first), *later])
                return text, SUM if text.startswith("-") else PRODUCT
            case "^":
                return f"{self.text(first, ATOM)}^{self.text(last, ATOM)}", POWER
            case "'":
                return f"{self._function(first)}'", POWER
            case "left" | "right" | "at":
                point = self.text(last) if head == "at" else self.ends[SIDES.index(head)]
                return f"{self._function(first)}({point})", POWER
            case "before" | "after":
                point = self.text(self.corners[corner_of(tree)], PRODUCT)
                return f"{self._function(first)}({point}{'-+'[LIMITS.index(head)]})", POWER
        return f"{head.removesuffix('()')}({self.text(first)})", ATOM

    def _later_term(self, term: Expression) -> str:
        if term.head == "-":
            return f" - {self.text(term.arguments[0], PRODUCT)}"
        return f" + {self.text(term, PRODUCT)}"

    def _first_factor(self, factor: Expression) -> str:
        """An operator in a product would seem to act on the later factors too."""
        if factor.head == "-" and factor.arguments[0].head not in ("*", "/"):
            return self.text(factor)
        is_open = factor.head == "*" and any(name in self.operators for name in names_in(factor))
        return self.text(factor, POWER if is_open else PRODUCT)

    def _later_factor(self, head: str, factor: Expression) -> str:
        return self.text(factor, PRODUCT if (head, factor.head) == ("*", DERIVATIVE) else POWER)

    def _function(self, tree: Expression) -> str:
        """What may stand before a prime or an argument."""
        is_name = not tree.arguments and NAME.fullmatch(str(tree.head))
        return self.text(tree) if is_name or tree.head in ("'", "()") else f"({self.text(tree)})"

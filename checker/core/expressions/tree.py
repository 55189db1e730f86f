"""An expression as a tree, read from the file and written out for people (SPEC 4.7)."""

import re
from collections.abc import Mapping, Sequence
from typing import Annotated, NamedTuple

import attrs
from flint import acb, arb, fmpq

from checker.core import limits
from checker.core.errors import InvalidError
from checker.core.exact import Interval
from checker.core.limits import EXPRESSION_NODES
from checker.core.schema import Node

SYMBOLS = ("i", "pi", "n", "(-1)^n", "parameter")
ENTRY_FUNCTIONS = ("sin", "cos", "tanh", "exp", "sqrt")  # those that `enclose` can bound over all sites
SWITCHES = {"delta": 1, "step": 0, "sign": -1, "abs": 1}  # of the site; each with its parity, or 0
ARITHMETIC = {"+": range(2, 100), "*": range(2, 100), "/": range(2, 3)}
EXACT_OPERATIONS = ARITHMETIC | dict.fromkeys(SWITCHES, range(1, 2))  # all that a switch may hold
RATIONAL = (*ARITHMETIC, "^")  # the heads that call no function
RANKS = {"+": 0, "*": 1, "/": 1, "^": 2, "pow": 2}  # how tightly each binds


class Expression(NamedTuple):
    head: str | fmpq  # a number, a symbol, an operation or a function
    arguments: tuple["Expression", ...] = ()  # a power repeats its base, like a product
    size: int = 1

    @classmethod
    def from_node(cls, node: Node) -> "Expression":
        calls = dict.fromkeys((*ENTRY_FUNCTIONS, "sinh", "cosh", "log"), range(1, 2))
        return read_tree(node, SYMBOLS, EXACT_OPERATIONS | calls)

    def written(self, parameter: "Parameter | None", rank: int = 0) -> str:
        """The formula, in brackets if it binds less tightly than `rank`."""
        head, arguments = self.head, self.arguments
        if isinstance(head, fmpq):
            return f"({head})" if rank > 1 and (head < 0 or head.q != 1) else str(head)
        if len(arguments) == 1:
            return f"{head}({arguments[0].written(parameter)})"
        if head not in RANKS:
            symbol = parameter.name if head == "parameter" and parameter else head
            return f"({symbol})" if rank > 2 and head == "(-1)^n" else symbol
        if head == "^":
            text = f"{arguments[0].written(parameter, 3)}^{len(arguments)}"
        elif head == "pow":
            text = "^".join(argument.written(parameter, 3) for argument in arguments)
        elif head == "/":
            text = f"{arguments[0].written(parameter, 1)}/{arguments[1].written(parameter, 2)}"
        else:
            text = (" + " if head == "+" else "*").join(a.written(parameter, RANKS[head]) for a in arguments)
        return f"({text})" if RANKS[head] < rank else text.replace("+ -1*", "- ").replace("+ -", "- ")


def without_ones(text: str) -> str:
    """Drop each factor 1 that starts a product."""
    return re.sub(r"(?<![\w./^*])1\*(?!-)", "", text)


def read_tree(node: Node, symbols: Sequence[str], arities: Mapping[str, range]) -> Expression:
    if not isinstance(node.value, list):
        return Expression(node.read(str) if node.value in symbols else node.read(fmpq))
    head, *rest = node.items() or [node]
    name = head.read(str)
    if name == "^" and len(rest) == 2:
        exponent: int = rest[1].read(Annotated[int, range(2, limits.DEGREE + 1)])  # type: ignore[arg-type]
        arguments = (read_tree(rest[0], symbols, arities),) * exponent
    elif len(rest) in arities.get(name, ()):
        if name in SWITCHES:
            symbols, arities = ("n",), EXACT_OPERATIONS
        arguments = tuple(read_tree(item, symbols, arities) for item in rest)
    else:
        node.refuse("an unknown operation, or a wrong number of arguments")
    size = 1 + sum(argument.size for argument in arguments)
    limits.within(size, EXPRESSION_NODES, "the size of an expression")
    return Expression(name, arguments, size)


class Name(str):
    @classmethod
    def from_node(cls, node: Node) -> "Name":
        name = node.read(str)
        reserved = (*SYMBOLS, *ENTRY_FUNCTIONS, "H", "d", "w")
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,31}", name) or name in reserved:
            node.refuse("expected a short ASCII name that means nothing else")
        return cls(name)


@attrs.frozen
class Parameter:
    """A parameter that is left free. Every claim then holds for each value in the interval.

    With no interval it has no values until a rule gives it some, which may be complex (SPEC 9.1).
    """

    name: Name
    interval: Interval | None

    def __attrs_post_init__(self) -> None:
        if self.interval is not None and self.interval.high < self.interval.low:
            raise InvalidError("operator/parameter/interval: expected the lower end first")

    @property
    def is_real(self) -> bool:
        return self.interval is not None

    @property
    def has_values(self) -> bool:
        return self.interval is not None

    def real_interval(self) -> Interval:
        if self.interval is None:
            raise InvalidError("this claim needs an interval for the parameter")
        return self.interval

    def ball(self) -> acb:
        """All that any bound knows of its values."""
        low, high = self.real_interval()
        return acb(arb(low).union(arb(high)))


def is_real(parameter: Parameter | None) -> bool:
    """Whether conjugation leaves the parameter as it is. No symmetry may be detected otherwise."""
    return parameter is None or parameter.is_real


def for_any(parameter: Parameter | None) -> str:
    """The words that put a free parameter into the statement of an operator."""
    if parameter is None:
        return ""
    name, interval = parameter.name, parameter.interval
    return f", as a function of {name}," if interval is None else f", for any {name} in {interval},"

"""JSON values to typed records. A class's annotations are its format (SPEC 2).

An attrs class is an object, with `-` for `_` in keys. A NamedTuple or a tuple is an array, `fmpq` is a number
in a string, and `Annotated[..., range]` bounds an integer or a length. A `Node` is left for its user to read.
"""

import re
from collections.abc import Callable, Collection, Mapping
from importlib import import_module
from types import NoneType
from typing import Annotated, Any, NamedTuple, NoReturn, TypeVar, cast, get_args, get_origin

import attrs
from flint import fmpq, fmpz

from checker.core import limits
from checker.core.errors import InvalidError

T = TypeVar("T")

DECIMAL = re.compile(r"(-?[0-9]+)(?:\.([0-9]+))?(?:e(-?[0-9]{1,6}))?")
FRACTION = re.compile(r"(-?[0-9]+)/([1-9][0-9]*)")
PLAIN = {int: "an integer", str: "a string", bool: "true or false", NoneType: "null"}
OPTIONAL = {"optional": True}  # the metadata of a field whose key may be left out, for its default


@attrs.define
class Tally:
    """The numbers read so far: a short `1e40000` is a long number."""

    digits: int = 0  # that exponents stand for
    longest: int = 0  # in bits

    def noted(self, number: fmpq) -> fmpq:
        self.longest = max(self.longest, number.height_bits())
        return number


class Registry(NamedTuple):
    """The classes, by name, that a rule may read inside its own claim. It travels with each node."""

    enclosing_rules: Mapping[str, str] = {}
    methods: Mapping[str, str] = {}


@attrs.frozen
class Node:
    """A JSON value and its place in the file."""

    value: object
    path: tuple[str | int, ...] = ()
    tally: Tally = attrs.Factory(Tally)
    registry: Registry = attrs.Factory(Registry)

    def refuse(self, problem: str) -> NoReturn:
        raise InvalidError(f"{'/'.join(map(str, self.path)) or 'the file'}: {problem}")

    def child(self, key: str | int, value: object) -> "Node":
        limits.within(len(self.path) + 1, limits.NESTING, "the depth of nesting")
        return Node(value, (*self.path, key), self.tally, self.registry)

    def items(self) -> list["Node"]:
        if not isinstance(self.value, list):
            self.refuse("expected an array")
        return [self.child(position, item) for position, item in enumerate(self.value)]

    def read(self, kind: type[T]) -> T:
        return cast(T, _read(self, kind))

    def tagged(self, tag: str, names: Collection[str]) -> tuple[str, "Node"]:
        """The name in an object's field `tag`, and the rest of the object."""
        fields = dict(self.value) if isinstance(self.value, dict) else {}
        name = fields.pop(tag, None)
        if not isinstance(name, str) or name not in names:
            self.refuse(f"expected an object whose {tag} is one of {', '.join(names)}")
        return name, attrs.evolve(self, value=fields)

    def select(self, tag: str, classes: Mapping[str, str], base: Callable[..., T]) -> T:
        """Read an object whose field `tag` picks a subclass of `base`. Only that class's module is loaded."""
        name, rest = self.tagged(tag, classes)
        module, _, class_name = classes[name].rpartition(".")
        kind: type[T] = getattr(import_module(module), class_name)
        if base not in kind.__mro__:
            raise TypeError(f"the registry's {classes[name]} is no {base.__name__}")
        return rest.read(kind)


def _read(node: Node, kind: Any) -> Any:
    arguments = get_args(kind)
    if kind is Node:
        return node
    if kind is fmpq:
        return read_rational(node, node.value if isinstance(node.value, str) else "")
    if kind in PLAIN:
        if type(node.value) is not kind:
            node.refuse(f"expected {PLAIN[kind]}")
        return node.value
    if get_origin(kind) is Annotated:
        return _bounded(node, *arguments)
    if NoneType in arguments:
        return None if node.value is None else _read(node, arguments[0])
    if get_origin(kind) is tuple:
        return tuple(_read(item, arguments[0]) for item in node.items())
    if hasattr(kind, "from_node"):
        return kind.from_node(node)
    return _record(node, kind) if attrs.has(kind) else _named_tuple(node, kind)


def _bounded(node: Node, kind: Any, allowed: range) -> Any:
    if kind is int:
        what, amount = "a value", node.read(int)
    elif isinstance(node.value, list):
        what, amount = "a length", len(node.value)
    else:
        node.refuse("expected an array")
    if amount not in allowed:
        node.refuse(f"past a limit: expected {what} from {allowed[0]} to {allowed[-1]}, not {amount}")
    return _read(node, kind)


def _record(node: Node, kind: Any) -> Any:
    if not isinstance(node.value, dict):
        node.refuse("expected an object")
    fields = {field.name.replace("_", "-"): field for field in attrs.fields(kind) if field.init}
    fields = {key: field for key, field in fields.items() if key in node.value or field.metadata != OPTIONAL}
    if wrong := fields.keys() ^ node.value.keys():
        key = min(wrong)
        node.refuse(f"{'missing' if key in fields else 'unknown'} key {key[:40]!a}")
    return kind(**{f.alias: _read(node.child(key, node.value[key]), f.type) for key, f in fields.items()})


def _named_tuple(node: Node, kind: Any) -> Any:
    kinds = kind.__annotations__
    if not isinstance(node.value, list) or len(node.value) != len(kinds):
        node.refuse(f"expected [{', '.join(kinds)}]")
    return kind(*map(_read, node.items(), kinds.values()))


def read_rational(node: Node, written: str) -> fmpq:
    limits.within(len(written), limits.NUMBER_DIGITS, "the length of a number")
    if fraction := FRACTION.fullmatch(written):
        return node.tally.noted(fmpq(fmpz(fraction[1]), fmpz(fraction[2])))
    if (decimal := DECIMAL.fullmatch(written)) is None:
        node.refuse('expected an exact number in a string, such as "-1.5e-7" or "3/8"')
    whole, decimals, exponent = decimal[1], decimal[2] or "", int(decimal[3] or 0)
    limits.within(abs(exponent), limits.NUMBER_DIGITS, "the exponent of a number")
    node.tally.digits += abs(exponent)
    limits.within(node.tally.digits, limits.TOTAL_DIGITS, "the sum of all exponents")
    return node.tally.noted(fmpz(whole + decimals) * fmpq(10) ** (exponent - len(decimals)))

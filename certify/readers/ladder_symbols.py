"""The symbols of ladder operators, coordinates and spins, and whether a formula has them."""

from collections.abc import Collection, Iterable, Sequence
from enum import Enum, auto

from certify.core.errors import InputError
from certify.core.formula.parameters import as_spelled
from certify.core.formula.place import Place
from certify.core.formula.reading import Reader
from certify.core.formula.scope import Role, Scope
from certify.core.formula.syntax import DERIVATIVE
from certify.core.formula.tokens import CONJUGATE, DAGGER, MATRIX, Token, tokenise

LADDERS, COORDINATES = ("a", "b", "c"), ("x", "y", "z")
RAISING = tuple(f"{name}dag" for name in LADDERS)
MOMENTA = tuple(f"p{name}" for name in COORDINATES)
SPIN_NUMBERS = ("", *"123456")
SPINS = {
    f"{prefix}{axis}{number}": (axis, number)
    for prefix in ("s", "sigma_")
    for axis in "xyzpm"
    for number in SPIN_NUMBERS
}
ROLES = dict.fromkeys((*LADDERS, *RAISING, *COORDINATES, *MOMENTA, "p"), Role.OPERATOR) | dict.fromkeys(
    SPINS, Role.SPIN
)
PAIRS = [
    *zip(LADDERS, RAISING, strict=True),
    *((s, s.replace("p", "m")) for s in SPINS if SPINS[s][0] == "p"),
]
ADJOINTS = dict(PAIRS) | {b: a for a, b in PAIRS}


class Kind(Enum):
    PLAIN = auto()  # in x and p
    SPINS = auto()  # in x and p, with spins or matrices
    MODES = auto()  # with other modes, or with none


def declare_unless_valued(symbols: Iterable[str], valued: Iterable[str], reader: Reader) -> None:
    """A name that has a value is a parameter."""
    taken = {*reader.scope.parameters, *(as_spelled(name, reader.written) for name in valued)}
    for symbol in (symbol for symbol in symbols if symbol not in taken):
        reader.declare(symbol, ROLES[symbol], symbol)


def kind_of(source: str, valued: Collection[str]) -> Kind:
    plain = dict.fromkeys([*valued, "x", "p"], Role.CONSTANT)
    try:
        scope = Scope(roles=ROLES | plain | {"x": Role.VARIABLE}, values={"x": "x"})
        tokens = tokenise(Place("", source), scope)
        if not _has_other_symbols(source, tokens, plain):
            return Kind.PLAIN
    except InputError:
        return Kind.SPINS  # its reader meets the same error, and gives it with its place
    operators = {token.text for token in tokens if ROLES.get(token.text) is Role.OPERATOR} - set(valued)
    operators |= {"p" for token in tokens if token.kind == DERIVATIVE}
    return Kind.SPINS if operators and operators - {"x"} in (set(), {"p"}, {"px"}) else Kind.MODES


def _has_other_symbols(source: str, tokens: Sequence[Token], plain: dict[str, Role]) -> bool:
    """Whether it has one that a formula in x and p cannot have. There `px` is p·x, and `sx` may be s·x."""
    if any(token.text.startswith("sigma_") and token.text in SPINS.keys() - plain for token in tokens):
        return True
    as_plain = tokenise(Place("", source), Scope(roles=plain | {"x": Role.VARIABLE}, values={"x": "x"}))
    strange = {t.start for t in as_plain if t.kind == "name" and t.text not in (*plain, "i", "j", "e", "pi")}
    names = [token for token in tokens if token.kind == "name" and token.text == token.typed_as]
    strangers = {token.text for token in names if token.start in strange}
    kinds = {token.kind for token in tokens}
    return bool(
        MATRIX in kinds
        or strangers & {*RAISING, "py", "pz", *SPINS}
        or (kinds & {DAGGER, CONJUGATE} and strangers & set(LADDERS))
        or ("y" in strangers and any(token.text == "px" for token in names))
    )

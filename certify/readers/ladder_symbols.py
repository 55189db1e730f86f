"""The symbols of ladder operators, coordinates and spins, and whether a formula has them."""

from collections.abc import Collection

from certify.core.errors import InputError
from certify.core.formula.place import Place
from certify.core.formula.scope import Role, Scope
from certify.core.formula.tokens import CONJUGATE, DAGGER, MATRIX, tokenise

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


def is_ladder_formula(source: str, valued: Collection[str]) -> bool:
    """Whether it has a symbol that a formula in x and p cannot have. There `px` is p·x, and `sx` may be s·x."""
    plain = dict.fromkeys([*valued, "x", "p"], Role.CONSTANT)
    try:
        as_ladder = tokenise(Place("", source), Scope(roles=ROLES | plain))
        if any(token.text.startswith("sigma_") and token.text in SPINS.keys() - plain for token in as_ladder):
            return True
        as_plain = tokenise(Place("", source), Scope(roles=plain))
    except InputError:
        return False
    strange = {t.start for t in as_plain if t.kind == "name" and t.text not in (*plain, "i", "j", "e", "pi")}
    names = [token for token in as_ladder if token.kind == "name" and token.text == token.typed_as]
    strangers = {token.text for token in names if token.start in strange}
    kinds = {token.kind for token in as_ladder}
    return bool(
        MATRIX in kinds
        or strangers & {*RAISING, "py", "pz", *SPINS}
        or (
            kinds & {DAGGER, CONJUGATE}
            and any(token.text in LADDERS for token in names if token.text in strangers)
        )
        or ("y" in strangers and any(token.text == "px" for token in names))
    )

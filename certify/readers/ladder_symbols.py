"""The symbols of ladder operators, coordinates and spins, in the spellings that people type."""

import re
from collections.abc import Collection

from certify.core.formula.names import NAME, plain_name, split_word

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
SYMBOLS = (*LADDERS, *RAISING, *COORDINATES, *MOMENTA, "p", *SPINS)
MATRIX = re.compile(r"\[\s*\[[^\[\]]*\](?:\s*,\s*\[[^\[\]]*\])+\s*\]")

DAGGER = r"(?:†|\\dagger|\\dag|dagger|dag)"
RESPELLINGS = {
    r"\\hat\s*\{\s*(\\?\w+)\s*\}|\\hat\s+(\w)|\u0302": r"\1\2",
    "â": "a",
    rf"([abc])\s*\^\s*[{{(]\s*{DAGGER}\s*([0-9]+)\s*[}})]": r"\1dag^\2 ",
    rf"([abc])(?:\s*\^\s*[{{(]\s*{DAGGER}\s*[}})]|\s*\^\s*{DAGGER}|\s*†|_dag(?:ger)?|dagger|\.dag\(\))": r"\1dag ",
    r"p_(?:([xyz])|\{([xyz])\})": r"p\1\2",
    r"\\(?:cdot|times)": "*",
    r"\\(?:left|right|,)": " ",
}
SIGMA = re.compile(r"(?:σ|\\?sigma)(?:[_^]?(?:\{([-+−xyzpm])\}|([-+−₊₋⁺⁻ₓxyzpm])))([1-6]?)")
AXES = str.maketrans("+₊⁺-−₋⁻ₓ", "pppmmmmx")


def respell(source: str, valued: Collection[str]) -> str:
    """Write `a†` and `a^\\dagger` as `adag`, and `σx` as `sigma_x` unless σ has a value."""
    for pattern, plain in RESPELLINGS.items():
        source = re.sub(pattern, plain, source)
    if "sigma" not in valued:
        source = SIGMA.sub(lambda m: f" sigma_{(m[1] or m[2]).translate(AXES)}{m[3]} ", source)
    return re.sub(r"\\([A-Za-z]+)", r" \1 ", source)


def is_ladder_formula(source: str, valued: Collection[str]) -> bool:
    """Whether it has a symbol that a formula in x and p cannot have. There `px` is p·x, and `sx` may be s·x."""
    source, plain = respell(source, valued), [*valued, "x", "p", "i", "j", "e", "pi"]
    names, strangers = set(), set()
    for word in map(plain_name, re.findall(NAME, source)):
        found = {name for name, spelling in split_word(word, [*plain, *SYMBOLS]) if name == spelling}
        names |= found
        if any(name not in plain for name, _ in split_word(word, plain)):
            strangers |= found
    is_plane = "px" in names and "y" in strangers
    return is_plane or bool(MATRIX.search(source) or strangers & {*RAISING, "py", "pz", *SPINS})

"""Split a formula into tokens that remember their place."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from typing import NamedTuple, NoReturn

from certify.errors import InputError

SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
SPELLINGS = {
    "**": "^",
    "−": "-",
    "–": "-",
    "‐": "-",
    "·": "*",
    "⋅": "*",
    "×": "*",
    "∗": "*",
    "÷": "/",
    "⁄": "/",
}
SPELLINGS |= {"{": "(", "[": "(", "}": ")", "]": ")"}
PATTERN = re.compile(
    r"""(?P<space>[\s\u200b\ufeff]+)
    | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)
    | (?P<superscript>[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)
    | (?P<fraction>[¼-¾⅐-⅞])
    | (?P<name>[A-Za-z_][A-Za-z0-9_]*|[α-ωΑ-Ωϵϕ√])
    | (?P<sign>\*\*|[-+*/^(){}\[\]−–‐·⋅×∗÷⁄])""",
    re.VERBOSE,
)


class Token(NamedTuple):
    kind: str  # "number", "name", "end", or the sign itself
    text: str
    start: int


def complain(source: str, position: int, problem: str) -> NoReturn:
    """One line for the cause, and under it the formula with a mark at the place."""
    first = max(0, position - 60)
    shown = "".join(c if c.isprintable() else " " for c in source[first : position + 40])
    raise InputError(f"{problem}, at column {position + 1}\n  {shown}\n  {' ' * (position - first)}^")


def plain_name(name: str) -> str:
    """`alpha` for `α`, so that either spelling names the same parameter."""
    if len(name) != 1 or name.isascii():
        return name
    spelled = unicodedata.name(unicodedata.normalize("NFKC", name), name).split()[-1].lower()
    return {"root": "sqrt", "lamda": "lambda"}.get(spelled, spelled)


def tokenise(source: str, known: Collection[str], start: int = 0) -> Iterator[Token]:
    position = start
    while position < len(source):
        match = PATTERN.match(source, position)
        if match is None:
            advice = " (write decimals with a point)" if source[position] == "," else ""
            complain(source, position, f"unexpected character {source[position]!a}{advice}")
        word = match[0]
        if match.lastgroup == "number":
            yield Token("number", word.replace("−", "-"), position)
        elif match.lastgroup == "superscript":
            yield from _spelled_out(f"^({word.translate(SUPERSCRIPTS)})", position)
        elif match.lastgroup == "fraction":
            yield from _spelled_out(f"({unicodedata.normalize('NFKC', word)})", position)
        elif match.lastgroup == "name":
            yield from (Token("name", name, position) for name in _split(plain_name(word), known))
        elif match.lastgroup == "sign":
            yield Token(SPELLINGS.get(word, word), word, position)
        position = match.end()
    yield Token("end", "", len(source))


def _spelled_out(plain: str, position: int) -> Iterator[Token]:
    return (token._replace(start=position) for token in tokenise(plain, ()) if token.kind != "end")


def _split(word: str, known: Collection[str]) -> list[str]:
    """Read `igx` as i·g·x, if those are the names that exist. Letter case matters only where it must."""
    names, rest = [], word
    while rest:
        fitting = [name for name in known if rest.startswith(name)]
        folded = [name for name in known if rest.lower().startswith(name)]
        if not fitting + folded:
            return [word]
        names.append(max(fitting + folded, key=len))
        rest = rest[len(names[-1]) :]
    return names

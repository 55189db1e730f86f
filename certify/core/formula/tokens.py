"""Split a formula into tokens that remember their place."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple, NoReturn

from certify.core.errors import InputError
from certify.core.formula.names import NAME, plain_name, split_word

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
DIGITS = "[0-9]+(?:_[0-9]+)*"
PATTERN = re.compile(
    rf"""(?P<space>[\s\u200b\ufeff]+)
    | (?P<number>(?:{DIGITS}(?:\.(?:{DIGITS})?)?|\.{DIGITS})(?:[eE][-+−–‐]?{DIGITS})?)
    | (?P<superscript>[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)
    | (?P<fraction>[¼-¾⅐-⅞])
    | (?P<name>{NAME})
    | (?P<sign>\*\*|[-+*/^(){{}}\[\]−–‐·⋅×∗÷⁄])""",
    re.VERBOSE,
)
PLAIN_NUMBER = str.maketrans("−–‐", "---", "_")
# Each of these would be read as a product, which is seldom what was meant.
LOOKALIKES = {
    r"(?<![\w.])[0-9]+ ?[¼-¾⅐-⅞]": "this may be a mixed fraction or a product: write a + or a *",
    r"[0-9]*\.[0-9]+\([0-9]+\)": "this looks like an error bar: give an exact number, or write a * for a product",
    r"[0-9] +[eE][-+−–][0-9]": "remove the space before the exponent, or write a * for a product with e",
    r"[0-9][·⋅][0-9]": "this raised dot may be a decimal point or a product: write a . or a *",
    r"[)\]}][0-9]": "this may be a power or a product: write a ^ or a *",
}
ADVICE = {
    ",": "write decimals with a point, and a commutator as a difference of products",
    "|": "an absolute value is no polynomial",
    "†": "a dagger follows a, b or c, in a formula of ladder operators",
    "=": "give the operator alone, with no equation",
}


class Token(NamedTuple):
    kind: str  # "number", "name", "end", or the sign itself
    text: str
    start: int
    spelling: str = ""  # of a name, which may differ from it in letter case


def complain(source: str, position: int, problem: str) -> NoReturn:
    """One line for the cause, and under it the formula with a mark at the place."""
    first = max(0, position - 60)
    shown = "".join(c if c.isprintable() else " " for c in source[first : position + 40])
    raise InputError(f"{problem}, at column {position + 1}\n  {shown}\n  {' ' * (position - first)}^")


def tokenise(
    source: str,
    known: Collection[str],
    start: int = 0,
    special: Callable[[int], tuple[list[Token], int] | None] | None = None,
) -> Iterator[Token]:
    """`special` may read further kinds of token at a position, and then says where they end."""
    for pattern, problem in LOOKALIKES.items():
        if lookalike := re.search(pattern, source):
            complain(source, lookalike.end() - 1, problem)
    position = start
    while position < len(source):
        if special and (found := special(position)):
            tokens, position = found
            yield from tokens
            continue
        match = PATTERN.match(source, position)
        if match is None:
            advice = f" ({ADVICE[source[position]]})" if source[position] in ADVICE else ""
            complain(source, position, f"unexpected character {source[position]!a}{advice}")
        word = match[0]
        if match.lastgroup == "number":
            yield Token("number", word.translate(PLAIN_NUMBER), position)
        elif match.lastgroup == "superscript":
            yield from _spelled_out(f"^({word.translate(SUPERSCRIPTS)})", position)
        elif match.lastgroup == "fraction":
            yield from _spelled_out(f"({unicodedata.normalize('NFKC', word)})", position)
        elif match.lastgroup == "name":
            names = split_word(plain_name(word), known)
            yield from (Token("name", name, position, spelling) for name, spelling in names)
        elif match.lastgroup == "sign":
            yield Token(SPELLINGS.get(word, word), word, position)
        position = match.end()
    yield Token("end", "", len(source))


def _spelled_out(plain: str, position: int) -> Iterator[Token]:
    return (token._replace(start=position) for token in tokenise(plain, ()) if token.kind != "end")

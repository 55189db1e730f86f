"""The tokens that equations have and other formulas lack: primes, d/dx, bars, = and ~."""

import re
from collections.abc import Collection, Iterable, Iterator

from certify.core.formula.names import NAME, plain_name
from certify.core.formula.tokens import SUPERSCRIPTS, Token, complain, tokenise

PRIME, DERIVATIVE = "'", "d/dx"
PRIMES = {"'": 1, "′": 1, "’": 1, "″": 2, '"': 2, "”": 2, "‴": 3, "⁗": 4}
SIGNS = {"=": "=", "~": "~", "∼": "~", "|": "|"}
ORDER = r"\^[0-9]{1,2}|\^\{[0-9]{1,2}\}|\*\*[0-9]{1,2}|[²³⁴⁵⁶⁷⁸⁹]"
LEIBNIZ = re.compile(
    rf"[d∂](?P<above>{ORDER})?\s*(?P<function>{NAME})?\s*/\s*[d∂](?P<variable>{NAME})(?P<below>{ORDER})?"
)


def equation_tokens(source: str, known: Collection[str], variable: str | None, start: int = 0) -> list[Token]:
    def special(position: int) -> tuple[list[Token], int] | None:
        sign = source[position]
        if sign in PRIMES:
            return [Token(PRIME, sign, position)] * PRIMES[sign], position + 1
        if sign in SIGNS:
            return [Token(SIGNS[sign], sign, position)], position + 1
        if sign == "∞":
            return [Token("name", "inf", position, "inf")], position + 1
        match = LEIBNIZ.match(source, position)
        if match and plain_name(match["variable"]) == variable:
            return _leibniz(match), match.end()
        return None

    return list(_without_bars(tokenise(source, known, start, special)))


def _leibniz(match: re.Match[str]) -> list[Token]:
    """d^2u/dx^2 becomes u'', and d^2/dx^2 becomes a name with two primes."""
    above, below = (
        int((match[part] or "1").translate(SUPERSCRIPTS).strip("^*{}")) for part in ("above", "below")
    )
    if above != below or not above:
        complain(match.string, match.start(), "the orders above and below the line must agree, and not be 0")
    name = plain_name(match["function"] or DERIVATIVE)
    return [Token("name", name, match.start(), name), *[Token(PRIME, PRIME, match.start())] * above]


def _without_bars(tokens: Iterable[Token]) -> Iterator[Token]:
    """|x| becomes abs(x). A bar closes if one is open and a value comes just before it."""
    open_bars, follows_value = 0, False
    for token in tokens:
        if token.kind != "|":
            follows_value = token.kind in ("number", "name", ")", PRIME)
            yield token
        elif open_bars and follows_value:
            open_bars -= 1
            yield token._replace(kind=")")
        else:
            open_bars, follows_value = open_bars + 1, False
            yield Token("name", "abs", token.start, "abs")
            yield token._replace(kind="(")

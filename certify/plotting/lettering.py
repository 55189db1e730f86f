"""Titles and labels: plain words, or words with formulas, broken into lines."""

import re
import textwrap
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from matplotlib.mathtext import MathTextParser

from certify.core.errors import InputError
from certify.core.formula.latex import symbol
from certify.core.formula.names import GREEK
from certify.core.typeset import Typeset
from certify.results.certificate import Certificate
from certify.results.typeset import typeset_operator

MOST_LINES = 3


class Maths(NamedTuple):
    """Words with formulas between dollar signs. A `str` is always drawn as it is."""

    words: str
    shorter: str | None = None  # for where the words do not fit


Words = str | Maths


def operator_title(certificate: Certificate, more: str = "") -> Words:
    """`more` is plain words to follow it."""
    if printed := typeset_operator(certificate):
        return typeset_title(printed, more)
    return re.sub(r",? SHA-256 [0-9a-f]+", "", certificate.report.operator or "") + more


def typeset_title(printed: Typeset, more: str = "") -> Maths:
    return Maths(printed.title + more, printed.kind + more)


def parameter_label(name: str) -> str:
    return f"${symbol(name)}$"


def letter(name: str) -> str:
    """In plain words, a Greek letter stands for its name."""
    if name.lower() not in GREEK:
        return name
    case = "SMALL" if name.islower() else "CAPITAL"
    return unicodedata.lookup(f"GREEK {case} LETTER {name.upper().replace('LAMBDA', 'LAMDA')}")


def users_words(words: str, is_math: bool) -> Words:
    if not is_math:
        return words
    line = _printable(words)
    try:
        MathTextParser("path").parse(line or " ")
    except (ValueError, RecursionError):
        raise InputError(f"Matplotlib cannot typeset {line[:60]!r}") from None
    return Maths(line)


def lettered(words: Words, width: int) -> tuple[str, bool]:
    """Lines of about this many letters, and whether to draw them with `parse_math`."""
    if isinstance(words, str):
        return plain(words, width), False
    if words.shorter is None:
        return words.words, True
    lines = _lines(words.words, width)
    if len(lines) > MOST_LINES or max(map(_length, lines)) > width:
        lines = _lines(words.shorter, width)
    return "\n".join(lines), True


def plain(words: str, width: int) -> str:
    """Printable, and at most three lines. Draw it with `parse_math=False`."""
    return textwrap.fill(_printable(words), width, max_lines=MOST_LINES, placeholder=" ...")


def _printable(words: str) -> str:
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in " ".join(words.split()))


def _lines(words: str, width: int) -> list[str]:
    lines = [""]
    for piece in _pieces(words):
        if lines[-1] and _length(lines[-1] + piece) > width:
            lines.append("")
        lines[-1] += piece
    return [line.replace("$${}", "").strip() for line in lines]


def _pieces(words: str) -> Iterator[str]:
    """A line may end after each. A formula is cut only before a sign that stands outside all brackets."""
    for word in re.findall(r"(?:\$[^$]*\$|[^\s$])+\s*", words):
        depth, start, is_formula = 0, 0, False
        for k, character in enumerate(word):
            is_formula ^= character == "$"
            depth += (character in "({[") - (character in ")}]")
            if is_formula and not depth and word[k : k + 3] in (" + ", " - "):
                yield "${}" * bool(start) + word[start:k] + "$"
                start = k
        yield "${}" * bool(start) + word[start:]


def _length(line: str) -> int:
    """About as many letters as it is wide."""
    seen = re.sub(r"\\(?:left|right|frac|math[a-z]+)|\\(?=sin|cos|tan|exp|log)", "", line)
    return len(re.sub(r"[${}^_]|(?<=[\w}]) (?=[\w(]\W)", "", re.sub(r"\\[A-Za-z]+", "x", seen)))

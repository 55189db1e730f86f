"""Words in two forms: plain, and as LaTeX."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from certify.exporting import escaping


class Text(NamedTuple):
    plain: str
    latex: str

    def __str__(self) -> str:
        return self.plain


def as_text(words: str | Text) -> Text:
    return words if isinstance(words, Text) else Text(words, escaping.latex(words))


def formula(plain: str, latex: str | None = None) -> Text:
    return Text(plain, f"${latex or plain}$")


def number(value: object) -> Text:
    """In LaTeX its decimals stand in groups of three."""
    grouped = re.sub(r"(?<=\.)[0-9]+", lambda run: r"\,".join(re.findall(".{1,3}", run[0])), str(value))
    return formula(str(value), re.sub(r"e(-?[0-9]+)", r"\\times10^{\1}", grouped))


def joined(parts: Iterable[str | Text], gap: str = "") -> Text:
    texts = list(map(as_text, parts))
    return Text(gap.join(text.plain for text in texts), gap.join(text.latex for text in texts))


def sentence(*parts: str | Text) -> Text:
    return joined([*parts, "."])

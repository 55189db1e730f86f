"""Cut a pasted text into numbers, and the pieces that are none. The audit's reader takes each number."""

import re
from collections.abc import Iterator
from itertools import pairwise

import attrs

from certify.readers.tables.cells import Reading, read_cell
from certify.readers.tables.latex import plain_latex
from certify.readers.tables.numerals import THIN_SPACES, tidy

GROUP_LENGTHS = (3, 4, 5, 10)
JOINED = "digits after a space are taken as more decimals"
DECIMAL_COMMA = "the comma is taken as a decimal point"

_THIN = re.compile(rf"(?<=[0-9])(?:[{THIN_SPACES}]|\\, ?|\\thinspace ?)(?=[0-9])")
_CELL_END = re.compile(r'\\\\|[&|;"\t]| {3,}|(?<=[0-9]) {2}(?=[-−0-9])')
_GROUPS = re.compile(r"(?<=[.,])([0-9]+)((?: [0-9]+(?![0-9]|[.,][0-9]))+)")
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+\.[0-9]+\S*")
_UNIT = r"(?:im|[ijI])(?![A-Za-z0-9_])"
_SPACES_IN_A_NUMBER = [
    re.compile(pattern)
    for pattern in (
        r" (?=[-+] )|(?<=[-+]) ",  # about a sign that stands apart
        r" (?=[±∓×*·^/)\]])|(?<=[±∓×*·^/(\[]) ",
        rf"(?<=[0-9.)]) (?={_UNIT}|[eEdD] ?[-+]?[0-9]+(?![0-9.])|\([-+]?[0-9]+\)|\[[-+][0-9]+\]|\.\.\.)",
        r"(?<=[-+±∓][ijI]) (?=[0-9.])",
        rf"(?<=[0-9)]) (?=[-+](?:[ijI]\*?[0-9.]|[0-9.]+(?:[eE][-+]?[0-9]+)?\*?{_UNIT}))",
    )
]


@attrs.frozen
class Piece:
    text: str
    reading: Reading | None
    notes: tuple[str, ...] = ()  # each choice that was made in reading it

    @property
    def is_whole(self) -> bool:
        return bool(re.fullmatch(r"[0-9]+", self.text))


def read_lines(text: str) -> Iterator[list[Piece]]:
    """A comma parts two numbers, unless the text has no decimal point and no list without spaces."""
    text = text.replace("{,}", ",")
    has_decimal_comma = not re.search(r"\.[0-9]|,[0-9]+,[0-9]", text)
    for line in text.splitlines():
        cells = _CELL_END.split(_THIN.sub("", line))
        yield [piece for cell in cells for piece in _pieces(tidy(plain_latex(cell)), has_decimal_comma)]


def _pieces(cell: str, has_decimal_comma: bool) -> Iterator[Piece]:
    joined: list[str] = []

    def join(match: re.Match[str]) -> str:
        """Groups are of one length, and the last may differ if that length is usual, as in 1.234 5678."""
        groups, taken = [match[1], *match[2].split()], 1
        length = len(groups[0])
        for before, group in pairwise(groups):
            is_last = length in GROUP_LENGTHS and len(group) < length + 2 * (length == 3)
            if len(before) != length or not (is_last or len(group) == length > 2):
                break
            taken += 1
        if taken > 1:
            joined.append("".join(groups[:taken]))
        return " ".join(["".join(groups[:taken]), *groups[taken:]])

    cell = _GROUPS.sub(join, cell)
    cell = re.sub(r"^([0-9]+) (?=[-+] [0-9]*[.,][0-9]+(?![0-9]| ?\*?[ijI]))", r"\1:", cell)  # a row's number
    for spaces in _SPACES_IN_A_NUMBER:
        cell = spaces.sub("", cell)
    for word in re.split(r"[ =≈≃:]+", cell):
        if _THOUSANDS.fullmatch(word):
            yield Piece(
                word, None, ("it could be one number or two: remove the comma, or put a space after it",)
            )
            continue
        for part in [word] if has_decimal_comma else word.split(","):
            if part := _bare(part):
                notes = [JOINED] * any(digits in part for digits in joined) + [DECIMAL_COMMA] * ("," in part)
                reading = read_cell(part)
                yield Piece(part, reading, tuple(notes) if reading else ())


def _bare(word: str) -> str:
    """Without the punctuation of its sentence or its list."""
    word = re.sub(r"(?<!\.)[.,]$", "", word)
    for opening, closing in ("()", "[]"):
        if opening not in word:
            word = word.rstrip(closing)
        if closing not in word:
            word = word.lstrip(opening)
    return word

"""Compare pasted values with what is proved. Every comparison that decides an outcome is exact."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import attrs
from gmpy2 import mpq

from certify.browser.pasted import Piece, read_lines
from certify.browser.quantities import Claim, Quantity, quantities
from certify.browser.table import index_words
from certify.core.numbers import Rational
from certify.readers.tables.cells import Part, Reading
from certify.readers.tables.numerals import Printed
from certify.results.digits import Box, ExactInterval, unit

SPARE_PLACES = 3  # shown beyond those of the pasted value
OUTCOMES = {  # the best first
    "rounded": "correctly rounded",
    "enclosed": "its error bar holds the proved disc",
    "close": "within one unit of its last digit",
    "undecided": "meets the disc, but is more precise than the proof",
    "outside": "in no proved disc",
}


class Target(NamedTuple):
    file: str
    number: int
    claim: Claim
    quantity: Quantity


@attrs.frozen
class Value:
    re: Part | None
    im: Part | None

    @property
    def printed(self) -> Printed:
        return Printed(*(part.numeral if part else None for part in (self.re, self.im)))

    @property
    def has_error_bar(self) -> bool:
        return any(part and part.span for part in (self.re, self.im))

    def box(self, units: Rational) -> Box:
        """So many units of the last digit about each part, or else its error bar."""
        re, im = (
            ExactInterval(*part.span)
            if part and part.span
            else ExactInterval(
                digits.value - units * unit(digits.places), digits.value + units * unit(digits.places)
            )
            for part, digits in zip((self.re, self.im), self.printed.parts, strict=True)
        )
        return re, im


def compare(text: str, reports: Sequence[tuple[str, Sequence[Claim]]]) -> dict[str, Any]:
    """A row for each value, and each piece of the text that is in none. Reports are names with their claims."""
    targets = [
        Target(file, number, claim, quantity)
        for file, claims in reports
        for number, claim in enumerate(claims, 1)
        for quantity in quantities(claim)
    ]
    if not targets:
        return {"rows": [], "unread": [], "hasNothing": True}
    rows, unread = [], []
    for line, pieces in enumerate(read_lines(text), 1):
        label, pieces = _without_label(pieces)
        for is_read, run in groupby(pieces, lambda piece: piece.reading is not None):
            if is_read:
                rows += [{"line": line, "label": label} | row for row in _rows(list(run), targets)]
            else:
                left = list(run)
                reasons = "; ".join(dict.fromkeys(note for piece in left for note in piece.notes))
                unread.append({"line": line, "text": " ".join(piece.text for piece in left), "why": reasons})
    return {"rows": rows, "unread": unread}


def _without_label(pieces: list[Piece]) -> tuple[str, list[Piece]]:
    """Beside numbers with decimals, a whole number is the row's own if it comes first, and is else left out."""
    read = [piece for piece in pieces if piece.reading]
    if all(piece.is_whole for piece in read):
        return "", pieces
    label = read[0] if read[0].is_whole else None
    skipped = ("a whole number beside decimals is not compared: put it on a line of its own",)
    kept: list[Piece] = []
    for piece in (piece for piece in pieces if piece is not label):
        if piece.is_whole and kept and (before := kept[-1]).reading:
            kept[-1] = attrs.evolve(before, notes=(*before.notes, f"the {piece.text} after it is left out"))
        kept.append(Piece(piece.text, None, skipped) if piece.is_whole else piece)
    return label.text if label else "", kept


def _rows(pieces: list[Piece], targets: Sequence[Target]) -> Iterator[dict[str, Any]]:
    readings = [(piece.reading, piece.notes) for piece in pieces if piece.reading]
    while readings:
        reading, notes = readings.pop(0)
        if readings and _are_parts(reading, readings[0][0], targets):
            second, more = readings.pop(0)
            reading = Reading(reading.re, second.re, mark=reading.mark + second.mark)
            notes = (*notes, *more, "two columns are taken as the real and the imaginary part")
        if reading.mark:
            notes = (*notes, f"{reading.mark} is taken as a footnote mark")
        for im in [reading.im, -reading.im] if reading.is_paired and reading.im else [reading.im]:
            yield _row(Value(reading.re, im), targets, notes)


def _are_parts(first: Reading, second: Reading, targets: Sequence[Target]) -> bool:
    """Whether two real numbers side by side make more sense as one complex number."""
    if first.im or second.im or not second.re:
        return False
    both, left, right = Value(first.re, second.re), Value(first.re, None), Value(second.re, None)
    if _met(both, targets):
        return not (_met(left, targets) and _met(right, targets))
    return not _met(left, targets) and not _met(right, targets) and bool(_sharing_real_part(left, targets))


def _met(value: Value, targets: Sequence[Target]) -> list[Target]:
    box = value.box(mpq(1))
    return [target for target in targets if target.quantity.meets(box)]


def _sharing_real_part(value: Value, targets: Sequence[Target]) -> list[Target]:
    side = value.box(mpq(1))[0]
    return [target for target in targets if target.quantity.box[0].lies_in(side.low, side.high) is not False]


def _outcome(value: Value, quantity: Quantity) -> str:
    if quantity.lies_in(value.box(mpq(1, 2))):
        return "enclosed" if value.has_error_bar else "rounded"
    return "close" if quantity.lies_in(value.box(mpq(1))) else "undecided"


def _row(value: Value, targets: Sequence[Target], notes: tuple[str, ...]) -> dict[str, Any]:
    re, im = value.printed.parts

    def distance(target: Target) -> Rational:
        return abs(target.quantity.re - re.value) + abs(target.quantity.im - im.value)

    def merit(target: Target) -> tuple[bool, int, Rational]:
        rank = list(OUTCOMES).index(_outcome(value, target.quantity))
        return bool(target.claim["assumptions"]), rank, distance(target)

    if met := _met(value, targets):
        target = min(met, key=merit)
        outcome = _outcome(value, target.quantity)
        notes += (f"it also meets {len(met) - 1} more",) * (len(met) > 1)
    else:
        alike = _sharing_real_part(value, targets) if value.re else []
        target, outcome = min(alike or targets, key=distance), "outside"
        notes += ("only its real part agrees",) * bool(alike)
    return {
        "value": str(value.printed),
        "outcome": outcome,
        "words": OUTCOMES[outcome],
        "notes": list(dict.fromkeys(notes)),
        "file": target.file,
        "claim": target.number,
        "name": target.quantity.name,
        "index": index_words(target.claim),
        "isAssumed": bool(target.claim["assumptions"]),
        "proved": str(target.quantity.digits(max(re.places, im.places, 0) + SPARE_PLACES)),
    }

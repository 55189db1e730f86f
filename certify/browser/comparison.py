"""Compare pasted values with what is proved. Every comparison that decides an outcome is exact."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import attrs
from gmpy2 import mpq

from certify.browser.labels import Numbered, first_number, fits, without_label, without_parameters
from certify.browser.pasted import Piece, read_lines
from certify.browser.quantities import Claim, Quantity, quantities
from certify.browser.table import index_words
from certify.core.numbers import Rational
from certify.readers.tables.cells import Part, Reading
from certify.readers.tables.numerals import Numeral, Printed
from certify.results.digits import Box, ExactInterval, unit

SPARE_PLACES = 3  # shown beyond those of the pasted value
LEAST_TO_RESCALE = 1000  # in units of the last digit
POWERS = range(-12, 13)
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

    def is_proved(digits: Numeral) -> bool:
        half = unit(digits.places) / 2
        return any(
            target.quantity.box[0].lies_in(digits.value - half, digits.value + half) for target in targets
        )

    rows, unread = [], []
    for line, whole_line in enumerate(without_parameters(list(read_lines(text)), is_proved), 1):
        label, pieces = without_label(whole_line)
        for is_read, run in groupby(pieces, lambda piece: piece.reading is not None):
            if is_read:
                rows += [{"line": line, "label": label} | row for row in _rows(list(run), targets)]
            else:
                left = list(run)
                reasons = "; ".join(dict.fromkeys(note for piece in left for note in piece.notes))
                unread.append({"line": line, "text": " ".join(piece.text for piece in left), "why": reasons})
    return {"rows": rows, "unread": unread, "countsFrom": _judge_numbers(rows)}


def _judge_numbers(rows: list[dict[str, Any]]) -> int | None:
    """Mark each row whose number is not its proved index, and give the number that the table starts from."""
    indices = [row.pop("indices") for row in rows]
    values_on = Counter(row["line"] for row in rows)
    if any(row["label"] and values_on[row["line"]] > 1 for row in rows):
        return None  # a number may then stand for a pair of eigenvalues, or for a parameter
    judged = [
        (row, Numbered(int(mpq(row["label"])), row["file"], proved))
        for row, proved in zip(rows, indices, strict=True)
        if row["label"] and proved
    ]
    if (first := first_number([numbered for _, numbered in judged])) is not None:
        for row, numbered in judged:
            row["numbering"] = "agrees" if fits(numbered, first) else "differs"
            row["rightNumber"] = min(numbered.indices) - 1 + first
    return first


def _indices(met: Sequence[Target]) -> frozenset[int]:
    """There are none unless each of these discs has a proved index."""
    claims = [target.claim for target in met]
    if not all(claim.get("index") and not claim["assumptions"] for claim in claims):
        return frozenset()
    return frozenset(claim["index"] + step for claim in claims for step in range(claim["multiplicity"]))


def _other_units(value: Value, targets: Sequence[Target]) -> Iterator[str]:
    """A heading's power of ten is never applied, but long digits that agree in other units are no accident."""
    if max(abs(part.value) / unit(part.places) for part in value.printed.parts) >= LEAST_TO_RESCALE:
        re, im = value.box(mpq(1))
        for power in POWERS:
            size = unit(-power)
            box = ExactInterval(re.low * size, re.high * size), ExactInterval(im.low * size, im.high * size)
            if any(target.quantity.lies_in(box) for target in targets):
                yield f"it agrees if it is in units of 1e{power}"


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
        notes += tuple(_other_units(value, targets))
    return {
        "value": str(value.printed),
        "outcome": outcome,
        "words": OUTCOMES[outcome],
        "notes": list(dict.fromkeys(notes)),
        "file": target.file,
        "claim": target.number,
        "name": target.quantity.name,
        "index": index_words(target.claim),
        "indices": _indices(met),
        "numbering": "not judged",
        "isAssumed": bool(target.claim["assumptions"]),
        "proved": str(target.quantity.digits(max(re.places, im.places, 0) + SPARE_PLACES)),
    }

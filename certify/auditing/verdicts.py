"""An entry, the disc that it was paired with, and what is right and wrong with it."""

import attrs

from certify.auditing.digits import BoundsJudgement, DigitJudgement
from certify.auditing.statements import PartJudgement
from certify.readers.tables.entries import Entry
from certify.results.discs import ProvedDisc


@attrs.frozen(eq=False)
class JudgedEntry:
    entry: Entry
    disc: ProvedDisc | None = None
    parts: tuple[PartJudgement, ...] = ()  # on the real and the imaginary part
    unproved: str | None = None  # why there is no disc, if an eigenvalue may well be there
    repeats: int | None = None  # the line with the same eigenvalue; its own, for too high a multiplicity
    is_misnumbered: bool = False  # as proved
    has_doubtful_number: bool = False  # it seems misnumbered, but that is not proved

    @property
    def verdict(self) -> str:
        if self.disc is None:
            return "undecided" if self.unproved else "no match"
        if self.has_wrong_value:
            return "wrong"
        if not self.has_right_value or self.has_doubtful_number:
            return "undecided"
        if any(isinstance(part, BoundsJudgement) for part in self.parts):
            return "enclosure"
        ways = {
            "rounding": all(part.rounding for part in self.digit_parts),
            "truncation": all(part.truncation for part in self.digit_parts),
        }
        return " and ".join(way for way, holds in ways.items() if holds) or "mixed"

    @property
    def digit_parts(self) -> list[DigitJudgement]:
        return [part for part in self.parts if isinstance(part, DigitJudgement)]

    @property
    def has_right_value(self) -> bool:
        return bool(self.parts) and all(part.is_right for part in self.parts)

    @property
    def has_wrong_value(self) -> bool:
        return any(part.is_wrong for part in self.parts)

    @property
    def is_right(self) -> bool:
        has_right_number = not self.is_misnumbered and not self.has_doubtful_number
        return self.has_right_value and self.repeats is None and has_right_number

    @property
    def is_settled(self) -> bool:
        return all(part.is_settled for part in self.parts)

    @property
    def decimals(self) -> int:
        return max(part.places for part in self.entry.printed.parts)

    @property
    def right_decimals(self) -> int | None:
        """Those of the worse part. None for an interval, with no disc, or if not even the units are right."""
        short = [part.right_places for part in self.digit_parts if not part.is_right]
        if not self.parts or self.entry.bounds or any(places is None or places < 0 for places in short):
            return None
        return min((places for places in short if places is not None), default=self.decimals)

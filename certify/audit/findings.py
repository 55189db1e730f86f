"""Pair each entry with a proved disc, and say what is right and wrong with it."""

from collections import Counter
from collections.abc import Sequence

import attrs

from certify.audit.digits import Judgement, judge, unit
from certify.audit.discs import Convention, Disc
from certify.audit.survey import Survey
from certify.numbers import Gaussian, Rational
from certify.tables.reader import Entry


@attrs.frozen(eq=False)
class Finding:
    entry: Entry
    disc: Disc | None = None
    parts: tuple[Judgement, ...] = ()  # on the real and the imaginary part
    unproved: str | None = None  # why there is no disc, if an eigenvalue may well be there
    repeats: int | None = (
        None  # the line that lists the same eigenvalue; its own, for too high a multiplicity
    )
    is_misnumbered: bool = False

    @property
    def verdict(self) -> str:
        if self.disc is None:
            return "undecided" if self.unproved else "no match"
        if any(part.is_wrong for part in self.parts):
            return "wrong"
        if not self.has_right_digits:
            return "undecided"
        ways = {
            "rounding": all(p.rounding for p in self.parts),
            "truncation": all(p.truncation for p in self.parts),
        }
        return " and ".join(way for way, holds in ways.items() if holds) or "mixed"

    @property
    def has_right_digits(self) -> bool:
        return bool(self.parts) and all(part.is_right for part in self.parts)

    @property
    def is_right(self) -> bool:
        return self.has_right_digits and self.repeats is None and not self.is_misnumbered

    @property
    def is_settled(self) -> bool:
        return all(part.is_settled for part in self.parts)

    @property
    def decimals(self) -> int:
        return max(part.places for part in self.entry.printed.parts)

    @property
    def right_decimals(self) -> int | None:
        """Those of the worse part. None if there is no disc, or not even the units are right."""
        short = [part.right_places for part in self.parts if not part.is_right]
        if not self.parts or any(places is None or places < 0 for places in short):
            return None
        return min((places for places in short if places is not None), default=self.decimals)


def search_disc(entry: Entry, convention: Convention) -> tuple[Gaussian, Rational]:
    """A disc that holds every eigenvalue of which the entry is a rounding or a truncation."""
    width = sum(unit(part.places) for part in entry.printed.parts)
    return convention.eigenvalue(entry.printed.value), 2 * width / convention.stretch


def judge_entries(
    entries: Sequence[Entry], discs: Sequence[Disc], survey: Survey, convention: Convention
) -> list[Finding]:
    options = [_options(entry, discs, survey, convention) for entry in entries]
    chosen: dict[int, Finding] = {}
    used: Counter[Disc | None] = Counter()
    first_line: dict[Disc | None, int] = {}
    # Entries with the least choice go first, so that a coarse entry does not take the disc of a finer one.
    for place in sorted(
        range(len(entries)), key=lambda k: (not options[k][0].has_right_digits, len(options[k]))
    ):
        count = entries[place].multiplicity
        free = [f for f in options[place] if f.disc is None or used[f.disc] < f.disc.multiplicity]
        finding = (free or options[place])[0]
        room = [f.disc for f in free if f.disc for _ in range(f.disc.multiplicity - used[f.disc])]
        first_line.setdefault(finding.disc, finding.entry.line)
        if finding.disc is not None and len(room) < count:
            finding = attrs.evolve(finding, repeats=first_line[finding.disc])
        used.update(room[:count])
        chosen[place] = finding
    return [chosen[place] for place in range(len(entries))]


def _options(entry: Entry, discs: Sequence[Disc], survey: Survey, convention: Convention) -> list[Finding]:
    """The discs for which the entry is right; failing that, those for which it may be; else the nearest."""
    point, reach = search_disc(entry, convention)
    close = [_against(entry, disc, convention) for disc in discs if disc.meets(point, reach)]
    right = [finding for finding in close if finding.has_right_digits]
    if options := right or [finding for finding in close if finding.verdict == "undecided"]:
        return options
    if point in survey.failures:
        return [Finding(entry, unproved=f"no eigenvalue was located: {survey.failures[point]}")]
    candidates = [finding.disc for finding in close if finding.disc]
    if (seed := survey.seed_at(point)) is not None:
        candidates = [disc for disc in discs if survey.seed_at(disc.centre) is seed]
        if not candidates:
            return [Finding(entry, unproved="an eigenvalue seems to lie near it, but none is proved there")]
    nearest = min(candidates, key=lambda disc: disc.square_distance(point), default=None)
    return [Finding(entry) if nearest is None else _against(entry, nearest, convention)]


def _against(entry: Entry, disc: Disc, convention: Convention) -> Finding:
    return Finding(entry, disc, tuple(map(judge, entry.printed.parts, disc.intervals(convention))))

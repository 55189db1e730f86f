"""Pair each entry with a proved disc, and judge its value."""

from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from certify.auditing.guides import Guide
from certify.auditing.seating import Seating
from certify.auditing.spectrum import ProvedSpectrum
from certify.auditing.statements import inner_box, judge_parts, outer_box
from certify.auditing.verdicts import JudgedEntry
from certify.readers.tables.entries import Entry
from certify.results.boxes import Places
from certify.results.discs import ProvedDisc


@attrs.frozen(eq=False)
class Choices:
    """The discs that an entry may stand for: all those for which it is right, if there is one."""

    places: Places
    are_right: bool = False
    undecided: frozenset[int] = frozenset()  # the discs that are too wide to say
    unproved: str | None = None

    def includes(self, place: int) -> bool:
        spot = self.places.searchsorted(place)
        return bool(spot < len(self.places) and self.places[spot] == place)


def find_choices(
    entries: Sequence[Entry], favourites: Sequence[int | None], spectrum: ProvedSpectrum, guide: Guide
) -> list[Choices]:
    """`favourites` are the places of the discs that the rows' numbers point to."""
    places = {disc: place for place, disc in enumerate(spectrum.discs)}
    by_value = {(entry.printed, entry.bounds): entry for entry in entries}
    found = {value: _choices(entry, spectrum, guide, places) for value, entry in by_value.items()}
    chosen = []
    for entry, favourite in zip(entries, favourites, strict=True):
        choices = found[entry.printed, entry.bounds]
        # That a row is right for some other eigenvalue does not settle a close call about its own.
        is_close_call = favourite in choices.undecided
        chosen.append(Choices(np.array([favourite], np.intp)) if is_close_call else choices)
    return chosen


def judge_entries(
    entries: Sequence[Entry],
    choices: Sequence[Choices],
    favourites: Sequence[int | None],
    spectrum: ProvedSpectrum,
) -> list[JudgedEntry]:
    seating = Seating([disc.multiplicity for disc in spectrum.discs])
    # Entries with the least choice go first, so that a coarse entry does not take the disc of a finer one.
    rows = sorted(range(len(entries)), key=lambda row: (not choices[row].are_right, len(choices[row].places)))
    repeated = set()
    for row in rows:
        for _ in range(entries[row].multiplicity if len(choices[row].places) else 0):
            if not seating.seat(row, choices[row].places, favourites[row]):
                repeated.add(row)
                break
    seats, judged = seating.seats(), []
    for row, (entry, choice) in enumerate(zip(entries, choices, strict=True)):
        if not len(choice.places):
            judged.append(JudgedEntry(entry, unproved=choice.unproved))
            continue
        place = seats.get(row, int(choice.places[0]))
        repeats = entries[seating.rows_at[place][0]].line if row in repeated else None
        parts = judge_parts(entry, spectrum.finder.boxes[place])
        judged.append(JudgedEntry(entry, spectrum.discs[place], parts, repeats=repeats))
    return judged


def _choices(
    entry: Entry, spectrum: ProvedSpectrum, guide: Guide, places: Mapping[ProvedDisc, int]
) -> Choices:
    """The discs for which the entry is right; failing that, those for which it may be; else the nearest."""
    finder = spectrum.finder
    is_right = finder.are_inside(inner_box(entry))
    close = finder.meeting(outer_box(entry))
    undecided = set()
    for place in close[~is_right[close]].tolist():
        parts = judge_parts(entry, finder.boxes[place])
        is_right[place] = all(part.is_right for part in parts)
        if not is_right[place] and not any(part.is_wrong for part in parts):
            undecided.add(place)
    if is_right.any():
        return Choices(np.flatnonzero(is_right), are_right=True, undecided=frozenset(undecided))
    if undecided:
        return Choices(np.array(sorted(undecided), np.intp))
    meant = guide.meant_by(entry, spectrum)
    if isinstance(meant, ProvedDisc):
        return Choices(np.array([places[meant]], np.intp))
    return Choices(np.array([], np.intp), unproved=meant)

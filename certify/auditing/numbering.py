"""Compare a table's numbering with the operator's order, and find what it skips."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import groupby

import attrs
import numpy as np

from certify.auditing.pairing import Choices
from certify.auditing.spectrum import ProvedSpectrum
from certify.auditing.statements import judge_parts, outer_box
from certify.auditing.verdicts import JudgedEntry
from certify.results.discs import ProvedDisc

StatedIndices = Mapping[JudgedEntry, int]  # the index from 1 that each row's number stands for


@attrs.frozen
class Numbering:
    indices: Mapping[ProvedDisc, range]  # from 1; a disc is absent if it has not even an estimate
    is_proved: bool
    counts_from: int | None  # None if the table has no numbering
    skipped: tuple[int, ...]
    are_skips_proved: bool
    in_doubt: tuple[ProvedDisc, ...]  # a proof of their indices could change a verdict, or `counts_from`


def usual_start(labels: Sequence[int]) -> int:
    return 0 if min(labels, default=1) == 0 else 1


class NumberingCheck:
    def __init__(
        self,
        judged: Sequence[JudgedEntry],
        choices: Sequence[Choices],
        spectrum: ProvedSpectrum,
        indices: Mapping[ProvedDisc, range],
    ) -> None:
        self._judged, self._spectrum, self._indices = judged, spectrum, indices
        self._choices = dict(zip(judged, choices, strict=True))
        self._labels = {row: row.entry.label for row in judged if row.entry.label is not None}
        self._discs = {row: row.disc for row in judged if row.disc}
        self._places = places_by_index(spectrum, indices)
        self._ranks = spectrum.ranks()
        self._least_indices = np.array([self._ranks[disc].start for disc in spectrum.discs], int)
        # Equal entries, and conjugate ones, may stand in either order.
        shared: defaultdict[object, set[int]] = defaultdict(set)
        self._twin_indices = {row: shared[_twin_key(row)] for row in self._discs}
        for row, disc in self._discs.items():
            self._twin_indices[row].update(indices.get(disc, ()))

    def run(self, counts_from: int | None) -> tuple[list[JudgedEntry], Numbering]:
        in_doubt = []
        first = None
        if counts_from is None:
            counts_from = usual_start(list(self._labels.values()))
            if counts_from == 1 and (first := self._first_if_one_behind()):
                counts_from = 0
                in_doubt.append(first)
        # A row a ± b·i may take one number or two: believe whichever fits more rows.
        readings = [self._stated(counts_from, pairs_count_once) for pairs_count_once in (False, True)]
        stated, misfits = min(((r, self._misfits(r)) for r in readings), key=lambda pair: len(pair[1]))
        checked = []
        for row in self._judged:
            if row not in misfits:
                checked.append(row)
            elif self._is_refuted(row, stated[row]):
                checked.append(attrs.evolve(row, is_misnumbered=True))
            else:
                checked.append(attrs.evolve(row, has_doubtful_number=True))
                in_doubt.append(self._discs[row])
        skipped = self._skipped(stated, starts_late=first is not None)
        is_proved = bool(self._discs) and all(disc.proved_indices for disc in self._discs.values())
        are_skips_proved = not skipped or (is_proved and len(self._discs) == len(self._judged))
        start = counts_from if self._labels else None
        return checked, Numbering(self._indices, is_proved, start, skipped, are_skips_proved, tuple(in_doubt))

    def _first_if_one_behind(self) -> ProvedDisc | None:
        """The disc of the row with the least number, if that number fits only as counted from 0."""
        first = min(
            (row for row in self._labels if row in self._discs), key=self._labels.__getitem__, default=None
        )
        if first is None:
            return None
        label = self._labels[first]
        return self._discs[first] if not self._fits(first, label) and self._fits(first, label + 1) else None

    def _stated(self, counts_from: int, pairs_count_once: bool) -> StatedIndices:
        pairs = sorted(
            {label for row, label in self._labels.items() if row.entry.is_paired and pairs_count_once}
        )
        return {
            row: label + 1 - counts_from + bisect_left(pairs, label) for row, label in self._labels.items()
        }

    def _fits(self, row: JudgedEntry, index: int) -> bool:
        disc = self._discs[row]
        if disc not in self._indices:  # all that is known is how many of the discs come before it
            return bool(index >= self._least_indices[self._choices[row].places].min())
        if index in self._twin_indices[row]:
            return True
        return index in self._places and self._choices[row].includes(self._places[index])

    def _misfits(self, stated: StatedIndices) -> set[JudgedEntry]:
        paired = {row: index for row, index in stated.items() if row in self._discs}
        return {row for row, index in paired.items() if not self._fits(row, index)} | self._crowded(paired)

    def _crowded(self, stated: StatedIndices) -> set[JudgedEntry]:
        """Among rows with no index, those whose numbers leave too little room for the discs before them."""
        ranks = {
            row: self._ranks[self._discs[row]]
            for row in stated
            if self._discs[row] not in self._indices and len(self._choices[row].places) == 1
        }
        crowded, absent = set(), 0  # so many eigenvalues with no disc come first, by the rows so far
        in_order = sorted(ranks, key=lambda row: ranks[row].start)
        for start, group in groupby(in_order, key=lambda row: ranks[row].start):
            rows = list(group)
            crowded |= {row for row in rows if stated[row] - start < absent}
            absent = max(absent, *(stated[row] - ranks[row][-1] for row in rows))
        return crowded

    def _is_refuted(self, row: JudgedEntry, index: int) -> bool:
        """Whether it is proved that the eigenvalue with this index is not the row's."""
        spectrum, choices = self._spectrum, self._choices[row]
        if not self._discs[row].proved_indices:
            return False
        if index < 1:
            return True
        if index in spectrum.by_index:
            truth = spectrum.by_index[index].intervals(spectrum.convention)
            return any(part.is_wrong for part in judge_parts(row.entry, truth))
        if not all(spectrum.discs[place].proved_indices for place in choices.places):
            return False
        return spectrum.accounts_for(*spectrum.convention.disc_around(outer_box(row.entry)))

    def _skipped(self, stated: StatedIndices, starts_late: bool) -> tuple[int, ...]:
        listed = {index for disc in set(self._discs.values()) for index in self._indices.get(disc, ())}
        last = max(listed, default=0)
        expected = set(stated.values()) if stated else set(range(1, last))
        if starts_late and min(self._labels.values()) == 1:  # it may count from 1, and have missed the first
            expected.add(1)
        # An entry that could not be judged may well be the eigenvalue that seems to be missing.
        if any(row.unproved or (row.disc and row.disc not in self._indices) for row in self._judged):
            expected &= self._places.keys()
        return tuple(sorted(index for index in expected - listed if 0 < index < last))


def places_by_index(spectrum: ProvedSpectrum, indices: Mapping[ProvedDisc, range]) -> dict[int, int]:
    """Where each index is found in the list of discs."""
    return {index: place for place, disc in enumerate(spectrum.discs) for index in indices.get(disc, ())}


def _twin_key(row: JudgedEntry) -> object:
    """Entries with one value but different widths are no twins: one may fit a disc that the other does not."""
    value, (re, im) = row.entry.printed.value, outer_box(row.entry)
    return value.re, abs(value.im), re.width, im.width

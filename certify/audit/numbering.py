"""Compare a table's numbering with the operator's order, and find what it skips."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import attrs

from certify.audit.discs import Disc
from certify.audit.findings import Finding
from certify.audit.survey import Survey
from certify.numbers import Gaussian


@attrs.frozen
class Numbering:
    indices: Mapping[Disc, range]  # from 1; a disc is absent if it has not even an estimate
    is_proved: bool
    counts_from: int | None  # None if the table has no numbering
    skipped: tuple[int, ...]


def check_numbering(
    findings: Sequence[Finding], discs: Sequence[Disc], survey: Survey, counts_from: int | None
) -> tuple[list[Finding], Numbering]:
    indices = _indices(discs, survey)
    placed = [finding for finding in findings if finding.disc in indices]
    allowed = _allowed(placed, indices)
    labels = [finding.entry.label for finding in findings if finding.entry.label is not None]
    if labels and counts_from is None:
        first = min(allowed, key=lambda finding: finding.entry.label or 0, default=None)
        label = (first and first.entry.label) or 0
        is_one_behind = first is not None and label not in allowed[first] and label + 1 in allowed[first]
        counts_from = 0 if min(labels) == 0 or is_one_behind else 1
    # A row a ± b·i may take one number or two: believe whichever fits more rows.
    stated = min(
        (_stated(findings, counts_from or 0, pairs_count_once) for pairs_count_once in (False, True)),
        key=lambda stated: sum(stated[finding] not in allowed[finding] for finding in allowed),
    )
    listed = {index for finding in placed if finding.disc for index in indices[finding.disc]}
    expected = set(stated.values()) if labels else set(range(1, max(listed, default=0)))
    if labels and min(labels) == 1:  # if it counts from 0, it may as well have missed the first eigenvalue
        expected.add(1)
    # An entry that could not be judged may well be the eigenvalue that seems to be missing.
    if any(finding.unproved for finding in findings):
        expected &= {index for span in indices.values() for index in span}
    skipped = sorted(index for index in expected - listed if 0 < index < max(listed, default=0))
    matched = [finding.disc for finding in findings if finding.disc]
    is_proved = bool(matched) and all(disc.claim["index"] is not None for disc in matched)
    checked = [attrs.evolve(f, is_misnumbered=f in allowed and stated[f] not in allowed[f]) for f in findings]
    return checked, Numbering(indices, is_proved, counts_from if labels else None, tuple(skipped))


def _indices(discs: Sequence[Disc], survey: Survey) -> dict[Disc, range]:
    indices = {}
    taken: Counter[int] = Counter()  # the discs that part one estimate share out its indices
    for disc in discs:
        first, seed = disc.claim["index"], survey.seed_at(disc.centre)
        if first is None and seed is not None and seed.index:
            first = seed.index + taken[seed.index]
            taken[seed.index] += disc.multiplicity
        if first is not None:
            indices[disc] = range(first, first + disc.multiplicity)
    return indices


def _allowed(placed: Sequence[Finding], indices: Mapping[Disc, range]) -> dict[Finding, set[int]]:
    """The indices that each label may state. Equal entries, and conjugate ones, may stand in either order."""
    shared: defaultdict[Gaussian, set[int]] = defaultdict(set)
    allowed = {}
    for finding in placed:
        value = finding.entry.printed.value
        twins = shared[Gaussian(value.re, abs(value.im))]
        twins.update(indices[finding.disc] if finding.disc else ())
        if finding.entry.label is not None:
            allowed[finding] = twins
    return allowed


def _stated(findings: Sequence[Finding], counts_from: int, pairs_count_once: bool) -> dict[Finding, int]:
    """The index from 1 that each label stands for."""
    pairs = {f.entry.label for f in findings if f.entry.is_paired and pairs_count_once}
    return {
        finding: label + 1 - counts_from + sum(pair is not None and pair < label for pair in pairs)
        for finding in findings
        if (label := finding.entry.label) is not None
    }

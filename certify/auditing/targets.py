"""Choose the estimates that an audit must prove."""

from gmpy2 import mpfr

from certify.auditing.judging import AuditTask
from certify.auditing.search import EigenvalueSearch, distance
from certify.auditing.statements import outer_box
from certify.core.estimates import Seed
from certify.core.numbers import Gaussian
from certify.core.search import SPARE
from certify.readers.selection import LARGEST_INDEX
from certify.readers.tables.entries import Entry

LEAST_DEPTH = 200
PROVED_GAPS = 10  # so many skipped eigenvalues are proved, to show their values


def search_for(task: AuditTask) -> EigenvalueSearch:
    entries, convention = task.entries, task.convention
    last_label = max(entry.label or 0 for entry in entries)
    depth = max(min(LEAST_DEPTH, task.operator.largest_census), 2 * len(entries) + 10, last_label + 10)
    search = EigenvalueSearch(task.operator, min(depth, LARGEST_INDEX))
    search.explore([convention.eigenvalue(entry.printed.value) for entry in entries])
    # A wide interval may hold its eigenvalue far from its middle, or reach past the search.
    corners = [
        convention.eigenvalue(corner) for entry in entries if entry.bounds for corner in _corners(entry)
    ]
    search.explore(corners)
    if any(corner in search.failures for corner in corners):
        search.explore_first(max(len(entries), last_label) + SPARE)
    return search


def wanted_seeds(task: AuditTask, search: EigenvalueSearch) -> list[Seed]:
    """The estimates that an entry may stand for, and some that the table skips."""
    meant = {seed for entry in task.entries for seed in _meant(entry, task, search)}
    last = max((seed.index for seed in meant), default=0)
    gaps = [seed for seed in search.seeds if seed not in meant and 0 < seed.index < last]
    if labels := {entry.label for entry in task.entries if entry.label is not None}:
        counts_from_zero = 0 in labels or task.counts_from == 0
        gaps = [seed for seed in gaps if seed.index - counts_from_zero in labels]
    gaps = gaps if len(gaps) <= PROVED_GAPS else []
    return sorted((seed for seed in search.seeds if seed in meant or seed in gaps), key=lambda s: s.index)


def _meant(entry: Entry, task: AuditTask, search: EigenvalueSearch) -> list[Seed]:
    if not entry.bounds and task.convention.eigenvalue(entry.printed.value) in search.failures:
        return []
    point, reach = task.convention.disc_around(outer_box(entry))
    close = [seed for seed in search.seeds if distance(seed, point) <= 2 * mpfr(reach)]
    if entry.bounds:  # it may hold far more eigenvalues than the table has rows
        close.sort(key=lambda seed: (not _is_held(entry, seed, task), distance(seed, point)))
        numbered = [seed for seed in close if entry.label is not None and abs(seed.index - entry.label) <= 1]
        close = close[: sum(other.multiplicity for other in task.entries) + SPARE] + numbered
    return close + [seed for seed in [search.seed_for(point, reach)] if seed]


def _is_held(entry: Entry, seed: Seed, task: AuditTask) -> bool:
    value = task.convention.scale.approx() * seed.value + task.convention.shift.approx()
    re, im = outer_box(entry)
    return bool(re.low <= value.real <= re.high and im.low <= value.imag <= im.high)


def _corners(entry: Entry) -> set[Gaussian]:
    value, bounds = entry.printed.value, entry.bounds
    reals, imaginaries = (bounds and bounds.re) or [value.re], (bounds and bounds.im) or [value.im]
    return {Gaussian(re, im) for re in reals for im in imaginaries}

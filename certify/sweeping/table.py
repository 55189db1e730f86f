"""The summary of a sweep: one row for each branch at each point."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from certify.core.errors import InputError
from certify.core.files import write_atomically
from certify.core.numbers import text
from certify.results import stored
from certify.results.claims import Eigenvalue
from certify.sweeping.folder import Folder
from certify.sweeping.follow import Branch
from certify.sweeping.points import Result

FOLLOWED = ("branch", "link (not proved)")
PROVED = ("re", "im", "radius", "multiplicity", "real", "condition_low", "condition_high", "ltp_constant")
SOURCE = ("certificate", "claim", "problem")
ESTIMATED = "index (not proved)"
FORMULA_SIGNS = ("-", "+", "=", "@")
RATIONAL = re.compile(r"-?[0-9.]+(e[-+]?[0-9]+|/[0-9]+)?")


def rows(folder: Folder, point: int, branches: Sequence[Branch], result: Result) -> Iterator[list[object]]:
    place = [point + 1, *map(_inert, folder.plan.grid.values(point).values())]
    problem = result.problem and f"not certified: {result.problem}"  # so no cell starts with the user's text
    failure = ["failed", *[""] * len(PROVED), "", "", problem, ""]
    if result.count:
        file, total = folder.certificate(point).name, result.count.count
        for number, claim in result.claims.items():
            yield [*place, number, "none", claim.verdict, *_figures(claim), file, claim.number, "", total]
        if not result.claims:
            yield [*place, "", "", result.count.verdict, *[""] * len(PROVED), file, "", "", total]
    elif not branches:
        yield [*place, "", "", *failure]
    for branch in branches:
        followed = [*place, branch.number, branch.link if folder.plan.follow else "none"]
        if branch.number not in result.claims:
            yield [*followed, *failure]
            continue
        claim = result.claims[branch.number]
        yield [
            *followed,
            claim.verdict,
            *_figures(claim),
            folder.certificate(point).name,
            claim.number,
            problem,
            (claim.index if folder.plan.complete else _estimated_index(branch, claim)) or "",
        ]


def _inert(value: str) -> str:
    """A spreadsheet would run -pi/4 as a formula. In brackets it is text there, and the same value here."""
    return f"({value})" if value.startswith(FORMULA_SIGNS) and not RATIONAL.fullmatch(value) else value


def _estimated_index(branch: Branch, claim: Eigenvalue) -> int:
    """That of the first eigenvalue in the claim's disc, or 0 if the search did not number it."""
    if claim.multiplicity == branch.seed.multiplicity:
        return branch.seed.index
    return branch.index if branch.seed.index and claim.multiplicity == 1 else 0


def _figures(claim: Eigenvalue) -> list[object]:
    disc = [
        *claim.disc.centre.to_json(),
        text(claim.disc.radius),
        claim.multiplicity,
        "yes" if claim.is_real else "",
    ]
    condition = map(text, claim.condition_bounds) if claim.condition_bounds else ("", "")
    return [*disc, *condition, text(claim.ltp.constant) if claim.ltp else ""]


def write_table(folder: Folder, body: Iterable[Sequence[object]]) -> None:
    buffer = io.StringIO()
    last = "count" if folder.plan.region else "index" if folder.plan.complete else ESTIMATED
    ours = [*FOLLOWED, "verdict", *PROVED, *SOURCE, last]
    names = [
        f"{axis.name} (parameter)" if axis.name in ("point", *ours) else axis.name
        for axis in folder.plan.grid.axes
    ]
    csv.writer(buffer, lineterminator="\n").writerows([["point", *names, *ours], *body])
    write_atomically(folder.table, buffer.getvalue().encode())


def read_links(folder: Folder) -> list[tuple[int, int, int, bool]]:
    """Of each row with a claim: its point, branch and claim number, and whether its link is doubtful."""
    if not stored.exists(folder.table):
        raise InputError(f"{folder.path} has no table yet: run the same sweep again to finish it")
    try:
        header, *body = _cells(folder)
        # A parameter has a column's name in an older table, or in capitals. Ours is last, except for the point.
        columns = {name.strip().lower(): k for k, name in enumerate(header)}
        point = [name.strip().lower() for name in header].index("point")
        branch, claim = columns["branch"], columns["claim"]
        link = columns[FOLLOWED[1]]
        filled = [row for row in body if "".join(row).strip() and row[claim].strip()]
        return [
            (int(row[point]) - 1, int(row[branch]), int(row[claim]), row[link].strip() == "doubtful")
            for row in filled
        ]
    except (ValueError, LookupError, csv.Error):
        raise InputError(f"{folder.table} is damaged: run the same sweep again to rewrite it") from None


def read_estimated_indices(folder: Folder) -> dict[str, dict[tuple[str, ...], int]]:
    """By the name of the certificate and the centre of the disc. An older or damaged table may give none."""
    found: dict[str, dict[tuple[str, ...], int]] = defaultdict(dict)
    with suppress(InputError, ValueError, LookupError, csv.Error):
        header, *body = _cells(folder)
        for row in (dict(zip(header, cells, strict=True)) for cells in body):
            if row[ESTIMATED]:
                found[row["certificate"]][row["re"], row["im"]] = int(row[ESTIMATED])
    return found


def _cells(folder: Folder) -> Iterator[list[str]]:
    content = stored.read_stored_text(folder.table)
    delimiter = max(",;\t", key=content.partition("\n")[0].count)  # a spreadsheet may have saved it again
    return csv.reader(io.StringIO(content), delimiter=delimiter)

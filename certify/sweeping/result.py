"""A finished sweep, as Python objects."""

from collections.abc import Mapping
from itertools import groupby
from pathlib import Path

import attrs

from certify.core.threads import exclusive
from certify.results.certificate import load
from certify.results.claims import Count, Eigenvalue
from certify.sweeping.folder import Folder
from certify.sweeping.run import Tally
from certify.sweeping.table import read_links

SHOWN_PROBLEMS = 10
SHOWN_RUNS = 20


@attrs.frozen
class SweepPoint:
    """What is proved at one point of the grid."""

    number: int  # from 1, as in the table
    parameters: Mapping[str, str]  # the exact values of those that vary
    eigenvalues: Mapping[int, Eigenvalue]  # by branch; which eigenvalue continues which is not proved
    file: Path | None  # its certificate, if anything was proved
    problem: str | None
    count: Count | None = None  # in a sweep over a region


class Sweep:
    """Its length is the number of its points."""

    def __init__(self, folder: Folder, tally: Tally) -> None:
        self._folder, self._tally = folder, tally
        self._points: tuple[SweepPoint, ...] | None = None

    @property
    def folder(self) -> Path:
        return self._folder.path

    @property
    def table(self) -> Path:
        return self._folder.table

    @property
    def problems(self) -> dict[int, str]:
        """Why each point that failed did so, by its number from 1."""
        return {point + 1: problem for point, problem in sorted(self._tally.problems.items())}

    @property
    def notes(self) -> tuple[str, ...]:
        """On how the operator was read, and on what the claims leave out. Each is given once for all points."""
        return tuple(self._tally.notes)

    @property
    @exclusive
    def points(self) -> tuple[SweepPoint, ...]:
        """They are read from the folder, and verified again, at the first need."""
        if self._points is None:
            links: list[dict[int, int]] = [{} for _ in range(len(self))]
            for point, branch, claim, _ in read_links(self._folder):
                links[point][branch] = claim
            self._points = tuple(self._point(point, claims) for point, claims in enumerate(links))
        return self._points

    def _point(self, point: int, claims: Mapping[int, int]) -> SweepPoint:
        file = self._folder.certificate(point) if claims or point in self._tally.counts else None
        certificate = load(file) if file else None
        proved = {claim.number: claim for claim in certificate.eigenvalues} if certificate else {}
        count = next(iter(certificate.counts), None) if certificate else None
        eigenvalues = {branch: proved[number] for branch, number in claims.items()}
        values = self._folder.plan.grid.values(point)
        return SweepPoint(point + 1, values, eigenvalues, file, self._tally.problems.get(point), count)

    @exclusive
    def summary(self) -> str:
        lines = [
            f"verified: {len(self) - len(self.problems)} of {len(self)} points",
            *self._folder.describe(),
            *self._counts(),
            *self.notes,
        ]
        if self._tally.resumed:
            lines.append(f"{self._tally.resumed} of them were found in the folder, and verified again.")
        indices = (
            "but each index in a certificate is" if self._folder.plan.complete else "and neither is any index"
        )
        lines.append(f"Which eigenvalue continues which is not proved, {indices}.")
        if self._tally.doubtful:
            lines.append(f"The table marks a doubtful link at {self._tally.doubtful} of the points.")
        return "\n".join(lines)

    def _counts(self) -> list[str]:
        """One line for each run of points that have the same count."""
        lines, describe = [], self._folder.plan.grid.describe
        for count, run in groupby(range(len(self)), self._tally.counts.get):
            first, *others = run
            where = (
                f"the {1 + len(others)} points from {describe(first)} to {describe(others[-1])}"
                if others
                else describe(first)
            )
            if count is not None:
                lines.append(f"  exactly {count} eigenvalue{'s' * (count != 1)} at {where}")
        if len(lines) > SHOWN_RUNS:
            lines[SHOWN_RUNS:] = ["  and more, which the table lists"]
        return [f"The {self._folder.plan.region} holds", *lines] if lines else []

    def failures(self) -> str:
        """The first few problems in words, or nothing if there are none."""
        lines = [
            f"point {number} ({self._folder.plan.grid.describe(number - 1)}): {problem}"
            for number, problem in list(self.problems.items())[:SHOWN_PROBLEMS]
        ]
        heading = f"{len(self.problems)} of {len(self)} points. The table lists them all."
        return "\n".join([heading, *lines]) if lines else ""

    def __len__(self) -> int:
        return len(self._folder.plan.grid)

    def __repr__(self) -> str:
        return self.summary() + (f"\nNot certified: {self.failures()}" if self.problems else "")

"""The branches of a finished sweep. Its table gives only the links, and each certificate is verified again."""

from collections.abc import Sequence
from pathlib import Path

import attrs

from certify.api import load
from certify.errors import InputError
from certify.formula.parameters import FreeParameter
from certify.plot.claims import Claim, of_kind
from certify.results import Certificate
from certify.sweep.folder import Folder
from certify.sweep.points import is_about
from certify.sweep.table import read_links


@attrs.frozen
class Track:
    """One branch along the first parameter. A point that failed has no claim."""

    branch: int
    others: Sequence[float]  # the values of the remaining parameters
    claims: list[Claim | None]


@attrs.frozen
class Tracks:
    folder: Folder
    x: Sequence[float]
    tracks: Sequence[Track]

    @property
    def names(self) -> list[str]:
        return [axis.name for axis in self.folder.plan.grid.axes]

    def exceptional_points(self, certificates: Sequence[Certificate]) -> list[Claim]:
        """Their claims, provided that they are about the family that was swept."""
        for certificate in certificates:
            if not of_kind([certificate], "exceptional-point"):
                raise InputError("a certificate beside a sweep must be one of `certify exceptional-point`")
            free = FreeParameter.from_json(certificate._document["operator"]["parameter"])
            is_swept = free is not None and self.names == [free.name]
            if not is_swept or not is_about(certificate, self.folder.plan.model.at({}, free)):
                raise InputError(f"the exceptional point is not about the operator of {self.folder.path}")
        return of_kind(certificates, "exceptional-point")


def read_tracks(path: Path) -> Tracks:
    folder = Folder.read(path)
    grid, links = folder.plan.grid, read_links(folder)
    if not links:
        raise InputError(f"no point of {path} is certified, so there is nothing to draw")
    reports = {point: _claims(folder, point) for point in sorted({point for point, _, _ in links})}
    length = len(grid.axes[0].values)
    tracks: dict[tuple[int, int], Track] = {}
    for point, branch, number in links:
        if not 1 <= number <= len(reports[point]) or reports[point][number - 1]["kind"] != "eigenvalue":
            raise InputError(f"{folder.table} is damaged: run the same sweep again to rewrite it")
        line, place = divmod(point, length)
        if (line, branch) not in tracks:
            tracks[line, branch] = Track(branch, grid.position(point)[1:], [None] * length)
        tracks[line, branch].claims[place] = reports[point][number - 1]
    x = [grid.position(point)[0] for point in range(length)]
    return Tracks(folder, x, [tracks[key] for key in sorted(tracks)])


def _claims(folder: Folder, point: int) -> Sequence[Claim]:
    path = folder.certificate(point)
    certificate = load(path)
    if not is_about(certificate, folder.plan.model.at(folder.plan.grid.values(point))):
        raise InputError(f"{path} is not about the operator at {folder.plan.grid.describe(point)}")
    if certificate.verdict != "verified":
        raise InputError(f"{path} is {certificate.verdict}, and a sweep holds only verified certificates")
    return certificate.report.claims

"""The branches of a finished sweep. Its table gives only the links, and each certificate is verified again."""

from collections.abc import Sequence
from pathlib import Path

import attrs

from certify.core.abilities import with_free_parameter
from certify.core.errors import InputError
from certify.core.options import command
from certify.plotting.claims import of_kind
from certify.results.certificate import Certificate, load
from certify.results.claims import Eigenvalue, ExceptionalPoint
from certify.sweeping.folder import Folder
from certify.sweeping.table import read_links


@attrs.frozen
class Track:
    """One branch along the first parameter. A point that failed has no claim."""

    branch: int
    others: Sequence[float]  # the values of the remaining parameters
    claims: list[Eigenvalue | None]


@attrs.frozen
class Tracks:
    folder: Folder
    x: Sequence[float]
    tracks: Sequence[Track]

    @property
    def names(self) -> list[str]:
        return [axis.name for axis in self.folder.plan.grid.axes]

    def exceptional_points(self, certificates: Sequence[Certificate]) -> list[ExceptionalPoint]:
        """Their claims, provided that they are about the family that was swept."""
        for certificate in certificates:
            if not certificate.exceptional_points:
                raise InputError(
                    f"a certificate beside a sweep must be one of {command('exceptional-point')}"
                )
            varying = with_free_parameter(certificate.operator)
            free = varying.parameter if varying else None
            is_swept = free is not None and self.names == [free.name]
            if not is_swept or not certificate.is_about(self.folder.plan.source.at({}, free)):
                raise InputError(f"the exceptional point is not about the operator of {self.folder.path}")
        return of_kind(certificates, ExceptionalPoint)


def read_tracks(path: Path) -> Tracks:
    folder = Folder.read(path)
    grid, links = folder.plan.grid, read_links(folder)
    if not links:
        raise InputError(f"no point of {path} is certified, so there is nothing to draw")
    claims = {point: _claims(folder, point) for point in sorted({point for point, _, _ in links})}
    length = len(grid.axes[0].values)
    tracks: dict[tuple[int, int], Track] = {}
    for point, branch, number in links:
        if number not in claims[point]:
            raise InputError(f"{folder.table} is damaged: run the same sweep again to rewrite it")
        line, place = divmod(point, length)
        if (line, branch) not in tracks:
            tracks[line, branch] = Track(branch, grid.position(point)[1:], [None] * length)
        tracks[line, branch].claims[place] = claims[point][number]
    x = [grid.position(point)[0] for point in range(length)]
    return Tracks(folder, x, [tracks[key] for key in sorted(tracks)])


def _claims(folder: Folder, point: int) -> dict[int, Eigenvalue]:
    path = folder.certificate(point)
    certificate = load(path)
    if not certificate.is_about(folder.plan.source.at(folder.plan.grid.values(point))):
        raise InputError(f"{path} is not about the operator at {folder.plan.grid.describe(point)}")
    if certificate.verdict != "verified":
        raise InputError(f"{path} is {certificate.verdict}, and a sweep holds only verified certificates")
    return {claim.number: claim for claim in certificate.eigenvalues}

"""The branches of a finished sweep. Its table gives only the links, and each certificate is verified again."""

import math
from collections.abc import Sequence
from pathlib import Path

import attrs

from certify.core.errors import InputError
from certify.results.certificate import Certificate, load
from certify.results.claims import CriticalPoint, Eigenvalue
from certify.results.document import UNNAMED
from certify.sweeping.folder import Folder
from certify.sweeping.table import read_links


@attrs.frozen
class Track:
    """One branch along the first parameter. A point that failed has no claim."""

    branch: int
    others: Sequence[float]  # the values of the remaining parameters
    claims: list[Eigenvalue | None]
    doubtful: set[int] = attrs.Factory(set)  # the places whose link to the one before is in doubt

    def broken(self, values: Sequence[float]) -> list[float]:
        """With a gap at each doubtful link, across which no line is drawn."""
        parts = ([math.nan, value] if k in self.doubtful else [value] for k, value in enumerate(values))
        return [value for part in parts for value in part]


@attrs.frozen
class Tracks:
    folder: Folder
    x: Sequence[float]
    tracks: Sequence[Track]
    empty: Sequence[float] = ()  # where a sweep of one parameter proves that its region holds no eigenvalue

    @property
    def names(self) -> list[str]:
        return [axis.name for axis in self.folder.plan.grid.axes]

    @property
    def eigenvalue(self) -> str:
        """What the user calls it."""
        return next((claim.name for track in self.tracks for claim in track.claims if claim), UNNAMED)

    def critical_points(self, certificates: Sequence[Certificate]) -> list[CriticalPoint]:
        """Their claims, provided that they are about the family that was swept."""
        self.folder.require_critical(certificates)
        return [claim for certificate in certificates for claim in certificate.critical_points]


def read_tracks(path: Path) -> Tracks:
    folder = Folder.read(path)
    grid, links = folder.plan.grid, read_links(folder)
    if not links:
        raise InputError(f"no point of {path} has a certified eigenvalue, so there is nothing to draw")
    claims = {point: _claims(folder, point) for point in sorted({point for point, *_ in links})}
    length = len(grid.axes[0].values)
    tracks: dict[tuple[int, int], Track] = {}
    for point, branch, number, is_doubtful in links:
        if number not in claims[point]:
            raise InputError(f"{folder.table} is damaged: run the same sweep again to rewrite it")
        line, place = divmod(point, length)
        if (line, branch) not in tracks:
            tracks[line, branch] = Track(branch, grid.position(point)[1:], [None] * length)
        tracks[line, branch].claims[place] = claims[point][number]
        if is_doubtful and place:
            tracks[line, branch].doubtful.add(place)
    x = [grid.position(point)[0] for point in range(length)]
    others = range(length) if folder.plan.region and len(grid.axes) == 1 else ()
    empty = [x[point] for point in others if point not in claims and _is_empty(folder, point)]
    return Tracks(folder, x, [tracks[key] for key in sorted(tracks)], empty)


def _is_empty(folder: Folder, point: int) -> bool:
    counts = _certificate(folder, point).counts if folder.found(point) else ()
    return any(claim.region == folder.plan.region and not claim.count for claim in counts)


def _claims(folder: Folder, point: int) -> dict[int, Eigenvalue]:
    return {claim.number: claim for claim in _certificate(folder, point).eigenvalues}


def _certificate(folder: Folder, point: int) -> Certificate:
    path = folder.certificate(point)
    certificate = load(path)
    if not certificate.is_about(folder.plan.source.at(folder.plan.grid.values(point))):
        raise InputError(f"{path} is not about the operator at {folder.plan.grid.describe(point)}")
    if certificate.verdict != "verified":
        raise InputError(f"{path} is {certificate.verdict}, and a sweep holds only verified certificates")
    return certificate

"""How the tails look from one point of the plane, and why nothing may be provable there."""

import math
from functools import cached_property

import attrs
import numpy as np

from certify.core.errors import NotCertifiedError
from certify.core.numbers import shown
from certify.core.options import command, option
from certify.core.regions import Disc, Shape
from certify.families.bounded.entries import FURTHEST_START, BoundedMatrix
from certify.families.bounded.floquet import Array, Modes

SLOWEST_RATE = 1e-3  # a site; a state that decays more slowly needs too long a vector
ON_BAND = 1e-9  # of the norm
ROUNDED_PLACES = 12  # of the norm, so that a message shows no noise
BLUR_ROOM = 1.15  # the periodic part must keep this many times as far as the other terms can move it
CORE_SHARE = 1 / 8  # of the tails' least singular value, by which the tails may differ from their limits


@attrs.frozen(slots=False, eq=False)
class Outlook:
    lattice: BoundedMatrix
    z: complex

    @cached_property
    def modes(self) -> dict[int, Modes]:
        return {way: floquet.modes(self.z) for way, floquet in self.lattice.floquets.items()}

    @property
    def rate(self) -> float:
        return min(modes.rate for modes in self.modes.values())

    @property
    def index(self) -> int:
        return sum(modes.winding for modes in self.modes.values())

    @cached_property
    def floor(self) -> float:
        """The least singular value of the periodic tails."""
        floquets = self.lattice.floquets
        return min(floquets[way].least_singular(self.z, modes) for way, modes in self.modes.items())

    @cached_property
    def distance(self) -> float:
        """From the nearest band."""
        floquets = self.lattice.floquets
        return min(abs(floquets[way].nearest_on_band(self.z, m) - self.z) for way, m in self.modes.items())

    @property
    def is_near_band(self) -> bool:
        return self.rate < SLOWEST_RATE or self.floor < ON_BAND * self.lattice.scale

    @cached_property
    def spread(self) -> float:
        """How far the longest tails that a proof may have are from periodic."""
        lattice = self.lattice
        furthest = (lattice.tail(way, lattice.start(way, self.floor / 64)) for way in lattice.ways)
        return float(np.maximum.reduce([tail.radii for tail in furthest]).sum())

    @property
    def is_clear(self) -> bool:
        """Whether the tails have a form here."""
        return not self.is_near_band and self.floor > BLUR_ROOM * self.spread

    def section(self, folds: float, is_rough: bool = False) -> range:
        """The sites beyond which an eigenvector here has fallen by e^folds. A rough one is quicker to find."""
        lattice, rate = self.lattice, max(self.rate, SLOWEST_RATE)
        floor = max(lattice.scale * min(rate, 1) ** 2 if is_rough else self.floor, ON_BAND * lattice.scale)
        core = lattice.core(CORE_SHARE * floor)
        slowed = rate * math.sqrt(max(CORE_SHARE, 1 - CORE_SHARE - lattice.blur / floor))
        margin = math.ceil(folds / slowed) + 4 * lattice.reach + lattice.period * lattice.cell
        return range(core.start - margin if lattice.space == "Z" else 0, core.stop + margin)

    def obstacle(self) -> str | None:
        """Why the tails have no form here."""
        point = shown(self.z)
        if self.is_clear:
            return None
        if self.is_near_band and self.lattice.blur < ON_BAND * self.lattice.scale:
            if self.distance < ON_BAND * self.lattice.scale:
                return f"{point} lies on a band of the continuous spectrum, at a distance of 0 from it"
            return (
                f"{point} is too near a band of the continuous spectrum, at a distance of {self.distance:.2g}: "
                f"a state there would decay by less than {SLOWEST_RATE:.1%} a site"
            )
        is_lasting = self.is_near_band or 2 * self.lattice.blur > self.spread
        fault = self.lattice.fault() if is_lasting else self.lattice.fault(FURTHEST_START)
        return (
            f"{fault}. The point {point} is at a distance of only {self.distance:.2g} from a band of the "
            "periodic part. A proof needs a point further from the bands, or a smaller term"
        )

    def why_not_isolated(self) -> str | None:
        if not self.is_clear or not self.index:
            return self.obstacle()
        return (
            f"{shown(self.z)} lies in a region where the Fredholm index is {self.index}, at a distance of "
            f"{self.distance:.2g} from the band that bounds it. All of that region is spectrum, so no "
            f"eigenvalue there is isolated. {command('pseudospectrum')} proves this with {option('at')}"
        )


def require_clear(lattice: BoundedMatrix, region: Shape) -> None:
    """The region must keep off the continuous spectrum."""
    point, closest = _closest_approach(lattice, region)
    if abs(point - closest) + lattice.blur < ON_BAND * lattice.scale:
        point = complex(np.round(point / lattice.scale, ROUNDED_PLACES)) * lattice.scale + 0
        raise NotCertifiedError(
            f"the region meets a band of the continuous spectrum, at {shown(point)}: choose a region inside a gap"
        )
    for z in (complex(region.centre), closest):
        if reason := Outlook(lattice, z).why_not_isolated():
            raise NotCertifiedError(f"the region cannot be counted, since {reason}")


def _closest_approach(lattice: BoundedMatrix, shape: Shape) -> tuple[complex, complex]:
    """A point of a band, and the point of the shape that is nearest to it. The curves are taken as polygons."""
    points = np.concatenate([_filled(floquet.curves) for floquet in lattice.floquets.values()])
    if isinstance(shape, Disc):
        centre, radius = complex(shape.centre), float(shape.radius)
        closest = centre + (points - centre) * radius / np.maximum(np.abs(points - centre), radius)
    else:
        across = np.clip(points.real, float(shape.left), float(shape.right))
        closest = across + 1j * np.clip(points.imag, float(shape.bottom), float(shape.top))
    best = np.lexsort((np.abs(points - complex(shape.centre)), np.abs(points - closest).round(15)))[0]
    return complex(points[best]), complex(closest[best])


def _filled(curves: Array) -> Array:
    shares = np.linspace(0, 1, 65)
    return (curves[:, :-1, None] * (1 - shares) + curves[:, 1:, None] * shares).ravel()

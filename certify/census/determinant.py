"""A census by the zeros of the determinant of a boundary-value problem, disc by disc (SPEC 8.10)."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, NamedTuple

import attrs
from gmpy2 import mpq

from certify.core.census import Census, CensusTask, Confinement, Extent, Method, NoBoundError, in_front
from certify.core.cost import Cost, announce
from certify.core.errors import NotCertifiedError
from certify.core.numbers import Gaussian, Json, Rational, round_up, text
from certify.core.options import command
from certify.core.order import MODULUS, Order, half_plane
from certify.core.regions import Disc, Rectangle, Region, Unbounded
from certify.determinant.ability import Determinant, DeterminantProblem

if TYPE_CHECKING:
    from certify.determinant.covering import Covering, Piece

LEVEL_DIGITS = 15


class Ground(NamedTuple):
    """The domain of a census, and what is left of it for discs to cover."""

    domain: Json
    misses: Callable[[Disc], bool]
    piece: "Piece | None"
    reach: Rational = mpq(0)
    energy: Json | None = None


@attrs.frozen
class DeterminantZeros(Method):
    operator: DeterminantProblem
    order: Order  # the operator's own, or one that is proved to number its eigenvalues alike
    confined: Unbounded | None = None  # the region, if the task has only a shape that holds its eigenvalues

    name = "determinant"
    is_priced_by_region = True

    def require_clear(self, region: Region) -> None:
        from certify.determinant.keeping_off import require_off_continuum

        require_off_continuum(self.operator.determinant().path.problem, region)

    def confine(self, region: Unbounded) -> Confinement:
        if self.order != self.operator.order:
            return in_front(self, self.operator.order, region)
        piece = self._on_region(region).piece
        box = piece and region.clipped(_box_around(piece.corners))
        return Confinement(attrs.evolve(self, confined=region), box or region.part_within(mpq(0)))

    def cost(self, extent: Extent) -> Cost:
        return Cost(self._cover(self._ground(extent.region or extent.last_key(self.operator.order))).seconds)

    def prove(self, task: CensusTask) -> Iterator[Census]:
        from certify.determinant.disc_counts import DiscCounter, method_json

        ground = self._ground(task.region or task.last)
        counter = DiscCounter(self.operator, self._determinant(ground), task, ground.misses)
        covering = self._cover(ground)
        if task.runner.progress and not task.is_foreseen:
            announce(Cost(covering.seconds))
        for hidden, parts, discs in counter.attempts(covering.pieces):
            yield Census(hidden, parts, method_json(ground.domain, discs, ground.reach, ground.energy))

    def _determinant(self, ground: Ground) -> Determinant:
        from certify.determinant.detour import cheapest_path

        path, contour = self.operator.determinant()
        return Determinant(cheapest_path(path, ground.piece.corners) if ground.piece else path, contour)

    def _cover(self, ground: Ground) -> "Covering":
        from certify.determinant.covering import Covering, cover

        return cover(self._determinant(ground).path, ground.piece) if ground.piece else Covering([], 0)

    def _ground(self, domain: Region | float) -> Ground:
        """For a region, or for all eigenvalues up to a key."""
        if not isinstance(domain, float):
            return self._on_region(self.confined or domain)
        level = round_up(domain, LEVEL_DIGITS)
        try:
            return self._on_region(self._front(level))._replace(domain={"level": text(level)})
        except NoBoundError as error:
            raise NotCertifiedError(
                f"no bound shows which eigenvalues come first by {self.operator.order}: {error}. "
                f"{command('count')} proves that none is missing in a bounded region"
            ) from None

    def _front(self, level: Rational) -> Region:
        if self.order == MODULUS:
            return Disc(Gaussian(), max(level, mpq(0)))
        if self.order.turn is None:
            raise NoBoundError("nothing bounds their modulus")
        return half_plane(self.order, level)

    def _on_region(self, region: Region) -> Ground:
        from certify.determinant.covering import Piece

        domain = {"shape": region.shape, **region.to_json()}
        if not isinstance(region, Unbounded):
            return Ground(domain, region.misses, Piece.of(region))
        from certify.determinant.energy import confine

        path, contour = self.operator.determinant()
        if contour is not None:
            raise NoBoundError("no energy inequality holds on rays in the complex plane")
        left, right, bottom, top = map(float, region.sides)
        polygon, reach, energy = confine(path.problem, (left, right, bottom, top))
        return Ground(domain, region.misses, Piece.around(polygon) if polygon else None, reach, energy)


def _box_around(points: tuple[complex, ...]) -> Rectangle:
    re, im = [point.real for point in points], [point.imag for point in points]
    return Rectangle(*map(mpq, (min(re), max(re), min(im), max(im))))

"""A census by the zeros of the determinant of a boundary-value problem (SPEC 8.10)."""

from collections.abc import Iterator

import attrs

from certify.core.census import Census, CensusTask, Extent, Method
from certify.core.cost import Cost
from certify.core.numbers import Json, dyadic, round_up
from certify.core.order import Order
from certify.core.regions import Disc, Shape, approx_circumcircle
from certify.determinant.ability import DeterminantProblem

OVERSHOOT = 1.1  # the disc is widened to keep clear of the eigenvalues, so estimates must reach past it


@attrs.frozen
class DeterminantZeros(Method):
    operator: DeterminantProblem
    order: Order  # the operator's own, or one that is proved to number its eigenvalues alike

    name = "determinant"
    is_priced_by_region = True

    def cost(self, extent: Extent) -> Cost:
        from certify.determinant.cost import count_cost

        centre, radius, _ = self._disc(extent.region or extent.last_key(self.operator.order))
        disc = Disc(dyadic(centre, radius / 1024), round_up(radius))
        return count_cost(self.operator.determinant().path, disc)

    def prove(self, task: CensusTask) -> Iterator[Census]:
        from certify.determinant.counting import counting_methods
        from certify.determinant.layout import lay_out

        centre, radius, level = self._disc(task.region or task.last)
        seeds = self.operator.seeds_in(Disc(dyadic(centre, radius / 1024), round_up(OVERSHOOT * radius)))
        layout = lay_out(seeds, centre, radius, task.is_shown, task.fits, OVERSHOOT)
        hidden = task.prove_missing(layout.unplaced)
        parts = [(part.disc, part.multiplicity) for part in layout.parts]
        for method in counting_methods(self.operator.determinant(), layout, level):
            yield Census(hidden, parts, method)

    def _disc(self, domain: Shape | float) -> tuple[complex, float, Json | None]:
        """It holds a region, or all eigenvalues up to a key, and then it has a witness of that."""
        from certify.determinant.counting import front_disc

        if isinstance(domain, float):
            return front_disc(self.operator.determinant().path, self.order, domain)
        return *approx_circumcircle(domain), None

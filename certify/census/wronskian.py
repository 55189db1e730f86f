"""A census by the zeros of the Wronskian of a polynomial potential (SPEC 7.4 and 7.5)."""

from collections.abc import Iterator

import attrs

from certify.core.census import Census, CensusTask, Confinement, Extent, Method, in_front
from certify.core.cost import Cost
from certify.core.log import log_step
from certify.core.numbers import Json, dyadic, round_up
from certify.core.polynomial import PolynomialPotential
from certify.core.problem import Problem
from certify.core.regions import Disc, Shape, Unbounded, approx_circumcircle

OVERSHOOT = 1.05  # the disc is widened to keep clear of the eigenvalues, so estimates must reach past it
SEEDS_PAST_DISC = 3


@attrs.frozen
class Wronskian(Method):
    operator: Problem
    potential: PolynomialPotential  # it has the operator's eigenvalues

    name = "wronskian"

    def cost(self, extent: Extent) -> Cost:
        from certify.determinant.rays import wronskian_cost

        centre, radius, _ = self._disc(extent.region or extent.last_key(self.operator.order))
        disc = Disc(dyadic(centre, radius / 1024), round_up(radius))
        return wronskian_cost(self.potential, disc, extent.size)

    def confine(self, region: Unbounded) -> Confinement:
        return in_front(self, self.operator.order, region)

    def prove(self, task: CensusTask) -> Iterator[Census]:
        from certify.determinant.layout import lay_out
        from certify.determinant.rays import SPARES, wronskian_method

        centre, radius, wedge = self._disc(task.region or task.last)
        seeds = self.operator.seeds_past(centre.real + OVERSHOOT * radius, SEEDS_PAST_DISC)
        layout = lay_out(seeds, centre, radius, task.is_shown, task.fits)
        hidden = task.prove_missing(layout.unplaced)
        parts = [(part.disc, part.multiplicity) for part in layout.parts]
        for spare in SPARES:
            log_step("counting the Wronskian's zeros in %d parts, with a margin of e^%d", len(parts), spare)
            yield Census(hidden, parts, wronskian_method(self.potential, layout, wedge, spare))

    def _disc(self, domain: Shape | float) -> tuple[complex, float, Json | None]:
        """It holds a region, or all eigenvalues up to a key, and then it has a witness of that."""
        from certify.determinant.wedge import find_wedge

        if isinstance(domain, float):
            wedge = find_wedge(self.potential, domain)
            return wedge.centre, wedge.radius, wedge.witness
        return *approx_circumcircle(domain), None

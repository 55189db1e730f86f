"""Steps whose balls also hold the part of each coefficient that its Taylor series leaves out."""

import attrs
from flint import acb_poly, arb

from certify.core.errors import NotCertifiedError
from certify.core.formula.tree import is_polynomial
from certify.determinant.balls import ball_value, size, unit_box
from certify.determinant.clearing import Slot
from certify.determinant.path import Leg
from certify.determinant.recurrence import Series, Stencil
from certify.determinant.shooting import SPARE_TERMS, Shooter, Vector


class EnclosingShooter(Shooter):
    """A stencil gets one more entry, a ball as large as all the terms that were cut off.

    The bound on the tail counts that entry. It is valid if the recurrence stops before it reaches the cut.
    """

    def advance(
        self, stencil: Stencil, leg: Leg, vector: Vector, keep: bool = False
    ) -> tuple[Vector, Series]:
        if not self.path.system(leg.span).analytic:
            return super().advance(_checked(stencil), leg, vector, keep)
        cut = 2 * leg.least_terms + SPARE_TERMS
        while True:
            arrival, series = super().advance(self._with_rests(leg, cut), leg, vector, keep)
            if series.terms + max(stencil.orders) <= cut:
                return arrival, series
            cut = 2 * (series.terms + max(stencil.orders))

    def _with_rests(self, leg: Leg, cut: int) -> Stencil:
        system, line = self.path.system(leg.span), self.path.line(*leg[:3])
        stencil = Stencil.expand(system, line, self.eigenvalue, self.degree, cut, self.path.constants())
        rows = [dict(row) for row in stencil.rows]
        for j, row in enumerate(rows):
            for slot, entries in row.items():
                if not (rest := self._rest(leg, j, slot, cut)).is_zero():
                    padding = [acb_poly()] * (cut + max(system.orders) - len(entries))
                    row[slot] = [*entries, *padding, acb_poly([unit_box() * rest])]
        return _checked(attrs.evolve(stencil, rows=rows))

    def _rest(self, leg: Leg, row: int, slot: Slot, cut: int) -> arb:
        """Cauchy's bound on the sum of the moduli of one coefficient's terms from `cut` on."""
        system, (origin, length) = self.path.system(leg.span), self.path.line(*leg[:3])
        around = {**self.path.constants(), "x": origin + abs(length) * leg.reach * unit_box()}
        largest = arb(0)
        for power, tree in enumerate(system.rows[row][slot]):
            if not is_polynomial(tree, "x"):
                largest += ball_value(tree, around).abs_upper() * size(self.eigenvalue) ** power
        scale = abs(length) ** (system.orders[row] - slot[1])
        return largest * scale * arb(leg.reach) ** (1 - cut) / (leg.reach - 1)


def _checked(stencil: Stencil) -> Stencil:
    """The bound on the tail divides by the least modulus of each leading coefficient."""
    if not stencil.variation() < 1:
        raise NotCertifiedError("a leading coefficient may vanish on a step")
    return stencil

"""Meet the conditions at a regular end and at an interface, as the checker will (SPEC 8.14 and 8.20)."""

import math
from collections.abc import Sequence
from functools import cached_property

import attrs
from flint import acb_poly, arb

from certify.core.errors import NotCertifiedError
from certify.core.formula.balls import ball, real_ball
from certify.core.formula.tree import symbols
from certify.core.numbers import Rational, shown
from certify.core.regions import Disc
from certify.determinant import jets
from certify.determinant.balls import size, taylor, unit_box
from certify.determinant.boundary import EndTerm
from certify.determinant.holomorphic import cauchy_reach
from certify.determinant.jets import Jets
from certify.determinant.path import Path
from certify.determinant.subspace import Subspace


@attrs.frozen(slots=False)
class Conditions:
    """Those of a path, as jets of this degree on a disc."""

    path: Path
    disc: Disc
    degree: int

    def at_end(self, side: int) -> Subspace:
        """A condition at this end alone takes away one solution, if it has a constant coefficient."""
        span, conditions = self.path.spans[-side], self.path.problem.conditions
        n, carried = len(self.path.slots_at(span)), list[int]()
        numbers = [k for k, terms in enumerate(conditions) if any(term.side == side for term in terms)]
        entries = jets.identity(n) + [self._weights(conditions[number], side, span) for number in numbers]
        for number in numbers:
            row, terms = n + len(carried), conditions[number]
            constants = [place for place, entry in enumerate(entries[row]) if entry.degree() == 0]
            is_local = all(term.side == side for term in terms)
            # A jet of degree 0 does not show whether it is constant.
            is_seen = self.degree > 0 or not any(term.holds_eigenvalue for term in terms)
            if is_local and is_seen and (pivot := _pivot(entries[row], constants)) is not None:
                entries = self._eliminated(entries, row, pivot)
            else:
                carried.append(number)
        return Subspace.of(entries, self.degree, carried)

    def crossed(self, subspace: Subspace, position: Rational, side: int) -> Subspace:
        """Past the interface at this position, if there is one, for solutions that come from this side."""
        if (interface := self.path.interface_at(position)) is None:
            return subspace
        near, far = (
            [self._weights(terms, each, interface.corner - 1 + each) for terms in interface.conditions]
            for each in (side, 1 - side)
        )
        old, k, n, volume = subspace.entries(), subspace.dimension, len(far[0]), subspace.volume
        entries = [[acb_poly()] * k + row for row in jets.identity(n)]
        entries += [row + [acb_poly()] * n for row in old[len(near[0]) :]]
        first, values = len(entries), jets.multiply(near, old[: len(near[0])], self.degree)
        entries += [[*a, *b] for a, b in zip(values, far, strict=True)]
        while len(entries) > first:
            row = entries[first]
            if (pivot := _pivot(row, range(k, len(row)))) is None:
                pivot, k = _pivot(row, range(k)), k - 1
            if pivot is None:
                raise PivotError(
                    f"near {shown(complex(self.disc.centre))} the solutions from one side cannot be carried "
                    "across an interface: its conditions depend on each other, or that side is a problem of its own"
                )
            volume = jets.midpoints((volume * row[pivot] * (1 / row[pivot][0])).truncate(self.degree + 1))
            entries = self._eliminated(entries, first, pivot)
        return Subspace.of(entries, self.degree, subspace.conditions)._replace(volume=volume)

    def _weights(self, condition: Sequence[EndTerm], side: int, span: int) -> list[acb_poly]:
        """What the condition takes of each entry of Y at one of its sides, which is on this piece."""
        centre, radius = ball(self.disc.centre), real_ball(self.disc.radius)
        eigenvalue, weights = acb_poly([centre, radius]), dict.fromkeys(self.path.slots_at(span), acb_poly())
        for own_side, unknown, derivative, power, tree in condition:
            if own_side == side:
                series = taylor(tree, "lambda", centre, eigenvalue[1], self.degree + 1, self.path.constants())
                rest = self._rest if "lambda" in symbols(tree) else 0
                weights[unknown, derivative] += eigenvalue**power * (series + rest)
        return [jets.cut(weight, self.degree) for weight in weights.values()]

    @cached_property
    def _rest(self) -> acb_poly:
        """The later terms of a function of λ. They widen the last one, so they shrink with the disc."""
        if not self.disc.radius:
            return acb_poly()
        _, bits = cauchy_reach(self.path, self.path.problem.functions_in_conditions, self.disc, self.degree)
        return acb_poly([unit_box() * arb(2) ** math.ceil(bits)]).left_shift(self.degree)

    def _eliminated(self, entries: Jets, row: int, pivot: int) -> Jets:
        """The combinations of the columns that are 0 in this row, which is then left out."""
        inverse = jets.inverse(entries[row][pivot], self.degree)
        ratios = [jets.cut(entry * inverse, self.degree) for entry in entries[row]]
        return [
            [
                jets.cut(entry - other[pivot] * ratios[place], self.degree)
                for place, entry in enumerate(other)
                if place != pivot
            ]
            for number, other in enumerate(entries)
            if number != row
        ]


class PivotError(NotCertifiedError):
    """A condition at an interface has no entry that is seen to keep off 0."""


def _pivot(row: Sequence[acb_poly], places: Sequence[int]) -> int | None:
    """The place of the greatest entry that has no zero on the disc."""
    least = {place: (row[place][0].abs_lower() - size(row[place].right_shift(1))).lower() for place in places}
    return max((place for place in places if least[place] > 0), key=least.__getitem__, default=None)

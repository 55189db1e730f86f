"""A cover of a box that reaches past the spectrum of a bounded operator has infinite sides (SPEC 7.2)."""

from collections.abc import Sequence
from functools import reduce
from typing import Protocol, runtime_checkable

import attrs
from flint import arb, ctx

from checker.band.tables import IsFinite
from checker.census.census import Inventory, Known
from checker.census.cover import Cover
from checker.core import limits
from checker.core.compare import is_at_most
from checker.core.errors import InvalidError
from checker.core.order import Front
from checker.core.problem import Problem, ability
from checker.core.regions import Box, Span, half_plane


@runtime_checkable
class HasNormBound(Protocol):
    def norm_bound(self) -> arb: ...


def _spectral_bound(problem: Problem) -> arb:
    if isinstance(problem, IsFinite) and (linear := problem.linear()).b is None:
        rows = linear.a.rows(linear.size, linear.parameter)
        return reduce(arb.max, (sum(map(abs, values), arb(0)) for _, values in rows))
    return ability(problem, HasNormBound, "this family of operators has no bound on its norm").norm_bound()


@attrs.frozen
class NormCover(Cover):
    def prove(self, problem: Problem, known: Sequence[Known]) -> Inventory:
        enclosures, covered = super().prove(problem, known)
        if not isinstance(covered, Box):
            raise InvalidError("a cover past the norm has no disc")
        bound = _spectral_bound(problem)
        spans = [
            Span(None if is_at_most(bound, -low) else low, None if is_at_most(bound, high) else high)
            for low, high in (self.box.re, self.box.im)
        ]
        box = Box(*spans)
        levels = (sign * side for side in (*self.box.re, *self.box.im) for sign in (1, -1))
        fronts = (Front(problem.order, level) for level in levels)
        return Inventory(enclosures, next((front for front in fronts if half_plane(front) == box), box))

    def work(self, problem: Problem) -> int:
        """Each such cover sums the rows again, though it may have no gap."""
        if not isinstance(problem, IsFinite):
            return super().work(problem)
        size, a, _, _ = problem.linear()
        entries = size * min(size, 2 * a.reach + 1)
        return super().work(problem) + limits.work(entries, 8 * entries + 100 * a.nodes, ctx.prec)

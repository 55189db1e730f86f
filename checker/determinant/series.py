"""A power series solution on 0 ≤ t ≤ 1, with a bound on its tail (SPEC 8.3).

Unknown j is t^ρ·Σ y_p t^p. Its sequence k holds y_p times the falling factorial (p + ρ)_k, which are the
coefficients of its derivative k. All of them are Taylor models in ζ.
"""

from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import accumulate, islice
from operator import add, mul

import attrs
from flint import acb_poly, arb, arb_mat

from checker.core.compare import require_less
from checker.determinant.models import folded, least, quotient, size, value_ball, widened
from checker.determinant.system import Slot

ZERO = acb_poly()


@attrs.frozen(slots=False)
class Lags:
    """What multiplies a sequence: entry l acts on the term that is `first` + l places before the newest."""

    first: int
    entries: Sequence[acb_poly]
    tail: arb  # the sum of the moduli of the entries that are left out

    def at(self, lag: int) -> acb_poly:
        return self.entries[lag - self.first] if 0 <= lag - self.first < len(self.entries) else acb_poly()

    @cached_property
    def _older(self) -> Sequence[acb_poly]:
        return self.entries if self.first else self.entries[1:]

    def applied(self, recent: Iterable[acb_poly]) -> acb_poly:
        """What the terms so far give, where the newest of them is at the lag 1."""
        return sum(map(mul, self._older, islice(recent, max(0, self.first - 1), None)), ZERO)

    def norms(self) -> list[arb]:
        """Item d bounds the sum of the moduli of the entries from the lag d on. The last serves all later d."""
        sizes = [arb(0)] * self.first + list(map(size, self.entries))
        return list(accumulate(reversed(sizes), initial=self.tail))[::-1]


class Recurrence:
    """Row j says that Σ lags(t)·sequence(t) = 0. Only the sequences of unknown j have an entry at the lag 0."""

    def __init__(self, orders: Sequence[int], rows: Sequence[Mapping[Slot, Lags]], degree: int):
        self.orders, self.rows, self.degree = orders, rows, degree
        self.norms = [{slot: lags.norms() for slot, lags in row.items()} for row in rows]
        # Lower bounds on the leading coefficients, in the sense that each inverse has a norm below 1/floor.
        self.floors = [least(rows[j][j, n].at(0)) - self.norms[j][j, n][:2][-1] for j, n in enumerate(orders)]
        for floor in self.floors:
            require_less(0, floor, "series.leading")
        is_cut = any(not lags.tail.is_zero() for row in rows for lags in row.values())
        self.longest = None if is_cut else max(len(norms) for row in self.norms for norms in row.values())

    def solve(
        self, starts: Sequence[Sequence[acb_poly]], terms: int, rho: acb_poly | int = 0
    ) -> list[acb_poly]:
        """The derivatives in t below the order, at t = 1."""
        unknowns = [Sequences(order, rho, self.degree, self.longest) for order in self.orders]
        return summed(unknowns, self.extend(unknowns, starts, terms))

    def extend(
        self, unknowns: Sequence["Sequences"], starts: Sequence[Sequence[acb_poly]], terms: int
    ) -> list[arb]:
        """`starts` has the first y_p of each unknown, and `terms` more are found. It returns bounds on the rest."""
        for unknown, start in zip(unknowns, starts, strict=True):
            for y in start:
                unknown.append(y)
        older = [[(lags, unknowns[i].recent[k]) for (i, k), lags in row.items()] for row in self.rows]
        newest = [[(lags.at(0), k) for (_, k), lags in row.items() if not lags.first] for row in self.rows]
        for _ in range(terms):
            known = [sum([lags.applied(recent) for lags, recent in row], ZERO) for row in older]
            for unknown, total, own in zip(unknowns, known, newest, strict=True):
                indicial = sum([entry * -unknown.falling[k] for entry, k in own], ZERO)
                unknown.append(quotient(total, indicial, self.degree))
        return self._tails(unknowns, [unknown.gap() for unknown in unknowns])

    def _tails(self, unknowns: Sequence["Sequences"], gaps: Sequence[arb]) -> list[arb]:
        """Bounds E on the tails of the highest derivatives, which obey E ≤ defects + coupling·E."""
        count = len(unknowns)
        defects, coupling = [arb(0)] * count, arb_mat(count, count)
        for j, (row, floor) in enumerate(zip(self.norms, self.floors, strict=True)):
            for (i, k), norms in row.items():
                for lag, term in enumerate(unknowns[i].recent[k], 1):
                    defects[j] += size(term) * norms[min(lag, len(norms) - 1)] / floor
                if k < self.orders[i]:
                    coupling[j, i] += norms[0] / gaps[i] ** (self.orders[i] - k) / floor
        ones = weights = arb_mat(count, 1, [1] * count)
        for _ in range(2 * count):  # any positive weights serve, and these balance the unknowns
            weights = ones + 2 * coupling * weights
        rate, defect = arb(0), arb(0)
        for pull, own, weight in zip((coupling * weights).entries(), defects, weights.entries(), strict=True):
            rate, defect = rate.max(pull / weight), defect.max(own / weight)
        require_less(rate, 1, "series.contraction")
        return [weight * defect / (1 - rate) for weight in weights.entries()]


class Sequences:
    """Those of one unknown: the newest terms, newest first, and the sums of all."""

    def __init__(self, order: int, rho: acb_poly | int, degree: int, longest: int | None):
        self.order, self.degree = order, degree
        self.power, self.falling = rho, _falling(rho, order)  # p + ρ for the next term
        self.recent = [deque[acb_poly](maxlen=longest) for _ in range(order + 1)]
        self.sums = [ZERO] * order

    def append(self, y: acb_poly) -> None:
        terms = [y, *(folded(y * factor, self.degree) for factor in self.falling[1:])]
        for recent, term in zip(self.recent, terms, strict=True):
            recent.appendleft(term)
        self.sums = list(map(add, self.sums, terms))
        self.power = self.power + 1
        self.falling = _falling(self.power, self.order)

    def gap(self) -> arb:
        """A lower bound on each factor of the falling factorials from the next term on."""
        gap = value_ball(ZERO + self.power).real.lower() - self.order + 1
        require_less(0, gap, "series.gap")
        return gap


def summed(unknowns: Sequence[Sequences], tails: Sequence[arb]) -> list[acb_poly]:
    """Each tail bounds the rest of the highest derivative of its unknown."""
    return [
        widened(total, tail / unknown.gap() ** (unknown.order - k))
        for unknown, tail in zip(unknowns, tails, strict=True)
        for k, total in enumerate(unknown.sums)
    ]


def _falling(top: acb_poly | int, order: int) -> list[acb_poly | int]:
    return list(accumulate((top - k for k in range(order)), mul, initial=1))

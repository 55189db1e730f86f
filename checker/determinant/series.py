"""A power series solution on 0 ≤ t ≤ 1, with a bound on its tail (SPEC 8.3).

Unknown j is t^ρ·Σ y_p t^p. Its sequence k holds y_p times the falling factorial (p + ρ)_k, which are the
coefficients of its derivative k. All of them are Taylor models in ζ.
"""

from collections import deque
from collections.abc import Mapping, Sequence
from itertools import accumulate, islice
from operator import mul
from typing import NamedTuple

import attrs
from flint import acb_poly, arb

from checker.core.compare import require_less
from checker.determinant.models import folded, least, quotient, size, widened
from checker.determinant.system import Slot


@attrs.frozen(slots=False)
class Lags:
    """What multiplies a sequence: entry l acts on the term that is `first` + l places before the newest."""

    first: int
    entries: Sequence[acb_poly]
    tail: arb  # the sum of the moduli of the entries that are left out

    def at(self, lag: int) -> acb_poly:
        return self.entries[lag - self.first] if 0 <= lag - self.first < len(self.entries) else acb_poly()

    def norms(self) -> list[arb]:
        """Item d bounds the sum of the moduli of the entries from the lag d on. The last serves all later d."""
        sizes = [arb(0)] * self.first + list(map(size, self.entries))
        return list(accumulate(reversed(sizes), initial=self.tail))[::-1]


class Solution(NamedTuple):
    values: list[acb_poly]  # the derivatives in t below the order, at t = 1
    series: list[list[acb_poly]]  # the y_p of each unknown, if they were asked for
    errors: list[arb]  # for each unknown, a bound on the rest of its series


class Recurrence:
    """Row j says that Σ lags(t)·sequence(t) = 0. Only the sequences of unknown j have an entry at the lag 0."""

    def __init__(self, orders: Sequence[int], rows: Sequence[Mapping[Slot, Lags]], degree: int):
        self.orders, self.rows, self.degree = orders, rows, degree
        self.norms = [{slot: lags.norms() for slot, lags in row.items()} for row in rows]
        # Lower bounds on the leading coefficients, in the sense that each inverse has a norm below 1/floor.
        self.floors = [least(rows[j][j, n].at(0)) - self.norms[j][j, n][:2][-1] for j, n in enumerate(orders)]
        for floor in self.floors:
            require_less(0, floor, "series.leading")

    def solve(
        self, starts: Sequence[Sequence[acb_poly]], terms: int, rho: acb_poly | int = 0, keep: bool = False
    ) -> Solution:
        """`starts` has the first y_p of each unknown, and `terms` more are found."""
        slots = [(j, k) for j, n in enumerate(self.orders) for k in range(n + 1)]
        longest = max(len(norms) for row in self.norms for norms in row.values())
        is_cut = any(not lags.tail.is_zero() for row in self.rows for lags in row.values())
        recent = {slot: deque[acb_poly](maxlen=None if is_cut else longest) for slot in slots}  # newest first
        sums = {(j, k): acb_poly() for j, k in slots if k < self.orders[j]}
        series: list[list[acb_poly]] = [[] for _ in starts]

        def append(j: int, y: acb_poly, falling: Sequence[acb_poly | int]) -> None:
            series[j] += [y] * keep
            for k, factor in enumerate(falling):
                recent[j, k].appendleft(term := folded(y * factor, self.degree) if k else y)
                if k < self.orders[j]:
                    sums[j, k] += term

        for j, start in enumerate(starts):
            for p, y in enumerate(start):
                append(j, y, _falling(rho + p, self.orders[j]))
        older = [
            [
                (recent[slot], max(0, lags.first - 1), lags.entries[lags.first == 0 :])
                for slot, lags in row.items()
            ]
            for row in self.rows
        ]
        newest = [[(k, lags.at(0)) for (_, k), lags in row.items() if lags.first == 0] for row in self.rows]
        for m in range(terms):
            known = [
                sum(
                    (
                        sum(map(mul, entries, islice(past, skip, None)), acb_poly())
                        for past, skip, entries in row
                    ),
                    acb_poly(),
                )
                for row in older
            ]
            for j, start in enumerate(starts):
                falling = _falling(rho + len(start) + m, self.orders[j])
                indicial = sum((entry * -falling[k] for k, entry in newest[j]), acb_poly())
                append(j, quotient(known[j], indicial, self.degree), falling)

        lowest = (acb_poly([0]) + rho)[0].real - size((acb_poly([0]) + rho).right_shift(1))
        gaps = [len(start) + terms - n + 1 + lowest for start, n in zip(starts, self.orders, strict=True)]
        tail = self._tail(recent, gaps)
        values = [widened(value, tail / gaps[j] ** (self.orders[j] - k)) for (j, k), value in sums.items()]
        return Solution(values, series, [tail / gap**n for gap, n in zip(gaps, self.orders, strict=True)])

    def _tail(self, recent: Mapping[Slot, Sequence[acb_poly]], gaps: Sequence[arb]) -> arb:
        """A bound on the tail of each highest derivative. Each derivative less divides it by the gap."""
        for gap in gaps:
            require_less(0, gap, "series.gap")
        defect, rate = arb(0), arb(0)
        for row, floor in zip(self.norms, self.floors, strict=True):
            residual, coupling = arb(0), arb(0)
            for (j, k), norms in row.items():
                for lag, term in enumerate(recent[j, k], 1):
                    residual += size(term) * norms[min(lag, len(norms) - 1)]
                coupling += norms[0] / gaps[j] ** (self.orders[j] - k) if k < self.orders[j] else 0
            defect, rate = defect.max(residual / floor), rate.max(coupling / floor)
        require_less(rate, 1, "series.contraction")
        return defect / (1 - rate)


def _falling(top: acb_poly | int, order: int) -> list[acb_poly | int]:
    return list(accumulate((top - k for k in range(order)), mul, initial=1))

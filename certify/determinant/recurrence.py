"""One power series of a solution, summed until its tail is negligible (SPEC 8.3)."""

import math
from collections import deque
from collections.abc import Mapping, Sequence
from functools import cached_property, reduce
from itertools import accumulate, islice
from operator import mul
from typing import NamedTuple

import attrs
import numpy as np
from flint import acb, acb_poly, arb

from certify.core.errors import NotCertifiedError
from certify.core.formula.balls import Symbols
from certify.determinant.balls import bits_of, size, taylor
from certify.determinant.clearing import Slot, System
from certify.determinant.jets import blurred, cut, divided

LARGEST_TERMS = 2**19
LEAST_STRIDE = 6  # terms between two looks at the tail
STRIDE_SHARE = 32  # later a look comes after this share of the terms so far, which is all that can be wasted
NEARLY_BITS = 8  # the tail is bounded only when the last terms are so near to being negligible
LARGEST_RATE = 0.9  # of the contraction; the checker needs less than 1


class Series(NamedTuple):
    values: list[acb_poly]  # at t = 1, each derivative in t below the order
    terms: int
    coefficients: list[list[acb_poly]]  # of each unknown, if they were asked for
    errors: list[arb]  # for each unknown, a bound on the rest of its series


@attrs.frozen(slots=False)
class Stencil:
    """In row j, entry l of a slot multiplies that derivative's coefficient l places before the newest."""

    orders: tuple[int, ...]
    rows: Sequence[Mapping[Slot, Sequence[acb_poly]]]
    degree: int

    @classmethod
    def expand(
        cls,
        system: System,
        line: tuple[acb, acb],
        eigenvalue: acb_poly,
        degree: int,
        terms: int,
        constants: Symbols,
        is_singular: bool = False,
    ) -> "Stencil":
        """On x = start + t·length. At a singular start, the powers of t that all terms share are divided out."""

        def entries(by_power: Sequence[object], scale: acb) -> list[acb_poly]:
            result: list[acb_poly] = []
            factor = acb_poly([scale])
            for tree in by_power:
                series = taylor(tree, "x", *line, terms, constants).coeffs()  # type: ignore[arg-type]
                result += [acb_poly()] * (len(series) - len(result))
                result[: len(series)] = [old + factor * c for old, c in zip(result, series, strict=False)]
                factor = cut(factor * eigenvalue, degree)
            return result

        orders, rows = system.orders, []
        for j, row in enumerate(system.rows):
            plain = {(i, k): entries(trees, line[1] ** (orders[j] - k)) for (i, k), trees in row.items()}
            shared = _vanishing(plain[j, orders[j]]) if is_singular else 0
            rows.append(
                {(i, k): ([acb_poly()] * (orders[i] - k) + e)[shared:] for (i, k), e in plain.items()}
            )
        return cls(orders, rows, degree)

    @cached_property
    def norms(self) -> list[dict[Slot, list[arb]]]:
        """Item l is the sum of the moduli of the entries from l on."""
        return [
            {slot: list(accumulate(map(size, reversed(e)), initial=arb(0)))[::-1] for slot, e in row.items()}
            for row in self.rows
        ]

    @cached_property
    def leading(self) -> list[tuple[arb, arb]]:
        """For each row, the leading coefficient at the start, and how far it can move from that."""
        tops = [(self.rows[j][j, n][0], self.norms[j][j, n][1]) for j, n in enumerate(self.orders)]
        return [(first[0].abs_lower(), size(first.right_shift(1)) + later) for first, later in tops]

    def variation(self) -> float:
        """The most that a leading coefficient changes on the step, as a share of its size."""
        return max(float(change / first) if first > 0 else math.inf for first, change in self.leading)

    def growth(self) -> float:
        """About the logarithm of the factor by which the radii of balls grow on this step."""
        slots = [(j, k) for j, n in enumerate(self.orders) for k in range(n)]
        matrix = np.zeros((len(slots),) * 2)
        for place, (j, k) in enumerate(slots):
            if k + 1 < self.orders[j]:
                matrix[place, place + 1] = 1
            else:
                first = self.leading[j][0]
                matrix[place] = [
                    float(self.norms[j][s][:2][-1] / first) if s in self.rows[j] else 0 for s in slots
                ]
        return float(np.abs(np.linalg.eigvals(matrix)).max()) if np.isfinite(matrix).all() else math.inf

    def solve(
        self,
        starts: Sequence[Sequence[acb_poly]],
        bits: float,
        least_terms: int,
        rho: acb_poly | int = 0,
        keep: bool = False,
    ) -> Series:
        """Go on until the tail is 2^−bits of the largest partial sum. `rho` is the exponent at a singular start."""
        orders, depth = self.orders, max(len(entries) for row in self.rows for entries in row.values())
        history = {
            (j, k): deque[acb_poly](maxlen=depth + 1) for j, n in enumerate(orders) for k in range(n + 1)
        }
        sums = {(j, k): acb_poly() for j, k in history if k < orders[j]}
        kept: list[list[acb_poly]] = [[] for _ in orders]

        def record(j: int, y: acb_poly, factors: Sequence[acb_poly | int]) -> None:
            if keep:
                kept[j].append(y)
            for k, factor in enumerate(factors):
                term = cut(y * factor, self.degree) if k else y
                history[j, k].appendleft(term)
                if k < orders[j]:
                    sums[j, k] += term

        for j, start in enumerate(starts):
            for p, y in enumerate(start):
                record(j, y, _falling(rho + p, orders[j]))
        earlier = [[(history[slot], *_past(e)) for slot, e in row.items()] for row in self.rows]
        newest = [[(k, -e[0]) for (_, k), e in row.items() if e and len(e[0])] for row in self.rows]
        zero, look = acb_poly(), LEAST_STRIDE
        peak = max(bits_of(size(value)) for value in sums.values())
        for terms in range(1, LARGEST_TERMS):
            known = [
                sum(
                    [sum(map(mul, entries, islice(past, skip, None)), zero) for past, skip, entries in row],
                    zero,
                )
                for row in earlier
            ]
            for j, start in enumerate(starts):
                factors = _falling(rho + len(start) + terms - 1, orders[j])
                indicial = sum([entry * factors[k] for k, entry in newest[j]], zero)
                record(j, divided(known[j], indicial, self.degree), factors)
            if terms == look:
                look += max(LEAST_STRIDE, terms // STRIDE_SHARE)
                latest = max(bits_of(size(history[j, 0][0] + history[j, 0][1])) for j in range(len(orders)))
                peak = max(peak, latest)
                if terms < least_terms or latest > peak - bits / 4:
                    continue
                peak = max(peak, *(bits_of(size(value)) for value in sums.values()))
                if latest > peak - bits + NEARLY_BITS:
                    continue
                gap = arb(terms + 1 + len(starts[0]) - orders[0]) - size(zero + rho)
                tails = self._tails(history, gap)
                if tails and max(bits_of(tail / gap) for tail in tails) <= peak - bits:
                    values = [
                        blurred(value, tails[j] / gap ** (orders[j] - k)) for (j, k), value in sums.items()
                    ]
                    return Series(
                        values, terms, kept, [t / gap**n for t, n in zip(tails, orders, strict=True)]
                    )
        raise NotCertifiedError(f"a power series needs more than {LARGEST_TERMS} terms")

    def _tails(self, history: Mapping[Slot, Sequence[acb_poly]], gap: arb) -> list[arb]:
        """Bounds on the rest of each highest derivative, for coefficients that end where they were cut.

        There are none while the terms are too few for a contraction.
        """
        count = len(self.orders)
        defects, pulls = [], np.zeros((count, count))
        for j, (row, (first, change)) in enumerate(zip(self.norms, self.leading, strict=True)):
            pairs = (
                pair for slot, norms in row.items() for pair in zip(history[slot], norms[1:-1], strict=False)
            )
            defects.append(sum((size(term) * norm for term, norm in pairs), arb(0)) / (first - change))
            for (i, k), norms in row.items():
                if k < self.orders[i]:
                    pulls[j, i] += float(norms[0] / gap ** (self.orders[i] - k) / (first - change))
        weights = np.ones(count)
        with np.errstate(all="ignore"):
            for _ in range(2 * count):
                weights = 1 + 2 * pulls @ weights
            if not (gap > 0 and (pulls @ weights / weights).max() < LARGEST_RATE):
                return []
        worst = reduce(
            arb.max, (defect / weight for defect, weight in zip(defects, weights.tolist(), strict=True))
        )
        return [worst * weight / (0.99 - LARGEST_RATE) for weight in weights.tolist()]


def _vanishing(entries: Sequence[acb_poly]) -> int:
    return next(lag for lag, entry in enumerate(entries) if any(c.abs_lower() > 0 for c in entry.coeffs()))


def _past(entries: Sequence[acb_poly]) -> tuple[int, Sequence[acb_poly]]:
    """The entries that act on earlier terms, without the zeros that they start with, and how many those are."""
    skip = next((lag for lag, entry in enumerate(entries[1:]) if len(entry)), 0)
    return skip, entries[1 + skip :]


def _falling(top: acb_poly | int, order: int) -> list[acb_poly | int]:
    return list(accumulate((top - k for k in range(order)), mul, initial=1))

"""The power series of solutions on one step (SPEC 8.3 and 8.12)."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import accumulate, count, islice
from operator import mul

import attrs
from flint import acb, acb_mat, acb_poly, arb, ctx

from certify.core.formula.balls import Symbols
from certify.determinant.balls import taylor
from certify.determinant.clearing import Slot, System
from certify.determinant.jets import inverse, spread

BLOCK = 16  # so many terms share a matrix
LONG = 12  # from this many lags on, products of matrices are quicker than those of polynomials

Term = list[list[acb_poly]]  # for each unknown, one term of each derivative in t, the highest too


@attrs.frozen(slots=False)
class Stencil:
    """In row j, entry l of a slot multiplies that derivative's term l places before the newest.

    Each entry is a polynomial in ζ, and each term a jet of this degree. So that FLINT does the inner loop, a term
    holds several solutions: place `columns`·m + c has ζ^m of solution c.
    """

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
        is_trimmed: bool = False,
    ) -> "Stencil":
        """On x = start + t·length. At a singular start, the powers of t that all terms share are divided out.

        A trimmed stencil leaves out what is below the precision, so it proves nothing.
        """
        orders, rows = system.orders, []
        factors = [
            taylor(factor, "lambda", eigenvalue[0], eigenvalue[1], degree + 1, constants).truncate(degree + 1)
            for factor in system.factors
        ]
        for j, row in enumerate(system.rows):
            plain: dict[Slot, list[acb_poly]] = {}
            for (i, k), by_factor in row.items():
                entries, unit = plain.setdefault((i, k), []), line[1] ** (orders[j] - k)
                for tree, factor in zip(by_factor, factors, strict=False):
                    series, scaled = taylor(tree, "x", *line, terms, constants).coeffs(), factor * unit
                    series = _trimmed(series) if is_trimmed else series
                    entries += [acb_poly()] * (len(series) - len(entries))
                    entries[: len(series)] = [
                        old + scaled * c for old, c in zip(entries, series, strict=False)
                    ]
            shared = _vanishing(plain[j, orders[j]]) if is_singular else 0
            rows.append(
                {(i, k): ([acb_poly()] * (orders[i] - k) + e)[shared:] for (i, k), e in plain.items()}
            )
        return cls(orders, rows, degree)

    def terms(
        self, starts: Sequence[Sequence[acb_poly]], columns: int = 1, rho: acb_poly | None = None
    ) -> Iterator[Term]:
        """Without end. `starts` has the first coefficients of each unknown, and `rho` is a singular start's exponent.

        The first item is the sum of the terms that were given.
        """
        orders, width = self.orders, columns * (self.degree + 1)
        history = {(j, k): _History(width) for j, n in enumerate(orders) for k in range(n + 1)}
        earlier = [[history[slot].reader(e[1:], columns) for slot, e in row.items()] for row in self.rows]
        newest = [[(k, -e[0]) for (_, k), e in row.items() if e and len(e[0])] for row in self.rows]
        leading = [
            spread(inverse(own[0][1], self.degree), columns) if rho is None else None for own in newest
        ]

        def recorded(j: int, y: acb_poly, factors: Sequence[acb_poly | int]) -> list[acb_poly]:
            terms = [
                y,
                *(y * factor if rho is None else (y * factor).truncate(width) for factor in factors[1:]),
            ]
            for k, term in enumerate(terms):
                history[j, k].record(term)
            return terms

        first = 0 if rho is None else rho
        given = [
            [recorded(j, y, _falling(first + p, n)) for p, y in enumerate(starts[j])]
            for j, n in enumerate(orders)
        ]
        yield [[sum(terms, acb_poly()) for terms in zip(*each, strict=True)] for each in given]
        for p in count():
            known = []
            for row in earlier:
                total = acb_poly()
                for added in row:
                    total = added(total)
                known.append(total.truncate(width))
            term = []
            for j, total in enumerate(known):
                factors = _falling(first + len(starts[j]) + p, orders[j])
                if (scale := leading[j]) is None:
                    indicial = sum([entry * factors[k] for k, entry in newest[j]], acb_poly())
                    y = (total * inverse(indicial, self.degree)).truncate(width)
                else:  # a division by a short whole number is cheap at any precision
                    divisor = acb(factors[-1])  # type: ignore[arg-type]
                    y = acb_poly([c / divisor for c in (total * scale).truncate(width).coeffs()])
                term.append(recorded(j, y, factors))
            yield term


class _History:
    """The terms of one derivative, the newest first. For a long stencil they are also the rows of matrices."""

    def __init__(self, width: int) -> None:
        self.width, self.row = width, -1
        self.terms, self.blocks = deque[acb_poly](maxlen=0), deque[acb_mat](maxlen=0)

    def record(self, term: acb_poly) -> None:
        self.terms.appendleft(term)
        if self.blocks.maxlen:
            self.row = row = (self.row + 1) % BLOCK
            if not row:
                self.blocks.appendleft(acb_mat(BLOCK, self.width))
            block = self.blocks[0]
            for column, coefficient in enumerate(term.coeffs()):
                block[row, column] = coefficient

    def reader(self, entries: Sequence[acb_poly], columns: int) -> Callable[[acb_poly], acb_poly]:
        """It adds the terms, times these entries, to a sum."""
        skip = next((lag for lag, entry in enumerate(entries) if len(entry)), 0)
        entries, long = entries[skip:], max(map(len, entries[skip + LONG :]), default=0)
        # So many powers of ζ have long series, and FLINT's dot products take those.
        weights = [_windows([acb(0)] * skip + [entry[m] for entry in entries]) for m in range(long)]
        short = [spread(entry.right_shift(long).left_shift(long), columns) for entry in entries[:LONG]]
        short = short[: max((lag + 1 for lag, entry in enumerate(short) if len(entry)), default=0)]
        self.terms = deque(maxlen=max(self.terms.maxlen or 0, skip + len(short)))
        if long:
            self.blocks = deque(maxlen=max(self.blocks.maxlen or 0, len(weights[0]) // BLOCK + 1))

        def added(total: acb_poly) -> acb_poly:
            for m, windows in enumerate(weights):
                product = sum(map(mul, windows[self.row :: BLOCK], self.blocks), acb_mat(1, self.width))
                total += acb_poly(product.entries()).left_shift(m * columns)
            return sum(map(mul, short, islice(self.terms, skip, None)), total)

        return added


def _windows(lags: Sequence[acb]) -> list[acb_mat]:
    """Item q multiplies a block whose first row has the lag q."""
    gap = [acb(0)] * (BLOCK - 1)
    backward = [*gap, *reversed(lags), *gap]
    return [acb_mat(1, BLOCK, backward[k : k + BLOCK]) for k in reversed(range(len(lags) + BLOCK - 1))]


def _trimmed(series: list[acb]) -> list[acb]:
    """The series of an entire function, or of one that has settled, soon falls below the rounding of its start."""
    least = sum((c.abs_upper() for c in series[:2]), arb(0)) * arb(2) ** -ctx.prec
    while len(series) > 2 and series[-1].abs_upper() < least:
        series.pop()
    return series


def _vanishing(entries: Sequence[acb_poly]) -> int:
    return next(lag for lag, entry in enumerate(entries) if any(c.abs_lower() > 0 for c in entry.coeffs()))


def _falling(top: acb_poly | int, order: int) -> list[acb_poly | int]:
    return list(accumulate((top - k for k in range(order)), mul, initial=1))

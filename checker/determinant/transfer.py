"""The transfer matrix of one step, for every λ of a disc (SPEC 8.12).

Its Taylor coefficients in x and λ come from a recurrence. Gronwall's inequality bounds it on a larger disc in each
of the two, so Cauchy's inequality bounds what is left out.
"""

from collections import deque
from collections.abc import Mapping, Sequence
from functools import cached_property
from math import factorial, prod
from typing import Annotated, NamedTuple

import attrs
from flint import acb, acb_mat, acb_poly, arb, fmpq

from checker.core import limits
from checker.core.compare import require, require_less
from checker.core.disc import Disc
from checker.core.expressions.formulas import degree_in
from checker.core.limits import Precision
from checker.determinant.balls import Symbols
from checker.determinant.convolution import BLOCK, Convolution, convolution
from checker.determinant.expansions import Line, Local, local, reciprocal_series
from checker.determinant.models import unit_square
from checker.determinant.system import Slot, System

Degree = Annotated[int, range(limits.MODEL_DEGREE + 1)]


class Step(NamedTuple):
    to: fmpq  # a position on the path
    terms: limits.Size  # of the series in x
    reach: fmpq  # the radius of the larger disc in x, in lengths of the step
    cells: Annotated[int, range(1, limits.GRID + 1)]  # so many boxes across cover that disc
    degree: Degree  # of the series in λ
    wide: fmpq  # the radius of the larger disc in λ
    scale: Annotated[tuple[fmpq, ...], range(1, limits.EQUATION_ORDER + 1)]  # the unit of each entry of Y
    precision: Precision
    is_charted: bool  # whether the subspace is then written as a graph

    def work(self, system: System) -> int:
        width = sum(system.orders) * (self.degree + 1)
        products = system.products(self.terms)
        boxed = self.cells**2 * system.nodes
        bounds = system.expansion_products(self.terms) + 100 * boxed
        bounds += 20 * self.degree * sum(factor.size for factor in system.factors)
        each_term = products * (width + 4) + system.long_factors * width**2 // 128
        # Most factors are short, so a product costs about as much as one at half the precision.
        series = limits.work(0, self.terms * each_term, self.precision // 2)
        return series + limits.work(products * (width + BLOCK) + boxed, bounds, self.precision)


class Segment(NamedTuple):
    """x = start + t·length, for 0 ≤ t ≤ 1."""

    start: acb
    length: acb


@attrs.frozen(slots=False)
class Transfer:
    """In the step's units it takes Y at the start to Y at the end. Here λ = centre + radius·ζ."""

    system: System
    constants: Symbols
    segment: Segment
    disc: Disc
    step: Step

    def __attrs_post_init__(self) -> None:
        step = self.step
        require(
            step.reach > 1 and step.wide > self.disc.radius, "transfer.discs", "each larger disc is larger"
        )
        has_units = len(step.scale) == len(self.slots) and all(unit > 0 for unit in step.scale)
        require(has_units, "transfer.scale", "each entry of Y has a positive unit")

    @cached_property
    def slots(self) -> list[Slot]:
        return [(j, k) for j, order in enumerate(self.system.orders) for k in range(order)]

    @cached_property
    def rows(self) -> list[Mapping[Slot, Sequence[Local]]]:
        """The coefficients of the system, by the functions of λ that they multiply."""
        line = Line("x", *self.segment, self.step.terms, self.step.reach, self.constants)
        return [
            {
                slot: [line.local(formula, self.step.cells) for formula in by_power]
                for slot, by_power in row.items()
            }
            for row in self.system.rows
        ]

    @cached_property
    def factors(self) -> list[Local]:
        """The system's functions of λ, as series in ζ, with their swings on the larger disc."""
        centre, radius, step = self.disc.centre.ball(), self.disc.radius, self.step
        line = Line("lambda", centre, acb(arb(radius)), step.degree + 1, step.wide / radius, self.constants)
        return [line.local(factor, step.cells) for factor in self.system.factors]

    def factors_within(self, in_zeta: arb) -> list[Local]:
        """With their swings on a smaller disc, by Schwarz's lemma if they are no polynomials."""
        share = in_zeta * arb(self.disc.radius / self.step.wide)
        return [
            Local(series, swing * share) if degree_in(factor, "lambda") is None else local(series, in_zeta)
            for factor, (series, swing) in zip(self.system.factors, self.factors, strict=True)
        ]

    def matrices(self) -> list[acb_mat]:
        """The coefficient of each power of ζ. The radii of the first hold all that is left out."""
        n, error = len(self.slots), self.error() * unit_square()
        values = [packed.coeffs() for packed in self._values()]
        matrices = [acb_mat(n, n, [error] * (n * n)), *(acb_mat(n, n) for _ in range(self.step.degree))]
        for row, coefficients in enumerate(values):
            for place, coefficient in enumerate(coefficients):
                power, column = divmod(place, n)
                matrices[power][row, column] += coefficient
        return matrices

    def error(self) -> arb:
        """A bound on what the two series leave out of each entry."""
        reach, stretch = arb(self.step.reach), arb(self.step.wide / self.disc.radius)
        in_x = (reach * self.rate(reach, arb(1))).exp() * reach ** (1 - self.step.terms) / (reach - 1)
        in_lambda = self.rate(arb(1), stretch).exp() * stretch**-self.step.degree / (stretch - 1)
        return (self.step.degree + 1) * in_x + in_lambda

    def rate(self, in_t: arb, in_zeta: arb) -> arb:
        """A bound on |dY/dt|/|Y| in the step's units, for |t| and |ζ| up to these. `in_t` is at most the reach."""
        units, most = dict(zip(self.slots, self.step.scale, strict=True)), arb(0)
        for j, k in self.slots:
            pulls = {(j, k + 1): arb(1)} if (j, k + 1) in units else self.pulls(j, in_t, in_zeta)
            most = most.max(
                sum((pull * arb(units[slot] / units[j, k]) for slot, pull in pulls.items()), arb(0))
            )
        return (most * self.segment.length.abs_upper()).upper()

    def pulls(self, j: int, in_t: arb, in_zeta: arb) -> dict[Slot, arb]:
        """A bound on each other coefficient of equation j over its leading one, on the same discs."""
        powers = self.factors_within(in_zeta)
        share = in_t / arb(self.step.reach)  # by Schwarz's lemma, of the swing on the whole disc
        bounds = {slot: _centre_and_swing(each, powers, share) for slot, each in self.rows[j].items()}
        centre, swing = bounds.pop((j, self.system.orders[j]))
        require_less(swing, centre.abs_lower(), "transfer.leading")
        return {slot: (c.abs_upper() + s) / (centre.abs_lower() - swing) for slot, (c, s) in bounds.items()}

    def _values(self) -> list[acb_poly]:
        """Each entry of Y at the end, for all n solutions at once: place n·j + c has ζ^j of solution c."""
        n, length, scale = len(self.slots), self.segment.length, self.step.scale
        unknowns = [_Unknown(order) for order in self.system.orders]
        for column, (j, k) in enumerate(self.slots):
            unknowns[j].coming.append(
                acb_poly([arb(0)] * column + [arb(scale[column]) * length**k / factorial(k)])
            )
        width = n * (self.step.degree + 1)
        rows = [self._recurrence(j, unknowns, width) for j in range(len(unknowns))]
        for p in range(self.step.terms):
            for unknown in unknowns:
                unknown.take_term(p)
            highest = [_convolved(row, width) for row in rows]
            for unknown, term in zip(unknowns, highest, strict=True):
                unknown.put_highest(p, term)
        return [unknowns[j].sums[k] * (length**-k / arb(scale[e])) for e, (j, k) in enumerate(self.slots)]

    def _recurrence(self, j: int, unknowns: Sequence["_Unknown"], width: int) -> "_Row":
        """Equation j, solved for the newest term of its highest derivative in t."""
        order, degree = self.system.orders[j], self.step.degree
        row = {slot: self._about_centre(by_power) for slot, by_power in self.rows[j].items()}
        powers = [acb_poly([1]), *(series.right_shift(1).left_shift(1) for series, _ in self.factors[1:])]
        leading = sum((power * g[0] for power, g in zip(powers, row[j, order], strict=False)), acb_poly())
        inverse = reciprocal_series(-leading, degree + 1)
        groups: _Row = [
            (_spread((power * inverse).truncate(degree + 1), len(self.slots)), []) for power in powers
        ]
        for (i, k), by_power in row.items():
            first = 1 if (i, k) == (j, order) else 0  # the leading coefficient's first term is the divisor
            for (_, sums), coefficient in zip(groups, by_power, strict=False):
                lags = (coefficient * self.segment.length ** (order - k)).coeffs()[first:]
                if lags:
                    sums.append(convolution(lags, width))
                    unknowns[i].readers[k].append(sums[-1])
        return [group for group in groups if group[1]]

    def _about_centre(self, by_power: Sequence[Local]) -> list[acb_poly]:
        """The first is the value at the centre. Where a potential nearly cancels λ, the radii then follow it."""
        pairs = zip(by_power, self.factors, strict=False)
        at_centre = sum((g.series * factor.series[0] for g, factor in pairs), acb_poly())
        return [at_centre, *(g.series for g in by_power[1:])]


# For each function of λ its factor, and the products of its coefficients with the derivatives.
_Row = list[tuple[acb_poly, list[Convolution]]]


class _Unknown:
    """The series Σ y_p·t^p of one unknown. Term p of its derivative k is y_(p+k)·(p + 1)…(p + k)."""

    def __init__(self, order: int) -> None:
        self.order = order
        self.coming: deque[acb_poly] = deque(maxlen=order)  # y_p and those after it that are known
        self.sums = [acb_poly()] * order
        self.readers: list[list[Convolution]] = [[] for _ in range(order + 1)]  # of each derivative

    def take_term(self, p: int) -> None:
        """Term p of each derivative below the highest."""
        for k, y in enumerate(self.coming):
            term = y * prod(range(p + 1, p + k + 1)) if k else y
            self.sums[k] += term
            for reader in self.readers[k]:
                reader.append(term)

    def put_highest(self, p: int, term: acb_poly) -> None:
        for reader in self.readers[self.order]:
            reader.append(term)
        divisor = acb(prod(range(p + 1, p + self.order + 1)))
        self.coming.append(acb_poly([coefficient / divisor for coefficient in term.coeffs()]))


def _convolved(row: _Row, width: int) -> acb_poly:
    total = acb_poly()
    for factor, sums in row:
        part = acb_poly()
        for each in sums:
            part = each.added_to(part)
        total += factor * part
    return total.truncate(width)


def _spread(series: acb_poly, n: int) -> acb_poly:
    """A series in ζ, with its coefficients n places apart, as those of the solutions are."""
    gap = [acb(0)] * (n - 1)
    return acb_poly([entry for coefficient in series.coeffs() for entry in (coefficient, *gap)])


def _centre_and_swing(by_power: Sequence[Local], powers: Sequence[Local], share: arb) -> tuple[acb, arb]:
    """The value of Σ f_m(λ)·g_m(x) at the two centres, and how far it can move from that."""
    centre, swing = acb(0), arb(0)
    for g, power in zip(by_power, powers, strict=False):
        moved = g.swing * share
        centre += power.series[0] * g.series[0]
        swing += power.swing * (g.series[0].abs_upper() + moved) + power.series[0].abs_upper() * moved
    return centre, swing

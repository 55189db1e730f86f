"""The first step from a regular singular end, by the series of Frobenius (SPEC 8.3 and 8.4)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import acb_poly, arb, ctx
from gmpy2 import mpq

from certify.core.errors import NotCertifiedError
from certify.core.formula.balls import ball, real_ball
from certify.core.formula.tree import Tree, is_polynomial
from certify.core.numbers import Json, Rational, round_down, text
from certify.core.regions import Disc
from certify.determinant.balls import ball_value, bits_of, modulus_bits, size, taylor, unit_box
from certify.determinant.jets import blurred, cut
from certify.determinant.path import Path
from certify.determinant.recurrence import Stencil
from certify.determinant.steps import PLANNING_BITS

PLANNING_TERMS = 16
HALVINGS = 200
LARGEST_TERMS = 2**19
REACHES = (4, 8, 16, 32, 64)  # of Cauchy's bound on a coefficient that is no polynomial
VARIATION = 0.3  # of the leading coefficient on the step. The series then gains more than a bit a term
GROWTH = 0.2  # on the step, as a share of the accuracy
SPARE_BITS = 12  # by which the last terms are smaller than the tail may be
SPARE_TERMS = 24  # of a coefficient that is no polynomial, beyond twice what Cauchy's bound needs


class Series(NamedTuple):
    exponent: acb_poly
    coefficients: list[acb_poly]
    values: list[acb_poly]  # Y at the end of the step


class FirstStep(NamedTuple):
    path: Path
    side: int
    end: Rational
    growth: float
    reach: int
    least_terms: int  # which the contraction needs, and Cauchy's bound on the coefficients

    @property
    def start(self) -> Rational:
        return mpq(self.side * self.path.last)

    @property
    def span(self) -> int:
        return self.path.span_at((self.start + self.end) / 2)

    @property
    def exponents(self) -> tuple[Tree, ...]:
        return self.path.ends[self.side].exponents

    def solve(self, eigenvalue: acb_poly, degree: int, bits: float) -> list[Series]:
        """For each exponent, until the terms are 2^−bits of the largest."""
        path, line = self.path, self.path.line(self.span, self.start, self.end)
        terms = 2 * self.least_terms + SPARE_TERMS
        stencil = Stencil.expand(
            path.system(self.span), line, eigenvalue, degree, terms, path.constants(), True
        )
        solutions = []
        for exponent in self.exponents:
            rho = taylor(exponent, "lambda", eigenvalue[0], eigenvalue[1], degree + 2, path.constants())
            coefficients, sums, peak = self._summed(stencil, cut(rho, degree), bits)
            values = [
                blurred(total, arb(2) ** math.ceil(peak - bits)) * line[1] ** -k
                for k, total in enumerate(sums)
            ]
            solutions.append(Series(rho, coefficients, values))
        return solutions

    def _summed(
        self, stencil: Stencil, rho: acb_poly, bits: float
    ) -> tuple[list[acb_poly], list[acb_poly], float]:
        [order], coefficients, quiet = stencil.orders, [], 0
        sums, peak, least = [acb_poly()] * order, -math.inf, self.least_terms + 2 * float(size(rho))
        patience = min(PLANNING_TERMS, max(map(len, stencil.rows[0].values())))  # some terms may be 0
        for [term] in stencil.terms([[acb_poly([1])]], rho=rho):
            coefficients.append(term[0])
            sums = [total + part for total, part in zip(sums, term, strict=False)]
            peak = max(peak, bits_of(size(term[0])))
            latest = max(map(modulus_bits, term[-1].coeffs()), default=-math.inf)
            quiet = quiet + 1 if latest < peak - bits - SPARE_BITS else 0
            if quiet >= patience and len(coefficients) > least:
                break
            if len(coefficients) > LARGEST_TERMS:
                raise NotCertifiedError(f"a power series needs more than {LARGEST_TERMS} terms")
        return coefficients, sums, peak

    def to_json(self, terms: int, disc: Disc) -> Json:
        step = [text(self.end), terms, str(self.reach)]
        return {
            "kind": "frobenius",
            "step": step,
            "reach": text(_exponent_reach(self.path, self.exponents, disc)),
        }


def first_step(path: Path, side: int, goal: Rational, disc: Disc, bits: float) -> FirstStep:
    """The longest one towards the goal that the checker's conditions on a series allow."""
    start, way = mpq(side * path.last), 1 - 2 * side
    length = min(mpq(1, 2), abs(goal - start))
    span = path.span_at(start + way * length / 2)
    with ctx.workprec(PLANNING_BITS):
        system, eigenvalue = path.system(span), acb_poly([ball(disc.centre), real_ball(disc.radius)])
        if system.functions:
            raise NotCertifiedError(
                "beside a singular end with given exponents, the eigenvalue may not stand inside a function in the "
                "equation. Ask for a bounded solution there, or for one that vanishes"
            )
        for _ in range(HALVINGS):
            end, length = start + way * length, length / 2
            terms, reach = _cauchy(path, span, start, end, bits) if system.analytic else (0, 1)
            if terms > bits / 2 + PLANNING_TERMS:
                continue
            line = path.line(span, start, end)
            growth = _growth(
                Stencil.expand(system, line, eigenvalue, 8, PLANNING_TERMS, path.constants(), True)
            )
            if growth[1] <= GROWTH * bits * math.log(2):
                return FirstStep(path, side, end, growth[1], reach, math.ceil(max(terms, 4 * growth[0])))
    raise path.blocked(span, start)


def _growth(stencil: Stencil) -> tuple[float, float]:
    """The rate that the contraction must outrun, and the part of it that a shorter step would lessen."""
    [row], [order] = stencil.rows, stencil.orders
    first, *others = row[0, order]
    change = size(first.right_shift(1)) + sum(map(size, others), arb(0))
    if not change < VARIATION * first[0].abs_lower():
        return math.inf, math.inf

    def rate(skip: int) -> float:
        sizes = [
            sum(map(size, row.get((0, k), [])[skip:]), arb(0)) / first[0].abs_lower() for k in range(order)
        ]
        moduli = np.array([-1, *map(float, reversed(sizes))])
        return float(np.abs(np.roots(moduli)).max()) if np.isfinite(moduli).all() else math.inf

    return rate(0) + order, rate(1)


def _cauchy(path: Path, span: int, start: Rational, end: Rational, bits: float) -> tuple[float, int]:
    """The fewest terms that bound the rest of each coefficient, and the reach that gives them."""
    (origin, length), system = path.line(span, start, end), path.system(span)

    def largest(reach: float) -> float:
        values = {**path.constants(), "x": origin + abs(length) * reach * unit_box()}
        return max(bits_of(abs(ball_value(tree, values))) for tree in system.analytic)

    # A coefficient counts only against the leading one.
    values = {**path.constants(), "x": origin + length}
    tops = (ball_value(tree, values) for tree in system.rows[0][0, system.orders[0]])
    scale = min(largest(1), max(map(modulus_bits, tops)))
    if not math.isfinite(scale):
        return math.inf, 1
    return min(((bits + largest(reach) - scale) / math.log2(reach), reach) for reach in REACHES)


def _exponent_reach(path: Path, exponents: Sequence[Tree], disc: Disc) -> Rational:
    """So many radii from the centre of the disc, the exponents are still analytic."""
    analytic = [exponent for exponent in exponents if not is_polynomial(exponent, "lambda")]
    distance = max(2 * disc.radius, abs(disc.centre.re) + abs(disc.centre.im))
    while analytic and distance > 1.25 * disc.radius:
        values = {**path.constants(), "lambda": ball(disc.centre) + unit_box() * real_ball(distance)}
        if all(ball_value(exponent, values).is_finite() for exponent in analytic):
            return round_down(distance / disc.radius, 2)
        distance *= mpq(3, 4)
    return mpq(9, 8)

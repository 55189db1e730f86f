"""Taylor coefficients of a formula along a line, with a bound on the rest (SPEC 8.3).

Only this module may use `acb_series`, which cuts each result to `ctx.cap` terms in silence.
"""

from collections.abc import Callable
from typing import NamedTuple

from flint import acb, acb_poly, acb_series, arb, arb_poly, ctx, fmpq

from checker.core.compare import require_less
from checker.core.errors import InvalidError
from checker.core.expressions.formulas import degree_in, evaluator
from checker.core.expressions.tree import Expression
from checker.determinant.balls import Balls, Symbols, ball_of, function_of, on_boxes
from checker.determinant.models import unit_square


class Expansion(NamedTuple):
    """The first coefficients, and a bound on the sum of the moduli of all later ones."""

    head: acb_poly
    tail: arb


class Local(NamedTuple):
    """The first coefficients of a function, and a bound on |f(t) − f(0)| on a disc, where it is holomorphic."""

    series: acb_poly
    swing: arb


def local(polynomial: acb_poly, radius: arb) -> Local:
    moduli = arb_poly([0, *(coefficient.abs_upper() for coefficient in polynomial.coeffs()[1:])])
    return Local(polynomial, moduli(radius))


def reciprocal_series(polynomial: acb_poly, terms: int) -> acb_poly:
    if polynomial.degree() <= 0:
        return acb_poly([1 / polynomial[0]])
    return _cut(lambda: acb_series(polynomial.coeffs(), prec=terms).inv(), terms)


class Line:
    """symbol = start + t·step. A formula that is no polynomial must be holomorphic for |t| ≤ reach."""

    def __init__(self, symbol: str, start: acb, step: acb, terms: int, reach: fmpq, constants: Symbols):
        self.symbol, self.terms, self.reach = symbol, terms, reach
        self.start, self.half_width, self.constants = start, abs(step) * arb(reach), constants
        self._grids: dict[int, Callable[[Expression], Balls]] = {}

        def leaf(head: str | fmpq) -> list[acb]:
            return [start, step] if head == symbol else [ball_of(head, constants)]

        self._polynomial = evaluator(lambda head: acb_poly(leaf(head)), _of_constants)
        self._series = evaluator(lambda head: acb_series(leaf(head), prec=terms), _of_series)

    def expand(self, formula: Expression) -> Expansion:
        if degree_in(formula, self.symbol) is not None:
            return Expansion(self._polynomial(formula), arb(0))
        require_less(1, self.reach, "expansion.reach")
        reach = arb(self.reach)
        [bound] = self._grid(1)(formula).values
        tail = bound.abs_upper() * reach ** (1 - self.terms) / (reach - 1)  # by Cauchy's bound
        return Expansion(_cut(lambda: self._series(formula), self.terms), tail)

    def local(self, formula: Expression, cells: int) -> Local:
        """On the disc |t| ≤ reach, which so many boxes across cover."""
        if degree_in(formula, self.symbol) is not None:
            return local(self._polynomial(formula), arb(self.reach))
        values = self._grid(cells)(formula).values
        series, swing = _cut(lambda: self._series(formula), self.terms), arb(0)
        for value in values:
            swing = swing.max((value - series[0]).abs_upper())
        return Local(series, swing)

    def _grid(self, cells: int) -> Callable[[Expression], Balls]:
        if cells not in self._grids:
            offsets, half = range(1 - cells, cells, 2), self.half_width / cells
            boxes = [self.start + half * (acb(j, k) + unit_square()) for j in offsets for k in offsets]
            self._grids[cells] = on_boxes(self.symbol, boxes, self.constants)
        return self._grids[cells]


def _cut(compute: Callable[[], acb_series], terms: int) -> acb_poly:
    cap, ctx.cap = ctx.cap, terms
    try:
        series = compute()
    except (ValueError, ZeroDivisionError):
        series = acb_series([], prec=0)
    finally:
        ctx.cap = cap
    if series.prec < terms:
        raise InvalidError("the series of a coefficient cannot be computed")
    return acb_poly(series.coeffs())


def _of_constants(name: str, *arguments: acb_poly) -> acb_poly:
    return acb_poly([function_of(name, *(argument[0] for argument in arguments))])


def _of_series(name: str, z: acb_series, *exponent: acb_series) -> acb_series:
    if exponent:
        return (exponent[0] * z.log()).exp()
    if name == "tanh":
        return (z * acb(0, 1)).tan() * acb(0, -1)
    if name in ("sin", "cos", "sinh", "cosh"):  # python-flint 0.8 gives a series' sine only 53 bits
        unit = acb(1) if name.endswith("h") else acb(0, 1)
        rising, falling = (z * unit).exp(), (z * -unit).exp()
        half = acb(1) / 2  # it also cannot divide the zero series
        return (rising + falling) * half if name.startswith("cos") else (rising - falling) * (half / unit)
    result: acb_series = getattr(z, {"/": "inv", "arctan": "atan"}.get(name, name))()
    return result

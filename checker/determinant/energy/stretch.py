"""The energy of the equations on one piece of the path (SPEC 8.22)."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, pairwise, product
from typing import Annotated

import attrs
from flint import fmpq

from checker.core import limits
from checker.core.compare import is_at_most, is_less, require
from checker.core.errors import InvalidError
from checker.core.exact import Complex
from checker.core.expressions.algebra import Identities
from checker.core.expressions.folding import HALF, constant, minus, over, times, total
from checker.core.expressions.formulas import (
    LAMBDA,
    MINUS_ONE,
    ONE,
    ZERO,
    X,
    conjugate,
    degree_in,
    in_lambda,
    number,
)
from checker.core.expressions.functions import FUNCTIONS, OPERATIONS, Coefficient
from checker.core.expressions.tree import Expression, read_tree
from checker.core.schema import Node
from checker.determinant.asymptotic import form_of_call
from checker.determinant.boundary import End, Equations, Few, WeightedEnd, orders_of
from checker.determinant.energy import forms
from checker.determinant.energy.forms import Balance, Entry, Form
from checker.determinant.energy.positivity import Segment, far_values, pivots
from checker.determinant.pieces import Piece
from checker.determinant.system import System

NODE_BITS = 64

Matrix = Annotated[tuple[Annotated[tuple[Complex, ...], Few], ...], Few]


class Formula(Coefficient):
    @classmethod
    def from_node(cls, node: Node) -> Expression:
        return read_tree(node, cls.symbols, OPERATIONS | dict.fromkeys(FUNCTIONS, range(1, 2)))


@attrs.frozen
class Multiplier:
    rate: Formula  # ϱ′/ϱ, for the weight ϱ
    matrix: Annotated[tuple[Annotated[tuple[Formula, ...], Few], ...], Few]
    nodes: Annotated[tuple[fmpq, ...], range(1, limits.STEPS + 1)]  # values of t, at which a gauge is given


@attrs.frozen(slots=False)
class Stretch:
    piece: Piece
    equations: Equations
    system: System  # their solved form
    multiplier: Multiplier
    end: End | None  # if the piece is a ray

    @cached_property
    def balances(self) -> list[Balance]:
        """For the terms without λ, and for those with it."""
        matrix, rate = self.multiplier.matrix, self.multiplier.rate
        tested = (forms.tested(self.equations, matrix, power) for power in (0, 1))
        return [forms.by_parts(form, rate, self.piece.budget) for form in tested]

    @property
    def flux(self) -> Form:
        plain, mass = (balance.flux for balance in self.balances)
        return forms.added(plain, forms.scaled(mass, LAMBDA))

    @cached_property
    def segments(self) -> list[Segment]:
        """Those between the nodes, and the rest of a ray."""
        nodes = self.multiplier.nodes
        inner = [Segment(self.piece, first, last) for first, last in pairwise(nodes)]
        return [*inner, Segment(self.piece, nodes[-1], None)] if self.piece.is_ray else inner

    def prove_admissible(self) -> None:
        """All that does not depend on the half-plane."""
        rate, matrix, nodes = attrs.astuple(self.multiplier, recurse=False)
        if {len(matrix), *map(len, matrix)} != {len(self.equations)}:
            raise InvalidError("expected a row and a column of the multiplier for each unknown")
        limits.within(max(node.height_bits() for node in nodes), NODE_BITS, "the length of a node in bits")
        reaches = nodes[0] == 0 and (self.piece.is_ray or nodes[-1] == 1)
        require(
            reaches and all(a < b for a, b in pairwise(nodes)),
            "energy.nodes",
            "the nodes rise along the piece",
        )
        terms = [term for equation in self.equations for term in equation]
        is_linear = all(term.power <= 1 and degree_in(term.coefficient, "lambda") == 0 for term in terms)
        require(is_linear, "energy.linear", "the equations are linear in lambda")
        formulas = [
            rate,
            *(factor for row in matrix for factor in row),
            *(term.coefficient for term in terms),
        ]
        is_smooth = all(segment.is_holomorphic(formulas) for segment in self.segments)
        require(is_smooth, "energy.holomorphic", "each formula is holomorphic along the closed piece")
        require(Identities().is_zero(minus(rate, conjugate(rate))), "energy.rate", "the rate is real")
        orders = orders_of(self.equations)
        entries = (entry for balance in self.balances for entry in forms.entries_of(balance.flux))
        require(all(k < orders[j] for k, j, _ in entries), "energy.flux", "the flux holds only entries of Y")
        mass = self.balances[1].density
        require(forms.is_hermitian(mass, self.piece.budget), "energy.hermitian", "the mass is Hermitian")
        is_definite = all(segment.is_positive(mass) for segment in self.segments)
        require(is_definite, "energy.mass", "the mass is not negative")
        if self.end is not None:
            self._prove_ray(self.end)

    def _prove_ray(self, end: End) -> None:
        far = far_values(self.piece)
        balls = (far(c).bounded() for balance in self.balances for c in balance.flux.values())
        is_bounded = all(ball is not None and ball.is_finite() for ball in balls)
        require(is_bounded, "energy.ray-flux", "the coefficients of the flux are bounded along the ray")
        allowed = self._allowed_rate(end)
        far(allowed)  # so that it keeps off each cut, and has the conjugate that is written next
        excess = minus(self.multiplier.rate, times(HALF, total(allowed, conjugate(allowed))))
        is_light = Identities().is_zero(excess) or is_at_most(
            far(times(self.piece.step, excess)).ball.real, 0
        )
        require(is_light, "energy.ray-rate", "the weight grows no faster than the end allows")

    def _allowed_rate(self, end: End) -> Expression:
        """With a weight of this rate, the weighted square of an eigenfunction tends to 0."""
        if isinstance(end, WeightedEnd) and end.weight is not None:
            return times(number(2), end.weight)
        if end.decays:
            return ZERO
        drift, leading = (self._coefficient(derivative) for derivative in (1, 2))
        is_fixed = degree_in(over(drift, leading), "lambda") == 0
        require(is_fixed, "energy.ray-drift", "the drift along the ray does not hold lambda")
        return over(drift, leading)

    def _coefficient(self, derivative: int) -> Expression:
        terms = (term for term in self.equations[0] if term.derivative == derivative)
        return total(*(in_lambda([*[ZERO] * term.power, term.coefficient]) for term in terms))

    def gauges(self, matrices: Sequence[Matrix]) -> list[Form]:
        """Each is a Hermitian form in the derivatives below half the order of their unknown."""
        orders = enumerate(orders_of(self.equations))
        low = [Entry(k, j) for j, order in orders for k in range(order) if 2 * k < order]
        sizes = {len(line) for matrix in matrices for line in (matrix, *matrix)}
        if len(matrices) != len(self.multiplier.nodes) or sizes != {len(low)}:
            raise InvalidError(
                "expected a gauge at each node, with a row and a column for each low derivative"
            )
        pairs = list(product(low, low))
        stated = (zip(pairs, map(constant, chain(*matrix)), strict=True) for matrix in matrices)
        return [forms.real_part(forms.collected(terms)) for terms in stated]

    def prove_positive(self, turn: Expression, level: Expression, gauges: Sequence[Form]) -> None:
        plain, mass = (balance.density for balance in self.balances)
        energy = forms.added(forms.scaled(plain, turn), forms.scaled(mass, level))
        energy = forms.pruned(forms.real_part(energy), self.piece.budget)
        for segment, gauge in zip(self.segments, self._interpolated(gauges), strict=True):
            density = forms.added(energy, forms.slope(gauge, self.multiplier.rate))
            unknowns = {Entry(0, j) for j in range(len(self.equations))}
            require(
                unknowns <= set(forms.entries_of(density)),
                "energy.unknowns",
                "the density holds each unknown",
            )
            require(segment.is_positive(density), "energy.density", "the density is positive")
            is_regular = all(_misses(leading, turn, level, segment) for leading in self._leading())
            require(
                is_regular, "energy.leading", "no leading coefficient is 0 for a lambda of the half-plane"
            )
            if segment.last is None and self.end is not None and not isinstance(self.end, WeightedEnd):
                is_held = _is_stiff(density, self.piece) or self._is_tame(self.end)
                require(is_held, "energy.ray-slope", "far out, the density or the equation controls u'")

    def _is_tame(self, end: End) -> bool:
        """Whether the drift is bounded along the ray, and with `decays` the last coefficient too."""
        far, leading = far_values(self.piece), self._coefficient(2)
        terms = (term for term in self.equations[0] if term.derivative in ((0, 1) if end.decays else (1,)))
        balls = (far(over(term.coefficient, leading)).bounded() for term in terms)
        return degree_in(leading, "lambda") == 0 and all(b is not None and b.is_finite() for b in balls)

    def _leading(self) -> list[Sequence[Expression]]:
        """Each by powers of λ."""
        return [row[j, self.system.orders[j]] for j, row in enumerate(self.system.rows)]

    def _interpolated(self, gauges: Sequence[Form]) -> Iterator[Form]:
        for segment, (first, last) in zip(self.segments, pairwise(gauges), strict=False):
            share = over(minus(X, segment.own.start), segment.own.step)
            change = forms.added(last, forms.scaled(first, MINUS_ONE))
            yield forms.added(first, forms.scaled(change, share))
        if self.piece.is_ray:
            yield gauges[-1]


def _misses(by_power: Sequence[Expression], turn: Expression, level: Expression, segment: Segment) -> bool:
    """Whether this polynomial in λ has no zero in the half-plane, anywhere on the closed segment."""
    if len(by_power) > 2 or not segment.is_holomorphic([over(ONE, by_power[-1])]):
        return False
    return len(by_power) == 1 or segment.is_right_of_zero(total(level, times(turn, over(*by_power))))


def _is_stiff(density: Form, ray: Piece) -> bool:
    """Whether, far out, the density is at least a constant times |u′|²."""
    if len(forms.entries_of(density)) != 2:  # a lone coefficient may cancel, and then has no pivot
        return False
    found = list(pivots(density, far_values(ray), form_of_call))
    return all(is_less(0, pivot.ball.real) for pivot in found) and found[1].least_scale() is not None

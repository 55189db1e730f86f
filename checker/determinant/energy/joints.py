"""What the fluxes leave at the ends and at each corner, once the conditions there are used (SPEC 8.22)."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, cast

from checker.core.compare import require
from checker.core.expressions.folding import over, times, total
from checker.core.expressions.formulas import LAMBDA, MINUS_ONE, ONE, ZERO, conjugate, degree_in, power
from checker.core.expressions.functions import Constant
from checker.core.expressions.tree import Expression
from checker.determinant.boundary import BoundaryProblem, Condition, EndTerm
from checker.determinant.energy import forms
from checker.determinant.energy.forms import Entry, Form
from checker.determinant.energy.positivity import is_positive_at
from checker.determinant.energy.stretch import Stretch
from checker.determinant.models import is_nonzero

Combination = dict[Entry, Expression]


class Port(NamedTuple):
    """Where a piece meets a joint."""

    piece: int
    node: int  # the first or the last
    side: int  # in the joint's conditions
    sign: Expression  # +1 where x leaves the piece, and −1 where it enters
    corner: Expression

    def outflow(self, flux: Form) -> Form:
        placed = {(a._replace(side=self.side), b._replace(side=self.side)): c for (a, b), c in flux.items()}
        return forms.scaled(forms.with_value(placed, "x", self.corner), self.sign)


class Joint:
    def __init__(
        self,
        problem: BoundaryProblem,
        conditions: Sequence[Condition],
        ports: Sequence[Port],
        stretches: Sequence[Stretch],
    ):
        self.problem, self.ports, self.budget = problem, ports, stretches[0].piece.budget
        self.given: list[tuple[Entry, Combination]] = []
        for condition in conditions:
            self._use(condition)
        whole = self._restricted([port.outflow(stretches[port.piece].flux) for port in ports])
        self.plain, at_one = (forms.with_value(whole, "lambda", value) for value in (ZERO, ONE))
        self.mass = forms.pruned(forms.added(at_one, forms.scaled(self.plain, MINUS_ONE)), self.budget)

    def prove_mass(self) -> None:
        require(
            forms.is_hermitian(self.mass, self.budget), "energy.hermitian", "the mass at a joint is Hermitian"
        )
        is_definite = is_positive_at(self.mass, self.problem.constants())
        require(is_definite, "energy.mass", "the mass at a joint is not negative")

    def prove_positive(self, turn: Expression, level: Expression, gauges: Sequence[Sequence[Form]]) -> None:
        gauge = self._restricted([port.outflow(gauges[port.piece][port.node]) for port in self.ports])
        parts = forms.scaled(self.plain, turn), forms.scaled(self.mass, level), forms.scaled(gauge, MINUS_ONE)
        form = forms.pruned(forms.real_part(forms.added(*parts)), self.budget)
        is_positive = is_positive_at(form, self.problem.constants())
        require(is_positive, "energy.joint", "the form at each joint is not negative")

    def _use(self, condition: Condition) -> None:
        """It gives its highest derivative from the others. If it has no pivot, it is left unused."""
        row: Combination = {}
        for side, unknown, derivative, exponent, coefficient in condition:
            for entry, share in self._in_free(Entry(derivative, unknown, side)).items():
                row[entry] = total(row.get(entry, ZERO), times(coefficient, power(LAMBDA, exponent), share))
        fixed = (entry for entry, coefficient in row.items() if degree_in(coefficient, "lambda") == 0)
        if pivots := [entry for entry in fixed if is_nonzero(self.problem.ball(row[entry]))]:
            factor = over(MINUS_ONE, row.pop(max(pivots)))
            self.given.append((max(pivots), {entry: times(factor, c) for entry, c in row.items()}))

    def _in_free(self, entry: Entry) -> Combination:
        combination = {entry: ONE}
        for pivot, others in self.given:
            factor = combination.pop(pivot, ZERO)
            for other, share in others.items():
                combination[other] = total(combination.get(other, ZERO), times(factor, share))
        self.budget.spend(*combination.values())
        return {free: share for free, share in combination.items() if share != ZERO}

    def _restricted(self, outflows: Sequence[Form]) -> Form:
        """Their sum, in the entries that are left free."""
        terms = []
        for (a, b), coefficient in forms.added(*outflows).items():
            for left, share in self._in_free(a).items():
                require(degree_in(share, "lambda") == 0, "energy.linear", "no conjugate of lambda arises")
                for right, factor in self._in_free(b).items():
                    terms.append(((left, right), times(conjugate(share), coefficient, factor)))
                    self.budget.spend(terms[-1][1])
        form = forms.pruned(forms.collected(terms), self.budget)
        is_linear = all(degree_in(coefficient, "lambda") in (0, 1) for coefficient in form.values())
        require(is_linear, "energy.linear", "the form at each joint is linear in lambda")
        return form


def joints_of(problem: BoundaryProblem, stretches: Sequence[Stretch]) -> Iterator[Joint]:
    """The regular ends make one joint, and each inner corner another."""
    corners, spans, interfaces = problem.corners, problem.spans, dict(problem.interfaces)
    entries = [Port(piece, 0, 1, MINUS_ONE, corners[max(span, 0)]) for piece, span in enumerate(spans)]
    # The left ray starts at its corner, like the right one, and so x leaves it at its first node.
    exits = [
        Port(piece, 0 if span < 0 else -1, 0, ONE, corners[min(span + 1, problem.last)])
        for piece, span in enumerate(spans)
    ]
    ends = entries[0]._replace(side=0), exits[-1]._replace(side=1)
    regular = [port for port, end in zip(ends, problem.ends, strict=True) if end.is_regular]
    yield Joint(problem, problem.conditions, regular, stretches)
    for corner, before, after in zip(spans[1:], exits, entries[1:], strict=False):
        continuity = [
            (EndTerm(0, j, k, 0, cast(Constant, ONE)), EndTerm(1, j, k, 0, cast(Constant, MINUS_ONE)))
            for j, k in problem.slots_at(corner)
        ]
        yield Joint(problem, interfaces.get(corner, continuity), [before, after], stretches)

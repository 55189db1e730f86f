"""No eigenvalue lies in a half-plane where the energy of every function is positive (SPEC 8.22)."""

from collections.abc import Iterator, Sequence
from typing import Annotated, NamedTuple

import attrs
from flint import acb, ctx, fmpq

from checker.core import limits
from checker.core.compare import is_less, require
from checker.core.errors import InvalidError, naming
from checker.core.exact import Complex
from checker.core.expressions.folding import constant
from checker.core.expressions.formulas import LAMBDA, MINUS_ONE, ONE, ZERO, number
from checker.core.expressions.tree import Expression, is_real
from checker.determinant.boundary import BoundaryProblem, Condition, EndTerm, pieces_of
from checker.determinant.energy import forms
from checker.determinant.energy.forms import Form
from checker.determinant.energy.joints import Joint
from checker.determinant.energy.positivity import is_positive_at
from checker.determinant.energy.stretch import Matrix, Multiplier, Stretch
from checker.determinant.pieces import Budget

PRECISION = 128
HALF_PLANES = 64


@attrs.frozen
class HalfPlane:
    """No eigenvalue has Re(turn·λ) ≥ level."""

    turn: Complex
    level: fmpq
    gauges: tuple[tuple[Matrix, ...], ...]  # for each piece, at each of its nodes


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


@attrs.frozen
class Energy:
    multipliers: tuple[Multiplier, ...]  # one for each piece
    half_planes: Annotated[tuple[HalfPlane, ...], range(1, HALF_PLANES + 1)]

    def prove(self, problem: BoundaryProblem) -> None:
        with naming("energy"), ctx.workprec(PRECISION):
            budget = Budget()
            stretches = self._stretches(problem, budget)
            joints = [
                (Joint(conditions, problem.ball, budget), ports) for conditions, ports in _joints(problem)
            ]
            outflows = [_outflows(joint, ports, stretches) for joint, ports in joints]
            for _, mass in outflows:
                require(
                    forms.is_hermitian(mass, budget), "energy.hermitian", "the mass at a joint is Hermitian"
                )
                is_definite = is_positive_at(mass, problem.constants())
                require(is_definite, "energy.mass", "the mass at a joint is not negative")
            for place, half_plane in enumerate(self.half_planes, 1):
                with naming(f"half-plane {place}"):
                    turn, level = constant(half_plane.turn), number(half_plane.level)
                    gauges = [s.gauges(own) for s, own in zip(stretches, half_plane.gauges, strict=True)]
                    for stretch, own in zip(stretches, gauges, strict=True):
                        stretch.prove_positive(turn, level, own)
                    for (joint, ports), (plain, mass) in zip(joints, outflows, strict=True):
                        gauge = joint.restricted(
                            forms.added(*(p.outflow(gauges[p.piece][p.node]) for p in ports))
                        )
                        parts = (
                            forms.scaled(plain, turn),
                            forms.scaled(mass, level),
                            forms.scaled(gauge, MINUS_ONE),
                        )
                        form = forms.pruned(forms.real_part(forms.added(*parts)), budget)
                        is_positive = is_positive_at(form, problem.constants())
                        require(is_positive, "energy.joint", "the form at each joint is not negative")

    def _stretches(self, problem: BoundaryProblem, budget: Budget) -> list[Stretch]:
        if {len(self.multipliers), *(len(each.gauges) for each in self.half_planes)} != {len(problem.spans)}:
            raise InvalidError("expected a multiplier and gauges for each piece of the path")
        _prove_setting(problem)
        is_joined = any(len({term.side for term in condition}) > 1 for condition in problem.conditions)
        is_level = all(multiplier.rate == ZERO for multiplier in self.multipliers)
        require(is_level or not is_joined, "energy.joined", "if a condition joins the ends, each rate is 0")
        left, right = problem.ends
        pieces = pieces_of(problem.corners, left.direction, right.direction, problem.constants(), budget)
        stretches = []
        for span, piece, multiplier in zip(problem.spans, pieces, self.multipliers, strict=True):
            end = None if not piece.is_ray else left if span < 0 else right
            stretches.append(Stretch(piece, problem.equations(span), multiplier, end))
            stretches[-1].prove_admissible()
        return stretches

    def work(self, problem: BoundaryProblem) -> int:
        """The budget limits the nodes that are built or evaluated."""
        gauges = sum(len(own) for half_plane in self.half_planes for own in half_plane.gauges)
        return limits.work(
            0, 20 * limits.EXPANSION_NODES + 10**4 * gauges * len(problem.slots) ** 2, PRECISION
        )


def _prove_setting(problem: BoundaryProblem) -> None:
    lines = [problem.line(span) for span in problem.spans]
    is_rising = all(a.imag.is_zero() and b.imag.is_zero() and is_less(0, b.real) for a, b in lines)
    require(is_rising and is_real(problem.parameter), "energy.path", "the path is real and rising")
    are_plain = all(end.is_regular or end.direction is not None for end in problem.ends)
    require(are_plain, "energy.ends", "each end is regular, or is a ray")
    require(
        not problem.has_functions_of_eigenvalue, "energy.linear", "no function, divisor or pivot holds lambda"
    )
    problem.prove_guards(acb(0))


def _joints(problem: BoundaryProblem) -> Iterator[tuple[Sequence[Condition], list[Port]]]:
    """The regular ends make one joint, and each inner corner another."""
    spans, corners, interfaces = problem.spans, problem.corners, dict(problem.interfaces)
    ends = Port(0, 0, 0, MINUS_ONE, corners[0]), Port(len(spans) - 1, -1, 1, ONE, corners[-1])
    yield problem.conditions, [port for port, end in zip(ends, problem.ends, strict=True) if end.is_regular]
    for piece, corner in enumerate(spans[1:], 1):
        continuity = [
            (EndTerm(0, j, k, 0, ONE), EndTerm(1, j, k, 0, MINUS_ONE))  # type: ignore[arg-type]
            for j, k in problem.slots_at(corner)
        ]
        # The left ray starts at its corner, like the right one.
        before = Port(piece - 1, 0 if corner == 0 else -1, 0, ONE, corners[corner])
        yield interfaces.get(corner, continuity), [before, Port(piece, 0, 1, MINUS_ONE, corners[corner])]


def _outflows(joint: Joint, ports: Sequence[Port], stretches: Sequence[Stretch]) -> tuple[Form, Form]:
    """The form at a joint without λ, and the factor of λ."""
    fluxes = []
    for port in ports:
        plain, mass = (balance.flux for balance in stretches[port.piece].balances)
        fluxes.append(port.outflow(forms.added(plain, forms.scaled(mass, LAMBDA))))
    whole = joint.restricted(forms.added(*fluxes))
    at_zero, at_one = (forms.with_value(whole, "lambda", value) for value in (ZERO, ONE))
    return at_zero, forms.pruned(forms.added(at_one, forms.scaled(at_zero, MINUS_ONE)), joint.budget)

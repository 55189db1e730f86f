"""Prove two-sided bounds on 1/‖(H − z)⁻¹‖ at points of the plane (SPEC 7.8 and 8.23)."""

from collections.abc import Callable, Sequence
from functools import partial

from certify.band.cost import resolvent_cost
from certify.band.resolvent import resolvent_claim
from certify.core.abilities import HasBands, HasBasis, require_basis
from certify.core.cost import Cost
from certify.core.errors import NotCertifiedError
from certify.core.numbers import Gaussian, Json
from certify.core.problem import Problem
from certify.core.runners import Runner
from certify.determinant.ability import DeterminantProblem
from certify.prove.checking import EFFORTS, first_accepted
from certify.prove.forecast import foresee
from certify.prove.ledger import expect, record
from certify.results.certificate import Certificate

BATCH = 8  # points in one task, so that sending the problem to a worker costs little beside them


def certify_pseudospectrum(
    problem: Problem, named: Sequence[Gaussian], grid: Sequence[Gaussian], runner: Runner
) -> Certificate:
    """One checked claim for each point, in their order. Only the points of a grid may lie on a band."""
    points = list(dict.fromkeys([*named, *grid]))
    certificate = _certified(problem, points, runner)
    if not isinstance(problem, HasBands):
        return certificate
    loose = (bound.point for bound in certificate.resolvent_bounds if not bound.lower)
    obstacles = {z: obstacle for z in loose if (obstacle := problem.obstacle(z))}
    if reasons := [f"{obstacles[z]}. Only an upper bound is proved there." for z in named if z in obstacles]:
        raise NotCertifiedError("\n".join(reasons), certificate)
    if obstacles:
        return certificate.with_notes(
            f"Note: {len(obstacles)} of the points lie on a band or too near one, and have only an upper bound."
        )
    return certificate


def _certified(problem: Problem, points: Sequence[Gaussian], runner: Runner) -> Certificate:
    cost_at, claims_at = _engine(problem)
    if priced := [z for z in points if not (isinstance(problem, HasBands) and problem.obstacle(z))]:
        farthest = max(map(complex, priced), key=abs)
        foresee(
            lambda: Cost().then(cost_at(farthest), len(points)),
            "Choose fewer points, or points nearer to the first eigenvalues.",
            runner,
        )
    batches = [points[start : start + BATCH] for start in range(0, len(points), BATCH)]

    def claims(effort: int) -> list[Json]:
        found = {}
        for number, batch in runner.as_finished(partial(claims_at, effort), batches, "pseudospectrum"):
            found[number] = batch
            record(problem, number, batch)
        return [claim for number in sorted(found) for claim in found[number]]

    expect(problem, range(len(batches)))
    return first_accepted(problem, map(claims, EFFORTS))


def _engine(
    problem: Problem,
) -> tuple[Callable[[complex], Cost], Callable[[int, Sequence[Gaussian]], list[Json]]]:
    """The cost of one point, and what makes the claims at some points with a given effort."""
    if isinstance(problem, DeterminantProblem) and not isinstance(problem, HasBasis):
        from certify.determinant import resolvent

        resolvent.require_operator(path := problem.determinant().path)
        return partial(resolvent.resolvent_cost, path), partial(resolvent.resolvent_claims, path)
    operator = require_basis(problem, "a pseudospectrum")
    return partial(resolvent_cost, operator), partial(_claims, operator)


def _claims(operator: HasBasis, effort: int, points: Sequence[Gaussian]) -> list[Json]:
    special = (
        operator.continuum_claim(z, effort) if isinstance(operator, HasBands) else None for z in points
    )
    return [claim or resolvent_claim(operator, z, effort) for z, claim in zip(points, special, strict=True)]

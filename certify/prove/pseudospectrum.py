"""Prove two-sided bounds on 1/‖(H − z)⁻¹‖ at points of the plane (SPEC 7.8 and 8.23)."""

from collections.abc import Callable, Sequence
from functools import partial

from certify.band.cost import resolvent_cost
from certify.band.resolvent import resolvent_claim
from certify.core.abilities import HasBasis, require_basis
from certify.core.cost import Cost
from certify.core.numbers import Gaussian, Json
from certify.core.problem import Problem
from certify.core.runners import Runner
from certify.determinant.ability import DeterminantProblem
from certify.prove.checking import EFFORTS, first_accepted
from certify.prove.forecast import foresee
from certify.prove.ledger import expect, record
from certify.results.certificate import Certificate

BATCH = 8  # points in one task, so that sending the problem to a worker costs little beside them


def certify_pseudospectrum(problem: Problem, points: Sequence[Gaussian], runner: Runner) -> Certificate:
    """One checked claim for each point, in their order."""
    cost_at, claims_at = _engine(problem)
    if points:
        farthest = max(map(complex, points), key=abs)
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
    return [resolvent_claim(operator, z, effort) for z in points]

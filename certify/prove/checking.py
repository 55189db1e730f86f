"""Hand claims to the checker, and try again when it refuses them."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TypeVar

import checker
from certify.core.errors import NotCertifiedError
from certify.core.log import log_step
from certify.core.numbers import Json
from certify.core.problem import Problem
from certify.core.progress import stage
from certify.results.caveats import notes_on
from certify.results.certificate import Certificate, assemble

T = TypeVar("T")

EFFORTS = range(3)  # an engine works more precisely at each


def certificate_of(problem: Problem, claims: Sequence[Json], order: Json | None = None) -> Certificate:
    """The verdict may be a refusal. The problem's remarks become the certificate's notes."""
    with stage("checking"):
        certificate = assemble(problem.statement(), claims, order)
    log_step(
        "the checker's verdict on %d claim(s): %s",
        len(claims),
        certificate.report.reason or certificate.verdict,
    )
    return certificate.with_notes(*notes_on(problem, certificate), *_engine_notes(problem, claims))


def objection(problem: Problem, claim: Json) -> str | None:
    """The condition at which the checker refuses this claim by itself, or its reason if there is no such name."""
    report = assemble(problem.statement(), [claim]).report
    log_step("the checker's verdict on one part of a proof: %s", report.reason or report.verdict)
    return report.condition or report.reason


def _engine_notes(problem: Problem, claims: Sequence[Json]) -> list[str]:
    """What is not proved where the determinant engine stood in for the band engine."""
    numbers = [str(number) for number, claim in enumerate(claims, 1) if claim.get("rule") == "subspaces"]
    if not numbers or problem.engines[0].name == "determinant":
        return []
    which = f"claim{'s' * (len(numbers) > 1)} {', '.join(numbers)}"
    return [
        f"Note: the determinant engine proved {which}. "
        "For this operator it proves no LTP constant, no condition number and no eigenvector."
    ]


def retry(
    attempts: Iterable[T],
    check: Callable[[T], Certificate],
    is_curable: Callable[[checker.Report], bool] = lambda report: True,
) -> tuple[T, Certificate]:
    """The first attempt that the checker accepts, or else the last that is worth making, with its certificate.

    An attempt is drawn only after the one before it is refused. There must be at least one.
    """
    for attempt in attempts:
        certificate = check(attempt)
        if not certificate.is_refused or not is_curable(certificate.report):
            break
    return attempt, certificate


def refusal(certificate: Certificate, subject: str) -> str:
    """Why the checker refuses it, in words for a user. The two sides of an inequality would tell them nothing."""
    report = certificate.report
    if report.verdict == "invalid":
        return f"the checker cannot take {subject}: {report.reason}"
    return f"the checker could not confirm {subject}: the bounds were too loose for its condition {report.condition}"


def accepted(certificate: Certificate) -> Certificate:
    if certificate.is_refused:
        raise NotCertifiedError(refusal(certificate, "the proof"))
    return certificate


def first_accepted(problem: Problem, attempts: Iterable[Sequence[Json]]) -> Certificate:
    """Each attempt is all the claims of a certificate."""
    return accepted(retry(attempts, partial(certificate_of, problem))[1])

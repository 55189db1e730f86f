"""From estimates to witnesses that the checker accepts, by the engines that serve the problem."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from gmpy2 import mpq

from certify.core.engine import Engine
from certify.core.errors import NotCertifiedError
from certify.core.log import log_step
from certify.core.numbers import BITS_PER_DIGIT, Json, precision, text
from certify.core.problem import Problem
from certify.core.routes import NoRouteError, by_best_route
from certify.core.runners import Runner
from certify.core.witness import Witness
from certify.prove.checking import EFFORTS, certificate_of, refusal, retry
from certify.prove.ledger import record
from certify.prove.request import Request
from certify.prove.targets import Target
from certify.results.certificate import Certificate


class Outcome(NamedTuple):
    """It has both a witness and a problem if the disc is wider than was asked."""

    target: Target
    engine: Engine[Problem]
    witness: Witness | None = None
    problem: str | None = None


def checked_outcomes(
    request: Request, targets: Sequence[Target], runner: Runner
) -> tuple[list[Outcome], Certificate | None]:
    batches: list[list[Outcome]] = [[] for _ in targets]
    for position, batch in runner.as_finished(partial(_by_any_engine, request), targets, "eigenvalues"):
        batches[position] = batch
        record(request.operator, targets[position].seed, _claims(batch))
    outcomes = [outcome for batch in batches for outcome in batch]
    certificate = _certificate(request, outcomes) if _claims(outcomes) else None
    if certificate is not None and certificate.is_refused:
        outcomes = runner.map(partial(_mended, request), outcomes, "raising the precision")
        mended = iter(outcomes)
        for target, batch in zip(targets, batches, strict=True):
            record(request.operator, target.seed, _claims([next(mended) for _ in batch]))
        certificate = _certificate(request, outcomes) if _claims(outcomes) else None
    return outcomes, certificate


def parted(request: Request, engine: Engine[Problem], target: Target) -> list[Target]:
    """Split a target whose estimate holds several eigenvalues, as far as the digits asked for can."""
    if target.seed.multiplicity == 1:
        return [target]
    parts = engine.part(request.operator, target.seed, request.digits)
    with precision(128 + 2 * request.digits * BITS_PER_DIGIT):
        return target.among(parts)


def _by_any_engine(request: Request, target: Target) -> list[Outcome]:
    """The outcomes of the first engine that does all that is asked, or else of the one that proves most."""
    try:
        return by_best_route(request.engines, lambda engine: _by_engine(request, engine, target), _shortfall)
    except NoRouteError as error:
        reasons = [f"with the {name} engine, {reason}" for name, reason in error.reasons.items()]
        problem = "; ".join(reasons) if len(reasons) > 1 else str(error)
        return [Outcome(target, request.engines[0], problem=problem)]


def _shortfall(outcomes: Sequence[Outcome]) -> float:
    """It falls as more claims are made, and is 0 once none has a problem."""
    return any(outcome.problem for outcome in outcomes) / (1 + len(_claims(outcomes)))


def _by_engine(request: Request, engine: Engine[Problem], target: Target) -> list[Outcome]:
    outcomes = [_outcome(request, engine, share, 0) for share in parted(request, engine, target)]
    if len(outcomes) == 1 and outcomes[0].witness is None:
        raise NotCertifiedError(outcomes[0].problem or "")
    return outcomes


def _outcome(request: Request, engine: Engine[Problem], target: Target, effort: int) -> Outcome:
    log_step("%s: the %s engine starts from %s, at effort %d", target, engine.name, target.seed.value, effort)
    try:
        witness = engine.prove(request.operator, target.seed, request.digits, effort)
    except NotCertifiedError as error:
        log_step("%s: %s", target, error)
        return Outcome(target, engine, problem=str(error))
    if witness.disc.radius > mpq(10) ** -request.digits:
        reached = f"a radius of {text(witness.disc.radius)}, not 1e-{request.digits}"
        return Outcome(target, engine, witness, f"the largest truncation reaches {reached}")
    return Outcome(target, engine, witness)


def _mended(request: Request, first: Outcome) -> Outcome:
    """Check the witness alone, and make it again with more effort for as long as it is refused."""
    if first.witness is None:
        return first

    def attempts() -> Iterator[Outcome]:
        yield first
        for effort in EFFORTS[1:]:
            again = _outcome(request, first.engine, first.target, effort)
            if again.witness is None:
                raise NotCertifiedError(again.problem or "")
            yield again

    try:
        outcome, alone = retry(
            attempts(),
            lambda attempt: _certificate(request, [attempt]),
            lambda report: report.verdict == "rejected",
        )
    except NotCertifiedError as error:
        return Outcome(first.target, first.engine, problem=str(error))
    if alone.is_refused:
        return Outcome(first.target, first.engine, problem=refusal(alone, "the claim"))
    return outcome


def _claims(outcomes: Sequence[Outcome]) -> list[Json]:
    return [outcome.witness.claim for outcome in outcomes if outcome.witness]


def _certificate(request: Request, outcomes: Sequence[Outcome]) -> Certificate:
    return certificate_of(request.operator, _claims(outcomes))

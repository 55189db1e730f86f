"""From a request to a checked certificate: locate, refine, build the witnesses, and ask the checker."""

from collections.abc import Iterator, Sequence
from functools import partial

import attrs
from gmpy2 import mpq

from certify.claims.isolation import isolation_claim
from certify.errors import InputError, NotCertifiedError
from certify.numbers import BITS_PER_DIGIT, Gaussian, Json, precision, rational, shown
from certify.operators.base import Operator
from certify.results import Certificate, assemble
from certify.runners import Runner
from certify.selection import Target, locate

LARGEST_DIGITS = 10_000
EFFORTS = 3  # each doubles the precision of a claim that the checker refused
FAR = 0.1  # of the size of an eigenvalue, or of the distance to its neighbour
ROUNDING = 1e-3  # of its size: a point that is given to a few digits is not far


@attrs.frozen
class Request:
    operator: Operator
    digits: int
    ltp: str = "proved"

    def __attrs_post_init__(self) -> None:
        if type(self.digits) is not int or not 0 <= self.digits <= LARGEST_DIGITS:
            raise InputError(f"the digits must be a whole number from 0 to {LARGEST_DIGITS}")
        if self.ltp not in ("proved", "paper"):
            raise InputError('the LTP route must be "proved" or "paper"')
        cubic = {"family": "potential", "kinetic": "1", "coefficients": [["0", "0"]] * 3 + [["0", "1"]]}
        if self.ltp == "paper" and self.operator.statement() != cubic:
            raise InputError("the paper's strip bound is stated only for the cubic oscillator p^2 + i*x^3")


@attrs.frozen
class Outcome:
    target: Target
    claim: Json | None = None
    problem: str | None = None


def certify_eigenvalues(
    request: Request, indices: Sequence[int], near: Sequence[Gaussian], complete: bool, runner: Runner
) -> Certificate:
    if complete and request.ltp == "paper":
        raise InputError("indices cannot be proved from conditional claims: use --complete with --ltp proved")
    targets, problems = locate(request.operator, indices, near)
    return certify_targets(request, targets, complete, runner, problems)


def certify_targets(
    request: Request, targets: Sequence[Target], complete: bool, runner: Runner, problems: Sequence[str] = ()
) -> Certificate:
    outcomes, certificate = checked_outcomes(request, targets, runner)
    problems = [
        *problems,
        *(f"{outcome.target}: {outcome.problem}" for outcome in outcomes if outcome.problem),
    ]
    if certificate is not None and certificate.report.reason:
        raise NotCertifiedError("\n".join([*problems, f"the checker's verdict is {certificate.report}"]))
    if complete and certificate is not None:
        from certify.census.order import with_indices

        certificate, unordered = with_indices(request, certificate, outcomes, runner)
        problems += unordered
    if certificate is not None:
        proved = [outcome for outcome in outcomes if outcome.claim]
        certificate = certificate._noting(*(line for outcome in proved for line in _distances(outcome)))
    if problems or certificate is None:
        raise NotCertifiedError("\n".join(problems), certificate)
    return certificate


def _distances(outcome: Outcome) -> Iterator[str]:
    """A line for each point whose nearest eigenvalue is so far away that the user may have meant another."""
    seed = outcome.target.seed
    for point in map(complex, outcome.target.near):
        found = complex(seed.value)
        distance, size = abs(found - point), max(abs(point), abs(found))
        if (
            distance > min(seed.separation, max(FAR * size, FAR * seed.separation))
            and distance > ROUNDING * size
        ):
            yield (
                f"Note: {shown(point)} is far from every eigenvalue that was found. "
                f"The nearest, {shown(found)}, is {distance:.3g} away."
            )


def checked_outcomes(
    request: Request, targets: Sequence[Target], runner: Runner
) -> tuple[list[Outcome], Certificate | None]:
    batches = runner.map(partial(attempt, request), targets, "eigenvalues")
    outcomes = [outcome for batch in batches for outcome in batch]
    certificate = _certificate(request, outcomes)
    if certificate is not None and certificate.report.reason:
        outcomes = runner.map(partial(_mend, request), outcomes, "raising the precision")
        certificate = _certificate(request, outcomes)
    return outcomes, certificate


def attempt(request: Request, target: Target) -> list[Outcome]:
    """The claims for one target, not yet checked."""
    try:
        return [_outcome(request, share, 0) for share in parted(request, target)]
    except NotCertifiedError as error:
        return [Outcome(target, problem=str(error))]


def parted(request: Request, target: Target) -> list[Target]:
    """Split a target whose estimate holds several eigenvalues, as far as the digits asked for can."""
    if target.seed.multiplicity == 1:
        return [target]
    from certify.subspace import resolve

    parts = resolve(request.operator, target.seed, request.digits)
    with precision(128 + 2 * request.digits * BITS_PER_DIGIT):
        return target.among(parts)


def _outcome(request: Request, target: Target, effort: int) -> Outcome:
    operator, seed, digits = request.operator, target.seed, request.digits
    try:
        if request.ltp == "paper":
            from certify.claims.strip import strip_claim

            claim = strip_claim(operator, seed, digits, effort)
        elif seed.multiplicity > 1:
            from certify.claims.cluster import cluster_claim

            claim = cluster_claim(operator, seed, digits, effort)
        else:
            claim = isolation_claim(operator, seed, digits, effort)
    except NotCertifiedError as error:
        return Outcome(target, problem=str(error))
    if rational(claim["radius"]) > mpq(10) ** -digits:
        return Outcome(
            target, claim, f"the largest truncation reaches a radius of {claim['radius']}, not 1e-{digits}"
        )
    return Outcome(target, claim)


def _mend(request: Request, outcome: Outcome) -> Outcome:
    for effort in range(1, EFFORTS + 1):
        alone = _certificate(request, [outcome])
        if alone is None or not alone.report.reason:
            return outcome
        if effort < EFFORTS:
            outcome = _outcome(request, outcome.target, effort)
    return Outcome(outcome.target, problem=f"the checker's verdict on the claim is {alone and alone.report}")


def _certificate(request: Request, outcomes: Sequence[Outcome]) -> Certificate | None:
    claims = [outcome.claim for outcome in outcomes if outcome.claim]
    return assemble(request.operator.statement(), claims) if claims else None

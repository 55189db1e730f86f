"""From a request to a checked certificate: locate, refine, build the witnesses, and ask the checker."""

from collections.abc import Iterator, Sequence

from certify.core.errors import InputError, NotCertifiedError
from certify.core.numbers import Gaussian, shown
from certify.core.options import option, switch
from certify.core.runners import Runner
from certify.prove.request import Request
from certify.prove.targets import Target, locate
from certify.prove.witnesses import Outcome, checked_outcomes
from certify.results.certificate import Certificate

FAR = 0.1  # of the size of an eigenvalue, or of the distance to its neighbour
ROUNDING = 1e-3  # of its size: a point that is given to a few digits is not far


def certify_eigenvalues(
    request: Request, indices: Sequence[int], near: Sequence[Gaussian], complete: bool, runner: Runner
) -> Certificate:
    if complete and request.ltp == "paper":
        raise InputError(
            "indices cannot be proved from conditional claims: "
            f"use {switch('complete')} with {option('ltp', 'proved')}"
        )
    targets, problems = locate(request.operator, indices, near)
    certificate = certify_targets(request, targets, complete, runner, problems)
    return (
        certificate if indices or near else certificate.with_notes(*request.operator.default_selection()[1])
    )


def certify_targets(
    request: Request, targets: Sequence[Target], complete: bool, runner: Runner, problems: Sequence[str] = ()
) -> Certificate:
    outcomes, certificate = checked_outcomes(request, targets, runner)
    problems = [
        *problems,
        *(f"{outcome.target}: {outcome.problem}" for outcome in outcomes if outcome.problem),
    ]
    if certificate is not None and certificate.is_refused:
        raise NotCertifiedError("\n".join([*problems, f"the checker's verdict is {certificate.report}"]))
    if complete and certificate is not None:
        from certify.prove.indices import with_indices

        certificate, unordered = with_indices(request, certificate, outcomes, runner)
        problems += unordered
    if certificate is not None:
        proved = [outcome for outcome in outcomes if outcome.witness]
        certificate = certificate.with_notes(*(line for outcome in proved for line in _distances(outcome)))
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

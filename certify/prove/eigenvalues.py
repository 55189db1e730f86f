"""From a request to a checked certificate: locate, refine, build the witnesses, and ask the checker."""

from collections.abc import Iterator, Sequence

from certify.core.abilities import linear_form
from certify.core.errors import InputError, NotCertifiedError
from certify.core.numbers import Gaussian, shown
from certify.core.options import option, switch
from certify.core.runners import Runner
from certify.prove.ledger import expect, record_checked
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
    expect(request.operator, (target.seed for target in targets))
    outcomes, certificate, unordered = _proved(request, targets, complete, runner)
    record_checked(request.operator, certificate)
    problems = [
        *problems,
        *(f"{outcome.target}: {outcome.problem}" for outcome in outcomes if outcome.problem),
        *unordered,
    ]
    if certificate is not None and certificate.is_refused:
        raise NotCertifiedError("\n".join([*problems, f"the checker's verdict is {certificate.report}"]))
    if certificate is not None:
        proved = [outcome for outcome in outcomes if outcome.witness]
        certificate = certificate.with_notes(*(line for outcome in proved for line in _distances(outcome)))
    if problems or certificate is None:
        raise NotCertifiedError("\n".join(problems), certificate)
    return certificate


def _proved(
    request: Request, targets: Sequence[Target], complete: bool, runner: Runner
) -> tuple[list[Outcome], Certificate | None, list[str]]:
    """The outcomes, their certificate, and a line for each index that was asked for and is not proved."""
    if (linear := linear_form(request.operator)) is not None:
        from certify.prove.finite import by_diagonalisation, by_whole_spectrum

        if (proved := by_diagonalisation(request, linear, targets, complete, runner)) is not None:
            return proved
    outcomes, certificate = checked_outcomes(request, targets, runner)
    record_checked(request.operator, certificate)
    if not complete or certificate is None or certificate.is_refused:
        return outcomes, certificate, []
    from certify.prove.indices import with_indices

    certificate, unordered = with_indices(request, certificate, outcomes, runner)
    if unordered and linear is not None:
        record_checked(request.operator, certificate)
        try:
            proved = by_whole_spectrum(request, linear, outcomes, runner)
        except NotCertifiedError as error:
            return outcomes, certificate, [*unordered, str(error)]
        if not proved.certificate.is_refused:
            return proved
        unordered.append(f"the checker's verdict on the whole spectrum is {proved.certificate.report}")
    return outcomes, certificate, unordered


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

"""From a request to a checked certificate: locate, refine, build the witnesses, and ask the checker."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from certify.core.census import Method
from certify.core.cost import Cost
from certify.core.engine import JointEngine
from certify.core.errors import LEAVE_IT_OUT, InputError, NotCertifiedError
from certify.core.numbers import Gaussian, shown
from certify.core.options import IN_SHELL, command, option, switch
from certify.core.routes import NoRouteError, by_best_route
from certify.core.runners import Runner
from certify.prove.checking import accepted, certificate_of, refusal
from certify.prove.forecast import claims_cost, foresee
from certify.prove.indices import index_methods, with_indices
from certify.prove.ledger import expect, record, record_checked
from certify.prove.members import census_cost, extent_of, members_of
from certify.prove.request import Request
from certify.prove.reranking import with_asked_indices
from certify.prove.targets import Target, locate
from certify.prove.witnesses import Outcome, checked_outcomes
from certify.results.certificate import Certificate

MANY = 500  # so many eigenvalues are priced from a sample, since even their estimates take long
FAR = 0.1  # of the size of an eigenvalue, or of the distance to its neighbour
ROUNDING = 1e-3  # of its size: a point that is given to a few digits is not far


class Proved(NamedTuple):
    outcomes: list[Outcome]
    certificate: Certificate | None
    unordered: Sequence[str] = ()  # a line for each index that was asked for and is not proved


def certify_eigenvalues(
    request: Request, indices: Sequence[int], near: Sequence[Gaussian], complete: bool, runner: Runner
) -> Certificate:
    if complete and request.ltp == "paper":
        raise InputError(
            "indices cannot be proved from conditional claims: "
            f"use {switch('complete')} with {option('ltp', 'proved')}"
        )
    if complete:
        request.operator.require_order()
    if is_many := len(indices) > MANY and request.operator.dimension is None:
        sample = [indices[0], indices[len(indices) // 2], indices[-1]]
        _foresee(request, locate(request.operator, sample, ())[0], len(indices), complete, runner)
    targets, problems = locate(request.operator, indices, near)
    if not is_many:
        _foresee(request, targets, len(targets), complete, runner)
    prove = partial(certify_targets, request, complete=complete, runner=runner, problems=problems)
    certificate = with_asked_indices(request.operator, targets, prove) if complete else prove(targets)
    if indices or near:
        return certificate
    return certificate.with_notes(*(request.operator.isolated() or request.operator.default_selection())[1])


def _foresee(request: Request, targets: Sequence[Target], count: int, complete: bool, runner: Runner) -> None:
    seeds = [target.seed for target in targets]

    def price() -> Cost:
        claims = claims_cost(request, seeds, count)
        methods = index_methods(request.operator) if complete else []
        return claims.then(census_cost(methods, extent_of(request, seeds)))

    without = f", or leave out {switch('complete')}" if complete else ""
    foresee(price, f"Ask for fewer or lower eigenvalues, or for fewer {option('digits')}{without}.", runner)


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
        *_advice(outcomes, bool(unordered)),
    ]
    if certificate is not None and certificate.is_refused:
        raise NotCertifiedError("\n".join([*problems, refusal(certificate, "the claims together")]))
    if certificate is not None:
        proved = [outcome for outcome in outcomes if outcome.witness]
        certificate = certificate.with_notes(*(line for outcome in proved for line in _distances(outcome)))
    if problems or certificate is None:
        raise NotCertifiedError("\n".join(problems), certificate)
    return certificate


def _proved(request: Request, targets: Sequence[Target], complete: bool, runner: Runner) -> Proved:
    methods = index_methods(request.operator) if complete else []
    with suppress(NoRouteError):
        return by_best_route(request.joint_engines, partial(_jointly, request, targets, methods, runner))
    outcomes, certificate = checked_outcomes(request, targets, runner)
    record_checked(request.operator, certificate)
    if not complete or certificate is None or certificate.is_refused:
        return Proved(outcomes, certificate)
    try:
        numbering = with_indices(request, methods, members_of(outcomes), runner)
    except NotCertifiedError as error:
        return Proved(outcomes, certificate, [f"no index is proved: {error}"])
    return Proved(outcomes, numbering.certificate, numbering.problems)


def _jointly(
    request: Request,
    targets: Sequence[Target],
    methods: Sequence[Method],
    runner: Runner,
    engine: JointEngine,
) -> Proved:
    """The indices are proved too if there are methods for them."""
    needs_all = bool(methods) and methods[0].is_whole
    engine.cost((needs_all and request.operator.dimension) or len(targets))  # it raises unless it pays
    witnesses, method = engine.prove([target.seed for target in targets], request.digits)
    outcomes = []
    for target, witness in zip(targets, witnesses, strict=True):
        if witness is None:
            outcomes += checked_outcomes(request, [target], runner)[0]
        else:
            outcomes.append(Outcome(target, request.engines[0], witness))
            record(request.operator, target.seed, [witness.claim])
    shown = members_of(outcomes)
    if not methods:
        return Proved(outcomes, accepted(certificate_of(request.operator, [m.claim for m in shown])))
    numbering = with_indices(request, [method], shown, runner)
    return Proved(outcomes, numbering.certificate, numbering.problems)


def _advice(outcomes: Sequence[Outcome], lacks_indices: bool) -> Iterator[str]:
    if any(outcome.problem and LEAVE_IT_OUT not in outcome.problem for outcome in outcomes):
        yield (
            f"Fewer {option('digits')}, lower eigenvalues or milder coefficients may bring it within reach. "
            + ("The option --verbose shows" if IN_SHELL.get() else 'The logger "certify" shows')
            + " where the search stopped."
        )
    if lacks_indices:
        yield (
            f"Without {switch('complete')} the discs stand as they are, and {command('count')} can prove "
            "that a region holds no others."
        )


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
                f"The nearest, {shown(found, distance)}, is {distance:.3g} away."
            )

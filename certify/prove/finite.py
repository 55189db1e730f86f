"""The routes that only a matrix or a pencil has: one diagonalisation, and indices from the whole spectrum."""

from collections.abc import Sequence
from typing import NamedTuple

import attrs
from gmpy2 import mpq

from certify.band.diagonalise import diagonalise
from certify.band.spectrum import Spectrum
from certify.core.abilities import with_real_part_section
from certify.core.errors import NotCertifiedError
from certify.core.linear import Linear
from certify.core.log import log_step
from certify.core.regions import Disc
from certify.core.runners import Runner
from certify.prove.census.members import members_of, prove
from certify.prove.census.method import Census, CensusTask
from certify.prove.census.whole import whole_method
from certify.prove.checking import certificate_of
from certify.prove.indices import CROWD
from certify.prove.ledger import record
from certify.prove.places import with_places
from certify.prove.request import Request
from certify.prove.targets import Target
from certify.prove.witnesses import Outcome, checked_outcomes
from certify.results.certificate import Certificate

# Below these sizes separate claims are quick, and above them the file would pass the checker's limits.
DIAGONALISED = range(17, 531)
BAND_OVERHEAD = 10  # the cost of a separate claim is that of a band with so many more diagonals
RADIUS_SHARE = mpq(1, 16)  # of the radius that is asked for
SHARPENING_FACTOR = 3
LEAST_DIGITS = 10  # from which the sharpening starts


class Proved(NamedTuple):
    outcomes: list[Outcome]
    certificate: Certificate
    problems: list[str]  # about indices


def by_diagonalisation(
    request: Request, linear: Linear, targets: Sequence[Target], complete: bool, runner: Runner
) -> Proved | None:
    """None where separate claims are cheaper, or where this route fails."""
    needs_all = complete and with_real_part_section(request.operator) is None
    count, width = (
        linear.size if needs_all else len(targets),
        min(linear.size, 2 * linear.reach + BAND_OVERHEAD),
    )
    if request.engine or linear.size not in DIAGONALISED or count * width**2 < 2 * linear.size**2:
        return None
    if (whole := diagonalise(linear, RADIUS_SHARE * mpq(10) ** -request.digits)) is None:
        return None
    spectrum, outcomes = Spectrum(whole), list[Outcome]()
    columns = [spectrum.column_of(target.seed) for target in targets]
    for target, column in zip(targets, columns, strict=True):
        if column is None:
            outcomes += checked_outcomes(request, [target], runner)[0]
        else:
            is_first = column == next(k for k in columns if k is not None)
            witness = spectrum.witness(column, is_first)
            outcomes.append(Outcome(target, request.engines[0], witness))
            record(request.operator, target.seed, [witness.claim])
    if all(column is None for column in columns):
        return None
    try:
        if complete:
            proved = _numbered(request, linear, outcomes, spectrum, runner)
        else:
            claims = [member.claim for member in members_of(outcomes)]
            proved = Proved(outcomes, certificate_of(request.operator, claims), [])
    except NotCertifiedError as error:
        log_step("the diagonalisation proves no index: %s", error)
        return None
    return None if proved.certificate.is_refused else proved


def by_whole_spectrum(request: Request, linear: Linear, outcomes: list[Outcome], runner: Runner) -> Proved:
    """Indices for separate claims. Keys that are close, and not equal, are parted by more digits."""
    if linear.size > DIAGONALISED[-1]:
        raise NotCertifiedError(f"a census of all eigenvalues is limited to {DIAGONALISED[-1]} rows")
    first = _numbered(request, linear, outcomes, None, runner)
    ranges = (claim["places"] for claim in first.certificate.report.claims if "places" in claim)
    if not first.problems or any(last - start >= CROWD for start, last in ranges):
        return first
    sharper = attrs.evolve(request, digits=max(request.digits, LEAST_DIGITS) * SHARPENING_FACTOR)
    again, _ = checked_outcomes(sharper, [outcome.target for outcome in outcomes], runner)
    if any(outcome.problem for outcome in again):
        return first
    second = _numbered(sharper, linear, again, None, runner, sharp=True)
    return (
        second if len(second.problems) < len(first.problems) and not second.certificate.is_refused else first
    )


def _numbered(
    request: Request,
    linear: Linear,
    outcomes: list[Outcome],
    spectrum: Spectrum | None,
    runner: Runner,
    sharp: bool = False,
) -> Proved:
    """If it is `sharp`, the hidden claims get all the digits too."""
    operator, members = request.operator, members_of(outcomes)
    finite = operator.dimension or 0
    found = [(seed, spectrum and spectrum.column_of(seed)) for seed in operator.spectrum(finite)]
    others = [seed for seed, column in found if column is None]
    if sharp:
        everything = prove(request, others, runner)
        hidden = [new for new in everything if all(new.disc.misses(member.disc) for member in members)]
    else:
        hidden = CensusTask(request, members, runner).prove_missing(others)
    if spectrum is None:
        census = Census(hidden, [], whole_method(linear, finite))
    else:
        claimed = {member.claim.get("column") for member in members}
        columns = [k for _, k in found if isinstance(k, int) and k not in claimed]
        parts = [(Disc(spectrum.points[k], spectrum.radius), 1) for k in columns]
        census = Census(hidden, parts, whole_method(linear, finite, columns, spectrum.radius))
    return Proved(outcomes, *with_places(operator, linear, members, census))

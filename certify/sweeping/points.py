"""The work at one point of a sweep. It runs in a worker, reads no file, and depends only on its arguments."""

from collections.abc import Iterable, Mapping, Sequence

import attrs
from gmpy2 import mpc, mpq

import checker
from certify.core.errors import InputError, NotCertifiedError
from certify.core.estimates import Seed
from certify.core.numbers import Gaussian, log2, precision
from certify.core.regions import Region
from certify.core.runners import Runner
from certify.prove.count import certify_count
from certify.prove.eigenvalues import certify_targets
from certify.prove.request import Request
from certify.prove.targets import Target, locate
from certify.results.caveats import notes_on
from certify.results.certificate import Certificate
from certify.results.claims import Count, Eigenvalue
from certify.sweeping.follow import Branch
from certify.sweeping.plan import OperatorSource


@attrs.frozen
class Task:
    values: Mapping[str, str]
    branches: Sequence[Branch]
    found: bytes | None  # what an earlier run left


@attrs.frozen
class Result:
    """`claims` gives each proved branch its eigenvalue."""

    problem: str = ""
    data: bytes | None = None
    claims: Mapping[int, Eigenvalue] = attrs.Factory(dict)
    is_resumed: bool = False
    notes: Sequence[str] = ()
    count: Count | None = None


def estimate(source: OperatorSource, indices: Sequence[int], values: Mapping[str, str]) -> list[Seed] | str:
    """Estimates of these eigenvalues, or why there are none."""
    try:
        return source.at(values).seeds(indices)
    except Exception as error:
        return explain(error)


def scout(source: OperatorSource, task: tuple[Mapping[str, str], Sequence[complex]]) -> list[Seed] | str:
    """The estimate nearest each guess at these values of the parameters, or why there is none."""
    values, guesses = task
    try:
        return list(map(source.at(values).seed_near, guesses))
    except Exception as error:
        return explain(error)


def select(
    source: OperatorSource, indices: Sequence[int], near: Sequence[Gaussian], values: Mapping[str, str]
) -> list[Branch] | str:
    """The eigenvalues that `certify produce` would choose, or why some are missing."""
    try:
        targets, problems = locate(source.at(values), indices, near)
    except Exception as error:
        return explain(error)
    chosen = [(index, target.seed) for target in targets for index in target.indices or target.seed.indices]
    return "; ".join(problems) or [Branch(number, *pair) for number, pair in enumerate(chosen, 1)]


def prove(source: OperatorSource, digits: int, engine: str | None, complete: bool, task: Task) -> Result:
    try:
        request = Request(source.at(task.values), digits, engine=engine)
        return _resume(request, task, complete) or _compute(request, task.branches, complete)
    except Exception as error:
        return Result(explain(error))


def count(source: OperatorSource, digits: int, engine: str | None, region: Region, task: Task) -> Result:
    """Each eigenvalue in the region is a branch of this point alone."""
    try:
        request = Request(source.at(task.values), digits, engine=engine)
        resumed = _counted_before(request, region, task.found)
        certificate = resumed or certify_count(request, region, None, Runner())
    except Exception as error:
        return Result(explain(error))
    claims, notes = dict(enumerate(certificate.eigenvalues, 1)), notes_on(request.operator, certificate)
    return Result("", certificate.data, claims, resumed is not None, notes, certificate.counts[0])


def _counted_before(request: Request, region: Region, found: bytes | None) -> Certificate | None:
    certificate = _verified(request, found)
    if certificate is None or [claim.region for claim in certificate.counts] != [region]:
        return None
    return certificate if _are_sharp(request, certificate.eigenvalues) else None


def _verified(request: Request, found: bytes | None) -> Certificate | None:
    if found is None:
        return None
    certificate = Certificate(found, checker.verify(found))
    return (
        certificate if certificate.verdict == "verified" and certificate.is_about(request.operator) else None
    )


def _are_sharp(request: Request, claims: Iterable[Eigenvalue]) -> bool:
    return all(claim.disc.radius <= mpq(10) ** -request.digits for claim in claims)


def explain(error: Exception) -> str:
    """Whatever goes wrong at one point, the others must go on."""
    expected = isinstance(error, InputError | NotCertifiedError)
    return "; ".join((str(error) if expected else f"{type(error).__name__}: {error}").splitlines())


def _resume(request: Request, task: Task, complete: bool) -> Result | None:
    """A file counts only if the checker verifies it, and it answers this very question."""
    if (certificate := _verified(request, task.found)) is None:
        return None
    claims = _share_out(certificate, task.branches)
    if complete and any(claim.index is None for claim in claims.values()):
        return None
    if not _are_sharp(request, claims.values()) or len(claims) != len(task.branches):
        return None
    return Result("", task.found, claims, True, notes_on(request.operator, certificate))


def _compute(request: Request, branches: Sequence[Branch], complete: bool) -> Result:
    targets = [
        Target(group[0].seed, tuple(branch.index for branch in group), has_order=bool(group[0].seed.index))
        for group in _by_seed(branches)
    ]
    try:
        certificate, problem = certify_targets(request, targets, complete, Runner()), ""
    except NotCertifiedError as error:
        if error.certificate is None:
            raise
        certificate, problem = error.certificate, explain(error)
    claims = _share_out(certificate, branches)
    if len(claims) < len(branches):
        problem = problem or "a proved eigenvalue is far from the estimate that was followed"
    return Result(problem, certificate.data, claims, notes=notes_on(request.operator, certificate))


def _by_seed(branches: Sequence[Branch]) -> list[list[Branch]]:
    groups: dict[Seed, list[Branch]] = {}
    for branch in sorted(branches, key=lambda branch: (branch.index, branch.number)):
        groups.setdefault(branch.seed, []).append(branch)
    return list(groups.values())


def _share_out(certificate: Certificate, branches: Sequence[Branch]) -> dict[int, Eigenvalue]:
    """Give the branches of each seed the claims around it, in order. A cluster serves several."""
    shares: dict[int, Eigenvalue] = {}
    for group in _by_seed(branches):
        seed = group[0].seed
        with precision(64 + max(0, log2(seed.value) - log2(seed.separation))):
            around = [
                claim
                for claim in certificate.eigenvalues
                if abs(claim.disc.centre.approx() - mpc(seed.value)) < seed.separation / 2
                for _ in range(claim.multiplicity)
            ]
        shares.update(zip((branch.number for branch in group), around, strict=False))
    return shares

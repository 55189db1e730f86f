"""Prove how many eigenvalues a region holds."""

from typing import Unpack

from certify.api.shared import EngineName, File, deliver, request_for
from certify.core.notes import noted
from certify.core.regions import Unbounded
from certify.core.runners import Runner
from certify.core.threads import exclusive
from certify.prove.count import certify_count
from certify.readers.description import Description, OperatorOptions
from certify.readers.selection import read_region
from certify.results.certificate import Certificate


@noted
@exclusive
def count(
    source: object,
    *,
    rectangle: object = None,
    disc: object = None,
    method: str | None = None,
    digits: int | None = None,
    engine: EngineName = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: bool = True,
    output: File | None = None,
    **stated: Unpack[OperatorOptions],
) -> Certificate:
    """Count and enclose the eigenvalues in `rectangle=(re0, re1, im0, im1)` or in `disc=(centre, radius)`."""
    region = read_region(rectangle, disc)
    problem = Description(source, **stated).problem()
    request = request_for(
        problem.for_unbounded_census() if isinstance(region, Unbounded) else problem, digits, engine
    )

    def make() -> Certificate:
        with Runner(jobs, scheduler, progress) as runner:
            return certify_count(request, region, method, runner)

    return deliver(make, output, source)

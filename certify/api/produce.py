"""Prove eigenvalues."""

from typing import Literal, Unpack

from certify.api.shared import EngineName, File, Indices, chosen_indices, deliver, request_for
from certify.core.notes import noted
from certify.core.order import BY_PARTS
from certify.core.runners import Runner
from certify.core.threads import exclusive
from certify.prove.eigenvalues import certify_eigenvalues
from certify.readers.description import Description, OperatorOptions
from certify.readers.selection import read_points
from certify.results.certificate import Certificate


@noted
@exclusive
def produce(
    source: object = "cubic",
    *,
    index: Indices = None,
    near: object = (),
    digits: int | None = None,
    ltp: Literal["proved", "paper"] = "proved",
    complete: bool = False,
    engine: EngineName = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: bool = True,
    output: File | None = None,
    **stated: Unpack[OperatorOptions],
) -> Certificate:
    """Certify eigenvalues of an operator, or of anything that `operator` reads, with its `parameters`.

    With neither `index` nor `near` it takes the first ten. Every radius is at most 10^−digits. If only a
    part can be proved it raises NotCertifiedError, which carries that part.
    """

    def make() -> Certificate:
        problem = Description(source, **stated).problem()
        if complete and problem.order in BY_PARTS:
            problem = problem.for_unbounded_census()
        request = request_for(problem, digits, engine, ltp)
        indices, points = chosen_indices(index), read_points(near)
        with Runner(jobs, scheduler, progress) as runner:
            return certify_eigenvalues(request, indices, points, complete, runner)

    return deliver(make, output, source)

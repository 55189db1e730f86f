"""Run independent tasks here, in local processes, or on a Dask cluster. The results are the same."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing
from functools import partial
from typing import TYPE_CHECKING, Self, TypeVar

from certify.core.errors import InputError, WorkLostError
from certify.core.options import IN_SHELL, wording_for
from certify.core.progress import progress_bar, watching
from certify.core.threads import exclusive

if TYPE_CHECKING:
    from certify.core.cluster import Cluster
    from certify.core.pool import Pool

T = TypeVar("T")
R = TypeVar("R")

LARGEST_JOBS = 1024
LOST = "every worker process that tried it died, perhaps for lack of memory"


class Runner:
    """Use it in a `with` block. Functions and tasks must pickle."""

    def __init__(self, jobs: int = 1, scheduler: str | None = None, progress: bool = False) -> None:
        if not 1 <= jobs <= LARGEST_JOBS:
            raise InputError(f"the number of jobs must be at least 1, and at most {LARGEST_JOBS}")
        if scheduler is not None and jobs > 1:
            raise InputError("give a number of local jobs or a scheduler, not both")
        self.jobs, self.scheduler, self.progress = jobs, scheduler, progress
        self._pool: Pool | None = None
        self._cluster: Cluster | None = None
        self._watching = ExitStack()

    def __enter__(self) -> Self:
        if self.scheduler is not None:
            from certify.core.cluster import Cluster

            self._cluster = Cluster(self.scheduler)
        self._watching.enter_context(watching("working", self.progress))
        return self

    def __exit__(self, *_: object) -> None:
        with self._watching:
            if self._pool is not None:
                self._pool.close()
            if self._cluster is not None:
                self._cluster.close()

    @property
    def width(self) -> int:
        """How many tasks can run at once."""
        return self.jobs if self._cluster is None else max(1, len(self._cluster.workers()))

    def map(
        self, function: Callable[[T], R], tasks: Sequence[T], label: str, lost: R | None = None
    ) -> list[R]:
        results = dict(self.as_finished(function, tasks, label, lost))
        return [results[position] for position in range(len(tasks))]

    def as_finished(
        self, function: Callable[[T], R], tasks: Sequence[T], label: str, lost: R | None = None
    ) -> Iterator[tuple[int, R]]:
        """Each task's position and result, as soon as it is there.

        A task whose worker dies is run again. One that kills its workers has the result `lost`, if given.
        """
        calls = {
            position: partial(_alone, function, task, IN_SHELL.get()) for position, task in enumerate(tasks)
        }
        if self._cluster is not None:
            results = self._cluster.run(calls, partial(_given_up, lost))
        elif self.jobs > 1 and len(tasks) > 1:
            from certify.core.pool import Pool

            self._pool = self._pool or Pool(self.jobs)
            results = self._pool.run(calls, partial(_given_up, lost))
        else:
            results = ((position, function(task)) for position, task in enumerate(tasks))
        with closing(results), progress_bar(label, len(tasks), self.progress) as advance:
            for result in results:
                advance()
                yield result


@exclusive
def _alone(function: Callable[[T], R], task: T, in_shell: bool) -> R:
    """A Dask worker has several threads, and its messages are for whoever sent the task."""
    with wording_for(in_shell):
        return function(task)


def _given_up(lost: R | None) -> R:
    if lost is None:
        raise WorkLostError(f"a task was lost: {LOST}") from None
    return lost

"""Run independent tasks here, in local processes, or on a Dask cluster. The results are the same."""

import sys
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, closing
from functools import partial
from typing import TYPE_CHECKING, Any, Self, TypeVar

from certify.core.errors import InputError, NotCertifiedError
from certify.core.options import IN_SHELL, wording_for
from certify.core.progress import progress_bar
from certify.core.threads import exclusive, letting_others_run

if TYPE_CHECKING:
    from certify.core.pool import Pool

T = TypeVar("T")
R = TypeVar("R")

CONNECT_SECONDS = 4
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
        self._cluster: _Cluster | None = None

    def __enter__(self) -> Self:
        if self.scheduler is not None:
            self._cluster = _Cluster(self.scheduler)
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool is not None:
            self._pool.close()
        if self._cluster is not None:
            self._cluster.close()

    @property
    def width(self) -> int:
        """How many tasks can run at once."""
        return self.jobs if self._cluster is None else max(1, self._cluster.workers())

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
            results = self._cluster.run(calls, lost)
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
        raise NotCertifiedError(f"a task was lost: {LOST}") from None
    return lost


class _Cluster:
    """A Dask scheduler. It runs again whatever a lost worker held."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError('a scheduler needs Dask: in the clone, run pip install ".[cluster]"') from None
        import logging

        self._dask: Any = distributed
        self._address = address
        # Dask logs a traceback for each failure that is reported here in one line.
        self._quiet = ExitStack()
        for log in map(logging.getLogger, ("distributed", "distributed.client", "tornado.application")):
            self._quiet.callback(log.setLevel, log.level)
            log.setLevel(logging.CRITICAL + 1)
        try:
            if not address.rpartition(":")[2].isdigit() or not address.split("://")[-1].rpartition(":")[0]:
                raise ValueError
            self._knock()
            self._client = self._dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:  # whatever else listens there can cause any error
            self._quiet.close()
            if isinstance(error, ValueError):
                raise InputError(f"{address[:80]!r} is not an address such as tcp://127.0.0.1:8786") from None
            raise InputError(f"no Dask scheduler answers at {address}") from None
        if not self.workers():
            print("certify: the scheduler has no workers yet; waiting for one", file=sys.stderr)

    def _knock(self) -> None:
        """A client would wait for ever on a server that accepts and says nothing, as a web server does."""
        import asyncio
        from concurrent.futures import ThreadPoolExecutor

        async def greet() -> None:
            security = self._dask.Security().get_connection_args("client")
            link = await asyncio.wait_for(self._dask.comm.connect(self._address, **security), CONNECT_SECONDS)
            await link.close()

        with ThreadPoolExecutor(1) as thread:  # a notebook's own thread has an event loop already
            thread.submit(asyncio.run, greet()).result()

    def workers(self) -> int:
        try:
            return len(self._client.nthreads())
        except (OSError, AttributeError):  # a client that is reconnecting has no scheduler to ask
            raise self._gone() from None

    def run(self, calls: dict[int, partial[R]], lost: R | None) -> Generator[tuple[int, R], None, None]:
        from concurrent.futures import CancelledError

        try:
            self._require_same_version()
            futures = {self._client.submit(call, pure=False): position for position, call in calls.items()}
            finished = self._dask.as_completed(list(futures), loop=self._client.loop)
            while futures:
                try:
                    with letting_others_run():  # a worker may be a thread of this process
                        future = next(finished)
                        result = future.result()
                except self._dask.KilledWorker:
                    result = _given_up(lost)
                yield futures.pop(future), result
        except Exception as error:
            # No task touches a file, so an OSError is a closed link, which the client may not have noticed yet.
            if isinstance(error, CancelledError | OSError) or self._client.status != "running":
                raise self._gone() from None
            if isinstance(error, ImportError) or "deserializ" in str(error):
                raise InputError("the scheduler and each worker need this same version of certify") from None
            raise

    def _require_same_version(self) -> None:
        """A worker that cannot read a task says nothing, so it is first asked with the standard library alone."""
        from pkgutil import resolve_name

        for name in ("certify:__version__", f"{__name__}:__name__"):
            with letting_others_run():
                answers = self._client.run(resolve_name, name, on_error="return")
            for worker, answer in answers.items():
                # Any other error is that of a lost worker, whose tasks go elsewhere.
                if isinstance(answer, str | ImportError | AttributeError) and answer != resolve_name(name):
                    raise InputError(f"the worker at {worker} needs this same version of certify")

    def _gone(self) -> NotCertifiedError:
        return NotCertifiedError(f"the connection to the scheduler at {self._address} was lost")

    def close(self) -> None:
        try:
            self._client.close()
        except OSError:
            pass  # it is gone already, and that has been reported
        finally:
            self._quiet.close()

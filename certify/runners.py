"""Run independent tasks here, in local processes, or on a Dask cluster. The results are the same."""

import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack
from functools import partial
from typing import Any, Self, TypeVar

from certify.errors import InputError, NotCertifiedError
from certify.progress import progress_bar

T = TypeVar("T")
R = TypeVar("R")

CONNECT_SECONDS = 4
POOL_RESTARTS = 2  # in a row, with no task finished between

# FLINT's precision is one global for all threads, and a Dask worker has several.
_ONE_AT_A_TIME = threading.RLock()


class Runner:
    """Use it in a `with` block. Functions and tasks must pickle."""

    def __init__(self, jobs: int = 1, scheduler: str | None = None, progress: bool = False) -> None:
        if jobs < 1:
            raise InputError("the number of jobs must be at least 1")
        if scheduler is not None and jobs > 1:
            raise InputError("give a number of local jobs or a scheduler, not both")
        self.jobs, self.scheduler, self.progress = jobs, scheduler, progress
        self._client: Any = None
        self._stack = ExitStack()

    def __enter__(self) -> Self:
        if self.scheduler is not None:
            self._client = self._stack.enter_context(_connect(self.scheduler))
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def map(self, function: Callable[[T], R], tasks: Sequence[T], label: str) -> list[R]:
        results = dict(self.as_finished(function, tasks, label))
        return [results[position] for position in range(len(tasks))]

    def as_finished(
        self, function: Callable[[T], R], tasks: Sequence[T], label: str
    ) -> Iterator[tuple[int, R]]:
        """Each task's position and result, as soon as it is there."""
        guarded = partial(_alone, function)
        if self._client is not None:
            results = _on_cluster(self._client, guarded, tasks)
        elif self.jobs > 1 and len(tasks) > 1:
            results = _in_processes(self.jobs, guarded, tasks)
        else:
            results = enumerate(map(function, tasks))
        with progress_bar(label, len(tasks), self.progress) as advance:
            for result in results:
                advance()
                yield result


def _alone(function: Callable[[T], R], task: T) -> R:
    with _ONE_AT_A_TIME:
        return function(task)


def _in_processes(jobs: int, function: Callable[[T], R], tasks: Sequence[T]) -> Iterator[tuple[int, R]]:
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor, as_completed

    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    waiting, restarts = dict(enumerate(tasks)), 0
    while waiting:
        others = set(multiprocessing.active_children())
        pool = ProcessPoolExecutor(min(jobs, len(waiting)), context, _follow_parent)
        try:
            futures = {pool.submit(function, task): position for position, task in waiting.items()}
            for future in as_completed(futures):
                result = future.result()
                del waiting[futures[future]]
                restarts = 0
                yield futures.pop(future), result
        except BrokenExecutor:
            restarts += 1
            if restarts > POOL_RESTARTS:
                raise NotCertifiedError("worker processes keep dying, perhaps for lack of memory") from None
        finally:
            if waiting:  # interrupted: a task in FLINT would not notice
                for worker in set(multiprocessing.active_children()) - others:
                    worker.kill()
            pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end with it if it is killed."""
    import multiprocessing
    import os
    import signal

    def watch() -> None:
        parent = multiprocessing.parent_process()
        if parent is not None:
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('a scheduler needs Dask: in the clone, run pip install ".[cluster]"') from None
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address} ({type(error).__name__})") from None


def _on_cluster(client: Any, function: Callable[[T], R], tasks: Sequence[T]) -> Iterator[tuple[int, R]]:
    from concurrent.futures import CancelledError

    from distributed import KilledWorker, as_completed

    if not client.nthreads():
        print("certify: the scheduler has no workers yet; waiting for one", file=sys.stderr)
    futures = {
        client.submit(partial(function, task), pure=False): position for position, task in enumerate(tasks)
    }
    try:
        for future in as_completed(list(futures), loop=client.loop):  # type: ignore[no-untyped-call]
            result = future.result()
            yield futures.pop(future), result
    except (KilledWorker, CancelledError) as error:
        raise NotCertifiedError(f"the cluster failed: {type(error).__name__}") from None

"""Local worker processes, each on a pipe of its own.

A pool with shared queues hangs if a worker is killed while it holds one, and cannot tell which task killed it.
"""

import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections import Counter, deque
from collections.abc import Callable, Generator, Mapping
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar

from certify.core.errors import InputError
from certify.core.threads import STOP_SIGNALS, undisturbed

R = TypeVar("R")

ATTEMPTS = 3  # a task that has been on so many workers when they died is given up
WINDOWS_JOBS = 61  # Windows waits on no more pipes at once
WORKER_NAME = "certify-worker"
UNGUARDED = 86  # the exit status of a worker that finds itself running the user's script
NO_START = {
    UNGUARDED: "a script that asks for several jobs must keep its work under "
    '`if __name__ == "__main__":`, since each worker imports it again',
    1: "a worker process could not start, for the reason that it printed: use one job",
}


class Pool:
    """Workers start at the first need, and serve until they are closed or die."""

    def __init__(self, jobs: int) -> None:
        self._jobs = min(jobs, WINDOWS_JOBS) if sys.platform == "win32" else jobs
        self._workers: dict[Connection, BaseProcess] = {}

    def run(
        self, calls: Mapping[int, Callable[[], R]], give_up: Callable[[], R]
    ) -> Generator[tuple[int, R], None, None]:
        """Each call's position and result. `give_up` stands in for a call that keeps killing its worker."""
        waiting, deaths = deque(calls), Counter[int]()
        busy: dict[Connection, int] = {}
        try:
            while waiting or busy:
                self._grow(min(self._jobs, len(waiting) + len(busy)))
                for link in [link for link in self._workers if link not in busy][: len(waiting)]:
                    busy[link] = waiting.popleft()
                    _send(link, calls[busy[link]])
                for link in (link for link in wait(list(busy)) if isinstance(link, Connection)):
                    position = busy.pop(link)
                    if (answer := _receive(link)) is None:
                        self._end(link)
                        deaths[position] += 1
                        if deaths[position] < ATTEMPTS:
                            waiting.appendleft(position)
                        else:
                            yield position, give_up()
                    elif answer[1] is not None:
                        raise answer[1]
                    else:
                        yield position, answer[0]
        finally:
            if waiting or busy:
                self.close()

    def _grow(self, size: int) -> None:
        if multiprocessing.current_process().name == WORKER_NAME:
            os._exit(UNGUARDED)  # the parent explains it, once
        context: Any = multiprocessing.get_context(_start_method())
        fresh = []
        while len(self._workers) < size:
            ours, theirs = context.Pipe()
            with undisturbed(), warnings.catch_warnings():
                # Python warns that another thread may hold a lock. FLINT's is made safe.
                warnings.filterwarnings("ignore", ".*use of fork", DeprecationWarning)
                worker = context.Process(target=_serve, args=(theirs,), name=WORKER_NAME, daemon=True)
                worker.start()
                self._workers[ours] = worker
            theirs.close()  # or the pipe would not end with its worker
            fresh.append(ours)
        for link in fresh:
            if _receive(link) is None:
                self._workers[link].join()
                if reason := NO_START.get(self._workers[link].exitcode or 0):  # and not a signal
                    raise InputError(reason)

    def _end(self, link: Connection) -> None:
        worker = self._workers.pop(link)
        worker.kill()  # a task in FLINT would not notice a gentler signal
        worker.join()
        link.close()

    def close(self) -> None:
        for link in list(self._workers):
            self._end(link)


def _start_method() -> str:
    """A fork starts at once, and needs no guard in the user's script. Only on Linux is it safe."""
    is_refused = multiprocessing.get_start_method(allow_none=True) == "spawn"
    return "fork" if sys.platform == "linux" and not is_refused else "spawn"


def _send(link: Connection, message: object) -> None:
    """A worker that is dead shows when its answer is awaited."""
    try:
        link.send(message)
    except OSError:
        return


def _receive(link: Connection) -> Any:
    """None if the other end has died."""
    try:
        return link.recv()
    except (EOFError, OSError):
        return None


def _serve(link: Connection) -> None:
    """Leave Ctrl-C to the parent, and end with it if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # the command turns it into KeyboardInterrupt
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
    threading.Thread(target=_follow_parent, daemon=True).start()
    _send(link, "ready")
    while (call := _receive(link)) is not None:
        try:
            answer: tuple[object, Exception | None] = call(), None
        except Exception as error:
            answer = None, error
        _send(link, answer)


def _follow_parent() -> None:
    if (parent := multiprocessing.parent_process()) is not None:
        parent.join()
        os._exit(1)

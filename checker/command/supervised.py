"""A run whose work is done by a child process, since Python can neither stop FLINT nor print while it works."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from decimal import Decimal
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, cast

from checker.command.progress import SECOND, ProgressLine
from checker.command.run import Run, examine, survey
from checker.command.sources import Source
from checker.command.sums import Content
from checker.core.errors import InvalidError
from checker.core.report import Report

TICK = SECOND // 4
GRACE_SECONDS = 2


class SupervisedRun(Run):
    """It shows progress on a terminal. The time limit is for the whole run, and includes reading."""

    def __init__(self, say: Callable[[str], None], seconds: Decimal | None) -> None:
        super().__init__(say)
        self._seconds = seconds
        self._deadline = None if seconds is None else time.monotonic_ns() + int(seconds * SECOND)
        self._line = ProgressLine(sys.stderr)
        self._child: tuple[BaseProcess, Connection] | None = None

    def gather(self, path: str) -> Source:
        return cast(Source, self._ask("gather", path, path))

    def verify(self, content: Content, label: str) -> Report:
        return cast(Report, self._ask("verify", content, label))

    def close(self) -> None:
        if self._child:
            (process, pipe), self._child = self._child, None
            process.kill()
            process.join()
            pipe.close()

    def _ask(self, task: str, argument: Content, label: str) -> Any:
        self._time_to_wait("before this was checked")
        kind, value = "part", "reading"
        try:
            pipe = self._pipe()
            pipe.send((task, argument))
            while kind == "part":
                self._line.show(label, value)
                if pipe.poll(self._time_to_wait(f"at this step: {value}") / SECOND):
                    kind, value = pipe.recv()
        except (EOFError, OSError):
            self.close()  # the next file gets a new child
            raise InvalidError("the checker's process died, and proved nothing") from None
        finally:
            self._line.clear()
        if kind == "error":
            raise cast(Exception, value)
        return value

    def _time_to_wait(self, when: str) -> int:
        left = TICK if self._deadline is None else self._deadline - time.monotonic_ns()
        if left <= 0:
            self.close()
            raise InvalidError(f"past a limit: the time limit of {self._seconds} s was met {when}")
        return min(left, TICK)

    def _pipe(self) -> Connection:
        if self._child is None:
            # A fork starts at once, and keeps the pipes that a shell has named as files.
            context: Any = multiprocessing.get_context("fork" if hasattr(os, "fork") else "spawn")
            ours, theirs = context.Pipe()
            process = context.Process(target=_work, args=(theirs, ours, self._seconds), daemon=True)
            with _undisturbed():
                process.start()
                self._child = process, ours
            theirs.close()
        return self._child[1]


@contextmanager
def _undisturbed() -> Iterator[None]:
    """Hold back Ctrl-C until the child is known, and no longer heeds it."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    held = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, held)


def _end_with(parent: BaseProcess) -> None:
    parent.join()
    os._exit(1)


def _work(pipe: Connection, parents_end: Connection, seconds: Decimal | None) -> None:
    parents_end.close()  # so that the pipe breaks if the parent is killed
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    threading.Thread(target=_end_with, args=[multiprocessing.parent_process()], daemon=True).start()
    if seconds is not None and hasattr(signal, "alarm"):  # the limit then holds even without the parent
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(int(seconds) + GRACE_SECONDS)

    def announce(part: str) -> None:
        pipe.send(("part", part))

    with suppress(EOFError, OSError):
        while True:
            task, argument = pipe.recv()
            try:
                pipe.send(("done", survey(argument) if task == "gather" else examine(argument, announce)))
            except Exception as error:
                pipe.send(("error", error))

"""FLINT and mpmath each have one precision for all threads, so threads take turns. gmpy2 has one for each."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import wraps
from typing import ParamSpec, TypeVar

import checker

P = ParamSpec("P")
R = TypeVar("R")

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


def exclusive(function: Callable[P, R]) -> Callable[P, R]:
    """Hold the lock during each call. A worker that is forked meanwhile exits without returning here."""

    @wraps(function)
    def locked(*arguments: P.args, **keywords: P.kwargs) -> R:
        with checker.FLINT_LOCK:
            return function(*arguments, **keywords)

    return locked


@contextmanager
def letting_others_run() -> Iterator[None]:
    """Give up the lock while waiting for work that another thread of this process may have to do."""
    depth = 0
    with suppress(RuntimeError):  # raised once this thread holds it no more
        while True:
            checker.FLINT_LOCK.release()
            depth += 1
    try:
        yield
    finally:
        for _ in range(depth):
            checker.FLINT_LOCK.acquire()


@contextmanager
def undisturbed() -> Iterator[None]:
    """Hold back Ctrl-C, so that it finds every new process known to its owner, and none that still heeds it."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, ())
    try:
        signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)

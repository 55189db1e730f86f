"""How the command answers Ctrl-C and `kill`. Both raise KeyboardInterrupt, so that it can keep its work."""

import _thread
import os
import signal
import sys
import threading
import time
from contextlib import suppress
from types import FrameType
from typing import Any

# `timeout` sends its signal twice, to the command and to its group. No hand is that quick.
ECHO_SECONDS = 0.1
# A signal waits this long for an import to end. If interrupted as they load, orjson crashes and others carry on.
IMPORT_SECONDS = 3
RETRY_SECONDS = 0.01


class Stopping:
    """It takes over the signals of the whole process."""

    def __init__(self) -> None:
        self._asked_at: float | None = None
        self._raised_at: float | None = None
        self._status: int | None = None
        for number in (signal.SIGINT, signal.SIGTERM):
            if signal.getsignal(number) != signal.SIG_IGN:  # as a shell sets it for a job in the background
                signal.signal(number, self._answer)
        sys.unraisablehook = self._raise_again

    @property
    def was_asked(self) -> bool:
        return self._raised_at is not None

    def finish(self, status: int) -> None:
        """All is written, so a signal now only cuts short Python's own tidying."""
        self._status = status
        # An interrupt that passed through `exec`, as attrs calls it, makes Python die of SIGINT. This clears that.
        exec("")

    def _answer(self, number: int, frame: FrameType | None) -> None:
        now = time.monotonic()
        if self._raised_at is not None and now - self._raised_at < ECHO_SECONDS:
            return
        if self._status is not None:
            with suppress(OSError, ValueError, RuntimeError, AttributeError):  # it is closed, or in use
                sys.stdout.flush()
            os._exit(self._status)
        if self._asked_at is None:
            self._asked_at = now
        if now - self._asked_at < IMPORT_SECONDS and _is_importing(frame):
            _interrupt_after(RETRY_SECONDS, signal.Signals(number))
            return
        self._raised_at = now
        raise KeyboardInterrupt

    def _raise_again(self, lost: Any) -> None:
        """Python prints and drops an exception that is raised in a finaliser or in a hook of `fork`."""
        if not isinstance(lost.exc_value, KeyboardInterrupt):
            sys.__unraisablehook__(lost)
            return
        _interrupt_after(2 * ECHO_SECONDS, signal.SIGTERM)


def _is_importing(frame: FrameType | None) -> bool:
    while frame is not None and not frame.f_code.co_filename.startswith("<frozen importlib"):
        frame = frame.f_back
    return frame is not None


def _interrupt_after(seconds: float, number: signal.Signals) -> None:
    again = threading.Timer(seconds, _interrupt, [number])
    again.daemon = True
    again.start()


def _interrupt(number: signal.Signals) -> None:
    if hasattr(signal, "pthread_kill"):  # only a true signal ends a wait for the workers
        signal.pthread_kill(threading.main_thread().ident or 0, number)
    else:
        _thread.interrupt_main(number)

"""What a run is doing. The work names its stages and estimates here, and `progress_display` shows them."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from certify.core.threads import undisturbed

QUIET_SECONDS = 1.0  # quick work shows nothing
LONG_SECONDS = 30  # longer work is announced, even where there is no terminal
STOP_SECONDS = 0.5  # a stop that takes longer is explained
SHOWN_ESTIMATES = 3


class Watch:
    """Our end of the pipe to the display. The work goes on if the display dies."""

    def __init__(self) -> None:
        self.stages: list[str] = []
        self._cleared_at = time.monotonic()
        script = Path(__file__).with_name("progress_display.py")
        theirs, self.pipe = os.pipe()
        self._display = subprocess.Popen(
            [sys.executable, "-IS", script, *map(str, (QUIET_SECONDS, LONG_SECONDS, STOP_SECONDS))],
            stdin=theirs,
            stdout=subprocess.PIPE,
        )
        os.close(theirs)

    def send(self, message: str) -> bool:
        try:
            return bool(os.write(self.pipe, f"{' '.join(message.split())}\n".encode(errors="replace")))
        except OSError:
            return False

    def send_stages(self) -> None:
        self.send("S" + ", ".join(self.stages[1:][-2:] or self.stages))

    def clear(self) -> None:
        """Wait until the line is wiped. It then stays away for a while."""
        if time.monotonic() - self._cleared_at > QUIET_SECONDS / 2:
            self._cleared_at = time.monotonic()
            if self.send("C") and self._display.stdout:
                self._display.stdout.read(1)

    def close(self) -> None:
        os.close(self.pipe)
        self._display.communicate()


_WATCH: ContextVar[Watch | None] = ContextVar("watch", default=None)
_OPEN: set[Watch] = set()


def _leave_to_parent() -> None:
    """A worker that held a pipe open would keep its display alive, and its signals are not those of the run."""
    while _OPEN:
        os.close(_OPEN.pop().pipe)
        signal.set_wakeup_fd(-1)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_leave_to_parent)


def _current() -> Watch | None:
    watch = _WATCH.get()
    return watch if watch in _OPEN else None


@contextmanager
def watching(label: str, wanted: bool = True, is_command: bool = False) -> Iterator[None]:
    """Show the work of this block. A function does so only on a terminal, and leaves the signals alone."""
    if _current() is not None or not (
        wanted and sys.stderr and (is_command or (os.isatty(2) and sys.stderr.isatty()))
    ):
        yield
        return
    with undisturbed():  # the display inherits the mask, and so outlasts a signal to the whole group
        watch = Watch()
        _OPEN.add(watch)
        token = _WATCH.set(watch)
    hears_signals = is_command and os.name == "posix"
    try:
        if hears_signals:
            os.set_blocking(watch.pipe, False)
            signal.set_wakeup_fd(watch.pipe, warn_on_full_buffer=False)
        with stage(label):
            yield
    finally:
        if hears_signals:
            signal.set_wakeup_fd(-1)
        _OPEN.discard(watch)
        watch.close()
        with suppress(ValueError):  # a generator may be closed from another context
            _WATCH.reset(token)


@contextmanager
def stage(label: str) -> Iterator[Callable[[str], None]]:
    """Name the work of this block. It yields the function that renames it."""
    if (watch := _current()) is None:
        yield lambda label: None
        return
    depth = len(watch.stages)

    def rename(*labels: str) -> None:
        if watch in _OPEN:
            watch.stages[depth:] = labels
            watch.send_stages()

    rename(label)
    try:
        yield rename
    finally:
        rename()


@contextmanager
def progress_bar(label: str, total: int, wanted: bool) -> Iterator[Callable[[], object]]:
    """Yield the function to call after each step."""
    done = iter(range(1, sys.maxsize))
    with watching(label, wanted), stage(f"{label} 0/{total}") as rename:
        yield lambda: rename(f"{label} {next(done)}/{total}")


def show_estimates(values: Iterable[complex], prefix: str = "") -> None:
    """The display marks them as unproved."""
    if (watch := _current()) is not None:
        words = [
            f"{z:.4g}".replace("j", "i") if abs(z.imag) > 1e-9 * abs(z) else f"{z.real:.4g}" for z in values
        ]
        if words:
            more = ["..."] if len(words) > SHOWN_ESTIMATES else []
            watch.send(f"E{prefix}{', '.join(words[:SHOWN_ESTIMATES] + more)}")


def clear_progress() -> None:
    """Call it before writing to the terminal."""
    if (watch := _current()) is not None:
        watch.clear()

"""What the checker is doing, in words, and one line on a terminal that shows them."""

import os
import time
from collections.abc import Callable
from typing import TextIO

SECOND = 10**9  # in the clock's units
USUAL_COLUMNS = 80


class Place:
    """It shows, for example, "order, cell 3 of 40, row 17 of 300", but not many times a second."""

    def __init__(self, show: Callable[[str], None]) -> None:
        self._show = show
        self._part = ""
        self._loops: dict[str, str] = {}  # the outermost first
        self._next_time = 0

    def enter(self, part: str) -> None:
        self._part = part
        self._tell()

    def count(self, noun: str, count: str | None) -> None:
        if count is None:
            self._loops.pop(noun, None)
        else:
            self._loops[noun] = f"{noun} {count}"
        if time.monotonic_ns() >= self._next_time:
            self._tell()

    def _tell(self) -> None:
        self._next_time = time.monotonic_ns() + SECOND // 10
        part = [] if "claim" in self._loops else [self._part]
        self._show(", ".join([*part, *self._loops.values()]))


class ProgressLine:
    """It shows nothing in a run's first second, and nothing unless the stream is a terminal."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._start = time.monotonic_ns()
        self._shown = ""

    def show(self, label: str, part: str) -> None:
        seconds = (time.monotonic_ns() - self._start) // SECOND
        if seconds and self._stream and self._stream.isatty():
            columns = os.get_terminal_size(self._stream.fileno()).columns or USUAL_COLUMNS
            text = f"{ascii(label)[1:-1]}: {part}, {seconds} s"
            self._write(text[1 - columns :])  # a line that wraps cannot be written over

    def clear(self) -> None:
        self._write("")

    def _write(self, text: str) -> None:
        if text != self._shown:
            print(f"\r{' ' * len(self._shown)}\r{text}", end="", file=self._stream, flush=True)
            self._shown = text

"""One line on a terminal that says what the checker is doing."""

import os
import time
from typing import TextIO

SECOND = 10**9  # in the clock's units
USUAL_COLUMNS = 80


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

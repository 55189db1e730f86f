"""The process that shows progress. FLINT and LAPACK can hold the interpreter for long, so a thread would not do.

It runs as a script, and reads lines whose first letter is their kind. Python adds the number of each signal to
them, as one byte, at the moment when it arrives. It imports little, since every command starts it.
"""

import os
import sys
import threading
import time
from queue import Empty, SimpleQueue

STAGE, ESTIMATE, CLEAR = "S", "E", "C"
SIGNALS = (b"\x02", b"\x0f")  # SIGINT and SIGTERM
TICK_SECONDS = 0.2
USUAL_COLUMNS = 80


class Display:
    def __init__(self, quiet: float, long: float, stop: float) -> None:
        """The seconds before progress shows, before a run counts as long, and before a stop is explained."""
        self.start = time.monotonic()
        self.quiet, self.draw_at, self.announce_at = quiet, self.start + quiet, self.start + long
        self.stop, self.explain_at = stop, float("inf")
        self.stage = self.estimate = self.drawn = ""
        self.is_stopping = False

    def hear(self, message: bytes) -> None:
        kind, words = chr(message[0]), message[1:].decode(errors="replace")
        if message in SIGNALS and not self.is_stopping:
            self.is_stopping, self.explain_at = True, time.monotonic() + self.stop
        elif kind == STAGE:
            self.stage = words
        elif kind == ESTIMATE:
            self.estimate = f"unproved estimate: {words}"
        elif kind == CLEAR:
            self.draw("")
            self.draw_at = time.monotonic() + self.quiet
            os.write(1, b"\n")

    def tick(self) -> None:
        now = time.monotonic()
        if now >= self.explain_at:
            self.explain_at = float("inf")
            self.say(f"stopping as soon as this step is finished: {self.stage}")
        if sys.stderr.isatty():
            if now >= self.draw_at:
                self.draw(self.with_estimate(f"[{now - self.start:.0f} s] {self.stage}"))
        elif now >= self.announce_at:
            self.announce_at = float("inf")
            self.say(self.with_estimate(f"still at work after {now - self.start:.0f} seconds: {self.stage}"))

    def with_estimate(self, line: str) -> str:
        return f"{line}; {self.estimate}" if self.estimate else line

    def say(self, line: str) -> None:
        self.draw("")
        print(f"certify: {line}", file=sys.stderr, flush=True)

    def draw(self, line: str) -> None:
        if not (line or self.drawn):
            return
        room = (os.get_terminal_size(2).columns or USUAL_COLUMNS) - 1
        while len(line) > room:  # by whole words, since a part of a number is another number
            line = line.rpartition(" ")[0].rstrip(";,")
        print(
            f"\r{line.ljust(min(room, len(self.drawn)))}",
            end="" if line else "\r",
            file=sys.stderr,
            flush=True,
        )
        self.drawn = line


def listen(messages: SimpleQueue[bytes]) -> None:
    """The empty message says that the run has ended."""
    line = b""
    while byte := sys.stdin.buffer.read(1):
        if byte == b"\n":
            messages.put(line)
            line = b""
        elif byte < b" ":
            messages.put(byte)
        else:
            line += byte
    messages.put(b"")


def show(display: Display) -> None:
    messages = SimpleQueue[bytes]()
    threading.Thread(target=listen, args=(messages,), daemon=True).start()
    while True:
        tick_at = time.monotonic() + TICK_SECONDS
        while (left := tick_at - time.monotonic()) > 0:
            try:
                message = messages.get(timeout=left)
            except Empty:
                break
            if not message:
                display.draw("")
                return
            display.hear(message)
        display.tick()


if __name__ == "__main__":
    try:
        show(Display(*map(float, sys.argv[1:])))
    finally:
        os._exit(0)  # in silence, if the terminal has gone or Windows has passed on a Ctrl-C

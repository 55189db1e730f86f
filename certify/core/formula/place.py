"""Where something was typed, so that an error can point at it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple, NoReturn

from certify.core.errors import InputError


@contextmanager
def labelled(label: str) -> Iterator[None]:
    """Say which formula an error is in."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{label}: {error}" if label else str(error)) from None


class Place(NamedTuple):
    label: str = ""
    source: str = ""
    position: int = 0

    def at(self, position: int) -> "Place":
        return Place(self.label, self.source, position)

    def fail(self, problem: str) -> NoReturn:
        """One line for the cause, and under it the formula with a mark at the place."""
        first = max(0, self.position - 60)
        shown = "".join(c if c.isprintable() else " " for c in self.source[first : self.position + 40])
        mark = " " * (self.position - first) + "^"
        with labelled(self.label):
            raise InputError(f"{problem}, at column {self.position + 1}\n  {shown}\n  {mark}")

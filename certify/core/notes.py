"""Notes on how a request was understood. A function gives each once as a warning, and a command prints them."""

import re
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import ParamSpec, TypeVar

from certify.core.errors import InputError, NotCertifiedError, NoteWarning
from certify.core.options import IN_SHELL

P = ParamSpec("P")
T = TypeVar("T")

_GATHERED: ContextVar[list[str] | None] = ContextVar("gathered", default=None)


def distinct(notes: Iterable[str]) -> list[str]:
    """Of notes that differ only in the eigenvalue near which they hold, the first is kept."""
    firsts: dict[str, str] = {}
    for note in notes:
        firsts.setdefault(re.sub(r"^Note: near \w+ = \S+,", "", note), note)
    return list(firsts.values())


def tell(notes: Iterable[str]) -> None:
    """They go to whoever is gathering notes, if anyone is."""
    if (gathered := _GATHERED.get()) is not None:
        gathered.extend(notes)


@contextmanager
def gathering_notes() -> Iterator[list[str]]:
    outer = _GATHERED.get()
    gathered = [] if outer is None else outer
    token = _GATHERED.set(gathered)
    try:
        yield gathered
    finally:
        _GATHERED.reset(token)


def noted(function: Callable[P, T]) -> Callable[P, T]:
    """For a public function that reads an operator. No note is lost if it fails, or if its result is not printed."""

    @wraps(function)
    def with_notes(*arguments: P.args, **keywords: P.kwargs) -> T:
        with gathering_notes() as notes:
            try:
                result = function(*arguments, **keywords)
                tell(getattr(result, "notes", ()))
            except (InputError, NotCertifiedError) as error:
                if (partial := getattr(error, "certificate", None)) is not None:
                    tell(partial.notes)
                elif IN_SHELL.get():
                    for note in distinct(notes):
                        error.add_note(note)
                raise
            finally:
                if not IN_SHELL.get():
                    for note in distinct(notes):
                        warnings.warn(note, NoteWarning, stacklevel=_callers_level())
        return result

    return with_notes


def _callers_level() -> int:
    """A warning names the user's line, and Python shows it once for each such line."""
    frame, level = sys._getframe(1), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(("certify.", "contextlib")):
        frame, level = frame.f_back, level + 1
    return level

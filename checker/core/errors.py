"""The two ways in which a file fails to be a proof."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager


class InvalidError(Exception):
    """The file is not a certificate, or is past a limit."""


class RejectedError(Exception):
    """A named inequality does not hold, or cannot be decided."""

    def __init__(self, condition: str, message: str) -> None:
        super().__init__(message)
        self.condition = condition


Announce = Callable[[str], None]  # is told each part of a certificate, such as "claim 2", as its proof starts


@contextmanager
def naming(part: str, announce: Announce = lambda part: None) -> Iterator[None]:
    """Announce a part of the certificate as its proof starts, and name it if an inequality fails."""
    announce(part)
    try:
        yield
    except RejectedError as error:
        raise RejectedError(error.condition, f"{part}: {error}") from None

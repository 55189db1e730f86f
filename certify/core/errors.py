"""What can go wrong, by whose fault."""

from typing import Any

# It ends a refusal that no other request would cure.
LEAVE_IT_OUT = "Leave it out to ask for the smallest solution along the ray"


class InputError(ValueError):
    """The request makes no sense, or the operator is outside the theory. The commands exit with 2."""


class NotCertifiedError(Exception):
    """Something that was asked for could not be proved. The commands exit with 1.

    `certificate` is a `Certificate` of whatever was proved, and is None if nothing was.
    """

    def __init__(self, message: str, certificate: Any = None) -> None:
        super().__init__(message)
        self.certificate = certificate


class WorkLostError(NotCertifiedError):
    """The workers or their scheduler went away, which says nothing about the problem."""


class TooLargeError(NotCertifiedError):
    """The work would pass one of an engine's limits."""


class NoteWarning(UserWarning):
    """A note on how a request was understood, or on what its theorem leaves out."""

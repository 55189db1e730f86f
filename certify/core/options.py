"""Name an option in a message as its reader types it: `near=` in Python, and `--near` in a shell."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

IRREGULAR_FLAGS = {"parameters": "--param", "output": "-o", "table_number": "--table"}
IN_SHELL = ContextVar("in_shell", default=False)


def option(name: str, value: str | int | None = None) -> str:
    """`name` is the keyword of the function."""
    if IN_SHELL.get():
        flag = IRREGULAR_FLAGS.get(name, f"--{name.replace('_', '-')}")
        return flag if value is None else f"{flag} {value}"
    return f"{name}=" if value is None else f"{name}={value!r}"


def with_values(name: str, values: Sequence[str]) -> str:
    """An option that takes several numbers."""
    return option(name) + (f" {' '.join(values)}" if IN_SHELL.get() else f"({', '.join(values)})")


def switch(name: str) -> str:
    """An option that is only on or off."""
    return option(name) if IN_SHELL.get() else option(name, True)


def command(name: str) -> str:
    function = "operators" if name == "list" else name.replace("-", "_")
    return f"`certify {name}`" if IN_SHELL.get() else f"`certify.{function}`"


@contextmanager
def wording_for(in_shell: bool) -> Iterator[None]:
    token = IN_SHELL.set(in_shell)
    try:
        yield
    finally:
        IN_SHELL.reset(token)

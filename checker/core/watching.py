"""Long loops say how far they are, if anyone is watching. Nothing comes back from a watcher."""

from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
Watcher = Callable[[str, str | None], None]  # is told a noun with "3 of 8", and with None as its loop ends

WATCHER: ContextVar[Watcher] = ContextVar("watcher", default=lambda noun, count: None)


def counted(items: Sequence[Item], noun: str) -> Iterator[Item]:
    tell = WATCHER.get()
    for number, item in enumerate(items, 1):
        tell(noun, f"{number} of {len(items)}")
        yield item
    tell(noun, None)

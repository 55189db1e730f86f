"""Keep each picture's caption beside its axes, since they may belong to the user's own figure."""

from collections.abc import Iterable, Sequence
from weakref import WeakKeyDictionary

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from certify.core.errors import InputError

_CAPTIONS: WeakKeyDictionary[Axes, list[str]] = WeakKeyDictionary()


def remember_caption(panels: Iterable[Axes], lines: Sequence[str]) -> None:
    for axes in panels:
        _CAPTIONS.setdefault(axes, []).extend(lines)


def recall_caption(drawn: Figure | Axes) -> str:
    panels = [drawn] if isinstance(drawn, Axes) else drawn.axes
    if not (lines := [line for axes in panels for line in _CAPTIONS.get(axes, ())]):
        raise InputError("nothing was drawn there by `certify.plot`")
    return "\n".join(dict.fromkeys(lines))

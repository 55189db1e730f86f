"""A figure whose caption says which parts are proved, and how it is written to a file."""

import io
import math
import textwrap
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, Literal

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from certify.core.errors import InputError
from certify.core.files import check_writable, write_atomically
from certify.core.options import option

Status = Literal["Proved", "CONDITIONAL", "Computed only"]
STATUSES: tuple[Status, ...] = ("Proved", "CONDITIONAL", "Computed only")

LARGEST_PANELS = 24
LETTERS_PER_INCH = 15
# No dates, so that the same certificates give the same file.
METADATA: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
STYLE = {
    "font.size": 9,
    "axes.titlesize": 9,
    "legend.fontsize": 8,
    "savefig.dpi": 110,
    "svg.fonttype": "none",
    "svg.hashsalt": "certify",
    "pdf.fonttype": 42,
}


class NotebookFigure(Figure):
    """A notebook shows an ordinary figure only once pyplot has chosen a backend."""

    def _repr_png_(self) -> bytes:
        with _own_style():
            return _saved(self, "png")


class Picture:
    """On given axes it leaves the rest of their figure alone: its size, its title and the space below."""

    def __init__(self, given: Axes | Iterable[Any] | None = None) -> None:
        self.is_guest = given is not None
        self.axes: list[Axes] = [] if given is None else list(np.ravel(np.array(given, object)))
        if self.is_guest and not (self.axes and all(isinstance(axes, Axes) for axes in self.axes)):
            raise InputError(f"{option('ax')} takes one Axes of Matplotlib, or several")
        # Axes may belong to a subfigure, whose own `figure` is the whole one.
        self.figure = self.axes[0].figure.figure if self.axes else NotebookFigure(layout="constrained")
        self._notes: dict[tuple[Status, str], None] = {}

    def panels(self, count: int, columns: int = 3, size: tuple[float, float] = (3.8, 3.1)) -> list[Axes]:
        if count > LARGEST_PANELS:
            raise InputError(f"that would be {count} panels, and a picture holds at most {LARGEST_PANELS}")
        if self.is_guest:
            if len(self.axes) != count:
                raise InputError(f"this picture needs {count} axes, and {option('ax')} has {len(self.axes)}")
            return self.axes
        columns = min(columns, count)
        rows = math.ceil(count / columns)
        self.figure.set_size_inches(max(6.4, columns * size[0]), max(3.6, rows * size[1]))
        self.axes = [self.figure.add_subplot(rows, columns, k + 1) for k in range(count)]
        return self.axes

    def note(self, status: Status, words: str) -> None:
        self._notes[status, words] = None

    def title(self, words: str) -> None:
        if not self.is_guest:
            self.figure.suptitle(plain(words, self._letters() * 3 // 4), parse_math=False)

    def caption(self) -> list[str]:
        parts = {status: [words for kind, words in self._notes if kind == status] for status in STATUSES}
        parts["Proved"] = parts["Proved"] or ["nothing in this picture"]
        return [f"{status}: {'; '.join(words)}." for status, words in parts.items() if words]

    def render(self, kind: str) -> bytes:
        self.add_caption()
        return _saved(self.figure, kind)

    def add_caption(self) -> None:
        parts = (
            part.replace(" − ", "\u00a0−\u00a0") for part in self.caption()
        )  # keep a formula on one line
        lines = [
            line for part in parts for line in textwrap.wrap(part, self._letters(), break_on_hyphens=False)
        ]
        self.figure.supxlabel("\n".join(lines), x=0.01, ha="left", size=8.5, parse_math=False)
        self.figure.set_figheight(self.figure.get_figheight() + 0.15 * len(lines))

    def _letters(self) -> int:
        return int(LETTERS_PER_INCH * self.figure.get_figwidth())


def picture_format(path: Path) -> str:
    if (kind := path.suffix[1:].lower()) not in METADATA:
        raise InputError(f"cannot write {path}: a picture's name ends in .png, .svg or .pdf")
    check_writable(path)
    return kind


def draw_picture(
    draw: Callable[[Picture], None],
    title: str | None = None,
    path: Path | None = None,
    given: Axes | Iterable[Any] | None = None,
) -> Picture:
    """Given axes keep the user's style. The picture is also written to the path, if there is one."""
    kind = path and picture_format(path)
    with _own_style() if given is None else nullcontext():
        picture = Picture(given)
        draw(picture)
        if title is not None and picture.is_guest:
            name_panel(picture.axes[0], title)
        elif title is not None:
            picture.title(title)
        if not picture.is_guest:
            picture.add_caption()
        if path and kind:
            write_atomically(path, _saved(picture.figure, kind))
    return picture


@contextmanager
def _own_style() -> Iterator[None]:
    """A user's style could hand text to LaTeX. It is put back afterwards."""
    with style.context(["default", STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def _saved(figure: Figure, kind: str) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, metadata=METADATA[kind])
    return buffer.getvalue()


def plain(words: str, width: int) -> str:
    """Printable, and at most three lines. Draw it with `parse_math=False`."""
    printable = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in " ".join(words.split()))
    return textwrap.fill(printable, width, max_lines=3, placeholder=" ...")


def name_panel(axes: Axes, words: str | None) -> None:
    axes.set_title(plain(words or "", 48), parse_math=False)


def label_plane(axes: Axes) -> None:
    axes.set(xlabel="Re z", ylabel="Im z")


def whole_ticks() -> MaxNLocator:
    return MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)


def label_powers(axes: Axes, label: str) -> None:
    """For heights that are logarithms to base 10: a condition number can be far beyond a float."""
    low, high = axes.get_ylim()
    if high - low >= 2:
        axes.yaxis.set_major_locator(whole_ticks())
        axes.yaxis.set_major_formatter(lambda height, _: f"$10^{{{height:.0f}}}$")
    elif max(-low, high) < 300:
        values = list(MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(10**low, 10**high))
        if high - low > 0.7:
            values = [m * 10.0**k for k in range(math.floor(low), math.ceil(high)) for m in (1, 2, 5)]
        shown = [value for value in values if 10**low <= value <= 10**high]
        axes.set_yticks(list(map(math.log10, shown)), [f"{value:.6g}" for value in shown])
    else:
        label = f"log₁₀ of {label}"
    axes.set_ylabel(label)

"""A figure whose caption says which parts are proved, and how it is written to a file."""

import io
import math
import textwrap
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, Literal
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib import rcParams, style
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from certify.core.errors import InputError
from certify.core.files import check_writable, write_atomically
from certify.core.options import option, switch
from certify.plotting.lettering import Words, letter, lettered, users_words
from certify.plotting.look import LARGEST_PANELS, LARGEST_PIXELS, Look
from certify.results.document import UNNAMED

Status = Literal["Proved", "CONDITIONAL", "Computed only"]
STATUSES: tuple[Status, ...] = ("Proved", "CONDITIONAL", "Computed only")

LETTERS_PER_INCH = 15  # in the usual size of type
USUAL_POINTS = 9
PANEL_LETTERS = 48
LINE_INCHES = 0.15  # of the caption
# No dates, so that the same certificates give the same file.
METADATA: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
STYLE = {
    "font.size": USUAL_POINTS,
    "axes.titlesize": "medium",
    "legend.fontsize": "small",
    "savefig.dpi": 110,
    "svg.fonttype": "none",
    "svg.hashsalt": "certify",
    "pdf.fonttype": 42,
}


# The labels of the axes whose heights are logarithms.
_POWERS: WeakKeyDictionary[Axes, str] = WeakKeyDictionary()


class NotebookFigure(Figure):
    """A notebook shows an ordinary figure only once pyplot has chosen a backend."""

    settings: Mapping[str, Any] = {}

    def _repr_png_(self) -> bytes:
        with _own_style(self.settings):
            return _saved(self, "png")


class Picture:
    """On given axes it leaves the rest of their figure alone: its size, its title and the space below."""

    def __init__(self, given: Axes | Iterable[Any] | None = None, look: Look | None = None) -> None:
        self.is_guest, self.look = given is not None, look or Look()
        self.axes: list[Axes] = [] if given is None else list(np.ravel(np.array(given, object)))
        if self.is_guest and not (self.axes and all(isinstance(axes, Axes) for axes in self.axes)):
            raise InputError(f"{option('ax')} takes one Axes of Matplotlib, or several")
        if self.is_guest and (self.look.size or self.look.style):
            raise InputError(f"with {option('ax')} the figure keeps its own size and style")
        # Axes may belong to a subfigure, whose own `figure` is the whole one.
        self.figure = self.axes[0].figure.figure if self.axes else NotebookFigure(layout="constrained")
        if not self.is_guest and isinstance(self.figure, NotebookFigure):
            self.figure.settings = self.look.style
        self.once_laid_out: list[Callable[[], None]] = []
        self._left_out: list[Axes] = []
        self._notes: dict[tuple[Status, str], None] = {}

    def panels(self, count: int, columns: int = 3, size: tuple[float, float] = (3.8, 3.1)) -> list[Axes]:
        """A panel that the user did not choose is drawn on a figure that nobody sees."""
        if count > LARGEST_PANELS:
            raise InputError(f"that would be {count} panels, and a picture holds at most {LARGEST_PANELS}")
        chosen = self.look.panels or range(1, count + 1)
        if max(chosen) > count:
            raise InputError(
                f"{option('panels')}: there is no panel {max(chosen)}, since the picture has {count}"
            )
        if not self.is_guest:
            self._add_axes(len(chosen), columns, size)
        elif len(self.axes) != len(chosen):
            raise InputError(
                f"this picture needs {len(chosen)} axes, and {option('ax')} has {len(self.axes)}"
            )
        shown = dict(zip(chosen, self.axes, strict=True))
        panels = [shown.get(number) or Figure().add_subplot() for number in range(1, count + 1)]
        self._left_out = [axes for axes in panels if axes not in self.axes]
        return panels

    def _add_axes(self, count: int, columns: int, panel: tuple[float, float]) -> None:
        columns = min(columns, count)
        if size := self.look.size:
            columns = _best_columns(count, size, panel)
        rows = math.ceil(count / columns)
        self.figure.set_size_inches(size or (max(6.4, columns * panel[0]), max(3.6, rows * panel[1])))
        self.axes = [self.figure.add_subplot(rows, columns, k + 1) for k in range(count)]

    def colour_bar(
        self, colours: ScalarMappable, panels: Sequence[Axes], label: str, pad: float = 0.05
    ) -> None:
        """Beside those panels, or beside the others if they are left out."""
        beside = [axes for axes in panels if axes in self.axes] or self.axes
        self.figure.colorbar(colours, ax=beside[0] if len(beside) == 1 else beside, label=label, pad=pad)

    def note(self, status: Status, words: str) -> None:
        self._notes[status, words] = None

    def title(self, words: Words) -> None:
        if not self.is_guest:
            lines, is_math = lettered(words, self._letters() * 3 // 4)
            self.figure.suptitle(lines, parse_math=is_math)

    def caption(self) -> list[str]:
        parts = {status: [words for kind, words in self._notes if kind == status] for status in STATUSES}
        parts["Proved"] = parts["Proved"] or ["nothing in this picture"]
        return [f"{status}: {'; '.join(words)}." for status, words in parts.items() if words]

    def adjust(self) -> None:
        """Give the panels the user's limits, labels and marks, and what a panel that is left out held for all."""
        look = self.look
        for unseen in self._left_out:
            _hand_over(unseen, self.axes)
        for axes in self.axes:
            if look.marks and axes.get_xlabel().startswith("Re "):
                _mark_points(axes, look.marks)
                self.note("Computed only", "each purple + is a point that was given, and is not checked")
            if look.xlim:
                axes.set_xlim(look.xlim)
            if look.ylim:
                _limit_heights(axes, *look.ylim)
            for words, label in ((look.xlabel, axes.set_xlabel), (look.ylabel, axes.set_ylabel)):
                if words is not None:
                    lines, is_math = lettered(users_words(words, look.math), PANEL_LETTERS)
                    label(lines, parse_math=is_math)

    def add_caption(self) -> None:
        # A formula stays on one line.
        parts = (part.replace(" − ", "\u00a0−\u00a0") for part in self.caption())
        lines = [
            line for part in parts for line in textwrap.wrap(part, self._letters(), break_on_hyphens=False)
        ]
        scale = rcParams["font.size"] / USUAL_POINTS
        self.figure.supxlabel("\n".join(lines), x=0.01, ha="left", size=8.5 * scale, parse_math=False)
        if not self.look.size:
            self.figure.set_figheight(self.figure.get_figheight() + LINE_INCHES * scale * len(lines))

    def _letters(self) -> int:
        return _letters_in(self.figure.get_figwidth())


def _letters_in(inches: float) -> int:
    return max(8, int(LETTERS_PER_INCH * inches * USUAL_POINTS / rcParams["font.size"]))


def _best_columns(count: int, size: tuple[float, float], panel: tuple[float, float]) -> int:
    """The number that lets panels of the usual shape be largest."""
    return max(
        range(1, count + 1),
        key=lambda k: min(size[0] / k / panel[0], size[1] / math.ceil(count / k) / panel[1]),
    )


def _hand_over(unseen: Axes, shown: Sequence[Axes]) -> None:
    """A legend or the name of the horizontal axis may stand on one panel for all."""
    last, legend = shown[-1], unseen.get_legend()
    if not last.get_xlabel():
        last.set_xlabel(unseen.get_xlabel())
    if legend and not any(axes.get_legend() for axes in shown):
        handles, labels = unseen.get_legend_handles_labels()
        title = legend.get_title().get_text()
        last.legend(handles, labels, title=title, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def _mark_points(axes: Axes, points: Sequence[complex]) -> None:
    """The limits grow to hold them."""
    for parts, limit in ((np.real(points), axes.set_xlim), (np.imag(points), axes.set_ylim)):
        low, high = limit()
        margin = 0.04 * (max(high, parts.max()) - min(low, parts.min()))
        limit(min(low, parts.min() - margin), max(high, parts.max() + margin))
    axes.plot(np.real(points), np.imag(points), "+", ms=9, mew=1.2, color="darkviolet", zorder=8)


def _limit_heights(axes: Axes, low: float, high: float) -> None:
    """The limits are values as the axis shows them."""
    if axes not in _POWERS:
        axes.set_ylim(low, high)
        return
    if low <= 0:
        raise InputError(f"{option('ylim')}: a logarithmic axis needs limits above 0")
    axes.set_ylim(math.log10(low), math.log10(high))
    label_powers(axes, _POWERS[axes])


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
    look: Look | None = None,
) -> Picture:
    """Given axes keep the user's style. The picture is also written to the path, if there is one."""
    kind, look = path and picture_format(path), look or Look()
    with _own_style(look.style) if given is None else nullcontext():
        picture = Picture(given, look)
        draw(picture)
        picture.adjust()
        if title is not None and picture.is_guest:
            name_panel(picture.axes[0], users_words(title, look.math))
        elif title is not None:
            picture.title(users_words(title, look.math))
        if look.has_caption and not picture.is_guest:
            picture.add_caption()
        if picture.once_laid_out or look.size:
            _lay_out(picture.figure)
        for finish in picture.once_laid_out:
            finish()
        if path and kind:
            write_atomically(path, _saved(picture.figure, kind, look.dpi))
    return picture


def _lay_out(figure: Figure) -> None:
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "constrained_layout not applied")
        try:
            figure.draw_without_rendering()
        except UserWarning:
            raise InputError(
                f"the picture does not fit: give a larger {option('size')}, fewer {option('panels')}, "
                f"or {switch('no_caption')}"
            ) from None


@contextmanager
def _own_style(settings: Mapping[str, Any]) -> Iterator[None]:
    """A user's style could hand text to LaTeX. It is put back afterwards."""
    with style.context(["default", STYLE, dict(settings)]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def _saved(figure: Figure, kind: str, dpi: float | None = None) -> bytes:
    dots = dpi or rcParams["savefig.dpi"]
    pixels = figure.get_size_inches().prod() * (figure.dpi if dots == "figure" else dots) ** 2
    if kind == "png" and pixels > LARGEST_PIXELS:
        raise InputError(f"that would be more than {LARGEST_PIXELS:,} pixels: give a lower {option('dpi')}")
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=dots, metadata=METADATA[kind])
    return buffer.getvalue()


def name_panel(axes: Axes, words: Words) -> None:
    place = axes.get_subplotspec()
    inches = axes.figure.bbox.width / axes.figure.dpi / (place.get_gridspec().ncols if place else 1)
    lines, is_math = lettered(words, _letters_in(0.85 * inches))
    axes.set_title(lines, parse_math=is_math)


def label_plane(axes: Axes, eigenvalue: str = UNNAMED) -> None:
    point = "z" if eigenvalue == UNNAMED else letter(eigenvalue)
    axes.set(xlabel=f"Re {point}", ylabel=f"Im {point}")


def whole_ticks() -> MaxNLocator:
    return MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)


def label_powers(axes: Axes, label: str) -> None:
    """For heights that are logarithms to base 10: a condition number can be far beyond a float."""
    _POWERS[axes] = label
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

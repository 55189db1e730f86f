"""A figure whose caption says which parts are proved, and how it is written to a file."""

import io
import math
import textwrap
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Literal

from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from certify.core.errors import InputError
from certify.core.files import check_writable, write_atomically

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


class Picture:
    def __init__(self) -> None:
        self.figure = Figure(layout="constrained")
        self._notes: dict[tuple[Status, str], None] = {}

    def panels(self, count: int, columns: int = 3, size: tuple[float, float] = (3.8, 3.1)) -> list[Axes]:
        if count > LARGEST_PANELS:
            raise InputError(f"that would be {count} panels, and a picture holds at most {LARGEST_PANELS}")
        columns = min(columns, count)
        rows = math.ceil(count / columns)
        self.figure.set_size_inches(max(6.4, columns * size[0]), max(3.6, rows * size[1]))
        return [self.figure.add_subplot(rows, columns, k + 1) for k in range(count)]

    def note(self, status: Status, words: str) -> None:
        self._notes[status, words] = None

    def title(self, words: str) -> None:
        self.figure.suptitle(plain(words, self._letters() * 3 // 4), parse_math=False)

    def caption(self) -> list[str]:
        parts = {status: [words for kind, words in self._notes if kind == status] for status in STATUSES}
        parts["Proved"] = parts["Proved"] or ["nothing in this picture"]
        return [f"{status}: {'; '.join(words)}." for status, words in parts.items() if words]

    def render(self, kind: str) -> bytes:
        parts = (
            part.replace(" − ", "\u00a0−\u00a0") for part in self.caption()
        )  # keep a formula on one line
        lines = [
            line for part in parts for line in textwrap.wrap(part, self._letters(), break_on_hyphens=False)
        ]
        self.figure.supxlabel("\n".join(lines), x=0.01, ha="left", size=8.5, parse_math=False)
        self.figure.set_figheight(self.figure.get_figheight() + 0.15 * len(lines))
        buffer = io.BytesIO()
        self.figure.savefig(buffer, format=kind, metadata=METADATA[kind])
        return buffer.getvalue()

    def _letters(self) -> int:
        return int(LETTERS_PER_INCH * self.figure.get_figwidth())


def picture_format(path: Path) -> str:
    if (kind := path.suffix[1:].lower()) not in METADATA:
        raise InputError(f"cannot write {path}: a picture's name ends in .png, .svg or .pdf")
    check_writable(path)
    return kind


def write_picture(path: Path, draw: Callable[[Picture], None], title: str | None = None) -> list[str]:
    """Draw in our own style, since a user's could hand text to LaTeX. Return the caption."""
    kind = picture_format(path)
    with style.context(["default", STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        picture = Picture()
        draw(picture)
        if title is not None:
            picture.title(title)
        write_atomically(path, picture.render(kind))
    return picture.caption()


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

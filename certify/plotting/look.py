"""How a picture is to look: the options that every picture takes, read and checked."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs
from matplotlib import RcParams

from certify.core.errors import InputError
from certify.core.files import read_text
from certify.core.options import option
from certify.plotting.catalogue import PictureOptions
from certify.readers.selection import read_indices, read_points
from certify.readers.values import as_list, as_tuple

LARGEST_PANELS = 24
INCHES = (1, 40)
POINTS = (2, 100)
DOTS_PER_INCH = (20, 2400)
LARGEST_PIXELS = 10**8
# They would hand text to LaTeX, change the size that was asked for, or have nothing to do with a style.
REFUSED_SETTINGS = (
    *(
        "text.usetex",
        "text.parse_math",
        "figure.hooks",
        "figure.figsize",
        "backend",
        "interactive",
        "toolbar",
        "timezone",
        "date.epoch",
    ),
    *("savefig.directory", "savefig.format", "figure.max_open_warning", "figure.raise_window"),
)

Span = tuple[float, float]


@attrs.frozen(kw_only=True)
class Look:
    """None leaves the choice to the picture."""

    size: Span | None = None  # of the whole figure, in inches
    dpi: float | None = None
    xlim: Span | None = None
    ylim: Span | None = None
    xlabel: str | None = None
    ylabel: str | None = None
    math: bool = False  # whether the user's own words may hold formulas
    panels: Sequence[int] = ()  # those to keep, from 1
    marks: Sequence[complex] = ()
    style: Mapping[str, Any] = attrs.Factory(dict)
    has_caption: bool = True


def read_look(options: PictureOptions) -> Look:
    size, dpi, style = options.get("size"), options.get("dpi"), options.get("style")
    xlim, ylim = (
        None if ends is None else read_span(as_tuple(ends, name, "A B"), name)
        for name, ends in (("xlim", options.get("xlim")), ("ylim", options.get("ylim")))
    )
    sides = (
        []
        if size is None
        else [_within(side, "size", INCHES) for side in as_tuple(size, "size", "WIDTH HEIGHT")]
    )
    return Look(
        size=(sides[0], sides[1]) if sides else None,
        dpi=None if dpi is None else _within(dpi, "dpi", DOTS_PER_INCH),
        xlim=xlim,
        ylim=ylim,
        xlabel=_stripped(options.get("xlabel")),
        ylabel=_stripped(options.get("ylabel")),
        math=bool(options.get("math")),
        panels=read_numbers(options.get("panels"), "panels"),
        marks=list(map(complex, read_points(as_list(options.get("mark"))))),
        style={} if style is None else read_style(Path(style)),
        has_caption=not options.get("no_caption"),
    )


def read_style(path: Path) -> dict[str, Any]:
    """A style sheet of Matplotlib, whose own reader would pass over a line that it cannot use."""
    settings: Any = RcParams()
    for number, line in enumerate(read_text(path).splitlines(), 1):
        if not (setting := _without_comment(line).strip()):
            continue
        key, colon, value = (part.strip() for part in setting.partition(":"))
        place = f"{path}, line {number}"
        if not colon or key not in RcParams.validate:
            raise InputError(f"{place}: expected a setting of Matplotlib, as in font.size: 8")
        if key in REFUSED_SETTINGS and (key, value.lower()) != ("text.usetex", "false"):
            advice = f": give {option('size')}" if key == "figure.figsize" else ""
            raise InputError(f"{place}: a style cannot set {key}{advice}")
        if key in settings:
            raise InputError(f"{place}: {key} is set twice")
        try:
            settings[key] = value[1:-1] if value.startswith('"') and value.endswith('"') else value
        except (ValueError, TypeError, RuntimeError):
            raise InputError(f"{place}: {value[:40]!r} is no value for {key}") from None
    _within(settings.get("font.size", POINTS[0]), "font.size", POINTS, f"{path}: font.size")
    return dict(settings)


def read_numbers(given: Any, name: str, most: int = LARGEST_PANELS) -> Sequence[int]:
    try:
        numbers = [] if given is None else read_indices(given)
    except InputError:
        raise InputError(f"{option(name)}: give whole numbers from 1 up, as in 2 or 1-3,20") from None
    if len(numbers) > most:
        raise InputError(f"{option(name)}: give at most {most}")
    return numbers


def read_span(ends: Sequence[object], name: str) -> Span:
    low, high = map(complex, read_points(ends))
    if low.imag or high.imag or high.real - low.real <= 1e-12 * max(abs(low), abs(high), 1e-100):
        raise InputError(f"{option(name)}: give real numbers, the lower first, that differ within 12 digits")
    return low.real, high.real


def _within(given: object, name: str, limits: tuple[int, int], subject: str = "") -> float:
    try:
        number = float(str(given))
    except ValueError:
        number = math.nan
    if not limits[0] <= number <= limits[1]:
        raise InputError(f"{subject or option(name)} must be from {limits[0]} to {limits[1]}")
    return number


def _stripped(words: str | None) -> str | None:
    return words and words.strip()


def _without_comment(line: str) -> str:
    """A colour such as "#ff0000" stands in quotes."""
    marks = (k for k, character in enumerate(line) if character == "#" and line.count('"', 0, k) % 2 == 0)
    return line[: next(marks, len(line))]

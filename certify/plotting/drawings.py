"""From a picture's name and its options to the function that draws it."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from certify.core.errors import InputError
from certify.core.options import option
from certify.plotting import (
    condition,
    eigenfunctions,
    pseudospectrum,
    residual,
    resolvent,
    spectrum,
    sweep,
    tracks,
    truncations,
)
from certify.plotting.catalogue import PictureOptions
from certify.plotting.picture import LARGEST_PANELS, Picture
from certify.readers.selection import read_indices, read_points
from certify.readers.values import as_tuple
from certify.results.certificate import Certificate


def drawing(
    name: str, certificates: Sequence[Certificate], folder: Path | None, options: PictureOptions
) -> Callable[[Picture], None]:
    if folder is not None:
        draw = sweep.draw_summary if name == "sweep" else sweep.draw_paths
        return partial(draw, sweep=tracks.read_tracks(folder), certificates=certificates)
    sizes, ends = _numbers(options.get("sizes"), "sizes"), options.get("range")
    span = None if ends is None else _span(as_tuple(ends, "range", "A B"), "range")
    match name:
        case "spectrum":
            return partial(spectrum.draw_spectra, certificates=certificates)
        case "pseudospectrum":
            return partial(pseudospectrum.draw_pseudospectrum, certificates=certificates)
        case "condition":
            return partial(condition.draw_conditions, certificates=certificates)
        case "truncations":
            sizes, window = sizes or truncations.SIZES, _window(options.get("window"))
            return partial(
                truncations.draw_truncations, certificates=certificates, sizes=sizes, window=window
            )
        case "resolvent":
            sizes = sizes or resolvent.SIZES
            return partial(resolvent.draw_resolvent, certificates=certificates, sizes=sizes, span=span)
        case "eigenfunctions":
            numbers = _numbers(options.get("claims"), "claims")
            return partial(
                eigenfunctions.draw_eigenfunctions, certificate=certificates[0], numbers=numbers, span=span
            )
    (number,) = _numbers(options.get("claim"), "claim", most=1) or [1]
    return partial(residual.draw_residual, certificate=certificates[0], number=number)


def _numbers(given: Any, name: str, most: int = LARGEST_PANELS) -> Sequence[int]:
    try:
        numbers = [] if given is None else read_indices(given)
    except InputError:
        raise InputError(f"{option(name)}: give whole numbers from 1 up, as in 2 or 1-3,20") from None
    if len(numbers) > most:
        raise InputError(f"{option(name)}: give at most {most}")
    return numbers


def _window(given: object) -> truncations.Window | None:
    if given is None:
        return None
    edges = as_tuple(given, "window", "RE0 RE1 IM0 IM1")
    return *_span(edges[:2], "window"), *_span(edges[2:], "window")


def _span(ends: Sequence[object], name: str) -> tuple[float, float]:
    low, high = map(complex, read_points(ends))
    if low.imag or high.imag or high.real - low.real <= 1e-12 * max(abs(low), abs(high), 1e-100):
        raise InputError(f"{option(name)}: give real numbers, the lower first, that differ within 12 digits")
    return low.real, high.real

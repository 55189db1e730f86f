"""From a picture's name and its options to the function that draws it."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from certify.core.errors import InputError
from certify.core.options import option
from certify.plotting import (
    condition,
    eigenfunctions,
    overlay,
    pseudospectrum,
    residual,
    resolvent,
    spectrum,
    sweep,
    tracks,
    truncations,
)
from certify.plotting.bands import by_panel
from certify.plotting.catalogue import PictureOptions
from certify.plotting.lettering import Words, users_words
from certify.plotting.look import read_numbers, read_span
from certify.plotting.picture import Picture
from certify.readers.values import as_list, as_tuple
from certify.results.certificate import Certificate


def drawing(
    name: str, certificates: Sequence[Certificate], folder: Path | None, options: PictureOptions
) -> Callable[[Picture], None]:
    if folder is not None:
        draw = sweep.draw_summary if name == "sweep" else sweep.draw_paths
        return partial(draw, sweep=tracks.read_tracks(folder), certificates=certificates)
    sizes, ends = read_numbers(options.get("sizes"), "sizes"), options.get("range")
    span = None if ends is None else read_span(as_tuple(ends, "range", "A B"), "range")
    match name:
        case "spectrum":
            spectra = overlay.draw_spectra if options.get("overlay") else spectrum.draw_spectra
            panels = 0 if options.get("overlay") else len(by_panel(certificates))
            return partial(spectra, certificates=certificates, names=_names(certificates, options, panels))
        case "pseudospectrum":
            return partial(pseudospectrum.draw_pseudospectrum, certificates=certificates)
        case "condition":
            conditions = overlay.draw_conditions if options.get("overlay") else condition.draw_conditions
            return partial(conditions, certificates=certificates, names=_names(certificates, options))
        case "truncations":
            sizes, window = sizes or truncations.SIZES, _window(options.get("window"))
            return partial(
                truncations.draw_truncations, certificates=certificates, sizes=sizes, window=window
            )
        case "resolvent":
            sizes = sizes or resolvent.SIZES
            return partial(resolvent.draw_resolvent, certificates=certificates, sizes=sizes, span=span)
        case "eigenfunctions":
            numbers = read_numbers(options.get("claims"), "claims")
            return partial(
                eigenfunctions.draw_eigenfunctions, certificate=certificates[0], numbers=numbers, span=span
            )
    (number,) = read_numbers(options.get("claim"), "claim", most=1) or [1]
    return partial(residual.draw_residual, certificate=certificates[0], number=number)


def _window(given: object) -> truncations.Window | None:
    if given is None:
        return None
    edges = as_tuple(given, "window", "RE0 RE1 IM0 IM1")
    return *read_span(edges[:2], "window"), *read_span(edges[2:], "window")


def _names(certificates: Sequence[Certificate], options: PictureOptions, panels: int = 0) -> list[Words]:
    names = as_list(options.get("legend"))
    if names and len(names) not in (len(certificates), panels):
        raise InputError(
            f"{option('legend')}: give one name for each of the {len(certificates)} certificates"
        )
    return [users_words(str(name).strip(), bool(options.get("math"))) for name in names]

"""certify plot"""

import argparse
import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from certify.cli.commands import options as shared
from certify.cli.verbose import add_verbose
from certify.core.errors import InputError
from certify.core.files import check_output
from certify.readers.selection import read_indices, read_points
from certify.results.certificate import Certificate, load

if TYPE_CHECKING:
    from certify.plot.picture import Picture

PICTURES = {
    "spectrum": "eigenvalues in the plane, one panel a certificate",
    "pseudospectrum": "proved values of 1/||(H - z)^-1||",
    "truncations": "square against rectangular truncations, with spurious eigenvalues",
    "resolvent": "1/||(H - x)^-1|| on the real axis, and rescaled by LTP constants",
    "eigenfunctions": "the stored eigenvectors",
    "condition": "condition numbers and LTP constants against the index",
    "residual": "the residual against the size of the truncation",
    "sweep": "a sweep's eigenvalues and LTP constants against its parameter",
    "paths": "a sweep's eigenvalues in the plane, through exceptional points",
}
OF_A_SWEEP = ("sweep", "paths")
OF_ONE_FILE = ("eigenfunctions", "residual")


def configure(parser: argparse.ArgumentParser) -> None:
    choice = parser.add_subparsers(dest="picture", required=True, metavar="PICTURE")
    parsers = {
        name: choice.add_parser(name, help=summary, description=f"Draw {summary}.", allow_abbrev=False)
        for name, summary in PICTURES.items()
    }
    for name, picture in parsers.items():
        if name in OF_A_SWEEP:
            picture.add_argument("folder", type=Path, metavar="FOLDER", help="what `certify sweep` wrote")
            picture.add_argument(
                "files", type=Path, nargs="*", metavar="FILE", help="exceptional points to mark"
            )
        else:
            count = 1 if name in OF_ONE_FILE else "+"
            picture.add_argument("files", type=Path, nargs=count, metavar="FILE", help="a certificate")
        picture.add_argument("--title", metavar="TEXT", help="plain text to put above the picture")
        picture.add_argument("-o", "--output", type=Path, metavar="FILE", help="a .png, .svg or .pdf file")
    for name in ("truncations", "resolvent"):
        parsers[name].add_argument("--sizes", metavar="20,60", help="the numbers of columns to keep")
    for name in ("resolvent", "eigenfunctions"):
        parsers[name].add_argument("--range", nargs=2, metavar=("A", "B"), help="the horizontal axis")
    parsers["truncations"].add_argument(
        "--window", nargs=4, metavar=("RE0", "RE1", "IM0", "IM1"), help="the part of the plane to show"
    )
    parsers["eigenfunctions"].add_argument("--claims", metavar="1-6", help="by their places in the file")
    parsers["residual"].add_argument("--claim", default="1", metavar="N", help="by its place in the file")

    paper = choice.add_parser(
        "paper", help="certify and draw the paper's computed figures", allow_abbrev=False
    )
    paper.add_argument("figures", nargs="*", metavar="FIGURE", help="only these, such as residual")
    paper.add_argument("--format", choices=("png", "svg", "pdf"), default="png")
    shared.add_parallel(paper)
    paper.add_argument("-o", "--output", type=Path, default=Path("paper-figures"), metavar="FOLDER")
    for picture in (*parsers.values(), paper):
        add_verbose(picture)


def run(options: argparse.Namespace) -> int:
    os.environ.pop("MPLBACKEND", None)  # no window is opened, and a notebook's backend may not be installed
    if options.picture == "paper":
        from certify.core.runners import Runner
        from certify.plot.paper import redraw

        with Runner(options.jobs, options.scheduler, progress=True) as runner:
            for path in redraw(options.figures, options.output, options.format, runner):
                print(f"Wrote {path}.", flush=True)
        return 0
    from certify.plot.picture import picture_format, write_picture

    stem = options.folder.resolve().name if options.picture in OF_A_SWEEP else options.files[0].stem
    path = options.output or Path(f"{stem}-{options.picture}.png".replace("-sweep-sweep.", "-sweep."))
    picture_format(path)
    check_output(path, options.files)
    files = list(map(load, options.files))
    caption = write_picture(path, _drawing(options, files), options.title and options.title.strip())
    if options.picture in OF_A_SWEEP:
        from certify.sweep.folder import Folder

        print(*Folder.read(options.folder).describe(), sep="\n")
    for problem in dict.fromkeys(certificate.report.problem for certificate in files):
        print(f"About {problem}.")
    print(*caption, f"Wrote {path}.", sep="\n")
    return 0


def _drawing(options: argparse.Namespace, files: Sequence[Certificate]) -> Callable[["Picture"], None]:
    from certify.plot import (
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

    match options.picture:
        case "spectrum":
            return partial(spectrum.draw_spectra, certificates=files)
        case "pseudospectrum":
            return partial(pseudospectrum.draw_pseudospectrum, certificates=files)
        case "condition":
            return partial(condition.draw_conditions, certificates=files)
        case "truncations":
            sizes = _numbers(options.sizes, "--sizes") or truncations.SIZES
            edges = options.window
            window = edges and (*_span(edges[:2], "--window"), *_span(edges[2:], "--window"))
            return partial(truncations.draw_truncations, certificates=files, sizes=sizes, window=window)
        case "resolvent":
            sizes = _numbers(options.sizes, "--sizes") or resolvent.SIZES
            span = options.range and _span(options.range, "--range")
            return partial(resolvent.draw_resolvent, certificates=files, sizes=sizes, span=span)
        case "eigenfunctions":
            numbers, span = (
                _numbers(options.claims, "--claims"),
                options.range and _span(options.range, "--range"),
            )
            return partial(
                eigenfunctions.draw_eigenfunctions, certificate=files[0], numbers=numbers, span=span
            )
        case "residual":
            (number,) = _numbers(options.claim, "--claim", most=1)
            return partial(residual.draw_residual, certificate=files[0], number=number)
    draw = sweep.draw_summary if options.picture == "sweep" else sweep.draw_paths
    return partial(draw, sweep=tracks.read_tracks(options.folder), certificates=files)


def _numbers(written: str | None, option: str, most: int = 24) -> Sequence[int]:
    try:
        numbers = [] if written is None else read_indices(written)
    except InputError:
        raise InputError(f"{option}: give whole numbers from 1 up, as in 2 or 1-3,20") from None
    if len(numbers) > most:
        raise InputError(f"{option}: give at most {most}")
    return numbers


def _span(ends: Sequence[str], option: str) -> tuple[float, float]:
    low, high = map(complex, read_points(ends))
    if low.imag or high.imag or high.real - low.real <= 1e-12 * max(abs(low), abs(high), 1e-100):
        raise InputError(f"{option}: give real numbers, the lower first, that differ within 12 digits")
    return low.real, high.real

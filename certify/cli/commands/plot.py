"""certify plot"""

import argparse
import os
import re
from pathlib import Path

from certify.api.plot import caption, paper_figures, plot
from certify.cli.commands import options as shared
from certify.cli.verbose import add_verbose
from certify.core.runners import Runner
from certify.plotting.catalogue import FOR_EVERY_PICTURE, OF_A_SWEEP, OF_ONE_FILE, PICTURES, PICTURES_WITH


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
        _add_look(picture)
    for name in PICTURES_WITH["overlay"]:
        parsers[name].add_argument(
            "--overlay", action="store_true", help="draw all certificates in one panel"
        )
        parsers[name].add_argument(
            "--legend", action="append", metavar="TEXT", help="a name, once for each certificate"
        )
    for name in PICTURES_WITH["mark"]:
        parsers[name].add_argument(
            "--mark", action="append", metavar="Z", help="a point to mark, which is not proved"
        )
    for name in PICTURES_WITH["sizes"]:
        parsers[name].add_argument("--sizes", metavar="20,60", help="the numbers of columns to keep")
    for name in PICTURES_WITH["range"]:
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


def _add_look(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("for print")
    group.add_argument("--size", nargs=2, metavar=("WIDTH", "HEIGHT"), help="of the whole image, in inches")
    group.add_argument("--dpi", metavar="N", help="dots per inch")
    for axis, name in (("x", "horizontal"), ("y", "vertical")):
        group.add_argument(f"--{axis}lim", nargs=2, metavar=("A", "B"), help=f"the ends of the {name} axis")
        group.add_argument(f"--{axis}label", metavar="TEXT", help=f"the name of the {name} axis")
    group.add_argument(
        "--math", action="store_true", help="typeset what stands between $ signs in your own text"
    )
    group.add_argument("--panels", metavar="1,3", help="keep only these panels")
    group.add_argument("--style", type=Path, metavar="FILE", help="a style sheet of Matplotlib")
    group.add_argument("--no-caption", action="store_true", help="leave the caption out of the image")


def run(options: argparse.Namespace) -> int:
    os.environ.pop("MPLBACKEND", None)  # no window is opened, and a notebook's backend may not be installed
    if options.picture == "paper":
        with Runner(options.jobs, options.scheduler, progress=True) as runner:
            for path in paper_figures(options.figures, options.format, options.output, runner):
                print(f"Wrote {path}.", flush=True)
        return 0
    is_sweep = options.picture in OF_A_SWEEP
    stem = options.folder.resolve().name if is_sweep else options.files[0].stem
    stem = re.sub(r"\.(zip|tgz|tar|tar\.gz)$", "", stem)
    path = options.output or Path(f"{stem}-{options.picture}.png".replace("-sweep-sweep.", "-sweep."))
    sources = [options.folder, *options.files] if is_sweep else options.files
    chosen = {
        name: getattr(options, name) for name in (*PICTURES_WITH, *FOR_EVERY_PICTURE) if name in options
    }
    figure = plot(options.picture, sources, title=options.title, output=path, **chosen)
    print(f"{caption(figure)}\nWrote {path}.")
    return 0

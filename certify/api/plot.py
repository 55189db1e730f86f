"""Draw pictures. Matplotlib is loaded only when one is drawn."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from certify.api.shared import File
from certify.core.errors import InputError
from certify.core.files import check_output
from certify.core.runners import Runner
from certify.core.threads import exclusive
from certify.plotting.catalogue import OF_A_SWEEP, OF_ONE_FILE, PictureOptions, check_request
from certify.readers.values import as_list
from certify.results.certificate import Certificate, as_certificate, as_certificates
from certify.sweeping.folder import Folder
from certify.sweeping.result import Sweep

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Source = Certificate | Sweep | File


@exclusive
def plot(
    picture: str,
    *sources: Source | Iterable[Source],
    ax: "Axes | Iterable[Any] | None" = None,
    title: str | None = None,
    output: File | None = None,
    **options: Unpack[PictureOptions],
) -> "Figure":
    """Draw a picture, such as "spectrum", of certificates or of their files. Return its figure.

    The pictures "sweep" and "paths" take a sweep or its folder first. Give `ax` one axes for each panel to draw
    in a figure of your own. `certify.caption` says which parts of the picture are proved, even if
    `no_caption` leaves that out of the image.
    """
    from certify.plotting.captions import remember_caption
    from certify.plotting.drawings import drawing
    from certify.plotting.look import read_look
    from certify.plotting.picture import draw_picture, picture_format

    given = [source for group in sources for source in as_list(group)]
    check_request(picture, len(given), options)
    look = read_look(options)
    path = None if output is None else Path(output)
    if path:
        picture_format(path)
    folder = _folder(given.pop(0)) if picture in OF_A_SWEEP else None
    if picture in OF_ONE_FILE:
        certificates = list(map(as_certificate, given))
    else:
        certificates = [each for source in given for each in as_certificates(_location(source))]
    if path:
        check_output(path, [certificate.file for certificate in certificates])
    drawn = draw_picture(
        drawing(picture, certificates, folder, options), title and title.strip(), path, ax, look
    )
    subjects = Folder.read(folder).describe() if folder else []
    subjects += [f"About {certificate.report.description}." for certificate in certificates]
    remember_caption(drawn.axes, [*subjects, *drawn.caption()])
    return drawn.figure


def caption(drawn: "Figure | Axes") -> str:
    """What `plot` drew on a figure or on one axes, and which parts of that are proved."""
    from certify.plotting.captions import recall_caption

    return recall_caption(drawn)


@exclusive
def plot_paper(
    *figures: str,
    format: str = "png",
    jobs: int = 1,
    scheduler: str | None = None,
    progress: bool = True,
    output: File = "paper-figures",
) -> list[Path]:
    """Certify and draw the paper's computed figures, or only those that are named. Return their files."""
    with Runner(jobs, scheduler, progress) as runner:
        return list(paper_figures(figures, format, output, runner))


def paper_figures(figures: Sequence[str], format: str, output: File, runner: Runner) -> Iterator[Path]:
    """Each file as soon as it is written, for a caller that reports on a long run."""
    from certify.plotting.paper import redraw

    return redraw(figures, Path(output), format, runner)


def _location(source: Source) -> Certificate | File:
    return source.folder if isinstance(source, Sweep) else source


def _folder(source: Source) -> Path:
    if isinstance(source, Certificate):
        raise InputError("this picture needs a sweep or its folder, before any certificate")
    return source.folder if isinstance(source, Sweep) else Path(source)

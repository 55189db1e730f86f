"""The pictures that can be asked for, and what each takes."""

from collections.abc import Mapping
from os import PathLike
from typing import TypedDict

from certify.core.errors import InputError
from certify.core.options import option

PICTURES = {
    "spectrum": "eigenvalues in the plane, one panel a certificate or a lattice with bands",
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
PICTURES_WITH = {
    "sizes": ("truncations", "resolvent"),
    "range": ("resolvent", "eigenfunctions"),
    "window": ("truncations",),
    "claims": ("eigenfunctions",),
    "claim": ("residual",),
    "overlay": ("spectrum", "condition"),
    "legend": ("spectrum", "condition"),
    "mark": ("spectrum", "pseudospectrum", "truncations", "paths"),
}
FOR_EVERY_PICTURE = (
    "size",
    "dpi",
    "xlim",
    "ylim",
    "xlabel",
    "ylabel",
    "math",
    "panels",
    "style",
    "no_caption",
)


class PictureOptions(TypedDict, total=False):
    sizes: object  # the numbers of columns to keep
    range: object  # the ends of the horizontal axis
    window: object  # re0, re1, im0, im1
    claims: object  # by their places in the certificate
    claim: object
    overlay: bool  # whether the certificates share one panel
    legend: object  # a name for each certificate
    mark: object  # points of the plane, which are not proved
    size: object  # width and height, in inches
    dpi: object
    xlim: object
    ylim: object
    xlabel: str | None
    ylabel: str | None
    math: bool  # whether the title, the labels and the legend may hold formulas between dollar signs
    panels: object  # those to keep, from 1
    style: str | PathLike[str] | None  # a style sheet of Matplotlib
    no_caption: bool  # whether it is left out of the image


def check_request(picture: str, sources: int, options: Mapping[str, object]) -> None:
    if not isinstance(picture, str) or picture not in PICTURES:
        raise InputError(f"name a picture first: choose from {', '.join(PICTURES)}")
    if not sources:
        raise InputError(f"this picture needs a {'sweep' if picture in OF_A_SWEEP else 'certificate'}")
    if sources > 1 and picture in OF_ONE_FILE:
        raise InputError(f"this picture is of one certificate, and {sources} were given")
    for name in options:
        if name not in FOR_EVERY_PICTURE and picture not in PICTURES_WITH.get(name, ()):
            raise InputError(f"the picture {picture} does not take {option(name)}")

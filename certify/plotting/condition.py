"""Condition numbers and LTP constants against the index."""

from collections.abc import Sequence
from itertools import accumulate

from matplotlib.axes import Axes

from certify.core.errors import InputError
from certify.plotting.claims import eigenvalue_claims, log10
from certify.plotting.lettering import Words, operator_title
from certify.plotting.picture import Picture, label_powers, name_panel, whole_ticks
from certify.plotting.spectrum import CONDITIONAL
from certify.results.certificate import Certificate
from certify.results.claims import Eigenvalue


def draw_conditions(
    picture: Picture, certificates: Sequence[Certificate], names: Sequence[Words] = ()
) -> None:
    for k, axes in enumerate(picture.panels(len(certificates))):
        claims = eigenvalue_claims([certificates[k]])
        mark_conditions(picture, axes, claims, places(picture, axes, claims))
        label_powers(axes, "κ and $C_K$")
        name_panel(axes, names[k] if names else operator_title(certificates[k]))
        if k == 0:
            axes.legend()


def places(picture: Picture, axes: Axes, claims: Sequence[Eigenvalue]) -> list[int]:
    """The indices if they are proved, and else the places in the certificate. It labels the axis."""
    axes.xaxis.set_major_locator(whole_ticks())
    if all(claim.index and not claim.assumptions for claim in claims):
        axes.set_xlabel("index n")
        picture.note("Proved", "each index")
        return [claim.index for claim in claims if claim.index]
    axes.set_xlabel("place n in the certificate")
    picture.note("Computed only", "the order of a certificate's claims, which proves no index")
    return list(accumulate((claim.multiplicity for claim in claims[:-1]), initial=1))


def mark_conditions(picture: Picture, axes: Axes, claims: Sequence[Eigenvalue], x: Sequence[float]) -> None:
    """Heights are logarithms. A claim gets a mark for each constant that it proves."""
    pairs = list(zip(x, claims, strict=True))
    constants = [(n, log10(claim.ltp.constant), claim.multiplicity) for n, claim in pairs if claim.ltp]
    if simple := [(n, height) for n, height, multiplicity in constants if multiplicity == 1]:
        axes.plot(*zip(*simple, strict=True), "o", ms=5, mfc="none", mew=0.8, color="C0", label="$C_K$")
    if bounds := [(n, *map(log10, claim.condition_bounds)) for n, claim in pairs if claim.condition_bounds]:
        at, low, high = zip(*bounds, strict=True)
        axes.plot(at, high, ".", ms=3, color="black", label="κ")
        axes.vlines(at, low, high, color="black")
    proved = ["each condition number κ"] if bounds else []
    proved += ["each LTP constant C_K, on its own disc K"] if simple else []
    if proved:
        picture.note("Proved", ", and ".join(proved))
    if clusters := [(n, height) for n, height, multiplicity in constants if multiplicity > 1]:
        axes.plot(*zip(*clusters, strict=True), "s", ms=5, mfc="none", color="C2", label="$C_K$ of a cluster")
        picture.note("Proved", "for a cluster of m, the LTP constant of order m")
    if strips := [(n, log10(claim.strip_constant)) for n, claim in pairs if claim.strip_constant]:
        label = "the paper's strip constant"
        axes.plot(*zip(*strips, strict=True), "D", ms=5, mfc="white", color="darkorange", label=label)
        picture.note("CONDITIONAL", CONDITIONAL)
    if not (constants or bounds or strips):
        raise InputError("this picture needs a condition number or an LTP constant, and no claim proves one")

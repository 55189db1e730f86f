"""Condition numbers and LTP constants against the index."""

from collections.abc import Sequence
from itertools import accumulate

from matplotlib.axes import Axes

from certify.plot.claims import Claim, eigenvalue_claims, log10
from certify.plot.sheet import Sheet, label_powers, name_panel, whole_ticks
from certify.plot.spectrum import CONDITIONAL
from certify.results import Certificate


def draw_conditions(sheet: Sheet, certificates: Sequence[Certificate], names: Sequence[str] = ()) -> None:
    for k, axes in enumerate(sheet.panels(len(certificates))):
        claims = eigenvalue_claims([certificates[k]])
        mark_conditions(sheet, axes, claims, places(sheet, axes, claims))
        label_powers(axes, "κ and $C_K$")
        name_panel(axes, names[k] if names else certificates[k].report.operator)
        if k == 0:
            axes.legend()


def places(sheet: Sheet, axes: Axes, claims: Sequence[Claim]) -> list[int]:
    """The indices if they are proved, and else the places in the certificate. It labels the axis."""
    axes.xaxis.set_major_locator(whole_ticks())
    if all(claim["index"] and not claim["assumptions"] for claim in claims):
        axes.set_xlabel("index n")
        sheet.note("Proved", "each index")
        return [claim["index"] for claim in claims]
    axes.set_xlabel("place n in the certificate")
    sheet.note("Computed only", "the order of a certificate's claims, which proves no index")
    return list(accumulate((claim["multiplicity"] for claim in claims[:-1]), initial=1))


def mark_conditions(sheet: Sheet, axes: Axes, claims: Sequence[Claim], x: Sequence[float]) -> None:
    """Heights are logarithms."""
    pairs = list(zip(x, claims, strict=True))
    if simple := [(n, claim) for n, claim in pairs if claim["rule"] == "isolation"]:
        at = [n for n, _ in simple]
        low, high = ([log10(claim["condition"][end]) for _, claim in simple] for end in (0, 1))
        constants = [log10(claim["ltp"]["constant"]) for _, claim in simple]
        axes.plot(at, constants, "o", ms=5, mfc="none", mew=0.8, color="C0", label="$C_K$")
        axes.plot(at, high, ".", ms=3, color="black", label="κ")
        axes.vlines(at, low, high, color="black")
        sheet.note("Proved", "each condition number κ, and each LTP constant C_K, on its own disc K")
    if clusters := [(n, log10(claim["ltp"]["constant"])) for n, claim in pairs if claim["rule"] == "cluster"]:
        axes.plot(*zip(*clusters, strict=True), "s", ms=5, mfc="none", color="C2", label="$C_K$ of a cluster")
        sheet.note("Proved", "for a cluster of m, the LTP constant of order m")
    if strips := [(n, log10(claim["ltp"]["pole"])) for n, claim in pairs if claim["rule"] == "strip"]:
        label = "the paper's strip constant"
        axes.plot(*zip(*strips, strict=True), "D", ms=5, mfc="white", color="darkorange", label=label)
        sheet.note("CONDITIONAL", CONDITIONAL)

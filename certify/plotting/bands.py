"""What is proved inside and outside the spectrum of a lattice with bands."""

from collections.abc import Sequence
from contextlib import suppress

from matplotlib.axes import Axes
from matplotlib.patches import Circle

from certify.core.abilities import HasBands
from certify.core.errors import InputError
from certify.core.regions import Disc
from certify.plotting.claims import of_kind, to_complex, to_float
from certify.plotting.picture import Picture
from certify.results.certificate import Certificate
from certify.results.claims import ResolventBound, SpectrumDisc

RED, ORANGE, BLUE = "#f2a6a6", "#f7cf97", "#d5e6f5"


def has_bands(certificate: Certificate) -> bool:
    with suppress(InputError):  # a certificate may be beyond what the producer takes
        return isinstance(certificate.operator, HasBands)
    return False


def by_panel(certificates: Sequence[Certificate]) -> list[list[Certificate]]:
    """All that are about one such lattice share a panel, and any other has its own."""
    panels: list[list[Certificate]] = []
    for each in certificates:
        same = (panel for panel in panels if panel[0].document.states(each.document.statement))
        if has_bands(each) and (panel := next(same, None)):
            panel.append(each)
        else:
            panels.append([each])
    return panels


def mark_inside(picture: Picture, axes: Axes, certificates: Sequence[Certificate]) -> list[complex]:
    """Here and below, it returns the centres of the discs."""
    claims = of_kind(certificates, SpectrumDisc)
    for is_positive, name, colour, what in (
        (True, "red", RED, "an eigenvalue"),
        (False, "orange", ORANGE, "spectrum"),
    ):
        if own := [claim for claim in claims if (claim.fredholm_index > 0) == is_positive]:
            _fill(axes, [claim.disc for claim in own], colour)
            indices = " or ".join(map(str, sorted({claim.fredholm_index for claim in own})))
            picture.note(
                "Proved", f"every point of the {name} discs is {what}, with Fredholm index {indices}"
            )
    return [to_complex(claim.disc.centre) for claim in claims]


def mark_outside(picture: Picture, axes: Axes, certificates: Sequence[Certificate]) -> list[complex]:
    """The spectrum is no nearer to z than 1/‖(H − z)⁻¹‖."""
    discs = [Disc(claim.point, claim.lower) for claim in of_kind(certificates, ResolventBound) if claim.lower]
    if discs:
        _fill(axes, discs, BLUE)
        picture.note("Proved", "there is no spectrum inside the blue discs")
    return [to_complex(disc.centre) for disc in discs]


def _fill(axes: Axes, discs: Sequence[Disc], colour: str) -> None:
    for disc in discs:
        z = to_complex(disc.centre)
        axes.add_artist(Circle((z.real, z.imag), to_float(disc.radius), fc=colour, lw=0, zorder=-2))

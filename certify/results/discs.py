"""The eigenvalues of a checker's report, in a table's convention."""

import attrs

from certify.core.errors import InputError
from certify.core.numbers import Gaussian, Rational
from certify.core.regions import Disc
from certify.readers.tables.numerals import Printed
from certify.results.boxes import BoxFinder
from certify.results.certificate import Certificate
from certify.results.claims import Eigenvalue
from certify.results.digits import Box, ExactInterval


@attrs.frozen
class Convention:
    """The table prints scale·λ + shift."""

    scale: Gaussian = attrs.field(factory=lambda: Gaussian(1))
    shift: Gaussian = attrs.field(factory=Gaussian)

    def __attrs_post_init__(self) -> None:
        if not self.scale:
            raise InputError("the scale must not be 0")

    @property
    def stretch(self) -> Rational:
        """At least |scale|."""
        return abs(self.scale.re) + abs(self.scale.im)

    def eigenvalue(self, printed: Gaussian) -> Gaussian:
        return (printed + -self.shift) * self.scale.inverse()

    def disc_around(self, box: Box) -> tuple[Gaussian, Rational]:
        """The centre and radius of a disc that holds every eigenvalue that would be printed in the box."""
        re, im = box
        least_scale = max(abs(self.scale.re), abs(self.scale.im))
        return self.eigenvalue(Gaussian(re.middle, im.middle)), (re.width + im.width) / (2 * least_scale)


@attrs.frozen(eq=False)
class ProvedDisc:
    """An eigenvalue claim, with what a table asks of its disc."""

    claim: Eigenvalue

    @property
    def number(self) -> int:
        return self.claim.number

    @property
    def centre(self) -> Gaussian:
        return self.claim.disc.centre

    @property
    def radius(self) -> Rational:
        return self.claim.disc.radius

    @property
    def multiplicity(self) -> int:
        return self.claim.multiplicity

    @property
    def proved_indices(self) -> range:
        """Empty unless the certificate proves them."""
        first = self.claim.index
        return range(0) if first is None else range(first, first + self.multiplicity)

    def square_distance(self, point: Gaussian) -> Rational:
        return (self.centre.re - point.re) ** 2 + (self.centre.im - point.im) ** 2

    def meets(self, centre: Gaussian, radius: Rational) -> bool:
        return bool(self.square_distance(centre) <= (self.radius + radius) ** 2)

    def intervals(self, convention: Convention) -> Box:
        """They hold the real and the imaginary part of what the table should print."""
        return disc_intervals(self.claim.disc, self.claim.is_real, convention)

    def rounded(self, convention: Convention, most: int) -> Printed:
        return rounded_box(self.intervals(convention), most)


def disc_intervals(disc: Disc, is_real: bool, convention: Convention) -> Box:
    scale, centre = convention.scale, convention.scale * disc.centre + convention.shift
    factors = (abs(scale.re), abs(scale.im)) if is_real else (convention.stretch,) * 2
    re, im = (
        ExactInterval(middle - factor * disc.radius, middle + factor * disc.radius)
        for middle, factor in zip((centre.re, centre.im), factors, strict=True)
    )
    return re, im


def rounded_box(box: Box, most: int) -> Printed:
    """Its proved digits. A part is left out only where it is proved to be 0."""
    re, im = box
    return Printed(re.rounded(most), im.rounded(most) if im.low or im.high else None)


def distinct_discs(certificate: Certificate) -> list[ProvedDisc]:
    """In the file's order. Discs that overlap may hold the same eigenvalue, so only the smallest is kept."""
    discs = list(map(ProvedDisc, certificate.eigenvalues))
    discs.sort(key=lambda disc: (bool(disc.claim.assumptions), disc.radius))
    finder = BoxFinder([disc.intervals(Convention()) for disc in discs])
    kept: dict[int, ProvedDisc] = {}
    for place, disc in enumerate(discs):
        rivals = (kept[k] for k in finder.meeting(finder.boxes[place]).tolist() if k in kept)
        if not any(rival.meets(disc.centre, disc.radius) for rival in rivals):
            kept[place] = disc
    return sorted(kept.values(), key=lambda disc: disc.number)

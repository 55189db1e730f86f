"""The eigenvalues of a checker's report, in a table's convention."""

from collections.abc import Mapping
from typing import Any

import attrs

from certify.audit.boxes import BoxFinder
from certify.audit.digits import Box, ExactInterval
from certify.errors import InputError
from certify.numbers import Gaussian, Rational, rational
from certify.results import Certificate
from certify.tables.numerals import Printed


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
    number: int  # of the claim, from 1
    claim: Mapping[str, Any]
    centre: Gaussian
    radius: Rational

    @classmethod
    def from_claim(cls, number: int, claim: Mapping[str, Any]) -> "ProvedDisc":
        return cls(number, claim, Gaussian.from_json([claim["re"], claim["im"]]), rational(claim["radius"]))

    @property
    def multiplicity(self) -> int:
        return int(self.claim["multiplicity"])

    @property
    def proved_indices(self) -> range:
        """Empty unless the certificate proves them."""
        first = self.claim["index"]
        return range(0) if first is None else range(first, first + self.multiplicity)

    def square_distance(self, point: Gaussian) -> Rational:
        return (self.centre.re - point.re) ** 2 + (self.centre.im - point.im) ** 2

    def meets(self, centre: Gaussian, radius: Rational) -> bool:
        return bool(self.square_distance(centre) <= (self.radius + radius) ** 2)

    def intervals(self, convention: Convention) -> Box:
        """They hold the real and the imaginary part of what the table should print."""
        scale, centre = convention.scale, convention.scale * self.centre + convention.shift
        factors = (abs(scale.re), abs(scale.im)) if self.claim["real"] else (convention.stretch,) * 2
        re, im = (
            ExactInterval(middle - factor * self.radius, middle + factor * self.radius)
            for middle, factor in zip((centre.re, centre.im), factors, strict=True)
        )
        return re, im

    def rounded(self, convention: Convention, most: int) -> Printed:
        """Its proved digits. A part is left out only where it is proved to be 0."""
        re, im = self.intervals(convention)
        return Printed(re.rounded(most), im.rounded(most) if im.low or im.high else None)


def distinct_discs(certificate: Certificate) -> list[ProvedDisc]:
    """In the file's order. Discs that overlap may hold the same eigenvalue, so only the smallest is kept."""
    discs = [
        ProvedDisc.from_claim(number, claim)
        for number, claim in enumerate(certificate.report.claims, 1)
        if claim["kind"] == "eigenvalue"
    ]
    discs.sort(key=lambda disc: (bool(disc.claim["assumptions"]), disc.radius))
    finder = BoxFinder([disc.intervals(Convention()) for disc in discs])
    kept: dict[int, ProvedDisc] = {}
    for place, disc in enumerate(discs):
        rivals = (kept[k] for k in finder.meeting(finder.boxes[place]).tolist() if k in kept)
        if not any(rival.meets(disc.centre, disc.radius) for rival in rivals):
            kept[place] = disc
    return sorted(kept.values(), key=lambda disc: disc.number)

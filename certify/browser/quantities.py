"""The numbers that the claims of a report enclose (SPEC 2.5), and their proved digits."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs
from gmpy2 import mpq

from certify.core.numbers import Rational
from certify.readers.tables.numerals import Printed
from certify.results.digits import Box, ExactInterval

Claim = Mapping[str, Any]

EIGENVALUE = "eigenvalue"


@attrs.frozen
class Quantity:
    """It lies in a disc, and on the real axis too if `is_real`."""

    name: str
    re: Rational
    im: Rational
    radius: Rational
    is_real: bool

    @property
    def box(self) -> Box:
        height = 0 if self.is_real else self.radius
        return (
            ExactInterval(self.re - self.radius, self.re + self.radius),
            ExactInterval(self.im - height, self.im + height),
        )

    def digits(self, most: int) -> Printed:
        re, im = self.box
        return Printed(re.rounded(most), im.rounded(most) if im.low or im.high else None)

    def meets(self, box: Box) -> bool:
        across, up = _gap(self.re, box[0]), _gap(self.im, box[1])
        return across <= self.radius and (up == 0 if self.is_real else across**2 + up**2 <= self.radius**2)

    def lies_in(self, box: Box) -> bool:
        return all(own.lies_in(side.low, side.high) for own, side in zip(self.box, box, strict=True))


def quantities(claim: Claim) -> list[Quantity]:
    """A kind of claim that is not known here has none."""
    match claim["kind"]:
        case "eigenvalue":
            return [_in_disc(EIGENVALUE, claim)]
        case "exceptional-point" | "threshold":
            name, disc = f"parameter {claim['parameter']}", claim.get("parameter_disc")
            parameter = _in_disc(name, disc) if disc else _in_interval(name, claim["interval"])
            return [parameter, _in_disc(EIGENVALUE, claim)]
        case "angle":
            return [_in_interval("sine", claim["sine"])]
    return []


def _in_disc(name: str, disc: Claim) -> Quantity:
    is_real = bool(disc.get("real"))
    return Quantity(name, mpq(disc["re"]), mpq(0 if is_real else disc["im"]), mpq(disc["radius"]), is_real)


def _in_interval(name: str, ends: Sequence[str]) -> Quantity:
    low, high = map(mpq, ends)
    return Quantity(name, (low + high) / 2, mpq(0), (high - low) / 2, is_real=True)


def _gap(point: Rational, interval: ExactInterval) -> Rational:
    return max(interval.low - point, point - interval.high, mpq(0))

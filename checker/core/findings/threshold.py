"""A part of a simple eigenvalue takes a level, for some parameter in an interval (SPEC 9.2)."""

import attrs
from flint import fmpq

from checker.core.exact import Interval, text
from checker.core.findings import Enclosure, Finding
from checker.core.problem import Names


@attrs.frozen
class Crossing(Finding):
    disc: Enclosure
    real: bool
    parameter: str
    claimed: Interval
    proved: Interval  # the disc holds one eigenvalue for each parameter in it
    part: str
    level: fmpq

    is_for_all = False

    def summary(self) -> dict[str, object]:
        return {
            "kind": "threshold",
            "re": text(self.disc.centre.re),
            "im": text(self.disc.centre.im),
            "radius": text(self.disc.radius),
            "multiplicity": self.disc.multiplicity,
            "real": self.real,
            "index": None,
            "parameter": self.parameter,
            "interval": self.claimed.texts(),
            "disc_interval": self.proved.texts(),
            "part": self.part,
            "level": text(self.level),
        }

    def sentences(self, names: Names) -> list[str]:
        place = f"within {text(self.disc.radius)} of {self.disc.centre}"
        what = f"a simple{' real' * self.real} {names.eigenvalue()}"
        return [
            f"For some {self.parameter} in {self.claimed}, {names.subject} has {what}",
            f"{place}, whose {self.part} part is exactly {text(self.level)}.",
            f"It is not claimed that this is the first such {self.parameter}, or the least stable mode.",
        ]

"""A real eigenvalue with a 2 × 2 Jordan block, for some parameter in an interval (SPEC 6.4)."""

import attrs

from checker.core.exact import Interval, text
from checker.core.findings import Enclosure, Finding


@attrs.frozen
class JordanBlock(Finding):
    pair: Enclosure
    parameter: str
    interval: Interval

    def summary(self) -> dict[str, object]:
        return {
            "kind": "exceptional-point",
            "re": text(self.pair.centre.re),
            "im": text(self.pair.centre.im),
            "radius": text(self.pair.radius),
            "multiplicity": self.pair.multiplicity,
            "real": True,
            "index": None,
            "parameter": self.parameter,
            "interval": self.interval.texts(),
        }

    def sentences(self) -> list[str]:
        place = f"within {text(self.pair.radius)} of {self.pair.centre}"
        return [
            f"For some {self.parameter} in {self.interval}, H has an exceptional point:",
            f"a real eigenvalue {place}, with one 2 x 2 Jordan block.",
        ]

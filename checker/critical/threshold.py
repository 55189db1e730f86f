"""Somewhere in an interval of the parameter, a part of a simple eigenvalue takes a level (SPEC 9.2)."""

from collections.abc import Sequence

import attrs
from flint import fmpq

from checker.core.compare import require, require_less
from checker.core.errors import InvalidError, naming
from checker.core.exact import Interval, text
from checker.core.findings import Enclosure, Finding
from checker.core.problem import Names, Problem, free_parameter
from checker.core.rule import Rule
from checker.critical.parameters import prove_on_interval
from checker.critical.samples import Nested, Sample

PARTS = ("real", "imaginary")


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
        kind = "simple real" if self.real else "simple"
        return [
            f"For some {self.parameter} in {self.claimed}, {names.subject} has a {kind} {names.eigenvalue()}",
            f"{place}, whose {self.part} part is exactly {text(self.level)}.",
            f"It is not claimed that this is the first such {self.parameter}, or the least stable mode.",
        ]


@attrs.frozen
class Threshold(Rule):
    interval: Interval
    part: str
    level: fmpq
    eigenvalue: Nested
    below: Sample
    above: Sample

    def __attrs_post_init__(self) -> None:
        if self.part not in PARTS:
            raise InvalidError('the part of a threshold must be "real" or "imaginary"')

    def prove(self, problem: Problem, earlier: Sequence[Finding]) -> Crossing:
        stated = prove_on_interval(problem, self.interval, self.below.at, self.above.at)
        with naming("eigenvalue"):
            finding = self.eigenvalue.prove(problem)
        whole, part = finding.enclosure, PARTS.index(self.part)
        require(whole.multiplicity == 1, "threshold.simple", "the common disc holds one eigenvalue")
        for disc in self.below.prove(problem, whole, "below"):
            require_less(disc.centre[part] + disc.radius, self.level, "threshold.below")
        for disc in self.above.prove(problem, whole, "above"):
            require_less(self.level, disc.centre[part] - disc.radius, "threshold.above")
        name = free_parameter(problem).name
        return Crossing(whole, finding.real, name, self.interval, stated, self.part, self.level)

    def work(self, problem: Problem) -> int:
        return sum(part.work(problem) for part in (self.below, self.above, self.eigenvalue))

"""Somewhere in an interval of the parameter, a part of a simple eigenvalue takes a level (SPEC 9.2)."""

from collections.abc import Sequence
from typing import NamedTuple

import attrs
from flint import fmpq

from checker.census.census import Census
from checker.core.compare import require, require_less
from checker.core.errors import InvalidError, naming
from checker.core.exact import Interval, text
from checker.core.findings import Eigenvalue, Enclosure, Finding
from checker.core.problem import Names, Problem, free_parameter
from checker.core.regions import Box, Span, lies_in
from checker.core.rule import Rule
from checker.core.schema import OPTIONAL
from checker.critical.parameters import prove_on_interval
from checker.critical.samples import Nested, Sample

PARTS = ("real", "imaginary")


class Decay(NamedTuple):
    """Each other eigenvalue lies strictly on one side of the level."""

    grow: str  # the side that is free of them
    but_conjugate: bool  # whether the conjugate eigenvalue lies on the level too
    excludes_spectrum: bool  # whether the same is proved of any spectrum of another kind


@attrs.frozen
class Others:
    grow: str
    census: Census  # its claim 1 is the common disc

    def __attrs_post_init__(self) -> None:
        if self.grow not in ("above", "below"):
            raise InvalidError('the modes of a threshold must grow "above" or "below" its level')

    def prove(self, problem: Problem, finding: Eigenvalue, part: str, level: fmpq) -> Decay:
        span = Span(low=level) if self.grow == "above" else Span(high=level)
        growing = Box(span, Span()) if part == "real" else Box(Span(), span)
        enclosures, domain = self.census.prove(problem, [finding])
        require(
            lies_in(growing, domain), "threshold.domain", "the half-plane lies in the domain of the census"
        )
        own = finding.enclosure
        rivals = [disc for disc in enclosures if disc != own and not growing.misses(disc)]
        has_conjugate = part == "real" and problem.has_conjugate_symmetry and own.misses(own.conjugate())
        is_alone = sum(disc.multiplicity for disc in rivals) == int(has_conjugate)
        require(
            is_alone, "threshold.others", "no other eigenvalue may lie in the half-plane, but a conjugate"
        )
        return Decay(self.grow, has_conjugate, not problem.states_eigenvalues_only)


@attrs.frozen
class Crossing(Finding):
    disc: Enclosure
    real: bool
    parameter: str
    claimed: Interval
    proved: Interval  # the disc holds one eigenvalue for each parameter in it
    part: str
    level: fmpq
    decay: Decay | None

    is_for_all = False

    @property
    def comes_first(self) -> bool:
        return self.decay is not None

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
        } | ({} if self.decay is None else {"grow": self.decay.grow, "conjugate": self.decay.but_conjugate})

    def sentences(self, names: Names) -> list[str]:
        place = f"within {text(self.disc.radius)} of {self.disc.centre}"
        kind = "simple real" if self.real else "simple"
        return [
            f"For some {self.parameter} in {self.claimed}, {names.subject} has a {kind} {names.eigenvalue()}",
            f"{place}, whose {self.part} part is exactly {text(self.level)}.",
            *self._of_others(names),
        ]

    def _of_others(self, names: Names) -> list[str]:
        caveat = f"It is not claimed that this is the first such {self.parameter}"
        if (decay := self.decay) is None:
            return [f"{caveat}, or the least stable mode."]
        part, level = f"{self.part[:2].title()} {names.point}", text(self.level)
        falls, rises = ("<", "rises") if decay.grow == "above" else (">", "falls")
        others = "point of the spectrum" if decay.excludes_spectrum else "eigenvalue"
        pair = ["Its complex conjugate is then a simple eigenvalue too."] if decay.but_conjugate else []
        return [
            *pair,
            f"At that {self.parameter}, every other {others} has {part} {falls} {level}.",
            f"So if modes grow faster as {part} {rises}, this is the least stable {'pair' if pair else 'mode'}.",
            *names.caveats,
            f"{caveat}.",
        ]


@attrs.frozen
class Threshold(Rule):
    interval: Interval
    part: str
    level: fmpq
    eigenvalue: Nested
    below: Sample
    above: Sample
    others: Others | None = attrs.field(default=None, metadata=OPTIONAL)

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
        with naming("others"):
            decay = (
                None if self.others is None else self.others.prove(problem, finding, self.part, self.level)
            )
        name = free_parameter(problem).name
        return Crossing(whole, finding.real, name, self.interval, stated, self.part, self.level, decay)

    def work(self, problem: Problem) -> int:
        census = 0 if self.others is None else self.others.census.work(problem)
        return census + sum(part.work(problem) for part in (self.below, self.above, self.eigenvalue))

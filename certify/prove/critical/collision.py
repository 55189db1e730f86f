"""Find about where eigenvalues collide, from estimates of those near a point."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import attrs
from gmpy2 import mpc, mpq

from certify.core.errors import InputError, NotCertifiedError
from certify.core.estimates import Seed
from certify.core.log import log_step
from certify.core.numbers import Gaussian, Number, precision, round_up, shown
from certify.core.options import command, option
from certify.core.problem import Problem
from certify.core.regions import Disc
from certify.prove.critical.continuation import continued
from certify.prove.critical.root import Parabola, next_point
from certify.prove.critical.scan import Scan

INTERVALS = 12  # into which the range is cut
STARTS = 4  # of them, the most promising are searched
STEPS = 30
WIDENINGS = 3
WATCHED = 4  # eigenvalues: three that may meet, and one that gives their separation
SETTLED = 1e-5  # of the range: a step that is shorter ends the search in doubles
STRAY = 4  # in lengths of the range, from its middle
TIGHT = 16  # a group is this many times narrower than its separation
APART = 1.5  # a pair can be followed while its separation is this many times its width
PRECISE_BITS = 256  # for a pair that doubles cannot part
STEP_BITS = 30


class View(NamedTuple):
    """The eigenvalues near some point, from the nearest on, at one value of the parameter."""

    at: Gaussian
    values: list[Number]
    square: Number  # of the difference of the first two

    @property
    def mean(self) -> complex:
        return complex(self.values[0] + self.values[1]) / 2


@attrs.define
class Watcher:
    scan: Scan
    continues: bool
    reach: float = 0  # which held the pair the last time
    refusals: dict[Gaussian, NotCertifiedError | InputError] = attrs.Factory(dict)

    def view(self, at: Gaussian, z: complex, earlier: list[View]) -> View | None:
        """It continues from the earlier views, and searches only if there is none or the pair is lost."""
        try:
            problem = self.scan.at(at)
            if self.continues and earlier and (view := self._continued(problem, at, earlier)):
                return view
            log_step("a search near %s at %s", shown(z), self.scan.place(at))
            values = self._nearest(problem, z)
            if len(values) < 2:
                return None
            square = (values[0] - values[1]) ** 2
            if not square and (group := tight_group(values)) and group.multiplicity == 2:
                square = -4 * self.scan.engine.factor(problem, group, PRECISE_BITS).coefficients[2]
        except (NotCertifiedError, InputError) as error:
            self.refusals[at] = error  # the operator may be of no use in only a part of the range
            return None
        return View(at, values, mpc(square))

    def _continued(self, problem: Problem, at: Gaussian, earlier: list[View]) -> View | None:
        """The pair is followed as one, since its mean and its square are smooth where it collides."""
        last, before = earlier[-1], earlier[-2:][0]
        ahead = complex(at + -last.at) / complex(last.at + -before.at) if before.at != last.at else 0
        mean = last.mean + ahead * (last.mean - before.mean)
        others = last.values[2:]
        separation = min(
            (float(abs(value - last.mean)) for value in others),
            default=max(1, abs(mean), 4 * abs(last.square) ** 0.5),
        )
        separation = min(separation, problem.room(mean))
        if not APART * abs(last.square) ** 0.5 < separation:
            return None
        factor = continued(self.scan, problem, Seed(mean, float(separation), 0, 2))
        if factor is None or not APART * 2 * factor.spread < separation:
            return None
        square = mpc(-4 * factor.coefficients[2])
        centre, half = complex(factor.mean), complex(square) ** 0.5 / 2
        return View(
            at, [centre + half, centre - half, *(value + centre - last.mean for value in others)], square
        )

    def _nearest(self, problem: Problem, z: complex) -> list[Number]:
        if not self.reach:
            nearest = problem.seed_near(z)
            self.reach = float(abs(nearest.value - z) + nearest.separation)
        values: list[Number] = []
        for _ in range(WIDENINGS):
            try:
                seeds = problem.seeds_in(Disc(Gaussian(mpq(z.real), mpq(z.imag)), round_up(mpq(self.reach))))
            except NotCertifiedError:  # a wider disc may meet a continuous spectrum
                self.reach /= 2
                if len(values) < 2:
                    raise
                break
            values = [seed.value for seed in seeds for _ in range(seed.multiplicity)]
            values.sort(key=lambda value: abs(value - z))
            is_whole = len(values) == problem.dimension
            if is_whole or (len(values) >= WATCHED and abs(values[1] - z) <= self.reach):
                break
            self.reach *= 2
        return values

    def approach(self, views: list[View]) -> View | None:
        """Müller's method on the square, for as long as doubles serve."""
        span = self.scan.span
        for _ in range(STEPS):
            last = views[-1]
            if last.values[0] == last.values[1]:
                return last
            with precision(128):
                parabola = Parabola.through([(view.at, view.square) for view in views])
                at = next_point(self.scan, last.at, parabola, STEP_BITS)
            if at is None or abs(span.share(at) - 0.5) > STRAY:
                return None
            is_known = any(view.at == at for view in views[-2:])
            if is_known or (view := self.view(at, last.mean, views)) is None:
                return last
            if abs(complex(at + -last.at)) < SETTLED * span.length and tight_group(view.values):
                return view
            views = [*views, view]
        return views[-1]


def tight_group(values: list[Number]) -> Seed | None:
    """The fewest eigenvalues, with the first two among them, that stand well apart from all others."""
    middle = (values[0] + values[1]) / 2
    values = sorted(values, key=lambda value: abs(value - middle))
    for m in range(2, len(values) + 1):
        mean = sum(values[:m]) / m
        spread = max(abs(value - mean) for value in values[:m])
        separation = abs(values[m] - mean) if m < len(values) else max(1, abs(mean))
        if TIGHT * spread < separation:
            return Seed(mean, separation, 0, m)
    return None


@attrs.frozen
class Survey:
    """The range, as it looks from one point of the complex plane."""

    watcher: Watcher
    z: complex
    views: list[View]

    @classmethod
    def of(cls, scan: Scan, z: complex, continues: bool) -> "Survey":
        watcher = Watcher(scan, continues)
        steps = range(INTERVALS // 2 - 1, INTERVALS // 2 + 2) if scan.span.is_guess else range(INTERVALS + 1)
        views: list[View] = []
        for k in steps:
            if view := watcher.view(scan.span.point(mpq(k, INTERVALS)), z, views):
                views.append(view)
        survey = cls(watcher, z, views)
        if len(views) < 2:
            if isinstance(error := watcher.refusals.get(scan.span.first), InputError):
                raise error
            advice = f". Choose {option('near')} from what {command('produce')} finds"
            raise NotCertifiedError(
                f"no two eigenvalues near {shown(z)} could be followed{survey.refusal() or advice}"
            )
        return survey

    def collisions(self) -> Iterator[tuple[Gaussian, Seed]]:
        """The likeliest come first. They may be outside the range."""
        for pair in sorted(pairwise(self.views), key=self._rank)[:STARTS]:
            view = self.watcher.approach(sorted(pair, key=lambda view: -abs(view.square)))
            if view is not None and self.watcher.continues:
                # Continuation does not watch the others, and one of them may have joined the pair.
                view = self.watcher.view(view.at, view.mean, []) or view
            if view is not None and (group := tight_group(view.values)):
                yield view.at, group

    def _rank(self, pair: tuple[View, View]) -> tuple[bool, float]:
        """First come the steps in which the square seems to pass 0, and then those where it is least."""
        a, b = pair
        share = complex(a.square / (a.square - b.square)) if a.square != b.square else math.inf
        passes = abs(share - 0.5) <= 0.51
        spread = 0 if passes else math.sqrt(min(abs(a.square), abs(b.square)))
        return not passes, min(abs(view.mean - self.z) for view in pair) + spread

    def ends(self) -> str:
        scan = self.watcher.scan
        pairs = (
            f"{shown(complex(view.values[0]))} and {shown(complex(view.values[1]))} at {scan.place(view.at)}"
            for view in (self.views[0], self.views[-1])
        )
        return f"the two eigenvalues nearest {shown(self.z)} are {', and '.join(pairs)}{self.refusal()}"

    def refusal(self) -> str:
        """A sentence on the first value in the range at which the search was refused, if there is one."""
        scan = self.watcher.scan
        for at, error in self.watcher.refusals.items():
            if scan.span.holds(at, math.inf):
                return f". The search stopped at {scan.place(at)}: {error}"
        return ""

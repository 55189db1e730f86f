"""Follow one eigenvalue across the range, to where a part of it passes a level."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import attrs
from gmpy2 import mpq

from certify.core.errors import InputError, NotCertifiedError
from certify.core.estimates import Seed
from certify.core.factor import Factor
from certify.core.log import log_step
from certify.core.numbers import Number, Rational, Real, log2, precision, round_to, shown, text
from certify.core.options import command, option
from certify.prove.critical.continuation import CLEAR_MOVE, continued
from certify.prove.critical.scan import Scan

ANCHORS = (mpq(1, 2), mpq(0), mpq(1), mpq(1, 4), mpq(3, 4))  # where the eigenvalue may be picked up
LONGEST_STEP, SHORTEST_STEP = mpq(1, 8), mpq(1, 2**12)
FINEST_ON_LEVEL = mpq(1, 32)
MOST_STEPS = 200
DOUBLE_BITS = 24  # of the separation, to which the sign of an estimate is trusted
PRECISE_BITS = (64, 160)  # the first shows most signs of a simple eigenvalue
NARROWINGS = 60
BEND, SMALL_MOVE = 1 / 4, 1 / 32  # a prediction may miss by this much of its move, or of the separation
APPROACH = 8  # a separation that shrinks so many times suggests a collision
TIGHT = 2**10  # a group that has spread further is searched for again, to tell its members apart
CLOSE_BITS = 12  # a height so far below the separation is near enough to refine


@attrs.frozen
class Level:
    part: str
    value: Rational

    def height(self, z: Number) -> Real:
        return (z.real if self.part == "real" else z.imag) - self.value

    def leader(self, factor: Factor) -> Number:
        """Of a tight group, the member that gets to the level first on its way from 0."""
        return (min if self.value < 0 else max)(factor.roots(), key=self.height)


class Station(NamedTuple):
    share: Rational  # of the range
    seed: Seed
    height: Real  # 0 where its sign is not known
    is_continued: bool  # its separation is then that of the last search


@attrs.frozen
class Follower:
    scan: Scan
    level: Level

    def station(self, share: Rational, guess: complex, last: Station | None = None) -> Station | None:
        """It continues from the last station, and searches only if there is none or the eigenvalue is lost."""
        try:
            problem = self.scan.at(self.scan.span.point(share))
            factor = last and continued(self.scan, problem, attrs.evolve(last.seed, value=guess))
            if last and factor and _is_as_predicted(factor, last.seed, guess):
                seed, is_continued = attrs.evolve(last.seed, value=complex(factor.mean)), True
            else:
                log_step("a search near %s at %s", shown(guess), self.scan.place(self.scan.span.point(share)))
                seed, is_continued = problem.seed_near(guess), False
            height, scale = self.level.height(seed.value), log2(seed.separation)
            if seed.multiplicity > 1 or log2(height) < scale - DOUBLE_BITS:
                for bits in PRECISE_BITS[seed.multiplicity > 1 :]:
                    with precision(2 * bits):
                        factor = self.scan.engine.factor(problem, seed, bits)
                        height = self.level.height(self.level.leader(factor))
                    height *= log2(height) > scale - (bits - DOUBLE_BITS) / seed.multiplicity
                    if height:
                        break
        except (NotCertifiedError, InputError):  # the operator may be of no use in a part of the range
            return None
        return Station(share, seed, height, is_continued)

    def walk(self, start: Station, end: int) -> Iterator[Station]:
        """It stops short where the eigenvalue cannot be told from another."""
        here, slope, step = start, 0j, LONGEST_STEP
        for _ in range(MOST_STEPS):
            if here.share == end or step < SHORTEST_STEP:
                return
            move = max(-step, min(step, end - here.share))
            guess = complex(here.seed.value) + slope * float(move)
            there = self.station(here.share + move, guess, here)
            if there is None and not here.height and step < FINEST_ON_LEVEL:
                return  # it stays on the level until it is lost, as an edge state is in a band
            # Where two eigenvalues cross or collide, no step is short enough: go on with either.
            if there is None or (step > SHORTEST_STEP and not self._continues(here, there, guess)):
                step /= 2
                continue
            slope = complex(there.seed.value - here.seed.value) / float(move)
            here, step = there, min(LONGEST_STEP, 2 * step)
            yield here

    def _continues(self, here: Station, there: Station, guess: complex) -> bool:
        room = CLEAR_MOVE * min(here.seed.separation, there.seed.separation)
        return there.seed.multiplicity == self.scan.problem.dimension or bool(
            abs(there.seed.value - guess) <= room
        )

    def narrow(self, a: Station, b: Station) -> Station | None:
        """False position and bisection in turn. None if the sign changes by a jump."""
        for number in range(NARROWINGS):
            weight = mpq(1, 2) if number % 3 == 2 else mpq(a.height / (a.height - b.height))
            places = round(6 - log2(b.share - a.share) / 3)
            share = round_to(a.share + weight * (b.share - a.share), places).re
            middle = self.station(share, complex(a.seed.value + weight * (b.seed.value - a.seed.value)), a)
            if middle is None or log2(middle.height) < log2(middle.seed.separation) - CLOSE_BITS:
                return middle
            a, b = (middle, b) if (middle.height > 0) == (a.height > 0) else (a, middle)
        return None


def _is_as_predicted(factor: Factor, last: Seed, guess: complex) -> bool:
    """A branch that bends sharply has come near another, so its old separation no longer holds."""
    move = abs(guess - complex(last.value)) or last.separation  # the first step has no slope to go by
    slack = max(BEND * move, SMALL_MOVE * last.separation)
    return bool(abs(factor.mean - guess) <= slack and TIGHT * factor.spread < last.separation)


def find_crossing(scan: Scan, z: complex, level: Level) -> Station:
    """The crossing whose eigenvalue is nearest z. Another branch is picked up only while none is close."""
    follower = Follower(scan, level)
    branches: list[list[Station]] = []
    found: list[Station] = []
    for share in ANCHORS:
        anchor = follower.station(share, z)
        if anchor is None or any(_lies_on(anchor, branch) for branch in branches):
            continue
        branch = [*reversed(list(follower.walk(anchor, 0))), anchor, *follower.walk(anchor, 1)]
        signed = [station for station in branch if station.height]
        brackets = [(a, b) for a, b in pairwise(signed) if (a.height > 0) != (b.height > 0)]
        found += [station for bracket in brackets if (station := follower.narrow(*bracket))]
        if any(abs(station.seed.value - z) < CLEAR_MOVE * station.seed.separation for station in found):
            break
        branches.append(branch)
    if found:
        return min(found, key=lambda station: abs(station.seed.value - z))
    if not branches:
        scan.at(scan.span.first).seed_near(z)  # for its own account of what is wrong
        raise NotCertifiedError(
            f"no eigenvalue near {shown(z)} could be followed. "
            f"Choose {option('near')} from what {command('produce')} finds"
        )
    nearest = min(branches, key=lambda branch: min(abs(station.seed.value - z) for station in branch))
    ends = (
        f"{shown(complex(end.seed.value), float(end.seed.separation))} at {scan.place(scan.span.point(end.share))}"
        for end in (nearest[0], nearest[-1])
    )
    raise NotCertifiedError(
        f"no crossing was found in the range: the eigenvalue near {shown(z)} is {', and '.join(ends)}. "
        f"Its {level.part} part was not seen to pass {text(level.value)} in between.\n{_advice(scan, nearest)}"
    )


def _advice(scan: Scan, branch: list[Station]) -> str:
    closest = min(branch, key=lambda station: (-station.seed.multiplicity, station.seed.separation))
    if any(
        station.seed.multiplicity < closest.seed.multiplicity
        or station.seed.separation > APPROACH * closest.seed.separation
        for station in branch
    ):
        return collision_advice(scan, closest)
    return (
        f"Try a wider {option('between')}, another {option('near')} or the other {option('part')}. "
        f"{command('sweep')} shows how the eigenvalues move."
    )


def collision_advice(scan: Scan, station: Station) -> str:
    return (
        f"It seems to meet another eigenvalue near {shown(complex(station.seed.value))}, at about "
        f"{scan.place(scan.span.point(station.share))}. Try {command('exceptional-point')}, which proves a collision."
    )


def _lies_on(station: Station, branch: list[Station]) -> bool:
    for a, b in pairwise(branch):
        if a.share <= station.share <= b.share:
            weight = (station.share - a.share) / (b.share - a.share)
            guess = a.seed.value + weight * (b.seed.value - a.seed.value)
            return bool(abs(guess - station.seed.value) < station.seed.separation / 2)
    return False

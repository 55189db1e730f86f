"""Prove that a part of a simple eigenvalue passes a level (SPEC 9.2)."""

from contextlib import suppress
from functools import partial

from gmpy2 import mpq

from certify.core.census import Member
from certify.core.errors import InputError, NotCertifiedError, WorkLostError
from certify.core.estimates import Seed
from certify.core.factor import Factor
from certify.core.following import Lasting
from certify.core.numbers import BITS_PER_DIGIT, Real, decimal_exponent, log2, precision, text
from certify.core.options import command, option, switch
from certify.core.progress import show_estimates, stage
from certify.core.runners import Runner
from certify.prove.checking import certificate_of
from certify.prove.critical.common import ATTEMPTS, CENTRE_BITS, claimed_interval, first_verified, half_width
from certify.prove.critical.crossing import Follower, Level, Station, collision_advice, find_crossing
from certify.prove.critical.others import Growth, Others, greatest_precision
from certify.prove.critical.root import FIRST_BITS, Probe, Root
from certify.prove.critical.scan import Scan
from certify.results.certificate import Certificate

ASIDE = mpq(1, 16)  # of the range


def certify_threshold(
    scan: Scan, z: complex, level: Level, digits: int, complete: bool, runner: Runner
) -> Certificate:
    """An interval of the parameter of width at most 10^−digits, and the eigenvalue to that radius."""
    if complete and not scan.problem.is_ordered:
        raise InputError(
            f"{switch('complete')} must know which modes grow, and the eigenvalues of this operator have no order. "
            f"Leave it out. At one value of {scan.name}, {command('count')} can prove that a region holds no other"
        )
    growth = Growth.of(level, scan.problem.order) if complete else None
    root, certificate = _crossing(scan, z, level, digits)
    if growth is None:
        return certificate
    try:
        with stage("the other modes"):
            own = _member(root, level, scan.engine.lasting(scan.at(root.at), _own(root, level), digits, 0))
            others = Others.found(scan.at(root.at), growth, own, runner)
            return first_verified(partial(_attempt, root, level, digits, others)).with_notes(
                f"Note: {growth}"
            )
    except WorkLostError:
        raise
    except NotCertifiedError as error:
        raise NotCertifiedError(
            f"the threshold at {scan.place(root.at)} is proved, but not that all other modes decay there: {error}",
            certificate,
        ) from None


def _crossing(scan: Scan, z: complex, level: Level, digits: int) -> tuple[Root, Certificate]:
    with stage("following the eigenvalue"):
        rough = find_crossing(scan, z, level)
    show_estimates([complex(scan.span.point(rough.share))], f"{scan.name} = ")
    if rough.is_continued:
        with suppress(NotCertifiedError):
            return _certified(scan, rough, level, digits)
        # A neighbour may have come close since the last search, and then the eigenvalue is lost in its group.
        rough = Follower(scan, level).station(rough.share, complex(rough.seed.value)) or rough
    try:
        return _certified(scan, rough, level, digits)
    except NotCertifiedError as error:
        raise NotCertifiedError(f"{error}.\n{_advice(Follower(scan, level), rough)}") from None


def _advice(follower: Follower, rough: Station) -> str:
    """Two eigenvalues that are about to collide are much closer than they are a little way off."""
    scan = follower.scan
    beside = (follower.station(rough.share + step, complex(rough.seed.value)) for step in (-ASIDE, ASIDE))
    if rough.seed.multiplicity > 1 or any(
        station and station.seed.separation > 4 * rough.seed.separation for station in beside
    ):
        return collision_advice(scan, rough)
    place = scan.place(scan.span.point(rough.share))
    return f"Try a narrower {option('between')} around {place}, or fewer {option('digits')}."


def _certified(scan: Scan, rough: Station, level: Level, digits: int) -> tuple[Root, Certificate]:
    def height(factor: Factor) -> Real:
        return level.height(level.leader(factor)) / rough.seed.separation

    root = Root(
        scan,
        rough.seed,
        height,
        is_real=True,
        unsettled="the search did not settle on a crossing of the level",
    )
    root.start(scan.span.point(rough.share), FIRST_BITS * 2 * rough.seed.multiplicity)
    return root, first_verified(partial(_attempt, root, level, digits, None))


def _attempt(
    root: Root, level: Level, digits: int, others: Others | None, spare_digits: int, spare_bits: int
) -> Certificate:
    scan, places = root.scan, digits + spare_digits
    goal = min(-places * BITS_PER_DIGIT - log2(root.group.separation), -2 * CENTRE_BITS) - 2 * CENTRE_BITS
    root.polish(lambda: goal)
    if not scan.span.holds(root.at, 0):
        raise NotCertifiedError(f"the crossing is at {scan.place(root.at)}, which is outside the range")
    lasting = scan.engine.lasting(scan.at(root.at), _own(root, level), places, spare_bits)
    effort, bits, census = ATTEMPTS.index((spare_digits, spare_bits)), lasting.bits, None
    if others is not None:
        census = others.census(scan.at(root.at), _member(root, level, lasting), effort)
        bits = max(bits, greatest_precision(census) + spare_bits)
    half = half_width(root.at, bits, digits)
    root.polish_within(half, CENTRE_BITS)
    own = _member(root, level, lasting)
    if (
        others is not None and census and census["census"]["hidden"]
    ):  # they must be claims for the final parameter
        census = others.census(scan.at(root.at), own, effort)
    below, above = sorted(map(root.beside, (-half, half)), key=lambda probe: probe.value.real)
    if not below.value.real < 0 < above.value.real:
        raise NotCertifiedError(f"at {scan.place(root.at)} the eigenvalue touches the level, and turns back")
    claim = {
        "rule": "threshold",
        "interval": claimed_interval(root.at, digits),
        "part": level.part,
        "level": text(level.value),
        "eigenvalue": own.claim,
    } | ({"others": census} if census else {})
    for name, probe in (("below", below), ("above", above)):
        needed = 1 - decimal_exponent(probe.value * root.group.separation)
        claim[name] = scan.sample(probe.at, [_leader(root, probe, level)], max(places + 2, needed))
    return certificate_of(scan.between(root.at.re - half, root.at.re + half), [claim])


def _own(root: Root, level: Level) -> Seed:
    return _leader(root, root.probes[-1], level)


def _member(root: Root, level: Level, lasting: Lasting) -> Member:
    seed = _own(root, level)
    return Member(seed, lasting.witness(root.scan.at(root.at), seed))


def _leader(root: Root, probe: Probe, level: Level) -> Seed:
    with precision(root.precision(probe.bits)):
        value = level.leader(probe.factor)
        _, *distances = sorted(abs(other - value) for other in probe.factor.roots())
    separation = min([root.group.separation, *distances])
    if log2(separation / root.group.separation) < CENTRE_BITS - probe.bits / root.group.multiplicity:
        raise NotCertifiedError(f"at {root.scan.place(probe.at)} the eigenvalue does not seem to be simple")
    known = probe.bits - root.group.multiplicity * log2(root.group.separation / separation)
    return Seed(value, separation, 0, condition_bits=root.group.condition_bits, known_bits=known)

"""Prove that eigenvalues collide in a Jordan block (SPEC 9.3 and 9.4)."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import attrs
from gmpy2 import mpq

from certify.core.errors import InputError, NotCertifiedError
from certify.core.estimates import Seed
from certify.core.factor import Factor
from certify.core.log import log_step
from certify.core.numbers import (
    BITS_PER_DIGIT,
    Gaussian,
    Json,
    Number,
    Rational,
    decimal_exponent,
    log2,
    precision,
)
from certify.core.options import command, option
from certify.core.progress import show_estimates
from certify.core.regions import Disc
from certify.core.witness import Witness
from certify.prove.checking import certificate_of
from certify.prove.critical.collision import Survey
from certify.prove.critical.common import (
    CENTRE_BITS,
    claimed_around,
    claimed_interval,
    first_verified,
    half_width,
)
from certify.prove.critical.root import CLEAR_BITS, FIRST_BITS, NUDGE, Probe, Root
from certify.prove.critical.scan import Scan
from certify.results.certificate import Certificate

SYMMETRY = "real-collision.symmetry"
UNSETTLED = "they do not part like a square root: they may miss, or cross with independent eigenvectors"
OFFSET = mpq(1, 10)  # s/r in Harnack's inequality
SAME_PLACE = 1e-4  # of the range: a search that ends so near an earlier one has found the same point


def certify_exceptional_point(scan: Scan, z: complex, digits: int) -> Certificate:
    """The parameter and the eigenvalue, each to 10^−digits."""
    if scan.problem.dimension == 1:
        raise InputError("an exceptional point needs a matrix with at least two rows")
    with suppress(NotCertifiedError):
        return _certified(Survey.of(scan, z, continues=True), digits)
    # Continuation has lost the pair that collides: one of the two may have come from afar.
    return _certified(Survey.of(scan, z, continues=False), digits)


def _certified(survey: Survey, digits: int) -> Certificate:
    scan = survey.watcher.scan
    elsewhere: list[Gaussian] = []
    doubts: list[str] = []
    for at, group in survey.collisions():
        if any(abs(complex(at + -other)) < SAME_PLACE * scan.span.length for other in elsewhere):
            continue
        if survey.watcher.continues and abs(group.value - survey.z) > group.separation / 2:
            continue  # the pair has wandered off, and others may be nearer
        show_estimates([complex(at)], f"{scan.name} = ")
        try:
            root = _located(scan, at, group, digits)
        except NotCertifiedError as error:
            doubts += [f"Near {scan.place(at)} {error}"] if scan.span.holds(at, math.inf) else []
            continue
        if scan.span.holds(root.at, min(10.0**-digits, SAME_PLACE**3 * scan.span.length)):
            log_step("%d eigenvalues meet at %s", group.multiplicity, scan.place(root.at))
            return first_verified(partial(_attempt, root, digits))
        elsewhere.append(root.at)
    where = "near the first guess" if scan.span.is_guess else "in the range"
    lines = [f"no collision was found {where}: {survey.ends()}"]
    for at in elsewhere[:1]:
        guess = (
            f"{complex(at):.6g}".replace("j", "i") if abs(at.im) > 10.0**-digits else f"{float(at.re):.6g}"
        )
        lines.append(f"Two seem to meet at {scan.name} = {guess}, which you can give as {option('start')}")
    advice = f"Try another {option('between')} or {option('near')}. {command('sweep')} shows how the eigenvalues move"
    raise NotCertifiedError(". ".join([*lines, *doubts[:1], *([] if elsewhere else [advice])]))


def _located(scan: Scan, at: Gaussian, group: Seed, digits: int) -> Root:
    """The zero of that coefficient of the group's polynomial which is the greatest nearby."""
    m, k = group.multiplicity, 2
    if m > 2:
        nearby = scan.at(at + (scan.span.last + -scan.span.first) * Gaussian(NUDGE))
        k = max(range(2, m + 1), key=scan.engine.factor(nearby, group, 2 * FIRST_BITS).size)

    def coefficient(factor: Factor) -> Number:
        return factor.coefficients[k] / group.separation / group.separation ** (k - 1)

    root = Root(scan, group, coefficient, is_real=False, unsettled=UNSETTLED)
    root.start(at, m * _depth(group, digits) + 4 * FIRST_BITS)
    _tighten(root, digits)
    return root


def _depth(group: Seed, digits: int) -> float:
    """By how many bits a cluster at these digits must be narrower than its separation."""
    return max(digits * BITS_PER_DIGIT + log2(group.separation), CLEAR_BITS) + CENTRE_BITS


def _tighten(root: Root, digits: int) -> None:
    depth = _depth(root.group, digits)
    root.polish(lambda: -root.group.multiplicity * depth)
    if log2(root.probes[-1].factor.spread / root.group.separation) > CENTRE_BITS / 2 - depth:
        raise NotCertifiedError("the eigenvalues come close, but do not meet")


def _attempt(root: Root, digits: int, spare_digits: int, spare_bits: int) -> Certificate:
    scan, places = root.scan, digits + spare_digits
    _tighten(root, places)
    lasting = scan.engine.lasting(scan.at(root.at), root.seed, places, spare_bits)
    half = half_width(root.at, lasting.bits, digits)
    root.polish_within(half, CENTRE_BITS)
    if abs(root.at.im) < half and abs(root.seed.value.imag) < mpq(10) ** -(places + 3):
        middle = Gaussian(root.at.re)
        cluster = lasting.witness(scan.at(middle), root.seed)
        certificate = _with_symmetry(root, cluster, middle, half, digits)
        if certificate is not None and certificate.report.condition != SYMMETRY:
            return certificate
    apart = root.beside(OFFSET * half)
    members = _members(root, apart)
    # The common disc has at most this radius, and Harnack's inequality is the harder, the smaller it is.
    outer, ratio = -places * BITS_PER_DIGIT, float((1 + OFFSET) / (1 - OFFSET))
    gap = min(log2(member.separation) for member in members)
    close = math.ceil((ratio * (outer + 2 - gap) - outer) / BITS_PER_DIGIT) + 1
    _tighten(root, close + 1)
    claim = {
        "rule": "complex-collision",
        "disc": Disc(*claimed_around(root.at, digits)).to_json(),
        "parameters": Disc(root.at, half).to_json(),
        "cluster": lasting.witness(scan.at(root.at), root.seed).claim,
        "close": scan.sample(root.at, [root.seed], close),
        "apart": _sample(scan, apart.at, members),
    }
    return certificate_of(scan.without_range(), [claim])


def _with_symmetry(
    root: Root, cluster: Witness, middle: Gaussian, half: Rational, digits: int
) -> Certificate | None:
    """None unless real eigenvalues leave the axis here."""
    scan, sides = root.scan, []
    earlier = [probe for probe in root.probes[:-1] if probe.at != middle]
    on_axis = attrs.evolve(root, probes=[*earlier, root.probes[-1]._replace(at=middle)])
    for probe in map(on_axis.beside, (-half, half)):
        members = _members(root, probe)
        real = [seed for seed in members if abs(seed.value.imag) < seed.separation / 2**CENTRE_BITS]
        above = [seed for seed in members if seed.value.imag > seed.separation / 4]
        if len(real) + 2 * len(above) != len(members):
            return None
        sides.append((probe.at, [attrs.evolve(seed, value=seed.value.real) for seed in real], above))
    (complex_at, fewer, above), (real_at, real, _) = sorted(sides, key=lambda side: len(side[1]))
    if len(fewer) == len(real):
        return None
    claim = {
        "rule": "real-collision",
        "interval": claimed_interval(middle, digits),
        "cluster": cluster.claim,
        "real": _sample(scan, real_at, real[: len(fewer) + 1]),
        "complex": _sample(scan, complex_at, above),
    }
    return certificate_of(scan.between(middle.re - half, middle.re + half), [claim])


def _members(root: Root, probe: Probe) -> list[Seed]:
    with precision(root.precision(probe.bits)):
        values = probe.factor.roots()
        gaps = [sorted(abs(value - other) for other in values)[1] for value in values]
    if log2(probe.value) < CLEAR_BITS - probe.bits or min(gaps) < probe.factor.spread / 2**CLEAR_BITS:
        raise NotCertifiedError(
            f"near {root.scan.place(root.at)} two eigenvalues coincide for every parameter, and do not collide"
        )
    m, seeds = len(values), []
    for value, gap in zip(values, gaps, strict=True):
        depth = log2(root.group.separation / gap)
        seeds.append(Seed(value, gap, 0, condition_bits=(m - 1) * depth, lost_bits=m * depth))
    return seeds


def _sample(scan: Scan, at: Gaussian, seeds: Sequence[Seed]) -> Json:
    return scan.sample(at, list(seeds), 2 - min(decimal_exponent(seed.separation) for seed in seeds))

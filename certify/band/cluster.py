"""The witness for several eigenvalues in one disc (SPEC 6.2)."""

import math

import attrs
import gmpy2
from gmpy2 import mpfr, mpq

from certify.band.border import Border
from certify.band.gap import USUAL_QUALITY, find_gap
from certify.band.refine import Trial, round_trial
from certify.band.subspace import CROWDED_BITS, Subspace, invariant_subspace, working_bits
from certify.core.abilities import HasBasis
from certify.core.basis import Basis
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.log import log_step
from certify.core.numbers import (
    BITS_PER_DIGIT,
    Gaussian,
    Json,
    Number,
    Rational,
    Real,
    Vector,
    log2,
    precision,
    rational,
    round_down,
    round_to,
    round_up,
    text,
)
from certify.core.vectors import combine, inner, norm, quantise, scaled, subtract

LARGEST_MULTIPLICITY = 64
PASSES = 4
NULL_BITS = 12  # a singular value this far below the separation gets a column of the border
LINK_BITS = 5
SEMISIMPLE_BITS = 24  # beyond those of the radius
CROWDED_POWERS = (1, 2, 4)  # a neighbour on the same Jordan chain makes the gap a power of its distance
BITS_GROWTH = 1.5  # from pass to pass; doubling would make the last pass cost far more than it needs


@attrs.frozen
class Aim:
    """A disc of radius 10^−places, with vectors good to these bits."""

    places: int
    bits: float
    attempt: int  # later ones take a longer series, and let weaker links count as those of a Jordan chain
    perturbation: Real  # how far a free parameter moves the operator


def cluster_claim(
    operator: HasBasis, seed: Seed, digits: int, effort: int = 0, perturbation: Real = 0
) -> Json:
    """Claim a disc of radius 10^−digits, or a smaller one where the other eigenvalues are nearer."""
    m = seed.multiplicity
    if m > LARGEST_MULTIPLICITY:
        raise NotCertifiedError(f"{m} eigenvalues coincide, and the limit is {LARGEST_MULTIPLICITY}")
    for power in (1,) if perturbation or log2(seed.separation) > -CROWDED_BITS else CROWDED_POWERS:
        crowded = attrs.evolve(seed, separation=mpfr(seed.separation) ** power) if power > 1 else seed
        if (claim := _search(operator, crowded, digits, effort, perturbation)) is not None:
            return claim
    raise NotCertifiedError(
        f"a cluster of {m} eigenvalues could not be counted within the limits of the search: fewer digits need "
        "a smaller truncation, and more digits may part them"
    )


def _search(operator: HasBasis, seed: Seed, digits: int, effort: int, perturbation: Real) -> Json | None:
    m, places = seed.multiplicity, cluster_places(seed, digits)
    bits = (m * (places * BITS_PER_DIGIT + max(0, log2(seed.separation)) + 8) + 48) * 2**effort
    if perturbation:  # rounding must not move the operator more than that
        bits = max(bits, NULL_BITS - log2(perturbation))

    def attempt_at(aim: Aim) -> tuple[Basis, Json | None]:
        with precision(64):
            basis = operator.discretise(seed.value, aim.bits + 16)
        with precision(working_bits(basis, seed, aim.bits)):
            return basis, _claim(operator, basis, seed, aim)

    if seed.is_semisimple and not (effort or perturbation):  # then a residual moves no eigenvalue by its root
        fewer = places * BITS_PER_DIGIT + max(0, log2(seed.separation)) + SEMISIMPLE_BITS
        if (claim := attempt_at(Aim(places, fewer, 0, 0))[1]) is not None:
            return claim
    for attempt in range(1 if perturbation else PASSES):
        basis, claim = attempt_at(Aim(places, bits, attempt, perturbation))
        if claim is not None:
            return claim
        log_step("a cluster of %d could not be counted at %.0f bits", m, bits)
        if basis.is_largest:
            break
        bits, places = BITS_GROWTH * bits + 16 * m, places + 2 * attempt
    return None


def cluster_places(seed: Seed, digits: int) -> int:
    return max(digits, math.ceil((NULL_BITS + 8 - log2(seed.separation)) / BITS_PER_DIGIT))


def _claim(operator: HasBasis, basis: Basis, seed: Seed, aim: Aim) -> Json | None:
    m, radius = seed.multiplicity, mpq(10) ** -aim.places
    spaces = [invariant_subspace(basis, seed, aim.bits, adjoint) for adjoint in (False, True)]
    point = round_to(spaces[0].mean, aim.places + 3)
    z, threshold = (
        point.approx(),
        seed.separation * gmpy2.exp2(-NULL_BITS - LINK_BITS * max(0, aim.attempt - 1)),
    )
    if (
        aim.perturbation
    ):  # a Jordan block may be very weak, and at a crossing it is no more than the perturbation
        threshold = min(threshold, gmpy2.sqrt(aim.perturbation * seed.separation))
    right = [_trial(basis, u, point, aim, False) for u in _null_vectors(spaces[0], z, threshold)]
    left = [_trial(basis, u, point, aim, True) for u in _null_vectors(spaces[1], z.conjugate(), threshold)]
    if len(right) != len(left) or not right:
        return None
    # The gap of a weak Jordan block is tiny, and shows only in a long truncation.
    quality = math.inf if aim.perturbation else USUAL_QUALITY
    gap = find_gap(operator, point, len(right), mpfr(seed.separation) / 2, quality)
    s = mpfr(rational(gap["bound"]))
    eps = max(norm([mpfr(trial.high) for trial in side]) for side in (right, left))
    if eps > s / 16:
        return None
    f, g = ([scaled(t.coordinates, 1 / norm(t.coordinates)) for t in side] for side in (right, left))
    border, noise = Border(basis, z, s, f, g), aim.perturbation + gmpy2.exp2(-math.ceil(aim.bits))
    length = m + 1 if aim.attempt else m + 2 - len(right)
    # Weak links can join the chains into one, which both the solver and the border's inverse must cancel.
    columns = border.series(length, aim.bits, (length + 1) * (2 if aim.attempt > 1 else 1))
    bounds = border.bounds(columns, eps, noise)
    if bounds.resolvent(mpfr(radius), m) is None:
        return None
    rho = round_down(bounds.floor / 4, 2)
    while (resolvent := bounds.resolvent(mpfr(rho), m)) is None:
        rho = max(radius, round_down(rho / 2, 2))
    kept = math.ceil(aim.bits + max(0, basis.magnitude) + 24)
    return {
        "rule": "cluster",
        "centre": point.to_json(),
        "radius": text(min(radius, round_down(rho / 2, 1))),
        "index": None,
        "ltp": {
            "radius": text(rho),
            "constant": text(round_up(2.001 * rho * gmpy2.root(resolvent / basis.mass_bound, m), 4)),
        },
        "angle": text(round_up(resolvent * _angle_factor(spaces[0], z, rho, noise), 2)),
        "point": point.to_json(),
        "precision": gmpy2.get_context().precision,
        "gap": gap,
        "basis": basis.to_json(),
        "border": [
            {"right": a.to_json(), "left": b.to_json(), "series": column.to_json(kept)}
            for a, b, column in zip(right, left, columns, strict=True)
        ],
        "space": [quantise(u, gmpy2.exp2(kept) / max(map(abs, u)))[0] for u in spaces[0].vectors],
    }


def _null_vectors(space: Subspace, z: Number, threshold: Real) -> list[Vector]:
    """Orthonormal vectors of the space that H − z nearly annihilates: the complement of its large rows."""
    m = len(space.matrix)
    taken: list[Vector] = []

    def take(candidates: list[Vector], least: Real) -> None:
        while len(taken) < m:
            for other in taken:
                candidates = [subtract(u, inner(u, other), other) for u in candidates]
            best = max(candidates, key=norm)
            if norm(best) <= least:
                return
            taken.append(scaled(best, 1 / norm(best)))

    take([[x.conjugate() for x in row] for row in space.shifted(z)], threshold)
    rank = len(taken)
    take([[mpfr(int(j == k)) for k in range(m)] for j in range(m)], 0)
    return [combine(weights, space.vectors) for weights in taken[rank:]]


def _trial(basis: Basis, u: Vector, point: Gaussian, aim: Aim, adjoint: bool) -> Trial:
    trial = round_trial(basis, u, point, aim.bits, adjoint)
    return attrs.evolve(trial, low=mpq(0), high=round_up(trial.high + aim.perturbation))


def _angle_factor(space: Subspace, z: Number, rho: Rational, noise: Real) -> Real:
    """The angle to the generalised eigenspace, over the bound on the resolvent."""
    step = [scaled(row, 1 / mpfr(rho)) for row in space.shifted(z)]
    power = step
    series: Real = mpfr(1)
    for _ in step[1:]:
        series += norm([x for row in power for x in row])
        power = [combine(row, step) for row in power]
    return 2 * len(step) * (space.residual + 4 * noise) * series

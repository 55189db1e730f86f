"""Prove the indices of a matrix or a pencil from all its eigenvalues, ties included (SPEC 10.5)."""

from collections.abc import Sequence

import numpy as np

from certify.census.whole import has_exact_algebra
from certify.core.census import Census, Member
from certify.core.numbers import JUST_ABOVE, Json, log2, precision, shown
from certify.core.order import Order
from certify.core.problem import Problem
from certify.core.regions import Disc
from certify.prove.checking import certificate_of
from certify.results.certificate import Certificate

EXACT_PRECISIONS = (256, 2048)
SEPARATED = "places.separated"  # the condition that fails where a tie is not proved
CLEAR = 1e-12  # of the largest eigenvalue: doubles decide a greater difference of keys


def with_places(problem: Problem, members: Sequence[Member], census: Census) -> tuple[Certificate, list[str]]:
    """The certificate, which may be refused, and a line for each claim that gets a range and no index."""
    guesses = _guesses(census.discs(members), len(members), problem.order)

    def check(indices: Sequence[int | None], exact: int | None) -> Certificate:
        claims = [member.claim | {"index": index} for member, index in zip(members, indices, strict=True)]
        order: Json = {"rule": "places", "census": census.to_json(len(members))}
        return certificate_of(problem, claims, order | {"exact": exact})

    is_exact = problem.linear is not None and has_exact_algebra(problem.linear)
    for exact in (None, *(EXACT_PRECISIONS if is_exact else ())):
        if (certificate := check(guesses, exact)).report.condition != SEPARATED:
            return certificate, []
    if (certificate := check([None] * len(members), exact)).is_refused:
        return certificate, []
    ranges = [claim["places"] for claim in certificate.report.claims]
    proved = [
        guess if last - first < member.seed.multiplicity else None
        for member, guess, (first, last) in zip(members, guesses, ranges, strict=True)
    ]
    problems = [
        f"the eigenvalue near {shown(complex(member.disc.centre))} has no index: it is proved to take one of the "
        f"places {first} to {last}, but its {problem.order.quantity} is neither parted from that of another "
        "nor proved equal to it"
        for member, index, (first, last) in zip(members, proved, ranges, strict=True)
        if index is None
    ]
    return check(proved, exact) if any(proved) else certificate, problems


def _guesses(discs: Sequence[tuple[Disc, int]], count: int, order: Order) -> list[int]:
    """The indices of the first discs, if keys that the discs do not part are equal."""
    centres = [complex(disc.centre) for disc, _ in discs]
    keys, sizes = np.array(list(map(order.key, centres))), np.array([size for _, size in discs])
    doubt = CLEAR * max(map(abs, centres)) + 4 * max(float(disc.radius) for disc, _ in discs)
    guesses = []
    for own, (disc, _) in enumerate(discs[:count]):
        is_near = np.abs(keys - keys[own]) <= doubt
        near = (discs[k] for k in np.flatnonzero(is_near).tolist() if k != own)
        before = sum(size for other, size in near if _comes_first(other, disc, order))
        guesses.append(1 + int(sizes[(keys < keys[own]) & ~is_near].sum()) + before)
    return guesses


def _comes_first(disc: Disc, other: Disc, order: Order) -> bool:
    reach = disc.radius + other.radius
    with precision(64 + max(0, log2(abs(disc.centre.approx())) - log2(reach))):
        a, b = ((order.key(z), z.imag, z.real) for z in (disc.centre.approx(), other.centre.approx()))
        return next((x < y for x, y in zip(a, b, strict=True) if abs(x - y) > JUST_ABOVE * reach), False)

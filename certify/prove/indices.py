"""Prove the indices of claims that are proved already (SPEC 7.7)."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import attrs

from certify.core.errors import NotCertifiedError
from certify.core.log import log_step
from certify.core.numbers import JUST_ABOVE, Json, log2, precision
from certify.core.order import Order
from certify.core.regions import Disc
from certify.core.runners import Runner
from certify.prove.census.members import Member, census_json, members_of, prove
from certify.prove.census.method import Census, CensusTask
from certify.prove.census.methods import methods_for
from certify.prove.checking import certificate_of, refusal, retry
from certify.prove.request import Request
from certify.prove.witnesses import Outcome
from certify.results.certificate import Certificate

SHARPENINGS = 2  # each multiplies the digits of the eigenvalues whose order is in doubt
SHARPENING_FACTOR = 3
LARGEST_SHARPENING = 80  # digits at one step, since the cost grows with their square or faster
CROWD = 12  # so many keys agree only through a symmetry, and then no digits part them
LEAST_DIGITS = 10  # from which the sharpening starts
SEPARATED = "index.separated"  # the condition that fails if a tie is claimed without a symmetry


class Numbering(NamedTuple):
    claims: list[Json]
    order: Json
    problems: list[str]  # a line for each claim that has no index


def with_indices(
    request: Request, plain: Certificate, outcomes: Sequence[Outcome], runner: Runner
) -> tuple[Certificate, list[str]]:
    """The certificate with every index that can be proved, and a line for each that cannot."""
    task = CensusTask(request, members_of(outcomes), runner)
    problems = []
    for method in methods_for(request.operator):
        if method.up_to is None:
            continue
        log_step("proving the indices by the method %s", method.name)
        try:
            censuses = method.up_to(task, _last_key(task), partial(_is_apart, task))
            (numbering, _), certificate = retry(map(partial(_indexed, task), censuses), lambda pair: pair[1])
        except NotCertifiedError as error:
            problems.append(str(error))
            continue
        if not certificate.is_refused:
            return certificate, numbering.problems
        problems.append(refusal(certificate, f"the count by the method {method.name}"))
    reason = "; ".join(problems) or "no method can show which of this operator's eigenvalues come first"
    return plain, [f"no index is proved: {reason}"]


def _last_key(task: CensusTask) -> float:
    """Just past the last claim, by enough that the rounding of doubles cannot matter."""
    order = task.request.operator.order
    final = max(task.shown, key=lambda member: order.key(complex(member.disc.centre)))
    key = order.key(complex(final.disc.centre))
    return key + 2 * float(final.disc.radius) + 1e-6 * float(final.seed.separation) + 1e-9 * abs(key)


def _is_apart(task: CensusTask, part: Disc) -> bool:
    """Whether it comes wholly before or wholly after each claim."""
    return all(_side(part, member.disc, task.request.operator.order) for member in task.shown)


def _indexed(task: CensusTask, census: Census) -> tuple[Numbering, Certificate]:
    """A tie needs a symmetry that the checker detects, and it tells so by what it accepts."""
    return retry(
        (_numbering(task, census, symmetric) for symmetric in (True, False)),
        lambda numbering: certificate_of(task.request.operator, numbering.claims, numbering.order),
        lambda report: report.condition == SEPARATED,
    )


def _numbering(task: CensusTask, census: Census, symmetric: bool) -> Numbering:
    members, shown = [*task.shown, *census.hidden], len(task.shown)
    order, digits = task.request.operator.order, max(task.request.digits, LEAST_DIGITS)
    for sharpening in range(SHARPENINGS + 1):
        discs = [(member.disc, member.seed.multiplicity) for member in members] + census.parts
        places = [_place(k, discs, order, symmetric) for k in range(shown)]
        doubtful = {
            k for own, (_, rivals) in enumerate(places) if 0 < len(rivals) < CROWD for k in (own, *rivals)
        }
        if not doubtful or sharpening == SHARPENINGS:
            break
        digits = min(digits * SHARPENING_FACTOR, digits + LARGEST_SHARPENING)
        log_step("the order of %d eigenvalues is in doubt, so they get %d digits", len(doubtful), digits)
        sharper = attrs.evolve(task.request, digits=digits)
        members = [_sharpened(sharper, m, task.runner) if k in doubtful else m for k, m in enumerate(members)]
    claims = [m.claim | {"index": index} for m, (index, _) in zip(members, places, strict=False)]
    problems = [
        f"the eigenvalue near {complex(discs[own][0].centre):g} has no index: its {order.quantity} and that of "
        f"{complex(discs[rivals[0]][0].centre):g} are not parted by {digits} digits, and no symmetry ties "
        "them as two simple conjugates. Its disc is proved. If the two differ, more digits will part them"
        for own, (_, rivals) in enumerate(places)
        if rivals
    ]
    return Numbering(
        claims, {"rule": "index", "census": census_json(shown, members[shown:], census.method)}, problems
    )


def _sharpened(request: Request, member: Member, runner: Runner) -> Member:
    try:
        found = prove(request, [member.seed], runner)
    except NotCertifiedError:
        return member
    return found[0] if len(found) == 1 and found[0].disc.radius < member.disc.radius else member


def _place(
    own: int, discs: Sequence[tuple[Disc, int]], order: Order, symmetric: bool
) -> tuple[int | None, list[int]]:
    """The index of one disc, or the positions of the discs that leave it in doubt."""
    disc, count = discs[own]
    sides = {k: _side(other, disc, order) for k, (other, _) in enumerate(discs) if k != own}
    before = sum(discs[k][1] for k, side in sides.items() if side < 0)
    rivals = [k for k, side in sides.items() if side == 0]
    if not rivals:
        return 1 + before, []
    conjugate = Disc(disc.centre.conjugate(), disc.radius)
    met = [k for k, (other, _) in enumerate(discs) if not conjugate.misses(other)]
    if symmetric and met == rivals and len(rivals) == count == discs[rivals[0]][1] == 1:
        return 1 + before + int(disc.centre.im > 0), []
    return None, rivals


def _side(disc: Disc, other: Disc, order: Order) -> int:
    """−1 if the first comes wholly before the second, 1 if wholly after, and else 0."""
    reach = disc.radius + other.radius
    with precision(64 + max(0, log2(abs(complex(disc.centre)) + 1) - log2(reach))):
        difference = order.key(disc.centre.approx()) - order.key(other.centre.approx())
        return 0 if abs(difference) <= JUST_ABOVE * reach else 1 if difference > 0 else -1

"""Prove the indices of claims that are proved already (SPEC 7.7)."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import attrs

from certify.core.census import Census, CensusTask, Member, Method
from certify.core.errors import NotCertifiedError
from certify.core.log import log_step
from certify.core.numbers import JUST_ABOVE, log2, precision
from certify.core.order import Order
from certify.core.problem import Problem
from certify.core.regions import Disc
from certify.core.routes import by_best_route
from certify.core.runners import Runner
from certify.prove.checking import certificate_of, objection, refusal, retry
from certify.prove.members import FEW, prove, prove_missing
from certify.prove.places import with_places
from certify.prove.request import Request
from certify.results.certificate import Certificate

SHARPENINGS = 2  # each multiplies the digits of the eigenvalues whose order is in doubt
SHARPENING_FACTOR = 3
LARGEST_SHARPENING = 80  # digits at one step, since the cost grows with their square or faster
CROWD = 12  # so many keys agree only through a symmetry, and then no digits part them
LEAST_DIGITS = 10  # from which the sharpening starts
SEPARATED = "index.separated"  # the condition that fails if a tie is claimed without a symmetry


class Numbering(NamedTuple):
    certificate: Certificate
    problems: list[str]  # a line for each claim that has no index
    shortfall: int = 0  # how many of those another method might number


def index_methods(operator: Problem) -> list[Method]:
    return [method for method in operator.methods if method.proves_indices]


def with_indices(
    request: Request, methods: Sequence[Method], shown: Sequence[Member], runner: Runner
) -> Numbering:
    """An accepted certificate with every index that can be proved. It raises if no census is accepted."""
    if not methods:
        raise NotCertifiedError("no method can show which of this operator's eigenvalues come first")
    order = request.operator.order

    def is_apart(part: Disc) -> bool:
        return all(_side(part, member.disc, order) for member in shown)

    missing = partial(prove_missing, request, shown, runner)
    check = partial(objection, request.operator)
    last, is_foreseen = _last_key(shown, order), any(member.seed.indices[-1] > FEW for member in shown)
    task = CensusTask(shown, None, last, is_apart, missing, runner, check, is_foreseen=is_foreseen)

    def attempt(method: Method) -> Numbering:
        log_step("proving the indices by the method %s", method.name)
        number = partial(_by_places if method.is_whole else _by_index, request, task)
        numbering, certificate = retry(map(number, method.prove(task)), lambda found: found.certificate)
        if certificate.is_refused:
            raise NotCertifiedError(refusal(certificate, f"the count by the method {method.name}"))
        # Only a tie leaves a claim without an index, and only a whole census may still decide that.
        can_improve = not method.is_whole and any(other.is_whole for other in methods)
        return numbering._replace(shortfall=can_improve * len(numbering.problems))

    return by_best_route(methods, attempt, lambda found: found.shortfall)


def _last_key(shown: Sequence[Member], order: Order) -> float:
    """Just past the last claim, by enough that the rounding of doubles cannot matter."""
    final = max(shown, key=lambda member: order.key(complex(member.disc.centre)))
    key = float(order.key(complex(final.disc.centre)))
    return key + 2 * float(final.disc.radius) + 1e-6 * float(final.seed.separation) + 1e-9 * abs(key)


def _by_index(request: Request, task: CensusTask, census: Census) -> Numbering:
    """A tie needs a symmetry that the checker detects, and it tells so by what it accepts."""
    numberings = (_numbering(request, task, census, symmetric) for symmetric in (True, False))
    return retry(numberings, lambda found: found.certificate, lambda report: report.condition == SEPARATED)[0]


def _numbering(request: Request, task: CensusTask, census: Census, symmetric: bool) -> Numbering:
    order = request.operator.order
    shown, census, digits = _parted(request, task, census, symmetric)
    discs = census.discs(shown)
    places = [_place(k, discs, order, symmetric) for k in range(len(shown))]
    claims = [member.claim | {"index": index} for member, (index, _) in zip(shown, places, strict=True)]
    problems = [
        f"the eigenvalue near {complex(discs[own][0].centre):g} has no index: its {order.quantity} and that of "
        f"{complex(discs[rivals[0]][0].centre):g} are not parted by {digits} digits, and no symmetry ties "
        "them as two simple conjugates. Its disc is proved. If the two differ, more digits will part them"
        for own, (_, rivals) in enumerate(places)
        if rivals
    ]
    rule = {"rule": "index", "census": census.to_json(len(shown))}
    return Numbering(certificate_of(request.operator, claims, rule), problems)


def _by_places(request: Request, task: CensusTask, census: Census) -> Numbering:
    """The checker can prove keys equal, so more digits are tried only where it cannot."""
    first = Numbering(*with_places(request.operator, task.shown, census))
    if not first.problems or census.is_joint:
        return first
    shown, census, _ = _parted(request, task, census, symmetric=False)
    if shown == task.shown:
        return first
    second = Numbering(*with_places(request.operator, shown, census))
    is_better = len(second.problems) < len(first.problems) and not second.certificate.is_refused
    return second if is_better else first


def _parted(
    request: Request, task: CensusTask, census: Census, symmetric: bool
) -> tuple[Sequence[Member], Census, int]:
    """The shown claims and the census, with more digits wherever the order is in doubt, and those digits."""
    shown, digits = task.shown, max(request.digits, LEAST_DIGITS)
    for _ in range(SHARPENINGS):
        discs = census.discs(shown)
        rivals = [_place(k, discs, request.operator.order, symmetric)[1] for k in range(len(shown))]
        doubtful = {k for own, others in enumerate(rivals) if 0 < len(others) < CROWD for k in (own, *others)}
        if not doubtful:
            break
        digits = min(digits * SHARPENING_FACTOR, digits + LARGEST_SHARPENING)
        log_step("the order of %d eigenvalues is in doubt, so they get %d digits", len(doubtful), digits)
        sharper = attrs.evolve(request, digits=digits)
        members = [
            _sharpened(sharper, member, task.runner) if k in doubtful else member
            for k, member in enumerate((*shown, *census.hidden))
        ]
        shown, census = members[: len(shown)], census._replace(hidden=members[len(shown) :])
    return shown, census, digits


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

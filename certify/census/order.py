"""Prove the indices of claims that are proved already (SPEC 7.7)."""

from collections.abc import Iterator, Sequence

import attrs

from certify.census.members import Member, census_json, members_of, prove
from certify.census.regions import Disc
from certify.census.surveys import Survey, by_lyapunov, by_wronskian
from certify.errors import NotCertifiedError
from certify.locate.seeds import Order, order_key
from certify.numbers import log2, precision
from certify.pipeline import Outcome, Request
from certify.results import Certificate, assemble
from certify.runners import Runner

SHARPENINGS = 2  # each triples the digits of the eigenvalues whose order is in doubt


def with_indices(
    request: Request, plain: Certificate, outcomes: Sequence[Outcome], runner: Runner
) -> tuple[Certificate, list[str]]:
    """The certificate with every index that can be proved, and a line for each that cannot."""
    shown, problem = members_of(outcomes), ""
    try:
        for survey in _surveys(request, shown, runner):
            certificate, problems = _indexed(request, shown, survey, runner)
            if not certificate.report.reason:
                return certificate, problems
            problem = f"the checker's verdict on the census is {certificate.report}"
    except NotCertifiedError as error:
        problem = str(error)
    return plain, [f"no index is proved: {problem}"]


def _surveys(request: Request, shown: Sequence[Member], runner: Runner) -> Iterator[Survey]:
    operator = request.operator
    final = max(shown, key=lambda member: order_key(complex(member.disc.centre), operator.order))
    key = order_key(complex(final.disc.centre), operator.order)
    last = key + 2 * float(final.disc.radius) + 1e-6 * float(final.seed.separation) + 1e-9 * abs(key)
    if (potential := operator.isospectral_potential()) is None:
        return by_lyapunov(request, last, shown, runner)
    from certify.census.wedge import find_wedge

    def fits(part: Disc) -> bool:
        return all(_side(part, member.disc, operator.order) for member in shown)

    wedge = find_wedge(potential, last)
    return by_wronskian(request, (wedge.centre, wedge.radius), wedge.witness, shown, fits, runner)


def _indexed(
    request: Request, shown: Sequence[Member], survey: Survey, runner: Runner
) -> tuple[Certificate, list[str]]:
    members, order = [*shown, *survey.hidden], request.operator.order
    statement, digits = request.operator.statement(), max(request.digits, 10)
    # A tie needs a symmetry that the checker detects, and it tells so by what it accepts.
    for symmetric in (True, False):
        for sharpening in range(SHARPENINGS + 1):
            discs = [(member.disc, member.seed.multiplicity) for member in members] + survey.parts
            places = [_place(k, discs, order, symmetric) for k in range(len(shown))]
            doubtful = {k for own, (_, rivals) in enumerate(places) if rivals for k in (own, *rivals)}
            if not doubtful or sharpening == SHARPENINGS:
                break
            digits *= 3
            sharper = attrs.evolve(request, digits=digits)
            members = [_sharpened(sharper, m, runner) if k in doubtful else m for k, m in enumerate(members)]
        claims = [m.claim | {"index": index} for m, (index, _) in zip(members, places, strict=False)]
        census = census_json(len(shown), members[len(shown) :], survey.method)
        certificate = assemble(statement, claims, {"rule": "index", "census": census})
        if "index.separated" not in (certificate.report.reason or ""):
            break
        digits = max(request.digits, 10)
    key = "real part" if order == "real part" else "modulus"
    problems = [
        f"the eigenvalue near {complex(discs[own][0].centre):g} has no index: its {key} and that of "
        f"{complex(discs[rivals[0]][0].centre):g} are not parted by {digits} digits, and no symmetry ties "
        "them as two simple conjugates"
        for own, (_, rivals) in enumerate(places)
        if rivals
    ]
    return certificate, problems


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
    mirrored = Disc(disc.centre.conjugate(), disc.radius)
    met = [k for k, (other, _) in enumerate(discs) if not mirrored.misses(other)]
    if symmetric and met == rivals and len(rivals) == count == discs[rivals[0]][1] == 1:
        return 1 + before + int(disc.centre.im > 0), []
    return None, rivals


def _side(disc: Disc, other: Disc, order: Order) -> int:
    """−1 if the first comes wholly before the second, 1 if wholly after, and else 0."""
    reach = disc.radius + other.radius
    with precision(64 + max(0, log2(abs(complex(disc.centre)) + 1) - log2(reach))):
        difference = order_key(disc.centre.approx(), order) - order_key(other.centre.approx(), order)
        return 0 if abs(difference) <= 1.001 * reach else 1 if difference > 0 else -1

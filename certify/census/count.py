"""Prove how many eigenvalues a rectangle or a disc holds, and enclose each of them (SPEC 7.6)."""

from collections.abc import Iterator, Sequence

from certify.census.members import Member, census_json, prove, prove_missing, seeds_past
from certify.census.regions import Disc, Shape
from certify.census.surveys import Survey, by_lyapunov, by_wronskian
from certify.errors import InputError, NotCertifiedError
from certify.locate.lattice import lattice_around
from certify.locate.seeds import Seed
from certify.numbers import Gaussian, dyadic, round_up
from certify.operators.base import Operator
from certify.operators.lattice import Lattice
from certify.pipeline import Request
from certify.results import Certificate, assemble
from certify.runners import Runner

METHODS = ("wronskian", "lyapunov", "cover")


def certify_count(request: Request, region: Shape, method: str | None, runner: Runner) -> Certificate:
    operator = request.operator
    if operator.order == "falling modulus" and not region.misses(Disc(Gaussian(), 0)):
        raise InputError("the region holds 0, where the eigenvalues of a compact operator accumulate")
    offered = ["cover"]
    if not isinstance(operator, Lattice) or operator.is_ordered:
        offered.insert(0, "lyapunov" if operator.isospectral_potential() is None else "wronskian")
    if method not in (None, *offered):
        raise InputError(f"the methods for this operator are {' and '.join(offered)}")

    seeds = _seeds(operator, region)
    found = prove(request, [seed for seed in seeds if not region.misses(_vicinity(seed))], runner)
    shown = [member for member in found if not region.misses(member.disc)]
    for member in shown:
        if not region.holds(member.disc):
            raise NotCertifiedError(
                f"the eigenvalue near {complex(member.disc.centre):g} is within {member.claim['radius']} of the "
                "boundary, and may lie on it: move the boundary, or raise --digits"
            )
    problems = []
    for name in [method] if method else offered:
        try:
            for survey in _surveys(name, request, region, seeds, shown, runner):
                claim = {
                    "rule": "count",
                    "region": {"shape": region.shape, **region.to_json()},
                    "count": sum(member.seed.multiplicity for member in shown),
                    "census": census_json(len(shown), survey.hidden, survey.method),
                }
                certificate = assemble(operator.statement(), [*(member.claim for member in shown), claim])
                if not certificate.report.reason:
                    return certificate
            raise NotCertifiedError(f"the checker's verdict is {certificate.report}")
        except NotCertifiedError as error:
            problems.append(f"no count by the method {name}: {error}")
    partial = assemble(operator.statement(), [member.claim for member in shown]) if shown else None
    raise NotCertifiedError("\n".join(problems), partial)


def _surveys(
    name: str, request: Request, region: Shape, seeds: Sequence[Seed], shown: Sequence[Member], runner: Runner
) -> Iterator[Survey]:
    if name == "wronskian":
        yield from by_wronskian(request, _around(region), None, shown, region.misses, runner)
    elif name == "lyapunov":
        yield from by_lyapunov(request, _last_key(request.operator, region), shown, runner)
    else:
        from certify.census.cover import cover_method

        near = [seed for seed in seeds if not region.box.misses(_vicinity(seed))]
        hidden = prove_missing(request, near, shown, runner)
        yield Survey(hidden, [], cover_method(request.operator, region.box, [*shown, *hidden], runner))


def _seeds(operator: Operator, region: Shape) -> list[Seed]:
    if isinstance(operator, Lattice) and not operator.is_ordered:
        return lattice_around(operator, *_around(region.box))
    potential = operator.isospectral_potential()
    if potential is not None and len(potential.coefficients) == 2:
        return []
    return seeds_past(operator, _last_key(operator, region), 2)


def _vicinity(seed: Seed) -> Disc:
    """It holds the seed's eigenvalues, if the estimate is any good."""
    return Disc(dyadic(seed.value, seed.separation / 256), round_up(seed.separation / 8))


def _around(region: Shape) -> tuple[complex, float]:
    centre = complex(region.centre)
    radius = region.radius if isinstance(region, Disc) else abs(complex(region.corners[0]) - centre)
    return centre, float(radius) + 1e-6 * abs(centre) or 1e-6


def _last_key(operator: Operator, region: Shape) -> float:
    box = region.box
    if operator.order == "real part":
        return float(box.right)
    if isinstance(region, Disc):
        return abs(complex(region.centre)) * (1 if operator.order == "modulus" else -1) + float(region.radius)
    if operator.order == "modulus":
        return max(abs(complex(corner)) for corner in box.corners)
    return -abs(complex(max(box.left, -box.right, 0), max(box.bottom, -box.top, 0)))

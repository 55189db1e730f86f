"""The witness for two-sided bounds on 1/‖(H − z)⁻¹‖, for an equation Hu = λu on an interval (SPEC 8.23)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import attrs
import numpy as np
from flint import arb, ctx
from gmpy2 import mpq

from certify.core.cost import Cost
from certify.core.errors import InputError, TooLargeError
from certify.core.formula.balls import ball
from certify.core.numbers import ABOVE, Gaussian, Json, Rational, log2, round_down, round_up, shown, text
from certify.core.regions import Disc
from certify.determinant.balls import modulus_bits
from certify.determinant.finite_model import FiniteModel, links, parts_of, probe, solvers_of
from certify.determinant.fundamental import Fundamental, fundamental
from certify.determinant.path import Path
from certify.determinant.pole import is_standard
from certify.determinant.sparse import RingSolver
from certify.determinant.steps import Leg, Planner

LEG_GROWTH = 8  # the logarithm of the growth within one leg; doubles must hold its square
FIRST_BITS, NOISE_BITS, GUARD_BITS = 72, 10, 10
# Away from eigenvalues, the norm of the resolvent is not much more than the growth of the solutions.
DEPTH_BITS, LARGEST_BITS = 160, 4096
# The share of the norm that the model may leave out: TIGHT until it has so many parts, and LOOSE at any price.
TIGHT, ENOUGH_PARTS, LOOSE = 0.02, 128, 0.4
LARGEST_PARTS = 4096  # of one leg
SLACK = 0.02  # by which the model's norm may be above its estimate
POINT_SECONDS, LEG_SECONDS, LEG_BYTES = 0.01, 0.002, 60  # the times are for each entry of a transfer matrix


def require_operator(path: Path) -> None:
    problem = path.problem
    if any(end.direction is not None for end in path.ends):
        reason = "this problem is on a ray. Cut it off at a finite point, with a condition there"
    elif not all(end.is_regular for end in path.ends):
        reason = "this problem has a singular end. Stop short of that point, with a condition there"
    elif not path.has_real_path():
        reason = "this path is not a real interval from left to right"
    elif any(term.holds_eigenvalue for terms in problem.all_conditions for term in terms):
        reason = "here the eigenvalue stands in a condition"
    elif problem.functions_of_eigenvalue:
        reason = "here the eigenvalue stands inside a function"
    elif not problem.is_as_typed:
        reason = "this system has a constraint: it cannot be solved for a derivative of each unknown"
    elif not is_standard(path):
        reason = (
            "this problem is a generalised one, whose pseudospectrum depends on a choice of norms. In each "
            "equation the eigenvalue must multiply one unknown and nothing else, so divide by any weight or factor"
        )
    else:
        return
    raise InputError(
        "the pseudospectrum of an equation is proved for H u = lambda*u on a real interval with regular ends, "
        f"and {reason}"
    )


def resolvent_cost(path: Path, z: complex) -> Cost:
    legs = _legs(path, Gaussian(mpq(z.real), mpq(z.imag)))
    seconds = (POINT_SECONDS + LEG_SECONDS * len(legs)) * len(legs[0].scale) ** 2
    return Cost(seconds, file=LEG_BYTES * len(legs))


class Chain(NamedTuple):
    """The legs, with their solutions and the matrix D that joins them."""

    legs: list[Leg]
    solutions: list[Fundamental]
    solvers: tuple[RingSolver, RingSolver]
    size: float  # in bits, of the greatest entry of D
    spread: float  # in bits, between its greatest row and its least
    doubt: float  # in bits, the share by which the errors of the legs may change D⁻¹

    @property
    def precision(self) -> int:
        return 2 * max(leg.precision for leg in self.legs)


def resolvent_claims(path: Path, effort: int, points: Sequence[Gaussian]) -> list[Json]:
    return [_claim(path, z, effort) for z in points]


def _claim(path: Path, z: Gaussian, effort: int) -> Json:
    chain, guard = _resolved(_legs(path, z), z), GUARD_BITS << effort
    with ctx.workprec(chain.precision):
        model, norm, share = _refined(chain)
    slack, gains = SLACK * 2**effort, model.gains
    low = _power(-norm) / mpq(1 + slack + ABOVE * share)
    high = _power(-norm) / mpq(1 - slack / 2 - ABOVE * share)
    # About the least eigenvalue of K(s), in bits, from the blocks of its inverse.
    margin = -max(gains.links, 2 * max(gains.sources, gains.values) - norm) - 2 * guard
    if chain.doubt > -NOISE_BITS:  # so near an eigenvalue, the estimate is too low by at most this much
        lift = chain.doubt + 2 * NOISE_BITS
        low, high, margin, norm = mpq(0), high * _power(lift), margin + lift, norm - lift
    gram = 2 * max(float(np.log2(np.abs(root).max())) for each in model.parts for root in each)
    bits = max(chain.size, gram - norm) - margin + guard
    legs = [attrs.evolve(leg, bits=bits) for leg in chain.legs]
    precision = max(2 * bits + abs(norm) / 2, *(leg.precision for leg in legs))
    return {
        "rule": "finite-model",
        "point": z.to_json(),
        "bounds": [text(round_down(low)), text(round_up(high))],
        "margin": text(round_down(_power(margin), 1)),
        "precision": 32 * math.ceil(precision / 32),
        "steps": [_step(leg, len(each.values)) for leg, each in zip(legs, model.parts, strict=True)],
    }


def _step(leg: Leg, parts: int) -> list[object]:
    return [
        text(leg.end),
        parts,
        leg.terms(0),
        text(leg.reach),
        leg.coefficients.cells,
        list(map(text, leg.scale)),
    ]


def _legs(path: Path, z: Gaussian) -> list[Leg]:
    try:
        return Planner(path, Disc(z, mpq(0)), 2, LEG_GROWTH).legs(
            mpq(0), mpq(path.last), lambda _: FIRST_BITS
        )
    except TooLargeError as error:
        raise TooLargeError(f"at {shown(complex(z))} {error}") from None


def _growth(leg: Leg) -> float:
    return leg.rate * float(leg.end - leg.start)


def _resolved(legs: Sequence[Leg], z: Gaussian) -> Chain:
    """Its accuracy rises until that shows D⁻¹, or until z must be very near an eigenvalue."""
    chain = _chain(legs, z, bits := float(FIRST_BITS))
    units = chain.spread + max(abs(log2(unit)) for leg in legs for unit in leg.scale)
    most = min(LARGEST_BITS, DEPTH_BITS + units + sum(map(_growth, legs)) / math.log(2))
    while chain.doubt > -NOISE_BITS and bits < most:
        chain = _chain(legs, z, bits := min(most, 2 * bits))
    # An upper bound that stands alone is not worth so many bits.
    return chain if chain.doubt <= -NOISE_BITS else _chain(legs, z, 2 * FIRST_BITS + units)


def _chain(planned: Sequence[Leg], z: Gaussian, bits: float) -> Chain:
    legs = [attrs.evolve(leg, bits=bits) for leg in planned]
    with ctx.workprec(2 * max(leg.precision for leg in legs)):
        solutions = [fundamental(leg, ball(z)) for leg in legs]
        rows = links(legs[0].coefficients.path, legs, solutions)
        least, *_, size = sorted(max(map(modulus_bits, row.values())) for row in rows)
        solvers = solvers_of(rows, arb(2) ** round(size - bits))
        doubt = size - bits + max(map(modulus_bits, probe(solvers[0])))
        return Chain(legs, solutions, solvers, size, size - least, doubt)


def _refined(chain: Chain) -> tuple[FiniteModel, float, float]:
    """The model, log₂ of its norm, and the share of that which it may leave out."""
    pairs = list(zip(chain.legs, chain.solutions, strict=True))
    parts = [parts_of(leg, solutions, max(2, math.ceil(_growth(leg) / 2))) for leg, solutions in pairs]
    while True:
        model = FiniteModel(chain.solvers, list(parts))
        norm = model.norm_bits()
        shares = [2 ** (math.log2(each.volterra) - norm) for each in parts]
        allowed = TIGHT if sum(len(each.values) for each in parts) < ENOUGH_PARTS else LOOSE
        if max(shares) <= allowed:
            return model, norm, max(shares)
        for number, ((leg, solutions), share) in enumerate(zip(pairs, shares, strict=True)):
            if share > allowed / 1.2:
                factor = min(3, (1.3 * share / allowed) ** (1 / min(leg.coefficients.orders)))
                if (count := math.ceil(factor * len(parts[number].values))) > LARGEST_PARTS:
                    raise TooLargeError(f"one step would need more than {LARGEST_PARTS} parts")
                parts[number] = parts_of(leg, solutions, count)


def _power(bits: float) -> Rational:
    return mpq(2) ** math.floor(bits) * mpq(2 ** (bits % 1))

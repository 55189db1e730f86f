"""The witnesses for two-sided bounds on 1/‖(H − z)⁻¹‖, the least singular value of H − z (SPEC 7.8)."""

import math

import attrs
from gmpy2 import mpq

from certify.band.gap import find_gap
from certify.band.refine import Trial, round_trial
from certify.core.abilities import HasBasis
from certify.core.basis import Basis
from certify.core.errors import NotCertifiedError
from certify.core.numbers import Gaussian, Json, Number, Rational, Real, Vector, log2, precision, round_up
from certify.core.vectors import arbitrary, norm, scaled

RATIO = mpq(11, 10)  # of the two bounds, where it can be reached
SMALLEST_BITS = 100  # a value below 2^−100 gets the lower bound 0
RESOLVING_BITS = 10  # by which a truncation's own residual stays below the value
QUALITIES = (3, 8, 24)
FIRST_BITS, STEPS = 24, 16
EFFORTS = 3
RESOLVED_RATIO = 1.03  # the rows that are cut off may use this much of RATIO, and the gap gets the rest
BITS_GROWTH = 1.5  # gentle, since most points need only a few more rows


@attrs.frozen
class Upper:
    """An approximate singular vector, and the precision that confirms its residual."""

    basis: Basis
    trial: Trial
    precision: int


def resolvent_claim(operator: HasBasis, z: Gaussian, doublings: int = 0) -> Json:
    """Bounds within RATIO of each other if the search can reach that, and else the best that it finds.

    The precision that the checker is asked to use is doubled so many times.
    """
    upper, gap = _upper(operator, z, 0), None
    try:
        for effort in range(1, EFFORTS + 1):
            if -log2(upper.trial.high) > SMALLEST_BITS:
                break
            if gap := _close_gap(operator, z, upper.trial.high):
                break
            if effort < EFFORTS:
                upper = min(upper, _upper(operator, z, effort), key=lambda found: found.trial.high)
        else:
            with precision(64):
                gap = find_gap(operator, z, 0, upper.trial.high / RATIO)
    except NotCertifiedError:
        gap = None
    return _claim(z, upper, gap, doublings)


def upper_claim(basis: Basis, z: Gaussian, doublings: int = 0) -> Json:
    """The upper bound that this truncation gives, for a point where no lower bound can be proved."""
    return _claim(z, _upper_in(basis, z, FIRST_BITS, 0)[0], None, doublings)


def _claim(z: Gaussian, upper: Upper, gap: Json | None, doublings: int) -> Json:
    return {
        "rule": "resolvent",
        "point": z.to_json(),
        "gap": gap,
        "precision": upper.precision << doublings,
        "basis": upper.basis.to_json(),
        "right": upper.trial.to_json(),
    }


def _close_gap(operator: HasBasis, z: Gaussian, high: Rational) -> Json | None:
    s = round_up(high / RATIO * mpq(10001, 10000), 4)
    return next(filter(None, (operator.gap(z, s, 0, quality) for quality in QUALITIES)), None)


def _upper(operator: HasBasis, z: Gaussian, effort: int) -> Upper:
    """Grow the truncation until what it cuts off is small beside the singular value."""
    bits = FIRST_BITS << effort
    while True:
        with precision(64):
            basis = operator.discretise(z.approx(), bits)
        upper, square = _upper_in(basis, z, bits, effort)
        depth = -log2(upper.trial.high)
        resolved = depth + RESOLVING_BITS <= bits and upper.trial.high < RESOLVED_RATIO * square
        if resolved or depth > SMALLEST_BITS or basis.is_largest or bits > 4 * SMALLEST_BITS:
            return upper
        bits = math.ceil(BITS_GROWTH * bits)


def _upper_in(basis: Basis, z: Gaussian, bits: int, effort: int) -> tuple[Upper, Real]:
    """With the singular value that the iteration saw."""
    with precision(64):
        checking = math.ceil(bits + max(0, basis.magnitude, log2(z.approx())) + 48)
    with precision(checking):
        vector, square = _singular_vector(basis, z.approx(), STEPS << 2 * effort)
        trial = round_trial(
            basis, vector, z, min(bits, RESOLVING_BITS - min(log2(square), max(0, basis.magnitude)))
        )
    return Upper(basis, trial, checking), square


def _singular_vector(basis: Basis, z: Number, steps: int) -> tuple[Vector, Real]:
    """Inverse iteration on A*A for a truncation A of H − z. It returns f and about ‖Af‖/‖f‖."""
    if pair := basis.singular_pair(z):
        return pair
    solve, solve_adjoint = basis.coordinate_solver(z), basis.coordinate_solver(z.conjugate(), adjoint=True)
    f, value = arbitrary(basis.size), math.inf
    for step in range(steps):
        g = basis.coordinates(solve_adjoint(basis.coordinates(f)), adjoint=True)
        f, image = solve(g), norm(g)
        length = norm(basis.coordinates(f))
        previous, value = value, image / length
        f = scaled(f, 1 / length)
        if step > 1 and (previous - value) * steps < value / 100:
            break
    return f, value

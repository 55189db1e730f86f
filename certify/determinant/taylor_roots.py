"""Unproved estimates from the determinant's Taylor polynomial on a disc, for where doubles fail."""

import numpy as np
from flint import acb, acb_poly, ctx
from numpy.typing import NDArray

from certify.core.aberth import move_to_roots
from certify.core.errors import NotCertifiedError
from certify.core.log import log_step
from certify.core.numbers import dyadic, round_up
from certify.core.regions import Disc
from certify.core.search import Candidate, Key, local_scales
from certify.determinant.balls import modulus_bits, radius_bits
from certify.determinant.estimates.survey import LEAST_ERROR, ROUNDING
from certify.determinant.jets import DivisorError
from certify.determinant.path import Path
from certify.determinant.plan import Plan
from certify.determinant.shooting import shoot

LEAST_BITS = 160
LARGEST_WORK = 8e9  # steps × bits² × degree, which is about half a minute
SIGNAL_BITS = 72  # by which the polynomial must stand out from its errors, even at a double root
ABERTH_STEP = 1e-14  # a root that moves by less than this share of the radius has arrived
WIDENINGS = 12
WIDENING = 2.5
MOVES = 8


def candidates_in(path: Path, centre: complex, radius: float) -> list[Candidate]:
    """The zeros in about this disc."""
    disc = Disc(dyadic(centre, radius / 1024), round_up(radius))
    bits = LEAST_BITS + Plan(path, disc, LEAST_BITS).growth()[0] / 2
    while True:
        plan = Plan(path, disc, bits)
        degree = plan.model_degree()
        if sum(len(route.legs) for route in plan.routes) * plan.bits**2 * degree > LARGEST_WORK:
            raise NotCertifiedError("the determinant's series would take too long")
        log_step("the determinant's series of degree %d at %d bits, on a radius of %g", degree, bits, radius)
        try:
            series = shoot(plan, degree, takes_charts=False).determinant
        except DivisorError:
            raise NotCertifiedError("the determinant is singular near the eigenvalues") from None
        with ctx.workprec(plan.precision):
            roots = _trusted_roots(series)
        if roots is not None:
            return _candidates(complex(disc.centre) + float(disc.radius) * roots, radius)
        bits *= 1.6


def nearest_candidates(path: Path, centre: complex, radius: float, count: int) -> list[Candidate]:
    """At least so many zeros, from ever wider discs."""
    for _ in range(WIDENINGS):
        if len(found := candidates_in(path, centre, radius)) >= count:
            return found
        radius *= WIDENING
    raise NotCertifiedError("the determinant has too few zeros there")


def first_candidates(path: Path, key: Key, start: complex, radius: float, count: int) -> list[Candidate]:
    """Move along the spectrum, until no zero comes before the one in the middle of the disc."""
    for move in range(MOVES):
        found = nearest_candidates(path, start, radius, count)
        first = min(found, key=lambda candidate: key(candidate.value)).value
        reach = max(abs(candidate.value - start) for candidate in found)
        if move and abs(first - start) < reach / WIDENING:
            return found
        start, radius = first, reach * WIDENING
    raise NotCertifiedError("the determinant has ever earlier zeros")


def _candidates(values: NDArray[np.complex128], radius: float) -> list[Candidate]:
    scales = [scale or radius for scale in local_scales(values)] if len(values) else []
    return [
        Candidate(complex(value), LEAST_ERROR * scale + ROUNDING * abs(value), float(scale))
        for value, scale in zip(values, scales, strict=True)
    ]


def _trusted_roots(series: acb_poly) -> NDArray[np.complex128] | None:
    """The roots in the unit disc, or None if the errors of the coefficients may hide or move some."""
    terms = series.coeffs()
    noise = max(map(radius_bits, terms))
    sizes = np.array([modulus_bits(term.mid()) for term in terms])
    if not sizes[:3].max() > noise + SIGNAL_BITS:
        return None
    length = int(np.flatnonzero(sizes > noise)[-1]) + 1
    polynomial = acb_poly([term.mid() for term in terms[:length]])
    slope = polynomial.derivative()
    roots = _starts(np.maximum(sizes[:length], noise))
    # Roots outside the disc are not wanted, so they need neither be exact nor settle.
    move_to_roots(polynomial, roots, lambda root: max(ABERTH_STEP, (abs(root) - 1) / len(roots) / 100))
    roots = roots[np.abs(roots) < 1]
    if any(modulus_bits(slope(acb(complex(root))).mid()) < noise + SIGNAL_BITS / 2 for root in roots):
        return None
    return roots


def _starts(sizes: NDArray[np.float64]) -> NDArray[np.complex128]:
    """The moduli of the roots are about the slopes of the upper hull of the coefficients' logarithms."""
    slopes: list[float] = []
    while (corner := len(slopes)) < len(sizes) - 1:
        rises = (sizes[corner + 1 :] - sizes[corner]) / np.arange(1, len(sizes) - corner)
        slopes += [rises.max()] * (int(rises.argmax()) + 1)
    golden_turns = np.exp(1j * np.pi * (3 - 5**0.5) * np.arange(1, len(sizes)))
    return np.asarray(2.0 ** -np.maximum(slopes, -100) * golden_turns)

"""Where the functions of the eigenvalue are holomorphic, and how large they are there (SPEC 8.19).

As in the checker, the square about a disc stands for that disc.
"""

import math
from collections.abc import Sequence

import numpy as np
from flint import ctx
from gmpy2 import mpq
from numpy.typing import NDArray

from certify.core.errors import NotCertifiedError
from certify.core.formula.balls import ball, real_ball
from certify.core.formula.tree import ONE, Call, Quotient, Tree, parts, symbols
from certify.core.numbers import Rational, log2, round_down, shown
from certify.core.regions import Disc
from certify.determinant.balls import ball_value, bits_of, unit_box
from certify.determinant.path import Path

BOUND_BITS = 128
NEAR_STRETCHES = np.log2([1.125, 1.25, 1.5, 1.75, 2, 2.5, 3, 4, 6, 8, 12])  # of the disc, for the larger one
FAR_RADII = np.arange(-90.0, 90, 1.5)  # and its logarithm, about that of the eigenvalue
ROOM = mpq(17, 16)  # the checker's balls may be so much wider, since it writes a formula in its own way
HALVINGS = 20


def larger_radii(disc: Disc) -> NDArray[np.float64]:
    """The logarithms of the radii on which Cauchy's bound is tried."""
    radius = log2(disc.radius)
    radii = np.append(radius + NEAR_STRETCHES, FAR_RADII + math.log2(abs(complex(disc.centre)) or 1))
    return np.asarray(radii[radii > radius + NEAR_STRETCHES[0] / 2])


def short_power(exponent: float) -> Rational:
    """A little less than 2^exponent."""
    whole = math.floor(exponent)
    return round_down(mpq(2 ** (exponent - whole)) * mpq(2) ** whole, 5)


def greatest_bits(path: Path, trees: Sequence[Tree], disc: Disc, stretch: Rational) -> float:
    """log₂ of a bound on these constants and functions of λ, on a multiple of the disc."""
    with ctx.workprec(BOUND_BITS):
        square = ball(disc.centre) + unit_box() * real_ball(disc.radius * stretch * ROOM)
        values = {**path.constants(), "lambda": square}
        return max((bits_of(abs(ball_value(tree, values))) for tree in trees), default=-math.inf)


def cauchy_reach(path: Path, trees: Sequence[Tree], disc: Disc, degree: int) -> tuple[Rational, float]:
    """The multiple of the disc that best bounds the terms past this degree, and log₂ of that bound."""
    bounds = []
    for reach in map(short_power, larger_radii(disc) - log2(disc.radius)):
        rest = greatest_bits(path, trees, disc, reach) - degree * log2(reach) - log2(reach - 1)
        bounds.append((rest, reach))
    rest, reach = min(bounds)
    if rest == math.inf:
        raise _too_near(disc)
    return reach, rest


def require_room(path: Path, disc: Disc) -> None:
    if not _is_clear(path, disc):
        raise _too_near(disc)


def clear_radius(path: Path, disc: Disc) -> Rational:
    """The disc's radius, halved until the disc keeps off each cut and pole, or is very small."""
    radius = disc.radius
    while radius > disc.radius / 2**HALVINGS and not _is_clear(path, Disc(disc.centre, radius)):
        radius /= 2
    return radius


def _is_clear(path: Path, disc: Disc) -> bool:
    """A divisor that also holds x is left to the checker."""
    found = {part for tree in path.problem.functions_of_eigenvalue for part in parts(tree)}
    guards = [Quotient(ONE, part.below) if isinstance(part, Quotient) else part for part in found]
    own = [guard for guard in guards if isinstance(guard, Call | Quotient) and "x" not in symbols(guard)]
    return greatest_bits(path, own, disc, mpq(1)) < math.inf


def _too_near(disc: Disc) -> NotCertifiedError:
    return NotCertifiedError(
        f"the disc of radius {float(disc.radius):.3g} about {shown(complex(disc.centre))}, which the proof has to "
        "cover, meets or comes too near a cut or a pole of a function of the eigenvalue"
    )

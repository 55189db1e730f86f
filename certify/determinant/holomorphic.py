"""Where the functions of the eigenvalue are holomorphic, and how large they are there (SPEC 8.19).

As in the checker, the square about a disc stands for that disc.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from flint import acb, ctx
from gmpy2 import mpq
from numpy.typing import NDArray

from certify.core.errors import NotCertifiedError
from certify.core.formula.balls import Symbols, ball, real_ball
from certify.core.formula.tree import ONE, Call, Quotient, Tree, parts, symbols
from certify.core.numbers import Rational, log2, round_down, shown
from certify.core.regions import Disc
from certify.determinant.balls import ball_value, bits_of, unit_box
from certify.determinant.path import Path

BOUND_BITS = 128
NEAR_STRETCHES = np.log2([1.125, 1.25, 1.5, 2, 3, 4, 6, 8, 12])  # of the disc, for the larger one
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
        values = _on_square(path, disc, stretch * ROOM)
        return max((bits_of(abs(ball_value(tree, values))) for tree in trees), default=-math.inf)


def cauchy_reach(path: Path, trees: Sequence[Tree], disc: Disc, degree: int) -> tuple[Rational, float]:
    """The multiple of the disc that best bounds the terms past this degree, and log₂ of that bound."""
    bounds = []
    for reach in map(short_power, larger_radii(disc) - log2(disc.radius)):
        rest = greatest_bits(path, trees, disc, reach) - degree * log2(reach) - log2(reach - 1)
        bounds.append((rest, reach))
    rest, reach = min(bounds)
    if rest == math.inf:
        raise _refusal(disc, "a cut or a pole of a function of the eigenvalue")
    return reach, rest


def require_holomorphic(path: Path, disc: Disc) -> None:
    if obstacle := next(_obstacles(path, disc), None):
        raise _refusal(disc, obstacle)


def clear_radius(path: Path, disc: Disc) -> Rational:
    """The disc's radius, halved until the disc keeps off each cut and pole, or is very small."""
    radii = [disc.radius / 2**halvings for halvings in range(HALVINGS)]
    return next((r for r in radii if not any(_obstacles(path, Disc(disc.centre, r)))), radii[-1])


def _obstacles(path: Path, disc: Disc) -> Iterator[str]:
    """The inner ones come first. A divisor that also holds x is left to the checker."""
    for part in dict.fromkeys(part for tree in path.problem.functions_of_eigenvalue for part in parts(tree)):
        tested = Quotient(ONE, part.below) if isinstance(part, Quotient) else part
        if not isinstance(tested, Call | Quotient) or symbols(tested) & {"x", "lambda"} != {"lambda"}:
            continue
        with ctx.workprec(BOUND_BITS):
            is_finite = ball_value(tested, _on_square(path, disc, mpq(1))).is_finite()
        if not is_finite and isinstance(tested, Call):
            kind = "a pole" if tested.name in ("tan", "tanh") else "the cut"
            yield f"{kind} of {'a power' if tested.name == 'pow' else tested.name}"
        elif not is_finite:
            yield "a pole, where a denominator that holds the eigenvalue is 0"


def _on_square(path: Path, disc: Disc, stretch: Rational) -> Symbols:
    square: acb = ball(disc.centre) + unit_box() * real_ball(disc.radius * stretch)
    return {**path.constants(), "lambda": square}


def _refusal(disc: Disc, obstacle: str) -> NotCertifiedError:
    centre, radius = shown(complex(disc.centre)), float(disc.radius)
    if radius < 1e-6 * max(1, abs(complex(disc.centre))):
        return NotCertifiedError(
            f"the point {centre} lies on or too near {obstacle}, and no disc may meet that"
        )
    return NotCertifiedError(
        f"the disc of radius {radius:.3g} about {centre}, which the proof has to cover, meets or comes too near "
        f"{obstacle}"
    )

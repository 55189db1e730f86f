"""Find poles, cuts and zeros on a path, in order to name them early. The checker proves that there are none."""

from collections.abc import Callable
from typing import NamedTuple

from flint import acb, arb

from certify.core.formula.balls import enclose
from certify.core.formula.functions import Hazard, hazards
from certify.core.formula.parameters import FreeParameter
from certify.core.formula.tree import Tree, parts, symbols
from certify.core.numbers import Gaussian
from certify.core.order import LARGEST_DOUBLE
from certify.families.equation.path import Piece, span, surroundings

DEEPEST = 70  # halvings, after which a ball that still meets the fault is taken to hold it
MOST_BALLS = 600
RAY_LENGTH = 128
MARGIN = 2.0**-20  # the share of a piece that is left out beside a singular end
TOO_LARGE = "a number here is larger than 1e300: rescale the problem"
CUT = "the cut of a root, a logarithm or a power, where its argument is 0 or negative"


class Stretch(NamedTuple):
    """The part of a piece that must be free of faults."""

    piece: Piece
    low: float
    high: float
    free: FreeParameter | None

    @classmethod
    def of(cls, piece: Piece, singular_ends: list[Tree], free: FreeParameter | None) -> "Stretch":
        def margin(corner: Tree) -> float:
            return MARGIN if corner in singular_ends and corner not in piece.inner_corners else 0

        high = RAY_LENGTH if piece.stop is None else 1 - margin(piece.stop)
        return cls(piece, margin(piece.start), high, free)


def is_clear(ball: acb, has_cut: bool) -> bool:
    return ball.real > 0 or ball.imag > 0 or ball.imag < 0 or (not has_cut and ball.real < 0)


def overflows(tree: Tree) -> bool:
    """The estimates are made in doubles."""
    return any(isinstance(z, Gaussian) and abs(z.re) + abs(z.im) > LARGEST_DOUBLE for z in parts(tree))


def constant_fault(tree: Tree, free: FreeParameter | None) -> str | None:
    if overflows(tree):
        return TOO_LARGE
    for hazard in hazards(tree):
        if not is_clear(enclose(hazard.tree, surroundings(free)), hazard.has_cut):
            return f"a constant here lies on {CUT}" if hazard.has_cut else "this divides by zero"
    return None


def find_hazard(hazard: Hazard, stretch: Stretch) -> acb | None:
    values = surroundings(stretch.free)
    if "x" not in symbols(hazard.tree):
        is_harmless = is_clear(enclose(hazard.tree, values), hazard.has_cut)
        return None if is_harmless else enclose(stretch.piece.start, values)
    return find_zero(lambda x: enclose(hazard.tree, {**values, "x": x}), stretch, hazard.has_cut)


def find_zero(function: Callable[[acb], acb], stretch: Stretch, has_cut: bool = False) -> acb | None:
    """A point at which the function is 0, or on the cut, if one is found."""
    values = surroundings(stretch.free)
    start, step = (enclose(tree, values) for tree in (stretch.piece.start, stretch.piece.step))

    def distance(interval: tuple[arb, arb, int]) -> float:
        value = function(start + step * (interval[0] + interval[1]) / 2)
        return float(abs(value.imag if has_cut and value.real < 0 else value).mid())

    waiting = [(arb(stretch.low), arb(stretch.high), 0)]
    for _ in range(MOST_BALLS):
        if not waiting:
            break
        low, high, depth = waiting.pop()
        if is_clear(function(start + step * span(low, high)), has_cut):
            continue
        middle = (low + high) / 2
        if depth == DEEPEST:
            return start + step * middle
        # The half that comes nearer to a fault is searched first.
        waiting += sorted([(middle, high, depth + 1), (low, middle, depth + 1)], key=distance, reverse=True)
    return None

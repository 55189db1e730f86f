"""Prove in ball arithmetic that a real function keeps one sign inside a piece."""

from flint import acb, arb

from certify.core.formula.algebra import is_zero
from certify.core.formula.calculus import derivative, substitute
from certify.core.formula.tree import ZERO, Tree, times
from certify.families.equation.path import Piece, span

DEEPEST = 30  # halvings of a piece
MOST_BALLS = 2000
HIGHEST_ZERO = 4  # the order of a zero at a corner
HIGHEST_DEGREE = 8  # of a polynomial on a ray
RAY_LENGTHS = (1, 2**4, 2**8, 2**16)


def sign_of(ball: acb) -> int | None:
    if not ball.imag.is_zero():
        return None
    return 1 if ball.real > 0 else -1 if ball.real < 0 else None


def sign_on(tree: Tree, piece: Piece, values: dict[str, acb]) -> int | None:
    """None unless it is proved. The function may vanish at the corners."""
    slopes = [tree]
    while len(slopes) <= (HIGHEST_DEGREE + 1 if piece.stop is None else HIGHEST_ZERO) and slopes[-1] != ZERO:
        slopes.append(times(piece.step, derivative(slopes[-1])))
    length = 1 if piece.stop is not None else _settling_length(slopes, piece, values)
    if length is None:
        return None
    at_start = _order_of_zero(slopes, piece.start)
    at_stop = 0 if piece.stop is None else _order_of_zero(slopes, piece.stop)

    def sign_between(low: arb, high: arb) -> int | None:
        # Beside a zero of order k, Taylor's theorem gives the sign from that of the derivative k.
        ball = span(low, high)
        if at_start and low == 0:
            return sign_of(piece.value(slopes[at_start], ball, values))
        if at_stop and high == length:
            return sign_of((-1) ** at_stop * piece.value(slopes[at_stop], ball, values))
        ends = {sign_of(piece.value(tree, acb(t), values)) for t in (low, high)}
        if len(ends) == 1 and None not in ends and sign_of(piece.value(slopes[1], ball, values)):
            return ends.pop()
        return sign_of(piece.value(tree, ball, values))

    signs, waiting = set(), [(arb(0), arb(length), 0)]
    for _ in range(MOST_BALLS):
        low, high, depth = waiting.pop()
        if sign := sign_between(low, high):
            signs.add(sign)
        elif depth == DEEPEST:
            return None
        else:
            middle = (low + high) / 2
            waiting += [(low, middle, depth + 1), (middle, high, depth + 1)]
        if not waiting:
            return signs.pop() if len(signs) == 1 else None
    return None


def _order_of_zero(slopes: list[Tree], corner: Tree) -> int:
    try:
        return next((k for k, slope in enumerate(slopes) if not is_zero(substitute(slope, {"x": corner}))), 0)
    except ZeroDivisionError:
        return 0


def _settling_length(slopes: list[Tree], ray: Piece, values: dict[str, acb]) -> int | None:
    """A polynomial keeps its sign past a point where all its derivatives have that sign."""
    if slopes[-1] != ZERO:
        return None
    for length in RAY_LENGTHS:
        if {sign_of(ray.value(slope, acb(length), values)) for slope in slopes[:-1]} in ({1}, {-1}):
            return length
    return None

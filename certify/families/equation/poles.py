"""Multiply an equation through by its denominators, if that removes a pole from the path."""

from functools import reduce

from certify.core.formula.algebra import Ring, TooLongError
from certify.core.formula.calculus import derivative
from certify.core.formula.functions import Hazard, hazards
from certify.core.formula.linear import unknowns_in
from certify.core.formula.parameters import FreeParameter
from certify.core.formula.tree import Tree, calls, symbols, times, total
from certify.families.equation.path import Piece
from certify.families.equation.regularity import Stretch, find_hazard


def multiplied_through(equation: Tree, piece: Piece, free: FreeParameter | None) -> Tree:
    """So u''/x^2 + λu becomes u'' + λx²u. It stays as it is if its highest derivative would get a zero."""
    stretch, below = (
        Stretch.of(piece, [], free),
        [each.tree for each in hazards(equation) if not each.has_cut],
    )

    def vanishes(tree: Tree) -> bool:
        return find_hazard(Hazard(tree), stretch) is not None

    is_rational = not any("x" in symbols(each) for tree in below for each in calls(tree))
    if not is_rational or any("lambda" in symbols(tree) for tree in below):
        return equation
    if not any(vanishes(tree) for tree in dict.fromkeys(below) if "x" in symbols(tree)):
        return equation
    ring = Ring()
    try:
        row = {u: ring.fraction(derivative(equation, u.symbol)) for u in unknowns_in(equation)}
    except (TooLongError, ZeroDivisionError):
        return equation
    common = reduce(lambda a, b: a * b / a.gcd(b), (entry.below for entry in row.values()))
    cleared = {u: ring.tree(entry.above * (common / entry.below)) for u, entry in row.items() if entry.above}
    order = max((u.derivative for u in cleared), default=0)
    if all(vanishes(coefficient) for u, coefficient in cleared.items() if u.derivative == order):
        return equation
    return total(times(coefficient, u.symbol) for u, coefficient in cleared.items())

"""Expand the equations on each piece, and sort them by the unknown that each is solved for."""

from collections.abc import Sequence

import numpy as np

from certify.core.formula.linear import LARGEST_ORDER, linear_form
from certify.core.formula.place import Place
from certify.core.formula.tree import Tree, size
from certify.determinant.boundary import Equations, Term
from certify.families.equation.regularity import TOO_LARGE, overflows

LARGEST_COEFFICIENT = 30_000  # nodes, with powers written out
UNSOLVABLE = "the equations cannot be solved for their highest derivatives"


def expand_pieces(
    pieces: Sequence[Sequence[Tree]], unknowns: Sequence[str], places: Sequence[Place]
) -> tuple[list[Equations], tuple[int, ...]]:
    """The sorted equations of each piece, and the unknown for which each typed one is solved."""
    expanded = [[_terms(tree, place) for tree, place in zip(trees, places, strict=True)] for trees in pieces]
    terms = [term for equations in expanded for equation in equations for term in equation]
    orders = [max((t.derivative for t in terms if t.unknown == k), default=0) for k in range(len(unknowns))]
    for name, order in zip(unknowns, orders, strict=True):
        if not order:
            advice = f"eliminate {name}" if len(unknowns) > 1 else "this is no differential equation"
            places[0].fail(f"{UNSOLVABLE}, since no derivative of {name} appears: {advice}")
    if sum(orders) > LARGEST_ORDER:
        places[0].fail(
            f"the orders of the unknowns add up to {sum(orders)}, and the limit is {LARGEST_ORDER}"
        )
    rows = _pivots(expanded, orders, places)
    ordered = [tuple(equations[row] for row in rows) for equations in expanded]
    return ordered, tuple(map(rows.index, range(len(rows))))


def _terms(tree: Tree, place: Place) -> tuple[Term, ...]:
    terms = [
        Term(unknown.number, unknown.derivative, power, coefficient)
        for (unknown, power), coefficient in linear_form(tree).items()
    ]
    if any(size(term.coefficient) > LARGEST_COEFFICIENT for term in terms):
        place.fail(f"once it is expanded, a coefficient has more than {LARGEST_COEFFICIENT} parts")
    if any(overflows(term.coefficient) for term in terms):
        place.fail(TOO_LARGE)
    return tuple(sorted(terms, key=lambda term: (term.unknown, -term.derivative, term.power)))


def _pivots(
    pieces: Sequence[Sequence[tuple[Term, ...]]], orders: Sequence[int], places: Sequence[Place]
) -> list[int]:
    """For each unknown, an equation that holds its highest derivative on every piece."""
    count = len(orders)
    holds = np.all(
        [
            [[any(term[:2] == (k, orders[k]) for term in terms) for k in range(count)] for terms in equations]
            for equations in pieces
        ],
        axis=0,
    )
    if holds.diagonal().all():
        return list(range(count))
    if count == 1:
        places[0].fail("the leading coefficient vanishes on a whole piece of the path")
    from scipy.optimize import linear_sum_assignment  # it is slow to load, and seldom needed

    rows: list[int] = linear_sum_assignment(holds.T, maximize=True)[1].tolist()
    for column, row in enumerate(rows):
        if not holds[row, column]:
            places[row].fail(f"{UNSOLVABLE}: each needs the highest derivative of an unknown of its own")
    return rows

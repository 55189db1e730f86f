"""Find the pieces on which each equation holds, and expand it there (SPEC 8.20)."""

from collections.abc import Sequence
from itertools import groupby

from certify.core.formula.calculus import substitute
from certify.core.formula.linear import Unknown, unknowns_in
from certify.core.formula.place import Place
from certify.core.formula.scope import Scope
from certify.core.formula.syntax import Syntax
from certify.core.formula.tree import Tree
from certify.core.typeset import listed
from certify.determinant.boundary import Equations
from certify.families.equation.system import UNSOLVABLE, expand_pieces
from certify.families.equation.typed import TypedEquation

Resolved = dict[int, Tree]  # the equations that hold on one piece, by their numbers


def span_of(formulas: Sequence[Syntax], typed: TypedEquation, scope: Scope) -> range:
    """An equation holds where all its unknowns live."""
    names = {name for formula in formulas for name in formula.names()}
    layers = [typed.layer(j) for j, name in enumerate(scope.unknowns) if name in names]
    span = range(max(layer.start for layer in layers), min(layer.stop for layer in layers))
    if span not in layers:
        formulas[0].place.at(0).fail(
            "an equation holds on the layer of one of its unknowns, so the others must live on all of that layer"
        )
    return span


def expand_layers(
    resolved: Sequence[Resolved], typed: TypedEquation, places: Sequence[Place], scope: Scope
) -> tuple[list[Equations], tuple[int, ...]]:
    """The equations of each piece, in its own unknowns, and the unknown for which each is solved."""
    kept = typed.kept(scope.unknowns)
    pieces: list[Equations] = []
    solved_for: dict[int, int] = {}
    for names, group in groupby(range(len(resolved)), lambda piece: typed.names_on(piece, scope.unknowns)):
        run = [resolved[piece] for piece in group]
        rows, living = list(run[0]), [kept.index(name) for name in names]
        if len(rows) != len(names):
            places[rows[-1] if rows else 0].fail(
                f"each unknown needs one equation on its layer, but {len(rows)} hold where {listed(names)} "
                f"{'live' if len(names) > 1 else 'lives'}"
            )
        trees = [[_renumbered(piece[row], living) for row in rows] for piece in run]
        expanded, unknowns = expand_pieces(trees, names, [places[row] for row in rows])
        pieces += expanded
        for row, unknown in zip(rows, unknowns, strict=True):
            if solved_for.setdefault(row, living[unknown]) != living[unknown]:
                places[row].fail(f"{UNSOLVABLE}: this one must serve the same unknown on all its pieces")
    return pieces, tuple(solved_for[row] for row in sorted(solved_for))


def _renumbered(tree: Tree, living: Sequence[int]) -> Tree:
    moved = [unknown for unknown in unknowns_in(tree) if living.index(unknown.number) != unknown.number]
    symbols = {u.symbol: Unknown(living.index(u.number), u.derivative).symbol for u in moved}
    return substitute(tree, symbols) if moved else tree

"""Put the equations, the path and the ends together."""

from collections.abc import Collection, Sequence

from certify.core.formula.parameters import refuse_unknown
from certify.core.formula.tree import Tree
from certify.determinant.boundary import BoundaryProblem, End
from certify.readers.equation.checks import Checks
from certify.readers.equation.conditions import Ends
from certify.readers.equation.jumps import split_at_jumps
from certify.readers.equation.path import Path
from certify.readers.equation.scope import Place, Scope
from certify.readers.equation.system import expand_pieces


def assemble(
    equations: Sequence[tuple[Tree, Place]], path: Path, ends: Ends, scope: Scope
) -> BoundaryProblem:
    places = [place for _, place in equations]
    path, resolved = split_at_jumps(equations, path, scope)
    pieces = expand_pieces(resolved, scope.unknowns or ("u",), places)
    left, right = (
        End(direction, tuple(exponent.value for exponent in ends.exponents_at(side)), side in ends.decaying)
        for side, direction in enumerate(path.directions)
    )
    problem = BoundaryProblem(
        path.corners,
        left,
        right,
        tuple(pieces[:1] if len(set(pieces)) == 1 else pieces),
        tuple(condition.terms for condition in ends.conditions),
        scope.free,
    )
    Checks(problem, path, ends, scope, places).run()
    return problem


def refuse_unused(given: Collection[str], defaults: Collection[str], scope: Scope) -> None:
    free = [scope.free.name] if scope.free else []
    refuse_unknown([*given, *free], {*defaults, *(scope.used.keys() & scope.parameters)})

"""Search for the reductions after which a system can be solved for its highest derivatives."""

import heapq
from collections.abc import Collection, Iterator, Sequence
from itertools import count, product

from certify.core.formula.functions import JUMPS, Hazard
from certify.core.formula.linear import LARGEST_ORDER
from certify.core.formula.place import Place
from certify.core.formula.scope import Scope
from certify.core.formula.tree import Tree, calls, size, symbols
from certify.families.equation.constraints import Reduction, System, highest
from certify.families.equation.path import Path
from certify.families.equation.regularity import Stretch, find_hazard
from certify.families.equation.system import UNSOLVABLE
from certify.families.equation.typed import TypedEquation

MOST_REDUCTIONS = 12
MOST_SYSTEMS = 400
LARGEST_GROWTH = 1000  # of a coefficient, in nodes
# In units of one order. A pivot's zeros are lost to the proof, and those of a constant are none.
PIVOT_COSTS = {"parameter": 1, "x": 3, "lambda": 8}
NAMED_COST, JUMP_COST = 4, 8
UNDETERMINED = "the system is undetermined"


def reduced_system(
    equations: Sequence[tuple[Tree, Place]], typed: TypedEquation, path: Path, scope: Scope, for_energy: bool
) -> System:
    """With the stated reductions. If there are none and some are needed, with the cheapest that are found.

    An energy inequality needs pivots that do not hold λ, and even orders of unknowns that the conditions name.
    """
    system, places = System.of([tree for tree, _ in equations]), [place for _, place in equations]
    for reduction in typed.reductions:
        system = system.after(reduction)
    if typed.reductions or len(equations) == 1 or (system.is_solvable and not for_energy):
        return system
    for number, name in enumerate(scope.unknowns):
        if all(highest(row, number) < 0 for row in system.rows):
            places[0].fail(f"{UNDETERMINED}, since no equation holds {name}")
    names = {name for chain in typed.conditions for side in chain for name in side.names()}
    named = {number for number, name in enumerate(scope.unknowns) if name in names}
    for candidate in _cheapest_first(system, named, path, scope, for_energy):
        for row, place in zip(candidate.rows, places, strict=True):
            if not row:
                place.fail(f"{UNDETERMINED}, since this equation follows from the others")
        if not candidate.kept_equations:
            places[0].fail("once the constraints are used, no differential equation is left")
        if candidate.is_solvable and not for_energy:
            return _with_dropped_unknowns(_decoupled(candidate))
        if candidate.is_solvable and all(j in named and n % 2 == 0 for j, n in candidate.orders.items()):
            return _with_dropped_unknowns(candidate)
    places[0].fail(
        f"{UNSOLVABLE}, and no way was found to use the constraints without dividing by a coefficient "
        "that vanishes on the path: eliminate an unknown by hand"
    )


def _cheapest_first(
    start: System, named: Collection[int], path: Path, scope: Scope, for_energy: bool
) -> Iterator[System]:
    """Constant pivots, low orders and few steps are preferred."""
    ends = list(map(path.end, path.finite_sides))  # they may be singular
    stretches = [Stretch.of(piece, ends, scope.free) for piece in path.pieces]
    largest = LARGEST_GROWTH + 2 * max(size(c) for row in start.rows for c in row.values())
    tickets = count()
    waiting = [(0, next(tickets), 0, start)]
    while waiting:
        _, _, spent, system = heapq.heappop(waiting)
        yield system
        for reduction in _moves(system):
            if for_energy and (reduction.derivative or "lambda" in symbols(system.pivot(reduction))):
                continue
            if _vanishes(system.pivot(reduction), stretches) or (ticket := next(tickets)) > MOST_SYSTEMS:
                continue
            following = system.after(reduction)
            cost = spent + _cost(system, reduction, named)
            if all(size(c) <= largest for row in following.rows for c in row.values()):
                excess = 0 if following.is_solvable else 1
                order = sum(following.orders.values())
                heapq.heappush(waiting, (cost + order + excess, ticket, cost, following))


def _cost(system: System, reduction: Reduction, named: Collection[int]) -> int:
    """`named` has the unknowns in the conditions. At a ray or a singular end they must be kept."""
    number, unknown, derivative = reduction
    others = max(highest(row, unknown) for i, row in enumerate(system.rows) if i != number)
    has_jump = any(each.name in JUMPS for c in system.rows[number].values() for each in calls(c))
    return (
        int(others >= derivative)
        + sum(PIVOT_COSTS.get(symbol, 0) for symbol in symbols(system.pivot(reduction)))
        + (NAMED_COST if not derivative and unknown in named else 0)
        + (JUMP_COST if others > derivative and has_jump else 0)
    )


def _moves(system: System) -> Iterator[Reduction]:
    """Those that change another equation, or that only name an algebraic unknown."""
    if len(system.used) + len(system.dropped) >= MOST_REDUCTIONS:
        return
    for i, j in product(system.kept_equations, system.kept_unknowns):
        own = highest(system.rows[i], j)
        others = max(highest(row, j) for number, row in enumerate(system.rows) if number != i)
        if 0 <= own <= others <= LARGEST_ORDER or (own == 0 and not system.used):
            yield Reduction(i, j, own)


def _vanishes(pivot: Tree, stretches: Sequence[Stretch]) -> bool:
    if "x" not in symbols(pivot) or any(each.name in JUMPS for each in calls(pivot)):
        return False
    return any(find_hazard(Hazard(pivot), stretch) is not None for stretch in stretches)


def _decoupled(system: System) -> System:
    """Constant pivots part the highest derivatives. Otherwise denominators multiply, and the steps get short."""
    solved: set[int] = set()
    for i in system.kept_equations:
        for move in _moves(system):
            is_leading = move.derivative == system.orders[move.unknown] and move.unknown not in solved
            if move.equation == i and is_leading and not symbols(system.pivot(move)) & PIVOT_COSTS.keys():
                system = system.after(move)
                solved.add(move.unknown)
                break
    return system


def _with_dropped_unknowns(system: System) -> System:
    """Each needs a reduction of its own, which removes it from the conditions."""
    for equation, unknown in system.dropped.items():
        if (reduction := Reduction(equation, unknown, 0)) not in system.reductions:
            system = system.after(reduction)
    return system

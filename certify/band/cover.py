"""Halve a rectangle until each cell is free of spectrum, or lies by a known eigenvalue (SPEC 7.2)."""

import time
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain

import gmpy2

from certify.band.deflation import NO_SHARES, Pole, Shares, free_cell, sensitive
from certify.core.abilities import HasBasis
from certify.core.cost import Cost
from certify.core.errors import NotCertifiedError
from certify.core.log import log_step
from certify.core.numbers import JUST_ABOVE, Gaussian, Json, rational, round_up, shown
from certify.core.regions import Disc, Rectangle, Shape, square_distance
from certify.core.runners import Runner
from certify.core.witness import Witness

LARGEST_CELLS = 20_000
DEEPEST = 200
BATCH = 16
CELLS_A_DISC = 12  # are tried, for each disc of the radius that one cell can have
TIMED_CELLS = 500  # a cover with fewer is not priced
CHECKING = 1.5  # the time of a cell with its share of the checker's, over that of its search


def cover_cost(operator: HasBasis, region: Shape, members: Sequence[Witness]) -> Cost:
    """It tries cells beside the worst eigenvalue, and refuses a cover that is far past the limit."""
    if not (poles := sensitive(members)):
        return Cost()
    worst = max(poles, key=lambda pole: pole.condition)
    reach = 2 * rational(members[worst.number - 1].claim["gap"]["bound"])
    while reach > worst.disc.radius and not region.holds(Disc(worst.disc.centre, reach)):
        reach = reach * 3 / 4
    cell, shares = Disc(worst.disc.centre + Gaussian(round_up(reach / 2)), reach), NO_SHARES
    while True:
        cells, start = CELLS_A_DISC * float(reach / cell.radius) ** 2, time.process_time()
        if cells > 2 * LARGEST_CELLS:
            raise NotCertifiedError(
                f"the eigenvalue near {shown(complex(worst.disc.centre))} has a condition number of "
                f"{worst.condition:.3g}, so the cells of a cover must be small. "
                f"This region would need far more than {LARGEST_CELLS}, which is the limit"
            )
        entry, shares = free_cell(operator, poles, cell, shares)
        if entry:
            return Cost(CHECKING * cells * (time.process_time() - start)) if cells > TIMED_CELLS else Cost()
        cell = Disc(cell.centre, round_up(cell.radius * 2 / 3))


def cover_method(operator: HasBasis, region: Shape, members: Sequence[Witness], runner: Runner) -> Json:
    """The members must be in the order of the census."""
    surrounds = [(number, member.surround) for number, member in enumerate(members, 1) if member.surround]
    settled: dict[Rectangle, Json | int] = {}
    box, disc = region.box, region if isinstance(region, Disc) else None
    poles, layer, total = sensitive(members), {box: NO_SHARES}, 0
    plain = [member.disc for k, member in enumerate(members, 1) if all(pole.number != k for pole in poles)]
    for _ in range(DEEPEST):
        log_step("the cover has %d open cells", len(layer))
        total += len(layer)
        if total > LARGEST_CELLS:
            break
        for cell in layer:
            if disc and cell.misses(disc):
                settled[cell] = 0
            elif number := next((k for k, surround in surrounds if cell.lies_in(surround)), None):
                settled[cell] = number
        hopeful = [cell for cell in layer if cell not in settled and all(map(_around(cell).misses, plain))]
        tasks = [(_around(cell), layer[cell]) for cell in hopeful]
        batches = [tasks[start : start + BATCH] for start in range(0, len(tasks), BATCH)]
        found = runner.map(partial(_free_cells, operator, poles), batches, "cover")
        for cell, (entry, shares) in zip(hopeful, chain.from_iterable(found), strict=True):
            layer[cell] = shares
            settled |= {cell: entry} if entry else {}
        layer = {half: layer[cell] for cell in layer if cell not in settled for half in cell.halves()}
        if not layer:
            method = {"name": "cover", "box": box.to_json(), "cells": list(_depth_first(box, settled))}
            return method | ({"disc": disc.to_json()} if disc else {})
    raise NotCertifiedError(
        f"a cover needs more than {LARGEST_CELLS} cells, or {DEEPEST} halvings: "
        f"near {shown(complex(next(iter(layer)).centre))} the resolvent is too large, or an eigenvalue was not located"
    )


def _around(cell: Rectangle) -> Disc:
    half_diagonal = gmpy2.sqrt(square_distance(cell.centre, cell.corners[0]))
    return Disc(cell.centre, round_up(JUST_ABOVE * half_diagonal + 1e-30 * (half_diagonal == 0)))


def _free_cells(
    operator: HasBasis, poles: Sequence[Pole], tasks: Sequence[tuple[Disc, Shares]]
) -> list[tuple[Json | None, Shares]]:
    return [free_cell(operator, poles, *task) for task in tasks]


def _depth_first(cell: Rectangle, settled: dict[Rectangle, Json | int]) -> Iterator[Json | int | None]:
    yield settled.get(cell)
    if cell not in settled:
        for half in cell.halves():
            yield from _depth_first(half, settled)

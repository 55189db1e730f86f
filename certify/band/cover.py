"""Halve a rectangle until each cell is free of spectrum, or lies by a known eigenvalue (SPEC 7.2)."""

import math
import time
from collections.abc import Iterator, Sequence
from functools import partial

import gmpy2
from gmpy2 import mpq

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
QUALITY = 2
CELLS_A_FOLD = 10  # times κ², while the distance from an eigenvalue grows by a factor e
TIMED_CELLS = 500  # a cover with fewer is not priced
CHECKING = 2  # the time of a cell with its share of the checker's, over that of its gap


def _cells_around(member: Witness, region: Shape) -> float:
    """About how many are tried. Near a simple eigenvalue a cell is κ times smaller than its distance."""
    if member.claim["rule"] != "isolation" or member.surround is None:
        return 0
    reach = 2 * rational(member.claim["gap"]["bound"])
    while reach > member.surround.radius and not region.holds(Disc(member.disc.centre, reach)):
        reach = reach * 3 / 4
    folds = math.log(max(1, float(reach / member.surround.radius)))
    return CELLS_A_FOLD * folds * float(min(rational(member.claim["condition"][0]), mpq(LARGEST_CELLS))) ** 2


def cover_cost(operator: HasBasis, region: Shape, members: Sequence[Witness]) -> Cost:
    """It times one gap beside the worst eigenvalue, and refuses a cover that is far past the limit."""
    cells = {member: _cells_around(member, region) for member in members}
    if (total := sum(cells.values())) < TIMED_CELLS:
        return Cost()
    worst = max(cells, key=cells.__getitem__)
    condition = rational(worst.claim["condition"][0])
    if total > 2 * LARGEST_CELLS:
        raise NotCertifiedError(
            f"the eigenvalue near {shown(complex(worst.disc.centre))} has a condition number of "
            f"{float(condition):.3g}, and the cells of a cover grow in number like its square. "
            f"This region would need far more than {LARGEST_CELLS}, which is the limit"
        )
    distance = rational(worst.claim["ltp"]["radius"])
    point, s = worst.disc.centre + Gaussian(distance), round_up(distance / condition / 2)
    operator.gap(point, s, 0, QUALITY)  # the first one also fills the caches
    start = time.process_time()
    operator.gap(point, s, 0, QUALITY)
    return Cost(CHECKING * total * (time.process_time() - start))


def cover_method(operator: HasBasis, region: Shape, members: Sequence[Witness], runner: Runner) -> Json:
    """The members must be in the order of the census."""
    surrounds = [(number, member.surround) for number, member in enumerate(members, 1) if member.surround]
    settled: dict[Rectangle, Json | int] = {}
    box, disc = region.box, region if isinstance(region, Disc) else None
    layer, total = [box], 0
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
        hopeful = [cell for cell in layer if all(_around(cell).misses(member.disc) for member in members)]
        hopeful = [cell for cell in hopeful if cell not in settled]
        batches = [hopeful[start : start + BATCH] for start in range(0, len(hopeful), BATCH)]
        gaps = (gap for batch in runner.map(partial(_gaps, operator), batches, "cover") for gap in batch)
        settled |= {cell: gap for cell, gap in zip(hopeful, gaps, strict=True) if gap}
        layer = [half for cell in layer if cell not in settled for half in cell.halves()]
        if not layer:
            method = {"name": "cover", "box": box.to_json(), "cells": list(_depth_first(box, settled))}
            return method | ({"disc": disc.to_json()} if disc else {})
    raise NotCertifiedError(
        f"a cover needs more than {LARGEST_CELLS} cells, or {DEEPEST} halvings: near {complex(layer[0].centre):.4g} "
        "the resolvent is too large, or an eigenvalue was not located"
    )


def _around(cell: Rectangle) -> Disc:
    half_diagonal = gmpy2.sqrt(square_distance(cell.centre, cell.corners[0]))
    return Disc(cell.centre, round_up(JUST_ABOVE * half_diagonal + 1e-30 * (half_diagonal == 0)))


def _gaps(operator: HasBasis, cells: Sequence[Rectangle]) -> list[Json | None]:
    return [operator.gap(disc.centre, disc.radius, 0, QUALITY) for disc in map(_around, cells)]


def _depth_first(cell: Rectangle, settled: dict[Rectangle, Json | int]) -> Iterator[Json | int | None]:
    yield settled.get(cell)
    if cell not in settled:
        for half in cell.halves():
            yield from _depth_first(half, settled)

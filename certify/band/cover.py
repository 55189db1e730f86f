"""Halve a rectangle until each cell is free of spectrum, or lies by a known eigenvalue (SPEC 7.2)."""

from collections.abc import Iterator, Sequence
from functools import partial

import gmpy2

from certify.core.abilities import HasBasis
from certify.core.errors import NotCertifiedError
from certify.core.log import log_step
from certify.core.numbers import JUST_ABOVE, Json, round_up
from certify.core.regions import Disc, Rectangle, Shape, square_distance
from certify.core.runners import Runner
from certify.core.witness import Witness

LARGEST_CELLS = 20_000
DEEPEST = 200
BATCH = 16
QUALITY = 2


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

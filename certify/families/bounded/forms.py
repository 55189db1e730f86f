"""The witnesses that rest on the tails: a gap, and a disc of spectrum."""

from typing import NamedTuple

import numpy as np
from gmpy2 import mpc, mpfr

from certify.band.gap import count_pivots, gap_bits, gap_witness
from certify.core.numbers import (
    Gaussian,
    Json,
    Rational,
    Real,
    decimal_exponent,
    log2,
    precision,
    round_down,
    round_to,
    text,
)
from certify.families.bounded.entries import BoundedMatrix
from certify.families.bounded.gram import gram_band
from certify.families.bounded.outlook import Outlook
from certify.families.bounded.riccati import Form, overlaps, tail_cost

BEST_QUALITY = 32
SLACK_SHARE = 1 / 16  # of the loss that a quality allows
SPREAD_SHARE = 1 / 16  # of that loss, by which the tails may differ from their limits
SMALL_GAP = 1e-3  # of the norm. A smaller bound is often far below the singular value, and needs no long core
DOUBLE_SPREAD_BITS = 13  # doubles serve while the norm over the bound is below 2 to this power
BLUR_ROOM, FADING_ROOM = 1.001, 1.5  # the checker's balls are wider, above all round terms that fade
DISC_SHARES = (0.9, 0.7, 0.4, 0.1)  # of the largest radius that the tails allow


class Tails(NamedTuple):
    starts: dict[int, int]  # all by their ways
    costs: dict[int, Form]
    bound: Real  # the gap's, with the distance of the tails from periodic ones added
    slack: Real
    fredholm_index: int
    in_doubles: bool


def gap(lattice: BoundedMatrix, z: Gaussian, s: Rational, below: int, quality: float) -> Json | None:
    quality = min(quality, BEST_QUALITY)
    bits, tried = _bits(lattice, z, s), None
    with precision(bits):
        for size in (max(mpfr(s), SMALL_GAP * lattice.scale), mpfr(s)):
            starts = {way: lattice.start(way, SPREAD_SHARE * size / quality, bits) for way in lattice.ways}
            tails = None if starts == tried else _tails(lattice, starts, z, s, quality, bits)
            if tails and not tails.fredholm_index and count_pivots(_core_form(lattice, tails, z)) <= below:
                return gap_witness(s, None, _written(lattice, tails), bits)
            tried = starts
    return None


def spectrum_disc(view: Outlook, z: Gaussian, doublings: int) -> Json | None:
    """About a point whose index is not 0."""
    lattice, room = view.lattice, view.floor - view.spread
    for share in DISC_SHARES:
        s = round_down(share * room, 2)
        with precision(bits := _bits(lattice, z, s) << doublings):
            starts = {way: lattice.start(way, room / 64, bits) for way in lattice.ways}
            if tails := _tails(lattice, starts, z, s, 4, bits):
                return {
                    "rule": "spectrum-disc",
                    "centre": z.to_json(),
                    "radius": text(s),
                    "fredholm-index": tails.fredholm_index,
                    "form": _written(lattice, tails),
                    "precision": bits,
                }
    return None


def _magnitude(lattice: BoundedMatrix, z: Gaussian) -> float:
    return log2(lattice.scale + abs(complex(z)))


def _bits(lattice: BoundedMatrix, z: Gaussian, s: Rational) -> int:
    """The slack of a tail is far below s², and a pivot of the checker may be as small."""
    return gap_bits(2 * _magnitude(lattice, z) - log2(s) + 8, s)


def _tails(
    lattice: BoundedMatrix, starts: dict[int, int], z: Gaussian, s: Rational, quality: float, bits: int
) -> Tails | None:
    tails = {way: lattice.tail(way, start, bits) for way, start in starts.items()}
    spread = mpfr(np.maximum.reduce([tail.radii for tail in tails.values()]).sum())
    lasting = min(spread, lattice.blur)
    bound = s + BLUR_ROOM * lasting + FADING_ROOM * (spread - lasting)
    share, costs, index = SLACK_SHARE / quality, {}, 0
    slack = share * bound * bound / overlaps(tails[1].rows)
    in_doubles = _magnitude(lattice, z) - log2(bound) < DOUBLE_SPREAD_BITS and abs(log2(bound)) < 200
    for way, tail in tails.items():
        if in_doubles:
            cost = tail_cost(tail.rows.astype(complex), complex(z), float(bound) ** 2, float(slack), share)
        else:
            cost = tail_cost(tail.rows, z.approx(), bound * bound, slack, share)
        if cost is None:
            return None
        costs[way] = cost
        upper = [row[j:] for j, row in enumerate(cost.tolist())]
        index += count_pivots(upper) - lattice.reach
    return Tails(starts, costs, bound, slack, index, in_doubles)


def _written(lattice: BoundedMatrix, tails: Tails) -> Json:
    places, sides = 2 - decimal_exponent(tails.slack / lattice.reach), {}
    for way, cost in tails.costs.items():
        sides[way] = {
            "start": tails.starts[way],
            "period": lattice.period,
            "matrix": [
                [round_to(mpc(x), places).to_json() for x in row[: j + 1]]
                for j, row in enumerate(cost.tolist())
            ],
            "margin": text(round_down(tails.slack / 16, 1)),
        }
    return {"right": sides[1], "left": sides.get(-1)}


def _core_form(lattice: BoundedMatrix, tails: Tails, z: Gaussian) -> list[list[complex]]:
    """As `count_pivots` takes it, and a little lower than the checker's."""
    r, square = lattice.reach, tails.bound * tails.bound
    core = range((tails.starts.get(-1, -1) + 1) * lattice.cell, tails.starts[1] * lattice.cell)
    sites = range(core.start - r if lattice.space == "Z" else 0, core.stop + r)
    if tails.in_doubles:
        form, square = gram_band(lattice.diagonals(core.start, core.stop), complex(z)), float(square)
    else:
        form = gram_band(lattice.precise_diagonals(core.start, core.stop), z.approx())
    form[r:-r, 0] -= square
    form[:, 0] -= square / 1024
    form = form[-len(sites) :]
    for way, cost in tails.costs.items():
        own = (
            range(core.stop - r, core.stop + r)
            if way > 0
            else range(core.start + r - 1, core.start - r - 1, -1)
        )
        for (j, k), entry in np.ndenumerate(cost):
            if sites.start <= own[j] <= own[k]:
                form[own[j] - sites.start, own[k] - own[j]] += entry
    return list(form.tolist())

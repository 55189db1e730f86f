"""Show that one cell of a cover holds no eigenvalue that is not known (SPEC 7.2).

Beside an eigenvalue with the condition number κ, the least singular value is κ times smaller than the distance.
A bound on it alone would make the cell as small. A product of the least few does not shrink with the distance.
"""

from collections.abc import Sequence
from typing import NamedTuple

import gmpy2
from gmpy2 import mpq

from certify.core.abilities import HasBasis
from certify.core.numbers import JUST_ABOVE, Json, Rational, rational, round_down, round_up
from certify.core.regions import Disc, square_distance
from certify.core.witness import Witness

QUALITY = 2
SENSITIVE = 3  # a condition number from which the further gaps pay
MOST_POLES = 3  # in one cell
CLOSEST = mpq(1, 8)  # of a cell's radius; nearer to its centre, an eigenvalue would need a tiny gap
STEP = mpq(7, 10)  # between the bounds that are tried
LOWEST = mpq(1, 2**12)  # of the first guess

Shares = tuple[Rational, ...]  # each singular value over the distance of its eigenvalue, at a point nearby
NO_SHARES: Shares = ()


class Pole(NamedTuple):
    number: int  # in the census
    disc: Disc
    condition: float


def sensitive(members: Sequence[Witness]) -> list[Pole]:
    poles = (
        Pole(number, member.disc, float(rational(member.claim["condition"][0])))
        for number, member in enumerate(members, 1)
        if member.claim["rule"] == "isolation"
    )
    return [pole for pole in poles if pole.condition >= SENSITIVE]


def free_cell(
    operator: HasBasis, poles: Sequence[Pole], cell: Disc, guesses: Shares
) -> tuple[Json | None, Shares]:
    """The cell's entry, or None. The shares are guesses for its halves."""

    def distance(pole: Pole) -> Rational:
        return round_up(
            JUST_ABOVE * gmpy2.sqrt(square_distance(cell.centre, pole.disc.centre)) + pole.disc.radius
        )

    nearest = sorted(poles, key=distance)[:MOST_POLES]
    if nearest and distance(nearest[0]) < CLOSEST * cell.radius:
        return None, guesses
    needed, gaps, shares = cell.radius, [], list(guesses)
    for below, pole in enumerate(nearest):
        shares += [mpq(1 / pole.condition)] * (len(shares) == below)
        if not (gap := _greatest(operator, cell, below, shares[below] * distance(pole), needed)):
            return None, guesses
        gaps.append(gap)
        shares[below] = (bound := rational(gap["bound"])) / distance(pole)
        if bound >= needed:
            break
        needed = round_up(needed / shares[below])
    else:
        if not (gap := operator.gap(cell.centre, needed, len(nearest), QUALITY)):
            return None, tuple(shares)
        gaps.append(gap)
    known = [pole.number for pole in nearest[: len(gaps) - 1]]
    return {"known": known, "gaps": gaps} if known else gaps[0], tuple(shares)


def _greatest(operator: HasBasis, cell: Disc, below: int, guess: Rational, enough: Rational) -> Json | None:
    """A gap whose bound is enough, or else within a step of the greatest."""
    bound = min(round_down(guess, 2), enough)
    if gap := operator.gap(cell.centre, bound, below, QUALITY):
        while bound < enough:
            bound = min(round_up(bound / STEP, 2), enough)
            if not (better := operator.gap(cell.centre, bound, below, QUALITY)):
                break
            gap = better
    while not gap and bound > LOWEST * min(guess, enough):
        bound = round_down(bound * STEP, 2)
        gap = operator.gap(cell.centre, bound, below, QUALITY)
    return gap

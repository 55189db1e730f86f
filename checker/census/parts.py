"""Count the zeros of a determinant in a disc, and in smaller discs that stand in for claims (SPEC 7.4)."""

from collections.abc import Sequence

import attrs

from checker.census.census import Known, total_inside
from checker.core.compare import require
from checker.core.disc import Disc
from checker.core.errors import naming
from checker.core.findings import Enclosure
from checker.determinant.models import TaylorModel
from checker.determinant.zeros import Squarings, prove_zeros, restricted


@attrs.frozen
class Part(Enclosure):
    """A smaller disc, whose eigenvalues are counted and not located."""

    squarings: Squarings


def prove_complete(
    model: TaylorModel, disc: Disc, squarings: int, known: Sequence[Known], parts: Sequence[Part]
) -> list[Enclosure]:
    """Return the enclosures. If they are disjoint, they hold every zero in the disc."""
    inside = all(part.radius > 0 and disc.holds(part) for part in parts)
    require(inside, "wronskian.parts", "each part has a positive radius, and lies in the disc")
    enclosures = [entry.enclosure for entry in known] + list(parts)
    prove_zeros(model, total_inside(disc, enclosures), squarings)
    for number, part in enumerate(parts, 1):
        with naming(f"part {number}"):
            prove_zeros(restricted(model, disc, part), part.multiplicity, part.squarings)
    return enclosures

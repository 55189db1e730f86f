"""The bands of an infinite lattice. It is bounded, or else its diagonal must grow."""

import math
from collections.abc import Mapping
from typing import Any

from certify.core.errors import InputError
from certify.core.formula.reading import Reader
from certify.core.problem import Problem
from certify.families.bounded.problem import BoundedLattice
from certify.families.lattice.entries import Decay
from certify.families.lattice.problem import Lattice
from certify.readers.chain import cell_entries, note_idle_deltas
from certify.readers.root_bands import with_ladder_formula


def read_lattice(
    space: str, bands: Mapping[int, Any], decays: Mapping[int, Mapping[str, Any]], reader: Reader
) -> Problem:
    (cell, entries), free = cell_entries(bands, reader), reader.scope.free
    tails = {
        side: Decay(reader.entry(d["amplitude"], "decay amplitude"), reader.entry(d["ratio"], "decay ratio"))
        for side, d in decays.items()
    }
    if not entries and not decays:
        raise InputError("a lattice needs a table [bands] with an entry that is not 0")
    note_idle_deltas(entries.values(), 0 if space == "N" else -math.inf, math.inf, reader)
    bounded = BoundedLattice(space, cell, entries, free)
    if cell > 1 or bounded.is_bounded:
        if decays:
            raise InputError(
                "outside the theory: a [decay] needs one site in a cell, and a diagonal that grows with n. "
                "For a bounded lattice, list the hops that matter under [bands]"
            )
        bounded.require_admissible()
        return bounded
    scalars = {d: entry for (d, _, _), entry in entries.items()}
    try:
        return Lattice(space, scalars, tails, free).centred()
    except InputError as error:
        raise with_ladder_formula(error, scalars, space == "N" and not decays) from None

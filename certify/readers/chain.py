"""The keys of a lattice file that make it a finite chain."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from certify.core.errors import InputError
from certify.core.formula.reading import Reader
from certify.core.formula.sites import at_site, written
from certify.core.formula.tree import ZERO, Tree, calls, degree
from certify.core.numbers import Gaussian
from certify.families.chain.problem import Chain

LARGEST_SITES = 4000
LARGEST_CELL = 64


def read_chain(boundary: object, bands: Mapping[int, Any], reader: Reader) -> Chain:
    size = reader.scope.values["size"]
    if not isinstance(size, Gaussian) or size.im or size.re.denominator != 1 or size.re < 1:
        raise InputError("size: expected a fixed whole number of cells, at least 1")
    ends = str(boundary).strip().lower()
    if ends not in ("open", "periodic"):
        raise InputError('a finite chain needs boundary = "open" or "periodic"')
    cell = cell_size(bands)
    if size.re * cell > LARGEST_SITES:
        raise InputError(f"the chain has more than {LARGEST_SITES} sites, which is the limit")
    if not (kept := cell_entries(bands, reader)):
        raise InputError("a finite chain needs a table [bands] with an entry that is not 0")
    if reader.scope.typed_as.get("n") == "N":
        raise InputError("the parameter N has no value: write size for the number of cells, and n for a cell")
    note_idle_deltas(kept.values(), 0, int(size.re) - 1, reader)
    return Chain(int(size.re), ends, cell, kept, reader.scope.free)


def cell_entries(bands: Mapping[int, Any], reader: Reader) -> dict[tuple[int, int, int], Tree]:
    """A band is a matrix over the sites of a cell. A single formula stands for that multiple of the identity."""
    entries: dict[tuple[int, int, int], Tree] = {}
    for d, band in bands.items():
        if isinstance(band, list):
            cells = ((j, k, entry) for j, row in enumerate(band) for k, entry in enumerate(row))
            entries |= {
                (d, j, k): reader.entry(x, f"band {d}, row {j + 1}, column {k + 1}") for j, k, x in cells
            }
        else:
            entries |= {(d, j, j): reader.entry(band, f"band {d}") for j in range(cell_size(bands))}
    return {place: entry for place, entry in entries.items() if entry != ZERO}


def note_idle_deltas(entries: Iterable[Tree], first: float, last: float, reader: Reader) -> None:
    """A defect that lies on no site is most likely a slip, such as counting the sites from 1."""
    for call in (call for entry in entries for call in calls(entry) if call.name == "delta"):
        if degree(argument := call.arguments[0], "n") != 1:
            continue
        start, after = at_site(argument, 0), at_site(argument, 1)
        if isinstance(start, Gaussian) and isinstance(after, Gaussian) and start != after:
            place = start.re / (start.re - after.re)
            if place.denominator > 1 or not first <= place <= last:
                span = "" if math.isinf(first) else " from 0 on" if math.isinf(last) else f" from 0 to {last}"
                reader.scope.note(f"{written(call, '')} is 0 at every site, since n is a whole number{span}")


def cell_size(bands: Mapping[int, Any]) -> int:
    sizes = {d: len(band) for d, band in bands.items() if isinstance(band, list)}
    for d, size in sizes.items():
        if not 1 <= size <= LARGEST_CELL or any(not isinstance(r, list) or len(r) != size for r in bands[d]):
            raise InputError(f"band {d}: expected a square matrix of 1 to {LARGEST_CELL} rows")
    if len(set(sizes.values())) > 1:
        listed = ", ".join(f"band {d} has {size} rows" for d, size in sizes.items())
        raise InputError(f"the matrices of the bands must have one size, but {listed}")
    return max(sizes.values(), default=1)

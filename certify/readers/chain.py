"""The keys of a lattice file that make it a finite chain."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from certify.core.errors import InputError
from certify.core.formula.reading import Reader
from certify.core.formula.scope import Role
from certify.core.formula.sites import at_site, written
from certify.core.formula.tree import ZERO, Call, Tree, calls, degree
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
    cell, kept = cell_entries(bands, reader)
    if size.re * cell > LARGEST_SITES:
        raise InputError(f"the chain has more than {LARGEST_SITES} sites, which is the limit")
    if not kept:
        raise InputError("a finite chain needs a table [bands] with an entry that is not 0")
    if reader.scope.typed_as.get("n") == "N":
        raise InputError("the parameter N has no value: write size for the number of cells, and n for a cell")
    note_idle_deltas(kept.values(), 0, int(size.re) - 1, reader)
    return Chain(int(size.re), ends, cell, kept, reader.scope.free)


def cell_entries(bands: Mapping[int, Any], reader: Reader) -> tuple[int, dict[tuple[int, int, int], Tree]]:
    """The size of a cell, and the entries. A band is a matrix over its sites, and a number is a multiple of 1."""
    formulas = {d: _band(d, band, reader) for d, band in bands.items()}
    spins = reader.used.intersection(reader.scope.named(Role.SPIN))
    if not spins and not any(each.name == "matrix" for band in formulas.values() for each in calls(band)):
        return 1, {(d, 0, 0): entry for d, entry in formulas.items() if entry != ZERO}
    from certify.readers.ladder import as_matrices

    cell, matrices = as_matrices(list(formulas.values()), spins, reader.scope)
    return cell, {
        (d, *place): entry
        for d, matrix in zip(formulas, matrices, strict=True)
        for place, entry in matrix.items()
    }


def _band(d: int, band: Any, reader: Reader) -> Tree:
    if not isinstance(band, list):
        return reader.entry(band, f"band {d}")
    if not 1 <= len(band) <= LARGEST_CELL or any(
        not isinstance(r, list) or len(r) != len(band) for r in band
    ):
        raise InputError(
            f"band {d}: expected a formula in n, or a square matrix of 1 to {LARGEST_CELL} rows. "
            "Write values that alternate with (-1)^n, and one on a single site with delta(n - k)"
        )
    cells = ((j, k, entry) for j, row in enumerate(band, 1) for k, entry in enumerate(row, 1))
    return Call("matrix", tuple(reader.entry(x, f"band {d}, row {j}, column {k}") for j, k, x in cells))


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

"""A section of the lattice whose ends let only decaying solutions through. Such an end has no states of its own."""

from typing import Any, NamedTuple

from numpy.typing import NDArray

from certify.core.errors import NotCertifiedError
from certify.core.numbers import shown
from certify.families.bounded.entries import BoundedMatrix


class Closure(NamedTuple):
    """A square system: the conditions on the first 2r sites, the rows of `inner`, and those on the last 2r."""

    before: NDArray[Any]
    inner: range
    after: NDArray[Any]

    @classmethod
    def of(cls, lattice: BoundedMatrix, sites: range, z: complex, adjoint: bool = False) -> "Closure":
        """For H − z, or for H* − z."""
        r, conditions = lattice.reach, {}
        for way, floquet in lattice.floquets.items():
            tail = floquet.starting_at(sites.stop - r if way > 0 else -sites.start - r)
            conditions[way] = lattice.scale * (tail.adjoint() if adjoint else tail).modes(z).conditions
        before = conditions[-1][:, ::-1] if -1 in conditions else conditions[1][:0]
        inner = range(sites.start + r * (-1 in conditions), sites.stop - r)
        if len(before) + len(inner) + len(conditions[1]) != len(sites):
            raise NotCertifiedError(f"the iteration strayed into the continuous spectrum, at {shown(z)}")
        return cls(before, inner, conditions[1])

"""The sections that some bases offer, from which a census bounds a number of eigenvalues (SPEC 7.3)."""

from typing import NamedTuple, Protocol, runtime_checkable

from flint import arb

from checker.band.skyline import Row


class CompactSection(NamedTuple):
    """For the compact T, which is H under "falling modulus" and H⁻¹ under "modulus": the first rows of T are
    within `error` of `rows` in norm, and all later rows together have a norm of at most `tail`."""

    rows: list[Row]
    error: arb
    tail: arb


class RealPartSection(NamedTuple):
    """Re ⟨Hu, u⟩ ≥ Re ⟨Bu, u⟩ − Σ edges[k]·|u_k|² + floor·‖the rest of u‖², for the square part B of `rows`.
    That is for the band matrix, which is within `error` of H. The floor is None if the space ends there."""

    rows: list[Row]
    edges: list[arb]
    floor: arb | None
    error: arb


@runtime_checkable
class HasCompactSection(Protocol):
    def compact_section(self, count: int) -> CompactSection:
        """The first `count` rows, for a family that is ordered by modulus."""


@runtime_checkable
class HasRealPartSection(Protocol):
    def real_part_section(self, count: int) -> RealPartSection:
        """A section that has every column which the first `count` rows meet."""

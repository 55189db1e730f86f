"""Write a matrix on several spins by Pauli matrices (SPEC 4.12)."""

from collections.abc import Iterable, Mapping, Sequence

from flint import fmpq

from checker.core.exact import IMAGINARY_UNIT, ONE, ZERO, Complex

SPIN_LABELS = ("", *"123456")
HALF, MINUS_HALF = ONE.scaled(fmpq(1, 2)), ONE.scaled(fmpq(-1, 2))
HALF_I, MINUS_HALF_I = HALF.times(IMAGINARY_UNIT), MINUS_HALF.times(IMAGINARY_UNIT)

Basis = Mapping[tuple[int, int], Mapping[str, Complex]]  # each matrix unit by axes, with "" for the identity

DIAGONAL: Basis = {(0, 0): {"": HALF, "z": HALF}, (1, 1): {"": HALF, "z": MINUS_HALF}}
CARTESIAN: Basis = {**DIAGONAL, (0, 1): {"x": HALF, "y": HALF_I}, (1, 0): {"x": HALF, "y": MINUS_HALF_I}}
LADDER: Basis = {**DIAGONAL, (0, 1): {"p": ONE}, (1, 0): {"m": ONE}}


def in_pauli_matrices(
    entries: Sequence[tuple[int, int, Complex]], labels: Sequence[str]
) -> list[tuple[Complex, list[str]]]:
    """Amounts and their factors, in the basis that takes fewer terms. The first spin changes most slowly."""
    terms = min((_in_basis(entries, len(labels), basis) for basis in (CARTESIAN, LADDER)), key=len)
    return [
        (amount, [f"sigma_{axis}{label}" for axis, label in zip(axes, labels, strict=True) if axis])
        for axes, amount in terms.items()
    ]


def _in_basis(
    entries: Iterable[tuple[int, int, Complex]], spins: int, basis: Basis
) -> dict[tuple[str, ...], Complex]:
    """It takes one spin at a time off the row and the column, from the last."""
    terms: list[tuple[tuple[int, int, tuple[str, ...]], Complex]] = [((j, k, ()), z) for j, k, z in entries]
    for _ in range(spins):
        sums: dict[tuple[int, int, tuple[str, ...]], Complex] = {}
        for (row, column, axes), amount in terms:
            for axis, share in basis[row % 2, column % 2].items():
                key = (row // 2, column // 2, (axis, *axes))
                sums[key] = sums.get(key, ZERO).plus(amount.times(share))
        terms = [(key, amount) for key, amount in sums.items() if amount != ZERO]
    return {axes: amount for (_, _, axes), amount in terms}

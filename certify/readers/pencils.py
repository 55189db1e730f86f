"""Join matrices into a pencil or a matrix polynomial."""

from collections.abc import Sequence

from certify.core.errors import InputError
from certify.core.formula.parameters import FreeParameter
from certify.core.problem import Problem
from certify.families.matrix.problem import Matrix
from certify.families.pencil.problem import Pencil


def pencil_of(form: str, parts: Sequence[Problem], free: FreeParameter | None) -> Pencil:
    matrices = [part for part in parts if isinstance(part, Matrix)]
    if len(matrices) != len(parts):
        raise InputError("a mass matrix needs an operator that is a matrix, and must be one itself")
    if len({matrix.size for matrix in matrices}) > 1:
        names = ["A", "B"] if form == "mass" else [f"A{k}" for k in range(len(matrices))]
        sizes = ", ".join(f"{name} is {m.size} x {m.size}" for name, m in zip(names, matrices, strict=True))
        raise InputError(f"the matrices differ in size: {sizes}")
    notes = tuple(dict.fromkeys(line for matrix in matrices for line in matrix.remarks))
    size = matrices[0].size if matrices else 0
    return Pencil(form, size, [matrix.entries for matrix in matrices], free, notes=notes)

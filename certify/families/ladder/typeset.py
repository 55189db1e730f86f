"""An operator in modes and spins, as mathematics."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from math import prod

from gmpy2 import mpq

from certify.core.formula.latex import latex, monomial
from certify.core.formula.ordering import Powers
from certify.core.formula.tree import IMAGINARY_UNIT, ONE, ZERO, Product, Sum, Tree
from certify.core.numbers import Gaussian
from certify.core.typeset import Typeset, listed, parameter_names
from certify.families.ladder.matrix import LadderMatrix
from certify.families.ladder.terms import Polynomial

Entries = Mapping[tuple[int, int], Gaussian]
Basis = Mapping[tuple[int, int], Mapping[str, Gaussian]]  # each matrix unit by axes, with "" for the identity

HALF = Gaussian(mpq(1, 2))
DIAGONAL: Basis = {(0, 0): {"": HALF, "z": HALF}, (1, 1): {"": HALF, "z": -HALF}}
BASES: tuple[Basis, ...] = (
    {
        **DIAGONAL,
        **{(j, 1 - j): {"x": HALF, "y": HALF * IMAGINARY_UNIT * Gaussian(1 - 2 * j)} for j in (0, 1)},
    },
    {**DIAGONAL, (0, 1): {"+": ONE}, (1, 0): {"-": ONE}},
)


def typeset_ladder(ladder: LadderMatrix) -> Typeset:
    names = parameter_names(ladder.parameter)
    for mode in ladder.modes:
        first, second = mode.symbols
        is_ladder = mode.scale is None
        names |= {first: rf"{mode.name}^{{\dagger}}"} if is_ladder else {second: f"p_{{{mode.name}}}"}
    parts: list[Tree] = []
    for factor, polynomial in ladder.parts:
        terms = list(_terms(ladder, polynomial, names)) or [ZERO]
        parts += terms if factor == ONE else [Product((factor, Sum(tuple(terms))))]
    formula = latex(Sum(tuple(parts)), names)
    spaces = [
        r"\ell^{2}(\mathbf{N})" if mode.scale is None else r"L^{2}(\mathbf{R})" for mode in ladder.modes
    ]
    spaces += [rf"\mathbf{{C}}^{{{ladder.levels}}}"] if ladder.levels > 1 else []
    phrase = "${}$ on ${}$".format(formula, r" \otimes ".join(spaces))
    if ladder.spins:
        ladders = r", and $\sigma_{\pm} = (\sigma_{x} \pm i \sigma_{y})/2$"
        has_ladders = r"\sigma_{+" in formula or r"\sigma_{-" in formula
        phrase += r", where each $\sigma$ is a Pauli matrix" + (ladders if has_ladders else "")
    elif ladder.levels > 1:
        phrase += ", where each $E_{j,k}$ is a matrix unit"
    return Typeset(
        phrase, f"$H = {formula}$", f"an operator in {listed([f'${m.name}$' for m in ladder.modes])}"
    )


def _terms(ladder: LadderMatrix, polynomial: Polynomial, names: dict[str, str]) -> Iterator[Tree]:
    """It enters each matrix that it uses in the names."""
    matrices: defaultdict[Powers, dict[tuple[int, int], Gaussian]] = defaultdict(dict)
    for term in sorted(polynomial, reverse=True):
        matrices[term.powers][term.row, term.column] = polynomial[term]
    for powers, entries in matrices.items():
        by_mode = zip(ladder.modes, powers, strict=True)
        factors = [pair for mode, own in by_mode for pair in zip(mode.symbols, own, strict=True)]
        for written, amount in _matrix_terms(ladder, entries).items():
            names |= {matrix: matrix for matrix in written}
            yield monomial(amount, *factors, *((matrix, 1) for matrix in written))


def _matrix_terms(ladder: LadderMatrix, entries: Entries) -> dict[tuple[str, ...], Gaussian]:
    if ladder.spins:
        return min((_by_spins(entries, ladder.spins, basis) for basis in BASES), key=len)
    if entries == {(j, j): entries.get((0, 0)) for j in range(ladder.levels)}:
        return {(): entries[0, 0]}
    return {(f"E_{{{j},{k}}}",): amount for (j, k), amount in sorted(entries.items())}


def _by_spins(entries: Entries, labels: Sequence[str], basis: Basis) -> dict[tuple[str, ...], Gaussian]:
    """The first spin changes most slowly."""
    sums: dict[tuple[str, ...], Gaussian] = {}
    for (row, column), amount in entries.items():
        units = (basis[row >> bit & 1, column >> bit & 1].items() for bit in reversed(range(len(labels))))
        for choice in product(*units):
            axes = zip((axis for axis, _ in choice), labels, strict=True)
            key = tuple(rf"\sigma_{{{axis}{label}}}" for axis, label in axes if axis)
            sums[key] = sums.get(key, ZERO) + prod((share for _, share in choice), start=amount)
    return {key: amount for key, amount in sums.items() if amount}

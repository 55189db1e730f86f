"""Ladder operators and chains as explicit matrices, from the checker's words. It shares no code with them."""

import re
from functools import reduce

import numpy as np

OCCUPATIONS = {1: 50, 2: 14, 3: 6}  # by the number of modes
SPARE = 4  # a product of truncated matrices is wrong in its last rows
PAULI = {"x": [[0, 1], [1, 0]], "y": [[0, -1j], [1j, 0]], "z": [[1, 0], [0, -1]], "p": [[0, 1], [0, 0]]}
PAULI["m"] = np.transpose(PAULI["p"])


def ladder_matrix(formula, evaluate, names):
    """Each term is a product of matrices, one for each mode and one for the levels."""
    modes = sorted(set(re.findall(r"\bp?([abcxyz])(?:dag)?\b", formula)) - names.keys())
    levels = 1 + max((int(j) for j in re.findall(r"E\[(\d+)", formula)), default=0)
    spins = sorted(set(re.findall(r"sigma_.(\d?)", formula)))
    kept = OCCUPATIONS[len(modes)]
    lowering = np.diag(np.sqrt(np.arange(1.0, kept + SPARE)), 1)
    letters = {"{}dag": lowering.T, "{}": lowering}
    coordinates = {"{}": (lowering + lowering.T) / 2**0.5, "p{}": 1j * (lowering.T - lowering) / 2**0.5}

    def term(match):
        word, factors = match[0].split("*"), []
        for mode in modes:
            factor = np.eye(kept + SPARE)
            for name, letter in (letters if mode in "abc" else coordinates).items():
                for base, _, power in (part.partition("^") for part in word):
                    if base == name.format(mode):
                        factor = factor @ np.linalg.matrix_power(letter, int(power or 1))
            factors.append(factor[:kept, :kept])
        unit = np.zeros((levels, levels))
        unit[tuple(map(int, re.findall(r"\d+", word[-1]))) if levels > 1 else (0, 0)] = 1
        for spin in spins:
            own = [matrix for axis, matrix in PAULI.items() if f"sigma_{axis}{spin}" in word]
            factors.append(own[0] if own else np.eye(2))
        words.append(reduce(np.kron, [*factors, unit]))
        return f"words[{len(words) - 1}]"

    words = []
    letter = rf"(?:\bp?[{''.join(modes)}](?:dag)?\b(?:\^\d+)?|E\[\d+,\d+\]|sigma_.\d?)"
    formula = re.sub(rf"{letter}(?:\*{letter})*", term, formula)
    # A term with no operator in it multiplies the identity.
    constant = evaluate(formula, words=[0] * len(words), **names)
    return evaluate(formula, words=words, **names) - constant + constant * np.eye(len(words[0]))


def chain_matrix(boundary, size, cell, terms, evaluate, names):
    result = np.zeros((size * cell,) * 2, complex)
    for d, j, k, entry in re.findall(r"H\[n,n([^\]]*)\](?:\[(\d+),(\d+)\])? \+?= ([^;]*)", terms):
        for n in range(size):
            if (m := n + int(d or 0)) in range(size) or boundary == "periodic":
                result[n * cell + int(j or 0), m % size * cell + int(k or 0)] += evaluate(entry, n=n, **names)
    return result

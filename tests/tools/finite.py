"""The oracle's view of a matrix or a pencil, in any order, from the statement that the checker prints."""

import re

import numpy as np
from scipy import linalg

INFINITE = 1e4  # rounding turns an infinite eigenvalue of the small examples into one beyond this
KEYS = {
    "real part": np.real,
    "modulus": np.abs,
    "falling real part": lambda z: -z.real,
    "imaginary part": lambda z: z.imag,
    "falling imaginary part": lambda z: -z.imag,
    "falling modulus": lambda z: -np.abs(z),
}


def pencil(printed, evaluate):
    """A and B. The companion of a polynomial is in blocks here, which only reorders the checker's."""
    size, formula, entries = re.fullmatch(r"the (\d+) x \d+ (.*?) with (.*)", printed).groups()
    n, names = int(size), re.findall(r"A\d?|B", formula) or ["H"]
    tables = {name: np.zeros((n, n), complex) for name in names}
    for name, j, k, entry in re.findall(r"(\w+)\[(\d+),(\d+)\] = ([^;]*)", entries):
        tables[name][int(j), int(k)] = evaluate(entry)
    if "A0" not in tables:
        return (tables["H"], np.eye(n)) if "H" in tables else (tables["A"], tables["B"])
    *lower, leading = tables.values()
    a = np.eye(n * len(lower), k=n, dtype=complex)
    a[-n:] = np.hstack(lower)
    return a, linalg.block_diag(np.eye(len(a) - n), -leading)


def spectrum(a, b, closing):
    """The finite eigenvalues in the order of the theorem, and their condition numbers."""
    values, left, right = linalg.eig(a, b, left=True)
    [finite] = np.nonzero(np.abs(values) < INFINITE)
    order, z = re.search(r"multiplicity, by (.*?),", closing), values[finite]
    keys = [z.real, z.imag, KEYS[order[1] if order else "real part"](z)]
    kept = finite[np.lexsort(np.round(keys, 6))]
    left, right = (vectors[:, kept] / np.linalg.norm(vectors[:, kept], axis=0) for vectors in (left, right))
    with np.errstate(divide="ignore"):
        return values[kept], 1 / np.abs(np.sum(left.conj() * (b @ right), axis=0))

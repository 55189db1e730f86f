"""Statements of matrices, pencils, chains and ladder operators from short text, and their rows as arrays."""

from fractions import Fraction

import numpy as np
from equations import tree
from support import read_problem

from checker.core.schema import Node

OPEN = {"name": "g", "interval": None}  # a parameter that may be complex


def problem(statement):
    return read_problem(Node(statement))


def pair(z):
    return [str(Fraction(z.real)), str(Fraction(z.imag))]


def table(text):
    """From "1, i; 0, 2", row by row."""
    rows = enumerate(row.split(",") for row in text.split(";"))
    return [[j, k, tree(x.strip())] for j, row in rows for k, x in enumerate(row) if x.strip() != "0"]


def array(text):
    rows = (row.split(",") for row in text.split(";"))
    return np.array([[complex(eval(x.replace("^", "**"), {"i": 1j})) for x in row] for row in rows])


def matrix(text, **fields):
    return {
        "family": "matrix",
        "size": text.count(";") + 1,
        "entries": table(text),
        "parameter": None,
    } | fields


def pencil(*texts, form="mass", **fields):
    plain = {"size": texts[0].count(";") + 1, "scale": "9", "order": "real part", "parameter": None}
    return {"family": "pencil", "form": form, "matrices": list(map(table, texts)), **plain} | fields


def chain(size, boundary, hops, cell=1, **fields):
    """The hops are given by their offset, row and column."""
    bands = [[*place, tree(entry)] for place, entry in hops.items()]
    plain = {"size": size, "boundary": boundary, "cell": cell, "bands": bands, "parameter": None}
    return {"family": "chain", **plain} | fields


def term(amount, powers, row=0, column=0):
    """The powers "21 03" are 2 and 1 in the first mode, and 0 and 3 in the second."""
    return amount, tuple((int(m), int(n)) for m, n in powers.split()), row, column


def ladder(modes, parts, levels=1, rotation=1, **fields):
    """The modes have their scales by name, and the parts have their terms by factor."""

    def written(amount, powers, row, column):
        return [pair(amount), list(map(list, powers)), row, column]

    return {
        "family": "ladder",
        "modes": [[name, scale and str(scale)] for name, scale in modes.items()],
        "levels": levels,
        "parts": [
            {"factor": tree(e), "terms": [written(*term(*t)) for t in terms]} for e, terms in parts.items()
        ],
        "rotation": pair(rotation),
        "parameter": None,
    } | fields


def dense(rows):
    result = np.zeros((len(rows), max(row.end for row in rows)), complex)
    for j, (start, values) in enumerate(rows):
        result[j, start : start + len(values)] = list(map(complex, values))
    return result


def is_self_conjugate(values):
    """Whether the values, with their multiplicities, are symmetric about the real axis."""
    coefficients = np.poly(values / np.abs(values).max())
    return np.abs(coefficients.imag).max() < 1e-9 * np.abs(coefficients).max()

"""Statements of bounded lattices, and the witnesses of their tails by a Riccati iteration."""

import numpy as np
from equations import tree
from statements import pair

SLACK = 1e-5


def bounded(space, hops, cell=1, **fields):
    """The hops are given by their offset, or by that and their row and column."""
    places = (place if isinstance(place, tuple) else (place, 0, 0) for place in hops)
    bands = [[*place, entry(text)] for place, text in zip(places, hops.values(), strict=True)]
    return {
        "family": "bounded-lattice",
        "space": space,
        "cell": cell,
        "bands": bands,
        "parameter": None,
    } | fields


def entry(text):
    """The name `odd` stands for (-1)^n, and `g` for the parameter."""

    def renamed(node):
        if isinstance(node, list):
            return list(map(renamed, node))
        return {"odd": "(-1)^n", "g": "parameter"}.get(node, node)

    return renamed(tree(text))


def tail(basis, start, way, period, z, s):
    """The least cost of the whole tail, for a bound s that has room for the radii of the balls."""
    rows, r = basis.tail_rows(start, way, period), basis.hop
    q = len(rows)
    own, wide = np.eye(q, q + 2 * r, r), np.zeros((q, q + 2 * r), complex)
    for p, row in enumerate(rows):
        for offset, ball in row.items():
            wide[p, p + r + offset] = complex(ball)
    wide -= z * own
    cost = wide.conj().T @ wide - s * s * own.T @ own - SLACK * np.eye(q + 2 * r)
    matrix = 100 * np.eye(2 * r)
    for _ in range(400):
        form = cost + np.pad(matrix, (q, 0))
        near, coupling, far = form[: 2 * r, : 2 * r], form[2 * r :, : 2 * r], form[2 * r :, 2 * r :]
        matrix = near - coupling.conj().T @ np.linalg.solve(far, coupling)
        matrix = (matrix + matrix.conj().T) / 2
    lower = [[pair(x) for x in row[: i + 1]] for i, row in enumerate(matrix)]
    return {"start": start, "period": period, "matrix": lower, "margin": "1e-9"}


def form(problem, start, period, z, s):
    basis = problem.tailed_basis()
    left = tail(basis, -1 - start, -1, period, z, s) if problem.space == "Z" else None
    return {"right": tail(basis, start, 1, period, z, s), "left": left}

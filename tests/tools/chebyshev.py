"""1/‖(H − z)⁻¹‖ by Chebyshev collocation with quadrature weights. It shares no code with either package.

The matrix is inverted at high precision, so the norm is good even where it is 1e20.
"""

import numpy as np
from flint import acb, acb_mat, arb, ctx


def least_singular_value(coefficients, conditions, ends, z, size=48, bits=192):
    """H is Σ a_k(x)·(d/dx)^k for the list `coefficients(x)`. A condition maps (side, derivative) to a weight."""
    with ctx.workprec(bits):
        left, right = map(arb, ends)
        x = [left + (right - left) * (1 - (arb(j) / size).cos_pi()) / 2 for j in range(size + 1)]
        values, order = [coefficients(point) for point in x], len(conditions)
        powers = [acb_mat(size + 1, size + 1) + 1]
        for _ in range(order):
            powers.append((powers[-1] * _derivative(x)).mid())
        tables = [power.tolist() for power in powers]
        # The conditions take the place of the equation at the outermost points.
        kept = list(range((order + 1) // 2, size + 1 - order // 2))
        rows = [
            [
                sum(a * table[j][k] for a, table in zip(values[j], tables, strict=True))
                for k in range(size + 1)
            ]
            for j in kept
        ]
        for row, j in zip(rows, kept, strict=True):
            row[j] -= acb(z)
        rows += [
            [
                sum(acb(c) * tables[d][side * size][k] for (side, d), c in terms.items())
                for k in range(size + 1)
            ]
            for terms in conditions
        ]
        inverse = acb_mat(rows).solve(powers[0], algorithm="approx")
    roots = np.sqrt(_weights(size))
    resolvent = np.array(inverse.tolist(), complex)[:, : len(kept)]
    return 1 / np.linalg.norm(roots[:, None] * resolvent / roots[kept], 2)


def _derivative(x):
    signs = [(-1) ** j * (2 if j in (0, len(x) - 1) else 1) for j in range(len(x))]
    rows = [
        [arb(0) if j == k else signs[j] / (signs[k] * (a - b)) for k, b in enumerate(x)]
        for j, a in enumerate(x)
    ]
    for j, row in enumerate(rows):
        row[j] = -sum(row)
    return acb_mat(rows)


def _weights(size):
    """Those of Clenshaw and Curtis."""
    degrees = np.arange(size + 1)
    integrals = [0 if k % 2 else 2 / (1 - k * k) for k in degrees]
    return np.linalg.solve(np.cos(np.pi * np.outer(degrees, degrees) / size), integrals)

"""Small matrices with a planted spectrum, and spoiled witnesses for them, made without the producer."""

import numpy as np
from numpy.linalg import inv, norm

UNIT = 2**50  # a witness is a vector of integers


def exact(z):
    return [repr(float(np.real(z))), repr(float(np.imag(z)))]


def noise(draw, *shape):
    entries = draw.standard_normal(shape) + 1j * draw.standard_normal(shape)
    return entries / norm(entries)


def similar(draw, normal_form):
    """A matrix with this normal form, its right vectors as columns, and its left ones."""
    size = len(normal_form)
    right = np.linalg.qr(noise(draw, size, size))[0] @ (
        np.eye(size) + draw.uniform(0, 0.9) * noise(draw, size, size)
    )
    return right @ normal_form @ inv(right), right, inv(right).conj().T


def spoiled(draw, vector, error):
    unit = vector / norm(vector) + error * noise(draw, len(vector))
    return unit / norm(unit)


def integers(vector):
    return {
        key: [str(round(x * UNIT)) for x in part] for key, part in (("re", vector.real), ("im", vector.imag))
    }


def trial(vector, residual):
    return {"vector": integers(vector), "residual": ["0", repr(float(residual))]}


def gap(bound, size):
    form = {"rows": size, "weight": "0", "energy": None}
    return {"bound": repr(float(bound)), "basis": None, "form": form, "margin": "1e-9", "precision": 128}


def certificate(matrix, claims):
    entries = [
        [j, k, ["+", exact(entry)[0], ["*", exact(entry)[1], "i"]]]
        for j, row in enumerate(matrix)
        for k, entry in enumerate(row)
    ]
    operator = {"family": "matrix", "size": len(matrix), "entries": entries, "parameter": None}
    return {
        "format": "spectral-certificate",
        "version": 1,
        "operator": operator,
        "claims": claims,
        "order": None,
    }


def singular_values(matrix, z):
    """Of matrix − z, from the least."""
    return np.linalg.svd(matrix - z * np.eye(len(matrix)), compute_uv=False)[::-1]


def sine(vector, space):
    """Of the angle between a vector and the span of these columns."""
    basis = np.linalg.qr(space.reshape(len(vector), -1))[0]
    return norm(vector - basis @ (basis.conj().T @ vector)) / norm(vector)


def circle(centre, radius):
    return centre + radius * np.exp(2j * np.pi * np.arange(24) / 24)

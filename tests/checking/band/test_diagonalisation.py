"""The bounds from a rough diagonalisation are those of SPEC 10.1, and hold what LAPACK finds."""

import numpy as np
import pytest
from equations import certificate
from numpy.linalg import norm
from scipy.linalg import eig
from statements import array, matrix, pair, pencil
from support import verify

from checker.band import spectrum

A, B = "1, 2, i; 0, -3, 3; 0, 1+i, 7", "2, 0, 1/2; 0, 1, 0; 0, i/4, 1"
UNIT = 2.0**-8


@pytest.fixture
def sides(monkeypatch):
    """What the checker computes for each bound, in place of comparing it with the claim."""
    found = {}

    def note(left, right, name):
        found[name.removeprefix("spectrum.")] = float(right if name.endswith(("lower", "gap")) else left)

    monkeypatch.setattr(spectrum, "require_at_most", note)
    return found


def vectors(rows):
    rows = (np.trim_zeros(row, "b") for row in rows)
    return [{"re": [str(int(z.real)) for z in row], "im": [str(int(z.imag)) for z in row]} for row in rows]


def claim(column, centre, d=None, x=None, y=None, unit=UNIT**2):
    whole = d is not None and {"values": list(map(pair, d)), "right": vectors(x.T), "left": vectors(y)}
    return {
        "rule": "spectrum",
        "centre": pair(centre),
        "radius": "1/8",
        "index": None,
        "ltp": {"radius": "1/4", "constant": "1"},
        "angle": "1",
        "condition": ["1", "1"],
        "column": column,
        "diagonalisation": whole | {"unit": pair(unit)[0], "precision": 64} if whole else None,
    }


@pytest.mark.parametrize("k", range(3))
def test_the_bounds_are_those_specified_and_true(k, sides):
    a, b = array(A), array(B)
    values, left, right = eig(a, b, left=True)
    d, x = np.round(values / UNIT) * UNIT, np.round(right / UNIT)
    y = np.round(np.linalg.inv(b @ x) / UNIT**2)
    assert verify(certificate(pencil(A, B), claim(k, d[k] + 1 / 16, d, x, y))).reason is None
    y *= UNIT**2
    delta = norm(y @ b @ x - np.eye(3))
    eps, xi, omega = norm(y @ (a @ x - b @ x * d)) / (1 - delta), norm(x), norm(y) / (1 - delta)
    g = np.sort(abs(d - d[k]))[1]
    t = eps / (g - 2 * eps)
    lengths, errors = np.array([norm(x[:, k]), norm(y[k])]), np.array([xi * t, omega * (delta + t)])
    high = np.prod(lengths + errors) / (1 - t * t)
    assert sides == pytest.approx(
        {
            "radius": 1 / 16 + eps,
            "unique": 1 / 16 + 1 / 8,
            "disc-inside-gap": g,
            "angle": errors[0] / lengths[0],
            "condition-lower": np.prod(lengths - errors) / (1 + t * t),
            "condition-upper": high,
            "constant": high + 3 * xi * omega * (1 / 4 + eps) / (g / 2 - eps),
        },
        rel=1e-7,
    )
    u, v = (side[:, k] / norm(side[:, k]) for side in (right, left))
    assert abs(values[k] - d[k]) < eps
    assert norm(x[:, k] - np.vdot(u, x[:, k]) * u) / lengths[0] < sides["angle"]
    assert sides["condition-lower"] < 1 / abs(np.vdot(v, b @ u)) < high
    assert norm(np.linalg.inv(a - (d[k] + 1 / 4) * b), 2) * abs(d[k] + 1 / 4 - values[k]) < sides["constant"]


def test_vectors_that_are_all_error_give_no_lower_bound_on_the_condition_number(sides):
    """In each case the first column of X, or the first row of Y, is far shorter than the second."""
    for x, y in (([1, 999], [990, 1]), ([990, 1], [1, 999])):
        made = claim(0, 0, [1 / 8, 9], np.diag(x), np.diag(y), unit=2.0**-10)
        assert verify(certificate(matrix("0, 0; 0, 9"), made)).reason is None
        assert sides["condition-lower"] == 0


def test_a_single_eigenvalue_has_the_specified_gap(sides):
    assert verify(certificate(matrix("5"), claim(0, 5, [5.25], np.eye(1), np.eye(1), unit=1))).reason is None
    assert sides["disc-inside-gap"] == pytest.approx(1 + 8 / 4)


def test_a_claim_refers_to_the_last_diagonalisation(sides):
    claims = [claim(0, 5, [value], np.eye(1), np.eye(1), unit=1) for value in (5.25, 5.5)]
    assert verify(certificate(matrix("5"), *claims, claim(0, 5))).reason is None
    assert sides["radius"] == pytest.approx(1)

"""Plant a spectrum, draw a precision and spoil the witnesses. Each bound must hold the true value.

A term of higher order can be lost with no such test failing, so each bound is also computed again from dense arrays.
"""

from types import SimpleNamespace

import numpy as np
import pytest
from bounds import compared
from numpy.linalg import matrix_power, norm
from numpy.polynomial import Polynomial
from planted import (
    UNIT,
    certificate,
    circle,
    exact,
    gap,
    integers,
    noise,
    similar,
    sine,
    singular_values,
    spoiled,
    trial,
)
from pytest import approx

SEEDS = range(20)
CONCLUSIONS = {
    *(f"isolation.{name}" for name in ("constant", "radius", "angle", "condition-lower", "condition-upper")),
    *("cluster.constant", "cluster.angle", "angle.lower", "angle.upper"),
}


def simple(draw, matrix, value, right, left):
    """A claim of the rule `isolation`, with the numbers from which its bounds follow."""
    error = 10 ** draw.uniform(-7, -3.5)
    z, centre = value + error * noise(draw, 2)
    f, g = (spoiled(draw, vector, error * draw.uniform()) for vector in (right, left))
    residuals = norm(matrix @ f - z * f), norm(g.conj() @ matrix - z * g.conj())
    s, overlap = 0.99 * singular_values(matrix, z)[1], abs(np.vdot(g, f))
    rho = s * overlap * draw.uniform(0.02, 0.2)
    claim = {
        "rule": "isolation",
        "centre": exact(centre),
        "radius": exact(rho / 2)[0],
        "index": None,
        "ltp": {"radius": exact(rho)[0], "constant": "1"},
        "angle": "1",
        "condition": ["1", "1"],
        "point": exact(z),
        "precision": int(draw.integers(64, 200)),
        "gap": gap(s, len(matrix)),
        "basis": None,
        "right": trial(f, 1.001 * residuals[0]),
        "left": trial(g, 1.001 * residuals[1]),
    }
    numbers = {"z": z, "centre": centre, "f": f, "s": s, "rho": rho, "overlap": overlap}
    return claim, SimpleNamespace(residuals=residuals, eps=1.001 * max(residuals), **numbers)


def planted_simple(seed):
    draw = np.random.default_rng(seed)
    values = draw.uniform(0.3, 3) * (np.arange(3) + 0.3 * noise(draw, 3)) + noise(draw, 1)
    matrix, right, left = similar(draw, np.diag(values))
    claims = [simple(draw, matrix, values[k], right[:, k], left[:, k]) for k in range(2)]
    return matrix, values, right, left, claims


def sides_of(matrix, claims):
    report, sides = compared(certificate(matrix, claims), CONCLUSIONS)
    assert report.verdict == "verified", report.reason
    return sides


@pytest.mark.parametrize("seed", SEEDS)
def test_the_bounds_of_a_simple_eigenvalue_hold_the_truth(seed):
    matrix, values, right, left, [(claim, known), _] = planted_simple(seed)
    sides = sides_of(matrix, [claim])
    bound = {name.removeprefix("isolation."): pairs[0][0] for name, pairs in sides.items()}
    assert [low for low, _ in sides["residual.upper"]] == approx(known.residuals, rel=1e-5)
    assert [high for _, high in sides["residual.lower"]] == approx(known.residuals, rel=1e-5)
    assert abs(values[0] - known.z) + abs(known.z - known.centre) <= bound["radius"]
    assert sine(known.f, right[:, 0]) <= bound["angle"]
    assert 1 / bound["condition-lower"] <= norm(right[:, 0]) * norm(left[:, 0]) <= bound["condition-upper"]
    for w in circle(known.z, known.rho):
        assert abs(w - values[0]) <= bound["constant"] * singular_values(matrix, w)[0]


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_the_bounds_of_a_simple_eigenvalue_are_those_specified(seed):
    matrix, *_, [(claim, known), _] = planted_simple(seed)
    eps, s, rho, overlap = known.eps, known.s, known.rho, known.overlap
    d, t, offset = overlap - 3 * eps / s, rho / (s - rho), abs(known.z - known.centre)
    constant = (1 + t**2) / (d - 2 * t - t**2) + 2 * t
    angle = (1 + constant) * eps / s
    specified = {
        "disc-inside-gap": (rho, s),
        "slope": (2 * t + t**2, d),
        "rouche": (eps, rho * (d - t)),
        "constant": (constant, 1),
        "radius": (offset + constant * eps, rho / 2),
        "unique": (offset + rho / 2, rho),
        "angle": (angle, 1),
        "condition-lower": (overlap + 3 * angle, 1),
        "condition-finite": (3 * angle, overlap),
        "condition-upper": (1 / (overlap - 3 * angle), 1),
    }
    sides = sides_of(matrix, [claim])
    for name, pair in specified.items():
        assert sides[f"isolation.{name}"] == [approx(pair, rel=1e-8)], name


@pytest.mark.parametrize("seed", SEEDS)
def test_the_bounds_on_an_angle_hold_that_of_the_eigenvectors(seed):
    matrix, _, right, _, pairs = planted_simple(seed)
    errors = [sine(known.f, right[:, k]) for k, (_, known) in enumerate(pairs)]
    claims = [claim | {"angle": exact(error)[0]} for (claim, _), error in zip(pairs, errors, strict=True)]
    angle = {"first": 1, "second": 2, "sine": ["0", "1"], "length": 3, "basis": None, "precision": 64 + seed}
    sides = sides_of(matrix, [*claims, {"rule": "angle", **angle}])
    [(_, low)], [(high, _)] = sides["angle.lower"], sides["angle.upper"]
    assert low <= sine(right[:, 0], right[:, 1]) <= high
    assert high - low == approx(2 * sum(errors), rel=1e-5)


def planted_cluster(seed):
    """A Jordan block of two rows, beside an eigenvector of the same eigenvalue if the seed is odd."""
    draw, q = np.random.default_rng(seed), 1 + seed % 2
    m, value, error = q + 1, noise(draw, 1)[0], 10 ** draw.uniform(-9, -7)
    normal_form = np.diag([value] * m + [value + 2])
    normal_form[0, 1] = draw.uniform(0.7, 1.5)
    matrix, invariant, _ = similar(draw, normal_form)
    z, centre = value + error * noise(draw, 2)
    shifted = matrix - z * np.eye(m + 1)
    lefts, singular, rights = np.linalg.svd(shifted)
    s = 0.99 * singular[-q - 1]
    f, g, space = (
        np.array([spoiled(draw, vector, error) for vector in vectors]).T
        for vectors in (rights[-q:].conj(), lefts.T[-q:], np.linalg.qr(invariant[:, :m])[0].T)
    )
    bordered = np.block([[shifted, s * g], [s * f.conj().T, np.zeros((q, q))]])
    top = np.diag([1] * (m + 1) + [0] * q)
    series, wanted, defects = [], np.eye(m + 1 + q)[:, -q:], []
    for _ in range(2 * m):
        series.append(np.linalg.solve(bordered, wanted) + error * noise(draw, m + 1 + q, q))
        defects.append(norm(bordered @ series[-1] - wanted, axis=0).sum())
        wanted = top @ series[-1]
    defects.append(norm(wanted, axis=0).sum())
    residuals = 1.001 * norm(shifted @ f, axis=0), 1.001 * norm(shifted.conj().T @ g, axis=0)
    border = [
        {
            "right": trial(f[:, j], residuals[0][j]),
            "left": trial(g[:, j], residuals[1][j]),
            "series": [
                {"vector": integers(x[:-q, j]), "unit": f"1/{UNIT}", "corner": list(map(exact, x[-q:, j]))}
                for x in series
            ],
        }
        for j in range(q)
    ]
    rho = s * draw.uniform(0.03, 0.1)
    claim = {
        "rule": "cluster",
        "centre": exact(centre),
        "radius": exact(rho / 2)[0],
        "index": None,
        "ltp": {"radius": exact(rho)[0], "constant": "1"},
        "angle": "1",
        "point": exact(z),
        "precision": int(draw.integers(90, 200)),
        "gap": gap(s, m + 1),
        "basis": None,
        "border": border,
        "space": list(map(integers, space.T)),
    }
    known = SimpleNamespace(value=value, z=z, s=s, rho=rho, m=m, q=q, f=f, g=g, space=space, defects=defects)
    known.eps, known.offset = max(map(norm, residuals)), abs(centre - z)
    known.corners, known.invariant = np.array(series)[:, -q:], invariant[:, :m]
    return matrix, claim, known


@pytest.mark.parametrize("seed", SEEDS)
def test_the_bounds_of_a_cluster_hold_the_truth(seed):
    matrix, claim, known = planted_cluster(seed)
    sides = sides_of(matrix, [claim])
    [(constant, _)], [(angle, _)] = sides["cluster.constant"], sides["cluster.angle"]
    for w in [*circle(known.z, known.rho), *circle(known.z, known.rho / 10)]:
        assert abs(w - known.value) <= constant * singular_values(matrix, w)[0] ** (1 / known.m)
    assert max(sine(vector, known.invariant) for vector in known.space.T) <= angle


def stretch(columns):
    """Gershgorin's bound on the least singular value of unit columns."""
    return np.sqrt(2 - np.abs(columns.conj().T @ columns).sum(axis=0).max())


@pytest.mark.parametrize("seed", SEEDS[:6])
def test_the_bounds_of_a_cluster_are_those_specified(seed):
    matrix, claim, known = planted_cluster(seed)
    s, eps, rho, m, q = known.s, known.eps, known.rho, known.m, known.q
    diagonal = s * min(stretch(known.f), stretch(known.g)) - 2 * eps
    floor = np.sqrt(diagonal**2 - s * eps)
    a, *others = (Polynomial(entry) for entry in known.corners.reshape(2 * m, -1).T)
    determinant = a * others[2] - others[0] * others[1] if others else a

    def on_circle(r):
        error = Polynomial(known.defects)(r) / (floor - r)
        minors = (Polynomial(norm(known.corners, axis=(1, 2)))(r) + error) ** (q - 1)
        terms = np.abs(determinant.coef) * r ** np.arange(len(determinant.coef))
        least = 2 * terms[m] - terms.sum() - q * error * minors
        return least, 1 / (floor - r) + minors / least / (floor - r) ** 2

    least, resolvent = on_circle(rho)
    moved = matrix @ known.space - known.z * known.space
    inside = np.linalg.lstsq(known.space, moved, rcond=None)[0]
    *powers, last = (norm(matrix_power(inside / rho, k)) for k in range(1, m + 1))
    defect = norm(moved - known.space @ inside, axis=0).sum() * (1 + sum(powers)) / (1 - last)
    sides = sides_of(matrix, [claim])
    assert sides["border.invertible"] == [approx((np.sqrt(s * eps), diagonal), rel=1e-10)]
    assert sides["cluster.unique"] == [approx((known.offset + rho / 2, rho), rel=1e-10)]
    radii = rho / 2 - known.offset, rho
    assert sides["cluster.disc-inside-gap"] == [approx((r, floor), rel=1e-10) for r in radii]
    assert sides["cluster.rouche"][1][1] == approx(least, rel=1e-8)
    assert sides["cluster.constant"][0][0] == approx(2 * rho * resolvent ** (1 / m), rel=1e-8)
    assert sides["cluster.angle"][0][0] == approx(resolvent * defect / stretch(known.space), rel=1e-4)

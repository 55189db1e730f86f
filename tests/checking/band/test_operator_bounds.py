"""For each family, spoil the witnesses of a small certificate, and hold its bounds against a dense truncation."""

import json
from fractions import Fraction

import mpmath
import numpy as np
import oracle
import pytest
from bounds import compared
from mutation import ORIGINALS
from planted import exact, noise, singular_values
from pytest import approx
from support import REFERENCE, archived, edited, scaled, verify

NAMES = [
    "potential",
    "advection-diffusion",
    "lattice",
    "long-range-lattice",
    "lattice-far",
    "ladder",
    "chain",
]
NAMES += ["huygens-fresnel", "varied skew-potential", "varied half-line", "varied kerr", "varied resonator"]


def original(name):
    """The certificate, and its operator as the oracle reads it from the theorem."""
    document = json.loads(ORIGINALS[name].read_text())
    return document, oracle.matrix(verify(document).operator)


def resolvent(document, z, gap, **changes):
    claim = document["claims"][0]
    kept = {key: claim[key] for key in ("precision", "basis", "right")}
    claims = [{"rule": "resolvent", "point": exact(z), "gap": gap, **kept, **changes}]
    return document | {"claims": claims, "order": None}


def raised(level):
    return str(Fraction(level) + 2)


def point_of(document):
    return complex(*map(oracle.number, document["claims"][0]["point"]))


@pytest.mark.parametrize("name", NAMES)
def test_a_gap_counts_each_singular_value_below_its_bound(name):
    """The bound is just past a singular value, so a form that is slightly too large would miss it."""
    (document, matrix), draw, counted = original(name), np.random.default_rng(0), 0
    gap = document["claims"][0]["gap"]
    z = point_of(document) + oracle.number(gap["bound"]) / 2 * noise(draw, 1)[0]
    singular, form = singular_values(matrix, z), gap["form"] or {}
    for attempt in range(24):
        below, spoiled = 1 + attempt % 2, {"precision": int(draw.integers(53, 160)), "margin": "1e-9"}
        spoiled["bound"] = exact(singular[below - 1] * (1 + 1e-4))[0]
        if attempt > 1 and "weight" in form:
            spoiled["form/weight"] = scaled(10 ** draw.uniform(0, 2))
            if name != "chain":  # its truncation must be whole
                spoiled["form/rows"] = int(draw.integers(1, 2 * form["rows"]))
        if "stiffness" in (form.get("energy") or ()):  # a multiplier with room for the new point
            spoiled |= {"form/energy/stiffness": scaled("0.8"), "form/energy/level": raised}
        report, sides = compared(resolvent(document, z, edited(gap, spoiled)))
        assert report.verdict == "rejected", report.reason
        for count, _ in sides.get("gap.count", ()):
            assert count >= below
            counted += 1
    assert counted


@pytest.mark.parametrize("name", ["potential", "varied skew-potential", "varied sextic"])
def test_the_energy_of_a_potential_bounds_that_of_its_singular_vector(name):
    document = json.loads(ORIGINALS[name].read_text())
    gap, z, operator = document["claims"][0]["gap"], point_of(document), document["operator"]
    length, origin = (oracle.number(gap["basis"][key]) for key in ("scale", "origin"))
    lowering, kinetic = np.diag(np.sqrt(np.arange(1.0, 130)), 1), oracle.number(operator["kinetic"])
    x, d = origin * np.eye(130) + length * (lowering + lowering.T), (lowering - lowering.T) / (2 * length)
    coefficients = (complex(*map(oracle.number, pair)) for pair in operator["coefficients"])
    matrix = sum(v * np.linalg.matrix_power(x, j) for j, v in enumerate(coefficients)) - kinetic * d @ d
    _, singular, vectors = np.linalg.svd((matrix - z * np.eye(130))[:, :110])
    s = 1.001 * singular[-2]
    spoiled = edited(gap, {"bound": exact(s)[0], "form/weight": "1"})
    [(square, room)] = compared(resolvent(document, z, spoiled))[1]["wide.tail"]
    assert square == approx(s * s)
    rows, reach = gap["form"]["rows"], max(2, len(operator["coefficients"]) - 1)
    bound = 2 * (rows + reach) + 1 - room
    assert np.abs(vectors[-2]) ** 2 @ (2 * np.arange(110) + 1) <= bound
    multiplier = {key: oracle.number(value) for key, value in gap["form"]["energy"].items()}
    slope = abs(multiplier["slope"]) * np.sqrt(1 + (s / kinetic) ** 2 / multiplier["stiffness"])
    level = multiplier["level"] + s / kinetic * np.hypot(1, multiplier["tilt"])
    omega, spread = np.roots([1, -slope, -level]).real.max(), 2 * length**2
    assert bound == approx(omega**2 * max(spread, 1 / (spread * multiplier["stiffness"])))


@pytest.mark.parametrize("name", NAMES)
def test_a_residual_is_at_least_the_least_singular_value(name):
    (document, matrix), draw = original(name), np.random.default_rng(1)
    vector = document["claims"][0]["right"]["vector"]
    for _ in range(3):
        z = point_of(document) + 10 ** draw.uniform(-5, -1) * noise(draw, 1)[0]
        length = int(draw.integers(len(vector["re"]) // 2, len(vector["re"]) + 1))
        right = {
            "vector": {key: part and part[:length] for key, part in vector.items()},
            "residual": ["0", "0"],
        }
        spoiled = resolvent(document, z, None, right=right, precision=int(draw.integers(40, 160)))
        [(residual, _)] = compared(spoiled)[1]["residual.upper"]
        assert residual >= singular_values(matrix, z)[0] - oracle.ERROR


@pytest.mark.parametrize(
    "name", ["index-lyapunov", "index-advection-diffusion", "ladder", "chain", "huygens-fresnel", "cluster"]
)
def test_a_census_by_inertia_stops_at_the_next_eigenvalue(name):
    document = archived(name)
    report, sides = compared(document)
    values, [(count, _)] = oracle.spectrum(report.operator)[0], sides["lyapunov.count"]
    keys = -np.abs(values) if name == "huygens-fresnel" else values.real
    sign = -1 if name == "huygens-fresnel" else 1
    assert (keys <= sign * oracle.number(document["order"]["census"]["method"]["level"])).sum() == count
    for excess in (1e-6, 1e-3, 0.1):
        level = exact(sign * (keys[int(count)] + excess))[0]
        spoiled = edited(document, {"order/census/method/level": level})
        assert verify(spoiled).condition.startswith("lyapunov.")


@pytest.mark.parametrize("seed", range(6))
def test_the_strip_bound_holds_the_eigenvalue_and_is_that_of_the_paper(seed):
    draw, m = np.random.default_rng(seed), 2 + seed % 2
    value, rate = float(REFERENCE["cubic"]["1"][0]), np.pi / np.sqrt(3)
    growth = float(2 * mpmath.gamma(11 / 6) * np.sqrt(np.pi / 3) / mpmath.gamma(4 / 3)) ** 1.2
    pole, remainder = 2 * np.exp(m * rate), np.exp((m + 1) * rate + growth * (m + 1) ** 1.2) / 14
    eps, (z, centre) = draw.uniform(0.1, 0.9) / remainder, value + 1e-9 * noise(draw, 2)
    edits = {
        "claims/0/point": exact(z),
        "claims/0/centre": exact(centre),
        "claims/0/radius": "1/3",
        "claims/0/ltp": {"m": m, "pole": exact(1.01 * pole)[0], "remainder": exact(1.01 * remainder)[0]},
        "claims/0/right/residual": ["0", exact(eps)[0]],
    }
    report, sides = compared(edited(archived("strip"), edits))
    assert report.verdict == "conditional", report.reason
    assert abs(value - centre) <= sides["strip.radius"][0][0]
    specified = {
        "consistent": (z.real, growth * m**1.2),
        "pole": (pole, 1.01 * pole),
        "remainder": (remainder, 1.01 * remainder),
        "inversion": (1.01 * remainder * eps, 1),
        "radius": (abs(centre - z) + 1.01 * pole * eps / (1 - 1.01 * remainder * eps), 1 / 3),
        "unique": (2 / 3, rate + 1),
    }
    for name, pair in specified.items():
        assert sides[f"strip.{name}"] == [approx(pair, rel=1e-9)], name


def test_a_hermitian_census_stops_at_the_next_eigenvalue():
    document = archived("index-hermitian")
    report, sides = compared(document)
    method = document["order"]["census"]["method"]
    following = oracle.spectrum(report.operator)[0][int(sides["gap.count"][-1][1])].real
    level = Fraction(following + 1e-6)
    edits = {"order/census/method/level": str(level)}
    assert verify(edited(document, edits)).condition == "hermitian.level"
    edits["order/census/method/gap/bound"] = str(level - Fraction(method["point"]) + Fraction(1, 10**6))
    assert verify(edited(document, edits)).condition in ("gap.count", "wide.tail")

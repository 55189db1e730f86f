"""Counts in rectangles with infinite sides, and indices that need no later eigenvalue."""

import json
import math
import re

import numpy as np
import pytest
from scipy import linalg, sparse
from support import EXAMPLES, edited, sampled, verify

import certify
from certify.cli.entry import main

INF = math.inf
KEYS = {
    "real": np.real,
    "largest-real": lambda z: -z.real,
    "imaginary": np.imag,
    "largest-imaginary": lambda z: -z.imag,
    "modulus": np.abs,
    "largest-modulus": lambda z: -np.abs(z),
}
MATHIEU = """equation = "u'' + (a - cos(2*x))*u = 0"
eigenvalue = "mu"
domain = [0, "pi"]
conditions = ["u(pi) = mu*u(0)", "u'(pi) = mu*u'(0)"]
parameters = { a = 1 }
"""


def drawn(size, seed):
    real, imaginary = np.random.default_rng(seed).standard_normal((2, size, size))
    return np.triu(np.tril(real + 1j * imaginary, 2), -2)


def values(certificate):
    return [complex(value) for value in certificate.eigenvalues]


def method_of(certificate):
    document = json.loads(certificate.data)
    return (document["order"] or document["claims"][-1])["census"]["method"]["name"]


@pytest.mark.parametrize(
    ("sides", "sentence"),
    [
        ("-inf inf 3 +inf", "No eigenvalue has Im w >= 3."),
        ("1.5 ∞ -∞ Infinity", "Exactly 1 eigenvalue, with multiplicity, has Re w >= 1.5."),
        ("-inf 3 -1 1", "Exactly 2 eigenvalues, with multiplicity, have Re w <= 3 and Im w in [-1, 1]."),
        ("-inf inf -inf inf", "The whole plane holds exactly 3 eigenvalues, with multiplicity."),
    ],
)
def test_the_theorem_is_in_plain_words(sides, sentence, tmp_path, capsys):
    (tmp_path / "m.csv").write_text("1,5,0\n0,2,5\n0,0,2i\n")
    arguments = [
        "count",
        str(tmp_path / "m.csv"),
        "--rectangle",
        *sides.split(),
        "-o",
        str(tmp_path / "c.json"),
    ]
    assert main(arguments) == 0
    assert sentence in capsys.readouterr().out


def test_an_infinite_side_in_the_file_the_report_and_the_picture(tmp_path):
    certificate = certify.count(np.diag([1, -1]), rectangle=(0, INF, -np.inf, 2))
    assert json.loads(certificate.data)["claims"][-1]["region"]["im"] == [None, "2"]
    assert certificate.report.claims[-1]["region"] == {
        "shape": "rectangle",
        "re": ["0", "inf"],
        "im": ["-inf", "2"],
    }
    assert certificate.counts[0].region.sides == (0, INF, -INF, 2)
    certify.plot("spectrum", certificate, output=tmp_path / "count.svg")
    assert (tmp_path / "count.svg").stat().st_size > 0


@pytest.mark.parametrize("sides", [(INF, INF, 0, 1), (0, 1, -INF, -INF), (INF, 0, 0, 1), (0, math.nan, 0, 1)])
def test_sides_that_make_no_rectangle(sides):
    with pytest.raises(certify.InputError):
        certify.count("cubic", rectangle=sides)


@pytest.mark.parametrize(
    ("name", "level", "count"), [("cubic", 5, 2), ("p^2 + x^2", 0, 0), ("advection-diffusion", 1.5, 1)]
)
def test_a_region_with_a_right_side_lies_in_a_front(name, level, count):
    assert certify.count(name, rectangle=(-INF, level, -INF, INF), digits=6).counts[0].count == count


def offer_for(source, rectangle, cause):
    with pytest.raises(certify.NotCertifiedError, match=cause) as refusal:
        certify.count(source, rectangle=rectangle)
    return re.search(r"try rectangle=\((.*)\)", str(refusal.value))[1].split(", ")


def test_an_offer_is_widened_past_an_eigenvalue_on_a_finite_side():
    offer = offer_for("cubic", (-INF, INF, 0, INF), "the real part has no such bound")
    assert certify.count("cubic", rectangle=offer, digits=4).counts[0].count == 1


def test_a_problem_with_no_first_eigenvalue_gets_an_offer():
    """All its eigenvalues have the real part −1/4, and the nearest are at ±3.13i."""
    wave = {
        "equation": "lambda^2*u + lambda*u/2 = u''",
        "domain": [0, 1],
        "conditions": ["u(0) = u(1) = 0"],
    }
    offer = offer_for(wave, (-1, INF, -INF, INF), "not linear in the eigenvalue")
    assert offer[0] == "-1" and certify.count(wave, rectangle=offer, digits=4).counts[0].count == 2


def test_an_offer_stays_in_a_region_that_lies_beside_a_continuous_spectrum():
    left, right, bottom, top = map(float, offer_for("nls-soliton", (0.1, INF, -INF, INF), "no sector"))
    assert left == 0.1 < right and -1 < bottom < top < 1


@pytest.mark.parametrize("is_pencil", [False, True])
@pytest.mark.parametrize("order", KEYS)
def test_the_first_eigenvalues_in_each_order(order, is_pencil):
    size = 66 if is_pencil else 30
    a, b = drawn(size, 1), np.eye(size) + drawn(size, 2) / 10 if is_pencil else None
    certificate = certify.produce(a, mass=b, order=order, index="1-2", digits=6, complete=True)
    assert values(certificate) == pytest.approx(sorted(linalg.eigvals(a, b), key=KEYS[order])[:2])
    assert method_of(certificate) == "low-rank"


@pytest.mark.parametrize("method", ["lyapunov", "whole", "cover"])
def test_each_method_counts_a_quadrant(method):
    a = drawn(5, 3)
    inside = [z for z in linalg.eigvals(a) if z.real >= 0 >= z.imag]
    certificate = certify.count(a, rectangle=(0, INF, -INF, 0), method=method, digits=6)
    assert certificate.counts[0].count == len(inside) > 0


@pytest.mark.parametrize("order", ["real", "largest-real", "imaginary", "largest-imaginary"])
def test_a_cover_numbers_what_the_other_methods_cannot(order, monkeypatch):
    monkeypatch.setattr("certify.band.low_rank.LARGEST_STEPS", 0)
    monkeypatch.setattr("certify.census.whole.LARGEST_WHOLE", 0)
    certificate = certify.produce(a := drawn(4, 3), order=order, index=2, digits=6, complete=True)
    assert values(certificate) == pytest.approx(sorted(linalg.eigvals(a), key=KEYS[order])[1:2])
    assert (certificate.eigenvalues[0].index, method_of(certificate)) == (2, "norm")


def test_a_cover_of_a_disc_leaves_out_the_corners_and_cannot_go_past_the_norm():
    certificate = certify.count(np.diag([0, 0.9 + 0.9j]), disc=(0, 1), method="cover", digits=6)
    document = json.loads(certificate.data)
    assert (document["claims"][1]["count"], document["claims"][1]["census"]["hidden"]) == (1, [])
    assert verify(edited(document, {"claims/1/census/method/name": "norm"})).verdict == "invalid"


def test_a_bounded_lattice_has_a_norm(tmp_path):
    (tmp_path / "defect.toml").write_text('space = "Z"\nbands = { 1 = "1", -1 = "1", 0 = "3*i*delta(n)" }')
    certificate = certify.count(tmp_path / "defect.toml", rectangle=(-INF, INF, 1, INF), digits=6)
    assert (certificate.counts[0].count, values(certificate)) == (1, pytest.approx([math.sqrt(5) * 1j]))


def test_a_pencil_with_an_infinite_eigenvalue():
    certificate = certify.count(np.diag([1, 2, 3]), mass=np.diag([1, -1, 0]), rectangle=(0, INF, -INF, INF))
    assert (certificate.counts[0].count, values(certificate)) == (1, [1])


def test_all_eigenvalues_share_one_diagonalisation():
    certificate = certify.count(np.random.default_rng(0).random((20, 20)), rectangle=(-INF, INF, -INF, INF))
    assert (certificate.counts[0].count, certificate.report.claims[0]["rule"]) == (20, "spectrum")


@pytest.mark.parametrize("size", sampled([540, 2000], [540]))
def test_convection_and_diffusion_on_many_points(size):
    """The eigenvalues have condition numbers near e^50, and those of a Toeplitz band are known."""
    lower, upper = 1 + 50 / size, 1 - 50 / size
    exact = 2 * math.sqrt(lower * upper) * np.cos(np.arange(1, 4) * np.pi / (size + 1))
    matrix = sparse.diags([lower, upper], [-1, 1], (size, size))
    first = certify.produce(matrix, order="largest-real", index="1-2", digits=10, complete=True)
    assert [value.index for value in first.eigenvalues] == [1, 2]
    assert values(first) == pytest.approx(exact[:2], abs=1e-10)
    assert certify.count(matrix, rectangle=(exact[1:].mean(), INF, -INF, INF), digits=10).counts[0].count == 2


def test_outliers_are_numbered_though_doubles_cannot_find_the_rest():
    matrix = sparse.diags([1.0, 1.0, 0.7], [-1, 2, 3], (900, 900)).tolil()
    matrix[100, 100], matrix[700, 700] = 6, 8
    certificate = certify.produce(matrix.tocsr(), order="largest-real", index="1-2", digits=6, complete=True)
    assert values(certificate) == pytest.approx([8, 6], abs=0.1)
    assert [value.index for value in certificate.eigenvalues] == [1, 2]


def test_a_chain_in_another_order():
    rising, falling = (
        certify.produce(EXAMPLES / "ssh.toml", order=order, index=1, digits=6, complete=True)
        for order in ("real", "largest-real")
    )
    assert values(falling)[0].real == pytest.approx(-values(rising)[0].real)
    assert "by falling real part" in falling.report.closing


@pytest.mark.parametrize(
    ("order", "a"), [("largest-modulus", 1), ("largest-modulus", 2), ("smallest-imaginary", 1)]
)
def test_floquet_multipliers(order, a, tmp_path):
    (tmp_path / "mathieu.toml").write_text(MATHIEU)
    options = {"parameters": {"a": a}, "digits": 8}
    certificate = certify.produce(tmp_path / "mathieu.toml", order=order, complete=True, **options)
    first, second = values(certificate)
    assert [value.index for value in certificate.eigenvalues] == [1, 2]
    assert first * second == pytest.approx(1)
    assert first.real < -1 if a == 1 else first.imag < 0
    assert (
        certify.count(tmp_path / "mathieu.toml", rectangle=(-INF, -1, -INF, INF), **options).counts[0].count
        == 2 - a
    )


def test_a_state_to_the_left_of_a_band_can_be_numbered(tmp_path):
    (path := tmp_path / "edge.toml").write_text(
        'space = "N"\n[bands]\n-1 = "1/4"\n0 = "-3*delta(n)"\n1 = "1/4"'
    )
    certificate = certify.count(path, rectangle=(-np.inf, -2, -np.inf, np.inf), digits=4)
    document = json.loads(certificate.data)
    document["order"] = {"rule": "index", "census": document["claims"].pop()["census"]}
    verdicts = [verify(edited(document, {"claims/0/index": index})).verdict for index in (1, 2)]
    assert verdicts == ["verified", "rejected"]

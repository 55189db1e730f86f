"""Whole spectra, pencils, orders and ties."""

import json
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import linalg, sparse
from support import ROOT, edited, encloses, verify

import certify
from certify.families.matrix import problem

CASES = ROOT / "tests/data/matrices"
KEYS = {
    "real": lambda z: z.real,
    "modulus": abs,
    "largest-real": lambda z: -z.real,
    "largest-imaginary": lambda z: -z.imag,
    "largest-modulus": lambda z: -abs(z),
}
SHEARS = st.lists(st.tuples(st.integers(0, 30), st.integers(0, 30), st.integers(-2, 2)), max_size=8)
BLOCKS = st.lists(
    st.tuples(st.sampled_from([0, 1, -1, 1j, 1 + 1j]), st.integers(1, 3)), min_size=1, max_size=3
)


def leaves(value, path=""):
    if not isinstance(value, dict | list):
        yield path[1:], value
        return
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        yield from leaves(item, f"{path}/{key}")


def numbered(certificate):
    """Each index, with its eigenvalue."""
    return {v.index + k: complex(v) for v in certificate.eigenvalues for k in range(v.multiplicity)}


def assert_numbered(certificate, expected):
    assert numbered(certificate) == pytest.approx(dict(enumerate(expected, 1)), abs=1e-6)


def in_order(values, order="real"):
    return sorted(map(complex, values), key=lambda z: np.round([KEYS[order](z), z.imag, z.real], 9).tolist())


def unimodular(shears, size):
    """An integer matrix, and its inverse."""
    matrix, inverse = np.eye(size, dtype=int), np.eye(size, dtype=int)
    for j, k, amount in ((j % size, k % size, amount) for j, k, amount in shears):
        if j != k:
            matrix[j] += amount * matrix[k]
            inverse[:, k] -= amount * inverse[:, j]
    return matrix, inverse


def jordan(blocks):
    return linalg.block_diag(*(value * np.eye(size) + np.eye(size, k=1) for value, size in blocks))


def assert_spoilt_witness_proves_the_truth(certificate, planted, choice, order):
    document = json.loads(certificate.data)
    numbers = [(path, value) for path, value in leaves(document) if not path.startswith("operator")]
    numbers = [(path, value) for path, value in numbers if str(value).lstrip("-")[:1].isdigit()]
    path, value = numbers[choice % len(numbers)]
    report = verify(
        edited(document, {path: value + 1 if isinstance(value, int) else str(2 * Fraction(value) + 1)})
    )
    truth = in_order(planted, order)
    for claim in report.claims:
        inside = [k for k, z in enumerate(truth, 1) if encloses(claim, z.real, z.imag, error=0)]
        assert inside == list(range(claim["index"], claim["index"] + claim["multiplicity"]))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("trimer", [0, 0, 0]),
        ("imaginary-diagonal", [0, 1j, 2j]),
        ("lindbladian", [-0.75 - 0.968246j, -0.75 + 0.968246j, -0.5, 0]),
        ("lossy-dimer", [1 - 0.473205j, 1 - 0.126795j]),
    ],
)
def test_the_small_cases(name, expected):
    assert_numbered(certify.produce(CASES / f"{name}.toml", complete=True), expected)


@settings(max_examples=15)
@given(BLOCKS, SHEARS, st.sampled_from(list(KEYS)), st.integers(0, 10**6))
def test_planted_matrices(blocks, shears, order, choice):
    planted = [value for value, size in blocks for _ in range(size)]
    left, right = unimodular(shears, len(planted))
    options = {"index": range(1, len(planted) + 1), "digits": 8, "complete": True, "order": order}
    certificate = certify.produce(left @ jordan(blocks) @ right, **options)
    assert_numbered(certificate, in_order(planted, order))
    assert_spoilt_witness_proves_the_truth(certificate, planted, choice, order)


@settings(max_examples=15)
@given(BLOCKS, st.integers(0, 3), SHEARS, SHEARS, st.sampled_from(list(KEYS)), st.integers(0, 10**6))
def test_planted_pencils(blocks, infinite, first, second, order, choice):
    planted = [value for value, size in blocks for _ in range(size)]
    a = linalg.block_diag(jordan(blocks), np.eye(infinite))
    b = linalg.block_diag(np.eye(len(planted)), np.eye(infinite, k=1))
    left, right = (unimodular(shears, len(a))[0] for shears in (first, second))
    certificate = certify.produce(
        left @ a @ right, mass=left @ b @ right, digits=8, complete=True, order=order
    )
    assert_numbered(certificate, in_order(planted, order))
    assert_spoilt_witness_proves_the_truth(certificate, planted, choice, order)


@settings(max_examples=5)
@given(SHEARS, st.integers(0, 10**6))
def test_planted_whole_spectra(shears, choice):
    planted = [k // 2 + 1j * (k % 3) for k in range(17)] + [0]
    left, right = unimodular([(17, 1, 1), *shears], 18)
    certificate = certify.produce(left @ np.diag(planted) @ right, index="1-18", digits=8, complete=True)
    assert_numbered(certificate, in_order(planted))
    assert_spoilt_witness_proves_the_truth(certificate, planted, choice, "real")


@pytest.mark.parametrize(("size", "engine", "rule"), [(20, None, "spectrum"), (5, "band", "isolation")])
@pytest.mark.parametrize("has_mass", [False, True])
def test_constants_and_vectors_are_those_of_lapack(size, engine, rule, has_mass):
    a, b, c = np.random.default_rng(1).standard_normal((3, size, size))
    a, b = a + 1j * c, 40 * b if has_mass else np.eye(size)
    options = {"complete": True, "order": "largest-real", "engine": engine, "mass": b if has_mass else None}
    certificate = certify.produce(a, index="2-4", **options)
    values, left, right = linalg.eig(a, b, left=True)
    assert {claim["rule"] for claim in certificate.report.claims} == {rule}
    for value, k in zip(certificate.eigenvalues, np.argsort(-values.real)[1:4], strict=True):
        x, y = (vectors[:, k] / np.linalg.norm(vectors[:, k]) for vectors in (right, left))
        kappa, w = 1 / abs(y.conj() @ b @ x), values[k] + 0.9 * float(value.ltp.disc.radius)
        assert complex(value) == pytest.approx(values[k])
        assert value.disc.radius <= Fraction(1, 10**31)
        assert list(map(float, value.condition_bounds)) == pytest.approx([kappa, kappa], rel=1e-8)
        assert abs(w - values[k]) / linalg.svdvals(a - w * b)[-1] < value.ltp.constant < 1.2 * kappa
        assert abs(np.vdot(x, value.eigenfunction(np.arange(size)))) == pytest.approx(1)


@pytest.mark.parametrize(
    ("matrix", "order"),
    [
        (np.kron(np.eye(2), [[0, 2], [-1, 1]]), "real"),  # a repeated conjugate pair
        (np.kron([[0, 2], [1, 0]], np.eye(2)) + np.diag([0, 1j, 0, 1j]), "real"),  # ±√2, and ±√2 + i
        (np.roll(np.eye(6), 1, 0), "modulus"),
        (1j * (np.eye(18, k=1) + np.eye(18, k=-1) + np.diag(np.arange(18) ** 2)) + np.eye(18), "real"),
        (np.array([[0, 2], [1, 0]]), "largest-imaginary"),
    ],
)
def test_exact_ties(matrix, order):
    certificate = certify.produce(
        matrix, index=range(1, len(matrix) + 1), digits=12, complete=True, order=order
    )
    assert_numbered(certificate, in_order(np.linalg.eigvals(matrix), order))


def test_close_keys_are_not_taken_for_a_tie():
    certificate = certify.produce([["1e-25", 0], [0, "i"]], digits=10, complete=True, order="real")
    assert_numbered(certificate, [1j, 0])


def test_an_undecided_tie_gets_its_places():
    with pytest.raises(certify.NotCertifiedError, match="places 2 to 3") as caught:
        certify.produce([[0, 0, 0], [0, "pi", 0], [0, 0, "pi + i"]], digits=10, complete=True)
    certificate = caught.value.certificate
    assert [(v.index, v.places) for v in certificate.eigenvalues] == [
        (1, None),
        (None, (2, 3)),
        (None, (2, 3)),
    ]
    assert "between 2 and 3" in certificate.report.theorem


def test_a_quadratic_with_a_singular_leading_matrix():
    source = {"matrices": [[[2, 1], [0, -3]], [[3, 0], [0, 1]], [[1, 0], [0, 0]]]}  # (λ + 1)(λ + 2)(λ − 3)
    assert_numbered(certify.produce(source, complete=True), [-2, -1, 3])
    for method in ("whole", "cover"):
        assert certify.count(source, disc=(-1.5, 1), method=method).counts[0].count == 2


def test_the_resolvent_of_a_pencil_is_not_scaled():
    a, b = np.array([[1, 2], [0, 3]]), np.array([[50, 0], [10, 0]])
    [bound] = certify.pseudospectrum(a, mass=b, at="0.5i").resolvent_bounds
    assert bound.lower <= linalg.svdvals(a - 0.5j * b)[-1] <= bound.upper


@pytest.mark.parametrize(
    ("a", "b", "cause"),
    [
        ([[1, 2], [2, 4]], [[1, 0], [2, 0]], "determinant is 0 for every value"),
        ([["sqrt(2)", 2], [1, "sqrt(2)"]], [["sqrt(2)", 0], [1, 0]], "determinant is 0 for every value"),
        ([[1, 0], [0, 1]], [[0, 1], [0, 0]], "no finite eigenvalue"),
        ([[1]], [[1, 0], [0, 1]], "A is 1 x 1, B is 2 x 2"),
        ([[1]], [[np.nan]], "finite number"),
        ("cubic", [[1]], "needs an operator that is a matrix"),
    ],
)
def test_a_bad_pencil_gets_its_cause(a, b, cause):
    with pytest.raises(certify.InputError, match=cause):
        certify.produce(a, mass=b)


def test_a_sparse_matrix_is_located_by_arnoldi(monkeypatch):
    monkeypatch.setattr(problem, "LARGEST_FULL", 100)
    lines = [sparse.diags([4.0, -2.0, 1.0], [-1, 0, 1], shape=(size, size)) for size in (18, 12)]
    certificate = certify.produce(sparse.kronsum(*lines), index="1-2", order="largest-real", digits=10)
    expected = [4 * (np.cos(k * np.pi / 19) + np.cos(np.pi / 13) - 1) for k in (1, 2)]
    assert list(map(complex, certificate.eigenvalues)) == pytest.approx(expected, abs=1e-9)


def test_a_threshold_of_a_pencil_whose_mass_varies():
    source = {"matrix": [[1, 1, 0], [0, -7, 1], [0, 0, 1]], "mass": [["a", 0, 0], [0, 1, 0], [0, 0, 0]]}
    certificate = certify.threshold(source, vary="a", between=(1, 3), near=0.5, part="real", level="0.4")
    low, high = map(Fraction, certificate.report.claims[0]["interval"])
    assert low < Fraction(5, 2) < high  # the eigenvalue is 1/a


def test_an_exceptional_point_of_a_quadratic_whose_leading_matrix_varies():
    source = {"matrices": [[[1]], [[2]], [["a"]]]}  # aλ² + 2λ + 1
    certificate = certify.exceptional_point(source, vary="a", between=(0.5, 2), near=-1, digits=8)
    low, high = map(Fraction, certificate.report.claims[0]["interval"])
    assert low < 1 < high


@pytest.mark.parametrize("order", ["modulus", "largest-modulus"])
def test_the_theorem_names_the_last_key_of_an_order_by_modulus(order):
    certificate = certify.produce([[0, 1], [1, 0]], digits=8, complete=True, order=order)
    assert_numbered(certificate, [-1, 1])
    assert "modulus, then by imaginary part, then by real part. " in certificate.report.closing


def test_a_double_eigenvalue_on_one_chain_with_two_very_close_ones():
    matrix = jordan([(0, 4)]).tolist()
    matrix[1][0] = "1e-120"  # the eigenvalues are 0, 0 and ±1e-60
    certificate = certify.produce(matrix, index="1-4", digits=8)
    assert [value.multiplicity for value in certificate.eigenvalues] == [1, 2, 1]

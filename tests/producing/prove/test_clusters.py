"""Clusters, angles and exceptional points."""

from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq, fmpq_mat
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import falsehoods
from scipy import linalg
from support import EXAMPLES, encloses

import certify


def test_the_hadamard_matrix():
    claims = certify.produce(linalg.hadamard(8), complete=True).report.claims
    root = Fraction("2.8284271247461900976033774484193961571393")
    assert [(claim["index"], claim["multiplicity"]) for claim in claims] == [(1, 4), (5, 4)]
    assert encloses(claims[0], -root)
    assert encloses(claims[1], root)


def test_a_jordan_block():
    [claim] = certify.produce(np.eye(8, k=1) + 2j * np.eye(8)).report.claims
    assert (claim["multiplicity"], claim["ltp"]["order"]) == (8, 8)
    assert encloses(claim, 0, 2, error=0)


def test_a_jordan_block_beside_another_eigenvalue():
    matrix = linalg.block_diag([[0]], np.eye(3) + np.eye(3, k=1))
    assert [value.multiplicity for value in certify.produce(matrix, digits=8).eigenvalues] == [1, 3]


@pytest.mark.parametrize(
    ("low", "high", "near"), [(0.9, 1, 1.18), (0.35, 0.45, 1.94), (0.01, 0.1, 2.72), (0, 0.01, 3.74)]
)
def test_the_weaker_exceptional_points_of_the_lattice(command, low, high, near):
    options = ("--vary", "alpha", "--between", low, high, "--near", near, "--digits", 20, "-o", "out.json")
    assert command("exceptional-point", "lattice", *options)[0] == 0
    (claim,) = certify.load("out.json").report.claims
    assert low < Fraction(claim["interval"][0]) < high
    assert encloses(claim, near, error=Fraction(1, 100))


def test_a_double_eigenvalue_of_a_lattice(tmp_path):
    path = tmp_path / "double.toml"
    path.write_text('space = "Z"\n[bands]\n0 = "n^2"\n1 = "1"\n')  # triangular, so n and -n share a chain
    claims = certify.produce(path, index="1-3", digits=15, complete=True).report.claims
    assert [(claim["index"], claim["multiplicity"]) for claim in claims] == [(1, 1), (2, 2)]
    assert encloses(claims[1], 1, error=0)


def test_planted_jordan_structures_are_counted():
    outcomes = []

    @settings(max_examples=30)
    @given(
        st.lists(st.tuples(st.integers(-1, 1), st.integers(1, 3)), min_size=1, max_size=3),
        st.lists(st.tuples(st.integers(0, 8), st.integers(0, 8), st.integers(-2, 2)), max_size=8),
        st.sampled_from([0, fmpq(1, 10**120)]),
    )
    def check(blocks, shears, perturbation):
        jordan = linalg.block_diag(*(value * np.eye(size) + np.eye(size, k=1) for value, size in blocks))
        matrix, size = fmpq_mat(jordan.astype(int).tolist()), len(jordan)
        for j, k, amount in shears:
            shear = fmpq_mat(np.eye(size, dtype=int).tolist())
            shear[j % size, k % size] += amount * (j % size != k % size)
            matrix = shear * matrix * shear.inv()
        matrix[size - 1, 0] += perturbation
        try:
            claims = certify.produce(matrix, digits=8).report.claims
        except certify.NotCertifiedError as error:
            claims = error.certificate.report.claims if error.certificate else ()
        planted = Counter(value for value, size in blocks for _ in range(size))
        counted = Counter()
        for claim in claims:
            value = round(Fraction(claim["re"]))
            assert encloses(claim, value, error=Fraction(1, 10**12))
            counted[value] += claim["multiplicity"]
            assert perturbation or claim["multiplicity"] == planted[value]  # a perturbation may part them
        assert counted <= planted
        assert perturbation or counted == planted
        outcomes.append(counted == planted)

    check()
    assert sum(outcomes) >= 0.9 * len(outcomes)


@pytest.mark.parametrize(
    ("source", "name", "between", "near", "parameter", "value"),
    [
        (
            "lattice",
            "alpha",
            (1.85, 1.95),
            0.83,
            "1.903476204102849135472549421",
            "0.826243487415240652484502730",
        ),
        (
            "lattice",
            "alpha",
            (0.5, 0.6),
            -1.34,
            "0.540616401780817070904700220",
            "-1.344256848552695827456365719",
        ),
        (
            EXAMPLES / "mathieu.toml",
            "q",
            (1.4, 1.5),
            2.09,
            "1.468768613785141992307",
            "2.088698902749695407422",
        ),
        (EXAMPLES / "dimer.toml", "gamma", (1, 1.1), 0, "1", "0"),
    ],
)
def test_an_exceptional_point(command, source, name, between, near, parameter, value):
    options = ("--vary", name, "--between", *between, "--near", near, "--digits", 20, "-o", "out.json")
    assert command("exceptional-point", source, *options)[0] == 0
    [claim] = certify.load("out.json").report.claims
    (low, high), error = map(Fraction, claim["interval"]), Fraction(1, 10**21)
    assert claim["kind"] == "exceptional-point"
    assert low - error <= Fraction(parameter) <= high + error
    assert max(high - low, Fraction(claim["radius"])) <= Fraction(1, 10**20)
    assert encloses(claim, value, error=error)


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        ('[["i*a", 2], [2, "-i*a"]]', "no collision"),
        ('[["a", 0], [0, "2 - a"]]', "merely cross"),
        ('[[0, "a - 1"], ["(a - 1)^2", 0]]', "independent eigenvectors"),
        ('[[0, 1], ["a - 1 + 1e-9i", 0]]', "seem to meet at a = 1-1e-09i"),
    ],
)
def test_no_exceptional_point_is_claimed(command, tmp_path, matrix, cause):
    (tmp_path / "m.toml").write_text(f"matrix = {matrix}")
    status, _, errors = command(
        "exceptional-point", "m.toml", "--vary", "a", "--between", 0.93, 1.1, "--near", 0
    )
    assert status == 1
    assert cause in errors
    assert [path.name for path in tmp_path.iterdir()] == ["m.toml"]


@pytest.mark.parametrize(
    ("source", "indices"), [("lattice", "6,7"), ("cubic", "1,4"), ("long-range-lattice", "1,5")]
)
def test_the_angle_between_two_eigenvectors(command, source, indices):
    assert command("angle", source, "--index", indices, "--digits", 8, "-o", "out.json")[0] == 0
    report = certify.load("out.json").report
    low, high = map(Fraction, report.claims[2]["sine"])
    assert high - low < 1e-6
    assert falsehoods(report) == []


@pytest.mark.parametrize("size", ["1", "1e-20", "1e20"])
def test_a_cluster_at_zero_takes_its_scale_from_the_matrix(size):
    trimer = [["i*s", "s/sqrt(2)", 0], ["s/sqrt(2)", 0, "s/sqrt(2)"], [0, "s/sqrt(2)", "-i*s"]]
    [claim] = certify.produce(trimer, parameters={"s": size}, digits=12, complete=True).report.claims
    assert (claim["index"], claim["multiplicity"]) == (1, 3)
    assert encloses(claim, 0, error=0)

"""Counts, indices and pseudospectra."""

from fractions import Fraction

import pytest
from oracle import falsehoods
from support import EXAMPLES, REFERENCE, encloses

import certify


@pytest.mark.parametrize(
    ("arguments", "count"),
    [
        (["cubic", "--rectangle", 2, 12, -1, 1], 3),
        (["cubic", "--disc", 2.5, 1, "--method", "cover"], 0),
        (["cubic", "--disc", "-5+3i", 2], 0),
        (["inverted-quartic", "--disc", 6, 6], 3),
        (["lattice", "--disc", 0, 2], 7),
        (["lattice", "--rectangle", -0.5, 0, -0.25, 0.25, "--method", "cover"], 1),
        (["lattice", "--rectangle", -9, -5, -1, 1], 0),
        (["advection-diffusion", "--rectangle", 0, 2.5, 0, 0], None),
        (["advection-diffusion", "--disc", 2, 1.5], 3),
        (["papkovich-fadle", "--disc", "12+10i", 3], 1),
        (["huygens-fresnel", "--param", "F=10", "--rectangle", 0.3, 1, -1, 1], 4),
        ([EXAMPLES / "skin.mtx", "--disc", 0, 100], 4),
    ],
)
def test_a_count(command, arguments, count):
    status, _, errors = command("count", *arguments, "--digits", 6, "-o", "out.json")
    if count is None:
        assert status == 1
        assert "boundary" in errors
        return
    report = certify.load("out.json").report
    assert (status, report.claims[-1]["count"]) == (0, count)
    assert report.claims[-1]["claims"] == list(range(1, count + 1))
    assert falsehoods(report) == []


def test_a_count_in_a_ladder_that_has_no_order(command):
    assert (
        command("count", EXAMPLES / "stark.toml", "--rectangle", 0.5, 1.5, -0.25, 0.25, "-o", "out.json")[0]
        == 0
    )
    value, count = certify.load("out.json").report.claims
    assert encloses(value, 1, error=0)
    assert count["count"] == 1


def test_an_empty_spectrum_is_proved_empty_in_a_disc(command):
    status, output, _ = command("count", "p^2 + i*x", "--disc", 3, 5)
    assert status == 0
    assert "holds no spectrum" in output


@pytest.mark.parametrize("source", ["cubic", "lattice"])
def test_one_index_is_proved_without_printing_the_earlier_ones(source):
    [claim] = certify.produce(source, index=23, digits=10, complete=True).report.claims
    assert claim["index"] == 23


def test_near_gets_an_index_too():
    [claim] = certify.produce("lattice", near="2.9+1.1i", digits=10, complete=True).report.claims
    assert encloses(claim, *REFERENCE["lattice"][str(claim["index"])])


def test_an_order_that_cannot_be_proved_keeps_the_enclosures(command, tmp_path):
    (tmp_path / "m.toml").write_text('bands = { 0 = "n^2 + i*(n + 1)" }\nspace = "Z"')
    status, _, errors = command("produce", "m.toml", "--index", "1-3", "--complete", "-o", "out.json")
    assert status == 1
    assert "no symmetry ties" in errors
    assert [value.index for value in certify.load("out.json").eigenvalues] == [1, None, None]


def test_real_parts_that_more_digits_can_part():
    values = certify.produce([["i + 1e-25", 1], [0, "2i"]], digits=5, complete=True).eigenvalues
    assert {value.index: round(complex(value).imag) for value in values} == {1: 2, 2: 1}


def test_indices_of_a_matrix_that_doubles_cannot_handle():
    matrix = [[j if k == j else 10**6 * (k == j + 1) for k in range(6)] for j in range(6)]
    assert certify.produce(matrix, index=2, digits=5, complete=True).eigenvalues[0].index == 2


def test_pseudospectra_of_the_oscillator_are_the_distance_to_its_spectrum(command):
    points = ["1.00000002", "1+1e-7i", "159.001", "1", "-3", "40+25i"]
    options = ("--grid", 0, 6, -1, 2, "--points", 4, 3, "--at", *points, "-o", "out.json")
    assert command("pseudospectrum", "p^2 + x^2", *options)[0] == 0
    claims = certify.load("out.json").report.claims
    assert len(claims) == 18
    for claim in claims:
        re, im, lower, upper = (Fraction(claim[name]) for name in ("re", "im", "lower", "upper"))
        square = min((re - value) ** 2 for value in range(1, 200, 2)) + im**2
        assert lower**2 <= square <= upper**2
        assert upper <= Fraction(11, 10) * lower or square < 1e-16


@pytest.mark.parametrize("source", ["cubic", "long-range-lattice", "huygens-fresnel", EXAMPLES / "skin.mtx"])
def test_pseudospectra_agree_with_a_dense_truncation(command, source):
    options = ["--param", "F=3"] * (source == "huygens-fresnel")
    assert command("pseudospectrum", source, *options, "--at", "0.5+0.5i", "9+i", "-o", "out.json")[0] == 0
    report = certify.load("out.json").report
    assert falsehoods(report) == []
    assert all(
        Fraction(claim["upper"]) <= Fraction(11, 10) * Fraction(claim["lower"]) for claim in report.claims
    )


@pytest.mark.parametrize(
    "name", ["papkovich-fadle", "inverted-quartic", "advection-diffusion", "long-range-lattice"]
)
def test_pseudospectral_bounds_are_close_for_other_families(command, name):
    assert command("pseudospectrum", name, "--at", "1+2i", 6.5, "-o", "out.json")[0] == 0
    claims = certify.load("out.json").report.claims
    assert [Fraction(claim["upper"]) <= Fraction(claim["lower"]) * Fraction(11, 10) for claim in claims] == [
        True
    ] * 2


def test_advection_with_strong_diffusion_gets_its_indices():
    found = certify.produce("advection-diffusion", parameters={"epsilon": 1}, index="1-3", complete=True)
    assert [eigenvalue.index for eigenvalue in found.eigenvalues] == [1, 2, 3]
    assert complex(found.eigenvalues[0]) == pytest.approx(1.4485, abs=1e-3)

"""Inputs that trip other programs, and places where doubles are useless."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy import sparse
from support import EXAMPLES, archived, edited, encloses, sampled, verify

import certify


def holds(value, exact):
    return abs(value.value - exact) <= mpmath.mpf(value.radius.str(5, radius=False)) * 1.001


def test_the_rotated_oscillator():
    values = certify.produce("p^2 + i*x^2", digits=30, complete=True).eigenvalues
    with mpmath.workdps(70):
        assert all(holds(value, mpmath.expjpi(0.25) * (2 * value.index - 1)) for value in values)
    assert [value.index for value in values] == list(range(1, 11))


def test_the_oscillator_has_no_doublets():
    first, second = certify.produce("p^2 + x^2", index=[80, 81]).report.claims
    assert encloses(first, 159, error=0)
    assert encloses(second, 161, error=0)
    assert first["multiplicity"] == second["multiplicity"] == 1


def test_an_empty_spectrum_certifies_nothing(command, tmp_path):
    status, _, errors = command("produce", "p^2 + i*x")
    assert status == 1
    assert "the spectrum is empty" in errors
    assert list(tmp_path.iterdir()) == []


def test_a_toeplitz_matrix_has_real_eigenvalues():
    matrix = [["0.4" if k == j + 1 else "0.7" if k == j - 1 else 0 for k in range(200)] for j in range(200)]
    values = certify.produce(matrix, index=[1, 100, 200], digits=20).eigenvalues
    with mpmath.workdps(120):
        for value, k in zip(values, (200, 101, 1), strict=True):
            assert value.is_real
            assert holds(value, 2 * mpmath.sqrt(mpmath.mpf("0.28")) * mpmath.cospi(mpmath.mpf(k) / 201))


def test_a_condition_number_above_1e60():
    matrix = sparse.diags([[1.0] * 59, [2.0**-8] * 59], [1, -1])
    [value] = certify.produce(matrix, index=30, digits=20).eigenvalues
    assert value.condition > 1e60
    with mpmath.workdps(200):
        assert holds(value, mpmath.cospi(mpmath.mpf(31) / 61) / 8)


@pytest.mark.parametrize("written", ["1.1", 1.1, "11/10", Fraction(11, 10)])
def test_a_typed_decimal_is_exact(written):
    certificate = certify.produce("p^2 + g*x^2", parameters={"g": written}, index=1, digits=5)
    assert certificate.report.operator == "p^2 + 11/10*x^2"


def test_two_claims_for_one_eigenvalue_count_once():
    document = archived("count-cover")
    twice = {"claims": lambda claims: [claims[0], *claims]}
    assert verify(edited(document, twice)).claims[-1]["count"] == 1
    both = twice | {"claims/2/census/claims": [1, 2], "claims/2/count": 2}
    assert "census.disjoint" in verify(edited(document, both)).reason


def test_close_doublets_are_parted_and_numbered():
    values = certify.produce("p^2 + (x^2 - 9)^2", index="1-4", digits=20, complete=True).eigenvalues
    assert [(value.index, value.multiplicity) for value in values] == [(1, 1), (2, 1), (3, 1), (4, 1)]
    assert 0 < values[1].value - values[0].value < 1e-13


def test_doublets_past_the_digits_share_a_claim(command):
    status, output, _ = command("produce", "p^2 + (x^2 - 25)^2", "--index", "1-4", "--digits", 10)
    assert status == 0
    assert output.count("multiplicity 2") == 2
    assert "share a cluster claim" in output


def test_a_strong_coupling_scales_the_spectrum():
    [strong] = certify.produce("p^2 + 1e10*i*x^3", index=1, digits=20).report.claims
    assert encloses(strong, "11562.670719881132937992191779999513764442", error=Fraction(1, 10**30))


@pytest.mark.parametrize(
    ("source", "near", "expected"),
    [
        ("lattice", "-1-1.4i", -1.0578395 - 1.3775841j),
        ("cubic", "20", 19.4515291),
        ("p^2 + x^2 - 9", "-6.2", -6),
    ],
)
def test_near_takes_negative_and_complex_numbers(command, source, near, expected):
    assert command("produce", source, "--near", near, "--digits", 8, "-o", "out.json")[0] == 0
    [value] = certify.load("out.json").eigenvalues
    assert complex(value) == pytest.approx(expected, abs=1e-6)


def test_a_stark_ladder_has_no_first_eigenvalue_but_has_near_ones():
    with pytest.raises(certify.InputError, match="near="):
        certify.produce(EXAMPLES / "stark.toml")
    [claim] = certify.produce(EXAMPLES / "stark.toml", near=-7.2).report.claims
    assert encloses(claim, -7, error=0)


def test_digits_out_of_reach_keep_what_was_proved(command):
    arguments = ("advection-diffusion", "--param", "epsilon=1/2", "--index", 1, "--digits", 30)
    status, _, errors = command("produce", *arguments, "--engine", "band", "-o", "out.json")
    assert status == 1
    assert "reaches a radius of" in errors
    assert certify.load("out.json").eigenvalues[0].radius < 0.01


@pytest.mark.parametrize("seed", sampled(range(5), usual=[0]))
def test_random_potentials_need_no_option(seed):
    draw = np.random.default_rng(seed)
    terms = [f"({draw.integers(1, 30)}/10 + {draw.integers(1, 30)}i/10)*x^{k}" for k in range(3 + seed)]
    values = certify.produce(" + ".join(["p^2", *terms]), index="1-4", digits=25, complete=True).eigenvalues
    assert [value.index for value in values] == [1, 2, 3, 4]


def test_modes_of_other_stokes_sectors_do_not_shift_the_numbering():
    formula = "p^2 + (3 - 1.2i)x + (2.7 + 2.3i)x^2 - (2.5 + 2.9i)x^3 + (0.7 - 1.1i)x^4 - (0.3 + 0.6i)x^5"
    (value,) = certify.produce(formula, index=1, digits=10, complete=True).eigenvalues
    assert value.index == 1


@pytest.mark.parametrize("digits", [5, 15, 31, 80])
def test_a_lattice_doublet_is_parted_at_any_digits(digits):
    mathieu = {"space": "Z", "bands": {-1: "i", 0: "4*n^2", 1: "i"}}
    values = certify.produce(mathieu, index="10-11", digits=digits).eigenvalues
    assert sum(value.multiplicity for value in values) == 2
    assert digits < 17 or len(values) == 2  # they are 6e-17 apart
    assert all(abs(complex(value) - 99.99494966502241) < 1e-5 for value in values)


def test_a_long_hop_leaves_the_gap_provable():
    lattice = {"space": "Z", "bands": {-16: 1, 0: "n^2/20", 7: "i/2"}}
    sites = np.arange(-150, 151)
    matrix = np.diag(sites**2 / 20) + np.eye(301, k=-16) + 0.5j * np.eye(301, k=7)
    [value] = certify.produce(lattice, index=1, digits=8).eigenvalues
    assert abs(complex(value) - min(np.linalg.eigvals(matrix), key=lambda z: z.real)) < 1e-7


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (("produce", "cubic", "--near", "1e30"), "choose a nearer point"),
        (("count", "lattice", "--disc", 0, "1e6"), "further to the left"),
    ],
)
def test_a_request_out_of_reach_is_refused_before_the_search(command, arguments, advice):
    status, _, errors = command(*arguments)
    assert (status, advice in errors) == (1, True)

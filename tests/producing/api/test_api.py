"""The public Python API."""

import flint
import mpmath
import numpy as np
import pytest
import scipy.sparse
from support import ARCHIVE, REFERENCE

import certify
import checker

ROWS = [[1, 2], [3, 4]]


def test_the_public_names():
    assert checker.__all__ == ["FLINT_LOCK", "Explanation", "Report", "explain", "verify"]
    assert dir(certify) == sorted(certify.__all__)
    assert all(getattr(certify, name).__doc__ for name in certify.__all__)


@pytest.mark.parametrize(
    "kind",
    [
        np.array,
        scipy.sparse.csr_array,
        mpmath.matrix,
        flint.fmpz_mat,
        flint.fmpq_mat,
        flint.arb_mat,
        flint.acb_mat,
    ],
)
def test_a_matrix_from_each_library(kind):
    assert certify.operator(kind(ROWS)).statement() == certify.operator(ROWS).statement()


def test_a_float_in_a_matrix_is_its_binary_value():
    (value,) = certify.produce(np.array([[0.1]]), digits=30).eigenvalues
    with flint.ctx.workprec(200):
        assert value.ball.contains(0.1)
        assert not value.ball.contains(flint.fmpq(1, 10))


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ([[1, 2]], "square"),
        ([[1, 2], [3]], "differ in length"),
        ([], "square|empty"),
        ([[np.nan]], r"entry \[0, 0\]"),
        ([[mpmath.inf]], r"entry \[0, 0\]"),
        ([[None]], r"entry \[0, 0\]"),
        (flint.arb_mat([[flint.arb(1, 1)]]), "radius"),
        (np.ones(3), "matrix"),
        (7, "matrix"),
    ],
)
def test_what_is_no_matrix(source, cause):
    with pytest.raises(certify.InputError, match=cause):
        certify.operator(source)


def test_results_keep_all_their_digits_and_leave_the_callers_precision(tmp_path):
    before = flint.ctx.prec, mpmath.mp.prec
    certify.produce("p^2 + x^2 + x", index=2, digits=60).save(tmp_path / "saved.json")
    (value,) = certify.load(tmp_path / "saved.json").eigenvalues
    assert (value.multiplicity, value.is_real, value.index, value.assumptions) == (1, True, None, ())
    assert value.ball.contains(2.75)
    assert value.ball.rad() < 2e-60
    assert abs(value.value - 2.75) < 1e-60
    assert complex(value) == 2.75
    assert value.condition.contains(1)
    assert value.ltp_constant >= 1
    assert (flint.ctx.prec, mpmath.mp.prec) == before


def test_an_mpmath_value_is_not_rounded_to_a_double():
    value = certify.load(ARCHIVE / "potential.json").eigenvalues[0].value
    assert isinstance(value, mpmath.mpf)
    precise = certify.produce(index=1).eigenvalues[0].value
    with mpmath.workdps(50):
        assert abs(precise - mpmath.mpf(REFERENCE["cubic"]["1"][0])) < 1e-31


def test_the_eigenfunction_of_a_shifted_oscillator():
    function = certify.produce("p^2 + x^2 + 2i*x", index=1, digits=15).eigenvalues[0].eigenfunction
    x = np.linspace(-4, 4, 17)
    values, exact = function(x), np.exp(-x * x / 2 - 1j * x) / np.pi**0.25
    assert function.error < 1e-14
    assert np.allclose(values * abs(values[8]) / values[8], exact, rtol=0, atol=1e-12)


def test_the_eigenvector_of_a_lattice_solves_its_equation():
    value = certify.produce("lattice", index=1, digits=15).eigenvalues[0]
    n = np.arange(-40, 41)
    u = value.eigenfunction(n)
    image = np.roll(u, 1) + np.roll(u, -1) + (n * n / 10 + 2j * np.sin(n)) * u
    assert np.linalg.norm(u) == pytest.approx(1)
    assert np.linalg.norm(image - complex(value) * u) < 1e-12


@pytest.mark.parametrize("name", ["strip", "cluster"])
def test_no_eigenfunction_is_offered_without_a_proof(name):
    value = certify.load(ARCHIVE / f"{name}.json").eigenvalues[0]
    assert value.condition is None
    with pytest.raises(certify.InputError, match="simple eigenvalue"):
        value.eigenfunction  # noqa: B018


def test_a_conditional_result_says_so_wherever_it_is_shown():
    certificate = certify.load(ARCHIVE / "strip.json")
    shown = repr(certificate), certificate._repr_html_(), repr(certificate.eigenvalues[0])
    assert all("CONDITIONAL" in text for text in shown)


def test_loading_refuses_what_the_checker_refuses():
    with pytest.raises(certify.InputError, match=r"gap\.count"):
        certify.load(ARCHIVE / "rejected/gap.count.json")


@pytest.mark.parametrize("name", ["potential", "equation-orr-sommerfeld"])
def test_an_eigenvalue_has_parts_with_all_their_digits(name):
    eigenvalue = certify.load(ARCHIVE / f"{name}.json").eigenvalues[0]
    assert (eigenvalue.real, eigenvalue.imag) == (eigenvalue.value.real, eigenvalue.value.imag)
    assert complex(eigenvalue.real, eigenvalue.imag) == complex(eigenvalue)
    assert (eigenvalue.imag == 0) == eigenvalue.is_real

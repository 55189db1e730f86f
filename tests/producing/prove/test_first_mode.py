"""A threshold at which every other mode is proved to decay."""

import math

import pytest
from support import ARCHIVE

import certify

STRING = {"domain": [0, "pi"], "conditions": ["u(0) = u(pi) = 0"], "parameters": {"g": 1}}
HEAT = STRING | {"equation": "u'' + g*u = lambda*u", "order": "largest-real"}  # the eigenvalues are g − n²
WELL = STRING | {"equation": "-u'' - g*u = lambda*u"}


def first(source, between, **options):
    options = {"near": 0, "part": "real", "digits": 5} | options
    return certify.threshold(source, vary="g", between=between, complete=True, **options)


@pytest.mark.parametrize(
    ("source", "grow", "words"), [(HEAT, "above", "lambda < 0"), (WELL, "below", "lambda > 0")]
)
def test_the_order_tells_which_modes_grow(source, grow, words):
    certificate = first(source, (0.5, 1.75))
    [claim] = certificate.thresholds
    assert claim.interval.low <= 1 <= claim.interval.high
    assert (claim.grow, claim.has_conjugate) == (grow, False)
    assert f"every other eigenvalue has Re {words}" in certificate.report.theorem
    assert "or the least stable" not in certificate.report.theorem
    assert any(f"real part is {grow} 0" in note for note in certificate.notes)


def test_a_mode_that_grows_already_is_named_and_the_threshold_is_kept():
    with pytest.raises(certify.NotCertifiedError, match="the mode near 3 grows already") as refusal:
        first(HEAT, (3.5, 4.75))
    [claim] = refusal.value.certificate.thresholds
    assert claim.grow is None and claim.interval.low <= 4 <= claim.interval.high


@pytest.mark.parametrize("options", [{"part": "imaginary"}, {"order": "modulus"}])
def test_an_order_that_does_not_tell_is_refused(options):
    with pytest.raises(certify.InputError, match="must know which modes grow"):
        first(HEAT, (0.5, 1.75), **options)


def test_a_conjugate_pair_of_a_matrix_turns_neutral_together():
    rows = [["-g", 2, 0], [-2, 1, 0], [1, 1, 3]]
    [claim] = first({"matrix": rows, "parameters": {"g": 1}}, (0.5, 1.75), near="1.7i").thresholds
    assert claim.has_conjugate and claim.interval.low <= 1 <= claim.interval.high
    assert abs(complex(claim.disc.centre)) == pytest.approx(math.sqrt(3), abs=1e-4)


def test_a_conjugate_is_no_partner_at_a_level_of_the_imaginary_part():
    source = {"matrix": [[0, "g"], ["-g", 0]], "parameters": {"g": 1}}
    certificate = first(source, (0.5, 1.75), near="1i", part="imaginary", level=1, order="largest-imaginary")
    assert not certificate.thresholds[0].has_conjugate
    assert "every other point of the spectrum has Im w < 1" in certificate.report.theorem


def test_a_second_neutral_mode_that_is_no_conjugate_is_refused():
    rows = [["1 - g", 0], [1, "(1 - g)/2 + 3*i"]]
    with pytest.raises(certify.NotCertifiedError, match="seems to be neutral too"):
        first({"matrix": rows, "parameters": {"g": 1}}, (0.5, 1.75))


def test_the_theorem_names_the_pair():
    theorem = certify.load(ARCHIVE / "threshold-others.json").report.theorem
    assert "Its complex conjugate" in theorem and "least stable pair" in theorem
    assert "may come before" not in theorem


def test_on_a_ray_the_theorem_leaves_the_continuous_spectrum_open():
    conditions = ["u'(0) = -g*u(0)", "u(inf) = 0"]  # the eigenvalue is g² − 1
    source = HEAT | {"equation": "u'' - u = lambda*u", "domain": [0, "inf"], "conditions": conditions}
    theorem = first(source, (0.75, 1.5)).report.theorem
    assert "least stable mode.\n   Nothing is claimed about a continuous spectrum." in theorem

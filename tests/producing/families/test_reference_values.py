"""Every family against values that other methods gave."""

from fractions import Fraction

import mpmath
import pytest
from support import REFERENCE, encloses

import certify


def assert_encloses(certificate, name, indices, digits):
    assert len(certificate.report.claims) == len(indices)
    for claim, index in zip(certificate.report.claims, indices, strict=True):
        assert encloses(claim, *REFERENCE[name][str(index)])
        assert Fraction(claim["radius"]) <= Fraction(1, 10**digits)


def test_the_papers_table_and_its_condition_numbers():
    indices = [*range(1, 11), 100]
    certificate = certify.produce(index=indices)
    assert certificate.verdict == "verified"
    assert_encloses(certificate, "cubic", indices, 31)
    claims = dict(zip(indices, certificate.report.claims, strict=True))
    assert all(claim["real"] and claim["index"] is None for claim in claims.values())
    published = {
        1: "1.6150626403",
        2: "6.3131542610",
        5: "1061.881196",
        10: "7591100.644",
        100: "3.297770121e77",
    }
    for index, kappa in published.items():
        assert all(abs(Fraction(end) / Fraction(kappa) - 1) < 5e-10 for end in claims[index]["condition"])


def test_the_papers_route_is_conditional_and_encloses_the_same_values():
    certificate = certify.produce(index="1-10,100", ltp="paper")
    assert (certificate.verdict, certificate.report.exit_code) == ("conditional", 3)
    assert_encloses(certificate, "cubic", [*range(1, 11), 100], 31)
    assert all(len(claim["assumptions"]) == 5 for claim in certificate.report.claims)
    assert "ASSUME" in certificate.report.theorem


def test_index_300():
    [claim] = certify.produce(index=300, digits=40).report.claims
    assert encloses(claim, "2355.24741058883298384254766374056769071746580", error=Fraction(1, 10**40))


def test_200_digits():
    [claim] = certify.produce(index=7, digits=200).report.claims
    assert encloses(claim, *REFERENCE["cubic"]["7"])
    assert Fraction(claim["radius"]) <= Fraction(1, 10**200)


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("cubic", 10),
        ("inverted-quartic", 10),
        ("advection-diffusion", 6),
        ("lattice", 21),
        ("long-range-lattice", 4),
        pytest.param("long-range-lattice", 21, marks=pytest.mark.repeat),
        ("papkovich-fadle", 10),
        pytest.param("huygens-fresnel", 3, marks=pytest.mark.repeat),  # a smaller resonator is below
    ],
)
def test_a_named_example_with_its_indices(name, count):
    indices = list(range(1, count + 1))
    certificate = certify.produce(name, index=indices, digits=10, complete=True)
    assert_encloses(certificate, name, indices, 10)
    assert [value.index for value in certificate.eigenvalues] == indices


@pytest.mark.parametrize("source", ["p^2 + x^4", "p^2 + x^2 + i*x^3", "p^2 + i*x^5", "papkovich-fadle"])
def test_30_digits(source):
    indices = range(1, len(REFERENCE[source]) + 1)
    assert_encloses(certify.produce(source, index=indices, digits=30), source, indices, 30)


def test_a_resonator_with_other_parameters():
    certificate = certify.produce("huygens-fresnel", parameters={"F": 10, "M": 2}, digits=30, complete=True)
    assert_encloses(certificate, "huygens-fresnel F=10 M=2", range(1, 11), 30)


def test_a_high_papkovich_fadle_eigenvalue_solves_its_equation():
    [value] = certify.produce("papkovich-fadle", index=49, digits=25).eigenvalues
    with mpmath.workdps(40):
        k = mpmath.sqrt(value.value)
        assert min(abs(mpmath.sin(2 * k) - sign * 2 * k) for sign in (1, -1)) < 1e-22

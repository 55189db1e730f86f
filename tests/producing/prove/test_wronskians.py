"""The rays and the wedge that the producer chooses for a polynomial potential."""

import orjson
import pytest
from gmpy2 import mpq

import certify
from certify.core.numbers import Gaussian
from certify.core.polynomial import PolynomialPotential
from certify.determinant.rays import has_zero
from second_checker.second_checker import verify as second_verdict


def method_of(certificate):
    return orjson.loads(certificate.data)["order"]["census"]["method"]


@pytest.mark.parametrize(
    ("potential", "lowest"),
    [
        ("x^2 + 0.001*i*x^3", 1 + 11e-6 / 16),  # by perturbation theory
        ("x^2 + 1e-6*x^4", 1 + 3e-6 / 4),
        ("x^2 + 1e-5*i*x^5", 1),
        ("x^2 + 1e-6*(i - 1)*x^4", 1 - 3e-6 / 4),  # the middle of the sector meets no barrier
        ("x^2 + 1e-4*x^3 + 1e-7*x^4", 1 + 3e-7 / 4 - 11e-8 / 16),  # the barrier needs doublings
        ("i*x^3 + 1e-6*x^4", 1.156266682),  # the wedge must cancel the cubic term
    ],
)
def test_a_tiny_leading_term_does_not_lengthen_the_rays(potential, lowest):
    certificate = certify.produce(f"p^2 + {potential}", index=1, digits=10, complete=True)
    (eigenvalue,) = certificate.report.claims
    assert eigenvalue["index"] == 1
    assert float(eigenvalue["re"]) == pytest.approx(lowest, abs=3e-9)
    method = method_of(certificate)
    assert max(method["right"]["terms"], method["left"]["terms"]) < 600
    assert second_verdict(certificate.data)[0] == "verified"


def test_the_rays_of_a_pt_symmetric_potential_are_mirror_images():
    """Then the checker solves only one of them."""
    method = method_of(certify.produce("p^2 + i*x^3 + x^2", index=3, digits=6, complete=True))
    re, im = method["right"]["step"]
    assert method["left"] == method["right"] | {"step": [f"-{re}", im]}
    assert method["base"][0] == method["disc"]["centre"][1] == "0"


@pytest.mark.parametrize(
    ("z", "is_eigenvalue"), [(1 + 11e-6 / 16, True), (1.1, False), (3, True), (2, False)]
)
def test_samples_find_a_zero_of_the_wronskian_near_a_narrow_well(z, is_eigenvalue):
    """The barrier begins so soon that a ray must run on for several times as far."""
    coefficients = (Gaussian(), Gaussian(), Gaussian(1), Gaussian(0, mpq(1, 1000)))
    assert has_zero(PolynomialPotential(mpq(1), coefficients), z, 0.001) == is_eigenvalue

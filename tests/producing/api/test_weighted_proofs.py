"""Proofs for problems with weighted ends, against closed forms."""

from fractions import Fraction

import numpy as np
import pytest
from gmpy2 import mpq

import certify
from certify.core.numbers import Gaussian
from certify.core.regions import Disc
from certify.determinant.frames import decoupled, invariant_graph
from certify.determinant.plan import Plan
from certify.determinant.rates import balance, rates

WELL = {"equation": "-u'' - 2*sech(x)^2*u = lambda*u", "domain": ["-inf", "inf"], "weight": "1/4"}
COULOMB = {"equation": "-u'' - 2/x*u = lambda*u", "domain": [0, "inf"], "conditions": ["u(0) = 0"]}


def path_of(source):
    return certify.operator(source).determinant().path


def test_growing_coefficients_are_balanced():
    path = path_of("p^4 + x^4")
    assert balance(path, 1) == (1, (0, 1, 2, 3), (0, 0, 0, 0))
    assert np.allclose(rates(path, 1, 5) ** 4, -1)


def test_the_exponents_at_a_pole():
    path = path_of(COULOMB)
    exponents = float(path.ends[0].powers[0]) - rates(path, 0, -1)[::-1]
    offsets = tuple(-shift for shift in balance(path, 0).shifts)
    assert np.allclose(exponents, [0, 1]) and offsets == (Fraction(0), Fraction(-1))


def test_a_frame_makes_a_jordan_block_dominant_on_its_diagonal():
    matrix = np.array([[-1, 50, 7], [0, -1, 3], [0, 0, 2]], complex)
    blocks = np.linalg.solve(frame := decoupled(matrix, [0] * len(matrix)), matrix @ frame)
    assert np.allclose(blocks.diagonal(), [-1, -1, 2])
    assert np.abs(blocks - np.diag(blocks.diagonal())).sum() < 1 / 2


def test_the_graph_is_invariant_off_the_centre():
    blocks = np.array([[[-1, 0], [0, 1]], [[0.1, 0.2], [0.3, 0]]], complex)
    vector = np.array([1, invariant_graph(blocks, 1).sum()])
    image = blocks.sum(axis=0) @ vector
    assert np.allclose(image, image[0] * vector)


def test_an_eigenfunction_on_weighted_rays_and_its_derivatives():
    [claim] = certify.produce(WELL, near=-1, digits=10).eigenvalues
    assert abs(complex(claim) + 1) <= 1e-10
    x = np.array([-2, 0.3, 1])
    u = 2**-0.5 / np.cosh(x)
    for derivative, values in enumerate([u, -u * np.tanh(x), u * (1 - 2 / np.cosh(x) ** 2)]):
        assert np.allclose(claim.eigenfunction(x, derivative), values, 0, 1e-10)
    with pytest.raises(certify.InputError, match="whole number"):
        claim.eigenfunction(x, -1)


def test_steps_leave_a_singular_end():
    [claim] = certify.produce(COULOMB, near=-1, digits=12).eigenvalues
    assert abs(complex(claim) + 1) <= 1e-12


def test_channels_may_grow_with_different_powers():
    equations = ["-u'' + x^2*u = lambda*u", "-v'' + 5*v + x*u = lambda*v"]
    source = {"unknowns": ["u", "v"], "equations": equations, "domain": ["-inf", "inf"]}
    [claim] = certify.produce(source, near=1.1, digits=6).eigenvalues
    assert abs(complex(claim) - 1) <= 1e-6


def test_a_count_follows_the_eigenvalue_along_a_graph():
    [count] = certify.count(WELL, disc=(-1, "1/10"), digits=5).counts
    assert count.count == 1


def test_no_plan_serves_a_disc_that_meets_the_continuous_spectrum():
    with pytest.raises(certify.NotCertifiedError, match="continuous spectrum"):
        Plan(path_of(WELL), Disc(Gaussian(-1), mpq(2)), 48).route(0)

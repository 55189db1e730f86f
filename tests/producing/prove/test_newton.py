"""Newton's method finds a planted eigenvalue, with each kind of Jacobian."""

import numpy as np
import pytest
from gmpy2 import mpc, mpfr

import certify
from certify.band.newton import by_doubles, eigenpair
from certify.core.numbers import log2, precision


def planted(diagonal, reach):
    """A basis for a triangular matrix, whose eigenvalues are its diagonal."""
    noise = np.random.default_rng(reach).integers(-2, 3, (len(diagonal),) * 2)
    noise[0] = 0  # so that an eigenvalue which is there twice has no Jordan chain
    matrix = np.diag(diagonal) + np.tril(np.triu(noise, 1), reach)
    return certify.operator(matrix.tolist()).discretise(0, 0)


@pytest.mark.parametrize(("size", "reach", "in_doubles"), [(20, 2, False), (40, 39, True), (150, 20, True)])
@pytest.mark.parametrize("start", [mpfr(30.01), mpc(30.01, 0.02)])
@pytest.mark.parametrize("adjoint", [False, True])
def test_a_simple_eigenvalue_is_refined(size, reach, in_doubles, start, adjoint):
    basis = planted(range(0, 10 * size, 10), reach)
    with precision(400):
        value, _ = eigenpair(basis, start, 10, 300, adjoint)
        assert log2(abs(value - 30)) < -290
        assert type(value) is type(start)
        assert (by_doubles(basis, start, 10, 1, 300, adjoint) is not None) == in_doubles


def test_a_double_eigenvalue_gets_its_whole_space():
    basis = planted([30, *range(10, 400, 10)], 39)
    with precision(400):
        (a, b), (c, d) = by_doubles(basis, mpc(30.01), 10, 2, 300, False).values
        assert log2(abs(a - 30) + abs(b) + abs(c) + abs(d - 30)) < -290


def test_an_aim_past_the_precision_is_given_up():
    with precision(100):
        assert eigenpair(certify.operator([[1, 1], [1, 2]]).discretise(0, 0), mpfr(0.4), 2, 300) is None

"""A characteristic equation serves the commands as any equation does."""

import math

import mpmath
import pytest

import certify

DELAY = {"characteristic": [["lambda + a*exp(-lambda)"]], "parameters": {"a": 1}}


def test_the_rightmost_roots_come_first_and_have_no_eigenfunction():
    first, second = certify.produce(DELAY, index="1-2", digits=10, progress=False).eigenvalues
    root = complex(mpmath.lambertw(-1))
    assert [complex(first.value), complex(second.value)] == pytest.approx([root.conjugate(), root], abs=1e-9)
    with pytest.raises(certify.InputError, match="has no eigenfunction"):
        _ = first.eigenfunction


def test_an_order_with_no_first_root_is_refused():
    with pytest.raises(certify.NotCertifiedError, match="no first eigenvalue"):
        certify.produce(DELAY, index=1, order="real", progress=False)


def test_the_delay_equation_loses_its_stability_at_a_right_angle():
    found = certify.threshold(DELAY, vary="a", between=(1, 2), near=1.5j, part="real", digits=8)
    assert found.verdict == "verified"
    assert f"{math.pi / 2:.10f}"[:-2] in str(found)

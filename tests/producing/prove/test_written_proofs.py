"""Proofs across interfaces, and with the eigenvalue inside a function, against closed forms."""

import json
import math

import mpmath
import numpy as np
import pytest
from gmpy2 import mpc, mpfr, mpq
from written import COMPOSITE, DRIVEN, KICKED, root

import certify
import checker
from certify.core.estimates import Seed
from certify.core.numbers import Gaussian
from certify.core.regions import Disc
from certify.determinant.engine import DeterminantEngine
from certify.determinant.holomorphic import clear_radius
from certify.determinant.plan import Plan
from certify.results.document import Document

LINE = ["-inf", "inf"]
DELAY = {"characteristic": [["lambda + a*exp(-lambda)"]], "parameters": {"a": 1}}
FIRST_ROOT = complex(mpmath.lambertw(-1))


def string(equation, *conditions, domain=(0, 1)):
    conditions = conditions or [f"u({domain[0]}) = u({domain[-1]}) = 0"]
    return {"equation": equation, "domain": list(domain), "conditions": list(conditions)}


def layers(equations, *conditions, outer=(0, 1), inner=(-1, 0)):
    domain = {"u": list(inner), "v": list(outer)}
    return {"unknowns": ["u", "v"], "equations": equations, "domain": domain, "conditions": list(conditions)}


def whispering(k):
    """Its zeros are the modes of a disc of index 2, with the angular number 3."""
    outside = mpmath.diff(lambda z: mpmath.hankel1(3, z), k) / mpmath.hankel1(3, k)
    return 2 * mpmath.besselj(3, 2 * k, 1) - outside * mpmath.besselj(3, 2 * k)


KICKED_STRING = string("-u'' + 3*delta(x)*u = lambda*u", domain=(-1, 1))
TWO_STRINGS = layers(
    ["-u'' = lambda*u", "-4*v'' = lambda*v"], "u(-1) = v(1) = 0", "u(0) = v(0)", "u'(0) = 4*v'(0)"
)
SUPPORTED_BEAM = string(
    "u'''' = lambda*u",
    *(
        "u(-1) = u''(-1) = 0",
        "u(1) = u''(1) = 0",
        "u(0-) = u(0+) = 0",
        "u'(0-) = u'(0+)",
        "u''(0-) = u''(0+)",
    ),
    domain=(-1, 0, 1),
)
OUTGOING = string("-u'' = lambda*u", "u(0) = 0", "2*u'(1) = i*sqrt(lambda)*u(1)")
SOLVABLE = {
    "a meeting at an interface": (KICKED_STRING, KICKED),
    "layers": (TWO_STRINGS, COMPOSITE),
    "layers of two orders": (
        layers(["-u'' = lambda*u", "v' = v"], "u(-1) = 0", "u(0) = u'(0) = v(0)"),
        DRIVEN,
    ),
    "a pivot on the near side": (SUPPORTED_BEAM, math.pi**4),
    "a condition that is carried across": (
        string("-u'' + 3*delta(x - 1)*u = lambda*u", "u(0) = u(4)", "u'(0) = u'(4)", domain=(0, 4)),
        math.pi**2 / 4,
    ),
    "smallest ends": ({"equation": "-u'' - (2 + i)*delta(x)*u = lambda*u", "domain": LINE}, -0.75 - 1j),
    "cones": ({"equation": "-u'' - 2*delta(x)*u = lambda*u", "domain": LINE, "weight": "1/4"}, -1),
    "a singular end and a ray": (
        layers(
            ["u'' + u'/x + (4*lambda^2 - 9/x^2)*u = 0", "v'' + v'/x + (lambda^2 - 9/x^2)*v = 0"],
            *("u ~ x^3", "u(1) = v(1)", "u'(1) = v'(1)"),
            inner=(0, 1),
            outer=(1, "i*inf"),
        ),
        root(whispering, 2.4 - 0.1j),
    ),
    "a root in a coefficient": (string("-u'' = sqrt(lambda)*u"), math.pi**4),
    "functions of both": (
        string("-u''/(lambda + sin(x)) = exp(lambda)*(cos(x)^2 + sin(x)^2)*u/(lambda + sin(x))"),
        math.log(math.pi**2),
    ),
    "a function on a ray": ({"equation": "-u'' + x^2*u = exp(lambda)*u", "domain": LINE}, math.log(3)),
    "a function in a cone": (
        {"equation": "u'' + 2*sech(x)^2*u = exp(lambda - 1)*u", "domain": LINE, "weight": "1/4"},
        1,
    ),
    "a root in a condition": (
        OUTGOING,
        root(lambda k: 2 * mpmath.cos(k) - 1j * mpmath.sin(k), 1.5 - 0.5j) ** 2,
    ),
    "a root at an interface": (
        string(
            "-u'' = lambda*u",
            *("u(-1) = u(1) = 0", "u(0-) = u(0+)", "u'(0+) - u'(0-) = 2*sqrt(lambda)*u(0+)"),
            domain=(-1, 0, 1),
        ),
        (3 * math.pi / 4) ** 2,
    ),
    "a delay": (DELAY, FIRST_ROOT),
    "a matrix": ({"characteristic": [["lambda", "1"], ["-exp(-lambda)", "1"]]}, FIRST_ROOT),
}


def proved(source, value, multiplicity=1):
    """From an estimate that is given, at the first effort."""
    problem, engine = certify.operator(source), DeterminantEngine()
    [seed] = engine.part(problem, Seed(mpc(value), mpfr(0.5), 1, multiplicity), 12)
    witness = engine.prove(problem, seed, 12, effort=0)
    assert checker.verify(Document.of(problem.statement(), [witness.claim]).data).verdict == "verified"
    return witness


@pytest.mark.parametrize("name", SOLVABLE)
def test_a_simple_eigenvalue_is_refined_and_proved(name):
    source, value = SOLVABLE[name]
    witness = proved(source, value + 1e-10)
    assert abs(complex(witness.disc.centre) - value) < 2e-12
    assert "ltp" not in witness.claim and witness.claim["sides"]["mirror"] is None


def test_a_double_root_is_a_cluster():
    witness = proved({"characteristic": [["lambda + exp(-1 - lambda)"]]}, -1, multiplicity=2)
    assert (witness.disc.centre, witness.multiplicity) == (Gaussian(-1), 2)


@pytest.mark.parametrize(("source", "centre"), [(OUTGOING, -4), (string("-u'' = u/(lambda - 2)"), 2)])
def test_a_disc_that_meets_a_cut_or_a_pole_is_refused(source, centre):
    path = certify.operator(source).determinant().path
    with pytest.raises(certify.NotCertifiedError, match="a cut or a pole"):
        Plan(path, Disc(Gaussian(centre, mpq(1, 2)), mpq(1)), 64).route(0)
    assert clear_radius(path, Disc(Gaussian(centre, mpq(3, 4)), mpq(4))) == mpq(1, 2)


def test_a_region_beside_a_cut_is_covered_by_discs_that_keep_off_it():
    certificate = certify.count(OUTGOING, rectangle=(1, 13, -3, 1), digits=5)
    assert certificate.counts[0].count == 1  # tan k = -2i, for k = sqrt(lambda)
    assert len(json.loads(certificate.data)["claims"][-1]["census"]["method"]["discs"]) > 1


def test_a_singular_end_with_exponents_takes_no_function_of_the_eigenvalue():
    with pytest.raises(certify.NotCertifiedError, match="inside a function"):
        proved(string("u'' + u'/x + sqrt(lambda)*u = 0", "u ~ x^0", "u(1) = 0"), 33.4452398820247)


def test_a_count_across_an_interface():
    claims = certify.count(KICKED_STRING, disc=(0, 12), digits=12).eigenvalues
    assert np.allclose([complex(claim.disc.centre) for claim in claims], [KICKED, math.pi**2])


def test_a_count_finds_each_root_of_a_delay_equation():
    claims = certify.count(DELAY, rectangle=(-4, 1, -30, 30), digits=12).eigenvalues
    found = sorted((complex(claim.disc.centre) for claim in claims), key=np.imag)
    assert np.allclose(found, [complex(mpmath.lambertw(-1, k)) for k in range(-5, 5)], 0, 2e-12)


def test_a_count_with_a_function_in_a_coefficient():
    claims = certify.count(string("-u'' = exp(lambda)*u"), rectangle=(1, 4, -1, 1), digits=8).eigenvalues
    assert np.allclose([complex(claim.disc.centre) for claim in claims], 2 * np.log([np.pi, 2 * np.pi]))


def test_a_delay_equation_turns_unstable():
    certificate = certify.threshold(DELAY, vary="a", between=(1, 2), near=1.5j, part="real", digits=12)
    assert certificate.verdict == "verified" and "1.5707963267" in str(certificate)


def test_a_sweep_follows_a_root():
    assert "verified: 3 of 3" in str(certify.sweep(DELAY, vary="a=1:2:3", near=-0.3 + 1.3j, digits=8))


def test_an_eigenfunction_with_a_function_in_a_coefficient():
    [claim] = certify.produce(string("-u'' = exp(lambda)*u"), near=2.29, digits=12).eigenvalues
    assert np.isclose(claim.eigenfunction(0.5), math.sqrt(2)) and claim.eigenfunction.error < 1e-14


def test_an_eigenfunction_has_its_kink():
    [claim] = certify.produce(KICKED_STRING, near=KICKED, digits=12).eigenvalues
    x, k = np.linspace(-1, 1, 9), KICKED.real**0.5
    expected = np.sin(k * (1 - abs(x))) / math.sqrt(1 - math.sin(2 * k) / (2 * k))
    assert np.allclose(claim.eigenfunction(x), expected) and claim.eigenfunction.error < 1e-14


def test_an_eigenfunction_with_a_pivot_on_the_near_side():
    [claim] = certify.produce(SUPPORTED_BEAM, near=97, digits=12).eigenvalues
    x = np.linspace(-1, 1, 9)
    assert np.allclose(claim.eigenfunction(x), -np.sin(np.pi * x))


def test_layers_have_no_eigenfunction():
    [claim] = certify.produce(TWO_STRINGS, near=COMPOSITE, digits=8).eigenvalues
    with pytest.raises(certify.InputError, match="only a part of the path"):
        _ = claim.eigenfunction

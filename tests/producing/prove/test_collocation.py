"""Estimates of the eigenvalues of boundary-value problems, against reference values and closed forms."""

import cmath
import json
import math
import pickle
from pathlib import Path

import numpy as np
import pytest
from gmpy2 import mpq
from support import sampled

from certify.core.errors import NotCertifiedError
from certify.core.numbers import Gaussian
from certify.core.regions import Disc, Rectangle
from certify.determinant.collocation import Collocation
from certify.readers.toml_file import read_toml

DATA = Path(__file__).parents[2] / "data"
REFERENCE = json.loads((DATA / "collocation.json").read_text())  # rows of index, real and imaginary part
LINE = ["-inf", "inf"]
HALF_LINE = [0, "inf"]
FIXED = ["u(0) = 0", "u(1) = 0"]


def from_file(case):
    name, *settings = case.split()
    given = dict(setting.split("=") for setting in settings)
    problem = read_toml((DATA / "problems" / name).read_text(), given, None)
    return Collocation(problem.boundary, problem.order)


def stated(equation, domain, conditions=()):
    table = {"equation": equation, "domain": domain} | ({"conditions": conditions} if conditions else {})
    problem = read_toml("\n".join(f"{key} = {json.dumps(value)}" for key, value in table.items()), {}, None)
    return Collocation(problem.boundary, problem.order)


def schroedinger(potential, domain=LINE, conditions=()):
    return stated(f"-u'' + ({potential})*u = lambda*u", domain, conditions)


def values(seeds):
    return [seed.value for seed in seeds for _ in seed.indices]


@pytest.mark.parametrize(
    "case", [case for case, rows in REFERENCE.items() if rows[0][0] and "1/10" not in case]
)
def test_reference_values_have_their_indices(case):
    found = values(from_file(case).spectrum(REFERENCE[case][-1][0]))
    for index, real, imaginary in REFERENCE[case]:
        assert found[index - 1] == pytest.approx(complex(real, imaginary), rel=2e-5, abs=1e-7)


CLOSED_FORMS = {
    "rotated": ("exp(i*pi/4)*x^2", LINE, (), [cmath.exp(1j * math.pi / 8) * (2 * n + 1) for n in range(10)]),
    "far well": ("(x - 1000)^2", LINE, (), [1, 3, 5, 7]),
    "narrow": ("10^12*x^2", LINE, (), [1e6, 3e6, 5e6]),
    "wide": ("x^2/10^12", LINE, (), [1e-6, 3e-6, 5e-6]),
    "hydrogen": ("-2/x", HALF_LINE, ["u ~ x"], [-1 / n**2 for n in range(1, 11)]),
    "string": ("0*x", [0, 1], FIXED, [(math.pi * n) ** 2 for n in range(1, 101)]),
    "oscillator": ("x^2", LINE, (), [2 * n + 1 for n in range(100)]),
    "surface mode": ("0*x", [0, 1], ["u'(0) = -10000*u(0)", "u(1) = 0"], [-1e8]),
    "steep": ("x^20", LINE, (), [1.5605083429246651]),
}


@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_known_levels(name):
    *problem, levels = CLOSED_FORMS[name]
    assert values(schroedinger(*problem).spectrum(len(levels))) == pytest.approx(levels, rel=1e-6)


@pytest.mark.parametrize(
    ("potential", "levels"),
    [
        ("exp(-2*x) - 6.5*exp(-x)", [-(2.75**2), -(1.75**2), -(0.75**2)]),  # Morse
        ("-7.2/cosh(x)^2 + 2.16*i*sinh(x)/cosh(x)^2", [-(2.2**2), -(1.2**2), -(0.2**2)]),  # Scarf II
        ("-0.0101/cosh(x)^2", [-1e-4]),
    ],
)
def test_finitely_many_bound_states(potential, levels):
    assert values(schroedinger(potential).spectrum(8)) == pytest.approx(levels, rel=1e-5)


def test_legendre_and_bessel():
    legendre = stated("-((1 - x^2)*u')' = lambda*u", [-1, 1], ["u ~ (x + 1)^0", "u ~ (x - 1)^0"])
    assert values(legendre.spectrum(10)) == pytest.approx([n * (n + 1) for n in range(10)], abs=1e-6)
    bessel = stated("-u'' - u'/x = lambda*u", [0, 1], ["u ~ x^0", "u(1) = 0"])
    assert values(bessel.spectrum(2)) == pytest.approx([2.404825557696**2, 5.520078110286**2])


def test_exponent_that_is_no_polynomial():
    # The well -12 sech² y, in the variable x = exp(y), with its even modes.
    equation = "-x*(x*u')' - 48*x^2/(1 + x^2)^2*u = lambda*u"
    found = stated(equation, [0, 1], ["u ~ x^sqrt(-lambda)", "u'(1) = 0"]).spectrum(2)
    assert values(found) == pytest.approx([-9, -1], rel=1e-5)


def test_clusters_share_a_seed():
    pairs = from_file("jordan-chains.toml").spectrum(7)
    assert [(seed.index, seed.multiplicity) for seed in pairs] == [(1, 1), (2, 2), (4, 2), (6, 2)]
    assert [seed.separation for seed in pairs] == pytest.approx([4, 4, 12, 20], rel=1e-5)
    assert [seed.multiplicity for seed in from_file("coffey-evans.toml").spectrum(6)] == [1, 1, 3, 1]


def test_no_eigenvalues():
    with pytest.raises(NotCertifiedError, match="there is no eigenvalue"):
        from_file("no-eigenvalues.toml").spectrum(3)


def test_wall_mode_at_a_high_reynolds_number():
    case = "orr-sommerfeld.toml R=1000000"
    seed = from_file(case).seed_near(0.066 - 0.014j)
    assert seed.value == pytest.approx(complex(*REFERENCE[case][0][1:]), rel=1e-6)


@pytest.mark.parametrize(("point", "level"), [(41.9 + 3j, 41), (-500, 1), (7, 7)])
def test_nearest(point, level):
    assert schroedinger("x^2").seed_near(point).value == pytest.approx(level)


def test_regions():
    flow = from_file("orr-sommerfeld.toml")
    box = flow.seeds_in(Rectangle(mpq(0), mpq(1), mpq(-29, 100), mpq(1, 10)))
    assert sum(value.imag > -0.29 for value in values(box)) == 33
    disc = flow.seeds_in(Disc(Gaussian(mpq(1, 2), mpq(-95, 1000)), mpq(3, 5)))
    # Mode n lies near 2/3 - i(nπ/2)²/R, which leaves the disc after n = 52.
    assert sum(abs(value - (0.5 - 0.095j)) < 0.6 for value in values(disc)) == 52


def test_refusals_name_their_cause():
    with pytest.raises(NotCertifiedError, match="continuous spectrum"):
        stated("-u'' = lambda*u", LINE).spectrum(1)
    with pytest.raises(NotCertifiedError, match="continuous spectrum"):
        schroedinger("-exp(-x^2)").seed_near(2)
    with pytest.raises(NotCertifiedError, match="no first eigenvalue"):
        stated("u'' = lambda*u", [0, 1], FIXED).spectrum(1)


@pytest.mark.parametrize(
    ("domain", "conditions", "first"),
    [
        ([0, 50], ["u(0) = 0", "u'(50) + lambda*u(50) = 0"], -1),
        ([0, 1], ["u'(0) = lambda*u(0)/100000", "u(1) = 0"], -1e10),
        ([0, 3], ["u(0) = 0", "u'(3) = (lambda + 40200)*u(3)"], -4e4),
    ],
)
def test_a_mode_that_a_condition_binds_comes_first(domain, conditions, first):
    assert stated("-u'' = lambda*u", domain, conditions).spectrum(1)[0].value == pytest.approx(first)


def test_a_fast_oscillation_with_a_delay_comes_first():
    text = """equation = "u' = lambda*u"
    domain = [-1, 0]
    conditions = ["(lambda + 1)*(lambda^2 - lambda + 100^2)*u(0) = u(-1)"]
    order = "largest-real"
    """
    first = read_toml(text, {}, None).spectrum(1)[0].value
    assert first == pytest.approx(0.5 - 99.9987j, abs=1e-3)


def test_a_shifted_unknown_of_a_system_comes_first():
    text = """equations = ["-u'' = lambda*u", "-v'' - 100000*v = lambda*v"]
    unknowns = ["u", "v"]
    domain = [0, "pi"]
    conditions = ["u(0) = u(pi) = 0", "v(0) = v(pi) = 0"]
    """
    assert read_toml(text, {}, None).spectrum(1)[0].value == pytest.approx(-99999, abs=1e-3)


def test_a_weight_that_changes_sign_gives_no_first_eigenvalue():
    with pytest.raises(NotCertifiedError, match="go to -infinity"):
        stated("-u'' = lambda*(x - 0.001)*u", [0, 1], FIXED).spectrum(1)


def test_rays_meet_in_a_far_well():
    far = schroedinger("400*(exp(-2*(x - 30)) - 2*exp(-(x - 30)))")
    assert far.boundary.corners == (Gaussian(mpq(30)),)
    assert far.spectrum(1)[0].value == pytest.approx(-380.25)


def test_pickled_estimates_keep_their_numbers():
    original = from_file("airy-box.toml")
    seeds = original.spectrum(5)
    assert pickle.loads(pickle.dumps(original)).seed_near(seeds[4].value + 1).index == 5


@pytest.mark.parametrize("seed", sampled(range(5), usual=[0, 1]))
def test_random_robin_problems_agree_with_galerkin(seed):
    random = np.random.default_rng(seed)
    a, b, left, right = random.integers(-4, 5, 4) + 1j * random.integers(1, 5, 4)
    a_, b_, left_, right_ = (f"({z.real:g} + {z.imag:g}*i)" for z in (a, b, left, right))
    conditions = [f"u'(0) = {left_}*u(0)", f"u'(1) = {right_}*u(1)"]
    found = values(schroedinger(f"{a_}*x + {b_}*x^2", [0, 1], conditions).spectrum(4))
    # Galerkin's method on the weak form, in which the conditions are natural.
    x, weights = np.polynomial.legendre.leggauss(40)
    basis = np.polynomial.legendre.legvander(x, 29)
    slopes = 2 * basis[:, :-1] @ np.polynomial.legendre.legder(np.eye(30))
    potential, signs = a * (x + 1) / 2 + b * (x + 1) ** 2 / 4, (-1) ** np.arange(30)
    form = (slopes.T * weights @ slopes + basis.T * (weights * potential) @ basis) / 2
    form += left * np.outer(signs, signs) - right
    expected = np.linalg.eigvals(form * (2 * np.arange(30) + 1))
    assert found == pytest.approx(sorted(expected, key=lambda z: z.real)[:4], rel=1e-6)

"""Estimates for problems with interfaces, and with the eigenvalue inside a function."""

import cmath
import json
import math

import pytest
from gmpy2 import mpq
from scipy.special import lambertw

from certify.core.errors import NotCertifiedError
from certify.core.numbers import Gaussian
from certify.core.regions import Disc, Rectangle
from certify.readers.toml_file import read_toml

LINE = ["-inf", "inf"]


def stated(**table):
    def written(value):
        if isinstance(value, dict):
            return "{" + ", ".join(f"{key} = {json.dumps(part)}" for key, part in value.items()) + "}"
        return json.dumps(value)

    return read_toml("\n".join(f"{key} = {written(value)}" for key, value in table.items()), {}, None)


def values(seeds):
    return [seed.value for seed in seeds for _ in seed.indices]


@pytest.mark.parametrize("strength", [0.001, 2, 2000, 100000, 2 + 1j, 1 + 5j])
def test_a_jump_binds_a_state_with_no_potential(strength):
    jump = f"u'(0+) - u'(0-) = -({strength.real} + {strength.imag}*i)*u(0+)"
    problem = stated(
        equation="-u'' = lambda*u", domain=["-inf", 0, "inf"], conditions=["u(0+) = u(0-)", jump]
    )
    assert values(problem.spectrum(1)) == pytest.approx([-(strength**2) / 4], rel=1e-5)


DELTAS = {
    "in a box": ("-u'' - 2000*delta(x - 0.3)*u", [0, 1], ["u(0) = u(1) = 0"], [-1e6]),
    "in a well": ("-u'' + x^2*u - 2000*delta(x)*u", LINE, [], [-1e6, 3]),
    "far from a well": ("-u'' - 2*sech(x)^2*u - 200*delta(x - 30)*u", LINE, [], [-1e4, -1]),
    "of two strengths": ("-u'' - 2000*delta(x)*u - 2*delta(x - 20)*u", LINE, [], [-1e6, -1]),
    "under a beam": ("u'''' - 1000*sqrt(8)*delta(x)*u", LINE, [], [-1e4]),
}


@pytest.mark.parametrize("name", DELTAS)
def test_a_strong_delta_comes_first(name):
    left, domain, conditions, levels = DELTAS[name]
    more = {"conditions": conditions} if conditions else {}
    problem = stated(equation=f"{left} = lambda*u", domain=domain, **more)
    assert values(problem.spectrum(len(levels))) == pytest.approx(levels, rel=1e-6)


def test_layers_may_differ_in_their_unknowns_and_orders():
    problem = stated(
        unknowns=["f", "g", "u"],
        equations=["f' = g", "g' = -lambda*f", "-u'' + x^2*u = lambda*u"],
        domain={"f": [-1, 0], "g": [-1, 0], "u": [0, "inf"]},
        conditions=["f(-1) = 0", "f(0) = 0", "u(0) = g(0)"],
    )
    assert values(problem.spectrum(4)) == pytest.approx([3, 7, math.pi**2, 11])


def test_a_layered_disc_with_an_outgoing_wave():
    disc = stated(
        unknowns=["u", "v"],
        equations=["u'' + u'/x + (4*lambda^2 - 100/x^2)*u = 0", "v'' + v'/x + (lambda^2 - 100/x^2)*v = 0"],
        domain={"u": [0, 1], "v": [1, "i*inf"]},
        conditions=["u ~ x^10", "u(1) = v(1)", "u'(1) = v'(1)"],
    )
    mode = 6.542363507397094 - 0.003469272534387j
    assert disc.seed_near(6.54).value == pytest.approx(mode)
    assert disc.seeds_in(Disc(Gaussian(6), mpq(1)))[0].value == pytest.approx(mode)


DELAY = "lambda + exp(-lambda)"
OUTGOING = {
    "equation": "-u'' + 20*step(x - 1)*u = lambda*u",
    "domain": [0, 1.5],
    "conditions": ["u(0) = 0", "u'(1.5) = i*sqrt(lambda)*u(1.5)"],
}


def matrix(*rows, order="largest-real"):
    return stated(characteristic=[[row] if isinstance(row, str) else row for row in rows], order=order)


def string(equation):
    return stated(equation=equation, domain=[0, "pi"], conditions=["u(0) = u(pi) = 0"])


def rectangle(*sides):
    return Rectangle(*map(mpq, sides))


def lambert_roots(z, count):
    """Of λ·exp(λ) = z, from the right."""
    return sorted((lambertw(z, k) for k in range(-30, 30)), key=lambda w: (-round(w.real, 9), w.imag))[:count]


def test_every_root_of_a_delay_equation_in_a_rectangle():
    assert values(matrix(DELAY).seeds_in(rectangle(-4, 1, -30, 30))) == pytest.approx(lambert_roots(-1, 10))


@pytest.mark.parametrize(
    ("shift", "gain", "delay"), [(0, 1, 1), (-40, 1, 1), (5, -2, 1), (0, 1, 20), (0, 300, 0.01)]
)
def test_the_rightmost_roots_of_a_retarded_equation(shift, gain, delay):
    problem = matrix(f"lambda + ({shift}) + ({gain})*exp(-{delay}*lambda)")
    roots = [w / delay - shift for w in lambert_roots(-gain * delay * math.exp(shift * delay), 3)]
    assert values(problem.spectrum(3)) == pytest.approx(roots)


def test_the_rightmost_roots_may_lie_far_up():
    problem = matrix([DELAY, "exp(-2*lambda)"], ["0", "lambda^2 + 2500"])
    assert values(problem.spectrum(3)) == pytest.approx([-50j, 50j, lambertw(-1, -1)])


@pytest.mark.parametrize(
    "entry", ["lambda + 1 + lambda*exp(-lambda)/2", "lambda + exp(lambda)", "lambda - cos(lambda)"]
)
def test_no_rightmost_root_is_named_without_a_bound(entry):
    with pytest.raises(NotCertifiedError, match=r"no bound.*near.*count"):
        matrix(entry).spectrum(1)


def test_roots_by_modulus_stop_at_a_cut():
    problem = matrix("sin(lambda)*sqrt(lambda + 4)", order="modulus")
    roots = sorted(value.real for value in values(problem.spectrum(5)))
    assert roots == pytest.approx([-math.pi, 0, math.pi], abs=1e-9)
    assert "cut of sqrt" in problem.beyond_search()


def test_the_point_may_be_a_root_itself():
    assert matrix(DELAY).seed_near(lambertw(-1)).value == pytest.approx(lambertw(-1))


@pytest.mark.parametrize("point", [-0.9, -1])
def test_a_double_root_is_one_seed(point):
    seed = matrix("lambda + exp(-1 - lambda)").seed_near(point)
    assert (seed.value, seed.multiplicity) == (pytest.approx(-1), 2)
    assert seed.separation > 0.1


def test_an_outgoing_wave():
    assert stated(**OUTGOING).seed_near(6.4).value == pytest.approx(6.407068023976763 - 0.08775160518837j)


@pytest.mark.parametrize("entry", ["sqrt(lambda) - sqrt(-1 + i/100)", "1/(lambda + 1) + 100*i"])
def test_the_separation_counts_cuts_and_poles(entry):
    seed = matrix(entry).seed_near(-1 + 0.012j)
    assert seed.value == pytest.approx(-1 + 0.01j)
    assert 0.001 < seed.separation <= 0.01


def test_a_dispersive_string():
    seeds = string("-u'' = lambda*(1 + 1/(30 - lambda))*u").seeds_in(Disc(Gaussian(5), mpq(6)))
    assert [z * (1 + 1 / (30 - z)) for z in values(seeds)] == pytest.approx([1, 4, 9])


def test_a_function_of_the_eigenvalue_on_rays_and_at_a_singular_end():
    well = stated(equation="-u'' + x^2*u = exp(lambda)*u", domain=LINE)
    assert well.seed_near(1).value == pytest.approx(math.log(3))
    drum = stated(equation="-u'' - u'/x = u/lambda", domain=[0, 1], conditions=["u ~ x^0", "u(1) = 0"])
    assert drum.seed_near(0.2).value == pytest.approx(2.404825557696**-2)


def test_a_function_of_the_eigenvalue_at_an_interface():
    problem = stated(equation="-u'' - 2*exp(lambda + 1)*delta(x)*u = lambda*u", domain=LINE)
    value = problem.seed_near(-0.9).value
    assert cmath.sqrt(-value) == pytest.approx(cmath.exp(value + 1))


@pytest.mark.parametrize(
    ("entry", "point", "reason"),
    [
        ("log(lambda) - 1", -3, "cut of log"),
        ("arctan(lambda) - 1", 2j, "cut of arctan"),
        ("lambda + 1/(10*lambda - 1)", 0.1, "pole"),
        ("tan(lambda) - 1", math.pi / 2, "pole"),
    ],
)
def test_a_point_or_a_region_on_a_cut_or_a_pole_gets_that_reason(entry, point, reason):
    with pytest.raises(NotCertifiedError, match=f"lies on .*{reason}"):
        matrix(entry).seed_near(point)
    with pytest.raises(NotCertifiedError, match=f"region meets .*{reason}"):
        matrix(entry).seeds_in(rectangle(-4, 2, -1, 3))


def test_a_denominator_that_vanishes_on_the_path():
    with pytest.raises(NotCertifiedError, match="lies on a pole"):
        string("-u'' + u/(x - lambda) = lambda*u").seed_near(2)

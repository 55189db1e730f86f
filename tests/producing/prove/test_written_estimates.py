"""Estimates for problems with interfaces, and with the eigenvalue inside a function."""

import json
import math

import pytest
from gmpy2 import mpq

from certify.core.numbers import Gaussian
from certify.core.regions import Disc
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

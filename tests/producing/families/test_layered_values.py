"""Problems with layers, fluxes and delta functions have the eigenvalues of their folded forms."""

import random
from fractions import Fraction

import pytest
from support import sampled

import certify

pytestmark = pytest.mark.filterwarnings("ignore:Note")


def discs(keys):
    certificate = certify.produce(keys, index="1-2", digits=10, progress=False)
    assert certificate.verdict == "verified"
    return [[Fraction(claim[key]) for key in ("re", "im", "radius")] for claim in certificate.report.claims]


def assert_same_discs(keys, folded):
    found, expected = discs(keys), discs(folded | {"parameters": keys["parameters"]})
    assert len(found) == len(expected) == 2
    for (x, y, radius), (other_x, other_y, other_radius) in zip(found, expected, strict=True):
        assert (x - other_x) ** 2 + (y - other_y) ** 2 <= (radius + other_radius) ** 2


def drawn(seed):
    """The length of the right layer, its stiffness, a slope and the strength of a kick."""
    draw = random.Random(seed)
    values = {name: Fraction(draw.randint(5, 25), 10) for name in "Lcgk"}
    return {name: f"{value}*i" if name == "g" else str(value) for name, value in values.items()}


def folded(kick):
    """Both layers on [0, 1], from the interface outwards."""
    return {
        "unknowns": ["u", "v"],
        "equations": ["-u'' - g*x*u = lambda*u", "-c*v''/L^2 + g*L*x*v = lambda*v"],
        "domain": [0, 1],
        "conditions": ["u(1) = v(1) = 0", "u(0) = v(0)", f"c*v'(0)/L + u'(0) = {kick}*u(0)"],
    }


SEEDS = sampled(range(8), usual={0})
ONE_UNKNOWN = {"domain": [-1, "L"], "conditions": ["u(-1) = u(L) = 0"]}


@pytest.mark.parametrize("seed", SEEDS)
def test_two_layers(seed):
    keys = {
        "equations": ["-u'' + g*x*u = lambda*u", "-c*v'' + g*x*v = lambda*v"],
        "domain": {"u": [-1, 0], "v": [0, "L"]},
        "conditions": ["u(-1) = v(L) = 0", "u(0) = v(0)", "c*v'(0) - u'(0) = k*u(0)"],
    }
    assert_same_discs(keys | {"parameters": drawn(seed)}, folded("k"))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_flux(seed):
    keys = {"equation": "-((1 + (c - 1)*step(x))*u')' + g*x*u = lambda*u", "parameters": drawn(seed)}
    assert_same_discs(ONE_UNKNOWN | keys, folded("0"))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_delta_function(seed):
    keys = {"equation": "-u'' + (g*x + k*delta(x))*u = lambda*u", "parameters": drawn(seed) | {"c": 1}}
    assert_same_discs(ONE_UNKNOWN | keys, folded("k"))

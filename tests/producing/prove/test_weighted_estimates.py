"""Estimates for problems with weighted ends, and what is said of their continuous spectrum."""

import json
import math

import numpy as np
import pytest
from gmpy2 import mpq

from certify.core.errors import InputError, NotCertifiedError
from certify.core.numbers import Gaussian
from certify.core.regions import Disc, Rectangle
from certify.determinant.continuum import require_isolated
from certify.prove.targets import locate
from certify.readers.toml_file import read_toml

LINE = ["-inf", "inf"]
HALF_LINE = [0, "inf"]
KDV = "(-u'' + u - 21*sech(5*x/2)^2*u)' = lambda*u"
KDV_MODE = 0.6345076434812374
CHANNELS = ["-u'' - 6*sech(x)^2*u + v = lambda*u", "-v'' + (i - 2*sech(x)^2)*v = lambda*v"]
SUCTION = (
    "(u'''' + u''' - 2*0.1555^2*u'' - 0.1555^2*u' + 0.1555^4*u)/(i*0.1555*54370)"
    " = (1 - exp(-x) - lambda)*(u'' - 0.1555^2*u) + exp(-x)*u"
)


def stated(equations, domain=LINE, *conditions, **more):
    is_one = isinstance(equations, str)
    table = {"equation": equations} if is_one else {"unknowns": ["u", "v"], "equations": equations}
    table |= {"domain": domain} | ({"conditions": conditions} if conditions else {}) | more
    return read_toml("\n".join(f"{key} = {json.dumps(value)}" for key, value in table.items()), {}, None)


def first(problem, count):
    return [seed.value for seed in problem.spectrum(count) for _ in seed.indices]


KNOWN = {
    "growing, of fourth order": (("u'''' + (x^4 + i*x)*u = lambda*u",), [1.4850748871394154]),
    "wells far apart": (
        (["-u'' + (x - 30)^2*u + v = lambda*u", "-v'' + 4*x^2*v = lambda*v"],),
        [1, 2, 3, 5],
    ),
    "a Jordan block": ((["-u'' + x^2*u + v = lambda*u", "-v'' + x^2*v = lambda*v"],), [1, 1, 3, 3]),
    "logarithm": (("-u'' + log(x)*u = lambda*u", [0, 4], "u(0) = 0", "u(4) = 0"), [1.1248168097]),
    "1 and log x": (("-u'' - u'/x = lambda*u", [0, 1], "u(1) = 0"), [2.404825557696**2, 5.520078110286**2]),
    "1 and a root": (("-(1 - x^2)*u'' + x*u' = lambda*u", [0, 1], "u(0) = 0", "u(1) = 0"), [4, 16]),
    "irregular": (("-u'' + (x^2 + 1/x^4)*u = lambda*u", HALF_LINE, "u(0) = 0"), [4.494177983]),
    "Dirac": (
        (
            ["u' = u/x + (lambda + 1 + 0.6/x)*v", "v' = -v/x - (lambda - 1 + 0.6/x)*u"],
            HALF_LINE,
            "u(0) = v(0) = 0",
        ),
        [0.8, math.sqrt(0.9)],
    ),
}


@pytest.mark.parametrize("name", KNOWN)
def test_known_levels(name):
    problem, levels = KNOWN[name]
    assert first(stated(*problem), len(levels)) == pytest.approx(levels, rel=1e-7)


def test_indices_count_only_isolated_eigenvalues():
    channels = stated(CHANNELS)
    targets, [problem] = locate(channels, [1, 2, 3, 4], [])
    assert [target.seed.value for target in targets] == pytest.approx([-4, -1, -1 + 1j])
    assert problem.startswith("index 4: the search settled on 3 of the isolated eigenvalues")


def test_an_order_may_begin_with_the_continuous_spectrum():
    problem = stated([CHANNELS[0], "-v'' + v/2 = lambda*v"], order="largest-real")
    assert first(problem, 2) == pytest.approx([-1, -4])


def test_each_side_of_the_continuous_spectrum_has_its_own_splitting():
    assert first(stated(KDV), 3) == pytest.approx([-KDV_MODE, KDV_MODE])


def test_solutions_may_trade_places_across_the_continuous_spectrum():
    scattering = stated(["u' = -i*lambda*u + 1.3*sech(x)*v", "v' = i*lambda*v - 1.3*sech(x)*u"])
    assert first(scattering, 2) == pytest.approx([-0.8j, 0.8j])


def test_a_weight_uncovers_an_eigenvalue():
    seed = stated("(-u'' + u - 6*sech(x)^2*u)' = lambda*u", weight=0.5).seed_near(0)
    assert seed.separation == pytest.approx(0.375)  # the distance to the continuous spectrum
    assert seed.multiplicity == 2
    assert abs(seed.value) < 1e-6  # rounding splits a Jordan block by its square root


def test_a_weight_takes_out_a_strong_drift():
    problem = stated("-u'' - 40*u' - 6*sech(x)^2*u = lambda*u", weight=20)
    assert first(problem, 3) == pytest.approx([396, 399])


def test_a_cluster_of_four_settles():
    soliton = stated(["-v'' + v - 4*sech(3*x)^2*v = lambda*u", "-u'' + u - 28*sech(3*x)^2*u = -lambda*v"])
    assert [seed.multiplicity for seed in soliton.spectrum(6)] == [1, 4, 1]


def test_thin_layers_with_a_slow_tail_and_no_artefact_at_the_tip_of_the_parabola():
    layer = stated(SUCTION, HALF_LINE, "u(0) = u'(0) = 0", order="largest-imaginary")
    mode, following = first(layer, 2)
    assert mode == pytest.approx(0.149857487802 - 0.000000784038j, abs=1e-9)
    assert following.imag < -0.05


def test_a_point_of_the_continuous_spectrum_gets_a_weight_that_helps():
    reason = "1 decays at the left end and 1 decays at the right end.*With weight = 0.5 "
    with pytest.raises(NotCertifiedError, match=f"0 lies in the continuous spectrum.*{reason}"):
        stated(KDV).seed_near(0)


@pytest.mark.parametrize("point", [0, 2, 3 + 1j])
def test_no_weight_moves_a_slit(point):
    with pytest.raises(NotCertifiedError, match="lies in the continuous spectrum") as refusal:
        stated(CHANNELS).seed_near(point)
    assert "weight" not in str(refusal.value)


def test_a_region_with_too_many_solutions():
    with pytest.raises(
        NotCertifiedError, match=r"3 decay at the right end.*every point nearby is an eigenvalue"
    ):
        stated(SUCTION, HALF_LINE, "u(0) = u'(0) = 0").seed_near(1 - 1j)


@pytest.mark.parametrize(("condition", "word"), [("u(0) = 0", "few"), ("u(0) = u'(0) = u''(0) = 0", "many")])
def test_conditions_that_fit_nowhere(condition, word):
    problem = stated("u'''' + x^4*u = lambda*u", HALF_LINE, condition)
    for ask in (problem.spectrum, problem.seed_near):
        with pytest.raises(InputError, match=f"the conditions are too {word}.*calls for 2"):
            ask(1)


def test_a_disc_that_a_slit_crosses():
    path = stated(CHANNELS).determinant().path
    require_isolated(path, 5 + 0.001j, 0.0009)
    with pytest.raises(NotCertifiedError, match="meets the continuous spectrum"):
        require_isolated(path, 5 + 0.001j, 0.0011)


@pytest.mark.parametrize(
    "region", [Disc(Gaussian(-1), mpq(6, 5)), Rectangle(*map(mpq, (-5, 0.5, -0.5, 0.5)))]
)
def test_a_region_that_holds_a_threshold(region):
    with pytest.raises(NotCertifiedError, match="the region meets the continuous spectrum"):
        stated(CHANNELS).seeds_in(region)


def test_the_curves_follow_the_weight():
    for curve in map(np.array, stated("-u'' - 2*sech(x)^2*u = lambda*u", weight=0.5).continuum()):
        assert curve.real == pytest.approx(curve.imag**2 - 0.25, rel=1e-5, abs=1e-9)


def test_the_smallest_solution_has_a_slit():
    points = np.concatenate(stated("-u'' - 2*u' - 2*sech(x)^2*u = lambda*u").continuum())
    assert np.nanmin(points.real) == pytest.approx(1)
    assert np.nanmax(np.abs(np.angle(points))) < 1e-5


@pytest.mark.parametrize("potential", ["x^2", "cos(x)"])
def test_a_ray_that_does_not_settle_has_no_curve(potential):
    assert not stated(f"-u'' + {potential}*u = lambda*u").continuum()

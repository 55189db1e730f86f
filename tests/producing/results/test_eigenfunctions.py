"""Eigenfunctions of claims that store no vector, against closed forms."""

import csv
import io
from functools import cache

import numpy as np
import pytest
from flint import acb, acb_mat, ctx
from gmpy2 import mpq
from scipy.integrate import trapezoid

import certify
from certify.core.numbers import Gaussian
from certify.core.regions import Disc
from certify.determinant.eigenfunction import solve
from certify.determinant.fundamental import fundamental
from certify.determinant.steps import Coefficients, Planner
from certify.results.path_eigenfunction import path_eigenfunction

PI = np.pi
BOX = {"equation": "-u'' = lambda*u", "domain": [0, "pi"], "conditions": ["u(0) = u(pi) = 0"]}
PROBLEMS = {
    "box": BOX,
    "system": BOX | {"unknowns": ["u", "v"], "equation": ["u' = v", "-v' = lambda*u"]},
    "bent": BOX | {"domain": [0, "1 + i", "pi"]},
    # In the variable exp(x) this is a box, so the eigenfunction is sin(pi*(exp(x) - 1)/(e - 1)).
    "stretched": {
        "equation": "-u'' + u' = lambda*(pi/(e - 1))^2*exp(2*x)*u",
        "domain": [0, 1],
        "conditions": ["u(0) = u(1) = 0"],
    },
    "oscillator": {"equation": "-u'' + x^2*u = lambda*u", "domain": ["-inf", "inf"]},
    "sphere": BOX | {"equation": "-u'' - 2*u'/x = lambda*u", "conditions": ["u ~ 1", "u(pi) = 0"]},
}


@cache
def proved(name):
    return certify.produce(PROBLEMS[name], near=1, digits=10, progress=False)


def eigenfunction(name):
    return proved(name).eigenvalues[0].eigenfunction


def stretched_sine(x):
    return (acb.pi() * (x.exp() - 1) / (acb(1).exp() - 1)).sin()


@pytest.mark.parametrize(
    ("name", "exact", "is_bounded"),
    [
        ("box", lambda x: np.sin(x) * np.sqrt(2 / PI), True),
        ("oscillator", lambda x: np.exp(-(x**2) / 2) / PI**0.25, False),
    ],
)
def test_the_values_are_those_of_the_closed_form(name, exact, is_bounded):
    u = eigenfunction(name)
    x = np.linspace(*u.default_range, 41)
    assert np.abs(u(x) - exact(x)).max() < 1e-13
    assert u.error < 1e-14 if is_bounded else not u.error.is_finite()


def test_a_singular_end_has_a_value_and_no_bound():
    u, x = eigenfunction("sphere"), np.linspace(0, PI, 21)
    assert np.abs(u(x) / u(0) - np.sinc(x / PI)).max() < 1e-13
    assert "computed only" in repr(u)


def test_a_system_has_a_row_for_each_unknown():
    x = np.linspace(0, PI, 9)
    values = eigenfunction("system")(x)
    assert np.abs(values - np.array([np.sin(x), np.cos(x)]) / np.sqrt(PI)).max() < 1e-13


def test_a_complex_path_is_measured_by_its_length():
    u = eigenfunction("bent")
    assert u.default_range == pytest.approx((0, np.sqrt(2) + abs(PI - 1 - 1j)))
    assert u.path(np.sqrt(2)) == pytest.approx(1 + 1j)
    s = np.linspace(*u.default_range, 2001)
    assert np.abs(u(s) / u(1) - np.sin(u.path(s)) / np.sin(u.path(1))).max() < 1e-13
    assert trapezoid(np.abs(u(s)) ** 2, s) == pytest.approx(1, rel=1e-5)


def test_there_is_no_value_off_the_path():
    assert np.isnan(eigenfunction("box")([-0.1, 4])).all()
    assert not eigenfunction("oscillator")([-100, 100]).any()


@pytest.mark.parametrize(("name", "exact"), [("box", acb.sin), ("stretched", stretched_sine)])
def test_the_error_bounds_the_distance_from_an_off_centre_disc(name, exact):
    disc = Disc(Gaussian(1 + mpq(99, 10**10)), mpq(1, 10**8))
    function, error, _ = solve(proved(name).operator.determinant().path, disc)
    nodes, weights = np.polynomial.legendre.leggauss(200)
    half = function.ends[1] / 2
    x, weights = half * (nodes + 1), half * weights
    truth = np.array([complex(exact(acb(point))) for point in x])
    truth /= np.sqrt(weights @ np.abs(truth) ** 2)
    distance = np.sqrt(weights @ np.abs(function.values(x)[0] - truth) ** 2)
    assert 1e-10 < distance < error < 1e-3


def test_a_leg_holds_the_terms_that_its_short_series_lacks():
    path = proved("stretched").operator.determinant().path
    leg = Planner(path, Disc(Gaussian(mpq(1)), mpq(1, 10**9)), 1).legs(mpq(0), mpq(1), lambda _: 12)[0]
    with ctx.workprec(300):
        start = acb_mat([[0], [acb.pi() / (acb(1).exp() - 1)]])
        [(series, error)] = fundamental(leg, acb(1)).combined(start)
        assert 1e-30 < abs(series(1) - stretched_sine(acb(float(leg.end)))) < error < 1e-3


def test_a_swing_keeps_a_coefficient_that_no_double_holds():
    """exp(−1000)·x² moves by more than 2¹⁵⁷ within the distance 2⁸⁰⁰."""
    equation = "-u'' + exp(-1000)*x^2*u = lambda*u"
    operator = certify.operator({"equation": equation, "domain": [0, 1], "conditions": ["u(0) = u(1) = 0"]})
    near = Coefficients(operator.determinant().path, 0, mpq(0), 1)
    assert 2**157 < near.swings(mpq(2) ** 800).max() < 2**158


def test_a_stiff_flow_has_a_bounded_eigenfunction():
    u = certify.produce("orr-sommerfeld", near=0.24, digits=10, progress=False).eigenvalues[0].eigenfunction
    x = np.linspace(0, 1, 21)
    assert u.error < 1e-14
    assert np.abs(u(x) - u(-x)).max() < 1e-13
    assert abs(u(1)) < 1e-13 < abs(u(0.99))


def test_a_wide_disc_is_replaced_by_a_smaller_one():
    wide = Disc(Gaussian(mpq(1001, 1000)), mpq(1, 100))
    u = path_eigenfunction(proved("box").document, 1, wide)
    assert u.error < 1e-14
    assert u(PI / 2) == pytest.approx(np.sqrt(2 / PI), abs=1e-14)


@pytest.mark.parametrize(
    ("name", "heading", "words"),
    [
        ("system", ["x", "u", "v"], "not part of the certificate"),
        ("bent", ["s", "re_x", "im_x", "re_u", "im_u"], "length along the complex path"),
        ("oscillator", ["x", "u"], "no bound on its error"),
    ],
)
def test_a_table_and_a_caption_say_what_is_bounded(name, heading, words):
    first, *rows = csv.reader(io.StringIO(certify.export(proved(name), eigenvector=1, format="csv")))
    assert first[:-2] == heading
    assert {len(row) for row in rows} == {len(first)}
    assert words in rows[0][-2]
    assert words in certify.caption(certify.plot("eigenfunctions", proved(name)))


def test_a_table_holds_the_values():
    rows = list(csv.DictReader(io.StringIO(certify.export(proved("box"), eigenvector=1, format="csv"))))
    x, u = (np.array([float(row[key]) for row in rows]) for key in ("x", "u"))
    assert len(rows) == 201
    assert np.abs(u - np.sin(x) * np.sqrt(2 / PI)).max() < 1e-12

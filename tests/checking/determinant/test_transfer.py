"""Transfer matrices, charts and the vector of a ray hold closed forms, for each λ of a disc (SPEC 8.12 to 8.14)."""

import random
from math import exp

import pytest
from closed_forms import HELPERS, ORDINARY
from equations import CIRCLE, formula, problem, ray, value
from flint import acb, acb_mat, acb_poly, arb, ctx, fmpq
from support import condition_of, sampled

from checker.core.disc import Disc
from checker.core.errors import InvalidError
from checker.core.exact import Complex
from checker.core.schema import Node
from checker.determinant.barrier import Barrier, RayCover
from checker.determinant.convolution import convolution
from checker.determinant.ends import read_end
from checker.determinant.expansions import Line
from checker.determinant.subspace import Subspace, inverse, model_inverse
from checker.determinant.transfer import Step
from checker.determinant.walk import Walk

CENTRE = Complex(fmpq(5, 4), fmpq(1, 4))
# The equations, the path, and a basis of solutions with their derivatives.
SOLVED = {name: (text, path, [solution]) for name, (text, path, solution) in ORDINARY.items()} | {
    "both exponentials": (
        "u'': 1; w w u: -1",
        (0, "1/2 + i/4"),
        [["exp(w*x)", "w*exp(w*x)"], ["exp(-w*x)", "-w*exp(-w*x)"]],
    ),
    "λ and x lead": (
        "w u'': 2 - x; u': -1",
        (0, 0.5),
        [["1", "0"], ["(2 - x)^(1 - 1/w)", "(1/w - 1)*(2 - x)^(-1/w)"]],
    ),
    "sech": (
        "u'': 1; u: 2/cosh(x)^2; w w u: -1",
        (0, 0.25),
        [
            ["exp(w*x)*(w - tanh(x))", "exp(w*x)*(w*w - w*tanh(x) - 1/cosh(x)^2)"],
            ["exp(-w*x)*(w + tanh(x))", "exp(-w*x)*(1/cosh(x)^2 - w*w - w*tanh(x))"],
        ],
    ),
    "root": ("u': sqrt(1 + x); w u: -1/2", (0, 0.25), [["exp(w*sqrt(1 + x))"]]),
}


def transfer(name, radius, step):
    text, path, [solution, *_] = SOLVED[name]
    stated = problem(text, ",".join(["left u: 1"] * len(solution)), path)
    return next(Walk(stated, 0, Disc(CENTRE, radius), 1).transfers(fmpq(0), [step]))


def misses(name, radius, step):
    """For each solution and some ζ, the balls that must hold 0."""
    _, path, solutions = SOLVED[name]
    with ctx.workprec(step.precision):
        matrices = transfer(name, radius, step).matrices()
    with ctx.workprec(300):
        for z in CIRCLE:
            matrix, w = (
                sum((m * z**k for k, m in enumerate(matrices[1:], 1)), matrices[0]),
                CENTRE.ball() + radius * z,
            )
            for solution in solutions:
                start, end = (
                    acb_mat(
                        [
                            [value(y, x=value(x), w=w, **HELPERS) / s]
                            for y, s in zip(solution, step.scale, strict=True)
                        ]
                    )
                    for x in path
                )
                yield from (matrix * start - end).entries()


@pytest.mark.parametrize("length", [1, 12, 13, 16, 17, 18, 33, 47])
def test_a_convolution_forgets_no_term(length):
    """Whole numbers are exact, and the terms run on past the last lag."""
    lags, terms = [acb(k + 1, k * k) for k in range(length)], []
    running = convolution(lags, 3)
    for p in range(70):
        terms.append(acb_poly([acb(p, 1), p * p + 1, 7 - p][: 1 + p % 3]))
        running.append(terms[-1])
        expected = sum((term * lag for lag, term in zip(lags, reversed(terms), strict=False)), acb_poly([5]))
        assert (running.added_to(acb_poly([5])) - expected).length() == 0


def test_the_memory_of_a_step_counts_each_copy_of_a_lag():
    system = problem("u': 1; u: cos(x); w u: 1", "left u: 1").boundary_problem().step_system(0)
    step = Step(fmpq(1), 2**14, fmpq(2), 1, 0, fmpq(1), (fmpq(1),), 2**16, False)
    with pytest.raises(InvalidError, match="memory"):
        step.work(system)


@pytest.mark.parametrize("name", SOLVED)
@pytest.mark.parametrize("seed", sampled(range(10), usual=[0]))
def test_a_transfer_matrix_holds_the_solutions(name, seed):
    """Each of the three errors is the greatest in turn."""
    draw, n = random.Random(f"{name} {seed}"), len(SOLVED[name][2][0])
    few_terms, low_degree = (draw.randint(1, 8), 8, 128), (70, draw.randint(0, 3), 128)
    for terms, degree, precision in (few_terms, low_degree, (70, 24, draw.randint(16, 40))):
        radius = fmpq(1, draw.choice([16, 64, 1000]))
        scale = tuple(fmpq(draw.randint(2, 6), 3) for _ in range(n))
        reach, wide = fmpq(draw.randint(11, 15), 8), fmpq(draw.randint(1, 4), 8)
        step = Step(fmpq(1), terms, reach, draw.randint(1, 4), degree, wide, scale, precision, False)
        balls = list(misses(name, radius, step))
        assert all(ball.is_finite() and ball.contains(0) for ball in balls)


@pytest.mark.parametrize("name", SOLVED)
def test_with_many_terms_a_transfer_matrix_is_narrow(name):
    scale = (fmpq(64), fmpq(1)) if name in ("system", "one way") else (fmpq(1),) * len(SOLVED[name][2][0])
    step = Step(fmpq(1), 140, fmpq(3, 2), 4, 6, fmpq(1, 2), scale, 128, False)
    assert all(ball.contains(0) and abs(ball) < 1e-12 for ball in list(misses(name, fmpq(1, 1000), step)))


def test_the_error_is_that_of_the_lemma():
    """For (1 − x)u′ = λu on [0, 1/2], α(τ, σ) is (|c| + Rσ)/(2 − τ)."""
    step = Step(fmpq(1), 20, fmpq(3, 2), 1, 2, fmpq(3, 4), (fmpq(7),), 64, False)
    modulus = abs(complex(CENTRE.ball()))
    in_x = 3 * exp(1.5 * (modulus + 1 / 8) / 0.5) * 1.5**-19 / 0.5
    in_lambda = exp(modulus + 3 / 4) * 6**-2 / 5
    assert float(transfer("leading", fmpq(1, 8), step).error()) == pytest.approx(in_x + in_lambda)


@pytest.mark.parametrize(("name", "pull"), [("one way", 50 / 8), ("second order", 8)])
def test_the_rate_is_in_the_units_of_the_step(name, pull):
    """The first row is the greatest: it has 50v in one equation, and u′ in the other."""
    scale = (fmpq(8), fmpq(1)) if name == "one way" else (fmpq(1), fmpq(8))
    found = transfer(name, fmpq(1, 8), Step(fmpq(1), 9, fmpq(2), 1, 1, fmpq(1), scale, 64, False))
    assert float(found.rate(arb(1), arb(1))) == pytest.approx(pull * SOLVED[name][1][1])


def test_the_rate_bounds_a_product_of_x_and_the_eigenvalue():
    """For u′ = λx²u on [0, 1], it is (|c| + Rσ)·τ² at the reach."""
    found = transfer("Gauss", fmpq(1, 8), Step(fmpq(1), 9, fmpq(2), 1, 1, fmpq(1), (fmpq(1),), 64, False))
    assert float(found.rate(arb(2), arb(4))) == pytest.approx((abs(complex(CENTRE.ball())) + 1 / 2) * 4)


@pytest.mark.parametrize("text", ["exp(x)", "exp(-x)", "exp(i*x)", "exp(-i*x)", "1/(x - 3*i/4)"])
@pytest.mark.parametrize("cells", [1, 2, 7])
def test_the_boxes_cover_the_whole_disc(text, cells):
    swing = Line("x", acb(0), acb(0, 0.25), 3, fmpq(2), {}).local(formula(text), cells).swing
    assert all(abs(value(text, x=z / 2) - value(text, x=acb(0))) < swing for z in CIRCLE)


def drawn_models(draw, rows, columns):
    """Near the identity."""

    def small():
        return acb(draw.uniform(-1, 1), draw.uniform(-1, 1)) / 16

    return [
        [acb_poly([small(), small(), small()]) + int(j == k) for k in range(columns)] for j in range(rows)
    ]


def at(models, z):
    return acb_mat([[model(z) for model in row] for row in models])


@pytest.mark.parametrize("degree", [1, 2, 5])
@pytest.mark.parametrize("size", [1, 2, 3])
def test_the_inverse_of_a_matrix_of_models_holds_each_inverse(size, degree):
    matrix = drawn_models(random.Random(size), size, size)
    found = model_inverse(matrix, degree)
    assert all(at(found, z).contains(at(matrix, z).inv()) for z in CIRCLE)


def test_a_chart_keeps_the_span_and_a_frame_keeps_the_columns():
    columns = drawn_models(random.Random(0), 4, 2)
    aligned = Subspace.spanned_by(columns).aligned([fmpq(1), fmpq(3), fmpq(1, 5)], 6)
    charted, _ = aligned.charted(6)
    for z in CIRCLE:
        assert at(aligned.entries(6), z).overlaps(at(columns, z))
        graphs = [m * acb_mat(m.tolist()[:2]).inv() for m in (at(charted.entries(6), z), at(columns, z))]
        assert graphs[0].overlaps(graphs[1])
        assert all(entry.rad() < 1e-3 for entry in graphs[0].entries())


def test_infinity_has_no_inverse():
    assert condition_of(inverse, acb_mat([[arb.pos_inf()]])) == "subspace.invertible"


# The equation at λ = 1, its direction, its drift, the decaying solution and its derivative, and u′/u far out.
SETTLING = {
    "constant": ("u'': 1; w u: -4", 1, "0", ["exp(-2*x)", "-2*exp(-2*x)"], -2),
    "drift": ("u'': 1; u': -2; w u: -3", 2, "-2", ["exp(-x)", "-exp(-x)"], -1),
    "upward": ("u'': 1; u': 2*i; w u: 3", "i", "2*i", ["exp(i*x)", "i*exp(i*x)"], 1j),
    "sech": (
        "u'': 1; u: 2/cosh(x)^2; w u: -4",
        1,
        "0",
        ["exp(-2*x)*(2 + tanh(x))", "exp(-2*x)*(1/cosh(x)^2 - 4 - 2*tanh(x))"],
        -2,
    ),
}


@pytest.mark.parametrize("name", SETTLING)
@pytest.mark.parametrize("factor", [fmpq(1), fmpq(101, 100), fmpq(9, 10)])
def test_the_leak_of_a_slope_bounds_the_error_and_is_near_it(name, factor):
    """From the origin at t = 3 to the onset at t = 2. The error is a Wronskian, so it needs no second solution."""
    text, direction, drift, solution, limit = SETTLING[name]
    stated = problem(text, "left u: 1", (0,), right=ray(direction))
    slope = Complex(factor * int(limit.real), factor * int(limit.imag))
    leak, _ = Barrier(stated, 1, acb_poly([1]), RayCover(fmpq(0), fmpq(9), 200)).leak(fmpq(2), fmpq(3), slope)
    d, p = value(direction), value(drift)
    (u, du), (far, dfar) = ([value(y, x=t * d) for y in solution] for t in (2, 3))
    error = abs((far * slope.ball() - dfar) * (p * d).exp() / (du + p * u / 2))
    assert not error > leak
    assert leak < 4 * error + 1e-5


@pytest.mark.parametrize("name", SETTLING)
@pytest.mark.parametrize("slope", [None, "9/10"])
def test_the_vector_of_a_ray_holds_a_multiple_of_the_decaying_solution(name, slope):
    """The multiple is the one with the same u′ + Pu/2 as the solution that was carried."""
    text, direction, drift, solution, limit = SETTLING[name]
    stated = problem(text, "left u: 1", (0,), right=ray(direction))
    end = {
        "kind": "smallest",
        "origin": "3",
        "slope": slope and [str(fmpq(slope) * int(part)) for part in (limit.real, limit.imag)],
        "steps": [[to, 80, "3", 4, 1, "1", ["2", "1"], 128, False] for to in ("11/4", "5/2", "9/4", "2")],
        "cover": {"tilt": "0", "far": "9", "cells": 64},
    }
    walk = Walk(stated, 1, Disc(Complex(fmpq(1), fmpq(0)), fmpq(1, 10**12)), 1)
    [z], [dz] = read_end(Node(end)).start(walk).subspace.entries(1)
    half, (u, du) = value(drift) / 2, [value(y, x=2 * value(direction)) for y in solution]
    multiple = (dz[0].mid() + half * z[0].mid()) / (du + half * u)
    assert z[0].contains(multiple * u)
    assert (dz[0] + acb(arb(0, 1e-9), arb(0, 1e-9))).contains(multiple * du)

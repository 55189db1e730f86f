"""Taylor models and expansions contain the functions that were planted in them (SPEC 8.2 and 8.3)."""

from random import Random

import pytest
from equations import CIRCLE, formula, value
from flint import acb, acb_mat, acb_poly, arb, ctx, fmpq

from checker.core.disc import Disc
from checker.core.errors import RejectedError
from checker.core.exact import Complex
from checker.core.expressions.formulas import degree_in
from checker.core.expressions.functions import FUNCTIONS, derivative
from checker.determinant.balls import in_balls
from checker.determinant.expansions import Line
from checker.determinant.models import TaylorModel, determinant, folded, least, quotient, value_ball
from checker.determinant.zeros import restricted

FORMULAS = [f"{name}(2 + i/3 + x*x/4)" for name in FUNCTIONS if name != "tan"]
FORMULAS += ["tan(x/2)", "(3 + x)^(i + x/2)", "x/(3 + i*x)^3", "(x^3 - pi)/(2 + i)", "x*exp(x)*sin(x)"]


def drawn(draw, degree):
    return acb_poly([acb(draw.randint(-8, 8), draw.randint(-8, 8)) / 8 for _ in range(degree + 1)])


@pytest.mark.parametrize("seed", range(20))
def test_a_folded_model_and_its_bounds_hold_each_value(seed):
    draw = Random(seed)
    exact, degree = drawn(draw, draw.randint(0, 6)), draw.randint(0, 4)
    with ctx.workprec(draw.randint(4, 80)):
        model, ball, floor = folded(exact, degree), value_ball(exact), least(exact)
    assert model.degree() <= degree
    for z in CIRCLE:
        assert model(z).overlaps(exact(z))
        assert ball.overlaps(exact(z))
        assert not floor > abs(exact(z))


def test_the_least_modulus_is_attained():
    assert least(acb_poly([4, -1, -2])) == 1


@pytest.mark.parametrize("degree", range(5))
@pytest.mark.parametrize("slope", [0.25, -0.75, 0.875j])
@pytest.mark.parametrize("constant", [8, 0.125j])
def test_a_quotient_holds_the_geometric_series_that_attains_its_bound(degree, slope, constant):
    below = acb_poly([1, slope]) * constant
    model = quotient(acb_poly([3]), below, degree)
    assert all(model(z).overlaps(3 / below(z)) for z in CIRCLE)
    assert model(acb(0)).real.rad() < 3.01 * abs(slope) ** (degree + 1) / (1 - abs(slope)) / abs(constant)


@pytest.mark.parametrize("seed", range(20))
def test_a_quotient_holds_each_value(seed):
    draw = Random(seed)
    above, below = drawn(draw, 4), drawn(draw, draw.randint(0, 3)) + acb(6, -5)
    with ctx.workprec(draw.randint(10, 80)):
        model = quotient(above, below, draw.randint(0, 6))
    assert all(model(z).overlaps(above(z) / below(z)) for z in CIRCLE)


@pytest.mark.parametrize("root", [0, 0.5, -1, 1j])
@pytest.mark.parametrize("degree", [0, 1, 7])
def test_a_divisor_with_a_zero_on_the_disc_is_refused(root, degree):
    with pytest.raises(RejectedError, match=r"model\."):
        quotient(acb_poly([1]), acb_poly([-root, 1]), degree)


@pytest.mark.parametrize("seed", range(20))
def test_a_determinant_holds_that_of_each_value(seed):
    draw = Random(seed)
    n = draw.randint(1, 5)
    matrix = [[drawn(draw, draw.randint(-1, 2)) for _ in range(n)] for _ in range(n)]
    with ctx.workprec(draw.randint(10, 80)):
        model = determinant(matrix, draw.choice([1, n, 2 * n]))
    assert all(model(z).overlaps(acb_mat([[f(z) for f in row] for row in matrix]).det()) for z in CIRCLE)


def test_a_restricted_model_is_the_same_function_of_the_eigenvalue():
    whole, part = Disc(Complex(fmpq(1), fmpq(2)), fmpq(4)), Disc(Complex(fmpq(2), fmpq(1)), fmpq(1, 2))
    model = restricted(TaylorModel(acb_poly([acb(1, 2), 4]) ** 2, arb(3)), whole, part)
    assert (model.polynomial.coeffs(), model.error) == ([acb(3, 4), acb(2, 1), 0.25], 3)


@pytest.mark.parametrize("text", FORMULAS)
@pytest.mark.parametrize(("terms", "precision"), [(1, 20), (3, 64), (40, 128)])
def test_an_expansion_holds_each_value(text, terms, precision):
    start, step, cap = acb(0.25, 0.125), acb(0.125, -0.0625), ctx.cap
    with ctx.workprec(precision):
        head, tail = Line("x", start, step, terms, fmpq(3), {}).expand(formula(text))
    assert ctx.cap == cap
    assert tail < 100 * arb(3) ** -terms
    with ctx.workprec(200):
        assert not any(abs(head(t) - value(text, x=start + step * t)) > tail for t in CIRCLE)


@pytest.mark.parametrize("name", ["sin", "sinh"])
def test_a_series_may_be_zero(name):
    line = Line("x", acb(0), acb(1), 4, fmpq(3), {"lambda": acb(0)})
    assert line.expand(formula(f"{name}(w*x)")).head.length() == 0


@pytest.mark.parametrize("terms", [1, 2, 9])
def test_the_tail_is_the_sum_of_cauchys_bounds(terms):
    tail = Line("x", acb(0), acb(1), terms, fmpq(3), {}).expand(formula("5*exp(0*x)")).tail
    assert float(tail) == pytest.approx(sum(5 / 3**k for k in range(terms, 60)))


@pytest.mark.parametrize(
    "text", ["1/(x - 3/2)", "1/(x - 3*i/2)", "sqrt(x + 3/2)", "log(3/2 + i*x)", "tan(x)"]
)
def test_a_singularity_within_reach_is_refused(text):
    with pytest.raises(RejectedError, match=r"formula\."):
        Line("x", acb(0), acb(0, 0.5), 5, fmpq(13, 4), {}).expand(formula(text))


@pytest.mark.parametrize("text", FORMULAS)
def test_a_derivative_is_the_limit_of_difference_quotients(text):
    with ctx.workprec(300):
        x, h = acb(0.25, 0.125), acb(2) ** -100
        slope = (value(text, x=x + h) - value(text, x=x)) / h
        assert abs(in_balls({"x": x})(derivative(formula(text))) - slope) < 1e-25


@pytest.mark.parametrize(
    ("text", "degree"),
    [
        ("exp(pi)", 0),
        ("x^3*(1 + x)/sqrt(2)", 4),
        ("x + x^2", 2),
        ("1/x", None),
        ("2^x", None),
        ("x^0.5", None),
    ],
)
def test_only_a_polynomial_has_a_degree(text, degree):
    assert degree_in(formula(text), "x") == degree

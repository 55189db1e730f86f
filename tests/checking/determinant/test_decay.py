"""The asymptotic forms, and the vector of a ray, against functions that Arb knows (SPEC 8.5)."""

from math import exp

import pytest
from equations import formula, problem, ray, value
from flint import acb, acb_poly, arb, ctx, fmpq
from support import condition_of

from checker.core.errors import RejectedError
from checker.core.expressions.formulas import X, number
from checker.determinant.asymptotic import Asymptotic, far_along
from checker.determinant.balls import function_of, in_balls
from checker.determinant.barrier import Barrier, RayCover
from checker.determinant.contours import terms_of
from checker.determinant.steps import Step
from checker.frozen.columns import ColumnCarrier
from checker.frozen.decay import Decay

COVER = RayCover(fmpq(0), fmpq(4), 8)
FORMS = [
    *(
        "x",
        "x^3*(2 + i)",
        "1/x^2",
        "x^2 - 30*x",
        "1/x + 3",
        "exp(-x)*x^9 + 1",
        "exp(x/8) - x^5",
        "x + exp(-x)",
    ),
    *("sqrt(x)", "x^(-3/2)", "x^(1 + 2*i)", "x^(1 + 1/x)", "(2 + 1/x)^i", "sqrt(1 + x^4)"),
    *("log(x)", "log(3*x^2)", "log(1/x)", "log(2 + 1/x)", "x*log(x)", "x/log(x)", "log(2*exp(1/x)*x)"),
    *("cos(1/x)", "tan(1/x)", "exp(2 + 1/x)", "exp(x)", "exp(-2*x)", "exp(i*x)", "exp(x*(i - 1))"),
    *("exp(-x^2)", "exp(-x^3/500)", "exp(-sqrt(x))", "exp(-exp(x/9))", "log(cosh(x/4))", "cosh(x)^(-1/2)"),
    *("sin(x)", "cos(2*x)", "sinh(x)", "sinh(-x/4)", "cosh(x/3)", "sin(i*x)", "1/cosh(x)^2"),
    *("tanh(x/4)", "tanh(-x/4)", "tan(i*x/4)", "tan(-i*x/3)", "tanh(x^2/50)"),
]
# These have a form on the real ray. On the other, the modulus of each is all that is known of an exponential.
REAL_ONLY = {"log(cosh(x/4))", "cosh(x)^(-1/2)", "1/cosh(x)^2", "exp(-exp(x/9))"}
RAYS = {"real": (acb(0), acb(1)), "slanted": (acb(0.25, -0.125), acb(1, 0.125))}


@pytest.mark.parametrize(
    ("text", "name"),
    [(text, name) for text in FORMS for name in RAYS if name == "real" or text not in REAL_ONLY],
)
def test_an_asymptotic_form_holds_the_values_far_along_a_ray(text, name):
    corner, direction = RAYS[name]
    for start in (6, 20):
        form = far_along(corner, direction, arb(start), {})(formula(text))
        assert form.ball.is_finite()
        for t in (arb(start) * factor for factor in (1, 1.0625, 1.5, 2, 3, 7, 30)):
            exact = value(text, x=corner + direction * t)
            low, high = ((end(form.mu) * t + end(form.nu) * t.log()).exp() for end in (arb.lower, arb.upper))
            assert form.ball.overlaps(exact * (1 / low).union(1 / high))
            assert form.bounded() is None or form.bounded().overlaps(exact)
            assert form.least_scale() is None or not form.least_scale() > low


@pytest.mark.parametrize(
    ("text", "ball", "mu", "nu"),
    [("3*x^2/exp(2*x)", 3, -2, 2), ("sqrt(4*x*exp(x))", 2, 0.5, 0.5), ("exp(-x^2)", 0, -8, 0)],
)
def test_a_plain_form_loses_nothing(text, ball, mu, nu):
    form = far_along(acb(0), acb(1), arb(8), {})(formula(text))
    assert [float(x) for x in (form.ball.real, form.mu, form.nu)] == pytest.approx([ball, mu, nu])


@pytest.mark.parametrize(
    ("mu", "nu", "falls"), [(-1, 4, True), (-1, 5, False), (0, -1, True), (1, -9, False)]
)
def test_a_scale_is_bounded_only_if_it_never_rises(mu, nu, falls):
    assert (Asymptotic(arb(4), acb(1), arb(mu), arb(nu)).bounded() is not None) == falls
    assert (Asymptotic(arb(4), acb(1), arb(-mu), arb(-nu)).least_scale() is not None) == falls


@pytest.mark.parametrize("text", ["1/sin(x)", "tan(x)", "sqrt(100 - x)", "1/(x - 100)", "exp(x^2)", "x^x"])
def test_a_formula_with_a_far_singularity_or_no_scale_is_refused(text):
    with pytest.raises(RejectedError):
        far_along(acb(0), acb(1), arb(8), {})(formula(text))


def exponentials(a, b):
    return lambda x: [((k * x).exp(), k * (k * x).exp()) for k in (a, b)]


def airy(x):
    ai, ai_slope, bi, bi_slope = x.airy()
    return [(ai, ai_slope), (bi, bi_slope)]


def bessel(x):
    return [(x.bessel_k(0), -x.bessel_k(1)), (x.bessel_i(0), x.bessel_i(1))]


# The equation at λ = 1, its ray, the tilt, the drift P, the decaying solution with another, and how loose γ may be.
DECAYING = {
    "constant": ("u'': 1; w u: -4", 1, 0, "0", exponentials(-2, 2), 1.001),
    "long direction": ("u'': 1; w u: -1/4", 3, 0, "0", exponentials(-0.5, 0.5), 1.001),
    "drift": ("u'': 2; u': 4; w u: -6", 1, 0, "2", exponentials(-3, 1), 1.001),
    "both grow": ("u'': 1; u': -4; w u: 3", 0.5, 0, "-4", exponentials(1, 3), 1.001),
    "leftward": ("u'': 1; u': 2; w u: -3", -1, 0, "2", exponentials(1, -3), 1.001),
    "upward": ("u'': 1; u': 2*i; w u: 3", "i", 0, "2*i", exponentials(1j, -3j), 1.001),
    "tilted": ("u'': 1; w u: -2*i", 1, -1, "0", exponentials(-1 - 1j, 1 + 1j), 1.42),
    "Airy": ("u'': 1; w u: -x", 1, 0, "0", airy, 1.7),
    "Airy aslant": ("u'': 1; w u: -x", "1 + i/4", -1, "0", airy, 2.5),
    "Bessel": ("u'': x; u': 1; w u: -x", 1, 0, "1/x", bessel, 1.5),
}


@pytest.mark.parametrize("name", DECAYING)
@pytest.mark.parametrize("cells", [3, 40])
@pytest.mark.parametrize("side", ["left", "right"])
def test_the_vector_of_a_ray_holds_the_decaying_solution(name, cells, side):
    text, direction, tilt, drift, pair, slack = DECAYING[name]
    way, other = (1, "right") if side == "left" else (-1, "left")
    corners, corner = (("0", "i"), 0) if side == "left" else (("i", "0"), 1)
    stated = problem(text, f"{other} u: 1", corners, **{side: ray(direction)})
    steps = tuple(Step(corner - way * fmpq(k, 2), 60, fmpq(1)) for k in (5, 4))
    with ctx.workprec(128):
        decay = Decay(fmpq(tilt), fmpq(4), cells, fmpq(corner - 3 * way), steps)
        u, slope = (model[0] for model in decay.vector(ColumnCarrier(stated, acb_poly([1]), 1), way))
        onset, start = 2 * value(direction), 3 * value(direction)
        ((k, dk), (g, dg)), ((k0, dk0), (g0, dg0)) = pair(onset), pair(start)
        z, dz = ((k0 * b - g0 * a) / (k0 * dg0 - g0 * dk0) for a, b in ((k, g), (dk, dg)))
        half = value(drift, x=onset) / 2
        error = (dz * k - z * dk) / (dk + half * k)  # so that (z + e, z′ − eP/2) is a multiple of (k, k′)
        assert u.overlaps(z + error)
        assert slope.overlaps(dz - error * half)
        assert not abs(error) > u.real.rad()
        assert cells < 40 or u.real.rad() < slack * abs(error)


def vector(stated, way, near, out, far=4):
    corner = 0 if way == 1 else stated.last
    steps = (Step(corner - way * fmpq(near), 40, fmpq(1)),)
    decay = Decay(fmpq(0), fmpq(far), 8, corner - way * fmpq(out), steps)
    return [model[0] for model in decay.vector(ColumnCarrier(stated, acb_poly([1]), 1), way)]


def test_a_ray_gives_one_vector_from_either_end_and_whatever_holds_elsewhere():
    own, other = "u'': 1; u': 6; w u: -x", "u'': 1; u: 9"
    left = vector(problem(f"{own} | {other}", "right u: 1", (1, "i"), left=ray(2)), 1, 1, "3/2")
    right = vector(problem(f"{other} | {own}", "left u: 1", ("i", 1), right=ray(2)), -1, 1, "3/2")
    radii = [float(z.real.rad()) for z in left]
    assert list(map(complex, left)) == pytest.approx(list(map(complex, right)))
    assert radii == pytest.approx([float(z.real.rad()) for z in right])
    assert radii[1] == pytest.approx(radii[0] * 6 / 2, rel=1e-4)


def test_the_barrier_is_that_of_liouvilles_normal_form():
    """With the drift P = x², it is P²/4 + P′/2 + 5."""
    stated = problem("u'': 1; u': x^2; u: -5", "left u: 1", (0,), right=ray(1))
    found = Barrier(stated, 1, acb_poly([1]), COVER)
    assert found._at(found.height, arb(3)).contains(81 / 4 + 3 + 5)


@pytest.mark.parametrize(
    ("barrier", "distances", "condition"),
    [
        ("1", ("1/4", "1/2", "3/2"), None),
        ("1", (1, 2, 2), None),
        ("1", ("1/4", "1/2", 1), "decay.order"),
        ("1", (2, 2, 3), "decay.order"),
        ("1/x^2", (2, 3, 4), "decay.far"),
        ("-1/x^2", (2, 3, 4), "decay.far"),
    ],
)
def test_a_ray_needs_its_points_in_order_and_a_barrier_that_stays(barrier, distances, condition):
    stated = problem(f"u'': -1; u: {barrier}", "left u: 1", (0,), right=ray(1))
    assert condition_of(vector, stated, -1, *distances) == condition


def test_a_sum_of_two_unknown_scales_holds_both_terms_together():
    unsure = Asymptotic(arb(2), acb(1), nu=arb(0, 1e-3))
    assert (unsure + Asymptotic(arb(2), acb(1))).ball.contains(2)


def test_the_form_of_a_logarithm_holds_it_from_a_near_start():
    form = far_along(acb(0), acb(1), arb(1.25), {})(formula("log(x)"))
    assert form.ball.abs_upper() * 2 ** form.nu.upper() > arb(2).log()


@pytest.mark.parametrize(
    ("text", "width"), [("exp(-x)", exp(-8)), ("tanh(x)", 2 * exp(-16)), ("exp(-sqrt(x))", 2)]
)
def test_a_bounded_form_is_no_wider_than_it_must_be(text, width):
    ball = far_along(acb(0), acb(1), arb(8), {})(formula(text)).bounded()
    assert float(2 * ball.real.rad()) == pytest.approx(width, rel=1e-3)


def test_a_root_may_be_taken_close_to_its_cut():
    assert function_of("sqrt", acb(-1, 0.125)).overlaps(acb(-1, 0.125).sqrt())


# The equation at λ = 1, its ray, and the condition that fails. Each comment has the two solutions, far out.
VANISHING = [
    ("u'': 1; w u: -4", 1, None),
    ("u'': 1; w u: -x^3", "1 + i/8", None),
    ("u'': x; u': 2; u: 2; w u: -4*x", 1, None),  # exp(±2x)·x^(−1 ∓ 1/2)
    ("u'': 1; u': 2; w u: -1/100", 1, None),  # exp(−2.005x), exp(0.005x)
    ("u'': 1; u': 2; w u: 1/100", 1, "vanishing.others"),  # exp(−1.995x), exp(−0.005x)
    ("u'': 1; u': 2; w u: 1/100", -1, "vanishing.smallest"),
    ("u'': 1; u': 2", 1, "vanishing.others"),  # exp(−2x) and 1: it is true, but on no disc
    ("u'': 1; u': -2", 1, "vanishing.smallest"),  # 1, exp(2x)
    ("u'': 1; u': -2; w u: -1/100", 3, None),
    ("u'': 1; u': 2*i; w u: 3", "i", None),  # exp(ix), exp(−3ix)
    ("u'': 1; u': 4*i; w u: -3", "i", "vanishing.smallest"),  # exp(−ix), exp(−3ix)
    ("u'': 1; u': 4*i; w u: -5", 1, None),  # exp((−2i ± 1)x)
    ("u'': 1; u': x; w u: -x^2", 1, None),
    ("u'': 1; u': 4*x; w u: x^2", 1, "vanishing.others"),
    ("u'': 1; u': 2*x; w u: -1", 1, None),  # exp(−x²)/x^(3/2), √x
    ("u'': 1; u': 2*x; w u: 1", 1, "vanishing.others"),  # exp(−x²)/√x, 1/√x
    ("u'': 1; u': -2*x; w u: -1", 1, None),  # 1/√x, exp(x²)/√x
    ("u'': 1; u': -2*x; w u: -1", -1, None),
    ("u'': 1; u': -2*x; w u: 1", 1, "vanishing.smallest"),  # √x
    ("u'': 1; u': -2*x; w u: i", 1, "vanishing.smallest"),  # x^(i/2)
    ("u'': 1; u': -(2 + i)*x; w u: -i", 1, None),  # x^(−(1 + 2i)/5)
    ("u'': 1; u': -(2 + i)*x; w u: i", 1, "vanishing.smallest"),
    ("u'': 1; u': x^3; w u: 1", 1, None),  # the slow solution tends to a constant
    ("u'': 1; u': -x^3; w u: -1", 1, "vanishing.smallest"),  # and here it is the smallest
    ("u'': 1; u': exp(x/4); w u: 1/100", 1, None),
]


@pytest.mark.parametrize(("text", "direction", "condition"), VANISHING)
def test_a_typed_decay_must_pick_just_the_smallest_solution(text, direction, condition):
    stated = problem(text, "left u: 1", (0,), right=ray(direction))
    assert condition_of(Barrier(stated, 1, acb_poly([1]), COVER)._prove_vanishing) == condition


@pytest.mark.parametrize("top", [number(fmpq(3)), X])
def test_dividing_out_the_eigenvalue_changes_no_ratio(top):
    two, five = number(fmpq(2)), number(fmpq(5))
    equation = terms_of((2, 0, X), (2, 2, two), (0, 0, five), (0, 1, X), (0, 2, top), (1, 1, five))
    value = in_balls({"x": acb(7), "lambda": acb(2, 1)})
    leading = acb(7) + 2 * acb(3, 4)
    expected = [5 + 7 * acb(2, 1) + value(top) * acb(3, 4), 5 * acb(2, 1)]
    for order, above in enumerate(expected):
        assert abs(value(Barrier.ratio(equation, order)) - above / leading) < 1e-12

"""The cone of a weighted end holds the true solution, and the forms at a finite end hold true values."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
from equations import certificate, formula, typed, typed_end, typed_statement, value
from flint import acb, arb, ctx, fmpq
from planted import noise
from statements import pair, problem
from support import archived, condition_of, verify

from checker.core.disc import Disc
from checker.core.errors import InvalidError
from checker.core.exact import Complex
from checker.core.schema import Node
from checker.determinant.approach import TowardPoint
from checker.determinant.cone import ConeEnd
from checker.determinant.walk import Walk


def weighted(direction, weight=0):
    return typed_end(direction=direction) | {"weight": typed(weight)}


def with_powers(*powers):
    return typed_end() | {"powers": list(map(str, powers))}


def line(text, weight=0, corner=0):
    return typed_statement(text, "", (corner,), left=weighted(-1, weight), right=weighted(1, weight))


def interval(text, powers, corners=(0, 1)):
    return typed_statement(text, "", corners, left=with_powers(*powers), right=with_powers(*powers))


def cone(origin, frame, dimension=1, growth=0, scales=None, **more):
    rows = [[pair(complex(entry)) for entry in row] for row in frame]
    fields = {"origin": str(origin), "dimension": dimension, "growth": str(growth), "frame": rows}
    return Node(fields | {"scales": list(map(str, scales or [0] * len(rows)))} | more).read(ConeEnd)


def walk(statement, side, eigenvalue):
    centre = Node(pair(complex(eigenvalue))).read(Complex)
    return Walk(problem(statement).boundary_problem(), side, Disc(centre, fmpq(1, 10**9)), 1)


def jost(k, way):
    return lambda x: mpmath.exp(-way * k * x) * (k + way * mpmath.tanh(x))


WELL = "-u'' - 2*sech(x)^2*u = w*u"
DRIFT = "-u'' - 4*u' - 2*sech(x)^2*u = (w + 4)*u"  # its solutions are those of the well, times exp(−2x)
BESSEL = "-u'' + 2/x^2*u = w*u"
LEGENDRE = "-(1 - x^2)*u'' + 2*x*u' + 4/(1 - x^2)*u = w*u"
HALF = Fraction(1, 2)
# The statement, the side, the eigenvalue, x at the origin, the witness, and a solution that is allowed.
SOLVABLE = {
    "right ray": (line(WELL), 1, -4, 2, (2, [[1, 1], [-2, 2]]), jost(2, 1)),
    "left ray": (line(WELL), 0, -4, -2, (-2, [[1, 1], [2, -2]]), jost(2, -1)),
    "corner": (line(WELL, corner=1), 0, -4, -3, (-4, [[1, 1], [2, -2]]), jost(2, -1)),
    "complex": (line(WELL), 1, -3 - 4j, 2, (2, [[1, 1], [-2 - 1j, 2 + 1j]]), jost(2 + 1j, 1)),
    "weight": (
        line(DRIFT, 2),
        1,
        -1,
        2,
        (2, [[1, 1], [-3, -1]]),
        lambda x: jost(1, 1)(x) / mpmath.exp(2 * x),
    ),
    "weight at the left": (
        line(DRIFT, 2),
        0,
        -1,
        -2,
        (-2, [[1, 1], [-1, -3]]),
        lambda x: jost(1, -1)(x) / mpmath.exp(2 * x),
    ),
    "growth": (line("-u'' + x*u = w*u"), 1, 0, 4, (4, [[1, 1], [-2, 2]], 1, HALF, [0, HALF]), mpmath.airyai),
    "pole": (
        interval(BESSEL, (HALF, -HALF)),
        0,
        1,
        1 / 4,
        ("1/4", [[1, 1], [8, -4]]),
        lambda x: mpmath.sin(x) / x - mpmath.cos(x),
    ),
    "pole at the right": (
        interval(LEGENDRE, (0, -1), (-1, 1)),
        1,
        6,
        31 / 32,
        ("63/64", [[1, 1], [-32, 32]]),
        lambda x: 1 - x * x,
    ),
    "irregular": (
        interval("-u'' + u/x^4 = w*u", (0, 0)),
        0,
        0,
        1 / 8,
        ("1/8", [[1, 1], [64, -64]], 1, 1, [0, 2]),
        lambda x: x * mpmath.exp(-1 / x),
    ),
    "logarithm": (
        interval("-u'' - u'/x = w*u", (-HALF, -HALF)),
        0,
        1,
        1 / 64,
        ("1/64", [[1, 0], [0, 1]]),
        lambda x: mpmath.besselj(0, x),
    ),
}


@pytest.mark.parametrize("name", SOLVABLE)
@pytest.mark.parametrize("tilt", [0, 0.02, -0.02j])
def test_the_cone_holds_the_allowed_solution_and_is_not_far_too_wide(name, tilt):
    statement, side, eigenvalue, x, (origin, frame, *rest), solution = SOLVABLE[name]
    frame = np.array(frame) @ [[1, 0], [tilt, 1]]
    slope = float(cone(origin, frame, *rest).slope(walk(statement, side, eigenvalue)))
    along, across = np.linalg.solve(frame, [complex(mpmath.diff(solution, x, k)) for k in range(2)])
    assert abs(across / along) <= slope < 0.3


@pytest.mark.parametrize("name", SOLVABLE)
def test_no_witness_picks_the_other_solution_or_another_number_of_them(name):
    statement, side, eigenvalue, _, (origin, frame, *rest), _ = SOLVABLE[name]
    way = walk(statement, side, eigenvalue)
    assert condition_of(cone(origin, np.fliplr(frame), *rest).slope, way) == "cone.decay"
    assert condition_of(cone(origin, frame, 0, *rest[1:]).slope, way) == "cone.rise"
    assert condition_of(cone(origin, frame, 2, *rest[1:]).slope, way) == "cone.decay"


def drawn_frame(rates, spread):
    """Near the eigenvectors, with the solutions that decay first."""
    values, vectors = np.linalg.eig(rates)
    return vectors[:, np.argsort(values.real)] @ (
        np.eye(len(rates)) + spread * noise(np.random.default_rng(0), *rates.shape)
    )


@pytest.mark.parametrize("spread", [0.1, 0.3])
def test_the_bounds_of_a_cone_are_those_specified(spread, monkeypatch):
    rates = np.array([[0, 1, 0, 0], [4 + 1j, 0, 1, 0], [0, 0, 0, 1], [2j, 0, 9, 1]])
    frame, sides = drawn_frame(rates, spread), {}
    b = np.linalg.solve(frame, rates @ frame)
    real = (b + b.conj().T) / 2
    decay = min(-real[0, 0].real, -real[1, 1].real) - abs(real[0, 1])
    rise = min(real[2, 2].real, real[3, 3].real) - abs(real[2, 3])
    leak = np.linalg.norm(b[2:, :2])
    gap = decay * rise - leak * np.linalg.norm(b[:2, 2:])
    slope = leak / (np.sqrt(decay * rise) + np.sqrt(gap))
    monkeypatch.setattr(
        "checker.determinant.cone.require_less", lambda x, y, name: sides.update({name: (float(x), float(y))})
    )
    way = walk(line("u'' = w*u + v; v'' = 2*i*u + 9*v + v'"), 1, 4 + 1j)
    assert float(cone(2, frame, 2).slope(way)) == pytest.approx(slope)
    specified = {"cone.decay": (0, decay), "cone.rise": (0, rise), "cone.gap": (0, gap)}
    assert sides == {name: pytest.approx(both) for name, both in specified.items()}


@pytest.mark.parametrize("side", [0, 1])
def test_the_rates_on_a_ray_hold_those_of_the_scaled_system_and_little_more(side):
    """Here h = t/20, g = h and u′ has the scale h. The weight is exp(x/2), and the corner is at 1."""
    statement = line("(2 + w/8)*u'' = (8*x^2 + w^2*x + 3*w + 1/x^3)*u + (w + x)*u'", HALF, corner=1)
    way, w, frame = 2 * side - 1, 1 + 2j, np.array([[1, 1], [-40, 50j]])
    balls = cone(20 * way, frame, 1, 1, [0, 1])._rates(walk(statement, side, w))
    values = []
    for t in (20, 30, 1e3, 1e9):
        x, h = 1 + way * t, t / 20
        a = np.array([[0, 1], np.array([8 * x**2 + w * w * x + 3 * w + x**-3, w + x]) / (2 + w / 8)])
        scaled = way * (a * [[1, h], [1 / h, 1]] + np.eye(2) / 2) - np.diag([0, 1 / t])
        values.append(np.linalg.solve(frame, scaled @ frame) / h)
    for (j, k), entry in np.ndenumerate(np.ptp(np.real(values), axis=0) + np.ptp(np.imag(values), axis=0)):
        assert all(balls[j, k].contains(acb(each[j, k])) for each in values)
        assert balls[j, k].rad() < 3 * entry


@pytest.mark.parametrize("keys", [{"growth": "-1/100"}, {"excess": ["-1/100", "-1/100"]}])
def test_no_growth_is_negative(keys):
    witness = cone(2, [[1, 1], [-2, 2]], **keys)
    assert condition_of(witness.slope, walk(line(WELL), 1, -4)) == "cone.growth"


def test_without_its_weight_a_drift_lets_both_solutions_decay():
    way, frame = walk(line(DRIFT), 1, -1), [[1, 1], [-3, -1]]
    assert condition_of(cone(4, frame).slope, way) == "cone.rise"
    assert cone(4, frame, 2).slope(way) == 0


def test_a_system_is_solved_for_its_highest_derivatives():
    """It says that u′ = −2u + v and v′ = 3v, so the solutions that decay have v = 0."""
    mixed = line("u' + v' = w*u + 4*v; u' - 2*v' = w*u - 5*v")
    assert cone(2, [[1, 1], [0, 5]]).slope(walk(mixed, 1, -2)) < 1e-7
    assert 0.01 < cone(2, [[1, 1], [0.05, 5]]).slope(walk(mixed, 1, -2)) < 0.03


@pytest.mark.parametrize(
    ("text", "corners", "side", "order"),
    [
        ("1 - x^2", (-1, 1), 0, 1),
        ("(1 - x^2)^2/(2 + x)", (-1, 1), 1, 2),
        ("1/sin(x)^2", (0, "pi"), 1, -2),
        ("1 - cos(x)", (0, 1), 0, 2),
        ("tan(x)", (0, "pi/2"), 1, -1),
        ("log(x)", (1, "2 + i"), 0, 1),
        ("sqrt(1 - x^2)*exp(x)", (0, 1), 1, HALF),
        ("x^(-3/2) + log(x)", (0, 4), 0, -3 * HALF),
        ("1/x^2 - 1/sinh(x)^2", (0, 1), 0, None),
        ("x*log(x)", (0, 1), 0, None),
        ("exp(-1/x) + sin(1/x)", (0, 1), 0, None),
    ],
)
def test_a_form_at_a_finite_end_holds_the_values_and_has_the_true_order(text, corners, side, order):
    boundary = problem(interval(BESSEL, (0, 0), corners)).boundary_problem()
    with ctx.workprec(200):
        form = TowardPoint(boundary, side, fmpq(1, 16), {}).form(formula(text))
        corner, other = (value(corner) for corner in corners[:: 1 - 2 * side])
        for distance in (arb(fmpq(1, 17)), arb(fmpq(1, 1000)), arb(fmpq(1, 10**12))):
            t = 1 - distance.log()
            bound = form.ball * (form.mu * t + form.nu * t.log()).exp()
            assert bound.overlaps(value(text, x=corner + (other - corner) * distance))
    if order is not None:
        assert form.mu == -float(order)
        assert not form.ball.contains(acb(0))


@pytest.mark.parametrize(
    "end",
    [
        typed_end() | {"weight": "1"},
        weighted(1) | {"decays": True},
        weighted(1) | {"powers": ["0", "0"]},
        weighted(1) | {"exponents": ["1"]},
        weighted(1, "w"),
        weighted(1, "x"),
        typed_end(direction=1) | {"powers": ["0", "0"]},
        with_powers(0),
        with_powers(0, 0) | {"exponents": ["1"]},
    ],
)
def test_a_weighted_end_has_one_meaning(end):
    statement = typed_statement(WELL, "left(u) = 0", right=end)
    with pytest.raises(Exception, match="operator: expected"):
        problem(statement).boundary_problem()
    assert verify(certificate(statement)).verdict == "invalid"


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        (line(WELL), "u, u' -> 0 as x -> -inf and u, u' -> 0 as x -> inf"),
        (line(DRIFT, "-1/2"), "exp((-1/2)*x)*(u, u') -> 0 as x -> inf"),
        (interval(BESSEL, (HALF, -HALF)), "u = o(|x|^(1/2)), u' = o(|x|^(-1/2)) as x -> 0 and"),
        (interval(BESSEL, (0, -1)), "u = o(|x - 1|^(0)), u' = o(|x - 1|^(-1)) as x -> 1,"),
    ],
)
def test_the_theorem_says_which_solutions_are_allowed(statement, words):
    assert words in problem(statement).setting


def test_two_rays_in_one_direction_are_told_apart():
    statement = typed_statement(WELL, "", (0, "i", "1 + i"), left=weighted(1, 2), right=weighted(1))
    assert (
        "x -> inf along the first ray and u, u' -> 0 as x -> inf along the last" in problem(statement).setting
    )


def test_the_symmetry_takes_each_weight_and_power_to_its_partner():
    turned = "-u'' + i*x*u/(1 + x^2) = w*u"
    assert problem(line(turned)).has_conjugate_symmetry
    assert problem(line(turned) | {"left": weighted(-1, -1), "right": weighted(1, 1)}).has_conjugate_symmetry
    assert not problem(line(turned, 1)).has_conjugate_symmetry
    assert not problem(line(turned) | {"left": typed_end(direction=-1)}).has_conjugate_symmetry
    singular = interval(turned, (HALF, -HALF), (-1, 1))
    assert problem(singular).has_conjugate_symmetry
    assert not problem(singular | {"right": with_powers(-HALF, -3 * HALF)}).has_conjugate_symmetry


@pytest.mark.parametrize(
    ("terms", "widest"), [([0, 1 / 16, 1 / 128], 0.01), ([0, -1 / 16], 0.5), ([1 / 8], 1)]
)
def test_a_graph_lets_the_cone_follow_the_eigenvalue(terms, widest):
    """For λ = −4 + ζ, the solution is exp(−kx) with k² = −λ, whose graph in this frame is (2 − k)/(2 + k)."""
    fields = {"origin": "2", "dimension": 1, "growth": "0", "scales": ["0", "0"]}
    fields["frame"] = [[pair(complex(entry)) for entry in row] for row in [[1, 1], [-2, 2]]]
    witness = Node(fields | {"graph": [[[pair(complex(term)) for term in terms]]]}).read(ConeEnd)
    wide = Walk(
        problem(line("-u'' = w*u")).boundary_problem(), 1, Disc(Complex(fmpq(-4), fmpq(0)), fmpq(1)), 8
    )
    assert witness.slope(wide) < widest
    [[top], [bottom]] = witness.start(wide).subspace.basis
    for zeta in map(acb, (1, -1, 1j, 0)):
        k = (4 - zeta).sqrt()
        assert top(zeta) == 1 and bottom(zeta).contains((2 - k) / (2 + k))
    with pytest.raises(InvalidError, match="a graph with a column"):
        Node(fields | {"graph": [[[], []]]}).read(ConeEnd).slope(wide)


def test_a_term_that_falls_like_a_power_widens_the_cone():
    """The limit's own frame is exact only at infinity."""
    statement, frame = line("-u'' + (x^2 + 4*x)*u = w*u"), np.array([[1, 1], [-8, 8]])
    slope = float(cone(8, frame, 1, 1, [0, 1]).slope(walk(statement, 1, -3)))
    along, across = np.linalg.solve(frame, [1, -10])  # for exp(−(x + 2)²/2)
    assert abs(across / along) <= slope < 0.5


@pytest.mark.parametrize(
    ("text", "excess"), [("u' = -x*u; v' = v + u", "10"), ("u' = -u; v' = x*v + u", "01")]
)
def test_channels_may_grow_with_different_powers(text, excess):
    """In both, the solution that decays has −v/u = ∫exp(−(x + 1)s − s²/2) ds, over s > 0."""
    way, frame = walk(line(text.replace(";", " + w*u;")), 1, 0), [[1, 0], [0, 1]]
    true = mpmath.quad(lambda s: mpmath.exp(-3 * s - s * s / 2), [0, mpmath.inf])
    assert true < float(cone(2, frame, excess=list(excess)).slope(way)) < 1.2 * true
    assert condition_of(cone(2, frame).slope, way) == "cone.bounded"
    assert condition_of(cone(2, frame, excess=["1", "1"]).slope, way) in ("cone.decay", "cone.rise")
    tilted = cone(2, frame, excess=list(excess), graph=[[[pair(0), pair(0.01)]]])
    assert condition_of(tilted.slope, way) == "cone.channels"
    with pytest.raises(InvalidError, match="for each entry"):
        cone(2, frame, excess=["1"]).slope(way)


@pytest.mark.parametrize(("side", "way"), [(0, -1), (1, 1)])
def test_the_slope_is_sharp_where_the_rates_of_two_channels_cross(side, way):
    """Both are 100 at the origin, so |v/u| is ∫exp(−200s − s²/2) ds, although the bounds are 100 and 1."""
    witness = cone(100 * way, [[1, 0], [0, 1]], excess=["0", "1"])
    slope = witness.slope(walk(line("u' = w*u; v' = x*v + u"), side, -100 * way))
    assert 0.99997 / 200 < float(slope) < 1.00001 / 200


def test_no_weight_keeps_up_with_a_channel_whose_rate_grows():
    """Every solution tends to 0, although exp(5x)·v rises at the origin."""
    way = walk(line("u' = w*u; v' = -x*v", 5), 1, -6)
    assert condition_of(cone(2, [[1, 0], [0, 1]], excess=["0", "1"]).slope, way) == "cone.rise"
    assert cone(6, [[1, 0], [0, 1]], 2, excess=["0", "1"]).slope(way) == 0


def test_a_ray_may_have_scales_and_no_growth():
    """The solution that decays has −v/u = x/2 + 1/4."""
    way, frame = walk(line("u' = w*u; v' = v + x*u"), 1, -1), [[1, 0], [0, 1]]
    assert 1.25 < float(cone(2, frame, scales=[0, 1]).slope(way)) < 1.5
    assert condition_of(cone(2, frame).slope, way) == "cone.bounded"


def test_the_slope_is_exact_for_a_constant_rotation():
    """The rates are ±√(1 − c²), which meet at c = 1, and the solution that decays has v/u = −1/3 for c = 0.6."""
    witness, text = cone(2, [[1, 0], [0, 1]]), "u' = w*u - {0}*v; v' = v + {0}*u"
    assert 1 / 3 < float(witness.slope(walk(line(text.format("3/5")), 1, -1))) < 1 / 3 + 1e-6
    assert condition_of(witness.slope, walk(line(text.format("101/100")), 1, -1)) == "cone.gap"


def test_solutions_that_decay_must_do_so_in_the_norm_of_the_frame():
    """Both rates are −1, but in the plain frame v first makes u grow."""
    way = walk(line("u' = w*u + 10*v; v' = w*v"), 1, -1)
    assert condition_of(cone(2, [[1, 0], [0, 1]], 2).slope, way) == "cone.decay"
    assert cone(2, [[10, 0], [0, 1]], 2).slope(way) == 0


@pytest.mark.parametrize(
    ("name", "words"), [("subspaces-slope", "another kind of end"), ("equation-rays", "only the problems")]
)
def test_no_witness_for_the_smallest_solution_serves_a_weighted_ray(name, words):
    report = verify(archived(name) | {"operator": line(WELL, 5)})
    assert report.verdict == "invalid"
    assert words in report.reason

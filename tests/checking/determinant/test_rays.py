"""The series solver along a ray, against Airy, parabolic cylinder and hyperbolic functions.

Each test draws an equation with known solutions and a precision, and spoils the series by cutting it short.
The exact answer must still lie within the error that the solver states.
"""

from contextlib import nullcontext
from math import isqrt
from random import Random

import attrs
import pytest
from flint import acb, acb_poly, arb, ctx, fmpq

from checker.core.disc import Disc
from checker.core.errors import RejectedError
from checker.core.exact import Complex
from checker.core.polynomials import PolynomialPotential
from checker.determinant.models import size
from checker.determinant.ray_series import RaySeries
from checker.determinant.rays import Ray, prove_direction

EXACT_BITS = 400
POINTS = [(0, 0), (5, 0), (-5, 0), (0, 5), (3, -4), (-4, 3), (1, 2)]  # 5ζ; most lie on the unit circle


def number(re, im=0):
    return Complex(fmpq(re), fmpq(im))


def power(degree, leading=(1, 0), kinetic=1):
    return PolynomialPotential(fmpq(kinetic), (*[number(0)] * degree, number(*leading)))


# Each of these gives (u, u′) at x for two solutions of μu″ = (V − λ)u. The first decays as x → +∞.


def exponentials(x, eigenvalue, kinetic):
    """V = 1."""
    k = ((1 - eigenvalue) / kinetic).sqrt()
    return ((-k * x).exp(), -k * (-k * x).exp()), ((k * x).cosh(), k * (k * x).sinh())


def airy(x, eigenvalue, kinetic):
    """V = x."""
    length = kinetic.root(3)
    ai, ai_slope, bi, bi_slope = ((x - eigenvalue) / length).airy()
    return (ai, ai_slope / length), (bi, bi_slope / length)


def hermite(x, eigenvalue, kinetic):
    """V = x². The solutions are exp(−y²/2) times a Hermite function of complex order, or its odd part."""
    length = kinetic.root(4)
    y, order = x / length, (eigenvalue / length**2 - 1) / 2
    weight = (-y * y / 2).exp()
    value, slope = y.hermite_h(order), 2 * order * y.hermite_h(order - 1)
    mirrored, mirrored_slope = (-y).hermite_h(order), -2 * order * (-y).hermite_h(order - 1)
    pairs = (value, slope), (value - mirrored, slope - mirrored_slope)
    return [(weight * h, weight * (h_slope - y * h) / length) for h, h_slope in pairs]


CLOSED_FORMS = [exponentials, airy, hermite]  # by the degree of V


@attrs.frozen
class Planted:
    potential: PolynomialPotential
    base: Complex
    disc: Disc
    ray: Ray

    def equation(self):
        """q and r of u_tt = (q(t) + rζ)u."""
        step = self.ray.step.ball()
        along = acb_poly([self.base.ball(), step]) ** self.potential.degree
        factor = step**2 / arb(self.potential.kinetic)
        return factor * (along - self.disc.centre.ball()), -factor * arb(self.disc.radius)

    def solutions(self, t, zeta):
        x = self.base.ball() + arb(t) * self.ray.step.ball()
        eigenvalue = self.disc.centre.ball() + arb(self.disc.radius) * zeta
        return CLOSED_FORMS[self.potential.degree](x, eigenvalue, arb(self.potential.kinetic))

    def fundamental(self, t, zeta):
        """The values at t of the solutions with (u, u′) = (1, 0) and (0, 1) at the base."""
        (f, f_slope), (g, g_slope) = self.solutions(0, zeta)
        (f_end, _), (g_end, _) = self.solutions(t, zeta)
        wronskian = f * g_slope - f_slope * g
        return (g_slope * f_end - f_slope * g_end) / wronskian, (f * g_end - g * f_end) / wronskian

    def decay(self, zeta):
        return self.solutions(1, zeta)[0][0] / self.solutions(self.ray.onset, zeta)[0][0]

    def conditions(self, degree):
        return self.ray.conditions(self.potential, self.base, self.disc, degree)


def plant(draw, degree):
    """A ray with the fewest terms that the solver allows, or with more."""

    def small(denominator):
        return fmpq(draw.randint(-9, 9), denominator)

    planted = Planted(
        power(degree, kinetic=fmpq(draw.randint(2, 6), 3)),
        Complex(small(30), small(30)),
        Disc(Complex(small(31), small(31)), fmpq(1, draw.choice([3, 7, 10**6]))),
        Ray(Complex(fmpq(draw.randint(9, 15), 3), small(50)), fmpq(draw.randint(5, 9), 10), 2),
    )
    q, r = planted.equation()
    fewest = isqrt(int(2 * (size(q) + abs(r)).upper().ceil().unique_fmpz())) + 1
    return attrs.evolve(planted, ray=attrs.evolve(planted.ray, terms=fewest + draw.choice([0, 0, 5, 150])))


def points():
    return [acb(re, im) / 5 for re, im in POINTS]


def is_within(polynomial, error, zeta, exact):
    """Whether some polynomial with coefficients in these balls is within the error of the exact value."""
    assert exact.rel_accuracy_bits() > 250
    assert error.is_finite()
    middle = acb_poly([c.mid() for c in polynomial.coeffs()])
    radii = sum(((c - c.mid()).abs_upper() for c in polynomial.coeffs()), arb(0))
    return abs(middle(zeta) - exact) <= error.upper() + radii


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("degree", range(3), ids=lambda degree: CLOSED_FORMS[degree].__name__)
def test_the_series_encloses_the_closed_form_at_both_ends(degree, seed):
    draw = Random(f"series {degree} {seed}")
    planted = plant(draw, degree)
    order, negligible = draw.choice([0, 1, 4, 80]), arb(draw.choice([0, 1e-20, 1e-3, 100]))
    for t in (1, planted.ray.onset):
        with ctx.workprec(draw.randint(16, 200)):
            values, error = RaySeries(*planted.equation(), planted.ray.terms).at(arb(t), order, negligible)
        assert max(value.degree() for value in values) <= order
        with ctx.workprec(EXACT_BITS):
            for zeta in points():
                even, odd = planted.fundamental(t, zeta)
                assert is_within(values[0], error, zeta, even)
                assert is_within(values[1], error, zeta, odd / planted.ray.step.ball())


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("degree", range(3), ids=lambda degree: CLOSED_FORMS[degree].__name__)
def test_the_condition_of_decay_encloses_the_closed_form(degree, seed):
    draw = Random(f"conditions {degree} {seed}")
    planted = plant(draw, degree)
    with ctx.workprec(draw.randint(16, 200)):
        models = planted.conditions(draw.choice([1, 4, 80]))
        bound = planted.ray._decay(*planted.equation())
    with ctx.workprec(EXACT_BITS):
        for zeta in points():
            gamma = planted.decay(zeta)
            assert abs(gamma) <= bound.upper()
            ends, onsets = planted.fundamental(1, zeta), planted.fundamental(planted.ray.onset, zeta)
            for model, end, early in zip(models, ends, onsets, strict=True):
                assert is_within(model.polynomial, model.error, zeta, end - gamma * early)


@pytest.mark.parametrize("seed", range(5))
def test_the_bound_on_the_decay_is_just_above_the_wkb_factor(seed):
    """Under a linear barrier k(t)² the integral of k has a closed form."""
    planted = plant(Random(seed), 1)
    q, r = planted.equation()
    low, high = ((q(arb(t)).real - abs(r)) ** 1.5 for t in (planted.ray.onset, 1))
    action = 2 * (high - low) / (3 * q[1].real)
    assert (-action).exp() < planted.ray._decay(q, r) < (-0.99 * action).exp()


OSCILLATOR = Planted(power(2), number(0), Disc(number(3), fmpq(1, 2)), Ray(number(9), fmpq(1, 2), 500))


def test_a_long_series_is_sharp_enough_to_show_an_eigenvalue():
    """At λ = 3 the odd solution x·exp(−x²/2) decays, and the even one does not."""
    with ctx.workprec(200):
        even, odd = OSCILLATOR.conditions(40)
        assert abs(odd.polynomial[0]) <= odd.error
        assert odd.error < abs(odd.polynomial[1]) / 10**20
        assert even.error < abs(even.polynomial[0]) / 10**20


@pytest.mark.parametrize(
    ("ray", "changes", "condition"),
    [
        ({"onset": fmpq(0)}, {}, "onset"),
        ({"onset": fmpq(1)}, {}, "onset"),
        ({"onset": fmpq(1, 5)}, {}, "barrier"),  # x² = 3.24 is above the disc's centre, but not its edge
        ({"onset": fmpq(1, 100)}, {"base": number(-5)}, "rising"),  # the well lies ahead
        ({"terms": 116}, {}, "terms"),  # 2S = 13,689 lies between 116·117 and 117·118
    ],
)
def test_a_ray_outside_the_hypotheses_is_refused(ray, changes, condition):
    planted = attrs.evolve(OSCILLATOR, ray=attrs.evolve(OSCILLATOR.ray, **ray), **changes)
    with pytest.raises(RejectedError) as refusal:
        planted.conditions(4)
    assert refusal.value.condition == f"wronskian.{condition}"


@pytest.mark.parametrize(
    ("cubic", "doublings", "rises"),
    [(-1, 0, False), (-1, 2, False), (-1, 3, True), (-1, 40, True), (-2, 3, False), (-2, 40, False)],
)
def test_doublings_show_that_a_barrier_rises_only_if_it_does(cubic, doublings, rises):
    """With s = t/4, the slope of s² − s³ + s⁴ is positive, and its derivatives are so from t = 1 on.

    That of s² − 2s³ + s⁴ is negative between t = 2 and 4.
    """
    ray = Ray(number(1), fmpq(1, 7), 2, doublings)
    with nullcontext() if rises else pytest.raises(RejectedError, match="rising"):
        assert ray._decay(acb_poly([0, 0, 1, cubic, 1])(acb_poly([0, 0.25])), acb(0)) < 1


@pytest.mark.parametrize(
    ("potential", "side", "lowest", "highest"),
    [
        (power(2), 1, -45, 45),
        (power(4), -1, -30, 30),
        (power(3, (0, 1)), 1, -54, 18),
        (power(3, (0, 1)), -1, -18, 54),
    ],
)
def test_a_direction_is_accepted_just_inside_its_stokes_sector(potential, side, lowest, highest):
    """The edges are in degrees from the real half-axis of that side."""

    def is_accepted(degrees):
        turn = side * (acb(degrees) / 180).exp_pi_i()
        parts = (fmpq(round(float(part) * 10**6), 10**6) for part in (turn.real, turn.imag))
        try:
            prove_direction(potential, Complex(*parts), side)
        except RejectedError:
            return False
        return True

    angles = [k + 0.5 for k in range(-180, 180)]
    assert list(filter(is_accepted, angles)) == [angle for angle in angles if lowest < angle < highest]

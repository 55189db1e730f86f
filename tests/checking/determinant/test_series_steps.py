"""A step of few terms still contains the solution, for each λ of its disc (SPEC 8.3 and 8.4).

Series of positive terms come near the bound on the tail, so a bound that is too small shows.
"""

from math import factorial

import pytest
from closed_forms import HELPERS, ORDINARY
from equations import CIRCLE, problem, singular, value
from flint import acb_poly, arb, ctx, fmpq

from checker.core.errors import RejectedError
from checker.determinant.frobenius import frobenius_vectors
from checker.determinant.steps import Step
from checker.frozen.columns import ColumnCarrier, advance

ONE_END = "left u: 1"

# The equation, the path, the exponent, and the solution whose first term is ((x − a)/h)^ρ.
SINGULAR = {
    "Bessel": (
        "u'': x^2; u': x; u: -x^2; w w u: -1",
        (0, 1),
        "w",
        ["G(w + 1)*2^w*I(w, x)", "G(w + 1)*2^w*(I(w - 1, x) + I(w + 1, x))/2"],
    ),
    "Euler": ("u'': x^2; u': x; w u: -1", (0, 1), "sqrt(w)", ["x^sqrt(w)", "sqrt(w)"]),
    "first order": ("u': x; u: -x; w u: -1", (0, 1), "w", ["x^w*exp(x)"]),
    "negative": ("u': x; u: -x/2; w u: 1", (0, 1), "-w", ["x^(-w)*exp(x/2)"]),
    "root": (
        "u': x - 1; u: 1 - x; w u: -1; u: -sqrt(2)",
        (1, 2),
        "w + sqrt(2)",
        ["(x - 1)^(w + sqrt(2))*exp(x - 1)"],
    ),
    "hypergeometric": (
        "u'': x*(1 - x); u': 1/2 - 2*x; w u': -x; w u: -1",
        (0, 0.25),
        "0",
        ["F(1, w, 1/2, x)", "2*w*F(2, w + 1, 3/2, x)"],
    ),
    "cut": ("u': sin(x); w u: -cos(x)", (0, 0.25), "w", ["(4*sin(x))^w"]),
}
DISCS = [(1.25, 0, 1, 128), (1.25, 0.125, 2, 64), (1 + 0.5j, 0.0625, 6, 24)]  # with a degree and a precision


def check(vector, solution, x, disc, z, terms):
    """At one ζ. With many terms and one λ, the enclosure must also be narrow."""
    centre, radius, _, _ = disc
    for model, text in zip(vector, solution, strict=True):
        exact = value(text, x=x, w=centre + radius * z, **HELPERS)
        with ctx.workprec(200):
            assert model(z).overlaps(exact)
            assert terms < 40 or radius or abs(model(z) - exact) < 1e-9


def first_leg(stated, disc, terms):
    carrier = ColumnCarrier(stated, acb_poly(list(disc[:2])), disc[2])
    return carrier, next(carrier.legs(fmpq(0), [Step(fmpq(1), terms, fmpq(3))], 1))


@pytest.mark.parametrize("name", ORDINARY)
@pytest.mark.parametrize("disc", DISCS)
def test_a_step_holds_the_solution(name, disc):
    text, corners, solution = ORDINARY[name]
    stated = problem(text, ",".join([ONE_END] * len(solution)), corners)
    start, end = map(value, corners)
    for z in CIRCLE[:2] if disc[1] else CIRCLE[:1]:  # the data at the start are those of one λ
        w = disc[0] + disc[1] * z
        data = [acb_poly([value(entry, x=start, w=w, **HELPERS)]) for entry in solution]
        for terms in (2, 3, 6, 40):
            with ctx.workprec(disc[3]):
                carrier, leg = first_leg(stated, disc, terms)
                [vector] = carrier.carry([data], iter([leg]))
            check(vector, solution, end, disc, z, terms)


@pytest.mark.parametrize("name", SINGULAR)
@pytest.mark.parametrize("disc", DISCS)
def test_a_step_from_a_singular_end_holds_the_solution(name, disc):
    text, corners, exponent, solution = SINGULAR[name]
    stated = problem(text, "right u: 1", corners, singular(exponent))
    reach = fmpq(6 if disc[1] else 10**12)
    for terms in (3, 4, 7, 40):
        with ctx.workprec(disc[3]):
            carrier, leg = first_leg(stated, disc, terms)
            [vector] = frobenius_vectors(carrier, leg, stated.corners[0], stated.left.exponents, reach)
        for z in CIRCLE:
            check(vector, solution, value(corners[1]), disc, z, terms)


@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize("terms", [2, 5])
def test_the_tail_of_an_exponential_is_that_of_the_lemma(order, terms):
    """For 2u^(n) = u^(n−1) and u = exp(t/2), F is the last term of u^(n−1), φ = 2, g = N + 1 and θ = 1/(2g)."""
    lower = "u" + "'" * (order - 1)
    stated = problem(f"{lower}': 2; {lower}: -1", ",".join([ONE_END] * order))
    carrier, leg = first_leg(stated, DISCS[0], terms)
    data = [acb_poly([arb(2) ** -k]) for k in range(order)]
    vector, solution = advance(carrier.recurrence(stated.system(0), leg), leg, data)
    gap = terms + 1
    tail = 0.5 ** (terms + order - 1) / factorial(terms) / 2 / (1 - 1 / (2 * gap))
    expected = [tail / gap ** (order - k) for k in range(order)]
    assert [float(model[0].real.rad()) for model in vector] == pytest.approx(expected, rel=1e-6)
    assert float(solution.errors[0]) == pytest.approx(expected[0], rel=1e-6)


def test_a_coefficient_that_is_cut_before_it_starts_still_counts():
    """The first three terms see nothing of x⁶, so only the bound on the coefficient's tail holds the solution."""
    stated = problem("u': 1; w u: -1e-9*(7*x^6 + x^7/100)*exp(x/100)", ONE_END)
    carrier = ColumnCarrier(stated, acb_poly([10**5]), 1)
    [[model]] = carrier.carry([[acb_poly([1])]], carrier.legs(fmpq(0), [Step(fmpq(1), 1, fmpq(5, 4))], 1))
    assert model[0].overlaps(value("exp(exp(1/100)/10000)"))


def test_the_gap_must_be_positive_on_all_of_the_disc():
    """After two terms it is 2 − λ, which is positive at the centre."""
    stated = problem("u': x; w u: 1", "right u: 1", left=singular("-w"))
    carrier, leg = first_leg(stated, (1.5, 0.75, 1), 1)
    with pytest.raises(RejectedError, match=r"series\.gap"):
        frobenius_vectors(carrier, leg, stated.corners[0], stated.left.exponents, fmpq(3))

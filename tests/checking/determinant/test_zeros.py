"""The count of zeros in the unit disc, against functions whose zeros are planted."""

from random import Random

import pytest
from flint import acb, acb_poly, arb, ctx, fmpq

from checker.core.errors import RejectedError
from checker.determinant.models import TaylorModel, size
from checker.determinant.zeros import prove_zeros


def proved_counts(model, squarings):
    """Every count that is accepted."""
    counts = []
    for count in range(model.polynomial.length() + 2):
        try:
            prove_zeros(model, count, squarings)
        except RejectedError as refusal:
            assert refusal.condition == "zeros.dominant"
        else:
            counts.append(count)
    return counts


def with_roots(draw, moduli):
    """A polynomial of any scale, with roots of these moduli in random directions."""
    roots = [arb(modulus) * (acb(draw.randrange(360)) / 180).exp_pi_i() for modulus in moduli]
    return acb_poly.from_roots(roots) * acb(3, 4) ** draw.randint(-20, 20)


def clear_of_the_circle(draw):
    inside = [fmpq(draw.randint(0, 8), 10) for _ in range(draw.randint(0, 5))]
    outside = [fmpq(draw.randint(12, 50), 10) for _ in range(draw.randint(0, 5))]
    return inside, outside


@pytest.mark.parametrize("seed", range(30))
def test_roots_that_are_clear_of_the_circle_are_counted(seed):
    draw = Random(seed)
    inside, outside = clear_of_the_circle(draw)
    with ctx.workprec(draw.randint(100, 300)):
        model = TaylorModel(with_roots(draw, inside + outside), arb(0))
        assert proved_counts(model, 6) == [len(inside)]


@pytest.mark.parametrize("seed", range(100))
def test_a_spoiled_model_gives_the_planted_count_or_none(seed):
    """The polynomial has one root on the wrong side of the circle, and its error admits the true function."""
    draw = Random(seed)
    inside, outside = clear_of_the_circle(draw)
    offset = fmpq(draw.choice([-1, 1]), 2 ** draw.randint(1, 12))
    with ctx.workprec(draw.randint(10, 200)):
        others = with_roots(draw, inside + outside)
        true, spoiled = (others * acb_poly([-arb(1 + shift), 1]) for shift in (offset, -offset))
        model = TaylorModel(spoiled, size(true - spoiled).upper())
        assert proved_counts(model, draw.randint(0, 20)) == []
        blurred = TaylorModel(true, size(true) / 2 ** draw.randint(1, 60))
        assert proved_counts(blurred, draw.randint(0, 20)) in ([], [len(inside) + (offset < 0)])


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize("bits", [4, 10, 20])
def test_a_double_root_near_the_circle_needs_more_squarings(bits, side):
    with ctx.workprec(200):
        near = acb(3, 4) / 5 * (1 + arb(side) / 2**bits)
        model = TaylorModel(acb_poly.from_roots([near, near, acb(0.5), acb(0, -2)]), arb(0))
        assert proved_counts(model, bits - 2) == []
        assert proved_counts(model, bits + 2) == [3 if side < 0 else 1]


@pytest.mark.parametrize("seed", range(30))
def test_a_root_on_the_circle_is_always_refused(seed):
    draw = Random(seed)
    inside, outside = clear_of_the_circle(draw)
    with ctx.workprec(draw.randint(10, 200)):
        model = TaylorModel(with_roots(draw, [1, *inside, *outside]), arb(0))
        assert proved_counts(model, draw.randint(0, 32)) == []


@pytest.mark.parametrize("squarings", [0, 1, 5])
@pytest.mark.parametrize(
    "model",
    [
        TaylorModel(acb_poly([]), arb(0)),
        TaylorModel(acb_poly([1, 1]), arb(0)),
        TaylorModel(acb_poly([1]), arb(1)),
        TaylorModel(acb_poly([arb(1, 0.75), 0.5]), arb(0)),
        TaylorModel(acb_poly([1, arb("nan")]), arb(0)),
        TaylorModel(acb_poly([1]), arb("inf")),
    ],
    ids=["zero", "tie", "error", "radius", "not a number", "infinite error"],
)
def test_a_model_that_admits_a_zero_on_the_circle_is_refused(model, squarings):
    assert proved_counts(model, squarings) == []


@pytest.mark.parametrize(("radius", "count"), [(1, 0), (2, 2), (4, 2), (5, 4), (9, 6)])
def test_the_zeros_of_cosh_are_counted_from_its_series(radius, count):
    """The zeros of cosh(radius·ζ) lie at odd multiples of iπ/(2·radius). A short series has false ones."""

    def model(terms):
        series = [arb(radius) ** k / arb.fac_ui(k) if k % 2 == 0 else 0 for k in range(terms)]
        return TaylorModel(acb_poly(series), (arb(radius).cosh() - sum(series)).upper())

    with ctx.workprec(200):
        assert proved_counts(model(60), 8) == [count]
        for terms in range(1, 30, 2):
            assert proved_counts(model(terms), 8) in ([], [count])


@pytest.mark.parametrize("squarings", range(1, 5))
def test_the_error_grows_as_it_does_for_the_worst_function(squarings):
    """The constant 1 + e is within e of 1. Its error reaches 1 when its repeated square reaches 2."""
    edge = arb(2).root(2**squarings) - 1
    assert proved_counts(TaylorModel(acb_poly([1]), edge * 0.999), squarings) == [0]
    assert proved_counts(TaylorModel(acb_poly([1]), edge * 1.001), squarings) == []

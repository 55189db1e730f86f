"""The checker's exact decisions about discs and rectangles, where they touch and where they just miss."""

from itertools import product

import pytest
from flint import fmpq

from checker.core.disc import Disc
from checker.core.exact import Complex, Interval, text
from checker.core.order import Front, precedes
from checker.core.regions import PLANE, Box, Rectangle, Span, half_plane, lies_in

TINY = fmpq(1, 10**60)


def disc(x, y, radius):
    return Disc(Complex(fmpq(x), fmpq(y)), fmpq(radius))


def box(*sides):
    left, right, bottom, top = (None if side is None else fmpq(side) for side in sides)
    return Box(Span(left, right), Span(bottom, top))


def cell(left, right, bottom, top):
    return Rectangle(Interval(fmpq(left), fmpq(right)), Interval(fmpq(bottom), fmpq(top)))


def test_discs_that_touch():
    assert disc(1, 2, 7).holds(disc(4, 6, 2))
    assert not disc(1, 2, 7).holds(disc(4, 6, 2 + TINY))
    assert disc(1, 2, 7).holds(disc(1, 2, 7))
    assert not disc(1, 2, 7).holds(disc(1, 2, 7 + TINY))
    assert not disc(1, 2, 3).misses(disc(4, 6, 2))
    assert disc(1, 2, 3).misses(disc(4, 6, 2 - TINY))


@pytest.mark.parametrize("centre", [(3, 15), (7, 15), (5, 12), (5, 18)])
def test_a_disc_that_touches_a_side_from_within(centre):
    assert box(1, 9, 10, 20).holds(disc(*centre, 2))
    assert not box(1, 9, 10, 20).holds(disc(*centre, 2 + TINY))


@pytest.mark.parametrize("centre", [(-4, 15), (14, 15), (5, 5), (5, 25), *product((-2, 12), (6, 24))])
def test_a_disc_that_touches_a_rectangle_from_outside(centre):
    assert not box(1, 9, 10, 20).misses(disc(*centre, 5))
    assert box(1, 9, 10, 20).misses(disc(*centre, 5 - TINY))


def test_a_cell_is_cut_across_its_longer_side():
    assert cell(1, 5, 10, 14).halves() == [cell(1, 3, 10, 14), cell(3, 5, 10, 14)]
    assert cell(2, 5, 10, 14).halves() == [cell(2, 5, 10, 12), cell(2, 5, 12, 14)]


@pytest.mark.parametrize(
    ("order", "sides"),
    [
        ("real part", (None, 3, None, None)),
        ("falling real part", (-3, None, None, None)),
        ("imaginary part", (None, None, None, 3)),
        ("falling imaginary part", (None, None, -3, None)),
    ],
)
def test_a_front_by_a_part_is_a_half_plane(order, sides):
    front = Front(order, fmpq(3))
    assert half_plane(front) == box(*sides)
    assert lies_in(box(*sides), front)
    assert not lies_in(box(*sides), Front(order, 3 - TINY))
    assert not lies_in(PLANE, front)
    for centre, radius in product(product((-2, 2), repeat=2), (1, 1 + TINY)):
        assert front.holds(disc(*centre, radius)) == box(*sides).holds(disc(*centre, radius))


@pytest.mark.parametrize("side", range(4))
def test_an_infinite_side_lies_in_no_bounded_domain(side):
    strip = box(*(None if k == side else end for k, end in enumerate((1, 2, 1, 2))))
    assert lies_in(strip, strip)
    assert lies_in(strip, PLANE)
    assert lies_in(strip, Front("falling modulus", 1 - TINY))
    assert lies_in(strip, Front("falling modulus", fmpq(1))) == (side in (1, 3))
    for domain in (box(-9, 9, -9, 9), disc(0, 0, 9), Front("modulus", fmpq(9))):
        assert not lies_in(strip, domain)


@pytest.mark.parametrize(("order", "level"), [("real part", 5), ("modulus", 7)])
def test_a_front_is_closed(order, level):
    assert Front(order, fmpq(level)).holds(disc(3, 4, 2))
    assert not Front(order, level - TINY).holds(disc(3, 4, 2))


def test_a_front_by_falling_modulus_is_open_and_has_a_hole():
    assert not Front("falling modulus", fmpq(3)).holds(disc(3, 4, 2))
    assert Front("falling modulus", 3 - TINY).holds(disc(3, 4, 2))
    assert not lies_in(box(-9, 9, -9, 9), Front("falling modulus", fmpq(1)))
    assert lies_in(box(3, 9, 4, 9), Front("falling modulus", 5 - TINY))


def test_small_discs_about_one_modulus_are_in_no_order():
    assert not precedes(disc(0, fmpq(1, 2), 0), disc(fmpq(1, 4), 0, 0), "modulus")


def test_a_rectangle_lies_in_a_disc_with_all_its_corners():
    for x, y in product((3, -3), (4, -4)):
        rectangle = box(min(0, x), max(0, x), min(0, y), max(0, y))
        assert lies_in(rectangle, disc(0, 0, 5))
        assert not lies_in(rectangle, disc(0, 0, 5 - TINY))
    assert lies_in(box(1, 3, 1, 4), Front("modulus", fmpq(5)))
    assert not lies_in(box(1, 3, 1, 4), Front("modulus", 5 - TINY))


@pytest.mark.parametrize(
    ("order", "first", "second"),
    [("real part", (3, 4), (11, 1)), ("modulus", (3, 4), (-5, 12)), ("falling modulus", (-5, 12), (3, 4))],
)
def test_one_disc_precedes_another_only_with_room_between(order, first, second):
    assert precedes(disc(*first, 3), disc(*second, 5 - TINY), order)
    assert not precedes(disc(*first, 3), disc(*second, 5), order)
    assert not precedes(disc(*second, 1), disc(*first, 1), order)
    assert not precedes(disc(*first, 100), disc(*second, 100), order)
    assert precedes(*(disc(fmpq(x, 100), fmpq(y, 100), 0) for x, y in (first, second)), order)


@pytest.mark.parametrize(
    ("numerator", "denominator", "written"),
    [
        (0, 1, "0"),
        (1, 1, "1"),
        (-1, 3, "-1/3"),
        (1200, 1, "1200"),
        (-3, 8, "-0.375"),
        (25, 2, "12.5"),
        (1, 10**4, "0.0001"),
        (-15, 10**6, "-1.5e-5"),
        (10**11, 1, "100000000000"),
        (10**12, 1, "1e12"),
        (1, 2**10, "0.0009765625"),
    ],
)
def test_a_number_is_written_exactly(numerator, denominator, written):
    assert text(fmpq(numerator, denominator)) == written


@pytest.mark.parametrize(("im", "written"), [(0, "2"), (fmpq(1, 2), "2 + 0.5*i"), (fmpq(-1, 2), "2 - 0.5*i")])
def test_a_complex_number_is_written_with_its_sign(im, written):
    assert str(Complex(fmpq(2), fmpq(im))) == written

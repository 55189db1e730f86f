"""Discs and half-planes cover a domain, and each disc counts its own zeros."""

import random
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
from broken.energy import case, on_ray
from flint import fmpq
from support import archived, edited, verify

from checker.census.determinant import CountedDisc
from checker.census.halving import prove_covered
from checker.core import limits
from checker.core.disc import Disc
from checker.core.errors import RejectedError
from checker.core.exact import Complex
from checker.core.regions import Box, Span
from checker.determinant import boundary

METHOD = "claims/2/census/method"
LOWER = {"centre": ["3.25", "5.25"], "radius": "0.25", "multiplicity": 1, "squarings": 4}


def point(re, im):
    return Complex(fmpq(re), fmpq(im))


def half_plane(re, im, level):
    return SimpleNamespace(turn=point(re, im), level=fmpq(level))


def failure(shape, discs=(), half_planes=(), reach=8):
    try:
        prove_covered(shape, fmpq(reach), discs, half_planes)
    except RejectedError as error:
        return error.condition


@pytest.mark.parametrize("seed", range(20))
def test_no_point_of_a_covered_domain_is_left_out(seed):
    draw = random.Random(seed)
    discs = [
        Disc(point(x, y), fmpq(draw.randint(27, 45), 20))
        for x in (-2, 0, 2)
        for y in (-2, 0, 2)
        if draw.random() < 0.8
    ]
    planes = [half_plane(draw.randint(-2, 2), draw.randint(-2, 2), 3)]
    span = Span(fmpq(-3), fmpq(3))
    shape = Box(span, span) if seed % 2 else Disc(point(0, 0), fmpq(3))
    grid = [Disc(Complex(fmpq(x, 8), fmpq(y, 8)), fmpq(0)) for x in range(-24, 25) for y in range(-24, 25)]
    left_out = [
        z
        for z in filter(shape.holds, grid)
        if not any(disc.holds(z) for disc in discs) and planes[0].turn.times(z.centre).re < 3
    ]
    assert failure(shape, discs, planes) == ("discs.cover" if left_out else None)


@pytest.mark.parametrize(("re", "im"), [(1, 0), (-1, 0), (0, 1), (0, -1)])
def test_a_half_plane_holds_only_its_own_side(re, im):
    above, below = Span(low=fmpq(2)), Span(high=fmpq(-2))
    boxes = {
        (1, 0): Box(above, Span()),
        (-1, 0): Box(below, Span()),
        (0, -1): Box(Span(), above),
        (0, 1): Box(Span(), below),
    }
    for turn, box in boxes.items():
        assert failure(box, half_planes=[half_plane(re, im, 2)]) == (
            None if turn == (re, im) else "discs.far"
        )
    assert failure(boxes[re, im], half_planes=[half_plane(re, im, 3)]) == "discs.far"


def test_a_side_past_the_reach_is_not_cut_off():
    strip = Box(Span(low=fmpq(20)), Span(fmpq(0), fmpq(1)))
    assert failure(strip, half_planes=[half_plane(1, 0, 20)]) is None
    assert failure(strip, half_planes=[half_plane(1, 0, 21)]) == "discs.far"


def test_a_part_that_meets_the_domain_is_an_enclosure():
    """It stands in for the first claim."""
    edits = {
        "claims/2/census/claims": [2],
        f"{METHOD}/discs/0/parts": [LOWER],
        f"{METHOD}/discs/1/parts": [LOWER],
    }
    document = edited(archived("count-discs"), edits)
    assert verify(document).condition == "census.disjoint"  # both discs hold that eigenvalue


def test_a_part_does_not_count_an_enclosure_again():
    """If it did, the two would hide the other eigenvalue of the disc, which lies in the region."""
    region = {"shape": "disc", "centre": ["3.25", "6.75"], "radius": "0.5"}
    edits = {
        "claims/2/region": region,
        "claims/2/count": 0,
        "claims/2/census/claims": [1],
        f"{METHOD}/domain": region,
    }
    edits[f"{METHOD}/discs"] = lambda discs: [discs[0] | {"parts": [LOWER]}]
    document = edited(archived("count-discs"), edits)
    assert verify(document).condition == "zeros.dominant"
    assert (
        verify(edited(document, {"claims/2/count": 1, "claims/2/census/claims": [1, 2]})).verdict
        == "verified"
    )


def test_the_energy_is_checked():
    document = edited(archived("count-discs"), {f"{METHOD}/energy/half-planes/0/level": "-6"})
    assert verify(document).condition.startswith("energy.")


def test_no_discs_cover_a_front_by_falling_modulus():
    edits = {"operator/order": "falling modulus", f"{METHOD}/domain": {"level": "1"}}
    assert "cannot cover a front" in verify(edited(archived("count-discs"), edits)).reason


def test_an_empty_half_plane_says_nothing_of_the_continuous_spectrum_of_a_ray():
    """That of −u″ + 4u′ − u reaches to −1, though no eigenvalue has a negative real part."""
    operator = on_ray("u'': -1; u': 4; u: -1; w u: -1", decays=True)
    edits = case("", operator, 0, rate="-4", nodes=("0",), gauge=("-2",)).edits
    [sentences] = verify(edited(archived("count-energy"), edits)).sentences
    assert sentences[-1] == "Nothing is claimed about a continuous spectrum."
    assert "continuous" not in verify(archived("count-energy")).theorem


def test_the_equations_are_solved_once_for_all_detours(monkeypatch):
    """Once with cleared denominators, and once for the steps. No price covers more."""
    monkeypatch.setattr(boundary, "solved_form", solve := Mock(wraps=boundary.solved_form))
    assert str(verify(archived("count-detour"))).startswith("verified")
    assert solve.call_count == 2


def test_no_disc_is_priced_once_the_work_is_past_its_limit(monkeypatch):
    monkeypatch.setattr(CountedDisc, "work", price := Mock(return_value=limits.WORK))
    assert "past a limit: the work" in str(verify(archived("count-detour")))
    assert price.call_count == 2

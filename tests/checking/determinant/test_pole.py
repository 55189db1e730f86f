"""The LTP constant and κ from subspaces, against collocation and closed forms (SPEC 8.17)."""

from math import log, sqrt

import numpy as np
import pytest
from equations import DIRICHLET, certificate, disc, problem, statement
from flint import acb_mat, acb_poly, arb, ctx, fmpq
from resolvents import PROBLEMS as COMMON
from resolvents import reference
from support import condition_of, verify

from checker.core.disc import Disc
from checker.core.exact import Complex
from checker.core.schema import Node
from checker.determinant import green, pole
from checker.determinant.matching import Sides

PROBLEMS = COMMON | {
    "analytic": ("u'': -exp(i*x/2); u: 1/(3 + x); w u: -1", DIRICHLET, (0, 1), True),
    "leading": ("u'': -1; w u'': i/50; w u: -1", DIRICHLET, (0, 1), False),
}
SMALL = Disc(Complex(fmpq(1), fmpq(0)), fmpq(1, 10**9))
ROBIN = "left u': 1; left u: -2, right u': 1; right u: 2"
CLAMPED = f"{DIRICHLET}, left u': 1, right u': 1"
MIRRORED = {
    "even": ("plain", ("u'': -1; u': i*x; u: 9*i*x^2; w u: -1", ROBIN, (-1, 1), True)),
    "odd": ("plain", ("u'': -1; u: 5*i*x^2; w u: 1", "left u': 1, right u': 1", (-1, 1), True)),
    "beam": ("plain", ("u'''': 1/9; u': x; w u'': 1 + i*x^2", CLAMPED, (-1, 1), False)),
    "functions": ("conjugate", ("u'': -2 - cos(x); u: 3*i*sin(x); w u: -1", ROBIN, (-1, 1), True)),
    "gain and loss": ("conjugate", ("u'': -1; u': i; u: 4*i*x; w u: -1", ROBIN, (-1, 1), True)),
    "conjugate beam": ("conjugate", ("u'''': 1/9; u: 9*i*x; w u'': 2 + i*x", CLAMPED, (-1, 1), False)),
}


def sides(last, n, terms, mirror=None):
    """They meet 3/8 of the way along the first piece, unless there is a mirror."""
    units = ["1", "3", "10", "30"][:n]
    steps = [[f"{k}/8", terms, "4", 2, 3, "4", units, 96, True] for k in range(8 * last)]
    left, right = ({"end": {"kind": "regular"}, "steps": part} for part in (steps[1:4], steps[:2:-1]))
    if mirror:
        left, right = left | {"steps": steps[1:5]}, None
    return {"contour": None, "left": left, "right": right, "mirror": mirror, "degree": 2, "precision": 96}


def proved(parts, centre, radius, is_standard=False, terms=44, mirror=None):
    """The report on a claim with a sweep of this radius, and what the checker found in it."""
    last, n, found = len(parts[2]) - 1, len(problem(*parts).slots), []
    sweep = {"radius": radius, "sides": sides(last, n, terms, mirror)}
    claim = {"rule": "subspaces", **disc(centre, "1e-9"), "multiplicity": 1, "index": None, "squarings": 0}
    ltp = {"constant": sweep, "condition": sweep if is_standard else None}
    claim |= {"sides": sides(last, n, 44), "minor": None, "ltp": ltp}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pole, "green_function", lambda *a: found.append(green.green_function(*a)) or found[-1])
        report = verify(certificate(statement(*parts), claim))
    assert report.reason is None
    return report.claims[0], found[0]


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_small_disc_gives_the_norm_of_the_residue(name):
    (other, centre), (*parts, is_standard) = reference(PROBLEMS[name]), PROBLEMS[name]
    claim, _ = proved(parts, centre, "1e-8", is_standard)
    residue = other.residue(centre)
    assert residue < float(claim["ltp"]["constant"]) < residue * 1.002
    if is_standard:
        low, high = map(float, claim["condition"])
        assert residue * (1 - 1e-5) < low < residue < high < residue * (1 + 1e-5)


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_wide_disc_holds_the_resolvent(name):
    (other, centre), (*parts, is_standard) = reference(PROBLEMS[name]), PROBLEMS[name]
    claim, _ = proved(parts, centre, "0.01", is_standard, terms=30)
    residue = other.residue(centre)
    for w in centre + 0.01 * 1j ** np.arange(4):
        assert 0.01 * other.resolvent_norm(w) < float(claim["ltp"]["constant"]) < 3 * residue
    if is_standard:
        assert float(claim["condition"][0]) < residue < float(claim["condition"][1])


@pytest.mark.parametrize("name", MIRRORED)
def test_a_mirror_gives_the_same_residue(name):
    mirror, stated = MIRRORED[name]
    other, centre = reference(stated)
    centre = centre.real if mirror == "conjugate" else centre
    claim, _ = proved(stated[:3], centre, "1e-8", terms=56, mirror=mirror)
    residue = other.residue(centre)
    assert residue < float(claim["ltp"]["constant"]) < residue * 1.002


def test_a_mirror_gives_both_parts_as_the_right_side_does():
    """The first equation keeps its sign in the mirror, and the second changes it."""
    equations = "u': i; v': i/2; u: i*x; w v: -1, v': 1; u: x + i; w u: i"
    conditions = "left u: 1; left v: 2, right u: 1; right v: 2"
    boundary, found = problem(equations, conditions, (-1, 1)).boundary_problem(), []
    mirrored, whole = sides(1, 2, 44, "conjugate"), sides(1, 2, 44)
    whole |= {"left": mirrored["left"], "right": whole["right"] | {"steps": whole["right"]["steps"][:-1]}}
    for plan in (mirrored, whole):
        with ctx.workprec(96):
            determinant, coupled, one_sided = green.green_function(boundary, SMALL, Node(plan).read(Sides))
            found.append([float(coupled / abs(determinant[0])), float(one_sided)])
    assert found[0] == pytest.approx(found[1], rel=1e-5)


@pytest.mark.parametrize("name", ["complex", "drift", "jump", "system", "weight"])
def test_the_one_sided_part_bounds_what_the_coupled_part_cannot(name):
    """M has the order 2, and so the coupled part has a rank of at most 2."""
    other, centre = reference(PROBLEMS[name])
    _, found = proved(PROBLEMS[name][:3], centre, "1e-8")
    values = np.linalg.svd(other.resolvent(centre + 1e-6), compute_uv=False)
    assert 0 < values[2] < found.one_sided


def test_the_coupled_part_is_that_of_a_closed_form():
    """The eigenfunction is 2^x, and that of the adjoint is 2^−x."""
    _, found = proved(("u': 2; w u: -1", "left u: 2; right u: -1", (0, 1)), 2 * log(2), "1e-8")
    residue = found.coupled * 1e-8 / abs(found.determinant[1])
    assert float(residue) == pytest.approx(0.75 / log(2))


def test_the_one_sided_part_is_that_of_the_specification():
    """For 2u′ = f the kernel is 1/2, and both sides allow the constant. So each step subtracts all that it gained."""
    _, found = proved(("u': 2", "left u: 1; w left u: -1", (0, 1)), 1, "1e-8")
    right = sum(1 / 16 + sqrt(k / 8 / 8) / 2 for k in range(1, 6))
    left = sum(1 / 16 + sqrt(k / 8 / 8) / 2 for k in range(1, 4))
    assert float(found.one_sided) == pytest.approx(left + right, rel=1e-5)


def test_a_gram_matrix_allows_for_a_tail_that_is_not_constant():
    """The polynomial 2t − 1 has the mean 0, and adding an eighth of itself multiplies its square by 81/64."""
    [gram] = green._grams([[acb_poly([-1, 2])]], arb(1) / 8, acb_mat([[1]]), 1)
    assert gram[0, 0].real.contains(arb(27) / 64)


def test_a_gram_matrix_allows_for_tails_where_the_polynomials_cancel():
    """The columns may be 9/8 and 7/8. The frame makes 1/4 and 4·9/8 of them."""
    [gram] = green._grams([[acb_poly([1])] * 2], arb(1) / 8, acb_mat([[1, 4], [-1, 0]]), 1)
    assert gram.contains(acb_mat([[1, 18], [18, 324]]) / 16)


def test_the_slope_holds_each_quotient():
    """D = 8ζ + ζ² gives 8 + ζ."""
    slope = pole.slope(acb_poly([0, 8, 1]))
    assert slope.contains(7)
    assert slope.contains(9)
    assert float(slope.rad()) == pytest.approx(16 / 7)
    assert condition_of(pole.slope, acb_poly([5, 8, 1])) == "pole.simple"


def test_a_ball_is_rounded_outward():
    with ctx.workprec(96):
        assert pole._rounded(arb(2000) / 3, 4) == (fmpq(6666, 10), fmpq(6667, 10))

"""Statements at the edge of what is allowed, and rules that meet a family which they do not serve."""

from contextlib import nullcontext

import pytest
from flint import acb, acb_poly, arb, fmpq
from support import archived, edited, read_problem, verify

from checker.census.lyapunov import Lyapunov
from checker.core.errors import RejectedError
from checker.core.exact import Complex
from checker.core.schema import Node
from checker.determinant.models import TaylorModel
from checker.determinant.rays import Ray

C = "claims/0"
LYAPUNOV = archived("index-lyapunov")["order"]["census"]["method"]
WRONSKIAN = archived("index-wronskian")["order"]["census"]["method"]
METHOD = "order/census/method"


@pytest.mark.parametrize(
    ("base", "edits", "cause"),
    [
        ("lattice", {"operator/space": "R"}, "operator/space"),
        ("lattice", {"operator/bands/0/0": 1}, "operator/bands"),
        ("lattice", {"operator/bands/1/0": 2}, "operator/bands"),
        ("lattice", {f"{C}/left": None}, "needs a left vector"),
        ("matrix", {"operator/size": 3}, "operator/entries"),
        ("matrix", {"operator/entries": lambda entries: entries + entries[:1]}, "operator/entries"),
        ("matrix", {f"{C}/basis": {}}, "claims/0/basis: expected null"),
        ("matrix", {f"{C}/centre": ["1"]}, "claims/0/centre: expected [re, im]"),
        ("matrix", {f"{C}/ltp": []}, "claims/0/ltp: expected an object"),
        ("matrix", {f"{C}/rule": "trust"}, "whose rule is one of"),
        ("matrix", {f"{C}/rule": ["isolation"]}, "whose rule is one of"),
        ("matrix", {"claims": {}}, "claims: expected an array"),
        ("exceptional-point-matrix", {"operator/parameter": None}, "free parameter"),
        ("index-lyapunov", {METHOD: WRONSKIAN}, "no Wronskian"),
        (
            "index-wronskian",
            {METHOD: LYAPUNOV | {"basis": archived("potential")["claims"][0]["basis"]}},
            "no bound",
        ),
    ],
)
def test_a_statement_that_means_nothing_is_invalid(base, edits, cause):
    report = verify(edited(archived(base), edits))
    assert report.verdict == "invalid"
    assert cause in report.reason


@pytest.mark.parametrize(
    ("base", "region"),
    [("count-cover", {"re": ["0.5", "0.5"], "im": ["0", "0"]}), ("count-wronskian", {"radius": "0"})],
)
def test_a_region_may_be_one_point(base, region):
    edits = {"claims/1/region": lambda old: old | region, "claims/1/count": 0}
    assert verify(edited(archived(base), edits)).verdict == "verified"


def test_a_resolvent_with_no_gap_has_the_lower_bound_0():
    assert verify(edited(archived("resolvent"), {f"{C}/gap": None})).claims[0]["lower"] == "0"


def test_an_angle_is_between_the_claims_that_it_names():
    document = archived("angle")
    first, second, angle = document["claims"]
    claims = [first, first, second, angle | {"first": 2, "second": 3}]
    assert verify(document | {"claims": claims}).verdict == "verified"


def test_a_left_vector_may_stand_in_for_the_mirror_image():
    document = archived("papkovich-fadle")
    claim = document["claims"][0]
    signs = [-1 if k and k % 2 == 0 else 1 for k in range(99)]
    re, im = (
        [sign * int(x) for sign, x in zip(signs, claim["right"]["vector"][part], strict=False)]
        for part in ("re", "im")
    )
    claim["left"] = claim["right"] | {"vector": {"re": list(map(str, re)), "im": [str(-x) for x in im]}}
    assert verify(document).verdict == "verified"
    claim["left"]["residual"] = ["0", claim["right"]["residual"][0]]
    assert "residual.upper" in verify(document).reason


def test_the_spectrum_of_a_resonator_is_not_taken_to_be_symmetric():
    assert not read_problem(Node(archived("huygens-fresnel")["operator"])).has_conjugate_symmetry


@pytest.mark.parametrize(("depth", "verdict"), [(256, "rejected"), (257, "invalid")])
def test_the_deepest_cover(depth, verdict):
    cells = [None] * depth + [0]
    assert verify(edited(archived("count-cover"), {"claims/1/census/method/cells": cells})).verdict == verdict


def test_a_range_in_a_refusal_says_what_it_bounds():
    assert verify(edited(archived("matrix"), {"operator/size": 0})).reason.endswith(
        "a value from 1 to 1048576, not 0"
    )


def test_products_of_models_carry_both_errors():
    product = TaylorModel(acb_poly([2]), arb(3)).times(TaylorModel(acb_poly([5]), arb(7)))
    assert product.error == (2 + 3) * (5 + 7) - 2 * 5


def section(diagonal, count):
    statement = edited(archived("lattice"), {"operator/bands/1/1": diagonal})["operator"]
    return read_problem(Node(statement)).basis(Node({"range": 0})).real_part_section(count)


def test_the_real_part_must_rise_from_the_edge_of_the_section_on():
    valley = ["*", "1/64", ["^", ["+", "n", "-6"], 2]]
    assert section(valley, 9).floor < 0
    with pytest.raises(RejectedError, match="real-part"):
        section(valley, 8)


@pytest.mark.parametrize(("constant", "rises"), [("1/100", True), ("-1/100", False)])
def test_a_barrier_must_rise_however_slowly(constant, rises):
    ray, barrier = Ray(Complex(fmpq(1), fmpq(0)), fmpq(1, 2), 2), acb_poly([1, arb(fmpq(constant))])
    with nullcontext() if rises else pytest.raises(RejectedError, match="rising"):
        assert ray._decay(barrier, acb(0)) < 1


def test_a_matrix_has_no_use_for_a_weight():
    assert verify(edited(archived("matrix"), {f"{C}/gap/form/weight": "1000"})).verdict == "verified"


def energy(statement, basis, z, witness=None):
    point = Complex(*map(fmpq, z))
    return read_problem(Node(statement)).basis(Node(basis)).energy(point, fmpq(1, 4), 3, Node(witness))


def hermite(scale):
    return {"scale": scale, "origin": "0", "diagonals": []}


@pytest.mark.parametrize(
    ("re", "scale", "bound"), [("3/4", "1", 8), ("3/4", "1/4", 8), ("-5/4", "1", 2), ("-9", "1", 1 / 2)]
)
def test_the_energy_of_the_inverted_quartic(re, scale, bound):
    assert float(energy({"family": "inverted-quartic"}, hermite(scale), (re, 0)).bound) == pytest.approx(
        bound
    )


@pytest.mark.parametrize(("im", "level", "holds"), [(5, "-4.9", True), (5, "-5", False), (-5, "4.9", False)])
def test_a_multiplier_sees_the_sign_of_the_imaginary_part(im, level, holds):
    harmonic = {"family": "potential", "kinetic": "1", "coefficients": [["0", "0"], ["0", "0"], ["1", "0"]]}
    witness = {"tilt": "1", "slope": "0", "stiffness": "1/2", "level": level}
    with nullcontext() if holds else pytest.raises(RejectedError, match="multiplier"):
        assert energy(harmonic, hermite("1"), (0, im), witness).bound.is_finite()


def ladder(bands, upper=None):
    return {
        "family": "lattice",
        "space": "N",
        "bands": [[0, "n"], *bands],
        "upper": upper,
        "lower": None,
        "parameter": None,
    }


@pytest.mark.parametrize(
    ("re", "bands", "holds"), [("5/2", [], True), ("7/2", [], False), ("5/2", [[1, "1/2"]], False)]
)
def test_the_diagonal_must_dominate_past_a_truncation(re, bands, holds):
    with nullcontext() if holds else pytest.raises(RejectedError, match="tail"):
        assert energy(ladder(bands), {"range": 0}, (re, 0)).floor == 1 / 4


def test_a_small_lyapunov_matrix_still_goes_on_as_the_identity():
    operator = read_problem(Node(ladder([], {"amplitude": "1", "ratio": "1/2"})))
    method = {"level": "0", "basis": {"range": 0}, "rows": [{"re": ["1"], "im": None}], "unit": "1/8"}
    with pytest.raises(RejectedError, match=r"half-plane-tail: not proved: 1\.0+ < 0"):
        Node(method | {"margin": "1", "precision": 64}).read(Lyapunov).prove(operator, [])

"""Exact polynomials, ties and places, for matrices whose eigenvalues are planted (SPEC 10.3 to 10.5)."""

from itertools import permutations
from math import prod

import numpy as np
import pytest
from flint import ctx, fmpq, fmpq_poly
from scipy.linalg import eigvals
from statements import array, matrix, pencil, problem
from support import archived, condition_of, verify

from checker.census.census import Known
from checker.census.characteristic import characteristic, height
from checker.census.places import Places, Sorter
from checker.census.ties import _paired
from checker.census.whole import Whole
from checker.core.errors import RejectedError
from checker.core.exact import Complex
from checker.core.findings import Enclosure
from checker.core.schema import Node

KEYS = {"real part": np.real, "imaginary part": np.imag, "modulus": np.abs}


def exact(z):
    return Complex(*(fmpq(*float(part).as_integer_ratio()) for part in (z.real, z.imag)))


def enclosure(z, radius=1e-9, multiplicity=1):
    return Enclosure(exact(z), exact(radius).re, multiplicity)


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("1, 2; 3, 5", None),
        ("1+i, (2-i)^2; 3*i, (1+2*i)*(3+i)", None),
        ("1, 2-i; 0, 5", None),
        (
            "0, 1, 0; 0, 1, 1; 0, 0, 4",
            "1, 0, 0; 0, 1, 0; 0, 0, 2",
        ),  # each shift but the last is an eigenvalue
        ("0, 1; 0, -1", "1, 0; 0, 1"),
        ("1, 2, 0; 3, i, 1; 1, 0, 2", "1, i, 0; 0, 2, 0; 0, 0, 0"),
    ],
)
@pytest.mark.parametrize("factor", [1, 2 + 1j])
def test_the_roots_are_the_eigenvalues_and_their_conjugates(a, b, factor):
    found = characteristic(problem(pencil(a, b) if b else matrix(a)).linear(), exact(factor))
    values = eigvals(factor * array(a), b and array(b))
    values = values[np.isfinite(values)]
    roots = [*values, *values.conj()] if "i" in f"{a}{b}" or factor.imag else values
    monic = found.polynomial / found.polynomial.leading_coefficient()
    assert list(map(float, monic.coeffs()[::-1])) == pytest.approx(np.poly(roots), abs=1e-9)
    assert found.finite == len(values)


def test_the_height_bounds_each_entry_over_the_common_denominator():
    entries = [[0, 0, ["+", *["255"] * 9]], [0, 1, ["*", "1/1021", "1/1019", "1023"]]]
    assert height(problem(matrix("1; 1", entries=entries[:1])).linear()) >= (9 * 255).bit_length()
    assert height(problem(matrix("1; 1", entries=entries)).linear()) >= (9 * 255 * 1021 * 1019).bit_length()


def with_roots(*factors):
    """The companion matrix of a product of polynomials, each from its constant term up, and its eigenvalues."""
    product = prod(map(fmpq_poly, factors))
    *lower, leading = product.coeffs()
    entries = [[k, k + 1, "1"] for k in range(len(lower) - 1)]
    entries += [[len(lower) - 1, k, str(-c / leading)] for k, c in enumerate(lower)]
    roots = np.concatenate([np.roots(list(map(float, factor[::-1]))) for factor in factors])
    return problem(matrix("1", size=len(lower), entries=entries)), roots


def ties_of(stated, key):
    return Places(None, 256)._ties(stated)[key]


@pytest.mark.parametrize("key", KEYS)
@pytest.mark.parametrize(
    "factors",
    [
        [
            [0, 1],
            [-5, 1],
            [25, -6, 1],
            [13, -6, 1],
            [41, -10, 1],
            [4, 0, 1],
        ],  # 0, 5, 3 ± 4i, 3 ± 2i, 5 ± 4i, ±2i
        [[-2, 0, 0, 1], [2, 0, 0, 1], [0, 1]],  # one irrational modulus
        [[-2, 0, 1], [9, 0, -2, 0, 1], [-3, 0, 1]],  # ±√2, ±√2 ± i, ±√3
        [
            [1, -3, 1],
            [1, 1, -1, 1, 1],
            [-1, 1],
        ],  # a reflection pairs these roots, but only some with conjugates
        [[5, -5, 5], [-1, 2000], [1, 0, 10**6], [-1, 1000]],
    ],
)
def test_eigenvalues_are_tied_just_if_their_keys_are_equal(factors, key):
    stated, roots = with_roots(*factors)
    ties = ties_of(stated, key)
    with ctx.workprec(256):
        for a, b in permutations(roots, 2):
            assert ties.are_tied(enclosure(a), enclosure(b)) == (abs(KEYS[key](a) - KEYS[key](b)) < 1e-9)


def on_a_line(centre, degree):
    """An irreducible polynomial with the roots centre + i·y, for a Chebyshev polynomial's roots y."""
    even = [
        abs(c)
        for c in fmpq_poly(list(map(int, np.polynomial.chebyshev.cheb2poly([0] * degree + [1])))).coeffs()
    ]
    return [int(c) for c in fmpq_poly(even)(fmpq_poly([-centre, 1])).coeffs()]


def tied_to_the_first(factors, key):
    stated, _ = with_roots(*factors)
    with ctx.workprec(512):
        first, *others = (complex(z) for f in factors for z, _ in fmpq_poly(f).numer().complex_roots())
        ties = ties_of(stated, key)
        return {z: ties.are_tied(enclosure(first), enclosure(z)) for z in others}


def test_a_factor_of_high_degree_is_tied_by_a_rational_key():
    assert all(tied_to_the_first([[-3, 1], on_a_line(3, 32)], "real part").values())
    assert all(tied_to_the_first([[-3, 2], [3 ** (18 - k) * 2**k for k in range(19)]], "modulus").values())


@pytest.mark.parametrize("degree", [16, 17])
def test_a_factor_of_high_degree_with_no_rational_key_is_tied_to_nothing(degree):
    """The roots of x^d − 3 have one modulus. That of the first is 2."""
    power = [-3] + [0] * (degree - 1) + [1]
    assert not any(tied_to_the_first([[-2, 1], power], "modulus").values())
    assert all(tied_to_the_first([power], "modulus").values()) == (degree <= 16)


def test_a_disc_about_two_roots_is_tied_to_nothing():
    stated, _ = with_roots([2, -2, 1], [5, -2, 1])
    ties, wide = ties_of(stated, "real part"), enclosure(1 + 1.5j, 0.75)
    assert not ties.are_tied(wide, enclosure(1 - 1j))
    assert not ties.are_tied(enclosure(1 - 1j), wide)


@pytest.mark.parametrize(
    ("text", "order", "discs", "sides"),
    [
        ("1", "real part", [(1 + 2j,), (1 - 2j,), (5,)], [-1, 1]),
        ("1", "falling modulus", [(1 - 2j,), (5,), (1 + 2j,)], [-1, 1]),
        ("1", "real part", [(1 + 2j,), (1 - 5j,), (1 - 2j,), (1 + 5j,)], [0, -1, 0]),
        ("i", "real part", [(1 + 2j,), (1 - 2j,)], [0]),
        ("1", "real part", [(1 + 2j, 0.1, 2), (1 - 2j,)], [0]),
        ("1", "real part", [(1 + 2j,), (1 - 2j, 0.1, 2)], [0]),
        ("1", "real part", [(1 + 2j, 0.5), (1 - 1.75j,), (1 - 2.25j,)], [0, 0]),
    ],
)
def test_a_symmetry_ties_a_simple_eigenvalue_only_to_its_one_conjugate(text, order, discs, sides):
    enclosures = [enclosure(*disc) for disc in discs]
    sorter = Sorter(problem(matrix(text, order=order)), enclosures, {})
    assert [side for side, _ in sorter.sides(enclosures[0])] == sides


@pytest.mark.parametrize(
    ("rows", "columns", "known", "condition"),
    [
        ([1, 0], [0, 0], 1, None),
        ([1, 1], [0, 0], 1, "whole.total"),
        ([1, -1], [0, 1], 1, "whole.weights"),
        ([0, 0], [0, 0], 1, "whole.weights"),
    ],
)
def test_weights_bound_the_degree_of_the_determinant(rows, columns, known, condition):
    whole, stated = (
        Whole((), fmpq(0), Node({"rows": rows, "columns": columns})),
        problem(pencil("1, 2; 3, 4", "1, 0; 0, 0")),
    )
    assert condition_of(whole.prove, stated, [Known(enclosure(0), enclosure(0))] * known) == condition


def test_weights_show_nothing_of_a_determinant_that_is_always_0():
    whole = Whole((), fmpq(0), Node({"rows": [1, -1], "columns": [0, 0]}))
    with pytest.raises(RejectedError, match=r"whole\.total"):
        whole.prove(problem(pencil("1, 2; 0, 0", "1, 0; 0, 0")), [])


@pytest.mark.parametrize("factor", [[0, 1], [-1, 1], [1, 0, 1], [-1, 2, 0, 3]])
@pytest.mark.parametrize("operation", [np.add, np.multiply])
def test_the_paired_polynomial_has_the_sums_or_products_as_roots(factor, operation):
    found, roots = _paired(list(map(fmpq, factor)), operation is np.multiply), np.roots(factor[::-1])
    monic = list(map(float, (found / found.leading_coefficient()).coeffs()[::-1]))
    assert monic == pytest.approx(np.poly(operation.outer(roots, roots).ravel()), abs=1e-9)


def test_conjugates_are_tied_whatever_the_degree():
    ties, root = ties_of(with_roots([-3] + [0] * 16 + [1])[0], "real part"), 3 ** (1 / 17) * 1j ** (4 / 17)
    assert ties.are_tied(enclosure(root), enclosure(root.conjugate()))


def test_keys_that_differ_by_less_than_the_precision_are_not_tied():
    """The roots near i and 2i have the real parts ∓10⁻²⁰⁰/6."""
    stated, _ = with_roots([4, fmpq(1, 10**200), 5, 0, 1])
    with ctx.workprec(64):
        assert not ties_of(stated, "real part").are_tied(enclosure(1j), enclosure(2j))


@pytest.mark.parametrize(("key", "other"), [("real part", 1 + 2j), ("imaginary part", 2 + 1j)])
def test_an_eigenvalue_may_lie_near_the_edge_of_its_disc(key, other):
    ties = ties_of(with_roots([2, -2, 1], [5, -2, 1], [5, -4, 1])[0], key)
    assert ties.are_tied(enclosure(1.2 + 1j, 0.25), enclosure(other))


def test_a_claim_that_the_census_does_not_name_gets_no_places():
    document = archived("places")
    report = verify(document | {"claims": document["claims"] + document["claims"][1:2]})
    assert ["places" in claim for claim in report.claims] == [False, True, True, False]


@pytest.mark.parametrize(
    ("indices", "condition", "places"),
    [((None, None), None, [[1, 2], [1, 2]]), ((2, 1), None, [None, None]), ((1, 2), "places.value", [])],
)
def test_real_eigenvalues_are_tied_only_for_an_index(indices, condition, places):
    document = archived("count-norm")
    claim = document["claims"][0] | {"ltp": {"radius": "0.001", "constant": "2"}, "condition": ["0.5", "2"]}
    claims = []
    for index, value, vector in zip(indices, ("1", "-1"), (["1"], ["0", "1"]), strict=True):
        side = {"vector": {"re": vector, "im": None}, "residual": ["0", "1e-13"]}
        own = {"index": index, "centre": [value, "0"], "point": [value, "0"], "left": side, "right": side}
        claims.append(claim | own)
    operator = {"entries": [[0, 0, "1"], [1, 1, "-1"]], "order": "falling imaginary part"}
    whole = {"name": "whole", "columns": [], "radius": "0", "degree": None}
    order = {"rule": "places", "exact": None, "census": {"claims": [1, 2], "hidden": [], "method": whole}}
    report = verify(
        document | {"operator": document["operator"] | operator, "claims": claims, "order": order}
    )
    assert (report.condition, [claim.get("places") for claim in report.claims]) == (condition, places)

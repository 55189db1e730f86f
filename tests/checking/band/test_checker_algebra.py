"""The checker's linear algebra and Sturm test, against NumPy and planted answers."""

from math import prod

import numpy as np
import pytest
from flint import acb, acb_mat, arb, fmpq, fmpq_poly

from checker.band.cluster import _determinant
from checker.band.inertia import count_nonpositive
from checker.band.skyline import Row, adjoint, apply, gram, shifted, sparse_row
from checker.band.tiles import full, lower_triangle
from checker.band.vectors import least_stretch
from checker.core.errors import RejectedError
from checker.core.polynomials import is_positive

X = fmpq_poly([0, 1])
MARGIN = arb("1e-9")


def random_band(seed, size, reach):
    draw = np.random.default_rng(seed)
    array = np.zeros((size, size), complex)
    for j in range(size):
        start, end = max(0, j - draw.integers(reach + 1)), min(size, j + 1 + draw.integers(reach + 1))
        array[j, start:end] = draw.integers(-9, 9, (end - start, 2)) @ [1, 1j]
    return array, [
        sparse_row(j, {k: acb(complex(x)) for k, x in enumerate(row) if x}) for j, row in enumerate(array)
    ]


def dense(rows):
    return np.array([list(map(complex, row)) for row in full(rows, len(rows)).tolist()])


@pytest.mark.parametrize(("size", "reach"), [(1, 0), (6, 5), (30, 1), (40, 4)])
@pytest.mark.parametrize("seed", range(3))
def test_products_and_inertia_of_ragged_bands(seed, size, reach):
    array, rows = random_band(seed, size, reach)
    square = array @ array.conj().T
    assert np.array_equal(dense(adjoint(rows)), array.conj().T)
    assert np.array_equal(dense(gram(rows)), np.tril(square))
    assert list(map(complex, apply(rows, list(map(acb, range(size)))))) == list(array @ np.arange(size))
    for level in (0.5, 70.5, 300.5):
        count = count_nonpositive(shifted(gram(rows), acb(level)), MARGIN)
        assert count == np.sum(np.linalg.eigvalsh(square) <= level)


def test_a_lower_triangle_drops_only_leading_zeros():
    matrix = full([Row(0, [acb(0)]), Row(0, [acb(arb(0, 1)), acb(0)]), Row(1, [acb(2), acb(3)])], 3)
    assert [(row.start, row.end) for row in lower_triangle(matrix)] == [(0, 1), (0, 2), (1, 3)]


@pytest.mark.parametrize(("entry", "count"), [(0.5, 1), (1, 1), (1.5, 0)])
def test_an_eigenvalue_within_the_margin_counts(entry, count):
    assert count_nonpositive([Row(0, [acb(entry)])], arb(1)) == count


@pytest.mark.parametrize("hub", range(3))
def test_the_errors_of_a_whole_row_add_up(hub):
    def count(radius):
        entries = [
            [acb(arb(100 * (j == k), radius * (hub in (j, k)))) for k in range(j + 1)] for j in range(3)
        ]
        return count_nonpositive([Row(0, row) for row in entries], arb(1))

    assert count(0.33) == 0
    with pytest.raises(RejectedError, match=r"inertia\.error"):
        count(0.34)


def test_a_pivot_of_0_proves_nothing():
    with pytest.raises(RejectedError):
        count_nonpositive([Row(0, [acb(1)]), Row(0, [acb(1), acb(5)])], arb(1))


@pytest.mark.parametrize(
    ("vectors", "stretch"),
    [([[3, 4]], 5), ([[5, 0], [1, 3]], 5**0.5), ([[1, 3], [5, 0]], 5**0.5), ([[1, 0], [2, 0]], 0)],
)
def test_the_least_stretch_is_gershgorins(vectors, stretch):
    assert float(least_stretch([list(map(acb, u)) for u in vectors])) == pytest.approx(stretch)


@pytest.mark.parametrize("pairs", [[], [0], [3], [-2, 5], [1, 1, -4], [-7, -3, 2, 9]])
@pytest.mark.parametrize("scale", [1, fmpq(1, 1000)])
def test_sturms_test_sees_a_polynomial_that_just_touches_0(pairs, scale):
    square = scale * prod(((X - root) ** 2 for root in pairs), start=fmpq_poly([1]))
    assert is_positive(square + fmpq(1, 10**40))
    assert is_positive(square) == (not pairs)
    assert is_positive(square - fmpq(1, 10**40)) == (not pairs)
    assert not is_positive(-square - 1)
    assert not is_positive((square + 1) * (X + 50))
    assert not is_positive((square + 1) * (50 - X))


@pytest.mark.parametrize(
    ("polynomial", "positive"),
    [
        (fmpq_poly(), False),
        (X**4 + X + 1, True),
        (X**4 + 2 * X + 1, False),
        (X**6 - X + 1, True),
        (1 - X**4, False),
    ],
)
def test_sturms_test_with_gaps_in_its_chain(polynomial, positive):
    assert is_positive(polynomial) == positive


def test_the_determinant_of_a_series_has_all_its_terms():
    corners = [acb_mat([[1, 2], [0, 3]]), acb_mat([[4, 0], [0, 0]]), acb_mat([[5, 0], [0, 6]])]
    expected = (1 + 4 * X + 5 * X * X) * (3 + 6 * X * X)
    terms = list(map(complex, _determinant(corners, arb(2), 1)))
    assert terms == pytest.approx([int(c) for c in expected(2 * X).coeffs()])

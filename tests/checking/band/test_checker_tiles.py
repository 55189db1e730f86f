"""Both sides count the inertia of a wide form in tiles, and agree with LAPACK."""

import numpy as np
import pytest
from flint import acb, arb, ctx
from gmpy2 import mpc, mpfr
from statements import dense

from certify.band import gap, tiles
from certify.core.numbers import precision
from checker.band import inertia
from checker.band import tiles as checker_tiles
from checker.band.skyline import Row, adjoint, is_wide, shifted
from checker.core.errors import RejectedError


def band(size, reach):
    generator = np.random.default_rng(size)
    matrix = generator.integers(-9, 10, (size, size)) + 1j * generator.integers(-9, 10, (size, size))
    matrix = np.triu(np.tril(matrix, reach), -reach)
    rows = [(max(0, j - reach), matrix[j, max(0, j - reach) : j + reach + 1].tolist()) for j in range(size)]
    return matrix, rows


@pytest.mark.parametrize(("size", "reach", "below"), [(97, 97, 40), (200, 28, 3)])
def test_tiles_count_as_lapack_does(size, reach, below):
    matrix, rows = band(size, reach)
    level = float(np.linalg.eigvalsh(matrix.conj().T @ matrix)[below - 1 : below + 1].mean())
    with ctx.workprec(128), precision(128):
        form = shifted(
            checker_tiles.tiled_gram(adjoint([Row(start, list(map(acb, values))) for start, values in rows])),
            acb(level),
        )
        pivots, errors = checker_tiles.eliminate_tiles(form, arb(1e-15), inertia._eliminate)
        assert is_wide(form)
        assert all(error < 1e-20 for error in errors)
        assert sum(pivot < 0 for pivot in pivots) == below
        precise = [(start, list(map(mpc, values))) for start, values in rows]
        for numbers in (tiles.Doubles(), tiles.Precise(gap.count_pivots)):
            assert tiles.count_negative(precise, [mpfr(-level)] * size, numbers) == below


def identity(size):
    return [Row(0, [acb(int(j == k)) for k in range(j + 1)]) for j in range(size)]


@pytest.mark.parametrize("place", [(90, 3), (90, 80), (90, 90)])
def test_a_wide_ball_in_any_tile_counts_as_error(place):
    form = identity(96)
    form[place[0]].values[place[1]] += arb(0, 0.25)
    _, errors = checker_tiles.eliminate_tiles(form, arb(0.125), inertia._eliminate)
    assert [k for k, error in enumerate(errors) if error >= 0.25] == sorted(set(place))
    with pytest.raises(RejectedError, match=r"inertia\.error"):
        inertia.count_nonpositive(form, arb(0.125))


def test_too_large_an_error_of_the_tiles_is_not_final(monkeypatch):
    monkeypatch.setattr(checker_tiles, "eliminate_tiles", lambda *_: ([arb(-1)] * 96, [arb(1)] * 96))
    assert inertia.count_nonpositive(identity(96), arb(0.125)) == 0


def test_the_tiled_form_is_the_lower_triangle_of_the_product():
    matrix, rows = band(100, 3)
    form = checker_tiles.tiled_gram([Row(start, list(map(acb, values))) for start, values in rows])
    assert [row.end for row in form] == list(range(1, 101))
    assert np.array_equal(dense(form), np.tril(matrix @ matrix.conj().T))


def test_a_tile_with_no_inverse_proves_nothing():
    form = identity(64)
    form[31].values[31] = acb(0.125)
    assert not checker_tiles.eliminate_tiles(form, arb(0.125), inertia._eliminate)[1][0].is_finite()

"""The refinement in integers, against elimination in gmpy2 and against NumPy."""

import numpy as np
import pytest
from gmpy2 import mpfr, mpq

import certify
from certify.band import refine
from certify.band.blocks import BLOCK, factoriser
from certify.band.fixed_point import IntegerBand
from certify.core.numbers import precision
from certify.families.inverted_quartic import InvertedQuartic


@pytest.mark.parametrize("size", [5, BLOCK, BLOCK + 1, 3 * BLOCK + 7])
@pytest.mark.parametrize("is_transposed", [False, True])
def test_the_blocks_solve_the_bordered_system(size, is_transposed):
    draw = np.random.default_rng(size).normal
    diagonals = {offset: draw(size=size) + 9 * (offset == 0) for offset in (-4, -1, 0, 2, 3)}
    matrix = sum(np.diag(entries[: size - abs(offset)], offset) for offset, entries in diagonals.items())
    factors, border, right = factoriser(diagonals, size)(0.5), draw(size=size), draw(size=size)
    if is_transposed:
        matrix, factors = matrix.T, factors.transposed()
    x, shift = factors.bordered(border)(right, 3)
    assert matrix @ x - 0.5 * x - shift * border == pytest.approx(right)
    assert x[:BLOCK] @ border[:BLOCK] == pytest.approx(3)


@pytest.mark.parametrize("adjoint", [False, True])
def test_a_residual_in_integers_is_the_one_by_rows(adjoint):
    basis = InvertedQuartic().discretise(6, 20).with_size(50)
    band, vector = IntegerBand.of(basis.integer_diagonals(128), 128), list(range(-20, 27))
    with precision(128):
        image = np.array(basis.image(list(map(mpfr, vector)), adjoint), float)
    image[: len(vector)] -= np.array(vector) / 3
    residual = (band.transposed() if adjoint else band).relative_residual(mpq(1, 3), np.array(vector, object))
    assert float(residual) == pytest.approx(np.linalg.norm(image) / np.linalg.norm(vector), rel=1e-12)


@pytest.mark.parametrize(("operator", "digits"), [("cubic", 31), ("inverted-quartic", 10)])
def test_both_refinements_prove_the_same_eigenvalue(monkeypatch, operator, digits):
    found = []
    for unused in ("_in_floats", "_in_integers"):
        with monkeypatch.context() as patch:
            patch.setattr(refine, unused, lambda *_: None)
            found += certify.produce(operator, index=7, digits=digits).report.claims
    first, second = (mpq(claim["re"]) for claim in found)
    assert abs(first - second) < mpq(2, 10**digits)

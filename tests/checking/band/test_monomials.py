"""Images by polynomials agree with images by rows (SPEC 4.3)."""

from itertools import zip_longest
from random import Random

import pytest
from flint import acb, ctx, fmpq

from checker.band.banded import BandedBasis
from checker.band.hermite import BandData, LongHermiteBasis, _diagonals
from checker.core.exact import Complex

WORDS = [
    (Complex(fmpq(k + 1, 3), fmpq(2 - k, 7)), word) for k, word in enumerate(["pp", "pypy", "p", "yyy", ""])
]


class Basis(LongHermiteBasis):
    reach = 4

    def words(self):
        return WORDS

    def confinement(self, z, s, witness):
        raise AssertionError("an image needs no energy inequality")


@pytest.mark.parametrize("length", [1, 2, 5, 40])
@pytest.mark.parametrize("name", ["image", "adjoint_image"])
def test_an_image_is_the_one_by_rows(name, length):
    scale, draw = fmpq(2, 5), Random(length)
    basis = Basis(BandData(scale, fmpq(0), tuple(sorted(_diagonals(WORDS, scale).items()))))
    vector = [acb(draw.randint(1, 99), draw.randint(-99, 99)) for _ in range(length)]
    with ctx.workprec(128):
        fast, slow = (getattr(kind, name)(basis, vector) for kind in (LongHermiteBasis, BandedBasis))
        assert len(fast.image) == length + 4
        for a, b in zip_longest(fast.image, slow.image, fillvalue=acb(0)):
            assert abs(a - b) < 1e-25

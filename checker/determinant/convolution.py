"""The sum Σ lag_l·term_(p − l), for terms that arrive one at a time (SPEC 8.12)."""

from collections import deque
from collections.abc import Sequence
from operator import mul

from flint import acb, acb_mat, acb_poly

BLOCK = 16  # so many terms share a matrix
LONG = 12  # with more lags than this, products of matrices are quicker than those of polynomials


class Short:
    def __init__(self, lags: Sequence[acb]) -> None:
        self.lags = [acb_poly([lag]) for lag in lags]
        self.terms: deque[acb_poly] = deque(maxlen=len(lags))  # the newest first
        self.append = self.terms.appendleft

    def added_to(self, total: acb_poly) -> acb_poly:
        return sum(map(mul, self.lags, self.terms), total)


class Long:
    """Each row of a block has the coefficients of one term, of which there are at most `width`."""

    def __init__(self, lags: Sequence[acb], width: int) -> None:
        zeros = [acb(0)] * (BLOCK - 1)
        padded = [*zeros, *lags, *zeros]
        # Entry r of weights[q] is lag q − r. It serves a block whose first term is q places before the newest.
        self.weights = [acb_mat(1, BLOCK, padded[q : q + BLOCK][::-1]) for q in range(len(lags) + BLOCK - 1)]
        self.blocks: deque[acb_mat] = deque(maxlen=len(lags) // BLOCK + 2)  # the newest first
        self.width, self.row = width, BLOCK - 1  # the row of the newest term

    def append(self, term: acb_poly) -> None:
        self.row = (self.row + 1) % BLOCK
        if self.row == 0:
            self.blocks.appendleft(acb_mat(BLOCK, self.width))
        block, row = self.blocks[0], self.row
        for column, coefficient in enumerate(term.coeffs()):
            block[row, column] = coefficient

    def added_to(self, total: acb_poly) -> acb_poly:
        products = map(mul, self.weights[self.row :: BLOCK], self.blocks)
        return total + acb_poly(sum(products, acb_mat(1, self.width)).entries())


Convolution = Short | Long


def convolution(lags: Sequence[acb], width: int) -> Convolution:
    return Long(lags, width) if len(lags) > LONG else Short(lags)

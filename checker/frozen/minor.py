"""Zeros of the determinant, none of which has two independent eigenfunctions (SPEC 9.1)."""

import attrs

from checker.core import limits
from checker.core.problem import Problem
from checker.frozen.eigenvalue import Zeros
from checker.frozen.green import Pivot, split_inverse
from checker.frozen.shooting import Matching


@attrs.frozen
class ZerosWithMinor(Zeros):
    pivot: Pivot

    def shows_one_eigenvector(self, matching: Matching) -> bool:
        split_inverse(matching.matrix, self.pivot)
        return True

    def work(self, problem: Problem) -> int:
        return super().work(problem) + limits.work(0, 4 * limits.MATCHING_ROWS**3, self.shooting.precision)

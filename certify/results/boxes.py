"""Find which of many exact boxes meet a given one, or lie in it, without comparing rationals with each."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from certify.core.numbers import Rational
from certify.results.digits import Box

Places = NDArray[np.intp]  # rising positions in a list


class _RankedEnds:
    """Each rational is replaced by its rank. One bisection then compares a bound with all of them, exactly."""

    def __init__(self, ends: Sequence[Rational]) -> None:
        self._sorted = sorted(ends)
        self._ranks = np.array([bisect_left(self._sorted, end) for end in ends], np.int32)

    def at_least(self, bound: Rational) -> NDArray[np.bool_]:
        return self._ranks >= bisect_left(self._sorted, bound)

    def at_most(self, bound: Rational) -> NDArray[np.bool_]:
        return self._ranks < bisect_right(self._sorted, bound)


class BoxFinder:
    def __init__(self, boxes: Sequence[Box]) -> None:
        self.boxes = boxes
        self._lows = [_RankedEnds([box[axis].low for box in boxes]) for axis in (0, 1)]
        self._highs = [_RankedEnds([box[axis].high for box in boxes]) for axis in (0, 1)]

    def meeting(self, box: Box) -> Places:
        re, im = (
            self._highs[axis].at_least(side.low) & self._lows[axis].at_most(side.high)
            for axis, side in enumerate(box)
        )
        return np.flatnonzero(re & im)

    def are_inside(self, box: Box) -> NDArray[np.bool_]:
        re, im = (
            self._lows[axis].at_least(side.low) & self._highs[axis].at_most(side.high)
            for axis, side in enumerate(box)
        )
        return re & im

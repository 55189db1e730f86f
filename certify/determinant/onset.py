"""Find where a real polynomial, the barrier along a ray, is positive and rises for ever (SPEC 7.4)."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence

PLACES = range(-128, 200 * 128)  # the onsets that are tried, in steps of the 128th root of 2
ROOM = 1.07  # the checker needs strict inequalities, and a barrier that has risen a little
STRIDE = 1.25  # pieces from t to 2.5t that start so far apart cover each piece from t to 2t


def find_onset(barrier: Sequence[float], unit: float) -> tuple[float, int]:
    """The onset, which is at least about half the unit or else infinite, and the doublings that it needs.

    Doublings serve a barrier that rises while a small term still makes one of its derivatives negative.
    """
    slope = [power * coefficient for power, coefficient in enumerate(barrier)][1:]

    def is_positive(t: float) -> bool:
        return _moved(barrier, t)[0] > 0

    plain = _first(lambda t: is_positive(t) and min(_moved(slope, t)) >= 0, unit)
    start = plain
    while unit / 2 < start < math.inf and _is_positive_on_piece(slope, start / STRIDE):
        start /= STRIDE
    early = _first(lambda t: t >= start and is_positive(t), unit)
    if 2 * early < plain:
        return ROOM * early, math.ceil(math.log2(plain / early))
    return ROOM * plain, 0


def _first(holds: Callable[[float], bool], unit: float) -> float:
    """The least length from which on it holds."""
    found = bisect_left(PLACES, True, key=lambda place: holds(unit * math.exp2(place / 128)))
    return unit * math.exp2(PLACES[found] / 128) if found < len(PLACES) else math.inf


def _is_positive_on_piece(polynomial: Sequence[float], start: float) -> bool:
    """By Descartes's rule of signs, from the start to a little more than twice as far."""
    scaled, width = _moved(polynomial, start), (2 * STRIDE - 1) * start
    for power in range(1, len(scaled)):  # a power of the width alone could overflow
        scaled[power:] = [coefficient * width for coefficient in scaled[power:]]
    return all(coefficient >= 0 for coefficient in _moved(scaled[::-1], 1))


def _moved(polynomial: Sequence[float], origin: float) -> list[float]:
    moved = list(polynomial)
    for done in range(len(moved)):
        for j in range(len(moved) - 2, done - 1, -1):
            moved[j] += origin * moved[j + 1]
    return moved

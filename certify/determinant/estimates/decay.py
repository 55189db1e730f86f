"""Where a mode lives and where it has died out, by WKB, for one equation of second order."""

from collections.abc import Sequence

import numpy as np

from certify.determinant.estimates.legs import Leg
from certify.determinant.estimates.symbol import Array

WAVE_SHARE = 0.5  # a mode is a wave where its steepness is below this share of that at the open ends
DEEP_WELL = 0.25  # the least |q| marks a well if it is below this share of |q| at the open ends
LARGEST_STEP = 1e3  # of decay between samples; more means nothing, and would round the small steps away


def steepness(q: Array) -> Array:
    """Re √q/|√q|: 1 for pure decay, and 0 for a pure wave, as on a continuous spectrum."""
    return np.asarray(np.nan_to_num(np.cos(np.angle(q) / 2)))


def far_q(leg: Leg, values: Array) -> Array:
    return leg.q(leg.far_symbol, leg.t[-1:], values)[:, 0]


def far_steepness(leg: Leg, values: Array) -> Array:
    """The steepness of each value at the far end of an open leg."""
    return steepness(far_q(leg, values))


class Decay:
    """The decay of modes along some rising samples of each leg."""

    def __init__(self, legs: Sequence[Leg], samples: Sequence[Array]) -> None:
        self._legs = legs
        self._samples = samples
        self._symbols = [leg.symbol(t, with_slopes=True) for leg, t in zip(legs, samples, strict=True)]
        points = [leg.origin + t * leg.direction for leg, t in zip(legs, samples, strict=True)]
        self._steps = np.abs(np.diff(self._join(points)))

    def _join(self, parts: Sequence[Array]) -> Array:
        pairs = zip(self._legs, parts, strict=True)
        return np.concatenate([part[..., ::-1] if leg.is_flipped else part for leg, part in pairs], axis=-1)

    def depths(self, values: Array) -> list[Array]:
        """For each leg, value and sample: ∫ Re √q from the nearest place where the mode may be large."""
        triples = zip(self._legs, self._symbols, self._samples, strict=True)
        q = np.nan_to_num(self._join([leg.q(symbol, t, values) for leg, symbol, t in triples]))
        rates = np.sqrt(q).real
        steps = np.minimum(np.minimum(rates[:, 1:], rates[:, :-1]) * self._steps, LARGEST_STEP)
        total = np.cumsum(np.pad(steps, ((0, 0), (1, 0))), axis=1)
        sources = self._sources(q, values)
        behind = np.maximum.accumulate(np.where(sources, total, -np.inf), axis=1)
        ahead = np.minimum.accumulate(np.where(sources, total, np.inf)[:, ::-1], axis=1)[:, ::-1]
        depths = np.minimum(total - behind, ahead - total)
        parts = np.split(depths, np.cumsum([len(t) for t in self._samples])[:-1], axis=1)
        return [
            part[:, ::-1] if leg.is_flipped else part for leg, part in zip(self._legs, parts, strict=True)
        ]

    def _sources(self, q: Array, values: Array) -> Array:
        """Where each mode may be large: where it is a wave, in its deepest well, and at a closed end."""
        sizes = np.abs(q)
        far, rim = np.ones(len(values)), np.full(len(values), np.inf)
        closed = []
        for end in (0, -1):
            if self._legs[end].is_open and self._legs[end].is_flipped == (end == 0):
                far = np.minimum(far, far_steepness(self._legs[end], values))
                rim = np.minimum(rim, sizes[:, end])
            else:
                closed.append(end)
        sources = steepness(q) <= WAVE_SHARE * far[:, None]
        sources[:, closed] = True
        has_well = (sizes.min(axis=1) < DEEP_WELL * rim) | ~sources.any(axis=1)
        sources[np.flatnonzero(has_well), sizes.argmin(axis=1)[has_well]] = True
        return np.asarray(sources)

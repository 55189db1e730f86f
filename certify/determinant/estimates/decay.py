"""Where a mode lives and where it has died out, by WKB."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from certify.determinant.estimates.legs import Leg, interface_between
from certify.determinant.estimates.symbol import Array

WAVE_SHARE = 0.5  # a mode is a wave where its steepness is below this share of that at the open ends
DEEP_WELL = 0.25  # the least |q| marks a well if it is below this share of |q| at the open ends
LARGEST_STEP = 1e3  # of decay between samples; more means nothing, and would round the small steps away
ZERO_RATE = 2e-7  # doubles find a double rate no better, and no ray is long enough to show it
CUT_GAIN = 0.5  # a cut at a distance d from a singular end is right to first order, as if d^CUT_GAIN deeper


class Profile(NamedTuple):
    """Of the modes on one leg, by value, branch and sample."""

    depths: Array  # ∫ Re √q from the nearest place where the branch may be large
    waves: Array  # the wave numbers


def steepness(q: Array) -> Array:
    """Re √q/|√q|: 1 for pure decay, and 0 for a pure wave, as on a continuous spectrum."""
    return np.asarray(np.nan_to_num(np.cos(np.angle(q) / 2)))


def far_q(leg: Leg, values: Array) -> Array:
    """Of the branch that is most like a wave. The rate 0 counts as one."""
    q = leg.branches(leg.far_symbol, leg.t[-1:], values)[..., 0]
    if leg.end.weight is not None:
        q = np.where(np.abs(q) < ZERO_RATE**2, -(ZERO_RATE**2), q)
    return np.asarray(q[np.arange(len(q)), steepness(q).argmin(axis=1)])


def far_steepness(leg: Leg, values: Array) -> Array:
    """The steepness of each value at the far end of an open leg."""
    return steepness(far_q(leg, values))


class Decay:
    """The decay of modes along some rising samples of each leg. A mode may be large at any interface."""

    def __init__(self, legs: Sequence[Leg], samples: Sequence[Array]) -> None:
        cuts = [k for k in range(1, len(legs)) if interface_between(legs[k - 1], legs[k])]
        self._layers = [_Layer(legs[a:b], samples[a:b]) for a, b in pairwise([0, *cuts, len(legs)])]

    def profiles(self, values: Array) -> list[Profile]:
        return [profile for layer in self._layers for profile in layer.profiles(values)]


class _Layer:
    """Legs with no interface between them."""

    def __init__(self, legs: Sequence[Leg], samples: Sequence[Array]) -> None:
        self._legs = legs
        self._samples = samples
        self._has_decay = legs[0].orders == (2,) or legs[0].has_branches
        self._symbols = [leg.symbol(t, self._has_decay) for leg, t in zip(legs, samples, strict=True)]
        points = [leg.origin + t * leg.direction for leg, t in zip(legs, samples, strict=True)]
        self._steps = np.abs(np.diff(self._join(points)))

    def _join(self, parts: Sequence[Array]) -> Array:
        pairs = zip(self._legs, parts, strict=True)
        return np.concatenate([part[..., ::-1] if leg.is_flipped else part for leg, part in pairs], axis=-1)

    def profiles(self, values: Array) -> list[Profile]:
        triples = list(zip(self._legs, self._symbols, self._samples, strict=True))
        if not self._has_decay or not len(values):  # where WKB says nothing, a mode lives everywhere
            parts = [symbol.wave_numbers(values, leg.inset(t))[:, None] for leg, symbol, t in triples]
            return [Profile(np.zeros(part.shape), part) for part in parts]
        parts = [np.nan_to_num(leg.branches(symbol, t, values)) for leg, symbol, t in triples]
        profiles = []
        for (leg, symbol, t), q, depths in zip(triples, parts, self._depths(parts, values), strict=True):
            if leg.end.powers:
                depths = depths - CUT_GAIN * np.log1p(-t / leg.length)
            waves = (
                np.abs(q) ** 0.5 if leg.has_branches else symbol.wave_numbers(values, leg.inset(t))[:, None]
            )
            profiles.append(Profile(depths.reshape(q.shape), waves))
        return profiles

    def _depths(self, branches: list[Array], values: Array) -> list[Array]:
        """For each leg, with a row for each branch of each value."""
        q = np.concatenate(self._join(branches))
        rates = np.sqrt(q).real
        steps = np.minimum(np.minimum(rates[:, 1:], rates[:, :-1]) * self._steps, LARGEST_STEP)
        total = np.cumsum(np.pad(steps, ((0, 0), (1, 0))), axis=1)
        sources = self._sources(q, np.repeat(values, len(q) // len(values)))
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
        if self._legs[0].boundary.has_weighted_end:
            # One branch feeds another, at a corner and in each well.
            sources |= self._join([t == 0 for t in self._samples])
            is_lowest = sizes[:, 1:-1] < np.minimum(sizes[:, :-2], sizes[:, 2:])
            sources[:, 1:-1] |= is_lowest & (sizes[:, 1:-1] < DEEP_WELL * rim[:, None])
        has_well = (sizes.min(axis=1) < DEEP_WELL * rim) | ~sources.any(axis=1)
        sources[np.flatnonzero(has_well), sizes.argmin(axis=1)[has_well]] = True
        return np.asarray(sources)

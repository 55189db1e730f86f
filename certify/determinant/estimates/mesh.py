"""Panels that resolve the coefficients, and the modes of some target eigenvalues."""

import math
from functools import cached_property
from typing import NamedTuple

import attrs
import numpy as np

from certify.determinant.boundary import BoundaryProblem
from certify.determinant.estimates.beyond import balances
from certify.determinant.estimates.decay import Decay, Profile
from certify.determinant.estimates.frobenius import Series, expand_at_end
from certify.determinant.estimates.legs import Leg, Tip, cut_into_legs
from certify.determinant.estimates.splitting import references
from certify.determinant.estimates.symbol import GENERIC, Array, as_array

DEPTH = 12.0  # a mode has died out at exp(-DEPTH); its eigenvalue feels the square of that
DEPTH_PER_LEVEL = 2.5  # so that what depends on a cut differs from one level to the next
POINTS_PER_LEVEL = 1.22  # a factor
PANEL_PHASE = 70.0  # radians; long panels need fewer points a wave, and short ones follow the wave number
POINTS_PER_RADIAN = 0.55  # a little above π points a wave
SPARE_POINTS = 9  # on each panel, for the digits
DEAD_POINTS = 4  # where no target lives; enough to show a mode that does live there
PANEL_GROWTH = 5.0  # from one panel to the next; the spare points then resolve any pure decay
PANEL_SHRINK = 0.6
SLIVER = 0.05  # a rest below this share of a panel is joined to it
SHORTEST_PANEL = 1e-11  # relative to its place; rounding spoils the coefficients below that
TAIL_PANELS = 6  # beyond the targets on a settling ray, where a weakly bound state shows
GRADED_GAP = 1e-3  # the largest share of its leg that is cut off at a graded end
COEFFICIENT_TAIL = 1e-5  # Gauss points about square this in an eigenvalue
COEFFICIENT_DEGREE = 30  # a panel that needs more is too long
CHECKED_SAMPLES = 100  # of a panel, to see what is narrow enough to lie between the nodes
MOST_PANELS = 150  # on a leg
_ANGLES = np.pi * (np.arange(40) + 0.5) / 40
_TO_CHEBYSHEV = np.cos(np.outer(_ANGLES, np.arange(40))) * np.where(np.arange(40), 2, 1) / 40


class MeshTooLargeError(Exception):
    """The targets or the coefficients need more points than a dense matrix can have."""


class Panel(NamedTuple):
    start: float
    stop: float
    points: int
    is_resolved: bool  # whether it is fitted to the targets


@attrs.frozen(eq=False, slots=False)
class Mesh:
    legs: list[Leg]
    panels: list[list[Panel]]  # for each leg, outwards
    series: dict[int, Series]  # by the side of a singular end
    targets: Array

    @cached_property
    def references(self) -> Array:
        """Each has a pencil, whose weighted ends are cut exactly at that λ."""
        return references(self.legs, self.targets)

    @property
    def size(self) -> int:
        pairs = zip(self.legs, self.panels, strict=True)
        points = sum(panel.points * len(leg.orders) for leg, panels in pairs for panel in panels)
        return points + sum(series.size for series in self.series.values())

    def without_tails(self) -> "Mesh":
        """For a search that wants only the eigenvalues among the targets."""
        lengths = [
            max((k for k, panel in enumerate(row) if panel.is_resolved), default=0) + 1 for row in self.panels
        ]
        rows = zip(self.legs, self.panels, lengths, strict=True)
        return attrs.evolve(
            self, panels=[row[:n] if leg.tip is Tip.SETTLING else row for leg, row, n in rows]
        )


class Mesher:
    def __init__(self, boundary: BoundaryProblem) -> None:
        self.boundary = boundary
        self.legs = cut_into_legs(boundary)
        self.balances = set(balances(boundary))
        self._decay = Decay(self.legs, [leg.t for leg in self.legs])
        self._profiled: dict[tuple[complex, ...], list[Profile]] = {}
        self._designed: dict[tuple[frozenset[complex], int], Mesh] = {}

    def design(self, targets: Array, level: int) -> Mesh:
        """Each level has more points, and longer rays, than the one before."""
        distinct = dict.fromkeys(targets.tolist())
        if (key := (frozenset(distinct), level)) not in self._designed:
            self._designed[key] = self._design(as_array(distinct), level)
        return self._designed[key]

    def _profiles(self, targets: Array) -> list[Profile]:
        if (key := tuple(targets.tolist())) not in self._profiled:
            self._profiled = {key: self._decay.profiles(targets)}
        return self._profiled[key]

    def _design(self, targets: Array, level: int) -> Mesh:
        depth = DEPTH + DEPTH_PER_LEVEL * level
        mesh = Mesh(self.legs, [], {}, targets)
        for leg, profile in zip(self.legs, self._profiles(targets), strict=True):
            is_alive = profile.depths < depth
            # The samples next to a live one bound its stretch, and so count as well.
            is_alive[..., 1:] |= is_alive[..., :-1].copy()
            is_alive[..., :-1] |= is_alive[..., 1:].copy()
            waves = np.where(is_alive, profile.waves, 0).max(axis=(0, 1), initial=0)
            waves = np.maximum(waves, self._boundary_layers(leg))
            lives = is_alive.any(axis=(0, 1)) if len(targets) else np.full(len(leg.t), leg.length < np.inf)
            reach = float(leg.t[lives].max(initial=0))
            stop = leg.length
            if leg.tip is Tip.SERIES:
                mesh.series[int(not leg.is_flipped)] = series = self._series(leg, targets, level)
                stop -= abs(series.step)
            elif leg.tip is Tip.GRADED and not leg.end.powers:
                stop = max(reach, leg.length * (1 - GRADED_GAP / PANEL_GROWTH**level))
            elif leg.is_open:
                stop = reach
            cutter = _Cutter(leg, targets if len(targets) else as_array([GENERIC]), waves, level)
            panels = cutter.cover(np.asarray(lives), stop)
            mesh.panels.append(panels + cutter.tail(stop) if leg.tip is Tip.SETTLING else panels)
        return mesh

    def _series(self, leg: Leg, targets: Array, level: int) -> Series:
        step = -leg.direction * leg.length / 2
        return expand_at_end(self.boundary, leg.end, leg.piece, leg.point(leg.length), step, targets, level)

    def _boundary_layers(self, leg: Leg) -> Array:
        """A mode that a condition binds is narrow, and a wider mesh would not show it."""
        waves = np.zeros(len(leg.t))
        for point, rate, _ in self.balances:
            wave = abs(rate)
            is_near = wave * np.abs(leg.origin + leg.t * leg.direction - point) < DEPTH
            waves[is_near] = np.maximum(waves[is_near], wave)
        return waves


@attrs.frozen(eq=False)
class _Cutter:
    """Cuts one leg into panels, each as long as the waves and the coefficients allow."""

    leg: Leg
    targets: Array
    waves: Array  # the largest wave number of a live target, at each sample
    level: int

    def cover(self, lives: Array, stop: float) -> list[Panel]:
        t = self.leg.t
        changes = np.flatnonzero(lives[1:] != lives[:-1])
        edges = [0.0, *(float(t[change + int(lives[change + 1])]) for change in changes), np.inf]
        panels: list[Panel] = []
        for number, start in enumerate(edges[:-1]):
            end = min(edges[number + 1], stop)
            if start < end and bool(lives[0]) == (number % 2 == 0):
                panels += self._march(start, end, end - start, is_resolved=True)
            elif start < end:
                panels.append(Panel(start, end, DEAD_POINTS + self.level, is_resolved=False))
        return panels

    def tail(self, start: float) -> list[Panel]:
        scale = start or 1.0
        stop = min(scale * PANEL_GROWTH**TAIL_PANELS, self.leg.t[-1] / POINTS_PER_LEVEL**TAIL_PANELS)
        stop = min(stop * POINTS_PER_LEVEL**self.level, self.leg.t[-1])
        return self._march(start, stop, scale * (PANEL_GROWTH - 1), is_resolved=False)

    def _march(self, start: float, stop: float, length: float, is_resolved: bool) -> list[Panel]:
        panels: list[Panel] = []
        while start < stop:
            end = stop if stop - start < length * (1 + SLIVER) else start + length
            phase = self._phase(start, end) if is_resolved else 0
            degree = self._degree(start, end) if phase <= PANEL_PHASE else math.inf
            if degree > COEFFICIENT_DEGREE and end - start > SHORTEST_PANEL * end:
                length = PANEL_SHRINK * (end - start)
                continue
            if len(panels) == MOST_PANELS or phase > PANEL_PHASE:
                raise MeshTooLargeError
            points = max(POINTS_PER_RADIAN * phase + SPARE_POINTS, min(degree, COEFFICIENT_DEGREE))
            panels.append(Panel(start, end, round(points * POINTS_PER_LEVEL**self.level), is_resolved))
            start, length = end, PANEL_GROWTH * (end - start)
        return panels

    def _phase(self, start: float, stop: float) -> float:
        first, last = np.searchsorted(self.leg.t, [start, stop])
        return float(self.waves[max(first - 1, 0) : last + 1].max() * (stop - start))

    def _degree(self, start: float, stop: float) -> float:
        """The degree of the polynomials that match the coefficients on this panel."""
        middle, half = (start + stop) / 2, (stop - start) / 2
        first, last = np.searchsorted(self.leg.t, [start, stop])
        checked = self.leg.t[first : last : 1 + (last - first) // CHECKED_SAMPLES]
        symbol = self.leg.symbol(np.concatenate([middle + half * np.cos(_ANGLES), checked]))
        scaled = np.concatenate(
            [
                values * half ** (symbol.orders[row] - order)
                for (row, _, order), values in symbol.monic(self.targets).items()
            ]
        )
        scaled /= 1 + np.abs(scaled).max(axis=1, keepdims=True)
        series = scaled[:, : len(_ANGLES)] @ _TO_CHEBYSHEV
        angles = np.arccos(np.clip((checked - middle) / half, -1, 1))
        misfit = series @ np.cos(np.outer(np.arange(len(_ANGLES)), angles)) - scaled[:, len(_ANGLES) :]
        if not np.abs(misfit).max(initial=0) <= COEFFICIENT_TAIL * len(_ANGLES):
            return math.inf
        return int(np.flatnonzero(np.abs(series).max(axis=0) > COEFFICIENT_TAIL).max(initial=0))

"""The continuous spectrum that the ends of a path bring, and why a point of it is refused. Nothing here is proved."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from certify.core.errors import InputError, NotCertifiedError
from certify.core.numbers import shown
from certify.determinant.boundary import BoundaryProblem
from certify.determinant.estimates.decay import ZERO_RATE, far_steepness
from certify.determinant.estimates.inversion import eigenvalues
from certify.determinant.estimates.legs import SAME_RATES, Leg, Tip, cut_into_legs
from certify.determinant.estimates.splitting import PLANE, fits, needed_count, references, splittings
from certify.determinant.estimates.survey import NO_DECAY
from certify.determinant.estimates.symbol import (
    GENERIC,
    Array,
    as_array,
    at_middle_parameter,
)
from certify.determinant.path import Path

WAVE_NUMBERS = np.sinh(np.linspace(-16, 16, 641)) / 100  # 5% apart, from 0.01 to 40,000
ZOOMS = 6  # on the point of a curve that is nearest to a region; each is five times finer
LAST_SAMPLES = 8  # of a ray, on which its rates must agree
PLACES = 12  # the decimals of a curve that are more than rounding
LEAST_GAP = 1e-3  # relative; a weight cannot usefully part rates that are closer
VERBS = {True: ("decay", "decays"), False: ("are allowed", "is allowed")}  # by whether the end is a ray


class Span(NamedTuple):
    """An open interval of weights."""

    low: float
    high: float


def require_isolated(path: Path, centre: complex, radius: float = 0) -> None:
    """Refuse unless the weighted ends leave only isolated eigenvalues in this disc, where that can be told."""
    if path.problem.has_weighted_end and not path.problem.functions_of_eigenvalue:
        continuum = continuum_of(path.problem)
        continuum.require_clear(centre)
        if radius:
            disc = f"the disc of radius {radius:.3g} about {shown(centre)}"
            continuum.require_apart(lambda value: abs(value - centre) - radius, disc)


@lru_cache(maxsize=8)
def continuum_of(boundary: BoundaryProblem) -> "Continuum":
    with np.errstate(all="ignore"):
        return Continuum(cut_into_legs(at_middle_parameter(boundary)))


class Continuum:
    """It lies where a rate at a weighted end is imaginary, or where the ends allow too many or too few solutions."""

    def __init__(self, legs: list[Leg]) -> None:
        self.legs = legs
        self._ends = legs[0].boundary.left, legs[0].boundary.right
        self._weighted = {side: legs[-side] for side, end in enumerate(self._ends) if end.is_weighted}
        self._settling = {side: leg for side, leg in self._weighted.items() if _settles(leg)}

    @cached_property
    def _waves(self) -> dict[Leg, list[Array]]:
        """For each ray that settles, the values at which each of the wave numbers gives a solution there."""
        if self.legs[0].boundary.functions_of_eigenvalue:
            return {}
        rays = [leg for leg in self.legs if _settles(leg) and _weight(leg) is not None]
        return {ray: [_dispersion(ray, k) for k in WAVE_NUMBERS] for ray in rays}

    def curves(self) -> list[Array]:
        """On which a rate at a ray is imaginary. They are the continuous spectrum, or its edge."""
        return [curve for rows in self._waves.values() for curve in _linked(rows)]

    @cached_property
    def points(self) -> Array:
        """Samples of the curves."""
        return np.concatenate([as_array([]), *chain(*self._waves.values())])

    @cached_property
    def critical_points(self) -> Array:
        """Samples of the values for which a leading coefficient vanishes on the path, as at a critical layer."""
        found = [as_array([])]
        for leg in [] if self.legs[0].boundary.functions_of_eigenvalue else self.legs:
            with np.errstate(all="ignore"):
                terms = leg.symbol(leg.t).terms
            for powers in (terms[row, row, order] for row, order in enumerate(leg.orders)):
                if len(powers) > 1:
                    table = np.array([powers.get(k, 0 * leg.t) for k in range(max(powers), -1, -1)]).T
                    found += map(np.roots, table[np.isfinite(table).all(axis=1)])
        return np.concatenate(found)

    def distance(self, point: complex) -> float:
        """To the nearest curve, roughly. It is infinite if there is none."""
        return float(np.abs(self.points - point).min(initial=math.inf))

    def cause(self, point: complex) -> str:
        """Why one of the points, or of the critical points, belongs to it."""
        if point in self.critical_points:
            return "there the leading coefficient vanishes on the path, as at a critical layer"
        with np.errstate(all="ignore"):
            return self._reason(point) if self._weighted else "there no solution is the smallest along a ray"

    def require_room(self) -> None:
        """Refuse if the numbers of solutions fit the conditions for no eigenvalue at all."""
        with np.errstate(all="ignore"):
            is_clear = ~self._has_wave(PLANE)
            if not is_clear.any() or fits(self.legs, PLANE[is_clear]).any():
                return
            counts = splittings(self.legs, PLANE[is_clear])
        boundary = self.legs[0].boundary
        usual = counts[np.abs(counts.sum(axis=1) - needed_count(self.legs)).argmin()]
        given, room = (
            len(boundary.conditions),
            usual.sum() - needed_count(self.legs) + len(boundary.conditions),
        )
        has_regular_end = room >= 0 and any(end.is_regular for end in self._ends)
        advice = f". That calls for {room} at the regular end, and not {given}" if has_regular_end else ""
        # Where λ changes the numbers, the samples may have missed a region in which they fit.
        raise (InputError if (counts == usual).all() else NotCertifiedError)(
            f"the conditions are too {'many' if given > room else 'few'} for any eigenvalue to be isolated: "
            f"{self._numbers(usual)}{advice or f', where {needed_count(self.legs)} are needed in all'}"
        )

    def require_clear(self, point: complex) -> None:
        values = as_array([point])
        with np.errstate(all="ignore"):
            if self._has_wave(values)[0] or not fits(self.legs, values)[0]:
                self.require_room()
                raise NotCertifiedError(
                    f"{shown(point)} lies in the continuous spectrum: {self._reason(point)}"
                )

    def require_apart(self, outside: Callable[[complex], float], region: str) -> None:
        """Refuse if a curve has a point at which `outside` is not positive."""
        for leg in self._settling.values():
            waves, rows = WAVE_NUMBERS, self._waves[leg]
            for _ in range(ZOOMS):
                best = int(np.argmin([min(map(outside, row), default=math.inf) for row in rows]))
                if len(rows[best]) and outside(point := min(rows[best], key=outside)) <= 0:
                    with np.errstate(all="ignore"):
                        reason = self._reason(point)
                    raise NotCertifiedError(
                        f"{region} meets the continuous spectrum, as at {shown(np.round(point, PLACES) + 0)}: {reason}"
                    )
                waves = np.linspace(waves[max(best - 1, 0)], waves[min(best + 1, len(waves) - 1)], 11)
                rows = [_dispersion(leg, k) for k in waves]

    def _has_wave(self, values: Array) -> Array:
        slopes = [far_steepness(leg, values) for leg in self._weighted.values()]
        return np.asarray(np.min([np.ones(len(values)), *slopes], axis=0) <= NO_DECAY)

    def _reason(self, point: complex) -> str:
        counts, waves = splittings(self.legs, as_array([point]))[0], []
        for side, leg in self._weighted.items():
            rates = leg.far_rates(as_array([point]))[0]
            is_wave = (np.abs(rates.real) <= NO_DECAY * np.abs(rates)) | (np.abs(rates) < ZERO_RATE)
            counts[side] = np.count_nonzero((rates.real < 0) & ~is_wave)
            if count := np.count_nonzero(is_wave):
                waves.append(f"{count} at the {('left', 'right')[side]} end")
        needed = needed_count(self.legs)
        if waves:
            outcome = f"while some neither grow nor decay ({' and '.join(waves)})"
        elif counts.sum() > needed:
            outcome = f"which is more than {needed} in all, so every point nearby is an eigenvalue"
        else:
            outcome = f"and an isolated eigenvalue needs {needed} in all"
        advice = next(self._weights(point), None)
        return f"{self._numbers(counts)}, {outcome}" + (
            f". With weight = {advice} this point lies outside the continuous spectrum" if advice else ""
        )

    def _numbers(self, counts: Array) -> str:
        left, right = (
            f"{count} {VERBS[end.direction is not None][int(count == 1)]}"
            for count, end in zip(counts, self._ends, strict=True)
        )
        sizes = [sum(self.legs[-side].orders) for side in (0, 1)]
        size = " and ".join(map(str, dict.fromkeys(sizes)))
        basis = f"{size} solution{'s' * (max(sizes) > 1)} in a basis"
        return f"of {basis}, {left} at the left end and {right} at the right end"

    def _weights(self, point: complex) -> Iterator[str]:
        """They give the point a splitting that fits elsewhere in the plane, and so move that region over it."""
        value = as_array([point])
        fixed = [side for side in (0, 1) if side not in self._settling]
        own = splittings(self.legs, value)[0]
        for counts in np.unique(splittings(self.legs, references(self.legs, value)), axis=0)[::-1]:
            spans = [_span(leg, value, counts[side]) for side, leg in self._settling.items()]
            if spans and all(span.low < span.high for span in spans) and (counts == own)[fixed].all():
                common = Span(max(span.low for span in spans), min(span.high for span in spans))
                yield _simple(common) if common.low < common.high else f"[{', '.join(map(_simple, spans))}]"


def _settles(leg: Leg) -> bool:
    """Whether it is a ray whose slowest rate has a limit, as it has not where a coefficient is periodic."""
    if leg.tip is not Tip.SETTLING:
        return False
    t = leg.t[-LAST_SAMPLES:]
    with np.errstate(all="ignore"):
        sizes = np.abs(leg.branches(leg.symbol(t, with_slopes=True), t, as_array([GENERIC]))[0]).min(axis=0)
    return np.allclose(sizes, sizes[-1], rtol=SAME_RATES, atol=0)


def _weight(ray: Leg) -> complex | None:
    """The smallest solution of au″ + bu′ + … = 0 decays under the weight b/2a. None if that depends on λ."""
    if ray.end.is_weighted:
        return ray.weight
    first, second = (ray.far_symbol.terms.get((0, 0, order), {0: np.zeros(1)}) for order in (1, 2))
    return None if max(*first, *second) else complex(first[0][0] / second[0][0] / 2)


def _dispersion(ray: Leg, wave: float) -> Array:
    """The λ for which exp(i·wave·t), divided by the weight, solves the equations far along the ray."""
    rate, size = 1j * wave / ray.direction - (_weight(ray) or 0), len(ray.orders)
    terms = ray.far_symbol.terms
    pencil = np.zeros((1 + max(map(max, terms.values())), size, size), complex)
    for (row, unknown, order), powers in terms.items():
        for power, coefficient in powers.items():
            pencil[power, row, unknown] += coefficient[0] * rate**order
    with suppress(np.linalg.LinAlgError), np.errstate(all="ignore"):
        return eigenvalues(list(pencil), GENERIC)
    return as_array([])


def _linked(rows: list[Array]) -> list[Array]:
    """Join each value to the nearest of the next row. A curve has a gap, nan, where it passes through infinity."""
    from scipy.optimize import linear_sum_assignment  # it is slow to load, and only pictures need it

    count = int(np.median([len(row) for row in rows]))
    table = np.array([row[np.argsort(np.abs(row))[:count]] for row in rows if len(row) >= count])
    for previous, row in pairwise(table):
        row[:] = row[linear_sum_assignment(np.abs(previous[:, None] - row))[1]]
    steps = np.diff(table, axis=0)
    turns_back = (steps[1:] * steps[:-1].conj()).real < 0
    table[1:-2][turns_back[1:] & turns_back[:-1]] = np.nan
    return list(table.T)


def _span(ray: Leg, value: Array, count: int) -> Span:
    """The real weights under which so many solutions decay along the ray, and the others grow."""
    rates = ray.far_rates(value)[0] - ray.weight * ray.direction
    size = np.abs(rates).max() or 1
    heights = np.sort(rates.real)
    below, above = np.concatenate([[heights[0] - size], heights, [heights[-1] + size]])[count : count + 2]
    if above - below < LEAST_GAP * size or not ray.direction.real:
        return Span(0, 0)
    return Span(*sorted([-below / ray.direction.real, -above / ray.direction.real]))


def _simple(span: Span) -> str:
    """A short decimal near the middle."""
    places = math.ceil(-math.log10((span.high - span.low) / 2))
    return f"{round((span.low + span.high) / 2, places) + 0:.12g}"

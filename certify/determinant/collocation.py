"""Unproved estimates, in doubles where those suffice, of the eigenvalues of a boundary-value problem."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from itertools import pairwise

import attrs
import numpy as np

from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed, total
from certify.core.numbers import Number, shown
from certify.core.order import Order
from certify.core.regions import Disc, Shape, approx_circumcircle
from certify.core.search import SPARE, Candidate, Ending, Found, Goal, Key, Level, search
from certify.determinant import taylor_roots
from certify.determinant.boundary import BoundaryProblem
from certify.determinant.continuum import continuum_of, require_isolated
from certify.determinant.estimates.beyond import short_waves
from certify.determinant.estimates.drift import without_drift
from certify.determinant.estimates.fitting import Aim, Fitting
from certify.determinant.estimates.plane import Plane
from certify.determinant.estimates.survey import LEAST_STEEPNESS, clear_of_continuum
from certify.determinant.estimates.symbol import as_array, at_middle_parameter
from certify.determinant.far_field import require_agreement, turned_for
from certify.determinant.path import Path

RUNAWAY_ROUNDS = 5  # in which the first candidate moves outwards, before the search gives up
RUNAWAY_GROWTH = 1.15  # of its modulus, in each
SAME = 1e-3  # of the separation: two estimates as close as this are of one eigenvalue
RIM_PROBES = 8
FAR_OUT = 1e12  # a continuum that reaches so far is taken to go on for ever
PROBES = (0, 1, -1, 1j, -1j)  # if nothing is found, a condition at infinity may fail at one of these
FIRST_FEW = 4  # these are sought first, to see how fast the eigenvalues near a continuum
QUICK_STEEPNESS = 0.4  # past the first eigenvalue below it, rays are long and proofs slow
REGION_MARGIN = 1.15  # the disc of a series is so much wider than a region

AT_ONE_END = "there is no eigenvalue, since all conditions are at one end; a count proves that for any region"
NO_DECAY = "no solution decays towards an end of the domain, as on a continuous spectrum"
ONLY_CONTINUUM = "the meshes show only the continuous spectrum"
CRITICAL_LAYER = "the leading coefficient vanishes on the path, as on a continuous spectrum"
OTHER_CHOICES = "choose another order, or ask for those near a point"
BANDS = "a coefficient oscillates all along a ray, and a periodic one gives bands of continuous spectrum"
UNSETTLED = "finer meshes do not agree; the eigenvalues are too sensitive, or too many, for double precision"


class Collocation:
    """Finds eigenvalues with no guess. Only those on which two meshes agree are given."""

    def __init__(self, boundary: BoundaryProblem, order: Order) -> None:
        self.boundary = boundary
        self.order = order
        self._numbered: list[Seed] = []
        self._searched = 0  # the largest count that `_numbered` answers
        self._near: dict[complex, Seed] = {}
        self._inside: dict[Shape, list[Seed]] = {}

    @cached_property
    def _fitting(self) -> Fitting:
        plain = without_drift(at_middle_parameter(self.boundary))
        return Fitting(plain if plain.is_rewritten else turned_for(Path(plain)))

    @cached_property
    def _plane(self) -> Plane | None:
        """No mesh shows all eigenvalues at once if λ stands inside a function."""
        is_needed = self.boundary.functions_of_eigenvalue
        return Plane(at_middle_parameter(self.boundary), self.order) if is_needed else None

    @cached_property
    def _path(self) -> Path:
        return Path(self.boundary)

    def spectrum(self, count: int) -> list[Seed]:
        """The seeds of the first `count` eigenvalues; fewer if there are fewer, or if a limit is met."""
        if self._is_initial_value_problem():
            raise NotCertifiedError(AT_ONE_END)
        if count > self._searched:
            if self.boundary.has_weighted_end and not self._plane:
                continuum_of(self.boundary).require_room()
            with _in_doubles():
                seeds = self._plane.first(count) if self._plane else self._first(count)
            self._numbered = max(seeds, self._numbered, key=total)
            self._searched = max(count, total(self._numbered))
        return [seed for seed in self._numbered if seed.index <= count]

    def count_clear_of_continuum(self, most: int) -> int:
        """How many of the first eigenvalues are quick to prove. It is `most` if there is no continuum."""
        with _in_doubles():
            if self._plane or self._is_initial_value_problem() or not self._has_continuum():
                return most
            least = LEAST_STEEPNESS if self.boundary.has_weighted_end else QUICK_STEEPNESS
            for count in (FIRST_FEW, most):
                seeds = self.spectrum(count)
                values = as_array(complex(seed.value) for seed in seeds)
                slow = np.flatnonzero(~clear_of_continuum(self._fitting.legs, values, least))
                if len(slow) or total(seeds) < count:
                    return min(most, total(seeds[: min(slow, default=most) + 1])) or most
        return most

    def beyond_search(self) -> str | None:
        """What may lie past the numbered eigenvalues, if a weighted end brings a continuous spectrum."""
        if self._plane:
            return self._plane.shortfall
        with _in_doubles():
            if not self.boundary.has_weighted_end or not self._has_continuum():
                return None
        return (
            f"the search settled on {total(self._numbered)} of the isolated eigenvalues, and indices do not count "
            "the continuous spectrum. There may be no more, or they may lie too near it or need a finer mesh"
        )

    def seed_near(self, z: Number) -> Seed:
        """The seed nearest to z. Its index is 0 unless `spectrum` has numbered it."""
        point = complex(z)
        if point not in self._near:
            require_agreement(self._path, point)
            require_isolated(self._path, point)
            with _in_doubles():
                seed = self._plane.nearest(point) if self._plane else self._nearest(point)
            self._near[point] = attrs.evolve(seed, index=0)
        return self._with_index(self._near[point])

    def seeds_in(self, region: Shape) -> list[Seed]:
        """The seeds in a region and a few just outside, in the order. Indices are as for `seed_near`."""
        if region not in self._inside:
            require_agreement(self._path, complex(region.centre))
            if self.boundary.has_weighted_end and not self._plane:
                continuum = continuum_of(self.boundary)
                continuum.require_clear(complex(region.centre))
                continuum.require_apart(_outline(region)[0], "the region")
            with _in_doubles():
                self._inside[region] = [] if self._is_initial_value_problem() else self._within(region)
        return [self._with_index(seed) for seed in self._inside[region]]

    def _is_initial_value_problem(self) -> bool:
        """Conditions that are free of λ and fix all derivatives at one end leave only the solution 0."""
        terms = [term for condition in self.boundary.conditions for term in condition]
        is_at_one_end = len({term.side for term in terms}) == 1 and not any(term.power for term in terms)
        is_plain = not self.boundary.interfaces and not self.boundary.functions_of_eigenvalue
        return is_at_one_end and is_plain and len(self.boundary.conditions) == sum(self.boundary.orders)

    def _search(self, goal: Goal, levels: Iterable[Level]) -> Found:
        """The continuous spectrum gives a lone seed its scale. With a weighted end it is a neighbour of each."""
        is_near = self.boundary.has_weighted_end or self._has_continuum()
        gap = continuum_of(self.boundary).distance(0) if is_near else math.inf
        if gap == math.inf:
            return search(goal, levels)
        if not self.boundary.has_weighted_end:
            return search(goal._replace(scale=gap), levels)
        found, distance = search(goal._replace(scale=math.inf), levels), continuum_of(self.boundary).distance
        seeds = [
            attrs.evolve(s, separation=min(s.separation, distance(complex(s.value)))) for s in found.seeds
        ]
        return found._replace(seeds=seeds)

    def _first(self, count: int) -> list[Seed]:
        levels = self._fitting.levels(Aim(self.order.key, lambda _: count, self._outposts()))
        best, ending, _, last = self._search(Goal.first(count, self.order), self._unless_running_away(levels))
        if ending is Ending.ENOUGH:
            return best
        if len(last.candidates) > max(total(best), 1) and not self._has_continuum():
            with suppress(NotCertifiedError):
                return self._first_by_series(last.candidates[: count + SPARE], count, best)
        if best or (ending is Ending.NO_MORE and not self._has_continuum()):
            return best
        if ending is Ending.NO_MORE:
            self._require_decay()
            raise NotCertifiedError(f"no eigenvalue was found: wherever one might be, {self._continuum()}")
        raise NotCertifiedError(f"no first eigenvalue by {self.order} was found: {self._failure()}")

    def _failure(self) -> str:
        return BANDS if any(leg.oscillates for leg in self._fitting.legs) else UNSETTLED

    def _require_decay(self) -> None:
        """A condition at infinity that nothing can meet is the likelier cause of a failed search."""
        for point in PROBES:
            require_agreement(self._path, point)

    def _outposts(self) -> tuple[complex, ...]:
        """Where the meshes must look before any eigenvalue is called the first."""
        for sign, point in short_waves(self._fitting.legs):
            far_out = as_array([sign * FAR_OUT])
            is_continuum = self.boundary.has_weighted_end and self._fitting.on_continuum(far_out)[0]
            if self.order.key(complex(sign)) < self.order.key(0j) and not is_continuum:
                self._require_decay()
                raise NotCertifiedError(
                    f"no first eigenvalue by {self.order} can be found: ever shorter waves near the point "
                    f"{point:.3g} have eigenvalues that go to {'+' if sign > 0 else '-'}infinity; {OTHER_CHOICES}"
                )
        outposts = self._fitting.outposts(self.order.key)
        for outpost in outposts:
            if not self._fitting.can_resolve(outpost):
                raise NotCertifiedError(
                    f"no first eigenvalue by {self.order} was found: a condition may put one at a modulus of "
                    f"about {abs(outpost):.2g}, which no mesh here resolves; {OTHER_CHOICES}"
                )
        return outposts

    def _first_by_series(self, rough: Sequence[Candidate], count: int, settled: list[Seed]) -> list[Seed]:
        """The rough values outline a pseudospectrum, so the true ones lie among them or not far behind."""
        values = as_array(candidate.value for candidate in rough)
        radius = float(np.abs(values - values[0]).max())
        found = taylor_roots.first_candidates(self._path, self.order.key, values[0], radius, count + SPARE)
        return max(self._seeds_of_roots(found, self.order.key, count + 1), settled, key=total)

    def _has_continuum(self) -> bool:
        return any(leg.has_continuum for leg in self._fitting.legs)

    def _continuum(self) -> str:
        if any(leg.end.is_weighted and leg.feels_eigenvalue for leg in self._fitting.legs):
            return ONLY_CONTINUUM
        return CRITICAL_LAYER if any(leg.leading for leg in self._fitting.legs) else NO_DECAY

    def _unless_running_away(self, levels: Iterator[Level]) -> Iterator[Level]:
        leaders: list[complex] = []
        for level in levels:
            yield level
            leaders += [candidate.value for candidate in level.candidates[:1]]
            runs_away = len(leaders) >= RUNAWAY_ROUNDS and all(
                abs(new) > RUNAWAY_GROWTH * abs(old) and self.order.key(new) < self.order.key(old)
                for old, new in pairwise(leaders[-RUNAWAY_ROUNDS:])
            )
            if runs_away and any(candidate.is_settled for candidate in level.candidates):
                raise NotCertifiedError(
                    f"no first eigenvalue by {self.order} was found: each of {RUNAWAY_ROUNDS} ever finer meshes "
                    f"showed an earlier one, out to {shown(leaders[-1])}; {OTHER_CHOICES}"
                )

    def _nearest(self, z: complex) -> Seed:
        def distance(value: complex) -> float:
            return abs(value - z)

        if self._is_initial_value_problem():
            raise NotCertifiedError(AT_ONE_END)
        if self._fitting.on_continuum(as_array([z]))[0]:
            raise NotCertifiedError(f"at {shown(z)} {self._continuum()}")
        levels = self._fitting.levels(Aim(distance, lambda _: 1, (z,), centre=z))
        seeds, ending, _, last = self._search(Goal(self.order, distance, lambda _: 1), levels)
        if ending is not Ending.ENOUGH:
            seeds = []
            if last.candidates and not self._has_continuum():
                with suppress(NotCertifiedError):
                    roots = taylor_roots.nearest_candidates(
                        self._path, z, last.candidates[0].scale, 1 + SPARE
                    )
                    seeds = self._seeds_of_roots(roots, distance, 1)
        if seeds:
            return min(seeds, key=lambda seed: distance(seed.value))
        shows_none = last.rows and not last.candidates
        cause = self._continuum() if shows_none and self._has_continuum() else self._failure()
        raise NotCertifiedError(f"no eigenvalue was found near {shown(z)}: {cause}")

    def _within(self, region: Shape) -> list[Seed]:
        outside, probes = _outline(region)
        if self._plane:
            return [attrs.evolve(s, index=0) for s in self._plane.within(region, outside)]

        def inside(candidates: Sequence[Candidate]) -> int:
            return sum(outside(candidate.value) <= 0 for candidate in candidates)

        goal = Goal(self.order, outside, lambda candidates: min(inside(candidates) + 1, len(candidates)))
        seeds, ending, *_ = self._search(goal, self._fitting.levels(Aim(outside, inside, probes)))
        if ending is Ending.ENOUGH:
            if not seeds and self._fitting.on_continuum(as_array(probes)).any():
                raise NotCertifiedError(f"in a part of the region {self._continuum()}")
            return [attrs.evolve(seed, index=0) for seed in seeds]
        with suppress(NotCertifiedError):
            centre, radius = approx_circumcircle(region)
            roots = taylor_roots.candidates_in(self._path, centre, REGION_MARGIN * radius)
            return [attrs.evolve(seed, index=0) for seed in self._seeds_of_roots(roots, outside, len(roots))]
        raise NotCertifiedError(f"the eigenvalues in the region could not all be located: {UNSETTLED}")

    def _seeds_of_roots(self, roots: list[Candidate], key: Key, count: int) -> list[Seed]:
        level = Level(0, sorted(roots, key=lambda root: key(root.value)), fitted=count)
        return level.seeds(Goal(self.order, key, len))

    def _with_index(self, seed: Seed) -> Seed:
        for known in self._numbered:
            is_same = abs(known.value - seed.value) < SAME * min(known.separation, seed.separation)
            if is_same and known.multiplicity == seed.multiplicity:
                return attrs.evolve(seed, index=known.index)
        return seed


@contextmanager
def _in_doubles() -> Iterator[None]:
    """Coefficients overflow far out on a ray, by design; a matrix that cannot be inverted is a failure."""
    try:
        with np.errstate(all="ignore"):
            yield
    except np.linalg.LinAlgError:
        raise NotCertifiedError(
            "no eigenvalue could be estimated: the coefficients overflow, or every number is an eigenvalue"
        ) from None


def _outline(region: Shape) -> tuple[Key, tuple[complex, ...]]:
    """How far a point lies outside the region, negative inside; and its centre with points on its rim."""
    centre = complex(region.centre)
    if isinstance(region, Disc):
        radius = float(region.radius)
        rim = centre + radius * np.exp(2j * np.pi * np.arange(RIM_PROBES) / RIM_PROBES)
        return lambda value: abs(value - centre) - radius, (centre, *rim)
    half = complex(region.corners[-1]) - centre

    def outside(value: complex) -> float:
        return max(abs((value - centre).real) - half.real, abs((value - centre).imag) - half.imag)

    return outside, (centre, *map(complex, region.corners))

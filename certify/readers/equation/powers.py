"""Find powers σ such that Y = o(|x − x₀|^σ) holds for just the solutions that are wanted at a singular end.

Each entry of Y drives others, so a bound on some entries asks for bounds on the rest. The least powers that follow
allow only wanted solutions. The system's limit at the end shows whether they allow them all. Nothing is proved here.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import compress, product
from typing import NamedTuple

import attrs
import numpy as np
import scipy.linalg
from flint import acb
from gmpy2 import mpq
from numpy.typing import NDArray

from certify.determinant.boundary import BoundaryProblem, End
from certify.determinant.path import Path
from certify.determinant.rates import LIMIT, LIMIT_OCTAVES, Complexes, approach, balance, in_doubles, rates
from certify.families.equation.path import SAMPLES

Powers = tuple[Fraction, ...]
Orders = Mapping[tuple[int, int], Fraction]

MARGINS = [Fraction(1, 2**k) for k in range(1, 11)]  # by which a power may keep off 0
SHARES = (mpq(37, 100), mpq(81, 100))  # of a free parameter's interval, one for each sample of the eigenvalue
SAME_EXPONENT = 1e-4  # doubles give a triple one about so well
ROUNDING = 1e-8
HALF_WAY = mpq(2) ** (LIMIT_OCTAVES // 2)  # from there to the limit, a logarithm doubles
LARGEST_DRIFT = 1.1

ALL = "every solution meets it, so it rules nothing out"
NONE = "only the solution 0 meets it"
VARIES = "which solutions meet it depends on the eigenvalue"
UNCLEAR = "no powers were found that part the solutions that meet it from the others"
WAVES = "some solutions there neither grow nor fall exponentially, although the end is irregular"


class Demand(NamedTuple):
    """The places in Y of the entries that must tend to 0, and of those that must only stay bounded."""

    vanishing: frozenset[int]
    bounded: frozenset[int]


class Mode(NamedTuple):
    """A solution whose entry at this place is about |x − x₀|^exponent."""

    place: int
    exponent: complex


@attrs.frozen(slots=False)
class SingularEnd:
    problem: BoundaryProblem
    side: int

    @property
    def size(self) -> int:
        return sum(self.problem.orders)

    def powers_for(self, demand: Demand) -> Powers | str:
        """Or the reason why there are none."""
        if balance(self._path, self.side).growth:
            return self._irregular()
        if (tight := self._least(demand, Fraction(0), ())) is None:
            return UNCLEAR
        limits = [self._limit(tight, *sample) for sample in self._samples]
        counts = [limit.most_that_meet(demand) for limit in limits]
        if _differ(limits[0], self._limit(tight, self._samples[0][0], SAMPLES[1])) and not demand.vanishing:
            return VARIES
        if reason := self._trivial(counts):
            return reason
        if not _differ(*limits):
            return self._with_margin(demand, limits[0], counts[0])
        # No margin suits exponents that move. With none, the powers say just what was asked.
        gaps = [limit.gaps(tight) for limit in limits]
        is_clear = np.abs(gaps).min() > SAME_EXPONENT and [(row > 0).sum() for row in gaps] == counts
        return tight if is_clear else UNCLEAR

    def _with_margin(self, demand: Demand, limit: "Limit", count: int) -> Powers | str:
        """Simple powers that allow the same solutions as those with the least margin do."""
        loose = {(driven, driver) for driven, driver in self._orders if driver not in self._groups[driven]}
        nearest = self._least(demand, MARGINS[-1], loose)
        if nearest is None or (is_allowed := limit.gaps(nearest) > 0).sum() != count:
            return UNCLEAR
        # A proof is shorter if the entries by which the allowed solutions drive the others keep a limit.
        leaders = {mode.place for mode in compress(limit.modes, is_allowed)}
        feedback = {(driven, driver) for driven, driver in loose if self._groups[driver][0] not in leaders}
        signs = np.where(is_allowed, 1, -1)
        for falling, margin in product((feedback, loose), MARGINS):
            powers = self._least(demand, margin, falling)
            if powers and min(signs * limit.gaps(powers)) > margin / 2 and self._is_bounded(powers):
                return powers
        return UNCLEAR

    def _is_bounded(self, powers: Powers) -> bool:
        """The orders do not show a logarithm."""
        problem, eigenvalue = self._samples[0]
        end = approach(self._with(powers, problem), self.side)
        near, far = (abs(in_doubles(end.matrix(acb(eigenvalue), h))) for h in (HALF_WAY, LIMIT))
        return bool((far <= LARGEST_DRIFT * near + ROUNDING).all())

    def _irregular(self) -> Powers | str:
        """The solutions grow or fall faster than any power."""
        powers = (Fraction(0),) * self.size
        found = [rates(self._with(powers, problem), self.side, z) for problem, z in self._samples]
        if not all(abs(each.real).min() > ROUNDING * abs(each).max() for each in found):
            return WAVES
        return self._trivial([(each.real < 0).sum() for each in found]) or powers

    def _trivial(self, counts: Sequence[int]) -> str | None:
        return NONE if max(counts) == 0 else ALL if min(counts) == self.size else None

    def _least(self, demand: Demand, margin: Fraction, falling: Collection[tuple[int, int]]) -> Powers | None:
        """With them the scaled system is bounded, and its entries at the places `falling` tend to 0."""
        bounds = dict.fromkeys(demand.bounded, -margin) | dict.fromkeys(demand.vanishing, margin)
        for _ in range(self.size + 1):
            before = dict(bounds)
            for (driven, driver), order in self._orders.items():
                if driven in bounds:
                    least = bounds[driven] + order + (2 * margin if (driven, driver) in falling else 0)
                    bounds[driver] = max(least, bounds.get(driver, least))
            if bounds == before and len(bounds) == self.size:
                return tuple(bounds[place] for place in range(self.size))
        return None

    @cached_property
    def _path(self) -> Path:
        return Path(self._samples[0][0])

    @cached_property
    def _orders(self) -> Orders:
        """The power of 1/|x − x₀| with which each entry of (x − x₀)·A grows, where Y′ = AY."""
        return approach(self._path, self.side).orders()

    @cached_property
    def _groups(self) -> list[tuple[int, ...]]:
        """For each place, those whose powers are tied to its own, by a cycle whose orders add up to 0."""
        places = range(self.size)
        walks = {(place, place): Fraction(0) for place in places}
        walks |= {edge: order for edge, order in self._orders.items() if edge not in walks}
        for middle, first, last in product(places, repeat=3):
            if (first, middle) in walks and (middle, last) in walks:
                total = walks[first, middle] + walks[middle, last]
                walks[first, last] = max(total, walks.get((first, last), total))
        tied = {(a, b) for (a, b), total in walks.items() if walks.get((b, a)) == -total}
        return [tuple(b for b in places if (a, b) in tied) for a in places]

    @cached_property
    def _samples(self) -> list[tuple[BoundaryProblem, complex]]:
        if (free := self.problem.parameter) is None:
            return [(self.problem, z) for z in SAMPLES]
        values = (free.low + share * (free.high - free.low) for share in SHARES)
        fixed = (attrs.evolve(free, low=value, high=value) for value in values)
        return [(attrs.evolve(self.problem, parameter=p), z) for p, z in zip(fixed, SAMPLES, strict=True)]

    def _with(self, powers: Powers, problem: BoundaryProblem) -> Path:
        ends = [problem.left, problem.right]
        ends[self.side] = End(powers=powers)
        return Path(attrs.evolve(problem, left=ends[0], right=ends[1]))

    def _limit(self, powers: Powers, problem: BoundaryProblem, eigenvalue: complex) -> "Limit":
        matrix = -in_doubles(approach(self._with(powers, problem), self.side).matrix(acb(eigenvalue)))
        for row, column in product(range(self.size), repeat=2):
            if row != column and self._orders.get((row, column)) != powers[column] - powers[row]:
                matrix[row, column] = 0
        balanced = scipy.linalg.matrix_balance(matrix, permute=False)[0].astype(complex)
        return Limit(balanced, powers, sorted(set(self._groups)))


@attrs.frozen(slots=False)
class Limit:
    """The limit of the system t·Z′ = B·Z, where t = |x − x₀| and Y_e = t^powers[e]·Z_e."""

    matrix: Complexes
    powers: Powers
    groups: Sequence[tuple[int, ...]]  # the matrix is triangular in these blocks

    @cached_property
    def modes(self) -> list[Mode]:
        return [
            Mode(group[0], exponent + float(self.powers[group[0]]))
            for group in self.groups
            for exponent in np.linalg.eigvals(self.matrix[np.ix_(group, group)])
        ]

    def gaps(self, powers: Powers) -> NDArray[np.float64]:
        """These powers allow the modes whose gap is positive."""
        return np.array([mode.exponent.real - float(powers[mode.place]) for mode in self.modes])

    def most_that_meet(self, demand: Demand) -> int:
        """The dimension of the solutions whose leading terms do not break the demand."""
        size, count = len(self.matrix), 0
        for exponent, repeats in self._eigenvalues():
            shifted = self.matrix - exponent * np.eye(size)
            space = np.linalg.svd(np.linalg.matrix_power(shifted, repeats))[2][-repeats:].conj().T
            # The term with the power j of log t has the coefficients shifted^j·z.
            terms = [np.linalg.matrix_power(shifted, j) @ space for j in range(repeats)]
            barred = [np.zeros(repeats)]
            for place in demand.vanishing | demand.bounded:
                if (power := exponent.real + float(self.powers[place])) < ROUNDING:
                    may_stay = power > -ROUNDING and place not in demand.vanishing
                    barred += [term[place] for term in terms[1 if may_stay else 0 :]]
            count += repeats - int(np.linalg.matrix_rank(np.array(barred), ROUNDING))
        return count

    def _eigenvalues(self) -> Iterator[tuple[complex, int]]:
        """Each with its multiplicity. The mean of a cluster is as accurate as a simple one."""
        left = np.array([mode.exponent - float(self.powers[mode.place]) for mode in self.modes])
        while len(left):
            is_same = abs(left - left[0]) < SAME_EXPONENT
            yield complex(left[is_same].mean()), int(is_same.sum())
            left = left[~is_same]


def _differ(first: Limit, second: Limit) -> bool:
    """Whether their exponents do."""
    polynomials = (np.poly([mode.exponent for mode in limit.modes]) for limit in (first, second))
    return not np.allclose(next(polynomials), next(polynomials), ROUNDING, ROUNDING)

"""The entries of a lattice, and bounds on them far from its centre."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple, Self

import attrs
import gmpy2
import numpy as np
from flint import acb_poly, ctx
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

from certify.core.errors import InputError
from certify.core.formula import tree
from certify.core.formula.parameters import FreeParameter
from certify.core.formula.sites import has_jumps
from certify.core.formula.tree import Tree
from certify.core.formula.values import evaluate, evaluate_sites
from certify.core.numbers import Number, Real, log2
from certify.families.lattice.growth import GROWTH_BITS, growth, hull, side_growth

CENTRES = range(16, 2**21)  # a nearer well needs no centre of its own


class Decay(NamedTuple):
    """Adds amplitude(n)·ratio^j to the entries j sites away, on one side."""

    amplitude: Tree
    ratio: Tree


@attrs.frozen(slots=False)
class LatticeMatrix:
    space: str
    bands: Mapping[int, Tree]
    decays: Mapping[int, Decay] = attrs.Factory(dict)  # 1 for H[n, n+j], and −1 for H[n, n−j]
    parameter: FreeParameter | None = None
    centre: int = 0  # the first site of the basis, from which distances count

    def __attrs_post_init__(self) -> None:
        if self._is_far:
            self._require_admissible(True)

    @cached_property
    def _is_far(self) -> bool:
        """Like the checker, it takes the far bounds only where the near ones fail."""
        try:
            self._require_admissible(False)
        except InputError:
            return True
        return False

    def _require_admissible(self, is_far: bool) -> None:
        hops = [self._growth(entry, is_far) for offset, entry in self.bands.items() if offset]
        for diagonal in self._sides(self.bands.get(0, tree.ZERO), is_far).values():
            if (degree := diagonal.degree()) < 1:
                raise InputError(
                    "outside the theory: the lattice is not bounded, and its diagonal does not grow with n in every "
                    "direction. Add a confining term such as n^2/10, or make all the bands bounded"
                )
            hopping_energy = 2 * len(hops) * sum(float(band[degree].abs_upper()) ** 2 for band in hops)
            leading = float(diagonal[degree].abs_lower())
            if any(band.degree() > degree for band in hops) or hopping_energy >= leading**2:
                raise InputError(
                    "outside the theory: the leading term of the diagonal must stay away from 0, "
                    "and outgrow the hopping"
                )
        for decay in self.decays.values():
            if self._growth(decay.amplitude, is_far).degree() > 0:
                raise InputError("outside the theory: the amplitude of a decay must be bounded")
            is_constant = not tree.symbols(decay.ratio) & {"n", "(-1)^n"}
            if not is_constant or self._growth(decay.ratio, is_far)[0].abs_upper() >= 1:
                raise InputError(
                    "outside the theory: the ratio of a decay must be a constant of modulus below 1"
                )

    @property
    def directions(self) -> tuple[int, ...]:
        return (1, -1) if self.space == "Z" else (1,)

    @property
    def ways(self) -> tuple[int, ...]:
        """The directions in which sites lie from the centre."""
        return (1, -1) if self.centre else self.directions

    def centred(self) -> Self:
        """About the mean of the diagonal's roots, so that a far well costs no more than a near one."""
        if has_jumps(self.bands[0]):  # they widen the boxes, which then say nothing about the well
            return self
        *lesser, leading = self._diagonals[1].coeffs()
        mean = self.centre - round(complex(lesser[-1].mid() / leading.mid()).real / len(lesser))
        is_well = self.space == "Z" or (mean > 0 and len(lesser) % 2 == 0)
        return attrs.evolve(self, centre=mean) if is_well and abs(mean) in CENTRES else self

    def site(self, k: int) -> int:
        """The basis runs c, c − 1, c + 1, c − 2, … from the centre c, over the sites that exist."""
        is_past = self.space == "N" and k > 2 * self.centre
        return k if is_past else self.centre + (k + 1) // 2 * (-1 if k % 2 else 1)

    def position(self, n: int) -> int:
        is_past = self.space == "N" and not 0 <= n <= 2 * self.centre
        return n if is_past else 2 * abs(n - self.centre) - (n < self.centre)

    def distance(self, k: int) -> int:
        return abs(self.site(k) - self.centre)

    def count_within(self, distance: int) -> int:
        return 1 + distance + (distance if self.space == "Z" else min(distance, self.centre))

    def value(self, entry: Tree, n: int = 0) -> Number:
        return evaluate(entry, n, self.parameter.middle if self.parameter else 0)

    def _sides(self, entry: Tree, is_far: bool | None = None) -> dict[int, acb_poly]:
        """In powers of n − centre, for each way from the centre. Only a jump makes the two differ."""
        with ctx.workprec(GROWTH_BITS):
            is_far, n = self._is_far if is_far is None else is_far, acb_poly([self.centre, 1])
            if not has_jumps(entry):
                return dict.fromkeys(self.ways, growth(entry, self.directions, self.parameter, is_far)(n))
            origin = self.centre if self.space == "Z" else 0
            sides = {
                way: side_growth(entry, origin, way, self.parameter, is_far)(n) for way in self.directions
            }
            return {way: sides.get(way, sides[1]) for way in self.ways}

    def _growth(self, entry: Tree, is_far: bool | None = None) -> acb_poly:
        """At all sites."""
        sides = self._sides(entry, is_far)
        with ctx.workprec(GROWTH_BITS):
            return hull(list(sides.values())) if has_jumps(entry) else sides[1]

    @property
    def _diagonals(self) -> dict[int, acb_poly]:
        """They are not kept, since a ball cannot be sent to a worker."""
        return self._sides(self.bands[0])

    def _largest(self, entry: Tree) -> float:
        return float(self._growth(entry)[0].abs_upper())

    @cached_property
    def _sizes(self) -> dict[int, list[float]]:
        """For each band, bounds on the moduli of its coefficients."""
        return {
            d: [float(c.abs_upper()) for c in self._growth(entry).coeffs()] for d, entry in self.bands.items()
        }

    @cached_property
    def _minorants(self) -> dict[int, list[float]]:
        """For each way, the coefficients of a lower bound on |H[n, n]| at a distance."""
        sides = {way: side.coeffs() for way, side in self._diagonals.items()}
        return {
            way: [*(-float(c.abs_upper()) for c in lesser), float(leading.abs_lower())]
            for way, (*lesser, leading) in sides.items()
        }

    @cached_property
    def _decay_sizes(self) -> list[tuple[float, float]]:
        return [
            (self._largest(decay.amplitude), self._largest(decay.ratio)) for decay in self.decays.values()
        ]

    @cached_property
    def is_ordered(self) -> bool:
        """Whether the real parts of the eigenvalues rise to +∞, so that there is a first one."""
        sides = ((way, self._diagonals[way]) for way in self.directions)
        return all(side[side.degree()].real * way ** side.degree() > 0 for way, side in sides)

    def hopping(self, distance: int) -> list[float]:
        """For each band but the diagonal, a bound on its entries within this distance of the centre."""
        return [_series(sizes, distance + abs(offset)) for offset, sizes in self._sizes.items() if offset]

    def decay_norm(self, beyond: int) -> Real:
        return sum(
            size * gmpy2.mpfr(ratio) ** (beyond + 1) / (1 - ratio) for size, ratio in self._decay_sizes
        )

    def cutoff(self, bits: float) -> int:
        """The range beyond which the decaying terms have a norm below 2^−bits."""
        ratio = self.slowest_ratio
        return (
            max(0, math.ceil((bits + log2(self.decay_norm(0))) / -math.log2(ratio)))
            if self.decay_norm(0)
            else 0
        )

    def diagonal_floor(self, distance: int, z: complex) -> float:
        """A lower bound on |H[n, n] − z| from this distance on, once it is positive."""
        return min(_series(side, distance) for side in self._minorants.values()) - abs(z)

    def hopping_bound(self) -> Polynomial:
        """At a distance, a bound on the sum of the other entries in a row, or in a column."""
        bands = (Polynomial(sizes or [0])(Polynomial([abs(d), 1])) for d, sizes in self._sizes.items() if d)
        return sum(bands, Polynomial([float(self.decay_norm(0))]))

    def modulus_bound(self, way: int) -> Polynomial:
        """At a distance, a lower bound on |H[n, n]| in one direction."""
        return Polynomial(self._minorants[way])

    def real_part_bound(self, way: int) -> Polynomial:
        """At a distance, a lower bound on Re H[n, n] in one direction."""
        boxes = self._diagonals[way].coeffs()
        return Polynomial([float((box.real * way**power).lower()) for power, box in enumerate(boxes)])

    def entries(self, offset: int, sites: NDArray[np.int64]) -> NDArray[np.complex128]:
        """One band in doubles, with 0 wherever it leaves the lattice."""
        inside = (np.minimum(sites, sites + offset) >= 0) | (self.space == "Z")
        return np.where(inside, self._at_sites(self.bands.get(offset, tree.ZERO), sites), 0)

    @property
    def has_one_hop(self) -> bool:
        return not self.decays and len({abs(offset) for offset in self.bands}) <= 2

    def bond(self, distance: int, starts: NDArray[np.int64]) -> tuple[NDArray[np.complex128], ...]:
        """The hops out and back. With hops of one length only, a change of scale at each site makes them equal,
        which keeps the eigenvalues of every section and removes the skin effect."""
        out, back = self.entries(distance, starts), self.entries(-distance, starts + distance)
        if not self.has_one_hop:
            return out, back
        return (np.sqrt(out * back),) * 2

    def block(self, sites: NDArray[np.int64]) -> NDArray[np.complex128]:
        """A matrix in doubles with the eigenvalues of the section on these rising sites."""
        matrix, steps = np.diag(self.entries(0, sites)), sites[None, :] - sites[:, None]
        for distance in {abs(offset) for offset in self.bands} - {0}:
            rows, columns = np.nonzero(steps == distance)
            matrix[rows, columns], matrix[columns, rows] = self.bond(distance, sites[rows])
        for side, decay in self.decays.items():
            amplitude, ratio = (self._at_sites(part, sites)[:, None] for part in decay)
            matrix += np.where(side * steps > 0, amplitude * ratio ** np.abs(steps), 0)
        return matrix

    def _at_sites(self, entry: Tree, sites: NDArray[np.int64]) -> NDArray[np.complex128]:
        return evaluate_sites(entry, sites, self.parameter.middle if self.parameter else 0)

    def row(self, n: int, cutoff: int) -> dict[int, Number]:
        """The entries H[n, m] by m, with the decaying terms up to this range."""
        entries = {n + offset: self.value(entry, n) for offset, entry in self.bands.items()}
        for side, decay in self.decays.items():
            term, ratio = self.value(decay.amplitude, n), self.value(decay.ratio)
            for j in range(1, cutoff + 1):
                term *= ratio
                entries[n + side * j] = entries.get(n + side * j, 0) + term
        return {m: entry for m, entry in entries.items() if m >= 0 or self.space == "Z"}

    def diagonal_ceiling(self, distance: int) -> float:
        """An upper bound on |H[n, n]| within this distance."""
        return _series(self._sizes[0], distance)

    @property
    def slowest_ratio(self) -> float:
        """The largest modulus of the ratio of a decay, or 0 if there is none."""
        return max((ratio for _, ratio in self._decay_sizes), default=0)


def _series(coefficients: list[float], x: float) -> float:
    return sum(coefficient * float(x) ** power for power, coefficient in enumerate(coefficients))

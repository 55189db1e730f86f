"""Lattices on ℤ or ℕ whose diagonal grows faster than their hopping (SPEC 4.8)."""

from functools import cached_property
from types import NoneType
from typing import Annotated, NamedTuple

import attrs
from flint import acb, acb_poly, arb, arb_poly, fmpq

from checker.band.banded import BandedBasis, Energy
from checker.band.cache import MatrixCache
from checker.band.sections import RealPartSection
from checker.band.skyline import Row, sparse_row
from checker.core import limits
from checker.core.compare import is_at_most, is_less, require, require_less
from checker.core.errors import InvalidError, RejectedError
from checker.core.exact import Complex
from checker.core.expressions.enclose import FAR_SCANS, Sites, enclose, scans, value
from checker.core.expressions.normal import is_image
from checker.core.expressions.tree import Expression, Parameter, for_any, is_real
from checker.core.problem import Problem
from checker.core.schema import Node

DIRECTIONS = {"N": (1,), "Z": (1, -1)}


class Band(NamedTuple):
    offset: Annotated[int, range(-1000, 1001)]
    entry: Expression  # H[n, n + offset]


@attrs.frozen
class Decay:
    """Adds amplitude(n)·ratio^j to H[n, n ± j] for every j ≥ 1."""

    amplitude: Expression
    ratio: Expression


@attrs.frozen
class Lattice(Problem, MatrixCache):
    space: str
    bands: Annotated[tuple[Band, ...], range(1, 257)]
    upper: Decay | None
    lower: Decay | None
    parameter: Parameter | None

    def __attrs_post_init__(self) -> None:
        if self.space not in DIRECTIONS:
            raise InvalidError('operator/space: expected "Z" or "N"')
        if len(self.entries) != len(self.bands) or 0 not in self.entries:
            raise InvalidError("operator/bands: expected the offset 0, and no offset twice")

    def __str__(self) -> str:
        parts = [f"H[n,n{d:+}] = {h.written(self.parameter)}".replace("n+0]", "n]") for d, h in self.bands]
        for side, decay in self.decays.items():
            term = f"{decay.amplitude.written(self.parameter, 1)}*{decay.ratio.written(self.parameter, 3)}^d"
            parts.append(f"H[n,n{'+' if side > 0 else '-'}d] += {term} for all d >= 1")
        return f"the lattice on {self.space}{for_any(self.parameter)} with " + "; ".join(parts)

    @property
    def setting(self) -> str:
        return f", on l^2({self.space})"

    @cached_property
    def entries(self) -> dict[int, Expression]:
        return dict(self.bands)

    @cached_property
    def decays(self) -> dict[int, Decay]:
        return {side: decay for side, decay in ((1, self.upper), (-1, self.lower)) if decay is not None}

    @cached_property
    def growth(self) -> dict[int, acb_poly]:
        """Each band as a polynomial in balls that is valid at all sites."""
        return self._growth(self.sites)

    def _growth(self, sites: Sites) -> dict[int, acb_poly]:
        return {offset: enclose(entry, self.parameter, sites) for offset, entry in self.bands}

    @cached_property
    def sites(self) -> Sites:
        """The near bounds if they prove the lattice admissible, and else the far ones."""
        near = Sites(DIRECTIONS[self.space])
        try:
            self._prove_admissible(self._growth(near), self._amplitudes(near))
        except RejectedError:
            terms = [*self.entries.values(), *(decay.amplitude for decay in self.decays.values())]
            limits.within(sum(map(scans, terms)), FAR_SCANS, "the number of terms with far bounds")
            return Sites(near.directions, is_far=True)
        return near

    def hopping(self, distance: int) -> list[arb]:
        """For each band but the diagonal, a bound on its entries in the rows and columns |n| ≤ distance."""
        return [
            _majorant(band)(arb(distance + abs(offset))) for offset, band in self.growth.items() if offset
        ]

    def decay_norm(self, beyond: int) -> arb:
        """A bound on the norm of the decaying terms that reach further than `beyond` sites."""
        return self._decay_norm(beyond, self.amplitudes())

    def amplitudes(self) -> list[acb_poly]:
        return self._far_amplitudes if self.sites.is_far else self._amplitudes(self.sites)

    @cached_property
    def _far_amplitudes(self) -> list[acb_poly]:
        """They cost too much to be found again at the precision of each claim."""
        return self._amplitudes(self.sites)

    def _amplitudes(self, sites: Sites) -> list[acb_poly]:
        return [enclose(decay.amplitude, self.parameter, sites) for decay in self.decays.values()]

    def _decay_norm(self, beyond: int, amplitudes: list[acb_poly]) -> arb:
        total = arb(0)
        for decay, amplitude in zip(self.decays.values(), amplitudes, strict=True):
            ratio = value(decay.ratio, self.parameter).abs_upper()
            require(amplitude.degree() <= 0, "lattice.amplitude", "the amplitude of a decay is bounded")
            require_less(ratio, 1, "lattice.ratio")
            total += amplitude[0].abs_upper() * ratio ** (beyond + 1) / (1 - ratio)
        return total

    def prove_admissible(self) -> None:
        """It tests the very growth that every claim uses. Amplitudes are tested again at each use."""
        self._prove_admissible(self.growth, self.amplitudes())

    def _prove_admissible(self, growth: dict[int, acb_poly], amplitudes: list[acb_poly]) -> None:
        degree = growth[0].degree()
        grows = degree >= 1 and all(band.degree() <= degree for band in growth.values())
        require(grows, "lattice.growth", "the diagonal grows with n, and no band has a higher degree")
        leading = [band[degree].abs_upper() for offset, band in growth.items() if offset]
        require_less(_hopping_square(leading).sqrt(), growth[0][degree].abs_lower(), "lattice.dominance")
        self._decay_norm(0, amplitudes)

    @cached_property
    def has_conjugate_symmetry(self) -> bool:
        choices = ((way, sign) for way in DIRECTIONS[self.space] for sign in (1, -1))
        return is_real(self.parameter) and any(self._commutes(*choice) for choice in choices)

    def _commutes(self, way: int, sign: int) -> bool:
        """Whether u_n ↦ sign^n·conj(u_{way·n}) commutes with H."""

        def matches(a: Expression, b: Expression, factor: int) -> bool:
            return is_image(a, b, ("i",) if way == 1 else ("i", "n"), factor)

        for offset, entry in self.bands:
            if not matches(entry, self.entries.get(way * offset, Expression(fmpq(0))), sign ** abs(offset)):
                return False
        pairs = [(decay, self.decays.get(way * side)) for side, decay in self.decays.items()]
        return all(
            b and matches(a.amplitude, b.amplitude, 1) and matches(a.ratio, b.ratio, sign) for a, b in pairs
        )

    def with_parameter(self, parameter: Parameter) -> "Lattice":
        return attrs.evolve(self, parameter=parameter)

    def basis(self, node: Node) -> "SiteBasis":
        return SiteBasis(self, node.read(Cutoff).range)

    def site(self, k: int) -> int:
        """The site of basis vector k. On ℤ they run 0, −1, 1, −2, 2, …"""
        return k if self.space == "N" else (k // 2 if k % 2 == 0 else -(k + 1) // 2)

    def position(self, n: int) -> int:
        """The inverse of `site`. It is negative for a site outside the lattice."""
        return n if self.space == "N" else (2 * n if n >= 0 else -2 * n - 1)


@attrs.frozen
class Cutoff:
    """How many sites the decaying terms reach in the band matrix."""

    range: Annotated[int, range(100_001)]


@attrs.frozen
class SiteBasis(BandedBasis):
    lattice: Lattice
    cutoff: int

    @property
    def reach(self) -> int:
        distance = max(self.cutoff, *map(abs, self.lattice.entries))
        return distance * len(DIRECTIONS[self.lattice.space])

    @property
    def entry_work(self) -> int:
        expressions = [*self.lattice.entries.values()]
        expressions += [
            part for decay in self.lattice.decays.values() for part in (decay.amplitude, decay.ratio)
        ]
        return 4 + 100 * sum(expression.size for expression in expressions) // (2 * self.reach + 3)

    def error(self) -> arb:
        return self.lattice.decay_norm(self.cutoff)

    def rows(self, count: int) -> list[Row]:
        rows: list[Row] = self.lattice.remembered(self.cutoff, list)
        rows.extend(map(self._row, range(len(rows), count)))
        return rows[:count]

    def _row(self, k: int) -> Row:
        lattice, n = self.lattice, self.lattice.site(k)
        entries = {offset: value(entry, lattice.parameter, n) for offset, entry in lattice.bands}
        for side, decay in lattice.decays.items():
            amplitude, ratio = (
                value(decay.amplitude, lattice.parameter, n),
                value(decay.ratio, lattice.parameter),
            )
            for j in range(1, self.cutoff + 1):
                entries[side * j] = entries.get(side * j, acb(0)) + amplitude * ratio**j
        columns = {lattice.position(n + offset): entry for offset, entry in entries.items()}
        return sparse_row(k, {column: entry for column, entry in columns.items() if column >= 0})

    def energy(self, z: Complex, s: fmpq, size: int, witness: Node) -> Energy:
        """‖(D − z)u‖² ≤ 2(s + ‖decay‖)² + 2‖hopping·u‖², where D is the diagonal."""
        witness.read(NoneType)
        lattice, point = self.lattice, z.ball()
        weights = []
        for k, row in enumerate(self.rows(size)):
            distance = (row.values[k - row.start] - point).abs_lower()
            weights.append(distance * distance - _hopping_square(lattice.hopping(abs(lattice.site(k)))))
        # Divided by |n|^degree, the bound on the diagonal rises with |n| and that on the hopping falls.
        nearest = abs(lattice.site(size))
        diagonal = lattice.growth[0] - point
        degree = diagonal.degree()
        lesser = _majorant(acb_poly(diagonal.coeffs()[:degree]))(arb(nearest))
        least = diagonal[degree].abs_lower() * nearest**degree - lesser
        floor = least * least - _hopping_square(lattice.hopping(nearest))
        require(
            is_less(0, least) and is_less(0, floor),
            "lattice.tail",
            "the diagonal dominates past the truncation",
        )
        slack = s + lattice.decay_norm(0)
        return Energy(weights, floor, 2 * slack * slack)

    def real_part_section(self, count: int) -> RealPartSection:
        """Each entry H[j, k] outside the section costs half its modulus at j, and half at k."""
        lattice, size = self.lattice, count + self.reach
        hopping = arb_poly([lattice.decay_norm(0)])
        for offset, band in lattice.growth.items():
            hopping += _majorant(band)(arb_poly([abs(offset), 1])) if offset else 0
        edges = [arb(0) if k < count else hopping(arb(abs(lattice.site(k)))) for k in range(size)]
        diagonal = arb_poly([coefficient.real for coefficient in lattice.growth[0].coeffs()])
        beyond = arb_poly([abs(lattice.site(size)), 1])
        sides = [diagonal(way * beyond) - hopping(beyond) for way in DIRECTIONS[lattice.space]]
        rises = all(is_at_most(0, coefficient) for side in sides for coefficient in side.coeffs()[1:])
        require(
            rises, "lattice.real-part", "the real part of the diagonal outgrows the hopping past the section"
        )
        return RealPartSection(self.rows(size), edges, sides[0][0].min(sides[-1][0]), self.error())


def _majorant(polynomial: acb_poly) -> arb_poly:
    return arb_poly([coefficient.abs_upper() for coefficient in polynomial.coeffs()])


def _hopping_square(bounds: list[arb]) -> arb:
    """2B·Σ bound², for B bands."""
    return 2 * len(bounds) * sum((bound * bound for bound in bounds), arb(0))

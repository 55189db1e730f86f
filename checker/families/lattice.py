"""Lattices on ℤ or ℕ whose diagonal grows faster than their hopping (SPEC 4.8)."""

from functools import cached_property, reduce
from itertools import product
from operator import mul
from types import NoneType
from typing import Annotated, NamedTuple

import attrs
from flint import acb, acb_poly, arb, arb_poly, fmpq

from checker.band.banded import BandedBasis, Energy, WideTruncation
from checker.band.basis import Image, RealPartSection
from checker.band.cache import MatrixCache
from checker.band.skyline import Row, rescaled, sparse_row
from checker.core import limits
from checker.core.compare import is_at_most, is_less, require, require_less
from checker.core.errors import InvalidError, RejectedError
from checker.core.exact import Complex
from checker.core.expressions.algebra import is_conjugate_at
from checker.core.expressions.enclose import (
    DIRECTIONS,
    FAR_SCANS,
    Sites,
    enclose_sides,
    scans,
    switch_scan,
    value,
)
from checker.core.expressions.switches import has_switch
from checker.core.expressions.tree import Expression, Parameter, for_any, is_real
from checker.core.problem import Problem
from checker.core.schema import OPTIONAL, Node

Site = Annotated[int, range(-(2**21), 2**21 + 1)]


class Band(NamedTuple):
    offset: Annotated[int, range(-1000, 1001)]
    entry: Expression  # H[n, n + offset]


@attrs.frozen
class Decay:
    """Adds amplitude(n)·ratio^j to H[n, n ± j] for every j ≥ 1."""

    amplitude: Expression
    ratio: Expression


class Growth(NamedTuple):
    """The bands as polynomials in n − centre, with balls for coefficients."""

    diagonals: dict[int, acb_poly]  # by the side of the centre on which each is valid
    hops: dict[int, acb_poly]  # by offset, and valid at all sites


@attrs.frozen
class Lattice(Problem, MatrixCache):
    space: str
    bands: Annotated[tuple[Band, ...], range(1, 257)]
    upper: Decay | None
    lower: Decay | None
    parameter: Parameter | None
    centre: Site = attrs.field(default=0, metadata=OPTIONAL)  # the first site of the basis

    def __attrs_post_init__(self) -> None:
        if self.space not in DIRECTIONS:
            raise InvalidError('operator/space: expected "Z" or "N"')
        if self.space == "N" and self.centre < 0:
            raise InvalidError("operator/centre: expected a site of the lattice")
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
    def growth(self) -> Growth:
        return self._growth(self.sites)

    def _growth(self, sites: Sites) -> Growth:
        n = acb_poly([self.centre, 1])
        bands = {offset: self._sides(entry, sites) for offset, entry in self.bands}
        diagonals = {way: side(n) for way, side in bands.pop(0).items()}
        return Growth(diagonals, {offset: _joined(sides)(n) for offset, sides in bands.items()})

    def _sides(self, entry: Expression, sites: Sites) -> dict[int, acb_poly]:
        """Its enclosure on each side of the centre. On ℕ one serves for both."""
        sides = enclose_sides(entry, self.parameter, sites, self._origin)
        return {way: sides.get(way, sides[1]) for way in (1, -1)}

    @property
    def _origin(self) -> int:
        return self.centre if self.space == "Z" else 0

    @property
    def ways(self) -> tuple[int, ...]:
        """The directions in which sites lie from the centre."""
        return DIRECTIONS["Z" if self.centre else self.space]

    @cached_property
    def sites(self) -> Sites:
        """The near bounds if they prove the lattice admissible, and else the far ones."""
        near = Sites(DIRECTIONS[self.space])
        terms = [*self.entries.values(), *(decay.amplitude for decay in self.decays.values())]
        nodes = sum(switch_scan(term, near, self._origin) for term in terms)
        limits.within(nodes, limits.SCANNED_NODES, "the size of the entries up to their last switch")
        try:
            self._prove_admissible(self._growth(near), self._amplitudes(near))
        except RejectedError:
            limits.within(sum(map(scans, terms)), FAR_SCANS, "the number of terms with far bounds")
            return Sites(near.directions, is_far=True)
        return near

    def hopping(self, distance: int) -> list[arb]:
        """For each band but the diagonal, a bound on its entries in the rows and columns so near the centre."""
        return [_majorant(band)(arb(distance + abs(offset))) for offset, band in self.growth.hops.items()]

    def decay_norm(self, beyond: int) -> arb:
        """A bound on the norm of the decaying terms that reach further than `beyond` sites."""
        return self._decay_norm(beyond, self.amplitudes())

    def amplitudes(self) -> list[acb_poly]:
        is_costly = self.sites.is_far or any(has_switch(decay.amplitude) for decay in self.decays.values())
        return self._costly_amplitudes if is_costly else self._amplitudes(self.sites)

    @cached_property
    def _costly_amplitudes(self) -> list[acb_poly]:
        """They cost too much to be found again at the precision of each claim."""
        return self._amplitudes(self.sites)

    def _amplitudes(self, sites: Sites) -> list[acb_poly]:
        return [_joined(self._sides(decay.amplitude, sites)) for decay in self.decays.values()]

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

    def _prove_admissible(self, growth: Growth, amplitudes: list[acb_poly]) -> None:
        for diagonal in growth.diagonals.values():
            degree = diagonal.degree()
            grows = degree >= 1 and all(band.degree() <= degree for band in growth.hops.values())
            require(grows, "lattice.growth", "the diagonal grows with n, and no band has a higher degree")
            leading = [band[degree].abs_upper() for band in growth.hops.values()]
            require_less(_hopping_square(leading).sqrt(), diagonal[degree].abs_lower(), "lattice.dominance")
        self._decay_norm(0, amplitudes)

    @cached_property
    def has_conjugate_symmetry(self) -> bool:
        if not is_real(self.parameter):
            return False
        maps = [(1, 0)]
        if self.space == "Z":
            maps += [(-1, shift) for shift in {0, self._reflection}]
        choices = product(maps, (1, -1), (False, True))
        return any(self._commutes(way, shift, sign, flip) for (way, shift), sign, flip in choices)

    @property
    def _reflection(self) -> int:
        """About twice the mean of the diagonal's roots. It is only a guess, and any integer would be sound."""
        diagonal = self.growth.diagonals[1]
        degree = diagonal.degree()
        twice = (-2 * diagonal[degree - 1] / diagonal[degree] / degree).real if degree > 0 else arb(0)
        nearest = (twice.mid() + fmpq(1, 2)).floor().unique_fmpz() if is_less(abs(twice), 2**32) else None
        return 2 * self.centre + int(nearest or 0)

    def _commutes(self, way: int, shift: int, sign: int, is_transposed: bool) -> bool:
        """Whether u_n ↦ sign^n·conj(u_{way·n + shift}) takes H to itself, or to its transpose."""
        turn = -way if is_transposed else way

        def matches(a: Expression, b: Expression, factor: int, hop: int) -> bool:
            return is_conjugate_at(a, b, way, shift + way * hop if is_transposed else shift, factor)

        for offset, entry in self.bands:
            partner = self.entries.get(turn * offset, Expression(fmpq(0)))
            if not matches(entry, partner, sign ** abs(offset), offset):
                return False
        # A transposed amplitude must match over two hops in a row, and is then a constant.
        pairs = [(decay, self.decays.get(turn * side)) for side, decay in self.decays.items()]
        return all(
            b and matches(a.amplitude, b.amplitude, 1, hop) and matches(a.ratio, b.ratio, sign, hop)
            for (a, b), hop in product(pairs, (0, 1))
        )

    def with_parameter(self, parameter: Parameter) -> "Lattice":
        return attrs.evolve(self, parameter=parameter)

    def basis(self, node: Node) -> "SiteBasis":
        if isinstance(node.value, dict) and "scales" in node.value:
            gauge = node.read(Gauge)
            return SiteBasis(self, gauge.range, gauge.scales)
        return SiteBasis(self, node.read(Cutoff).range)

    def site(self, k: int) -> int:
        """The site of basis vector k. They run c, c − 1, c + 1, c − 2, … from the centre c, over those that exist."""
        if self.space == "N" and k > 2 * self.centre:
            return k
        return self.centre + (k // 2 if k % 2 == 0 else -(k + 1) // 2)

    def position(self, n: int) -> int:
        """The inverse of `site`. It is negative for a site outside the lattice."""
        if self.space == "N" and not 0 <= n <= 2 * self.centre:
            return n
        return 2 * (n - self.centre) if n >= self.centre else 2 * (self.centre - n) - 1

    def distance(self, k: int) -> int:
        """Of basis vector k from the centre. It never falls with k."""
        return abs(self.site(k) - self.centre)


@attrs.frozen
class Cutoff:
    """How many sites the decaying terms reach in the band matrix."""

    range: Annotated[int, range(100_001)]


@attrs.frozen
class Gauge(Cutoff):
    """With a diagonal similarity, which keeps the eigenvalues. Only a count uses it."""

    scales: tuple[fmpq, ...]


@attrs.frozen
class SiteBasis(BandedBasis):
    lattice: Lattice
    cutoff: int
    scales: tuple[fmpq, ...] | None = None

    @property
    def reach(self) -> int:
        distance = max(self.cutoff, *map(abs, self.lattice.entries))
        return distance * len(self.lattice.ways)

    @property
    def entry_work(self) -> int:
        return 4 + self._site_work // (2 * self.reach + 3)

    @property
    def _site_work(self) -> int:
        expressions = [*self.lattice.entries.values()]
        expressions += [
            part for decay in self.lattice.decays.values() for part in (decay.amplitude, decay.ratio)
        ]
        return 100 * sum(expression.size for expression in expressions)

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
            amplitude = value(decay.amplitude, lattice.parameter, n)
            ratio = value(decay.ratio, lattice.parameter)
            for j in range(1, self.cutoff + 1):
                entries[side * j] = entries.get(side * j, acb(0)) + amplitude * ratio**j
        columns = {lattice.position(n + offset): entry for offset, entry in entries.items()}
        return sparse_row(k, {column: entry for column, entry in columns.items() if column >= 0})

    def image(self, coefficients: list[acb]) -> Image:
        near = BandedBasis.image(SiteBasis(self.lattice, 0), coefficients)
        return self._with_decays(near, is_adjoint=False)

    def adjoint_image(self, coefficients: list[acb]) -> Image:
        near = BandedBasis.adjoint_image(SiteBasis(self.lattice, 0), coefficients)
        return self._with_decays(near, is_adjoint=True)

    def _with_decays(self, near: Image, is_adjoint: bool) -> Image:
        """A decay is its amplitude times a convolution, which is a product of polynomials."""
        lattice, vector = self.lattice, near.vector
        if not lattice.decays:
            return near
        image = near.image + [acb(0)] * (len(vector) + self.reach - len(near.image))
        for side, decay in lattice.decays.items():
            way = side if is_adjoint else -side  # in which an entry of the vector spreads
            sites = sorted(map(lattice.site, range(len(vector))), reverse=way < 0)
            ratio, terms = value(decay.ratio, lattice.parameter), [vector[lattice.position(n)] for n in sites]
            if is_adjoint:
                amplitudes = (value(decay.amplitude, lattice.parameter, n).conjugate() for n in sites)
                ratio, terms = ratio.conjugate(), list(map(mul, amplitudes, terms))
            spread = acb_poly(terms) * acb_poly([0, *(ratio**j for j in range(1, self.cutoff + 1))])
            for step, term in enumerate(spread.coeffs()):
                n = sites[0] + way * step
                if (k := lattice.position(n)) >= 0:
                    image[k] += term if is_adjoint else value(decay.amplitude, lattice.parameter, n) * term
        return Image(vector, image, self.error())

    def image_work(self, length: int, precision: int) -> int:
        near = BandedBasis.image_work(SiteBasis(self.lattice, 0), length, precision)
        sites = length + self.reach
        products = sites * self._site_work + 2 * length * self.cutoff
        return near + limits.work(8 * sites, products, precision) if self.lattice.decays else near

    def gap_work(self, form: Node, precision: int) -> int:
        """A form holds the rows themselves, with every term of the decays."""
        size = form.read(WideTruncation).rows + self.reach
        rows = BandedBasis.image_work(self, size, precision) if self.lattice.decays else 0
        return super().gap_work(form, precision) + rows

    def energy(self, z: Complex, s: fmpq, size: int, witness: Node) -> Energy:
        """‖(D − z)u‖² ≤ 2(s + ‖decay‖)² + 2‖hopping·u‖², where D is the diagonal."""
        witness.read(NoneType)
        lattice, point = self.lattice, z.ball()
        weights = []
        for k, row in enumerate(self.rows(size)):
            distance = (row.values[k - row.start] - point).abs_lower()
            weights.append(distance * distance - _hopping_square(lattice.hopping(lattice.distance(k))))
        # Divided by distance^degree, the bound on the diagonal rises with the distance and that on the hopping falls.
        nearest = lattice.distance(size)
        least = reduce(
            arb.min, (_minorant(side - point, nearest) for side in lattice.growth.diagonals.values())
        )
        floor = least * least - _hopping_square(lattice.hopping(nearest))
        dominates = is_less(0, least) and is_less(0, floor)
        require(dominates, "lattice.tail", "the diagonal dominates past the truncation")
        slack = s + lattice.decay_norm(0)
        return Energy(weights, floor, 2 * slack * slack)

    def real_part_section(self, count: int) -> RealPartSection:
        """Each entry H[j, k] outside the section costs half its modulus at j, and half at k."""
        lattice, size = self.lattice, count + self.reach
        hopping = arb_poly([lattice.decay_norm(0)])
        for offset, band in lattice.growth.hops.items():
            hopping += _majorant(band)(arb_poly([abs(offset), 1]))
        edges = [arb(0) if k < count else hopping(arb(lattice.distance(k))) for k in range(size)]
        real = {
            way: arb_poly([c.real for c in side.coeffs()]) for way, side in lattice.growth.diagonals.items()
        }
        beyond = arb_poly([lattice.distance(size), 1])
        sides = [real[way](way * beyond) - hopping(beyond) for way in lattice.ways]
        rises = all(is_at_most(0, coefficient) for side in sides for coefficient in side.coeffs()[1:])
        require(
            rises, "lattice.real-part", "the real part of the diagonal outgrows the hopping past the section"
        )
        rows = self.rows(size) if self.scales is None else self._rescaled(size, count, self.scales)
        return RealPartSection(rows, edges, reduce(arb.min, (side[0] for side in sides)), self.error())

    def _rescaled(self, size: int, count: int, scales: tuple[fmpq, ...]) -> list[Row]:
        """A later site takes the scale of the nearest listed one, so no entry outside the section changes."""
        lattice = self.lattice
        spans = len(scales) == count and count >= self.reach and not lattice.decays
        fits = spans and all(is_less(0, scale) for scale in scales)
        require(fits, "lattice.scales", "the positive scales span every hop, and each row of X has one")
        listed = [lattice.site(k) for k in range(count)]
        first, last = min(listed), max(listed)
        nearest = (min(max(lattice.site(k), first), last) for k in range(size + self.reach))
        return rescaled(self.rows(size), [arb(scales[lattice.position(n)]) for n in nearest])


def _joined(sides: dict[int, acb_poly]) -> acb_poly:
    """One enclosure that is valid on both sides."""
    right, left = sides[1], sides[-1]
    if left is right:
        return right
    return acb_poly([right[k].union(left[k]) for k in range(max(len(right), len(left)))])


def _majorant(polynomial: acb_poly) -> arb_poly:
    return arb_poly([coefficient.abs_upper() for coefficient in polynomial.coeffs()])


def _minorant(polynomial: acb_poly, distance: int) -> arb:
    degree = polynomial.degree()
    lesser = _majorant(acb_poly(polynomial.coeffs()[:degree]))(arb(distance))
    return polynomial[degree].abs_lower() * arb(distance) ** degree - lesser


def _hopping_square(bounds: list[arb]) -> arb:
    """2B·Σ bound², for B bands."""
    return 2 * len(bounds) * sum((bound * bound for bound in bounds), arb(0))

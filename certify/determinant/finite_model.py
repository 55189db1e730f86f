"""The finite model of a resolvent, in doubles on each leg and at full precision between them (SPEC 8.23)."""

from collections.abc import Sequence
from functools import cache, cached_property
from itertools import accumulate
from typing import NamedTuple

import attrs
import numpy as np
from flint import acb, arb
from numpy.polynomial import legendre, polynomial
from numpy.typing import NDArray

from certify.core.formula.values import evaluate_array
from certify.determinant.balls import ball_value, modulus_bits
from certify.determinant.boundary import EndTerm
from certify.determinant.fundamental import Fundamental
from certify.determinant.path import Path
from certify.determinant.sparse import RingSolver, Rows, transposed
from certify.determinant.steps import Leg

Array = NDArray[np.complex128]
Values = dict[tuple[int, int], dict[int, acb]]  # each entry of Y at one point, from the unknowns

SPARE_NODES = 6  # of the quadrature on one part, beyond the number of solutions
ITERATIONS, SETTLED = 24, 5e-4  # Lanczos's method stops when the norm grows by less than this share

_gauss = cache(legendre.leggauss)


class Parts(NamedTuple):
    """For each part of one leg, square roots of its Gram matrices: G = V*·V and H = W·W*."""

    values: Array  # V
    kernels: Array  # W

    @property
    def volterra(self) -> float:
        return float(np.linalg.norm(self.values @ self.kernels, axis=(1, 2)).max())

    def transposed(self) -> "Parts":
        return Parts(self.kernels[::-1].swapaxes(1, 2), self.values[::-1].swapaxes(1, 2))


def parts_of(leg: Leg, solutions: Fundamental, count: int) -> Parts:
    path, n = leg.coefficients.path, len(leg.scale)
    slots, orders = path.slots_at(leg.span), path.orders_at(leg.span)
    start, length = map(complex, path.line(leg.span, leg.start, leg.end))
    nodes, weights = _gauss(n + SPARE_NODES)
    t = (np.arange(count)[:, None] + (nodes + 1) / 2) / count
    roots = np.sqrt(weights * abs(length) / (2 * count))[:, None, None]
    series = [np.array(terms.tolist(), complex) for terms, _ in solutions.series]
    powers, units = t[..., None] ** np.arange(max(map(len, series))), np.array(leg.scale, float)[:, None]
    derivatives = (polynomial.polyder(series[j], k, 1 / length) for j, k in slots)
    matrix = np.stack([powers[..., : len(terms)] @ terms for terms in derivatives], axis=-2)

    symbols = {name: complex(value) for name, value in path.constants().items()} | {"x": start + length * t}
    leading = np.zeros((*t.shape, len(orders), len(orders)), complex)
    for i, terms in enumerate(path.equations(leg.span)):
        for j, k, _, tree in terms:
            if k == orders[j]:
                leading[..., i, j] += evaluate_array(tree, symbols)
    sources = np.zeros((*t.shape, n, len(orders)), complex)
    sources[..., np.cumsum(orders) - 1, :] = np.linalg.inv(leading)
    values = roots * matrix[..., [slots.index((j, 0)) for j in range(len(orders))], :]
    kernels = roots * np.linalg.solve(matrix / units, sources / units).swapaxes(-1, -2)
    of_values, of_kernels = (np.linalg.qr(each.reshape(count, -1, n)).R for each in (values, kernels))
    return Parts(np.asarray(of_values), np.asarray(of_kernels).swapaxes(1, 2))


def links(path: Path, legs: Sequence[Leg], solutions: Sequence[Fundamental]) -> Rows:
    """The matrix D, with one part to a leg. The unknowns at a leg's start have the numbers of its own equations."""
    rows: list[dict[int, acb]] = []

    def conditions(stated: Sequence[Sequence[EndTerm]], *sides: Values) -> list[dict[int, acb]]:
        found: list[dict[int, acb]] = [{} for _ in stated]
        for row, terms in zip(found, stated, strict=True):
            for side, j, k, _, tree in terms:
                for column, entry in sides[side][j, k].items():
                    row[column] = row.get(column, 0) + ball_value(tree, path.constants()) * entry
        return found

    starts, ends, own, first = list[Values](), list[Values](), [], 0
    for leg, (scale, _, arrival, _) in zip(legs, solutions, strict=True):
        slots, n = path.slots_at(leg.span), len(scale)
        starts.append({slot: {first + e: acb(scale[e])} for e, slot in enumerate(slots)})
        if interface := path.interface_at(leg.start):
            rows += conditions(interface.conditions, ends[-1], starts[-1])
        elif ends:
            rows += [ends[-1][slot] | {first + e: acb(-scale[e])} for e, slot in enumerate(slots)]
        own += [(first + e, {first + e: acb(-1), first + n + e: acb(1)}) for e in range(n)]
        last = [
            {first + n + k: unit * a for k, a in enumerate(row)}
            for unit, row in zip(scale, arrival, strict=True)
        ]
        ends.append(dict(zip(slots, last, strict=True)))
        first += 2 * n
    rows += conditions(path.problem.conditions, starts[0], ends[-1])
    placed, others = dict(own), iter(rows)
    return [placed.get(j) or next(others) for j in range(first)]


@attrs.frozen(slots=False, eq=False)
class Sweep:
    """The map V·D⁻¹·W of the model, or its transpose, which takes the parts of each leg backward."""

    solver: RingSolver
    parts: Sequence[Parts]

    @cached_property
    def _firsts(self) -> list[int]:
        return list(accumulate((2 * each.values.shape[1] for each in self.parts), initial=0))

    def random(self) -> list[Array]:
        source = np.random.default_rng(0)
        return [_noise(source, *each.values.shape[:2], 1) for each in self.parts]

    def unknowns(self, source: Sequence[Array]) -> tuple[list[acb], list[Array]]:
        """Those at the ends of the legs, and what each part's source adds to the later ones of its leg."""
        integrals = [each.kernels @ f for each, f in zip(self.parts, source, strict=True)]
        right = np.concatenate([z for g in integrals for z in (g.sum(axis=0), 0 * g[0])])
        return self.solver.solve(right.ravel().tolist()), [np.cumsum(g, axis=0) - g for g in integrals]

    def image(self, source: Sequence[Array], shift: int) -> list[Array]:
        """It is divided by 2^shift, since it may pass the range of a double."""
        (unknowns, added), unit, images = self.unknowns(source), arb(2) ** -shift, []
        for each, first, more in zip(self.parts, self._firsts, added, strict=False):
            start = np.array([[complex(z * unit)] for z in unknowns[first : first + more.shape[1]]])
            images.append(each.values @ (start + more * float(unit)))
        return images


class Gains(NamedTuple):
    """In bits, about the Frobenius norms of three matrices."""

    links: float  # D⁻¹
    sources: float  # D⁻¹·W
    values: float  # V·D⁻¹


@attrs.frozen(slots=False, eq=False)
class FiniteModel:
    solvers: tuple[RingSolver, RingSolver]  # for D and its transpose
    parts: Sequence[Parts]

    @cached_property
    def _sweeps(self) -> tuple[Sweep, Sweep]:
        backward = [each.transposed() for each in self.parts]
        return Sweep(self.solvers[0], self.parts), Sweep(self.solvers[1], backward)

    @cached_property
    def gains(self) -> Gains:
        sources, values = (sweep.unknowns(sweep.random())[0] for sweep in self._sweeps)
        return Gains(*map(_length_bits, (probe(self.solvers[0]), sources, values)))

    def norm_bits(self) -> float:
        """log₂ of the model's norm, from below: it is the norm on a Krylov space."""
        (forward, backward), norms = self._sweeps, [0.0]
        shift = round(self.gains.sources + np.log2(max(np.abs(each.values).max() for each in self.parts)))
        cuts = np.cumsum([each.values.shape[0] * each.values.shape[1] for each in self.parts])

        def applied(sweep: Sweep, vector: Array) -> Array:
            way = 1 if sweep is forward else -1
            pieces = zip(np.split(vector, cuts[:-1]), self.parts, strict=True)
            source = [f.reshape(len(each.values), -1, 1)[::way] for f, each in pieces]
            return np.concatenate([u[::way].ravel() for u in sweep.image(source, shift)])

        basis, images = [np.concatenate([f.ravel() for f in forward.random()])], []
        for _ in range(min(ITERATIONS, cuts[-1])):
            basis[-1] = np.linalg.qr(np.transpose(basis))[0][:, -1]
            images.append(applied(forward, basis[-1]))
            norms.append(float(np.linalg.norm(images, 2)))
            if len(images) > 3 and norms[-1] < (1 + SETTLED) * norms[-2]:
                break
            basis.append(applied(backward, images[-1].conj()).conj())
        return float(shift + np.log2(norms[-1]))


def solvers_of(rows: Rows, tiny: arb) -> tuple[RingSolver, RingSolver]:
    return RingSolver(rows, tiny), RingSolver(transposed(rows), tiny)


def probe(solver: RingSolver) -> list[acb]:
    """The solution for a random right side."""
    return solver.solve(_noise(np.random.default_rng(0), len(solver.upper)).tolist())


def _noise(source: np.random.Generator, *shape: int) -> Array:
    return source.standard_normal(shape) + 1j * source.standard_normal(shape)


def _length_bits(vector: Sequence[acb]) -> float:
    return modulus_bits(acb(sum((z * z.conjugate() for z in vector), acb(0)).real.sqrt()))

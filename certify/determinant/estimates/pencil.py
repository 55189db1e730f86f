"""The matrix polynomial of a problem on a mesh, by collocation at Gauss points in integral form.

On a panel the unknowns are the Legendre coefficients of the highest derivative, and the constants of
integration. No matrix differentiates, so none has large entries.
"""

from functools import cache
from itertools import accumulate, pairwise
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from certify.determinant.boundary import BoundaryProblem, EndTerm
from certify.determinant.estimates.frobenius import Series
from certify.determinant.estimates.legs import Leg, interface_between
from certify.determinant.estimates.mesh import Mesh, Panel
from certify.determinant.estimates.splitting import cut_rows
from certify.determinant.estimates.symbol import Array, by_power


class Block(NamedTuple):
    """A summand of some rows of the pencil."""

    power: int
    column: int
    entries: Array


@cache
def gauss_rule(points: int) -> tuple[Array, Array]:
    return legendre.leggauss(points)


def nodes(panel: Panel) -> Array:
    return np.asarray(panel.start + (panel.stop - panel.start) * (1 + gauss_rule(panel.points)[0]) / 2)


@cache
def _derivatives(points: int, order: int) -> list[Array]:
    """For each derivative up to the order, the map from the unknowns to its values at -1, the nodes and 1."""
    values = legendre.legvander(np.concatenate([[-1], gauss_rule(points)[0], [1]]), points + order - 1)
    series: Array = np.eye(points, points + order)
    maps = [values[:, :points] @ series]
    for count in range(order):
        # The integral of P_k is (P_(k+1) − P_(k−1))/(2k + 1). NumPy's `legint` is slow, as it goes row by row.
        parts = series / (2 * np.arange(len(series)) + 1)[:, None]
        series = np.pad(parts, ((1, 0), (0, 0)))
        series[:-2] -= parts[1:]
        series[0] = np.arange(points + order) == points + count
        maps.append(values[:, : len(series)] @ series)
    return maps[::-1]


class _Element:
    """A panel, with its columns in the pencil."""

    def __init__(self, leg: Leg, panel: Panel, column: int) -> None:
        self.leg, self.panel = leg, panel
        self.orders = leg.orders
        self.slots = [(unknown, d) for unknown, order in enumerate(self.orders) for d in range(order)]
        self.columns = list(accumulate((panel.points + order for order in self.orders), initial=column))

    def _map(self, unknown: int, order: int) -> Array:
        """On a ray with the weight σ, the columns stand for exp(σx)·u, and this gives exp(σx) times a derivative."""
        half = self.leg.direction * (self.panel.stop - self.panel.start) / 2
        maps, shift = _derivatives(self.panel.points, self.orders[unknown]), -self.leg.weight
        lower = (comb(order, k) * shift ** (order - k) / half**k * maps[k] for k in range(order) if shift)
        return np.asarray(sum(lower, maps[order] / half**order))

    def edge(self, side: int, unknown: int, order: int, factor: complex = 1, power: int = 0) -> Block:
        row = -1 if bool(side) != self.leg.is_flipped else 0
        return Block(power, self.columns[unknown], factor * self._map(unknown, order)[[row]])

    def cut(self, side: int, reference: complex) -> list[list[Block]]:
        """At a weighted end, Y must lie in the span of the local solutions that die out."""
        return [
            [self.edge(side, *slot, factor) for slot, factor in zip(self.slots, row, strict=True)]
            for row in cut_rows(self.leg, self.panel.stop, reference)
        ]

    def equations(self) -> list[list[Block]]:
        rows: list[list[Block]] = [[] for _ in self.orders]
        for (row, unknown, order), powers in self.leg.symbol(nodes(self.panel)).terms.items():
            inner = self._map(unknown, order)[1:-1]
            for power, coefficient in powers.items():
                rows[row].append(Block(power, self.columns[unknown], coefficient[:, None] * inner))
        return rows


def assemble(boundary: BoundaryProblem, mesh: Mesh, reference: complex) -> list[Array]:
    """The square matrices A_k for which Σ λ^k A_k is singular at an eigenvalue."""
    elements, size = [], 0
    for leg, panels in zip(mesh.legs, mesh.panels, strict=True):
        for panel in reversed(panels) if leg.is_flipped else panels:
            elements.append(_Element(leg, panel, size))
            size = elements[-1].columns[-1]
    groups = [rows for element in elements for rows in element.equations()]
    for left, right in pairwise(elements):
        if interface := interface_between(left.leg, right.leg):
            groups += [_condition(terms, (left, 1), (right, 0)) for terms in interface.conditions]
        else:
            groups += [[left.edge(1, *slot), right.edge(0, *slot, -1)] for slot in left.slots]
    for side, end in enumerate((boundary.left, boundary.right)):
        if side in mesh.series:
            groups += _singular_end(mesh.series[side], elements[-side], side, size)
            size += mesh.series[side].size
        elif end.is_weighted:
            groups += elements[-side].cut(side, reference)
        elif end.direction is not None or end.exponents:
            cuts = elements[-side].orders[0] - max(len(end.exponents), 1)
            groups += [[elements[-side].edge(side, 0, d)] for d in range(cuts)]
    groups += [_condition(terms, (elements[0], 0), (elements[-1], 1)) for terms in boundary.conditions]
    return _stack(groups, size)


def _condition(terms: tuple[EndTerm, ...], *edges: tuple[_Element, int]) -> list[Block]:
    """Each side of the condition is an edge of an element."""
    blocks = []
    for side, unknown, order, power, coefficient in terms:
        element, edge = edges[side]
        factors = by_power(coefficient, power, np.zeros(1))
        blocks += [element.edge(edge, unknown, order, factor[0], k) for k, factor in factors.items()]
    return blocks


def _singular_end(series: Series, element: _Element, side: int, column: int) -> list[list[Block]]:
    groups = [[Block(power, column, entries) for power, entries in rows] for rows in series.recurrences()]
    for order in range(element.orders[0]):
        inside = [Block(power, column, entries) for power, entries in series.edge(order)]
        groups.append([*inside, element.edge(side, 0, order, -1)])
    return groups


def _stack(groups: list[list[Block]], size: int) -> list[Array]:
    degree = max(block.power for group in groups for block in group)
    matrices = [np.zeros((size, size), complex) for _ in range(degree + 1)]
    row = 0
    for group in groups:
        height = len(group[0].entries)
        for power, column, entries in group:
            matrices[power][row : row + height, column : column + entries.shape[1]] += entries
        row += height
    return matrices

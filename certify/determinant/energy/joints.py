"""What the fluxes leave at the ends and at each corner, once the conditions are used (SPEC 8.22)."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from certify.core.census import NoBoundError
from certify.core.formula.tree import MINUS_ONE, ONE
from certify.core.formula.values import evaluate_array
from certify.determinant.boundary import LEFT, RIGHT, BoundaryProblem, EndTerm
from certify.determinant.energy.forms import ROUNDING, Matrices, Stretch, adjoint, without_rounding

TRIALS = np.array([0, 1, 1.5j])  # values of λ: two give a linear form, and the third shows that it is linear
NOT_LINEAR = "the eigenvalue stands in a condition in a way that no energy inequality can use"

Conditions = Sequence[Sequence[EndTerm]]


class Port(NamedTuple):
    """Where a piece meets a joint."""

    piece: int
    node: int
    side: int  # in the joint's conditions
    sign: int  # +1 where x leaves the piece


class Joint(NamedTuple):
    """Forms in the entries that the conditions leave free."""

    plain: Matrices
    mass: Matrices
    ports: list[tuple[Port, Matrices]]  # each with the matrix that gives the low entries of its piece


def joints_of(problem: BoundaryProblem, stretches: Sequence[Stretch]) -> list[Joint]:
    return [_joint(conditions, ports, stretches) for conditions, ports in _places(problem) if ports]


def _places(problem: BoundaryProblem) -> Iterator[tuple[Conditions, list[Port]]]:
    last = -1 if len(problem.corners) > 1 else 0  # a left ray starts at its corner
    ends = (
        (Port(0, 0, LEFT, -1), problem.left),
        (Port(problem.piece_count - 1, last, RIGHT, 1), problem.right),
    )
    yield problem.conditions, [port for port, end in ends if end.is_regular]
    for piece in range(1, problem.piece_count):
        corner = piece - (problem.left.direction is not None)
        slots = [(j, k) for j, order in enumerate(problem.orders_on(piece)) for k in range(order)]
        continuity = [[EndTerm(LEFT, *slot, 0, ONE), EndTerm(RIGHT, *slot, 0, MINUS_ONE)] for slot in slots]
        interface = problem.interface_at(corner)
        ports = [Port(piece - 1, -1 if corner else 0, LEFT, 1), Port(piece, 0, RIGHT, -1)]
        yield interface.conditions if interface else continuity, ports


def _joint(conditions: Conditions, ports: Sequence[Port], stretches: Sequence[Stretch]) -> Joint:
    orders = {port.side: stretches[port.piece].track.orders for port in ports}
    entries = sorted((k, j, side) for side in orders for j, n in enumerate(orders[side]) for k in range(n))
    flux = np.zeros((len(TRIALS), len(entries), len(entries)), complex)
    for port in ports:
        stretch = stretches[port.piece]
        for power, balance in enumerate(stretch.balances):
            for (a, b), coefficient in balance.flux.items():
                if (a[1], a[0], port.side) not in entries:
                    raise NoBoundError(
                        "the equations are coupled through derivatives that their energy does not hold"
                    )
                row, column = (entries.index((k, j, port.side)) for j, k in (a, b))
                flux[:, row, column] += (
                    port.sign * TRIALS**power * stretch.track.value(coefficient, port.node)
                )
    basis = _basis(conditions, entries, stretches[0].track.constants)
    form = adjoint(basis) @ flux @ basis
    terms = np.maximum(abs(form), abs(flux).max())
    plain, mass = (without_rounding(part, terms[1]) for part in (form[0], form[1] - form[0]))
    lows = [
        [entries.index((k, j, port.side)) for j, k in stretches[port.piece].low_entries] for port in ports
    ]
    moves = any(abs(basis[2, low] - basis[0, low]).any() for low in lows)
    if moves or without_rounding(form[2] - plain - TRIALS[2] * mass, 10 * terms[2]).any():
        raise NoBoundError(NOT_LINEAR)
    return Joint(plain, mass, [(port, basis[0, low]) for port, low in zip(ports, lows, strict=True)])


def _basis(
    conditions: Conditions, entries: list[tuple[int, int, int]], constants: dict[str, float]
) -> Matrices:
    """For each trial λ, all entries from the free ones. Each condition gives its highest derivative."""
    basis = np.tile(np.eye(len(entries), dtype=complex), (len(TRIALS), 1, 1))
    for condition in conditions:
        row = np.zeros((len(TRIALS), 1, len(entries)), complex)
        for side, j, k, power, coefficient in condition:
            row[:, 0, entries.index((k, j, side))] += TRIALS**power * evaluate_array(coefficient, constants)
        row = row @ basis
        is_pivot = (abs(row[0, 0]) > ROUNDING * abs(row).max()) & (row[0, 0] == row[2, 0])
        if is_pivot.any():
            pivot = int(np.flatnonzero(is_pivot)[-1])
            basis = np.delete(basis - basis[:, :, [pivot]] @ (row / row[:, :, [pivot]]), pivot, axis=2)
    return basis

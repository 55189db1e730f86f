"""The orders in which eigenvalues are numbered. Everything here is exact (SPEC 7.1)."""

from collections.abc import Callable
from typing import NamedTuple

import attrs
from flint import fmpq

from checker.core.disc import Disc
from checker.core.exact import IMAGINARY_UNIT, ONE, Complex, text
from checker.core.schema import Node

ORIGIN = Complex(fmpq(0), fmpq(0))


class Order(NamedTuple):
    relation: str  # how a front is written, before its level
    precedes: Callable[[Disc, Disc], bool]  # whether all of one disc comes before all of another
    within: Callable[[Disc, fmpq], bool]  # whether all of a disc lies in the front of this level
    hole: Callable[[fmpq], Disc] | None  # the disc that a front leaves out; None only if fronts are convex
    turn: Complex | None = None  # the key is Re(turn·w); None if the order is by modulus

    @property
    def ties_conjugates(self) -> bool:
        """Whether conjugate points have the same key."""
        return self.turn is None or self.turn.im == 0


def _along(turn: Complex, relation: str) -> Order:
    """The turn is ±1 or ±i."""
    return Order(
        relation=relation,
        precedes=lambda a, b: turn.times(a.centre).re + a.radius + b.radius < turn.times(b.centre).re,
        within=lambda disc, level: turn.times(disc.centre).re + disc.radius <= level,
        hole=None,
        turn=turn,
    )


def _is_nearer_zero(a: Disc, b: Disc) -> bool:
    reach = a.radius + b.radius
    inner, outer = a.centre.square_distance(ORIGIN), b.centre.square_distance(ORIGIN)
    room = outer - inner - reach * reach  # √inner + reach < √outer, squared twice
    return room > 0 and room * room > 4 * reach * reach * inner


ORDERS = {
    "real part": _along(ONE, "Re w <="),
    "modulus": Order(
        relation="|w| <=",
        precedes=_is_nearer_zero,
        within=lambda disc, level: Disc(ORIGIN, level).holds(disc),
        hole=None,
    ),
    "falling modulus": Order(
        relation="|w| >",
        precedes=lambda a, b: _is_nearer_zero(b, a),
        within=lambda disc, level: Disc(ORIGIN, level).misses(disc),
        hole=lambda level: Disc(ORIGIN, level),
    ),
    "falling real part": _along(ONE.scaled(-1), "-Re w <="),
    "imaginary part": _along(IMAGINARY_UNIT.scaled(-1), "Im w <="),
    "falling imaginary part": _along(IMAGINARY_UNIT, "-Im w <="),
}


class OrderName(str):
    """The type of a field by which a statement chooses its order."""

    @classmethod
    def from_node(cls, node: Node) -> "OrderName":
        if (name := node.read(str)) not in ORDERS:
            node.refuse(f"expected one of the orders {', '.join(ORDERS)}")
        return cls(name)


@attrs.frozen
class Front:
    """The points that come no later than `level` in an order."""

    order: str
    level: fmpq

    def __str__(self) -> str:
        return f"{ORDERS[self.order].relation} {text(self.level)}"

    def holds(self, disc: Disc) -> bool:
        return ORDERS[self.order].within(disc, self.level)

    @property
    def hole(self) -> Disc | None:
        hole = ORDERS[self.order].hole
        return None if hole is None else hole(self.level)


def precedes(a: Disc, b: Disc, order: str) -> bool:
    return ORDERS[order].precedes(a, b)

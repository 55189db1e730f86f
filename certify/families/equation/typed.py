"""An equation as it was typed. A certificate states this, and the checker expands it with its own code."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, Self

import attrs

from certify.core.errors import InputError
from certify.core.formula.meaning import LIMITS
from certify.core.formula.syntax import Syntax, joined
from certify.core.numbers import Json
from certify.families.equation.constraints import Reduction
from certify.families.equation.path import MOST_CORNERS

Chain = tuple[Syntax, ...]  # sides that are all equal


class Layer(NamedTuple):
    """The first and the last piece on which an unknown lives."""

    first: int
    last: int


def limit(formula: Syntax, corner: int, is_after: int) -> Syntax:
    """At an inner corner."""
    return joined(LIMITS[is_after], formula, Syntax("number", text=str(corner)))


def corners_in(*formulas: Syntax) -> set[int]:
    """The inner corners at which they take a limit."""
    parts = (part for formula in formulas for part in formula.parts())
    return {int(part.arguments[1].text) for part in parts if part.head in LIMITS}


class TypedEnd(NamedTuple):
    direction: Syntax | None = None
    exponents: tuple[Syntax, ...] = ()
    decays: bool = False
    weight: Syntax | None = None
    powers: tuple[Fraction, ...] = ()

    def to_json(self) -> Json:
        value: Json = {
            "direction": self.direction and self.direction.to_json(),
            "exponents": [exponent.to_json() for exponent in self.exponents],
            "decays": self.decays,
        }
        if self.weight:
            value["weight"] = self.weight.to_json()
        if self.powers:
            value["powers"] = list(map(str, self.powers))
        return value

    @classmethod
    def from_json(cls, value: Json) -> Self:
        return cls(
            None if value["direction"] is None else Syntax.from_json(value["direction"]),
            tuple(map(Syntax.from_json, value["exponents"])),
            value.get("decays", False),
            None if value.get("weight") is None else Syntax.from_json(value["weight"]),
            tuple(map(Fraction, value.get("powers", ()))),
        )


@attrs.frozen
class TypedEquation:
    equations: tuple[Chain, ...]
    corners: tuple[Syntax, ...]
    ends: tuple[TypedEnd, TypedEnd]
    conditions: tuple[Chain, ...] = ()
    definitions: Mapping[str, Syntax] = attrs.Factory(dict)  # each uses only those before it
    solved_for: tuple[int, ...] = ()  # for each equality, the unknown whose highest derivative it gives
    reductions: tuple[Reduction, ...] = attrs.field(default=(), kw_only=True)
    dropped: tuple[int, ...] = attrs.field(default=(), kw_only=True)  # the unknowns that they remove
    layers: tuple[Layer, ...] = ()  # one for each unknown, or none if each lives on the whole path

    @property
    def piece_count(self) -> int:
        return len(self.corners) - 1 + sum(end.direction is not None for end in self.ends)

    @property
    def equalities(self) -> list[Chain]:
        return [(side, chain[-1]) for chain in self.equations for side in chain[:-1]]

    def layer(self, unknown: int) -> range:
        first, last = self.layers[unknown] if self.layers else (0, self.piece_count - 1)
        return range(first, last + 1)

    def names_on(self, piece: int, unknowns: Sequence[str]) -> tuple[str, ...]:
        """The unknowns that the engine has on a piece, which may be counted from the last."""
        piece %= self.piece_count
        return tuple(name for name in self.kept(unknowns) if piece in self.layer(unknowns.index(name)))

    def named_at(self, corner: int) -> set[str]:
        """The names whose limits the conditions take at an inner corner."""
        parts = (part for chain in self.conditions for side in chain for part in side.parts())
        values = (part for part in parts if part.head in LIMITS and corner in corners_in(part))
        return {name for value in values for name in value.names()}

    def with_corner(self, piece: int, corner: Syntax) -> Self:
        """It splits this piece, so later pieces and corners get new numbers."""
        place = piece + (self.ends[0].direction is None)

        def renumbered(formula: Syntax) -> Syntax:
            if formula.head in LIMITS and (old := int(formula.arguments[1].text)) >= place:
                return limit(formula.arguments[0], old + 1, LIMITS.index(formula.head))
            return attrs.evolve(formula, arguments=tuple(map(renumbered, formula.arguments)))

        if len(self.corners) == MOST_CORNERS:
            raise InputError(f"with one at each jump, the path has more than {MOST_CORNERS} corners")
        return attrs.evolve(
            self,
            corners=(*self.corners[:place], corner, *self.corners[place:]),
            conditions=tuple(tuple(map(renumbered, chain)) for chain in self.conditions),
            layers=tuple(
                Layer(first + (first > piece), last + (last >= piece)) for first, last in self.layers
            ),
        )

    def kept(self, unknowns: Sequence[str]) -> tuple[str, ...]:
        return tuple(name for number, name in enumerate(unknowns) if number not in self.dropped)

    def formulas(self) -> Iterator[Syntax]:
        """All but the definitions."""
        yield from (side for chain in (*self.equations, *self.conditions) for side in chain)
        yield from self.corners
        for end in self.ends:
            yield from filter(None, (end.direction, *end.exponents, end.weight))

    def to_json(self) -> Json:
        return {
            "definitions": [[name, formula.to_json()] for name, formula in self.definitions.items()],
            "equations": [[side.to_json() for side in chain] for chain in self.equations],
            "solved-for": list(self.solved_for),
            "corners": [corner.to_json() for corner in self.corners],
            "left": self.ends[0].to_json(),
            "right": self.ends[1].to_json(),
            "conditions": [[side.to_json() for side in chain] for chain in self.conditions],
            **({"reductions": list(map(list, self.reductions))} if self.reductions else {}),
            **({"layers": list(map(list, self.layers))} if self.layers else {}),
        }

    @classmethod
    def from_json(cls, value: Json) -> Self:
        return cls(
            tuple(tuple(map(Syntax.from_json, chain)) for chain in value["equations"]),
            tuple(map(Syntax.from_json, value["corners"])),
            (TypedEnd.from_json(value["left"]), TypedEnd.from_json(value["right"])),
            tuple(tuple(map(Syntax.from_json, chain)) for chain in value["conditions"]),
            {name: Syntax.from_json(formula) for name, formula in value["definitions"]},
            tuple(value["solved-for"]),
            reductions=tuple(Reduction(*numbers) for numbers in value.get("reductions", ())),
            layers=tuple(Layer(*pieces) for pieces in value.get("layers", ())),
        )

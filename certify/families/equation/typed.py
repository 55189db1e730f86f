"""An equation as it was typed. A certificate states this, and the checker expands it with its own code."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, Self

import attrs

from certify.core.formula.syntax import Syntax
from certify.core.numbers import Json
from certify.families.equation.constraints import Reduction

Chain = tuple[Syntax, ...]  # sides that are all equal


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
        )

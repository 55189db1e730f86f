"""Every family, on one line each. A family's module is loaded when it is first needed."""

from importlib import import_module
from typing import Any, NamedTuple, cast

from certify.core.numbers import Json
from certify.core.problem import Problem
from certify.families.example import Example


class Family(NamedTuple):
    module: str  # below `certify.families`
    class_name: str
    examples: tuple[str, ...] = ()  # the keys of the module's EXAMPLES

    def load(self, name: str) -> Any:
        return getattr(import_module(f"certify.families.{self.module}"), name)

    @property
    def problem(self) -> type[Problem]:
        return cast(type[Problem], self.load(self.class_name))


FAMILIES = {
    "potential": Family("potential.problem", "Potential", ("cubic",)),
    "inverted-quartic": Family("inverted_quartic", "InvertedQuartic", ("inverted-quartic",)),
    "advection-diffusion": Family("advection_diffusion", "AdvectionDiffusion", ("advection-diffusion",)),
    "lattice": Family("lattice.problem", "Lattice", ("lattice", "long-range-lattice")),
    "bounded-lattice": Family("bounded.problem", "BoundedLattice", ("ssh-edge", "hatano-nelson")),
    "matrix": Family("matrix.problem", "Matrix"),
    "ladder": Family("ladder.problem", "Ladder"),
    "chain": Family("chain.problem", "Chain"),
    "pencil": Family("pencil.problem", "Pencil"),
    "papkovich-fadle": Family("papkovich_fadle", "PapkovichFadle", ("papkovich-fadle",)),
    "huygens-fresnel": Family("huygens_fresnel", "HuygensFresnel", ("huygens-fresnel",)),
    "equation": Family(
        "equation.problem",
        "Equation",
        (
            "orr-sommerfeld",
            "bender-boettcher",
            "regge-wheeler",
            "bickley-jet",
            "suction-layer",
            "nls-soliton",
            "pipe-flow",
        ),
    ),
    "typed-equation": Family("equation.problem", "Equation"),
    "characteristic": Family("equation.characteristic", "Characteristic"),
}
NAMES = {name: family for family in FAMILIES.values() for name in family.examples}


def named_example(name: str) -> Example:
    return cast(Example, NAMES[name].load("EXAMPLES")[name])


def from_statement(statement: Json) -> Problem:
    """The operator of a certificate that the checker has accepted."""
    return FAMILIES[statement["family"]].problem.from_statement(statement)

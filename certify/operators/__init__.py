"""One family of operators a module, each loaded when it is first needed."""

from importlib import import_module
from typing import TYPE_CHECKING, cast

from certify.numbers import Json

if TYPE_CHECKING:
    from certify.operators.base import Operator

FAMILIES = {
    "potential": "Potential",
    "inverted-quartic": "InvertedQuartic",
    "advection-diffusion": "AdvectionDiffusion",
    "lattice": "Lattice",
    "matrix": "Matrix",
    "papkovich-fadle": "PapkovichFadle",
    "huygens-fresnel": "HuygensFresnel",
}


def family(name: str) -> type["Operator"]:
    module = import_module(f"certify.operators.{name.replace('-', '_')}")
    return cast(type["Operator"], getattr(module, FAMILIES[name]))


def from_statement(statement: Json) -> "Operator":
    """The operator of a certificate that the checker has accepted."""
    return family(statement["family"]).from_statement(statement)

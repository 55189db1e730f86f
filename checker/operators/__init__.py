"""One family of operators a module. A certificate loads only the family that it names."""

from typing import cast

from checker.operators.base import Operator
from checker.schema import Node

FAMILIES = {
    "potential": "checker.operators.potential.Potential",
    "inverted-quartic": "checker.operators.inverted_quartic.InvertedQuartic",
    "advection-diffusion": "checker.operators.advection_diffusion.AdvectionDiffusion",
    "lattice": "checker.operators.lattice.Lattice",
    "matrix": "checker.operators.matrix.Matrix",
    "papkovich-fadle": "checker.operators.papkovich_fadle.PapkovichFadle",
    "huygens-fresnel": "checker.operators.huygens_fresnel.HuygensFresnel",
}


def read_operator(node: Node) -> Operator:
    return cast(Operator, node.select("family", FAMILIES))

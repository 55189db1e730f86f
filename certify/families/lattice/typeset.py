"""A lattice as mathematics."""

from certify.core.formula.latex import latex, monomial
from certify.core.formula.tree import Call, Product, Sum
from certify.core.typeset import Typeset, parameter_names
from certify.families.lattice.entries import LatticeMatrix


def typeset_lattice(lattice: LatticeMatrix) -> Typeset:
    names, terms = parameter_names(lattice.parameter), []
    for offset, entry in sorted(lattice.bands.items(), key=lambda band: (abs(band[0]), band[0])):
        names[f"site{offset}"] = f"u_{{n{offset:+}}}" if offset else "u_{n}"
        terms.append(monomial(entry, (f"site{offset}", 1)))
    names["sum"] = r"\sum_{j \geq 1}"
    for side, (amplitude, ratio) in sorted(lattice.decays.items()):
        names |= {f"far{side}": f"u_{{n{'+' if side > 0 else '-'}j}}", "distance": "j"}
        terms.append(Product((amplitude, "sum", Call("pow", (ratio, "distance")), f"far{side}")))
    action = f"$(Hu)_{{n}} = {latex(Sum(tuple(terms)), names)}$"
    space = rf"$\ell^{{2}}(\mathbf{{{lattice.space}}})$"
    edge = ", where $u_{n} = 0$ for $n < 0$" if lattice.space == "N" else ""
    return Typeset(f"the lattice {action} on {space}{edge}", action, f"a lattice on {space}")

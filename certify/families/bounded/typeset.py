"""A bounded lattice as mathematics."""

from certify.core.formula.latex import latex, monomial
from certify.core.formula.tree import Sum, Tree
from certify.core.typeset import Typeset, parameter_names
from certify.families.bounded.entries import BoundedMatrix


def typeset_bounded(lattice: BoundedMatrix) -> Typeset:
    """With cells, there is one equation for each site of a cell."""
    names, has_cells = parameter_names(lattice.parameter), lattice.cell > 1
    rows: dict[int, list[Tree]] = {}

    def at(offset: int, site: int) -> str:
        return "_{n" + f"{offset:+}" * bool(offset) + f",{site + 1}" * has_cells + "}"

    for offset, row, column in sorted(lattice.bands, key=lambda place: (place[1], abs(place[0]), place)):
        names[name := f"site {offset} {column}"] = f"u{at(offset, column)}"
        rows.setdefault(row, []).append(monomial(lattice.bands[offset, row, column], (name, 1)))
    action = ", ".join(
        f"$(Hu){at(0, row)} = {latex(Sum(tuple(rows[row])), names) if row in rows else 0}$"
        for row in range(lattice.cell)
    )
    values = rf", \mathbf{{C}}^{{{lattice.cell}}}" * has_cells
    space = rf"$\ell^{{2}}(\mathbf{{{lattice.space}}}{values})$"
    edge = ", where $u_{n} = 0$ for $n < 0$" if lattice.space == "N" else ""
    return Typeset(f"the lattice {action} on {space}{edge}", action, f"a lattice on {lattice.space}")

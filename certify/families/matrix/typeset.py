"""A matrix as mathematics."""

from collections.abc import Mapping

from certify.core.formula.latex import latex
from certify.core.formula.parameters import FreeParameter
from certify.core.formula.tree import Tree
from certify.core.typeset import Typeset, listed, parameter_names

LISTED_ENTRIES = 25
TITLE_ENTRIES = 4


def typeset_matrix(
    size: int, entries: Mapping[tuple[int, int], Tree], parameter: FreeParameter | None
) -> Typeset:
    """It lists the entries, since an array under a table would be a second table to whoever reads the file."""
    shape = rf"${size} \times {size}$ matrix"
    kind = f"a {shape}" if not str(size).startswith("8") and size not in (11, 18) else f"an {shape}"
    if not entries:
        return Typeset(f"the {shape} of zeros", kind, kind)
    if len(entries) > LISTED_ENTRIES:
        return Typeset(f"the {shape} whose {len(entries)} entries are listed in the certificate", kind, kind)
    names = parameter_names(parameter)
    given = [f"$H_{{{j},{k}}} = {latex(entries[j, k], names)}$" for j, k in sorted(entries)]
    rest = "" if len(entries) == size * size else ", and zeros elsewhere"
    phrase = f"the {shape} with {listed(given)}{rest} (rows and columns count from 0)"
    return Typeset(phrase, f"the {shape} {', '.join(given)}" if len(given) <= TITLE_ENTRIES else kind, kind)

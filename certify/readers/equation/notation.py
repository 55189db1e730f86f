"""Read the D of (D^2 - a^2)*u as the derivative, if it has no value."""

import re
from collections.abc import Collection, Sequence

from certify.core.formula.names import names_in
from certify.core.formula.scope import Scope


def derivative_letter(equations: Sequence[str], valued: Collection[str], scope: Scope) -> dict[str, str]:
    """Its definition, or none. Beside u'' or d/dx, a D is more likely a diffusivity whose value was forgotten."""
    taken = {*scope.roles, *valued}
    names = set().union(*map(names_in, equations)) - taken
    is_used = "D" not in taken and not names.isdisjoint(["D", *(f"D{name}" for name in scope.unknowns)])
    other_notation = rf"(?<!\w)(?:{'|'.join(scope.unknowns)})['′’″]|/\s*d{scope.variable}"
    if not is_used or any(re.search(other_notation, text) for text in equations):
        return {}
    scope.note(f"D has no value, so it was read as d/d{scope.variable}")
    return {"D": f"d/d{scope.variable}"}

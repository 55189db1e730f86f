"""The sign ⊗ is read as a plain product. That is right only if each mode and spin keeps one place beside it."""

import re
from collections.abc import Iterable, Iterator, Sequence

from certify.core.formula.scope import Role, Scope
from certify.core.formula.syntax import Syntax

TENSORS = ("⊗", "\\otimes")


def require_own_places(places: Sequence[Iterable[Syntax]], scope: Scope) -> None:
    """`places` has the factors between the signs of one product."""
    for number, factors in enumerate(places):
        for part in (part for factor in factors for part in factor.parts()):
            for space in _spaces(part, scope):
                if scope.tensor_places.setdefault(space, number) != number:
                    part.place.fail(
                        "this stands at another place of ⊗ too, so it needs a name of its own: "
                        "number the spins, as in sx1*sx2, and call the modes a, b and c"
                    )


def _spaces(part: Syntax, scope: Scope) -> Iterator[str]:
    """A name for the space on which it acts, if it is an operator."""
    role = scope.roles.get(part.text) if part.head == "name" else None
    if part.head == "matrix" or role is Role.SPIN:
        yield "spin" + re.sub(r"\D", "", part.text)
    elif role in (Role.OPERATOR, Role.VARIABLE):
        yield re.sub("^p|dag$", "", part.text) or "x"

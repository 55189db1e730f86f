"""A problem as it is printed."""

from collections.abc import Sequence
from typing import NamedTuple

from certify.core.formula.latex import symbol
from certify.core.formula.parameters import FreeParameter


class Typeset(NamedTuple):
    """Words that LaTeX takes as they are, with formulas between dollar signs.

    A free parameter appears by its name. Its interval is left to the caller.
    """

    phrase: str  # the whole problem, to follow "Let H be"
    title: str  # enough to recognise it
    kind: str  # a few words, for where the title does not fit
    is_general: bool = (
        True  # whether the phrase is also that of the problem at each value of its free parameter
    )


def parameter_names(parameter: FreeParameter | None) -> dict[str, str]:
    return {} if parameter is None else {"parameter": symbol(parameter.name)}


def listed(items: Sequence[str]) -> str:
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"

"""State an operator."""

from typing import Any

from certify.core.notes import noted
from certify.core.problem import Problem
from certify.core.threads import exclusive
from certify.readers.description import Description, Parameters


@noted
@exclusive
def operator(source: object = "cubic", parameters: Parameters = None, **stated: Any) -> Problem:
    """State an operator: a name, a formula, a file, a mapping with a file's keys, or a square matrix.

    Parameters are read as text, so `{"alpha": 1.1}` means 11/10. The floats of a matrix are taken exactly.
    """
    return Description(source, parameters, **stated).problem()

"""The discs and steps from which the checker finds the LTP constant and the condition number (SPEC 8.17)."""

import math

from gmpy2 import mpq

from certify.core.errors import NotCertifiedError
from certify.core.formula.tree import MINUS_ONE, ONE
from certify.core.numbers import Json, log2, round_down, text
from certify.core.regions import Disc
from certify.determinant.newton import Refinement
from certify.determinant.path import Path
from certify.determinant.plan import Plan
from certify.determinant.shooting import Track, sides_json

# By so many bits K is smaller than the distance over which the determinant stays linear.
VISIBLE_BITS = 7
CONSTANT_BITS, CONDITION_BITS = 10, 46  # the accuracy of each
WIDE_GROWTH, NARROW_GROWTH = 1.5, 4  # within one step, on K and on the small disc for the condition number
LARGEST_GROWTH = 1000  # in bits; beyond it the short steps would be too many


def ltp_witness(refinement: Refinement, claimed: Disc, contour: Json | None) -> tuple[Json, Disc] | None:
    raise NotImplementedError


def is_standard(path: Path) -> bool:
    """Whether the problem is Lu = λu."""
    first, *others = (
        [[t for t in equation if t.power] for equation in piece] for piece in path.problem.pieces
    )
    terms = [term for row in first for term in row]
    return (
        all(other == first for other in others)
        and all(len(row) == 1 for row in first)
        and len({term.unknown for term in terms}) == len(terms)
        and all(term[1:] in ((0, 1, ONE), (0, 1, MINUS_ONE)) for term in terms)
        and not any(term.power for condition in path.problem.conditions for term in condition)
    )

"""A problem with interfaces, with eliminated constraints, or with λ inside a function (SPEC 8.19 to 8.21)."""

from collections.abc import Sequence
from itertools import combinations, product
from typing import NamedTuple

import attrs
from flint import acb, arb, fmpq

from checker.core.compare import is_at_most, require
from checker.core.expressions.formulas import LAMBDA, parts
from checker.core.expressions.tree import Expression
from checker.determinant.boundary import TRIAL_POINT, BoundaryProblem, Interface, pieces_of
from checker.determinant.models import is_nonzero
from checker.determinant.pieces import Budget, Piece, half_plane


class Guard(NamedTuple):
    """What the rewriting of one piece needs, for each λ of a disc."""

    nonzero: tuple[Expression, ...]  # all along the piece
    calls: tuple[Expression, ...]  # each is holomorphic on the disc, and at the corners of the piece


@attrs.frozen(slots=False)
class RewrittenProblem(BoundaryProblem):
    interfaces: tuple[Interface, ...] = ()
    guards: tuple[Guard, ...] = ()  # one for each piece

    @property
    def has_functions_of_eigenvalue(self) -> bool:
        formulas = (formula for guard in self.guards for formula in (*guard.nonzero, *guard.calls))
        return any(LAMBDA in parts(formula) for formula in formulas)

    def is_real_interval(self) -> bool:
        """The rules that ask this are about the equations as they stand, with a continuous Y."""
        return False

    def is_standard(self) -> bool:
        """With no guard, no constraint was eliminated, and λ stands in no function."""
        terms = (term for _, conditions in self.interfaces for condition in conditions for term in condition)
        return super().is_standard() and not any(map(any, self.guards)) and not any(t.power for t in terms)

    def prove_admissible(self) -> None:
        super().prove_admissible()
        if self.interfaces:  # so that a point, and its sides + and −, have their usual meaning
            rises = all(is_at_most(0, self.line(span)[1].real) for span in self.spans)
            are_apart = all(is_nonzero(a - b) for a, b in combinations(map(self.ball, self.corners), 2))
            require(
                rises and are_apart, "interface.path", "the path never leads left, and its corners differ"
            )

    def prove_guards(self, eigenvalue: acb) -> None:
        symbols = {**self.constants(), "lambda": eigenvalue}
        path = pieces_of(self.corners, self.left.direction, self.right.direction, symbols, Budget())
        for span, piece, guard in zip(self.spans, path, self.guards, strict=True):
            for call, t in product(guard.calls, [TRIAL_POINT, *map(fmpq, self._closed_ends(span))]):
                piece.value(call, arb(t))
            for formula in guard.nonzero:
                holds = _has_no_zero(formula, piece, self._closed_ends(span))
                require(
                    holds, "rewritten.nonzero", "no pivot, and no divisor that holds the eigenvalue, is 0"
                )

    def _closed_ends(self, span: int) -> list[int]:
        """Those of the piece's 0 and 1 that belong to the path. A ray has only 0, at its corner."""
        corners = [0] if span < 0 else [span] if span == self.last else [span, span + 1]
        ends = zip((0, self.last), self.ends, strict=True)
        singular = [corner for corner, end in ends if end.direction is None and not end.is_regular]
        return [t for t, corner in enumerate(corners) if corner not in singular]


def _has_no_zero(formula: Expression, piece: Piece, ends: Sequence[int]) -> bool:
    at_ends = all(is_nonzero(piece.value(formula, arb(t))) for t in ends)
    return at_ends and bool(piece.cones(formula, half_plane))

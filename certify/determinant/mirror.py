"""Find a reflection that takes the left half of a problem to its right half (SPEC 8.15)."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal

from certify.core.formula.algebra import ParityRing, is_zero
from certify.core.formula.calculus import mapped, substitute
from certify.core.formula.tree import ZERO, Call, Quotient, Tree, minus, negative, parts, plus, symbols, times
from certify.core.numbers import Gaussian
from certify.determinant.boundary import BoundaryProblem, EndTerm, Term

Mirror = Literal["plain", "conjugate"]
Row = Mapping[tuple[int, ...], Tree]


def find_mirror(problem: BoundaryProblem) -> Mirror | None:
    """Only for a plain problem, with conditions that are met at their own end."""
    if problem.is_rewritten or problem.has_weighted_end:
        return None
    if any(
        len({term.side for term in terms}) > 1 or any(t.power for t in terms) for terms in problem.conditions
    ):
        return None
    is_real = problem.parameter is None or problem.parameter.has_range
    kinds: tuple[Mirror, ...] = ("plain", "conjugate") if is_real else ("plain",)
    return next((kind for kind in kinds if _Reflection(problem, kind).keeps_problem()), None)


class _Reflection:
    def __init__(self, problem: BoundaryProblem, kind: Mirror) -> None:
        self.problem, self.kind = problem, kind
        self.shift = plus(problem.corners[-1], self.image(problem.corners[0]))

    def image(self, tree: Tree) -> Tree:
        if self.kind == "plain":
            return tree
        return tree.conjugate() if isinstance(tree, Gaussian) else mapped(tree, self.image)

    def keeps_problem(self) -> bool:
        problem, (left, right) = self.problem, (self.problem.left, self.problem.right)
        if (left.direction is None, left.decays, len(left.exponents)) != (
            right.direction is None,
            right.decays,
            len(right.exponents),
        ):
            return False
        pairs = [
            *zip(
                (minus(self.shift, self.image(c)) for c in problem.corners),
                problem.corners[::-1],
                strict=True,
            ),
            *zip(map(self.image, left.exponents), right.exponents, strict=True),
            (negative(self.image(left.direction or ZERO)), right.direction or ZERO),
        ]
        is_kept = all(_are_equal(*pair) for pair in pairs) and self._keeps_conditions()
        return is_kept and self._keeps_equations() and self._keeps_domain()

    def _keeps_conditions(self) -> bool:
        sides = [[terms for terms in self.problem.conditions if terms[0].side == side] for side in (0, 1)]
        images, rows = [self._reflected(terms) for terms in sides[0]], [_row(terms) for terms in sides[1]]
        return len(images) == len(rows) and all(any(_are_alike(a, b) for b in rows) for a in images)

    def _keeps_equations(self) -> bool:
        pieces = self.problem.pieces
        return all(
            _are_alike(self._reflected(own), _row(other))
            for first, second in zip(pieces, pieces[::-1], strict=True)
            for own, other in zip(first, second, strict=True)
        )

    def _keeps_domain(self) -> bool:
        """Beside a function of x, even a call or a denominator that cancels must have its image."""
        found = [
            [
                part
                for row in piece
                for term in row
                for part in parts(term.coefficient)
                if "x" in symbols(part)
            ]
            for piece in self.problem.pieces
        ]
        if not any(isinstance(part, Call) for each in found for part in each):
            return True
        marks = [
            {p.below if isinstance(p, Quotient) else p for p in each if isinstance(p, Call | Quotient)}
            for each in found
        ]
        return all(
            any(_are_alike({(): self._moved(mark)}, {(): partner}) for partner in partners)
            for own, partners in zip(marks, marks[::-1], strict=True)
            for mark in own
            if "x" in symbols(mark)
        )

    def _moved(self, tree: Tree) -> Tree:
        return substitute(self.image(tree), {"x": minus(self.shift, "x")})

    def _reflected(self, terms: Sequence[Term] | Sequence[EndTerm]) -> Row:
        return {key: times(Gaussian((-1) ** key[1]), self._moved(tree)) for key, tree in _row(terms).items()}


def _row(terms: Iterable[Term | EndTerm]) -> Row:
    return {(term.unknown, term.derivative, term.power): term.coefficient for term in terms}


def _are_equal(a: Tree, b: Tree) -> bool:
    return is_zero(minus(a, b), ParityRing)


def _are_alike(a: Row, b: Row) -> bool:
    """Equal, but for a sign."""
    return a.keys() == b.keys() and any(
        all(_are_equal(a[key], times(Gaussian(sign), b[key])) for key in a) for sign in (1, -1)
    )

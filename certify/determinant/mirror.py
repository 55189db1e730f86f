"""Find a reflection that takes the left half of a problem to its right half (SPEC 8.15)."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal

from certify.core.formula.algebra import are_equal
from certify.core.formula.calculus import mapped, substitute
from certify.core.formula.tree import ZERO, Tree, calls, minus, negative, plus, symbols, times
from certify.core.numbers import Gaussian
from certify.determinant.boundary import BoundaryProblem, EndTerm, Term

Mirror = Literal["plain", "conjugate"]
Row = Mapping[tuple[int, ...], Tree]


def find_mirror(problem: BoundaryProblem) -> Mirror | None:
    """Only for a plain problem with rational coefficients, and with conditions that are met at their own end."""
    if problem.is_rewritten or problem.has_weighted_end:
        return None
    trees = [term.coefficient for piece in problem.pieces for row in piece for term in row]
    if any("x" in symbols(each) for tree in trees for each in calls(tree)):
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
        return (
            all(are_equal(*pair) for pair in pairs) and self._keeps_conditions() and self._keeps_equations()
        )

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

    def _reflected(self, terms: Sequence[Term] | Sequence[EndTerm]) -> Row:
        place = {"x": minus(self.shift, "x")}
        return {
            key: times(Gaussian((-1) ** key[1]), substitute(self.image(tree), place))
            for key, tree in _row(terms).items()
        }


def _row(terms: Iterable[Term | EndTerm]) -> Row:
    return {(term.unknown, term.derivative, term.power): term.coefficient for term in terms}


def _are_alike(a: Row, b: Row) -> bool:
    """Equal, but for a sign."""
    return a.keys() == b.keys() and any(
        all(are_equal(a[key], times(Gaussian(sign), b[key])) for key in a) for sign in (1, -1)
    )

"""A differential equation, with its path and its conditions, as mathematics."""

from collections.abc import Sequence

import attrs

from certify.core.formula import tree
from certify.core.formula.latex import derivative, latex, monomial, symbol
from certify.core.formula.tree import Tree
from certify.core.typeset import Typeset, listed, parameter_names
from certify.determinant.boundary import LEFT, RIGHT, BoundaryProblem, End, Equations

SAME_POINT = 1e-9  # it only chooses between two true wordings


@attrs.frozen
class EquationSetter:
    problem: BoundaryProblem
    variable: str
    eigenvalue: str
    unknowns: Sequence[str]

    def typeset(self) -> Typeset:
        problem, variable, eigenvalue = self.problem, symbol(self.variable), symbol(self.eigenvalue)
        path = [*self._infinity(LEFT), *map(self._latex, problem.corners), *self._infinity(RIGHT)]
        systems = [self._system(equations) for equations in problem.pieces]
        if len(systems) > 1:
            systems = [f"{system} from ${path[k]}$ to ${path[k + 1]}$" for k, system in enumerate(systems)]
        conditions = [
            self._sum(
                [(self._at_end(t.side, t.unknown, t.derivative), t.power, t.coefficient) for t in terms]
            )
            for terms in problem.conditions
        ]
        conditions += [self._demand(side) for side in (LEFT, RIGHT) if not self._ends[side].is_regular]
        title = "; ".join(systems)
        phrase = (
            f"the problem {title}, for the eigenvalue ${eigenvalue}$, "
            f"with ${variable}$ on the path $[{', '.join(path)}]$, where {listed(conditions)}"
        )
        return Typeset(phrase, title, f"a differential equation for the eigenvalue ${eigenvalue}$")

    @property
    def _ends(self) -> tuple[End, End]:
        return self.problem.left, self.problem.right

    def _latex(self, formula: Tree, **more: str) -> str:
        names = {"x": symbol(self.variable), "lambda": symbol(self.eigenvalue)}
        return latex(formula, names | parameter_names(self.problem.parameter) | more)

    def _infinity(self, side: int) -> list[str]:
        direction = self._ends[side].direction
        return [] if direction is None else [self._latex(("*", direction, "infinity"), infinity=r"\infty")]

    def _system(self, equations: Equations) -> str:
        return ", ".join(
            self._sum([(self._derivative(t.unknown, t.derivative), t.power, t.coefficient) for t in terms])
            for terms in equations
        )

    def _sum(self, terms: Sequence[tuple[str, int, Tree]]) -> str:
        """Each term is a value in LaTeX, a power of the eigenvalue and a coefficient."""
        values = {f"value{k}": value for k, (value, _, _) in enumerate(terms)}
        products = (monomial(c, ("lambda", power), (f"value{k}", 1)) for k, (_, power, c) in enumerate(terms))
        return f"${self._latex(('+', *products), **values)} = 0$"

    def _derivative(self, unknown: int, order: int) -> str:
        return derivative(symbol(self.unknowns[unknown]), order)

    def _at_end(self, side: int, unknown: int, order: int) -> str:
        return f"{self._derivative(unknown, order)}({self._end_name(side)})"

    def _end_name(self, side: int) -> str:
        """On a closed path, its value does not tell which end is meant."""
        corners = self.problem.corners
        has_ray = any(end.direction is not None for end in self._ends)
        if has_ray or abs(tree.evaluate(corners[0], 0, 1) - tree.evaluate(corners[-1], 0, 1)) > SAME_POINT:
            return self._latex(corners[-side])
        return rf"\mathrm{{{('first', 'last')[side]}\ point}}"

    def _demand(self, side: int) -> str:
        end, corner, unknown = self._ends[side], self.problem.corners[-side], symbol(self.unknowns[0])
        if end.direction is None:
            distance = tree.plus("x", tree.times(tree.MINUS_ONE, corner))
            powers = " or ".join(
                rf"${unknown} \sim {self._latex(('pow', distance, exponent))}$" for exponent in end.exponents
            )
            return f"{powers} at ${symbol(self.variable)} = {self._end_name(side)}$"
        ray = f"the ray from ${self._latex(corner)}$ in the direction ${self._latex(end.direction)}$"
        has_drift = any(term.derivative == 1 for term in self.problem.equations(-side)[0])
        return f"${unknown}$ {'is the smallest solution' if has_drift else 'decays'} along {ray}"

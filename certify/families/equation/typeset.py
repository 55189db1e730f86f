"""A differential equation, with its path and its conditions, as mathematics."""

from collections.abc import Iterator, Sequence
from itertools import product

import attrs

from certify.core.formula.functions import hazards
from certify.core.formula.latex import derivative, latex, monomial, symbol
from certify.core.formula.meaning import LIMITS, SIDES
from certify.core.formula.syntax import DERIVATIVE, Syntax, name, unfolded
from certify.core.formula.tree import ZERO, Call, Product, Sum, Tree, minus, symbols
from certify.core.formula.values import evaluate
from certify.core.typeset import Typeset, listed, parameter_names
from certify.determinant.boundary import LEFT, RIGHT, BoundaryProblem, End, Equations
from certify.families.equation.typed import Chain, TypedEquation

SAME_POINT = 1e-9  # it only chooses between two true wordings


def conventions(problem: BoundaryProblem) -> Iterator[str]:
    faults = (hazard for tree in problem.functions_of_eigenvalue for hazard in hazards(tree))
    if any(hazard.has_cut and "lambda" in symbols(hazard.tree) for hazard in faults):
        yield "each root, logarithm and power is the principal one"


@attrs.frozen
class EquationSetter:
    problem: BoundaryProblem
    variable: str
    eigenvalue: str
    unknowns: Sequence[str]
    typed: TypedEquation | None  # without it, the expanded form is set

    def typeset(self) -> Typeset:
        variable, eigenvalue, title = symbol(self.variable), symbol(self.eigenvalue), self._equations()
        clauses = self._conditions()
        clauses += [self._demand(side) for side in (LEFT, RIGHT) if not self._ends[side].is_regular]
        clauses += [*self._continuity(), *conventions(self.problem)]
        definitions = self.typed.definitions.items() if self.typed else ()
        values = [f"${symbol(name)} = {self._latex(unfolded(formula))}$" for name, formula in definitions]
        phrase = (
            f"the problem {title}, for the eigenvalue ${eigenvalue}$, "
            f"with ${variable}$ on the path $[{', '.join(self._path)}]$, where {listed(clauses + values)}"
        )
        short_title = f"{title} with {listed(values)}" if values else title
        kind = f"a differential equation for the eigenvalue ${eigenvalue}$"
        # The reader chooses powers for the values that it is given.
        return Typeset(phrase, short_title, kind, is_general=not any(end.powers for end in self._ends))

    def _equations(self) -> str:
        if self.typed and self.typed.layers:
            spans, path = (self.typed.layers[j] for j in self.typed.solved_for), self._path
            return ", ".join(
                f"{self._chain(pair)} from ${path[first]}$ to ${path[last + 1]}$"
                for pair, (first, last) in zip(self.typed.equalities, spans, strict=True)
            )
        if self.typed:
            return ", ".join(map(self._chain, self.typed.equations))
        systems, path = [self._system(equations) for equations in self.problem.pieces], self._path
        if len(systems) > 1:
            systems = [f"{system} from ${path[k]}$ to ${path[k + 1]}$" for k, system in enumerate(systems)]
        return "; ".join(systems)

    def _conditions(self) -> list[str]:
        if self.typed:
            return [self._chain(tuple(map(self._at_points, chain))) for chain in self.typed.conditions]
        return [
            self._sum(
                [(self._at_end(t.side, t.unknown, t.derivative), t.power, t.coefficient) for t in terms]
            )
            for terms in self.problem.conditions
        ]

    def _chain(self, sides: Chain) -> str:
        ends = {f"end {SIDES[side]}": self._end_name(side) for side in (LEFT, RIGHT)}
        for (number, corner), (head, sign) in product(
            enumerate(self._corners), zip(LIMITS, "-+", strict=True)
        ):
            point = Call("()", (corner,)) if isinstance(corner, Sum) else corner
            ends[f"{head} {number}"] = f"{self._latex(point)}{{{sign}}}"
        return f"${' = '.join(self._latex(unfolded(side), **ends) for side in sides)}$"

    def _at_points(self, formula: Syntax) -> Syntax:
        arguments = tuple(map(self._at_points, formula.arguments))
        if formula.head in SIDES:
            return Syntax("at", (*arguments, name(f"end {formula.head}")))
        if formula.head in LIMITS:
            return Syntax("at", (arguments[0], name(f"{formula.head} {arguments[1].text}")))
        return attrs.evolve(formula, arguments=arguments)

    def _continuity(self) -> Iterator[str]:
        """At each interface with typed conditions or a new layer, of the unknowns that they leave alone."""
        for corner, _ in self.problem.interfaces if self.typed else ():
            joint = corner - (self._ends[LEFT].direction is None)
            named = self.typed.named_at(corner) if self.typed else set()
            before, after = self._names(joint), self._names(joint + 1)
            joined = [name for name in before if name in after and name not in named]
            if joined and (named or before != after):
                entries = [f"${entry}$" for entry in self._entries(joint, joined)]
                point = f"${symbol(self.variable)} = {self._latex(self._corners[corner])}$"
                yield f"{listed(entries)} {'are' if len(entries) > 1 else 'is'} continuous at {point}"

    @property
    def _path(self) -> list[str]:
        return [*self._infinity(LEFT), *map(self._latex, self._corners), *self._infinity(RIGHT)]

    @property
    def _corners(self) -> Sequence[Tree]:
        return list(map(unfolded, self.typed.corners)) if self.typed else self.problem.corners

    @property
    def _ends(self) -> tuple[End, End]:
        if not self.typed:
            return self.problem.left, self.problem.right
        left, right = (
            End(
                unfolded(end.direction) if end.direction else None,
                tuple(map(unfolded, end.exponents)),
                end.decays,
                unfolded(end.weight) if end.weight else None,
                end.powers,
            )
            for end in self.typed.ends
        )
        return left, right

    def _latex(self, formula: Tree, **more: str) -> str:
        if self.typed:
            return latex(formula, {DERIVATIVE: rf"\frac{{d}}{{d{symbol(self.variable)}}}"} | more)
        names = {"x": symbol(self.variable), "lambda": symbol(self.eigenvalue)}
        return latex(formula, names | parameter_names(self.problem.parameter) | more)

    def _infinity(self, side: int) -> list[str]:
        direction = self._ends[side].direction
        return (
            [] if direction is None else [self._latex(Product((direction, "infinity")), infinity=r"\infty")]
        )

    def _system(self, equations: Equations) -> str:
        return ", ".join(
            self._sum([(self._derivative(t.unknown, t.derivative), t.power, t.coefficient) for t in terms])
            for terms in equations
        )

    def _sum(self, terms: Sequence[tuple[str, int, Tree]]) -> str:
        """Each term is a value in LaTeX, a power of the eigenvalue and a coefficient."""
        values = {f"value{k}": value for k, (value, _, _) in enumerate(terms)}
        products = (monomial(c, ("lambda", power), (f"value{k}", 1)) for k, (_, power, c) in enumerate(terms))
        return f"${self._latex(Sum(tuple(products)), **values)} = 0$"

    def _derivative(self, unknown: int, order: int) -> str:
        return derivative(symbol(self.unknowns[unknown]), order)

    def _names(self, piece: int) -> Sequence[str]:
        return self.typed.names_on(piece, self.unknowns) if self.typed else self.unknowns

    def _entries(self, piece: int, names: Sequence[str]) -> list[str]:
        """Each of these unknowns, and its derivatives below the highest."""
        orders = dict(zip(self._names(piece), self.problem.orders_on(piece), strict=True))
        return [derivative(symbol(name), k) for name in names for k in range(orders[name])]

    def _at_end(self, side: int, unknown: int, order: int) -> str:
        return f"{self._derivative(unknown, order)}({self._end_name(side)})"

    def _end_name(self, side: int) -> str:
        """On a closed path, its value does not tell which end is meant."""
        corners = self.problem.corners
        has_ray = any(end.direction is not None for end in self._ends)
        if has_ray or abs(evaluate(corners[0], 0, 1) - evaluate(corners[-1], 0, 1)) > SAME_POINT:
            return self._latex(self._corners[-side])
        return rf"\mathrm{{{('first', 'last')[side]}\ point}}"

    def _demand(self, side: int) -> str:
        end, corner, names = self._ends[side], self._corners[-side], self._names(-side)
        unknown, values = symbol(names[0]), self._entries(-side, names)
        distance = minus(self.variable if self.typed else "x", corner)
        if end.powers:
            size = rf"\left|{self._latex(distance)}\right|"
            bounds = [
                f"${entry} = o({size}^{{{power}}})$" for entry, power in zip(values, end.powers, strict=True)
            ]
            return rf"{listed(bounds)} as ${symbol(self.variable)} \to {self._end_name(side)}$"
        if end.direction is None:
            powers = " or ".join(f"${self._latex(Call('pow', (distance, rho)))}$" for rho in end.exponents)
            place = f"${symbol(self.variable)} = {self._end_name(side)}$"
            return f"${unknown}$ is {powers} times a power series at {place}"
        ray = f"the ray from ${self._latex(corner)}$ in the direction ${self._latex(end.direction)}$"
        if end.weight is not None:
            entries = listed([f"${entry}$" for entry in values])
            if end.weight == ZERO:
                return f"{entries} {'tend' if len(values) > 1 else 'tends'} to $0$ along {ray}"
            factor = self._latex(Call("exp", (Product((end.weight, self.variable)),)))
            return f"${factor}$ times {'each of ' * (len(values) > 1)}{entries} tends to $0$ along {ray}"
        has_drift = any(term.derivative == 1 for term in self.problem.equations(-side)[0])
        return f"${unknown}$ {'is the smallest solution' if has_drift and not end.decays else 'decays'} along {ray}"

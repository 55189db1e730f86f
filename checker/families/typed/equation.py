"""The family `typed-equation`: its names, its abilities and its wording (SPEC 8.11)."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property

import attrs
from flint import ctx

from checker.core.errors import naming
from checker.core.expressions.formulas import parts
from checker.core.expressions.tree import Expression, Parameter, is_real
from checker.core.order import OrderName
from checker.core.problem import Names, Problem
from checker.determinant.boundary import BoundaryProblem
from checker.determinant.symmetry import is_symmetric
from checker.determinant.wording import CLOSED_ENDS, are_ends_apart, has_drift, names_of, series_demand
from checker.families.typed.derivation import Derivation
from checker.families.typed.linear import refuse
from checker.families.typed.statement import Definition, Statement, TypedEnd
from checker.families.typed.syntax import (
    ATOM,
    DERIVATIVE,
    FUNCTIONS,
    LIMITS,
    NAME,
    POWER,
    PRODUCT,
    SIDES,
    Printer,
    names_in,
)

PRECISION = 256  # of the signs, whichever rule asks first


@attrs.frozen
class TypedEquation(Statement, Problem):
    order: OrderName = attrs.field()

    states_eigenvalues_only = True

    def __attrs_post_init__(self) -> None:
        own = [
            self.variable,
            self.eigenvalue,
            *self.unknowns,
            *([self.parameter.name] if self.parameter else []),
        ]
        names = [*own, *(name for name, _ in self.definitions)]
        distinct = set(names) - {"i", "pi", "inf", *FUNCTIONS}
        looks_like_derivative = {"d", f"d{self.variable}"} <= distinct
        if not all(map(NAME.fullmatch, names)) or len(distinct) < len(names) or looks_like_derivative:
            refuse("a short ASCII name of its own for each symbol, unknown and definition")
        known = self.symbols().keys() - self.unknowns - dict(self.definitions).keys()
        for name, formula in self.definitions:
            if names_in(formula) - known:
                refuse(f"no unknown in the definition of {name}, and only names that are defined before it")
            known.add(name)
        for name in sorted(names_in(*self._formulas()) - known - set(self.unknowns)):
            refuse(f"a definition of {name}")
        trees = (*self._formulas(), *(formula for _, formula in self.definitions))
        if "delta" in names and any(p.head == "delta" and p.arguments for t in trees for p in parts(t)):
            refuse("no name `delta` beside a delta function")
        equalities = sum(len(chain) - 1 for chain in self.equations)
        if equalities != len(self.unknowns) or sorted(self.solved_for) != list(range(equalities)):
            refuse("one equation for each unknown")

    def _formulas(self) -> list[Expression]:
        at_ends = (
            f for end in self.ends for f in (end.direction, end.weight, *end.exponents) if f is not None
        )
        return [
            *(side for chain in (*self.equations, *self.conditions) for side in chain),
            *self.corners,
            *at_ends,
        ]

    @cached_property
    def _derivation(self) -> Derivation:
        """A parameter with no values has none for a sign to depend on."""
        parameter = self.parameter
        with naming("operator"), ctx.workprec(PRECISION):
            return Derivation(
                self, {"parameter": parameter.ball()} if parameter and parameter.has_values else {}
            )

    @cached_property
    def _expanded(self) -> BoundaryProblem:
        derivation = self._derivation
        with naming("operator"), ctx.workprec(PRECISION):
            return derivation.boundary_problem()

    def boundary_problem(self) -> BoundaryProblem:
        return self._expanded

    def prove_admissible(self) -> None:
        self._expanded.prove_admissible()
        with ctx.workprec(PRECISION):
            self._derivation.prove_meaning(self._expanded)

    @cached_property
    def has_conjugate_symmetry(self) -> bool:
        return is_real(self.parameter) and is_symmetric(self._expanded)

    def with_parameter(self, parameter: Parameter) -> "TypedEquation":
        return attrs.evolve(self, parameter=parameter)

    @property
    def names(self) -> Names:
        taken = {*self.symbols(), *dict(self.definitions)}
        has_ray = any(end.direction is not None for end in self.ends)
        return names_of("the problem", self.eigenvalue, self.unknowns, taken, has_ray)

    def __str__(self) -> str:
        return ", ".join(self._equations())

    def _equations(self) -> list[str]:
        """With layers, each equality has the part of the path on which it holds."""
        if not self.layers:
            return list(map(self.printer.chain, self.equations))
        places, pairs = self._places(), ((side, chain[-1]) for chain in self.equations for side in chain[:-1])
        spans = (self.layers[j] for j in self.solved_for)
        return [
            f"{self.printer.chain(pair)} from {places[first]} to {places[last + 1]}"
            for pair, (first, last) in zip(pairs, spans, strict=True)
        ]

    @property
    def setting(self) -> str:
        return self._setting(is_for_all=True)

    def description(self, is_for_all: bool) -> str:
        return f"the problem {self}{self._setting(is_for_all)}"

    def _setting(self, is_for_all: bool) -> str:
        clauses = (f", {word} {' and '.join(lines)}" for word, lines in self._clauses(is_for_all))
        return f" {self._domain()}{''.join(clauses)}"

    def heading(self, is_for_all: bool) -> str:
        *equations, last = self._equations()
        clauses = [("Consider", [*equations, f"{last}   {self._domain()}"]), *self._clauses(is_for_all)]
        lines = (f"{'' if k else word:<11}{line}" for word, lines in clauses for k, line in enumerate(lines))
        return ",\n".join(lines) + "."

    def _domain(self) -> str:
        places = ", ".join(self._places())
        return f"for {self.variable} in [{'-inf, inf' if places == '-inf, 0, inf' else places}]"

    def _places(self) -> list[str]:
        places = [
            self._infinity(self.left),
            *map(self.printer.text, self.corners),
            self._infinity(self.right),
        ]
        return list(filter(None, places))

    def _clauses(self, is_for_all: bool) -> list[tuple[str, list[str]]]:
        demands = list(map(self.printer.chain, self.conditions))
        demands += [self._demand(side) for side in (0, 1) if not self._derivation.ends[side].is_regular]
        return [("with", [*demands, *self._joints()]), ("where", self.meanings(is_for_all))]

    def meanings(self, is_for_all: bool) -> list[str]:
        definitions = self._definitions_in(self._formulas())
        meanings = [f"{name} = {self.printer.text(formula)}" for name, formula in definitions]
        meanings += self._conventions()
        if self.parameter is not None:
            name, interval = self.parameter.name, self.parameter.interval
            meanings.append(
                f"{name} is {f'any number in {interval}' if is_for_all and interval else 'a parameter'}"
            )
        return [*meanings, f"{self.eigenvalue} is the eigenvalue"]

    def _conventions(self) -> Iterator[str]:
        """What a reader could take in another way."""
        definitions = self._definitions_in(self._formulas())
        trees = (*self._formulas(), *(formula for _, formula in definitions))
        nodes = [part for tree in trees for part in parts(tree)]
        factors = (factor for node in nodes if node.head == "*" for factor in node.arguments[:-1])
        if not names_in(*factors).isdisjoint(self.printer.operators):
            yield (
                f"d/d{self.variable} is an operator, which acts on all factors to its right "
                "(brackets stop it only if they hold an unknown)"
            )
        at_ends = [node for node in nodes if node.head in (*SIDES, *LIMITS)]
        at_ends += [formula for _, formula in self._definitions_in(at_ends)]
        if any(part.head in ("abs", "sign", "step") for tree in at_ends for part in parts(tree)):
            yield "a value at an end is the limit along the path"
        if any(node.head in LIMITS for node in nodes):
            yield "a point with - or + is reached from before or after it on the path, and no equation is asked there"
        if "arctan" in self._derivation.branches:
            yield "arctan is the principal branch, with its cuts on the imaginary axis beyond i and -i"
        if self._derivation.branches - {"arctan"}:
            yield "each root, logarithm and power is the principal one, with its cut where its argument is negative"

    @cached_property
    def printer(self) -> Printer:
        operators = {DERIVATIVE}
        for name, formula in self.definitions:
            if names_in(formula) & operators:
                operators.add(name)
        printer, derivation = Printer(self.variable, operators, corners=self.corners), self._derivation
        if are_ends_apart(derivation.corners, derivation.ends, self.parameter):
            return attrs.evolve(printer, ends=[printer.text(self.corners[k]) for k in (0, -1)])
        return attrs.evolve(printer, ends=CLOSED_ENDS)

    def _definitions_in(self, trees: Sequence[Expression]) -> list[Definition]:
        used = names_in(*trees)
        for name, formula in reversed(self.definitions):
            if name in used:
                used |= names_in(formula)
        return [definition for definition in self.definitions if definition.name in used]

    def _infinity(self, end: TypedEnd) -> str:
        if end.direction is None:
            return ""
        direction = self.printer.text(end.direction)
        return {"1": "inf", "-1": "-inf"}.get(direction, f"inf*{self.printer.text(end.direction, POWER)}")

    def _demand(self, side: int) -> str:
        end, corner, text = self.ends[side], self.corners[-side], self.printer.text
        u = self.unknowns[self._derivation.layout.living[-side][0]]
        place = f"{self.variable} -> {self._infinity(end)}"
        if self._infinity(self.left) == self._infinity(self.right):
            place += f" along the {('first', 'last')[side]} ray"
        if end.weight is not None:
            entries = ", ".join(self._entries(-side))
            if end.weight.head == "0":
                return f"{entries} -> 0 as {place}"
            return f"exp({text(end.weight, POWER)}*{self.variable})*({entries}) -> 0 as {place}"
        if end.decays:
            return f"{u}({self._infinity(end)}) = 0"
        if end.direction is not None:
            if has_drift(self._derivation.pieces[-side]):
                return f"{u} the smallest solution as {place} (SPEC 8.5)"
            return f"{u} decaying as {place}"
        distance = self.variable if corner.head == "0" else f"{self.variable} - {text(corner, PRODUCT)}"
        if end.powers:
            bounds = zip(self._entries(-side), end.powers, strict=False)
            entries = ", ".join(f"{entry} = o(|{distance}|^({power}))" for entry, power in bounds)
            return f"{entries} as {self.variable} -> {self.printer.ends[side]}"
        base = distance if corner.head == "0" else f"({distance})"
        powers = [f"{base}^{text(rho, ATOM)}" for rho in end.exponents]
        return series_demand(u, powers, f"{self.variable} = {self.printer.ends[side]}")

    def _joints(self) -> Iterator[str]:
        """Where the equations change from one piece to the next, or a condition joins two pieces."""
        derivation, places = self._derivation, defaultdict(list)
        layout, interfaces = derivation.layout, dict(self._expanded.interfaces)
        for number, corner in layout.joints():
            changes = corner in interfaces or derivation.pieces[number] != derivation.pieces[number + 1]
            if changes and number not in layout.deltas.values():
                entries = ", ".join(self._entries(number, derivation.joined(number)))
                places[entries].append(self.printer.text(self.corners[corner]))
        for entries, texts in places.items():
            if entries:
                yield f"{entries} continuous at {self.variable} = {', '.join(texts)}"

    def _entries(self, number: int, unknowns: Collection[int] | None = None) -> list[str]:
        """Those of Y on a piece, for these unknowns or for all."""
        orders = self._derivation.layout.orders(number).items()
        kept = ((j, order) for j, order in orders if unknowns is None or j in unknowns)
        return [self.unknowns[j] + "'" * k for j, order in kept for k in range(order)]

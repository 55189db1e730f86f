"""Refuse a problem that is outside the theory, with the reason and the place."""

from functools import partial

import attrs
from flint import acb, acb_mat

from certify.core.formula.algebra import are_equal
from certify.core.formula.balls import enclose
from certify.core.formula.functions import JUMPS, Hazard, hazards
from certify.core.formula.linear import Unknown, unknowns_in
from certify.core.formula.place import Place
from certify.core.formula.scope import Scope
from certify.core.formula.tree import Tree, calls
from certify.determinant.boundary import LEFT, RIGHT, BoundaryProblem, EndTerm, Equations, orders_of
from certify.families.equation.expansion import place_of
from certify.families.equation.jumps import resolve_jumps
from certify.families.equation.path import SIDE_NAMES, Path, show, surroundings
from certify.families.equation.regularity import CUT, Stretch, find_hazard, find_zero, is_clear
from certify.families.equation.system import UNSOLVABLE
from certify.families.equation.typed import TypedEquation, corners_in
from certify.readers.equation.counting import require_number
from certify.readers.equation.degenerate import are_dependent, determinant_vanishes
from certify.readers.equation.singular import LocalEquation

GENERIC_SHARES = (0.3719, 0.8137)  # of a piece; a function that is 0 at both is taken for 0


def _hazards_in(equations: Equations) -> list[Hazard]:
    terms = (term for equation in equations for term in equation)
    return list(dict.fromkeys(hazard for term in terms for hazard in hazards(term.coefficient)))


@attrs.frozen
class Checks:
    problem: BoundaryProblem
    path: Path
    typed: TypedEquation
    scope: Scope

    def of_equations(self) -> None:
        """They come before the conditions at rays and singular ends are read."""
        self.eigenvalue_appears()
        for side in (LEFT, RIGHT):
            if self.exponents(side):
                self.typed_exponents(side)
        sides = (side for side in self.path.finite_sides if self.exponents(side) or self.is_singular(side))
        singular_ends = list(map(self.path.end, sides))
        for number, piece in enumerate(self.path.pieces):
            stretch = Stretch.of(piece, singular_ends, self.scope.free)
            self.coefficients(self.problem.equations(number), stretch)
            self.leading_coefficients(self.problem.equations(number), stretch)
        self.terms_of_conditions()

    def of_conditions(self) -> None:
        require_number(
            self.problem, self.path, self.typed, [place for _, place in self.conditions], self.scope
        )
        self.independence()

    @property
    def place(self) -> Place:
        return place_of(self.typed.equations[0])

    @property
    def conditions(self) -> list[tuple[tuple[EndTerm, ...], Place]]:
        """Those at the ends."""
        pairs = ((side, chain) for chain in self.typed.conditions for side in chain[:-1])
        places = (place_of(chain) for side, chain in pairs if not corners_in(side, chain[-1]))
        return list(zip(self.problem.conditions, places, strict=True))

    def exponents(self, side: int) -> list[tuple[Tree, Place]]:
        end, typed = (self.problem.left, self.problem.right)[side], self.typed.ends[side]
        return [(value, formula.place) for value, formula in zip(end.exponents, typed.exponents, strict=True)]

    def names(self, piece: int) -> tuple[str, ...]:
        return self.typed.names_on(piece, self.scope.unknowns)

    def beside(self, side: int) -> BoundaryProblem:
        """As if the equations beside this end held on the whole path."""
        return attrs.evolve(
            self.problem, pieces=(self.problem.equations(-side),), conditions=(), interfaces=()
        )

    @property
    def leading_place(self) -> Place:
        highest = Unknown(0, self.problem.orders[0])
        return self.scope.place_of(lambda part: highest in unknowns_in(part), self.place)

    def at(self, point: acb) -> str:
        return f"{self.scope.variable} = {show(point)}"

    def eigenvalue_appears(self) -> None:
        problem = self.problem
        powers = [term.power for piece in problem.pieces for row in piece for term in row]
        powers += [term.power for row in problem.all_conditions for term in row]
        if not any(powers) and not problem.functions_of_eigenvalue:
            self.place.fail(
                f"the eigenvalue {self.scope.eigenvalue} appears neither here nor in a condition: "
                "if it has another name, give that with the key eigenvalue"
            )

    def is_singular(self, side: int) -> bool:
        """Whether a coefficient has a pole or a branch point at this finite end, or the leading ones fail there."""
        equations, values = self.problem.equations(-side), surroundings(self.scope.free)
        x = enclose(self.path.end(side), values)
        return self.leading_determinant(equations, x).contains(0) or not all(
            is_clear(enclose(hazard.tree, {**values, "x": x}), hazard.has_cut)
            for hazard in _hazards_in(equations)
        )

    def typed_exponents(self, side: int) -> None:
        exponents, name = self.exponents(side), self.scope.eigenvalue
        place, point = exponents[0][1], self.typed.corners[-side].place.source.strip()
        advice = f"write {self.names(-side)[0]}({point}) = 0, or no condition for the bounded solutions"
        if len(self.names(-side)) > 1:
            place.fail(f"only one equation can be given an exponent: for a system, {advice}")
        [terms] = self.problem.equations(-side)
        local = LocalEquation(terms, self.path.end(side), self.scope.free)
        where = self.at(enclose(local.point, surroundings(self.scope.free)))
        if local.has_branch_point:
            place.fail(f"at {where} a coefficient meets {CUT}, so there is no power series: {advice}")
        if local.is_irregular:
            place.fail(f"the end {where} is an irregular singular point, which has no exponents: {advice}")
        for number, (exponent, place) in enumerate(exponents):
            if not local.has_exponent(exponent):
                place.fail(
                    f"this exponent does not solve the indicial equation at {where}: "
                    f"the exponents there are {local.exponents_in_words(name)}"
                )
            if gap := local.gap_to_greater(exponent):
                place.fail(
                    f"this is the lesser of two exponents that differ by the integer {gap}, "
                    "so it does not single out a solution: take the greater"
                )
            if any(are_equal(exponent, earlier) for earlier, _ in exponents[:number]):
                place.fail("this exponent is given twice")

    def coefficients(self, equations: Equations, stretch: Stretch) -> None:
        for hazard in _hazards_in(equations):
            if (point := find_hazard(hazard, stretch)) is not None:
                fault = f"meets {CUT}," if hazard.has_cut else "has a pole, or divides by zero,"
                self.place_of_hazard(hazard, stretch).fail(
                    f"a coefficient {fault} on the path at {self.at(point)}"
                )

    def place_of_hazard(self, hazard: Hazard, stretch: Stretch) -> Place:
        def is_guilty(part: Tree) -> bool:
            if any(each.name in JUMPS for each in calls(part)):
                part = resolve_jumps(part, stretch.piece, self.scope, self.place)
            return hazard in hazards(part)

        return self.scope.place_of(is_guilty, self.place)

    def leading_determinant(self, equations: Equations, x: acb) -> acb:
        orders, values = orders_of(equations), surroundings(self.scope.free)
        matrix = acb_mat(len(orders), len(orders))
        for row, equation in enumerate(equations):
            for unknown, derivative, power, coefficient in equation:
                if derivative == orders[unknown]:
                    matrix[row, unknown] += (
                        enclose(coefficient, {**values, "x": x}) * values["lambda"] ** power
                    )
        return matrix.det()

    def leading_coefficients(self, equations: Equations, stretch: Stretch) -> None:
        determinant, values = partial(self.leading_determinant, equations), surroundings(self.scope.free)
        if all(determinant(stretch.piece.point(acb(t), values)).contains(0) for t in GENERIC_SHARES):
            self.leading_place.fail(f"{UNSOLVABLE}: the determinant of the leading coefficients is 0")
        if (point := find_zero(determinant, stretch)) is not None:
            what = "determinant of the leading coefficients" if len(equations) > 1 else "leading coefficient"
            self.leading_place.fail(f"the {what} vanishes on the path at {self.at(point)}")

    def terms_of_conditions(self) -> None:
        for terms, place in self.conditions:
            for term in terms:
                if self.exponents(term.side):
                    place.fail(f"the {SIDE_NAMES[term.side]} end has an exponent, so it takes no condition")
                self.require_below_order(term, -term.side, place)
        for corner, conditions in self.problem.interfaces:
            for term in (term for terms in conditions for term in terms):
                self.require_below_order(
                    term, self.path.joints.index(corner) + term.side, self.place_at(corner)
                )

    def require_below_order(self, term: EndTerm, piece: int, place: Place) -> None:
        if term.derivative >= (order := self.problem.orders_on(piece)[term.unknown]):
            place.fail(
                f"a condition may hold only derivatives of {self.names(piece)[term.unknown]} "
                f"below the order {order}: use the equation to remove the others"
            )

    def place_at(self, corner: int) -> Place:
        """Of the last condition at an interface."""
        chains = [chain for chain in self.typed.conditions if corner in corners_in(*chain)]
        return place_of(chains[-1]) if chains else self.place

    def independence(self) -> None:
        for count, (_, place) in enumerate(self.conditions, 1):
            if are_dependent(self.problem.conditions[:count], self.scope.free):
                place.fail("this condition follows from those before it, so every number is an eigenvalue")
        for corner, conditions in self.problem.interfaces:
            if conditions and are_dependent(conditions, self.scope.free):
                self.place_at(corner).fail("one condition at this interface follows from the others there")
        if (
            not self.problem.interfaces
            and self.problem.left.is_regular
            and self.problem.right.is_regular
            and determinant_vanishes(self.problem)
        ):
            self.conditions[-1][1].fail(
                "under these conditions every number is an eigenvalue, as far as 12 digits can tell"
            )

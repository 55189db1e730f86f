"""If the eigenvalue stands only in the conditions at the ends, the determinant is a polynomial (SPEC 10.7)."""

from collections.abc import Sequence
from itertools import chain

import attrs

from checker.census.census import Inventory, Known, Method
from checker.core.compare import require, require_at_most
from checker.core.expressions.formulas import LAMBDA, parts
from checker.core.problem import Problem
from checker.core.regions import PLANE
from checker.core.schema import Node
from checker.determinant.contours import boundary_problem


@attrs.frozen
class Degree(Method):
    def prove(self, problem: Problem, known: Sequence[Known]) -> Inventory:
        boundary = boundary_problem(problem, Node(None))
        equations = [term for piece in boundary.pieces for equation in piece for term in equation]
        interfaces = [term for _, rows in boundary.interfaces for row in rows for term in row]
        ends = [term for row in boundary.conditions for term in row]
        require(all(end.is_regular for end in boundary.ends), "degree.ends", "both ends are regular")
        powers = [term.power for term in equations] + [term.power for term in interfaces]
        require(not any(powers), "degree.conditions", "the eigenvalue stands only in conditions at the ends")
        formulas = [term.coefficient for terms in (equations, interfaces, ends) for term in terms]
        has_function = boundary.has_functions_of_eigenvalue or any(LAMBDA in parts(f) for f in formulas)
        require(not has_function, "degree.polynomial", "it stands there as a polynomial")
        degree = sum(max(term.power for term in row) for row in boundary.conditions)
        enclosures = [entry.enclosure for entry in known]
        total = sum(enclosure.multiplicity for enclosure in enclosures)
        require_at_most(max(1, degree), total, "degree.total")  # so the determinant is not always 0
        return Inventory(enclosures, PLANE)

    def work(self, problem: Problem) -> int:
        """Each coefficient is searched for λ."""
        boundary = boundary_problem(problem, Node(None))
        conditions = chain(boundary.conditions, *(rows for _, rows in boundary.interfaces))
        equations = sum(term.coefficient.size for row in chain(*boundary.pieces) for term in row)
        return equations + sum(term.coefficient.size for row in conditions for term in row)

    def comparisons(self, known: int) -> int:
        return known * known

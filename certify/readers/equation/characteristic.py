"""Read the key characteristic: a square matrix of formulas in the eigenvalue."""

import re
from collections.abc import Sequence

from certify.core.errors import InputError
from certify.core.formula.algebra import is_zero
from certify.core.formula.linear import LARGEST_ORDER
from certify.core.formula.meaning import meaning
from certify.core.formula.parameters import formula_text
from certify.core.formula.place import Place, labelled
from certify.core.formula.reading import Reader
from certify.core.formula.syntax import joined
from certify.core.order import Order
from certify.families.equation.characteristic import Characteristic, Matrix
from certify.families.equation.problem import Equation
from certify.readers.equation.degenerate import are_dependent

CHARACTERISTIC = "characteristic"


def rows_of(value: object) -> list[list[str]]:
    """One formula stands for a matrix with one entry."""

    def entries(part: object) -> Sequence[object]:
        is_list = isinstance(part, list | tuple) or getattr(part, "ndim", 0) > 0
        return list(part) if is_list else [part]  # type: ignore[call-overload]

    with labelled(CHARACTERISTIC):
        rows = [list(map(formula_text, entries(row))) for row in entries(value)]
    if not 1 <= len(rows) <= LARGEST_ORDER or any(len(row) != len(rows) for row in rows):
        raise InputError(
            f"{CHARACTERISTIC}: expected a square matrix of at most {LARGEST_ORDER} rows, "
            'as in [["lambda + exp(-lambda)"]]'
        )
    return rows


def read_matrix(value: object, reader: Reader) -> Matrix:
    """A single entry may be an equation."""
    rows = rows_of(value)
    if len(rows) == 1 and re.fullmatch("[^=]*=+[^=]*", rows[0][0]):
        left, right = reader.sides(Place(CHARACTERISTIC, rows[0][0]))
        moved = right.arguments[0] if right.head == "-" else joined("-", right)
        return ((left if right.text == "0" else joined("+", left, moved),),)
    return tuple(
        tuple(reader.formula(Place(f"{CHARACTERISTIC}[{j},{k}]", text)) for k, text in enumerate(row))
        for j, row in enumerate(rows)
    )


def characteristic_of(matrix: Matrix, order: Order, reader: Reader) -> Equation:
    scope, notes = reader.scope, reader.notes()
    values = [[meaning(entry, scope) for entry in row] for row in matrix]
    always = f"{CHARACTERISTIC}: this matrix is always singular, so every number is an eigenvalue"
    if any(all(map(is_zero, row)) for row in values):
        raise InputError(always)
    problem = Characteristic.of(matrix, order, scope)
    if are_dependent(problem.boundary.conditions, scope.free):
        raise InputError(always)
    boundary = problem.boundary
    if not boundary.functions_of_eigenvalue and not any(t.power for row in boundary.conditions for t in row):
        raise InputError(
            f"{CHARACTERISTIC}: the eigenvalue {scope.eigenvalue} does not appear: "
            "if it has another name, give that with the key eigenvalue"
        )
    return problem.with_notes(notes)

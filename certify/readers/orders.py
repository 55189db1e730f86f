"""The orders of eigenvalues, by the names that a user gives them."""

from certify.core.errors import InputError
from certify.core.order import (
    FALLING_IMAGINARY_PART,
    FALLING_MODULUS,
    FALLING_REAL_PART,
    IMAGINARY_PART,
    MODULUS,
    REAL_PART,
    Order,
)
from certify.core.problem import Problem

ORDER_NAMES = {
    "real": REAL_PART,
    "modulus": MODULUS,
    "imaginary": IMAGINARY_PART,
    "largest-real": FALLING_REAL_PART,
    "largest-imaginary": FALLING_IMAGINARY_PART,
    "largest-modulus": FALLING_MODULUS,
}


def read_order(written: object) -> Order:
    name = "-".join(str(written).lower().replace("_", " ").split()).removeprefix("smallest-")
    if name not in ORDER_NAMES:
        raise InputError(f"no order is named {name[:40]!r}: the orders are {', '.join(ORDER_NAMES)}")
    return ORDER_NAMES[name]


def in_order(problem: Problem, written: str | None) -> Problem:
    """Only an equation, a matrix, a chain or a pencil can be numbered in another order than its own."""
    if written is None or (order := read_order(written)) == problem.order:
        return problem
    problem.require_order()
    if (reordered := problem.with_order(order)) is None:
        [own] = (name for name, known in ORDER_NAMES.items() if known == problem.order)
        raise InputError(
            f"this operator has only the order {own}: a differential equation or a matrix can have others"
        )
    return reordered

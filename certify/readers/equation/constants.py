"""Expressions that do not depend on the variable: corners, exponents, and the numbers of a condition."""

from certify.core.formula.tree import Tree
from certify.readers.equation.jumps import resolve_jumps
from certify.readers.equation.regularity import constant_fault
from certify.readers.equation.scope import Place, Scope


def exact_constant(tree: Tree, scope: Scope, place: Place) -> Tree:
    """The constant as a statement can hold it."""
    resolved = resolve_jumps(tree, None, scope, place)
    if fault := constant_fault(resolved, scope.free):
        place.fail(fault)
    return resolved

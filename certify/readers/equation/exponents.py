"""Read a condition such as u ~ (x - a)^rho."""

import re
from collections.abc import Iterator

import attrs

from certify.core.formula.algebra import is_zero
from certify.core.formula.balls import enclose
from certify.core.formula.calculus import derivative, substitute
from certify.core.formula.functions import JUMPS
from certify.core.formula.meaning import meaning
from certify.core.formula.place import Place
from certify.core.formula.reading import Reader
from certify.core.formula.scope import Role, Scope
from certify.core.formula.syntax import Syntax, joined
from certify.core.formula.tokens import tokenise
from certify.core.formula.tree import ZERO, Tree, calls
from certify.families.equation.path import Path, surroundings

TILDE = r"(?:[~∼]|\\sim\b)\s*"
ROOTS = {"sqrt": Syntax("number", text="1/2"), "cbrt": Syntax("number", text="1/3")}


def read_exponents(place: Place, path: Path, reader: Reader) -> tuple[str, dict[int, Syntax]]:
    """The unknown, and an exponent for each end at which a factor vanishes. A constant has none."""
    scope = reader.scope
    before, after = re.split(TILDE, place.source, maxsplit=1)
    subject = [token.text for token in tokenise(place._replace(source=before), scope)[:-1]]
    if subject not in ([name, *rest] for name in scope.unknowns for rest in ([], ["(", scope.variable, ")"])):
        place.fail(f"write an exponent as {scope.unknowns[0]} ~ ({scope.variable} - a)^rho")
    place = place.at(len(place.source) - len(after))
    behaviour = reader.formula(place)
    if scope.holds(behaviour, Role.UNKNOWN) or meaning(behaviour, scope) == ZERO:
        place.fail("write the power with which the solution vanishes, or a condition with =")
    found: dict[int, list[Syntax]] = {}
    for base, factors in _powers(behaviour, (), scope):
        exponent = joined("*", *factors or [Syntax("number", text="1")])
        sides = [side for side in path.finite_sides if _has_simple_zero(base, path.end(side), scope)]
        if not sides or _varies(exponent, scope):
            place.fail(f"expected a power of {scope.variable} - a, where a is exactly a finite end")
        for side in sides:
            found.setdefault(side, []).append(exponent)
    return subject[0], {side: attrs.evolve(joined("+", *terms), place=place) for side, terms in found.items()}


def _varies(formula: Syntax, scope: Scope) -> bool:
    return scope.holds(formula, Role.VARIABLE, Role.FUNCTION)


def _powers(
    formula: Syntax, exponent: tuple[Syntax, ...], scope: Scope
) -> Iterator[tuple[Syntax, tuple[Syntax, ...]]]:
    """The factors that hold the variable, each with the factors of its exponent."""
    if not _varies(formula, scope):
        return
    match formula:
        case Syntax("*" | "-" | "()", factors):
            for factor in factors:
                yield from _powers(factor, exponent, scope)
        case Syntax("/", (above, below)):
            yield from _powers(above, exponent, scope)
            yield from _powers(below, (joined("-", Syntax("number", text="1")), *exponent), scope)
        case Syntax("^", (base, power)) if _varies(base, scope):
            yield from _powers(base, (*exponent, power.unbracketed()), scope)
        case Syntax("sqrt" | "cbrt" as root, (base,)):
            yield from _powers(base, (*exponent, ROOTS[root]), scope)
        case Syntax("name", _, name) if name in scope.definitions:
            yield from _powers(scope.definitions[name], exponent, scope)
        case _:
            yield formula, exponent


def _has_simple_zero(formula: Syntax, point: Tree, scope: Scope) -> bool:
    base = meaning(formula, scope)
    if any(each.name in JUMPS for each in calls(base)):
        return False
    try:
        value, slope = (substitute(tree, {"x": point}) for tree in (base, derivative(base)))
    except ZeroDivisionError:
        return False
    return is_zero(value) and not enclose(slope, surroundings(scope.free)).contains(0)

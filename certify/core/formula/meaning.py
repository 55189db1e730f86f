"""The value of a typed formula, as a tree. What is not linear in the unknowns is refused where it stands."""

import math
from collections.abc import Sequence
from functools import lru_cache

from certify.core.formula.calculus import derivative, mapped, substitute
from certify.core.formula.conjugates import require_off_cuts
from certify.core.formula.functions import DIRAC, call, raised
from certify.core.formula.linear import (
    ANYWHERE,
    LARGEST_ORDER,
    apply,
    differentiate,
    side_beside,
    unknowns_in,
)
from certify.core.formula.place import Place
from certify.core.formula.scope import Role, Scope
from certify.core.formula.sites import SITE_FUNCTIONS, is_exact, shift_of, shifted, site_call
from certify.core.formula.syntax import DERIVATIVE, Syntax
from certify.core.formula.tokens import CONJUGATE, DAGGER, PRIME
from certify.core.formula.tree import (
    IMAGINARY_UNIT,
    MINUS_ONE,
    ONE,
    ZERO,
    Call,
    Node,
    Power,
    Product,
    Tree,
    degree,
    minus,
    negative,
    power,
    product,
    quotient,
    symbols,
    times,
    total,
    whole_number,
)
from certify.core.numbers import Gaussian, rational

LARGEST_DEGREE = 32
LARGEST_DEGREE_IN_X = 128  # of a coefficient of a differential equation
LARGEST_EXPONENT = 1000  # of a number
LARGEST_CONSTANT_BITS = 60_000
LARGEST_TREE = 20_000
SIDES = ("left", "right")
LIMITS = ("before", "after")  # an inner corner
EULER = Call("exp", (ONE,))
BUILT_IN: dict[str, Tree] = {
    "i": IMAGINARY_UNIT,
    "pi": "pi",
    "e": EULER,
    "inf": "inf",
    DERIVATIVE: DERIVATIVE,
}
NONLINEAR = "this term is nonlinear, and only linear equations can be certified"


def meaning(syntax: Syntax, scope: Scope) -> Tree:
    try:
        value = _value(syntax, scope)
    except ZeroDivisionError:
        syntax.place.fail(
            "division by zero" if syntax.head in ("/", "^") else "the function has a pole at this point"
        )
    if syntax.head not in ("()", "-", "name"):  # these add nothing to a value
        _require_small(value, syntax.place, scope)
    if not isinstance(value, Gaussian):
        scope.marks.append((value, syntax.place))
    return value


def equalities(sides: Sequence[Syntax], scope: Scope) -> list[Tree]:
    """Left minus right, for each = of a chain. Each side is compared with the last."""
    values = [meaning(side, scope) for side in sides]
    _require_homogeneous(sides, values, scope)
    if not any(map(unknowns_in, values)):
        sides[0].place.at(0).fail(f"this does not hold {' or '.join(scope.unknowns)}")
    return [minus(value, values[-1]) for value in values[:-1]]


def define(name: str, definition: Syntax, scope: Scope) -> None:
    value = meaning(definition, scope)
    is_function = scope.roles.get(name) is Role.FUNCTION or scope.holds(
        definition, Role.VARIABLE, Role.FUNCTION
    )
    role = Role.OPERATOR if DERIVATIVE in symbols(value) else Role.FUNCTION if is_function else Role.CONSTANT
    scope.declare(name, role, value)
    scope.definitions[name] = definition


def _value(syntax: Syntax, scope: Scope) -> Tree:
    head, place = syntax.head, syntax.place
    if head == "number":
        return _number(syntax.text)
    if head == "name":
        return scope.values[syntax.text] if syntax.text in scope.values else BUILT_IN[syntax.text]
    if head == "+":
        return _sum(syntax.arguments, scope)
    if head == CONJUGATE:
        _require_adjoints(scope, place)
        place.fail("h.c. must be added to the terms that it conjugates, as in (A + h.c.)")
    arguments = [meaning(argument, scope) for argument in syntax.arguments]
    first, last = arguments[0], arguments[-1]
    if head == "*":
        return _product(syntax.arguments, arguments, scope)
    if head in ("()", "-"):
        return first if head == "()" else negative(first)
    if head == PRIME:
        return _derivative(first, place)
    if head == DAGGER:
        return _adjoint(first, scope, place)
    if head == "at":
        return shifted(first, shift_of(last) or 0) if scope.has_sites else substitute(first, {"x": last})
    if head in (*SIDES, *LIMITS):
        return _at(first, side_of(syntax), scope)
    if unknowns_in(last) or (unknowns_in(first) and head != "/" and not (head == "^" and last == ONE)):
        place.fail(NONLINEAR)
    if head == "matrix":
        return Call(head, tuple(arguments))
    if head == "/" and DERIVATIVE in symbols(first) and "x" in symbols(last):
        place.fail("it is unclear on which side of p this divides: write (1/f)*p or p*(1/f)")
    value = (
        quotient(first, last)
        if head == "/"
        else _power(first, last, place, scope)
        if head == "^"
        else _function(head, first, place, scope)
    )
    if degree(value, DERIVATIVE) == math.inf:
        place.fail("p and d/dx may appear only in sums, products and whole powers")
    return value


def _function(typed: str, argument: Tree, place: Place, scope: Scope) -> Tree:
    name = "delta" if typed == "kronecker" else typed
    if (
        not scope.has_sites
        or name not in SITE_FUNCTIONS
        or (name == "abs" and isinstance(argument, Gaussian))
    ):
        return call(DIRAC if name == "delta" else name, argument)
    if not is_exact(argument):
        place.fail(
            f"the argument of {typed} must be a polynomial in n with fixed rational coefficients, "
            f"as in {typed}(n - 3)"
        )
    return site_call(name, argument)


@lru_cache(maxsize=4096)
def _number(written: str) -> Gaussian:
    return Gaussian(rational(written))


def _sum(terms: Sequence[Syntax], scope: Scope) -> Tree:
    values: list[Tree] = []
    for term in terms:
        if term.head == CONJUGATE or (term.head == "-" and term.arguments[0].head == CONJUGATE):
            conjugate = _adjoint(total(values), scope, term.place)
            values.append(negative(conjugate) if term.head == "-" else conjugate)
        else:
            values.append(meaning(term, scope))
    _require_homogeneous(terms, values, scope)
    return total(values)


def _require_homogeneous(terms: Sequence[Syntax], values: Sequence[Tree], scope: Scope) -> None:
    if scope.unknowns and any(map(unknowns_in, values)):
        for term, value in zip(terms, values, strict=True):
            if value != ZERO and not unknowns_in(value):
                start = min(part.place.position for part in term.parts())
                term.place.at(start).fail(
                    f"this term is inhomogeneous: each term must hold {' or '.join(scope.unknowns)}, or be 0"
                )


def _product(factors: Sequence[Syntax], values: Sequence[Tree], scope: Scope) -> Tree:
    """An operator acts on all that stands to its right."""
    result = values[0]
    for count, (factor, value) in enumerate(zip(factors[1:], values[1:], strict=True), 1):
        if unknowns_in(result) and (unknowns_in(value) or DERIVATIVE in symbols(value)):
            factor.place.fail(
                NONLINEAR if unknowns_in(value) else "an operator must stand before the unknown"
            )
        if count > 1:
            _require_small(result, factor.place, scope)
        if DERIVATIVE in symbols(result) and unknowns_in(value):
            if degree(result, DERIVATIVE) > LARGEST_ORDER:
                factor.place.fail(f"the order of a derivative is limited to {LARGEST_ORDER}")
            if any(unknown.side != ANYWHERE for unknown in unknowns_in(value)):
                factor.place.fail("differentiate before taking the value at a point, as in u'(0) or (D*u)(0)")
            return apply(result, _product(factors[count:], values[count:], scope))
        result = times(result, value)
    return result


def _derivative(function: Tree, place: Place) -> Tree:
    if DERIVATIVE in symbols(function):
        place.fail("a prime applies only to a function of the variable")
    if any(unknown.side != ANYWHERE for unknown in unknowns_in(function)):
        place.fail("put the prime before the point, as in u'(0)")
    return differentiate(function)


def side_of(value: Syntax) -> int:
    if value.head in SIDES:
        return SIDES.index(value.head)
    return side_beside(int(value.arguments[1].text), LIMITS.index(value.head))


def _at(function: Tree, side: int, scope: Scope) -> Tree:
    """The end of a ray is no point."""
    placed = {u.symbol: u._replace(side=side).symbol for u in unknowns_in(function) if u.side == ANYWHERE}
    return substitute(scope.limits[side](function) if side in scope.limits else function, placed)


def _power(base: Tree, exponent: Tree, caret: Place, scope: Scope) -> Tree:
    if (whole := whole_number(exponent)) is not None:
        limit = LARGEST_EXPONENT if isinstance(base, Gaussian) else _largest_degree(scope)
        if abs(whole) > limit or abs(whole) * _bits(base) > LARGEST_CONSTANT_BITS:
            caret.fail(f"this power is too large: the exponent is limited to {limit}")
        return power(base, whole)
    if base == EULER:
        return call("exp", exponent)
    if base == MINUS_ONE and degree(exponent, "n") == 1:
        slope, offset = map(whole_number, (derivative(exponent, "n"), substitute(exponent, {"n": ZERO})))
        if slope is not None and offset is not None:
            return times(MINUS_ONE if offset % 2 else ONE, "(-1)^n" if slope % 2 else ONE)
    value = raised(base, exponent)
    if base == ZERO and value != ZERO:
        caret.fail("a power of 0 needs a whole exponent")
    return value


def _adjoint(tree: Tree, scope: Scope, place: Place) -> Tree:
    def adjoint(part: Tree) -> Tree:
        match part:
            case Gaussian():
                return part.conjugate()
            case str():
                return scope.adjoints.get(part, part)
            case Product(factors):
                return product(map(adjoint, reversed(factors)))
            case Call("matrix", entries):
                rows = math.isqrt(len(entries))
                return Call("matrix", tuple(adjoint(e) for row in range(rows) for e in entries[row::rows]))
        return mapped(part, adjoint)

    _require_adjoints(scope, place)
    if scope.free and "parameter" in symbols(tree):
        scope.note(f"under a dagger or h.c., {scope.free.name} was taken to be real")
    require_off_cuts(tree, place)
    return adjoint(tree)


def _require_adjoints(scope: Scope, place: Place) -> None:
    if scope.has_sites:
        place.fail("write each band out: the adjoint of the hop t(n) in band 1 is t^*(n - 1) in band -1")
    if not scope.adjoints:
        place.fail("a dagger or h.c. needs a formula of operators, such as a and a†")


def _largest_degree(scope: Scope) -> int:
    return LARGEST_DEGREE_IN_X if scope.is_equation else LARGEST_DEGREE


def _require_small(tree: Tree, place: Place, scope: Scope) -> None:
    if not isinstance(tree, Gaussian):
        if isinstance(tree, Node) and tree.count > LARGEST_TREE:
            place.fail("the formula grows too long here")
        if any(unknown.derivative > LARGEST_ORDER for unknown in unknowns_in(tree)):
            place.fail(f"the order of a derivative is limited to {LARGEST_ORDER}")
        if _degree(tree) > (limit := _largest_degree(scope)):
            place.fail(f"the degree is limited to {limit}")
    if _bits(tree) > LARGEST_CONSTANT_BITS:
        place.fail("the numbers here grow too long")


def _degree(tree: Tree) -> int:
    """In all variables together, with a function counted like its argument."""
    if not isinstance(tree, Node):
        return int(tree in ("x", "p", "n", DERIVATIVE))
    degrees = list(map(_degree, tree.arguments))
    if isinstance(tree, Power):
        return degrees[0] * tree.exponent
    return sum(degrees) if isinstance(tree, Product) else max(degrees)


def _bits(tree: Tree) -> int:
    """About how long the exact numbers of an expansion can get."""
    if isinstance(tree, Gaussian):
        re, im = tree.re, tree.im
        return int((abs(re.numerator) | re.denominator | abs(im.numerator) | im.denominator).bit_length())
    if isinstance(tree, str):
        return 1
    return _bits(tree.base) * tree.exponent if isinstance(tree, Power) else sum(map(_bits, tree.arguments))

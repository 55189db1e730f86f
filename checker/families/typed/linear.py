"""Expand a typed formula into one coefficient for each derivative of each unknown (SPEC 8.11)."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial, reduce
from typing import NamedTuple, NoReturn, TypeVar

import attrs
from flint import arb, fmpq

from checker.core import limits
from checker.core.compare import require
from checker.core.errors import InvalidError
from checker.core.expressions import folding, formulas
from checker.core.expressions.algebra import Identities
from checker.core.expressions.folding import HALF, call, over, times, total
from checker.core.expressions.formulas import LAMBDA, MINUS_ONE, ONE, ZERO, X, degree_in, number, parts
from checker.core.expressions.functions import divisors
from checker.core.expressions.tree import RATIONAL, Expression
from checker.determinant.balls import Symbols
from checker.determinant.pieces import Budget, Piece, half_line, moving_cuts
from checker.families.typed.syntax import LIMITS, RECIPROCALS, SIDES, Numeral, beside_corner, corner_of

K = TypeVar("K")

JUMPS = ("abs", "sign")
NEARBY = number(fmpq(1, 2**80))  # a derivative at a point needs its function to be smooth this far around


class Key(NamedTuple):
    """A derivative of an unknown, everywhere or at one end. With no unknown it is a power of d/dx."""

    unknown: int | None
    derivative: int = 0
    side: int | None = None
    delta: Expression | None = None  # the argument of a delta function that multiplies it


FUNCTION = Key(None)
Form = dict[
    Key, Expression
]  # a sum of coefficients times their keys. It has unknowns in all keys, or in none


def refuse(expected: str) -> NoReturn:
    raise InvalidError(f"operator: expected {expected}")


@attrs.frozen
class Scope:
    """What all formulas of one statement share."""

    symbols: Mapping[str, Form]
    definitions: Mapping[str, Expression]
    constants: Symbols
    budget: Budget = attrs.Factory(Budget)

    @property
    def anywhere(self) -> Piece:
        """A piece for formulas that do not hold x."""
        return Piece(ZERO, ONE, False, self.constants, self.budget)


@attrs.frozen
class Expansion:
    """Terms may cancel, so it notes all that must be proved for the typed formulas to have a meaning."""

    scope: Scope
    sides: Mapping[int, tuple[Expression, Piece]] | None = None  # in a condition: the point and piece of each
    calls: list[Expression] = attrs.Factory(list)  # of the eigenvalue
    divisors: list[Expression] = attrs.Factory(list)
    jumps: list[Expression] = attrs.Factory(list)
    differentiated: list[Expression] = attrs.Factory(list)

    def form(self, tree: Expression, depth: int = 0) -> Form:
        limits.within(depth, limits.DEFINITION_DEPTH, "the depth of a formula with its definitions")
        head = tree.head
        if isinstance(head, Numeral):
            return self.priced({FUNCTION: number(head.value)})
        name = str(head)
        if not tree.arguments and name in self.scope.definitions:
            return self.form(self.scope.definitions[name], depth + 1)
        if not tree.arguments:
            return self.scope.symbols[name]
        if name in (*SIDES, *LIMITS, "at"):
            return self.priced(self._value_at(tree, depth + 1))
        return self.priced(self._combined(name, [self.form(part, depth + 1) for part in tree.arguments]))

    def function(self, tree: Expression, depth: int = 0) -> Expression:
        return _plain(self.form(tree, depth), "no unknown and no operator in a constant or an exponent")

    def difference(self, a: Expression, b: Expression) -> Form:
        return self._combined("+", [self.form(a), self._combined("-", [self.form(b)])])

    def derivative(self, form: Form) -> Form:
        return self.priced(self._derivative(form, has_operand=True))

    def _combined(self, head: str, forms: Sequence[Form]) -> Form:
        first, last = forms[0], forms[-1]
        match head:
            case "()":
                return first
            case "-":
                return {key: times(MINUS_ONE, c) for key, c in first.items()}
            case "+":
                return _homogeneous(_collected(term for form in forms for term in form.items()))
            case "*":
                return reduce(lambda right, left: self._product(left, right), reversed(forms))
            case "/":
                return self._quotient(first, self._argument(last))
            case "^":
                return self._power(first, self._argument(last))
            case "'":
                if _is_operator(first):
                    refuse("no prime on an operator")
                return self._derivative(first, has_operand=False)
            case "delta":
                return {Key(None, delta=self._argument(first)): ONE}
        return {FUNCTION: self._call(head, self._argument(first))}

    def _argument(self, form: Form) -> Expression:
        return _plain(form, "a linear equation, with no unknown or operator in a function or denominator")

    def _product(self, left: Form, right: Form) -> Form:
        if _has_unknown(left):
            left, right = right, left
            if any(key.unknown is not None or key.derivative for key in left):
                refuse("a linear equation, with no unknown or operator to the right of an unknown")
        if any(key.delta for key in left) and any(key.delta for key in right):
            refuse("no product of delta functions")
        derivatives = [right]
        for _ in range(max(key.derivative for key in left)):
            derivatives.append(self.derivative(derivatives[-1]))
        terms = (
            (key._replace(delta=key.delta or own.delta), times(a, b))
            for own, a in left.items()
            for key, b in derivatives[own.derivative].items()
        )
        return self.priced(_collected(terms))

    def _derivative(self, form: Form, has_operand: bool) -> Form:
        """By Leibniz's rule. After d/dx a function multiplies an operand, which is still to come."""
        terms = []
        for key, c in form.items():
            if key.side is not None or key.delta is not None:
                refuse("no derivative of a value at an end, or of a delta function")
            terms.append((key, folding.derivative(c)))
            if X in parts(c):
                self.differentiated.extend(by_power(c, self.scope.budget).values())
            if has_operand or key.unknown is not None:
                limits.within(key.derivative + 1, limits.EQUATION_ORDER, "the order of a derivative")
                terms.append((key._replace(derivative=key.derivative + 1), c))
        return _collected(terms)

    def _quotient(self, form: Form, below: Expression) -> Form:
        if _is_operator(form) and X in parts(below):
            refuse("only a constant under an operator")
        self.divisors.append(below)
        return {key: over(c, below) for key, c in form.items()}

    def _power(self, form: Form, exponent: Expression) -> Form:
        whole = folding.whole_number(exponent)
        if whole is not None and whole >= 0 and not _has_unknown(form):
            if not _is_operator(form):
                return {FUNCTION: folding.power(form[FUNCTION], whole)}
            limits.within(whole, limits.EQUATION_ORDER, "the order of a derivative")
            return self._combined("*", [*[form] * whole, {FUNCTION: ONE}])
        if whole == 1:
            return form
        return {FUNCTION: self._noted(folding.raised(self._argument(form), exponent))}

    def _call(self, name: str, z: Expression) -> Expression:
        if name in RECIPROCALS:
            return self._noted(over(ONE, call(RECIPROCALS[name], z)))
        if name == "cot":
            return self._noted(over(call("cos", z), call("sin", z)))
        if name == "cbrt":
            return self._noted(folding.raised(z, number(fmpq(1, 3))))
        if name == "erfc":
            return folding.minus(ONE, self._call("erf", z))
        if name == "step":
            return times(HALF, total(ONE, self._call("sign", z)))
        if name in JUMPS:
            self.jumps.append(call(name, z))
        return self._noted(call(name, z))

    def _noted(self, formula: Expression) -> Expression:
        self.divisors.extend(divisors(formula))
        for part in parts(formula):
            if part.arguments and part.head not in RATIONAL and LAMBDA in parts(part):
                if X in parts(part):
                    refuse("no function of the variable and the eigenvalue together")
                self.calls.append(part)
        return formula

    def _value_at(self, tree: Expression, depth: int) -> Form:
        """At an end, a jump has its value on the piece beside that end."""
        if self.sides is None:
            refuse("a value at a point only in a condition, and not inside another")
        inner = Expansion(self.scope)
        if tree.head != "at":
            head = str(tree.head)
            side = SIDES.index(head) if head in SIDES else beside_corner(corner_of(tree), LIMITS.index(head))
            return self.at_side(inner.form(tree.arguments[0], depth), inner, side)
        form = {FUNCTION: inner.function(tree.arguments[0], depth)}
        point = self._argument(self.form(tree.arguments[1], depth))
        if X in parts(point) or LAMBDA in parts(point):
            refuse("a constant as the point of a value")
        point = resolved(point, self.scope.anywhere)
        around = attrs.evolve(
            self.scope.anywhere, start=folding.minus(point, NEARBY), step=total(NEARBY, NEARBY)
        )
        return self._placed(form, inner, point, around if inner.differentiated else None)

    def at_side(self, form: Form, inner: "Expansion", side: int) -> Form:
        """The value of a form that `inner` has made."""
        point, piece = (self.sides or {}).get(side) or refuse("conditions at regular ends and inner corners")
        if _is_operator(form):
            refuse("an unknown for each operator to act on")
        placed = self._placed(form, inner, point, piece)
        return {key if key.unknown is None else key._replace(side=side): c for key, c in placed.items()}

    def _placed(self, form: Form, inner: "Expansion", point: Expression, piece: Piece | None) -> Form:
        def there(formula: Expression) -> Expression:
            return formulas.substitute(resolved(formula, piece) if piece else formula, {"x": point})

        # Folding takes a root on its cut from above, and a limit may come from below.
        cuts = moving_cuts(resolved(c, piece) for c in (*form.values(), *inner.divisors)) if piece else []
        roots = [root for root in cuts if not is_zero(folding.substitute(there(root.arguments[0]), {}))]
        for formula in (*roots, *inner.differentiated):
            self.scope.anywhere.value(there(formula), arb(0))
        self.divisors.extend(folding.substitute(there(formula), {}) for formula in inner.divisors)
        self.jumps.extend(map(there, inner.jumps))
        self.calls.extend(inner.calls)
        return {key: folding.substitute(there(c), {}) for key, c in form.items()}

    def priced(self, form: Form) -> Form:
        for c in form.values():
            limits.within(c.size, limits.COEFFICIENT_NODES, "the size of an expanded coefficient")
            limits.within(_depth(c), limits.NESTING, "the depth of an expanded coefficient")
        self.scope.budget.spend(*form.values())
        return form


def resolved(formula: Expression, piece: Piece) -> Expression:
    """With each abs and sign replaced by what it is inside the piece."""

    def build(head: str, *arguments: Expression) -> Expression:
        built = folding.rebuilt(head, *arguments)
        if head not in JUMPS or built.head != head:
            return built
        cones = piece.cones(arguments[0], half_line)
        require(len(cones) == 1, "typed.sign", "the argument of abs, sign or step has one sign on each piece")
        sign = ONE if cones == {"positive"} else MINUS_ONE
        return times(sign, arguments[0]) if head == "abs" else sign

    piece.budget.spend(formula)
    return formulas.substitute(formula, {}, build)


def by_power(formula: Expression, budget: Budget) -> dict[int, Expression]:
    """Its coefficients as a polynomial in the eigenvalue. Any other function of that stays whole."""
    if (degree := degree_in(formula, "lambda")) is None:
        return {0: formula}
    if degree > limits.EIGENVALUE_POWER:
        refuse(f"a polynomial in the eigenvalue, of a degree of at most {limits.EIGENVALUE_POWER}")
    if degree == 0 or formula == LAMBDA:
        return {degree: ONE if degree else formula}
    operands = [by_power(argument, budget) for argument in formula.arguments]
    if formula.head == "+":
        return _collected(term for operand in operands for term in operand.items())
    if formula.head == "/":
        return {m: over(c, formula.arguments[1]) for m, c in operands[0].items()}
    return reduce(partial(_polynomial_product, budget), operands)


def is_zero(formula: Expression) -> bool:
    try:
        return Identities().is_zero(formula)
    except InvalidError:  # the algebra was given up at a limit, which proves nothing
        return False


def _polynomial_product(
    budget: Budget, a: Mapping[int, Expression], b: Mapping[int, Expression]
) -> dict[int, Expression]:
    product = _collected((m + k, times(u, v)) for m, u in a.items() for k, v in b.items())
    budget.spend(*product.values())
    return product


def _collected(terms: Iterable[tuple[K, Expression]]) -> dict[K, Expression]:
    groups: dict[K, list[Expression]] = {}
    for key, c in terms:
        groups.setdefault(key, []).append(c)
    return {key: total(*group) for key, group in groups.items()}


def _homogeneous(form: Form) -> Form:
    if not _has_unknown(form):
        return form
    if any(key.unknown is None and c != ZERO for key, c in form.items()):
        refuse("a homogeneous equation, in which each term holds an unknown or is 0")
    return {key: c for key, c in form.items() if key.unknown is not None}


def _plain(form: Form, expected: str) -> Expression:
    return form[FUNCTION] if form.keys() == {FUNCTION} else refuse(expected)


def _has_unknown(form: Form) -> bool:
    return any(key.unknown is not None for key in form)


def _is_operator(form: Form) -> bool:
    return not _has_unknown(form) and form.keys() != {FUNCTION}


def _depth(formula: Expression) -> int:
    return 1 + max(map(_depth, formula.arguments), default=0)

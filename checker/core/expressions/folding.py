"""Build formulas with their exact constants worked out (SPEC 4.16). Each result has the value of what was asked."""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce

from flint import fmpq

from checker.core import limits
from checker.core.compare import require
from checker.core.exact import Complex
from checker.core.expressions import formulas, functions
from checker.core.expressions.formulas import IMAGINARY_UNIT, MINUS_ONE, ONE, ZERO, apply, number
from checker.core.expressions.tree import Expression

HALF = number(fmpq(1, 2))
EULER = apply("exp", ONE)
PLAIN_VALUES = {
    **{(name, ZERO): ONE for name in ("exp", "cos", "cosh")},
    **{(name, ZERO): ZERO for name in ("sin", "tan", "sinh", "tanh", "erf", "arctan")},
    ("log", ONE): ZERO,
}


def exact_value(formula: Expression) -> Complex | None:
    """If it is made of numbers and i alone, by sums and products."""
    if isinstance(formula.head, fmpq):
        return Complex(formula.head, fmpq(0))
    if formula.head not in ("+", "*"):
        return Complex(fmpq(0), fmpq(1)) if formula == IMAGINARY_UNIT else None
    values = []
    for argument in formula.arguments:
        if (value := exact_value(argument)) is None:
            return None
        values.append(value)
    return reduce(_sum if formula.head == "+" else _product, values)


def constant(z: Complex) -> Expression:
    return formulas.total(number(z.re), formulas.times(number(z.im), IMAGINARY_UNIT))


def whole_number(formula: Expression) -> int | None:
    return int(formula.head.p) if isinstance(formula.head, fmpq) and formula.head.q == 1 else None


def total(*terms: Expression) -> Expression:
    numbers, others = _sorted_out("+", terms)
    return formulas.total(*map(constant, [reduce(_sum, numbers)] if numbers else []), *others)


def times(*factors: Expression) -> Expression:
    numbers, others = _sorted_out("*", factors)
    return formulas.times(*map(constant, [reduce(_product, numbers)] if numbers else []), *others)


def minus(a: Expression, b: Expression) -> Expression:
    return total(a, times(MINUS_ONE, b))


def over(a: Expression, b: Expression) -> Expression:
    if (z := exact_value(b)) is None:
        return formulas.over(a, b)
    square = z.re**2 + z.im**2
    require(square != 0, "formula.finite", "each reciprocal and function is finite")
    return times(a, constant(Complex(z.re / square, -z.im / square)))


def power(base: Expression, exponent: int) -> Expression:
    if exponent < 0:
        return over(ONE, power(base, -exponent))
    is_number = exact_value(base) is not None
    limits.within(exponent, limits.NUMBER_DIGITS if is_number else limits.DERIVED_DEGREE, "a whole exponent")
    if exponent < 2 or not is_number:
        return formulas.power(base, exponent)
    root = power(base, exponent // 2)
    return times(root, root, power(base, exponent % 2))


def raised(base: Expression, exponent: Expression) -> Expression:
    """The principal power. A whole power has no cut, and a half is written with a square root."""
    halves = whole_number(times(number(2), exponent))
    if halves is not None and halves % 2 == 0:
        return power(base, halves // 2)
    if base == EULER:
        return call("exp", exponent)
    if halves is None:
        return ONE if base == ONE else apply("pow", base, exponent)
    positive = times(power(base, abs(halves) // 2), call("sqrt", base))
    return positive if halves > 0 else over(ONE, positive)


def call(name: str, argument: Expression) -> Expression:
    z = exact_value(argument)
    if z is not None and name == "abs":
        return call("sqrt", number(z.re**2 + z.im**2))
    if z is not None and name == "sqrt" and z.im == 0:
        if z.re < 0:
            return times(IMAGINARY_UNIT, call("sqrt", number(-z.re)))
        if (root := fmpq(z.re.p.isqrt(), z.re.q.isqrt())) ** 2 == z.re:
            return number(root)
    return PLAIN_VALUES.get((name, argument)) or apply(name, argument)


def rebuilt(head: str, *arguments: Expression) -> Expression:
    if head == "^":
        return power(arguments[0], len(arguments))
    builders: Mapping[str, Callable[..., Expression]] = {"+": total, "*": times, "/": over, "pow": raised}
    return builders[head](*arguments) if head in builders else call(head, *arguments)


def substitute(formula: Expression, values: Mapping[str, Expression]) -> Expression:
    return formulas.substitute(formula, values, rebuilt)


def derivative(formula: Expression) -> Expression:
    """In forms that lose nothing to cancellation, and bring no needless denominator."""
    return substitute(functions.derivative(formula, _by_chain_rule), {})


def _by_chain_rule(formula: Expression, slope: Callable[[Expression], Expression]) -> Expression:
    name, a, b = str(formula.head), formula.arguments[0], formula.arguments[-1]
    if name == "pow":
        by_base = times(b, raised(a, minus(b, ONE)), slope(a))
        return total(by_base, times(formula, apply("log", a), slope(b)))
    if name in functions.QUOTIENTS:
        return times(over(ONE, power(apply(functions.QUOTIENTS[name][1], a), 2)), slope(a))
    if name in ("abs", "sign"):
        return times(apply("sign", a), slope(a)) if name == "abs" else ZERO
    return functions.by_chain_rule(formula, slope)


def _sorted_out(head: str, operands: Sequence[Expression]) -> tuple[list[Complex], list[Expression]]:
    """The numbers among the operands of a sum or product, and the others."""
    flat = [part for whole in operands for part in (whole.arguments if whole.head == head else [whole])]
    values = list(map(exact_value, flat))
    others = [part for part, value in zip(flat, values, strict=True) if value is None]
    return [value for value in values if value is not None], others


def _sum(a: Complex, b: Complex) -> Complex:
    return _short(a.plus(b))


def _product(a: Complex, b: Complex) -> Complex:
    return _short(a.times(b))


def _short(z: Complex) -> Complex:
    bits = max(part.height_bits() for part in z)
    limits.within(bits, limits.CONSTANT_BITS, "the length of a constant in bits")
    return z

"""The functions delta, step, sign and abs of the site, decided exactly (SPEC 4.7)."""

from math import prod

from flint import fmpq, fmpq_poly

from checker.core import limits
from checker.core.compare import require
from checker.core.errors import InvalidError
from checker.core.expressions.formulas import number, parts, times
from checker.core.expressions.tree import SWITCHES, Expression


def has_switch(formula: Expression) -> bool:
    return any(part.head in SWITCHES for part in parts(formula))


def settled(formula: Expression, first: int, way: int) -> Expression:
    """The same at each site first + way·t, for t ≥ 0, with no switch. The way 0 stands for one site."""
    arguments = tuple(settled(argument, first, way) for argument in formula.arguments)
    if formula.head not in SWITCHES:
        return formula._replace(arguments=arguments)
    polynomial = _exactly(arguments[0], fmpq_poly([first, way]))
    sign = (polynomial[0] > 0) - (polynomial[0] < 0)
    keeps_sign = polynomial.is_zero() or (sign != 0 and all(sign * c >= 0 for c in polynomial.coeffs()))
    require(keeps_sign, "expression.settled", "the argument of each switch keeps its sign far out")
    if formula.head == "abs":
        return times(number(sign), arguments[0])
    return number({"delta": int(sign == 0), "step": int(sign >= 0), "sign": sign}[str(formula.head)])


def _exactly(formula: Expression, site: fmpq_poly) -> fmpq_poly:
    """The reader has let only numbers, n and arithmetic into a switch."""
    if not formula.arguments:
        return fmpq_poly([formula.head]) if isinstance(formula.head, fmpq) else site
    arguments = [_exactly(argument, site) for argument in formula.arguments]
    bits = sum(max(a.numer().height_bits(), a.denom().bit_length()) for a in arguments)
    limits.within(bits, limits.CONSTANT_BITS, "the length of a constant in bits")
    if formula.head == "+":
        return sum(arguments, fmpq_poly())
    if formula.head != "/":
        limits.within(sum(argument.degree() for argument in arguments), limits.DEGREE, "the degree in n")
        return prod(arguments, start=fmpq_poly([1]))
    if arguments[1].is_zero() or Expression("n") in parts(formula.arguments[1]):
        raise InvalidError("inside delta, step, sign or abs, a divisor must be a constant other than 0")
    return arguments[0] / arguments[1][0]

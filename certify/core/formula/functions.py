"""The table of functions, for every kind of formula. Roots, logarithms and powers are principal."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import gmpy2
from gmpy2 import mpq

from certify.core.formula.tree import (
    HALF,
    IMAGINARY_UNIT,
    ONE,
    ZERO,
    Call,
    Quotient,
    Tree,
    minus,
    negative,
    parts,
    plus,
    power,
    quotient,
    times,
    whole_number,
)
from certify.core.numbers import Gaussian

LARGEST_POWER = 32
DIRAC = "dirac"  # in a tree, the delta function that a user types


class Primitive(NamedTuple):
    """A function that stays in a tree. The evaluators call it by this name, unless it jumps."""

    slope: Callable[[Tree], Tree]
    exact: tuple[Tree, Tree] | None = None  # an argument at which the value is known, and that value
    has_cut: bool = False  # along (−∞, 0]
    ratio: tuple[str, str] | None = None  # the two functions of which it is the quotient
    jumps: bool = False
    parity: int = 0  # f(−z) is parity·f(z), unless this is 0


PRIMITIVES = {
    "exp": Primitive(lambda a: call("exp", a), (ZERO, ONE)),
    "log": Primitive(lambda a: quotient(ONE, a), (ONE, ZERO), has_cut=True),
    "sqrt": Primitive(lambda a: quotient(HALF, call("sqrt", a)), has_cut=True),
    "sin": Primitive(lambda a: call("cos", a), (ZERO, ZERO), parity=-1),
    "cos": Primitive(lambda a: negative(call("sin", a)), (ZERO, ONE), parity=1),
    "tan": Primitive(lambda a: power(call("cos", a), -2), (ZERO, ZERO), ratio=("sin", "cos")),
    "sinh": Primitive(lambda a: call("cosh", a), (ZERO, ZERO), parity=-1),
    "cosh": Primitive(lambda a: call("sinh", a), (ZERO, ONE), parity=1),
    "tanh": Primitive(lambda a: power(call("cosh", a), -2), (ZERO, ZERO), ratio=("sinh", "cosh")),
    "erf": Primitive(
        lambda a: quotient(times(Gaussian(2), call("exp", negative(power(a, 2)))), call("sqrt", "pi")),
        (ZERO, ZERO),
    ),
    "arctan": Primitive(lambda a: quotient(ONE, plus(ONE, power(a, 2))), (ZERO, ZERO)),
    "abs": Primitive(lambda a: call("sign", a), jumps=True),
    "sign": Primitive(lambda a: call("delta", a), jumps=True),
    "delta": Primitive(lambda a: call("delta", a), jumps=True),  # it marks the derivative of a jump
    DIRAC: Primitive(lambda a: call("delta", call(DIRAC, a)), jumps=True),
}
DERIVED: dict[str, Callable[[Tree], Tree]] = {
    "cot": lambda a: quotient(call("cos", a), call("sin", a)),
    "sec": lambda a: quotient(ONE, call("cos", a)),
    "csc": lambda a: quotient(ONE, call("sin", a)),
    "coth": lambda a: quotient(ONE, call("tanh", a)),
    "sech": lambda a: quotient(ONE, call("cosh", a)),
    "csch": lambda a: quotient(ONE, call("sinh", a)),
    "erfc": lambda a: minus(ONE, call("erf", a)),
    "cbrt": lambda a: raised(a, Gaussian(mpq(1, 3))),
    "step": lambda a: times(HALF, plus(ONE, call("sign", a))),
}
SYNONYMS = {
    "ln": "log",
    "atan": "arctan",
    "cosec": "csc",
    "cosech": "csch",
    "sgn": "sign",
    "heaviside": "step",
}
# As people type them. The name delta is not among them, since it may be a parameter.
FUNCTIONS = (*(name for name in PRIMITIVES if name not in ("delta", DIRAC)), *DERIVED, *SYNONYMS)
DELTAS = ("delta", "kronecker")  # an equation has the first, and a lattice has both
JUMPS = tuple(name for name, function in PRIMITIVES.items() if function.jumps)
ONLY_IN_EQUATIONS = ("pow", "log", "erf", "arctan", *JUMPS)


def call(name: str, argument: Tree) -> Tree:
    """Values that are plainly exact are folded. It raises ZeroDivisionError at a plain pole."""
    if name in DERIVED:
        return DERIVED[name](argument)
    if (exact := PRIMITIVES[name].exact) and argument == exact[0]:
        return exact[1]
    if name == "abs" and isinstance(argument, Gaussian):
        return call("sqrt", argument * argument.conjugate())
    if name == "sqrt" and isinstance(argument, Gaussian) and not argument.im:
        if argument.re < 0:
            return times(IMAGINARY_UNIT, call("sqrt", -argument))
        fraction = argument.re.numerator, argument.re.denominator
        if all(map(gmpy2.is_square, fraction)):
            return Gaussian(mpq(*map(gmpy2.isqrt, fraction)))
    return Call(name, (argument,))


def raised(base: Tree, exponent: Tree) -> Tree:
    """A whole power has no cut, and a half is written with a square root."""
    halves = whole_number(times(Gaussian(2), exponent))
    if halves is None or abs(halves) > 2 * LARGEST_POWER:
        return ONE if base == ONE else Call("pow", (base, exponent))
    if halves < 0:
        return quotient(ONE, raised(base, negative(exponent)))
    return times(power(base, halves // 2), call("sqrt", base) if halves % 2 else ONE)


def has_cut(name: str) -> bool:
    """In its first argument."""
    return name == "pow" or (name in PRIMITIVES and PRIMITIVES[name].has_cut)


class Hazard(NamedTuple):
    """A value that must keep off 0, or off the whole cut (−∞, 0] if it is the argument of a named function."""

    tree: Tree
    function: str | None = None

    @property
    def has_cut(self) -> bool:
        return self.function is not None


def hazards(tree: Tree) -> Iterator[Hazard]:
    """Inner ones come first, so that each is finite where those before it are harmless."""
    for part in parts(tree):
        match part:
            case Quotient(_, below):
                yield Hazard(below)
            case Call(name, (argument, *_)) if has_cut(name):
                yield Hazard(argument, name)
            case Call("arctan", (argument,)):
                yield Hazard(plus(ONE, power(argument, 2)), "arctan")
            case Call(name, arguments) if ratio := PRIMITIVES[name].ratio:
                yield Hazard(Call(ratio[1], arguments))

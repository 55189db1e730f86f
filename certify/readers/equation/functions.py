"""The functions that an equation may use, written with the few that a statement has."""

from collections.abc import Callable
from functools import partial

from gmpy2 import mpq

from certify.core.formula.calculus import HALF, call, quotient, raised
from certify.core.formula.tree import ONE, Tree, plus, times
from certify.core.numbers import Gaussian

PLAIN = ("exp", "log", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh")
RECIPROCALS = {"sec": "cos", "csc": "sin", "cosec": "sin", "sech": "cosh", "csch": "sinh", "cosech": "sinh"}


def _reciprocal(name: str, argument: Tree) -> Tree:
    return quotient(ONE, call(name, argument))


def _absolute(argument: Tree) -> Tree:
    if isinstance(argument, Gaussian):
        return call("sqrt", argument * argument.conjugate())
    return ("abs", argument)


def _step(argument: Tree) -> Tree:
    return times(HALF, plus(ONE, ("sign", argument)))


FUNCTIONS: dict[str, Callable[[Tree], Tree]] = {
    **{name: partial(call, name) for name in PLAIN},
    **{name: partial(_reciprocal, below) for name, below in RECIPROCALS.items()},
    "cot": lambda a: quotient(call("cos", a), call("sin", a)),
    "coth": lambda a: quotient(ONE, call("tanh", a)),
    "ln": partial(call, "log"),
    "cbrt": lambda a: raised(a, Gaussian(mpq(1, 3))),
    "abs": _absolute,
    "sign": partial(call, "sign"),
    "sgn": partial(call, "sign"),
    "step": _step,
    "heaviside": _step,
}

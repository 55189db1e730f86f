"""A lattice with sqrt(n) in a band is a formula in ladder operators. Its refusal shows that formula."""

from collections.abc import Mapping
from functools import reduce

from certify.core.errors import InputError
from certify.core.formula import tree
from certify.core.formula.algebra import are_equal
from certify.core.formula.tree import ONE, Call, Power, Quotient, Sum, Tree
from certify.core.numbers import Gaussian

EXAMPLE = '-1 = "sqrt(n)", 0 = "n" and 1 = "sqrt(n + 1)" on N are "adag + adag*a + a"'
Product = tuple[list[Tree], list[Tree]]  # the factors outside a root of n, and those under one


def with_ladder_formula(error: InputError, bands: Mapping[int, Tree], is_half_line: bool) -> InputError:
    """The lattice's refusal, with the way out if a root of n may be its cause."""
    if not any(roots for entry in bands.values() for _, roots in _products(entry)):
        return error
    terms = [
        _term(offset, *product) for offset, entry in sorted(bands.items()) for product in _products(entry)
    ]
    if is_half_line and all(terms):
        formula = " + ".join(map(str, terms)).replace("+ -", "- ")
        return InputError(f'a band cannot hold sqrt(n). The same operator is the formula "{formula}"')
    return InputError(f"{error}. Roots of n can be stated by ladder operators: the bands {EXAMPLE}")


def _products(entry: Tree) -> list[Product]:
    match entry:
        case Call("sqrt", (argument,)) if "n" in tree.symbols(argument):
            return [([], [argument])]
        case Sum(arguments):
            return [product for argument in arguments for product in _products(argument)]
        case Quotient(above, below):
            return [([*plain, Quotient(ONE, below)], roots) for plain, roots in _products(above)]
        case tree.Product(arguments):
            sums: list[list[Product]] = [
                _products(a) if any(roots for _, roots in _products(a)) else [([a], [])] for a in arguments
            ]
            return reduce(lambda a, b: [(p + q, r + s) for p, r in a for q, s in b], sums)
    return [([entry], [])]


def _term(offset: int, plain: list[Tree], roots: list[Tree]) -> str | None:
    """Row n of f(a†a)·a^d is f(n)·√((n + 1)…(n + d)), and that of f(a†a)·a†^d is f(n)·√(n(n − 1)…(n − d + 1))."""
    shifts = range(1, offset + 1) if offset > 0 else range(offset + 1, 1)
    wanted = tree.product(tree.plus("n", Gaussian(shift)) for shift in shifts)
    factor = _written(tree.product(plain))
    if factor is None or not are_equal(tree.product(roots), wanted):
        return None
    ladder = ("a" if offset > 0 else "adag") + (f"^{abs(offset)}" if abs(offset) > 1 else "")
    return f"{factor}*{ladder}".removeprefix("1*") if offset else factor


def _written(entry: Tree) -> str | None:
    """With a†a for n. None if it is no polynomial in n."""
    if isinstance(entry, Gaussian):
        return f"({entry.re} + {entry.im}*i)".replace("+ -", "- ") if entry.im else str(entry.re)
    if isinstance(entry, str):
        return {"n": "adag*a", "pi": "pi"}.get(entry)
    parts = [_written(argument) for argument in entry.arguments]
    if None in parts or not tree.is_polynomial(entry, "n"):
        return None
    match entry:
        case Sum():
            return f"({' + '.join(map(str, parts))})"
        case Power(_, exponent):
            return f"({parts[0]})^{exponent}"
        case Quotient():
            return f"(({parts[0]})/({parts[1]}))"
        case Call(name):
            return f"{name}({parts[0]})"
    return "*".join(map(str, parts))

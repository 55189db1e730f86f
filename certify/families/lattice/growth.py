"""How a lattice's entries grow with n: a polynomial whose coefficients are known to lie in boxes."""

from collections.abc import Sequence
from functools import reduce
from itertools import zip_longest
from operator import mul

from flint import acb, acb_poly, arb, arb_poly

from certify.core.errors import InputError
from certify.core.formula.calculus import substitute
from certify.core.formula.parameters import FreeParameter
from certify.core.formula.sites import past_jumps
from certify.core.formula.tree import Call, Node, Power, Product, Sum, Tree, plus, symbols, times
from certify.core.formula.values import evaluate
from certify.core.numbers import Gaussian, precision, to_acb

GROWTH_BITS = 192  # the terms of a polynomial cancel at a far well
WINDOW = 64  # the checker looks at this many sites one by one
FAR_WINDOWS = [WINDOW * 2**k for k in range(9)]  # and at so many, if that fails (SPEC 4.7)


def growth(tree: Tree, directions: Sequence[int], parameter: FreeParameter | None, is_far: bool) -> acb_poly:
    """Bounded terms become boxes. The checker's boxes are the same, so the two agree on what is admissible."""
    if not symbols(tree) & {"n", "(-1)^n"}:
        with precision(GROWTH_BITS):
            constant = evaluate(tree, 0, parameter.middle if parameter else 0)
        if not abs(constant) < 1e100:
            raise InputError("a constant is undefined, or larger than 1e100")
        return acb_poly([to_acb(constant)])
    if not isinstance(tree, Node):
        return acb_poly([0, 1] if tree == "n" else [arb(0, 1)])
    *others, last = (growth(argument, directions, parameter, is_far) for argument in tree.arguments)
    match tree:
        case Power(_, exponent):
            return reduce(mul, [last] * exponent)
        case Sum():
            return sum(others, last)
        case Product():
            return reduce(mul, others, last)
    operation = tree.name if isinstance(tree, Call) else "/"
    if operation == "/" and is_far and last.degree() > 0:
        return _divided(others[0], last, directions)
    box = _range(operation, last, directions, FAR_WINDOWS if is_far else [WINDOW])
    if box is None or not box.is_finite():
        name = "a quotient" if operation == "/" else f"{operation}(...)"
        raise InputError(f"outside the theory: {name} of n is not bounded at every site, or not provably so")
    return others[0] * box if others else acb_poly([box])


def side_growth(tree: Tree, origin: int, way: int, parameter: FreeParameter | None, is_far: bool) -> acb_poly:
    """From the origin on in one direction: the growth past the last jump, and a box for the sites before it."""
    for distance in (2**k for k in range(FAR_WINDOWS[-1].bit_length())):
        if (plain := past_jumps(tree, first := origin + way * distance, way)) is not None:
            break
    else:
        raise InputError(f"delta, step, sign and abs may change only within {FAR_WINDOWS[-1]} sites of n = 0")
    moved = substitute(plain, {"n": plus(times(Gaussian(way), "n"), Gaussian(first))})
    far, misses = growth(moved, (1,), parameter, is_far)(acb_poly([-way * first, way])), acb(0)
    for n in range(origin, first, way):
        with precision(GROWTH_BITS):
            value = evaluate(tree, n, parameter.middle if parameter else 0)
        if not abs(value) < 1e100:
            raise InputError(f"an entry is undefined at n = {n}, or larger than 1e100")
        misses = misses.union(to_acb(value) - far(acb(n)))
    return far + misses


def hull(sides: Sequence[acb_poly]) -> acb_poly:
    columns = zip_longest(*(side.coeffs() for side in sides), fillvalue=acb(0))
    return acb_poly([reduce(acb.union, column) for column in columns])


def _range(
    operation: str, argument: acb_poly, directions: Sequence[int], windows: Sequence[int]
) -> acb | None:
    if argument.degree() <= 0:
        return 1 / argument[0] if operation == "/" else getattr(argument[0], operation)()
    real, imaginary = (arb_poly([getattr(c, part) for c in argument.coeffs()]) for part in ("real", "imag"))
    turn = arb(0, 4)
    if operation in ("sin", "cos"):
        return getattr(acb(turn, imaginary[0]), operation)() if imaginary.degree() <= 0 else None
    if operation in ("sinh", "cosh"):
        raise InputError(
            "outside the theory: a lattice that is not bounded cannot hold sinh, cosh or sech of n. "
            "For a well, write sech(x)^2 as 1 - tanh(x)^2"
        )
    if operation == "tanh":
        return acb(arb(0, 1)) if imaginary.degree() < 0 else None
    least = _least(-real if operation == "exp" else real, directions, windows)
    if operation == "exp" and least is not None:
        return (-least).exp().union(arb(0)) * acb(0, turn if imaginary.degree() > 0 else imaginary[0]).exp()
    if operation == "/" and least is not None and least > 0:
        return acb((1 / least).union(arb(0)), arb(0, 1 / least) if imaginary.degree() >= 0 else 0)
    return None


def _least(polynomial: arb_poly, directions: Sequence[int], windows: Sequence[int]) -> arb | None:
    for window in windows:
        far = [polynomial(arb_poly([window * way, way])).coeffs()[1:] for way in directions]
        if all(coefficient >= 0 for side in far for coefficient in side):
            return min(polynomial(arb(way * n)).lower() for way in directions for n in range(window + 1))
    return None


def _divided(above: acb_poly, below: acb_poly, directions: Sequence[int]) -> acb_poly:
    """A whole part, and boxes for what the division leaves."""
    degree, quotient = below.degree(), acb_poly()
    for power in reversed(range(above.degree() - degree + 1)):
        leading = (above - quotient * below)[degree + power] / below[degree]
        quotient += acb_poly([*[0] * power, leading.mid()])
    left = (above - quotient * below).coeffs()
    quotient += _hull(acb_poly(left[: degree + 1]), below, directions)
    if higher := left[degree + 1 :]:
        quotient += acb_poly([0, *higher]) * _hull(acb_poly([*[0] * degree, 1]), below, directions)
    return quotient


def _hull(above: acb_poly, below: acb_poly, directions: Sequence[int]) -> acb:
    """Far out, the quotient is a function of 1/n."""
    top, bottom = (acb_poly([p[k] for k in reversed(range(below.length()))]) for p in (above, below))
    for window in FAR_WINDOWS:
        small = acb(arb(0, 1 / window))
        if 2 * bottom(small).abs_lower() > bottom[0].abs_upper():
            box = top(small) / bottom(small)
            for n in (way * n for way in directions for n in range(window + 1)):
                if not (value := above(acb(n)) / below(acb(n))).is_finite():
                    raise InputError(f"outside the theory: a denominator is 0 at n = {n}, or may be")
                box = box.union(value)
            return box
    raise InputError("outside the theory: a quotient of n is not bounded at every site, or not provably so")

"""Solvable problems with interfaces, constraints or functions of the eigenvalue, and plain plans for them."""

from fractions import Fraction
from itertools import pairwise
from math import pi

import mpmath
from equations import certificate, disc, sides, typed, typed_statement


def even_steps(start, stop, order, count=4):
    """`order` is the length of Y, or a function of the position that gives it."""
    start, stop = Fraction(start), Fraction(stop)
    points = [start + (stop - start) * Fraction(k, count) for k in range(count + 1)]
    lengths = [order((a + b) / 2) if callable(order) else order for a, b in pairwise(points)]
    return [
        [str(to), 60, "3", 2, 4, "1/10", [str(3**k) for k in range(n)], 128, False]
        for to, n in zip(points[1:], lengths, strict=True)
    ]


def claimed(operator, eigenvalue, order=2, meeting="1/2", radius="1e-4"):
    """A certificate for one simple eigenvalue, with four steps in each unit of position, or at least on each side."""
    last = len(operator["corners"]) - 1 if "corners" in operator else 1
    counts = (max(1, int(4 * abs(Fraction(meeting) - end))) for end in (0, last))
    left, right = (
        even_steps(end, meeting, order, count) for end, count in zip((0, last), counts, strict=True)
    )
    plan = sides(left, right) | {"degree": 4, "reach": "100"}
    claim = {"rule": "subspaces", **disc(complex(eigenvalue), radius), "multiplicity": 1, "index": None}
    return certificate(operator, claim | {"squarings": 0, "sides": plan, "minor": None})


def characteristic(*rows, where=()):
    fields = {"eigenvalue": "w", "parameter": None, "order": "falling real part"}
    definitions = [[name, typed(formula)] for name, formula in where]
    matrix = [list(map(typed, row.split(","))) for row in rows]
    return {"family": "characteristic", "definitions": definitions, "matrix": matrix} | fields


def root(function, guess):
    return complex(mpmath.findroot(function, guess))


ZERO_ENDS = "left(u) = right(u) = 0"
HALVES = (-1, 0, 1)
# An even mode sin k(1 − |x|) whose slope jumps by 3 times its value.
KICKED = root(lambda k: 2 * k * mpmath.cos(k) + 3 * mpmath.sin(k), 2) ** 2
# The flux is u′ on the left and 4u′ on the right.
COMPOSITE = root(lambda k: mpmath.cos(k) * mpmath.sin(k / 2) + 2 * mpmath.sin(k) * mpmath.cos(k / 2), 2) ** 2
# A string u″ = −wu on the left drives v′ = v on the right, whose end value pulls back: u′(0) = v(0) = u(0).
DRIVEN = root(lambda k: k * mpmath.cos(k) - mpmath.sin(k), 4.5) ** 2

# Each has its statement, an eigenvalue, the length of Y, and the meeting point.
SOLVABLE = {
    "delta": (typed_statement("-u'' + 3*delta(x)*u = w*u", corners=HALVES), KICKED, 2, "1/2"),
    "falling delta": (
        typed_statement("-2*u'' + u*delta(-x)*(6 + x) = 2*w*u", corners=HALVES),
        KICKED,
        2,
        "3/2",
    ),
    "jump": (
        typed_statement(
            "-u'' = w*u",
            f"{ZERO_ENDS}; after(u, 1) = before(u, 1); after(u', 1) - before(u', 1) = 3*after(u, 1)",
            HALVES,
        ),
        KICKED,
        2,
        "1",
    ),
    "flux": (
        typed_statement(
            "-d(f*u') = w*u",
            f"{ZERO_ENDS}; after(u, 1) = before(u, 1); after(f*u', 1) = before(f*u', 1)",
            HALVES,
            "f = 1 + 3*step(x)",
        ),
        COMPOSITE,
        2,
        "1/2",
    ),
    "layers": (
        typed_statement(
            "-u'' = w*u; -4*v'' = w*v",
            "left(u) = right(v) = 0; before(u, 1) = after(v, 1); before(u', 1) = 4*after(v', 1)",
            HALVES,
            layers=[[0, 0], [1, 1]],
        ),
        COMPOSITE,
        2,
        "3/2",
    ),
    "layers of two orders": (
        typed_statement(
            "-u'' = w*u; v' = v",
            "left(u) = 0; before(u, 1) = before(u', 1) = after(v, 1)",
            HALVES,
            layers=[[0, 0], [1, 1]],
        ),
        DRIVEN,
        lambda position: 2 if position < 1 else 1,
        "1/2",
    ),
    "beam on a support": (
        typed_statement(
            "u'''' = w*u",
            "left(u) = left(u'') = right(u) = right(u'') = 0; before(u, 1) = after(u, 1) = 0; "
            "before(u', 1) = after(u', 1); before(u'', 1) = after(u'', 1)",
            HALVES,
        ),
        pi**4,
        4,
        "1",
    ),
    "algebraic unknown": (
        typed_statement(
            "-v' = w*u; (2 + x)*v = (2 + x)*u'", "left(u) = right(v) = 0", reductions=[[1, 1, 0]]
        ),
        pi**2 / 4,
        2,
        "1/2",
    ),
    "constraint": (
        typed_statement("u' = v; -u'' + v' - v' = w*u", reductions=[[0, 0, 1]]),
        pi**2,
        2,
        "1/2",
    ),
    "pivot in the eigenvalue": (
        typed_statement("-u'' = v; v/w = u", "left(u) = right(v) = 0", reductions=[[1, 1, 0]]),
        pi**2,
        2,
        "1/2",
    ),
    "root in a coefficient": (typed_statement("-u'' = sqrt(w)*u"), pi**4, 2, "1/2"),
    "exponential in a coefficient": (
        typed_statement("-u'' = exp(w)*(cos(x)^2 + sin(x)^2)*u"),
        float(mpmath.log(pi**2)),
        2,
        "1/2",
    ),
    "denominator": (typed_statement("-u''/(x + w) = w*u/(x + w)"), pi**2, 2, "1/2"),
    "outgoing": (
        typed_statement("-u'' = w*u", "left(u) = 0; 2*right(u') = i*sqrt(w)*right(u)"),
        root(lambda k: 2 * mpmath.cos(k) - 1j * mpmath.sin(k), 1.5 - 0.5j) ** 2,
        2,
        "1/2",
    ),
    "delay": (characteristic("w + a*exp(-w)", where=[("a", 1)]), complex(mpmath.lambertw(-1)), 1, "1/2"),
    "matrix": (characteristic("w, 1", "-exp(-w), 1"), complex(mpmath.lambertw(-1)), 2, "1/2"),
}


def solved(name, shift=0):
    operator, eigenvalue, order, meeting = SOLVABLE[name]
    return claimed(operator, eigenvalue + shift, order, meeting)

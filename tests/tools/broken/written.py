"""Interfaces, constraints and functions of the eigenvalue. Each case replaces all of an archived file."""

from math import pi

from equations import typed, typed_statement
from support import Broken
from written import HALVES, ZERO_ENDS, characteristic, claimed


def written(condition, operator, eigenvalue=5, order=2, variant="", edits=()):
    document = claimed(operator, eigenvalue, order)
    parts = {key: document[key] for key in ("operator", "claims")}
    return Broken(condition, "typed-equation", parts | dict(edits), variant)


def on_halves(text, conditions=ZERO_ENDS, corners=HALVES):
    return typed_statement(text, conditions, corners)


def constrained(value, conditions="left(u) = right(u) + right(v) = 0"):
    return typed_statement(f"-u'' = w*u; v = {value}", conditions, reductions=[[1, 1, 0]])


SMOOTH = "after(u, 1) = before(u, 1); after(u', 1) = before(u', 1)"
TWICE = "after(u, 1) = before(u, 1); 2*after(u, 1) = 2*before(u, 1)"
FAR = typed("exp(-x^2)*erf(i*x)*u")

CASES = [
    written("delta.corner", on_halves("-u'' + delta(x + 1)*u = w*u")),
    written("delta.corner", on_halves("-u'' + delta(2*x)*u = w*u"), variant="slope"),
    written("delta.corner", on_halves("-u'' + delta(x)*u = w*u", corners=(1, 0, -1)), variant="falling"),
    written("delta.corner", on_halves("-u'' + delta(x + sign(x))*u = w*u"), variant="jump"),
    written("delta.factor", on_halves("-u'' + x/sin(x)*delta(x)*u = w*u"), pi**2 / 4, variant="undefined"),
    written("interface.path", on_halves("-u'' = w*u", f"{ZERO_ENDS}; {SMOOTH}", (1, 0, -1))),
    written(
        "interface.path", on_halves("-u'' = w*u", f"{ZERO_ENDS}; {SMOOTH}", (0, "i", 0)), variant="twice"
    ),
    written("determinant.square", on_halves("-u'' = w*u", "after(u, 1) = before(u, 1)"), variant="columns"),
    # The constraint is 0/0 at the end where a condition needs it, or has a pole, or lies on a cut.
    written("rewritten.nonzero", constrained("(1 - x)/cos(pi*x/2)*u'"), pi**2, variant="undefined"),
    written("rewritten.nonzero", constrained("u/(x - 1/3)", ZERO_ENDS), pi**2, variant="pole"),
    written("formula.cancelled", constrained("sqrt(x - 5)*u", ZERO_ENDS), pi**2, variant="constraint"),
    written(
        "formula.cut",
        typed_statement("-u'' = w*u", "left(u) = right(u' + sqrt(i*x - i - 1)*u) = 0"),
        variant="limit",
    ),
    written("typed.sign", typed_statement("-u'' + delta(x - 1/2)*u = w*u"), pi**2, variant="one-piece"),
    written("delta.corner", typed_statement("-u'' + delta(x)*u = w*u"), pi**2, variant="one-piece"),
    written("typed.sign", on_halves("-u'' + delta(x - 1/2)*u = w*u"), variant="delta"),
    written("delta.factor", on_halves("-u'' + delta(x)*u' = w*u")),
    written("delta.factor", on_halves("-u'' + step(x)*delta(x)*u = w*u"), variant="step"),
    written("delta.factor", on_halves("-(1 + step(x))*u'' + delta(x)*u = w*u"), variant="leading"),
    written("delta.alone", on_halves("-u'' + delta(x)*u = w*u", f"{ZERO_ENDS}; after(u, 1) = before(u, 1)")),
    written("interface.pivot", on_halves("-u'' = w*u", f"{ZERO_ENDS}; {TWICE}")),
    written(
        "determinant.square",
        on_halves("-u'' = w*u", f"{ZERO_ENDS}; after(u, 1) = before(u, 1)"),
        variant="interface",
    ),
    written("constraint.highest", typed_statement("u' = v; -u'' = w*u", reductions=[[0, 0, 0]])),
    # Where the pivot is 0, the second equation says nothing about v.
    *(
        written(
            "rewritten.nonzero",
            typed_statement(f"-u'' = w*u; ({pivot})*v = u", reductions=[[1, 1, 0]]),
            pi**2,
            variant=variant,
        )
        for pivot, variant in (("x - 1/3", ""), ("x", "end"), ("w - pi^2", "eigenvalue"))
    ),
    written("rewritten.nonzero", typed_statement("-u'' + 0/(w - pi^2)*u = w*u"), pi**2, variant="cancelled"),
    written("formula.cut", characteristic("w + 1 + 0*sqrt(w)"), -1, 1, "eigenvalue"),
    written("formula.cut", typed_statement("-u'' + arctan(2*i + x - 1/2)*u = w*u"), variant="arctan"),
    written(
        "expansion.reach", characteristic("exp(w) - 1"), 0, 1, "condition", {"claims/0/sides/reach": "1"}
    ),
    Broken(
        "asymptotic.half-plane", "weighted-rays", {"operator/equations/0/0": lambda side: ["+", side, FAR]}
    ),
]

"""Detours. In `count-detour` the critical layer lies just above the path, and the detour passes below it."""

from equations import typed
from support import Broken, scaled

DISC = "claims/0/census/method/discs/0"
DETOUR = f"{DISC}/detour"


def conjugated(points):
    return [[re, scaled(-1)(im)] for re, im in points]


def with_kink(sides):
    return [["+", sides[0], typed("abs(x)*u")], *sides[1:]]


CASES = [
    # On the other side of the critical layer the path has other eigenvalues.
    Broken("detour.regular", "count-detour", {DETOUR: conjugated}),
    Broken("detour.regular", "count-detour", {f"{DISC}/disc/radius": "1/50"}, "continuum"),
    # The detour would take the path round a pole.
    Broken(
        "detour.regular",
        "count-detour",
        {"operator/equations/0/1": typed("u/(10^6*(x^2 + 1/400))")},
        "pole",
    ),
    Broken("detour.regular", "count-detour", {"operator/equations/0/1": typed("sqrt(x^2 + 1/400)*u")}, "cut"),
    Broken("detour.path", "count-detour", {f"{DETOUR}/0/1": "-1/64"}),
    Broken("detour.path", "count-detour", {f"{DETOUR}/-1/1": "-1/64"}, "last"),
    Broken("detour.path", "count-detour", {f"{DETOUR}/-1/0": "2"}, "past"),
    Broken("detour.path", "count-detour", {f"{DETOUR}/0/0": "-2"}, "outside"),
    Broken("detour.path", "count-detour", {"operator/corners": [typed("-1"), "i", "1"]}, "complex"),
    Broken(
        "detour.problem",
        "count-detour",
        {"operator/corners": [typed("-1"), "0", "1"], "operator/equations/0": with_kink},
    ),
]

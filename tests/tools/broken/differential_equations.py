from equations import DIRICHLET, statement, tree
from support import Broken, archived, edited

C = "claims/0"
EQUATION = "operator/pieces/0/0"
LEFT = f"{C}/shooting/left"
DECAY = f"{LEFT}/decay"
LTP = f"{C}/ltp"
METHOD = "order/census/method"
LOWER_EXPONENT = {"operator/left/exponents": [tree("-w")]}
EMPTY_COUNT = edited(
    archived("count-determinant")["claims"][-1],
    {"count": 0, "census/claims": [], "census/method/level": {"key": "1", "cells": 4}},
)
PLAIN = "u'': -1; w u: -1"


def at(centre, radius):
    disc = {"centre": [centre, "0"], "radius": radius}
    return {f"{C}/centre": disc["centre"], f"{C}/disc": disc}


def on_rays(potential):
    return {f"{EQUATION}/2/3": tree(potential)}


def with_drift(drift):
    """The barrier stands, but both solutions grow or both fall."""
    decays = {"operator/left": lambda end: end | {"decays": True}}
    return decays | on_rays("-x^2") | {f"{EQUATION}/1/3": tree(drift)}


def out_of_range(condition, variant, equation, conditions=DIRICHLET, **options):
    """A count with no other claim, so that the census is the first thing to fail."""
    edits = {"operator": statement(equation, conditions, **options), "claims": [EMPTY_COUNT]}
    return Broken(condition, "count-determinant", edits, variant)


CASES = [
    Broken("formula.cut", "equation-bloch", {f"{EQUATION}/1/3": tree("sqrt(x + 1)")}),
    Broken("formula.cut", "equation-jump", {"operator/corners/0": tree("log(-1)")}, "constant"),
    Broken("formula.finite", "equation-bloch", {f"{EQUATION}/1/3": tree("exp(1/(x + 1))")}),
    Broken("formula.finite", "equation-jump", {f"{EQUATION}/1/3": tree("1/(x - x)")}, "exactly-zero"),
    Broken("formula.finite", "equation-jump", {f"{EQUATION}/1/3": tree("1/(i^2 + 1)")}, "hidden-zero"),
    Broken("equation.path", "equation-jump", {"operator/corners/1": "1"}),
    Broken("equation.path", "equation-rays", {"operator/right/direction": "0"}, "direction"),
    # The exponent −1 lies below the other root, 1, by a whole number.
    Broken("model.divisor", "equation-singular", LOWER_EXPONENT | at("1", "1e-7")),
    Broken("model.reciprocal", "equation-singular", LOWER_EXPONENT | at("1.01", "0.02")),
    Broken("equation.solvable", "equation-jump", {f"{EQUATION}/0/3": "0"}),
    Broken("step.forward", "equation-jump", {f"{LEFT}/steps": lambda steps: steps * 2}),
    Broken("step.forward", "equation-jump", {f"{LEFT}/steps/0/0": "-1"}, "backward"),
    Broken("step.corner", "equation-jump", {f"{LEFT}/steps/0/0": "1.5"}),
    Broken("step.corner", "equation-rays", {f"{LEFT}/steps/0/0": "0.5"}, "ray"),
    Broken("expansion.reach", "equation-bloch", {f"{LEFT}/steps/0/2": "1"}),
    Broken("series.leading", "equation-interval", {f"{EQUATION}/0/3": tree("x + 0.5")}),
    Broken("series.leading", "equation-interval", {f"{EQUATION}/1/3": tree("1/(x + 0.5)")}, "pole"),
    Broken("series.gap", "equation-singular", LOWER_EXPONENT | {f"{LEFT}/steps/0/1": 2}),
    Broken("series.contraction", "equation-rays", {f"{DECAY}/steps/0/1": 10}),
    Broken("frobenius.regular", "equation-singular", {f"{EQUATION}/1/3": "1"}),
    Broken("frobenius.indicial", "equation-singular", {"operator/left/exponents/0": tree("w + 1e-30")}),
    Broken(
        "frobenius.distinct",
        "equation-singular",
        {"operator/left/exponents": lambda old: old * 2, "operator/conditions": lambda old: old * 2},
    ),
    Broken("decay.order", "equation-rays", {f"{DECAY}/far": "8"}),
    Broken("decay.order", "equation-rays", {f"{DECAY}/steps/-1/0": "0"}, "onset"),
    Broken("decay.barrier", "equation-rays", {f"{DECAY}/steps/-1/0": "-0.5"}),
    # The well is far past every cell.
    Broken("decay.far", "equation-rays", on_rays("(1 + i)*x^2 - 1e-40*x^4")),
    Broken("vanishing.smallest", "equation-rays", with_drift("10*x")),
    Broken("vanishing.others", "equation-rays", with_drift("-10*x")),
    Broken("asymptotic.exponential", "equation-rays", on_rays("exp(x^2)")),
    Broken("asymptotic.bounded", "equation-rays", on_rays("2^x")),
    Broken("determinant.radius", "count-determinant", {"claims/2/census/method/disc/radius": "0"}),
    Broken("determinant.meeting", "equation-interval", {f"{LEFT}/steps/0/0": "0.4"}),
    Broken("determinant.inside", "equation-jump", {f"{C}/radius": "2e-6"}),
    Broken("determinant.inside", "equation-jump", {f"{C}/radius": "0"}, "point"),
    Broken("zeros.dominant", "equation-jump", {f"{C}/centre/0": "3.507635212"}, "equation"),
    Broken("zeros.dominant", "equation-jordan", {"claims/1/multiplicity": 1}, "jordan"),
    Broken("wronskian.side", "determinant-potential", {f"{C}/shooting/contour/left": ["1", "0"]}, "contour"),
    Broken(
        "wronskian.sector", "determinant-potential", {f"{C}/shooting/contour/right": ["1", "0.4"]}, "contour"
    ),
    Broken("green.interval", "equation-interval", {"operator/corners": ["1", "-1"]}),
    # This disc also holds the second eigenvalue.
    Broken(
        "green.simple",
        "equation-interval",
        {f"{C}/disc/radius": "12", f"{C}/radius": "1", f"{C}/shooting/degree": 12},
    ),
    Broken("green.inside", "equation-jump", {f"{C}/radius": "1e-6"}),
    Broken("green.pivot", "equation-jump", {f"{LTP}/pivot": [0, 2]}),
    Broken("green.minor", "equation-jordan", {f"{LTP}/pivot": [0, 0]}),
    Broken("green.steps", "equation-jump", {f"{LTP}/direct/0/0/0": "0.9"}),
    Broken("green.steps", "equation-jump", {f"{LTP}/adjoint/1": []}, "adjoint"),
    Broken("green.constant", "equation-jump", {f"{LTP}/constant": "1.368"}),
    Broken("green.standard", "equation-orr-sommerfeld", {f"{LTP}/condition": ["0", "10"]}),
    Broken("green.standard", "count-determinant", {f"{LTP}/condition": ["0", "10"]}, "quadratic"),
    Broken("green.condition-lower", "equation-jump", {f"{LTP}/condition/0": "1.3684"}),
    Broken("green.condition-upper", "equation-jump", {f"{LTP}/condition/1": "1.3683"}),
    Broken("determinant.front", "equation-jordan", {f"{METHOD}/level/key": "4.42"}),
    Broken("determinant.front", "equation-jordan", {f"{METHOD}/level/key": "-1"}, "negative"),
    Broken("range.interval", "equation-interval", {"operator/order": "falling modulus"}),
    out_of_range("range.interval", "complex", PLAIN, corners=(0, "1 + i")),
    out_of_range("range.conditions", "", PLAIN, "left u: 1, right u: 1; right u': 1"),
    out_of_range("range.conditions", "one-end", PLAIN, "left u: 1, left u': 1"),
    out_of_range("range.conditions", "gain", PLAIN, "left u: 2; right u: -1, left u': 2; right u': -1"),
    out_of_range("range.equation", "", f"{PLAIN}; u': 1"),
    out_of_range("range.equation", "weight", "u'': -1; w u: -1 - x"),
    out_of_range("range.equation", "pieces", f"{PLAIN} | u'': -2; w u: -1", corners=(0, 1, 2)),
    Broken("range.kinetic", "equation-interval", {"operator/order": "falling real part"}),
    out_of_range("range.kinetic", "complex", "u'': -1 + i; w u: -1"),
    Broken("range.box", "equation-interval", {f"{METHOD}/level/key": "11"}),
    Broken("range.box", "equation-interval", {f"{METHOD}/disc/centre/0": "6"}, "left"),
]

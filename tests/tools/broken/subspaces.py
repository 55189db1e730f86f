"""The rule and the method `subspaces`. A step is [to, terms, reach, cells, degree, wide, scale, precision, charted]."""

from equations import sides, singular, statement, transfer_step, tree
from support import Broken, archived

C = "claims/0"
EQUATION = "operator/pieces/0/0"
LEFT = f"{C}/sides/left"
STEP = f"{LEFT}/steps/0"
END = f"{LEFT}/end"
METHOD = "claims/2/census/method"
PART = {"centre": ["3.25", "5.25"], "radius": "0.25", "multiplicity": 1, "squarings": 4}
LOWER_EXPONENT = {"operator/left/exponents": [tree("-w")]}

# It is undefined for x > 0, and it cancels from the first equation unless that is cleared of denominators.
UNDEFINED = "1/(sqrt(x^2) - x)"
HIDDEN_CUT = {
    "operator": statement(
        f"u': 1; w u: -1; v': {UNDEFINED}; v: {UNDEFINED}, v': 1; v: 1",
        "left u: 1; right u: -1, left v: 1",
        (-1, 1),
    ),
    f"{C}/centre": ["0", "0"],
    f"{C}/sides": sides([transfer_step("1/2")], [transfer_step("1/2")]),
}
# Both sin(2x) and cos(2x) are eigenfunctions.
PERIODIC = statement("u'': -1; w u: -1", "left u: 1; right u: -1, left u': 1; right u': -1", (0, "pi"))
# The right end has one condition twice, so every number is an eigenvalue.
DEPENDENT = statement("u''': 1; w u': 1", "left u: 1, right u: 1, right u: 2", (-1, 1))
# The equation stays proportional to its image, but its leading coefficient does not go to ± itself.
UNEVEN_FACTOR = {EQUATION: lambda terms: [[*term[:3], ["*", tree("x + 1000"), term[3]]] for term in terms]}
# Legendre's equation. The exponent at the right end is 0 where it is defined, which it is not near 6.
UNDEFINED_EXPONENT = {
    "operator": statement(
        "u'': 1 - x^2; u': -2*x; w u: 1", "", (-1, 1), singular(0), singular("0*(1/(sqrt(w^2) - w))")
    ),
    f"{C}/centre": ["6", "0"],
    f"{C}/sides/left": {"end": {"kind": "frobenius", "step": ["1/2", 60, "1"], "reach": "2"}, "steps": []},
}
# The identities take the parameter for its own conjugate, which it is not on a disc.
MIRRORED = archived("subspaces-conjugate-mirror")["claims"][0]
PARAMETERS = {"centre": ["0", "0"], "radius": "1e-12"}
COMPLEX_PARAMETER = {
    "operator/parameter": {"name": "g", "interval": None},
    EQUATION: lambda terms: [*terms, [0, 0, 0, "parameter"]],
    C: {
        "rule": "complex-collision",
        "disc": PARAMETERS,
        "parameters": PARAMETERS,
        "cluster": MIRRORED,
        "close": {"at": ["0", "0"], "claims": [MIRRORED]},
        "apart": {"at": ["1e-13", "0"], "claims": [MIRRORED]},
    },
}


def subspaces(condition, base, edits, variant="subspaces"):
    return Broken(condition, f"subspaces-{base}", edits, variant)


CASES = [
    subspaces("transfer.cuts", "joined", HIDDEN_CUT, ""),
    subspaces("transfer.discs", "interval", {f"{STEP}/2": "1"}, ""),
    subspaces("transfer.discs", "interval", {f"{STEP}/5": "1e-9"}, "wide"),
    subspaces("transfer.scale", "interval", {f"{STEP}/6/1": "0"}, ""),
    subspaces("transfer.scale", "interval", {f"{STEP}/6": ["1"]}, "short"),
    subspaces("transfer.leading", "singular", {f"{STEP}/2": "8"}, ""),
    subspaces("transfer.leading", "joined", {EQUATION: lambda old: [*old, [0, 2, 1, "1/10"]]}, "wide"),
    subspaces("subspace.invertible", "interval", {f"{STEP}/7": 2}, ""),
    subspaces("subspace.chart", "joined", {f"{STEP}/1": 1}, ""),
    subspaces("decay.size", "rays", {f"{END}/steps/0/8": True}, ""),
    subspaces("decay.rate", "slope", {f"{END}/slope": ["1/4", "0"]}, ""),
    subspaces("decay.slope", "slope", {f"{END}/slope": ["1", "-10"]}, ""),
    subspaces("determinant.pivot", "cluster", {f"{C}/minor": [3, 0]}, ""),
    subspaces("determinant.pivot", "cluster", {f"{C}/minor": [0, 3]}, "column"),
    subspaces("determinant.minor", "cluster", {"operator": PERIODIC}, ""),
    subspaces("determinant.square", "mirror", {"operator": DEPENDENT, f"{STEP}/6": ["1"] * 3}, ""),
    subspaces("mirror.problem", "conjugate-mirror", {f"{C}/sides/mirror": "plain"}, ""),
    subspaces("mirror.problem", "mirror", {f"{C}/sides/mirror": "conjugate"}, "conjugate"),
    subspaces("mirror.problem", "mirror", {"operator/conditions/1/0/2": 1}, "condition"),
    subspaces("mirror.problem", "mirror", {f"{EQUATION}/1/3": tree("sin(x)")}, "function"),
    subspaces("mirror.problem", "mirror", UNEVEN_FACTOR, "leading"),
    subspaces("mirror.problem", "conjugate-mirror", COMPLEX_PARAMETER, "parameter"),
    subspaces("mirror.disc", "conjugate-mirror", {f"{C}/centre/1": "1e-12"}, ""),
    subspaces("mirror.conditions", "mirror", {"operator": PERIODIC}, ""),
    subspaces("formula.finite", "mirror", UNDEFINED_EXPONENT, "mirror"),
    subspaces("formula.cut", "joined", {f"{EQUATION}/1/3": tree("sqrt(x + 1)")}),
    subspaces("formula.finite", "joined", {f"{EQUATION}/1/3": tree("exp(1/(x + 1))")}),
    subspaces("equation.solvable", "joined", {f"{EQUATION}/0/3": "0"}),
    subspaces("step.forward", "interval", {f"{LEFT}/steps": lambda steps: steps * 2}),
    subspaces("step.corner", "rays", {f"{STEP}/0": "0.5"}),
    subspaces("expansion.reach", "singular", {f"{EQUATION}/2/3": tree("x^2*exp(x)")}),
    subspaces("series.gap", "singular", LOWER_EXPONENT | {f"{END}/step/1": 2}),
    subspaces("series.contraction", "singular", {f"{END}/step/1": 1, f"{EQUATION}/2/3": tree("1000*x^2")}),
    subspaces("frobenius.regular", "singular", {f"{EQUATION}/1/3": "1"}),
    subspaces("frobenius.indicial", "singular", {"operator/left/exponents/0": tree("w + 1e-30")}),
    subspaces("decay.order", "rays", {f"{END}/cover/far": "6"}),
    subspaces("decay.barrier", "rays", {f"{END}/steps/-1/0": "-0.5"}),
    subspaces("decay.far", "rays", {f"{EQUATION}/2/3": tree("(1 + i)*x^2 - 1e-40*x^4")}),
    # The barrier rises for ever, so no slope stays near it.
    subspaces("asymptotic.bounded", "rays", {f"{END}/slope": ["8", "3"]}),
    subspaces("determinant.radius", "interval", {f"{C}/radius": "0"}),
    subspaces("determinant.meeting", "interval", {f"{STEP}/0": "0.1"}),
    subspaces("zeros.dominant", "interval", {f"{C}/centre/0": "2.627303116"}),
    subspaces("zeros.dominant", "cluster", {f"{C}/multiplicity": 1}, "subspaces-cluster"),
    Broken("zeros.dominant", "count-subspaces", {f"{METHOD}/discs/0/disc/radius": "8"}, "subspaces-count"),
    Broken("discs.far", "count-discs", {f"{METHOD}/reach": "8"}),
    Broken("discs.far", "count-discs", {f"{METHOD}/energy": None}, "no-energy"),
    Broken("discs.cover", "count-discs", {f"{METHOD}/discs": lambda discs: discs[:1]}),
    Broken("discs.cover", "count-subspaces", {f"{METHOD}/domain/radius": "3.5"}, "disc"),
    Broken("discs.parts", "count-discs", {f"{METHOD}/discs/0/parts": [PART, PART]}),
]

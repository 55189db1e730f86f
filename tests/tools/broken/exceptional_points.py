from support import Broken, archived

BASE = "exceptional-point-matrix"
C = "claims/0"
CLAIM = archived(BASE)["claims"][0]
EXACT = {"vector": {"re": ["0", "1"], "im": None}, "residual": ["0", "0"]}
THIRD_EIGENVALUE = {
    "centre": ["5", "0"],
    "point": ["5", "0"],
    "right": EXACT,
    "left": EXACT,
    "condition": ["0.9", "1.1"],
}

CASES = [
    Broken("exceptional-point.symmetry", BASE, {"operator/entries/1/2": ["+", "1", ["*", "1e-60", "i"]]}),
    Broken("exceptional-point.pair", BASE, {f"{C}/pair/centre/1": "1e-30"}),
    Broken(
        "exceptional-point.pair", BASE, {f"{C}/pair/border": lambda border: border * 2}, "two-eigenvectors"
    ),
    Broken("exceptional-point.pair", BASE, {f"{C}/pair/space": lambda space: space[:1]}, "one-eigenvalue"),
    Broken("exceptional-point.low", BASE, {f"{C}/interval/0": "1"}),
    Broken("exceptional-point.high", BASE, {f"{C}/interval/1": "1"}),
    Broken("exceptional-point.sample", BASE, {"operator/parameter/interval/0": "1"}),
    Broken("exceptional-point.sample", BASE, {"operator/parameter/interval/1": "1"}, "high"),
    Broken("exceptional-point.member", BASE, {f"{C}/real/claim": lambda claim: claim | THIRD_EIGENVALUE}),
    Broken("exceptional-point.real", BASE, {f"{C}/real": CLAIM["complex"]}),
    Broken("exceptional-point.complex", BASE, {f"{C}/complex": CLAIM["real"]}),
    # The samples alone prove nothing: the pair must stay in its disc on the whole interval.
    Broken(
        "residual.upper",
        BASE,
        {"operator/parameter/interval/0": "0.999999"},
        "whole-interval",
    ),
]

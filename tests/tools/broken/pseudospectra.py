from support import Broken

BASE = "finite-model"
BOUNDS, STEPS, EQUATION = "claims/0/bounds", "claims/0/steps", "operator/equations/0"
BEFORE, AFTER = (["before", "u", "1"], ["after", "u", "1"])
SLOPES = [[side, ["'", "u"], "1"] for side in ("before", "after")]


def with_interface(*chains):
    return {
        "operator/corners": ["0", "0.5", "1"],
        "operator/conditions": lambda conditions: [*conditions, *chains],
        f"{STEPS}/0/0": "1",
        f"{STEPS}/1/0": "2",
    }


# v = u′ is a constraint. The norm of the typed problem counts v, and that of the reduced one would not.
CONSTRAINED = {
    "operator/unknowns": ["u", "v"],
    "operator/equations": lambda chains: [*chains, ["v", ["'", "u"]]],
    "operator/solved-for": [0, 1],
    "operator/reductions": [[1, 1, 0]],
}

CASES = [
    Broken("model.interval", BASE, {"operator/corners": ["0", "i"]}),
    Broken("model.standard", BASE, {EQUATION: lambda sides: [["*", "2", side] for side in sides]}),
    Broken("model.standard", BASE, with_interface([BEFORE, ["*", "lambda", AFTER]], SLOPES), "interface"),
    Broken("model.standard", BASE, CONSTRAINED, "constraint"),
    Broken("model.end", BASE, {STEPS: lambda steps: steps[:1]}),
    Broken("model.square", BASE, with_interface([BEFORE, AFTER])),
    Broken("model.positive", BASE, {BOUNDS: ["-2000", "-1000"]}),
    Broken("model.upper", BASE, {f"{BOUNDS}/1": "1"}),
    Broken("model.volterra", BASE, {f"{BOUNDS}/0": "1000"}),
    Broken("model.lower", BASE, {f"{BOUNDS}/0": "1.02"}),
]

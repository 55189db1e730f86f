from support import Broken

FORM = "claims/0/gap/form"
SECTION = "order/census/method"


def with_term(amount, powers):
    return lambda terms: [*terms, [amount, [powers], 0, 0]]


CASES = [
    Broken("ladder.dominance", "ladder", {"operator/parts/0/terms": with_term(["1", "0"], [2, 0])}),
    Broken("ladder.dominance", "ladder", {"operator/rotation": ["-1", "0"]}, "rotation"),
    Broken(
        "ladder.core",
        "ladder",
        {"operator/parts/0/terms": lambda t: with_term(["0", "1"], [4, 0])(with_term(["0", "1"], [0, 4])(t))},
    ),
    Broken("ladder.quanta", "ladder", {"claims/0/basis/quanta": 2}),
    Broken("ladder.quanta", "ladder-plane", {"claims/0/gap/basis/quanta": 1}, "gap"),
    Broken("ladder.quanta", "ladder", {f"{SECTION}/basis/quanta": 1}, "section"),
    Broken("ladder.tail", "ladder", {"operator/parts/1/factor": "20"}),
    Broken("ladder.real-part", "ladder", {"operator/rotation": ["1.0001", "0"]}),
    Broken("chain.vector-length", "chain", {"claims/0/right/vector/re": lambda entries: [*entries, "0"]}),
    Broken("chain.whole", "chain", {f"{FORM}/rows": 2}),
    Broken("chain.section", "chain", {f"{SECTION}/rows": [{"re": ["-1"], "im": None}] * 3}),
    Broken("chain.scales", "chain", {f"{SECTION}/basis/scales/0": "0"}),
    Broken(
        "expression.bounded", "lattice-far", {"operator/bands/0/1": ["/", "1", ["+", "n", "-100"]]}, "far"
    ),
]

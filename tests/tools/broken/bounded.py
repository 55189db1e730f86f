from support import Broken, archived

FORM = "claims/0/gap/form"
RIGHT = "claims/0/form/right"
SKIN = archived("spectrum-disc")["claims"][0]
WALL = archived("bounded-lattice")["claims"][0]
# It would prove the resolvent bounded at an eigenvalue: only the adjoint is bounded below there.
BOUNDED_BELOW = {
    "rule": "resolvent",
    "point": SKIN["centre"],
    "gap": {"bound": "0.1", "basis": None, "form": SKIN["form"], "margin": "1e-9", "precision": 64},
    "precision": 64,
    "basis": None,
    "right": {"vector": {"re": ["1"], "im": None}, "residual": ["0", "9"]},
}
IN_A_GAP = {
    "rule": "spectrum-disc",
    "centre": WALL["point"],
    "radius": WALL["gap"]["bound"],
    "fredholm-index": 0,
    "form": WALL["gap"]["form"],
    "precision": 64,
}


def with_term(term):
    return lambda entry: ["+", entry, term]


def hop_at(site):
    return {"operator/bands/1/3": with_term(["*", "-2", ["delta", ["+", "n", f"-{site}"]]])}


CASES = [
    Broken("bounded.far", "spectrum-disc", {"operator/bands/0/3": with_term(["*", "1e-30", "n"])}),
    Broken("bounded.far", "bounded-lattice", {"operator/bands/4/3": ["exp", ["*", "-1e-9", "n"]]}, "left"),
    Broken("bounded.far", "spectrum-disc", hop_at(20_000), "switch"),
    Broken(
        "expression.bounded", "spectrum-disc", {"operator/bands/0/3": ["/", "1", ["+", "n", "-1"]]}, "near"
    ),
    Broken(
        "expression.settled", "lattice", {"operator/bands/0/1": with_term(["step", ["+", "n", "-20000"]])}
    ),
    Broken("tail.shape", "bounded-lattice", {f"{FORM}/left": None}),
    Broken("tail.shape", "bounded-lattice", {f"{FORM}/left/start": 4}, "overlap"),
    Broken(
        "tail.shape", "spectrum-disc", {"claims/0/form/left": SKIN["form"]["right"] | {"start": -1}}, "side"
    ),
    Broken("tail.shape", "spectrum-disc", {f"{RIGHT}/start": -1}, "start"),
    Broken("tail.shape", "spectrum-disc", {f"{RIGHT}/matrix": lambda rows: rows[:1]}, "matrix"),
    Broken("tail.definite", "spectrum-disc", {"claims/0/radius": "1.01"}),
    Broken("tail.definite", "spectrum-disc", {f"{RIGHT}/margin": "4e-6"}, "margin"),
    Broken("tail.definite", "spectrum-disc", {f"{RIGHT}/start": 2}, "defect"),
    Broken("tail.definite", "spectrum-disc", hop_at(300), "far-defect"),
    Broken("tail.definite", "bounded-lattice", {f"{FORM}/left/period": 2}, "period"),
    Broken("tail.index", "spectrum-disc", {"claims/0": BOUNDED_BELOW}),
    Broken(
        "gap.count", "bounded-lattice", {"operator/bands/5/3": with_term(["*", "-9", ["delta", "n"]])}, "core"
    ),
    Broken("spectrum-disc.radius", "spectrum-disc", {"claims/0/radius": "-0.5"}),
    Broken("spectrum-disc.index", "spectrum-disc", {"claims/0/fredholm-index": -1}),
    Broken("spectrum-disc.nonzero", "bounded-lattice", {"claims/0": IN_A_GAP}),
]

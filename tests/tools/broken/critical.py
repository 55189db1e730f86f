from support import Broken, archived

C = "claims/0"
THRESHOLD, REAL, COMPLEX = "threshold", "real-collision", "complex-collision"
EQUATION, TRIPLE = "real-collision-equation", "real-collision-triple"
CROSSING, COLLISION = (archived(name)["claims"][0] for name in (THRESHOLD, REAL))
PAIR_AS_THRESHOLD = CROSSING | {
    "interval": COLLISION["interval"],
    "level": "5e-13",
    "eigenvalue": COLLISION["cluster"],
    "below": COLLISION["complex"],
    "above": COLLISION["real"],
}
# It is holomorphic at both samples, and has its branch point inside the disc of parameters.
ROOT = ["+", "parameter", ["*", "1e-90", ["sqrt", ["+", "parameter", "-0.2", "5e-26"]]]]


def without_minor(claim):
    return {key: value for key, value in claim.items() if key != "pivot"} | {"rule": "determinant"}


CASES = [
    Broken("critical.low", THRESHOLD, {f"{C}/interval/0": "-0.450976"}),
    Broken("critical.high", THRESHOLD, {f"{C}/interval/1": "-0.450977"}),
    Broken("critical.sample", THRESHOLD, {f"{C}/below/at/0": "-0.450977"}),
    Broken("critical.sample", THRESHOLD, {f"{C}/above/at/0": "-0.450976"}, "high"),
    Broken("critical.sample", REAL, {f"{C}/complex/at/1": "1e-90"}, "not-real"),
    Broken("critical.member", THRESHOLD, {f"{C}/below/claims/0/radius": "1e-5"}),
    Broken("critical.disjoint", COMPLEX, {f"{C}/apart/claims": lambda claims: claims[:1] * 2}),
    Broken("critical.eigenvector", EQUATION, {f"{C}/cluster": without_minor}),
    Broken("green.pivot", EQUATION, {f"{C}/cluster/pivot": [0, 2]}, "collision"),
    Broken("threshold.simple", REAL, {C: PAIR_AS_THRESHOLD}),
    Broken("threshold.below", THRESHOLD, {f"{C}/below": CROSSING["above"]}),
    Broken("threshold.above", THRESHOLD, {f"{C}/above": CROSSING["below"]}),
    Broken("threshold.domain", "threshold-others", {f"{C}/others/grow": "below"}),
    # With no symmetry, the second of the pair may grow.
    Broken(
        "threshold.others", "threshold-others", {"operator/definitions/0/1": ["+", "2", ["*", "1e-90", "i"]]}
    ),
    Broken("real-collision.symmetry", REAL, {"operator/entries/0/2": ["+", "1", ["*", "1e-90", "i"]]}),
    Broken("real-collision.centre", REAL, {f"{C}/cluster/centre/1": "1e-30"}),
    Broken("real-collision.real", REAL, {f"{C}/real": COLLISION["complex"]}),
    Broken("real-collision.complex", REAL, {f"{C}/complex": COLLISION["real"]}),
    Broken("real-collision.fewer", TRIPLE, {f"{C}/real/claims": lambda claims: claims[:1]}),
    Broken("complex-collision.disc", COMPLEX, {f"{C}/disc/radius": "9e-26"}),
    Broken("complex-collision.centre", COMPLEX, {f"{C}/close/at/1": "1e-90"}),
    Broken("complex-collision.inside", COMPLEX, {f"{C}/parameters/radius": "1e-26"}),
    Broken("complex-collision.all", COMPLEX, {f"{C}/apart/claims": lambda claims: claims[:1]}),
    Broken("complex-collision.harnack", COMPLEX, {f"{C}/close/claims/0/radius": "1e-14"}),
    Broken("complex-collision.harnack", COMPLEX, {f"{C}/parameters/radius": "1.1e-26"}, "edge"),
    # The samples alone prove nothing: the cluster must hold on the whole disc.
    Broken("residual.upper", COMPLEX, {f"{C}/parameters/radius": "1e-6"}, "whole-disc"),
    Broken("expression.bounded", COMPLEX, {"operator/entries/1/2": ROOT}, "parameter"),
]

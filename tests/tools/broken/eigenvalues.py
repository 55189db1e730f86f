from support import Broken, scaled

C = "claims/0"
ZERO = {"re": ["0"], "im": None}
COLUMN = f"{C}/border/0"

CASES = [
    Broken("residual.nonzero", "potential", {f"{C}/right/vector": ZERO}),
    Broken("residual.upper", "potential", {f"{C}/right/residual/1": "4.95e-8"}),
    Broken("residual.upper", "matrix", {f"{C}/left/residual/1": "7.3e-10"}, "left"),
    Broken("residual.lower", "potential", {f"{C}/right/residual/0": "5.04e-8"}),
    Broken("inertia.error", "potential", {f"{C}/gap/margin": "1e-40"}),
    Broken("gap.positive", "potential", {f"{C}/gap/bound": "0"}),
    Broken("gap.count", "matrix", {f"{C}/gap/bound": "0.6"}),
    Broken("gap.count", "matrix", {f"{C}/gap/bound": "0.6", f"{C}/gap/form/weight": "1000"}, "weight"),
    Broken("gap.count", "resolvent", {f"{C}/gap/bound": scaled("1.15")}, "resolvent"),
    Broken("gap.count", "cluster", {f"{C}/gap/bound": "1.01"}, "cluster"),
    Broken("isolation.disc-positive", "potential", {f"{C}/ltp/radius": "0"}),
    Broken("isolation.disc-inside-gap", "potential", {f"{C}/ltp/radius": "1.3"}),
    Broken("isolation.slope", "potential", {f"{C}/ltp/radius": "0.279"}),
    Broken("isolation.rouche", "potential", {f"{C}/ltp/radius": "8.1e-8"}),
    Broken("isolation.constant", "potential", {f"{C}/ltp/constant": "1.683"}),
    Broken("isolation.radius", "potential", {f"{C}/radius": "8.5e-8"}),
    Broken("isolation.radius", "potential", {f"{C}/centre/1": "1e-8"}, "centre"),
    Broken("isolation.unique", "potential", {f"{C}/radius": "0.0121"}),
    Broken("isolation.angle", "potential", {f"{C}/angle": "1.04e-7"}),
    Broken("isolation.condition-lower", "potential", {f"{C}/condition/0": "1.6150619"}),
    Broken(
        "isolation.condition-finite",
        "index-wronskian",
        {
            f"{C}/right/residual/1": "0.0023",
            f"{C}/ltp": {"radius": "0.0935", "constant": "100"},
            f"{C}/radius": "0.093",
            f"{C}/angle": "1",
            f"{C}/condition/0": "0",
        },
    ),
    Broken("isolation.condition-upper", "potential", {f"{C}/condition/1": "1.6150634"}),
    Broken("strip.operator", "strip", {"operator/kinetic": "2"}),
    Broken("strip.consistent", "strip", {f"{C}/ltp/m": 1, f"{C}/point/0": "4.1"}),
    Broken("strip.pole", "strip", {f"{C}/ltp/pole": "75.2"}),
    Broken("strip.remainder", "strip", {f"{C}/ltp/remainder": "198000"}),
    Broken("strip.inversion", "strip", {f"{C}/ltp/remainder": "1.05e9"}),
    Broken("strip.radius", "strip", {f"{C}/radius": "7.2e-8"}),
    Broken("strip.unique", "strip", {f"{C}/radius": "1.407"}),
    Broken("border.shape", "cluster", {f"{COLUMN}/series": lambda terms: terms + terms[:1]}),
    Broken("border.shape", "cluster", {f"{COLUMN}/series/1/corner": lambda corner: corner[:1]}, "corner"),
    Broken("border.invertible", "cluster", {f"{COLUMN}/right/residual/1": "0.126"}),
    Broken(
        "border.invertible", "cluster", {f"{C}/border": lambda columns: columns[:1] * 2}, "one-column-twice"
    ),
    Broken("cluster.disc-positive", "cluster", {f"{C}/centre/0": "1.000002"}),
    Broken("cluster.disc-inside-gap", "cluster", {f"{C}/ltp/radius": "0.5"}),
    Broken("cluster.rouche", "cluster", {f"{C}/space": lambda space: space[:2]}),
    Broken("cluster.rouche", "cluster", {f"{C}/space": lambda space: space + space[:1]}, "one-too-many"),
    Broken("cluster.rouche", "cluster", {f"{C}/radius": "1e-30"}, "radius"),
    Broken("cluster.rouche", "cluster", {f"{COLUMN}/series/0/corner/0/0": "1e-3"}, "corner"),
    Broken("cluster.unique", "cluster", {f"{C}/radius": "0.121"}),
    Broken("cluster.constant", "cluster", {f"{C}/ltp/constant": "1.25"}),
    Broken("cluster.independent", "cluster", {f"{C}/space": lambda space: space[:1] * 3}),
    Broken(
        "cluster.space", "cluster", {f"{C}/space": [{"re": ["0"] * k + ["1"], "im": None} for k in (0, 1, 3)]}
    ),
    Broken("cluster.angle", "cluster", {f"{C}/space/0/re": lambda entries: [*entries, "1" + "0" * 20]}),
    Broken("angle.claims", "angle", {"claims/2/second": 3}),
    Broken("angle.basis", "angle", {"claims/2/length": 1}),
    Broken("angle.lower", "angle", {"claims/2/sine/0": "0.8660254031"}),
    Broken("angle.upper", "angle", {"claims/2/sine/1": "0.8660254044"}),
]

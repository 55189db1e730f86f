from support import Broken

BASE, MIRRORED = "subspaces-ltp", "subspaces-ltp-mirror"
WIDE, NARROW = "claims/0/ltp/constant", "claims/0/ltp/condition"
EQUATION = "operator/equations/0"


def multiplied(factor):
    """Both sides of the equation. Its eigenvalues stay."""
    return {EQUATION: lambda sides: [["*", factor, side] for side in sides]}


CASES = [
    Broken("pole.disc", BASE, {f"{WIDE}/radius": "1e-17"}),
    Broken("pole.disc", BASE, {f"{NARROW}/radius": "1e-17"}, "condition"),
    # The potential is even, so the eigenvalue stays.
    Broken("pole.interval", BASE, {"operator/corners": ["0", ["-", "1"]]}),
    Broken("pole.charts", BASE, {f"{WIDE}/sides/left/steps/0/8": False}),
    Broken("pole.charts", BASE, {f"{WIDE}/sides/right/steps": []}, "empty"),
    # The solved form stays even, but a source weighs more on one half.
    Broken("pole.mirror", MIRRORED, multiplied(["/", "1", ["+", "9", "x"]])),
    Broken("mirror.problem", MIRRORED, {f"{WIDE}/sides/mirror": "plain"}, "sweep"),
    Broken("determinant.meeting", MIRRORED, {f"{WIDE}/sides/left/steps/-1/0": "0.49"}, "mirrored"),
    Broken("determinant.meeting", BASE, {f"{WIDE}/sides/left/steps/-1/0": "0.51"}, "sweep"),
    Broken("transfer.scale", BASE, {f"{WIDE}/sides/left/steps/0/6": ["1"] * 3}, "sweep"),
    Broken("pole.simple", BASE, {f"{NARROW}/sides/left/steps/0/1": 20}),
    Broken("pole.size", BASE, multiplied("1e-1300")),
    Broken("pole.size", BASE, multiplied("1e1300"), "small"),
    Broken("pole.standard", BASE, multiplied("2")),
]

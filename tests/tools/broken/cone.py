"""Weighted ends. The equations of `weighted-rays` have the rates −2 ± 1 at both ends, before the weight 2."""

from equations import typed
from support import Broken

LEFT, RIGHT = (f"claims/0/sides/{side}/end" for side in ("left", "right"))
TURNED = [[["1.37", "0"], ["0.37", "0"]], [["-0.37", "0"], ["1.37", "0"]]]


def swapped(frame):
    return [row[::-1] for row in frame]


def weights(weight):
    return {f"operator/{side}/weight": typed(weight) for side in ("left", "right")}


CASES = [
    Broken("cone.far", "weighted-rays", {f"{RIGHT}/origin": "1"}),
    Broken("cone.near", "weighted-singular", {f"{LEFT}/origin": "1"}),
    Broken("cone.near", "weighted-singular", {f"{LEFT}/origin": "0"}, "corner"),
    Broken("cone.growth", "weighted-rays", {f"{RIGHT}/growth": "-2"}),
    Broken("cone.growth", "weighted-rays", {f"{RIGHT}/excess": ["-1", "-1"]}, "excess"),
    Broken("cone.channels", "weighted-rays", {f"{RIGHT}/excess": ["0", "1"]}),
    # With no growth, a scale would be one more power, which the statement does not have.
    Broken("cone.scales", "weighted-singular", {f"{LEFT}/scales": ["1/8", "1/8"]}),
    Broken("cone.bounded", "weighted-irregular", {f"{LEFT}/growth": "1/2"}),
    Broken("cone.bounded", "weighted-irregular", {f"{RIGHT}/scales": ["0", "0"]}, "ray"),
    # These try to pick the larger solutions.
    Broken("cone.decay", "weighted-rays", {f"{RIGHT}/frame": swapped}, "larger"),
    Broken("cone.decay", "weighted-singular", {f"{LEFT}/frame": swapped}, "singular"),
    # The columns of this frame are 30 degrees off the two solutions.
    Broken("cone.gap", "weighted-rays", {f"{RIGHT}/frame": TURNED}),
    # With these weights both solutions grow to the left, or both decay.
    Broken("cone.decay", "weighted-rays", weights("1/2")),
    Broken("cone.rise", "weighted-rays", weights("7/2")),
    Broken("cone.decay", "weighted-singular", {"operator/left/powers": ["1", "1"]}, "powers"),
    Broken("cone.rise", "weighted-singular", {"operator/left/powers": ["-1", "-1"]}, "powers"),
    Broken("subspace.invertible", "weighted-rays", {f"{LEFT}/frame": lambda rows: [rows[0]] * 2}, "cone"),
    # The left end now allows no solution at all.
    Broken(
        "determinant.square",
        "weighted-singular",
        {"operator/left/powers": ["1", "1"], f"{LEFT}/dimension": 0},
        "too-few",
    ),
]

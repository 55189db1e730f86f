from support import Broken, archived

COUNT = "claims/1"
COUNTED = f"{COUNT}/census/method"
NUMBERED = "order/census/method"


def only_eigenvalue(name):
    """The claim that the first eigenvalue of an archived file is the only one, by the degree."""
    region = {"shape": "rectangle", "re": [None, None], "im": [None, None]}
    census = {"claims": [1], "hidden": [], "method": {"name": "degree"}}
    count = {"rule": "count", "region": region, "count": 1, "census": census}
    return {"claims": [archived(name)["claims"][0] | {"index": None}, count], "order": None}


def beside_the_norm(box, region):
    """A count of 0 by a cover of one cell. The norm of the matrix is 2."""
    gap = archived("count-norm")["claims"][1]["census"]["method"]["cells"][2] | {"bound": "0.1"}
    return {
        f"{COUNTED}/box": box,
        f"{COUNTED}/cells": [gap],
        f"{COUNT}/region": {"shape": "rectangle", **box, **region},
        f"{COUNT}/count": 0,
    }


CASES = [
    Broken(
        "count.domain",
        "count-norm",
        beside_the_norm({"re": ["1.9", "1.9999"], "im": ["0", "0"]}, {"re": ["1.9", None]}),
        "within-norm",
    ),
    Broken(
        "count.domain",
        "count-norm",
        beside_the_norm({"re": ["0", "0"], "im": ["-1.9999", "-1.9"]}, {"im": [None, "-1.9"]}),
        "within-norm-below",
    ),
    Broken("count.domain", "count-low-rank", {f"{COUNT}/region/re/0": None}, "unbounded"),
    Broken("count.domain", "count-cover", {f"{COUNT}/region/im/1": None}, "bounded-cover"),
    Broken(
        "count.domain",
        "count-wronskian",
        {f"{COUNT}/region": archived("count-norm")["claims"][1]["region"]},
        "bounded-disc",
    ),
    Broken("low-rank.shape", "count-low-rank", {f"{COUNTED}/logarithms": lambda logarithms: logarithms[1:]}),
    Broken("low-rank.shape", "count-low-rank", {f"{COUNTED}/plus/0/re": lambda re: [*re, "0"]}, "vector"),
    Broken("cover.disc", "count-cover", {f"{COUNTED}/disc": {"centre": ["0", "0"], "radius": "99"}}),
    Broken(
        "cover.outside",
        "count-cover",
        {f"{COUNTED}/disc": {"centre": ["1", "0"], "radius": "0.1"}, f"{COUNTED}/cells": [0]},
    ),
    Broken(
        "index.front",
        "count-norm",
        {"order": {"rule": "index", "census": archived("count-norm")["claims"][1]["census"]}},
        "other-half-plane",
    ),
    Broken("low-rank.radius", "index-low-rank", {f"{NUMBERED}/level": "-3.639"}),
    Broken("low-rank.positive", "count-low-rank", {f"{COUNTED}/minus": []}),
    Broken("low-rank.positive", "count-low-rank", {f"{COUNTED}/level": "2.7"}, "level"),
    Broken("low-rank.positive", "index-low-rank", {f"{NUMBERED}/order": "modulus"}, "order"),
    Broken("low-rank.count", "count-low-rank", {f"{COUNT}/census/claims": [], f"{COUNT}/count": 0}),
    Broken("degree.ends", "subspaces-rays", only_eigenvalue("subspaces-rays")),
    Broken("degree.conditions", "subspaces-interval", only_eigenvalue("subspaces-interval")),
    Broken("degree.polynomial", "characteristic", only_eigenvalue("characteristic")),
    Broken("degree.total", "index-degree", {"order/census/hidden": []}),
]

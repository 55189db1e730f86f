from support import Broken, scaled

FIRST = "claims/0"
WHOLE = f"{FIRST}/diagonalisation"
CENSUS = "order/census"
METHOD = f"{CENSUS}/method"
ONE_CELL = {"name": "cover", "box": {"re": ["1", "1"], "im": ["0", "0"]}, "cells": [1]}
NO_CLAIMS = {
    "claims": [],
    "hidden": [],
    "method": {"name": "whole", "columns": [], "radius": "0", "degree": "exact"},
}
EMPTY_COUNT = {"rule": "count", "region": {"shape": "disc", "centre": ["0", "0"], "radius": "1"}, "count": 0}
# X = I shows that no eigenvalue lies to the left of −10, and says nothing about the others.
NONE_BEFORE = {
    "name": "lyapunov",
    "level": "-10",
    "basis": None,
    "rows": [{"re": ["1"], "im": None}] * 3,
    "unit": "1",
    "margin": "0.01",
    "precision": 128,
}

CASES = [
    Broken("spectrum.earlier", "spectrum", {WHOLE: None}),
    Broken("spectrum.shape", "spectrum", {f"{WHOLE}/values": lambda values: values[:2]}),
    Broken("spectrum.shape", "spectrum", {f"{WHOLE}/left/0/re": lambda re: [*re, "1"]}, "long"),
    Broken("spectrum.invertible", "spectrum", {f"{WHOLE}/unit": "0"}),
    Broken("spectrum.column", "spectrum", {f"{FIRST}/column": 3}),
    Broken("spectrum.separated", "spectrum", {f"{WHOLE}/values": lambda values: values[:1] * 3}),
    Broken("spectrum.radius", "spectrum", {f"{FIRST}/radius": scaled("1e-9")}),
    Broken("spectrum.radius", "spectrum", {"operator/entries/0/2": "1.000001"}, "another-matrix"),
    Broken("spectrum.unique", "spectrum", {f"{FIRST}/radius": "1"}),
    Broken("spectrum.disc-inside-gap", "spectrum", {f"{FIRST}/ltp/radius": "3"}),
    Broken("spectrum.angle", "spectrum", {f"{FIRST}/angle": "0"}),
    Broken("spectrum.condition-lower", "spectrum", {f"{FIRST}/condition/0": scaled("1.000001")}),
    Broken("spectrum.condition-upper", "spectrum", {f"{FIRST}/condition/1": scaled("0.999999")}),
    Broken("spectrum.constant", "spectrum", {f"{FIRST}/ltp/constant": scaled("0.99")}),
    Broken("pencil.positive", "pencil", {"operator/scale": "0"}),
    Broken("pencil.scale", "pencil", {"operator/scale": "2.9"}),
    Broken("pencil.scale", "pencil", {"operator/scale": "3.9"}, "column"),
    Broken("pencil.vector-length", "pencil", {"claims/1/right/vector/re": ["1"] * 5}),
    Broken("residual.upper", "pencil", {"operator/matrices/1/0/2": "2.001"}, "mass"),
    Broken("exact.entries", "places", {"order/exact": 128}),
    Broken(
        "exact.regular",
        "pencil",
        {"operator/matrices": [[], []], "claims": [EMPTY_COUNT | {"census": NO_CLAIMS}], "order": None},
    ),
    Broken("whole.radius", "spectrum", {f"{METHOD}/radius": "0"}),
    Broken("whole.apart", "spectrum", {f"{METHOD}/radius": "2"}),
    Broken("whole.weights", "pencil", {f"{METHOD}/degree/rows/0": lambda weight: weight - 1}),
    Broken("whole.total", "spectrum", {f"{METHOD}/columns": []}),
    Broken("whole.total", "pencil", {f"{METHOD}/degree": None}, "infinite"),
    Broken("whole.total", "pencil-polynomial", {f"{CENSUS}/claims": [1]}, "exact"),
    Broken("places.front", "pencil", {METHOD: ONE_CELL}),
    Broken("places.listed", "places", {f"{CENSUS}/claims": [], METHOD: NONE_BEFORE}),
    Broken("places.inside", "places", {METHOD: NONE_BEFORE}),
    Broken("places.separated", "places", {"claims/1/index": 2}),
    Broken("places.separated", "pencil-polynomial", {"order/exact": None}, "not-exact"),
    Broken("places.value", "spectrum", {f"{FIRST}/index": 2}),
    Broken("places.value", "pencil-polynomial", {f"{FIRST}/index": 2, "claims/1/index": 1}, "tie"),
]

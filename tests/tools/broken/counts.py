from support import Broken, archived

COUNT = "claims/1"
COVER = f"{COUNT}/census/method"
DEFLATION = "claims/2/census/method/cells/0"
CENSUS = "order/census"
METHOD = f"{CENSUS}/method"
RAY = f"{METHOD}/right"
WEDGE = f"{METHOD}/wedge"
CONDITIONAL = archived("strip")["claims"][0]
EMPTY_COUNT = {
    "rule": "count",
    "region": {"shape": "disc", "centre": ["0", "0"], "radius": "1"},
    "count": 0,
    "census": archived("index-hermitian")["order"]["census"] | {"claims": [], "hidden": []},
}


def first_number(new):
    def edit(cells):
        position = next(k for k, cell in enumerate(cells) if isinstance(cell, int))
        return [*cells[:position], new, *cells[position + 1 :]]

    return edit


CASES = [
    Broken("index.order", "potential", {"claims/0/index": 1}),
    Broken("census.claims", "count-cover", {f"{COUNT}/census/claims": [2]}),
    Broken("census.claims", "count-wronskian", {"claims/0": CONDITIONAL}, "conditional"),
    Broken("census.disjoint", "count-cover", {f"{COUNT}/census/claims": [1, 1], f"{COUNT}/count": 2}),
    # One eigenvalue is listed twice, to make up for its missing conjugate.
    Broken("census.disjoint", "papkovich-fadle", {"claims": lambda claims: claims[:1] * 2}, "listed-twice"),
    Broken(
        "isolation.radius",
        "count-cover",
        {f"{COUNT}/census/hidden": [archived("count-cover")["claims"][0] | {"radius": "0"}]},
        "hidden",
    ),
    Broken("cover.surplus", "count-cover", {f"{COVER}/cells": lambda cells: [*cells, 1]}),
    Broken("cover.hole", "count-cover", {f"{COVER}/cells": lambda cells: cells[:-1]}),
    Broken("cover.known", "count-cover", {f"{COVER}/cells": [1]}),
    Broken("cover.known", "count-cover", {f"{COVER}/cells": first_number(0)}, "zero"),
    Broken("cover.known", "count-cover", {f"{COUNT}/census/claims": [], f"{COUNT}/count": 0}, "dropped"),
    Broken("cover.free", "count-cover", {f"{COVER}/cells/2/bound": "0.1767"}),
    Broken("cover.deflated", "count-deflation", {f"{DEFLATION}/known": [1, 1]}),
    Broken("cover.deflated", "count-deflation", {f"{DEFLATION}/known": [1, 2, 3]}, "unknown"),
    Broken("cover.deflated", "count-deflation", {f"{DEFLATION}/known": [1]}, "gaps"),
    Broken("cover.product", "count-deflation", {f"{DEFLATION}/gaps/2/bound": "5.7"}),
    Broken("gap.count", "count-deflation", {f"{DEFLATION}/gaps/1/bound": "4"}, "deflation"),
    Broken(
        "hermitian.real",
        "index-hermitian",
        {"operator/coefficients/0": ["0", "1"], "claims": [EMPTY_COUNT], "order": None},
    ),
    Broken("hermitian.floor", "index-hermitian", {f"{METHOD}/gap/bound": "7.49", f"{METHOD}/level": "12"}),
    Broken("hermitian.level", "index-hermitian", {f"{METHOD}/level": "13.6875"}),
    Broken(
        "gap.count",
        "index-hermitian",
        {f"{CENSUS}/hidden": lambda hidden: hidden[1:], "claims/0/index": 1},
        "census",
    ),
    Broken("gap.count", "index-hermitian", {f"{METHOD}/level": "12"}, "past-the-level"),
    Broken("lyapunov.shape", "cluster", {f"{METHOD}/rows/3/re": ["1", "1"]}),
    Broken("lyapunov.half-plane-tail", "index-lyapunov", {f"{METHOD}/level": "10.25"}),
    Broken("lyapunov.radius", "huygens-fresnel", {f"{METHOD}/level": "-0.65"}),
    Broken("lyapunov.circle-tail", "papkovich-fadle", {f"{METHOD}/level": "48.1"}),
    Broken("lyapunov.positive", "index-lyapunov", {f"{METHOD}/level": "0.5"}),
    Broken("lyapunov.positive", "papkovich-fadle", {f"{METHOD}/level": "16.1"}, "modulus"),
    Broken("lyapunov.positive", "huygens-fresnel", {f"{METHOD}/level": "0.4"}, "falling-modulus"),
    Broken("lyapunov.count", "index-lyapunov", {f"{CENSUS}/hidden": [], "claims/0/index": 1}),
    Broken("wronskian.side", "index-wronskian", {f"{RAY}/step": ["0", "0"]}),
    Broken("wronskian.sector", "index-wronskian", {f"{RAY}/step": ["5", "1.63"]}),
    Broken("wronskian.sector", "index-wronskian", {f"{METHOD}/left/step": ["-5", "1.63"]}, "left"),
    Broken("wronskian.sector", "index-wronskian", {f"{WEDGE}/upper/step": ["1", "-0.326"]}, "wedge"),
    Broken("wronskian.onset", "index-wronskian", {f"{RAY}/onset": "1"}),
    Broken("wronskian.onset", "index-wronskian", {f"{RAY}/onset": "0"}, "zero"),
    Broken("wronskian.barrier", "index-wronskian", {f"{RAY}/onset": "0.36"}),
    Broken("wronskian.rising", "index-wronskian", {f"{METHOD}/base": ["0", "3"], f"{RAY}/onset": "0.001"}),
    Broken(
        "wronskian.rising",
        "index-wronskian",
        {f"{METHOD}/base": ["0", "3"], f"{RAY}/onset": "0.001", f"{RAY}/doublings": 10},
        "doublings",
    ),
    # The left ray is no longer the mirror image of the right, so it must be solved.
    Broken("wronskian.barrier", "index-wronskian", {f"{METHOD}/left/onset": "0.36"}, "left"),
    Broken("wronskian.terms", "index-wronskian", {f"{METHOD}/left/terms": 106}, "left"),
    Broken("wronskian.parts", "index-wronskian", {f"{METHOD}/parts/1/radius": "0"}, "point"),
    Broken("wronskian.terms", "index-wronskian", {f"{RAY}/terms": 106}),
    Broken("wronskian.radius", "count-wronskian", {f"{COVER}/disc/radius": "0"}),
    Broken("wronskian.parts", "index-wronskian", {f"{METHOD}/parts/1/radius": "1.7"}),
    Broken("wronskian.parts", "index-wronskian", {f"{METHOD}/parts/1/radius": "-1.4"}, "negative"),
    Broken(
        "zeros.dominant", "index-wronskian", {f"{METHOD}/parts": lambda parts: parts[1:], "claims/0/index": 1}
    ),
    Broken("zeros.dominant", "index-wronskian", {f"{METHOD}/parts/0/centre/1": "1.5"}, "part"),
    Broken("zeros.dominant", "index-wronskian", {f"{METHOD}/degree": 8}, "degree"),
    Broken("zeros.dominant", "index-wronskian", {f"{RAY}/onset": "0.99"}, "decay"),
    Broken("wedge.tilts", "index-wronskian", {f"{WEDGE}/upper/tilt": "0"}),
    Broken("wedge.tilts", "index-wronskian", {f"{WEDGE}/lower/tilt": "0"}, "lower"),
    Broken("wedge.kinetic", "index-wronskian", {f"{WEDGE}/upper/tilt": "1.42"}),
    Broken("wedge.potential", "index-wronskian", {f"{WEDGE}/lower/floor": "0"}),
    Broken("wedge.triangle", "index-wronskian", {f"{WEDGE}/level": "6.6"}),
    Broken("wedge.triangle", "index-wronskian", {f"{WEDGE}/upper/floor": "-4"}, "one-corner"),
    Broken("count.region", "count-cover", {f"{COUNT}/region/re": ["1", "0.5"], f"{COUNT}/count": 0}),
    Broken("count.region", "count-wronskian", {f"{COUNT}/region/radius": "-1", f"{COUNT}/count": 0}, "disc"),
    Broken("count.domain", "count-cover", {f"{COUNT}/region/re/0": "-1"}),
    Broken("count.domain", "count-wronskian", {f"{COUNT}/region/radius": "4.1"}, "disc"),
    Broken("count.boundary", "count-cover", {f"{COUNT}/region/re/0": "0.8660254"}),
    Broken("count.total", "count-cover", {f"{COUNT}/count": 0}),
    Broken("index.front", "index-wronskian", {WEDGE: None}),
    Broken("index.listed", "papkovich-fadle", {"claims": lambda claims: claims + claims[:1]}),
    Broken("index.inside", "index-wronskian", {f"{WEDGE}/level": "4.1"}),
    # The two are conjugate, but no symmetry of the matrix says so.
    Broken("index.separated", "index-partial", {"claims/0/index": 1}),
    Broken("index.value", "index-wronskian", {"claims/0/index": 1}),
    Broken("index.value", "papkovich-fadle", {"claims/0/index": 2, "claims/1/index": 1}, "swapped"),
]

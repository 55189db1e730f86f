from support import Broken, archived

GAP = "claims/0/gap"
ENERGY = f"{GAP}/form/energy"
DIAGONAL = "operator/bands/1/1"
N_SQUARED = ["^", "n", 2]
SECTION = "order/census/method"


def longer(count):
    return lambda entries: entries + ["0"] * (count - len(entries))


CASES = [
    Broken("wide.weight", "potential", {f"{GAP}/form/weight": "-1e-9"}),
    Broken("wide.tail", "potential", {f"{GAP}/form/weight": "0.04"}),
    Broken("hermite.scale", "potential", {"claims/0/basis/scale": "0"}),
    Broken("hermite.band-data", "potential", {"claims/0/basis/diagonals/0/1/0/0": "-0.085185"}),
    Broken("hermite.band-data", "potential", {"operator/coefficients/3/1": "1.0000001"}, "another-operator"),
    Broken("hermite.band-data", "potential", {"claims/0/basis/diagonals": lambda old: old[1:]}, "dropped"),
    Broken("potential.kinetic", "potential", {"operator/kinetic": "0"}),
    Broken("potential.leading", "potential", {"operator/coefficients/3": ["1", "0"]}),
    Broken("potential.leading", "potential", {"operator/coefficients": [["0", "1"]]}, "constant"),
    Broken("potential.leading", "potential", {"operator/coefficients": lambda v: [*v, ["0", "0"]]}, "zero"),
    # Both translates x -> x ± i of this potential are admissible, and their spectra differ.
    Broken(
        "potential.leading",
        "index-wronskian",
        {"operator/coefficients": [["0", "0"], ["0", "-2"], ["0", "0"], ["0", "0"], ["-1", "0"]]},
        "bad-translation",
    ),
    Broken("potential.stiffness", "potential", {f"{ENERGY}/stiffness": "0"}),
    Broken("potential.multiplier", "potential", {f"{ENERGY}/level": "2.159"}),
    Broken("potential.multiplier", "potential", {f"{ENERGY}/slope": "0.3515625"}, "sign"),
    Broken("inverted-quartic.origin", "inverted-quartic", {"claims/0/basis/origin": "1"}),
    Broken("advection-diffusion.positive", "advection-diffusion", {"operator/epsilon": "0"}),
    Broken("advection-diffusion.core", "advection-diffusion", {"operator/epsilon": "2"}),
    Broken("expression.bounded", "lattice", {"operator/bands/0/1": ["/", "1", "n"]}),
    Broken("expression.bounded", "lattice", {"operator/bands/0/1": ["exp", "n"]}, "exponential"),
    Broken("expression.bounded", "matrix", {"operator/entries/0/2": ["sqrt", "-1"]}, "branch-cut"),
    Broken("lattice.growth", "lattice", {DIAGONAL: ["sin", "n"]}),
    Broken("lattice.growth", "lattice", {"operator/bands/0/1": ["^", "n", 3]}, "hopping"),
    Broken("lattice.dominance", "lattice", {"operator/bands/0/1": ["*", "0.0501", N_SQUARED]}),
    Broken("lattice.dominance", "lattice", {DIAGONAL: ["*", ["sin", "n"], N_SQUARED]}, "vanishing"),
    Broken("lattice.amplitude", "long-range-lattice", {"operator/upper/amplitude": "n"}),
    Broken("lattice.ratio", "long-range-lattice", {"operator/lower/ratio": "-1"}),
    Broken("lattice.tail", "lattice", {f"{GAP}/form/rows": 1}),
    Broken("lattice.tail", "lattice", {f"{GAP}/form/rows": 9}, "hopping"),
    Broken("lattice.scales", "index-lyapunov", {f"{SECTION}/basis/scales": ["1"] * 11}),
    Broken("lattice.scales", "index-lyapunov", {f"{SECTION}/basis/scales": ["1"] * 11 + ["0"]}, "zero"),
    Broken(
        "lattice.scales",
        "index-lyapunov",
        {f"{SECTION}/basis/scales": ["1"] * 12, "operator/upper": {"amplitude": "0", "ratio": "0"}},
        "decay",
    ),
    Broken(
        "lattice.scales",
        "index-lyapunov",
        {f"{SECTION}/basis": {"range": 0, "scales": ["1"]}, f"{SECTION}/rows": lambda rows: rows[-1:]},
        "hop",
    ),
    Broken("lattice.tail", "lattice", {"operator/centre": 30}, "centre"),
    Broken(
        "lattice.real-part",
        "index-lyapunov",
        {
            DIAGONAL: ["*", "-0.25", N_SQUARED],
            "claims": [{"rule": "count", "region": {"shape": "disc", "centre": ["-9", "0"], "radius": "1"}}],
            "claims/0/count": 0,
            "claims/0/census": archived("index-lyapunov")["order"]["census"] | {"claims": [], "hidden": []},
            "order": None,
        },
    ),
    Broken("matrix.vector-length", "matrix", {"claims/0/right/vector/re": longer(5)}),
    Broken("matrix.vector-length", "matrix", {"claims/0/left/vector/re": longer(5)}, "left"),
    Broken("matrix.whole", "matrix", {f"{GAP}/form/rows": 2}),
    Broken("matrix.section", "cluster", {f"{SECTION}/rows": [{"re": ["-1"], "im": None}] * 3}),
    Broken("papkovich-fadle.rows", "papkovich-fadle", {f"{GAP}/form/rows": 7}),
    Broken("papkovich-fadle.tail", "papkovich-fadle", {f"{GAP}/form/rows": 18}),
    Broken("huygens-fresnel.real", "huygens-fresnel", {"operator/fresnel": ["+", "1", "i"]}),
    Broken("huygens-fresnel.positive", "huygens-fresnel", {"operator/magnification": "-2"}),
    Broken("huygens-fresnel.ellipse", "huygens-fresnel", {"claims/0/basis/ellipse": "1"}),
    Broken("huygens-fresnel.vector-length", "huygens-fresnel", {"claims/0/right/vector/re": longer(25)}),
    Broken("huygens-fresnel.origin", "huygens-fresnel", {f"{GAP}/bound": "0.8138"}),
    Broken("huygens-fresnel.section", "huygens-fresnel", {f"{SECTION}/basis/pairs": 13}),
    Broken("residual.upper", "huygens-fresnel", {"operator/fresnel": "1.000001"}, "fresnel-number"),
    Broken("residual.upper", "huygens-fresnel", {"claims/0/basis/pairs": 13}, "node-count"),
    Broken("residual.upper", "papkovich-fadle", {"claims/0/right/vector/re/5": "1000"}, "legendre-vector"),
    Broken("residual.upper", "long-range-lattice", {"claims/0/basis/range": 21}, "tail"),
]

"""A file past each limit of SPEC.md, section 3.

To try each under caps of 2 s and 1 GB: python tests/tools/past_limits.py
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from support import archived, edited

C = "claims/0"
FORM = f"{C}/gap/form"
ENTRY = "operator/entries/0/2"
COVER = "claims/1/census/method"
ORDER = "order/census/method"
ZERO = ["0", "0"]
EQUATION = "operator/pieces/0/0"
POTENTIAL = f"{EQUATION}/1/3"
SIDE = f"{C}/shooting/left"
SIDES = f"{C}/sides"
STEP = f"{SIDES}/left/steps/0"
WHOLE = {"name": "whole", "columns": [], "radius": "0", "degree": None}
FAR_STEP = ["step", ["+", "n", "-9000"]]
TALL = ["^", ["^", "3e50000", 31], 31]


def changed(base, edits):
    return lambda: json.dumps(edited(archived(base), edits), separators=(",", ":")).encode()


def nested(depth):
    return "1" if depth == 0 else ["sin", nested(depth - 1)]


def sines(first, count):
    return ["+", *(["sin", str(k)] for k in range(first, first + count))]


def fractions(size, digits):
    """A full matrix, whose denominators share almost nothing."""
    return [[k // size, k % size, "1/1" + str(k).zfill(digits)] for k in range(size * size)]


def seemingly_plain(side, derivative):
    """(1 + λ − λ) times a derivative."""
    return [[side, 0, derivative, power, factor] for power, factor in ((0, "1"), (1, "1"), (1, "-1"))]


LONG_PERIOD = [["cos", ["*", "2/1023", "pi", "n"]], *[sines(1, 99)] * 6]
TWELFTH_ORDER = {
    EQUATION: [[0, 12, 0, "1"], [0, 0, 1, "1"]],
    "operator/conditions": [seemingly_plain(side, k) for side in (0, 1) for k in range(6)],
}

# What the refusal must name, and a function that makes the file.
CASES = {
    "file size": ("size of the file", lambda: b" " * (2**28 + 1)),
    "values": ("commas", lambda: b"[" + b"0," * 2**22 + b"0]"),
    "nesting of JSON": ("nested", lambda: b"[" * 100_000),
    "nesting of an expression": ("nesting", changed("matrix", {ENTRY: nested(50)})),
    "integer": ("JSON integer", lambda: b"1" * 17),
    "number": ("length of a number", changed("potential", {f"{C}/radius": "1" * 50_001})),
    "entry of a vector": ("50000 digits", changed("potential", {f"{C}/right/vector/re/0": "1" * 50_001})),
    "exponent": ("exponent of a number", changed("potential", {f"{C}/radius": "1e-50001"})),
    "sum of exponents": (
        "sum of all exponents",
        changed("matrix", {"operator/entries": [[0, 0, "1e50000"]] * 5400}),
    ),
    "precision": ("precision: past", changed("potential", {f"{C}/precision": 2**17 + 1})),
    "low precision": ("precision: past", changed("potential", {f"{C}/precision": 1})),
    "vector": ("length of a vector", changed("potential", {f"{C}/right/vector/re": ["1"] * (2**20 + 1)})),
    "matrix": ("size: past", changed("matrix", {"operator/size": 2**20 + 1})),
    "truncation": ("rows: past", changed("potential", {f"{FORM}/rows": 2**20 + 1})),
    "index": ("index: past", changed("potential", {f"{C}/index": 2**20 + 1})),
    "claims": ("claims: past", changed("potential", {"claims": [{}] * 100_001})),
    "degree": ("coefficients: past", changed("potential", {"operator/coefficients": [ZERO] * 34})),
    "degree in n": ("degree in n", changed("lattice", {"operator/bands/1/1": ["*", "n", ["^", "n", 32]]})),
    "power": ("2 to 32", changed("matrix", {ENTRY: ["^", "2", 33]})),
    "expression": ("size of an expression", changed("matrix", {ENTRY: ["^", ["^", "2", 32], 32]})),
    "bands": ("bands: past", changed("lattice", {"operator/bands": [[d, "n"] for d in range(257)]})),
    "offset": ("-1000 to 1000", changed("lattice", {"operator/bands/0/0": -1001})),
    "centre": ("centre: past", changed("lattice", {"operator/centre": 2**21 + 1})),
    "range": ("range: past", changed("long-range-lattice", {f"{C}/basis/range": 100_001})),
    "multiplicity": ("space: past", changed("cluster", {f"{C}/space": lambda old: old[:1] * 65})),
    "border": ("border: past", changed("cluster", {f"{C}/border": lambda old: old[:1] * 65})),
    "series": ("series: past", changed("cluster", {f"{C}/border/0/series": lambda old: old[:1] * 129})),
    "nodes": ("pairs: past", changed("huygens-fresnel", {f"{C}/basis/pairs": 2049})),
    "cover": ("depth of a cover", changed("count-cover", {f"{COVER}/cells": [None] * 258})),
    "squarings": ("squarings: past", changed("index-wronskian", {f"{ORDER}/squarings": 33})),
    "derivative": ("0 to 12", changed("equation-jump", {f"{EQUATION}/0/1": 13})),
    "sum of orders": (
        "sum of at most 12",
        changed("equation-system", {f"{EQUATION}/0/1": 7, "operator/pieces/0/1/2/1": 6}),
    ),
    "terms of an equation": ("1 to 256", changed("equation-jump", {EQUATION: lambda old: old[:1] * 257})),
    "terms of a condition": (
        "1 to 256",
        changed("equation-jump", {"operator/conditions/0": lambda old: old * 257}),
    ),
    "power of the eigenvalue": ("0 to 8", changed("equation-jump", {f"{EQUATION}/2/2": 9})),
    "corners": ("corners: past", changed("equation-interval", {"operator/corners": ["0"] * 33})),
    "steps": ("steps: past", changed("equation-jump", {f"{SIDE}/steps": lambda old: old * 4097})),
    "cells of a ray": ("cells: past", changed("equation-rays", {f"{SIDE}/decay/cells": 2**16 + 1})),
    "cells of a range": ("cells: past", changed("equation-interval", {f"{ORDER}/level/cells": 2**16 + 1})),
    "degree of a model": ("degree: past", changed("equation-jump", {f"{C}/shooting/degree": 4097})),
    "steps of a subspace": (
        "steps: past",
        changed("subspaces-interval", {f"{SIDES}/left/steps": lambda old: old * 4097}),
    ),
    "boxes": ("1 to 64", changed("subspaces-joined", {f"{STEP}/3": 65})),
    "degree of a step": ("0 to 4096", changed("subspaces-joined", {f"{STEP}/4": 4097})),
    "units": ("1 to 12", changed("subspaces-joined", {f"{STEP}/6": ["1"] * 13})),
    "minor": ("0 to 23", changed("subspaces-cluster", {f"{C}/minor": [24, 0]})),
    "zeros in a disc": ("multiplicity: past", changed("equation-jump", {f"{C}/multiplicity": 65})),
    "atoms": ("different symbols and calls", changed("equation-jump", {POTENTIAL: sines(1, 65)})),
    "exact terms": (
        "terms in an exact product",
        changed("equation-jump", {POTENTIAL: ["^", sines(1, 30), 4]}),
    ),
    "exact nodes": (
        "size of a derived expression",
        changed(
            "equation-jump", {POTENTIAL: ["*", sines(1, 20), sines(21, 20), sines(41, 20), ["^", "x", 9]]}
        ),
    ),
    "exact degree": (
        "degree of an exact product",
        changed("equation-jump", {POTENTIAL: ["^", ["^", "x", 16], 17]}),
    ),
    "common denominator": (
        "common denominator",
        changed("pencil", {f"{ORDER}/degree": "exact", "operator/matrices/0": fractions(4, 20_000)}),
    ),
    "period of a tail": ("period: past", changed("bounded-lattice", {f"{FORM}/right/period": 1025})),
    "start of a tail": ("start: past", changed("bounded-lattice", {f"{FORM}/left/start": -(2**20) - 1})),
    "core of a lattice": ("memory", changed("bounded-lattice", {f"{FORM}/right/start": 2**20})),
    "hop of a lattice": ("memory", changed("bounded-lattice", {"operator/bands/0/0": -1000})),
    "horizon": (
        "up to the horizon",
        changed("bounded-lattice", {"operator/bands/0/3": ["*", sines(0, 90), FAR_STEP]}),
    ),
    "classes of a tail": (
        "up to the horizon",
        changed("bounded-lattice", {"operator/bands": [[d, 0, 0, h] for d, h in enumerate(LONG_PERIOD)]}),
    ),
    "sites before a switch": (
        "up to their last switch",
        changed("lattice-switches", {"operator/bands/0/1": ["*", sines(0, 90), FAR_STEP]}),
    ),
    "constant in a switch": (
        "length of a constant",
        changed("chain", {"operator/bands/0/3": ["abs", TALL], ORDER: WHOLE}),
    ),
    "degree in a switch": (
        "degree in n",
        changed("bounded-lattice", {"operator/bands/0/3": ["sign", ["*", "n", ["^", "n", 32]]]}),
    ),
    "chain as a matrix": (
        "all entries of the chain",
        changed("chain", {"operator/size": 2**16, "claims": lambda old: old[:1], ORDER: WHOLE}),
    ),
    "exact bits": (
        "exact product in bits",
        changed("equation-jump", {POTENTIAL: ["^", ["+", "1e50000", "x"], 32]}),
    ),
}

# Each of these is inside every limit on a size, and too costly as a whole.
COSTLY = {
    "tall truncation": ("potential", {f"{FORM}/rows": 2**20, f"{C}/gap/precision": 2**17}),
    "wide band": ("long-range-lattice", {f"{C}/basis/range": 100_000, f"{C}/precision": 2**16}),
    "long convolution": (
        "long-range-lattice",
        {f"{C}/basis/range": 100_000, f"{C}/right/vector/re": ["1"] * 60_000},
    ),
    "far horizon": (
        "bounded-lattice",
        {"operator/bands/0/3": ["*", sines(1, 20), FAR_STEP], f"{C}/gap/precision": 2**16},
    ),
    "many factors": (
        "ladder",
        {
            "operator/parts": lambda old: [*old, *(old[1] | {"factor": sines(k, 99)} for k in range(60))],
            f"{C}/precision": 2**17,
        },
    ),
    "wide gap": ("long-range-lattice", {f"{C}/gap/basis/range": 300, f"{FORM}/rows": 10_000}),
    "dense matrix": ("matrix", {"operator/size": 2**20, "operator/entries/0/1": 2**20 - 1}),
    "long exact chain": (
        "chain",
        {
            "operator/size": 2**18,
            "operator/bands/0/3": sines(1, 20),
            "claims": lambda old: old[:1],
            ORDER: WHOLE,
        },
    ),
    "many nodes": ("huygens-fresnel", {f"{C}/gap/basis/pairs": 1100, f"{C}/gap/precision": 2048}),
    "long Legendre series": ("papkovich-fadle", {f"{FORM}/rows": 2**20}),
    "long Wronskian": ("index-wronskian", {f"{ORDER}/right/terms": 2**20, f"{ORDER}/degree": 10**4}),
    "large Lyapunov matrix": ("index-lyapunov", {f"{ORDER}/rows": [{"re": ["1"], "im": None}] * 2000}),
    "many enclosures": ("count-cover", {"claims/1/census/claims": [1] * 20_000}),
    "long discs": ("count-cover", {"claims/1/census/claims": [1] * 1000, f"{C}/radius": "1e-50000"}),
    "long region": (
        "count-cover",
        {"claims/1/census/claims": [1] * 1000, "claims/1/region/re/0": "1e-50000"},
    ),
    "long multiplier": (
        "potential",
        {"operator/coefficients": [*[ZERO] * 32, ["1", "0"]], f"{FORM}/energy/tilt": "3e-50000"},
    ),
    "long wedge": (
        "index-wronskian",
        {"operator/coefficients": [*[ZERO] * 32, ["1", "0"]], f"{ORDER}/wedge/upper/base/0": "3e-50000"},
    ),
    "many claims": ("advection-diffusion", {f"{FORM}/rows": 2**20, "claims": lambda old: old * 300}),
    "long step": ("equation-jump", {f"{SIDE}/steps/0/1": 2**20, f"{C}/shooting/degree": 4096}),
    "long analytic step": ("equation-bloch", {f"{SIDE}/steps/0/1": 2**20}),
    "long adjoint step": ("equation-jump", {f"{C}/ltp/adjoint/0/0/1": 2**20, f"{C}/ltp/precision": 2**17}),
    "long transfer": ("subspaces-interval", {f"{STEP}/1": 2**20, f"{STEP}/4": 4096}),
    "long divisor": (
        "subspaces-joined",
        {
            EQUATION: lambda old: [*old, [0, 2, 1, "1e-9"]],
            f"{STEP}/1": 10_000,
            f"{STEP}/4": 4096,
            f"{EQUATION}/1/3": "1",
        },
    ),
    "fine boxes": ("subspaces-joined", {f"{STEP}/3": 64, f"{STEP}/7": 2**17}),
    "long corner": (
        "subspaces-joined",
        {
            "operator/corners/0": sines(1, 99),
            f"{SIDES}/precision": 2**17,
            f"{SIDES}/left/steps": lambda old: old * 30,
        },
    ),
    "long conditions": (
        "subspaces-joined",
        {"operator/conditions/0": [[0, 0, 0, 0, sines(1, 99)]] * 99, f"{SIDES}/precision": 2**17},
    ),
    "long exponent": (
        "subspaces-singular",
        {
            "operator/left/exponents/0": ["*", sines(1, 99), sines(1, 99)],
            f"{SIDES}/degree": 4096,
            f"{SIDES}/precision": 2**14,
        },
    ),
    "conditions that seem free of the eigenvalue": (
        "subspaces-joined",
        TWELFTH_ORDER | {f"{SIDES}/degree": 2},
    ),
    "tall exact entry": ("pencil", {f"{ORDER}/degree": "exact", "operator/matrices/0/0/2": TALL}),
    "tall tied entry": ("places", {"order/exact": 64, ENTRY: TALL}),
    "many denominators": (
        "places",
        {"order/exact": 64, "operator/size": 60, "operator/entries": fractions(60, 20)},
    ),
    "long census": (
        "equation-interval",
        {f"{ORDER}/shooting/degree": 4096, f"{ORDER}/shooting/precision": 2**17},
    ),
}
CASES |= {name: ("past a limit: the", changed(*case)) for name, case in COSTLY.items()}


def capped():
    resource.setrlimit(resource.RLIMIT_CPU, (2, 2))
    resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))


def main():
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        for name, (_, make) in CASES.items():
            (path := Path(folder, "file.json")).write_bytes(make())
            command = [sys.executable, "-m", "checker", "verify", path]
            process = subprocess.Popen(command, stdout=subprocess.PIPE, preexec_fn=capped)
            output = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
            refused = os.waitstatus_to_exitcode(status) == 2 and b"failed" not in output
            failures += not refused
            print(f"{name:26} {'refused' if refused else 'FAILED':8} {usage.ru_utime + usage.ru_stime:.2f} s")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())

"""Record all that the checker computes for some small certificates: python tests/sides.py

The record holds both sides of each inequality, the prices, and the report. A slip in a formula can leave every verdict
as it was, and it shows here. Record afresh only after reading the changed formula against SPEC.md.
"""

import json
import sys
from contextlib import ExitStack
from unittest.mock import patch

from flint import arb, ctx
from support import ARCHIVE, ROOT, SMALL

import checker
from checker import compare, limits

RECORD = ROOT / "tests/data/sides.json"
FILES = {name: ARCHIVE / f"{name}.json" for name in SMALL}
# These avoid the values 0 and 1, at which different formulas agree.
FILES |= {f"varied {path.stem}": path for path in sorted(ROOT.glob("tests/data/certificates/*.json"))}
SKIPPED = (
    "inertia.error",
    "the length",
    "the depth of n",
    "the exponent",
    "the size",
    "the number",
    "the degree",
)
DIGITS, TOLERANCE = 20, 1e-12


def observe(path):
    """The report, and each distinct [name, left, right] that was compared."""
    seen = {}

    def watching(function):
        def watched(left, right, name):
            if not name.startswith(SKIPPED):
                with ctx.workprec(200):
                    seen[name, arb(left).str(DIGITS), arb(right).str(DIGITS)] = None
            function(left, right, name)

        return watched

    checker.verify(path)  # so that every module that it needs is loaded
    with ExitStack() as stack:
        for function in (compare.require_less, compare.require_at_most, limits.within):
            for name, module in list(sys.modules.items()):
                if name.startswith("checker.") and hasattr(module, function.__name__):
                    stack.enter_context(patch.object(module, function.__name__, watching(function)))
        report = checker.verify(path)
    return {"text": str(report), "json": report.to_json(), "sides": [" | ".join(entry) for entry in seen]}


def agree(line, recorded):
    (name, *sides), (old_name, *old_sides) = line.split(" | "), recorded.split(" | ")
    with ctx.workprec(200):
        near = (arb(side) * arb(1, TOLERANCE) for side in sides)
        return name == old_name and all(a.overlaps(arb(b)) for a, b in zip(near, old_sides, strict=True))


def differences(name):
    now, then = observe(FILES[name]), json.loads(RECORD.read_text())[name]
    found = [(now[key], then[key]) for key in ("text", "json") if now[key] != then[key]]
    if len(now["sides"]) != len(then["sides"]):
        return [*found, (now["sides"], then["sides"])]
    return found + [pair for pair in zip(now["sides"], then["sides"], strict=True) if not agree(*pair)]


if __name__ == "__main__":
    RECORD.write_text(json.dumps({name: observe(path) for name, path in FILES.items()}, indent=1) + "\n")

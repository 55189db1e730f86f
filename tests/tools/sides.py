"""Record all that the checker computes for some small certificates: python tests/tools/sides.py

The record holds both sides of each inequality, the forms, the prices and the report. A slip in a formula can leave
every verdict as it was, and it shows here. Record afresh only after reading the change against SPEC.md.
"""

import json
import pkgutil
import re
from contextlib import ExitStack
from functools import cache, partial
from importlib import import_module
from itertools import product
from unittest.mock import patch

from broken import CASES
from flint import arb, ctx
from support import ARCHIVE, ROOT, SMALL, verify

import checker
from checker.band.inertia import count_nonpositive
from checker.command import archives, progress, sources
from checker.core import compare, limits
from checker.core import sizes as rare_limits
from checker.determinant import sizes

PARTS = pkgutil.walk_packages(checker.__path__, "checker.")
MODULES = [import_module(part.name) for part in PARTS if part.name != "checker.__main__"]
RECORD = ROOT / "tests/data/sides.json"
FILES = {name: ARCHIVE / f"{name}.json" for name in SMALL}
# These avoid the values 0 and 1, at which different formulas agree.
FILES |= {f"varied {path.stem}": path for path in sorted(ROOT.glob("tests/data/certificates/*.json"))}
ROUNDING = "inertia.error"  # it measures rounding alone, which differs between releases of FLINT
DIGITS, TOLERANCE = 28, 1e-20


def observe(path):
    """The report, each distinct "name | left | right" that was compared, and a checksum of each form."""
    seen, amounts = {}, {}

    def note(name, left, right):
        if name != ROUNDING:
            with ctx.workprec(200):
                seen[f"{name} | {arb(left).str(DIGITS)} | {arb(right).str(DIGITS)}"] = None

    def note_limit(amount, limit, name):
        amounts.setdefault((name, limit), set()).add(amount)

    def note_form(lower, margin):
        total = sum(
            x / (j + 2 * k + 1) for j, (start, row) in enumerate(lower) for k, x in enumerate(row, start)
        )
        note("form", total.real, total.imag)

    watchers = {
        compare.require_less: lambda left, right, name: note(name, left, right),
        compare.require_at_most: lambda left, right, name: note(name, left, right),
        limits.within: note_limit,
        count_nonpositive: note_form,
    }
    with ExitStack() as stack:
        for (function, watcher), module in product(watchers.items(), MODULES):
            if hasattr(module, function.__name__):
                stack.enter_context(
                    patch.object(module, function.__name__, partial(watched, function, watcher))
                )
        report = checker.verify(path)
    reached = [f"{name}: {max(met)} of {limit}, sum {sum(met)}" for (name, limit), met in amounts.items()]
    return {"text": str(report), "json": report.to_json(), "limits": reached, "sides": list(seen)}


def watched(function, watcher, *arguments):
    watcher(*arguments)
    return function(*arguments)


def ranges():
    """Each field of the format that has a range, and each named limit."""
    classes = {kind for module in MODULES for kind in vars(module).values() if isinstance(kind, type)}
    found = {
        f"{kind.__name__}.{field}": " ".join(bounds)
        for kind in classes
        for field, annotation in vars(kind).get("__annotations__", {}).items()
        if (bounds := re.findall(r"range\(.*?\)", repr(annotation)))
    }
    return (
        dict(sorted(found.items()))
        | {
            name: value
            for name, value in (vars(limits) | vars(rare_limits) | vars(sizes)).items()
            if name.isupper()
        }
        | {
            name: value
            for name, value in (vars(archives) | vars(sources) | vars(progress)).items()
            if name.isupper() and type(value) is int
        }
    )


def wording(reason):
    """What the checker says of a broken certificate, without the two sides."""
    return re.sub(r"(?<=not proved): [-\[0-9].* <=? .*", "", reason)


@cache
def recorded():
    return json.loads(RECORD.read_text())


def agree(line, recorded):
    (name, *sides), (old_name, *old_sides) = line.split(" | "), recorded.split(" | ")
    with ctx.workprec(200):
        near = (arb(side) * arb(1, TOLERANCE) for side in sides)
        return name == old_name and all(a.overlaps(arb(b)) for a, b in zip(near, old_sides, strict=True))


def differences(name):
    now, then = observe(FILES[name]), recorded()["certificates"][name]
    found = [(now[key], then[key]) for key in ("text", "json", "limits") if now[key] != then[key]]
    if len(now["sides"]) != len(then["sides"]):
        return [*found, (now["sides"], then["sides"])]
    return found + [pair for pair in zip(now["sides"], then["sides"], strict=True) if not agree(*pair)]


if __name__ == "__main__":
    certificates = {name: observe(path) for name, path in FILES.items()}
    reasons = {case.name: wording(verify(case.document()).reason) for case in CASES}
    record = {"certificates": certificates, "ranges": ranges(), "reasons": reasons}
    RECORD.write_text(json.dumps(record, indent=1) + "\n")

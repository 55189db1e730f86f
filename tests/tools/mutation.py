"""Change, drop, swap and splice parts of small certificates. Whatever still verifies must be true.

python tests/tools/mutation.py --count 100000 --jobs 2
"""

import argparse
import copy
import json
import os
import random
import re
import sys
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from functools import cache, partial

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from oracle import falsehoods
from support import ARCHIVE, ROOT, SMALL, archived, verify

VARIED = ROOT / "tests/data/certificates"
# The oracle has no matrix for the resolvent of the first, and the second is rejected as it stands.
# Nor does it read interfaces, constraints or roots of the eigenvalue, which `written-*.json` have.
UNJUDGED = ("clamped", "slanted-border")
ORIGINALS = {name: ARCHIVE / f"{name}.json" for name in SMALL if not name.startswith("written-")}
ORIGINALS |= {f"varied {p.stem}": p for p in sorted(VARIED.glob("*.json")) if p.stem not in UNJUDGED}
NAMES = list(ORIGINALS)

STRANGERS = [
    None,
    True,
    0,
    -1,
    1,
    2,
    2**31,
    1.5,
    "",
    "0",
    "1",
    "-1",
    "1e400",
    "1e-400",
    "nan",
    "i",
    "n",
    [],
    {},
]
FACTORS = ["-1", "0", "1/2", "2", "10", "1/10", "1e-9", "1e9", "0.9", "1.1", "0.999", "1.001", "1.00000001"]
STEPS = ["1e-12", "1e-9", "1e-7", "1e-4", "1e-2", "1/2", "3"]
# Words that may stand for each other, so that the mutant is still well formed.
SYNONYMS = [
    ["exp", "log", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh"],
    ["+", "*", "/", "pow"],
    ["x", "i", "pi", "lambda"],
    [
        "real part",
        "modulus",
        "falling modulus",
        "falling real part",
        "imaginary part",
        "falling imaginary part",
    ],
    ["real", "imaginary"],
    ["open", "periodic"],
    ["mass", "polynomial"],
    ["N", "Z"],
    ["delta", "step", "sign", "abs"],
    ["n", "(-1)^n", "parameter"],
]
BULK = (
    "re",
    "im",
    "diagonals",
    "rows",
    "cells",
    "corner",
    "logarithms",
)  # long arrays, which would crowd out the rest


def places(holder, draw):
    """Each (holder, key) under a value, with only a sample from the long arrays."""
    keys = list(holder) if isinstance(holder, dict) else range(len(holder))
    for key in keys:
        yield holder, key
        value = holder[key]
        if key in BULK and isinstance(value, list) and value:
            k = draw.randrange(len(value))
            yield value, k
            if isinstance(value[k], dict | list):
                yield draw.choice([(value, k), *places(value[k], draw)])
        elif isinstance(value, dict | list):
            yield from places(value, draw)


def changed(value, draw):
    if type(value) is int:
        return draw.choice([value + 1, value - 1, value // 2, value * 2, 0])
    if value is None:
        return draw.choice([1, 2, 3, "0"])
    if isinstance(value, list):
        k = draw.randrange(len(value) + 1)
        return draw.choice([value[::-1], value[:k], value[k:], value + copy.deepcopy(value[k : k + 1])])
    if words := next((words for words in SYNONYMS if value in words), None):
        return draw.choice([word for word in words if word != value])
    try:
        number = Fraction(value)
    except (ValueError, TypeError):
        return copy.deepcopy(draw.choice(STRANGERS))
    if draw.random() < 0.5:
        return str(number * Fraction(draw.choice(FACTORS)))
    return str(number + draw.choice([1, -1]) * Fraction(draw.choice(STEPS)))


@cache
def _text(name):
    return ORIGINALS[name].read_text()


def mutant(seed, names=NAMES, original=None):
    draw = random.Random(seed)
    document = original or json.loads(_text(names[seed % len(names)]))
    for _ in range(draw.choice([1, 1, 1, 2, 3])):
        spots = list(places(document, draw))
        holder, key = draw.choice(spots)
        action = draw.choices(["change", "stranger", "drop", "swap", "splice"], [10, 1, 1, 2, 3])[0]
        if action == "change":
            holder[key] = changed(holder[key], draw)
        elif action == "stranger":
            holder[key] = copy.deepcopy(draw.choice(STRANGERS))
        elif action == "drop":
            del holder[key]
        elif action == "swap":
            other, place = draw.choice([(h, k) for h, k in spots if type(h[k]) is type(holder[key])])
            holder[key], other[place] = copy.deepcopy(other[place]), copy.deepcopy(holder[key])
        else:
            donors = [h[k] for h, k in places(archived(draw.choice(SMALL)), draw) if k == key]
            holder[key] = draw.choice(donors or [holder[key]])
    return document


def judge(seed, names=NAMES):
    """The verdict on one mutant, and what is wrong with it."""
    try:
        report = verify(mutant(seed, names))
        return report.verdict, [] if report.reason else falsehoods(report)
    except Exception:
        return "crashed", [traceback.format_exc()]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--only", default="", help="a regular expression for the names of the certificates")
    options = parser.parse_args()
    judged = partial(judge, names=[name for name in NAMES if re.search(options.only, name)])
    seeds, verdicts, failures = range(options.first, options.first + options.count), Counter(), 0
    with ProcessPoolExecutor(options.jobs) as pool:  # an abort in FLINT breaks the pool, and ends the run
        for seed, (verdict, problems) in zip(seeds, pool.map(judged, seeds, chunksize=100), strict=True):
            verdicts[verdict] += 1
            failures += bool(problems)
            for problem in problems:
                print(f"seed {seed}: {problem}", flush=True)
    print(f"{options.count} mutants: {dict(verdicts)}; {failures} false or crashed")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())

"""Run both checkers on mutants of small certificates that the second one covers, and compare their verdicts.

python tests/tools/agreement.py --count 10000

A difference is allowed only if it is of a kind that docs/testing.md explains.
"""

import argparse
import copy
import json
import os
import sys
from collections import Counter
from functools import lru_cache
from unittest.mock import patch

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from mutation import mutant
from support import ROOT, archived, edited, verify

from second_checker import second_checker

AMPLE_BITS = 512
UNEXPLAINED = "unexplained"


def stored(name):
    return json.loads((ROOT / f"tests/data/{name}.json").read_bytes())


def with_left_trial(document):
    """The mirror image of the right vector, written out."""
    left = copy.deepcopy(document["claims"][0]["right"])
    for part, flipped in (("re", 1), ("im", 0)):
        left["vector"][part] = [
            str(-int(entry)) if k % 2 == flipped else entry for k, entry in enumerate(left["vector"][part])
        ]
    return edited(document, {"claims/0/left": left})


def with_hidden_claim(document):
    first, second = document["claims"]
    return edited(document, {"claims": [second], "order/census/claims": [1], "order/census/hidden": [first]})


def originals():
    discs = [
        stored(f"certificates/{name}") for name in ("skew-potential", "even-sextic", "quartic", "sextic")
    ]
    discs += [archived("potential"), with_left_trial(discs[0])]
    return [*discs, archived("index-wronskian"), with_hidden_claim(stored("conjugate-pair"))]


def second_verdict(document):
    return second_checker.verify(json.dumps(document).encode())


def with_ample_precision(value):
    if isinstance(value, list):
        return [with_ample_precision(item) for item in value]
    if isinstance(value, dict):
        return {key: AMPLE_BITS if key == "precision" else with_ample_precision(value[key]) for key in value}
    return value


def comparison(document):
    """The verdict that the checkers share, or the kind of their difference."""
    report, (second, lines) = verify(document), second_verdict(document)
    first = report.verdict
    if first == second == "verified":
        facts = [(claim["real"], claim["index"] is not None) for claim in report.claims]
        printed = [(line.endswith(" real"), " index " in line) for line in lines[2:]]
        return first if facts == printed else UNEXPLAINED
    if first == second:
        return first
    if second == "cannot judge":
        return f"out of scope, and {first}"
    if {first, second} == {"verified", "rejected"}:
        ample = with_ample_precision(document)
        if verify(ample).verdict == second_verdict(ample)[0] == "verified":
            return f"too few bits for the {'first' if first == 'rejected' else 'second'}"
    return UNEXPLAINED


def compare(seeds):
    """Yields each seed, its mutant and the outcome. Most mutants keep the rays, so their series are remembered."""
    documents = originals()
    with patch.object(second_checker, "solution", lru_cache(64)(second_checker.solution)):
        for seed in seeds:
            document = mutant(seed, original=copy.deepcopy(documents[seed % len(documents)]))
            yield seed, document, comparison(document)


def main():
    parser = argparse.ArgumentParser(description="Compare the two checkers on mutated certificates.")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=1000)
    options = parser.parse_args()
    outcomes = Counter()
    for seed, document, outcome in compare(range(options.first, options.first + options.count)):
        outcomes[outcome] += 1
        if outcome == UNEXPLAINED:
            print(f"seed {seed}: {verify(document).reason} | {second_verdict(document)}"[:400], flush=True)
    print(f"{options.count} mutants: {dict(outcomes)}")
    return int(UNEXPLAINED in outcomes)


if __name__ == "__main__":
    sys.exit(main())

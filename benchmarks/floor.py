"""Producing and verifying index 100, after start-up, in units of one product of its band with its vector in Arb."""

import json
import os
import sys
import timeit
from collections.abc import Callable

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from flint import ctx

import certify
import checker
from checker.band.skyline import apply
from checker.band.vectors import Vector
from checker.core.problem import Problem
from checker.core.schema import Node
from checker.registry import FAMILIES

ROUNDS = int(sys.argv[1]) if sys.argv[1:] else 50


def best(works: dict[str, Callable[[], object]]) -> dict[str, float]:
    """They take turns, so that a busy spell of the machine meets them all."""
    rounds = [
        [timeit.timeit(work, "gc.enable()", number=1) for work in works.values()] for _ in range(ROUNDS)
    ]
    return dict(zip(works, map(min, zip(*rounds, strict=True)), strict=True))


def main() -> None:
    data = certify.produce(index=100).data
    document = json.loads(data)
    (claim,) = document["claims"]
    with ctx.workprec(claim["precision"]):
        basis = Node(document["operator"]).select("family", FAMILIES, Problem).basis(Node(claim["basis"]))
        vector = Node(claim["right"]["vector"]).read(Vector).balls()
        rows = basis.rows(len(vector) + basis.reach)
        floor = f"one product, with {len(vector)} columns at {claim['precision']} bits"
        times = best(
            {
                floor: lambda: apply(rows, vector),
                "verify": lambda: checker.verify(data),
                "produce, with its self-check": lambda: certify.produce(index=100),
            }
        )
    print("| work | time, ms | band products |\n| --- | --- | --- |")
    for name, seconds in times.items():
        print(f"| {name} | {1000 * seconds:.1f} | {seconds / times[floor]:.1f} |")


if __name__ == "__main__":
    main()

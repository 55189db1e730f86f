"""Producing and verifying index 100, after start-up, in units of one product of its band with its vector in Arb."""

import json
import os
import timeit
from collections.abc import Callable

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from flint import ctx

import certify
import checker
from checker.operators import read_operator
from checker.schema import Node
from checker.skyline import apply
from checker.vectors import Vector


def best(work: Callable[[], object]) -> float:
    return min(timeit.repeat(work, "import gc; gc.enable()", number=1, repeat=20))


def main() -> None:
    data = certify.produce(index=100).data
    document = json.loads(data)
    (claim,) = document["claims"]
    with ctx.workprec(claim["precision"]):
        basis = read_operator(Node(document["operator"])).basis(Node(claim["basis"]))
        vector = Node(claim["right"]["vector"]).read(Vector).balls()
        rows = basis.rows(len(vector) + basis.reach)
        floor = best(lambda: apply(rows, vector))
    print("| work | time, ms | band products |\n| --- | --- | --- |")
    for name, seconds in {
        f"one product, with {len(vector)} columns at {claim['precision']} bits": floor,
        "verify": best(lambda: checker.verify(data)),
        "produce, with its self-check": best(lambda: certify.produce(index=100)),
    }.items():
        print(f"| {name} | {1000 * seconds:.1f} | {seconds / floor:.1f} |")


if __name__ == "__main__":
    main()

"""Certify the first four eigenvalues of seeded random potentials, with no hand-set option, and report the rate."""

import argparse
import os
import random
import time

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import certify


def random_formula(seed: int) -> str:
    """Degree 2 to 6, with the parts of each coefficient drawn from −3.0, −2.9, …, 3.0, if that is admissible."""
    draw = random.Random(seed)
    degree = 2 + seed % 5
    while True:
        parts = [(draw.randint(-30, 30), draw.randint(-30, 30)) for _ in range(degree + 1)]
        re, im = parts[-1]
        if im or (degree % 2 == 0 and re > 0):
            return "p^2" + "".join(f" + ({re / 10} + {im / 10}i)*x^{k}" for k, (re, im) in enumerate(parts))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=50)
    parser.add_argument("--complete", action="store_true", help="prove the indices too")
    options = parser.parse_args()
    failures = 0
    for seed in range(options.first, options.first + options.count):
        start, outcome = time.process_time(), "verified"
        try:
            certify.produce(random_formula(seed), index="1-4", digits=25, complete=options.complete)
        except certify.NotCertifiedError as error:
            failures, outcome = failures + 1, f"{random_formula(seed)}\n{error}"
        print(f"seed {seed}: {time.process_time() - start:.1f} s, {outcome}", flush=True)
    print(f"{options.count - failures} of {options.count} certified")
    return 1 if failures else 0


if __name__ == "__main__":
    raise SystemExit(main())

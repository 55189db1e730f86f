"""Certify the first four eigenvalues of seeded random equations, and compare them with Galerkin's method."""

import argparse
import os
import random
import time

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from numpy.polynomial import Legendre, Polynomial, legendre
from scipy.linalg import eigvals

import certify

BASIS_SIZE = 30
AGREEMENT = 1e-8  # relative; the comparison is in doubles
WANTED = 4


def random_coefficients(seed: int) -> list[list[complex]]:
    """Of u, u′, …, as polynomials in x. The order is 2 for an even seed, and 4 for an odd one."""
    draw, order = random.Random(seed), 2 + 2 * (seed % 2)
    lower = [
        [complex(draw.randint(-30, 30), draw.randint(-30, 30)) / 10 for _ in range(3)] for _ in range(order)
    ]
    sign = (-1) ** (order // 2)
    return [*lower, [complex(sign * 2), complex(draw.randint(-5, 5), draw.randint(-5, 5)) / 10]]


def stated(coefficients: list[list[complex]]) -> dict[str, object]:
    """On [−1, 1], with the lower half of the derivatives 0 at both ends."""
    primes = ["'" * k for k in range(len(coefficients))]
    factors = [
        " + ".join(f"({c.real} + {c.imag}*i)*x^{k}" for k, c in enumerate(row)) for row in coefficients
    ]
    terms = [f"({factor})*u{marks}" for factor, marks in zip(factors, primes, strict=True)]
    conditions = [f"u{marks}({end}) = 0" for marks in primes[: len(primes) // 2] for end in (-1, 1)]
    return {"equation": " + ".join(terms) + " = lambda*u", "domain": [-1, 1], "conditions": conditions}


def galerkin(coefficients: list[list[complex]]) -> list[complex]:
    """In Legendre polynomials times a power of 1 − x², which meet the conditions."""
    x, weights = legendre.leggauss(2 * BASIS_SIZE)
    bubble = Legendre([2 / 3, 0, -2 / 3]) ** (len(coefficients) // 2)
    basis = [bubble * Legendre.basis(k) for k in range(BASIS_SIZE)]
    values = np.array([function(x) for function in basis])
    images = np.array(
        [sum(Polynomial(row)(x) * f.deriv(k)(x) for k, row in enumerate(coefficients)) for f in basis]
    )
    inverses = eigvals(values * weights @ values.T, values * weights @ images.T)
    lowest = 1 / inverses[np.argsort(-np.abs(inverses))][: 2 * WANTED]
    return sorted(map(complex, lowest), key=lambda z: z.real)[:WANTED]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=50)
    options = parser.parse_args()
    failures = 0
    for seed in range(options.first, options.first + options.count):
        start, coefficients = time.process_time(), random_coefficients(seed)
        try:
            found = certify.produce(stated(coefficients), index=range(1, WANTED + 1), progress=False)
        except certify.NotCertifiedError as error:
            failures, outcome = failures + 1, f"{stated(coefficients)}\n{error}"
        else:
            pairs = zip(found.eigenvalues, galerkin(coefficients), strict=True)
            difference = max(abs(complex(ours) - theirs) / (1 + abs(theirs)) for ours, theirs in pairs)
            failures += difference > AGREEMENT
            outcome = f"verified, and Galerkin's method differs by {difference:.0e}"
        print(f"seed {seed}: {time.process_time() - start:.1f} s, {outcome}", flush=True)
    print(f"{options.count - failures} of {options.count} certified and agree")
    return 1 if failures else 0


if __name__ == "__main__":
    raise SystemExit(main())

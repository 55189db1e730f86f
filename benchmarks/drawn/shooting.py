"""The eigenvalue of μp² + V near a point, by shooting along the real line at high precision."""

import cmath
from collections.abc import Sequence

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr
from numpy.polynomial import Polynomial

from drawn.case import Value

DECAY = 40  # beyond the last turning point, the solution falls by e to this power
STRIDE = 12  # a step's length, times the rate at which solutions change
LONGEST_WALK = 1500  # steps


def eigenvalue_near(kinetic: str, parts: Sequence[Sequence[str]], z: complex) -> Value:
    """Secant steps from either side of z. The two precisions must agree."""
    previous = None
    for bits in (128, 256, 512, 1024):
        with gmpy2.context(precision=bits):
            reduced = [mpc(mpfr(re), mpfr(im)) / mpfr(kinetic) for re, im in parts]
            found = complex(_secant(reduced, z / float(kinetic), bits) * mpfr(kinetic))
        if previous is not None and abs(found - previous) < 1e-11 * abs(found):
            return Value(found, 1e-9 * abs(found))
        previous = found
    raise ArithmeticError(f"shooting does not settle near {z}")


def _secant(reduced: list[mpc], z: complex, bits: int) -> mpc:
    walks = _walks(Polynomial(list(map(complex, reduced))) - z, DECAY + bits / 4)

    def wronskian(w: mpc) -> mpc:
        (u, du), (v, dv) = (_carry([reduced[0] - w, *reduced[1:]], walk, bits) for walk in walks)
        return u * dv - v * du

    a, b = mpc(z) * (1 + 2e-13), mpc(z) * (1 - 1e-13)
    at_a = wronskian(a)
    for _ in range(2):
        at_b = wronskian(b)
        a, at_a, b = b, at_b, b - at_b * (b - a) / (at_b - at_a)
    return b


def _walks(barrier: Polynomial, decay: float) -> list[list[float]]:
    """From each side inwards. Turning points that are too far away to reach are left out."""
    roots = barrier.roots()
    middle = min(roots, key=lambda root: abs(root.imag)).real
    walks = []
    for side in (-1, 1):
        walk, fallen, enough = [middle], 0.0, None
        while len(walk) < LONGEST_WALK and (fallen < decay or (side * (roots.real - walk[-1]) > 0).any()):
            terms = np.abs(barrier(Polynomial([walk[-1], 1])).coef)
            step = min((STRIDE**2 / term) ** (1 / (k + 2)) for k, term in enumerate(terms) if term) / 2
            passes = (side * (roots.real - walk[-1]) > 0) & (side * (roots.real - walk[-1]) <= step)
            fallen = (
                0 if passes.any() else fallen + step * cmath.sqrt(barrier(walk[-1] + side * step / 2)).real
            )
            walk.append(walk[-1] + side * step)
            enough = enough or (len(walk) if fallen >= 4 * decay else None)
        walks.append(walk[: enough if len(walk) == LONGEST_WALK else None][::-1])
    return walks


def _carry(barrier: list[mpc], walk: list[float], bits: int) -> tuple[mpc, mpc]:
    """The solution of u″ = barrier·u that vanishes at the start of the walk, by Taylor series."""
    u, du = mpc(0), mpc(1)
    for start, end in zip(map(mpfr, walk), map(mpfr, walk[1:]), strict=False):
        step, local = end - start, list(barrier)
        for low in range(len(local)):
            for k in range(len(local) - 2, low - 1, -1):
                local[k] += start * local[k + 1]
        local = [c * step ** (k + 2) for k, c in enumerate(local)]
        series, tiny = [u, du * step], (abs(u) + abs(du * step)) / 2**bits
        while len(series) < 20 or max(map(abs, series[-len(local) - 1 :])) > tiny:
            n = len(series)
            series.append(
                sum(c * a for c, a in zip(local, series[n - 2 :: -1], strict=False)) / (n * (n - 1))
            )
        u, du = sum(series), sum(k * a for k, a in enumerate(series)) / step
    return u, du

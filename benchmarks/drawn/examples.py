"""The paper's named examples, at random values of their parameters."""

import cmath
import math
import random

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import eigvalsh_tridiagonal, toeplitz

from drawn.case import Case, Value, magnitude, selection, stable_values


def draw_case(draw: random.Random) -> Case:
    return draw.choice([_advection, _long_range, _resonator, _strip, _inverted_quartic])(draw)


def _advection(draw: random.Random) -> Case:
    """Its matrix is similar to one whose eigenvalues converge like a power, so the sizes are large."""
    epsilon = magnitude(draw, -2, -0.5)
    indices, options = selection(draw, 16)

    def values(size: int) -> np.ndarray:
        n = np.arange(1.0, size + 1)
        coupling = epsilon / 2 * n[:-1] * n[1:]
        return 1 / np.linalg.eigvals(np.linalg.inv(np.diag(n) + np.diag(coupling, -1) - np.diag(coupling, 1)))

    def reference() -> dict[int, Value]:
        pairs = (
            [sorted(values(size), key=abs)[:30] for size in sizes] for sizes in [(300, 400), (1200, 1500)]
        )
        return stable_values(pairs, indices)

    return Case(
        "advection-diffusion", indices, options | {"parameters": {"epsilon": str(epsilon)}}, reference
    )


def _long_range(draw: random.Random) -> Case:
    alpha = magnitude(draw, -3, 1.5)
    indices, options = selection(draw, 60)

    def values(half: int) -> np.ndarray:
        n = np.arange(-half, half + 1)
        hops = toeplitz([0, *(2.0 ** -np.arange(2 * half))])
        return np.linalg.eigvals(hops + np.diag(n**2 / 10 + 1j * alpha * np.sin(n)))

    options |= {"parameters": {"alpha": str(alpha)}}
    return Case(
        "long-range-lattice", indices, options, lambda: stable_values([(values(90), values(110))], indices)
    )


def _resonator(draw: random.Random) -> Case:
    fresnel, magnification = magnitude(draw, 0, 1.5), draw.choice([1, 1.5, 2, 4])
    indices, options = selection(draw, 6)

    def values(size: int) -> np.ndarray:
        x, weights = legendre.leggauss(size)
        phase = fresnel * magnification * (x[:, None] / magnification - x[None, :]) ** 2
        return np.linalg.eigvals(cmath.sqrt(1j * fresnel / math.pi) * np.exp(-1j * phase) * weights)

    def reference() -> dict[int, Value]:
        return stable_values([(values(300), values(360))], indices, lambda z: -abs(z))

    options |= {"parameters": {"F": str(fresnel), "M": str(magnification)}}
    return Case("huygens-fresnel", indices, options, reference)


def _strip(draw: random.Random) -> Case:
    """The eigenvalues of Papkovich and Fadle are w²/4, where sin w = ±w."""
    indices, options = selection(draw, 100)

    def roots(steps: int) -> list[complex]:
        found = []
        for k in range(1, 60):
            w = complex((k + 0.5) * math.pi, math.log((2 * k + 1) * math.pi))
            for _ in range(steps):
                w -= (cmath.sin(w) - (-1) ** k * w) / (cmath.cos(w) - (-1) ** k)
            found += [w**2 / 4, w.conjugate() ** 2 / 4]
        return found

    def reference() -> dict[int, Value]:
        return stable_values([(roots(20), roots(30))], indices, abs)

    return Case("papkovich-fadle", indices, options, reference)


def _inverted_quartic(draw: random.Random) -> Case:
    """It has the spectrum of p² + 4x⁴ − 2x, which differences solve at two spacings, with extrapolation."""
    indices, options = selection(draw, 30)

    def differences(size: int) -> np.ndarray:
        x, h = np.linspace(-6, 6, size + 1, retstep=True)
        diagonal, beside = 2 / h**2 + 4 * x**4 - 2 * x, np.full(size, -1 / h**2)
        return eigvalsh_tridiagonal(diagonal, beside, select="i", select_range=(0, indices[-1]))

    def values(size: int) -> np.ndarray:
        return (4 * differences(2 * size) - differences(size)) / 3

    return Case(
        "inverted-quartic", indices, options, lambda: stable_values([(values(9000), values(12000))], indices)
    )

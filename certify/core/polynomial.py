"""A polynomial potential as plain data."""

from typing import NamedTuple

import numpy as np

from certify.core.numbers import Gaussian, Rational


class PolynomialPotential(NamedTuple):
    """μp² + V(x), where μ is `kinetic`."""

    kinetic: Rational
    coefficients: tuple[Gaussian, ...]  # of V, from the constant up, with the last one not zero

    def about(self, origin: Gaussian) -> list[Gaussian]:
        """The coefficients of V(origin + x), by Horner's scheme."""
        moved = list(self.coefficients)
        for done in range(len(moved) if origin else 0):
            for j in range(len(moved) - 2, done - 1, -1):
                moved[j] += origin * moved[j + 1]
        return moved

    def depth(self, on_real_line: bool = False) -> float:
        """About the action between its critical points, in nats. A solution that crosses them changes by so much."""
        leading = complex(self.coefficients[-1])
        critical = np.roots([k * complex(v) / leading for k, v in enumerate(self.coefficients)][:0:-1])
        if on_real_line:
            critical = np.append(critical[np.abs(critical.imag) <= 1e-6 * np.abs(critical)], 0)
        reach = np.abs(critical - critical.mean()).max() if len(critical) else np.float64(0)
        return float(
            (abs(leading) / float(self.kinetic)) ** 0.5 * reach ** ((len(self.coefficients) + 1) / 2)
        )

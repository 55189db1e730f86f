"""Gershgorin's bounds on the Hermitian part, in doubles (SPEC 4.12)."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.polynomial import polynomial as poly
from numpy.typing import NDArray

from certify.families.ladder.states import States, shell
from certify.families.ladder.terms import Monomial

Reals = NDArray[np.float64]
ROUNDING = 1e-12  # a leading coefficient that is this much below its two parts may be 0


class Weights:
    """`diagonal` and `hopping` hold coefficients by level, by mode, and by the power of √(n + shift)."""

    def __init__(self, states: States, hermitian: Mapping[Monomial, complex]) -> None:
        self.states, self.hermitian = states, hermitian
        self.shift = max((k for term in hermitian for pair in term.powers for k in pair), default=0)
        shape = (states.levels, states.modes, 1 + max((term.degree for term in hermitian), default=0))
        self.diagonal, self.hopping = np.zeros(shape), np.zeros(shape)
        for term, amount in hermitian.items():
            degrees = np.array(term.powers).sum(axis=1)
            if term == term.adjoint and np.count_nonzero(degrees) <= 1:
                occupations = poly.polyfromroots(self.shift + np.arange(term.degree // 2))
                self.diagonal[term.row, degrees.argmax(), : term.degree + 1 : 2] += amount.real * occupations
            else:
                size = max(0, -amount.real) if term == term.adjoint else abs(amount)
                shares = degrees / term.degree if term.degree else np.arange(states.modes) == 0
                self.hopping[term.row, :, term.degree] += size * shares
        self.lower = self.diagonal - self.hopping

    def degree(self, level: int, mode: int) -> int:
        """The highest power that the diagonal or the hopping has."""
        return int(
            max(np.flatnonzero(np.abs(self.diagonal)[level, mode] + self.hopping[level, mode]), default=0)
        )

    def weakest(self) -> tuple[float, int, int]:
        """The least share of a leading term that the hopping leaves, with its level and its mode."""

        def share(level: int, mode: int) -> float:
            place = level, mode, self.degree(level, mode)
            whole = abs(self.diagonal[place]) + self.hopping[place]
            return float(self.lower[place] / whole) - ROUNDING if place[2] else -1

        return min((share(j, i), j, i) for j in range(self.states.levels) for i in range(self.states.modes))

    def weights(self, count: int) -> Reals:
        return self._at_states(self.lower, count)

    def edges(self, count: int) -> Reals:
        return self._at_states(self.hopping, count)

    def floor(self, total: int) -> float:
        """A lower bound on the weights from this total on, or −∞ if they may still fall."""
        roots, least = np.sqrt(np.arange(total + 1) + self.shift), math.inf
        for level in self.lower:
            sums: Reals = np.zeros(1)
            for coefficients, numbers in zip(level, shell(self.states.modes, total).T, strict=True):
                slopes = (poly.polyder(coefficients, k) for k in range(1, len(coefficients)))
                if any(poly.polyval(roots[-1] * (1 - ROUNDING), slope) < 0 for slope in slopes):
                    return -math.inf
                values = poly.polyval(roots, coefficients)
                sums = sums + np.minimum.accumulate(values[::-1])[::-1][numbers]
            least = min(least, float(sums.min()))
        return least

    def _at_states(self, coefficients: Reals, count: int) -> Reals:
        occupations, levels = self.states.first(count)
        powers = np.sqrt(occupations + self.shift)[:, :, None] ** np.arange(coefficients.shape[2])
        return np.asarray((coefficients[levels] * powers).sum(axis=(1, 2)))

"""Eigenvectors by their occupation numbers, and as maps of the modulus."""

import math

import attrs
import numpy as np
from numpy.typing import NDArray

from certify.band.banded import entries_at
from certify.band.display import VISIBLE, BasisDisplay
from certify.core.display import Axis, Labels, ModulusMap, Points, Values
from certify.core.numbers import Json, text
from certify.families.ladder.matrix import LadderMatrix
from certify.families.ladder.terms import Mode

SAMPLES = 121


@attrs.frozen(kw_only=True, eq=False, repr=False, slots=False)
class LadderDisplay(BasisDisplay):
    operator: LadderMatrix

    def modulus_map(self, claim: Json) -> ModulusMap | None:
        """Over the first two of the modes and the level. The others are summed in square."""
        operator = self.operator
        if operator.states.up_to(1) == 2 and operator.modes[0].scale is None:
            return None
        unit = self.evaluate(claim, np.arange(float(len(self.coefficients(claim).entries))))
        count = int(np.flatnonzero(np.abs(unit) > VISIBLE * np.abs(unit).max())[-1]) + 1
        occupations, levels = operator.states.first(count)
        amplitudes = np.zeros((*occupations.max(axis=0) + 1, operator.levels), complex)
        amplitudes[(*occupations.T, levels)] = unit[:count]
        axes = []
        for place, mode in enumerate(operator.modes[:2]):
            weights = (
                (np.abs(np.moveaxis(amplitudes, place, 0)) ** 2).reshape(amplitudes.shape[place], -1).sum(1)
            )
            axis, functions = _axis(mode, weights / weights.sum())
            amplitudes = np.moveaxis(np.tensordot(functions, amplitudes, (1, place)), 0, place)
            axes.append(axis)
        axes.append(Axis("level", np.arange(float(operator.levels)), True))
        squares = (np.abs(amplitudes) ** 2).reshape(*amplitudes.shape[:2], -1).sum(axis=2)
        return ModulusMap(axes[0], axes[1], np.sqrt(squares))


def display_of(operator: LadderMatrix) -> LadderDisplay:
    def labels(basis: Json | None, length: int) -> Labels:
        occupations, levels = operator.states.first(length)
        columns = [
            (f"n_{mode.name}", n.tolist()) for mode, n in zip(operator.modes, occupations.T, strict=True)
        ]
        columns += [("level", levels.tolist())] if operator.levels > 1 else []
        sentence = "The coefficients multiply the states with these occupation numbers."
        sentence += " Levels count from 0, and a spin has sz = 1 in level 0." * (operator.levels > 1)
        for name, scale in operator.modes:
            if scale is not None:
                sentence += (
                    f" The state n of {name} is i^n times the normalised Hermite function "
                    f"of {name}/({text(scale)}*sqrt(2))."
                )
        return Labels(*columns[0], sentence, columns[1:])

    def entries(basis: Json | None, coefficients: Values, points: Points) -> Values:
        return entries_at(coefficients, points, int)

    variable = "occupation number" if operator.states.up_to(1) == 2 else "state, from 0"
    return LadderDisplay(variable=variable, has_sites=True, series=entries, labels=labels, operator=operator)


def _axis(mode: Mode, weights: NDArray[np.float64]) -> tuple[Axis, Values]:
    """The points along one mode, and the values there of its basis vectors, which have these weights."""
    count = len(weights)
    if mode.scale is None:
        return Axis(f"occupation of {mode.name}", np.arange(float(count)), True), np.eye(count, dtype=complex)
    width = math.sqrt(2) * float(mode.scale)
    t = np.linspace(-1, 1, SAMPLES) * (math.sqrt(2 * np.flatnonzero(weights > VISIBLE / count)[-1] + 1) + 2)
    functions = [np.zeros(SAMPLES), np.exp(-t * t / 2) / math.sqrt(math.sqrt(math.pi) * width)]
    for k in range(1, count):
        functions.append(math.sqrt(2 / k) * t * functions[-1] - math.sqrt(1 - 1 / k) * functions[-2])
    return Axis(mode.name, width * t, False), np.array(functions[1:]).T * 1j ** np.arange(count)

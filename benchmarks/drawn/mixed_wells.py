"""Systems on the line: solvable wells, each with a complex offset, mixed by a constant matrix that is not normal."""

import math
import random
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from drawn.case import Case, Value

UNKNOWNS = "uvw"
MOST_INDICES = 3


class Well(NamedTuple):
    potential: str
    levels: list[float]  # the lowest


def draw_case(draw: random.Random) -> Case:
    size, well_of = draw.choice([2, 2, 3]), draw.choice([_sech_well, _harmonic_well])
    wells = [well_of(draw) for _ in range(size)]
    # The imaginary parts differ, so no level of one well lies on the continuous spectrum of another.
    offsets = [complex(draw.randint(-20, 20) / 10, height / 2) for height in draw.sample(range(-4, 5), size)]
    mixing = _mixing(draw, size)
    inverse = np.rint(np.linalg.inv(mixing)).astype(int)
    equations = [f"-{name}''" for name in UNKNOWNS[:size]]
    for row, column in product(range(size), repeat=2):
        factors = mixing[row] * inverse[:, column]
        if terms := [f"({factor})*V{k}" for k, factor in enumerate(factors) if factor]:
            equations[row] += f" + ({' + '.join(terms)})*{UNKNOWNS[column]}"
    source = {
        "unknowns": list(UNKNOWNS[:size]),
        "equations": [f"{left} = lambda*{name}" for left, name in zip(equations, UNKNOWNS, strict=False)],
        "domain": ["-inf", "inf"],
        "parameters": {
            f"V{k}": f"{well.potential} + ({offset.real} + ({offset.imag})*i)"
            for k, (well, offset) in enumerate(zip(wells, offsets, strict=True))
        },
    }
    values = [level + offset for well, offset in zip(wells, offsets, strict=True) for level in well.levels]
    values = sorted(values, key=lambda z: (round(z.real, 9), z.imag))[:MOST_INDICES]
    reference = {index: Value(value, 1e-14) for index, value in enumerate(values, 1)}
    return Case(source, list(reference), {"digits": draw.choice([6, 12, 20])}, lambda: reference)


def _sech_well(draw: random.Random) -> Well:
    """The well of Pöschl and Teller."""
    depth, rate = draw.randint(1, 3) + draw.choice([0, 0.3, 0.5, 0.8]), draw.choice([0.5, 1, 1, 1.5, 2])
    levels = [-((rate * (depth - n)) ** 2) for n in range(math.ceil(depth))]
    return Well(f"-{depth}*({depth} + 1)*{rate}^2*sech({rate}*x)^2", levels)


def _harmonic_well(draw: random.Random) -> Well:
    frequency = draw.randint(5, 30) / 10
    return Well(f"{frequency}^2*x^2", [frequency * (2 * n + 1) for n in range(MOST_INDICES)])


def _mixing(draw: random.Random, size: int) -> NDArray[np.int64]:
    """Its determinant is 1, so its inverse has whole entries too."""
    while True:
        entries = np.array([[draw.choice([-2, -1, 1, 2]) for _ in range(size)] for _ in range(size)])
        unit = np.eye(size, dtype=int)
        mixing = (unit + np.tril(entries, -1)) @ (unit + np.triu(entries, 1))
        if (mixing @ mixing.T != mixing.T @ mixing).any():
            return mixing

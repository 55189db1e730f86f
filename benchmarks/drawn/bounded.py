"""Edge states and impurities of bounded lattices, judged by their closed forms."""

import cmath
import random

from drawn.case import Case, Value, magnitude
from drawn.dense import overall_scale

Bands = dict[int, object]


def _text(z: complex) -> str:
    return f"({z.real!r} + {z.imag!r}*i)"


def _impurity(draw: random.Random, scale: float) -> tuple[str, Bands, complex]:
    """The state is a power of `ratio` on each side, once the skin effect is scaled away."""
    space, ratio = draw.choice("NZ"), cmath.exp(complex(-magnitude(draw, -2, 0.3), draw.uniform(-3, 3)))
    skew = abs(ratio) ** draw.uniform(-0.8, 0.8)
    strength = 1 / ratio - ratio * (space == "Z")
    site = draw.randint(-40, 40) if space == "Z" else 0
    bands: Bands = {-1: scale * skew, 0: f"{_text(scale * strength)}*delta(n - ({site}))", 1: scale / skew}
    return space, bands, scale * (ratio + 1 / ratio)


def _edge(draw: random.Random, scale: float) -> tuple[str, Bands, complex]:
    """The state lives on the first site of each cell, and has that site's energy."""
    right, left = (scale * (1 - magnitude(draw, -1.7, 0)) for _ in range(2))
    energy = scale * complex(draw.uniform(-0.5, 0.5), draw.uniform(-0.3, 0.3))
    cell = [[_text(energy), left], [right, _text(-energy)]]
    return "N", {-1: [[0, scale], [0, 0]], 0: cell, 1: [[0, 0], [scale, 0]]}, energy


def draw_case(draw: random.Random) -> Case:
    scale = overall_scale(draw)
    space, bands, value = draw.choice([_impurity, _edge])(draw, scale)
    options: dict[str, object] = {"near": value, "digits": draw.choice([6, 12, 20, 31, 50])}
    return Case({"space": space, "bands": bands}, [1], options, lambda: {1: Value(value, 1e-11 * scale)})

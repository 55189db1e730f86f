"""Finite chains, open and periodic, judged by their dense matrices."""

import random
from typing import Any

import numpy as np

from drawn.case import Case, magnitude, selection
from drawn.dense import Kind, coefficient, overall_scale, reference, times
from drawn.lattices import ONE, Term, bounded_term, numbers

Entries = dict[tuple[int, int, int], Term]  # by offset, row and column


def _sites(draw: random.Random, is_complex: bool) -> Entries:
    hop = coefficient(draw, -1, 1)
    entries = {(1, 0, 0): ONE.times(hop)}
    entries[-1, 0, 0] = ONE.times(draw.choice([hop, *[coefficient(draw, -2, 1, is_complex)] * 2]))
    if draw.random() < 0.3:
        offset = draw.choice([2, 2, 3, draw.randint(4, 12)]) * draw.choice([1, -1])
        entries[offset, 0, 0] = ONE.times(coefficient(draw, -3, 0.5, is_complex))
    return entries


def _cells(draw: random.Random, cell: int, is_complex: bool) -> Entries:
    """Bonds along the chain as in the model of Su, Schrieffer and Heeger, with gain and loss at the sites."""
    entries: Entries = {}
    for j in range(cell):
        offset, k = divmod(j + 1, cell)
        hop = coefficient(draw, -1, 1)
        back = draw.choice([hop, coefficient(draw, -1, 1, is_complex)])
        entries |= {(offset, j, k): ONE.times(hop), (-offset, k, j): ONE.times(back)}
    if draw.random() < 0.5:
        gain = 1j * magnitude(draw, -3, 1)
        entries |= {(0, 0, 0): ONE.times(gain), (0, cell - 1, cell - 1): ONE.times(-gain)}
    if draw.random() < 0.25:
        entries[1, 0, 0] = ONE.times(coefficient(draw, -2, 0, is_complex))
    return entries


def draw_case(draw: random.Random) -> Case:
    cell, is_complex, scale = draw.choice([1, 1, 1, 2, 2, 3, 4]), draw.random() < 0.3, overall_scale(draw)
    size, boundary = max(2, int(magnitude(draw, 0.6, 2.5)) // cell), draw.choice(["open", "open", "periodic"])
    entries = _sites(draw, is_complex) if cell == 1 else _cells(draw, cell, is_complex)
    if draw.random() < 0.5:
        shape = draw.choice(
            [bounded_term(draw), bounded_term(draw), Term(f"n/{size}", lambda n, _: n / size)]
        )
        potential = shape.times(coefficient(draw, -3, 3, draw.random() < 0.5))
        entries[0, 0, 0] = potential.plus(entries[0, 0, 0]) if (0, 0, 0) in entries else potential
    texts = {place: term.times(scale).text for place, term in entries.items()}
    bands = {
        d: [[texts.get((d, j, k), "0") for k in range(cell)] for j in range(cell)]
        if cell > 1
        else texts[d, 0, 0]
        for d in sorted({place[0] for place in entries})
    }
    indices, options = selection(draw, size * cell)

    def build(kind: Kind) -> Any:
        matrix, n = np.full((size * cell, size * cell), kind(0)), np.arange(size)
        for (d, j, k), term in entries.items():
            kept = n if boundary == "periodic" else n[(n + d >= 0) & (n + d < size)]
            matrix[kept * cell + j, (kept + d) % size * cell + k] += term.at(numbers(kept, kind), kind)
        return matrix

    return Case(
        {"size": size, "boundary": boundary, "bands": bands},
        indices,
        options,
        lambda: times(scale, reference(build, indices)),
    )

"""Polynomials in ladder operators, with spins and a second mode, judged by dense truncations of two sizes."""

import math
import random
from functools import reduce
from operator import matmul
from typing import Any

import numpy as np
from scipy import sparse

from drawn.case import Case, magnitude, selection
from drawn.dense import Array, Kind, coefficient, converged, decimal, overall_scale, times

Terms = list[tuple[complex, str]]  # each word is a product of symbols, with * between them

PAULI = {
    "sx": [[0, 1], [1, 0]],
    "sy": [[0, -1j], [1j, 0]],
    "sz": [[1, 0], [0, -1]],
    "sp": [[0, 1], [0, 0]],
    "sm": [[0, 0], [1, 0]],
}
LONGEST_WORD = 4


def _frequency(draw: random.Random) -> complex:
    return complex(1, draw.choice([0, -magnitude(draw, -3, 0.3)]))


def _cavity(draw: random.Random) -> Terms:
    """Squeezing must stay below the frequency, unless a Kerr term outgrows it."""
    terms, drive = [(_frequency(draw), "adag*a")], coefficient(draw, -3, 0.7, True)
    terms += [(drive, "adag"), (draw.choice([drive.conjugate(), drive, coefficient(draw, -3, 0.5)]), "a")]
    if has_kerr := draw.random() < 0.6:
        terms.append((magnitude(draw, -3, 3) * _frequency(draw), "adag*adag*a*a"))
    if draw.random() < 0.5:
        strongest = math.log10(max(0.45, 10 * terms[-1][0].real * has_kerr))
        squeezing = coefficient(draw, -3, strongest)
        terms += [(squeezing, "adag*adag"), (draw.choice([squeezing, -squeezing, 0j]), "a*a")]
    return terms


def _spin(draw: random.Random) -> Terms:
    """The models of Rabi, and of Jaynes and Cummings, with one spin or two."""
    terms = [(_frequency(draw), "adag*a")]
    for name in draw.choice([[""], [""], ["1", "2"]]):
        coupling = magnitude(draw, -3, 0.4) * draw.choice([1, 1, 1j])
        words = draw.choice([[f"sx{name}*a", f"sx{name}*adag"], [f"sp{name}*a", f"sm{name}*adag"]])
        terms += [(coupling, word) for word in words]
        terms.append((coefficient(draw, -3, 2, draw.random() < 0.3), f"sz{name}"))
        if draw.random() < 0.4:
            terms.append((1j * magnitude(draw, -3, 0), f"sx{name}"))
    return terms


def _two_modes(draw: random.Random) -> Terms:
    second = draw.choice([1, magnitude(draw, -0.5, 0.5)])
    terms = [(_frequency(draw), "adag*a"), (second * _frequency(draw), "bdag*b")]
    hop = magnitude(draw, -3, -0.6) * draw.choice([1, 1j])
    terms += [(hop, word) for word in draw.choice([["adag*b", "bdag*a"], ["adag*bdag", "a*b"]])]
    if draw.random() < 0.5:
        kerr = magnitude(draw, -2, 1)
        terms += [(kerr, "adag*adag*a*a"), (kerr, "bdag*bdag*b*b")]
    if draw.random() < 0.5:
        drive = coefficient(draw, -3, -0.5)
        terms += [(drive, "a"), (drive, "adag")]
    return terms


def _plane(draw: random.Random) -> Terms:
    terms: Terms = [
        (1, "px*px"),
        (1, "py*py"),
        (1, "x*x"),
        (draw.choice([1, magnitude(draw, -0.5, 0.7)]), "y*y"),
    ]
    words = draw.choice([["x*y"], ["x*y*y"], ["x*x*x", "y*y*y"], ["x", "x*y"]])
    strength = 1j * magnitude(draw, -3, -0.8)
    return terms + [(strength, word) for word in words]


def _section(terms: Terms, quanta: int) -> Array:
    """The products are formed in a larger space, and then cut to the states with at most so many quanta."""
    symbols = {symbol for _, word in terms for symbol in word.split("*")}
    spins = sorted({symbol[2:] for symbol in symbols if symbol[:2] in PAULI})
    modes, top = 2 if symbols & {"b", "y"} else 1, quanta + LONGEST_WORD
    sizes = [top] * modes + [2] * len(spins)

    def acting_on(place: int, matrix: Any) -> Any:
        factors = (
            sparse.csr_array(matrix) if k == place else sparse.eye_array(n) for k, n in enumerate(sizes)
        )
        return sparse.csr_array(reduce(sparse.kron, factors))

    down, table = np.diag(np.sqrt(np.arange(1.0, top)), 1), {}
    for place, (mode, coordinate) in enumerate(["ax", "by"][:modes]):
        position, momentum = (down + down.T) / 2**0.5, 1j * (down.T - down) / 2**0.5
        parts = {mode: down, f"{mode}dag": down.T, coordinate: position, f"p{coordinate}": momentum}
        table |= {name: acting_on(place, matrix) for name, matrix in parts.items()}
    for place, spin in enumerate(spins, modes):
        table |= {name + spin: acting_on(place, np.array(matrix)) for name, matrix in PAULI.items()}
    whole: Any = sum(c * reduce(matmul, (table[symbol] for symbol in word.split("*"))) for c, word in terms)
    kept = np.flatnonzero(np.indices(sizes)[:modes].sum(axis=0).ravel() <= quanta)
    return np.asarray(whole[kept][:, kept].toarray(), complex)


def draw_case(draw: random.Random) -> Case:
    kind, scale = draw.choice([*[_cavity] * 5, *[_spin] * 4, _two_modes, _plane]), overall_scale(draw)
    terms, is_plane = [term for term in kind(draw) if term[0]], kind in (_two_modes, _plane)
    indices, options = selection(draw, 12 if is_plane else 60)
    if is_plane:  # the manual advises about 10 digits there
        options["digits"] = draw.choice([6, 10, 12])
    formula = " + ".join(f"{decimal(c)}*{word}" for c, word in terms)

    def section(step: int, kind: Kind) -> Any:
        if kind is not complex:
            raise ArithmeticError("doubles do not suffice")
        return _section(terms, int(14 * 1.25**step if is_plane else (indices[-1] + 30) * 1.4**step))

    return Case(f"{scale}*({formula})", indices, options, lambda: times(scale, converged(section, indices)))

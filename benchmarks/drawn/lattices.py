"""Lattices on ℤ and ℕ, judged by dense sections of two sizes."""

import random
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from drawn.case import Case, magnitude, selection
from drawn.dense import Kind, coefficient, converged, decimal, overall_scale, times

HORIZON = 5000  # no well is drawn so far out


class Term(NamedTuple):
    """A function of the site, as the reader takes it and as NumPy does."""

    text: str
    at: Callable[[Any, Kind], Any]

    def times(self, factor: complex) -> "Term":
        return Term(f"{decimal(factor)}*({self.text})", lambda n, kind: self.at(n, kind) * kind(factor))

    def plus(self, other: "Term") -> "Term":
        return Term(f"{self.text} + {other.text}", lambda n, kind: self.at(n, kind) + other.at(n, kind))


def numbers(sites: Any, kind: Kind) -> Any:
    return np.array(list(map(kind, sites.tolist())))


ONE = Term("1", lambda n, _: 0 * n + 1)


def _angles(k: float, sites: Any, kind: Kind) -> Any:
    """In doubles they are taken modulo 2π, or a far site would lose digits that the judge counts on."""
    if kind is not complex:
        return sites * kind(k)
    turn = 8 * np.arctan(np.longdouble(1))
    return (np.real(sites) * np.longdouble(repr(k)) % turn).astype(complex)


def bounded_term(draw: random.Random, centre: int = 0) -> Term:
    k, place = draw.choice([1, 2, 0.3, 3.9]), centre + draw.randint(0, 30)
    return draw.choice(
        [
            Term(f"sin({k}*n)", lambda n, kind: np.sin(_angles(k, n, kind))),
            Term(f"cos({k}*n)", lambda n, kind: np.cos(_angles(k, n, kind))),
            Term("(-1)^n", lambda n, _: np.array([1 - 2 * (round(complex(m).real) % 2) for m in n])),
            Term(f"tanh(n - {centre})", lambda n, _: np.tanh(n - centre)),
            Term(f"exp(-(n - {place})^2)", lambda n, _: np.exp(-((n - place) ** 2))),
            Term("1/(1 + n^2)", lambda n, _: 1 / (1 + n * n)),
        ]
    )


def _diagonal(draw: random.Random, space: str) -> tuple[Term, int]:
    """With its degree."""
    centre = draw.choice([0, 0, 0, draw.randint(1, 40), int(magnitude(draw, 2, 3.3))])
    half, strength = draw.randint(2, 12), magnitude(draw, -3, 2)
    shapes = [
        *[(Term(f"(n - {centre})^2", lambda n, _: (n - centre) ** 2), 2)] * 4,
        (Term(f"(n - {centre})^4/100", lambda n, _: (n - centre) ** 4 / 100), 4),
        (Term(f"(n^2 - {half**2})^2/{4 * half**2}", lambda n, _: (n * n - half**2) ** 2 / (4 * half**2)), 4),
        *[(Term("10*n", lambda n, _: 10 * n), 1)] * (2 if space == "N" else 0),
    ]
    shape, degree = draw.choice(shapes)
    diagonal = shape.times(complex(strength, draw.choice([0, 0, 0, strength / 2, -2 * strength])))
    if draw.random() < 0.6:
        size = magnitude(draw, -3, 1.5) * draw.choice([1j, 1j, -1, 1 + 1j])
        diagonal = diagonal.plus(bounded_term(draw, centre).times(size))
    if degree > 1 and draw.random() < 0.2:
        field = Term(f"n - {centre}", lambda n, _: n - centre)
        diagonal = diagonal.plus(field.times(1j * magnitude(draw, -3, 0)))
    return diagonal, degree


def _hopping(draw: random.Random, degree: int) -> dict[int, Term]:
    hop, is_complex = coefficient(draw, -1, 1), draw.random() < 0.3
    back = draw.choice([hop, hop, coefficient(draw, -2, 1, is_complex)])
    bands = {1: ONE.times(hop), -1: ONE.times(back)}
    kind = draw.choice(["nearest", "nearest", "nearest", "second", "long", "modulated", "growing"])
    if kind == "second":
        bands |= {d: ONE.times(coefficient(draw, -3, 0.5, is_complex)) for d in (2, -2)}
    elif kind == "long":
        offsets = [draw.randint(2, 40) * draw.choice([1, -1]) for _ in range(2)]
        bands = draw.choice([bands, {}]) | {
            d: ONE.times(coefficient(draw, -2, 0, is_complex)) for d in offsets
        }
    elif kind == "modulated":
        bands[1] = bands[1].plus(bounded_term(draw).times(coefficient(draw, -2, 0, is_complex)))
    elif kind == "growing" and degree > 1:
        growth = Term("n", lambda n, _: n).times(coefficient(draw, -3, -1, is_complex))
        bands = {d: band.plus(growth) for d, band in bands.items()}
    return bands


def draw_case(draw: random.Random) -> Case:
    space, scale = draw.choice("ZZN"), overall_scale(draw)
    diagonal, degree = _diagonal(draw, space)
    bands = {0: diagonal} | _hopping(draw, degree)
    decays: dict[str, tuple[complex, float]] = {}
    if draw.random() < 0.15:
        upper, lower = ((coefficient(draw, -2, 0.3), draw.randint(5, 99) / 100) for _ in range(2))
        decays = {"upper": upper, "lower": draw.choice([upper, lower])}
    source: dict[str, object] = {"space": space, "bands": {d: b.times(scale).text for d, b in bands.items()}}
    if decays:
        source["decay"] = {
            side: {"amplitude": f"{scale}*{decimal(amplitude)}", "ratio": str(ratio)}
            for side, (amplitude, ratio) in decays.items()
        }
    indices, options = selection(draw, 120)

    def section(step: int, kind: Kind) -> Any:
        """On the sites where the real part of the diagonal is least, and their neighbours."""
        everywhere = np.arange(-HORIZON if space == "Z" else 0, HORIZON)
        values = {d: band.at(everywhere + 0.0, complex) for d, band in bands.items()}
        floors = values.pop(0).real - sum(map(abs, values.values()))
        lowest = np.zeros(len(everywhere))
        lowest[np.argsort(floors)[: int((indices[-1] + 12) * 1.4**step)]] = 1
        margin = int((12 + max(map(abs, bands))) * 1.4**step)
        n = everywhere[np.convolve(lowest, np.ones(2 * margin + 1), "same") > 0]
        steps = n[None, :] - n[:, None]
        matrix = np.full(steps.shape, kind(0))
        for d, band in bands.items():
            rows, columns = np.nonzero(steps == d)
            matrix[rows, columns] = band.at(numbers(n[rows], kind), kind)
        for side, (amplitude, ratio) in decays.items():
            terms = np.array([kind(amplitude) * kind(ratio) ** j for j in range(steps.max() + 1)])
            matrix += terms[np.abs(steps)] * (steps > 0 if side == "upper" else steps < 0).astype(int)
        return matrix

    return Case(source, indices, options, lambda: times(scale, converged(section, indices)))

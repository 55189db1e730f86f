"""Choose the disc in which zeros are counted, and the parts that stand in for claims (SPEC 7.4)."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from certify.core.estimates import Seed
from certify.core.numbers import Json, dyadic
from certify.core.regions import Disc

SAMPLE_OFFSET = 0.37  # of a step round a circle; it keeps the samples off the axes, where zeros tend to lie
# Shares of the separation, widest first. A part must be wider than the error of its estimate.
PART_MARGINS = (0.4, 0.2, 0.08)
CLEARANCE = 0.2  # of its separation: a zero that is nearer to a circle costs many squarings
SQUARED_WEIGHT = 0.3  # of the other terms against the leading one, at which Pellet's test has room
LEAST_SQUARINGS = 4
WIDENINGS = np.linspace(0.05, 1.05, 21)  # they span one spacing, so one of them falls between two eigenvalues


class Part(NamedTuple):
    disc: Disc
    seeds: Sequence[Seed]

    @property
    def multiplicity(self) -> int:
        return sum(seed.multiplicity for seed in self.seeds)


class Layout(NamedTuple):
    disc: Disc
    parts: list[Part]
    unplaced: list[Seed]  # these need claims
    seeds: list[Seed]  # all that are known, in the disc or not

    @property
    def squarings(self) -> int:
        return _squarings(self.disc, self.seeds)

    def to_json(self) -> Json:
        parts = [
            part.disc.to_json()
            | {"multiplicity": part.multiplicity, "squarings": _squarings(part.disc, self.seeds)}
            for part in self.parts
        ]
        return {"disc": self.disc.to_json(), "squarings": self.squarings, "parts": parts}


def lay_out(
    seeds: list[Seed],
    centre: complex,
    radius: float,
    is_claimed: Callable[[Seed], bool],
    fits: Callable[[Disc], bool],
    most: float = 2,
) -> Layout:
    """Around this disc, one at most about `most` times as wide that keeps clear of the eigenvalues.

    A part must pass `fits`.
    """
    disc = clear_disc(seeds, centre, radius, most)
    inside = [seed for seed in seeds if abs(complex(seed.value) - complex(disc.centre)) < disc.radius]
    layout = Layout(disc, [], [seed for seed in inside if is_claimed(seed)], seeds)
    runs: list[list[Seed]] = [[]]
    for seed in inside:
        if seed in layout.unplaced:
            runs.append([])
        else:
            runs[-1].append(seed)
    for run in filter(None, runs):
        _place(run, layout, fits)
    return layout


def clear_disc(seeds: Sequence[Seed], centre: complex, radius: float, most: float) -> Disc:
    distances = np.array([abs(complex(seed.value) - centre) for seed in seeds] or [np.inf])
    spacing = (
        min(float(seeds[int(np.argmin(np.abs(distances - radius)))].separation), radius) if seeds else radius
    )
    spacing = min(spacing, (most - 1) * radius)
    wider = max(radius + spacing * WIDENINGS, key=lambda r: min(np.abs(distances - r).min(), radius / 2))
    return Disc(dyadic(centre, spacing / 128), dyadic(wider, spacing / 128).re)


def _place(run: list[Seed], layout: Layout, fits: Callable[[Disc], bool]) -> None:
    """One part for the whole run if there is room, and else for each half."""
    values = np.array([complex(seed.value) for seed in run])
    centre = complex(values.real.min() + values.real.max(), values.imag.min() + values.imag.max()) / 2
    reach = float(np.abs(values - centre).max())
    outer = [seed for seed, v in zip(run, values, strict=True) if abs(v - centre) > reach - seed.separation]
    separation = min(float(seed.separation) for seed in outer)
    others = [seed for seed in layout.seeds if seed not in run]
    for share in PART_MARGINS:
        radius = reach + share * separation
        disc = Disc(dyadic(centre, separation / 256), dyadic(radius, separation / 256).re)
        is_clear = all(abs(seed.value - centre) > radius + CLEARANCE * seed.separation for seed in others)
        if (
            is_clear
            and layout.disc.holds(disc)
            and fits(disc)
            and all(disc.misses(p.disc) for p in layout.parts)
        ):
            layout.parts.append(Part(disc, run))
            return
    if len(run) == 1:
        layout.unplaced.extend(run)
    else:
        _place(run[: len(run) // 2], layout, fits)
        _place(run[len(run) // 2 :], layout, fits)


def bearable_error(values: NDArray[np.float64]) -> float:
    """The error that root squaring can bear, from the logarithms of the sizes around a circle.

    Each step loses the excess of the largest value over the geometric mean, and in the end that halves each time.
    """
    mean, losses = values.mean(), [values.max() - values.mean()]
    while len(values) > 2:
        values = values.reshape(2, -1).sum(axis=0)
        losses.append(values.max() - values.mean())
    return float(mean - sum(losses) - 2 * losses[-1])


def circle(disc: Disc, points: int) -> NDArray[np.complex128]:
    turns = np.exp(2j * np.pi * (np.arange(points) + SAMPLE_OFFSET) / points)
    return np.asarray(complex(disc.centre) + float(disc.radius) * turns)


def _squarings(disc: Disc, seeds: Sequence[Seed]) -> int:
    """Enough to push every zero far from the circle, and one more."""
    ratios = (
        np.array([abs(complex(s.value) - complex(disc.centre)) for s in seeds for _ in s.indices]) + 1e-300
    )
    ratios = np.minimum(ratios / float(disc.radius), float(disc.radius) / ratios)
    return next(
        (j for j in range(LEAST_SQUARINGS, 32) if np.sum(ratios ** (2.0 ** (j - 1))) < SQUARED_WEIGHT), 32
    )

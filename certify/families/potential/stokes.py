"""Whether a mode between two turning points is an eigenfunction of p² + V on the real line, by its Stokes lines.

A truncation sees only that a mode decays nearby. Two lines leave the far side of each turning point, and the
solution that decays between them is the one that decays in every sector that they enclose.
"""

import cmath
import math

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.complex128]

STEP = 0.15  # of the distance to the nearest turning point
FAR = 12  # a line ends at so many times the distance of the farthest turning point
LONGEST = 1500  # steps
SKEW = 0.003  # a symmetry can send a line straight into another turning point, and this takes it past


def connects(leading: complex, roots: Points, left: int, right: int) -> bool:
    """V − λ has this leading coefficient and these roots. `left` and `right` are places among them."""
    degree = len(roots)
    ends = _ends(leading, roots, [(left, right), (right, left)])
    # The middle of the sector that holds each half-axis.
    middles = [
        (side < 0) * math.pi - cmath.phase(leading * side**degree + 0j) / (degree + 2) for side in (-1, 1)
    ]

    def holds(lines: NDArray[np.float64], middle: float) -> bool:
        return bool((middle - lines[0]) % math.tau < (lines[1] - lines[0]) % math.tau)

    return any(holds(ends[:2], a) and holds(ends[2:], b) for a, b in (middles, middles[::-1]))


def _ends(leading: complex, roots: Points, pairs: list[tuple[int, int]]) -> NDArray[np.float64]:
    """The directions in which the two outer lines of each point reach infinity, counterclockwise."""
    starts, headings = [], []
    for own, partner in pairs:
        others = roots[own] - np.delete(roots, own)
        first = (math.pi - cmath.phase(leading) - np.angle(others).sum()) / 3
        lines = np.exp(1j * (first + math.tau / 3 * np.arange(3)))
        inner = int(np.argmax((lines.conj() * (roots[partner] - roots[own])).real))
        for heading in np.roll(lines, -inner)[1:]:
            starts.append(roots[own] + heading * np.abs(others).min() / 64)
            headings.append(heading)
    x, heading = np.array(starts), np.array(headings)

    def along(x: Points) -> Points:
        """The unit vector on which (V − λ)dx² is negative, on the side of the last heading."""
        angles = cmath.phase(leading) + np.angle(x[:, None] - roots).sum(axis=1)
        unit = np.exp(1j * ((math.pi - angles) / 2 + SKEW))
        return np.asarray(np.where((unit * heading.conj()).real < 0, -unit, unit), complex)

    centre = roots.mean()
    far = FAR * np.abs(roots - centre).max()
    for _ in range(LONGEST):
        step = STEP * np.abs(x[:, None] - roots).min(axis=1)
        middle = along(x + step / 2 * (heading := along(x)))
        x = x + step / 6 * (heading + 4 * middle + along(x + step * (2 * middle - heading)))
        if np.abs(x - centre).min() > far:
            break
    return np.asarray(np.angle(x - centre), float)

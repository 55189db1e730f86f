"""The cuts and poles of the functions of λ in a problem. A determinant is holomorphic only away from them."""

import numpy as np

from certify.core.errors import NotCertifiedError
from certify.core.formula.functions import hazards
from certify.core.formula.tree import symbols
from certify.core.numbers import shown
from certify.core.regions import Disc, Shape, approx_circumcircle
from certify.determinant.boundary import BoundaryProblem
from certify.determinant.estimates.symbol import Array, evaluate, rows_with_points

RIM = np.exp(2j * np.pi * np.arange(512) / 512)
POINT_RADIUS = 1e-13  # relative; doubles cannot tell what is nearer to a cut from a point on it


class Obstacles:
    def __init__(self, boundary: BoundaryProblem) -> None:
        formulas = [(term.coefficient, x) for row, x in rows_with_points(boundary) for term in row]
        formulas += [(tree, np.zeros(1)) for tree in (*boundary.left.exponents, *boundary.right.exponents)]
        self._guards = [
            (guard, name, x[:, None] if "x" in symbols(guard) else np.zeros((1, 1)))
            for formula, x in formulas
            for guard, name in dict.fromkeys(hazards(formula))
            if "lambda" in symbols(guard)
        ]

    def within(self, outline: Array) -> str | None:
        """What lies on this closed curve, or inside it. A cut has no end but at a pole, so it must cross the curve."""
        for guard, name, x in self._guards:
            values = evaluate(guard, x, outline)
            angles = np.angle(values + 0j)
            wraps = np.round(np.nan_to_num(np.roll(angles, -1, axis=1) - angles) / (2 * np.pi))
            if name is None:
                if (values == 0).any() or wraps.sum(axis=1).any() or _changes_sign(values):
                    return "a pole, where a denominator that holds the eigenvalue is 0"
            elif wraps.any() or ((values.imag == 0) & (values.real <= 0)).any():
                return f"the cut of {'a power' if name == 'pow' else name}"
        return None

    def require_off(self, point: complex) -> None:
        if obstacle := self.within(point + POINT_RADIUS * abs(point) * RIM):
            raise _refusal(f"{shown(point)} lies on {obstacle}")

    def require_outside(self, region: Shape) -> None:
        centre, radius = approx_circumcircle(region)
        if isinstance(region, Disc):
            outline, name = centre + radius * RIM, f"the disc of radius {radius:.3g} about {shown(centre)}"
        else:
            corners = np.array([complex(corner) for corner in region.corners])
            corners = corners[np.argsort(np.angle(corners - centre))]
            sides = np.linspace(corners, np.roll(corners, -1), len(RIM), endpoint=False)
            outline, name = sides.T.ravel(), "the region"
        if obstacle := self.within(outline):
            raise _refusal(f"{name} meets {obstacle}")


def _refusal(cause: str) -> NotCertifiedError:
    return NotCertifiedError(f"{cause}, and a proof needs a disc that is clear of cuts and poles")


def _changes_sign(values: Array) -> bool:
    """Whether a divisor passes through 0 between two samples of x."""
    ratios = values[1:] * values[:-1].conj()
    return bool((np.abs(ratios.imag) < -np.sqrt(POINT_RADIUS) * ratios.real).any())

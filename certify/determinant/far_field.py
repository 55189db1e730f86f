"""How the two solutions behave far along a ray, and what a user should be told about it (SPEC 8.5)."""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import islice, product

import attrs
import numpy as np
from flint import acb, acb_poly
from gmpy2 import mpq
from numpy.typing import ArrayLike, NDArray

from certify.core.errors import LEAVE_IT_OUT, NotCertifiedError
from certify.core.formula.tree import Tree, power, quotient, times, total
from certify.core.formula.values import evaluate_array
from certify.core.numbers import dyadic, shown
from certify.determinant.balls import taylor
from certify.determinant.boundary import BoundaryProblem
from certify.determinant.estimates.symbol import GENERIC
from certify.determinant.path import Path

DISTANCES = 2.0 ** np.arange(0, 30, 1 / 8)
LARGEST_RATE = 1e100
LAST_SAMPLES = 16  # they must all agree, since coefficients may oscillate
LEAST_POWER = 1e-6  # a solution tends to 0 if it falls faster than the distance to minus this power
SLOW_DECAY = 0.3  # of the rate of a solution, the share that is decay
FALLING = 0.8  # the angle of a growing rate, past which the potential falls and the modes of a cut come first
OSCILLATING = 1.55  # near π/2 no solution decays, and the search says so
WIDEST_TURN = math.pi / 4
WAVE_TOLERANCE = 1e-3
BOX = np.array([0, 1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])  # the centre and the corners


@attrs.frozen
class FarField:
    """It freezes the coefficients at each distance, which gives the rates to leading order. Nothing is proved."""

    path: Path
    side: int

    def rates(self, eigenvalue: complex) -> tuple[NDArray[np.float64], NDArray[np.complex128]]:
        """The last distances t, and u_t/u there for the smallest solution and for the other."""
        corner, direction = self._line
        constants = {name: complex(value) for name, value in self.path.constants().items()}
        values: dict[str, ArrayLike] = {
            **constants,
            "x": corner + direction * DISTANCES,
            "lambda": eigenvalue,
        }
        a0, a1, a2 = coefficients(self.path, self._span)
        with np.errstate(all="ignore"):
            half, constant = (
                evaluate_array(quotient(a, a2), values) * np.full(len(DISTANCES), factor)
                for a, factor in ((a1, direction / 2), (a0, direction**2))
            )
            root = np.sqrt(half**2 - constant)
            # The root of greater modulus has no cancellation, and the product of both gives the other.
            fast = -half - np.where((half * root.conj()).real > 0, root, -root)
            kept = np.flatnonzero((abs(fast) < LARGEST_RATE) & (fast != 0))[-LAST_SAMPLES:]
            return DISTANCES[kept], np.sort([fast[kept], constant[kept] / fast[kept]], axis=0)

    def disagreement(self, eigenvalue: complex) -> str | None:
        """Why u(inf) = 0 does not pick the smallest solution, if that is clear."""
        distances, rates = self.rates(eigenvalue)
        smallest, other = rates.real * distances < -LEAST_POWER
        if not len(distances) or not (np.diff(rates.real, axis=0) * distances > 1).all():
            return None  # no solution is much smaller than the other
        if other.all():
            return f"every solution tends to 0 along {self._name}"
        return None if smallest.any() else f"no solution but 0 tends to 0 along {self._name}"

    def is_incoming(self, eigenvalue: complex) -> bool:
        """Whether the smallest solution is exp(−icλs), with c > 0 and s = ±x outward, and 2λ doubles its rate."""
        with np.errstate(all="ignore"):
            outward = self._line[1] * (1 if self.side else -1)
            speed, twice = (1j * self.rates(z)[1][0, -1:] / outward / z for z in (eigenvalue, 2 * eigenvalue))
            return bool(
                len(speed) and len(twice) and abs(speed - abs(twice))[0] < WAVE_TOLERANCE * abs(twice)[0]
            )

    def turn(self, eigenvalue: complex | None) -> complex:
        """A factor for the direction that makes the solutions part more steeply, or 1 if none is needed.

        With no eigenvalue it serves them all, so the rates must outgrow λ.
        """
        distances, rates = self.rates(GENERIC if eigenvalue is None else eigenvalue)
        gaps = rates[1] - rates[0]
        if len(gaps) < 2 or not gaps.all():
            return 1
        order = math.log(abs(gaps[-1] / gaps[0])) / math.log(distances[-1] / distances[0])
        angle = cmath.phase(gaps[-1])
        if eigenvalue is None:
            is_alike = np.allclose(self.rates(2j * GENERIC)[1][:, -1:], rates[:, -1:])
            is_slow = is_alike and order > WAVE_TOLERANCE and FALLING < abs(angle) < OSCILLATING
        else:
            is_slow = abs(order) < WAVE_TOLERANCE and 0 < gaps[-1].real < SLOW_DECAY * abs(gaps[-1])
        if not is_slow:
            return 1
        turn = cmath.exp(-1j * np.clip(angle / (order + 1), -WIDEST_TURN, WIDEST_TURN))
        return turn if self._is_regular_up_to(turn, eigenvalue or GENERIC) else 1

    def _is_regular_up_to(self, turn: complex, eigenvalue: complex) -> bool:
        """Whether the coefficients are rational, and the ray meets no pole as it turns so far."""
        system, (corner, direction) = self.path.system(self._span), self._line
        if system.analytic or system.functions:
            return False
        powers = (
            taylor(g, "x", acb(corner), acb(direction), 1, self.path.constants())
            for g in system.rows[0][0, 2]
        )
        leading = sum((g * acb(eigenvalue) ** m for m, g in enumerate(powers)), acb_poly())
        shares = np.angle(np.roots([complex(c) for c in reversed(leading.coeffs())])) / np.angle(turn)
        return not ((shares > 0) & (shares < 1.5)).any()

    def notes(self, points: Sequence[complex], variable: str, eigenvalue: str) -> Iterator[str]:
        """Each is given once, for the first point to which it applies."""
        if not self.path.ends[self.side].decays:
            for point in points:
                if reason := self.disagreement(point):
                    yield (
                        f"Note: near {eigenvalue} = {shown(point)}, {reason}. The theorem is about the smallest "
                        "solution there, and not about the condition that the solution vanishes at infinity."
                    )
                    break
        for point in islice(filter(self.is_incoming, points), 1):
            wave = f"exp({'-' * self.side}i*k*{eigenvalue}*{variable})"
            yield (
                f"Note: near {eigenvalue} = {shown(point)}, {self._name} picks the wave {wave} with k > 0, which "
                f"is incoming if time enters as exp(-i*{eigenvalue}*t). A mode with an outgoing wave there is "
                "no eigenvalue of this problem, and no count includes it. Turn the ray to find it."
            )

    @property
    def _span(self) -> int:
        return self.path.last if self.side else -1

    @property
    def _line(self) -> tuple[complex, complex]:
        start = mpq(self.path.last * self.side)
        corner, direction = self.path.line(self._span, start, start + (1 if self.side else -1))
        return complex(corner), complex(direction)

    @property
    def _name(self) -> str:
        has_two = all(end.direction is not None for end in self.path.ends)
        return f"the {('left', 'right')[self.side]} ray" if has_two else "the ray"


def far_fields(path: Path) -> list[FarField]:
    return [FarField(path, side) for side in path.plain_rays]


def require_agreement(path: Path, centre: complex, radius: float = 0) -> None:
    """Refuse if u(inf) = 0 was typed, and does not pick the smallest solution on the box about a disc."""
    fields = [field for field in far_fields(path) if path.ends[field.side].decays]
    for point, field in product(dict.fromkeys(centre + radius * BOX), fields):
        if reason := field.disagreement(point):
            where = "" if point == centre else f", which the proof about {shown(centre)} has to cover"
            outcome = "rules nothing out" if reason.startswith("every") else "cannot be met"
            raise NotCertifiedError(
                f"for an eigenvalue near {shown(point)}{where}, {reason}, so the condition at infinity "
                f"{outcome} there. {LEAVE_IT_OUT}"
            )


def coefficients(path: Path, span: int) -> list[Tree]:
    """Of u, u′ and u″."""
    (equation,) = path.equations(span)
    return [
        total(times(t.coefficient, power("lambda", t.power)) for t in equation if t.derivative == k)
        for k in range(3)
    ]


def turned_for(path: Path, eigenvalue: complex | None = None) -> BoundaryProblem:
    """With each ray turned if the solution barely decays along it, for estimates near this point or anywhere.

    The eigenvalues stay the same, since the ray stays in its Stokes sector and passes no singular point.
    """
    ends = list(path.ends)
    for field in far_fields(path):
        if (turn := field.turn(eigenvalue)) != 1 and (direction := ends[field.side].direction) is not None:
            ends[field.side] = ends[field.side]._replace(direction=times(dyadic(turn, 2**-10), direction))
    return attrs.evolve(path.problem, left=ends[0], right=ends[1])

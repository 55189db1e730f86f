"""The half-planes that a problem's energy clears of eigenvalues, in each direction that it allows (SPEC 8.22)."""

from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from certify.core.census import NoBoundError
from certify.core.formula.tree import ZERO
from certify.core.log import log_step
from certify.determinant.boundary import BoundaryProblem, summed
from certify.determinant.energy.forms import Stretch, block, diagonals, least_eigenvalues, real_part
from certify.determinant.energy.multipliers import Candidate, candidates, reweighted
from certify.determinant.energy.program import Bound, least_level
from certify.determinant.energy.tracks import Track, tracks_of

ANGLES = 120  # that are tried, round the circle
PLACES = (0.06, 0.27, 0.41, 0.5, 0.59, 0.73, 0.94)  # in the arc of those that are allowed
REWEIGHTING, MOST_REWEIGHTINGS = 8, 10
GAIN = 0.1  # by this share a level must fall, for new weights to be kept
AXES = (1, 1j, -1, -1j)
NO_SECTOR = (
    "the spectrum lies in no sector that an energy inequality can find: the highest derivatives give no energy of one "
    "sign, as in a wave equation or a Hamiltonian system"
)
ODD_ORDER = (
    "an unknown has an odd order, so the spectrum lies in no sector that an energy inequality can find"
)
PRESSURE = (
    ". If that unknown is a pressure, eliminate it by hand, for example by taking a vorticity as an unknown"
)


class Bounds(NamedTuple):
    candidate: Candidate
    planes: list[Bound]


@lru_cache(maxsize=8)
def bounds_of(problem: BoundaryProblem) -> Bounds:
    _require_setting(problem)
    options = [(candidate, _turns(candidate)) for candidate in candidates(problem, tracks_of(problem))]
    widest = max(len(turns) for _, turns in options)
    if not widest:
        raise NoBoundError(NO_SECTOR)
    options = [(candidate, turns) for candidate, turns in options if len(turns) == widest]
    trials = [(least_level(candidate, turns[0]), candidate, turns) for candidate, turns in options]
    solved = [(bound, candidate, turns) for bound, candidate, turns in trials if bound]
    if not solved:
        raise NoBoundError(
            "the conditions let energy in at an end or an interface, by more than the equation can take up"
        )
    first, candidate, turns = min(solved, key=lambda trial: trial[0].level)
    first, candidate = _rebalanced(problem, first, candidate)
    planes = [first, *filter(None, (least_level(candidate, turn) for turn in turns[1:]))]
    for plane in planes:
        log_step("by its energy, no eigenvalue z has Re((%s)*z) >= %.4g", f"{plane.turn:.3g}", plane.level)
    return Bounds(candidate, planes)


def _rebalanced(problem: BoundaryProblem, bound: Bound, candidate: Candidate) -> tuple[Bound, Candidate]:
    """The weights of the unknowns were guessed from the equations alone, and the conditions may couple them too."""
    for unknown, factor in product(range(1, len(problem.orders)), (mpq(REWEIGHTING), mpq(1, REWEIGHTING))):
        for _ in range(MOST_REWEIGHTINGS):
            changed = reweighted(problem, candidate, unknown, factor)
            better = changed and least_level(changed, bound.turn)
            if not changed or not better or better.level > bound.level - GAIN * abs(bound.level):
                break
            bound, candidate = better, changed
    return bound, candidate


def _require_setting(problem: BoundaryProblem) -> None:
    if any(not end.is_regular and end.direction is None for end in (problem.left, problem.right)):
        raise NoBoundError(
            "the problem has a singular end, and an energy inequality needs regular ends or rays"
        )
    terms = (term for piece in problem.pieces for equation in piece for term in equation)
    if problem.functions_of_eigenvalue or any(term.power > 1 for term in terms):
        raise NoBoundError("the equation is not linear in the eigenvalue, as an energy inequality needs")
    if any(order % 2 for piece in range(problem.piece_count) for order in problem.orders_on(piece)):
        raise NoBoundError(ODD_ORDER + PRESSURE * (len(problem.orders) > 1))


def _turns(candidate: Candidate) -> list[complex]:
    """Those that make the highest derivatives positive, from the middle one on; and axes that cancel them."""
    circle = np.exp(2j * np.pi * np.arange(ANGLES) / ANGLES)
    is_allowed = np.all([_are_stiff(stretch, circle) for stretch in candidate.stretches], axis=0)
    turns = []
    if is_allowed.all():
        turns = list(circle[:: ANGLES // 8])
    elif is_allowed.any():
        middle = np.angle(circle[is_allowed].sum())
        places = sorted(PLACES, key=lambda place: abs(place - 0.5))
        turns = [np.exp(1j * (middle + (place - 0.5) * 2 * np.pi * is_allowed.mean())) for place in places]
    rounded = [complex(round(1024 * turn.real), round(1024 * turn.imag)) / 1024 for turn in turns]
    rounded += [axis for axis in AXES if all(_serves(stretch, axis) for stretch in candidate.stretches)]
    return list(dict.fromkeys(rounded))


def _serves(stretch: Stretch, axis: complex) -> bool:
    end = stretch.track.end
    may_cancel = end is None or end.is_weighted or _is_tame(stretch.track, end.decays)
    return (may_cancel and not _highest(stretch, axis).any()) or bool(
        _are_stiff(stretch, np.array([axis]))[0]
    )


def _is_tame(track: Track, decays: bool) -> bool:
    """Whether the equation itself keeps u′ small along a ray with no weight. If not, the energy must."""
    (terms,) = track.equations
    leading, far = track.values(summed(terms, 0, 2, 0)), track.times >= track.nodes[-1] / 8
    lower = (term for term in terms if term.derivative in ((0, 1) if decays else (1,)))
    with np.errstate(all="ignore"):
        ratios = [abs(track.values(term.coefficient) / leading)[far] for term in lower]
    return summed(terms, 0, 2, 1) == ZERO and not any(ratio[-1] > 2 * ratio[0] for ratio in ratios)


def _highest(stretch: Stretch, turn: complex) -> NDArray[np.complex128]:
    plain, mass = (block(density[::4], stretch.top) for density in stretch.densities)
    # A mass that holds these derivatives makes them positive at a high enough level.
    return real_part(turn * plain) + (1e6 * abs(plain).max() / abs(mass).max() * mass if mass.any() else 0)


def _are_stiff(stretch: Stretch, turns: NDArray[np.complex128]) -> NDArray[np.bool_]:
    forms = np.array([_highest(stretch, turn) for turn in turns])
    return np.asarray(least_eigenvalues(forms, abs(diagonals(forms))).min(axis=1) > 0.05)

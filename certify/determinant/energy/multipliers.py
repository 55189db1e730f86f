"""The multipliers under which the terms with the eigenvalue make a mass: a form that is not negative (SPEC 8.22)."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import product
from typing import Literal, NamedTuple, get_args

import attrs
import numpy as np

from certify.core.census import NoBoundError
from certify.core.formula.calculus import derivative
from certify.core.formula.conjugates import conjugate
from certify.core.formula.functions import call
from certify.core.formula.tree import HALF, ONE, ZERO, Tree, minus, plus, quotient, symbols, times, total
from certify.core.numbers import Gaussian, Rational, round_up
from certify.determinant.boundary import BoundaryProblem, Term, summed
from certify.determinant.energy.forms import (
    ROUNDING,
    Stretch,
    block,
    diagonals,
    is_hermitian,
    least_eigenvalues,
)
from certify.determinant.energy.joints import Joint, joints_of
from certify.determinant.energy.tracks import Track

# Each equation is divided by the coefficient of its mass, or by its leading one, or is left as it was typed.
Style = Literal["mass", "leading", "typed"]
UNITS = (Gaussian(1), Gaussian(0, 1), Gaussian(-1), Gaussian(0, -1))
ONE_WAY = 1e-4  # a coupling that goes one way is taken to return with this share of its strength
INDEFINITE = (
    "the weight is indefinite: the terms that hold the eigenvalue change their sign or their phase, "
    "so eigenvalues may run off to infinity in more than one direction"
)
UNCONTROLLED = "along a ray, what is asked of the solution does not make its energy finite"


class Candidate(NamedTuple):
    stretches: list[Stretch]
    joints: list[Joint]


def candidates(problem: BoundaryProblem, tracks: Sequence[Track]) -> list[Candidate]:
    is_joined = any(len({term.side for term in condition}) > 1 for condition in problem.conditions)
    is_massless = any(not any(term.power for term in terms) for track in tracks for terms in track.equations)
    found: list[Candidate] = []
    reasons: list[NoBoundError] = []
    for style, idle in product(get_args(Style), UNITS if is_massless else UNITS[:1]):
        matrices = [_matrix(track, style) for track in tracks]
        for rates in [[ZERO] * len(tracks)] if is_joined else _rates(problem, tracks, matrices):
            try:
                stretches = _balanced(
                    [_turned(Stretch(*own), idle) for own in zip(tracks, matrices, rates, strict=True)]
                )
                candidate = Candidate(stretches, joints_of(problem, stretches))
                _require_mass(candidate)
                for stretch in stretches:
                    _require_finite_energy(stretch)
            except NoBoundError as error:
                reasons.append(error)
                continue
            if not any(_are_alike(candidate, other) for other in found):
                found.append(candidate)
    if not found:
        raise next((error for error in reasons if str(error) != INDEFINITE), reasons[0])
    return found


def _principal(terms: Sequence[Term], own: int) -> tuple[int, int, int]:
    """The highest term of an equation in its own unknown. One with λ is preferred if it has a derivative."""
    return max(
        (term[:3] for term in terms if term.unknown == own),
        key=lambda term: (term[2] > 0 and term[1] > 1, term[1], -term[2]),
    )


def _matrix(track: Track, style: Style) -> list[list[Tree]]:
    matrix: list[list[Tree]] = [[ZERO] * len(track.equations) for _ in track.equations]
    for i, terms in enumerate(track.equations):
        masses = {t.unknown: summed(terms, *t[:3]) for t in sorted(terms, key=lambda t: t[:3]) if t.power}
        leading = max(term[:3] for term in terms if term.unknown == i and term.derivative == track.orders[i])
        if style == "mass" and len(masses) > 1:
            for j, mass in masses.items():
                matrix[j][i] = conjugate(mass)
        else:
            j = next(iter(masses)) if len(masses) == 1 else i
            divisor = masses[j] if style == "mass" and masses else summed(terms, *leading)
            matrix[j][i] = ONE if style == "typed" else quotient(ONE, divisor)
    return matrix


def _rates(
    problem: BoundaryProblem, tracks: Sequence[Track], matrices: Sequence[list[list[Tree]]]
) -> Iterator[list[Tree]]:
    """That which takes the drift out of the first equation; none; and that of the weights at the ends."""
    yield [_drift_rate(track, matrix) for track, matrix in zip(tracks, matrices, strict=True)]
    yield [ZERO] * len(tracks)
    if weights := [_real(end.weight) for end in (problem.left, problem.right) if end.weight is not None]:
        left, right = weights[0], weights[-1]
        yield [total([left, right, times(minus(right, left), call("tanh", "x"))])] * len(tracks)


def _drift_rate(track: Track, matrix: list[list[Tree]]) -> Tree:
    terms, factor = track.equations[0], next(row[0] for row in matrix if row[0] != ZERO)
    _, order, power = _principal(terms, 0)
    leading, drift = (summed(terms, 0, k, power) for k in (order, order - 1))
    rate = times(Gaussian(2) * Gaussian(order).inverse(), quotient(drift, leading))
    if factor != quotient(ONE, leading):
        scaled = times(factor, leading)
        rate = minus(rate, quotient(derivative(scaled), scaled))
    rate = _real(rate)
    is_zero = np.nanmax(abs(track.values(rate)), initial=0) * track.length < 1e3 * ROUNDING
    return ZERO if is_zero else rate


def _real(tree: Tree) -> Tree:
    return tree if conjugate(tree) == tree else times(HALF, plus(tree, conjugate(tree)))


def _with_factors(stretch: Stretch, factors: Sequence[Gaussian]) -> Stretch:
    rows = zip(factors, stretch.matrix, strict=True)
    return attrs.evolve(stretch, matrix=[[times(factor, entry) for entry in row] for factor, row in rows])


def _own_entries(stretch: Stretch) -> list[list[int]]:
    unknowns = range(len(stretch.track.orders))
    return [[place for place, entry in enumerate(stretch.entries) if entry[0] == j] for j in unknowns]


def _turned(stretch: Stretch, idle: Gaussian) -> Stretch:
    """With each row times the unit that makes its mass positive. A row that has no mass takes `idle`."""
    for tree in (stretch.rate, *(entry for row in stretch.matrix for entry in row)):
        if not np.isfinite(stretch.track.values(tree)[stretch.track.times <= stretch.track.nodes[-1]]).all():
            raise NoBoundError(INDEFINITE)  # a style that divides by 0 tells nothing, and another will
    sums = np.diagonal(stretch.densities[1], axis1=1, axis2=2).sum(axis=0)
    masses = [sums[own].sum() for own in _own_entries(stretch)]
    units = [max(UNITS, key=lambda unit: (complex(unit) * mass).real) if mass else idle for mass in masses]
    return _with_factors(stretch, units)


def _balanced(stretches: list[Stretch]) -> list[Stretch]:
    """With the unknowns weighted so that each coupling is about as strong in both directions."""
    count = len(stretches[0].track.orders)
    if count == 1 or len({stretch.track.orders for stretch in stretches}) > 1:
        return stretches
    couplings, masses = np.zeros((2, count, count))
    for stretch in stretches:
        own = _own_entries(stretch)
        for sizes, density in zip((couplings, masses), stretch.densities, strict=True):
            greatest = abs(density).max(axis=0)
            sizes[:] = np.maximum(sizes, [[greatest[np.ix_(a, b)].max() for b in own] for a in own])
    apart = ~np.eye(count, dtype=bool)
    if masses[apart].any():
        return stretches
    highest = np.max(
        [abs(block(stretch.densities[0], stretch.top)).max(axis=0) for stretch in stretches], axis=0
    )
    if highest[apart].any():  # these decide whether there is a sector at all
        couplings = highest
    units = np.sqrt(np.where(np.diag(masses) > 0, np.diag(masses), 1))
    squares = (apart * couplings / np.outer(units, units)) ** 2
    squares = np.where(
        squares > 0, squares, np.minimum(ONE_WAY**2 * squares.T, 1 / np.maximum(squares.T, 1e-300))
    )
    weights = np.ones(count)
    for j in [*range(1, count)] * 20:
        if squares[j].any():
            weights[j] = np.sqrt((squares[:, j] @ weights) / (squares[j] @ (1 / weights)))
    factors = [Gaussian(round_up(weight, 6)) for weight in weights]
    return [_with_factors(stretch, factors) for stretch in stretches]


def reweighted(
    problem: BoundaryProblem, candidate: Candidate, unknown: int, factor: Rational
) -> Candidate | None:
    """With one unknown's share of the energy multiplied, if that leaves a mass."""
    stretches = [
        _with_factors(each, [Gaussian(factor if j == unknown else 1) for j in range(len(each.matrix))])
        for each in candidate.stretches
    ]
    with suppress(NoBoundError):
        _require_mass(changed := Candidate(stretches, joints_of(problem, stretches)))
        return changed
    return None


def _require_mass(candidate: Candidate) -> None:
    masses = [stretch.densities[1] for stretch in candidate.stretches] + [
        joint.mass for joint in candidate.joints
    ]
    for mass in (mass for mass in masses if mass.any()):
        is_definite = is_hermitian(mass) and least_eigenvalues(mass, abs(diagonals(mass))).min() > -1e-9
        if not is_definite:
            raise NoBoundError(INDEFINITE)


def _require_finite_energy(stretch: Stretch) -> None:
    track, end = stretch.track, stretch.track.end
    if end is None:
        return
    if end.weight is not None:
        allowed: Tree = times(Gaussian(2), end.weight)
    elif end.decays:
        allowed = ZERO
    else:
        (terms,) = track.equations
        if any(term.derivative == 1 for term in terms) and any(
            term.derivative and term.power for term in terms
        ):
            raise NoBoundError(UNCONTROLLED)
        drift = summed(terms, 0, 1, 0)
        allowed = drift if drift == ZERO else quotient(drift, summed(terms, 0, 2, 0))
    far = track.times >= track.nodes[-1] / 8
    rates = [track.values(tree)[far].real for tree in (stretch.rate, allowed)]
    excess = track.step * (rates[0] - rates[1])
    fluxes = (
        abs(track.values(c)[far]) for balance in stretch.balances for c in balance.flux.values() if symbols(c)
    )
    grows = any(flux[-1] > 100 * flux[0] + ROUNDING for flux in fluxes)
    if grows or (excess > ROUNDING * abs(rates[1])).any():
        raise NoBoundError(UNCONTROLLED)


def _are_alike(first: Candidate, second: Candidate) -> bool:
    """Whether they differ only by a positive number."""
    a, b = (
        np.concatenate([density.ravel() for stretch in each.stretches for density in stretch.densities])
        for each in (first, second)
    )
    return a.shape == b.shape and np.allclose(a / abs(a).max(), b / abs(b).max(), rtol=1e-9, atol=0)

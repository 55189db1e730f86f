"""The levels of the search for an equation: pairs of meshes, fitted to the eigenvalues that are wanted."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from certify.core.errors import NotCertifiedError
from certify.core.log import log_step
from certify.core.numbers import shown
from certify.core.search import SPARE, Candidate, Key, Level
from certify.determinant.boundary import BoundaryProblem
from certify.determinant.estimates.beyond import bound_states
from certify.determinant.estimates.decay import far_q, far_steepness
from certify.determinant.estimates.inversion import eigenvalues
from certify.determinant.estimates.legs import Tip, wells
from certify.determinant.estimates.mesh import Mesh, Mesher, MeshTooLargeError
from certify.determinant.estimates.pencil import assemble
from certify.determinant.estimates.splitting import references, serves
from certify.determinant.estimates.survey import NO_DECAY, clear_of_continuum, survey
from certify.determinant.estimates.symbol import GENERIC, Array, as_array, is_linear

ROUNDS = 12
LAST_LEVEL = 3  # beyond it only rounding is left
PILOT_POINTS = 24  # the least for the first look
DENSE_SIZE = 1300  # all eigenvalues of such a matrix take several seconds
ARNOLDI_SIZES = range(350, 2600)  # below, all eigenvalues are cheap; above, the matrices fill a gigabyte
ARNOLDI_STEPS = 80
FIT = 1.15  # a mesh fits its results if they would ask for no more than this many times its points
STRETCH = 3.0  # the most by which one round extends the range of the targets
SPREAD_TARGETS = 6  # evenly spaced ones, besides the outermost, stand for all
SHIFT_OFFSET = 0.15  # of the extent of the targets; outside the spectrum the resolvent is small
NEAR_OFFSET = 1e-4  # relative; the point asked for may be an eigenvalue itself


class Aim(NamedTuple):
    """What the meshes are fitted to."""

    key: Key
    wanted: Callable[[Sequence[Candidate]], int]  # how many of these candidates, from the first
    probes: tuple[complex, ...] = ()  # points at which an eigenvalue must show, if there is one
    centre: complex | None = None  # if only the few eigenvalues nearest to it matter


class Fitting:
    def __init__(self, boundary: BoundaryProblem) -> None:
        self.boundary = boundary
        self.mesher = Mesher(boundary)
        self.legs = self.mesher.legs
        self._pilot: tuple[Mesh, Array, Array] | None = None

    def levels(self, aim: Aim) -> Iterator[Level]:
        """Ever better lists of candidates, until a limit is met."""
        probes = self._affordable(as_array(aim.probes))
        mesh, values, guesses = self._first_look()
        anchors = np.append(guesses, as_array(aim.probes))
        candidates = survey(mesh, values, values[:0], 0, aim.key, anchors)
        targets = self._targets(aim, candidates, guesses)
        if aim.centre is not None and len(probes) and not self._ask_too_little(probes, targets):
            targets = probes
        level = 0
        try:
            coarse = self.mesher.design(np.append(targets, probes), level)
            for _ in range(ROUNDS):
                fine = self.mesher.design(np.append(targets, probes), level + 1)
                values = self._solve(fine, aim, targets, level + 1)
                rough = self._solve(coarse, aim, targets, level)
                candidates = survey(fine, values, rough, level, aim.key, anchors)
                targets = self._targets(aim, candidates, targets)
                following = self._design_or_none(np.append(targets, probes), level)
                fits = following is not None and following.size <= FIT * coarse.size
                yield Level(fine.size, candidates, fitted=aim.wanted(candidates) + SPARE, is_fine=fits)
                level += fits
                if following is None or level > LAST_LEVEL:
                    return
                coarse = self.mesher.design(np.append(targets, probes), level) if fits else following
        except MeshTooLargeError:
            log_step("collocation stops: the next mesh would be too large")

    def outposts(self, key: Key) -> tuple[complex, ...]:
        """The earliest points at which a condition that holds λ may put an eigenvalue."""
        moduli = sorted({balance.modulus for balance in self.mesher.balances} - {0})
        points = as_array(min((modulus * 1j**turn for turn in range(4)), key=key) for modulus in moduli)
        points = points[clear_of_continuum(self.legs, points)]
        return tuple(complex(point) for point in points if key(point) < key(0))

    def can_resolve(self, point: complex) -> bool:
        mesh = self._design_or_none(as_array([point]), 1)
        return mesh is not None and mesh.size <= DENSE_SIZE

    def on_continuum(self, values: Array) -> Array:
        return ~clear_of_continuum(self.legs, values, NO_DECAY)

    def _ask_too_little(self, probes: Array, targets: Array) -> bool:
        """Whether the probes ask for a smaller mesh than the first look did, as they do below a well."""
        mesh = self._design_or_none(probes, 0)
        return len(targets) > 0 and mesh is not None and mesh.size < self._first_look()[0].size

    def _design_or_none(self, targets: Array, level: int) -> Mesh | None:
        try:
            return self.mesher.design(targets, level)
        except MeshTooLargeError:
            return None

    def _affordable(self, probes: Array) -> Array:
        """Probes near a continuum, or far from the spectrum, may ask for more than any eigenvalue does."""
        probes = probes[clear_of_continuum(self.legs, probes)]
        mesh = self._design_or_none(probes, 1) if len(probes) else None
        return probes if mesh and mesh.size < ARNOLDI_SIZES.stop else probes[:0]

    def _first_look(self) -> tuple[Mesh, Array, Array]:
        """A rough mesh, its eigenvalues, and the guesses that it was fitted to."""
        if self._pilot is None:
            guesses = self._guesses()
            try:
                level = 0
                while (mesh := self.mesher.design(guesses, level)).size < PILOT_POINTS:
                    level += 1
                self._pilot = mesh, self._solve(mesh, Aim(abs, len), guesses, 0), guesses
            except MeshTooLargeError:
                raise NotCertifiedError(
                    "the coefficients vary too fast, or for too long, to estimate any eigenvalue"
                ) from None
        return self._pilot

    def _guesses(self) -> Array:
        """The bottom of the lowest well, and what conditions may bind. They tell where to cut the rays at first."""
        is_scalar = any(leg.is_open and leg.orders == (2,) for leg in self.legs)
        is_weighted = self.boundary.has_weighted_end
        if not is_scalar and not is_weighted:
            return as_array([])
        for leg in self.legs:
            if (
                leg.tip is Tip.CONFINING
                and far_steepness(leg, as_array([GENERIC, -GENERIC])).max() < NO_DECAY
            ):
                ray = f"along the ray in the direction {shown(leg.direction)}"
                cause = f"no solution decays {ray}: all of them oscillate there"
                raise NotCertifiedError(
                    f"{cause if is_scalar else f'some solutions only oscillate {ray}'}, as on a continuous "
                    "spectrum; turn the ray into the complex plane"
                )
        has_potential = is_scalar and is_linear(self.boundary) and not any(leg.leading for leg in self.legs)
        potentials = [leg.potential() for leg in self.legs if has_potential and leg.orders == (2,)]
        bottoms = as_array(value for line in potentials for value in (line[0], *line[wells(line)]))
        bottoms = bottoms[np.isfinite(bottoms)]
        bottoms = bottoms[clear_of_continuum(self.legs, bottoms)]
        bottoms = bottoms[np.argsort(bottoms.real)][:1]
        if has_potential and len(bound := bound_states(self.legs, self.mesher.balances)):
            for leg in self.legs:  # a flat potential has no well, and its level would ask for endless rays
                bottoms = bottoms[far_q(leg, bottoms) != 0] if leg.tip is Tip.SETTLING else bottoms
            bottoms = np.append(bottoms, bound[clear_of_continuum(self.legs, bound)])
        if not len(bottoms) and is_weighted:
            has_continuum = any(leg.has_continuum for leg in self.legs)
            return references(self.legs, as_array([GENERIC if has_continuum else 0]))
        if not len(bottoms) and (not has_potential or any(leg.tip is Tip.CONFINING for leg in self.legs)):
            bottoms = as_array([GENERIC, -GENERIC])
            return np.asarray(bottoms[clear_of_continuum(self.legs, bottoms)])
        return np.asarray(bottoms)

    def _targets(self, aim: Aim, candidates: list[Candidate], previous: Array) -> Array:
        count = aim.wanted(candidates) + SPARE
        values = as_array(candidate.value for candidate in candidates[:count])
        if len(values) < 2:
            values = np.append(values, previous[:1])
        if len(candidates) < count and len(values):
            extent = values[-1] - values[0] or abs(values[0]) or 1
            beyond = as_array([values[0] + extent * min(STRETCH, (count + 1) / len(values))])
            values = np.append(values, beyond[clear_of_continuum(self.legs, beyond)])
        if len(values) <= SPREAD_TARGETS:
            return values
        outermost = [int(np.argmax((values * turn).real)) for turn in (1, 1j, -1, -1j)]
        spread = np.linspace(0, len(values) - 1, SPREAD_TARGETS).astype(int)
        return np.asarray(values[np.union1d(outermost, spread)])

    def _solve(self, mesh: Mesh, aim: Aim, targets: Array, level: int) -> Array:
        """Each reference has its own pencil, which gives the values that it is the first to serve."""
        found = as_array([])
        for number, reference in enumerate(mesh.references):
            values = self._solve_pencil(mesh, reference, aim, targets, level)
            for earlier in mesh.references[:number]:
                values = values[~serves(self.legs, earlier, values)]
            found = np.append(found, values[serves(self.legs, reference, values)])
        return found

    def _solve_pencil(self, mesh: Mesh, reference: complex, aim: Aim, targets: Array, level: int) -> Array:
        if aim.centre is not None and mesh.size in ARNOLDI_SIZES:
            shift = aim.centre + NEAR_OFFSET * GENERIC * (abs(aim.centre) or 1)
            return eigenvalues(assemble(self.boundary, mesh, reference), shift, ARNOLDI_STEPS)
        if mesh.size > DENSE_SIZE:
            raise MeshTooLargeError
        first = complex(targets[0]) if len(targets) else 0j
        extent = np.abs(targets - first).max(initial=0) or abs(first) or 1
        # The shift differs by level, so that rounding does too, and shows as disagreement.
        offsets = SHIFT_OFFSET * extent * GENERIC * (1 + level / LAST_LEVEL) * 1j ** np.arange(4)
        pencil, shift = assemble(self.boundary, mesh, reference), complex(min(first + offsets, key=aim.key))
        if abs(first.imag) < NEAR_OFFSET * extent and not any(matrix.imag.any() for matrix in pencil):
            return eigenvalues([matrix.real for matrix in pencil], shift.real)  # real arithmetic is quicker
        return eigenvalues(pencil, shift)

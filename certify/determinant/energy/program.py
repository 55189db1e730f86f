"""The least level of a half-plane, and gauges that prove it: a semidefinite program (SPEC 8.22)."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from certify.determinant.energy.forms import (
    Matrices,
    Stretch,
    adjoint,
    block,
    diagonals,
    least_eigenvalues,
    real_part,
)
from certify.determinant.energy.joints import Joint
from certify.determinant.energy.multipliers import Candidate

Vector = NDArray[np.float64]

SHARE = 0.05  # each form must stay positive without this share of its diagonal, which leaves room for balls
FLOOR = 0.008  # and without this share of the size of its terms
FIRST_SAMPLES = 3  # of each segment; the worst of the others join until all are met
EXCHANGES = 12
RESCALINGS = 4


class Bound(NamedTuple):
    """No eigenvalue has Re(turn·λ) ≥ level."""

    turn: complex
    level: float
    gauges: list[Matrices]  # for each piece, at each node


class Inequalities(NamedTuple):
    """At each sample, constant + Σ variable·factor must be positive."""

    constant: Matrices
    variables: NDArray[np.int64]  # the first is the level
    factors: Matrices  # by sample and variable
    sizes: Vector  # of the diagonal, by sample

    def with_margins(self, weight: float) -> "Inequalities":
        """In units of the sizes."""
        units, identity = (
            np.sqrt(self.sizes[:, :, None] * self.sizes[:, None, :]),
            np.eye(self.sizes.shape[1]),
        )
        kept = 1 - weight * SHARE * identity
        constant = self.constant * kept / units - weight * FLOOR * identity
        return Inequalities(
            constant, self.variables, self.factors * kept / units[:, None], 0 * self.sizes + 1
        )

    def least(self, solution: Vector) -> Vector:
        values = self.constant + np.tensordot(self.factors, solution[self.variables], axes=(1, 0))
        return least_eigenvalues(values, self.sizes)


@attrs.frozen(eq=False)
class Gauged:
    """A stretch, turned, with the entries that its density holds and the matrices that span its gauges."""

    stretch: Stretch
    energy: Matrices
    live: list[int]
    sizes: Vector
    basis: Matrices  # forms in the low entries, each of its natural size

    @classmethod
    def of(cls, stretch: Stretch, turn: complex, scale: float) -> "Gauged":
        plain, mass = stretch.densities
        energy, entries = real_part(turn * plain), stretch.entries
        is_held = (abs(energy) + abs(mass)).sum(axis=(0, 1)) > 0
        sizes = abs(diagonals(energy)) + scale * diagonals(mass)
        live, typical = [], {}
        for j in range(len(stretch.track.orders)):
            top = max(
                (k for (unknown, k), held in zip(entries, is_held, strict=True) if held and unknown == j),
                default=0,
            )
            own = [entries.index((j, k)) for k in range(top + 1)]
            stiffness = float(np.median(sizes[:, own[-1]])) or scale
            lowest = max(
                stiffness / stretch.track.length ** (2 * top), float(np.quantile(sizes[:, own[0]], 0.25))
            )
            for k, place in enumerate(own):
                floor = lowest * (stiffness / lowest) ** (k / max(top, 1))
                sizes[:, place] = np.maximum(sizes[:, place], floor * (1e-6 if k == top else 1))
                typical[j, k] = float(np.median(sizes[:, place]))
            live += own
        units = [
            np.sqrt(np.sqrt(typical[j, k] * typical[j, k + 1])) if (j, k + 1) in typical else 0
            for j, k in stretch.low_entries
        ]
        return cls(stretch, energy, live, sizes, _hermitian_basis(units))

    def inequalities(self, first: int, scale: float) -> list[Inequalities]:
        """One set for each segment. The variables of its gauges start at `first`."""
        stretch, track, count = self.stretch, self.stretch.track, len(self.basis)
        plain, raised = (
            _selection(stretch.entries, [(j, k + by) for j, k in stretch.low_entries]) for by in (0, 1)
        )
        own = plain.T @ self.basis @ plain
        crossed = raised.T @ self.basis @ plain + plain.T @ self.basis @ raised
        rates = np.nan_to_num(track.values(stretch.rate).real)
        sets = []
        for node, (low, high) in enumerate(pairwise([*track.nodes, np.inf] if track.end else track.nodes)):
            inside = (low <= track.times) & (track.times <= high)
            steady = crossed + rates[inside, None, None, None] * own
            factors = [scale * stretch.densities[1][inside, None], steady]
            if high < np.inf:
                share = ((track.times[inside] - low) / (high - low))[:, None, None, None]
                change = share * steady + own / (track.step * (high - low))
                factors[1:] = [steady - change, change]
            variables = np.r_[0, first + node * count + np.arange((len(factors) - 1) * count)]
            constant, factor = (
                block(self.energy[inside], self.live),
                block(np.concatenate(factors, axis=1), self.live),
            )
            sets.append(Inequalities(constant, variables, factor, self.sizes[inside][:, self.live]))
        return sets


def _selection(entries: Sequence[object], chosen: Sequence[object]) -> Vector:
    return np.array([[entry == each for entry in entries] for each in chosen], float)


def _hermitian_basis(units: Sequence[float]) -> Matrices:
    vectors, basis = np.diag(units).astype(complex), []
    for j in np.flatnonzero(units):
        for k in np.flatnonzero(units):
            matrix = np.outer(vectors[j], vectors[k]) * (1j if j > k else 1)
            basis.append(matrix + adjoint(matrix))
    return np.array(basis, complex).reshape(-1, len(units), len(units))


def _at_joint(
    joint: Joint, pieces: Sequence[Gauged], firsts: Sequence[int], turn: complex, scale: float
) -> list[Inequalities]:
    variables, factors, sizes = [0], [scale * joint.mass], np.zeros(len(joint.mass))
    for port, lows in joint.ports:
        piece = pieces[port.piece]
        first = firsts[port.piece] + port.node % len(piece.stretch.track.nodes) * len(piece.basis)
        variables += range(first, first + len(piece.basis))
        forms = adjoint(lows) @ piece.basis @ lows
        factors += list(-port.sign * forms)
        sizes += abs(diagonals(forms)).max(axis=0, initial=0)
    constant, stacked = real_part(turn * joint.plain), np.array(factors)
    live = np.flatnonzero(abs(constant).sum(axis=0) + abs(stacked).sum(axis=(0, 1))).tolist()
    sizes += abs(constant).max(axis=0) + scale * diagonals(joint.mass)
    found = Inequalities(
        block(constant[None], live), np.array(variables), block(stacked[None], live), sizes[live][None]
    )
    return [found] if len(live) else []


def least_level(candidate: Candidate, turn: complex) -> Bound | None:
    """The program is scaled for levels of some size, and is solved again if that size was far out."""
    scale, bound = _first_scale(candidate), None
    for _ in range(RESCALINGS):
        found = _solved(candidate, turn, scale)
        bound = found or bound
        if found and abs(found.level) < 30 * scale:
            break
        scale = abs(found.level) if found else 1e3 * scale
    return bound


def _first_scale(candidate: Candidate) -> float:
    """About the eigenvalues of the smoothest functions."""
    energy = mass = 0.0
    for stretch in candidate.stretches:
        near = stretch.track.times <= (2 if stretch.track.end else 1)
        wavenumber = 1 if stretch.track.end else np.pi / stretch.track.length
        wave = np.array([wavenumber**k for _, k in stretch.entries])
        own = [float(np.median(wave @ abs(density[near]) @ wave)) for density in stretch.densities]
        energy, mass = energy + own[0] / wavenumber, mass + own[1] / wavenumber
    mass = mass or sum(float(abs(joint.mass).sum()) for joint in candidate.joints)
    return energy / mass if energy and mass else 1.0


def _solved(candidate: Candidate, turn: complex, scale: float) -> Bound | None:
    pieces = [Gauged.of(stretch, turn, scale) for stretch in candidate.stretches]
    firsts = list(accumulate((len(p.basis) * len(p.stretch.track.nodes) for p in pieces), initial=1))
    sets = [
        own for piece, first in zip(pieces, firsts, strict=False) for own in piece.inequalities(first, scale)
    ]
    sets += [own for joint in candidate.joints for own in _at_joint(joint, pieces, firsts, turn, scale)]
    wanted, needed = ([own.with_margins(weight) for own in sets] for weight in (1, 0.5))
    samples = [set(np.linspace(0, len(own.sizes) - 1, FIRST_SAMPLES).astype(int)) for own in sets]
    for _ in range(EXCHANGES):
        if (solution := _optimum(wanted, samples, firsts[-1])) is None:
            return None
        margins = [own.least(solution) for own in needed]
        if all(margin.min() > 0 for margin in margins):
            gauges = [
                np.tensordot(
                    solution[first:last].reshape(len(piece.stretch.track.nodes), -1), piece.basis, axes=1
                )
                for piece, (first, last) in zip(pieces, pairwise(firsts), strict=True)
            ]
            return Bound(turn, scale * float(solution[0]), gauges)
        before = sum(map(len, samples))
        for chosen, margin in zip(samples, margins, strict=True):
            chosen.update([margin.argmin()] if margin.min() <= 0 else [])
        if sum(map(len, samples)) == before:
            break
    return None


def _optimum(sets: Sequence[Inequalities], samples: Sequence[set[int]], count: int) -> Vector | None:
    import clarabel
    from scipy import sparse

    # The level stays above −1,000 times its scale, in case no eigenvalue holds it up.
    rows, constants, cones = [-np.eye(1, count)], [np.array([1e3])], [clarabel.NonnegativeConeT(1)]
    for own, chosen in zip(sets, samples, strict=True):
        for sample in sorted(chosen):
            constants.append(_packed(own.constant[sample]))
            rows.append(np.zeros((len(constants[-1]), count)))
            np.subtract.at(rows[-1].T, own.variables, _packed(own.factors[sample]))
            cones.append(clarabel.PSDTriangleConeT(2 * own.sizes.shape[1]))
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads, settings.tol_gap_abs, settings.tol_gap_rel = False, 1, 1e-4, 1e-4
    # A light price on the gauges keeps them small where the level does not depend on them.
    prices = sparse.diags(np.r_[0, np.full(count - 1, 1e-6 / count)], format="csc")
    matrix = sparse.csc_matrix(np.concatenate(rows))
    found = clarabel.DefaultSolver(
        prices, np.eye(count)[0], matrix, np.concatenate(constants), cones, settings
    ).solve()
    is_usable = "Infeasible" not in str(found.status) and np.isfinite(found.x).all()
    return np.array(found.x) if is_usable else None


def _packed(forms: Matrices) -> Vector:
    """A Hermitian matrix as a real one of twice the size, in the solver's layout of a triangle."""
    real = np.block([[forms.real, -forms.imag], [forms.imag, forms.real]])
    rows, columns = np.tril_indices(real.shape[-1])
    return np.asarray(real[..., rows, columns] * np.where(rows == columns, 1, np.sqrt(2)))

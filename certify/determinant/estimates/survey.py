"""Which eigenvalues of a mesh belong to the problem: by agreement with a coarser mesh, and by WKB."""

from itertools import zip_longest

import numpy as np

from certify.core.estimates import GROUP_ERRORS
from certify.core.search import NEIGHBOUR, Candidate, Key, candidates_of, movements
from certify.determinant.estimates.decay import Decay, Profile, far_q, far_steepness, steepness
from certify.determinant.estimates.legs import Leg, Tip
from certify.determinant.estimates.mesh import DEPTH, Mesh, Panel
from certify.determinant.estimates.pencil import gauss_rule, nodes
from certify.determinant.estimates.splitting import fits
from certify.determinant.estimates.symbol import Array, is_linear

AGREEMENT = (1e-6, 1e-4, 1e-3)  # by level, in that scale; what finer meshes do not mend is rounding
LEAST_ERROR = 1e-8  # in that scale; doubles find a Jordan pair no better
ROUNDING = 1e-12  # relative; agreement to this is enough however dense the cluster
LEAST_DEPTH = 2.5  # a mode that has decayed less where its ray is cut is made by the cut
LEAST_STEEPNESS = 0.12  # the artefacts of a continuum lie within this angle of it
LAYER_SHARE = 0.01  # a leading coefficient may come so much nearer to 0 than a steepness
NO_DECAY = 1e-7  # a steepness that is rounding
BLUR = 1e-7  # relative; rounding scatters the artefacts of a continuum so far
WAVY_STEEPNESS = 0.7  # below it a mode oscillates faster than it decays
WAVY_AGREEMENT = 3e-3  # in the local scale; artefacts of a continuum move more than this
NOISE_FACTOR = 4.0  # in |q| far out on a ray, so twice the wave number
RADIANS_PER_POINT = 2.0  # the most that a mesh can show
SMOOTH_PHASE_FACTOR = 1.5  # a mesh that shows no mode at all still hints at its smoothest ones


def clear_of_continuum(legs: list[Leg], values: Array, least: float = LEAST_STEEPNESS) -> Array:
    is_clear = fits(legs, values)
    for leg in legs:
        if leg.feels_eigenvalue:
            is_clear &= far_steepness(leg, values) > least
        for powers in leg.leading:
            is_clear &= _clearance(powers, values) > LAYER_SHARE * least
    return is_clear


def _clearance(powers: dict[int, Array], values: Array) -> Array:
    """How near a leading coefficient comes to 0, between its samples too, as a share of its greatest size."""
    curve = np.asarray(sum(values[:, None] ** power * samples for power, samples in powers.items()))
    starts, chords = curve[:, :-1], np.diff(curve)
    nearest = starts + chords * np.clip(np.nan_to_num((-starts / chords).real), 0, 1)
    return np.asarray(np.abs(nearest).min(axis=1) / np.abs(curve).max(axis=1))


def survey(mesh: Mesh, values: Array, coarse: Array, level: int, key: Key, anchors: Array) -> list[Candidate]:
    """The candidates among the values, in the order of the key. The anchors are places of interest."""
    if not len(values):
        return []
    errors = movements(values, coarse)
    distances = np.sort(np.abs(values[:, None] - values), axis=1)
    scales = distances[:, min(NEIGHBOUR, len(values) - 1)] if len(values) > 1 else np.abs(values)
    # The sparse top of a discrete spectrum must not lend its scale to a lone eigenvalue.
    scales = np.minimum(scales, np.abs(values) + distances[:, min(2, len(values) - 1)])
    # A large cluster, as symmetries make at 0, takes its scale from the nearest value outside it.
    members = (distances <= GROUP_ERRORS * errors[:, None]).sum(axis=1)
    clustered = np.flatnonzero((members > 2) & (members < len(values)))
    scales[clustered] = np.maximum(scales[clustered], distances[clustered, members[clustered]])
    is_clear = clear_of_continuum(mesh.legs, values)
    agreement = np.where(is_clear, AGREEMENT[min(level, len(AGREEMENT) - 1)], AGREEMENT[0])
    rounding = ROUNDING * np.abs(values)
    is_settled = errors <= agreement * scales + rounding
    is_kept = (is_settled | is_clear) & clear_of_continuum(mesh.legs, values, NO_DECAY)
    blur = BLUR * (np.abs(values) + np.abs(mesh.references[:1]).sum())
    margins = blur + GROUP_ERRORS * np.where(is_settled, errors, 0)
    is_kept[is_kept] = _stands_off(mesh.legs, values[is_kept], margins[is_kept])
    dies_out, is_smooth = _by_wkb(mesh, values, is_kept)
    # Two meshes may roughly agree by chance on a mode that neither can show.
    is_kept &= dies_out & (is_smooth | (errors <= AGREEMENT[0] * scales + rounding))
    known = np.append(values[is_kept & is_settled], anchors)
    is_kept &= is_settled | ~_is_noise(mesh, values, errors > WAVY_AGREEMENT * scales, known)
    errors = np.maximum(errors, LEAST_ERROR * scales + rounding)
    found = candidates_of(values[is_kept], errors[is_kept], scales[is_kept], is_settled[is_kept])
    return sorted(found, key=lambda candidate: key(candidate.value))


def _stands_off(legs: list[Leg], values: Array, margins: Array) -> Array:
    """Whether each value is farther than its margin from the continuum of a weighted end.

    Steepness cannot tell that where a real rate passes through 0, as at the tip of a parabola.
    """
    stands_off = np.ones(len(values), bool)
    for leg in legs:
        if leg.end.is_weighted and leg.feels_eigenvalue:
            here, *beside = (np.abs(leg.far_rates(values + step * margins)[:, 0].real) for step in (0, 1, 1j))
            stands_off &= np.hypot(*(beside - here)) < here / 2
    return stands_off


def _is_noise(mesh: Mesh, values: Array, has_moved: Array, known: Array) -> Array:
    """Which unsettled values stem from a continuum, and would not settle on any mesh.

    A wave that leaves along a settling ray may be reflected so weakly that the errors of the mesh outweigh
    it. That makes false eigenvalues, which move with the mesh or are much shorter waves than the known ones.
    Where λ enters as a frequency, they fill the whole side of the continuum on which waves come in.
    """
    is_noise = np.zeros(len(values), bool)
    for leg in mesh.legs:
        if leg.tip is Tip.SETTLING:
            q = far_q(leg, values)
            is_wave = (steepness(q) < WAVY_STEEPNESS) | (not is_linear(leg.boundary))
            is_short = np.abs(q) > NOISE_FACTOR * np.abs(far_q(leg, known)).max(initial=0)
            is_noise |= is_wave & (has_moved | is_short)
    return is_noise


def _by_wkb(mesh: Mesh, values: Array, is_asked: Array) -> tuple[Array, Array]:
    """Whether a mode with each eigenvalue dies out before the cuts, and whether the mesh has the points for it."""
    boundary = mesh.legs[0].boundary
    dies_out, phases = np.ones(len(values), bool), np.zeros(len(values))
    samples = [np.concatenate([[0], *map(nodes, panels)]) for panels in mesh.panels]
    lengths = [np.concatenate([[0], *map(_resolved_lengths, panels)]) for panels in mesh.panels]
    profiles: list[Profile] = []
    is_open = any(leg.is_open and leg.orders == (2,) for leg in mesh.legs)
    if is_asked.any() and (is_open or boundary.has_weighted_end):
        profiles = Decay(mesh.legs, samples).profiles(values[is_asked])
    for leg, t, weights, profile in zip_longest(mesh.legs, samples, lengths, profiles):
        if profile and leg.is_open and (leg.orders == (2,) or leg.has_branches):
            dies_out[is_asked] &= profile.depths[..., -1].min(axis=1) > LEAST_DEPTH
        if profile and (leg.has_branches or boundary.interfaces):
            phases[is_asked] += np.where(profile.depths < DEPTH, profile.waves, 0).max(axis=1) @ weights
        elif len(inner := t[weights > 0]):
            phases += leg.symbol(inner).wave_numbers(values, leg.inset(inner)) @ weights[weights > 0]
    is_partial = profiles and (boundary.has_weighted_end or boundary.interfaces)
    rising = np.sort(phases[is_asked] if is_partial else phases)
    # The lower quartile. `np.quantile` would load `numpy.ma`, which is slow.
    smoothest = np.interp(0.25, np.linspace(0, 1, len(rising)), rising)
    points = sum(map(np.count_nonzero, lengths))
    return dies_out, phases <= max(RADIANS_PER_POINT * points, SMOOTH_PHASE_FACTOR * smoothest)


def _resolved_lengths(panel: Panel) -> Array:
    """The weights of its nodes in an integral over the panels that are fitted to the targets."""
    return np.asarray(gauss_rule(panel.points)[1] * (panel.stop - panel.start) / 2 * panel.is_resolved)

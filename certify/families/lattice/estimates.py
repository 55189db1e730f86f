"""Find the eigenvalues of a lattice from its sections on the sites that can carry them."""

from collections.abc import Iterator
from itertools import accumulate

import attrs
import numpy as np
from flint import acb_mat, ctx
from numpy.typing import NDArray

from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed, sort_estimates
from certify.core.linear import Place
from certify.core.numbers import Number, from_acb, precision, to_acb
from certify.core.options import option
from certify.core.order import REAL_PART
from certify.core.search import NOISE, SPARE, Found, Goal, Level, compare, search
from certify.families.band_roots import band_estimates, is_narrow
from certify.families.lattice.entries import LatticeMatrix
from certify.families.lattice.sites import Ranking, Sites
from certify.families.truncations import real_if_possible

LARGEST_SECTION = 3200
LARGEST_PRECISE_SECTION = 300
LARGEST_NUMBERED = 500  # an eigenvalue near a point gets an index only if about so few come before it
FIRST_MARGIN = 12  # sites on each side, in which an eigenvector must die out
STALL_SIZE = 200  # sites; a smaller section is too cheap to give up on
TIE_NOISE = 1e-13  # of the spacing nearby
CONJUGATE = 1e-6  # of the separation


def lattice_spectrum(lattice: LatticeMatrix, count: int) -> list[Seed]:
    return _first(Ranking(lattice), count + SPARE)


def require_reachable(lattice: LatticeMatrix, level: float) -> None:
    """Every site that may hold an eigenvalue below this level must fit in one section."""
    if (sites := len(Ranking(lattice).sites_up_to(level))) > LARGEST_SECTION:
        raise NotCertifiedError(
            f"the eigenvalues up to the real part {level:.3g} need a truncation of {sites} sites or more, and "
            f"the limit is {LARGEST_SECTION}: choose a region that ends further to the left"
        )


def lattice_near(lattice: LatticeMatrix, z: complex) -> Seed:
    seeds = _first(Ranking(lattice, z), 1 + SPARE)
    best = min(seeds, key=lambda seed: abs(seed.value - z))
    return _numbered(lattice, best) or attrs.evolve(best, index=0)


def lattice_around(lattice: LatticeMatrix, z: complex, reach: float) -> list[Seed]:
    """The eigenvalues within this distance of z, and a few more."""
    ranking = Ranking(lattice, z)
    return _first(ranking, len(ranking.sites_up_to(reach)) + 2 * SPARE)


def _finely_ordered(found: Found) -> list[Seed]:
    """Two sides of a well often have nearly one real part, so the order heeds finer differences than the groups."""
    seeds, candidates = {seed.value: seed for seed in found.seeds}, found.level.candidates
    values = np.array([candidate.value for candidate in candidates])

    def error(seed: Seed) -> float:
        is_paired = np.abs(values - seed.value.conjugate()).min() < CONJUGATE * seed.separation
        nearest = candidates[int(np.abs(values - seed.value).argmin())]
        if is_paired or seed.multiplicity > 1:
            return nearest.error
        return nearest.error - (NOISE - TIE_NOISE) * nearest.scale

    ordered = [
        seeds[z] for z, _ in sort_estimates([(z, error(seed)) for z, seed in seeds.items()], REAL_PART)
    ]
    indices = accumulate((seed.multiplicity for seed in ordered), initial=1)
    return [attrs.evolve(seed, index=index) for seed, index in zip(ordered, indices, strict=False)]


def _numbered(lattice: LatticeMatrix, seed: Seed) -> Seed | None:
    if not lattice.is_ordered:
        return None
    try:
        before = len(Ranking(lattice).sites_up_to(seed.value.real + seed.separation))
        listed = lattice_spectrum(lattice, before + 1) if before <= LARGEST_NUMBERED else []
    except NotCertifiedError:
        return None
    return next((other for other in listed if abs(other.value - seed.value) < seed.separation / 4), None)


def _first(ranking: Ranking, count: int) -> list[Seed]:
    """The first `count` eigenvalues or more, with none missing among them. There are fewer at a limit."""
    if count > LARGEST_SECTION:
        raise NotCertifiedError(
            f"it needs a truncation of more than {LARGEST_SECTION} sites, which is the limit: choose a lower "
            f"index, or choose the eigenvalue with {option('near')}"
        )
    goal = Goal(REAL_PART, lambda z: float(ranking.key(np.array([z]))[0]), lambda _: count)
    found = search(goal, _levels(ranking, count, is_precise=False), _levels(ranking, count, is_precise=True))
    found.or_refuse(
        "they may spread over too many sites, or be too ill-conditioned. A steeper diagonal or weaker hopping "
        "needs fewer sites"
    )
    return _finely_ordered(found)


def _levels(ranking: Ranking, count: int, is_precise: bool) -> Iterator[Level]:
    """Sections on all sites that can carry the first eigenvalues, with ever wider margins."""
    lattice = ranking.lattice
    covered = count + SPARE
    level, margin = ranking.first_level(covered), FIRST_MARGIN + max(map(abs, lattice.bands))
    while True:
        core = ranking.sites_up_to(level)
        narrow, wide = (_padded(lattice, core, width) for width in (margin, margin + margin // 3 + 2))
        if len(wide) > _largest_section(lattice, len(wide), is_precise):
            return
        values = _eigenvalues(lattice, narrow, is_precise)
        values = values[np.argsort(ranking.key(values))]
        keys = ranking.key(values)
        # An eigenvalue may be missing past the level that the section covers, and so may the numbering.
        needed = float(keys[min(covered, len(keys)) - 1])
        if not np.isin(ranking.sites_up_to(needed), narrow).all():
            level = needed
            continue
        candidates = compare(values, _eigenvalues(lattice, wide, is_precise))
        yield Level(len(narrow), candidates, covered, may_stall=len(narrow) > STALL_SIZE)
        margin, covered = 2 * margin, covered + SPARE  # a tie may have reached past the last one


def _padded(lattice: LatticeMatrix, core: Sites, margin: int) -> Sites:
    runs = np.split(core, np.flatnonzero(np.diff(core) > 2 * margin) + 1)
    sites = np.concatenate([np.arange(run[0] - margin, run[-1] + margin + 1) for run in runs])
    return sites if lattice.space == "Z" else sites[sites >= 0]


def _largest_section(lattice: LatticeMatrix, sites: int, is_precise: bool) -> int:
    if not is_precise:
        return LARGEST_SECTION
    return sites if _has_roots(lattice, sites) else LARGEST_PRECISE_SECTION


def _has_roots(lattice: LatticeMatrix, sites: int) -> bool:
    return not lattice.decays and is_narrow(sites, [(0, offset) for offset in lattice.bands])


def _eigenvalues(lattice: LatticeMatrix, sites: Sites, is_precise: bool) -> NDArray[np.complex128]:
    with np.errstate(all="ignore"):
        values = np.linalg.eigvals(real_if_possible(_without_skin(lattice, sites))).astype(complex)
    if not is_precise:
        return values
    places = {int(site): place for place, site in enumerate(sites)}

    def entries() -> dict[Place, Number]:
        rows = ((j, lattice.row(site, len(sites))) for site, j in places.items())
        return {(j, places[m]): entry for j, row in rows for m, entry in row.items() if m in places}

    if _has_roots(lattice, len(sites)) and (estimates := band_estimates(entries, values)):
        return np.array([value for value, _ in estimates])
    if len(sites) > LARGEST_PRECISE_SECTION:
        return values
    bits = 128 + len(sites)  # for operators so far from normal that doubles are useless
    with precision(bits), ctx.workprec(bits):
        matrix = acb_mat(len(sites), len(sites))
        for place, entry in entries().items():
            matrix[place] = to_acb(entry)
        return np.array([complex(from_acb(value)) for value in matrix.eig(algorithm="approx")])


def _without_skin(lattice: LatticeMatrix, sites: Sites) -> NDArray[np.complex128]:
    """`block` undoes the skin effect of one length of hop. Any other lattice is balanced as far as it can be."""
    block = lattice.block(sites)
    if lattice.has_one_hop or np.allclose(np.abs(block), np.abs(block.T), rtol=0.01, atol=0):
        return block
    from certify.families.gauge import (
        balancing,
        rescaled,
        untilted,
    )  # loaded late, since SciPy is slow to import

    return untilted(block, sites) if lattice.decays else rescaled(block, balancing(block))

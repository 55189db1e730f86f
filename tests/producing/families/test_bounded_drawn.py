"""Every claim about a seeded bounded lattice, against long tall truncations and winding numbers."""

import numpy as np
import pytest
from drawn_lattices import DrawnLattice
from support import sampled

import certify

SEEDS = sampled(range(60), usual=(2, 11))
SHORT = 50  # cells


def found(lattice):
    try:
        return certify.produce(lattice.source, digits=6, progress=False).eigenvalues
    except certify.NotCertifiedError as error:
        assert "no isolated eigenvalue was found" in str(error)
        return ()


@pytest.mark.parametrize("seed", SEEDS)
def test_the_states_are_those_of_tall_truncations_and_none_of_a_far_edge(seed):
    lattice = DrawnLattice(seed)
    proved = found(lattice)
    for z in map(complex, proved):
        assert not lattice.exceeds(z, 1e-4) and not lattice.exceeds(z, 1e-4, is_adjoint=True)
        assert lattice.index(z) == 0
    for z in np.linalg.eigvals(lattice.square(SHORT).toarray()):
        is_state = not any(lattice.exceeds(z, 1e-6, side, SHORT) for side in (False, True))
        if is_state and lattice.clearance(z) > 0.02 and not lattice.index(z):
            assert any(abs(complex(claim) - z) < 1e-4 for claim in proved)
    # A cover needs about κ² cells for each halving of the distance to an eigenvalue.
    if tame := [complex(claim) for claim in proved if claim.multiplicity == 1 and claim.condition < 2]:
        centre = max(tame, key=lattice.clearance)
        radius = lattice.clearance(centre) / 3
        [count] = certify.count(lattice.source, disc=(centre, radius), digits=6, progress=False).counts
        assert count.count == sum(
            each.multiplicity for each in proved if abs(complex(each) - centre) < radius
        )


@pytest.mark.parametrize("seed", SEEDS)
def test_each_point_has_the_winding_number_and_the_singular_value_of_tall_truncations(seed):
    lattice = DrawnLattice(seed)
    points = [z for z in lattice.points if lattice.clearance(z) > 0.02]
    certificate = certify.pseudospectrum(lattice.source, at=[*points, 20], progress=False)
    for claim in certificate.spectrum_discs:
        z, radius = complex(claim.disc.centre), float(claim.disc.radius)
        assert {lattice.index(z + radius * step) for step in (0, 1, 1j, -1, -1j)} == {claim.fredholm_index}
        assert not lattice.exceeds(z, 1e-4, is_adjoint=claim.fredholm_index < 0)
    for claim in certificate.resolvent_bounds:
        z = complex(claim.point)
        assert lattice.index(z) == 0 and claim.upper <= 1.1001 * claim.lower
        assert lattice.exceeds(z, float(claim.lower)) and not lattice.exceeds(z, float(claim.upper))
    assert len(certificate) == len(points) + 1

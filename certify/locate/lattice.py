"""Find the eigenvalues of a lattice from square truncations."""

from typing import TYPE_CHECKING

import numpy as np

from certify.errors import NotCertifiedError
from certify.locate.sections import precise_prefix, trusted_prefix
from certify.locate.seeds import Estimate, Seed, group_estimates
from certify.numbers import precision

if TYPE_CHECKING:
    from certify.operators.lattice import Lattice

LARGEST_SECTION = 2500
LARGEST_PRECISE_SECTION = 260


def lattice_spectrum(lattice: "Lattice", count: int) -> list[Seed]:
    wanted = count + 6  # the last seed's separation needs its successors
    with precision(53):
        # No eigenvalue is further from the diagonal than the hopping allows, so the truncation must hold
        # every site whose diagonal is as low as the wanted ones, however far out.
        diagonal = [
            complex(lattice.value(lattice.bands[0], lattice.site(k))).real for k in range(LARGEST_SECTION)
        ]
        level = np.sort(diagonal)[min(wanted, LARGEST_SECTION - 1)]
    size = int(np.flatnonzero(np.array(diagonal) <= level)[-1] * 1.3) + 30
    best: list[Estimate] = []
    first_size, stalls = size, 0
    while len(best) < wanted and size <= LARGEST_SECTION and stalls < 2:
        estimates = trusted_prefix(lambda n: lattice.section(n).array(), size, lattice.order)
        stalls += len(estimates) <= len(best) and size > 200
        best, size = max(best, estimates, key=len), size * 3 // 2
    size = first_size
    while len(best) < wanted and size <= LARGEST_PRECISE_SECTION:
        estimates = precise_prefix(
            lambda n: lattice.section(n).build_rows(n), size, 128 + 2 * size, lattice.order
        )
        best, size = max(best, estimates, key=len), size * 3 // 2
    if len(best) < 2:
        raise NotCertifiedError("no truncation within the limits gives eigenvalues that are stable")
    return group_estimates(best, lattice.order)[: -1 if len(best) < wanted + 2 else -2]


def lattice_near(lattice: "Lattice", z: complex) -> Seed:
    """For a spectrum with no first eigenvalue, such as a Stark ladder."""
    reach = 0.0
    while True:
        best = min(lattice_around(lattice, z, reach), key=lambda seed: abs(seed.value - z))
        if abs(best.value - z) <= reach:
            return Seed(best.value, best.separation, 0, best.multiplicity)
        reach = 2 * abs(best.value - z)


def lattice_around(lattice: "Lattice", z: complex, reach: float) -> list[Seed]:
    """The eigenvalues of a truncation that can be trusted within this distance of z."""
    size = lattice.discretise(abs(z) + reach, 64).size * 3 // 2 + 30
    if size > LARGEST_SECTION:
        raise NotCertifiedError(f"it needs a truncation of more than {LARGEST_SECTION} sites")
    values = np.linalg.eigvals(lattice.section(size).array())
    noise = 1e-10 * float(np.abs(values).max())
    return group_estimates([(complex(value), noise) for value in values], lattice.order)

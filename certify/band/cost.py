"""What the band engine will need for one estimate."""

from certify.band.isolation import needed_bits
from certify.band.refine import LARGEST_BITS
from certify.core.abilities import HasBasis
from certify.core.cost import Cost, product_seconds
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.numbers import Number, precision

PASSES = 3  # over the band, each with a product for each pair of diagonals
WIDE = 8  # a wider band is eliminated in tiles, or in doubles, so its cost grows only with its entries
COPIES = 4  # of the band that are held at once
NUMBER_BYTES = 100  # besides the digits
SHARED_BYTES = 32  # the rows of a full matrix often share their numbers
RESOLVENT_DIGITS, RESOLVENT_FACTOR = 6, 3
CLUSTER_FACTOR = 4  # for each eigenvalue of a cluster, which needs both sides and a series


def resolvent_cost(operator: HasBasis, z: Number) -> Cost:
    """The search for a singular vector and its gap is about that for an eigenvalue, at a few digits."""
    return Cost().then(band_cost(operator, Seed(z, 1.0, 0), RESOLVENT_DIGITS), RESOLVENT_FACTOR)


def band_cost(operator: HasBasis, seed: Seed, digits: int) -> Cost:
    with precision(64):
        bits = needed_bits(seed.condition_bits, seed.separation / 2, digits)
        if bits > LARGEST_BITS:
            raise NotCertifiedError(
                f"its condition number is about 2^{seed.condition_bits:.0f}, so the band engine needs {bits:.0f} bits, "
                f"and its limit is {LARGEST_BITS}"
            )
        basis = operator.discretise(seed.value, bits)
    reach = min(getattr(basis, "reach", WIDE), basis.size)
    entries, is_full = basis.size * min(2 * reach + 1, basis.size), reach > max(WIDE, basis.size / 2)
    products = entries if is_full else PASSES * basis.size * (reach + 2) * min(reach + 2, WIDE)
    factor = 1 if seed.multiplicity == 1 else CLUSTER_FACTOR * seed.multiplicity
    return Cost(
        factor * products * product_seconds(bits),
        entries * (SHARED_BYTES if is_full else COPIES * (NUMBER_BYTES + bits / 8)),
        basis.size * bits / 6,  # an entry has half the digits of the largest, on average
    )

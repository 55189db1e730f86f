"""Look closely at eigenvalues that an estimate could not tell apart: part them, or find that they coincide."""

import math

import attrs
import gmpy2
from flint import acb_mat, ctx
from gmpy2 import mpc

from certify.band.newton import by_doubles
from certify.core.abilities import HasBasis
from certify.core.basis import Basis
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed, group_estimates
from certify.core.log import log_step
from certify.core.numbers import BITS_PER_DIGIT, Number, Real, Vector, from_acb, log2, precision, to_acb
from certify.core.order import Order
from certify.core.vectors import arbitrary, inner, norm, scaled, subtract

# The shift stays this many bits of the separation away: closer, a Jordan chain would collapse onto one vector.
OFFSET_BITS = 40
CROWDED_BITS = 40  # a neighbour within 2 to minus this power may share a Jordan chain with the seed
CROWDED_STEPS = 12
QR_STEPS = 300
QR_STEPS_PER_BIT = 4  # a Jordan block beside another eigenvalue converges only linearly


@attrs.frozen
class Subspace:
    """Coefficient vectors T that are orthonormal in coordinates, with HT ≈ T·matrix, or AT ≈ BT·matrix."""

    basis: Basis
    vectors: list[Vector]
    matrix: list[Vector]
    residual: Real

    @property
    def mean(self) -> Number:
        return sum(row[k] for k, row in enumerate(self.matrix)) / len(self.matrix)

    def shifted(self, z: Number) -> list[Vector]:
        return [[x - z * (j == k) for k, x in enumerate(row)] for j, row in enumerate(self.matrix)]

    def is_scalar(self, bits: float) -> bool:
        """Whether H is a multiple of the identity on the space, to these bits. Then there is no Jordan chain."""
        return log2(self.residual + max(map(norm, self.shifted(self.mean)))) < -bits

    def eigenvalues(self, negligible: Real = 0) -> Vector:
        """Those within `negligible` of their mean are all given as the mean."""
        with ctx.workprec(gmpy2.get_context().precision):
            # The QR iteration crawls on a Jordan block, whose scatter the coefficients show at once.
            small = acb_mat([list(map(to_acb, row)) for row in self.shifted(self.mean)])
            lesser = small.charpoly().coeffs()[-2::-1]
            if all(log2(from_acb(c)) < k * log2(negligible / 2) for k, c in enumerate(lesser, 1)):
                return [mpc(self.mean)] * len(self.matrix)
            values = small.eig(algorithm="approx", maxiter=max(QR_STEPS, QR_STEPS_PER_BIT * ctx.prec))
            return [mpc(self.mean + from_acb(value)) for value in values]


def working_bits(basis: Basis, seed: Seed, bits: float) -> int:
    """The precision at which `invariant_subspace` can reach a residual of 2^−bits."""
    return math.ceil(bits + max(0, basis.magnitude) + OFFSET_BITS * min(seed.multiplicity, 64) + 64)


def invariant_subspace(basis: Basis, seed: Seed, bits: float, adjoint: bool = False) -> Subspace:
    """Of all eigenvalues of the seed, with a residual of 2^−bits or as little as can be reached.

    Newton's method stalls on a Jordan chain, so the general way is block inverse iteration.
    """
    centre = mpc(seed.value).conjugate() if adjoint else mpc(seed.value)
    is_apart = log2(seed.separation) >= -CROWDED_BITS
    aim = bits + math.log2(basis.size)
    if is_apart and (quick := by_doubles(basis, centre, seed.separation, seed.multiplicity, aim, adjoint)):
        return _projected(basis, _orthonormal(basis, quick.vectors, adjoint), adjoint)
    vectors = [arbitrary(basis.size, k) for k in range(seed.multiplicity)]
    best: Subspace | None = None
    for round_number in range(64):
        solve = basis.solver(centre + seed.separation * gmpy2.exp2(-OFFSET_BITS), adjoint)
        for _ in range(2 if round_number == 0 else 4):
            vectors = _orthonormal(basis, [solve(basis.mass(vector, adjoint)) for vector in vectors], adjoint)
        current = _projected(basis, vectors, adjoint)
        # The last vector of a Jordan chain gains nothing until the steps outnumber the links.
        steps = 4 * round_number + 2
        if steps <= seed.multiplicity and log2(current.residual / seed.separation) > -OFFSET_BITS / 2:
            continue
        # With a very close neighbour on the same chain, the residual is small before the vectors are right.
        is_crowded = log2(seed.separation) < -CROWDED_BITS and -log2(current.residual) <= bits
        if is_crowded and steps <= seed.multiplicity + CROWDED_STEPS:
            continue
        if -log2(current.residual) > bits or (best is not None and current.residual > best.residual / 2):
            return current
        best, centre = current, current.mean
    return current


def _projected(basis: Basis, vectors: list[Vector], adjoint: bool) -> Subspace:
    coordinates = [basis.mass(basis.coordinates(vector, adjoint), adjoint) for vector in vectors]
    images = [basis.image(vector, adjoint) for vector in vectors]
    matrix = [[inner(image, u) for image in images] for u in coordinates]
    # BT is not orthonormal, so least squares need its Gram matrix.
    if basis.mass(vectors[0]) is not vectors[0]:
        matrix = _solved([[inner(v, u) for v in coordinates] for u in coordinates], matrix)
    for u, row in zip(coordinates, matrix, strict=True):
        images = [subtract(image, entry, u) for image, entry in zip(images, row, strict=True)]
    return Subspace(basis, vectors, matrix, max(map(norm, images)) + basis.error)


def _solved(matrix: list[Vector], right: list[Vector]) -> list[Vector]:
    with ctx.workprec(gmpy2.get_context().precision):
        a, b = (acb_mat([list(map(to_acb, row)) for row in rows]) for rows in (matrix, right))
        return [list(map(from_acb, row)) for row in a.solve(b, algorithm="approx").tolist()]


def _orthonormal(basis: Basis, vectors: list[Vector], adjoint: bool) -> list[Vector]:
    done: list[tuple[Vector, Vector]] = []
    for vector in vectors:
        for _ in range(2):  # one pass of Gram-Schmidt loses orthogonality on nearly parallel vectors
            for other, coordinates in done:
                vector = subtract(vector, inner(basis.coordinates(vector, adjoint), coordinates), other)
        vector = scaled(vector, 1 / norm(basis.coordinates(vector, adjoint)))
        done.append((vector, basis.coordinates(vector, adjoint)))
    return [vector for vector, _ in done]


def resolve(operator: HasBasis, order: Order, seed: Seed, digits: int) -> list[Seed]:
    """Split a seed into simple eigenvalues, and clusters that are tighter than 10^−digits."""
    # A Jordan block of size m turns a residual into an error of its m-th root.
    tight = (digits + 3) * BITS_PER_DIGIT + max(0, -log2(seed.separation))
    bits, previous = tight + 32, None
    while bits < 16 * (tight + 32) * seed.multiplicity:
        with precision(64):
            basis = operator.discretise(seed.value, bits + 16)
        with precision(working_bits(basis, seed, bits)):
            space = invariant_subspace(basis, seed, bits)
            if space.is_scalar(tight + 2) and abs(space.mean - seed.value) < seed.separation / 2:
                return [attrs.evolve(seed, value=mpc(space.mean), is_semisimple=True)]
            values = space.eigenvalues(gmpy2.exp2(-tight - 2))
            # Two runs that stop at the same step agree, and show nothing. So the next must aim further.
            reached = min(-log2(space.residual), gmpy2.get_context().precision)
            error = max(min(abs(v - old) for old in previous) for v in values) if previous else None
            if (
                error is not None
                and -log2(error) > tight
                and abs(values[0] - seed.value) < seed.separation / 2
            ):
                estimates = [(value, gmpy2.exp2(-tight)) for value in values]
                parts = group_estimates(estimates, order, seed.index)
                if len(parts) == 1:
                    return [attrs.evolve(seed, value=parts[0].value)]
                return [
                    attrs.evolve(part, separation=min(part.separation, seed.separation)) for part in parts
                ]
        log_step("a group of %d is not yet parted at %.0f bits", seed.multiplicity, bits)
        previous, bits = values, max(reached + 8, bits + 64 if previous is None else 2 * bits)
    raise NotCertifiedError(
        f"{seed.multiplicity} close eigenvalues could be neither parted nor joined: ask for fewer digits"
    )

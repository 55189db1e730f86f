"""The exact characteristic polynomial of a matrix or a pencil with Gaussian rational entries (SPEC 10.3)."""

from functools import reduce
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz

from checker.band.tables import Linear, Table
from checker.core import limits
from checker.core.compare import require
from checker.core.exact import IMAGINARY_UNIT, ONE, Complex
from checker.core.expressions.tree import Expression
from checker.core.limits import DENOMINATOR_BITS


class Characteristic(NamedTuple):
    """Its roots are the eigenvalues and their conjugates."""

    polynomial: fmpq_poly
    finite: int  # the number of finite eigenvalues, with multiplicity


def characteristic(linear: Linear, factor: Complex) -> Characteristic:
    """That of the eigenvalues times `factor`."""
    tables = [_exact_entries(linear.a, factor)]
    if linear.b is not None:
        tables.append(_exact_entries(linear.b, ONE))
    copies = 2 if any(entry.im != 0 for table in tables for entry in table.values()) else 1
    a, *mass = (_real_form(table, linear.size, copies) for table in tables)
    polynomial = _determinant(a, mass[0]) if mass else a.charpoly()
    require(not polynomial.is_zero(), "exact.regular", "the determinant is not always 0")
    return Characteristic(polynomial, polynomial.degree() // copies)


def characteristic_work(linear: Linear, bits: int) -> int:
    """`bits` is the `height`. The inverse that a pencil needs has numbers `size` times as long."""
    size, nodes = linear.size, linear.a.nodes + (linear.b.nodes if linear.b else 0)
    inverse = limits.work(4 * size**2, 1 + size**4 // 16, size * bits) if linear.b else 0
    return limits.work(4 * size**2, size**4 + 100 * nodes, bits) + inverse


def height(linear: Linear) -> int:
    """A bound on the bits of an entry, over the common denominator of all. No entry is evaluated."""
    denominators, common = set[fmpz](), fmpz(1)
    tables = [table for table in (linear.a, linear.b) if table]
    sizes = [_size(entry, denominators) for table in tables for entry in table.entries.values()]
    for denominator in denominators:
        common = common.lcm(denominator)
        limits.within(common.bit_length(), DENOMINATOR_BITS, "the length of the common denominator in bits")
    return max((bits + power * common.bit_length() for bits, power in sizes), default=0)


def _size(entry: Expression, denominators: set[fmpz]) -> tuple[int, int]:
    """The bits of its modulus, and a power of the common denominator that clears it. It adds to the set."""
    if isinstance(entry.head, fmpq):
        denominators.add(entry.head.q)
        return entry.head.ceil().bit_length() + 1, int(entry.head.q != 1)
    bits, powers = zip((0, 0), *(_size(part, denominators) for part in entry.arguments), strict=True)
    if entry.head == "+":
        return max(bits) + len(bits).bit_length(), max(powers)
    return sum(bits), sum(powers)


def _determinant(a: fmpq_mat, b: fmpq_mat) -> fmpq_poly:
    """A multiple of det(A − xB). The eigenvalues of (A − σB)⁻¹B are 0 and the 1/(λ − σ)."""
    for shift in range(a.nrows() + 1):
        shifted = a - shift * b
        if shifted.det() != 0:
            of_inverses = shifted.solve(b).charpoly()
            return fmpq_poly(of_inverses.coeffs()[::-1])(fmpq_poly([-shift, 1]))
    return fmpq_poly()


def _real_form(entries: dict[tuple[int, int], Complex], size: int, copies: int) -> fmpq_mat:
    """With two copies it is similar to the direct sum of the matrix and its conjugate."""
    matrix = fmpq_mat(copies * size, copies * size)
    for (j, k), (re, im) in entries.items():
        matrix[j, k] = re
        if copies == 2:
            matrix[size + j, size + k], matrix[size + j, k], matrix[j, size + k] = re, im, -im
    return matrix


def _exact_entries(table: Table, factor: Complex) -> dict[tuple[int, int], Complex]:
    return {place: factor.times(_exact(entry)) for place, entry in table.entries.items()}


def _exact(entry: Expression) -> Complex:
    if isinstance(entry.head, fmpq):
        return Complex(entry.head, fmpq(0))
    require(entry.head in ("i", "+", "*", "^"), "exact.entries", "each entry is a Gaussian rational")
    if entry.head == "i":
        return IMAGINARY_UNIT
    return reduce(Complex.plus if entry.head == "+" else Complex.times, map(_exact, entry.arguments))

"""(u, v) ↦ (v, −u⁗ − 2v″) on [−1, 1], clamped, through its banded inverse K (SPEC 4.10).

Coordinate 0 and the odd ones are the Legendre coefficients of v, and the others those of u″.
"""

from collections.abc import Iterable
from types import NoneType

import attrs
from flint import acb, arb, fmpq

from checker.band.basis import Basis, CompactSection, Image
from checker.band.skyline import Row, adjoint, apply, gram, shifted, sparse_row
from checker.band.vectors import conjugate, subtract
from checker.core import limits
from checker.core.compare import require_at_most
from checker.core.exact import Complex
from checker.core.problem import Problem
from checker.core.schema import Node

REACH = 5


@attrs.frozen
class PapkovichFadle(Problem):
    order = "modulus"
    setting = ", in H_0^2 x L^2 with the norm sqrt(||u''||^2 + ||v||^2)"
    has_conjugate_symmetry = True

    def __str__(self) -> str:
        return "(u, v) -> (v, -u'''' - 2*v'') on [-1, 1], clamped"

    def prove_admissible(self) -> None:
        """It has no parameters."""

    def basis(self, node: Node) -> "LegendreBasis":
        node.read(NoneType)
        return LegendreBasis()


@attrs.frozen
class Truncation:
    rows: limits.Size


class LegendreBasis(Basis):
    """The coefficients c stand for f = Kc, so that Hf = c exactly."""

    reach = REACH

    def image(self, coefficients: list[acb]) -> Image:
        return Image(apply(_rows(len(coefficients) + REACH), coefficients), coefficients, arb(0))

    def adjoint_image(self, coefficients: list[acb]) -> Image:
        return Image(apply(adjoint(_rows(len(coefficients))), coefficients), coefficients, arb(0))

    def mirror(self, vector: list[acb]) -> list[acb]:
        return [entry if k % 2 or k == 0 else -entry for k, entry in enumerate(conjugate(vector))]

    def compact_section(self, count: int) -> CompactSection:
        require_at_most(8, count, "papkovich-fadle.rows")
        return CompactSection(_rows(count), arb(0), arb(12) / (count - 7) ** 2)

    def gap_forms(self, z: Complex, s: fmpq, form: Node) -> Iterable[list[Row]]:
        count, half = form.read(Truncation).rows, fmpq(1, 2)
        inverse, _, tail = self.compact_section(count)
        tail_square = (z.re * z.re + z.im * z.im + s * s) * tail * tail
        require_at_most(tail_square, half, "papkovich-fadle.tail")
        point, square = z.ball(), acb(arb(s * s))
        pencil = shifted([Row(start, [point * entry for entry in row]) for start, row in inverse], acb(1))
        lower = []
        for k, (a, b) in enumerate(zip(gram(adjoint(pencil)), gram(adjoint(inverse)), strict=True)):
            values = subtract(a.values[::-1], square, b.values[::-1])[::-1]  # both end on the diagonal
            values[-1] += arb(half if k >= count else 0) - (tail_square if k >= count - REACH else 0)
            lower.append(Row(min(a.start, b.start), values))
        return [lower]

    def image_work(self, length: int, precision: int) -> int:
        return limits.work(16 * (length + REACH), 100 * (length + REACH), precision)

    def gap_work(self, form: Node, precision: int) -> int:
        return self.image_work(8 * form.read(Truncation).rows, precision)


def _rows(count: int) -> list[Row]:
    return [sparse_row(k, _entries(k)) for k in range(count)]


def _entries(k: int) -> dict[int, acb]:
    """Row k of K, which maps (a, b) to (−2Sa − Sb, Sa)."""
    n = k // 2 + 1 if k else 0  # the degree of its Legendre polynomial
    is_velocity = k % 2 == 1 or k == 0
    entries = {}
    for m in (n - 2, n, n + 2):
        if m >= 2:
            entries[2 * m - 2] = _double_integral(n, m) * (1 if is_velocity else -2)
        if m >= 0 and not is_velocity:
            entries[max(0, 2 * m - 1)] = -_double_integral(n, m)
    return entries


def _double_integral(n: int, m: int) -> acb:
    """S[n, m], for m = n or m = n ± 2."""
    if m == n:
        return acb(-2) / ((2 * n - 1) * (2 * n + 3))
    middle = n + m + 1
    return acb(1 / (middle * arb(middle * middle - 4).sqrt()))

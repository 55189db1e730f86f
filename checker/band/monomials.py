"""Images in the Hermite basis by Arb's polynomials, which is faster for long vectors than by rows (SPEC 4.3)."""

from collections.abc import Mapping, Sequence
from itertools import accumulate
from operator import mul, truediv

from flint import acb, acb_poly, arb

from checker.band.basis import Image
from checker.band.hermite import HermiteBasis


class LongHermiteBasis(HermiteBasis):
    """For an operator whose eigenvectors fall off slowly."""

    def image(self, coefficients: list[acb]) -> Image:
        band = {d: [c.ball() for c in polynomial] for d, polynomial in self.diagonals.items()}
        return Image(coefficients, _product(band, coefficients, self.reach), self.error())

    def adjoint_image(self, coefficients: list[acb]) -> Image:
        band = {-d: [c.ball().conjugate() for c in polynomial] for d, polynomial in self.diagonals.items()}
        return Image(coefficients, _product(band, coefficients, self.reach), self.error())


def _product(band: Mapping[int, Sequence[acb]], u: Sequence[acb], reach: int) -> list[acb]:
    """Basis vector k is t^k/√k!, so that a* = t, a = d/dt, and θ = t·d/dt multiplies it by k."""
    roots = list(accumulate((arb(k).sqrt() for k in range(1, len(u) + reach)), mul, initial=acb(1)))
    derivatives, total = [acb_poly(list(map(truediv, u, roots)))], acb_poly()
    for _ in range(reach):
        derivatives.append(derivatives[-1].derivative())
    for offset, polynomial in band.items():
        term, *lesser = (derivatives[max(0, offset)] * coefficient for coefficient in reversed(polynomial))
        for part in lesser:  # Horner's rule in θ
            term = term.derivative().left_shift(1) + part
        total += term.left_shift(max(0, -offset))
    return list(map(mul, total.coeffs(), roots))

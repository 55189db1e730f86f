"""Count the zeros of a holomorphic function in the unit disc, by root squaring (SPEC 7.4)."""

from typing import Annotated

from flint import acb, acb_poly, arb

from checker.core.compare import is_less, require_less
from checker.core.disc import Disc
from checker.core.exact import Complex
from checker.core.watching import counted
from checker.determinant.models import TaylorModel, size

Squarings = Annotated[int, range(33)]


def restricted(model: TaylorModel, disc: Disc, part: Disc) -> TaylorModel:
    """The model of a function on a disc, as a model on a part of that disc."""
    offset = Complex(part.centre.re - disc.centre.re, part.centre.im - disc.centre.im).ball()
    inner = acb_poly([offset / arb(disc.radius), arb(part.radius / disc.radius)])
    return TaylorModel(model.polynomial(inner), model.error)


def prove_zeros(model: TaylorModel, count: int, squarings: int) -> None:
    """Prove that it has exactly `count` zeros in the open disc, and none on the circle."""
    for _ in counted(range(squarings), "squaring"):
        coefficients, error = _pruned(model)
        even, odd = acb_poly(coefficients[0::2]), acb_poly(coefficients[1::2])
        # f(ζ)f(−ζ) is a function of ζ², with as many zeros in the disc.
        error *= 2 * size(acb_poly(coefficients)) + error
        model = TaylorModel(even * even - acb_poly([0, 1]) * odd * odd, error)
    others = [coefficient for k, coefficient in enumerate(model.polynomial.coeffs()) if k != count]
    require_less(size(acb_poly(others)) + model.error, model.polynomial[count].abs_lower(), "zeros.dominant")


def _pruned(model: TaylorModel) -> tuple[list[acb], arb]:
    """Move the radii, and the terms that no longer matter, into the error."""
    error, kept = model.error, []
    negligible = error / (16 * model.polynomial.length() + 16)
    for coefficient in model.polynomial.coeffs():
        kept.append(acb(0) if is_less(coefficient.abs_upper(), negligible) else coefficient.mid())
        error += (coefficient - kept[-1]).abs_upper()
    return kept, error.upper()

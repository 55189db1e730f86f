"""Claims as the floats that a picture needs."""

import math
from collections.abc import Sequence
from typing import TypeVar

from certify.core.errors import InputError
from certify.core.numbers import BITS_PER_DIGIT, Gaussian, Rational, log2
from certify.core.options import command
from certify.core.problem import Problem
from certify.plotting.lettering import letter
from certify.results.certificate import Certificate
from certify.results.claims import Claim, Eigenvalue, Enclosure

C = TypeVar("C", bound=Claim)

LARGEST_BITS = 500  # so that squares and margins are still floats


def to_float(number: Rational) -> float:
    if log2(number) > LARGEST_BITS:
        raise InputError("a number of the certificate is above 1e150, which is too large to draw")
    return float(number)


def to_complex(point: Gaussian) -> complex:
    return complex(to_float(point.re), to_float(point.im))


def log10(number: Rational) -> float:
    return log2(number) / BITS_PER_DIGIT


def log_ltp_constant(claim: Eigenvalue) -> float:
    """NaN, which leaves a gap in a curve, if the claim has none."""
    return math.nan if claim.ltp is None else log10(claim.ltp.constant)


def centre(claim: Enclosure) -> complex:
    return to_complex(claim.disc.centre)


def of_kind(certificates: Sequence[Certificate], kind: type[C]) -> list[C]:
    return [claim for certificate in certificates for claim in certificate.of_kind(kind)]


def eigenvalue_claims(certificates: Sequence[Certificate]) -> list[Eigenvalue]:
    if not (claims := of_kind(certificates, Eigenvalue)):
        raise InputError(f"this picture needs a certificate of eigenvalues, as {command('produce')} writes")
    return claims


def chosen_eigenvalues(certificate: Certificate, numbers: Sequence[int]) -> list[Eigenvalue]:
    """By their place among the certificate's eigenvalues, from 1."""
    claims = eigenvalue_claims([certificate])
    if max(numbers) > len(claims):
        raise InputError(f"there is no eigenvalue {max(numbers)}: the certificate holds {len(claims)}")
    return [claims[number - 1] for number in numbers]


def describe(claim: Eigenvalue) -> str:
    z = centre(claim)
    value = f"{letter(claim.name)} ≈ {z.real:.6g}" + (
        f" {'−' if z.imag < 0 else '+'} {abs(z.imag):.6g}i" if z.imag else ""
    )
    index = f", index {claim.index}" if claim.index else ""
    return value + index + (" (CONDITIONAL)" if claim.assumptions else "")


def common_operator(certificates: Sequence[Certificate]) -> Problem:
    first, *others = (each.document for each in certificates)
    if not all(first.states(other.statement) for other in others):
        raise InputError("this picture is of one operator, and the certificates are about different ones")
    return certificates[0].operator

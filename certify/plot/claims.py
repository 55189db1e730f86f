"""The claims of a report, as the floats that a picture needs."""

from collections.abc import Mapping, Sequence
from typing import Any

from certify.errors import InputError
from certify.numbers import BITS_PER_DIGIT, log2, rational
from certify.operators import from_statement
from certify.operators.base import Operator
from certify.results import Certificate, Eigenvalue

Claim = Mapping[str, Any]

LARGEST_BITS = 500  # so that squares and margins are still floats


def to_float(written: str) -> float:
    if log2(number := rational(written)) > LARGEST_BITS:
        raise InputError("a number of the certificate is above 1e150, which is too large to draw")
    return float(number)


def log10(written: str) -> float:
    return log2(rational(written)) / BITS_PER_DIGIT


def centre(claim: Claim) -> complex:
    return complex(to_float(claim["re"]), to_float(claim["im"]))


def of_kind(certificates: Sequence[Certificate], *kinds: str) -> list[Claim]:
    return [claim for each in certificates for claim in each.report.claims if claim["kind"] in kinds]


def eigenvalue_claims(certificates: Sequence[Certificate]) -> list[Claim]:
    if not (claims := of_kind(certificates, "eigenvalue")):
        raise InputError("this picture needs a certificate of eigenvalues, as `certify produce` writes")
    return claims


def chosen_eigenvalues(certificate: Certificate, numbers: Sequence[int]) -> list[tuple[Eigenvalue, Claim]]:
    """By their place among the certificate's eigenvalues, from 1."""
    pairs = list(zip(certificate.eigenvalues, eigenvalue_claims([certificate]), strict=True))
    if max(numbers) > len(pairs):
        raise InputError(f"there is no eigenvalue {max(numbers)}: the certificate holds {len(pairs)}")
    return [pairs[number - 1] for number in numbers]


def describe(claim: Claim) -> str:
    z = centre(claim)
    value = f"λ ≈ {z.real:.6g}" + (f" {'−' if z.imag < 0 else '+'} {abs(z.imag):.6g}i" if z.imag else "")
    index = f", index {claim['index']}" if claim["index"] else ""
    return value + index + (" (CONDITIONAL)" if claim["assumptions"] else "")


def common_operator(certificates: Sequence[Certificate]) -> Operator:
    first, *others = (each._document["operator"] for each in certificates)
    if any(other != first for other in others):
        raise InputError("this picture is of one operator, and the certificates are about different ones")
    return from_statement(first)

"""What the three rules share: the tiny set of parameters, the claimed interval, and the retries."""

import math
from collections.abc import Callable

from gmpy2 import mpq

from certify.core.errors import NotCertifiedError
from certify.core.following import CrossingError
from certify.core.log import log_step
from certify.core.numbers import BITS_PER_DIGIT, Gaussian, Rational, log2, round_to, text
from certify.core.progress import stage
from certify.prove.checking import accepted
from certify.results.certificate import Certificate

# Each attempt makes the disc smaller by so many digits, and the set of parameters by so many more bits.
ATTEMPTS = ((0, 0), (8, 48), (30, 160), (80, 400))
CENTRE_BITS = 16  # by which the critical point is nearer to the middle of the set than its edge is
SMALLEST_SCALE = -40  # as a logarithm: a parameter that is smaller may well be 0
MINOR = "determinant.minor"


def half_width(at: Gaussian, bits: float, digits: int) -> Rational:
    """Of the set of parameters, for a claim that lasts for 2^−bits."""
    scale = min(0, max(SMALLEST_SCALE, log2(complex(at) or 1)))
    return mpq(10) ** -max(digits + 3, math.ceil((bits - scale) / BITS_PER_DIGIT))


def claimed_around(at: Gaussian, digits: int) -> tuple[Gaussian, Rational]:
    """A short centre, and a radius about it that holds the set of parameters."""
    re, im = (round_to(part, digits + 2).re for part in (at.re, at.im))
    return Gaussian(re, im), mpq(10) ** -(digits + 2)


def claimed_interval(at: Gaussian, digits: int) -> list[str]:
    middle, radius = claimed_around(at, digits)
    return [text(middle.re - radius), text(middle.re + radius)]


def first_verified(attempt: Callable[[int, int], Certificate]) -> Certificate:
    """`attempt` takes the spare digits and bits."""

    errors: list[NotCertifiedError] = []
    for spare in ATTEMPTS:
        try:
            with stage("proving"):
                certificate = attempt(*spare)
            if certificate.report.condition == MINOR:
                raise CrossingError
            return accepted(certificate)
        except NotCertifiedError as error:
            log_step("with %d spare digits: %s", spare[0], error)
            # What looks like a crossing may be a weak Jordan block, so it gets one closer look.
            if errors and isinstance(errors[-1], CrossingError):
                break
            errors.append(error)
    raise errors[-1]

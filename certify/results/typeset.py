"""A certificate's operator as mathematics."""

from certify.core.abilities import typeset
from certify.core.errors import InputError
from certify.core.typeset import Typeset
from certify.results.certificate import Certificate


def typeset_operator(certificate: Certificate) -> Typeset | None:
    """None if its family cannot write it, or if it is beyond what the producer takes."""
    try:
        return typeset(certificate.operator)
    except InputError:
        return None

"""A certificate's operator as mathematics."""

from collections.abc import Iterable

from certify.core.abilities import typeset
from certify.core.errors import InputError
from certify.core.typeset import Typeset
from certify.results.certificate import Certificate
from certify.results.document import UNNAMED


def typeset_operator(certificate: Certificate) -> Typeset | None:
    """None if its family cannot write it, or if it is beyond what the producer takes."""
    try:
        return typeset(certificate.operator)
    except InputError:
        return None


def eigenvalue_name(certificates: Iterable[Certificate]) -> str:
    """What the user calls the eigenvalue, if that is the same in all of them."""
    names = {certificate.document.eigenvalue_name for certificate in certificates}
    return names.pop() if len(names) == 1 else UNNAMED

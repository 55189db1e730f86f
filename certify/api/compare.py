"""Is a certificate about this operator?"""

from typing import Unpack

from certify.api.shared import File
from certify.core.notes import noted
from certify.core.threads import exclusive
from certify.readers.description import Description, OperatorOptions
from certify.results.certificate import Certificate, as_certificate
from certify.results.differences import differences


@noted
@exclusive
def compare(certificate: Certificate | File, source: object, **stated: Unpack[OperatorOptions]) -> list[str]:
    """Verify a certificate, and list how its operator differs from another. An empty list means that it is the same.

    Matrices and pencils are compared entry by entry, by value. The order of the eigenvalues is not compared.
    """
    return differences(as_certificate(certificate).operator, Description(source, **stated).problem())

"""The checker's theorem, in pieces that a table can quote."""

import hashlib
from collections.abc import Iterable

from certify.results.certificate import Certificate


def setting(certificate: Certificate) -> str:
    return f"Let H = {certificate.report.problem}."


def one_line(lines: Iterable[str]) -> str:
    """Quoting the checker's own sentences serves every kind of claim."""
    return " ".join(word for line in lines for word in line.split())


def checksum(certificate: Certificate) -> str:
    return hashlib.sha256(certificate.data).hexdigest()

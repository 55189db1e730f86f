"""The checker's theorem, in pieces that a table can quote."""

import hashlib
import re

import attrs

from certify.results import Certificate


@attrs.frozen
class Theorem:
    setting: str  # "Let H = …"
    claims: tuple[str, ...]
    closing: str  # what is proved about the indices


def read_theorem(certificate: Certificate) -> Theorem:
    """Quoting the checker's own sentences serves every kind of claim, including those added later."""
    written = certificate.report.theorem
    found = list(re.finditer(r"^[0-9]+\. (.*(?:\n   .*)*)", written, re.MULTILINE))
    claims = tuple(" ".join(match[1].split()) for match in found[: len(certificate.report.claims)])
    return Theorem(
        written.partition("\n")[0], claims, " ".join(written[found[len(claims) - 1].end() :].split())
    )


def assumptions(certificate: Certificate) -> list[str]:
    return list(dict.fromkeys(line for claim in certificate.report.claims for line in claim["assumptions"]))


def checksum(certificate: Certificate) -> str:
    return hashlib.sha256(certificate.data).hexdigest()

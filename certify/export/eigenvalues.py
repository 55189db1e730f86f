"""The table of a certificate's eigenvalues."""

from collections.abc import Mapping, Sequence
from statistics import median_low
from typing import Any

from certify.audit.discs import Convention, ProvedDisc, distinct_discs
from certify.export.sheet import Column, Remark, Sheet
from certify.export.theorem import assumptions, checksum, read_theorem
from certify.pipeline import LARGEST_DIGITS
from certify.results import Certificate


def eigenvalue_sheet(certificate: Certificate, decimals: int | None) -> Sheet:
    discs, theorem = distinct_discs(certificate), read_theorem(certificate)
    most = _usual_decimals(discs) if decimals is None else decimals
    has_clusters = any(disc.multiplicity > 1 for disc in discs)
    assumed = assumptions(certificate)
    columns = [Column("eigenvalue", [disc.rounded(Convention(), most) for disc in discs])]
    if any(disc.claim["index"] for disc in discs):
        columns.insert(0, Column("index", [disc.claim["index"] or "" for disc in discs]))
    if has_clusters:
        columns.append(Column("multiplicity", [disc.multiplicity for disc in discs]))
    if assumed:
        columns.append(Column("status", [_status(disc.claim) for disc in discs]))

    sentences = [theorem.setting]
    if assumed:
        sentences.append(f"What is marked conditional assumes, without proof: {'; '.join(assumed)}.")
    if discs:
        subject = (
            "as many eigenvalues of H as its multiplicity" if has_clusters else "a simple eigenvalue of H"
        )
        sentences.append(f"Each row gives {subject}, correctly rounded to the digits shown.")
        sentences.append("Different rows give different eigenvalues, and one with no imaginary part is real.")
    if discs or any(claim.get("index") for claim in certificate.report.claims):
        sentences.append(theorem.closing)
    tabled = {disc.number for disc in discs}
    remarks = [
        Remark(number, claim["kind"], sentence, _status(claim))
        for number, (claim, sentence) in enumerate(
            zip(certificate.report.claims, theorem.claims, strict=True), 1
        )
        if number not in tabled
    ]
    return Sheet(columns, " ".join(sentences), checksum(certificate), remarks)


def _usual_decimals(discs: Sequence[ProvedDisc]) -> int:
    """The median, so that one very small disc does not push a row off the page."""
    places = [disc.rounded(Convention(), LARGEST_DIGITS).parts[0].places for disc in discs]
    return median_low(places or [0])


def _status(claim: Mapping[str, Any]) -> str:
    return "conditional" if claim["assumptions"] else "verified"

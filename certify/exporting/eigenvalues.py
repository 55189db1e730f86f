"""The table of a certificate's eigenvalues."""

from collections.abc import Sequence
from statistics import median_low

from certify.exporting.table import Column, ExportTable, Remark
from certify.exporting.theorem import checksum, one_line, setting
from certify.prove.request import LARGEST_DIGITS
from certify.results.certificate import Certificate
from certify.results.discs import Convention, ProvedDisc, distinct_discs


def eigenvalue_table(certificate: Certificate, decimals: int | None) -> ExportTable:
    discs = distinct_discs(certificate)
    most = _usual_decimals(discs) if decimals is None else decimals
    has_clusters = any(disc.multiplicity > 1 for disc in discs)
    assumed = certificate.assumptions
    columns = [Column("eigenvalue", [disc.rounded(Convention(), most) for disc in discs], ("re", "im"))]
    if any(disc.claim.index for disc in discs):
        columns.insert(0, Column("index", [disc.claim.index or "" for disc in discs]))
    if has_clusters:
        columns.append(Column("multiplicity", [disc.multiplicity for disc in discs]))
    if assumed:
        columns.append(Column("status", [disc.claim.verdict for disc in discs]))

    sentences = [setting(certificate)]
    if assumed:
        sentences.append(f"What is marked conditional assumes, without proof: {'; '.join(assumed)}.")
    if discs:
        subject = (
            "as many eigenvalues of H as its multiplicity" if has_clusters else "a simple eigenvalue of H"
        )
        sentences.append(f"Each row gives {subject}, correctly rounded to the digits shown.")
        sentences.append("Different rows give different eigenvalues, and one with no imaginary part is real.")
    if discs:
        sentences.append(one_line([certificate.report.closing]))
    tabled = {disc.number for disc in discs}
    remarks = [
        Remark(claim.number, claim.kind, one_line(claim.sentences), claim.verdict)
        for claim in certificate.claims
        if claim.number not in tabled
    ]
    return ExportTable(columns, " ".join(sentences), checksum(certificate), remarks)


def _usual_decimals(discs: Sequence[ProvedDisc]) -> int:
    """The median, so that one very small disc does not push a row off the page."""
    places = [disc.rounded(Convention(), LARGEST_DIGITS).parts[0].places for disc in discs]
    return median_low(places or [0])

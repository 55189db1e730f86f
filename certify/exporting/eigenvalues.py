"""The table of a certificate's eigenvalues."""

from collections.abc import Sequence
from statistics import median_low
from typing import NoReturn

from certify.core.errors import InputError
from certify.core.formula.latex import symbol
from certify.core.options import option
from certify.exporting.critical import critical_sentence
from certify.exporting.numbering import numbering
from certify.exporting.table import Column, ExportTable, Remark
from certify.exporting.text import Text, formula, joined, sentence
from certify.exporting.theorem import H, checksum, one_line, quantity, setting
from certify.prove.request import LARGEST_DIGITS
from certify.results.certificate import Certificate
from certify.results.claims import Claim, ExceptionalPoint, Threshold
from certify.results.discs import Convention, ProvedDisc, distinct_discs
from certify.results.document import UNNAMED
from certify.results.typeset import eigenvalue_name

N = formula("n")


def eigenvalue_table(
    certificate: Certificate, decimals: int | None, convention: Convention, count_from: int | None
) -> ExportTable:
    discs = distinct_discs(certificate)
    most = usual_decimals(discs, convention) if decimals is None else decimals
    has_clusters = any(disc.multiplicity > 1 for disc in discs)
    assumed, name = certificate.assumptions, eigenvalue_name([certificate])
    columns = [
        Column(value_heading(convention, name), [d.rounded(convention, most) for d in discs], ("re", "im"))
    ]
    closing: list[str | Text] = [one_line([certificate.report.closing])]
    if count_from is not None and discs:
        numbers = numbering(certificate.operator, discs) or refuse_to_count()
        columns.insert(0, Column(N, [index - 1 + count_from for index in numbers.indices]))
        closing.append(counting(count_from, numbers.is_proved, [certificate]))
    elif any(disc.claim.index for disc in discs):
        columns.insert(0, Column("index", [disc.claim.index or "" for disc in discs]))
    if has_clusters:
        columns.append(Column("multiplicity", [disc.multiplicity for disc in discs]))
    if assumed:
        columns.append(Column("status", [disc.claim.verdict for disc in discs]))

    sentences: list[str | Text] = [setting(certificate)]
    if assumed:
        sentences.append(f"What is marked conditional assumes, without proof: {'; '.join(assumed)}.")
    if discs:
        several = "each of " if convention != Convention() else ""
        subject = (
            joined([f"{several}as many eigenvalues of ", H, " as its multiplicity"])
            if has_clusters
            else joined(["a simple eigenvalue of ", H])
        )
        rounded = ", correctly rounded to the digits shown"
        sentences.append(sentence("Each row gives ", quantity(convention, name), subject, rounded))
        one = "one" if convention == Convention() else "a value"
        sentences.append(
            f"Different rows give different eigenvalues, and {one} with no imaginary part is real."
        )
        sentences += closing
    others = remarks(certificate, discs, decimals, convention)
    return ExportTable(columns, joined(sentences, " "), checksum(certificate), others)


def value_heading(convention: Convention, name: str) -> str | Text:
    if convention != Convention():
        return "value"
    return "eigenvalue" if name == UNNAMED else joined(["eigenvalue ", formula(name, symbol(name))])


def counting(count_from: int, is_proved: bool, certificates: Sequence[Certificate]) -> Text:
    name, *others = {certificate.operator.order.name for certificate in certificates}
    order = "in each operator's own order" if others else f"by {name}"
    status = "" if is_proved else " It is an estimate, and is not proved."
    return joined(["The number ", N, f" counts the eigenvalues {order}, from {count_from}.{status}"])


def refuse_to_count() -> NoReturn:
    raise InputError(
        "the indices of these eigenvalues are not proved, and could not be estimated: "
        f"leave out {option('count_from')}"
    )


def remarks(
    certificate: Certificate,
    discs: Sequence[ProvedDisc],
    decimals: int | None,
    convention: Convention,
    place: str = "",
) -> list[Remark]:
    """The claims that no disc of the table stands for."""
    tabled = {disc.number for disc in discs}
    return [
        Remark(claim.number, claim.kind, _words(claim, decimals, convention), claim.verdict, place)
        for claim in certificate.claims
        if claim.number not in tabled
    ]


def _words(claim: Claim, decimals: int | None, convention: Convention) -> str | Text:
    if isinstance(claim, ExceptionalPoint | Threshold):
        return critical_sentence(claim, decimals, convention)
    return one_line(claim.sentences)


def usual_decimals(discs: Sequence[ProvedDisc], convention: Convention) -> int:
    """The median, so that one very small disc does not push a row off the page."""
    part = 0 if convention.scale.re else 1  # i times a real eigenvalue has a real part that is exact
    places = [disc.rounded(convention, LARGEST_DIGITS).parts[part].places for disc in discs]
    return median_low(places or [0])

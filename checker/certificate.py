"""A whole certificate: read it, price it, prove each claim, and state the theorem (SPEC 2.3)."""

import os
from typing import Annotated

import attrs
from flint import ctx

from checker import document, limits
from checker.errors import InvalidError, RejectedError, naming
from checker.operators import read_operator
from checker.report import Report
from checker.rules import read_claim, read_order
from checker.rules.base import Finding
from checker.schema import Node

FORMAT = "spectral-certificate"
VERSION = 1
BASE_PRECISION = 128  # for every step that states no precision of its own


@attrs.frozen
class Certificate:
    format: str
    version: int
    operator: Node
    claims: Annotated[tuple[Node, ...], range(1, limits.CLAIMS + 1)]
    order: Node | None


def verify(source: bytes | str | os.PathLike[str]) -> Report:
    """Check a certificate, given as its bytes or as a path. A bad file is a verdict, not an exception."""
    try:
        with ctx.workprec(BASE_PRECISION):
            return _prove(_read(source if isinstance(source, bytes) else _contents(source)))
    except InvalidError as error:
        return Report("invalid", str(error))
    except RejectedError as error:
        return Report("rejected", str(error))


def _contents(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            limits.within(os.fstat(file.fileno()).st_size, limits.FILE_BYTES, "the size of the file in bytes")
            return file.read(limits.FILE_BYTES + 1)  # a pipe has no size
    except OSError as error:
        raise InvalidError(f"cannot read the file: {error.strerror}") from None


def _read(data: bytes) -> Certificate:
    value = document.load(data)
    if not isinstance(value, dict) or value.get("format") != FORMAT:
        raise InvalidError(f'not a certificate: it lacks "format": "{FORMAT}"')
    if value.get("version") != VERSION:
        raise InvalidError(f"unknown version: this checker reads version {VERSION}")
    return Node(value).read(Certificate)


def _prove(certificate: Certificate) -> Report:
    operator = read_operator(certificate.operator)
    claims = [read_claim(node) for node in certificate.claims]
    order = None if certificate.order is None else read_order(certificate.order)
    work = 0 if order is None else order.work(operator)
    for claim in claims:
        work += claim.work(operator)
        limits.within(work, limits.WORK, "the work, in 128-bit products,")

    with naming("operator"):
        operator.prove_admissible()
    findings: list[Finding] = []
    for number, claim in enumerate(claims, 1):
        with naming(f"claim {number}"):
            findings.append(claim.prove(operator, findings))
    if order is not None:
        with naming("order"):
            closing = order.prove(operator, findings)
    elif any(finding.summary.get("index") is not None for finding in findings):
        raise RejectedError("order: index.order: not proved: an index is claimed, and the file has no order")
    else:
        closing = "No index is proved: eigenvalues other than these may come before or between them."

    assumptions = list(dict.fromkeys(line for finding in findings for line in finding.assumptions))
    problem = f"{operator}{operator.setting}"
    lines = [f"Let H = {problem}."]
    if assumptions:
        lines += ["ASSUME, without proof:", *(f"  - {line}" for line in assumptions)]
    lines += [f"{number}. " + "\n   ".join(finding.sentences) for number, finding in enumerate(findings, 1)]
    return Report(
        "conditional" if assumptions else "verified",
        operator=str(operator),
        claims=tuple({**finding.summary, "assumptions": list(finding.assumptions)} for finding in findings),
        theorem="\n".join([*lines, closing]),
        problem=problem,
    )

"""A whole certificate: read it, price it, prove each claim, and state the theorem (SPEC 2.3)."""

import os
import threading
from typing import Annotated

import attrs
from flint import ctx

from checker.core import document, limits
from checker.core.compare import require
from checker.core.errors import Announce, InvalidError, RejectedError, naming
from checker.core.findings import Eigenvalue, Finding
from checker.core.problem import Problem
from checker.core.report import Report, state_theorem
from checker.core.rule import OrderRule, Rule
from checker.core.schema import Node
from checker.core.watching import counted
from checker.registry import FAMILIES, ORDER_RULES, REGISTRY, RULES

FORMAT = "spectral-certificate"
VERSION = 1
BASE_PRECISION = 128  # for every step that states no precision of its own

FLINT_LOCK = threading.RLock()  # FLINT has one precision for all threads, so whoever sets it holds this
if hasattr(os, "register_at_fork"):  # a child starts with the lock free, since its holder may not be there
    os.register_at_fork(after_in_child=FLINT_LOCK._at_fork_reinit)  # type: ignore[attr-defined]


@attrs.frozen
class Certificate:
    format: str
    version: int
    operator: Node
    claims: Annotated[tuple[Node, ...], range(1, limits.CLAIMS + 1)]
    order: Node | None


def verify(source: bytes | str | os.PathLike[str], announce: Announce = lambda part: None) -> Report:
    """Check a certificate, given as its bytes or as a path. A bad file is a verdict, not an exception."""
    try:
        with FLINT_LOCK, ctx.workprec(BASE_PRECISION):
            return _prove(read(source if isinstance(source, bytes) else contents(source)), announce)
    except InvalidError as error:
        return Report("invalid", str(error))
    except RejectedError as error:
        return Report("rejected", str(error), condition=error.condition)


def contents(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            limits.within(os.fstat(file.fileno()).st_size, limits.FILE_BYTES, "the size of the file in bytes")
            return file.read(limits.FILE_BYTES + 1)  # a pipe has no size
    except OSError as error:
        raise InvalidError(f"cannot read the file: {error.strerror}") from None


def read(data: bytes) -> Certificate:
    value = document.load(data)
    if not isinstance(value, dict) or value.get("format") != FORMAT:
        raise InvalidError(f'not a certificate: it lacks "format": "{FORMAT}"')
    if value.get("version") != VERSION:
        raise InvalidError(f"unknown version: this checker reads version {VERSION}")
    return Node(value, registry=REGISTRY).read(Certificate)


def _prove(certificate: Certificate, announce: Announce) -> Report:
    problem = certificate.operator.select("family", FAMILIES, Problem)
    claims = [node.select("rule", RULES, Rule) for node in certificate.claims]
    order = None if certificate.order is None else certificate.order.select("rule", ORDER_RULES, OrderRule)
    work = 0 if order is None else order.work(problem)
    for claim in claims:
        work += claim.work(problem)
        limits.within(work, limits.WORK, "the work, in 128-bit products,")

    with naming("operator", announce):
        if order is not None or not all(claim.gives_parameter for claim in claims):
            problem.prove_admissible()
    findings: list[Finding] = []
    for number, claim in enumerate(counted(claims, "claim"), 1):
        with naming(f"claim {number}", announce):
            findings.append(claim.prove(problem, findings))
    with naming("order", announce):
        if order is None:
            unnumbered = all(finding.index is None for finding in findings if isinstance(finding, Eigenvalue))
            require(unnumbered, "index.order", "an index is claimed, and the file has no order")
        else:
            findings = list(order.prove(problem, findings))
    return state_theorem(problem, findings, order)

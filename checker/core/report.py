"""What the checker says: a verdict, and the theorem that was proved (SPEC 2.4 and 2.5)."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import attrs

from checker.core.findings import Eigenvalue, Finding
from checker.core.problem import Problem, free_parameter
from checker.core.rule import OrderRule

Verdict = Literal["verified", "rejected", "invalid", "conditional"]

EXIT_CODES: dict[Verdict, int] = {"invalid": 2, "rejected": 1, "conditional": 3, "verified": 0}  # worst first


@attrs.frozen
class Report:
    """The verdict on one certificate. `claims` holds the objects of `checker verify --json` (SPEC 2.5)."""

    verdict: Verdict
    reason: str | None = None
    operator: str | None = None
    claims: tuple[Mapping[str, Any], ...] = ()
    theorem: str = attrs.field(default="", repr=False)
    problem: str | None = attrs.field(default=None, repr=False)  # the operator with its space
    condition: str | None = None  # the one that failed, if the file is rejected
    sentences: tuple[tuple[str, ...], ...] = attrs.field(default=(), repr=False)  # the lines of each claim
    closing: str = attrs.field(default="", repr=False)  # what is proved about the indices
    heading: str | None = attrs.field(default=None, repr=False)  # the lines that state the problem
    description: str | None = attrs.field(default=None, repr=False)  # the same in one phrase
    sha256: str | None = attrs.field(default=None, repr=False)  # of the file, if the command has read it

    @property
    def exit_code(self) -> int:
        return EXIT_CODES[self.verdict]

    def to_json(self, file: str | None = None) -> str:
        keys = ("verdict", "reason", "operator", "problem", "claims", "condition", "heading", "description")
        return json.dumps({"file": file} | {key: getattr(self, key) for key in keys})

    def __str__(self) -> str:
        return f"{self.verdict}: {self.reason}" if self.reason else f"{self.verdict}\n{self.theorem}"


def state_theorem(problem: Problem, findings: Sequence[Finding], order: OrderRule | None) -> Report:
    assumptions = list(dict.fromkeys(line for finding in findings for line in finding.assumptions))
    is_for_all = all(finding.is_for_all for finding in findings)
    sentences = tuple(_sentences(problem, finding, is_for_all) for finding in findings)
    heading, closing = problem.heading(is_for_all), _closing(problem, order, findings)
    lines = [heading]
    if any(isinstance(finding, Eigenvalue) and finding.ltp is not None for finding in findings):
        lines.append(problem.names.ltp)
    if assumptions:
        lines += ["ASSUME, without proof:", *(f"  - {line}" for line in assumptions)]
    lines += [f"{number}. " + "\n   ".join(claim) for number, claim in enumerate(sentences, 1)]
    return Report(
        "conditional" if assumptions else "verified",
        operator=str(problem),
        claims=tuple(finding.summary() | {"assumptions": list(finding.assumptions)} for finding in findings),
        theorem="\n".join([*lines, closing]),
        problem=f"{problem}{problem.setting}",
        sentences=sentences,
        closing=closing,
        heading=heading,
        description=problem.description(is_for_all),
    )


def _closing(problem: Problem, order: OrderRule | None, findings: Sequence[Finding]) -> str:
    if order is None:
        return "No index is claimed." if all(f.comes_first for f in findings) else problem.names.unordered
    keys = f"by {problem.order}, then by {order.tie_break(problem.order)}"
    return f"Indices count from 1 with multiplicity, {keys}. Each index that is stated is proved."


def _sentences(problem: Problem, finding: Finding, has_interval_in_heading: bool) -> tuple[str, ...]:
    lines = finding.sentences(problem.names)
    if finding.is_for_all and not has_interval_in_heading:
        parameter = free_parameter(problem)
        where = "" if parameter.interval is None else f" in {parameter.interval}"
        return (f"For each {parameter.name}{where}:", *lines)
    return tuple(lines)

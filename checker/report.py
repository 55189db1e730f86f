"""What the checker says: a verdict, and the theorem that was proved."""

import json
from collections.abc import Mapping
from typing import Any, Literal

import attrs

Verdict = Literal["verified", "rejected", "invalid", "conditional"]

EXIT_CODES: Mapping[Verdict, int] = {
    "invalid": 2,
    "rejected": 1,
    "conditional": 3,
    "verified": 0,
}  # worst first


@attrs.frozen
class Report:
    """The verdict on one certificate. `claims` holds the objects of `checker verify --json` (SPEC 2.5)."""

    verdict: Verdict
    reason: str | None = None
    operator: str | None = None
    claims: tuple[Mapping[str, Any], ...] = ()
    theorem: str = attrs.field(default="", repr=False)
    problem: str | None = attrs.field(default=None, repr=False)  # the operator with its space

    @property
    def exit_code(self) -> int:
        return EXIT_CODES[self.verdict]

    def to_json(self, file: str | None = None) -> str:
        fields = {"file": file, "verdict": self.verdict, "reason": self.reason, "operator": self.operator}
        return json.dumps(fields | {"problem": self.problem, "claims": self.claims})

    def __str__(self) -> str:
        return f"{self.verdict}: {self.reason}" if self.reason else f"{self.verdict}\n{self.theorem}"

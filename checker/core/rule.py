"""What a rule takes and gives. A claim gives a finding; an order proves the indices of all findings."""

from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

from checker.core.findings import Finding
from checker.core.problem import Problem

Proved = TypeVar("Proved", covariant=True)
Announce = Callable[[str], None]  # is told each part of a certificate, such as "claim 2", as its proof starts


class Rule(Protocol[Proved]):
    def prove(self, problem: Problem, earlier: Sequence[Finding]) -> Proved: ...

    def work(self, problem: Problem) -> int:
        """The price of `prove`, by `limits.work`. It computes nothing."""

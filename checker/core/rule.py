"""What a rule takes and gives. A claim gives a finding; an order proves the indices of all findings."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar

from checker.core.findings import Eigenvalue, Finding
from checker.core.problem import Problem


class Rule(ABC):
    # True if `prove` gives the parameter its values, and proves the problem admissible for them (SPEC 9.1).
    gives_parameter: ClassVar[bool] = False

    @abstractmethod
    def prove(self, problem: Problem, earlier: Sequence[Finding]) -> Finding: ...

    @abstractmethod
    def work(self, problem: Problem) -> int:
        """The price of `prove`, by `limits.work`. It computes nothing."""


class EnclosingRule(Rule):
    """It encloses eigenvalues, assumes nothing and needs no earlier claim, so another claim may hold it."""

    @abstractmethod
    def prove(self, problem: Problem, earlier: Sequence[Finding]) -> Eigenvalue: ...


class OrderRule(ABC):
    @abstractmethod
    def prove(self, problem: Problem, findings: Sequence[Finding]) -> Sequence[Finding]:
        """Prove each stated index. Return the findings, with whatever more is proved about their places."""

    @abstractmethod
    def work(self, problem: Problem) -> int: ...

    def tie_break(self, order: str) -> str:
        """How the theorem orders eigenvalues that this order leaves level."""
        return "real part" if "imaginary" in order else "imaginary part"

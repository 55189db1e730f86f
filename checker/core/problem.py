"""What every family states (SPEC 4.1). Whatever only some families can do is an ability."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple, Protocol, TypeVar, cast, runtime_checkable

import attrs

from checker.core.errors import InvalidError
from checker.core.expressions.tree import Parameter

T = TypeVar("T")

NO_PARAMETER = "a threshold or an exceptional point needs an operator with a free parameter"
LTP = "LTP of order m on a disc K means dist(w, spectrum) <= C_K / ||(H - w)^-1||^(1/m) for every w in K."
UNORDERED = "No index is proved: eigenvalues other than these may come before or between them."


class Names(NamedTuple):
    """What a theorem calls the problem and its eigenvalues, and what LTP means for it."""

    subject: str = "H"
    symbol: str = ""
    ltp: str = LTP
    unordered: str = UNORDERED  # the last line of a theorem with no order
    operator: str = "H"  # in a resolvent
    form: str = ""  # the words that say which operator that is
    caveats: tuple[str, ...] = ()  # what follows a claim about all the eigenvalues of an unbounded region

    @property
    def point(self) -> str:
        return self.symbol or "w"

    def eigenvalue(self, count: int = 1) -> str:
        noun = "eigenvalues" if count > 1 else "eigenvalue"
        return f"{noun} {self.symbol}".rstrip()


class Problem(ABC):
    states_eigenvalues_only: ClassVar[bool] = False  # true if it defines no operator with a spectrum

    @abstractmethod
    def __str__(self) -> str:
        """The formula, written from the data that is checked."""

    @property
    @abstractmethod
    def setting(self) -> str:
        """The words that follow the formula in a theorem."""

    def description(self, is_for_all: bool) -> str:
        """The whole problem in one line. A free parameter gets its interval only if each claim holds on all of it."""
        problem = self
        if not is_for_all:
            problem = with_parameter(self, attrs.evolve(free_parameter(self), interval=None))
        return f"{problem}{problem.printed_setting}"

    def heading(self, is_for_all: bool) -> str:
        """The opening of a theorem."""
        return f"Let H = {self.description(is_for_all)}."

    @property
    def printed_setting(self) -> str:
        """A family may word its theorem better than the key `problem` of a report, which programs may read."""
        return self.setting

    @property
    def names(self) -> Names:
        return Names()

    @property
    def order(self) -> str:
        """A key of `order.ORDERS`. A family that reads it from its statement has a field `order: OrderName`."""
        return "real part"

    @abstractmethod
    def prove_admissible(self) -> None:
        """Prove the hypotheses under which SPEC.md derives this family's facts."""

    @property
    @abstractmethod
    def has_conjugate_symmetry(self) -> bool:
        """True only if the spectrum, with multiplicities, is proved symmetric about the real axis."""


def ability(subject: object, protocol: Callable[..., T], lacking: str) -> T:
    """The problem or basis, seen through a protocol that it must meet. If it does not, the file is invalid."""
    if not isinstance(subject, cast(Any, protocol)):
        raise InvalidError(lacking)
    return cast(T, subject)


@runtime_checkable
class HasFreeParameter(Protocol):
    @property
    def parameter(self) -> Parameter | None:
        """None if this statement leaves no parameter free."""

    def with_parameter(self, parameter: Parameter) -> Problem:
        """The same statement, with other values for its parameter."""


def free_parameter(problem: Problem) -> Parameter:
    parameter = ability(problem, HasFreeParameter, NO_PARAMETER).parameter
    if parameter is None:
        raise InvalidError(NO_PARAMETER)
    return parameter


def with_parameter(problem: Problem, parameter: Parameter) -> Problem:
    return ability(problem, HasFreeParameter, NO_PARAMETER).with_parameter(parameter)

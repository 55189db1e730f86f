"""What every family states (SPEC 4.1). Whatever only some families can do is an ability."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, TypeVar, cast

import attrs

from checker.core.errors import InvalidError

T = TypeVar("T")


class Problem(ABC):
    @abstractmethod
    def __str__(self) -> str:
        """The formula, written from the data that is checked."""

    @property
    @abstractmethod
    def setting(self) -> str:
        """The words that follow the formula in a theorem."""

    def heading(self, is_for_all: bool) -> str:
        """The opening of a theorem. It gives a free parameter its interval only if each claim holds on all of it."""
        problem: Any = self
        if not is_for_all:
            problem = problem.with_parameter(attrs.evolve(problem.parameter, interval=None))
        return f"Let H = {problem}{problem.setting}."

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

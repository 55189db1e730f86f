"""What an engine must do for a threshold or an exceptional point (SPEC 9)."""

from abc import abstractmethod
from collections.abc import Callable
from typing import NamedTuple

from certify.core.engine import Engine
from certify.core.errors import NotCertifiedError
from certify.core.estimates import Seed
from certify.core.factor import Factor
from certify.core.problem import Problem
from certify.core.witness import Witness


class CrossingError(NotCertifiedError):
    def __init__(self) -> None:
        super().__init__(
            "the eigenvalues merely cross, it seems: they have independent eigenvectors, "
            "which is not an exceptional point"
        )


class Lasting(NamedTuple):
    """A claim that should survive a change of 2^−bits in a parameter of size 1."""

    bits: float
    witness: Callable[[Problem, Seed], Witness]  # for the middle of those parameters, once that is known


class FollowsParameter(Engine[Problem]):
    @abstractmethod
    def factor(self, problem: Problem, seed: Seed, bits: float) -> Factor:
        """Of the seed's eigenvalues, with coefficients good to these bits in units of its separation."""

    @abstractmethod
    def lasting(self, problem: Problem, seed: Seed, digits: int, spare_bits: int) -> Lasting:
        """For a cluster, the claim also shows that no eigenvalue has two independent eigenvectors."""

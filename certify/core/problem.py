"""What every problem has, whichever engine serves it. Nothing here is trusted."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, ClassVar, Self

import attrs

from certify.core.census import Method, NoBoundError
from certify.core.display import Display
from certify.core.engine import Engine, JointEngine
from certify.core.errors import NotCertifiedError
from certify.core.estimates import LARGEST_NEAR_INDEX, Seed, nearest_seed, select_seeds
from certify.core.formula.tree import Tree, to_json
from certify.core.linear import Linear
from certify.core.numbers import Gaussian, Json, Number, Rational, Real
from certify.core.order import REAL_PART, Order
from certify.core.regions import Shape
from certify.core.search import SPARE

DEFAULT_COUNT = 10
FIRST_CENSUS = 8


@attrs.define(slots=False, eq=False, repr=False)
class Problem(ABC):
    """An operator that can be certified. Get one from `certify.operator`."""

    notes: tuple[str, ...] = attrs.field(default=(), eq=False, repr=False, kw_only=True)  # on how it was read

    order = REAL_PART
    eigenvalue = "lambda"  # what the user calls it
    default_digits: ClassVar[int] = 31
    largest_index: ClassVar[int] = LARGEST_NEAR_INDEX  # past it the estimates are too slow, or too poor
    largest_census: ClassVar[int] = 2000  # the most estimates that a search may ask for unbidden

    @classmethod
    def from_parameters(cls, parameters: Mapping[str, Tree]) -> Self:
        """A named example that is a family of its own."""
        return cls()

    @classmethod
    @abstractmethod
    def from_statement(cls, statement: Json) -> Self: ...

    @abstractmethod
    def statement(self) -> Json: ...

    @property
    @abstractmethod
    def engines(self) -> Sequence["Engine[Problem]"]:
        """Its routes to one eigenvalue. Each list of routes is in order of preference."""

    @property
    def joint_engines(self) -> Sequence[JointEngine]:
        """Its routes to many eigenvalues at once, which are tried first."""
        return ()

    @property
    def methods(self) -> Sequence[Method]:
        """Its routes to a count or an index."""
        return ()

    @property
    @abstractmethod
    def display(self) -> Display: ...

    @property
    def dimension(self) -> int | None:
        """How many eigenvalues there are, if that is finite."""
        return None

    @property
    def linear(self) -> Linear | None:
        """Its matrices, if it is finite."""
        return None

    @property
    def is_ordered(self) -> bool:
        """Whether its order is proved to have a first eigenvalue."""
        return True

    def norm_bound(self) -> Rational:
        """A bound on the modulus of the spectrum, which is no less than the checker's."""
        cause = (
            "so a cover cannot reach past its spectrum" if self.is_ordered else "and has no lowest eigenvalue"
        )
        raise NoBoundError(f"the operator is unbounded, {cause}")

    def require_order(self) -> None:
        """Refuse to number the eigenvalues, if they have no order at all."""
        return

    def require_discrete(self, region: Shape) -> None:
        """Refuse to count in a region that is seen to hold continuous spectrum."""
        return

    def with_order(self, order: Order) -> Self | None:
        """The same problem with its eigenvalues numbered in another order, if it allows that."""
        return None

    def for_unbounded_census(self) -> Self:
        """The same problem, restated if a census of a half-plane needs that."""
        return self

    @property
    def remarks(self) -> tuple[str, ...]:
        """Warnings for a reader who may mean another problem by the same formula."""
        return self.notes

    def with_notes(self, notes: Sequence[str]) -> Self:
        return attrs.evolve(self, notes=(*notes, *self.notes)) if notes else self

    def canonical_statement(self) -> Json:
        """Without the way in which it was typed, so that two statements of one operator can be compared."""
        return self.statement()

    def at_parameter(self, value: Gaussian) -> Self:
        """A family knows only real parameters, so a complex one is written into its formulas."""
        return self.from_statement(
            _substituted(self.canonical_statement(), to_json(value)) | {"parameter": None}
        )

    def caveats(self, points: Iterable[complex]) -> tuple[str, ...]:
        """Such warnings, if they concern only claims about some of these points."""
        return ()

    @abstractmethod
    def spectrum(self, count: int) -> list[Seed]:
        """Unproved estimates of at least the first `count` eigenvalues, in order."""

    def default_selection(self) -> tuple[int, tuple[str, ...]]:
        """How many eigenvalues to take if none is asked for, and notes that say why."""
        return min(DEFAULT_COUNT, self.dimension or DEFAULT_COUNT), ()

    def isolated(self) -> tuple[list[Seed], tuple[str, ...]] | None:
        """Where eigenvalues have no order: the estimates to take if none is asked for, and notes on them."""
        return None

    def beyond_search(self) -> str | None:
        """Why a later index has no estimate, if more is known than that a limit was met."""
        return None

    def room(self, z: complex) -> float:
        """About how far the point is from a continuous spectrum that would draw an iteration to itself."""
        return math.inf

    def continuum(self) -> Sequence[Sequence[complex]]:
        """Unproved curves that make up the continuous spectrum or its edge, as far as they are known."""
        return ()

    def seeds(self, indices: Sequence[int]) -> list[Seed]:
        """The estimates that cover these rising indices."""
        return select_seeds(self.spectrum(indices[-1]), indices)

    def seed_near(self, z: Number) -> Seed:
        return nearest_seed(self.spectrum, z, self.order, self.dimension, self.largest_index)

    def seeds_in(self, region: Shape) -> list[Seed]:
        """The estimates in the box around a region, and perhaps others."""
        return self.seeds_past(self.order.last_key(region), SPARE)

    def seeds_past(self, key: Real, spare: int) -> list[Seed]:
        """The estimates from the first on, with `spare` of them past this key, if there are so many."""
        count = FIRST_CENSUS
        while True:
            seeds = self.spectrum(count)
            beyond = sum(self.order.key(seed.value) > key for seed in seeds)
            if beyond >= spare or self.dimension or not seeds or seeds[-1].indices.stop <= count:
                return seeds
            if count >= self.largest_census:
                raise self.too_many_to_count()
            count = min(seeds[-1].indices.stop * 4 // 3 + spare, self.largest_census)

    def too_many_to_count(self) -> NotCertifiedError:
        return NotCertifiedError(
            f"more than {self.largest_census} eigenvalues would have to be counted: "
            "choose a smaller region, or a lower index"
        )


def _substituted(value: Any, number: Any) -> Any:
    if isinstance(value, dict):
        return {key: _substituted(item, number) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_substituted(item, number) for item in value]
    return number if value == "parameter" else value

"""Operators in ladder operators, or in coordinates and momenta, with a spin or other levels (SPEC 4.12)."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, Self

import attrs
import numpy as np

from certify.band import matrices, sparse
from certify.band.banded import BandedBasis, BandedOperator, Energy
from certify.band.engine import BandEngine
from certify.census.cover import Cover
from certify.census.lyapunov import Lyapunov
from certify.core.basis import RealPartSection, RealPartSections, Solve, kept_by_precision
from certify.core.census import Method
from certify.core.display import Display
from certify.core.errors import InputError, NotCertifiedError
from certify.core.estimates import Seed, total
from certify.core.formula import tree
from certify.core.formula.parameters import FreeParameter
from certify.core.numbers import Gaussian, Json, Number, Rational, Vector, log2, rational, text
from certify.core.options import option
from certify.core.regions import Shape, approx_circumcircle
from certify.core.search import Candidate
from certify.core.typeset import Typeset
from certify.core.vectors import is_real
from certify.families.ladder.display import display_of
from certify.families.ladder.estimates import (
    LARGEST_SECTION,
    largest_quanta,
    lowest,
    quanta_above,
    quanta_needed,
)
from certify.families.ladder.matrix import LadderMatrix
from certify.families.ladder.terms import Mode, Monomial, Part, collected
from certify.families.ladder.typeset import typeset_ladder

WIDE_REACH = 24  # from here on, doubles factor the truncation faster than elimination along its band


@attrs.frozen(slots=False)
class Ladder(LadderMatrix, BandedOperator):
    largest_index = LARGEST_SECTION
    engines = (BandEngine(),)

    @classmethod
    def from_statement(cls, statement: Json) -> Self:
        modes = tuple(Mode(name, scale and rational(scale)) for name, scale in statement["modes"])
        parts = tuple(
            Part(
                tree.from_json(part["factor"]), {Monomial(tuple(map(tuple, p)), j, k): Gaussian.from_json(c)}
            )
            for part in statement["parts"]
            for c, p, j, k in part["terms"]
        )
        merged = {
            factor: collected(term for part in parts if part.factor == factor for term in part.terms.items())
            for factor, _ in parts
        }
        rotation, free = (
            Gaussian.from_json(statement["rotation"]),
            FreeParameter.from_json(statement["parameter"]),
        )
        spins = tuple(statement.get("spins", ()))
        return cls(modes, statement["levels"], tuple(map(Part._make, merged.items())), rotation, free, spins)

    def statement(self) -> Json:
        return {
            "family": "ladder",
            "modes": [[name, None if scale is None else text(scale)] for name, scale in self.modes],
            "levels": self.levels,
            "parts": [
                {
                    "factor": tree.to_json(factor),
                    "terms": [
                        [terms[term].to_json(), list(map(list, term.powers)), term.row, term.column]
                        for term in sorted(terms)
                    ],
                }
                for factor, terms in self.parts
            ],
            "rotation": self.rotation.to_json(),
            "parameter": self.parameter and self.parameter.to_json(),
            **({"spins": list(self.spins)} if self.spins else {}),
        }

    def typeset(self) -> Typeset:
        return typeset_ladder(self)

    @property
    def methods(self) -> Sequence[Method]:
        lyapunov = Lyapunov(self, RealPartSections(self.real_part_section))
        return (lyapunov, Cover(self)) if self.is_ordered else (Cover(self),)

    def with_parameter(self, parameter: FreeParameter) -> Self:
        return attrs.evolve(self, parameter=parameter)

    @property
    def is_ordered(self) -> bool:
        return self.rotation == tree.ONE

    def spectrum(self, count: int) -> list[Seed]:
        if not self.is_ordered:
            raise InputError(
                "the real part of the operator is not proved to rise with the number of quanta, so there is "
                f"no first eigenvalue: choose eigenvalues with {option('near')}"
            )
        return lowest(self, lambda _: count)

    def seed_near(self, z: Number) -> Seed:
        if self.is_ordered:
            return super().seed_near(z)

        def last_key(values: Iterable[Number]) -> float:
            """No eigenvalue past it can be nearer than these."""
            distance = min((abs(complex(value - z)) for value in values), default=math.inf)
            return self.key(z) + abs(complex(self.rotation)) * distance

        seeds = lowest(self, lambda found: self._reaching(found, last_key(one.value for one in found)))
        if max(self.key(seed.value) for seed in seeds) < last_key(seed.value for seed in seeds):
            raise NotCertifiedError(f"it lies beyond the {total(seeds)} eigenvalues that could be located")
        return attrs.evolve(min(seeds, key=lambda seed: abs(seed.value - z)), index=0)

    def _reaching(self, candidates: Sequence[Candidate], key: float) -> int:
        """How many it takes to pass this key."""
        return 1 + sum(self.key(candidate.value) <= key for candidate in candidates)

    def seeds_in(self, region: Shape) -> list[Seed]:
        if self.is_ordered:
            return super().seeds_in(region)
        centre, radius = approx_circumcircle(region.box)
        last = self.key(centre) + abs(complex(self.rotation)) * radius
        return lowest(self, lambda found: self._reaching(found, last))

    def discretise(self, z: Number, bits: float) -> "FockBasis":
        quanta, largest = quanta_needed(self, complex(z), bits), largest_quanta(self)
        return FockBasis(self, self.states.up_to(min(quanta, largest)), quanta > largest)

    def energy(self, z: Gaussian, s: Rational, quality: float) -> Energy:
        bound = self.key(complex(z)) + abs(complex(self.rotation)) * float(s)
        least = float(self.weights.weights(self.states.up_to(quanta_above(self, bound))).min())
        quanta = quanta_above(self, bound + 2 * quality * max(bound - least, float(s))) + self.step
        weights = self.weights.weights(self.states.up_to(quanta + self.step)).tolist()

        def floor(position: int) -> float:
            return self.weights.floor(self.states.quanta(position + 1))

        return Energy(FockBasis(self, self.states.up_to(quanta)), weights.__getitem__, floor, bound)

    def real_part_section(self, count: int, error: float) -> RealPartSection:
        quanta = self.states.quanta(count)
        size = count + self.reach(quanta)
        edges = self.weights.edges(size) * (np.arange(size) >= count)
        floor = self.weights.floor(self.states.quanta(size + 1))
        return RealPartSection({"quanta": quanta}, self.section(size).toarray(), edges, floor, 0)

    @property
    def display(self) -> Display:
        return display_of(self)


@attrs.frozen(slots=False)
class FockBasis(BandedBasis):
    ladder: Ladder
    size: int
    is_largest: bool = False

    @cached_property
    def quanta(self) -> int:
        return self.ladder.states.quanta(self.size)

    def to_json(self) -> Json:
        return {"quanta": self.quanta}

    @property
    def reach(self) -> int:
        return self.ladder.reach(self.quanta)

    @property
    def magnitude(self) -> float:
        top = self.quanta + self.ladder.step + 1
        return log2(
            sum(abs(amount) * top ** (term.degree / 2) for term, amount in self.ladder.doubles.items())
        )

    @property
    def is_real(self) -> bool:
        return is_real(list(self.ladder.coefficients().values()))

    def build_rows(self, count: int) -> list[matrices.Row]:
        return [matrices.sparse_row(*row) for row in enumerate(self.ladder.sparse_rows(count))]

    @kept_by_precision
    def _sparse(self, adjoint: bool) -> list[sparse.SparseRow]:
        """As `tall`, without the zeros that fill most of a wide band."""
        if adjoint:
            return sparse.adjoint(self._sparse(False)[: self.size])
        return self.ladder.sparse_rows(self.size + self.reach)

    def image(self, coefficients: Vector, adjoint: bool = False) -> Vector:
        return sparse.multiply(self._sparse(adjoint), coefficients)

    def solver(self, z: Number, adjoint: bool = False) -> Solve:
        if self.reach < WIDE_REACH:
            return super().solver(z, adjoint)
        return sparse.solver(self._sparse(adjoint)[: self.size], z)

    def doubles(self) -> Any:
        return self.ladder.section(self.size) if self.reach >= WIDE_REACH else None

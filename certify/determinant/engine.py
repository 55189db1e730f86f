"""The determinant engine: an eigenvalue is a zero of a determinant of solutions. It loads on first use."""

from typing import Self

import attrs

from certify.core.cost import Cost
from certify.core.estimates import Seed
from certify.core.factor import Factor
from certify.core.following import FollowsParameter, Lasting
from certify.core.problem import Problem
from certify.core.witness import Witness
from certify.determinant.ability import require_determinant


@attrs.frozen
class DeterminantEngine(FollowsParameter):
    proves_ltp: bool = True  # where it can

    name = "determinant"

    def adapted(self, discs_only: bool, has_fallback: bool) -> Self:
        return attrs.evolve(self, proves_ltp=not discs_only)

    def cost(self, problem: Problem, seed: Seed, digits: int) -> Cost:
        from certify.determinant.cost import determinant_cost

        return determinant_cost(require_determinant(problem, seed.value).path, seed, digits)

    def part(self, problem: Problem, seed: Seed, digits: int) -> list[Seed]:
        from certify.determinant.newton import part

        return part(require_determinant(problem, seed.value).path, problem.order, seed, digits)

    def prove(self, problem: Problem, seed: Seed, digits: int, effort: int) -> Witness:
        from certify.determinant.witnesses import witness

        return witness(require_determinant(problem, seed.value), seed, digits, effort, self.proves_ltp)

    def factor(self, problem: Problem, seed: Seed, bits: float) -> Factor:
        from certify.determinant.critical import factor

        return factor(require_determinant(problem), seed, bits)

    def lasting(self, problem: Problem, seed: Seed, digits: int, spare_bits: int) -> Lasting:
        from certify.determinant.critical import lasting

        return lasting(problem, seed, digits, spare_bits)

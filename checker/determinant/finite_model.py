"""A finite matrix that stands for the resolvent of an equation at one point (SPEC 8.23).

Its unknowns are constants of variation, n at each end of each part of a step. Each equation on them has a multiplier.
"""

from collections.abc import Sequence
from functools import cache
from typing import Annotated, NamedTuple

import attrs
from flint import acb, acb_mat, arb, fmpq

from checker.core import limits
from checker.core.compare import require
from checker.core.disc import Disc
from checker.determinant.boundary import BoundaryProblem, Condition
from checker.determinant.green import kernel_norm, source_system, step_grams
from checker.determinant.transfer import Step
from checker.determinant.walk import Walk

Entries = dict[int, acb]  # by their columns
Values = dict[tuple[int, int], Entries]  # each entry of Y at one point, from the unknowns


class PartedStep(NamedTuple):
    to: fmpq
    parts: Annotated[int, range(1, limits.STEPS + 1)]
    terms: limits.Size
    reach: fmpq
    cells: Annotated[int, range(1, limits.GRID + 1)]
    scale: Annotated[tuple[fmpq, ...], range(1, limits.EQUATION_ORDER + 1)]

    def whole(self, precision: int) -> Step:
        """It has no series in λ."""
        return Step(self.to, self.terms, self.reach, self.cells, 0, fmpq(1), self.scale, precision, False)


@attrs.define
class FiniteModel:
    """The rows of the lower triangle of K(s), which is `links` + s·`grams`."""

    links: list[Entries] = attrs.Factory(list)
    grams: list[Entries] = attrs.Factory(list)
    unknowns: int = 0
    volterra: arb = attrs.Factory(arb)  # the resolvent differs from the model's by at most this

    def add_step(self, values: Sequence[acb_mat], kernels: Sequence[acb_mat]) -> None:
        """On each part, the next unknowns minus the last ones are the integral of the source."""
        n = values[0].nrows()
        for part, (of_rows, of_columns) in enumerate(zip(values, kernels, strict=True)):
            self._add_block(of_rows, 1 if part else 0)
            self._add_block(of_columns, -1)
            self.volterra = self.volterra.max(kernel_norm(of_rows, of_columns)).upper()
        self._add_block(acb_mat(n, n), 1)
        self.unknowns += n * (len(values) + 1)

    def _add_block(self, gram: acb_mat, link: int) -> None:
        """It is joined to the block before it by this multiple of the identity."""
        first, n = len(self.links), gram.nrows()
        for j in range(n):
            self.links.append({first - n + j: acb(link)} if link else {})
            self.grams.append({first + k: gram[j, k] for k in range(j + 1)})

    def add_condition(self, terms: Sequence[tuple[acb, Entries]]) -> None:
        row: Entries = {}
        for weight, entries in terms:
            for column, entry in entries.items():
                row[column] = row.get(column, acb(0)) + weight * entry
        self.links.append(row)
        self.grams.append({})


def finite_model(
    problem: BoundaryProblem, disc: Disc, steps: Sequence[Step], parts: Sequence[int]
) -> FiniteModel:
    model, position, interfaces = FiniteModel(), fmpq(0), {fmpq(k): each for k, each in problem.interfaces}
    sources_on = cache(lambda span: source_system(problem, span))
    starts: list[Values] = []
    ends: list[Values] = []

    def add_conditions(conditions: Sequence[Condition], *sides: Values) -> None:
        for terms in conditions:
            model.add_condition([(problem.ball(c), sides[side][j, k]) for side, j, k, _, c in terms])

    for transfer, count in zip(Walk(problem, 0, disc, 1).transfers(position, steps), parts, strict=True):
        step, slots, n, first = transfer.step, transfer.slots, len(transfer.slots), len(model.links)
        grams = step_grams(transfer, sources_on(problem.span_at(position)), count)
        model.add_step(grams.values, grams.kernels)
        last, places = len(model.links) - n, list(enumerate(zip(slots, map(arb, step.scale), strict=True)))
        starts.append({slot: {first + e: acb(unit)} for e, (slot, unit) in places})
        if position in interfaces:
            add_conditions(interfaces[position], ends[-1], starts[-1])
        elif ends:
            for slot in slots:
                model.add_condition([(acb(1), ends[-1][slot]), (acb(-1), starts[-1][slot])])
        ends.append(
            {slot: {last + k: unit * grams.matrix[e, k] for k in range(n)} for e, (slot, unit) in places}
        )
        position = step.to
    require(position == problem.last, "model.end", "the steps lead to the right end")
    add_conditions(problem.conditions, starts[0], ends[-1])
    require(len(model.links) == 2 * model.unknowns, "model.square", "there are as many equations as unknowns")
    return model

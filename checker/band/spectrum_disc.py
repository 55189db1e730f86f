"""Where the Fredholm index is not 0, a whole disc is spectrum (SPEC 7.10)."""

from collections.abc import Sequence

import attrs
from flint import ctx, fmpq

from checker.band.tails import HasTails, TailedBasis, Tails
from checker.core.compare import require, require_less
from checker.core.disc import Disc
from checker.core.exact import Complex, text
from checker.core.findings import Finding
from checker.core.limits import Precision
from checker.core.problem import Names, Problem, ability
from checker.core.rule import Rule
from checker.core.schema import Node


@attrs.frozen
class DiscOfSpectrum(Finding):
    disc: Disc
    index: int

    def summary(self) -> dict[str, object]:
        numbers = zip(("re", "im", "radius"), map(text, (*self.disc.centre, self.disc.radius)), strict=True)
        return {"kind": "spectrum-disc", **dict(numbers), "fredholm_index": self.index}

    def sentences(self, names: Names) -> list[str]:
        what = "w is an eigenvalue of H" if self.index > 0 else "conj(w) is an eigenvalue of the adjoint of H"
        several = f", with at least {abs(self.index)} independent eigenvectors" if abs(self.index) > 1 else ""
        return [
            f"The whole disc {self.disc.written(names.point)} lies in the spectrum.",
            f"At each of its points H - w has the Fredholm index {self.index}, so {what}{several}.",
        ]


@attrs.frozen
class SpectrumDisc(Rule):
    centre: Complex
    radius: fmpq
    fredholm_index: int
    form: Node
    precision: Precision

    def prove(self, problem: Problem, earlier: Sequence[Finding]) -> DiscOfSpectrum:
        require_less(0, self.radius, "spectrum-disc.radius")
        with ctx.workprec(self.precision):
            index = (
                _basis(problem).prove_tails(self.centre, self.radius, self.form.read(Tails)).fredholm_index
            )
        stated = self.fredholm_index
        require(stated == index, "spectrum-disc.index", f"the index {stated} is the {index} of the tails")
        require(index != 0, "spectrum-disc.nonzero", "the Fredholm index is not 0")
        return DiscOfSpectrum(Disc(self.centre, self.radius), index)

    def work(self, problem: Problem) -> int:
        return _basis(problem).gap_work(self.form, self.precision)


def _basis(problem: Problem) -> TailedBasis:
    return ability(problem, HasTails, "only a bounded lattice has a disc of spectrum").tailed_basis()

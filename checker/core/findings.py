"""What rules prove (SPEC 2.5). Other kinds stand by their rules. No rule reads a finding's JSON or sentences."""

from abc import ABC, abstractmethod
from typing import ClassVar

import attrs
from flint import fmpq

from checker.core.disc import Disc
from checker.core.exact import Interval, text
from checker.core.limits import Size
from checker.core.problem import Names, Problem


@attrs.frozen(kw_only=True)
class Finding(ABC):
    assumptions: tuple[str, ...] = ()

    is_for_all: ClassVar[bool] = True  # whether it holds for each value of a free parameter

    @property
    def comes_first(self) -> bool:
        """Whether it says, with no index, that no other eigenvalue comes before its own."""
        return False

    @abstractmethod
    def summary(self) -> dict[str, object]: ...

    @abstractmethod
    def sentences(self, names: Names) -> list[str]: ...


@attrs.frozen
class Enclosure(Disc):
    """Proved: the closed disc holds exactly `multiplicity` eigenvalues, and no other spectrum."""

    multiplicity: Size

    def is_real(self, problem: Problem) -> bool:
        """A disc that is its own conjugate, with one eigenvalue, holds a real one (SPEC 5.5)."""
        return self.multiplicity == 1 and self.centre.im == 0 and problem.has_conjugate_symmetry


@attrs.frozen
class Ltp(Disc):
    """A disc K that holds the enclosure and no other spectrum. The order of LTP is the multiplicity."""

    constant: fmpq


@attrs.frozen
class Eigenvalue(Finding):
    enclosure: Enclosure
    index: int | None  # as stated: the file's order must prove it
    real: bool
    rule: str
    ltp: Ltp | None = None
    angle: fmpq | None = None
    condition: Interval | None = None
    witness: object = None  # the claim, for a later rule that uses its vectors
    has_one_eigenvector: bool = False  # proved: no eigenvalue in the disc has two independent ones

    def summary(self) -> dict[str, object]:
        disc, ltp = self.enclosure, self.ltp
        return {
            "kind": "eigenvalue",
            "re": text(disc.centre.re),
            "im": text(disc.centre.im),
            "radius": text(disc.radius),
            "multiplicity": disc.multiplicity,
            "real": self.real,
            "index": self.index,
            "rule": self.rule,
            "ltp": None if ltp is None else _ltp_summary(ltp, disc.multiplicity),
            "angle": None if self.angle is None else text(self.angle),
            "condition": None if self.condition is None else self.condition.texts(),
        }

    def sentences(self, names: Names) -> list[str]:
        m, index = self.enclosure.multiplicity, self.index
        lines = [f"The disc {self.enclosure.written(names.point)}"]
        if m == 1:
            place = "" if index is None else f", and its index is {index}"
            kind = "simple and real" if self.real else "simple"
            lines.append(f"holds exactly one {names.eigenvalue()}. It is {kind}{place}.")
            vectors = "The angle between the stored vector and the eigenvector"
        else:
            place = "" if index is None else f" Their indices are {index} to {index + m - 1}."
            lines.append(
                f"holds exactly {m} {names.eigenvalue(m)}, counted with algebraic multiplicity.{place}"
            )
            vectors = "The angle between the span of the stored vectors and the generalised eigenspace"
        if self.condition is not None:
            lines.append(f"Its condition number lies in {self.condition}.")
        if self.ltp is not None:
            where = f"on a disc K of radius {text(self.ltp.radius)} that contains this disc"
            lines.append(f"LTP of order {m} holds with C_K = {text(self.ltp.constant)} {where}.")
        if self.angle is not None:
            lines.append(f"{vectors} has a sine of at most {text(self.angle)}.")
        return lines


def _ltp_summary(ltp: Ltp, order: int) -> dict[str, object]:
    centre = list(map(text, ltp.centre))
    return {"order": order, "constant": text(ltp.constant), "centre": centre, "radius": text(ltp.radius)}

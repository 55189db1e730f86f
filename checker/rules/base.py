"""What every rule takes and gives."""

from collections.abc import Mapping, Sequence
from typing import Protocol

import attrs
from flint import fmpq

from checker.disc import Disc
from checker.exact import Complex, text
from checker.limits import Size
from checker.operators.base import Operator


@attrs.frozen
class Enclosure(Disc):
    """Proved: the closed disc holds exactly `multiplicity` eigenvalues, and no other spectrum."""

    multiplicity: Size

    def is_real(self, operator: Operator) -> bool:
        """A disc that is its own mirror image, with one eigenvalue, holds a real one (SPEC 5.5)."""
        return self.multiplicity == 1 and self.centre.im == 0 and operator.has_mirror_symmetry

    def summary(self, operator: Operator, index: int | None) -> dict[str, object]:
        return {
            "kind": "eigenvalue",
            "re": text(self.centre.re),
            "im": text(self.centre.im),
            "radius": text(self.radius),
            "multiplicity": self.multiplicity,
            "real": self.is_real(operator),
            "index": index,
        }


@attrs.frozen
class Ltp:
    """The constant C_K on the disc K of this radius about the claim's point."""

    radius: fmpq
    constant: fmpq

    def __str__(self) -> str:
        return f"C_K = {text(self.constant)} on a disc K of radius {text(self.radius)} that holds this one"

    def summary(self, order: int, centre: Complex) -> dict[str, object]:
        numbers = {
            "constant": text(self.constant),
            "centre": list(map(text, centre)),
            "radius": text(self.radius),
        }
        return {"order": order, **numbers}


@attrs.frozen
class Finding:
    """A proved claim: its JSON object, its sentences, and what other rules may build on."""

    claim: "Claim"
    summary: Mapping[str, object]
    sentences: Sequence[str]
    assumptions: Sequence[str] = ()
    # Both stay None where anything is assumed, so that no assumption is lost in a later claim.
    enclosure: Enclosure | None = None
    surround: Enclosure | None = None  # a disc with the same eigenvalues, as wide as is proved


class Claim(Protocol):
    def work(self, operator: Operator) -> int:
        """The price of `prove`, by `limits.work`. It computes nothing."""

    def prove(self, operator: Operator, earlier: Sequence[Finding]) -> Finding: ...


class Order(Protocol):
    def work(self, operator: Operator) -> int: ...

    def prove(self, operator: Operator, findings: Sequence[Finding]) -> str:
        """Prove every index that the findings state, and return the theorem's last sentence."""

"""An eigenvalue whose order among some others is not decided (SPEC 10.5)."""

import attrs

from checker.core.findings import Eigenvalue
from checker.core.problem import Names


@attrs.frozen
class PlacedEigenvalue(Eigenvalue):
    first: int = attrs.field(kw_only=True)
    last: int = attrs.field(kw_only=True)

    def summary(self) -> dict[str, object]:
        return super().summary() | {"places": [self.first, self.last]}

    def sentences(self, names: Names) -> list[str]:
        subject = "Its index lies" if self.enclosure.multiplicity == 1 else "Their indices lie"
        return [*super().sentences(names), f"{subject} between {self.first} and {self.last}, both included."]

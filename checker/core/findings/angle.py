"""The angle between two eigenvectors (SPEC 6.3)."""

import attrs

from checker.core.exact import Interval
from checker.core.findings import Finding
from checker.core.problem import Names


@attrs.frozen
class EigenvectorAngle(Finding):
    first: int  # claims count from 1
    second: int
    sine: Interval

    def summary(self) -> dict[str, object]:
        return {"kind": "angle", "claims": [self.first, self.second], "sine": self.sine.texts()}

    def sentences(self, names: Names) -> list[str]:
        pair = f"claims {self.first} and {self.second}"
        return [f"The angle between the eigenvectors of {pair} has a sine in {self.sine}."]

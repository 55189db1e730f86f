"""Bounds on 1/‖(H − z)⁻¹‖ at one point (SPEC 7.8)."""

import attrs

from checker.core.exact import Complex, Interval, text
from checker.core.findings import Finding
from checker.core.problem import Names


@attrs.frozen
class ResolventBounds(Finding):
    point: Complex
    bounds: Interval

    def summary(self) -> dict[str, object]:
        numbers = zip(("re", "im", "lower", "upper"), map(text, (*self.point, *self.bounds)), strict=True)
        return {"kind": "resolvent", **dict(numbers)}

    def sentences(self, names: Names) -> list[str]:
        return [f"At w = {self.point}, 1/||(H - w)^-1|| lies in {self.bounds}."]

"""An eigenvalue under the hypotheses of the paper's strip bound (SPEC 5.6)."""

import attrs
from flint import fmpq

from checker.core.exact import text
from checker.core.findings import Eigenvalue
from checker.core.problem import Names


@attrs.frozen
class StripEigenvalue(Eigenvalue):
    m: int = attrs.field(kw_only=True)
    pole: fmpq = attrs.field(kw_only=True)
    remainder: fmpq = attrs.field(kw_only=True)

    def summary(self) -> dict[str, object]:
        constants = {"m": self.m, "pole": text(self.pole), "remainder": text(self.remainder)}
        return super().summary() | {"ltp": constants}

    def sentences(self, names: Names) -> list[str]:
        return [
            f"The disc {self.enclosure}",
            "holds exactly one eigenvalue, if the assumptions hold.",
            f"The proof uses the paper's strip bound with m = {self.m} and c_m <= {text(self.remainder)}.",
        ]

"""An eigenvalue with a Jordan block, for some parameter in an interval or a disc."""

import attrs

from checker.core.disc import Disc
from checker.core.exact import Interval, text
from checker.core.findings import Enclosure, Finding
from checker.core.problem import Names


@attrs.frozen
class JordanBlock(Finding):
    """The eigenvalue is proved real just where the parameter is."""

    cluster: Enclosure
    parameter: str
    claimed: Interval | Disc
    proved: Interval | Disc  # the cluster's disc holds its eigenvalues for each parameter in it

    is_for_all = False

    def summary(self) -> dict[str, object]:
        return {
            "kind": "exceptional-point",
            "re": text(self.cluster.centre.re),
            "im": text(self.cluster.centre.im),
            "radius": text(self.cluster.radius),
            "multiplicity": self.cluster.multiplicity,
            "real": isinstance(self.claimed, Interval),
            "index": None,
            "parameter": self.parameter,
            "interval": _interval(self.claimed),
            "pair_interval": _interval(self.proved),
            "parameter_disc": _disc(self.claimed),
            "pair_disc": _disc(self.proved),
        }

    def sentences(self, names: Names) -> list[str]:
        claimed, m = self.claimed, self.cluster.multiplicity
        if isinstance(claimed, Interval):
            where, what = f"{self.parameter} in {claimed}", f"a real {names.eigenvalue()}"
        else:
            where = f"complex {self.parameter} within {text(claimed.radius)} of {claimed.centre}"
            what = f"an {names.eigenvalue()}"
        block = "one 2 x 2 Jordan block" if m == 2 else "one Jordan block, of size at least 2"
        lines = [
            f"For some {where}, {names.subject} has an exceptional point:",
            f"{what} within {text(self.cluster.radius)} of {self.cluster.centre}, with {block}.",
        ]
        if m > 2:
            lines.append(
                f"That disc then holds {m} eigenvalues. It is not claimed that all of them coincide."
            )
        return lines


def _interval(values: Interval | Disc) -> list[str] | None:
    return values.texts() if isinstance(values, Interval) else None


def _disc(values: Interval | Disc) -> dict[str, str] | None:
    if isinstance(values, Interval):
        return None
    return {"re": text(values.centre.re), "im": text(values.centre.im), "radius": text(values.radius)}

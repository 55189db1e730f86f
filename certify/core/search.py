"""The search for the first eigenvalues. A family gives its discretisations, and what can lie beyond each."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import takewhile
from typing import NamedTuple

from certify.core.errors import NotCertifiedError
from certify.core.estimates import Estimate
from certify.core.log import log_step

STALLS = 2  # so many costly levels may bring nothing new, before their precision is given up


class Level(NamedTuple):
    """The eigenvalues of one discretisation, in order, each with whether a second one has it too."""

    rows: int
    judged: Sequence[tuple[Estimate, bool]]
    covered: float = math.inf  # how many come before any eigenvalue that it may lack
    may_stall: bool = False  # whether no gain at this size points to rounding

    def trusted(self) -> list[Estimate]:
        """Those before which none is in doubt, and none can be missing."""
        agreed = takewhile(lambda pair: pair[1], self.judged)
        return [estimate for place, (estimate, _) in enumerate(agreed) if place < self.covered]


def search(
    precisions: Iterable[Iterable[Level]],
    is_enough: Callable[[list[Estimate]], bool],
    advice: str,
    least: int = 2,
) -> list[Estimate]:
    """Go through the growing levels of each precision in turn. There are too few estimates only at a limit."""
    best: list[Estimate] = []
    rows = 0
    for levels in precisions:
        most = stalls = 0
        for level in levels:
            found, rows = level.trusted(), max(rows, level.rows)
            log_step("a discretisation of %d rows settles %d eigenvalues", level.rows, len(found))
            best = max(best, found, key=len)
            if is_enough(best):
                return best
            stalls += level.may_stall and len(found) <= most
            most = max(most, len(found))
            if stalls == STALLS:
                break
    if len(best) < least:
        cause = f"did not settle with up to {rows} rows" if rows else "need more rows than the limit allows"
        raise NotCertifiedError(f"the estimates of the eigenvalues {cause}: {advice}")
    return best

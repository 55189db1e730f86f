"""A count of the zeros of the determinant that columns give, with no frames (SPEC 8.10)."""

import attrs

from checker.census.determinant import ZeroCount
from checker.frozen.shooting import Shooting


@attrs.frozen
class Determinant(ZeroCount):
    shooting: Shooting

    @property
    def plan(self) -> Shooting:
        return self.shooting

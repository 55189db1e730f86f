"""What to prove about, how finely, and by which engine."""

from collections.abc import Sequence

import attrs

from certify.band.engine import StripEngine
from certify.core.engine import Engine, JointEngine
from certify.core.errors import InputError
from certify.core.problem import Problem

LARGEST_DIGITS = 10_000


@attrs.frozen
class Request:
    operator: Problem
    digits: int
    ltp: str = "proved"
    engine: str | None = None  # by default, each that serves the problem is tried in turn
    discs_only: bool = False  # whether an engine may leave out an LTP constant that costs extra

    def __attrs_post_init__(self) -> None:
        if type(self.digits) is not int or not 0 <= self.digits <= LARGEST_DIGITS:
            raise InputError(f"the digits must be a whole number from 0 to {LARGEST_DIGITS}")
        if self.ltp not in ("proved", "paper"):
            raise InputError('the LTP route must be "proved" or "paper"')
        if self.ltp == "paper" and not StripEngine().serves(self.operator):
            raise InputError("the paper's strip bound is stated only for the cubic oscillator p^2 + i*x^3")
        if not self.engines:
            names = " or ".join(engine.name for engine in self._offered)
            raise InputError(f"the engine must be {names} here, and not {self.engine}")

    @property
    def engines(self) -> list[Engine[Problem]]:
        chosen = [engine for engine in self._offered if self.engine in (None, engine.name)]
        return [engine.adapted(self.discs_only, engine is not chosen[-1]) for engine in chosen]

    @property
    def joint_engines(self) -> Sequence[JointEngine]:
        """To name an engine is to ask for separate claims."""
        return () if self.engine or self.discs_only else self.operator.joint_engines

    @property
    def _offered(self) -> Sequence[Engine[Problem]]:
        return [StripEngine()] if self.ltp == "paper" else self.operator.engines

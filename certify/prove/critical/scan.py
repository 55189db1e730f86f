"""An operator as a function of its parameter, and the range in which to search."""

from typing import Self

import attrs
from gmpy2 import mpq

from certify.core.abilities import HasFreeParameter, with_free_parameter
from certify.core.errors import InputError
from certify.core.estimates import Seed
from certify.core.following import FollowsParameter
from certify.core.formula.parameters import FreeParameter
from certify.core.numbers import Gaussian, Json, Rational, round_up, shown
from certify.core.problem import Problem
from certify.prove.request import Request

END_MARGIN = 1e-9  # of the range: a point that is exactly at an end is found within rounding of it


@attrs.frozen
class Span:
    """The segment of parameters in which to search. Around a first guess it is only a scale."""

    first: Gaussian
    last: Gaussian
    is_guess: bool = False

    @classmethod
    def around(cls, start: Gaussian) -> Self:
        half = Gaussian(round_up(mpq(abs(complex(start)) or 1) / 8, 1))
        return cls(start + -half, start + half, is_guess=True)

    @property
    def length(self) -> float:
        return abs(complex(self.last + -self.first))

    @property
    def is_real(self) -> bool:
        return not (self.is_guess or self.first.im or self.last.im)

    def point(self, share: Rational) -> Gaussian:
        return self.first + (self.last + -self.first) * Gaussian(share)

    def share(self, at: Gaussian) -> complex:
        return complex((at + -self.first) * (self.last + -self.first).inverse())

    def holds(self, at: Gaussian, off_axis: float) -> bool:
        """A range that is not real stands for the disc of which it is a diameter."""
        is_between = abs(self.share(at) - 0.5) <= 0.5 + END_MARGIN
        return self.is_guess or (is_between and (not self.is_real or abs(at.im) <= off_axis))


@attrs.frozen
class Scan:
    problem: Problem
    varying: HasFreeParameter
    name: str
    engine: FollowsParameter
    span: Span

    @classmethod
    def of(cls, request: Request, span: Span) -> Self:
        varying = with_free_parameter(request.operator)
        engines = attrs.evolve(request, discs_only=True).engines
        engine = next((engine for engine in engines if isinstance(engine, FollowsParameter)), None)
        if varying is None or varying.parameter is None or engine is None:
            raise InputError("this operator has no parameter that can vary")
        return cls(request.operator, varying, varying.parameter.name, engine, span)

    def between(self, low: Rational, high: Rational) -> Problem:
        return self.varying.with_parameter(FreeParameter(self.name, low, high))

    def without_range(self) -> Problem:
        """For a claim that gives the parameter complex values."""
        return self.varying.with_parameter(FreeParameter(self.name, mpq(0), mpq(0), has_range=False))

    def at(self, value: Gaussian) -> Problem:
        return self.problem.at_parameter(value) if value.im else self.between(value.re, value.re)

    def sample(self, at: Gaussian, seeds: list[Seed], digits: int) -> Json:
        problem = self.at(at)
        claims = [self.engine.prove(problem, seed, digits, 0).claim for seed in seeds]
        return {"at": at.to_json(), "claims": claims}

    def place(self, at: Gaussian) -> str:
        return f"{self.name} = {shown(complex(at))}"

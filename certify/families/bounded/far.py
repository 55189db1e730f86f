"""One entry far along a lattice: its period, and a box round its values there. The boxes are only estimates."""

import math
from functools import cached_property, reduce

import attrs
import numpy as np
from flint import acb, arb, ctx

from certify.core.formula.balls import enclose, real_ball
from certify.core.formula.calculus import derivative, mapped, substitute
from certify.core.formula.sites import past_jumps, polynomial, with_jumps_at
from certify.core.formula.tree import Call, Quotient, Tree, calls, parts, symbols
from certify.core.formula.values import evaluate_array, with_named_jumps
from certify.core.numbers import Rational
from certify.families.bounded.floquet import Array

LONGEST_PERIOD = 256  # cells
SAMPLED_CELLS = 2**15
NEAREST_HORIZON = 64  # cells; up to there at least, the checker looks at each
FAR, FURTHER = 2**40, 2**80
UNBOUNDED_GROWTH = 1000  # from the one to the other
SPARE_BITS = 96  # which a phase loses so far out


@attrs.frozen(slots=False, eq=False)
class Entry:
    tree: Tree
    parameter: Rational

    @cached_property
    def waves(self) -> dict[Call, int | None]:
        """The calls that keep oscillating, each with its period if it has one."""
        found = {}
        with ctx.workprec(192):
            for call in calls(self.tree):
                phase = self._phase(call) if call.name in ("sin", "cos", "exp") else []
                if phase[1:] and all(c.imag.is_zero() for c in phase[1:]):
                    is_linear = len(phase) == 2 and "parameter" not in symbols(
                        derivative(call.arguments[0], "n")
                    )
                    found[call] = _denominator(phase[1].real / (2 * arb.pi())) if is_linear else None
        return found

    def _phase(self, call: Call) -> list[acb]:
        argument = polynomial(call.arguments[0], self.parameter)
        return (
            [] if argument is None else (argument * acb(0, -1) if call.name == "exp" else argument).coeffs()
        )

    @property
    def periods(self) -> set[int]:
        return {period for period in self.waves.values() if period} | {1 + ("(-1)^n" in symbols(self.tree))}

    @cached_property
    def _past_jumps(self) -> dict[int, tuple[int, Tree]]:
        """For each way, a distance from 0 beyond which no jump lies, and the entry there."""
        found = {}
        for way in (1, -1):
            tried = (
                (2**k, past_jumps(self.tree, way * 2**k, way)) for k in range(SAMPLED_CELLS.bit_length())
            )
            found[way] = next(((n, plain) for n, plain in tried if plain is not None), (0, self.tree))
        return found

    def plain_at(self, n: int) -> Tree:
        """A tree with the entry's value in this cell, which is quicker to evaluate."""
        distance, plain = self._past_jumps[-1 if n < 0 else 1]
        return plain if abs(n) >= distance else self.tree

    def furthest_feature(self) -> float:
        """How far from 0 a jump, a wall or a well lies."""
        inner = [
            part.arguments[-1]
            for part in parts(self.tree)
            if isinstance(part, Call | Quotient) and part not in self.waves
        ]
        with ctx.workprec(192):
            found = [
                each.coeffs() for tree in inner if (each := polynomial(tree, self.parameter)) is not None
            ]
            centres = [c[-2] / c[-1] / (len(c) - 1) for c in found if len(c) > 1]
        return max((abs(float(centre.real)) for centre in centres), default=0)

    def is_bounded(self, way: int) -> bool:
        period = math.lcm(2, *self.periods)
        classes = range(min(period, 2 * LONGEST_PERIOD))
        with ctx.workprec(256):
            near, far = (
                reduce(arb.max, (self._boxed_at(way * (n + k), period).abs_upper() for k in classes))
                for n in (FAR, FURTHER)
            )
            return bool(far.is_finite() and far <= UNBOUNDED_GROWTH * near + 1e-30)

    def box(self, start: int, step: int) -> acb:
        """For the cells start, start + step, …, where the step is the lattice's period with a sign."""
        if "n" not in symbols(self.tree):
            return self._at(self.tree, start, {})
        with ctx.workprec(ctx.prec + SPARE_BITS):
            samples = self._samples(step)[abs(start) :: abs(step)]
            with np.errstate(invalid="ignore"):
                sides = [
                    np.nan_to_num(sign * part, nan=-np.inf)
                    for part in (samples.real, samples.imag)
                    for sign in (1, -1)
                ]
            extremes = {0, *(int(side.argmax()) for side in sides if len(side))}
            balls = [self._at(self.tree, start + step * k, {}) for k in extremes]
            horizon = -(-max(NEAREST_HORIZON - abs(start), abs(start)) // abs(step))
            balls += [self._boxed_at(start + step * k, step) for k in (horizon, FAR)]
            return reduce(acb.union, balls)

    def _at(self, tree: Tree, n: int, boxes: dict[str, acb]) -> acb:
        site = {"n": acb(n), "(-1)^n": acb(1 - 2 * (n % 2)), "parameter": acb(real_ball(self.parameter))}
        return enclose(with_jumps_at(tree, n), site | boxes)

    def _boxed_at(self, n: int, period: int) -> acb:
        """With its whole range for each wave that does not have this period."""
        boxes: dict[str, acb] = {}

        def boxed(part: Tree) -> Tree:
            if not isinstance(part, Call) or part not in self.waves:
                return mapped(part, boxed)
            if (own := self.waves[part]) and period % own == 0:
                return part
            phase = acb(arb(0, 4), self._phase(part)[0].imag)
            name = f"wave {len(boxes)}"
            boxes[name] = (acb(0, 1) * phase).exp() if part.name == "exp" else getattr(phase, part.name)()
            return name

        return self._at(boxed(self.tree), n, boxes)

    @cached_property
    def _sampled(self) -> dict[int, Array]:
        return {}

    def _samples(self, step: int) -> Array:
        """By the distance from 0. A periodic wave is taken near 0, so that rounding hides nothing small."""
        if step not in self._sampled:
            cells = np.sign(step) * np.arange(SAMPLED_CELLS)

            def folded(part: Tree) -> Tree:
                if isinstance(part, Call) and (own := self.waves.get(part)) and step % own == 0:
                    return substitute(part, {"n": "phase"})
                return mapped(part, folded)

            tree, values = with_named_jumps(folded(self.tree), cells, self.parameter)
            self._sampled[step] = evaluate_array(tree, values | {"phase": cells % step})
        return self._sampled[step]


def _denominator(turns: arb) -> int | None:
    return next((q for q in range(1, LONGEST_PERIOD + 1) if (turns * q).contains_integer()), None)

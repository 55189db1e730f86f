"""No ball meets an operation that reads "undecided" as an answer.

Source text cannot show which values are balls, so this watches the checker while it verifies the archive.
"""

import builtins
import sys
from functools import partial

import pytest
from flint import acb, arb, fmpq
from support import SMALL, archived, verify

from checker.core.compare import is_at_most, is_less


def test_no_builtin_orders_a_ball_or_takes_its_truth(monkeypatch):
    seen = {name: set() for name in ("max", "min", "sorted", "any", "all")}

    def watched(original, *arguments, **options):
        if sys._getframe(1).f_globals["__name__"].startswith("checker"):
            values = list(arguments[0]) if len(arguments) == 1 else arguments
            seen[original.__name__].update(map(type, map(options.get("key", lambda value: value), values)))
            return original(values, **options)
        return original(*arguments, **options)

    for name in seen:
        monkeypatch.setattr(builtins, name, partial(watched, getattr(builtins, name)))
    assert [verify(archived(certificate)).reason for certificate in SMALL] == [None] * len(SMALL)
    assert all(seen.values())
    assert [name for name, types in seen.items() if types & {arb, acb}] == []


@pytest.mark.parametrize("compare", [is_less, is_at_most])
@pytest.mark.parametrize(
    "undecided", [arb(1, 1), arb.nan(), arb.pos_inf(), arb.neg_inf(), arb(0, arb.pos_inf())]
)
def test_an_undecided_comparison_proves_neither_side(compare, undecided):
    assert not compare(undecided, 1)
    assert not compare(1, undecided)


@pytest.mark.parametrize("kind", [int, fmpq, arb])
def test_equality_is_at_most_and_not_less(kind):
    assert is_at_most(kind(1), 1)
    assert not is_less(kind(1), 1)
    assert is_less(kind(1), 2)
    assert is_at_most(kind(1), 2)
    assert not is_at_most(kind(2), 1)
    assert not is_less(kind(2), 1)


def test_rationals_are_compared_exactly():
    third = fmpq(1, 3)
    assert is_at_most(third, third)
    assert is_less(third, third + fmpq(1, 10**100))

"""One random request, and the independent values that judge its answer."""

import random
from collections.abc import Callable, Sequence
from typing import NamedTuple


class Value(NamedTuple):
    """An eigenvalue by another method, and a generous estimate of that method's error."""

    value: complex
    error: float


class Case(NamedTuple):
    source: object  # as `certify.produce` takes it
    indices: Sequence[int]
    options: dict[str, object]  # the other keywords of `certify.produce`
    reference: Callable[[], dict[int, Value]]  # by index, for each of `indices`


def magnitude(draw: random.Random, lowest: float, highest: float) -> float:
    """Two significant digits, with a logarithm that is uniform between these powers of ten."""
    return float(f"{10 ** draw.uniform(lowest, highest):.1e}")


def complex_text(z: complex) -> str:
    return f"({z.real:.2g} + {z.imag:.2g}*i)"


def selection(draw: random.Random, highest: int) -> tuple[list[int], dict[str, object]]:
    """A quarter of the requests are for one high index, and a third of the others ask for the order too."""
    options: dict[str, object] = {"digits": draw.choice([6, 12, 20, 31, 50])}
    if draw.random() < 1 / 4:
        return [draw.randint(max(1, highest // 4), highest)], options
    return list(range(1, min(draw.randint(1, 6), highest) + 1)), options | {"complete": draw.random() < 1 / 3}

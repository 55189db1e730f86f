"""One random request, and the independent values that judge its answer."""

import random
from collections.abc import Callable, Iterable, Sequence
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
    # Where the reference raises ArithmeticError, this judges the value but not its place: the eigenvalue near a point.
    nearby: Callable[[complex], Value] | None = None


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


def stable_values(
    pairs: Iterable[Sequence[Sequence[complex]]],
    indices: Sequence[int],
    key: Callable[[complex], float] = lambda z: z.real,
) -> dict[int, Value]:
    """From the first pair of discretisations that agree on all the eigenvalues up to the last index."""
    count = indices[-1]
    for pair in pairs:
        coarse, fine = (_ordered(values, key)[: count + 1] for values in pair)
        if min(len(coarse), len(fine)) <= count:
            continue
        spread = max(abs(z - fine[0]) for z in fine) / count
        errors = [abs(a - b) for a, b in zip(coarse, fine, strict=True)]
        if all(error < 1e-7 * spread + 1e-11 * abs(z) for error, z in zip(errors, fine, strict=True)):
            slack = 1e-7 * spread + 1e-10 * max(map(abs, fine))
            return {k: Value(fine[k - 1], 100 * errors[k - 1] + slack) for k in indices}
    raise ArithmeticError("no two discretisations of the reference agree")


def _ordered(values: Sequence[complex], key: Callable[[complex], float]) -> list[complex]:
    """Keys that agree to rounding are a tie, which goes by the imaginary part."""
    rising = sorted(map(complex, values), key=key)
    for k in range(len(rising) - 1):
        a, b = rising[k : k + 2]
        if abs(key(a) - key(b)) < 1e-7 * abs(a - b) + 1e-13 * abs(a) and a.imag > b.imag:
            rising[k : k + 2] = b, a
    return rising

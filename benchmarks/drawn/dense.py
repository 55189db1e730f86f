"""Reference eigenvalues of a matrix or a pencil: by LAPACK where doubles suffice, and else by Arb."""

import random
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np
from flint import acb, acb_mat, arb, ctx
from numpy.typing import NDArray
from scipy import linalg

from drawn.case import Value, magnitude

Array = NDArray[np.complex128]
Kind = Callable[[complex], Any]  # makes a number: `complex` a double, and `ball` one at Arb's precision
Build = Callable[[Kind], Any]  # makes a matrix of such numbers

KEYS: dict[str, Callable[[complex], float]] = {
    "real": lambda z: z.real,
    "modulus": abs,
    "largest-real": lambda z: -z.real,
    "largest-imaginary": lambda z: -z.imag,
    "largest-modulus": lambda z: -abs(z),
}
SHARP = 1e-7  # an error, relative to the largest of the values that are asked for
GENEROSITY = 100  # of an error in doubles; keys that tie only within it need more precision
LARGEST_PRECISE = 320
SHIFT = 0.3137 + 0.7291j  # it is no eigenvalue of a pencil, in units of its scale
INFINITE = 1e30  # in the same units


def coefficient(draw: random.Random, lowest: float, highest: float, is_complex: bool = False) -> complex:
    """A magnitude with a sign, or with any phase. Each part has two digits."""
    phase = np.exp(2j * np.pi * draw.random()) if is_complex else complex(draw.choice([1, -1]))
    z = magnitude(draw, lowest, highest) * phase
    return complex(float(f"{z.real:.1e}"), float(f"{z.imag:.1e}"))


def overall_scale(draw: random.Random) -> float:
    return draw.choice([1.0, 1.0, float(f"1e{draw.randint(-3, 3)}"), float(f"1e{draw.randint(-9, 9)}")])


def decimal(z: complex) -> str:
    """The shortest decimal that rounds to this double. The references take an entry to be that decimal."""
    z = complex(z)
    return f"({z.real!r} + {z.imag!r}*i)" if z.imag else f"({z.real!r})"


def ball(z: complex) -> acb:
    return acb(repr(complex(z).real), repr(complex(z).imag))


def as_written(matrix: Array) -> Build:
    return lambda kind: np.array([list(map(kind, row)) for row in matrix.tolist()])


def by_index(values: Iterable[Value], indices: Sequence[int], order: str = "real") -> dict[int, Value]:
    """Keys that agree within their errors tie. The imaginary part decides next, and then the real part."""

    def ranked(group: list[Value], keys: list[Callable[[complex], float]]) -> list[Value]:
        if not keys or len(group) < 2:
            return group
        ties: list[list[Value]] = []
        for value in sorted(group, key=lambda value: keys[0](value.value)):
            last = ties[-1][-1] if ties else None
            if last is None or keys[0](value.value) - keys[0](last.value) > value.error + last.error:
                ties.append([])
            ties[-1].append(value)
        return [value for tie in ties for value in ranked(tie, keys[1:])]

    listed = ranked(list(values), [KEYS[order], lambda z: z.imag, lambda z: z.real])
    return {index: listed[index - 1] for index in indices}


def times(scale: float, values: dict[int, Value]) -> dict[int, Value]:
    return {index: Value(scale * value, scale * error) for index, (value, error) in values.items()}


def reference(build: Build, indices: Sequence[int], order: str = "real") -> dict[int, Value]:
    """Doubles serve if every eigenvalue that could come as early as these is sharp."""
    values = _in_doubles(_without_skin(build(complex)))
    found = by_index(values, indices, order)
    last = max(KEYS[order](value) for value, _ in found.values())
    unit = max(abs(value) for value, _ in found.values()) + 1e-3 * np.median([abs(z) for z, _ in values])
    sharper = by_index((Value(value, error / GENEROSITY) for value, error in values), indices, order)
    is_ranked = all(abs(sharper[k].value - value) <= 2 * error for k, (value, error) in found.items())
    if is_ranked and all(
        error <= SHARP * unit for value, error in values if KEYS[order](value) - min(error, unit) <= last
    ):
        return found
    return by_index(precise(build), indices, order)


def converged(
    section: Callable[[int, Kind], Any], indices: Sequence[int], largest: int = 2600
) -> dict[int, Value]:
    """For an operator: `section(k, kind)` is a truncation that grows with k, until two in a row agree."""
    previous = None
    for step in range(12):
        if len(section(step, complex)) > largest:
            break
        found = reference(partial(section, step), indices)
        if previous is not None:
            moves = {index: abs(found[index].value - previous[index].value) for index in indices}
            unit = max(abs(value) for value, _ in found.values())
            if all(move <= SHARP * unit + 2 * found[index].error for index, move in moves.items()):
                return {k: Value(value, error + 2 * moves[k]) for k, (value, error) in found.items()}
        previous = found
    raise ArithmeticError("no two truncations agree")


def precise(a: Build, b: Build | None = None) -> list[Value]:
    """The finite eigenvalues. Two runs, with different noise in every entry, must agree."""
    if len(doubles := a(complex)) > LARGEST_PRECISE:
        raise ArithmeticError(f"doubles do not suffice, and {len(doubles)} rows are too many for Arb")
    scale = (np.abs(doubles).max() or 1.0) / (1.0 if b is None else np.abs(b(complex)).max())
    previous: Array = np.zeros(0, complex)
    for bits in (128, 192, 384, 768, 1536, 3072):
        with ctx.workprec(bits):
            values = _with_noise(*(m and acb_mat(m(ball).tolist()).mid() for m in (a, b)), float(scale))
        if len(values) == len(previous):
            errors = np.abs(values[:, None] - previous[None, :]).min(axis=1)
            if np.all(errors <= 1e-10 * np.abs(values) + 1e-20 * scale):
                return [Value(z, 2 * e + 1e-15 * abs(z)) for z, e in zip(values, errors, strict=True)]
        previous = values
    raise ArithmeticError("no two precisions agree")


def _with_noise(a: acb_mat, b: acb_mat | None, scale: float) -> Array:
    """The noise splits Jordan blocks, on which the iteration would crawl."""
    draws = np.random.default_rng(ctx.prec).standard_normal((a.nrows(), a.nrows()))
    noise = acb_mat(draws.tolist()) * arb(2) ** (16 - ctx.prec)
    if b is None:
        return np.array(list(map(complex, (a + noise * scale).eig(algorithm="approx"))))
    shift = acb(SHIFT * scale)
    inverse = (a - b * shift).solve(b, algorithm="approx") + noise / scale
    values = np.array([complex(shift + 1 / z.mid()) for z in inverse.eig(algorithm="approx")])
    return values[np.abs(values) < INFINITE * scale]


def _in_doubles(matrix: Array) -> list[Value]:
    """Each error is the rounding times the condition number."""
    rounding = 4e-15 * float(np.abs(matrix).sum(axis=1).max())
    if np.array_equal(matrix, matrix.conj().T):
        return [Value(complex(z), 4 * rounding) for z in np.linalg.eigvalsh(matrix)]
    values, left, right = linalg.eig(matrix if matrix.imag.any() else matrix.real, left=True)
    overlaps = np.maximum(np.abs((left.conj() * right).sum(axis=0)), 1e-100)
    return [Value(complex(z), rounding / overlap) for z, overlap in zip(values, overlaps, strict=True)]


def _without_skin(matrix: Array) -> Array:
    """With hops of one length, the determinant holds only the products of the hops out and back."""
    rows, columns = np.nonzero(matrix)
    if len(set(np.abs(rows - columns).tolist()) - {0}) != 1:
        return matrix
    return np.asarray(np.diag(np.diag(matrix)) + np.sqrt(matrix * matrix.T) * (1 - np.eye(len(matrix))))

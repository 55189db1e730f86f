"""How far to the right the large roots of a retarded delay equation can lie."""

from collections.abc import Callable

import numpy as np

from certify.core.formula.calculus import derivative, mapped
from certify.core.formula.tree import ONE, Call, Tree, degree, parts, symbols
from certify.core.formula.values import evaluate_array
from certify.determinant.boundary import BoundaryProblem
from certify.determinant.estimates.symbol import Array, constant

RADII = np.geomspace(1e-6, 1e14, 160)
SAMPLES = 48  # of the phases of λ and of the exponentials
NEAR_ZERO = 0.5  # a determinant that differs from its leading term by this share may vanish for other phases
NEAR_LEADING = 1e-3  # it must differ by less on the largest circle
LARGEST_EXPONENT = 200.0
BISECTIONS = 16


def rightmost_bound(boundary: BoundaryProblem) -> Callable[[float], float] | None:
    """The largest real part of a root of at least a given modulus. None unless the problem is of retarded type.

    That is a characteristic matrix, rational in λ and in some exp(−τλ), with none of those in its leading term.
    """
    terms = [term for condition in boundary.conditions for term in condition]
    calls = {part for term in terms for part in parts(term.coefficient) if _is_call_of_eigenvalue(part)}
    if not _is_matrix(boundary) or not all(map(_is_delay, calls)):
        return None
    delays = sorted(calls, key=repr)
    rates = np.array([constant(derivative(delay, "lambda")) / constant(delay) for delay in delays]).real
    phases = np.exp(2j * np.pi * np.random.default_rng(0).random((1 + len(delays), SAMPLES)))
    entries = [
        (row, term, _named(term.coefficient, delays))
        for row, condition in enumerate(boundary.conditions)
        for term in condition
    ]

    def logarithms(radii: Array, real_parts: Array) -> Array:
        """Of the determinant, with each exponential as large as it is at that real part, and of any phase."""
        values = {"lambda": radii[:, None] * phases[0]}
        for k, delay in enumerate(delays):
            values[f"delay {k}"] = constant(delay) * np.exp(rates[k] * real_parts)[:, None] * phases[k + 1]
        matrix = np.zeros((len(radii), SAMPLES, len(boundary.orders), len(boundary.orders)), complex)
        for row, term, tree in entries:
            matrix[..., row, term.unknown] += evaluate_array(tree, values) * values["lambda"] ** term.power
        sign, size = np.linalg.slogdet(matrix)
        return np.asarray(size + 1j * np.angle(sign))

    far = logarithms(RADII[-2:], RADII[-2:])[:, 0]
    growth = np.round((far[1] - far[0]).real / np.log(RADII[-1] / RADII[-2]))
    leading = far[1] + growth * np.log(RADII[:, None] / RADII[-1] * phases[0] / phases[0, 0])

    def deviations(real_parts: Array) -> Array:
        return np.asarray(np.abs(np.exp(logarithms(RADII, real_parts) - leading) - 1).max(axis=1))

    if not deviations(np.zeros(len(RADII)))[-1] < NEAR_LEADING:
        return None
    unit = 1 / np.abs(rates).max() if delays else 1.0
    low, high = np.full(len(RADII), -np.arcsinh(LARGEST_EXPONENT)), np.arcsinh(RADII / unit)
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        is_clear = deviations(unit * np.sinh(middle)) < NEAR_ZERO
        low, high = np.where(is_clear, low, middle), np.where(is_clear, middle, high)
    bounds = np.where(low > -np.arcsinh(LARGEST_EXPONENT), unit * np.sinh(high), -np.inf)
    bounds = np.maximum.accumulate(bounds[::-1])[::-1]
    return lambda modulus: float(bounds[max(int(np.searchsorted(RADII, modulus)) - 2, 0)])


def _is_matrix(boundary: BoundaryProblem) -> bool:
    """Whether each equation is u′ = 0, and the conditions hold only values."""
    equations = [equation for piece in boundary.pieces for equation in piece]
    is_constant = all(len(terms) == 1 and terms[0][1:] == (1, 0, ONE) for terms in equations)
    is_plain = boundary.left.is_regular and boundary.right.is_regular and not boundary.interfaces
    return is_constant and is_plain and len(boundary.conditions) == len(boundary.orders)


def _is_call_of_eigenvalue(tree: Tree) -> bool:
    return isinstance(tree, Call) and "lambda" in symbols(tree)


def _is_delay(tree: Tree) -> bool:
    if not isinstance(tree, Call) or tree.name != "exp" or degree(tree.arguments[0], "lambda") != 1:
        return False
    rate = constant(derivative(tree.arguments[0], "lambda"))
    return rate.real < 0 and not rate.imag


def _named(tree: Tree, delays: list[Tree]) -> Tree:
    """With a symbol for each exponential."""
    return (
        f"delay {delays.index(tree)}" if tree in delays else mapped(tree, lambda part: _named(part, delays))
    )

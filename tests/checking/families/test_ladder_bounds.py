"""Ladder operators against explicit matrices: their rows, their weights and their symmetry (SPEC 4.12)."""

from collections import defaultdict
from functools import reduce
from itertools import product
from math import perm

import numpy as np
import pytest
from equations import value
from flint import fmpq
from statements import OPEN, dense, is_self_conjugate, ladder, problem, term
from support import condition_of

from checker.band.fock import Fock
from checker.band.ladders import collected
from checker.core.errors import InvalidError, RejectedError
from checker.core.exact import Complex
from checker.core.schema import Node

A, AB, ABC = (dict.fromkeys(names) for names in ("a", "ab", "abc"))
ONE_MODE = {
    "1": [(3 + 1j, "22"), (1, "22", 1, 1), (2 - 1j, "11"), (5, "00", 1, 1), (0.5j, "00", 0, 1)],
    "(3 + i)/4": [(0.5 - 0.25j, "30"), (0.25, "01", 1, 0), (1j, "12", 1, 1), (0.5j, "30")],
}
TWO_MODES = {
    "1": [(4, "33 00"), (3 + 1j, "00 33"), (-9, "11 00"), (-0.5, "11 11"), (2, "22 11"), (7, "00 00")],
    "i/2": [(1 + 0.5j, "10 02"), (0.5, "21 00")],
}
THREE_MODES = {
    "1": [(3, "11 00 00"), (4, "00 11 00"), (2 + 1j, "00 00 11"), (0.5j, "10 00 01"), (1, "00 10 00")]
}
COORDINATES = {
    "1": [(1, "02 00"), (2, "20 00"), (0.5j, "11 00"), (1, "00 11"), (0.25 + 1j, "10 01"), (1j, "31 00")]
}
BOUNDED = {
    "levels": (A, ONE_MODE, 2, 1 + 0.25j),
    "two modes": (AB, TWO_MODES, 1, 1),
    "three modes": (ABC, THREE_MODES, 1, 2 - 0.5j),
}
QUANTA = 4


def states(modes, levels, quanta):
    found = (n for n in product(range(quanta + 1), repeat=modes) if sum(n) <= quanta)
    return list(product(sorted(found, key=lambda n: (sum(n), [-k for k in n])), range(levels)))


def terms(parts):
    return [(complex(value(e)) * t[0], *term(*t)[1:]) for e, listed in parts.items() for t in listed]


def explicit(modes, parts, levels, quanta):
    lowering, kept = np.diag(np.sqrt(np.arange(1.0, quanta + 9)), 1), states(len(modes), levels, quanta)
    occupations, own = np.array([n for n, _ in kept]), np.array([j for _, j in kept])

    def factor(scale, powers, n):
        letters = (lowering.T, lowering)
        if scale:
            letters = (-1j * scale * (lowering.T - lowering), (lowering.T + lowering) / (2 * scale))
        return np.matmul(*map(np.linalg.matrix_power, letters, powers))[np.ix_(n, n)]

    return sum(
        reduce(
            np.multiply, map(factor, modes.values(), powers, occupations.T), c * np.outer(own == j, own == k)
        )
        for c, powers, j, k in terms(parts)
    )


def basis(case, quanta=QUANTA):
    return problem(ladder(*case)).basis(Node({"quanta": quanta}))


@pytest.mark.parametrize("case", [*BOUNDED.values(), ({"x": 0.75, "b": None}, COORDINATES, 1)])
def test_the_rows_are_those_of_the_explicit_matrix(case):
    count, own = len(states(len(case[0]), case[2], QUANTA)), basis(case)
    own.rows(2)  # the later rows are added to these
    rows, whole = dense(own.rows(count)), explicit(*case[:3], QUANTA + 4)
    assert rows == pytest.approx(whole[:count, : rows.shape[1]])
    assert not whole[:count, rows.shape[1] :].any()
    assert max(abs(j - k) for j, k in np.argwhere(whole) if min(j, k) < count) <= own.reach


def specified(case, occupation, level):
    """Δ and Γ for each mode, as SPEC.md defines them."""
    _, parts, _, rotation = case
    hermitian = defaultdict(complex)
    for c, powers, j, k in terms(parts):
        hermitian[powers, j, k] += rotation * c / 2
        hermitian[tuple(p[::-1] for p in powers), k, j] += np.conj(rotation * c) / 2
    t = np.sqrt(np.add(occupation, max(np.max(powers) for powers, _, _ in hermitian)))
    delta, gamma = np.zeros((2, len(t)))
    for (powers, j, k), c in hermitian.items():
        g, is_own_adjoint = np.sum(powers, axis=1), j == k and all(m == n for m, n in powers)
        if j == level and is_own_adjoint and np.count_nonzero(g) <= 1:
            delta[g.argmax()] += c.real * perm(occupation[g.argmax()], g.max() // 2)
        elif j == level:
            shares = g / g.sum() if g.any() else np.eye(len(g))[0]
            gamma += (max(0, -c.real) if is_own_adjoint else abs(c)) * shares * t ** g.sum()
    return delta.sum(), gamma.sum()


@pytest.mark.parametrize("case", [*BOUNDED.values(), (AB, {"1": [(1, "11 00"), (1j, "00 00", 1, 0)]}, 2, 1)])
def test_the_weights_are_those_specified_and_bound_the_hermitian_part(case):
    weights, kept = problem(ladder(*case)).weights(), states(len(case[0]), case[2], QUANTA)
    delta, gamma = np.transpose([specified(case, *state) for state in kept])
    assert [float(weights.weight(*state)) for state in kept] == pytest.approx(delta - gamma)
    assert [float(weights.edge(*state)) for state in kept] == pytest.approx(gamma)
    turned = case[3] * explicit(*case[:3], QUANTA)
    assert np.linalg.eigvalsh((turned + turned.conj().T) / 2 - np.diag(delta - gamma)).min() > -1e-9


@pytest.mark.parametrize(("name", "total"), [("levels", 40), ("two modes", 9), ("three modes", 3)])
def test_the_floor_is_the_least_later_weight(name, total):
    case = BOUNDED[name]
    weights = problem(ladder(*case)).weights()
    later = [state for state in states(len(case[0]), case[2], total + 2) if sum(state[0]) >= total]
    assert float(weights.floor(total)) == pytest.approx(min(float(weights.weight(*state)) for state in later))


@pytest.mark.parametrize("size", [1, 1 / 1024])
def test_there_is_no_floor_until_the_weights_rise(size):
    """They are n(n − 1) − 10n, which falls until n = 5.5, and is negative until n = 11."""
    weights = problem(ladder(A, {"1": [(size, "22"), (-10 * size, "11")]})).weights()
    assert float(weights.floor(6)) == pytest.approx(-30 * size)
    with pytest.raises(RejectedError, match=r"ladder\.tail"):
        weights.floor(5)


def test_the_energy_is_that_of_the_rotated_operator():
    case = BOUNDED["three modes"]
    energy = basis(case).energy(Complex(fmpq(3), fmpq(5)), fmpq(7), 10, Node(None))
    assert float(energy.bound) == pytest.approx((case[3] * (3 + 5j)).real + abs(case[3]) * 7)
    assert energy.floor.overlaps(problem(ladder(*case)).weights().floor(3))


def test_a_section_charges_each_row_past_the_first():
    case, own = BOUNDED["two modes"], basis(BOUNDED["two modes"], 7)
    section = own.real_part_section(36)
    later = states(2, 1, 12)[36 : 36 + own.reach]
    assert list(map(float, section.edges)) == pytest.approx(
        [0] * 36 + [specified(case, *s)[1] for s in later]
    )
    assert section.error == 0


@pytest.mark.parametrize(
    ("listed", "condition"),
    [
        ([(1 / 8, "11")], None),
        ([(1, "11"), (1, "30"), (-1, "03"), (1j, "44")], None),
        ([(1, "11"), (1, "40"), (-1, "04")], "core"),
        ([(1, "00")], "dominance"),
        ([(1j, "11")], "dominance"),
        ([(-1 / 8, "11")], "dominance"),
        ([(1, "11"), (1, "20")], "dominance"),
    ],
)
def test_only_an_operator_that_grows_is_admissible(listed, condition):
    assert condition_of(problem(ladder(A, {"1": listed})).prove_admissible) == (
        condition and f"ladder.{condition}"
    )


NUMBER, NUMBERS = (1, "11"), [(1, "11 00"), (1, "00 11")]
SPIN = [(1, "11"), (1, "11", 1, 1), (1, "00", 0, 1), (2, "00", 1, 0)]
SYMMETRIES = [
    (True, A, {"sqrt(2)": [NUMBER, (1, "10")]}, 1),
    (True, A, {"1": [NUMBER, (1j, "10"), (2j, "01"), (1, "20")]}, 1),
    (True, A, {"1": [NUMBER], "i*sqrt(2)": [(1, "12"), (2, "10")]}, 1),
    (True, A, {"1": [NUMBER], "i": [(1j, "22")]}, 1),
    (False, A, {"1": [NUMBER], "i": [(1, "22")]}, 1),
    (False, A, {"1": [NUMBER], "1 + i": [(1, "22")]}, 1),
    (False, A, {"1": [NUMBER], "1 + i": [(1, "10"), (1, "01")]}, 1),
    (False, A, {"1": [NUMBER, (1j, "10"), (2, "01")]}, 1),
    (False, A, {"1": [NUMBER, (1j, "20"), (1, "02")]}, 1),
    (True, AB, {"1": [(1 + 1j, "11 00"), (1 - 1j, "00 11"), (1, "10 01"), (1, "01 10")]}, 1),
    (False, AB, {"1": [(1 + 1j, "11 00"), (2 - 1j, "00 11"), (1, "10 01"), (1, "01 10")]}, 1),
    (True, AB, {"1": [*NUMBERS, (1j, "10 01"), (2j, "01 10"), (1, "10 00")]}, 1),
    (True, A, {"1": [*SPIN[:2], (1, "00", 0, 1), (1, "00", 1, 0), (1j, "00"), (-1j, "00", 1, 1)]}, 2),
    (False, A, {"1": [*SPIN, (1j, "00"), (1j, "00", 1, 1)]}, 2),
    (True, A, {"1": [NUMBER, (2, "11", 1, 1), (1j, "00", 0, 1), (3j, "00", 1, 0), (1, "10")]}, 2),
    (False, A, {"1": [NUMBER, (2, "11", 1, 1), (1j, "00", 0, 1), (3, "00", 1, 0)]}, 2),
    (True, A, {"1": [(1, "11", 1, 1), (1 + 1j, "10", 0, 1), (1 - 1j, "10", 2, 1)]}, 3),
]


@pytest.mark.parametrize(("symmetric", "modes", "parts", "levels"), SYMMETRIES)
def test_a_symmetry_is_detected_just_if_the_spectrum_has_it(symmetric, modes, parts, levels):
    assert is_self_conjugate(np.linalg.eigvals(explicit(modes, parts, levels, 3))) == symmetric
    assert problem(ladder(modes, parts, levels)).has_conjugate_symmetry == symmetric
    assert not problem(ladder(modes, parts, levels, parameter=OPEN)).has_conjugate_symmetry


def test_the_theorem_states_the_whole_operator():
    parts = {"1": [(1, "12 00"), (-2j, "00 10", 0, 1)], "1 + pi": [(1 + 2j, "00 02", 1, 1), (-1, "00 00")]}
    stated = problem(ladder({"x": 2, "b": None}, parts | {"2*pi": [(1j, "01 00"), (1 - 1j, "00 00")]}, 2))
    assert f"{stated}{stated.setting}" == (
        "the operator x*px^2*E[0,0] - 2*i*bdag*E[0,1] + (1 + pi)*((1 + 2*i)*b^2*E[1,1] - 1*E[0,0])"
        " + 2*pi*(i*px*E[0,0] + (1 - 1*i)*E[0,0]), on L^2(R) for x times l^2(N) for b"
        " times C^2 for the matrix units E[j,k]"
    )


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        (ladder({"x": None}, {"1": [NUMBER]}), "expected a, b, c"),
        (ladder({"a": 1}, {"1": [NUMBER]}), "expected a, b, c"),
        (ladder(AB, {"1": NUMBERS}) | {"modes": [["a", None]] * 2}, "each once"),
        *((ladder(A, {"1": [NUMBER]}, parameter=OPEN | {"name": s}), "each once") for s in ("adag", "E")),
        (ladder(A, {"1": NUMBERS}), "powers for each mode"),
        (ladder(A, {"1": [(1, "11", 0, 1)]}), "levels that exist"),
        (ladder(A, {"1": [(1, "11", 2, 0)]}), "levels that exist"),
        *((ladder({"x": scale}, {"1": [NUMBER]}), "a positive scale") for scale in ("0", "-1/2")),
        (ladder({"x": 1, "y": 1}, {"1": [(1, "99 98")]}), f"terms in ladder operators is {19**2 * 18**2},"),
        (ladder({"x": 2**3000}, {"1": [(5, "99")]}), f"ladder operators is {19**2 * (3 + 64 * 3001)},"),
    ],
)
def test_a_statement_of_the_wrong_shape_is_invalid(statement, cause):
    with pytest.raises(InvalidError, match=cause):
        problem(statement)


@pytest.mark.parametrize(("modes", "levels"), [(1, 1), (2, 1), (3, 2)])
def test_each_position_has_the_quanta_of_its_state(modes, levels):
    listed = states(modes, levels, 3)
    assert [Fock(modes, levels).quanta(k) for k in range(len(listed))] == [sum(n) for n, _ in listed]


def test_like_terms_are_added():
    amounts = [Complex(fmpq(1), fmpq(2)), Complex(fmpq(3), fmpq(5))]
    assert collected(("term", amount) for amount in amounts) == {"term": (4, 7)}

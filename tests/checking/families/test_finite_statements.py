"""Matrices, pencils and chains against explicit arrays (SPEC 4.9, 4.13 and 10.2)."""

import hashlib

import numpy as np
import pytest
from equations import tree, value
from flint import acb, fmpq
from scipy.linalg import eigvals
from statements import OPEN, array, chain, dense, is_self_conjugate, matrix, pencil, problem

from checker.band.tables import Table
from checker.core.errors import InvalidError, RejectedError
from checker.core.exact import Complex
from checker.core.expressions.tree import Expression
from checker.core.schema import Node

LINDBLADIAN = "1, 1+i, 1-i, 2; 3+i, 2*i, 1+2*i, 5*i; 3-i, 1-2*i, -2*i, -5*i; 4, 7*i, -7*i, 3"


@pytest.mark.parametrize(
    ("symmetric", "text"),
    [
        (True, "1, 2; 3, 5"),
        (True, "1, 2+i; 2-i, 5"),
        (True, "1, 2*i; 3*i, 5"),
        (True, "i, 2+i, 0; 3, 1, 3; 0, 2-i, -i"),
        (True, "i, 2, 0; 3, 1, 2; 0, 3, -i"),
        (True, LINDBLADIAN),
        (False, LINDBLADIAN.replace("-7*i", "7*i")),
        (False, "1, 2*i; 3, 5"),
        (False, "1, 0, 2*i; 0, 2, 0; 3, 0, 5"),
        (False, "i, 1, 0; 1, 1, 0; 0, 0, -i"),
        (False, "i, -1, 0; -1, 1, 0; 0, 0, -i"),
    ],
)
def test_a_matrix_has_a_symmetry_just_if_its_spectrum_has(symmetric, text):
    assert is_self_conjugate(eigvals(array(text))) == symmetric
    assert problem(matrix(text)).has_conjugate_symmetry == symmetric
    assert not problem(matrix(text, parameter=OPEN)).has_conjugate_symmetry


@pytest.mark.parametrize(("symmetric", "mass"), [(True, "2, 1; 1, 2"), (False, "2, 1; 1, 3")])
def test_both_matrices_of_a_pencil_need_the_same_symmetry(symmetric, mass):
    assert is_self_conjugate(eigvals(array("i, 2; 2, -i"), array(mass))) == symmetric
    assert problem(pencil("i, 2; 2, -i", mass)).has_conjugate_symmetry == symmetric
    assert not problem(pencil("i, 2; 2, -i", mass, parameter=OPEN)).has_conjugate_symmetry


CUBIC = "1, 2; 0, i", "0, 3; 1, 0", "2*i, 0; 1, 1", "1, 4; 0, 2"


def test_the_companion_has_the_determinant_of_the_polynomial():
    size, a, b, _ = problem(pencil(*CUBIC, form="polynomial")).linear()
    companion = dense(a.rows(size, None)) - (2 + 1j) * dense(b.rows(size, None))
    polynomial = sum(array(text) * (2 + 1j) ** k for k, text in enumerate(CUBIC))
    assert abs(np.linalg.det(companion)) == pytest.approx(abs(np.linalg.det(polynomial)))


def test_the_form_and_the_images_are_those_of_the_scaled_pencil():
    texts = "0, 2, 0, 0; 0, 1, i, 0; 1, 0, 3, 1; 0, 0, 0, 2", "1, 0, 0, 0; 2, 1, 0, 1; 0, 0, 1, 0; 0, i, 1, 3"
    (a, b), basis = (array(text) / 9 for text in texts), problem(pencil(*texts)).basis(Node(None))
    [form] = basis.gap_forms(Complex(fmpq(2), fmpq(1)), fmpq(1, 3), Node(None))
    shifted = a - (2 + 1j) * b
    assert dense(form) == pytest.approx(np.tril(shifted.conj().T @ shifted - np.eye(4) / 9))
    image, u = basis.adjoint_image([acb(1), acb(0, 2), acb(3), acb(4)]), np.array([1, 2j, 3, 4])
    assert list(map(complex, image.image + image.mass)) == pytest.approx([*a.conj().T @ u, *b.conj().T @ u])


@pytest.mark.parametrize("mass", ["3, 4*i; 0, 1", "3, 0; 4*i, 1"])
def test_the_scale_bounds_each_row_and_column_of_the_mass(mass):
    problem(pencil("1, 0; 0, 1", mass, scale="7.001")).prove_admissible()
    with pytest.raises(RejectedError, match=r"pencil\.scale"):
        problem(pencil("1, 0; 0, 1", mass, scale="6.999")).prove_admissible()


def explicit(size, boundary, hops, cell):
    step = np.roll(np.eye(size), 1, axis=1)
    return sum(
        np.kron(
            np.diag([complex(value(entry, n=acb(n))) for n in range(size)])
            @ (np.eye(size, k=d) if boundary == "open" else np.linalg.matrix_power(step, d % size)),
            np.outer(np.eye(cell)[j], np.eye(cell)[k]),
        )
        for (d, j, k), entry in hops.items()
    )


@pytest.mark.parametrize(
    ("size", "boundary", "cells"),
    [(4, "open", [0, 1, 2, 3]), (2, "periodic", [0, 1]), (7, "periodic", [0, 6, 1, 5, 2, 4, 3])],
)
def test_the_rows_of_a_chain_are_those_of_the_explicit_matrix(size, boundary, cells):
    hops = {(0, 0, 1): "n + i", (1, 0, 1): "2", (-1, 0, 1): "3 - n", (-2, 1, 0): "5*i", (1, 1, 1): "7"}
    order, count = [2 * n + j for n in cells for j in range(2)], 2 * size
    whole, stated = (
        explicit(size, boundary, hops, 2)[np.ix_(order, order)],
        problem(chain(size, boundary, hops, 2)),
    )
    basis, scales = stated.basis(Node(None)), np.arange(1, count + 1)
    assert dense(basis.rows(count)) == pytest.approx(whole)
    assert dense(basis.real_part_section(count).rows) == pytest.approx(whole)
    assert (
        basis.reach
        == 2 * min(size, 3 if boundary == "open" else 5) - 1
        >= np.ptp(np.argwhere(whole), 1).max()
    )
    section = stated.basis(Node({"scales": list(map(str, scales))})).real_part_section(count)
    assert dense(section.rows) == pytest.approx(whole * scales / scales[:, None])
    assert section[1:] == ([0] * count, None, 0)
    assert basis.energy(Complex(fmpq(1), fmpq(2)), fmpq(3), count, Node(None)) == ([0] * count, None, 0)


IMAGINARY_HOPS = {(0, 0, 0): "1 + n", (1, 0, 0): "i", (-1, 0, 0): "2*i"}
GAIN_AND_LOSS = {
    (0, 0, 0): "i",
    (0, 1, 1): "-i",
    (0, 0, 1): "2",
    (0, 1, 0): "2",
    (1, 1, 0): "3",
    (-1, 0, 1): "3",
}


@pytest.mark.parametrize(
    ("symmetric", "size", "boundary", "hops", "cell"),
    [
        (True, 3, "periodic", {(0, 0, 0): "n", (1, 0, 0): "2"}, 1),
        (True, 3, "open", IMAGINARY_HOPS, 1),
        (True, 4, "periodic", IMAGINARY_HOPS, 1),
        (False, 3, "periodic", IMAGINARY_HOPS, 1),
        (False, 4, "open", IMAGINARY_HOPS | {(2, 0, 0): "i"}, 1),
        (True, 3, "open", {(0, 0, 0): "n", (0, 0, 1): "i", (0, 1, 0): "2*i", (1, 0, 0): "1"}, 2),
        (True, 3, "open", GAIN_AND_LOSS, 2),
        (False, 3, "open", GAIN_AND_LOSS | {(0, 0, 0): "i*n", (0, 1, 1): "-i*n"}, 2),
        *((False, 3, "periodic", GAIN_AND_LOSS | {(1, 0, 0): one}, 2) for one in ("1", "-1")),
    ],
)
def test_a_chain_has_a_symmetry_just_if_its_spectrum_has(symmetric, size, boundary, hops, cell):
    assert is_self_conjugate(eigvals(explicit(size, boundary, hops, cell))) == symmetric
    assert problem(chain(size, boundary, hops, cell)).has_conjugate_symmetry == symmetric
    assert not problem(chain(size, boundary, hops, cell, parameter=OPEN)).has_conjugate_symmetry


@pytest.mark.parametrize(
    ("statement", "text"),
    [
        (
            chain(3, "open", {(1, 0, 0): "2"}),
            "the open chain of 3 sites with H[n,n+1] = 2, for n from 0 to 2, on C^3",
        ),
        (
            pencil(*"1234", form="polynomial"),
            "the 1 x 1 matrix polynomial A0 + w*A1 + w^2*A2 + w^3*A3 with A0[0,0]",
        ),
    ],
)
def test_the_theorem_states_the_problem(statement, text):
    assert f"{problem(statement)}{problem(statement).setting}".startswith(text)


def test_more_than_64_entries_are_named_by_the_digest_of_their_list():
    entries, lines = [[k, k, "2"] for k in range(65)], [f"H[{k},{k}] = 2" for k in range(65)]
    listed, named = (str(problem(matrix("1", size=65, entries=entries[:count]))) for count in (64, 65))
    assert listed.endswith("; ".join(lines[:64]))
    assert named.endswith(f"65 entries, SHA-256 {hashlib.sha256('; '.join(lines).encode()).hexdigest()}")


@pytest.mark.parametrize("parts", [("2", "-3/4"), ("pi", "2"), ("2", "pi"), ("-1e2", "i"), ("(-1)^n", "2")])
def test_a_plain_complex_entry_is_read_like_any_other(parts):
    entry = ["+", parts[0], ["*", parts[1], "i"]]
    assert Node([[0, 1, entry]]).read(Table).entries == {(0, 1): Node(entry).read(Expression)}


PLAIN = ["+", "1", ["*", "2", "i"]]


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        *((matrix("1; 1", entries=[[0, k, PLAIN]]), "outside the matrix") for k in (2, 3)),
        (matrix("1; 1", entries=[[-1, 0, PLAIN]]), "past a limit"),
        (matrix("1; 1", entries=[[True, 0, PLAIN]]), "expected an integer"),
        (pencil("1", "1", "1"), "with two matrices"),
        (pencil("1", "1", form="other"), "operator/form"),
        (pencil("1", "1, 1"), "outside the matrix"),
        (pencil(*CUBIC, form="polynomial", size=2**19), f"the size of the pencil is {3 * 2**19},"),
        (chain(3, "closed", {(0, 0, 0): "1"}), "operator/boundary"),
        *((chain(3, "open", {(0, 0, k): "1"}), "outside the cell") for k in (1, 2)),
        (chain(3, "open", {}, bands=[[1, 0, 0, "1"]] * 2), "given twice"),
        (chain(2**20, "open", {(0, 0, 0): "1"}, 2), "the number of sites"),
    ],
)
def test_a_statement_of_the_wrong_shape_is_invalid(statement, cause):
    with pytest.raises(InvalidError, match=cause):
        problem(statement)


def test_a_matrix_has_no_energy_to_spend():
    basis = problem(matrix("1, 2; 3, 4")).basis(Node(None))
    assert basis.energy(Complex(fmpq(1), fmpq(2)), fmpq(3), 2, Node(None)) == ([0, 0], None, 0)


def test_a_map_of_three_by_three_matrices_that_keeps_them_hermitian_has_a_symmetry():
    left = array("1, 2+i, 0; i, 3, 1; 2, 0, 1-i")
    entries = [
        [j, k, tree(f"{z.real} + {z.imag}*i")] for (j, k), z in np.ndenumerate(np.kron(left, left.conj()))
    ]
    assert problem(matrix("1", size=9, entries=entries)).has_conjugate_symmetry


def test_the_form_of_a_wide_matrix_is_its_gram_matrix():
    whole = np.random.default_rng(0).integers(1, 9, (42, 42))
    basis = problem(matrix(";".join(",".join(map(str, row)) for row in whole))).basis(Node(None))
    [form] = basis.gap_forms(
        Complex(fmpq(0), fmpq(0)), fmpq(2), Node({"rows": 42, "weight": "0", "energy": None})
    )
    assert np.array_equal(dense(form), np.tril(whole.T @ whole - 4 * np.eye(42)))


def test_a_short_ring_as_a_matrix_adds_the_hops_that_join_the_same_sites():
    bands = [
        [0, 0, 0, ["+", "n", ["*", "(-1)^n", "i"]]],
        [1, 0, 0, "2"],
        [-3, 0, 0, ["*", "3", "n"]],
        [2, 0, 0, "7"],
    ]
    size, table, mass, _ = problem(chain(4, "periodic", {}, bands=bands)).linear()
    whole = explicit(4, "periodic", {(0, 0, 0): "n + i*cos(pi*n)", (1, 0, 0): "2 + 3*n", (2, 0, 0): "7"}, 1)
    assert dense(table.rows(size, None)) == pytest.approx(whole[np.ix_([0, 3, 1, 2], [0, 3, 1, 2])])
    assert (mass, table.nodes) == (None, 4 * (5 + 5 + 1))

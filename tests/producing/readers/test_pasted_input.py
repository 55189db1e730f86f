"""Text from a paper that could be read as another operator."""

import numpy as np
import pytest
from support import read_problem

import certify
from checker.core.schema import Node


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("p^2 + x^2 + 0·1 x^4", "raised dot"),
        ("p^2 + 2·5 x^2", "raised dot"),
        ("p^2 + x^4 (2.1)", "equation number"),
        ("p^2 + x^4   (12) ", "equation number"),
        ("p^2 - sech(x)^2 (3.4a)", "equation number"),
        ({"equation": "lambda*u = -u'' + u*x^2 (2.1)", "domain": ["-inf", "inf"]}, "equation number"),
        ("a†a + σx⊗σx", "another place of ⊗"),
        (r"a†a + σz \otimes 1 + 1 \otimes σz", "another place of ⊗"),
        ("a†a⊗1 + 1⊗a†a", "another place of ⊗"),
        ("[[0, 1], [1, 0]]⊗[[1, 0], [0, -1]]", "another place of ⊗"),
        ("a†a⊗I + 1⊗σz", "identity or the imaginary unit"),
        ("2 I + σx", "identity or the imaginary unit"),
        ("a†a + (σx - 2*I)*a", "identity or the imaginary unit"),
        ("a†a + σz_10", "a spin has one number"),
        ("σz6 σz7", "a spin has one number"),
        ("σx0 + σx1", "a spin has one number"),
        ("X1 X2", "numbered sx1 to sx6"),
        ("p^2 + px*sz + x^2", "p and px both"),
        ("p^2 + a†a", "by a and by p,"),
        ("p^2 + cos 2x^2", "argument of cos in brackets"),
        ("p^2 + cos 2 x", "argument of cos in brackets"),
        ({"formula": "p^2"}, "states no operator"),
        ({"equation": "-ψ'' = λψ", "domain": [0, 1]}, "keys variable, eigenvalue and unknowns"),
        ({"equation": "tan(λ) = λ"}, "key characteristic"),
        ({"equation": "-u'' = λu", "domain": [0, 1], "conditions": "periodic"}, "write the conditions out"),
        (
            {"equation": "-u'' = λu", "domain": [0, 1], "conditions": "u(0) = 0, u(1) = 0"},
            "quotes of its own",
        ),
        ([[1, 2], [3]], "row 1 has length 2, and row 2 has 1"),
        ({"matrix": [[1, 2], [3]]}, "row 1 has length 2, and row 2 has 1"),
    ],
)
def test_it_is_refused_with_the_cause(source, cause):
    with pytest.raises(certify.InputError, match=cause):
        certify.operator(source)


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("$H = p^2 + x^4$.", "p^2 + x^4"),
        ("p^2 + cos 2x + sin πx", "p^2 + cos(2*x) + sin(pi*x)"),
        ("p^2 - i sech x tanh x", "p^2 - i*sech(x)*tanh(x)"),
        ("a†a⊗1 + 1⊗σz + (a + a†)⊗σx", "a†a + σz + (a + a†)*σx"),
        ("-d^2/dx^2 + x^2 + (i*x*sp + h.c.)", "p^2 + x^2 - x*sy"),
        ("[[i, 1], [1, -i]]", [["i", 1], [1, "-i"]]),
        ("[[I, 1], [1, -I]] + I*σy", [["i", 2], [0, "-i"]]),
        ("(1 - 0.1*I)*a†a + σz", "(1 - 0.1i)*a†a + σz"),
        ("a†a + (σx + σz)*I", "a†a + i*(σx + σz)"),
        ("sx - sz", [[-1, 1], [1, "1"]]),
        ({"characteristic": "λ = -exp(-λ)"}, {"characteristic": "λ + exp(-λ)"}),
        ({"characteristic": "tan(λ) = λ + 1"}, {"characteristic": "tan(λ) - (λ + 1) = 0"}),
    ],
)
def test_two_notations_state_one_problem(typed, plain):
    first, second = (read_problem(Node(certify.operator(each).statement())) for each in (typed, plain))
    assert str(first) == str(second)


def test_a_spin_chain_is_the_matrix_of_its_tensor_products():
    x, y, z, one = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1]), np.eye(2)
    exact = (
        -np.kron(np.kron(z, z), one) + np.kron(one, np.kron(x, y)) / 2 + 1j * np.kron(np.kron(x, one), one)
    )
    with pytest.warns(certify.NoteWarning, match="spins 1, 2 and 4, in that order"):
        assert certify.operator("-σz1 σz2 + σx2 σy4/2 + i σx1") == certify.operator(exact)


def test_a_mode_that_may_be_a_fermion_gets_a_note():
    with pytest.warns(certify.NoteWarning, match="c was read as a boson"):
        certify.operator("c†c + c + c†")


def test_a_complex_number_of_python_gets_no_note():
    assert certify.operator({"space": "Z", "bands": {0: "n^2", 1: 1j}}).notes == ()


def test_a_superscript_is_stated_with_no_brackets():
    typed = {"equation": "-u″ + x²u + x^{3}u = λu", "domain": [0, 1], "conditions": ["u(0) = u(1) = 0"]}
    assert certify.operator(typed) == certify.operator(
        typed | {"equation": "-u'' + x^2*u + x^3*u = lambda*u"}
    )


@pytest.mark.parametrize("source", ["p^2 + 2·x^4", "p^2 + x^4 * (2)", "p^2 + (2) x^4", "p^2 + x^4 sqrt (4)"])
def test_a_plain_product_is_read(source):
    assert certify.operator(source) == certify.operator("p^2 + 2*x^4")

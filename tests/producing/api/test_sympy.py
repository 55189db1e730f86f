"""A SymPy object means what the same formula means as text, or is refused."""

import subprocess
import sys

import numpy as np
import pytest
import sympy
from sympy import Float, I, Rational, Symbol

import certify

x, p, g, n = sympy.symbols("x p g n")
ordered_x, ordered_p = sympy.symbols("x p", commutative=False)


def statement(source, parameters=None):
    return certify.operator(source, parameters).statement()


@pytest.mark.parametrize(
    ("expression", "text"),
    [
        (p**2 + I * x**3, "p^2 + i*x^3"),
        (p**2 / 2 - Rational(1, 3) * x**2 + (x - 1) ** 4, "p^2/2 - x^2/3 + (x - 1)^4"),
        (3 * (p**2 + 0.1 * x**4), "3*p^2 + 0.30000000000000004*x^4"),
        (p**2 + Float("0.1234567890123456789012345") * x**2, "p^2 + 0.1234567890123456789012345*x^2"),
        (ordered_p**2 + ordered_x**2 + ordered_x * ordered_p - ordered_p * ordered_x, "p^2 + x^2 + i"),
    ],
)
def test_a_formula_keeps_its_meaning(expression, text):
    assert statement(expression) == statement(text)


@pytest.mark.parametrize("term", [x * p, (x + p) ** 2, x * ordered_p, (x + 1) * (p + 1)])
def test_a_term_in_commuting_x_and_p_is_refused(term):
    with pytest.raises(certify.InputError, match=r"commutative=False.*string"):
        certify.operator(p**2 + x**4 + term)


@pytest.mark.parametrize("name", ["j", "I", "gx", "X", "pi"])
def test_a_symbol_with_no_value_is_not_read_as_something_else(name):
    with pytest.raises(certify.InputError, match=f"the symbol {name} has no value"):
        certify.operator(p**2 + g * x**4 + Symbol(name) * x, {g: 1})


@pytest.mark.parametrize("entry", [sympy.Function("g")(1), sympy.Function("sin")(1), sympy.oo, Symbol("1+g")])
def test_what_no_formula_can_say_is_refused(entry):
    with pytest.raises(certify.InputError):
        certify.operator(sympy.Matrix([[entry]]), {g: 1})


@pytest.mark.parametrize(
    "entry",
    [
        sympy.sqrt(2) + g,
        sympy.E * sympy.pi * g,
        sympy.cosh(g) - sympy.sin(g) ** 2,
        (1 + g) ** Rational(-3, 2),
        I / g,
    ],
)
def test_functions_keep_their_values(entry):
    [value] = certify.produce(sympy.Matrix([[entry]]), parameters={g: Rational(1, 3)}, digits=14).eigenvalues
    assert complex(value) == pytest.approx(complex(entry.subs(g, Rational(1, 3))), abs=1e-13)


def test_the_floats_of_a_matrix_are_exact():
    rows = [[0.1, 2], [0.3j, 1]]
    assert statement(sympy.Matrix(rows)) == statement(np.array(rows))


def test_a_step_of_a_lattice_keeps_its_value_at_0():
    def lattice(entry):
        return statement({"space": "Z", "bands": {0: entry, 1: 1}})

    assert lattice(sympy.Heaviside(n, 1)) == lattice("step(n)")
    assert lattice(sympy.Heaviside(n)) == lattice("(1 + sign(n))/2")


def test_a_lattice_takes_expressions():
    bands = {-1: 1, 0: n**2 / 4 + I * g * (-1) ** n, 1: 1}
    written = {"space": "Z", "bands": {-1: 1, 0: "n^2/4 + 0.3*i*(-1)^n", 1: 1}}
    found, expected = (
        complex(certify.produce(lattice, index=1, digits=12).eigenvalues[0])
        for lattice in ({"space": "Z", "bands": bands, "parameters": {g: 0.3}}, written)
    )
    assert found == pytest.approx(expected, abs=1e-11)


def test_a_symbol_can_vary():
    dimer = sympy.Matrix([[I * g, 1], [1, -I * g]])
    certificate = certify.exceptional_point(
        dimer, vary=g, between=(Rational(1, 2), 1.4), near=0 * I, digits=6
    )
    assert certificate.exceptional_points[0].parameter == "g"
    result = certify.sweep(p**2 + g * x**2, vary={g: [1, Rational(9, 4)]}, index=1, digits=8)
    assert [complex(point.eigenvalues[1]) for point in result.points] == pytest.approx([1, 1.5])


def test_sympy_is_not_imported_unless_it_is_given():
    script = (
        "import sys, certify; certify.produce([['g']], parameters={'g': 1}); print('sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "False\n"

"""The operator that is proved is the one that was typed."""

import datetime
from fractions import Fraction
from functools import reduce

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import certify
from certify.core.formula.ordering import Pair, normal_order
from certify.core.formula.reading import parse
from certify.core.numbers import Gaussian
from certify.readers.source import parameter_names

SIZE, KEPT = 24, 8  # a word of at most 12 letters is exact in the first 8 rows and columns
LOWER = np.diag(np.sqrt(np.arange(1.0, SIZE)), 1)
X, P = (LOWER + LOWER.T) / np.sqrt(2), 1j * (LOWER.T - LOWER) / np.sqrt(2)
ONE = np.eye(SIZE)


def stated(source, **parameters):
    return certify.operator(source, parameters).statement()


@pytest.fixture
def lattice(tmp_path):
    def read(diagonal, parameters="", **given):
        path = tmp_path / "lattice.toml"
        path.write_text(f'space = "Z"\n[parameters]\n{parameters}\n[bands]\n1 = 1\n0 = {diagonal}\n')
        return stated(path, **given)

    return read


@pytest.mark.parametrize(
    ("formula", "values"),
    [
        ("(p + i*x)*(p - i*x)", [0, 2, 4]),
        ("p^2 + x^2 + i*(x*p - p*x)", [0, 2, 4]),
        ("(p - i*x)*(p + i*x)", [2, 4, 6]),
        ("(p - i*x^2)(p + i*x^2)", [0.56214]),
    ],
)
def test_factors_keep_their_order(formula, values):
    certificate = certify.produce(formula, index=range(1, len(values) + 1), digits=10)
    assert [complex(value) for value in certificate.eigenvalues] == pytest.approx(values, abs=1e-5)


def linear(a, b, c):
    return f"({a}*x + {b}i*p + {c})", a * X + 1j * b * P + c * ONE


def multiplied(factors, sign):
    return sign.join(text for text, _ in factors), reduce(np.matmul, (matrix for _, matrix in factors))


def added(terms):
    return " + ".join(text for text, _ in terms), sum(matrix for _, matrix in terms)


small = st.integers(-3, 3)
letters = st.sampled_from([("x", X), ("p", P)]) | st.builds(linear, small, small, small)
factors = letters | letters.map(lambda letter: (f"{letter[0]}^2", letter[1] @ letter[1]))
words = st.builds(multiplied, st.lists(factors, min_size=1, max_size=6), st.sampled_from(["*", " ", "·"]))


@given(st.lists(words, min_size=1, max_size=3).map(added))
def test_a_product_is_that_of_the_matrices(formula):
    text, expected = formula
    power = np.linalg.matrix_power
    terms = normal_order(parse(text, ("x", "p")), [Pair("x", "p", Gaussian(0, -1))])
    found = sum((complex(c) * power(X, m) @ power(P, n) for ((m, n),), c in terms.items()), 0 * ONE)
    assert np.abs(found - expected)[:KEPT, :KEPT].max() <= 1e-9 * (1 + np.abs(expected).max())


@given(st.lists(st.tuples(small, small), min_size=2, max_size=4).filter(lambda w: w[-1][0] != 0 == w[-1][1]))
def test_a_factorised_operator_is_that_of_the_matrices(coefficients):
    text = " + ".join(f"({re} + {im}i)*x^{k}" for k, (re, im) in enumerate(coefficients))
    w = sum(complex(*c) * np.linalg.matrix_power(X, k) for k, c in enumerate(coefficients))
    statement = stated(f"(p + i*({text}))*(p - i*({text}))")
    found = float(Fraction(statement["kinetic"])) * P @ P
    for k, pair in enumerate(statement["coefficients"]):
        found += complex(*map(Fraction, pair)) * np.linalg.matrix_power(X, k)
    assert found[:KEPT, :KEPT] == pytest.approx(((P + 1j * w) @ (P - 1j * w))[:KEPT, :KEPT], abs=1e-7)


def test_a_capital_greek_letter_is_another_name(lattice):
    assert stated("p^2 + Ω x^2 + ω x^4", Ω=2, ω=3) == stated("p^2 + 2x^2 + 3x^4")
    assert lattice('"Γ*n^2 + γ"', "Γ = 2\nγ = 3") == lattice('"2n^2 + 3"')
    assert lattice('"Δ*n^2"', "Δ = 2", delta=5) == lattice('"5n^2"')
    assert stated("p^2 + delta*x^2", Δ=2) == stated("p^2 + 2x^2")


@pytest.mark.parametrize(
    ("written", "value"), [("1_000", 1000), ("1_0.5e1", 105), ("0x10", 16), ("0b11", 3), ('"1e–2"', "1/100")]
)
def test_numbers_mean_what_toml_says(lattice, written, value):
    assert lattice('"a*n^2"', f"a = {written}") == lattice(f'"{value}*n^2"')


@pytest.mark.parametrize(
    ("diagonal", "parameters", "cause"),
    [
        ('"a*n^2"', "a = 2026-01-01", "is a date"),
        ('"a*n^2"', "a = 07:32:00", "is a date or a time"),
        ("2026-01-01", "", "is a date"),
        ('"a*n^2"', "a = [2]", "expected a number"),
        ('"a*n^2"', "a = true", "expected a number"),
        ('"a*n^2"', "a = inf", "not a finite number"),
        ('"a*n^2"', "a = 1.157(3)", "error bar"),
        ('"a*n^2"', "a = 1.5 e-3", "space before the exponent"),
        ('"α*n^2"', "α = 1\nalpha = 2", "given twice"),
        ('"n^2 + J"', "", "J has no value"),
        ('"n^2 + E*n"', "", "E has no value"),
        ('"n^2 + n/N"', "", "N has no value"),
        ('"g*n^2 + G"', "g = 1", "G has no value"),
        ('"n^2 + tan(n)"', "t = 1\na = 2", "not bounded at every site"),
        ('"n^2 + e^in"', "", "where this exponent ends"),
        ('"n^2 + cos 2*n"', "", "in brackets"),
    ],
)
def test_a_file_is_never_read_as_something_else(lattice, diagonal, parameters, cause):
    with pytest.raises(certify.InputError, match=cause):
        lattice(diagonal, parameters)


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("p^2 + ξ*x^3", "xi has no value"),
        ("p^2 + 1½x^2", "mixed fraction"),
        ("p^2 + x^2*(i*x)3", "a power or a product"),
        ("p^2 + asin(x)^2", "function asin is not allowed"),
        ("p^2 + y^2", "one dimension"),
        ("p^2 + x^2 + p^3*x", "leading coefficient vanishes"),
        ("p^2 + x^2 + [x, p]", "commutator"),
    ],
)
def test_a_refusal_names_the_limit(formula, cause):
    with pytest.raises(certify.InputError, match=cause):
        stated(formula)


def test_a_date_is_no_value_in_python():
    with pytest.raises(certify.InputError, match="is a date"):
        stated("p^2 + a*x^2", a=datetime.date(2026, 1, 1))


def test_the_names_of_parameters():
    assert parameter_names("H = p^2 + 1e-3*ω*x^2 + igx^3") >= {"omega", "g"}
    assert not parameter_names("H = p^2 + 1e-3*i*x^3")
    assert parameter_names("lattice") == {"alpha"}

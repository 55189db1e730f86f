"""The letter D, removable poles, erf and arctan, long polynomials, and equations in SymPy."""

import math

import mpmath
import numpy as np
import pytest
from flint import acb

import certify
from certify.core.formula.balls import enclose
from certify.core.formula.functions import call
from certify.core.formula.values import evaluate, evaluate_array
from certify.core.numbers import Gaussian
from certify.readers.description import Description

HELD = ["u(0) = u(1) = 0"]


def table(equation, conditions=HELD, domain=(0, 1), **keys):
    return {"equation": equation, "conditions": conditions, "domain": domain} | keys


def first(source, **keys):
    return complex(certify.produce(source, index=1, digits=12, **keys).eigenvalues[0].value)


def potential(points, source, **parameters):
    [terms] = Description(source, parameters=parameters).problem().boundary.pieces[0]
    [term] = [term for term in terms if not term.derivative and not term.power]
    return evaluate_array(term.coefficient, {"x": points})


def test_a_d_with_no_value_is_the_derivative():
    source = table("-(D^2 - 4)*u = lambda*u", ["u(0) = (D*u)(1) = 0"])
    assert "Note: D has no value, so it was read as d/dx." in Description(source).problem().notes
    assert first(source) == pytest.approx(4 + math.pi**2 / 4)
    assert first(table("-D*u'' = lambda*u"), parameters={"D": 2}) == pytest.approx(2 * math.pi**2)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (table("-D*u'' = lambda*u"), "D has no value"),
        (table("-D^2*u = lambda*u", ["u(0) = 0", "D*u(1) + u(1) = 0"]), "differentiate before"),
        (table("-u'' + atan(3*i*x)*u = lambda*u"), "meets the cut"),
        (table("-u'' + u/(x - 1/2) = lambda*u"), "has a pole"),
        (table("-u'' + x^129*u = lambda*u"), "limited to 128"),
        ({"matrix": [["erf(1)", 0], [0, 1]]}, "only in a differential equation"),
    ],
)
def test_bad_notation_gets_its_cause(source, cause):
    with pytest.raises(certify.InputError, match=cause):
        Description(source).problem()


@pytest.mark.parametrize(("start", "order"), [(0, 1 / 4), (-1, -1 / 4)])
def test_a_pole_that_multiplying_through_removes(start, order):
    zero = mpmath.findroot(lambda z: mpmath.besselj(order, z), 2.5)
    source = table("-u''/x^2 = lambda*u", [f"u({start}) = u(1) = 0"], (start, 1))
    assert Description(source).problem().boundary.left.is_regular
    assert first(source) == pytest.approx(float(4 * zero**2), rel=1e-11)


@pytest.mark.parametrize(
    ("name", "reference"), [("erf", mpmath.erf), ("erfc", mpmath.erfc), ("arctan", mpmath.atan)]
)
def test_each_evaluator_has_the_function(name, reference):
    tree, expected = call(name, Gaussian(1, 2)), complex(reference(1 + 2j))
    values = evaluate(tree), evaluate_array(tree, {}), enclose(call(name, "x"), {"x": acb(1, 2)})
    assert list(map(complex, values)) == pytest.approx([expected] * 3)


@pytest.mark.parametrize("g", ["erf(2*x)", "erfc(x)", "atan(2*x)"])
def test_a_change_of_gauge_keeps_the_eigenvalue(g):
    source = table("-(d/dx + g')^2*u + g''*u - (g'*u)' + g'*u' = lambda*u", parameters={"g": g})
    assert first(source) == pytest.approx(math.pi**2, rel=1e-11)


def test_a_polynomial_of_degree_60_is_an_ordinary_coefficient():
    powers = " + ".join(f"(y/3 - 1)^{k}/{2**k}" for k in range(61))
    long, closed = (
        first(table("-u'' + V*u = lambda*u", ["u(0) = u(6) = 0"], (0, 6), variable="y"), parameters={"V": V})
        for V in (powers, "2/(3 - y/3)")
    )
    assert long == pytest.approx(closed, rel=1e-11)


@pytest.mark.parametrize("kind", ["Polynomial", "Chebyshev", "Legendre", "Laguerre", "Hermite", "HermiteE"])
def test_a_numpy_polynomial_is_a_function_of_the_variable(kind):
    series, points = getattr(np.polynomial, kind)([0.1, -2, 3j, 0.7], domain=[-1, 6]), np.linspace(0, 1, 5)
    source = table("-u'' + V*u = lambda*u", variable="y")
    assert potential(points, source, V=series) == pytest.approx(series(points))
    source = table("-u'' + V'*u = lambda*u", variable="y", parameters={"V": series})
    assert potential(points, source) == pytest.approx(series.deriv()(points))


def test_an_equation_in_sympy():
    sympy = pytest.importorskip("sympy")
    (y, s, p), w = sympy.symbols("y s p"), sympy.Function("w")
    equation = sympy.Eq(-sympy.Derivative((1 + y) * w(y).diff(y), y) + p * y * w(y), s * w(y))
    conditions = [sympy.Eq(w(0), 0), w(y).diff(y).subs(y, 1)]
    source = table(equation, conditions, unknowns=[w(y)], variable=y, eigenvalue=s)
    typed = table("-((1 + x)*u')' + 2*x*u = lambda*u", ["u(0) = u'(1) = 0"])
    assert first(source, parameters={p: 2}) == pytest.approx(first(typed), rel=1e-11)
    with pytest.raises(certify.InputError, match="p has no value"):
        first(source)


def test_sympy_on_the_line_and_with_two_variables():
    sympy = pytest.importorskip("sympy")
    (x, s), u = sympy.symbols("x lambda"), sympy.Function("u")
    oscillator = -u(x).diff(x, 2) + (x**2 - s) * u(x)
    assert first(table(oscillator, [u(sympy.oo)], (-sympy.oo, sympy.oo), unknowns=u)) == pytest.approx(1)
    with pytest.raises(certify.InputError, match="a function of one variable"):
        first(table(u(x, s).diff(x, 2)))

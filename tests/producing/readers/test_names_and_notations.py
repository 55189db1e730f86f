"""One rule for names in every kind of formula: refuse a likely other reading, note a possible one, accept the rest."""

import re

import pytest

import certify
from certify.results.differences import differences

CLAMPED = ("u(±1) = 0", "u'(±1) = 0")


def equation(text, conditions=("u(-1) = u(1) = 0",), **parameters):
    return {"equation": text, "domain": [-1, 1], "conditions": list(conditions), "parameters": parameters}


def well(potential, **parameters):
    return equation(f"-u'' + {potential}*u = lambda*u", **parameters)


def chain(entry, **parameters):
    return {"size": 4, "boundary": "open", "parameters": parameters, "bands": {0: entry, 1: 1}}


def lattice(entry, **parameters):
    return {"space": "Z", "parameters": parameters, "bands": {0: f"n^2 + {entry}", 1: 1}}


def read(source):
    return certify.operator(*source) if isinstance(source, tuple) else certify.operator(source)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (well("A*Ai(x)", A=2), "function Ai is not available"),
        (well("Ai(-x - 1)", A=2), "function Ai is not available"),
        (("p^2 + x^2 + ab(x)", {"a": 1, "b": 2}), "function ab is not available"),
        (lattice("V*delta(n)", V=2, delta=0.3), "write delta*(...) for a product"),
        (lattice("δ(n - 3)", delta=0.3), "write delta*(...) for a product"),
        (("p^2 + x^2 + θ(x - 1)", {"theta": 1}), "looks like a function"),
        (("p^2 + g(x)^2", {"g": 1}), "looks like a function"),
        (equation("-u'' = lambda*u", ["u(-1) = 0", "u'(1) = h(1)*u(1)"], h=2), "looks like a function"),
        (chain("exp(i/(N + 1))"), "N has no value"),
        (well("Ω*x", omega=2), "Omega has no value"),
        (well("k'^2", k=0.6), "k' has no value"),
        (well("x'"), "x' has no value"),
        (chain("t'", t=1), "t' has no value"),
        (("p^2 + ω0*x^2", {"omega": 1}), "omega0"),
        (well("E^(0)", E=2), "looks like a label"),
        (well("sin^-1(x)"), "inverse function"),
        (well("sin^(-1)(x)"), "inverse function"),
        (well(r"\sqrt[3]{x + 2}"), "as a power"),
        (well("√2x"), "in brackets"),
        (well("1.5d-3", d=1), "exponent of a number"),
        ("a†a + σz^1 + σz^2", "number of a spin"),
        ("a†a + σz(1)", "label or a factor"),
        ("a†a + a^+2/9", "dagger or a sign"),
        ("a†a + a†*σ- + h.c.", "which terms h.c. conjugates"),
        (("b†b + a†b", {"a": 1}), "a has a value"),
        (equation("-u'' + (x*u + h.c.) = lambda*u"), "needs a formula of operators"),
        (equation("u*(d/dx + 1) = lambda*u"), "before the unknown"),
        (("a†a + g a + g* a†", {"g": "1+i"}), "write g^* for the conjugate"),
        (chain("2*(t*)", t=1), "write t^* for the conjugate"),
        (chain("t*+n", t=1), "write t^* for the conjugate"),
        (("a†a + κ†a", {"kappa": 1}), "write kappa^* for its conjugate"),
        (("a†a + ḡa", {"g": 1}), "'ḡ', U+1E21 (write the conjugate of a parameter g as g^*"),
        (well("V^*", V="i*x"), "write its conjugate out"),
        (chain("t^*", t="sqrt(1 - pi)"), "root or a logarithm of a negative number"),
        ("a†a + (sqrt(1 - pi)*a + h.c.)", "root or a logarithm of a negative number"),
        (chain("t^* + t_conj", t="i", t_conj=2), "rename the parameter t_conj"),
        (chain("conj(2*t)", t="i"), "only the name of a parameter"),
        (chain("(2*t)^*", t="i"), "only the name of a parameter"),
        (chain("t^*2", t="i"), "may be a power or a product"),
        (chain("T^*", t="i"), "T is none"),
        ("a^*a", "write a† or adag"),
        (("a₁†a₁ + g a₂†a₂", {"g": 1}), "Ladder operators are a, b and c"),
        (equation("-u'' = λu", ["u|_{x=0}=0"]), "write the point as an argument"),
        (equation("-u'' = λu", ["u=0 at x=-1,1"]), "write the point as an argument"),
        (well("J_0(x)"), "function J_0 is not available"),
        (well("log_2(2 + x)"), "log(...)/log(2)"),
        ("-Δ + x²", "write d^2/dx^2"),
        (equation("u'' + (D² - q²)u = λu", q=1), "write d/dx"),
        (chain("(-1)^j"), "The site is always n"),
        (lattice("cos(m)"), "The site is always n"),
        (chain("n/L"), "Write size"),
        (chain("n/N"), "Write size"),
        (chain("e^i2π"), "where this exponent ends"),
        (chain("n/i2"), "multiplies or divides"),
        (well(r"\cosh^{-1}x"), "inverse function"),
        (well("x/4!!"), "a factorial follows"),
    ],
)
def test_a_likely_other_reading_is_refused(source, cause):
    with pytest.raises(certify.InputError, match=re.escape(cause)):
        read(source)


@pytest.mark.parametrize(
    ("source", "plain", "note"),
    [
        (
            chain("cos(j)"),
            chain("cos(i)"),
            "j has no value, so it was read as the imaginary unit. The site is n",
        ),
        (well("g(x - 1)", g=2), well("2*(x - 1)"), "g(...) was read as the product"),
        (well("Ra", R=2, a=3), well("6"), "read as the product R*a"),
        (well("x", unused=1), well("x"), "a value is set for unused"),
        (lattice("1", a=1, b="2*a"), lattice("1"), "a value is set for a, b"),
        (well("G*x", g=2), well("2*x"), "G has no value, so it was read as g"),
        (well("e^2*x"), well("exp(1)^2*x"), "Euler's number"),
        (well("(x + 2)^1/2"), well("(x + 2)/2"), "ending before the slash"),
        (well("U''*x", U=1), well("0"), "its derivatives are 0"),
        ("p^2 + 1/4x^2", "p^2 + x^2/4", "only 4 was read as the denominator"),
        (("p^2 + Ω*x^2", {"omega": 2}), "p^2 + 2*x^2", "that value was given to Omega"),
        ("a†a + σz^(1) + 2σz^{(2)}", "a†a + sz1 + 2*sz2", "number of a spin"),
        ("3a†a + (a + a^2 + h.c.)", "3a†a + a + a^2 + a† + a†^2", "all the 2 terms"),
        (("a†a + g* a†", {"g": 2}), "a†a + 2a†", "conjugate is written g^*"),
        (("a†a + g a + g*a†", {"g": "i"}), "a†a + i a + i a†", "conjugate is written g^*"),
        ("a†a + a* a/4", "a†a + a^2/4", "An adjoint is written with †"),
        (("p^2/(2m^*) + m x^2", {"m": 2}), "p^2/4 + 2x^2", "which is m itself"),
        (chain(r"\bar{t}", t="1 + i"), chain("1 - i"), "read as the complex conjugate"),
        (chain("γcos(2πi/3)", gamma=2), chain("2cos(2πi/3 + 0n)"), "The site is n"),
        (chain("γ(i-2)^2", gamma=2), chain("6 - 8i"), "The site is n"),
        (chain("2*(i - 2)"), chain("2i - 4"), "The site is n"),
        (chain("(1 + i)* n"), chain("(1 + i)*n"), "not as a conjugate"),
        (equation("-u'' = λ* u"), equation("-u'' = λu"), "not as a conjugate"),
        (chain("γ i", gamma=2), chain("2i"), "The site is n"),
        (chain("i(i + 1)"), chain("i - 1"), "The site is n"),
        (chain("V", V="i^2"), chain("-1"), "The site is n"),
        (well("Re^{-1}", R=1), well("exp(1)^(-1)"), "read as the product R*e"),
    ],
)
def test_a_possible_other_reading_is_noted(source, plain, note):
    problem = read(source)
    assert not differences(problem, read(plain))
    assert [note in remark for remark in problem.remarks] == [True]


@pytest.mark.parametrize(
    ("source", "plain"),
    [
        (well("sin^2(x)"), well("sin(x)^2")),
        (equation("-u'' + cos²x u = λu"), well("cos(x)^2")),
        (well(r"\frac{1}{2}\cosh^{2}(x)"), well("cosh(x)^2/2")),
        (equation("-u'' + √2 x u + √(x + 2)u = λu"), equation("-u'' + sqrt(2)*x*u + sqrt(x + 2)*u = λu")),
        (well("V₀*x", V0=2), well("2*x")),
        (well("iV_{0}x^2", V_0=2), well("2*i*x^2")),
        (well("ω₀²*γ1", omega_0=2, gamma1=3), well("12")),
        (well("k'^2", **{"k'": 2}), well("4")),
        (well("U'", U="0*x"), well("0")),
        (equation("-u'' = λu", ["u(±1) = 0"]), equation("-u'' = λu")),
        (
            equation("-u'' = λu", ["u'(±1) ∓ u(±1) = 0"]),
            equation("-u'' = λu", ["u'(-1) + u(-1) = 0", "u'(1) = u(1)"]),
        ),
        (equation(r"-\frac{d^2u}{dx^2} = \lambda u"), equation("-u'' = λu")),
        (equation("-∂_x^2 u = λu"), equation("-u'' = λu")),
        (equation("-u⁽²⁾ = λu"), equation("-u'' = λu")),
        (equation("(d/dx + x)*(x - d/dx)*u = λu"), equation("-u'' + (1 + x^2)*u = λu")),
        ("-d^2/dx^2 + ix^3", "p^2 + i*x^3"),
        ("(p - i*x)†(p - i*x)", "p^2 + x^2 - 1"),
        (chain("V(n)", **{"V": "2*n"}), chain("2*n")),
        (lattice("sin^2(n)"), lattice("sin(n)^2")),
        ("a^+a + (a^{+} + a)/2", "a†a + (a† + a)/2"),
        ("a†a + σ^x_1σ_2^x + σ₁ᶻ + σ_{z,2}", "a†a + sx1*sx2 + sz1 + sz2"),
        ("(a + 2i)†(a + 2i)", "(a† - 2i)*(a + 2i)"),
        ("a†a + ((1 + i)*a†σ_- + h.c.)/4", "a†a + ((1 + i)*a†*sm + (1 - i)*sp*a)/4"),
        ("a†a + i(a†^2/8 - H.c.)", "a†a + i*(a†^2 - a^2)/8"),
        ("a†a + ([[0, i], [2, 0]]*a + h.c.)/4", "a†a + ([[0, i], [2, 0]]*a + [[0, 2], [-i, 0]]*a†)/4"),
        (("a†a + g a + g^* a†", {"g": "1+i"}), "a†a + (1 + i)a + (1 - i)a†"),
        (chain("conj(t) + t^{*}", t="exp(i*n)"), chain("exp(-i*n) + exp(-i*n)")),
        (well("h*x", g="1 + i", h="g^*"), well("(1 - i)*x")),
        (equation(r"-u'' + \cosh^{-2}x u = λu"), well("cosh(x)^(-2)")),
        (chain("γe^{i2πn/3}", gamma=2), chain("2*exp(2*pi*i*n/3)")),
        (chain("ae^{iφ} + re^{-iθ}", a=1, r=2, phi=3, theta=4), chain("exp(3i) + 2exp(-4i)")),
        (chain("iγ + γe^{2πi/3}", gamma=2), chain("2i + 2exp(2*pi*i/3)")),
        (equation("-u_{,xx} = λu"), equation("-u'' = λu")),
        (equation("u^{iv} = λu", CLAMPED), equation("u^(4) = λu", CLAMPED)),
        ("-∂ₓ² + x⁴/4!", "p^2 + x^4/24"),
        (r"p^2 + \tfrac12 x^2 + ıx³", "p^2 + x^2/2 + i*x^3"),
        (chain("(-)^n"), chain("(-1)^n")),
    ],
)
def test_what_has_one_reading_is_accepted(source, plain):
    problem = read(source)
    assert not differences(problem, read(plain))
    assert not problem.remarks


def test_a_function_stays_one_when_it_is_set_to_a_constant():
    assert not certify.operator(well("U'", U="x^2"), {"U": 1}).remarks


def test_a_complex_value_is_no_multiple_of_a_parameter_j():
    problem = certify.operator(chain("g + j", j=5, g=1), {"g": 2j})
    assert problem.statement() == certify.operator(chain("2*i + 5")).statement()


def test_a_far_well_moves_only_a_corner_that_nobody_typed():
    far = {"equation": "-u'' + (x - 1000)^2*u = λu"}
    assert certify.operator(far | {"domain": ["-inf", "inf"]}).statement()["corners"] != ["0"]
    typed = certify.operator(far | {"domain": ["-inf", 0, "inf"]})
    assert typed.statement()["corners"] == ["0"]
    assert "leave that corner out" in typed.remarks[0]

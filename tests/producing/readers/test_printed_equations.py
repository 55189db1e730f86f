"""Random equations in many notations: what the checker prints and expands is what was typed, as SymPy has it."""

import random
import re

import pytest
import sympy
from flint import acb, ctx
from support import read_problem, sampled

import certify
from certify.core.formula.values import evaluate_array
from checker.core.schema import Node
from checker.determinant.balls import in_balls

X, LAMBDA = sympy.symbols("x lambda", real=True)
U = sympy.Function("u")(X)
POINT = sympy.Rational(13, 10)
PARAMETERS = {"V_0": "3/4", "alpha": "0.5 - 2i", "f": "x^2 + V_0"}
VALUES = {"V_0": sympy.Rational(3, 4), "alpha": sympy.Rational(1, 2) - 2 * sympy.I}
LEAVES = [
    (["x"], X),
    (["V_0", "V₀", "V_{0}", "V0"], VALUES["V_0"]),
    (["alpha", "α", r"\alpha"], VALUES["alpha"]),
    (["f", "f(x)"], X**2 + VALUES["V_0"]),
    (["f'", "f′(x)", "f_x", "(df/dx)"], 2 * X),
    (["pi", "π"], sympy.pi),
    (["i"], sympy.I),
    (["2.5", "25e-1", "(5/2)", r"\frac{5}{2}"], sympy.Rational(5, 2)),
    (["√x", "sqrt(x)", "(x^(1/2))", r"\sqrt{x}"], sympy.sqrt(X)),
    (["|x - 3|", "abs(3 - x)"], 3 - X),
    (["(x^alpha)", "(x^{α})"], X ** VALUES["alpha"]),
    (["ln(x)", "log(x)"], sympy.log(X)),
    (["sech(x)", r"\operatorname{sech}(x)"], 1 / sympy.cosh(X)),
    (["sin^2(x)", "sin²(x)", "(sin(x)^2)"], sympy.sin(X) ** 2),
]
FORMS = [
    (["({0} + {1})", "[{0}+{1}]"], lambda a, b: a + b),
    (["({0} - {1})", "({0} − {1})", "(-{1} + {0})"], lambda a, b: a - b),
    (["{0}*{1}", "{0} · {1}", r"{0} \cdot {1}"], lambda a, b: a * b),
    (["({0}/(x + 4))", r"\frac{{{0}}}{{x + 4}}"], lambda a, _: a / (X + 4)),
    (["({0})^2", "({0})²", "({0})**2"], lambda a, _: a**2),
    (["exp(-x)*{0}", "e^{{-x}}*{0}"], lambda a, _: sympy.exp(-X) * a),
    (["cos(({0})/9)", r"\cos\left(({0})/9\right)"], lambda a, _: sympy.cos(a / 9)),
    (["({0})'"], lambda a, _: sympy.diff(a, X)),
]
DERIVATIVES = [
    ["u", "u(x)"],
    ["u'", "u′(x)", "u_x", "du/dx", "u^(1)", r"\frac{du}{dx}"],
    ["u''", "u″", "u_xx", "d^2u/dx^2", "d²u/dx²", "u^{(2)}"],
]


def coefficient(dice, depth):
    if not depth:
        spellings, value = dice.choice(LEAVES)
        return dice.choice(spellings), value
    spellings, operation = dice.choice(FORMS)
    texts, values = zip(*(coefficient(dice, dice.randrange(depth)) for _ in "ab"), strict=True)
    return dice.choice(spellings).format(*texts), operation(*values)


def term(dice):
    (text, value), order = coefficient(dice, 2), dice.randrange(2)
    text, value = f"{text}*{dice.choice(DERIVATIVES[order])}", value * U.diff(X, order)
    if not order and dice.random() < 0.4:
        return dice.choice(["({})'", "d/dx({})", "(d/dx)*({})"]).format(text), value.diff(X)
    if dice.random() < 0.3:
        return dice.choice(["(lambda - 2)*{}", "(λ − 2)*{}"]).format(text), (LAMBDA - 2) * value
    return text, value


def random_equation(dice):
    left, right = [(dice.choice(DERIVATIVES[2]), U.diff(X, 2))], [("λ² u", LAMBDA**2 * U)]
    for _ in range(3):
        dice.choice([left, right]).append(term(dice))
    texts = (" - ".join(text for text, _ in side) for side in (left, right))
    values = [side[0][1] - sum(value for _, value in side[1:]) for side in (left, right)]
    return " = ".join(texts), values[0] - values[1]


def by_sympy(residual):
    slots = sympy.symbols("u:3")
    for order in (2, 1, 0):
        residual = residual.subs(U.diff(X, order), slots[order])
    polynomial = sympy.Poly(residual.subs(X, POINT).evalf(), LAMBDA, *slots)
    terms = {(powers[1:].index(1), powers[0]): complex(amount) for powers, amount in polynomial.terms()}
    return {key: amount for key, amount in terms.items() if abs(amount) > 1e-12}


def read(equation, parameters):
    keys = {"domain": [1, 2], "conditions": ["u(1) = u(2) = 0"], "parameters": parameters}
    return certify.operator({"equation": equation, **keys})


def terms_of(problem, value):
    [equation] = problem.pieces[0]
    return {(term.derivative, term.power): complex(value(term.coefficient)) for term in equation}


@pytest.mark.parametrize("seed", sampled(range(60), usual=range(20)))
def test_the_printed_equation_is_the_typed_one(seed):
    text, residual = random_equation(random.Random(seed))
    expected, typed = pytest.approx(by_sympy(residual), rel=1e-9), read(text, PARAMETERS)
    with ctx.workprec(128):
        checked = read_problem(Node(typed.statement()))
        checked.prove_admissible()
        assert terms_of(checked.boundary_problem(), in_balls({"x": acb(13) / 10})) == expected
    heading = checked.heading(True)
    printed = re.match(r"Consider +(.*?)   for x in \[1, 2\]", heading)[1]
    again = read(printed, dict(re.findall(r"(\w+) = (.*),", heading.partition("\nwhere")[2])))
    for problem in (typed, again):
        assert terms_of(problem.boundary, lambda tree: evaluate_array(tree, {"x": 1.3})) == expected

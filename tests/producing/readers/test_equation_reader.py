"""The reader of differential equations states what was typed."""

import json
import pickle
from pathlib import Path

import mpmath
import numpy as np
import pytest
from gmpy2 import mpq

import certify
from certify.cli import main
from certify.core.estimates import sort_estimates
from certify.core.formula.calculus import derivative
from certify.core.formula.parameters import FreeParameter
from certify.core.formula.reading import parse
from certify.core.formula.values import evaluate_array
from certify.families.registry import from_statement
from certify.readers.orders import read_order
from certify.readers.source import parameter_names, read_operator
from certify.sweeping.grid import Grid, read_axis
from certify.sweeping.plan import OperatorSource, Plan

PROBLEMS = Path(__file__).parents[2] / "data" / "problems"
NAMES = ("orr-sommerfeld", "bender-boettcher", "regge-wheeler")


def read(equation="-u'' = lambda*u", given=None, free=None, **keys):
    table = {"equation": equation, "domain": [1, 2], "conditions": ["u(1) = u(2) = 0"]} | keys
    return read_operator(table, given or {}, free)


def coefficients(problem, x, piece=0, row=0):
    terms = problem.boundary.equations(piece)[row]
    return {term[:3]: complex(evaluate_array(term.coefficient, {"x": x})) for term in terms}


def potential(problem, x, piece=0):
    return coefficients(problem, x, piece).get((0, 0, 0), 0)


@pytest.mark.parametrize("path", sorted(PROBLEMS.glob("*.toml")), ids=lambda path: path.stem)
def test_a_problem_survives_its_statement(path):
    problem = read_operator(path, {})
    restored = from_statement(json.loads(json.dumps(problem.statement())))
    assert restored == problem == pickle.loads(pickle.dumps(problem))


def test_a_whole_statement():
    assert read_operator(PROBLEMS / "square-well.toml", {}).canonical_statement() == {
        "family": "equation",
        "variable": "x",
        "eigenvalue": "lambda",
        "unknowns": ["u"],
        "corners": ["-1", "0", "1"],
        "left": {"direction": None, "exponents": []},
        "right": {"direction": None, "exponents": []},
        "pieces": [[[[0, 2, 0, "-1"], [0, 0, 0, ["*", z, "i"]], [0, 0, 1, "-1"]]] for z in ("-3", "3")],
        "conditions": [[[0, 0, 0, 0, "1"]], [[1, 0, 0, 0, "1"]]],
        "order": "real part",
        "parameter": None,
    }


def test_orr_sommerfeld_is_expanded():
    y, alpha, viscous = 0.3, 2, 1 / (2j * 100)
    flow = 1 - y**2
    assert coefficients(read_operator("orr-sommerfeld", {"α": 2, "R": 100}), y) == pytest.approx(
        {
            (0, 4, 0): viscous,
            (0, 2, 0): -2 * alpha**2 * viscous - flow,
            (0, 2, 1): 1,
            (0, 0, 0): alpha**4 * viscous + alpha**2 * flow - 2,
            (0, 0, 1): -(alpha**2),
        }
    )


def test_regge_wheeler_is_expanded():
    problem, r = read_operator("regge-wheeler", {}), 2 + 1j
    f = 1 - 1 / r
    expected = {(0, 2, 0): f * f, (0, 1, 0): f / r**2, (0, 0, 0): -f * (6 / r**2 - 3 / r**3), (0, 0, 2): 1}
    assert coefficients(problem, r) == pytest.approx(expected)
    assert problem.canonical_statement()["left"] == {
        "direction": None,
        "exponents": [["*", ["*", "-1", "i"], "lambda"]],
    }
    assert problem.canonical_statement()["right"] == {"direction": "i", "exponents": []}


FUNCTIONS = ("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch")


@pytest.mark.parametrize(
    ("typed", "function"),
    [
        *[
            (f"{name}(x^2/3)", lambda x, name=name: getattr(mpmath, name)(x**2 / 3))
            for name in (*FUNCTIONS, "exp", "log", "ln", "sqrt", "cbrt")
        ],
        ("x^x", lambda x: x**x),
        ("2^(-x)", lambda x: 2**-x),
        ("(i*x)^(-3/2)", lambda x: (1j * x) ** -1.5),
        ("x^pi/(1 + e^x)", lambda x: x**mpmath.pi / (1 + mpmath.exp(x))),
        ("|x - 3|^3", lambda x: (3 - x) ** 3),
    ],
)
def test_derivatives_agree_with_differences(typed, function):
    for order in range(3):
        primes = "'" * order
        problem = read(f"-u'' + V{primes}*u = lambda*u", parameters={"V": typed})
        assert potential(problem, 1.3) == pytest.approx(complex(mpmath.diff(function, 1.3, order)))


def test_an_array_of_values_has_the_shape_of_its_points():
    points = np.array([0.0, 1.0, 1000.0])
    assert evaluate_array(derivative("x"), {"x": points}).tolist() == [1, 1, 1]
    assert evaluate_array(derivative(parse("tanh(x)", ["x"])), {"x": points[:2]}) == pytest.approx(
        np.cosh([0, 1]) ** -2
    )


@pytest.mark.parametrize(
    "typed",
    [
        "-(x*u')' = λ u",
        "−x u″ − u′ = λu",
        "-x*u’’ - u’ = lambda*u",
        "-x*u''(x) - u'(x) = lambda*u(x)",
        "-x*u^(2) - u^{(1)} = lambda*u",
        "-x*u_xx - u_x = lambda*u",
        "-x*d^2u/dx^2 - du/dx = lambda*u",
        "-x d²u/dx² - du/dx = lambda u",
        "-d/dx(x*du/dx) = lambda*u",
        "-(x*u)'' + u' = lambda*u",
        "-u' - lambda*u = x*u''",
        "-f(x)*u'' - f'(x)*u' - lambda*u = 0",
        "-f(f'*u')' - u' + x*u''' == lambda*u + u'''*x",
    ],
)
def test_spellings_of_one_equation(typed):
    found = coefficients(read(typed, parameters={"f": "x"}), 1.5)
    assert found == pytest.approx({(0, 2, 0): -1.5, (0, 1, 0): -1, (0, 0, 1): -1})


def test_parameters_come_in_any_order_and_may_be_overridden():
    keys = {"variable": "t", "parameters": {"V": "p*t + n", "n": "2*x", "x": 3, "p": 0.1}}
    assert potential(read("-u'' + V*u = lambda*u", **keys), 2) == pytest.approx(6.2)
    assert potential(read("-u'' + V*u = lambda*u", {"x": "t^2"}, **keys), 2) == pytest.approx(8.2)


def test_a_free_parameter_stays_a_symbol():
    statement = read_operator(
        PROBLEMS / "airy-box.toml", {}, FreeParameter("g", mpq(1), mpq(2))
    ).canonical_statement()
    assert statement["parameter"] == {"name": "g", "interval": ["1", "2"]}
    assert [0, 0, 0, ["*", "i", "parameter", "x"]] in statement["pieces"][0][0]


def test_the_parameters_of_a_file_leave_out_its_own_names():
    assert parameter_names(PROBLEMS / "benard.toml") == {"a", "R"}


def test_equations_are_sorted_by_their_unknowns():
    problem = read(["v' = -lambda*u", "u' = x*v"], unknowns=["u", "v"])
    assert coefficients(problem, 1.5, row=0) == {(0, 1, 0): 1, (1, 0, 0): -1.5}


def test_conditions_may_join_the_ends_and_hold_the_eigenvalue():
    conditions = ["u(pi) = 2*u(-pi/2)", "(f*u')(2*pi/2) + lambda*f(0)*u(π) = 0"]
    problem = read(domain=["-pi/2", "pi"], conditions=conditions, parameters={"f": "x + 3"})
    assert problem.canonical_statement()["conditions"] == [
        [[0, 0, 0, 0, "-2"], [1, 0, 0, 0, "1"]],
        [[1, 0, 0, 1, "3"], [1, 0, 1, 0, ["+", "pi", "3"]]],
    ]


@pytest.mark.parametrize(
    ("typed", "domain", "corners", "values"),
    [
        ("sign(2*x - 1)", [0, 1], ["0", "0.5", "1"], {0.2: -1, 0.7: 1}),
        ("step(x)", [1, -1], ["1", "0", "-1"], {0.5: 1, -0.5: 0}),
        ("||x| - 1|", [-2, 2], ["-2", "-1", "0", "1", "2"], {-1.75: 0.75, -0.75: 0.25, 0.5: 0.5, 2: 1}),
        ("abs(x - 100)", ["-inf", "inf"], ["0", "100"], {-1: 101, 1: 99, 102: 2}),
        ("heaviside(1 - x^2)", ["-inf", -1, 1, "inf"], ["-1", "1"], {-2: 0, 0: 1, 2: 0}),
        ("sign(sin(x))", [0, "pi", "2*pi"], ["0", "pi", ["*", "2", "pi"]], {1: 1, 4: -1}),
        ("abs(x)'", [-1, 1], ["-1", "0", "1"], {-0.5: -1, 0.5: 1}),
    ],
)
def test_jumps_are_resolved_on_each_piece(typed, domain, corners, values):
    conditions = [f"u({domain[0]}) = u({domain[-1]}) = 0"]
    problem = read(f"-u'' + {typed}*u = lambda*u", domain=domain, conditions=conditions)
    assert problem.canonical_statement()["corners"] == corners
    assert [potential(problem, x, piece) for piece, x in enumerate(values)] == list(values.values())


@pytest.mark.parametrize(
    ("conditions", "left", "right"),
    [
        (["u ~ (1 + x)^(m/2)", "u ~ (1 - x)^(m/2)"], "1.5", "1.5"),
        (["u(x) ~ (1 - x^2)^(m/2)"], "1.5", "1.5"),
        (["u ∼ sqrt(x + 1)^3*(x - 1)^1.5"], "1.5", "1.5"),
    ],
)
def test_exponents_find_their_ends(conditions, left, right):
    legendre = "((1 - x^2)*u')' - m^2/(1 - x^2)*u = -lambda*u"
    statement = read(
        legendre, domain=[-1, 1], conditions=conditions, parameters={"m": 3}
    ).canonical_statement()
    assert (statement["left"]["exponents"], statement["right"]["exponents"]) == ([left], [right])


@pytest.mark.parametrize(("order", "typed", "exponent"), [("0", "1", "0"), ("1/3", "1/cbrt(x)", "-1/3")])
def test_an_exponent_at_the_only_open_end(order, typed, exponent):
    keys = {"domain": [0, "inf"], "conditions": [f"u ~ {typed}", "u(∞) = 0"], "parameters": {"nu": order}}
    statement = read("-u'' - u'/x + (nu^2/x^2 + x^2)*u = lambda*u", **keys).canonical_statement()
    assert (statement["left"]["exponents"], statement["conditions"]) == ([exponent], [])


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("p^2 + 2*i*p + x^2", {(0, 2, 0): -1, (0, 1, 0): 2, (0, 0, 0): 4}),
        ("p*(1 + x^2)*p", {(0, 2, 0): -5, (0, 1, 0): -4}),
        ("p^2*(1 + x^2)", {(0, 2, 0): -5, (0, 1, 0): -8, (0, 0, 0): -2}),
        ("p*x^2/(1 + x^2)*p + p^2", {(0, 2, 0): -1.8, (0, 1, 0): -0.16}),
        ("(p + i*tanh(x))*(p - i*tanh(x))", {(0, 2, 0): -1, (0, 0, 0): 1 - 2 / np.cosh(2) ** 2}),
        ("H = p^2/2 + exp(i*pi/4)*x^2", {(0, 2, 0): -0.5, (0, 0, 0): 4 * 1j**0.5}),
    ],
)
def test_a_formula_keeps_the_order_of_its_factors(formula, expected):
    problem = certify.operator(formula)
    assert coefficients(problem, 2) == pytest.approx(expected | {(0, 0, 1): -1})
    assert [problem.canonical_statement()[side]["direction"] for side in ("left", "right")] == ["-1", "1"]


def test_a_formula_on_an_interval_is_the_equation_of_a_file():
    assert read_operator("p^2 + i*g*x", {"g": 100}, on=(-1, 1)) == read_operator(
        PROBLEMS / "airy-box.toml", {}
    )


def test_a_formula_may_have_a_parameter_named_lambda():
    problem = certify.operator("p^2 - λ*sech(x)^2", {"lambda": 6})
    assert (problem.eigenvalue, potential(problem, 0)) == ("E", -6)


@pytest.mark.parametrize(
    ("name", "expected"),
    [("largest-real", [1 - 1j, 1 + 1j, -2 + 1j]), ("largest-imaginary", [-2 + 1j, 1 + 1j, 1 - 1j])],
)
def test_falling_orders_and_their_ties(name, expected):
    order = read_operator("bender-boettcher", {}, order=name).order
    assert order == read_order(name)
    assert [z for z, _ in sort_estimates([(z, 1e-9) for z in (1 + 1j, -2 + 1j, 1 - 1j)], order)] == expected


def test_rounding_does_not_break_a_tie_in_both_the_modulus_and_the_imaginary_part():
    expected = [-2 - 1j + 1e-12j, 2 - 1j, -2 + 1j + 1e-12j, 2 + 1j]
    found = sort_estimates([(z, 1e-9) for z in reversed(expected)], read_order("largest-modulus"))
    assert [z for z, _ in found] == expected


@pytest.mark.parametrize("name", NAMES)
def test_a_name_prints_its_file(name, capsys, tmp_path):
    assert main(["list", name]) == 0
    path = tmp_path / "copy.toml"
    path.write_text(capsys.readouterr().out)
    assert read_operator(path, {}) == read_operator(name, {}) == read_operator(PROBLEMS / f"{name}.toml", {})


def test_a_plan_keeps_the_domain_and_the_order():
    source = OperatorSource.read("p^2 + i*g*x", {}, ("-1", "1"), "modulus")
    plan = Plan.from_json(Plan(source, Grid((read_axis("g=1,2"),)), (1,), (), 10).to_json())
    assert plan.source.at({"g": "2"}) == certify.operator("p^2 + 2*i*x", on=(-1, 1), order="modulus")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["produce", "p^2 + 1/(2*x + 1)", "--on", "-1", "inf"], "at x = -0.5"),
        (["count", "cubic", "--order", "modulus", "--disc", "0", "1"], "only the order real"),
    ],
)
def test_the_options_reach_the_reader(arguments, cause, capsys):
    assert main(arguments) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("source", ["orr-sommerfeld", str(PROBLEMS / "orr-sommerfeld.toml")])
def test_a_sweep_reads_an_equation(source):
    assert OperatorSource.read(source, {}).at({"R": "50"}) == read_operator("orr-sommerfeld", {"R": 50})


@pytest.mark.parametrize(
    ("formula", "value", "direction"),
    [("p^2 - x^4 + 2*x^2", -8, -np.pi / 6), ("p^2 + x^2 - x^3/5", 2.4, np.pi / 10)],
)
def test_a_refusal_shows_a_file_that_can_be_read(formula, value, direction, tmp_path):
    with pytest.raises(certify.InputError) as caught:
        certify.operator(formula)
    path = tmp_path / "contour.toml"
    path.write_text(str(caught.value).partition("file:\n")[2])
    problem = certify.operator(path)
    assert potential(problem, 2) == pytest.approx(value)
    assert np.angle(evaluate_array(problem.boundary.right.direction, {})) == pytest.approx(direction)

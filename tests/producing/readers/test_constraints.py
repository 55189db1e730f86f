"""Systems with a constraint or an algebraic unknown are reduced, and stated as they were typed."""

import json
import math
import random

import pytest

import certify
from certify.families.registry import from_statement
from certify.readers.source import read_operator

WALLS = ["u(0) = u(1) = 0", "w(0) = w(1) = 0", "b(0) = b(1) = 0"]
CONVECTION = [
    "i*k*u + w' = 0",
    "lambda*u + i*k*p = u'' - k^2*u",
    "lambda*w + p' - Ra*b = w'' - k^2*w",
    "lambda*b - w = b'' - k^2*b",
]
SIXTH_ORDER = "(L - lambda)^2*L*w = -k^2*Ra*w"
PIPE = [
    "u' + u/x + 5*i*v/x + i*w = 0",
    "lambda*u + p' = u'' + u'/x - (26/x^2 + 1)*u - 10*i*v/x^2",
    "lambda*v + 5*i*p/x = v'' + v'/x - (26/x^2 + 1)*v + 10*i*u/x^2",
    "lambda*w + i*p = w'' + w'/x - (25/x^2 + 1)*w",
]
WEIGHTED = ["-u'' = lambda*v", "v = (1 + x)*u"]
LINE = ("-inf", "inf")


def table(equations, unknowns, conditions, domain=(0, 1), **keys):
    return {
        "equations": equations,
        "unknowns": list(unknowns),
        "conditions": conditions,
        "domain": domain,
    } | keys


def read(source, **parameters):
    problem = read_operator(source, parameters)
    assert from_statement(json.loads(json.dumps(problem.statement()))).boundary == problem.boundary
    return problem


def first(source, **keys):
    [eigenvalue] = certify.produce(source, index=1, digits=12, **keys).eigenvalues
    return eigenvalue


@pytest.mark.parametrize("seed", range(3))
def test_convection_in_velocity_and_pressure_has_the_discs_of_its_sixth_order_form(seed):
    draw = random.Random(seed)
    parameters = {"k": round(draw.uniform(1, 5), 3), "Ra": draw.randrange(500, 5000)}
    walls = [f"w({z}) = w'({z}) = ((L - lambda)*L*w)({z}) = 0" for z in (0, 1)]
    forms = (
        table(CONVECTION, "pbuw", WALLS),
        table(SIXTH_ORDER, "w", walls, parameters={"L": "d^2/dx^2 - k^2"}),
    )
    a, b = (first(form, parameters=parameters, order="largest-real") for form in forms)
    assert abs(a.value - b.value) <= a.radius + b.radius


def test_a_constant_pivot_and_the_lowest_orders_are_chosen():
    problem = read(table(CONVECTION, "pbuw", WALLS), k=3, Ra=1700)
    assert problem.statement()["reductions"] == [[0, 3, 1]]
    assert problem.boundary.orders == (1, 2, 2, 1)
    assert problem.boundary.is_rewritten


def test_a_system_that_needs_no_reduction_has_none():
    problem = read(table(["u' = v", "-v' = lambda*u"], "uv", ["u(0) = u(1) = 0"]))
    assert "reductions" not in problem.statement()
    assert not problem.boundary.is_rewritten


@pytest.mark.parametrize(
    ("equations", "unknowns", "conditions", "expected"),
    [
        (["-u'' = lambda*u", "v = u'"], "vu", ["u(0) = v(1) = 0"], math.pi**2 / 4),
        (["-v' = lambda*u", "v = u'", "q = u + v"], "quv", ["u(0) = 0", "q(1) = u(1)"], math.pi**2 / 4),
        (["-u'' = lambda*v", "(2 + x)*v = (4 + 2*x)*u"], "uv", ["v(0) = v(1) = 0"], math.pi**2 / 2),
    ],
)
def test_the_conditions_undergo_the_reductions(equations, unknowns, conditions, expected):
    source = table(equations, unknowns, conditions)
    assert read(source).statement()["reductions"]
    assert complex(first(source).value) == pytest.approx(expected, rel=1e-11)


def test_an_unknown_that_a_condition_names_along_a_ray_is_kept():
    problem = read(table(["-u'' + x^2*v = lambda*u", "v = u"], "vu", ["u(inf) = u(-inf) = 0"], LINE))
    assert problem.display.unknowns == ("u",)


def test_the_axis_gets_its_powers_from_the_reduced_system():
    problem = read(table(PIPE, "uvwp", ["u(1) = v(1) = w(1) = 0"]))
    assert problem.boundary.orders == (1, 2, 2, 1)
    assert len(problem.boundary.left.powers) == 6


@pytest.mark.parametrize("m", [-1, 0, 1, 5])
def test_the_named_pipe_takes_each_azimuthal_number(m):
    problem = read("pipe-flow", m=m)
    assert len(problem.boundary.left.powers) == 6


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (
            table(["u' + v = lambda*u", "u'' + v' = lambda*u'"], "uv", ["u(0) = 0"]),
            "equation 2: the system is undetermined, since this equation follows",
        ),
        (table(["u' = lambda*u", "u'' = u"], "uv", ["u(0) = 0"]), "undetermined, since no equation holds v"),
        (table(["u = lambda*v", "v = 2*u"], "uv", []), "no differential equation"),
        (
            table(WEIGHTED, "uv", ["v(0) = v(1) = 0", "u(0) = 0"]),
            "condition 2: once equation 2 .* it has too many: this one then follows",
        ),
        (table(WEIGHTED, "uv", ["u(0) = u(1) = u'(0) = 0"]), "once equation 2 .* needs 2 conditions"),
        (table(WEIGHTED, "uv", ["u(0) = 0", "v(1) = 2*u(1)"]), "this condition follows from equation 2"),
        (
            table(["-u'' + x^2*v = lambda*u", "v = u"], "uv", ["u(inf) = v(inf) = 0"], LINE),
            "equation 2 gives . from the other unknowns",
        ),
        (
            table(["-u'' - u'/x + u/x^2 = lambda*v", "v = u"], "uv", ["u(0) = v(0) = u(1) = 0"]),
            "equation 2 gives . from the other unknowns",
        ),
    ],
)
def test_a_bad_system_gets_its_cause(source, cause):
    with pytest.raises(certify.InputError, match=cause):
        read(source)

"""Interfaces, layers, delta functions and functions of the eigenvalue are read as the checker reads them."""

import warnings

import pytest
from flint import acb, ctx
from support import read_problem

import certify
from certify.coq.scope import covered
from certify.core.formula.balls import enclose
from certify.core.formula.parameters import FreeParameter
from certify.core.numbers import Gaussian, rational
from certify.families.registry import from_statement
from certify.readers.source import read_operator
from certify.results.differences import differences
from checker.core.schema import Node
from checker.determinant.balls import in_balls

WALLS = "u(-1) = u(1) = 0"
STRING = {"equation": "-u'' = lambda*u", "domain": [-1, 1]}
LAYERS = {"equations": ["-u'' = lambda*u", "-4*v'' = lambda*v"], "domain": {"u": [-1, 0], "v": [0, 1]}}
JOINED = ["u(-1) = v(1) = 0", "u(0) = v(0)", "u'(0) = 4*v'(0)"]
STEP = {"parameters": {"f": "1 + 3*step(x)"}}
SAMPLE = acb(0.7, 0.4)


def string(*conditions, **keys):
    return STRING | {"conditions": [WALLS, *conditions]} | keys


def layers(*conditions, **keys):
    return LAYERS | {"conditions": list(conditions or JOINED)} | keys


def read(keys):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return certify.operator(keys)


GOOD = {
    "jump": string("u(0+) = u(0-)", "u'(0+) - u'(0-) = 3*u(0+)"),
    "value with no sign": string("u'(0^+) - u'(0^-) = 3*u(0)"),
    "delta": string(equation="-u'' + 3*delta(x)*u = lambda*u"),
    "falling delta": string(equation="-(2 + x)*u'' + u*δ(1/2 - x)*(6 + x) = lambda*u"),
    "raised signs": string("u(a⁺) = u(a⁻)", "u'(a^{+}) - u'(a_-) = u(a^+)", parameters={"a": 0.3}),
    "factors that are 0": string(
        equation="-u'' + g*(delta(x) + step(x - 1/2))*u = lambda*u", parameters={"g": 0}
    ),
    "point mass": string(equation="-u'' = lambda*(1 + 2*delta(x - 1/3))*u"),
    "delta after a step": string(equation="-u'' + (step(x + 1/2) + delta(x) + step(x - 1/2))*u = lambda*u"),
    "conditions after a step": string(
        "u(0+) = 2*u(0-)", "u'(0+) = u'(0-)", equation="-u'' + step(x + 1/2)*u = lambda*u"
    ),
    "delta in a system": {
        "unknowns": ["u", "v"],
        "equations": ["-u'' + delta(x)*v = lambda*u", "-v'' + u'' + u = lambda*v"],
        "domain": [-1, 1],
        "conditions": [WALLS, "v(-1) = v(1) = 0"],
    },
    "flux": string(equation="-(f*u')' = lambda*u", **STEP),
    "typed flux": string(
        "u(0+) = u(0-)", "(f*u')(0+) = f(0-)*u'(0-)", equation="-(f*u')' = lambda*u", **STEP
    ),
    "stepped beam": string("u'(-1) = u'(1) = 0", equation="(f*u'')'' + (x*u')' = lambda*u", **STEP),
    "layers": layers(),
    "layers in the other order": layers(unknowns=["v", "u"]),
    "layers with a step": layers(equations=["-u'' + step(x + 1/2)*u = lambda*u", "-4*v'' = lambda*v"]),
    "layers of two orders": layers(
        "u(-1) = 0", "u(0) = u'(0) = v(0)", equations=["-u'' = lambda*u", "v' = v"]
    ),
    "a layer within another": layers(
        "u(-1) = u(1) = 0",
        "v(0) = v(1/2) = 0",
        equations=["-u'' = lambda*u", "-v'' + u = lambda*v"],
        domain={"u": [-1, 1], "v": [0, "1/2"]},
    ),
    "disc": {
        "equations": ["u'' + u'/x + 4*lambda^2*u = 0", "v'' + v'/x + lambda^2*v = 0"],
        "domain": {"u": [0, 1], "v": [1, "i*inf"]},
        "conditions": ["u ~ 1", "u(1) = v(1)", "u'(1) = v'(1)"],
    },
    "constraint beside an interface": {
        "unknowns": ["u", "v"],
        "equations": ["v = u'", "-v' = lambda*u"],
        "domain": [-1, 1],
        "conditions": [WALLS, "u(0+) = u(0-)", "v(0+) - v(0-) = 3*u(0+)"],
    },
    "root": STRING | {"conditions": ["u(-1) = 0", "u'(1) = i*sqrt(lambda)*u(1)"]},
    "denominator": string(equation="-u'' + lambda*u' = lambda*u/(x + lambda)"),
    "cancelled": string(equation="-u'' = (lambda + g)*u", parameters={"b": 0, "g": "b/lambda"}),
    "delay": {"characteristic": [["lambda + a*exp(-lambda)"]], "parameters": {"a": 1}},
    "matrix": {
        "characteristic": [["x", "1"], ["-exp(-x)", "u0"]],
        "eigenvalue": "x",
        "parameters": {"u0": 2},
    },
}


def rows(conditions, value):
    """Each as its coefficients at one value of the eigenvalue."""
    found = []
    for terms in conditions:
        row = {}
        for *key, power, coefficient in terms:
            row[tuple(key)] = row.get(tuple(key), 0) + complex(value(coefficient) * SAMPLE**power)
        found.append(row)
    return found


@pytest.mark.parametrize("name", GOOD)
def test_the_checker_derives_the_same_conditions(name):
    problem = read(GOOD[name])
    checked = read_problem(Node(problem.statement()))
    with ctx.workprec(128):
        checked.prove_admissible()
        own, other = problem.boundary, checked.boundary_problem()
        assert own.is_rewritten
        assert type(other).__name__ == "RewrittenProblem"
        assert [each.corner for each in own.interfaces] == [each.corner for each in other.interfaces]
        for a, b in zip((own, *own.interfaces), (other, *other.interfaces), strict=True):
            expected = rows(b.conditions, in_balls({"lambda": SAMPLE}))
            found = rows(a.conditions, lambda c: enclose(c, {"lambda": SAMPLE}))
            assert found == list(map(pytest.approx, expected))


@pytest.mark.parametrize("name", GOOD)
def test_a_statement_is_read_back_whole(name):
    problem = read(GOOD[name])
    again = from_statement(problem.statement())
    assert (again.statement(), again.boundary) == (problem.statement(), problem.boundary)
    assert again.typeset() == problem.typeset()
    with pytest.raises(certify.InputError, match="an interface, a constraint or a function"):
        covered(problem)


def test_a_comparison_sees_the_interfaces():
    delta, stronger = read(GOOD["delta"]), read(string(equation="-u'' + 4*delta(x)*u = lambda*u"))
    assert differences(delta, delta) == []
    assert differences(delta, stronger) == ["the key interfaces of the statement differs"]
    assert differences(read(string(domain=[-1, 0, 1])), delta)


def test_a_complex_value_of_the_parameter_keeps_the_interfaces():
    keys = string(equation="-u'' + g*delta(x)*u = lambda*u")
    varying = read_operator(keys, {}, FreeParameter("g", rational("0"), rational("1")))
    fixed = varying.at_parameter(Gaussian(1, 2))
    assert fixed.boundary == read(keys | {"parameters": {"g": "1 + 2*i"}}).boundary


def test_a_parameter_may_be_called_delta():
    problem = read(string(equation="-u'' + delta*(x - 1)*u = lambda*u", parameters={"delta": 2}))
    assert not problem.boundary.is_rewritten


def test_a_formula_may_hold_a_delta_function():
    assert len(certify.operator("p^2 - 2*delta(x - 1)").boundary.interfaces) == 1


@pytest.mark.parametrize(
    ("name", "words"),
    [("flux", "each bracket that is differentiated"), ("value with no sign", "taken to be continuous")],
)
def test_a_note_tells_of_added_conditions(name, words):
    assert words in read(GOOD[name]).notes[0]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("delta", r"3 \delta(x) u"),
        ("flux", "$(f u')(0{+}) = (f u')(0{-})$"),
        ("layers", r"$-4 v'' = \lambda v$ from $0$ to $1$"),
        ("a layer within another", "$u$ and $u'$ are continuous at $x = 0$"),
        ("disc", "$v$ is the smallest solution"),
        ("root", "the principal one"),
        ("matrix", r"\det[[x, 1], [-\exp(-x), u_{0}]] = 0"),
    ],
)
def test_an_export_states_what_was_typed(name, words):
    assert words in read(GOOD[name]).typeset().phrase


def with_term(term, **keys):
    return string(equation=f"-u'' + {term} = lambda*u", **keys)


BAD = [
    (
        "gap between the layers, with u from -1 to 0 and with v from 0.5",
        layers(domain={"u": [-1, 0], "v": [0.5, 1]}),
    ),
    ("one path, in one direction", layers(domain={"u": [-1, 0], "v": [1, 0]})),
    ("each unknown needs one layer", layers(unknowns=["u", "v"], domain={"u": [-1, 1]})),
    ("must live on all of that layer", layers(equations=["-u'' = lambda*v", "-v'' = lambda*v"])),
    ("but 2 hold where u lives", layers(equations=["-u'' = lambda*u", "u' = u"])),
    ("outside the layer of v", layers("v(-1) = 0")),
    ("outside the layer of u", layers("u(0+) = v(0)")),
    ("x = 0 needs 2 conditions, and it has 1", layers(*JOINED[:2])),
    ("x = 0 needs 2 conditions, and it has 0", layers(JOINED[0])),
    ("x = 0 needs 2 conditions, and it has 3", layers(*JOINED, "u(0) = 0")),
    ("x = 0 needs 2 conditions, and it has 1", string("u'(0+) - u'(0-) = u(0+)")),
    ("the ends need 2 here, and they have 1", layers("u(-1) = 0", *JOINED[1:])),
    ("follows from the others there", string("u(0+) = u(0-)", "2*u(0+) = 2*u(0-)")),
    ("below the order 2", string("u(0+) = u(0-)", "u''(0+) = u''(0-)")),
    ("two sides of one inner point", string("u(0+) = u(1)")),
    ("does not lie on the path", string("u(2+) = u(2-)")),
    ("from outside the domain", STRING | {"conditions": ["u(-1-) = 0"]}),
    ("the path falls here", string("u(0+) = 2*u(0-)", domain=[1, -1])),
    ("only as a factor", with_term("delta(x)^2*u")),
    ("only as a factor", with_term("(delta(x)*u)'")),
    ("only as a factor", with_term("exp(delta(x))*u")),
    ("with a constant a", with_term("delta(2*x)*u")),
    ("with a constant a", with_term("delta(x - lambda)*u")),
    ("multiplies u', which jumps", with_term("delta(x)*u'")),
    ("not continuous at that point", with_term("sign(x)*delta(x)*u")),
    ("no meaning at an end", with_term("delta(x - 1)*u")),
    ("does not lie on the path", with_term("delta(x - 2)*u")),
    ("real and rises", with_term("delta(x)*u", domain=[1, -1])),
    ("stand at the point of this delta", with_term("delta(x)*u", conditions=["u(0+) = u(0-)"])),
    ("only in an equation", string("u(1)*delta(1) = 0")),
    ("unclear which flux", with_term("(f*u)'", **STEP)),
    ("write the flux in a bracket", string(equation="(d/dx)*f*(d/dx)*u = lambda*u", **STEP)),
    ("but not both", with_term("exp(lambda*x)*u")),
    ("degree of at most 8", with_term("sqrt(lambda)*u' + lambda^9*u")),
    ("square matrix", {"characteristic": [["lambda", "1"]]}),
    ("does not appear", {"characteristic": "lambda - lambda + 1 = 0"}),
    ("no single meaning", with_term("delta'(x)*u")),
    ("always singular", {"characteristic": [["lambda", "1"], ["lambda^2", "lambda"]]}),
    ("takes no key domain", {"characteristic": "lambda", "domain": [0, 1]}),
    ("the parameter x has no value", {"characteristic": "lambda + x"}),
]


@pytest.mark.parametrize(("cause", "keys"), BAD)
def test_bad_input_gets_its_cause(cause, keys):
    with pytest.raises(certify.InputError, match=cause):
        read(keys)

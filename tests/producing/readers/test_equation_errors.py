"""Each kind of bad equation is named, with a mark at its place."""

import pytest

import certify
from certify.readers.source import read_operator

DIRICHLET = ["u(-1) = 0", "u(1) = 0"]
RADIAL = {"equation": "-u'' + 2/x^2*u = lambda*u", "domain": [0, 1]}
SYSTEM = {"unknowns": ["u", "v"]}


def read(**keys):
    return certify.operator(
        {"equation": "-u'' = lambda*u", "domain": [-1, 1], "conditions": DIRICHLET} | keys
    )


def marked(error):
    """The text from the mark on."""
    _, shown, mark = str(error).splitlines()[:3]
    return shown[mark.index("^") :]


@pytest.mark.parametrize(
    ("equation", "cause", "place"),
    [
        ("-u'' + u*u' = lambda*u", "nonlinear", "u' ="),
        ("-u'' + u² = lambda*u", "nonlinear", "²"),
        ("-u'' + u^{2} = lambda*u", "nonlinear", "^{2}"),
        ("-u'' + sin(u) = lambda*u", "nonlinear", "sin"),
        ("-u'' + |u|*u = lambda*u", "nonlinear", "|u|"),
        ("-u'' + x^2 = lambda*u", "inhomogeneous", "x^2"),
        ("-u'' - lambda*u = 1", "inhomogeneous", "1"),
        ("-u'' + x*u", "expected =", ""),
        ("-u'' = 2*u", "lambda appears neither", "-u''"),
        ("-u'' = E*u", "E has no value", "E*u"),
        ("-u'' = sqrt(lambda + x)*u", "but not both", "sqrt"),
        ("-uxx = lambda*u", "write a derivative as u_x", "uxx"),
        ("-u'' + u(x - 1) = lambda*u", "only argument", "(x - 1)"),
        ("-d^2u/dx = lambda*u", "must agree", "d^2u"),
        ("-d/dx (2 + x) du/dx = lambda*u", "how far", "d/dx"),
        ("-u'' + u/(3*x - 1) = lambda*u", "pole.*x = 0.333333", "/(3*x"),
        ("-u'' + u/(9*x^2 - 6*x + 1) = lambda*u", "pole.*x = 0.333333", "/(9*x"),
        ("-u'' + tan(2*x)*u = lambda*u", "pole.*0.785398", "tan"),
        ("-u'' + log(i*x - 2)*u = lambda*u", "cut.*x = 0", "log"),
        ("-u'' + sqrt(|x|)*u = lambda*u", "cut.*x = 0", "sqrt"),
        ("u' - x*u'' = lambda*u", "leading coefficient vanishes.*x = 0", "u'' ="),
        ("-step(x)*u'' = lambda*u", "vanishes on a whole piece", "-step"),
        ("-((1 - x^2)*u')' = lambda*u", "(?s)x = -1 is singular.*exponents are 0 and 0", "u(-1)"),
        ("-u'' + sign(x)'*u = lambda*u", "gives a delta function", "sign"),
        ("-u'' + sign(x^2 - 1/2)*u = lambda*u", "add each point", "sign"),
        ("-u'' + sign((x - 1/3)^2 - 1e-12)*u = lambda*u", "add each point", "sign"),
        ("-u'' + abs(x + i)*u = lambda*u", "not proved to be real", "abs"),
        ("-u'' = 1e400*lambda*u", "larger than 1e300", "-u''"),
        ("x*u = lambda*u", "no derivative of u", "x*u"),
    ],
)
def test_a_bad_equation(equation, cause, place):
    with pytest.raises(certify.InputError, match=cause) as caught:
        read(equation=equation)
    assert marked(caught.value).startswith(place)


@pytest.mark.parametrize(
    ("keys", "cause", "place"),
    [
        ({"conditions": ["u(-1) = 0", "u(1) = 1"]}, "condition 2: .*inhomogeneous", "1"),
        ({"conditions": ["u(-1) = 0", "u(0) = 0"]}, "not exactly an end", "0) ="),
        ({"domain": [-1, "pi"], "conditions": ["u(-1) = u(3.141592653589793) = 0"]}, "not exactly", "3.14"),
        ({"conditions": ["u(-1) = 0", "u' = 0"]}, "at which end", "u'"),
        ({"conditions": ["u(-1) = 0", "u(1)' = 0"]}, "expected an operator", "' ="),
        ({"conditions": ["u(-1) = 0", "u''(1) = 0"]}, "below the order 2", "u''"),
        ({"conditions": ["u(-1) = 0", "2*u(-1) = 0"]}, "follows from those before", "2*u"),
        ({"conditions": ["u(-1) = u(1)", "u'(-1) = -u'(1)"]}, "every number is an eigenvalue", "u'(-1)"),
        ({"equation": "u'' = lambda*u'", "conditions": ["u'(-1) = u'(1) = 0"]}, "every number", "u'(-1)"),
        ({"domain": [-1, "inf"], "conditions": ["u(-1) = 0", "u'(inf) = 0"]}, "decays", "u'(inf)"),
        ({"domain": [-1, "inf", 1]}, "first and the last", "inf"),
        ({"domain": [-1, -1, 1]}, "same as the one before", "-1"),
        ({"equation": "-u'' + V*u = lambda*u", "parameters": {"V": "1 + 1/x"}}, "parameter V: .*pole", "/x"),
        (
            {"equation": "-u'' + V^(2)*u = lambda*u", "parameters": {"V": "x"}},
            "power or a derivative",
            "^(2)",
        ),
        ({"parameters": {"a": "b + 1", "b": "2*a"}}, "a -> b -> a", "b + 1"),
        ({"equation": "-u'' + V(x)*u = lambda*u", "parameters": {"V": 2}}, "V is a constant", "(x)"),
        ({"equation": "-u'' = lambda*Re*u", "parameters": {"R": 2}}, "unknown name", "Re"),
        (RADIAL | {"conditions": ["u ~ x", "u(1) = 0"]}, "indicial.*are -1 and 2", "x"),
        (RADIAL | {"conditions": ["u ~ 1/x", "u(1) = 0"]}, "lesser.*integer 3", "1/x"),
        (RADIAL | {"conditions": ["u ~ exp(x)", "u(1) = 0"]}, "expected a power", "exp"),
        (RADIAL | {"conditions": ["u ~ x^2", "u(0) = 0"]}, "takes no condition", "u(0)"),
        (
            {"equation": "x*(x*u')' + lambda^2*u = 0", "domain": [0, 1], "conditions": ["u ~ x", "u(1) = 0"]},
            r"are \(-?1i\)\*lambda and \(-?1i\)\*lambda",
            "x",
        ),
        (RADIAL | {"equation": "-u'' + u/x^3 = lambda*u", "conditions": ["u ~ x"]}, "irregular", "x"),
        (RADIAL | {"equation": "-u'' + exp(-1/x)*u = lambda*u", "conditions": ["u ~ x"]}, "irregular", "x"),
        (RADIAL | {"equation": "-u'' + sqrt(x)*u = lambda*u", "conditions": ["u ~ x"]}, "cut", "x"),
        (
            SYSTEM | {"equation": ["u' = v", "v' = lambda*u"], "conditions": ["u ~ x + 1"]},
            "only one equation can be given an exponent",
            "x + 1",
        ),
        (SYSTEM | {"equation": ["u' + v' = lambda*u", "2*u' + 2*v' = 2*lambda*u"]}, "undetermined", "2*u'"),
    ],
)
def test_a_bad_problem(keys, cause, place):
    with pytest.raises(certify.InputError, match=cause) as caught:
        read(**keys)
    assert marked(caught.value).startswith(place)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"conditions": ["u(1) = 0"]}, "needs 2 here, and this one has 1"),
        ({"conditions": [*DIRICHLET, "u'(1) = 0"]}, "needs 2 here, and this one has 3"),
        (SYSTEM, "each unknown needs one equation"),
        ({"boundary": []}, "unknown key 'boundary'"),
        ({"order": "largest"}, "the orders are real, modulus"),
        ({"parameters": {"x": 1}}, "x is used twice"),
        ({"parameters": {"order": "modulus"}}, "move it above"),
    ],
)
def test_a_bad_file(keys, cause):
    with pytest.raises(certify.InputError, match=cause):
        read(**keys)


@pytest.mark.parametrize(
    "keys",
    [
        {"conditions": ["u(-1) = u(1)", "u'(-1) = -1.000001*u'(1)"]},
        {"equation": "-u'' = 1e-20*lambda*u", "conditions": ["u'(-1) = u'(1) = 0"]},
        {"equation": "-u'' + 1e6*u = lambda*u", "conditions": ["u(-1) = u(1)", "u'(-1) = u'(1)"]},
        {"domain": [0, "1e-20"], "conditions": ["u(0) = u(1e-20) = 0"]},
        {"equation": "-u'' + u/(x^2 + 1e-20) = lambda*u"},
        {"equation": "-u'' + 0/x*u = lambda*u"},
    ],
)
def test_a_problem_that_is_only_near_a_bad_one_is_read(keys):
    assert read(**keys).boundary.orders == (2,)


@pytest.mark.parametrize(
    ("source", "keywords", "cause"),
    [
        ("p^2/(1 + x^2)", {}, "which side of p"),
        ("p^2 + exp(p)", {}, "only in sums"),
        ("p^4", {"on": (0, 1)}, "write an equation file"),
        ("p^2 + x^2*(i*x)^2.5", {}, "other eigenvalues.*bender-boettcher with the parameter epsilon=2.5"),
        ("p^2 - (i*x)^2.5", {}, "bender-boettcher parameters='epsilon=0.5'"),
        ("lattice", {"on": (0, 1)}, "needs a formula"),
        ("cubic", {"order": "modulus"}, "only the order real"),
    ],
)
def test_a_bad_formula(source, keywords, cause):
    with pytest.raises(certify.InputError, match=cause):
        read_operator(source, {}, **keywords)


def test_a_misspelt_parameter_is_refused():
    with pytest.raises(certify.InputError, match="no parameter 'Re'"):
        read_operator("orr-sommerfeld", {"Re": 5000})

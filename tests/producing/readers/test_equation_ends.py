"""Rays of systems, weights, singular ends and matrix potentials are read as they were typed."""

import json
from fractions import Fraction

import pytest
from gmpy2 import mpq

import certify
from certify.coq.scope import covered
from certify.core.formula.parameters import FreeParameter
from certify.core.formula.values import evaluate_array
from certify.families.registry import from_statement
from certify.readers.source import parameter_names, read_operator

LINE = ["-inf", "inf"]
WELL = "-u'' - 2*sech(x)^2*u = lambda*u"
BEAM = "u'''' + x^2*u = lambda*u"
COULOMB = "-u'' - u/x = lambda*u"
BESSEL = "-u'' - u'/x + m^2/x^2*u = lambda*u"
LOGARITHM = "-u'' + log(x)*u = lambda*u"
HORIZON = "x*(x*u')' + lambda^2*u = 0"
DIRAC = ["u' = u/x + (lambda + 1 + 0.6/x)*v", "v' = -v/x - (lambda - 1 + 0.6/x)*u"]
FLUX = ["u' = v", "v' = -v/x + (1/(4*x^2) - lambda)*u"]
MIXED = ["-u'' - u/x + v = lambda*u", "-v'' - v'/x + u = lambda*v"]


def read(equation, conditions=(), domain=(0, 1), free=None, **keys):
    unknowns = ["u"] if isinstance(equation, str) else ["u", "v"]
    table = {"equation": equation, "unknowns": unknowns, "domain": domain, "conditions": conditions}
    problem = read_operator(table | keys, {}, free)
    assert from_statement(json.loads(json.dumps(problem.statement()))).boundary == problem.boundary
    assert from_statement(problem.canonical_statement()).boundary.left == problem.boundary.left
    return problem


def weights(problem):
    ends = problem.boundary.left, problem.boundary.right
    return [None if end.weight is None else complex(evaluate_array(end.weight, {})) for end in ends]


def bessel(m):
    return BESSEL.replace("m^2", f"({m})^2")


@pytest.mark.parametrize(
    "conditions", [[], ["u(±inf) = 0"], ["u(inf) = u'(inf) = 0"], ["u(-inf) = u(inf) = 0", "u'''(inf) = 0"]]
)
def test_a_higher_order_decays_along_a_ray(conditions):
    problem = read(BEAM, conditions, LINE)
    assert weights(problem) == [0, 0]
    assert not problem.boundary.conditions
    assert not problem.boundary.right.decays


def test_a_chain_may_join_a_wall_and_a_ray():
    problem = read(BEAM, ["u(0) = u(inf) = u'(0) = 0"], [0, "inf"])
    assert weights(problem) == [None, 0]
    assert [[term[:3] for term in terms] for terms in problem.boundary.conditions] == [
        [(0, 0, 0)],
        [(0, 0, 1)],
    ]


def test_the_second_order_keeps_its_smallest_solution_unless_more_is_asked():
    problem = read(WELL, ["u(inf) = 0"], LINE)
    assert weights(problem) == [None, None]
    assert (problem.boundary.left.decays, problem.boundary.right.decays) == (False, True)
    assert set(problem.statement()["right"]) == {"direction", "exponents", "decays"}
    assert weights(read(WELL, ["u(inf) = u'(inf) = 0"], LINE)) == [None, 0]


def test_decay_of_one_unknown_gets_a_note():
    [note] = read(["u' = v", "v' = (x^2 - lambda)*u"], ["u(±inf) = 0"], LINE).notes
    assert "asked of v too" in note


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"weight": 0.5}, [0.5, 0.5]),
        ({"weight": 0}, [0, 0]),
        ({"weight": ["-a", "a/2"], "parameters": {"a": 3}}, [-3, 1.5]),
        ({"weight": "weight", "parameters": {"weight": 2}}, [2, 2]),
        ({"weight": 2, "domain": [0, "inf"], "conditions": ["u(0) = 0"]}, [None, 2]),
        ({"weight": [0, 2], "domain": [0, "inf"], "conditions": ["u(0) = 0"]}, [None, 2]),
    ],
)
def test_a_weight(keys, expected):
    problem = read(WELL, **{"domain": LINE} | keys)
    assert weights(problem) == expected
    assert not problem.notes


def test_a_parameter_may_stand_only_in_the_weight():
    assert parameter_names({"equation": WELL, "domain": LINE, "weight": "a"}) == {"a"}


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"weight": 1, "domain": [0, 1]}, "has no ray"),
        ({"weight": [1, 1], "domain": [0, "inf"]}, "no ray, so its weight must be 0"),
        ({"weight": [1, 2, 3]}, "a pair"),
        ({"weight": "exp(x)"}, "finite constant"),
        ({"weight": "[[1, 2], [3, 4]]"}, "no matrix"),
        ({"weight": "lambda"}, "finite constant"),
        ({"parameters": {"weight": 1}}, "move it above"),
        ({"conditions": ["u'(inf) = 0"]}, "nothing else can be asked"),
        ({"conditions": ["u(inf) = u(-inf)"]}, "nothing else can be asked"),
        ({"conditions": ["u(inf) = u''''(inf) = 0"]}, "below the order 4"),
    ],
)
def test_a_bad_ray(keys, cause):
    with pytest.raises(certify.InputError, match=cause):
        read(BEAM, **{"domain": LINE} | keys)


@pytest.mark.parametrize(
    ("equation", "condition", "powers"),
    [
        (COULOMB, "u(0) = 0", "1/2 -1/2"),
        (bessel(0), None, "-1/2 -1/2"),
        (bessel(0), "u'(0) = 0", "-1/2 1/2"),
        (bessel(1), None, "-1/2 -3/2"),
        (bessel("1/4"), "u(0) = 0", "1/8 -7/8"),
        (LOGARITHM, "u(0) = 0", "1/2 -1/2"),
        (LOGARITHM, "u'(0) = 0", "-1/4 1/4"),
        ("-u'' + x^(-3/2)*u = lambda*u", "u(0) = 0", "1/4 -3/4"),
        ("-u'' + u/x^12 = lambda*u", None, "0 0"),
        (HORIZON, "u(0) = 0", "0 -1"),
        ("u'''' + u/x = lambda*u", "u(0) = u''(0) = 0", "1/2 -1/2 1/2 -1/2"),
        (DIRAC, "u(0) = v(0) = 0", "1/2 1/2"),
        (DIRAC, None, "-1/2 -1/2"),
        (FLUX, "u(0) = 0", "1/4 -3/4"),
        (MIXED, "u(0) = 0", "1/2 -1/2 -1/2 -1/2"),
    ],
)
def test_a_singular_end_gets_powers_between_its_exponents(equation, condition, powers):
    problem = read(equation, [*filter(None, [condition]), "u(1) = 0"])
    assert problem.boundary.left.powers == tuple(map(Fraction, powers.split()))
    assert len(problem.boundary.conditions) == 1
    assert "x = 0 is singular" in problem.notes[0]


def test_both_ends_may_be_singular():
    problem = read("-(sin(x)*u')' = lambda*sin(x)*u", domain=[0, "pi"])
    assert problem.boundary.left.powers == problem.boundary.right.powers == (Fraction(-1, 2),) * 2
    assert "x = pi is singular. It allows the solutions for which u stays bounded" in problem.notes[1]


def test_exponents_that_move_with_a_parameter_are_parted_at_0():
    problem = read(BESSEL, ["u(0) = u(1) = 0"], free=FreeParameter("m", mpq(1, 100), mpq(3)))
    assert problem.boundary.left.powers == (0, -1)


def test_a_typed_exponent_keeps_the_series():
    end = read(COULOMB, ["u ~ x", "u(1) = 0"]).boundary.left
    assert end.exponents
    assert not end.is_weighted


@pytest.mark.parametrize(
    ("equation", "condition", "cause"),
    [
        (COULOMB, None, r"rules nothing out.*there: u\(0\) = 0\..*exponents are 0 and 1"),
        (COULOMB, "u'(0) = 0", "only the solution 0"),
        (bessel(0), "u(0) = 0", r"only the solution 0.*bounded solutions; u'\(0\) = 0"),
        (bessel("i"), None, "rules nothing out"),
        (bessel("i"), "u(0) = 0", "only the solution 0"),
        ("-u'' - 3/(16*x^2)*u = lambda*u", "u(0) = 0", "rules nothing out.*exponents are 0.25 and 0.75"),
        (LOGARITHM, "u'(0) = u(0)", r"can only set.*u\(0\) = 0; u'\(0\) = 0"),
        (LOGARITHM, "u(0) = u(1)", "can only set"),
        (bessel(0), "(x*u')(0) = u(0)", "cannot hold a function of x"),
        (bessel(0), "u(0) is bounded", "give no condition there"),
        (bessel(0), "|u(0)| < inf", "give no condition there"),
        (HORIZON, None, "depends on the eigenvalue"),
        ("-u'' - u/x^4 = lambda*u", "u(0) = 0", "neither grow nor fall.*No condition was found"),
        ("-u'' + exp(1/x)*u = lambda*u", "u(0) = 0", "grows exponentially"),
        (FLUX, None, r"only the solution 0.*there: u\(0\) = 0"),
        # The solutions 1 and log x of u + v are mixed with those of u - v, so no bound on an entry parts them.
        (
            ["-(x*u')' + 2*(u - v)/x = lambda*x*u", "-(x*v')' + 2*(v - u)/x = lambda*x*v"],
            None,
            "no powers were found",
        ),
    ],
)
def test_a_condition_that_picks_no_definite_set_is_refused(equation, condition, cause):
    with pytest.raises(certify.InputError, match=f"(?s){cause}"):
        read(equation, [condition] if condition else [])


def test_a_formula_vanishes_at_a_singular_end():
    boundary = read_operator("p^2 - 1/x", {}, on=(0, "inf")).boundary
    assert boundary.left.powers
    assert not boundary.right.is_weighted


@pytest.mark.parametrize(
    ("formula", "equations"),
    [
        ("p^2 + [[sech(x), 2], [0, i]]", ["-u'' + sech(x)*u + 2*v = lambda*u", "-v'' + i*v = lambda*v"]),
        ("px*sx + tanh(x)*sz", ["-i*v' + tanh(x)*u = lambda*u", "-i*u' - tanh(x)*v = lambda*v"]),
        (
            "(p*sz)^2 - p*sin(x)*sy/2",
            ["-u'' + (sin(x)*v)'/2 = lambda*u", "-v'' - (sin(x)*u)'/2 = lambda*v"],
        ),
    ],
)
def test_a_matrix_potential_is_a_system(formula, equations):
    def values(problem):
        rows = problem.boundary.equations(0)
        return {
            (k, *t[:3]): complex(evaluate_array(t.coefficient, {"x": 0.3}))
            for k, row in enumerate(rows)
            for t in row
        }

    problem = read_operator(formula, {})
    assert values(problem) == pytest.approx(values(read(equations, domain=LINE)))
    assert weights(problem) == [0, 0]


@pytest.mark.parametrize(
    ("formula", "on", "cause"),
    [
        ("p^2 + exp(x*sx)", None, "only in sums"),
        ("a†a + sech(a)*sx", None, "must be a polynomial"),
        ("a†a + sx", (0, 1), "x and p alone"),
        ("p^4 + x^2", (0, "inf"), "write an equation file"),
    ],
)
def test_a_bad_formula(formula, on, cause):
    with pytest.raises(certify.InputError, match=cause):
        read_operator(formula, {}, on=on)


@pytest.mark.parametrize(
    ("name", "parameter"), [("bickley-jet", "R"), ("suction-layer", "alpha"), ("nls-soliton", "s")]
)
def test_a_named_wave_takes_parameters(name, parameter):
    problem = read_operator(name, {parameter: 7})
    assert [parameter, "7"] in problem.statement()["definitions"]
    assert weights(problem)[1] == 0


def test_the_new_ends_are_typeset():
    phrase = read(COULOMB, ["u(0) = 0"], [0, "inf"], weight="a", parameters={"a": 2}).typeset().phrase
    assert r"$u = o(\left|x\right|^{1/2})$ and $u' = o(\left|x\right|^{-1/2})$ as $x \to 0$" in phrase
    assert r"$\exp(a x)$ times each of $u$ and $u'$ tends to $0$ along the ray" in phrase


def test_coq_covers_neither_kind_of_end():
    for problem in (read(BEAM, domain=LINE), read(COULOMB, ["u(0) = u(1) = 0"])):
        with pytest.raises(certify.InputError, match="infinite or singular end"):
            covered(problem)


def test_a_sweep_prints_the_powers_of_each_point(tmp_path):
    table = {"equation": BESSEL, "domain": [0, 1], "conditions": ["u(1) = 0"]}
    certify.sweep(table, vary={"m": [0, 1]}, index=1, digits=4, output=tmp_path / "modes")
    caption = certify.export(tmp_path / "modes", format="latex")
    assert r"u' = o(\left|x\right|^{-1/2})" in caption
    assert r"u' = o(\left|x\right|^{-3/2})" in caption

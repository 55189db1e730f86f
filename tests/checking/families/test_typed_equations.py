"""The family `typed-equation`: what it expands to, what it proves of signs, and how it prints (SPEC 8.11)."""

import pytest
from equations import formula, problem, typed, typed_end, typed_statement
from support import archived, read_problem, verify

from checker.core.errors import InvalidError, RejectedError
from checker.core.expressions.algebra import Identities
from checker.core.expressions.formulas import minus
from checker.core.schema import Node
from checker.families.typed.syntax import Printer, Typed

WIDE = {"corners": (-1, 0, 1)}
LINE = {
    "conditions": "",
    "corners": (0,),
    "left": typed_end(direction="-1"),
    "right": typed_end(direction="1"),
}
ORR_SOMMERFELD = typed_statement(
    "(u'''' - 2*u'' + u)/(i*R) = (U - c)*(u'' - u) - U''*u",
    "left(u) = left(u') = right(u) = right(u') = 0",
    (-1, 1),
    "R = 30; unused = 2; U = 1 - y^2",
    variable="y",
    eigenvalue="c",
    unknowns=["u"],
)
BLOCH = "right(u) = e^(i*pi/3)*left(u); right(u') = exp(i*pi/3)*left(u')"
RETYPED = {
    "count-determinant": typed_statement("u'' = w*(2*(1 + x) + w)*u", "left(u) = 0; right(u' + w*u/2) = 0"),
    "determinant-minor": typed_statement("(p^2 + i*x)*u = w*u", corners=(-1, 1), where="p = -i*D"),
    "equation-bloch": typed_statement("-u'' + e^(i*x)*u = w*u", BLOCH),
    "equation-interval": typed_statement("-u'' + 3*i*x*u = w*u", corners=(-1, 1)),
    "equation-jordan": typed_statement("-u'' = w*u", "left(u) = 0; left(u') = right(u')", (0, "pi")),
    "equation-jump": typed_statement("-u'' + 3*i*sign(x)*u = w*u", **WIDE),
    "equation-orr-sommerfeld": ORR_SOMMERFELD,
    "equation-rays": typed_statement("-u'' + u' + (1 + i)*x^2*u = w*u", **LINE),
    "equation-singular": typed_statement(
        "x*d(x*u') + x^2*u = w^2*u", "right(u) = 0", (0, 6), left=typed_end("w")
    ),
    "equation-system": typed_statement(
        "v' + i*x*u = w*u; -u' + v/2 = w*v",
        "left(u) = 0; right(v) = 2*right(u)",
        (0, 1.5),
        **{"solved-for": [1, 0]},
    ),
    "real-collision-equation": typed_statement("-u'' + i*g*x*u = w*u", corners=(-1, 1)),
}


def retyped(name):
    old = archived(name)
    return old | {"operator": RETYPED[name] | {key: old["operator"][key] for key in ("order", "parameter")}}


def admitted(*arguments, **keys):
    stated = read_problem(Node(typed_statement(*arguments, **keys)))
    stated.prove_admissible()
    return stated


def free(low, high):
    return {"parameter": {"name": "a", "interval": [low, high]}}


@pytest.mark.parametrize("name", RETYPED)
def test_the_witnesses_of_an_expanded_equation_serve_for_the_typed_one(name):
    report = verify(retyped(name))
    assert report.verdict == "verified", report.reason
    assert report.claims == verify(archived(name)).claims


def assert_same_terms(found, expected):
    found, expected = ({term[:-1]: term.coefficient for term in terms} for terms in (found, expected))
    assert found.keys() == expected.keys()
    assert all(Identities().is_zero(minus(found[key], expected[key])) for key in found)


@pytest.mark.parametrize(
    ("text", "expanded"),
    [
        ("d(x^2*u') = w*u", "u'': x^2; u': 2*x; w u: -1"),
        ("(D*x)^2*u = 0", "u'': x^2; u': 3*x; u: 1"),
        ("(x*D)^2*u = 0", "u'': x^2; u': x"),
        ("D*D*u*x = 0", "u'': x; u': 2"),
        ("b(D*D*u)*x = 0", "u'': x"),
        ("(D^2 - w)/2*u = D^0*u", "u'': 1/2; w u: -1/2; u: -1"),
        ("u'' = (w - x)^2*u/(1 + x)", "u'': 1; w w u: -1/(1 + x); w u: 2*x/(1 + x); u: -x^2/(1 + x)"),
        ("u''' + u'' = u''' + (sin(x)^2 + cos(x)^2 - 1)*u' + 0", "u'': 1"),
        ("u'' + d(tanh(x) + tan(x))*u = 0", "u'': 1; u: 2 - tanh(x)^2 + tan(x)^2"),
        ("u'' + d(2^x + (1 + x)^(-3/2))*u = 0", "u'': 1; u: log(2)*2^x - 1.5/(1 + x)^2/sqrt(1 + x)"),
        ("u'' + d(exp(1/(x - 2)))*u = 0", "u'': 1; u: -exp(1/(x - 2))/(x - 2)^2"),
        ("u'' + d((1 + x)^i)*u = 0", "u'': 1; u: i*(1 + x)^(i - 1)"),
        ("u'' + sec(x)*csc(x)*sech(x)*csch(x)*u = 0", "u'': 1; u: 1/(cos(x)*sin(x)*cosh(x)*sinh(x))"),
        ("u'' + (cot(x) + coth(x) + cbrt(x))*u = 0", "u'': 1; u: 1/tan(x) + 1/tanh(x) + x^(1/3)"),
        ("u'' + (sqrt(-4/9) + abs(3 + 4*i) + (1 + i)^-3 + x^0)*u = 0", "u'': 1; u: 2*i/3 + 6 + 1/(1 + i)^3"),
    ],
)
def test_an_equation_is_expanded(text, expanded):
    assert_same_terms(admitted(text).boundary_problem().pieces[0][0], problem(expanded).pieces[0][0])


@pytest.mark.parametrize(
    ("text", "expanded"),
    [
        ("right(d(U*u)) = w*left(u')", "right u': 2; right u: 2; w left u': -1"),
        (
            "at(U', 3)*right(u) = at(abs(x), 0)*right(u') + at(d(abs(x)), -2)*left(u')",
            "right u: 6; left u': 1",
        ),
        ("left(sign(x)*u') = right(sign(x - 1)*u)", "left u': 1; right u: 1"),
    ],
)
def test_a_condition_is_expanded(text, expanded):
    stated = admitted("u'' = w*u", f"{text}; left(u) = 0", where="U = 1 + x^2").boundary_problem()
    assert_same_terms(stated.conditions[0], problem("u'': 1", f"{expanded}, left u: 1").conditions[0])


@pytest.mark.parametrize(
    ("potential", "keys", "values"),
    [
        ("abs(x^3)", WIDE, ("-x^3", "x^3")),
        ("d(abs(x)) + d(d(x*abs(x))) + d(sign(x^2))", WIDE, ("-3", "3")),
        ("1 + step(x)*sqrt(x)", WIDE, ("1", "1 + sqrt(x)")),
        ("sign(sin(x))", {"corners": (0, "pi", "2*pi")}, ("1", "-1")),
        ("sign(1 - cos(x))", WIDE, ("1",)),
        ("sign(abs(x) - 1/2)", {"corners": (-1, -0.5, 0, 0.5, 1)}, ("1", "-1", "-1", "1")),
        ("sign(x^2 - 2)", LINE | {"corners": ("-sqrt(2)", "sqrt(2)")}, ("1", "-1", "1")),
        ("sign((x + 1)^2 - x^2 - 1)", LINE, ("-1", "1")),
        ("sign(x - a)", {"corners": (-1, "a", 1)} | free("0.2", "0.3"), ("-1", "1")),
        ("sign(i*x)", {"corners": ("-i", 0, "i")}, ("1", "-1")),
    ],
)
def test_a_jump_is_resolved_on_each_piece(potential, keys, values):
    pieces = admitted(f"u'' + ({potential})*u = 0", **keys).boundary_problem().pieces
    for ((_, term),), value in zip(pieces, values, strict=True):
        assert Identities().is_zero(minus(term.coefficient, formula(value)))


@pytest.mark.parametrize(
    ("condition", "potential", "keys"),
    [
        *(
            ("typed.sign", v, WIDE)
            for v in ("sign(x - 1/2)", "abs(i*x)", "0*step(x^2 - 1e-9)", "sign(x - x)")
        ),
        ("typed.sign", "sign(x*(x - 1e-9))", WIDE),
        ("typed.sign", "sign(x - 1e12)", LINE),
        ("typed.sign", "sign(2 + sin(x) - 2*tanh(x/1e6))", LINE),
        ("typed.sign", "sign(a)", free("-1", "1")),
        *(("typed.delta", v, WIDE) for v in ("d(step(x))", "d(d(abs(x)))", "d(abs(x)/x)", "d(sqrt(x^2)/x)")),
        *(("typed.delta", "d(tanh(1/x)) + 1/(x*cosh(1/x))^2", keys) for keys in (WIDE, {"corners": (-1, 2)})),
        ("formula.cancelled", "d(sqrt(x^2)/x)", {"corners": (-1, 2)}),
        ("formula.cancelled", "0/(sqrt(x^2) - x)", {"corners": (-1, 1)}),
        *(("formula.finite", v, WIDE) for v in ("0/0", "0/step(x)", "(1/sin(pi))^0", "0*log(x - abs(x))")),
        *(("formula.finite", v, {}) for v in ("0*tan(pi/2)", "0*cot(0)", "0*(x - x)^-1", "0*0^x")),
        ("formula.finite", "1", {"corners": (0, "1 + 0/sin(pi)")}),
        ("formula.finite", "1", {"conditions": "left(u) = right(u + 0*u/sin(pi*x)) = 0"}),
        ("formula.finite", "1", {"conditions": "left(u) = right(u) = at(x/x, 0)*right(u')"}),
        ("typed.sign", "1", {"conditions": "left(u) = at(sign(x), 0)*right(u) = 0"}),
        ("typed.sign", "1", {"conditions": "left(u) = at(d(abs(1 + i*x)), 0)*right(u) = 0"}),
    ],
)
def test_a_term_with_no_meaning_is_rejected(condition, potential, keys):
    with pytest.raises(RejectedError) as caught:
        admitted(f"u'' + ({potential})*u = w*u", **keys)
    assert caught.value.condition == condition


def test_a_divisor_that_cancels_in_an_exponent_is_still_evaluated():
    document = retyped("equation-singular")
    document["operator"]["left"] = typed_end("w + 0/(w - w)")
    assert verify(document).condition == "formula.finite"


def doubling(step):
    return "; ".join(["f0 = 3 + x", *(f"f{k + 1} = {step.replace('f', f'f{k}')}" for k in range(60))])


@pytest.mark.parametrize(
    ("reason", "text", "keys"),
    [
        *(
            ("a linear equation", f"u'' = {t}", {})
            for t in ("u*u", "sin(u)", "1/u", "u^2", "u^0", "2^u", "u*D")
        ),
        *(("a linear equation", f"u'' = {t}*u", {}) for t in ("exp(D)", "D^-1", "D^(1/2)", "(u - u)")),
        *(("homogeneous", f"u'' = {t}", {}) for t in ("1", "D", "x*(u + 1)")),
        ("a polynomial", "u'' = w^9*u", {}),
        ("no meaning", "u'' = sign(w)*u", {}),
        ("a constant under an operator", "D/x*u' = u", {}),
        ("no prime on an operator", "d(D)*u' = u", {}),
        ("does not cancel", "u'' = u''", {}),
        ("only in a condition", "u'' = left(u)", {}),
        ("values at the ends alone", "u'' = u", {"conditions": "left(u) = u = 0"}),
        ("the variable only", "u'' = u", {"conditions": "left(u) = x*right(u) = 0"}),
        ("no derivative of a value", "u'' = u", {"conditions": "left(u) = d(right(u)) = 0"}),
        ("regular ends", "u'' = u", {"left": typed_end("1")}),
        ("no eigenvalue in a corner", "u'' = u", {"corners": (0, "w")}),
        ("a definition of k", "u'' = k*u", {}),
        ("defined before it", "u'' = f*u", {"where": "f = f + 1"}),
        ("no unknown in the definition", "u'' = f", {"where": "f = u"}),
        *(
            ("name of its own", "u'' = u", {"where": w})
            for w in ("x = 1", "i = 2", "f = 1; f = 2", "abs = 1")
        ),
        ("one equation for each unknown", "u'' = u", {"solved-for": [1]}),
        ("past a limit", "D^12*u' = u", {}),
        *(("past a limit", "u'' = f60*u", {"where": doubling(s)}) for s in ("f*f", "f + f", "sin(f)", "2^f")),
        ("past a limit", "u'' = (9^9999)^9999*u", {}),
    ],
)
def test_a_statement_that_is_no_linear_problem_is_invalid(reason, text, keys):
    with pytest.raises(InvalidError, match=reason):
        admitted(text, **keys)


@pytest.mark.parametrize(
    ("tree", "text"),
    [
        *(
            (typed(t), t)
            for t in ("a - (b - c)", "-(a + b)*c", "a/(b*c)", "a/b*c", "(-a)^2", "-a^2", "a*(-b)")
        ),
        *(
            (typed(t), t)
            for t in ("(a^b)^c", "a^(b^c)", "a^(-1)", "(u')^2", "a - (-b)", "a*(b/c)", "0.25*u''")
        ),
        (["^", "1/2", "2/3"], "(1/2)^(2/3)"),
        (["'", ["^", "a", "2"]], "(a^2)'"),
        (["left", ["'", ["()", ["*", "f", "u"]]]], "(f*u)'(0)"),
        (["at", ["sin", "y"], "1e-3"], "(sin(y))(1e-3)"),
        (["*", ["-", "i"], "d/dx"], "-i*d/dy"),
        (["^", "d/dx", "2"], "(d/dy)^2"),
        (["*", ["*", "p", "u"], "y"], "(p*u)*y"),
        (["*", ["-", ["*", "p", "u"]], "y"], "(-p*u)*y"),
        (["/", ["*", "p", "u"], "y"], "(p*u)/y"),
    ],
)
def test_a_formula_prints_with_the_brackets_that_it_needs(tree, text):
    assert Printer("y", {"d/dx", "p"}, ("0", "1")).text(Node(tree).read(Typed)) == text


def test_the_theorem_states_what_was_typed():
    assert verify(retyped("equation-orr-sommerfeld")).theorem.splitlines()[:5] == [
        "Consider   (u'''' - 2*u'' + u)/(i*R) = (U - c)*(u'' - u) - U''*u   for y in [-1, 1],",
        "with       u(-1) = u'(-1) = u(1) = u'(1) = 0,",
        "where      R = 30,",
        "           U = 1 - y^2,",
        "           c is the eigenvalue.",
    ]


@pytest.mark.parametrize(
    ("operator", "words"),
    [
        (RETYPED["equation-jump"], "u, u' continuous at x = 0"),
        (RETYPED["equation-singular"], "u = x^w*(a power series) near x = 0"),
        (RETYPED["equation-rays"], "u the smallest solution as x -> -inf"),
        (
            typed_statement("-u'' + x*x*u = w*u", **LINE),
            "in [-inf, inf],\nwith       u decaying as x -> -inf",
        ),
        (
            typed_statement("-u'' = w*u", **LINE | {"left": typed_end(direction="-1", decays=True)}),
            "u(-inf) = 0",
        ),
        (typed_statement("-u'' = w*u", corners=(0, 1, 0)), "u(the first point) = u(the last point) = 0"),
        (typed_statement("-u'' = w*u", corners=(0, 1, 0, 2)), "u(the first point) = u(the last point) = 0"),
        (typed_statement("b(D*x)*u' = w*u"), "d/dx is an operator, which acts on all factors to its right"),
        (typed_statement("u'' + b(D*u)*x = w*u"), "brackets stop it only if they hold an unknown"),
        (typed_statement("u'' + p*x*u = w*u", where="p = -i*D"), "acts on all factors to its right"),
        (
            typed_statement("u'' = w*u", "left(u) = right(u' + s*u) = 0", where="s = sign(x - 1)"),
            "a value at an end is the limit along the path",
        ),
    ],
)
def test_the_heading_says_what_is_asked_at_each_end_and_corner(operator, words):
    assert words in read_problem(Node(operator)).heading(is_for_all=True)


@pytest.mark.parametrize("left", [False, True])
@pytest.mark.parametrize("right", [False, True])
def test_a_reflection_must_keep_the_demand_of_decay(left, right):
    ends = {"left": typed_end(direction="-1", decays=left), "right": typed_end(direction="1", decays=right)}
    operator = typed_statement("-u'' + i*x^3*u = w*u", **LINE | ends)
    assert read_problem(Node(operator)).has_conjugate_symmetry == (left == right)

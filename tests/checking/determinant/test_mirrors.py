"""A mirror serves coefficients that call functions only if both halves have the same poles and cuts (SPEC 8.15)."""

import attrs
import pytest
from equations import DIRICHLET, formula, problem

from checker.core.errors import InvalidError
from checker.determinant.boundary import WeightedEnd
from checker.determinant.rewritten import RewrittenProblem
from checker.determinant.symmetry import is_mirrored

UNDEFINED = "1/(sqrt(x^2) - x)"  # for x > 0
# Its divisors are the images of each other, and the cleared form has lost it.
UNEVEN = "(1/(9 + exp(x)) + 1/(9 + exp(-x)) - 1/(9 + exp(-x)))"


def has_mirror(equation, conjugates=False):
    return is_mirrored(problem(equation, DIRICHLET, (-1, 1)).boundary_problem(), conjugates)


@pytest.mark.parametrize(
    ("potential", "conjugates"),
    [
        ("cos(x)", False),
        ("1/cosh(x - 1)^2 + 1/cosh(x + 1)^2", False),
        ("x/sinh(x)", False),
        ("sqrt(2 - x) + sqrt(2 + x)", False),
        ("i*tanh(x)", True),
        ("log(2 + i*x)", True),
    ],
)
def test_a_function_may_keep_one_mirror(potential, conjugates):
    equation = f"u'': -1; u: {'i*x' if conjugates else 'i*x^2'} + {potential}; w u: -1"
    assert has_mirror(equation, conjugates)
    assert not has_mirror(equation, not conjugates)


@pytest.mark.parametrize(
    "equation",
    [
        f"u'': -1; u: {UNDEFINED} - {UNDEFINED}; w u: -1",
        "u'': -1; u: tan(x + 1) - sin(x + 1)/cos(x + 1); w u: -1",
        "u'': -1; u: sqrt(1/2 - x)^2 + x; w u: -1",
        "u'': -(2*x - 1)/(2*x - 1); u: cos(x); w u: -1",
        f"u'': {UNEVEN}; w u: {UNEVEN}",
    ],
)
def test_an_identity_alone_is_no_mirror(equation):
    assert not has_mirror(equation)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("sqrt(4 + x) - sqrt(4 + x)", "sqrt(4 - x)^2 - 4 + x"),  # the cleared form keeps only one root
        ("1/((3 + x)*cosh(x))", "1/(3*cosh(x) - x*cosh(x))"),  # the steps see other divisors
        ("cos(x)", "cos(x); w w u: cos(x) - cos(x)"),  # the steps see other powers of the eigenvalue
    ],
)
def test_each_solved_form_must_be_kept(left, right):
    pieces = " | ".join(f"u'': -1; w u: -1; u: {potential}" for potential in (left, right))
    assert not is_mirrored(problem(pieces, DIRICHLET, (-1, 0, 1)).boundary_problem(), False)


@pytest.mark.parametrize(("potential", "is_served"), [("x^2", True), ("cosh(x)", False)])
def test_functions_have_no_mirror_with_a_weight_or_a_rewriting(potential, is_served):
    plain = problem(f"u'': -1; u: {potential}; w u: -1", DIRICHLET, (-1, 1)).boundary_problem()
    left, right = (WeightedEnd(formula(way), weight=formula(0)) for way in (-1, 1))
    weighted = attrs.evolve(plain, left=left, right=right, conditions=())
    rewritten = RewrittenProblem(plain.corners, *plain.ends, plain.pieces, plain.conditions, None)
    assert is_mirrored(plain, False)
    assert is_mirrored(weighted, False) == is_mirrored(rewritten, False) == is_served


def test_the_divisors_are_limited():
    groups = (" + ".join(f"(x^2 + {k})/(x^2 + {k})" for k in range(j, 66, 5)) for j in range(1, 6))
    potential = " + ".join(f"({group})" for group in groups)
    with pytest.raises(InvalidError, match="divisors"):
        has_mirror(f"u'': -1; u: {potential}; u: cos(x); w u: -1")

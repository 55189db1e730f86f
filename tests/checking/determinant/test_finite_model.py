"""The rule `finite-model`, with steps that no producer chose (SPEC 8.23)."""

import pytest
from equations import certificate, problem, statement, typed_statement
from flint import arb, fmpq
from resolvents import PROBLEMS, reference
from support import condition_of, verify
from written import HALVES, KICKED

from checker.census.pseudospectrum import Pseudospectrum
from checker.core.disc import Disc
from checker.core.errors import InvalidError
from checker.core.exact import Complex
from checker.core.schema import Node
from checker.determinant.finite_model import PartedStep
from checker.determinant.green import source_system, step_grams
from checker.determinant.walk import Walk

STANDARD = [name for name, parts in PROBLEMS.items() if parts[-1]]
POINT = 1.5 - 2j


def condition(parts, z, low, high, count=4, terms=48, steps=16, margin="1e-12"):
    """The one at which these bounds are rejected, or None. `parts` is a statement, or the text of one."""
    operator = parts if isinstance(parts, dict) else statement(*parts[:3])
    units = ["1"] * len(operator["conditions"])
    ends = range(1, steps * (len(operator["corners"]) - 1) + 1)
    claim = {
        "rule": "finite-model",
        "point": [str(z.real), str(z.imag)],
        "bounds": [f"{low:.6f}", f"{high:.6f}"],
        "margin": margin,
        "precision": 128,
        "steps": [[f"{k}/{steps}", count, terms, "4", 1, units] for k in ends],
    }
    report = verify(certificate(operator, claim))
    assert report.verdict != "invalid", report.reason
    return report.condition


@pytest.mark.parametrize("name", STANDARD)
def test_the_bounds_close_in_on_the_value_and_never_pass_it(name):
    parts = PROBLEMS[name]
    least = 1 / reference(parts)[0].resolvent_norm(POINT)
    assert condition(parts, POINT, 0.9 * least, 1.1 * least) is None
    assert condition(parts, POINT, 0, 0.9999 * least) == "model.upper"
    assert condition(parts, POINT, 1.0001 * least, 2 * least) == "model.lower"


def test_the_bounds_allow_for_what_the_model_leaves_out():
    """For u′ = f on two parts, the model has the norm 1/2, and so has ε. Volterra's operator has 2/π."""
    parts = "u': 1; w u: -1", "left u: 1", (0, 1)
    assert condition(parts, 0j, 0, 1e6, count=2, steps=1) == "model.upper"
    # On four parts, ε is 1/4 and the model has the norm 1/(8·sin(π/14)) = 0.5617.
    assert condition(parts, 0j, 1.23, 3.21, count=4, steps=1) is None
    assert condition(parts, 0j, 1.24, 3.21, count=4, steps=1) == "model.lower"
    assert condition(parts, 0j, 1.23, 3.20, count=4, steps=1) == "model.upper"
    assert condition(parts, 0j, 4.01, 5, count=4, steps=1) == "model.volterra"


def test_there_is_at_least_one_step_part_and_cell():
    def claim(*steps):
        fields = {"point": ["0", "0"], "bounds": ["0", "99"], "margin": "1e-6", "precision": 64}
        return Node(fields | {"steps": list(steps)}).read(Pseudospectrum)

    operator = problem("u': 1; w u: -1", "left u: 1", (0, 1))
    assert condition_of(claim(["1", 1, 24, "4", 1, ["1"]]).prove, operator, []) == "model.upper"
    for steps in ([], [["1", 0, 24, "4", 1, ["1"]]], [["1", 1, 24, "4", 0, ["1"]]]):
        with pytest.raises(InvalidError, match="steps"):
            claim(*steps)


@pytest.mark.parametrize(
    ("operator", "eigenvalue", "steps", "count"),
    [
        (typed_statement("u' = w*u", "left(u) = right(u)"), 0, 25, 1),
        (typed_statement("-u'' + 3*delta(x)*u = w*u", "left(u) = 0; right(u) = 0", HALVES), KICKED, 4, 2),
    ],
)
def test_the_model_joins_ends_and_interfaces_as_they_are_stated(operator, eigenvalue, steps, count):
    """These operators are normal, so the value is the distance to the nearest eigenvalue."""
    z, plan = complex(eigenvalue + 1), {"count": count, "terms": 40, "steps": steps}
    assert condition(operator, z, 0.9, 1.1, **plan) is None
    assert condition(operator, z, 1.001, 1.1, **plan) == "model.lower"


def test_a_small_lower_bound_is_checked_and_0_needs_no_proof():
    """On an interval of the length 4, the inverse of u′ has the norm 8/π, which is 1/0.3927."""
    parts = "u': 1; w u: -1", "left u: 1", (0, 4)
    bounds = [(0.3, 1), (0, 1), (-0.5, 1), (0.393, 1), (-1, 0)]
    found = [condition(parts, 0j, low, high, count=8, steps=1) for low, high in bounds]
    assert found == [None, None, None, "model.lower", "model.positive"]


@pytest.mark.parametrize(("terms", "unit"), [(2, 1), (4, 1), (6, 1), (4, 1000)])
def test_a_short_series_still_holds_the_matrices_of_its_step(terms, unit):
    """For u′ = u + unit²·f on [0, 1], Φ is exp(t), and Φ⁻¹·B is unit·exp(−t)."""
    boundary = problem(f"u': 1/{unit**2}; w u: -1/{unit**2}", "left u: 1", (0, 1)).boundary_problem()
    step = PartedStep(fmpq(1), 2, terms, fmpq(4), 1, (fmpq(unit),)).whole(64)
    walk = Walk(boundary, 0, Disc(Complex(fmpq(1), fmpq(0)), fmpq(1, 2**64)), 1)
    [transfer] = walk.transfers(fmpq(0), [step])
    values, kernels, matrix = step_grams(transfer, source_system(boundary, 0), 2)
    e = arb(1).exp()
    assert matrix[0, 0].contains(e)
    assert values[1][0, 0].contains(unit**2 * (e * e - e) / 2)
    assert kernels[1][0, 0].contains(unit**2 * (1 / e - 1 / (e * e)) / 2)

"""Nothing takes a complex parameter for real, and no claim is made about a parameter that has no values."""

import pytest
from flint import fmpq
from support import SMALL, archived, edited, read_problem, verify

from checker.core.disc import Disc
from checker.core.exact import Complex
from checker.core.schema import Node
from checker.critical.parameters import at_point, on_disc

FREE = {"name": "free", "interval": ["1", "1"]}
STATEMENTS = {name: archived(name)["operator"] for name in SMALL if "parameter" in archived(name)["operator"]}


def test_no_family_has_a_symmetry_while_its_parameter_is_complex():
    symmetric = set()
    for statement in STATEMENTS.values():
        own = {"name": statement["parameter"]["name"]} if statement["parameter"] else {}
        problem = read_problem(Node(statement | {"parameter": FREE | own}))
        if problem.has_conjugate_symmetry:
            symmetric.add(statement["family"])
            assert not on_disc(problem, Disc(Complex(fmpq(1), fmpq(0)), fmpq(1, 9))).has_conjugate_symmetry
            assert not at_point(problem, Complex(fmpq(1), fmpq(1))).has_conjugate_symmetry
    assert symmetric >= {"matrix", "lattice", "equation"}


@pytest.mark.parametrize("name", ["threshold", "real-collision-equation", "exceptional-point-matrix"])
def test_a_claim_about_real_parameters_needs_their_interval(name):
    assert verify(edited(archived(name), {"operator/parameter/interval": None})).verdict == "invalid"


def test_a_stated_interval_is_never_read_as_a_disc():
    document = edited(archived("complex-collision"), {"operator/parameter/interval": ["0.2", "0.2"]})
    assert verify(document).verdict == "invalid"


def test_no_other_claim_borrows_the_disc():
    document = archived("complex-collision")
    document["claims"].append(document["claims"][0]["cluster"])
    assert verify(document).verdict == "invalid"

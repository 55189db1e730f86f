"""A cell of a cover may reach as far as the nearest eigenvalue that is not known, and no further."""

import pytest
from flint import arb, fmpq
from statements import matrix, pencil, problem
from support import archived, edited, verify

from checker.census.census import Known
from checker.census.cover import Cover, Deflation
from checker.core.errors import RejectedError
from checker.core.exact import Complex
from checker.core.findings import Enclosure
from checker.core.schema import Node

DOUBLE = Enclosure(Complex(fmpq(5, 2), fmpq(0)), fmpq(1, 2), 2)  # it holds the two eigenvalues at 3
CELL = "claims/2/census/method/cells/0"


@pytest.mark.parametrize(
    ("statement", "form"),
    [
        (matrix("3, 0, 0; 0, 3, 0; 0, 0, 1"), {"rows": 3, "weight": "0", "energy": None}),
        (pencil("6, 0, 0; 0, 6, 0; 0, 0, 2", "2, 0, 0; 0, 2, 0; 0, 0, 2", scale="2"), None),
    ],
)
def test_the_product_is_sharp_for_a_normal_operator(statement, form):
    gap = {"basis": None, "form": form, "margin": "1e-9", "precision": 128}
    cell = Node({"known": [1], "gaps": [gap | {"bound": s} for s in ("0.999", "2.999", "2.999")]}).read(
        Deflation
    )
    origin, known = Complex(fmpq(0), fmpq(0)), [Known(DOUBLE, DOUBLE)]
    cell.prove(problem(statement), origin, arb("0.99"), known)
    with pytest.raises(RejectedError, match=r"cover\.product"):
        cell.prove(problem(statement), origin, arb(1), known)


def test_an_eigenvalue_cannot_be_left_out():
    changes = {"claims/2/census/claims": [1], "claims/2/count": 1, f"{CELL}/known": [1]}
    changes[f"{CELL}/gaps"] = lambda gaps: gaps[:2]
    assert verify(edited(archived("count-deflation"), changes)).condition == "cover.product"


@pytest.mark.parametrize("numbers", [[0, 2], [-1, 1]])
def test_an_enclosure_has_no_second_number(numbers):
    report = verify(edited(archived("count-deflation"), {f"{CELL}/known": numbers}))
    assert report.condition == "cover.deflated"


def test_each_gap_of_a_deflation_has_its_price():
    document = archived("count-deflation")
    method, operator = document["claims"][2]["census"]["method"], problem(document["operator"])
    together, apart = (
        Node({"box": method["box"], "cells": cells}).read(Cover).work(operator)
        for cells in (method["cells"], method["cells"][0]["gaps"])
    )
    assert together == apart > 0

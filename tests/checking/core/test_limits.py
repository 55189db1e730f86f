import pytest
from past_limits import CASES
from support import archived, edited, verify

import checker
from checker.band.isolation import Isolation
from checker.core import limits
from checker.determinant.rule import Zeros
from checker.frozen import eigenvalue


@pytest.mark.parametrize("name", CASES)
def test_a_file_past_a_limit_is_refused_before_any_claim_is_computed(name, monkeypatch):
    monkeypatch.delattr(Isolation, "prove")
    monkeypatch.delattr(Zeros, "prove")
    monkeypatch.delattr(eigenvalue.Zeros, "prove")
    cause, make = CASES[name]
    report = checker.verify(make())
    assert report.verdict == "invalid"
    assert cause in report.reason


def test_a_product_is_priced_as_the_specification_says():
    assert [limits.work(0, 1, bits) for bits in (255, 256, 2**17)] == [1, 2, 1 + 512 + 8192]


def test_a_huge_file_is_refused_by_its_size(tmp_path):
    with (tmp_path / "huge.json").open("wb") as file:
        file.truncate(2**29)
    assert f"is {2**29}," in checker.verify(tmp_path / "huge.json").reason


@pytest.mark.parametrize(
    "zero",
    [
        ["^", ["^", "3e-50000", 31], 31],
        ["*", "1e-9999", ["^", ["+", "1", "pi", ["sin", "1"], ["cos", "1"], ["cos", "i"]], 32]],
    ],
)
def test_a_symmetry_that_is_too_long_to_expand_is_not_detected(zero):
    plain = archived("exceptional-point-matrix")
    report = verify(edited(plain, {"operator/entries/1/2": ["+", "1", zero]}))
    assert "exceptional-point.symmetry" in report.reason


def test_a_cover_with_no_gap_pays_for_the_norm():
    entries = [[0, 2**20 - 1, "1"]]
    document = edited(archived("count-norm"), {"claims/1/census/method/cells": [1]})
    operator = document["operator"] | {"size": 2**20, "entries": entries}
    report = verify(document | {"operator": operator, "claims": document["claims"][1:]})
    assert "past a limit" in report.reason


def test_a_count_by_the_degree_pays_for_the_size_of_the_equation(monkeypatch):
    document = archived("index-degree")
    region = {"shape": "rectangle", "re": [None, None], "im": [None, None]}
    census = {"claims": [], "hidden": [], "method": {"name": "degree"}}
    count = {"rule": "count", "region": region, "count": 0, "census": census}
    monkeypatch.setattr(limits, "WORK", 1)
    assert "past a limit" in verify(document | {"claims": [count], "order": None}).reason

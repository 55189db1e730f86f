"""Statements at the edge of what is allowed, and rules that meet a family which they do not serve."""

import pytest
from support import archived, edited, verify

C = "claims/0"
LYAPUNOV = archived("index-lyapunov")["order"]["census"]["method"]
WRONSKIAN = archived("index-wronskian")["order"]["census"]["method"]
METHOD = "order/census/method"


@pytest.mark.parametrize(
    ("base", "edits", "cause"),
    [
        ("lattice", {"operator/space": "R"}, "operator/space"),
        ("lattice", {"operator/bands/0/0": 1}, "operator/bands"),
        ("lattice", {"operator/bands/1/0": 2}, "operator/bands"),
        ("lattice", {f"{C}/left": None}, "needs a left vector"),
        ("matrix", {"operator/size": 3}, "operator/entries"),
        ("matrix", {"operator/entries": lambda entries: entries + entries[:1]}, "operator/entries"),
        ("matrix", {f"{C}/basis": {}}, "claims/0/basis: expected null"),
        ("matrix", {f"{C}/centre": ["1"]}, "claims/0/centre: expected [re, im]"),
        ("matrix", {f"{C}/ltp": []}, "claims/0/ltp: expected an object"),
        ("matrix", {f"{C}/rule": "trust"}, "whose rule is one of"),
        ("matrix", {f"{C}/rule": ["isolation"]}, "whose rule is one of"),
        ("matrix", {"claims": {}}, "claims: expected an array"),
        ("exceptional-point-matrix", {"operator/parameter": None}, "free parameter"),
        ("index-lyapunov", {METHOD: WRONSKIAN}, "no Wronskian"),
        (
            "index-wronskian",
            {METHOD: LYAPUNOV | {"basis": archived("potential")["claims"][0]["basis"]}},
            "no bound",
        ),
    ],
)
def test_a_statement_that_means_nothing_is_invalid(base, edits, cause):
    report = verify(edited(archived(base), edits))
    assert report.verdict == "invalid"
    assert cause in report.reason

"""What a report holds, and that it holds all that version 0.1.0 gave."""

import json
import tomllib

import attrs
import pytest
from flint import fmpq
from support import ARCHIVE, ROOT, archived, edited, verify

import checker
from checker import cli, registry
from checker.core.errors import InvalidError
from checker.core.exact import Complex
from checker.core.findings import Eigenvalue, Enclosure
from checker.core.order import OrderName
from checker.core.problem import Names
from checker.core.schema import Node

RELEASED = list(map(json.loads, (ROOT / "tests/data/released-output.jsonl").read_text().splitlines()))
KEYS = {"kind", "re", "im", "radius", "multiplicity", "real", "index", "rule", "ltp", "angle", "condition"}


@pytest.mark.parametrize("then", RELEASED, ids=lambda then: then["file"])
def test_the_released_output_stands_but_for_added_keys(then):
    now = json.loads(checker.verify(ARCHIVE / then["file"]).to_json(then["file"]))
    assert now["condition"] is None
    assert all(claim.keys() >= KEYS for claim in now["claims"] if claim["kind"] == "eigenvalue")
    claims = [{key: new[key] for key in old} for new, old in zip(now["claims"], then["claims"], strict=True)]
    assert {key: now[key] for key in then} | {"claims": claims} == then


def test_the_released_fields_of_a_report_keep_their_places():
    names = [field.name for field in attrs.fields(checker.Report)]
    assert names[:5] == ["verdict", "reason", "operator", "claims", "theorem"]


def test_a_rejection_names_its_condition():
    report = verify(edited(archived("index-lyapunov"), {"order": None}))
    assert report.condition == json.loads(report.to_json())["condition"] == "index.order"
    assert checker.verify(b"{}").condition is None


def test_the_theorem_is_made_of_the_sentences_and_says_once_what_ltp_means():
    report = checker.verify(ARCHIVE / "angle.json")
    setting, definition, *rest = report.theorem.splitlines()
    claims = [f"{number}. " + "\n   ".join(lines) for number, lines in enumerate(report.sentences, 1)]
    assert setting == f"Let H = {report.problem}."
    assert "dist(w, spectrum) <=" in definition
    assert "\n".join(rest) == "\n".join([*claims, report.closing])
    assert len(report.sentences) == len(report.claims)


def test_an_eigenvalue_needs_nothing_but_its_disc():
    finding = Eigenvalue(Enclosure(Complex(fmpq(1), fmpq(0)), fmpq(1, 4), 1), None, False, "bare")
    assert [finding.summary()[key] for key in ("ltp", "angle", "condition")] == [None] * 3
    assert finding.sentences(Names()) == [
        "The disc |w - (1)| <= 0.25",
        "holds exactly one eigenvalue. It is simple.",
    ]


def test_a_census_hides_only_the_rules_that_the_registry_marks(monkeypatch):
    document = archived("count-cover")
    claim = document["claims"].pop(0)
    document["claims"][0]["census"] |= {"claims": [], "hidden": [claim]}
    assert verify(document).verdict == "verified"
    monkeypatch.delitem(registry.REGISTRY.enclosing_rules, claim["rule"])
    assert verify(document).verdict == "invalid"


def test_a_statement_can_name_only_a_known_order():
    assert Node("modulus").read(OrderName) == "modulus"
    with pytest.raises(InvalidError, match="one of the orders real part"):
        Node("size").read(OrderName)


def test_the_version_is_that_of_the_project(capsys):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    with pytest.raises(SystemExit) as stop:
        cli.main(["--version"])
    assert (stop.value.code, capsys.readouterr().out) == (0, f"checker {version}\n")
    assert checker.__version__ == version


@pytest.mark.parametrize("name", ["threshold", "exceptional-point-matrix", "real-collision-equation"])
def test_the_heading_of_a_claim_for_some_parameter_does_not_say_for_any(name):
    report = verify(archived(name))
    assert "as a function of" in report.heading
    assert "for any" not in report.theorem
    assert "for any" in report.problem


def test_a_claim_for_each_parameter_says_so_beside_one_for_some():
    document = archived("threshold")
    report = verify(document | {"claims": [*document["claims"], document["claims"][0]["eigenvalue"]]})
    assert [lines[0].split()[:2] for lines in report.sentences] == [["For", "some"], ["For", "each"]]


def test_the_theorem_of_an_equation_says_what_its_ends_and_its_ltp_mean():
    singular, regular = verify(archived("equation-singular")), verify(archived("equation-interval"))
    assert "u = x^lambda*(a power series) near x = 0" in singular.heading
    assert "u ~ x^lambda at x = 0" in singular.problem
    assert "C_K / ||T(lambda)^-1||" in regular.theorem
    assert "H - w" not in regular.theorem

"""The archived certificates never change, and every release verifies them."""

import hashlib
import json
import subprocess
import sys

import pytest
from support import ARCHIVE, REFERENCE, SMALL, archived, encloses

import checker
from checker.registry import FAMILIES, METHODS, RULES

FILES = sorted(ARCHIVE.glob("*.json"))


def test_the_bytes_are_pinned():
    sums = [f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}" for path in FILES]
    assert sorted(sums) == sorted((ARCHIVE / "SHA256SUMS").read_text().splitlines())


@pytest.mark.parametrize("path", [path for path in FILES if path.stem != "cubic"], ids=lambda path: path.stem)
def test_an_archived_certificate_verifies(path):
    report = checker.verify(path)
    assert (report.verdict, report.reason) == ("conditional" if path.stem == "strip" else "verified", None)
    assert len(report.claims) == len(archived(path.stem)["claims"])


def test_the_papers_table_has_proved_indices():
    report = checker.verify(ARCHIVE / "cubic.json")
    assert report.verdict == "verified"
    assert [claim["index"] for claim in report.claims] == [*range(1, 11), 100]
    assert all(encloses(claim, *REFERENCE["cubic"][str(claim["index"])]) for claim in report.claims)


def test_the_archive_has_each_family_rule_and_method():
    documents = [archived(name) for name in SMALL]
    claims = [claim for document in documents for claim in document["claims"]]
    counts = [
        part for part in [*claims, *(document["order"] or {} for document in documents)] if "census" in part
    ]
    assert {document["operator"]["family"] for document in documents} == FAMILIES.keys()
    assert {claim["rule"] for claim in claims} == RULES.keys()
    assert {part["census"]["method"]["name"] for part in counts} == METHODS.keys()


@pytest.mark.repeat
def test_the_verdicts_are_the_same_without_assertions():
    files = [*(ARCHIVE / f"{name}.json" for name in SMALL), *(ARCHIVE / "rejected").glob("*.json")]
    command = [sys.executable, "-O", "-m", "checker", "verify", "--json", *files]
    lines = subprocess.run(command, capture_output=True, text=True).stdout.splitlines()
    assert list(map(json.loads, lines)) == [json.loads(checker.verify(f).to_json(str(f))) for f in files]

import re

import pytest
from broken import CASES
from corpus import FOLDER, corpus
from support import ROOT, verify

CONDITION = r"[a-z-]+\.(?!json\b)[a-z-]+"  # and not the name of a file


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_a_broken_certificate_is_rejected_by_name(case):
    report = verify(case.document())
    assert report.verdict == "rejected", report.reason
    assert f": {case.inequality}: " in f": {report.reason}"
    assert report.condition == case.inequality
    assert report.claims == ()


def test_the_corpus_holds_these_cases():
    assert len({case.name for case in CASES}) == len(CASES)
    assert {path.name: path.read_bytes() for path in FOLDER.iterdir()} == corpus(), (
        "run tests/tools/corpus.py"
    )


def test_the_specification_the_code_and_the_corpus_name_the_same_conditions():
    first_cells = re.findall(r"^\| (`[^|]*`) \|", (ROOT / "SPEC.md").read_text(), re.M)
    specified = {name for cell in first_cells for name in re.findall(f"`({CONDITION})`", cell)}
    source = "".join(path.read_text() for path in (ROOT / "checker").rglob("*.py"))
    coded = set(re.findall(f'"({CONDITION})"', source)) | set(
        re.findall(f": ({CONDITION}): not proved", source)
    )
    assert specified == coded == {case.inequality for case in CASES}

import pytest
from broken import CASES
from support import verify


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_a_broken_certificate_is_rejected_by_name(case):
    report = verify(case.document())
    assert report.verdict == "rejected", report.reason
    assert f": {case.inequality}: " in report.reason
    assert report.claims == ()

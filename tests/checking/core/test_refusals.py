"""Small refusals on which a verdict rests, and which no archived certificate needs."""

import pytest
from support import archived, edited, read_problem, verify

from checker.core import limits
from checker.core.errors import InvalidError
from checker.core.report import EXIT_CODES
from checker.core.schema import Node


def test_only_a_verified_file_exits_with_0():
    assert EXIT_CODES == {"verified": 0, "rejected": 1, "invalid": 2, "conditional": 3}


def test_a_limit_may_be_reached_and_not_passed():
    limits.within(5, 5, "the amount")
    with pytest.raises(InvalidError, match="the amount is 6, and the limit is 5"):
        limits.within(6, 5, "the amount")


def test_a_key_that_means_nothing_is_invalid():
    assert verify(edited(archived("matrix"), {"claims/0/real": 1})).reason == "claims/0: unknown key 'real'"


def test_the_resonator_has_no_symmetry():
    document = archived("huygens-fresnel")
    assert verify(document).claims[0]["im"] != "0"
    assert not read_problem(Node(document["operator"])).has_conjugate_symmetry


def test_the_strip_bound_is_refused_for_another_family():
    document = edited(archived("strip"), {"operator": archived("matrix")["operator"], "claims/0/basis": None})
    assert verify(document).condition == "strip.operator"

"""Small refusals on which a verdict rests, and which no archived certificate needs."""

from types import SimpleNamespace

import pytest
from flint import fmpq
from support import archived, condition_of, edited, read_problem, verify

from checker.core import limits
from checker.core.disc import Disc
from checker.core.errors import InvalidError
from checker.core.order import ORIGIN
from checker.core.report import EXIT_CODES
from checker.core.schema import Node
from checker.frozen.census import Determinant, Level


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


@pytest.mark.parametrize(
    ("is_positive", "condition"), [(True, "determinant.front"), (False, "range.interval")]
)
def test_a_disc_about_0_is_a_front_only_of_a_positive_spectrum(is_positive, condition, monkeypatch):
    stated = read_problem(Node(archived("advection-diffusion")["operator"]))
    assert stated.has_positive_spectrum
    monkeypatch.setattr(type(stated), "has_positive_spectrum", is_positive)
    disc, plan = Disc(ORIGIN, fmpq(1)), SimpleNamespace(contour=Node(None))
    assert condition_of(Determinant(disc, 0, (), Level(fmpq(2), 1), plan).prove, stated, []) == condition

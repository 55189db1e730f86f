"""The driver of the search, on made-up levels."""

import pytest

from certify.core.errors import NotCertifiedError
from certify.core.search import Level, search


def level(agreed, **options):
    return Level(10, [((complex(k), 1e-9), flag == "y") for k, flag in enumerate(agreed)], **options)


def test_trust_ends_at_the_first_doubt_and_where_an_eigenvalue_may_be_missing():
    assert len(level("yyny").trusted()) == 2
    assert len(level("yyyy", covered=3).trusted()) == 3


def test_a_stalled_precision_gives_way_to_the_next():
    doubles = iter([level("yn", may_stall=True)] * 5)
    assert len(search([doubles, [level("yyy")]], lambda found: len(found) >= 3, "")) == 3
    assert len(list(doubles)) == 2


def test_a_refusal_says_how_far_the_search_went():
    with pytest.raises(NotCertifiedError, match="did not settle with up to 10 rows: try less"):
        search([[level("ny")]], bool, "try less")

"""The driver of the search, on made-up levels."""

import pytest

from certify.core.errors import NotCertifiedError
from certify.core.order import REAL_PART
from certify.core.search import Candidate, Ending, Goal, Level, search, seeds_of

THREE = Goal.first(3, REAL_PART)


def level(agreed, **options):
    return Level(
        10, [Candidate(complex(k), 1e-9, 1, flag == "y") for k, flag in enumerate(agreed)], **options
    )


def test_trust_ends_at_the_first_doubt_and_where_an_eigenvalue_may_be_missing():
    assert len(level("yyny").seeds(THREE)) == 2
    assert len(level("yyyy", covered=3).seeds(THREE)) == 3


def test_the_numbering_never_stops_inside_a_tie():
    candidates = [Candidate(z, 1e-9) for z in (0, 1 + 1j, 1 - 1j, 2)]
    assert [seed.value for seed in Level(10, candidates, covered=2).seeds(THREE)] == [0]
    assert [seed.value for seed in Level(10, candidates, fitted=2).seeds(THREE)] == [0, 1 - 1j, 1 + 1j]


def test_the_last_seed_knows_a_neighbour_that_is_not_numbered():
    seeds = seeds_of([(0j, 0), (4 + 0j, 0), (5 + 0j, 0)], REAL_PART)
    assert [(seed.index, seed.separation) for seed in seeds] == [(1, 4), (2, 1)]


def test_a_stalled_precision_gives_way_to_the_next():
    doubles = iter([level("yn", may_stall=True)] * 5)
    assert len(search(THREE, doubles, [level("yyy")]).seeds) == 3
    assert len(list(doubles)) == 2


def test_only_a_fine_level_ends_the_search():
    assert len(search(THREE, [level("yyy", is_fine=False), level("yyyy")]).seeds) == 4


def test_there_are_no_more_only_if_two_levels_can_lack_none():
    assert search(THREE, [level("yy")] * 2).ending is Ending.NO_MORE
    assert search(THREE, [level("yy", covered=2)] * 2).ending is Ending.LIMIT


def test_a_refusal_says_how_far_the_search_went():
    with pytest.raises(NotCertifiedError, match="did not settle with up to 10 rows: try less"):
        search(THREE, [level("ny")]).or_refuse("try less")


def test_a_rough_candidate_ties_with_more_than_the_next():
    pair = [Candidate(1 - 1e-6, 1e-6), Candidate(1 + 1e-6, 1e-6)]
    between = [Candidate(1 - 1e-7 + 5j, 1e-12), Candidate(1 + 1e-7 + 9j, 1e-12)]
    candidates = [Candidate(0, 1e-9), pair[0], *between, pair[1], Candidate(2, 1e-9)]
    assert [seed.value for seed in Level(10, candidates, covered=3).seeds(THREE)] == [0]


@pytest.mark.parametrize(
    ("later", "expected"), [([-1, 0], [-1, 0]), ([0, 0.9], [0, 1, 2]), ([1, 2], [0, 1, 2])]
)
def test_a_shorter_numbering_wins_only_if_it_has_an_eigenvalue_that_the_longer_passed_over(later, expected):
    shorter = Level(20, [Candidate(complex(z), 1e-9) for z in later])
    found = search(Goal.first(5, REAL_PART), [level("yyy"), shorter])
    assert [seed.value for seed in found.seeds] == expected

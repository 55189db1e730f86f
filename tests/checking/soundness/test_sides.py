import pytest
from sides import FILES, differences, ranges, recorded


@pytest.mark.parametrize("name", FILES)
def test_the_checker_computes_what_is_recorded(name):
    assert differences(name) == []


def test_the_ranges_of_the_format_are_those_recorded():
    assert ranges() == recorded()["ranges"]

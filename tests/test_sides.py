import pytest
from sides import FILES, differences


@pytest.mark.parametrize("name", FILES)
def test_the_checker_computes_what_is_recorded(name):
    assert differences(name) == []

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

from certify.cli import main
from certify.core.options import wording_for

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--repeats", action="store_true", help="also run the tests that have the mark `repeat`")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("repeats"):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("repeat")])
        items[:] = [item for item in items if not item.get_closest_marker("repeat")]


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Run `certify` in an empty folder. It gives the exit status, the output and the errors."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main(list(map(str, arguments)))
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def in_shell():
    """Messages name flags, as they do under the command."""
    with wording_for(in_shell=True):
        yield

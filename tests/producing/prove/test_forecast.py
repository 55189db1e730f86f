"""What cannot fit is refused before any proof, what is long is announced, and a failure says what to do."""

import pytest

import certify
from certify.core import cost
from certify.core.cost import Cost, duration, require_affordable
from certify.determinant import rays
from certify.prove.forecast import claims_cost
from certify.prove.request import Request
from certify.readers.description import Description


@pytest.fixture
def no_proof(monkeypatch):
    def forbidden(*_):
        raise AssertionError("a proof was started")

    monkeypatch.setattr("certify.prove.witnesses._by_any_engine", forbidden)


@pytest.mark.parametrize(
    ("arguments", "figure", "remedy"),
    [
        ("produce --index 1-20000", "days", "fewer or lower"),
        ("produce --near 1e30", "20000", "a nearer point"),
        ("produce --index 1000 --complete", "terms", "leave out --complete"),
        ("produce inverted-quartic --index 20000", "bits", "lower eigenvalues"),
        ("produce advection-diffusion --index 20000", "index 1000", "a lower one"),
        ("produce papkovich-fadle --index 20000", "index 600", "a lower one"),
        ("produce adag*a+a/9 --index 20000", "index 2400", "a lower one"),
        ("produce lattice --index 20000", "sites", "lower"),
        ("count lattice --disc 0 1e6", "sites", "choose a region"),
        ("count cubic --disc 0 1e6", "2000", "smaller region"),
        ("count orr-sommerfeld --disc 0 1e6", "cannot be met", "smaller region"),
    ],
)
def test_a_request_that_cannot_fit_is_refused_before_any_proof(command, no_proof, arguments, figure, remedy):
    status, _, errors = command(*arguments.split())
    assert status == 1
    assert figure in errors
    assert remedy in errors


def test_a_small_machine_refuses_what_a_large_one_proves(monkeypatch, no_proof):
    monkeypatch.setattr(cost, "machine_memory", lambda: 1e8)
    with pytest.raises(certify.NotCertifiedError, match="MB of memory, and this machine has 100 MB"):
        certify.produce(index=1000)


def test_the_size_of_the_file_is_foretold():
    problem = Description("cubic").problem()
    foretold = claims_cost(Request(problem, 200), problem.seeds([1])).file
    assert 0.5 < foretold / len(certify.produce(index=1, digits=200).data) < 2


def test_a_file_that_the_checker_would_not_read_is_refused():
    with pytest.raises(certify.NotCertifiedError, match="about 2 GB"):
        require_affordable(Cost(file=2e9))


@pytest.mark.parametrize("progress", [True, False])
def test_long_work_is_announced_before_it_starts(monkeypatch, capsys, no_proof, progress):
    with pytest.raises(AssertionError, match="a proof was started"):
        certify.produce(index=1, digits=9000, progress=progress)
    assert ("minutes of processor time" in capsys.readouterr().err) == progress


def test_quick_work_is_not_announced(capsys):
    certify.produce("lattice", index=1, digits=100)
    assert capsys.readouterr().err == ""


def test_a_duration_has_one_digit():
    assert [duration(seconds) for seconds in (47, 290, 3e4, 5e5)] == [
        "50 seconds",
        "5 minutes",
        "8 hours",
        "6 days",
    ]


def test_a_count_that_the_checker_rejects_is_told_in_words(monkeypatch, command):
    sound = rays.wronskian_method
    monkeypatch.setattr(rays, "wronskian_method", lambda *given: sound(*given) | {"degree": 2})
    status, _, errors = command("produce", "--index", "1", "--digits", "5", "--complete")
    assert status == 1
    assert "could not confirm the count by the method wronskian" in errors
    assert "Without --complete" in errors
    assert "e+" not in errors

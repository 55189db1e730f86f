"""Local processes and a Dask cluster give the same bytes as one process, whatever dies on the way."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from certify.cli import main
from certify.core import cluster
from certify.core.errors import NotCertifiedError
from certify.core.runners import Runner

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="workers are found through /proc")

PATIENCE = 180  # seconds; only a hang reaches it
POINTS = 45  # more than one batch, for one worker and for two
SWEEP = f"sweep ladder.toml --vary t=0:3:{POINTS} --near 0 --digits 10"
LADDER = 'space = "Z"\n[bands]\n-1 = "1"\n1 = "1"\n0 = "n + sin(t)"\n'
COMMANDS = [
    "produce cubic --index 1-3 --digits 12",
    "pseudospectrum lattice --grid 0 1 0 1 --points 3 3",
    "sweep lattice --vary alpha=0.4:0.7:4 --index 1-2 --digits 8",
]


def contents(path):
    return {file.name: file.read_bytes() for file in path.iterdir()} if path.is_dir() else path.read_bytes()


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def children(process):
    lists = Path(f"/proc/{process.pid}/task").glob("*/children")
    return [int(pid) for file in lists for pid in file.read_text().split()]


def has_ended(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except OSError:
        return True


@contextmanager
def started(module, line, folder, output=subprocess.PIPE):
    command = [sys.executable, "-m", module, *line.split()]
    # With no failure allowed, one dead worker makes Dask blame every task that it held.
    settings = {"DASK_TEMPORARY_DIRECTORY": str(folder), "DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "0"}
    environment = os.environ | settings
    with subprocess.Popen(
        command, cwd=folder, env=environment, stdout=output, stderr=output, text=True, start_new_session=True
    ) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


@contextmanager
def sweep_under_way(home, out, options):
    with started("certify", f"{SWEEP} -o {out} {options}", home) as process:
        wait_until(lambda: any(out.glob("point-*.json")))
        yield process


@contextmanager
def dask_scheduler(folder):
    pytest.importorskip("distributed")
    line = "scheduler --host 127.0.0.1 --port 0 --no-dashboard --dashboard-address 127.0.0.1:0"
    record = folder / "scheduler.json"
    with started("dask", f"{line} --scheduler-file {record}", folder, subprocess.DEVNULL) as process:
        wait_until(lambda: record.exists() and record.read_text().rstrip().endswith("\n}"))
        yield process, json.loads(record.read_text())["address"]


def dask_worker(folder, address):
    line = f"worker {address} --host 127.0.0.1 --no-dashboard --dashboard-address 127.0.0.1:0"
    return started("dask", f"{line} --no-nanny --nthreads 2", folder, subprocess.DEVNULL)


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("home")
    (folder / "ladder.toml").write_text(LADDER)
    return folder


@pytest.fixture(scope="module")
def unbroken(home):
    with started("certify", f"{SWEEP} -o unbroken", home) as process:
        assert process.wait(PATIENCE) == 0
    return contents(home / "unbroken")


@pytest.fixture(scope="module")
def scheduler(tmp_path_factory):
    with dask_scheduler(tmp_path_factory.mktemp("scheduler")) as (_, address):
        yield address


def test_every_route_writes_the_same_bytes(tmp_path, scheduler):
    with dask_worker(tmp_path, scheduler):
        for number, command in enumerate(COMMANDS):
            results = []
            for route in ("", "--jobs 2", f"--scheduler {scheduler}"):
                out = tmp_path / f"{number}-{len(results)}"
                with started("certify", f"{command} {route} -o {out}", tmp_path) as process:
                    assert process.wait(PATIENCE) == 0, process.stderr.read()
                results.append(contents(out))
            assert results[0] == results[1] == results[2], command


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM])
def test_a_killed_sweep_leaves_no_worker_and_resumes_to_the_same_files(home, unbroken, tmp_path, how):
    with sweep_under_way(home, tmp_path, "--jobs 2") as process:
        workers = children(process)
        process.send_signal(how)
        assert process.wait(PATIENCE) == (130 if how == signal.SIGTERM else -how)
        wait_until(lambda: all(map(has_ended, workers)))
        assert "Traceback" not in process.stderr.read()
    kept = len(list(tmp_path.glob("point-*.json")))
    assert len(workers) == 3  # with the display of progress
    assert 0 < kept < POINTS
    with started("certify", f"{SWEEP} -o {tmp_path}", home) as process:
        assert f"{kept} of them were found" in process.communicate(timeout=PATIENCE)[0]
    assert contents(tmp_path) == unbroken


def test_a_sweep_that_loses_a_local_worker_ends_with_the_same_files(home, unbroken, tmp_path):
    with sweep_under_way(home, tmp_path, "--jobs 2") as process:
        os.kill(children(process)[0], signal.SIGKILL)
        assert process.communicate(timeout=PATIENCE)[1] == ""
        assert process.returncode == 0
    assert contents(tmp_path) == unbroken


def test_a_sweep_that_loses_its_dask_worker_goes_on_with_the_next(home, unbroken, tmp_path, scheduler):
    out = tmp_path / "out"
    with (
        dask_worker(tmp_path, scheduler) as first,
        sweep_under_way(home, out, f"--scheduler {scheduler}") as process,
    ):
        first.kill()
        assert not (out / "summary.csv").exists()
        with dask_worker(tmp_path, scheduler):
            assert process.wait(PATIENCE) == 0
    assert contents(out) == unbroken


def test_a_worker_with_another_version_is_named(home, tmp_path):
    (tmp_path / "certify.py").write_text('__version__ = "0.0.1"')
    with dask_scheduler(tmp_path) as (_, address), dask_worker(tmp_path, address):
        with Runner(scheduler=address) as runner:
            wait_until(runner._cluster.workers)
        with started(
            "certify", f"produce cubic --scheduler {address} -o {tmp_path}/out.json", home
        ) as process:
            assert process.wait(PATIENCE) == 2
            assert "same version" in process.stderr.read()


def test_a_worker_without_certify_is_named_even_if_it_joins_late(home, tmp_path, scheduler):
    (tmp_path / "certify.py").write_text("raise ModuleNotFoundError")
    with started("certify", f"produce cubic --scheduler {scheduler} -o {tmp_path}/out.json", home) as process:
        assert "waiting for one" in process.stderr.readline()
        with dask_worker(tmp_path, scheduler):
            assert process.wait(PATIENCE) == 2
        assert "the worker at tcp://127.0.0.1" in process.stderr.read()


def test_dasks_own_limit_on_connecting_is_kept(monkeypatch):
    pytest.importorskip("distributed")
    import dask

    assert cluster.connect_seconds() == cluster.CONNECT_SECONDS
    with dask.config.set({cluster.CONNECT_SETTING: "2 minutes"}):
        assert cluster.connect_seconds() == 120
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "30s")  # the same as Dask's default
    assert cluster.connect_seconds() == 30


def test_a_lost_scheduler_is_reported_and_the_finished_points_are_kept(home, unbroken, tmp_path):
    out = tmp_path / "out"
    with (
        dask_scheduler(tmp_path) as (server, address),
        dask_worker(tmp_path, address),
        sweep_under_way(home, out, f"--scheduler {address}") as process,
    ):
        server.kill()
        message = process.communicate(timeout=PATIENCE)[1]
        assert process.returncode == 1
    assert message.splitlines()[-1].endswith(f"the connection to the scheduler at {address} was lost")
    assert "Traceback" not in message
    assert contents(out).items() < unbroken.items()


@pytest.mark.parametrize("is_listening", [False, True])
def test_an_address_with_no_scheduler_gets_one_line(home, tmp_path, is_listening):
    pytest.importorskip("distributed")
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        if is_listening:
            held.listen()
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        with started("certify", f"{SWEEP} -o {tmp_path}/out --scheduler {address}", home) as process:
            message = process.communicate(timeout=PATIENCE)[1]
    assert (process.returncode, message) == (2, f"certify: no Dask scheduler answers at {address}\n")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("options", "reason"),
    [(["--scheduler", ""], "not an address"), (["--scheduler", "", "--jobs", "2"], "not both")],
)
def test_bad_options_are_refused_before_any_connection(tmp_path, capsys, options, reason):
    pytest.importorskip("distributed")
    assert main(["produce", "-o", str(tmp_path / "out.json"), *options]) == 2
    assert reason in capsys.readouterr().err


def square_unless_three(number):
    if number == 3:
        os._exit(1)
    return number * number


def test_a_task_that_kills_every_worker_is_given_up_alone():
    with Runner(jobs=2) as runner:
        assert runner.map(square_unless_three, range(6), "", lost=-1) == [0, 1, 4, -1, 16, 25]
        with pytest.raises(NotCertifiedError, match="died"):
            runner.map(square_unless_three, [3, 3], "")


def test_an_error_in_a_task_reaches_the_caller():
    with Runner(jobs=2) as runner, pytest.raises(ValueError, match="seven"):
        runner.map(int, ["1", "seven"], "")

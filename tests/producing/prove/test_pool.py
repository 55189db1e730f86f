"""The local workers under each system's way to start them."""

import multiprocessing
import os
import subprocess
import sys
import threading
import warnings
from functools import partial

import pytest

from certify.core import pool

SCRIPT = """
import multiprocessing
from certify import InputError
from certify.core.runners import Runner
multiprocessing.set_start_method("spawn", force=True)
if {guard}:
    try:
        with Runner(jobs=2) as runner:
            print(runner.map(abs, [-1, -2], ""))
    except InputError as error:
        print(error)
"""


@pytest.mark.parametrize(
    ("guard", "output"), [("__name__ == '__main__'", "[1, 2]"), ("True", pool.NO_START[pool.UNGUARDED])]
)
def test_under_spawn_a_script_needs_its_guard_and_is_told_just_that(tmp_path, guard, output):
    (tmp_path / "script.py").write_text(SCRIPT.format(guard=guard))
    run = subprocess.run(
        [sys.executable, tmp_path / "script.py"], capture_output=True, text=True, timeout=180
    )
    assert (run.stdout, run.stderr) == (f"{output}\n", "")


@pytest.mark.skipif(sys.platform != "linux", reason="only there do workers fork")
def test_windows_gets_no_more_workers_than_it_can_wait_for(monkeypatch):
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        workers, before = pool.Pool(64), set(multiprocessing.active_children())
    try:
        assert dict(workers.run({n: partial(abs, -n) for n in range(64)}, int)) == {n: n for n in range(64)}
        assert len(set(multiprocessing.active_children()) - before) == 61
    finally:
        workers.close()


@pytest.mark.skipif(sys.platform != "linux" or sys.version_info < (3, 12), reason="no warning is given here")
def test_a_fork_beside_a_thread_gives_no_warning():
    done, workers = threading.Event(), pool.Pool(1)
    threading.Thread(target=done.wait, daemon=True).start()
    with warnings.catch_warnings(record=True, action="always") as given:
        assert list(workers.run({0: os.getppid}, int)) == [(0, os.getpid())]
    done.set()
    workers.close()
    assert given == []

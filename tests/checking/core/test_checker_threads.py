"""FLINT has one precision for all threads, and one lock guards it."""

import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from flint import ctx
from support import ARCHIVE

import checker

FILES = [ARCHIVE / f"{name}.json" for name in ("potential", "cluster", "lattice", "matrix")]


def test_threads_give_the_reports_that_one_thread_gives():
    expected, precision, interval = list(map(checker.verify, FILES)), ctx.prec, sys.getswitchinterval()
    sys.setswitchinterval(1e-5)  # so that threads would meet inside a proof
    try:
        with ThreadPoolExecutor(4) as pool:
            reports = list(pool.map(checker.verify, FILES * 3))
    finally:
        sys.setswitchinterval(interval)
    assert reports == expected * 3
    assert ctx.prec == precision


def test_a_holder_of_the_lock_can_verify():
    with checker.FLINT_LOCK:
        assert checker.verify(FILES[0]).verdict == "verified"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this platform does not fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_does_not_inherit_the_lock_from_another_thread():
    held, done = threading.Event(), threading.Event()

    def hold():
        with checker.FLINT_LOCK:
            held.set()
            done.wait()

    holder = threading.Thread(target=hold)
    holder.start()
    held.wait()
    try:
        if (child := os.fork()) == 0:
            os._exit(0 if checker.FLINT_LOCK.acquire(blocking=False) else 1)
        assert not checker.FLINT_LOCK.acquire(blocking=False)
    finally:
        done.set()
        holder.join()
    assert os.waitpid(child, 0)[1] == 0

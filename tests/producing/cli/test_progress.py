"""Long work shows its stage and its estimate, even while the interpreter is held."""

import os
import signal
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it needs a terminal and signals")

# The work holds the interpreter, as FLINT does, until the test closes its standard input.
HELD = """
import ctypes, signal, sys
from certify.cli import entry
from certify.core import progress
progress.QUIET_SECONDS, progress.LONG_SECONDS, progress.STOP_SECONDS = 0, {long}, 0
signal.signal(signal.SIGINT, signal.default_int_handler)
def run(_):
    progress.show_estimates([1.5, 2 - 3j])
    with progress.progress_bar("points", 3, True) as advance:
        advance()
        libc, byte = ctypes.PyDLL(None), ctypes.create_string_buffer(1)
        for number in signal.SIGINT, signal.SIGTERM:
            signal.siginterrupt(number, False)
        libc.read(0, byte, 1)
    print("result", file=sys.stderr)
    return 0
entry._run = run
sys.exit(entry.main())
"""


def start(errors, long=600):
    command = [sys.executable, "-c", HELD.format(long=long), "produce"]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stderr=errors, start_new_session=True)


def read_until(screen, words):
    seen = b""
    while not seen.endswith(words):
        seen += os.read(screen, 1)
    return seen


@pytest.fixture
def on_terminal():
    screen, terminal = os.openpty()
    with start(terminal) as process:
        os.close(terminal)
        read_until(screen, b"points 1/3; unproved estimate: 1.5, 2-3i")
        yield process, screen
    os.close(screen)


def test_progress_goes_on_and_is_wiped_before_the_result(on_terminal):
    process, screen = on_terminal
    read_until(screen, b"points 1/3")
    process.stdin.close()
    assert read_until(screen, b"result").endswith(b" \rresult")
    assert process.wait() == 0


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_stop_that_must_wait_is_explained_and_leaves_no_process(on_terminal, number):
    process, screen = on_terminal
    os.killpg(process.pid, number)
    read_until(screen, b"certify: stopping as soon as this step is finished: points 1/3")
    process.stdin.close()
    assert process.wait() == 130
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)


@pytest.mark.parametrize("long", [0, 600])
def test_without_a_terminal_only_a_long_run_is_announced(long):
    with start(subprocess.PIPE, long) as process:
        assert long or process.stderr.readline().startswith(b"certify: still at work after")
        process.stdin.close()
        assert process.stderr.read() == b"result\n"

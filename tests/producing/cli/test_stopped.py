"""A run that is stopped keeps the claims that it had proved, and no earlier file is lost."""

import itertools
import os
import signal
import subprocess
import sys
from pathlib import Path

import attrs
import pytest

import certify
from certify.core.errors import WorkLostError
from certify.core.runners import Runner
from certify.prove import count, indices, pseudospectrum, witnesses
from certify.sweeping import run as sweeping

PRODUCE = ("produce", "cubic", "--index", "1-4", "--digits", 12, "-o", "out.json")
# The task for index 4 sends the signal, twice as `timeout` does, and then never ends.
SELF_STOPPING = """
import os, signal, sys, time
from certify.prove import witnesses
from certify.prove.ledger import Account
from certify.core import progress
progress.STOP_SECONDS = progress.LONG_SECONDS = 600  # however busy the machine is
proper, parent = witnesses._by_engine, os.getpid()
def send(number):
    try:
        os.kill(parent, number)
    finally:
        os.kill(parent, number)
    time.sleep(600)
witnesses._by_engine = lambda *task: send(signal.{name}) if task[2].indices == (4,) else proper(*task)
signal.signal(signal.SIGINT, signal.default_int_handler)
"""
AS_COMMAND = "from certify.cli import main; sys.exit(main())"
posix_only = pytest.mark.skipif(sys.platform != "linux", reason="it sends signals, and its workers are forks")


@pytest.fixture
def stop_at(monkeypatch):
    """Make the call of this number raise an error, and leave the others as they are."""

    def arrange(owner, name, number=1, error=KeyboardInterrupt):
        proper, calls = getattr(owner, name), itertools.count(1)

        def stopping(*arguments):
            if next(calls) == number:
                raise error
            return proper(*arguments)

        monkeypatch.setattr(owner, name, stopping)

    return arrange


def run_script(folder, name, ending, *arguments):
    command = [sys.executable, "-c", SELF_STOPPING.format(name=name) + ending, *map(str, arguments)]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=90)


@pytest.mark.parametrize(
    ("error", "status", "cause"),
    [
        (KeyboardInterrupt, 130, "interrupted"),
        (MemoryError, 1, "not certified: out of memory"),
        (WorkLostError("no scheduler"), 1, "not certified: no scheduler"),
    ],
)
def test_the_finished_claims_go_beside_an_earlier_file(command, stop_at, error, status, cause):
    Path("out.json").write_text("earlier")
    stop_at(witnesses, "_by_engine", 3, error)
    message = f"certify: {cause}\nWhat was proved is kept in out.partial.json.\n"
    assert command(*PRODUCE)[::2] == (status, message)
    assert Path("out.json").read_text() == "earlier"
    assert [round(value.value.real) for value in certify.load("out.partial.json").eigenvalues] == [1, 4]


def test_a_claim_that_the_checker_refuses_is_not_kept(command, stop_at, monkeypatch):
    proper = witnesses._outcome

    def spoiling(request, engine, target, effort):
        outcome = proper(request, engine, target, effort)
        claim = outcome.witness.claim | ({"radius": "1e-99"} if target.indices == (1,) else {})
        return outcome._replace(witness=attrs.evolve(outcome.witness, claim=claim))

    monkeypatch.setattr(witnesses, "_outcome", spoiling)
    stop_at(witnesses, "_by_engine", 3)
    assert command(*PRODUCE)[0] == 130
    assert [round(value.value.real) for value in certify.load("out.json").eigenvalues] == [4]


def test_a_stopped_census_keeps_the_claims_that_were_asked_for_and_no_others(tmp_path, stop_at):
    stop_at(indices, "_numbering")
    with pytest.raises(KeyboardInterrupt) as stop:
        certify.produce("lattice", index=3, digits=12, complete=True, output=tmp_path / "out.json")
    assert stop.value.__notes__ == [f"What was proved is kept in {tmp_path / 'out.json'}."]
    assert (tmp_path / "out.json").read_bytes() == certify.produce("lattice", index=3, digits=12).data


@pytest.mark.parametrize(
    ("line", "owner", "step", "number", "claims"),
    [
        ("count cubic --disc 0 5 --digits 8", count, "first_accepted", 1, 2),
        ("audit table.txt --operator cubic", witnesses, "_by_engine", 2, 1),
        ("pseudospectrum lattice --grid 0 1 0 1 --points 3 3", pseudospectrum, "_claims", 2, 8),
    ],
)
def test_other_commands_keep_their_claims(command, stop_at, line, owner, step, number, claims):
    Path("table.txt").write_text("1.1563\n4.1092\n")
    stop_at(owner, step, number)
    status, _, errors = command(*line.split(), "-o", "out.json")
    assert (status, len(certify.load("out.json"))) == (130, claims)
    assert "kept in out.json" in errors


def test_a_second_interrupt_while_the_workers_stop_gives_up_the_check(command, stop_at):
    stop_at(witnesses, "_by_engine", 2)
    stop_at(Runner, "__exit__")
    assert (command(*PRODUCE)[0], os.listdir()) == (130, [])


def test_a_stopped_sweep_tells_how_to_go_on(command, stop_at):
    stop_at(sweeping, "prove", 2)
    status, _, errors = command("sweep", "p^2 + a*x^2", "--vary", "a=1,2", "--index", 1, "-o", "out")
    assert (status, sorted(os.listdir("out"))) == (130, ["point-1.json", "sweep.json"])
    assert "kept in out. Run the same sweep again" in errors


@posix_only
@pytest.mark.parametrize(("name", "jobs"), [("SIGINT", 1), ("SIGTERM", 2)])
def test_a_signal_and_its_echo_keep_the_claims(tmp_path, name, jobs):
    patient = "from certify.cli import stopping; stopping.ECHO_SECONDS = 600\n"  # however busy the machine is
    run = run_script(tmp_path, name, patient + AS_COMMAND, *PRODUCE, "--jobs", jobs)
    assert (run.returncode, run.stderr) == (
        130,
        "certify: interrupted\nWhat was proved is kept in out.json.\n",
    )
    assert len(certify.load(tmp_path / "out.json")) in (2, 3)


@posix_only
def test_a_second_signal_gives_up_the_check(tmp_path):
    slow = "Account.certificate = lambda _: time.sleep(0.3) or send(signal.SIGINT)\n"
    run = run_script(tmp_path, "SIGINT", slow + AS_COMMAND, *PRODUCE)
    assert (run.returncode, run.stderr, os.listdir(tmp_path)) == (130, "certify: interrupted\n", [])


@posix_only
def test_a_program_that_is_terminated_keeps_the_claims_and_still_dies(tmp_path):
    call = "import certify; certify.produce(index='1-4', digits=12, output='out.json')"
    run = run_script(tmp_path, "SIGTERM", call)
    assert (run.returncode, len(certify.load(tmp_path / "out.json"))) == (-signal.SIGTERM, 3)
    assert "kept in out.json" in run.stderr


@posix_only
def test_a_signal_that_lands_in_a_finaliser_is_not_lost(tmp_path):
    finalising = "proper_send = send\nclass Last: __del__ = lambda _: proper_send(signal.SIGTERM)\n"
    finalising += "send = lambda _: bool(Last()) and time.sleep(600)\n"
    run = run_script(tmp_path, "SIGTERM", finalising + AS_COMMAND, *PRODUCE)
    assert (run.returncode, run.stderr) == (
        130,
        "certify: interrupted\nWhat was proved is kept in out.json.\n",
    )


@posix_only
def test_an_interrupt_in_generated_code_gives_the_usual_status(tmp_path):
    (tmp_path / "entry.py").write_text(
        "from certify.cli import entry\n"
        "entry._run = lambda _: exec('raise KeyboardInterrupt')\n"
        "raise SystemExit(entry.main())"
    )
    assert (
        subprocess.run([sys.executable, "-m", "entry"], cwd=tmp_path, capture_output=True).returncode == 130
    )


def stop_in_an_import(folder, patience, pause):
    """The work imports a library which gets the signal, and then waits before it has loaded."""
    (folder / "library.py").write_text(
        f"import signal, time\nsignal.raise_signal(signal.SIGTERM)\ntime.sleep({pause})\nprint('loaded')"
    )
    script = f"from certify.cli import entry, stopping\nstopping.IMPORT_SECONDS = {patience}\n"
    script += "entry._run = lambda _: __import__('library') and time.sleep(600)\n"
    run = run_script(folder, "SIGTERM", script + AS_COMMAND)
    return run.returncode, run.stdout, run.stderr


@posix_only
def test_a_signal_waits_until_a_library_has_loaded(tmp_path):
    assert stop_in_an_import(tmp_path, patience=600, pause=0.1) == (130, "loaded\n", "certify: interrupted\n")


@posix_only
def test_an_import_that_hangs_is_still_interrupted(tmp_path):
    assert stop_in_an_import(tmp_path, patience=0.1, pause=600) == (130, "", "certify: interrupted\n")

"""`certify produce`: bad input gets one line, and no failure loses an earlier file."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

import checker
from certify.band import engine
from certify.families.registry import NAMES

QUICK = ("produce", "--index", 1, "--digits", 5)


def test_with_no_arguments_it_proves_ten_eigenvalues_and_always_writes_the_same_bytes(command, tmp_path):
    assert command("produce")[0] == 0
    claims = checker.verify("cubic.json").claims
    assert len(claims) == 10
    assert all(float(claim["radius"]) <= 1e-31 for claim in claims)
    subprocess.run([sys.executable, "-m", "certify", "produce", "-o", "again.json"], check=True)
    assert Path("again.json").read_bytes() == Path("cubic.json").read_bytes()


def test_list_shows_each_named_operator(command):
    status, output, _ = command("list")
    assert status == 0
    assert all(name in output for name in NAMES)
    assert "alpha" in output
    assert "falling modulus" in output


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--fast", "unrecognized"),
        ("--digits many", "--digits"),
        ("--digits -1", "digits"),
        ("--digits 99999", "digits"),
        ("--index 0", "1"),
        ("--index 5-2", "5-2"),
        ("--index one", "one"),
        ("--index 1-999999999999", ""),
        ("--ltp guess", "--ltp"),
        ("--jobs 0", "jobs"),
        ("--param alpha", "NAME=VALUE"),
        ("--param alpha=1", "no parameter 'alpha'"),
        ("lattice --param alfa=1", "its parameters are alpha"),
        ("lattice --param alpha=1 --param alpha=2", "twice"),
        ("lattice --ltp paper", "only for the cubic"),
        ("--ltp paper --complete", "conditional"),
        ("cubik", "did you mean cubic"),
        ("absent.toml", "cannot read absent.toml"),
        ("absent.txt", "no such file"),
        ("advection-diffusion --param epsilon=2", "epsilon"),
        ("huygens-fresnel --param F=-1", "F"),
        ("huygens-fresnel --param F=1e9", "nodes"),
        ("-o absent/out.json", "folder is missing"),
        ("-o .", "it is a folder"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_the_output_as_it_was(command, arguments, cause):
    Path("out.json").write_text("earlier")
    status, output, errors = command("produce", "-o", "out.json", *arguments.split())
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert cause in errors
    assert os.listdir() == ["out.json"]
    assert Path("out.json").read_text() == "earlier"


@pytest.mark.parametrize(
    ("owner", "step", "error", "status", "cause"),
    [
        (engine, "isolation_claim", KeyboardInterrupt(), 130, "interrupted"),
        (os, "fsync", KeyboardInterrupt(), 130, "interrupted"),
        (os, "fsync", OSError(errno.ENOSPC, "No space left on device"), 2, "cubic.json: No space left"),
        (engine, "isolation_claim", MemoryError(), 1, "out of memory"),
    ],
)
def test_a_failure_loses_no_earlier_file(command, monkeypatch, owner, step, error, status, cause):
    def fail(*_):
        raise error

    Path("cubic.json").write_text("earlier")
    monkeypatch.setattr(owner, step, fail)
    code, _, errors = command(*QUICK)
    assert code == status
    assert cause in errors
    assert os.listdir() == ["cubic.json"]
    assert Path("cubic.json").read_text() == "earlier"


def test_a_partial_result_goes_beside_an_earlier_file(command):
    Path("m.json").write_text("earlier")
    out_of_reach = ["advection-diffusion", "--param", "epsilon=1/2", "--engine", "band"]
    status, _, errors = command("produce", *out_of_reach, "--index", 1, "-o", "m.json")
    assert status == 1
    assert "kept in m.partial.json" in errors
    assert Path("m.json").read_text() == "earlier"
    assert checker.verify("m.partial.json").verdict == "verified"


def test_the_output_never_replaces_the_operator(command):
    Path("m.toml").write_text("matrix = [[1]]\n")
    assert command("produce", "m.toml", "-o", "m.toml")[0] == 2
    assert Path("m.toml").read_text() == "matrix = [[1]]\n"


def test_a_link_is_followed_and_the_mode_is_kept(command):
    Path("real.json").write_text("earlier")
    Path("real.json").chmod(0o640)
    Path("link.json").symlink_to("real.json")
    assert command(*QUICK, "-o", "link.json")[0] == 0
    assert Path("link.json").is_symlink()
    assert Path("real.json").stat().st_mode & 0o777 == 0o640
    assert checker.verify("real.json").verdict == "verified"

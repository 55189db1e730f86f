"""An output that cannot be written is refused before any work, and nothing is lost."""

import subprocess
import sys

import pytest

QUICK = ("produce", "--index", 1, "--digits", 3, "-o")


def test_a_dash_names_no_file(command, tmp_path):
    status, _, errors = command(*QUICK, "-")
    assert (status, list(tmp_path.iterdir())) == (2, [])
    assert "/dev/stdout" in errors


@pytest.mark.parametrize("line", ["sweep lattice --vary alpha=0,1", "page"])
def test_a_dash_names_no_folder(command, tmp_path, line):
    status, _, errors = command(*line.split(), "-o", "-")
    assert (status, list(tmp_path.iterdir())) == (2, [])
    assert "needs a name" in errors


def test_a_name_that_begins_with_a_dash_gains_no_space(command, tmp_path):
    assert command(*QUICK, "-1.json")[0] == 0
    assert [path.name for path in tmp_path.iterdir()] == ["-1.json"]


def test_a_read_only_file_is_kept(command, tmp_path):
    path = tmp_path / "kept.json"
    path.write_text("kept")
    path.chmod(0o444)
    status, _, errors = command(*QUICK, path)
    assert (status, path.read_text()) == (2, "kept")
    assert "read-only" in errors


@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege there")
def test_a_loop_of_links_is_named(command, tmp_path):
    (tmp_path / "a").symlink_to("b")
    (tmp_path / "b").symlink_to("a")
    status, _, errors = command(*QUICK, "a")
    assert status == 2
    assert "loop of links" in errors


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a POSIX shell")
def test_a_closed_standard_output_gets_one_line():
    run = subprocess.run(
        ["sh", "-c", '"$0" -m certify list >&-', sys.executable], capture_output=True, text=True
    )
    assert (run.returncode, run.stderr) == (2, "certify: the standard output is closed\n")

"""The package as users install it, away from the checkout. These tests need the package index."""

import re
import subprocess
import sys
import venv

import pytest
from support import ARCHIVE, ROOT, SMALL


def run(*command, folder):
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert result.returncode in (0, 3), result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def commands(tmp_path_factory):
    """The commands of a new environment, with the wheel and the oldest python-flint that it allows."""
    folder = tmp_path_factory.mktemp("install")
    oldest = re.search(r"python-flint>=([0-9.]+)", (ROOT / "pyproject.toml").read_text())[1]
    run(sys.executable, "-m", "build", "--wheel", "--outdir", folder, ROOT, folder=folder)
    venv.create(folder / "venv")
    pip = (sys.executable, "-m", "pip", "--python", folder / "venv/bin/python", "install", "--no-compile")
    run(*pip, *folder.glob("*.whl"), f"python-flint=={oldest}", folder=folder)
    return folder / "venv/bin"


def test_a_wheel_runs_the_main_job_and_verifies_the_archive(commands, tmp_path):
    run(commands / "certify", "produce", "--index", "1-10,100", "--digits", "31", folder=tmp_path)
    run(commands / "certify", "bundle", "cubic.json", folder=tmp_path)
    run(commands / "certify", "formal", ARCHIVE / "potential.json", "-o", "proof", folder=tmp_path)
    assert {path.name for path in (ROOT / "formal").glob("*.v")} < {
        path.name for path in tmp_path.glob("proof/*")
    }
    shipped = next(commands.parent.glob("lib/*/site-packages/certify/browser/web"))
    assert {path.name for path in (ROOT / "web").glob("*.*")} <= {path.name for path in shipped.iterdir()}
    files = ["cubic.json", ARCHIVE / "cubic-discs.json", ARCHIVE / "exceptional-point.json"]
    files += [ARCHIVE / f"{name}.json" for name in SMALL]
    output = run(commands / "checker", "verify", *files, folder=tmp_path)
    assert (output.count(": verified\n"), output.count(": conditional\n")) == (len(files) - 1, 1)

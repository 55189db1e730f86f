import re
import subprocess
import sys

import pytest

import certify

COMMAND = [sys.executable, "-m", "certify"]


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    subprocess.run([*COMMAND, "page", "-o", folder], check=True)
    return folder


@pytest.fixture(scope="session")
def address(site):
    with subprocess.Popen(
        [*COMMAND, "serve", site, "--port", "0"], stdout=subprocess.PIPE, text=True
    ) as server:
        yield re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
        server.terminate()


@pytest.fixture(scope="session")
def sweep_bundle(tmp_path_factory):
    """The levels of p² + a·x² are √a and 3√a."""
    folder = tmp_path_factory.mktemp("sweep")
    sweep = certify.sweep(
        "p^2 + a*x^2", vary="a=1:21:21", index="1-2", digits=10, output=folder / "well", progress=False
    )
    return certify.bundle(sweep, output=folder / "proof.zip").file


@pytest.fixture
def is_commands_report(tmp_path):
    """Whether a text is what the command saves for these files of one folder, but for its version and date."""

    def compare(text, *files):
        command = [sys.executable, "-m", "checker", "verify", "--report", tmp_path / "expected.txt"]
        subprocess.run([*command, *(file.name for file in files)], cwd=files[0].parent, capture_output=True)
        varying = re.compile(r"(?m)python-flint .*|(?<=^Date: )[-0-9]+ [0-9:]+ UTC$")
        return varying.sub("", text) == varying.sub("", (tmp_path / "expected.txt").read_text())

    return compare

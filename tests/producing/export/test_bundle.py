"""certify bundle: reproducible, and enough for a machine that has no producer."""

import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import time
import zipfile
from importlib.metadata import distribution
from pathlib import Path

import pytest
from support import ARCHIVE, ROOT, archived, edited

from certify.cli import main
from certify.exporting.bundle import DEPENDENCIES, FOLDER

MATRIX, STRIP = ARCHIVE / "matrix.json", ARCHIVE / "strip.json"


def bundle(output, *arguments):
    assert main(["bundle", *map(str, arguments), "-o", str(output)]) == 0
    return output


def members(path):
    with zipfile.ZipFile(path) as archive:
        return {name.removeprefix(f"{FOLDER}/"): archive.read(name) for name in archive.namelist()}


def repack(name, folder):
    """An installed package as a wheel again, so that pip needs no network."""
    installed = distribution(name)
    tag = re.search(r"Tag: (\S+)", installed.read_text("WHEEL"))[1]
    with zipfile.ZipFile(folder / f"{name.replace('-', '_')}-{installed.version}-{tag}.whl", "w") as wheel:
        for file in installed.files:
            if file.suffix != ".pyc" and ".." not in file.parts:
                wheel.writestr(file.as_posix(), file.read_binary())


@pytest.mark.skipif(not shutil.which("sha256sum"), reason="the README's commands need sha256sum")
def test_a_bundle_verifies_in_a_new_environment_by_its_own_readme(tmp_path):
    certificates = [ARCHIVE / f"{name}.json" for name in ("matrix", "lattice", "potential")]
    shutil.unpack_archive(bundle(tmp_path / "proof.zip", *certificates), tmp_path)
    for name in DEPENDENCIES:
        repack(name, tmp_path)
    environment = {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "PIP_NO_INDEX": "1",
        "PIP_FIND_LINKS": str(tmp_path),
        "PIP_CONFIG_FILE": os.devnull,
    }

    def shell(command):
        return subprocess.run(
            command, shell=True, cwd=tmp_path / FOLDER, env=environment, capture_output=True, text=True
        )

    readme = (tmp_path / FOLDER / "README.md").read_text()
    for command in re.search(r"```sh\n(.*?)```", readme, re.DOTALL)[1].splitlines():
        result = shell(command)
        assert result.returncode == 0, result.stderr
    assert result.stdout.count(".json: verified") == 3
    assert result.stdout == (tmp_path / FOLDER / "THEOREMS.txt").read_text()
    assert "No module named 'certify'" in shell(".venv/bin/python -c 'import certify'").stderr


@pytest.mark.parametrize("suffix", ["zip", "tar.gz"])
def test_the_bytes_depend_on_neither_clock_nor_place_nor_order(tmp_path, monkeypatch, suffix):
    first = bundle(tmp_path / f"first.{suffix}", MATRIX, STRIP).read_bytes()
    (tmp_path / "copies").mkdir()
    copies = [shutil.copy(path, tmp_path / "copies") for path in (STRIP, MATRIX)]
    monkeypatch.setattr(time, "time", lambda: 1e9)
    assert bundle(tmp_path / f"second.{suffix}", *copies).read_bytes() == first
    assert bundle(tmp_path / f"third.{suffix}", tmp_path / "copies").read_bytes() == first


def test_the_theorems_are_in_the_checkers_order(tmp_path):
    theorems = members(bundle(tmp_path / "proof.zip", MATRIX, STRIP))["THEOREMS.txt"].decode()
    assert re.findall(r"\.json: (\w+)", theorems) == ["conditional", "verified"]


def test_both_kinds_of_archive_hold_the_checker_and_no_producer(tmp_path):
    files = members(bundle(tmp_path / "proof.zip", MATRIX))
    source = {path.relative_to(ROOT).as_posix() for path in (ROOT / "checker").rglob("*.py")}
    papers = {"README.md", "SPEC.md", "THEOREMS.txt", "CITATION.cff", "SHA256SUMS", "requirements.txt"}
    assert set(files) == source | papers | {"certificates/matrix.json", "second_checker.py"}
    assert files["certificates/matrix.json"] == MATRIX.read_bytes()
    assert files["SHA256SUMS"].count(b"\n") == len(files) - 1
    with tarfile.open(bundle(tmp_path / "proof.tar.gz", MATRIX)) as archive:
        assert [archive.extractfile(member).read() for member in archive] == list(files.values())


def test_a_conditional_certificate_stays_marked(tmp_path):
    readme = members(bundle(tmp_path / "proof.zip", MATRIX, STRIP))["README.md"].decode()
    assert "| `certificates/strip.json` | conditional |" in readme
    assert "projection growth" in readme
    assert "verify certificates  # exits 3" in readme


def test_awkward_and_clashing_names_lose_no_certificate(tmp_path):
    copies = [shutil.copy(MATRIX, tmp_path / "-A $(b).json"), shutil.copy(STRIP, tmp_path / "a b.txt")]
    files = members(bundle(tmp_path / "proof.zip", *copies))
    assert files["certificates/a-b.json"] == MATRIX.read_bytes()
    assert files["certificates/a-b-2.json"] == STRIP.read_bytes()


def test_the_citation_keeps_text_as_text(tmp_path):
    options = [
        "--title",
        'A "b": <c>\nd',
        "--author",
        "Émile, Zoë",
        "--author",
        "A group",
        "--doi",
        "10.1234/x",
    ]
    files = members(bundle(tmp_path / "proof.zip", MATRIX, *options))
    assert files["CITATION.cff"].decode().splitlines()[3:] == [
        r'title: "A \"b\": <c>\\nd"',
        "authors:",
        '  - family-names: "Émile"',
        '    given-names: "Zoë"',
        '  - name: "A group"',
        'doi: "10.1234/x"',
    ]
    assert files["README.md"].startswith(rb'# A "b": \<c\>')


@pytest.mark.parametrize(
    "arguments",
    [["spoiled.json"], ["missing.json"], ["empty"], ["--doi", "x"], ["--title", " "], ["-o", "proof.rar"]],
)
def test_bad_input_gets_one_line_and_keeps_the_earlier_bundle(tmp_path, monkeypatch, capsys, arguments):
    monkeypatch.chdir(tmp_path)
    Path("spoiled.json").write_text(json.dumps(edited(archived("matrix"), {"claims/0/radius": "1e-30"})))
    Path("empty").mkdir()
    Path("bundle.zip").write_text("earlier")
    assert main(["bundle", str(MATRIX), *arguments]) == 2
    assert capsys.readouterr().err.count("\n") == 1
    assert Path("bundle.zip").read_text() == "earlier"

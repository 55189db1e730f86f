"""`checker verify` compares a bundle with its SHA256SUMS, and writes the report that a referee keeps."""

import hashlib
import json
import os
import re
from pathlib import Path

import pytest
from bundles import EDITS, MATRIX, RELEASED, TOP, as_folder, as_zip, released_files
from support import ARCHIVE

import checker
from checker import cli
from checker.command import progress, sums
from checker.command.run import examine

FORMS = pytest.mark.parametrize("write", [as_zip, as_folder])


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: (cli.main(["verify", *map(str, arguments)]), *capsys.readouterr())


def sha256(path):
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.name)
def test_a_released_bundle_raises_no_alarm(run, path):
    status, output, notes = run(path)
    assert (status, output.count(": verified\n")) == (0, 4)
    assert re.search(r"all \d+ files match SHA256SUMS", notes) and sha256(path) in notes
    assert "To rule out forgery" in notes and "checked" not in notes


@FORMS
@pytest.mark.parametrize("inside", ["", TOP, f"{TOP}certificates/"])
@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_makes_the_bundle_invalid_and_that_comes_first(run, write, inside, edit):
    name, change, fault = EDITS[edit]
    write(released_files({name: change}), "proof")
    status, output, notes = run(f"proof/{inside}")
    damage = f"proof/spectral-proof: invalid: the bundle does not match its SHA256SUMS: {name!a} {fault}. "
    assert (status, output.startswith(damage), "files match" in notes) == (2, True, False)
    assert re.search(r": 1 invalid, [34] verified\.", notes)


@FORMS
@pytest.mark.parametrize(
    ("name", "change", "fault"),
    [
        ("SHA256SUMS", lambda _: None, "'SHA256SUMS' is missing"),
        ("SHA256SUMS", lambda _: b"", "'THEOREMS.txt' is not listed; 'certificates/"),
        ("SHA256SUMS", lambda text: text[1:], "line 1 of SHA256SUMS is no checksum"),
        ("SHA256SUMS", lambda text: text + b"0" * 64 + b"  ../../outside\n", "'../../outside' is missing"),
        ("THEOREMS.txt", lambda _: None, "'THEOREMS.txt' is missing"),
        ("checker/core/compare.py", lambda text: text + b"\n", "compare.py' has been changed"),
        ("checker/more.py", lambda _: b"", "'checker/more.py' is not listed"),
        ("certificates/more.json", lambda _: (ARCHIVE / "chain.json").read_bytes(), "json' is not listed"),
    ],
)
def test_other_damage_is_named(run, write, name, change, fault):
    Path("outside").touch()
    status, output, _ = run(write(released_files({name: change}), "proof"), "--time-limit", "600")
    assert (status, fault in output.splitlines()[0]) == (2, True)


def test_two_marks_make_a_bundle_and_each_fault_is_named(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(2**29)
    files = {"SHA256SUMS": b"\nstale\n" + b"0" * 64 + b"  huge\n", "huge": str(tmp_path / "huge")}
    assert not sums.is_bundle(files.__contains__) and not list(sums.bundles("proof", files))
    files |= {"THEOREMS.txt": b"", "certificates/.hidden.json": b""}
    assert sums.is_bundle(files.__contains__)
    [bundle] = sums.bundles("proof", files)
    assert bundle.faults == (
        "line 2 of SHA256SUMS is no checksum",
        "'huge' cannot be read",
        "'THEOREMS.txt' is not listed",
    )


@pytest.mark.parametrize(("count", "ending"), [(20, "; 19. Get"), (21, "; 19; and 1 more. Get")])
def test_the_faults_past_the_first_twenty_are_counted(count, ending):
    assert ending in sums.Bundle("proof", None, frozenset(), tuple(map(str, range(count)))).damage


def test_a_bundle_that_has_lost_every_certificate_says_so(run):
    files = {name: data for name, data in released_files().items() if "/" not in name}
    assert re.search(rf"{MATRIX}' is missing; .*; and \d+ more", run(as_zip(files, "proof"))[1])


@FORMS
def test_what_ordinary_use_leaves_is_named_and_is_no_damage(run, write):
    litter = [
        ".DS_Store",
        "__MACOSX/certificates/._a.json",
        "__MACOSX/._a.zip",
        "formal/a/Ball.vo",
        "notes.txt",
    ]
    litter += [f"checker/__pycache__/{k}.cpython-311.pyc" for k in range(9)]
    rewritten = {
        "SHA256SUMS": lambda text: b"\xef\xbb\xbf" + text.replace(b"  ", b" *").replace(b"\n", b"\r\n")
    }
    status, _, notes = run(write(released_files(rewritten) | dict.fromkeys(litter, b""), "proof"))
    assert (status, "files match" in notes, "WARNING" in notes) == (0, True, False)
    assert all(
        name in notes for name in (".DS_Store", "__MACOSX", "Ball.vo", "notes.txt", ".pyc' and 6 more")
    )


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_listed_pipe_is_not_read(run):
    as_folder(released_files({"README.md": lambda _: None}), "proof")
    os.mkfifo(f"proof/{TOP}README.md")
    assert "'README.md' cannot be read" in run("proof")[1]


def test_a_folder_with_sums_of_its_own_is_no_bundle(run):
    files = {"SHA256SUMS": b"stale", "certificates/a.json": (ARCHIVE / "matrix.json").read_bytes()}
    assert run(as_folder(files, "mine"))[0] == run(f"mine/{TOP}certificates")[0] == 0


@FORMS
def test_an_inner_archive_gets_a_warning(run, write):
    status, _, notes = run(write(released_files() | {"more/Extra.ZIP": b""}, "proof"), "--report", "kept")
    warning = f"WARNING: proof/{TOP}more/Extra.ZIP is an archive, and was NOT checked."
    assert (status, warning in notes) == (0, True)
    assert Path("kept").read_text().split("\n\n")[1].startswith(warning)
    assert "inner.zip' is an archive: unpack it" in run(write({"inner.zip": b""}, "outer"))[1]


@FORMS
def test_the_text_has_the_worst_verdict_first_and_json_keeps_the_order_of_names(run, write):
    names = ("chain.json", "strip.json", "rejected/gap.count.json", "README.md")
    path = write(
        {f"{number}.json": (ARCHIVE / name).read_bytes() for number, name in enumerate(names)}, "proof"
    )
    verdicts = ["verified", "conditional", "rejected", "invalid"]
    status, output, _ = run(path)
    assert (status, re.findall(r"\d\.json: (\w+)", output)) == (2, verdicts[::-1])
    status, output, _ = run(path, "--json")
    assert (status, [json.loads(line)["verdict"] for line in output.splitlines()]) == (2, verdicts)


@pytest.mark.parametrize("limit", [[], ["--time-limit", "600"]])
def test_the_report_has_every_theorem_and_checksum_with_the_worst_first(run, limit):
    files = [ARCHIVE / name for name in ("chain.json", "strip.json", "rejected/gap.count.json", "README.md")]
    Path("cut.zip").write_bytes(RELEASED[0].read_bytes()[:999])
    assert run(RELEASED[0], *files, "cut.zip", "--report", "kept.txt", *limit)[0] == 2
    text = Path("kept.txt").read_text()
    assert re.match(rf".*\nChecker: {checker.__version__}, .*\nDate: 20\d\d-\d\d-\d\d \d\d:\d\d UTC\n", text)
    assert "Verdicts: 2 invalid, 1 rejected, 1 conditional, 5 verified\n" in text
    verdicts = re.findall(r"^Verdict: (\w+)", text, re.MULTILINE)
    assert verdicts == ["invalid", "invalid", "rejected", "conditional", *["verified"] * 5]
    for file in files:
        assert f"File: {file}\nSHA-256: {sha256(file)}\nVerdict: {checker.verify(file)}\n" in text
    assert sha256(RELEASED[0]) in text and sha256("cut.zip") in text
    assert run(files[0], "--report", "kept.txt")[0] == 0
    assert Path("kept.txt").read_text().count("File: ") == 1


@pytest.mark.parametrize("name", ["a.json", ".", "absent/kept.txt", "a.json/kept.txt", ""])
def test_a_report_replaces_only_a_report(run, name):
    Path("a.json").write_bytes(data := (ARCHIVE / "matrix.json").read_bytes())
    with pytest.raises(SystemExit, match="2"):
        run("--report", name, "a.json")
    assert Path("a.json").read_bytes() == data


@pytest.mark.parametrize(
    ("name", "place"),
    [
        ("index-wronskian", r"order, term 7 of \d+"),
        ("count-cover", r"claim \d of \d, cell 3 of \d+, row 2 of \d+"),
        ("subspaces-rays", r"claim 1 of 1, step 2 of \d+"),
    ],
)
def test_a_long_step_says_how_far_it_is(monkeypatch, name, place):
    monkeypatch.setattr(progress, "SECOND", 0)
    shown = []
    assert examine(str(ARCHIVE / f"{name}.json"), shown.append).verdict == "verified"
    assert any(re.fullmatch(place, line) for line in shown) and shown[-1] == "order"

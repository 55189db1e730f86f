"""`checker verify`: verdicts, exit codes, and files as people save them."""

import json
import signal
import subprocess
import sys

import pytest
from support import ARCHIVE, archived, edited, verify

import checker
from checker import cli

GOOD = (ARCHIVE / "potential.json").read_bytes()
FILES = {
    "verified": GOOD,
    "conditional": (ARCHIVE / "strip.json").read_bytes(),
    "rejected": json.dumps(edited(archived("potential"), {"claims/0/radius": "1e-30"})).encode(),
    "invalid": b"[]",
}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, data in FILES.items():
        (tmp_path / name).write_bytes(data)
    return lambda *arguments: (cli.main(["verify", *arguments]), *capsys.readouterr())


@pytest.mark.parametrize(
    ("files", "status"),
    [
        ("verified", 0),
        ("conditional", 3),
        ("rejected", 1),
        ("invalid", 2),
        ("verified conditional", 3),
        ("rejected conditional verified", 1),
        ("verified invalid rejected conditional", 2),
    ],
)
def test_each_file_gets_a_line_and_the_worst_decides(run, files, status):
    code, output, _ = run("--json", *files.split())
    lines = list(map(json.loads, output.splitlines()))
    assert code == status
    assert [(line["file"], line["verdict"]) for line in lines] == [(name, name) for name in files.split()]
    keys = [
        "file",
        "verdict",
        "reason",
        "operator",
        "problem",
        "claims",
        "condition",
        "heading",
        "description",
    ]
    assert all(list(line) == keys for line in lines)


def test_a_rejection_names_the_claim_the_inequality_and_both_sides(run):
    output = run("rejected")[1]
    assert output.startswith("rejected: rejected: claim 1: isolation.radius: not proved: [8.")
    assert "] <= [1.00000000000000e-30 " in output


@pytest.mark.parametrize("arguments", [[], ["verify"], ["prove", "x"], ["verify", "--fast", "x"]])
def test_a_wrong_call_gets_one_line(capsys, arguments):
    with pytest.raises(SystemExit) as stop:
        cli.main(arguments)
    assert (stop.value.code, capsys.readouterr().err.count("\n")) == (2, 1)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b" \r\n", "empty"),
        (GOOD[:900], "cut short"),
        (GOOD + b"x", "not JSON"),
        (b"\x89PNG\r\n\x1a\n\xff\xfe", "not JSON"),
        (b'{"name": "package"}', "not a certificate"),
        (b'{"format": "another"}', "not a certificate"),
        (b'{"format": "zip"}', "not a certificate"),
        (GOOD.replace(b'"version": 1', b'"version": 2'), "unknown version"),
        (GOOD.replace(b'"version": 1', b'"version": 0'), "unknown version"),
        (GOOD.replace(b'"version": 1', b'"version": true'), "version: expected an integer"),
        (GOOD.replace(b'"version": 1', b'"version": 1.0'), "JSON float"),
        (GOOD.replace(b'"version": 1', b'"version": NaN'), "JSON float"),
        (GOOD.replace(b'"version": 1', b'"version": 1, "\\u0076ersion": 1'), "duplicate key 'version'"),
        (GOOD.replace(b'"version": 1', b'"version": 1, "note": "true"'), "the file: unknown key 'note'"),
        (GOOD.replace(b'"kinetic": "1",', b""), "operator: missing key 'kinetic'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_certificate_gets_one_line(run, tmp_path, data, cause):
    (tmp_path / "file").write_bytes(data)
    status, output, errors = run("file")
    assert (status, output.count("\n"), errors) == (2, 1, "")
    assert cause in output


@pytest.mark.parametrize("name", ["absent.json", "."])
def test_a_file_that_cannot_be_read(run, name):
    status, output, _ = run(name)
    assert status == 2
    assert output.startswith(f"{name}: invalid: cannot read the file")


@pytest.mark.parametrize(
    "number",
    [1, None, "", "+1", "1.", ".5", "1 0", "1_0", "١", "1\n", "1E0", "1/0", "1/-1", "nan", "[1 +/- 1]"],
)
def test_only_the_stated_syntax_is_a_number(number):
    report = verify(edited(archived("potential"), {"operator/kinetic": number}))
    assert report.reason.startswith("operator/kinetic: expected an exact number")


@pytest.mark.parametrize("number", ["1", "01", "1.0", "0.1e1", "10e-1", "3/3"])
def test_a_number_may_be_written_in_any_exact_way(number):
    assert verify(edited(archived("potential"), {"operator/kinetic": number})).operator == "p^2 + i*x^3"


@pytest.mark.parametrize("entries", [[], ["1.0"], [1], ["1 2"], "12", None])
def test_a_vector_holds_integers_in_strings(entries):
    assert verify(edited(archived("potential"), {"claims/0/right/vector/re": entries})).verdict == "invalid"


def test_no_claim_is_no_proof():
    assert verify(archived("potential") | {"claims": []}).verdict == "invalid"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32-be"])
@pytest.mark.parametrize("layout", [{"indent": "\t", "sort_keys": True}, {"separators": (",", ":")}])
def test_a_certificate_saved_another_way_proves_the_same(encoding, layout):
    text = json.dumps(json.loads(GOOD), **layout).replace("\n", "\r\n")
    assert checker.verify(text.encode(encoding)) == checker.verify(GOOD)


def test_a_file_name_cannot_forge_a_line_of_output(run, tmp_path):
    name = "a: verified\nb"
    (tmp_path / name).write_bytes(FILES["rejected"])
    assert run(name)[1].count("\n") == 1


@pytest.mark.parametrize(("error", "status"), [(KeyboardInterrupt, 130), (MemoryError, 2), (IndexError, 2)])
def test_a_crash_or_an_interrupt_is_no_verdict(run, monkeypatch, error, status):
    def fail(*_):
        raise error

    monkeypatch.setattr("checker.command.run.verify", fail)
    code, output, _ = run("verified")
    assert code == status
    assert ": verified" not in output


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_verdict_that_cannot_be_written_does_not_exit_0():
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "checker", "verify", ARCHIVE / "potential.json"]
        result = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert result.returncode == 2
    assert result.stderr == "checker: cannot write the verdict: No space left on device\n"


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a POSIX shell")
def test_a_closed_standard_output_is_no_rejection():
    command = ["sh", "-c", '"$0" -m checker verify "$1" >&-', sys.executable, ARCHIVE / "potential.json"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 2
    assert result.stderr == "checker: cannot write the verdict: the standard output is closed\n"


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a fork")
def test_the_child_of_a_terminated_checker_ends_too():
    script = (
        "import os, signal, time; from checker import cli; from checker.command import supervised\n"
        "supervised.examine = lambda *_: os.kill(os.getppid(), signal.SIGTERM) or time.sleep(200)\n"
        "cli.main()"
    )
    command = [sys.executable, "-c", script, "verify", "--time-limit", "200", ARCHIVE / "potential.json"]
    # The output ends only once the child has let go of it.
    assert subprocess.run(command, capture_output=True, timeout=100).returncode == -signal.SIGTERM

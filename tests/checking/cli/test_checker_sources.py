"""`checker verify` on folders and archives, good and hostile, and under a time limit."""

import gzip
import io
import json
import os
import re
import signal
import struct
import subprocess
import sys
import tarfile
import zipfile
import zlib
from pathlib import Path

import pytest
from support import ARCHIVE, archived

from checker import cli, verify
from checker.command import archives, sources

GOOD = (ARCHIVE / "matrix.json").read_bytes()
FALSE = (ARCHIVE / "rejected/isolation.radius.json").read_bytes()
SLOW = "slow.json"
PLAN = b'{"version": 1, "format": "spectral-sweep"}'
FILES = {
    "a.json": GOOD,
    "deep/er/B.JSON": FALSE,
    "deep/sweep.json": PLAN,
    "sweep.json": GOOD,
    "notes.txt": b"",
    ".venv/package.json": b"{}",
    "__MACOSX/._a.json": b"\0",
}


def write_slow_file():
    """It would take the checker many times longer than any test waits."""
    document = archived("subspaces-slope")
    Path(SLOW).write_text(json.dumps(document | {"claims": document["claims"] * 500}))


def zipped(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def tarred(files, kind=tarfile.REGTYPE):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
        for name, data in files.items():
            member = tarfile.TarInfo(name)
            member.size, member.type = len(data), kind
            archive.addfile(member, io.BytesIO(data))
    return buffer.getvalue()


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """The exit status, the object printed for each file, and standard error."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = cli.main(["verify", "--json", *map(str, arguments)])
        output, errors = capsys.readouterr()
        return status, list(map(json.loads, output.splitlines())), errors

    return run


def refusal(run, data):
    Path("proof").write_bytes(data)
    status, (line,), _ = run("proof")
    assert (status, line["verdict"], os.listdir()) == (2, "invalid", ["proof"])
    return line["reason"]


@pytest.mark.parametrize("limit", [[], ["--time-limit", "600"]])
@pytest.mark.parametrize("pack", [None, zipped, tarred])
def test_each_certificate_gets_a_verdict_and_the_rest_is_named(run, pack, limit):
    if pack:
        Path("proof").write_bytes(pack(FILES))
    else:
        zipfile.ZipFile(io.BytesIO(zipped(FILES))).extractall("proof")
    status, lines, errors = run("proof", *limit)
    verdicts = {"a.json": "verified", "deep/er/B.JSON": "rejected", "sweep.json": "verified"}
    assert {line["file"].removeprefix("proof/"): line["verdict"] for line in lines} == verdicts
    assert (status, os.listdir()) == (1, ["proof"])
    assert errors.startswith("checker: proof: 1 rejected, 2 verified. Not checked: '.venv/")
    assert [run(path, *limit)[0] for path in ("proof/a.json", "proof/deep/", "proof/absent.json")] == [
        0,
        1,
        2,
    ]


@pytest.mark.parametrize("pack", [zipped, tarred])
@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("../b.json", "leads out"),
        ("a/..\\..\\b.json", "leads out"),
        ("/b.json", "leads out"),
        ("C:b.json", "leads out"),
        ("bad: verified\n.json", "cannot be printed"),
        ("b\u202e.json", "cannot be printed"),
        ("./A.json", "two members"),
        ("b" * 1025, "length of a name"),
    ],
    ids=lambda value: ascii(value[:12]),
)
def test_an_odd_name_spoils_the_archive(run, pack, name, cause):
    assert cause in refusal(run, pack({"a.json": GOOD, name: GOOD}))


def test_what_is_no_plain_archive_of_certificates_is_invalid(run):
    link = zipfile.ZipInfo("b.json")
    link.external_attr = 0o120777 << 16
    plain = gzip.decompress(tarred({"a.json": GOOD, "b.json": FALSE}))
    cases = [
        (zipped({}), "none is a certificate"),
        (zipped({"inner.zip": zipped({"a.json": GOOD})}), "none is a certificate"),
        (zipped({"a.json": GOOD, link: b"a.json"}), "is a link"),
        (tarred({"a.json": b""}, tarfile.SYMTYPE), "is a link"),
        (zipped({"a.json": GOOD}, zipfile.ZIP_BZIP2), "other than by deflate"),
        (zipped({"a.json": GOOD})[:-30], "damaged"),
        (zipped({"a.json": GOOD}, zipfile.ZIP_STORED).replace(b"matrix", b"MATRIX"), "damaged"),
        (tarred({"a.json": GOOD})[:-4], "damaged"),
        (gzip.compress(plain.replace(b"b.json", b"c.json")), "last readable member"),
        (gzip.compress(plain + plain), "last readable member"),
        (gzip.compress(GOOD), "no .tar.gz"),
    ]
    for data, cause in cases:
        assert cause in refusal(run, data)


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_a_bomb_is_refused(run, monkeypatch, pack):
    monkeypatch.setattr(archives, "ARCHIVE_BYTES", 50_000)
    monkeypatch.setattr(archives, "MEMBERS", 3)
    assert "unpacked size" in refusal(run, pack({"a.json": bytes(30_000), "b.json": bytes(30_000)}))
    assert "number of members" in refusal(run, pack({f"{k}.json": GOOD for k in range(4)}))
    assert "the size of the archive" in refusal(run, pack({"a.json": GOOD}) + bytes(50_000))


def test_a_member_that_understates_its_size_is_refused(run):
    true, false = struct.pack("<I", 1_000_000), struct.pack("<I", len(GOOD))
    assert "damaged" in refusal(run, zipped({"a.json": GOOD.ljust(1_000_000)}).replace(true, false))


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
@pytest.mark.parametrize(("content", "size"), [(GOOD + b" ", 0), (GOOD + FALSE, 0), (GOOD, 1)], ids=range(3))
def test_a_checksum_that_fits_does_not_excuse_a_wrong_size(run, method, content, size):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        archive.writestr("a.json", content)
        member = archive.getinfo("a.json")
        member.file_size, member.CRC = len(GOOD) + size, zlib.crc32(content[: len(GOOD) + 1 - size])
    assert "the size that it declares" in refusal(run, buffer.getvalue())


def with_comments(*comments):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
        for number, comment in enumerate(comments):
            member = tarfile.TarInfo(f"{number}.json")
            member.size, member.pax_headers = len(GOOD), {"comment": comment}
            archive.addfile(member, io.BytesIO(GOOD))
    return buffer.getvalue()


def test_the_extended_headers_of_a_tar_archive_are_limited(run):
    assert "squared sizes" in refusal(run, with_comments("1" * 80_000))
    assert "squared sizes" in refusal(run, with_comments("a" * 25_000, "a" * 25_000))
    assert "a number in a header" in refusal(run, with_comments("1" * 101))
    Path("proof").write_bytes(with_comments("1" * 100, "a" * 25_000))
    assert run("proof")[0] == 0


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_folder_cannot_hold_the_checker_up(run, monkeypatch):
    Path("a.json").write_bytes(GOOD)
    Path("loop").symlink_to(".")
    assert run(".")[::2] == (0, "checker: .: 1 verified. Not checked: 'loop/'.\n")
    os.mkfifo("pipe.json")
    assert "special file" in run(".")[1][0]["reason"]
    assert "time limit" in run("pipe.json", "--time-limit", "0.2")[1][0]["reason"]
    monkeypatch.setattr(sources, "FOLDER_ENTRIES", 1)
    os.remove("pipe.json")
    assert "number of entries" in run(".")[1][0]["reason"]


def test_the_time_limit_keeps_earlier_verdicts_and_makes_the_rest_invalid(run):
    write_slow_file()
    status, lines, _ = run(ARCHIVE / "matrix.json", SLOW, ARCHIVE / "matrix.json", "--time-limit", "2")
    assert (status, [line["verdict"] for line in lines]) == (2, ["verified", "invalid", "invalid"])
    assert "the time limit of 2 s was met at this step" in lines[1]["reason"]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="the child must inherit the fault")
def test_a_child_that_dies_spoils_only_its_own_file(run, monkeypatch):
    Path("proof.zip").write_bytes(zipped({"a.json": b"", "b.json": GOOD}))
    monkeypatch.setattr(
        "checker.command.supervised.examine", lambda data, _: verify(data) if data else os._exit(0)
    )
    status, lines, _ = run("proof.zip", "--time-limit", "600")
    assert (status, [line["verdict"] for line in lines]) == (2, ["invalid", "verified"])


@pytest.mark.parametrize("seconds", ["0", "-1", "nan", "inf", "1e99", "soon"])
def test_a_time_limit_is_a_positive_number(run, seconds):
    with pytest.raises(SystemExit, match="2"):
        run(ARCHIVE / "matrix.json", f"--time-limit={seconds}")


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a terminal")
def test_a_terminal_shows_progress_until_ctrl_c(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    write_slow_file()
    screen, terminal = os.openpty()
    command = [sys.executable, "-m", "checker", "verify", SLOW]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while not re.search(rb"slow\.json: claim \d+ of \d+.*, \d+ s", shown):
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        assert (process.communicate()[0], process.returncode) == (b"", 130)
    os.close(screen)


def test_a_plain_file_loads_neither_archives_nor_processes():
    script = "import sys; from checker.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", script, "verify", ARCHIVE / "matrix.json"]
    loaded = set(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())
    assert loaded & {"checker.command.run", "checker.command.archives", "checker.command.supervised"} == {
        "checker.command.run"
    }


def with_a_hidden_member():
    data = bytearray(zipped({"a.json": GOOD, "b.json": FALSE}))
    data[data.index(archives.ZIP_RECORD) + 32] ^= 64  # a longer comment swallows the next record
    return bytes(data)


def with_a_second_name():
    member = zipfile.ZipInfo("notes.txt")
    member.extra = struct.pack("<HHBI", archives.SECOND_NAME, 11, 1, zlib.crc32(b"notes.txt")) + b"b.json"
    return zipped({"a.json": GOOD, member: FALSE})


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (with_a_hidden_member(), "does not list"),
        (zipped({"b.json": FALSE}) + zipped({"a.json": GOOD}), "does not list"),
        (with_a_second_name(), "two different names"),
    ],
    ids=["hidden", "joined", "renamed"],
)
def test_a_zip_cannot_hide_a_certificate(run, data, cause):
    Path("proof.zip").write_bytes(data)
    status, [report], _ = run("proof.zip")
    assert (status, cause in report["reason"]) == (2, True)


def test_a_certificate_cannot_pass_for_a_plan(run):
    Path("folder").mkdir()
    Path("folder/a.json").write_bytes(GOOD)
    Path("folder/sweep.json").write_bytes(FALSE.replace(b"{", b'{"note": "spectral-sweep", ', 1))
    assert run("folder")[0] == 2


def with_second_name(name):
    """Its field follows another, as some programs write it."""
    member, field = zipfile.ZipInfo("a.json"), b"\1" + struct.pack("<I", zlib.crc32(b"a.json")) + name
    other = struct.pack("<HH", 0xCAFE, 3) + b"abc"
    member.extra = other + struct.pack("<HH", 0x7075, len(field)) + field + other
    return zipped({member: GOOD})


def test_the_second_name_of_a_member_must_be_its_first(run):
    assert "two different names" in refusal(run, with_second_name(b"b.json"))
    Path("proof").write_bytes(with_second_name(b"a.json"))
    assert run("proof")[0] == 0


def test_only_an_empty_member_is_taken_for_a_folder(run):
    Path("proof").write_bytes(zipped({"a.json": GOOD, "b.json/": b""}))
    assert run("proof")[2].startswith("checker: proof: 1 verified.\n")
    Path("proof").write_bytes(zipped({"a.json": GOOD, "b.json/": b"0"}))
    assert run("proof")[0] == 2


def test_an_encrypted_member_and_an_archive_with_no_end_are_invalid(run):
    data = bytearray(zipped({"a.json": GOOD}))
    data[data.index(archives.ZIP_RECORD) + 8] |= 1
    assert "is encrypted, or" in refusal(run, data)
    whole = gzip.decompress(tarred({"a.json": GOOD.ljust(1024)}))
    assert "last readable member" in refusal(run, gzip.compress(whole[: 512 + 1024]))


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_a_member_is_read_to_its_last_byte(pack, tmp_path):
    (tmp_path / "proof").write_bytes(pack({"a.json": GOOD}))
    assert archives.unpack(tmp_path / "proof") == {"a.json": GOOD}


def test_a_member_that_is_named_gets_no_tally_and_other_files_are_counted(run, monkeypatch):
    Path("proof").write_bytes(zipped({"a.json": GOOD} | dict.fromkeys("bcd", b"")))
    assert run("proof/a.json")[::2] == (0, "")
    assert "Not checked: 'b', 'c', 'd'.\n" in run("proof")[2]
    Path("a.json").write_bytes(GOOD)
    for name in "bcd":
        Path(name).touch()
    monkeypatch.setattr(sources, "FOLDER_ENTRIES", 5)
    assert run(".")[2].endswith("Not checked: 'b', 'c', 'd' and 1 more.\n")


def test_a_file_that_cannot_be_read_has_no_head(tmp_path):
    assert sources.head(str(tmp_path / "absent")) == b""


def test_a_refusal_keeps_its_reason_under_a_time_limit(run):
    assert "none is a certificate" in run(".", "--time-limit", "600")[1][0]["reason"]
    assert "the time limit of 1E-9 s" in run(ARCHIVE / "cubic.json", "--time-limit", "1e-9")[1][0]["reason"]


@pytest.mark.parametrize(
    ("name", "status", "last"),
    [("matrix", 0, "H[3,2] = 7/10"), ("potential", 0, "Let H = p^2"), ("absent", 2, "absent.json: invalid")],
)
def test_the_entries_are_shown_only_of_what_was_verified(name, status, last, capsys, monkeypatch):
    monkeypatch.chdir(ARCHIVE)
    assert cli.main(["show", f"{name}.json"]) == status
    lines = capsys.readouterr().out.splitlines()
    assert lines[-1].startswith(last)
    assert status or lines[0] == f"{name}.json: verified"
    assert status or not any("The disc" in line for line in lines)

"""A bundle keeps its sweeps and its citation, and every command reads it as it is."""

import shutil
import zipfile
from pathlib import Path

import pytest
from bundles import EDITS, as_zip, released_files
from support import ARCHIVE

import certify
from certify.exporting.citation import Author, Citation
from checker import cli

MATRIX = ARCHIVE / "matrix.json"
INSIDE = "spectral-proof/certificates"


@pytest.fixture(scope="module")
def sweep(tmp_path_factory):
    return certify.sweep("p^2 + a*x^2", vary="a=1,4", index=1, output=tmp_path_factory.mktemp("one") / "Well")


def test_sweeps_of_one_name_keep_their_folders(sweep, tmp_path, monkeypatch, capsys):
    other = shutil.copytree(sweep.folder, tmp_path / "well")
    (other / "point-2.json").unlink()
    file = certify.bundle(sweep, MATRIX, other, license="cc by 4.0", output=tmp_path / "proof.zip").file
    zipfile.ZipFile(file).extractall(tmp_path)
    monkeypatch.chdir(tmp_path / "spectral-proof")
    for original, name in ((sweep.folder, "well"), (other, "well-2")):
        kept = {path.name: path.read_bytes() for path in Path("certificates", name).iterdir()}
        assert kept == {path.name: path.read_bytes() for path in original.iterdir()}
    assert cli.main(["verify", "certificates"]) == 0
    assert capsys.readouterr().out == Path("THEOREMS.txt").read_text()
    assert (
        "*.json certificates/well-2/point-*.json certificates/well/point-*.json"
        in Path("README.md").read_text()
    )
    assert "under this licence: CC-BY-4.0" in Path("README.md").read_text()
    with pytest.raises(certify.InputError, match="holds 2 sweeps"):
        certify.plot("sweep", file)


@pytest.mark.parametrize("name", ["proof.zip", "proof.tar.gz"])
def test_a_bundle_of_a_sweep_is_exported_plotted_and_audited(sweep, tmp_path, command, name):
    file = certify.bundle(sweep, output=tmp_path / name).file
    assert certify.caption(certify.plot("sweep", file)) == certify.caption(certify.plot("sweep", sweep))
    assert command("export", file) == (0, certify.export(sweep), "")
    assert len(certify.plot("spectrum", file).axes) == 2
    assert certify.audit("a,E\n1.0,1.0000\n4,2.0000\n", certificate=file).is_right
    assert not certify.audit("a,E\n4,1.0000\n1,2.0000\n", certificate=file).is_right
    with pytest.raises(certify.InputError, match="no certificate for a = 9"):
        certify.audit("a,E\n9,3.0000\n", certificate=file)
    with pytest.raises(certify.InputError, match="gives no value of a"):
        certify.audit(["1.0000"], certificate=file)


def test_one_certificate_is_found_or_named(sweep, tmp_path):
    alone = certify.bundle(MATRIX, output=tmp_path / "proof.zip").file
    assert certify.load(alone).data == MATRIX.read_bytes()
    assert certify.export(alone) == certify.export(MATRIX)
    several = certify.bundle(MATRIX, sweep, output=alone).file  # the same path, with new content
    with pytest.raises(certify.InputError, match=f"holds 3 certificates.*{INSIDE}/matrix.json"):
        certify.load(several)
    assert certify.export(several) == certify.export([MATRIX, *sorted(sweep.folder.glob("point-*"))])
    assert certify.audit(["2.0000"], certificate=several / INSIDE / "well/point-2.json").is_right
    with pytest.raises(certify.InputError, match="would replace the input"):
        certify.export(several / INSIDE / "matrix.json", format="csv", output=several)


def test_a_damaged_bundle_gets_one_line(command):
    Path("proof.zip").write_bytes(certify.bundle(MATRIX).file.read_bytes()[:-99])
    status, _, errors = command("export", "proof.zip")
    assert (status, errors.count("\n")) == (2, 1)
    assert "damaged" in errors


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("Jo Doe", "Doe, Jo"),
        ("Doe, Jo", "Doe, Jo"),
        ("J. K. van der Doe", "van der Doe, J. K."),
        ("Jo Doe, Jr.", "Doe, Jo, Jr."),
        ("Doe", "{Doe}"),
        ("Spectral Collaboration", "{Spectral Collaboration}"),
        ("{Doe, Roe and Poe}", "{Doe, Roe and Poe}"),
    ],
)
def test_how_a_name_is_read(written, read):
    assert str(Author.read(written)) == read


@pytest.mark.parametrize(
    ("authors", "doi", "licence", "ending"),
    [
        (["Jo Doe", "Doe, Jo"], None, None, '    given-names: "Jo"\n    alias: "Doe (2)"\n'),
        ([], "https://doi.org/10.1234/a%28b%29", None, 'doi: "10.1234/a(b)"\n'),
        (
            [],
            "10.1002/(SICI)1:4<3::AID>3.0.CO;2-#",
            None,
            'value: "doi:10.1002/(SICI)1:4<3::AID>3.0.CO;2-#"\n',
        ),
        ([], None, "mit", "license: MIT\n"),
        ([], None, "https://example.org/terms", 'license-url: "https://example.org/terms"\n'),
        ([], None, "Ask: us", 'abstract: "Licence: Ask: us"\n'),
    ],
)
def test_the_citation_uses_only_keys_whose_rules_it_meets(authors, doi, licence, ending):
    assert Citation.read("A title", authors, doi, licence).to_cff().endswith(ending)


def test_no_table_is_made_from_a_bundle_that_fails_its_sums(command):
    name, change, fault = EDITS["swapped"]
    status, _, errors = command("export", as_zip(released_files({name: change}), "proof.zip"))
    assert (status, f"{name!a} {fault}" in errors) == (2, True)

"""certify export prints only what is proved, and its tables audit clean."""

import csv
import hashlib
import io
import json
import re
from fractions import Fraction

import mpmath
import pytest
from support import ARCHIVE, REFERENCE, REFERENCE_ERROR, SMALL, archived, edited

import certify
from certify.cli import main
from certify.exporting import escaping

FORMATS = ("latex", "markdown", "csv")


@pytest.fixture
def export(capsys):
    def run(certificate, *options):
        capsys.readouterr()
        assert main(["export", str(certificate), *options]) == 0
        return capsys.readouterr().out

    return run


def records(text):
    return list(csv.DictReader(io.StringIO(text)))


def saved(folder, document):
    (folder / "edited.json").write_text(json.dumps(document))
    return folder / "edited.json"


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """Certificates with exact eigenvalues, complex ones, a cluster, many rows, and a repeated claim."""
    folder = tmp_path_factory.mktemp("certificates")
    certify.produce("p^2 + x^2", index="1-3", digits=8, progress=False).save(folder / "exact.json")
    certify.produce("lattice", index="1-5", digits=12, progress=False).save(folder / "complex.json")
    certify.produce([[2, 1, 0], [0, 2, 0], [0, 0, -1]], digits=6, progress=False).save(
        folder / "cluster.json"
    )
    many = [[(row + 1) * (row == column) for column in range(41)] for row in range(41)]
    certify.produce(many, index="1-41", digits=3, progress=False).save(folder / "long.json")
    twice = edited(archived("matrix"), {"claims": lambda claims: claims * 2})
    (folder / "twice.json").write_text(json.dumps(twice))
    (folder / "conditional.json").write_bytes((ARCHIVE / "strip.json").read_bytes())
    return folder


@pytest.mark.parametrize("suffix", ["tex", "md", "csv"])
@pytest.mark.parametrize("name", ["exact", "complex", "cluster", "long", "twice", "conditional"])
def test_an_exported_table_audits_clean(made, tmp_path, capsys, name, suffix):
    certificate, table = made / f"{name}.json", tmp_path / f"table.{suffix}"
    assert main(["export", str(certificate), "-o", str(table), "--caption", "Table 2 | 1.5 & more"]) == 0
    assert hashlib.sha256(certificate.read_bytes()).hexdigest() in table.read_text()
    capsys.readouterr()
    assert main(["audit", str(table), "--certificate", str(certificate), "--json"]) == 0
    count = len(certify.load(certificate).eigenvalues) - (name == "twice")
    assert len(json.loads(capsys.readouterr().out)["entries"]) == count


@pytest.mark.parametrize("name", SMALL)
def test_each_archived_claim_has_a_row(export, name):
    assert len(records(export(ARCHIVE / f"{name}.json", "--format", "csv"))) == len(archived(name)["claims"])


def test_every_digit_agrees_with_an_independent_value(export):
    rows = records(export(ARCHIVE / "cubic-discs.json", "--format", "csv"))
    for index, row in enumerate(rows[:10], 1):
        places = len(row["re"].partition(".")[2])
        error = abs(Fraction(row["re"]) - Fraction(REFERENCE["cubic"][str(index)][0]))
        assert places >= 29
        assert error <= Fraction(1, 2 * 10**places) + REFERENCE_ERROR
        assert row["im"] == ""


def test_asking_for_more_decimals_gives_only_the_proved_ones(export):
    lattice = ARCHIVE / "lattice.json"
    assert "| -0.191156 |" in export(lattice, "--decimals", "20")
    assert "| -0.19 |" in export(lattice, "--decimals", "2")


@pytest.mark.parametrize("name", FORMATS)
def test_a_conditional_claim_stays_marked(export, name):
    written = export(ARCHIVE / "strip.json", "--format", name)
    assert re.search(r"1\.156.*[ ,]conditional[ ,]", written)
    assert "projection growth" in written


@pytest.mark.parametrize("name", FORMATS)
def test_claims_of_other_kinds_are_stated(export, tmp_path, name):
    assert main(["pseudospectrum", "lattice", "--at", "2", "3", "-o", str(tmp_path / "points.json")]) == 0
    written = export(tmp_path / "points.json", "--format", name)
    assert "Claim 1 (resolvent, verified): At w = 2" in written
    assert "Claim 2 (resolvent, verified): At w = 3" in written


@pytest.mark.parametrize("decimals", ["3", "30"])
def test_an_eigenvector_is_within_its_bound(export, decimals):
    options = ("--eigenvector", "1", "--format", "csv", "--decimals", decimals)
    rows = records(export(ARCHIVE / "matrix.json", *options))
    bound = mpmath.mpf(re.search(r"within (\S+), in norm", rows[0]["theorem"])[1])
    # The tridiagonal Toeplitz matrix has a closed form.
    exact = mpmath.matrix([1.75 ** (k / 2) * mpmath.sin(4 * mpmath.pi * k / 5) for k in range(1, 5)])
    printed = mpmath.matrix([mpmath.mpf(row["re"]) for row in rows])
    assert mpmath.norm(printed - exact / mpmath.norm(exact)) <= bound < max(1e-7, 10 ** (1 - int(decimals)))


def test_a_lattice_eigenvector_is_listed_by_site(export):
    rows = records(export(ARCHIVE / "lattice.json", "--eigenvector", "1", "--format", "csv"))
    sites = [int(row["site"]) for row in rows]
    values = certify.load(ARCHIVE / "lattice.json").eigenvalues[0].eigenfunction(sites)
    assert sites == list(range(sites[0], sites[-1] + 1))
    assert [complex(float(row["re"]), float(row["im"])) for row in rows] == pytest.approx(values, abs=1e-6)


def test_a_caption_stays_text(export):
    caption = "=1+1;@x 100% \\input{f} <b>|\x1b\n"
    latex, markdown, sheet = (
        export(ARCHIVE / "matrix.json", "--format", f, "--caption", caption) for f in FORMATS
    )
    assert r"100\% \textbackslash{}input\{f\} \textless{}b\textgreater{}\textbar{}" in latex
    assert markdown.startswith(r"\=1+1;@x 100% \\input{f} \<b\>\|\\x1b")
    assert records(sheet)[0]["theorem"].startswith("'=1+1;'@x")
    assert "\x1b" not in latex + markdown + sheet
    assert escaping.markdown("1. first") == r"1\. first"


def test_a_refused_certificate_is_not_exported(tmp_path, capsys):
    spoiled = saved(tmp_path, edited(archived("matrix"), {"claims/0/radius": "1e-30"}))
    (tmp_path / "table.tex").write_text("kept")
    assert main(["export", str(spoiled), "-o", str(tmp_path / "table.tex")]) == 2
    assert "isolation.radius" in capsys.readouterr().err
    assert (tmp_path / "table.tex").read_text() == "kept"


@pytest.mark.parametrize(
    "options",
    [
        ("--eigenvector", "1"),
        ("--eigenvector", "0"),
        ("--decimals", "-1"),
        ("-o", "table.docx"),
        ("-o", "missing/table.tex"),
        ("-o", "edited.json", "--format", "csv"),
    ],
)
def test_bad_input_gets_one_line_and_loses_nothing(tmp_path, monkeypatch, capsys, options):
    monkeypatch.chdir(tmp_path)
    before = saved(tmp_path, archived("strip")).read_bytes()
    assert main(["export", "edited.json", *options]) == 2
    assert capsys.readouterr().err.count("\n") == 1
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]

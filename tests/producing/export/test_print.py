"""Tables of sweeps and of several certificates: they compile, and they audit clean."""

import csv
import hashlib
import os
import re
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from support import ARCHIVE

import certify
from certify.cli import main
from certify.exporting import escaping
from certify.families.matrix.problem import Matrix

CONVENTION = {"scale": "1/2", "shift": "1/3", "count_from": 0}
CAPTION = "λ₁ ≤ ε², ħΩ ∈ ℝ: Schrödinger’s “5%” — Łoś & 固"


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    """The dimer's eigenvalues are ±√(1 − γ²): real, then double, then imaginary."""
    folder = tmp_path_factory.mktemp("print")
    (folder / "dimer.toml").write_text('matrix = [["i*gamma", "1"], ["1", "-i*gamma"]]\n')
    certify.sweep(
        folder / "dimer.toml", vary="gamma=1e-6,0.6,1,5/3", digits=6, output=folder / "dimer", progress=False
    )
    certify.sweep(
        "p^2 + a*x^2 + b",
        vary=["a=1,4", "b=0,1"],
        index="2-3",
        digits=5,
        output=folder / "two",
        progress=False,
    )
    certify.exceptional_point(
        folder / "dimer.toml", vary="gamma", between=(0.9, 1.2), near=0, digits=9, output=folder / "meet.json"
    )
    return folder


@pytest.fixture(autouse=True)
def _in_a_copy(prepared, tmp_path, monkeypatch):
    shutil.copytree(prepared, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def grid(markdown):
    return [
        [cell.strip() for cell in line.split("|")[1:-1]] for line in markdown.splitlines() if line[:1] == "|"
    ]


@pytest.mark.parametrize("suffix", ["tex", "md", "csv"])
@pytest.mark.parametrize("layout", ["rows", "columns", "list"])
def test_a_sweep_audits_clean_with_the_same_options(layout, suffix):
    certify.export("dimer", layout=layout, caption=CAPTION, output=f"table.{suffix}", **CONVENTION)
    audit = certify.audit(f"table.{suffix}", "dimer.toml", progress=False, **CONVENTION)
    assert (audit.exit_code, len(audit.to_json()["entries"])) == (0, 8)


def test_several_certificates_audit_clean_by_their_labels():
    line = "export two/point-1.json two/point-4.json --label a=1,4 --label b=0,1 --scale 2i --count-from 0 -o t.tex"
    assert main(line.split()) == 0
    audit = "audit t.tex --operator p^2+a*x^2+b --scale 2i --count-from"
    assert [main([*audit.split(), first]) for first in "01"] == [0, 1]


def test_the_entries_are_the_known_values_under_their_numbers(tmp_path):
    written = certify.export("two", decimals=3, **CONVENTION)
    heading, _, *rows = grid(written)
    assert heading == ["a", "b", "n = 1", "n = 2"]
    assert len(rows) == 4
    for a, b, *entries in rows:
        exact = [Fraction({"1": 1, "4": 2}[a] * (2 * n + 1) + int(b), 2) + Fraction(1, 3) for n in (1, 2)]
        assert entries == [f"{float(level):.3f}" for level in exact]
    assert "It is an estimate, and is not proved." in written
    files = sorted(tmp_path.glob("two/point-*.json"))
    assert hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest() in written


def test_a_large_scale_costs_decimals():
    plain, scaled = (grid(certify.export(ARCHIVE / "lattice.json", scale=s))[2][0] for s in (1, 1000))
    assert (plain, scaled) == ("-0.191156", "-191.156")


def test_proved_indices_are_counted_from_0():
    certificate = certify.load(ARCHIVE / "index-wronskian.json")
    written = certify.export(certificate, count_from=0)
    assert [int(row[0]) + 1 for row in grid(written)[2:]] == [
        claim.index for claim in certificate.eigenvalues
    ]
    assert "estimate" not in written


def test_the_parameters_of_a_sweep_stay_symbols():
    assert "Let $H$ be $p^{2} + a x^{2} + b$" in certify.export("two", format="latex")
    assert r"$H_{1,1} = -i \gamma$" in certify.export("dimer", format="latex")


def test_a_point_with_no_certificate_is_named(tmp_path):
    (tmp_path / "dimer/point-2.json").unlink()
    assert "Nothing is certified at gamma = 0.6." in certify.export("dimer")


def test_a_family_that_cannot_typeset_itself_gets_the_checkers_words(monkeypatch):
    monkeypatch.delattr(Matrix, "typeset")
    certificate = certify.load(ARCHIVE / "angle.json")
    assert escaping.latex(certificate.report.description) in certify.export(certificate, format="latex")


def test_a_caption_is_latex_only_on_request():
    plain, taken = (
        certify.export("two", format="latex", caption="$λ_n$", latex_caption=on) for on in (False, True)
    )
    assert r"\caption{\$\ensuremath{\lambda}\_n\$}" in plain
    assert r"\caption{$\ensuremath{\lambda}_n$}" in taken


def test_standard_output_is_utf8_whatever_the_platforms_encoding():
    command = [sys.executable, "-m", "certify", "export", ARCHIVE / "matrix.json", "--caption", "λ é"]
    done = subprocess.run(
        command, capture_output=True, check=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"}
    )
    assert done.stdout.startswith("λ é\n".encode())


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_tables_compile_and_fit_the_page(tmp_path):
    names = [
        "equation-singular",
        "equation-rays",
        "long-range-lattice",
        "papkovich-fadle",
        "inverted-quartic",
    ]
    tables = [
        certify.export("dimer", format="latex", caption=CAPTION, **CONVENTION),
        certify.export("dimer", "meet.json", format="latex", scale=2),
        *(
            certify.export(ARCHIVE / f"{name}.json", format="latex")
            for name in ("complex-collision", "threshold")
        ),
        certify.export("two", format="latex", layout="columns", caption="$λ_n$", latex_caption=True),
        certify.export([ARCHIVE / f"{name}.json" for name in names], format="latex", decimals=6),
        certify.export(ARCHIVE / "matrix.json", format="latex", eigenvector=1),
        escaping.latex(" ".join(filter(str.isprintable, map(chr, [*range(0x500), *range(0x2000, 0x2300)])))),
    ]
    body = "\n".join(tables)
    (tmp_path / "paper.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}\raggedright {body}\end{{document}}"
    )
    done = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "paper.tex"], capture_output=True, check=False
    )
    assert not re.findall(
        r"(?m)^(?:!|Overfull|Missing character).*", (tmp_path / "paper.log").read_text("latin-1")
    )
    assert done.returncode == 0


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("dimer two", "table of its own"),
        ("dimer two/point-1.json", "must be one of"),
        ("two meet.json", "not about the operator of two"),
        (f"dimer {ARCHIVE / 'real-collision-triple.json'}", "not about the operator of dimer"),
        ("dimer meet.json --format csv -o meet.json", "meet.json"),
        ("dimer --eigenvector 1", "one certificate"),
        ("dimer -o dimer/summary.csv", "dimer/summary.csv"),
        ("dimer --scale 0", "must not be 0"),
        ("dimer --latex-caption", "format latex"),
        ("two/point-1.json --layout rows", "several certificates"),
        ("two/point-1.json two/point-2.json --label a=1", "each of the 2"),
        ("two/point-1.json two/point-2.json --label a=1,1", "same values"),
        ("two/point-1.json two/point-2.json --label a=1,big", "real number"),
        (f"two/point-1.json {ARCHIVE / 'strip.json'}", "assumptions"),
    ],
)
def test_bad_input_gets_one_line(capsys, line, reason):
    assert main(["export", *line.split()]) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert reason in message


def test_a_misplaced_certificate_is_refused():
    shutil.copy("dimer/point-1.json", "dimer/point-2.json")
    with pytest.raises(certify.InputError, match="not about the operator at gamma"):
        certify.export("dimer")


def test_a_sweep_comes_with_its_critical_points_at_the_digits_asked_for():
    table = certify.export("dimer", "meet.json", decimals=4, output="table.tex")
    assert r"For some $\gamma$ that rounds to $1.000\,0$, $H$ has an exceptional point" in table
    assert r"a real eigenvalue that rounds to $0.000\,0$, with one $2\times2$ Jordan block." in table
    files = [*sorted(Path("dimer").glob("point-*")), Path("meet.json")]
    assert hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest() in table
    assert certify.audit(Path("table.tex"), operator="dimer.toml").is_right
    assert "gamma that rounds to 1.000000, H" in certify.export("dimer", "meet.json")
    assert certify.export(certify.bundle("dimer", "meet.json").file, decimals=4, format="latex") == table


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        (
            "threshold",
            {"decimals": 30},
            "a that rounds to -0.4510, H has a simple eigenvalue that rounds to 0.14286 ",
        ),
        ("threshold", {}, "whose real part is exactly 1/7. It is not claimed"),
        ("complex-collision", {}, "complex g within 0.00001 of 0.2, H has"),
        ("complex-collision", {"decimals": 2, "scale": 10}, "1.00 - 0.30i (10.00 - 3.00i in the convention"),
        ("real-collision-triple", {"decimals": 2}, "cluster of 3 eigenvalues. It is not claimed that all"),
    ],
)
def test_a_critical_point_shows_only_proved_digits(name, options, words):
    assert words in certify.export(ARCHIVE / f"{name}.json", **options)


@pytest.mark.parametrize("sweep", ["dimer", "two"])
def test_the_numbers_of_a_sweep_need_no_second_search(monkeypatch, sweep):
    with monkeypatch.context() as patch:
        patch.delattr("certify.core.problem.Problem.seeds_past")
        table = certify.export(sweep)
    summary = Path(sweep, "summary.csv")
    summary.write_text(re.sub(r"(?m),[^,]*$", "", summary.read_text()))  # as earlier releases wrote it
    assert certify.export(sweep) == table


def test_constants_in_the_headings_are_read_back():
    Path("turn.toml").write_text('matrix = [["t", "1"], ["-1", "t"]]')
    values = "t=-pi/4,-1/3,2*pi/3,1+pi,(1+sqrt(5))/2"
    certify.sweep("turn.toml", vary=values, digits=5, output="turn", progress=False)
    table = certify.export("turn", layout="columns", output="table.csv")
    assert certify.audit(Path("table.csv"), operator="turn.toml").is_right
    Path("table.csv").write_text(table.replace("t = -pi/4", "t = -pi/5", 1))
    assert not certify.audit(Path("table.csv"), operator="turn.toml").is_right


@pytest.mark.parametrize("layout", ["list", "rows"])
def test_no_cell_of_a_csv_file_is_a_formula(layout):
    Path("turn.toml").write_text('matrix = [["t", "1"], ["-1", "t"]]')
    certify.sweep("turn.toml", vary="t=-pi/4,-1/3,-0.5", digits=5, output="turn", progress=False)
    table = certify.export("turn", layout=layout, output="table.csv")
    cells = {cell for row in csv.reader(table.splitlines()) for cell in row}
    assert all(re.fullmatch(r"-[0-9.]+", cell) for cell in cells if cell.startswith(tuple("-+=@")))
    assert {"(-pi/4)", "(-1/3)", "-0.5"} <= cells
    assert certify.audit(Path("table.csv"), operator="turn.toml").is_right

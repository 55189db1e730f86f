"""From a table's file to the audit's exit status: a wrong table never passes, and a right one never fails."""

import csv
import random
import shlex
from decimal import Decimal

import pytest
from support import ARCHIVE, REFERENCE, ROOT
from test_tables_layouts import hints, summary

import certify
from certify.cli import main
from certify.core.errors import InputError
from certify.readers.tables.reader import read_table_file
from certify.results.certificate import load

CASES = ROOT / "tests/data/tables/cases"
EXPECTED = list(csv.reader((CASES / "expected.csv").read_text().splitlines()))[1:]
BY_CERTIFICATE = ["--certificate", str(ARCHIVE / "cubic-discs.json")]

TABLES_DRAWN = 150

LISTED = "1.15626707; 4.10922875; 7.56227385"
NUMBERED = "0: 1.15626707; 1: 4.10922875; 2: 7.56227385"
SMALL = "0: 1.15626707e-3; 1: 4.10922875e-3; 2: 7.56227385e-3"
CHAIN = "{}-1.31417082 + 0.02107611i; {}-0.28367339 - 0.22714793i; {}0.37850094 + 0.56020769i"
WELL = "5.9432303 5.9432303 17.592881 17.592881 28.861334 28.861334 39.7056328 39.7056331 50.067243 50.067265"
VALUES = {
    "blank-cell.txt": "0: 1.15626707; 2: 7.56227385",
    "bounds.csv": "0: [1.15626, 1.15628]; 1: [4.1092, 4.1093]",
    "braced-list.txt": LISTED,
    "bracket-exponent.txt": SMALL,
    "capital-i.txt": CHAIN.format("", "", ""),
    "common-factor.txt": "0.0116e2; 0.0411e2; 0.0756e2",
    "dash-minus.tex": CHAIN.format("1: ", "2: ", "3: "),
    "detached-exponent.txt": "0: 0.115626707e1; 1: 0.410922875e1; 2: 0.756227385e1",
    "detached-minus.txt": "-1.15626707; -4.10922875; -7.56227385",
    "double-well.csv": "; ".join(f"{n}: {value}" for n, value in enumerate(WELL.split())),
    "error-bars-wrong.csv": "0: 1.157(3); 1: 4.112(1)",
    "error-bars.csv": "0: 1.157(3); 1: 4.109(1); 2: 7.56 ± 0.01",
    "error-column.csv": "0: 1.157 ± 0.003; 1: 4.11 ± 0.002",
    "factorised-wrong.csv": "0: 1.000; 1: 3.000",
    "flat-exponent-wrong.txt": SMALL,
    "flat-exponent.txt": "0: 11.5626707e-1; 1: 41.0922875e-1; 2: 75.6227385e-1",
    "float-numbering.txt": NUMBERED,
    "footnotes.tex": NUMBERED,
    "fractions-first.csv": "9.999999; 8.888888; 7.455698; 11.644746",
    "groups-of-ten.txt": "0: 1.15626707198811999999; 1: 4.10922875280965999999; 2: 7.56227385497882999999",
    "list-on-lines.txt": "1.99999999; 4.10922875; 7.56227385; 11.31442182",
    "macro-round-entry.tex": "1.15626707; 4.99999999; 7.56227385",
    "num-options.tex": NUMBERED,
    "page.html": NUMBERED,
    "parameter-columns.tex": "0: 1.00670238 g=0.1; 0: 1.0375 g=0.25; 1: 3.04235813 g=0.1; 1: 3.22049118 g=0.25",
    "parameter-rows.csv": "0: 1.00670238 g=1/10; 1: 3.04235813 g=1/10; 1: 3.22049118 g=1/4",
    "precision-marks.txt": LISTED,
    "printed-array.txt": LISTED,
    "printed-scalars.txt": LISTED,
    "raised-point.txt": NUMBERED,
    "rival-columns.csv": "0: 1.15999999; 1: 4.10999999; 2: 7.56999999",
    "rival-estimate.csv": NUMBERED,
    "size-column.txt": "0: 1.15627; 1: 4.10923; 2: 7.56227",
    "spanning-heading.tex": CHAIN.format("1: ", "2: ", "3: "),
    "split-at-point.tex": "0: 1.99999999; 1: 4.99999999; 2: 7.99999999",
    "suffix-im.txt": CHAIN.format("", "", ""),
    "thousands.txt": "0: 1156.26707; 1: 4109.22875; 2: 7562.27385",
    "transposed.csv": "0: 1.156267; 1: 4.109229; 2: 7.562274",
    "wide-groups.txt": "0: 1.156999999; 1: 4.109999999; 2: 7.562999999",
    "wrapped-lines.txt": "0: 1.1562670719881132937999999999999; 1: 4.1092287528096515358499999999999; "
    "2: 7.5622738549788280413599999999999",
}
SETTLED = {  # the option that an ambiguous table needs, and the status with it
    "fractions-first.csv": ("--index-column none", 1),
    "rival-columns.csv": ("--column 'Present work'", 1),
    "rival-estimate.csv": ("--column Exact", 0),
    "wrapped-lines.txt": ("--wrapped yes", 1),
}


@pytest.mark.parametrize(("name", "options", "statuses"), EXPECTED, ids=[row[0] for row in EXPECTED])
def test_a_case_gets_its_values_and_its_status(name, options, statuses, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    command = ["audit", str(CASES / name), *shlex.split(options)]
    if command[2:4] == ["--operator", "cubic"]:
        command[2:4] = BY_CERTIFICATE
    status = main(command)
    assert str(status) in statuses.split()
    assert (status == 2) == (name in SETTLED)

    layout = options[options.index("--column") :] if "--column" in options else ""
    if name in SETTLED:
        layout, settled_status = SETTLED[name]
        assert layout.split()[0] in capsys.readouterr().err
        assert main([*command, *shlex.split(layout)]) == settled_status
    assert summary(read_table_file(CASES / name, hints(layout), ["g"])) == VALUES[name]


def grouped(mantissa, size, space):
    whole, decimals = mantissa.split(".")
    return f"{whole}." + space.join(decimals[k : k + size] for k in range(0, len(decimals), size))


def numbered(row, header="", footer=""):
    return lambda cells: header + "".join(row.format(n, cell) + "\n" for n, cell in enumerate(cells)) + footer


SIGNS = ["-", "−", "–", "− "]
MANTISSAS = [
    str,
    str,
    lambda mantissa: mantissa.replace(".", "·"),
    lambda mantissa: grouped(mantissa, 3, " "),
    lambda mantissa: grouped(mantissa, 5, " "),
    lambda mantissa: grouped(mantissa, 3, "\u2009"),
]
EXPONENTS = ["e{}", "E{:+03}", " E{:+03}", "D{:+03}", " × 10^{}", "×10{:+}", " [{:+}]", "({:+})", "*^{}"]
LAYOUTS = [
    numbered("{},{}", "n,E\n"),
    numbered("{};{};200", "Table 1\n\nn;Energy;N\n"),
    numbered("{}\t{}"),
    numbered("{} {}", "n E\n"),
    numbered("{} {}"),
    numbered("  {}   {}   40", "  n   E   basis\n"),
    numbered("{1}"),
    numbered("E_{} = {}"),
    numbered("| {} | {}† |", "| n | E |\n|---|---|\n"),
    numbered(r"{} & ${}$ \\", "\\begin{tabular}{cc}\n$n$ & $E_n$ \\\\\n", "\\end{tabular}"),
    numbered("<tr><td>{}</td><td>{}</td></tr>", "<table><tr><th>n</th><th>E</th></tr>", "</table>"),
    lambda cells: "\\begin{tabular}{r@{.}l}" + r" \\ ".join(cells).replace(".", "&") + "\\end{tabular}",
    lambda cells: f"n,{','.join(map(str, range(len(cells))))}\nE,{','.join(cells)}\n",
    lambda cells: "{" + ",\n ".join(cells) + "}",
    lambda cells: f"array([{', '.join(cells)}])",
    lambda cells: f"[{' '.join(cells)}]",
    lambda cells: "ans =\n\n" + "\n".join(cells),
]


def printed_table(draw, scale, fault):
    """The cubic's first levels times `scale`, with at most one fault."""
    sign, spell, exponent = draw.choice(SIGNS), draw.choice(MANTISSAS), draw.choice(EXPONENTS)
    power, decimals, count = draw.choice([0, 0, -2, 1]), draw.randint(4, 20), draw.randint(3, 6)
    cells, spoiled = [], draw.randrange(count)
    for level in range(count):
        mantissa = f"{Decimal(REFERENCE['cubic'][str(level + 1)][0]).scaleb(-power):.{decimals}f}"
        planted = fault if level == spoiled else None
        if planted == "digit":
            spot = -draw.randint(1, decimals)
            digits = list(mantissa)
            digits[spot] = str((int(digits[spot]) + 5) % 10)
            mantissa = "".join(digits)
        is_negative = (scale < 0) != (planted == "sign")
        shown_power = power - (planted == "exponent")
        cells.append(sign * is_negative + spell(mantissa) + exponent.format(shown_power) * bool(shown_power))
    return draw.choice(LAYOUTS)(cells)


def audit_status(path, certificate, scale):
    try:
        return certify.audit(path, certificate=certificate, scale=str(scale)).exit_code
    except InputError:
        return 2


@pytest.mark.parametrize("fault", [None, "digit", "sign", "exponent"])
def test_a_wrong_table_never_passes_and_a_right_one_never_fails(fault, tmp_path):
    draw, path = random.Random(f"tables {fault}"), tmp_path / "table.txt"
    certificate, statuses = load(ARCHIVE / "cubic-discs.json"), []
    for _ in range(TABLES_DRAWN):
        scale = draw.choice([1, -1])
        path.write_text(printed_table(draw, scale, fault), encoding="utf-8")
        statuses.append(audit_status(path, certificate, scale))
        assert statuses[-1] != (0 if fault else 1), path.read_text(encoding="utf-8")
    assert statuses.count(2) < len(statuses) / 5

"""certify audit, as a referee uses it."""

import hashlib
import json
import math
from fractions import Fraction

import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ARCHIVE, REFERENCE, ROOT

import checker
from certify.auditing.digits import judge
from certify.cli import main
from certify.results.digits import ExactInterval, numeral

TABLES = ROOT / "tests/data/tables"
CUBIC = ("--certificate", ARCHIVE / "cubic-discs.json")
HARMONIC = ("--operator", "p^2 + x^2")


@pytest.fixture
def audit(tmp_path, capsys):
    """Audit a file or a text, and give the exit status with the JSON report, or with all that was printed."""

    def run(table, *options, as_json=True):
        if isinstance(table, str):
            (tmp_path / "table.txt").write_text(table, encoding="utf-8")
            table = tmp_path / "table.txt"
        status = main(["audit", str(table), *map(str, options), *["--json"] * as_json])
        out, err = capsys.readouterr()
        return status, json.loads(out) if as_json and out else out + err

    return run


def column(report, key):
    return [entry[key] for entry in report["entries"]]


def diagonal(folder, *values):
    lines = [f"{k} {k} {value}" for k, value in enumerate(values, 1)]
    header = ["%%MatrixMarket matrix coordinate real general", " ".join([str(len(values))] * 3)]
    (folder / "diagonal.mtx").write_text("\n".join([*header, *lines]))
    return "--operator", folder / "diagonal.mtx"


def test_the_cubic_table_is_right_as_a_truncation(audit, tmp_path):
    status, report = audit(TABLES / "cubic.tex", "--operator", "cubic", "-o", tmp_path / "proof.json")
    assert status == 0
    assert all("truncation" in verdict for verdict in column(report, "verdict"))
    assert column(report, "index") == [*range(1, 11), 100]
    assert report["numbering"] == {"proved": False, "counts_from": 1}
    assert report["skipped"] == []
    saved = (tmp_path / "proof.json").read_bytes()
    assert checker.verify(saved).verdict == "verified"
    assert report["certificate"]["sha256"] == hashlib.sha256(saved).hexdigest()


def test_a_changed_last_digit_is_marked(audit):
    spoiled = (TABLES / "cubic.tex").read_text().replace("$153$ $6$", "$153$ $7$")
    status, printed = audit(spoiled, "--operator", "cubic", as_json=False)
    assert status == 1
    assert "627.694712248436511352673702901153[7]  30 of 31" in printed
    assert printed.endswith("11 entries: 10 right, 1 wrong.\n")


def test_the_quartic_table_has_five_to_seven_right_decimals(audit):
    status, report = audit(TABLES / "quartic.csv", "--operator", "p^2 + x^4")
    assert status == 1
    assert column(report, "right_decimals") == [5, 7, 7, 6, 7]
    assert column(report, "marked")[0] == "1.06036[3]864841"
    assert report["numbering"]["counts_from"] == 0
    assert not any(column(report, "misnumbered"))


def test_the_long_range_table_is_right_in_its_own_order(audit):
    status, report = audit(TABLES / "long-range.tex", "--operator", "long-range-lattice")
    assert status == 0
    assert len(set(column(report, "claim"))) == 21


def test_an_entry_that_matches_nothing_a_repeated_one_and_a_skipped_one(audit):
    status, report = audit("1.156\n1.1563\n2.700\n7.562\n", "--operator", "cubic")
    assert status == 1
    assert column(report, "verdict")[2] == "no match"
    assert column(report, "repeats_line") == [None, 1, None, None]
    assert report["skipped"] == [2]


def test_a_lost_decimal_point_ends_the_search(audit):
    status, report = audit("1.156\n4109228\n1e9\n", "--operator", "cubic")
    assert (status, column(report, "verdict")[1:]) == (1, ["undecided"] * 2)
    assert "beyond the first 200" in column(report, "remarks")[1][0]


def test_complete_proves_the_numbering(audit):
    status, report = audit("0,1.0604\n2,7.4557\n", "--operator", "p^2 + x^4", "--complete")
    assert (status, column(report, "index")) == (0, [1, 3])
    assert report["numbering"] == {"proved": True, "counts_from": 0}


def test_a_certificate_may_prove_the_numbering(audit):
    certificate = ("--certificate", ARCHIVE / "index-lyapunov.json")
    status, printed = audit("2,-0.5456 - 0.0688i\n", *certificate, as_json=False)
    assert status == 0
    assert "The indices are proved." in printed
    assert audit("5,-0.5456 - 0.0688i\n", *certificate)[0] == 1


def test_a_selection_is_right_but_its_gap_is_shown(audit):
    status, printed = audit("1.156\n7.562\n", "--operator", "cubic", as_json=False)
    assert status == 0
    assert "By an estimate that is not proved, the table skips index 2." in printed
    assert "Index 2 is 4.109." in printed
    assert "estimated, not proved" in printed


def test_a_numbered_table_that_skips_one_is_misnumbered(audit):
    table = "1,1.156\n2,7.562\n3,11.314\n"
    status, report = audit(table, "--operator", "cubic")
    assert (status, column(report, "misnumbered"), report["skipped"]) == (1, [False, True, True], [2])
    assert report["numbering"]["proved"]
    assert report["skipped_proved"]
    status, report = audit(table, *CUBIC)
    assert (status, column(report, "verdict")[1:]) == (1, ["undecided"] * 2)
    assert not any(column(report, "misnumbered"))
    assert audit(table, *CUBIC, "--index-column", "none")[0] == 0


def test_a_table_that_starts_one_late_is_told_so(audit):
    table = "1,4.109\n2,7.562\n"
    status, printed = audit(table, "--operator", "cubic", as_json=False)
    assert status == 0
    assert "count from 0" in printed
    assert "The table skips index 1" in printed
    assert audit(table, *CUBIC, "--count-from", "1")[0] == 1


@pytest.mark.parametrize(
    "table",
    [
        "1,-0.82205 ± 1.63119i\n2,-0.04918\n",
        "1,-0.82205 ± 1.63119i\n3,-0.04918\n",
        "n,re,im\n1,-0.82205,1.63119\n2,-0.82205,-1.63119\n3,-0.04918,0\n",
    ],
)
def test_a_conjugate_pair_may_be_numbered_in_any_usual_way(audit, table):
    status, report = audit(table, "--operator", "long-range-lattice")
    assert (status, sorted(column(report, "index")), report["skipped"]) == (0, [1, 2, 3], [])


def test_a_complex_eigenvalue_printed_as_real_is_not_right(audit):
    assert audit("0.7071\n", "--operator", "p^2 + i*x^2")[0] == 1
    assert audit("0.7071 + 0.7071i\n", "--operator", "p^2 + i*x^2")[0] == 0


def test_an_eigenvalue_on_a_boundary_is_never_called_a_truncation(audit):
    status, report = audit("1.000\n2.999\n5.0004\n6.99996\n", *HARMONIC)
    assert status == 1
    assert column(report, "verdict") == ["rounding", "undecided", "wrong", "wrong"]
    assert column(report, "right_decimals") == [3, 2, 3, 4]


def test_the_precision_rises_until_a_close_call_is_decided(audit):
    for sign, verdict in (("-", "truncation"), ("+", "wrong")):
        _, report = audit("0.999\n", "--operator", f"p^2 + x^2 {sign} 1e-30")
        assert column(report, "verdict") == [verdict]


def test_a_doublet_may_be_listed_twice_but_not_three_times(audit, tmp_path):
    for second in ("1.25", "1.2500001", "1.253"):
        matrix = diagonal(tmp_path, "1.25", second, "4")
        assert audit("1,1.25\n2,1.25\n3,4.00\n", *matrix)[0] == 0
        assert column(audit("1.25\n1.25\n1.25\n", *matrix)[1], "repeats_line") == [None, None, 1]


def test_a_stated_multiplicity_is_checked(audit):
    status, printed = audit("E,multiplicity\n1.156,2\n", *CUBIC, as_json=False)
    assert status == 1
    assert "multiplicity is only 1" in printed


def test_scale_and_shift(audit):
    assert audit("0.50\n1.50\n", *HARMONIC, "--scale", "1/2")[0] == 0
    assert audit("0.00\n1.00\n", *HARMONIC, "--scale", "1/2", "--shift", "-1/2")[0] == 0
    assert audit("-1156.267i\n", *CUBIC, "--scale", "-1000i")[0] == 0
    assert audit("0.50\n1.50\n", *HARMONIC)[0] == 1


def test_a_certificate_decides_only_what_it_proves(audit):
    status, report = audit(f"{REFERENCE['cubic']['1'][0][:34]}0000000000\n42.250\n", *CUBIC)
    assert status == 1
    assert column(report, "verdict")[1] == "undecided"
    _, report = audit("-0.191156300000\n", "--certificate", ARCHIVE / "lattice.json")
    assert column(report, "verdict") == ["undecided"]


def test_a_conditional_verdict_is_marked(audit):
    status, printed = audit("1.15626\n", "--certificate", ARCHIVE / "strip.json", as_json=False)
    assert status == 0
    assert "truncation; CONDITIONAL" in printed
    assert "projection growth" in printed


def test_an_empty_spectrum_confirms_nothing(audit, tmp_path):
    status, _ = audit("1.0\n", "--operator", "p^2 + i*x", "-o", tmp_path / "none.json")
    assert status != 0
    assert not (tmp_path / "none.json").exists()


def test_the_table_cannot_speak_to_the_terminal(audit):
    _, printed = audit("\x1b[2Jtitle\nn,E\x1b[31m\n1,1.156\n", *CUBIC, as_json=False)
    assert "\x1b" not in printed
    assert "title" in printed


@pytest.mark.parametrize(
    "options",
    [
        (),
        (*CUBIC, *HARMONIC),
        (*CUBIC, "--complete"),
        (*CUBIC, "--scale", "0"),
        (*CUBIC, "--column", "7"),
        ("--certificate", TABLES / "cubic.tex"),
        ("--operator", "cubik"),
    ],
)
def test_bad_input_gets_one_line(audit, options):
    status, printed = audit("1.156\n", *options)
    assert (status, printed.count("\n")) == (2, 1)


def test_the_certificate_cannot_replace_the_table(audit, tmp_path):
    assert audit("1.00\n", *HARMONIC, "-o", tmp_path / "table.txt")[0] == 2
    assert (tmp_path / "table.txt").read_text() == "1.00\n"


@settings(derandomize=True, deadline=None, database=None, max_examples=300)
@given(st.integers(-300, 300), st.integers(0, 30), st.integers(-2, 2), st.integers(0, 2))
def test_a_decision_holds_at_every_point_of_the_interval(low, width, offset, places):
    points = [Fraction(low + k, 200) for k in range(width + 1)]
    truth, units = ExactInterval(mpq(points[0]), mpq(points[-1])), math.trunc(points[0] * 10**places) + offset
    judgement = judge(numeral(mpq(units, 10**places), places), truth)
    roundings = {abs(point * 10**places - units) <= Fraction(1, 2) for point in points}
    truncations = {math.trunc(point * 10**places) == units for point in points}
    for decided, seen in ((judgement.rounding, roundings), (judgement.truncation, truncations)):
        assert seen == ({True, False} if decided is None else {decided})
    shown = truth.rounded(5)
    assert all(abs(point - shown.value) <= Fraction(10) ** -shown.places / 2 for point in points)

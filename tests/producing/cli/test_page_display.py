"""What the page shows beside a verdict: tables, pictures and the comparison of digits. It needs no browser."""

import json
import shutil
import subprocess
import sys
from fractions import Fraction

import attr
import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ARCHIVE, ROOT

import checker
from certify.browser.comparison import compare
from certify.browser.folder import display_modules
from certify.browser.marks import pictures
from certify.browser.specification import read_specification
from certify.browser.table import accurate_lengths, rows


def disc(re, im="0", radius="1e-12", **more):
    known = {"multiplicity": 1, "real": im == "0", "index": None, "assumptions": []}
    return {"kind": "eigenvalue", "re": re, "im": im, "radius": radius} | known | more


HALF_PLANE = {"kind": "count", "region": {"shape": "rectangle", "re": ["0", "inf"], "im": ["-inf", "inf"]}}
CLAIMS = [disc("1.156267071988"), disc("4.109228752810"), disc("-0.237526488820", "0.003739670623")]


def compared(text, claims=CLAIMS):
    result = compare(text, [("a.json", claims)])
    return [f"{row['value']} {row['outcome']}" for row in result["rows"]], [
        p["text"] for p in result["unread"]
    ]


@pytest.mark.parametrize(
    ("text", "values", "unread"),
    [
        ("1.156\u2009267\u200907", ["1.15626707 rounded"], []),
        ("0 1.156 267 08\n1 4.109 2289", ["1.15626708 close", "4.1092289 outside"], []),
        ("1.15626 70719 9", ["1.15626707199 rounded"], []),
        ("1.156267 071988", ["1.156267071988 close"], []),
        (r"n & $E_n$ \\ \hline 0 & $1.156\,267\,1$ \\", ["1.1562671 rounded"], ["n E_n"]),
        ("λ = −0.237 53 + 0.003 74 i.", ["-0.23753 + 0.00374i rounded"], ["λ"]),
        (r"$-0.2375 + 3.74\times 10^{-3}\,\mathrm{i}$", ["-0.2375 + 3.74e-3i rounded"], []),
        ("-0.2375 +i 3.74×10⁻³", ["-0.2375 + 3.74e-3i rounded"], []),
        ("-0.2375 ± 0.0037i", ["-0.2375 + 0.0037i rounded", "-0.2375 - 0.0037i outside"], []),
        ("1 − 0.23753 0.00374", ["-0.23753 + 0.00374i rounded"], []),
        ("-0.23753\t0.00384", ["-0.23753 + 0.00384i outside"], []),
        ("-0.23753", ["-0.23753 outside"], []),
        ("1.156 0.000", ["1.156 + 0.000i rounded"], []),
        ("[1.156,4.12]", ["1.156 rounded", "4.12 outside"], []),
        ('"0","1.156"', ["1.156 rounded"], []),
        ("1,1563; 4,11", ["1.1563 rounded", "4.11 rounded"], []),
        ("1.157(3), 1.157 ± 0.0001", ["1.157 enclosed", "1.157 outside"], []),
        ("2 4.1092288 200", ["4.1092288 rounded"], ["200"]),
        ("1,156.267", [], ["1,156.267"]),
        ("1.156 × 10^k", [], ["1.156×10^k"]),
        ("1.15x6 and 1.156 - 0.2", [], ["1.15x6 and 1.156-0.2"]),
    ],
)
def test_values_are_read_as_papers_print_them(text, values, unread):
    assert compared(text) == (values, unread)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("1.156 267", "digits after a space"),
        ("1,156", "decimal point"),
        ("1156.267", "in units of 1e-3"),
        ("1.1563†", "footnote mark"),
        ("1.156267 20", "the 20 after it"),
        ("-0.2375 0.0037", "two columns"),
        ("-0.237526", "only its real part"),
    ],
)
def test_each_choice_is_told(text, note):
    (row,) = compare(text, [("a.json", CLAIMS)])["rows"]
    assert note in " ".join(row["notes"])


@pytest.mark.parametrize(
    ("claim", "text", "outcome"),
    [
        (disc("1.25", radius="0"), "1.2", "rounded"),
        (disc("1.25", radius="1e-60"), "1.2", "close"),
        (disc("1.3", radius="0"), "1.2", "close"),
        (disc("1.3", radius="1e-60"), "1.2", "undecided"),
        (disc("1.3" + "0" * 58 + "2", radius="1e-60"), "1.2", "outside"),
        (disc("1.6", "1.7", "1/2"), "1.2+1.2i", "undecided"),  # it touches the corner 1.3 + 1.3i
        (disc("1.6", "1.7", "0.4" + "9" * 50), "1.2+1.2i", "outside"),
        (disc("1", radius="0.5"), "1.0+0.3i", "outside"),  # the eigenvalue is proved real
    ],
)
def test_the_comparison_is_exact_at_the_edges(claim, text, outcome):
    assert compared(text, [claim])[0][0].endswith(outcome)


@given(st.text("0123456789.,-+± ×^ei()[]\\&$\n", max_size=30))
def test_any_text_is_compared_or_named(text):
    values, unread = compared(f"{text} 7")
    assert values or unread


@pytest.mark.parametrize(
    ("text", "values", "unread"),
    [
        ("0.1 1.156267\n0.25 4.109229\n1 4.109239", ["rounded", "rounded", "outside"], ["0.1", "0.25", "1"]),
        ("0.400 1.156\n0.410 4.109\n0.420 4.109", ["rounded"] * 3, ["0.400", "0.410", "0.420"]),
        ("0 & -0.5 & 1.15627\n1 & -0.5 & 4.10923", ["rounded"] * 2, ["-0.5"] * 2),
        (
            "1+2i 1.156\n0.5 1.15627\nSent 3 May 2020",
            ["outside", *["rounded"] * 2],
            ["0.5", "Sent 3 May 2020"],
        ),
        ("g = 0.5: 1.15627", ["rounded"], ["g 0.5"]),
        ("0.5 -0.23753 0.00374", ["rounded"], ["0.5"]),
        ("1.2 1.156267\n4.1 4.109229", ["rounded"] * 4, []),
        ("1.158 1.156\n4.111 4.109", ["outside", "rounded"] * 2, []),
    ],
)
def test_a_column_of_parameters_is_named_and_not_compared(text, values, unread):
    found, left = compared(text)
    assert ([value.split()[-1] for value in found], left) == (values, unread)


@pytest.mark.parametrize(
    ("text", "first", "numbering"),
    [
        ("0 1.50\n1 2.50\n2 2.50", 0, ["agrees"] * 3),
        ("1 1.50\n3 2.50\n3 3.50", 1, ["agrees", "agrees", "differs"]),
        ("0 1.50\n4 3.50\n5 4.50\n6 9.50", 0, ["agrees", "differs", "not judged", "not judged"]),
        ("1 1.50 2.50", None, ["not judged"] * 2),
        ("10 1.50\n20 7.50", None, ["not judged"] * 2),
    ],
)
def test_a_rows_number_is_judged_only_by_a_proved_index(text, first, numbering):
    claims = [disc("1.5", index=1), disc("2.5", index=2, multiplicity=2), disc("3.5", index=4), disc("4.5")]
    result = compare(text, [("a.json", claims), ("b.json", [disc("7.5", index=1)])])
    assert (result["countsFrom"], [row["numbering"] for row in result["rows"]]) == (first, numbering)
    assert json.dumps(result)


def test_a_proved_claim_is_preferred_to_a_conditional_one():
    claims = [disc("1.5", assumptions=["a guess"]), disc("1.5", radius="0.3")]
    assert [compare("1.5", [("a", some)])["rows"][0]["isAssumed"] for some in (claims[:1], claims)] == [
        True,
        False,
    ]


@pytest.mark.parametrize(
    ("claim", "index", "digits", "radius"),
    [
        (disc("1.23456789", radius="2.01e-5", index=3), "3", "1.235", "2.1e-5"),
        (disc("-1.2315e-7", radius="1e-10", places=[2, 3]), "between 2 and 3", "-0.000000123", "1e-10"),
        (disc("1", "-2", "1/3", multiplicity=2, index=4), "4 to 5", "1 - 2i", "3.4e-1"),
        (disc("0.4", radius="3"), "not proved", "", "3"),
    ],
)
def test_a_row_has_only_proved_digits(claim, index, digits, radius):
    (row,) = rows([claim], [[]])
    assert (row["index"], row["digits"], row["radius"]) == (index, digits, radius)


@pytest.mark.parametrize(
    ("centre", "radius", "sure"),
    [("1.23456789", "2e-5", "1.235"), ("1.2315e-7", "1e-10", "1.23"), ("12315.6", "20", "123")],
)
def test_a_centre_is_sure_only_as_far_as_the_proved_digits(centre, radius, sure):
    assert accurate_lengths(disc(f"-{centre}", radius=radius))[centre] == len(sure)


def test_a_threshold_tells_what_is_proved_of_the_other_eigenvalues():
    _, row = rows(checker.verify(ARCHIVE / "threshold-others.json").claims, [[]])
    assert row["remark"].endswith("exactly 0; all but it and its conjugate have a smaller one")


def test_an_unknown_kind_keeps_the_checkers_words_and_is_not_drawn():
    claim = {"kind": "new", "re": "1", "im": "0", "radius": "1", "assumptions": []}
    assert list(rows([claim], [["It is", "so."]])) == [
        {"claim": 1, "isAssumed": False, "remark": "It is so."}
    ]
    assert (pictures([claim]), accurate_lengths(claim), compared("1.0", [claim])) == ([], {}, ([], []))


def middles(picture, axis):
    return [sum(mark[axis]) / 2 for mark in picture["marks"]]


@pytest.mark.parametrize("values", [("5001", "5003"), ("1", "1." + "0" * 40 + "1"), ("1e-400", "3e-400")])
def test_each_axis_is_fitted_to_the_data(values):
    (picture,) = pictures([disc(value, radius="0") for value in values])
    left, right = middles(picture, "across")
    assert right - left > 0.75
    origin = Fraction(picture["across"]["title"].partition("−")[2] or 0)
    low, high = map(Fraction, values)
    for tick in picture["across"]["ticks"]:
        share = (origin + Fraction(tick["label"].replace("−", "-")) - low) / (high - low)
        assert tick["at"] == pytest.approx(left + share * (right - left))
    assert len(picture["across"]["ticks"]) >= 2


@pytest.mark.parametrize("counts", [[], [HALF_PLANE]])
def test_a_resonance_is_drawn_off_the_real_axis(counts):
    (picture,) = pictures([disc("5", "-1e-4"), *counts])
    (zero,) = (tick["at"] for tick in picture["up"]["ticks"] if tick["label"] == "0")
    assert zero - middles(picture, "up")[0] > 0.45


def test_crowded_marks_get_a_closer_view():
    _, closer = pictures([disc(value) for value in ("1", "5001", "5003", "5005")])
    assert [mark["number"] for mark in closer["marks"]] == [2, 3, 4]


def test_an_infinite_side_lies_outside_the_picture():
    (picture,) = pictures([HALF_PLANE])
    (left, right), (bottom, top) = (picture["marks"][0][axis] for axis in ("across", "up"))
    assert bottom < 0 < left < 1 < min(right, top)


def test_the_specification_stays_text_and_states_each_condition():
    page, conditions = read_specification("### 5.3 <b>\n| `a.b`, `a.c` | \\|z\\| < 1 |\n| `key` | no |")
    assert conditions == {name: {"section": "5.3", "statement": "|z| < 1"} for name in ("a.b", "a.c")}
    assert "<b>" not in page and 'id="5.3"' in page and 'id="a.c"' in page


def test_the_pages_own_copy_needs_no_gmpy2_and_gives_the_same(tmp_path):
    for name, data in display_modules().items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(data)
    for library in (attr, attrs):
        shutil.copytree(library.__path__[0], tmp_path / "libraries" / library.__name__)
    script = f"""
import json, sys
sys.path[:0] = [{str(tmp_path)!r}, {str(ROOT / "web")!r}, {str(tmp_path / "libraries")!r}]
import stand_ins
from certify.browser import comparison, marks, table
claims, text = json.load(sys.stdin)
shown = [list(table.rows(claims, [[]] * len(claims))), marks.pictures(claims)]
print(json.dumps([*shown, comparison.compare(text, [("a", claims)])]))
"""
    names = ("threshold", "complex-collision", "count-cover", "angle", "spectrum-disc")
    claims = [claim for name in names for claim in checker.verify(ARCHIVE / f"{name}.json").claims]
    text = r"$-0.451$, 1.0(1) 0.142\,86 ± 8.41e-1 i, what"
    answer = subprocess.check_output(
        [sys.executable, "-I", "-S", "-c", script], input=json.dumps([claims, text]), text=True
    )
    assert json.loads(answer) == [
        list(rows(claims, [[]] * len(claims))),
        pictures(claims),
        compare(text, [("a", claims)]),
    ]

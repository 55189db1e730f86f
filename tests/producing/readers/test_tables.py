"""The table reader: ordinary tables just work, ambiguous ones name their option, and no row is lost."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certify.core.errors import InputError
from certify.core.files import read_text
from certify.readers.tables.numerals import read_number
from certify.readers.tables.reader import read_table
from certify.readers.tables.rows import Hints

pytestmark = pytest.mark.usefixtures("in_shell")
FUZZ = settings(derandomize=True, deadline=None, database=None, max_examples=400)


def entries(text, **hints):
    return [(entry.label, str(entry.printed)) for entry in read_table(text, Hints(**hints)).entries]


NUMBERED = {
    "csv": "n,E\n1,1.156267\n2,4.109228\n",
    "no header": "1,1.156267\n2,4.109228",
    "title": "Table 1\nResults for 2024, alpha = 2.5\n\nn,E\n1,1.156267\n\n,\n2,4.109228\n",
    "title over plain columns": "Table 1\nn E\n1 1.156267\n2 4.109228\nTable 2 has more\n",
    "comment as header": "# made with 200 states\n# n  E\n  1  1.156267\n  2  4.109228\n",
    "tsv": "n\tE\n1\t1.156 267\n2\t4.109 228\n",
    "semicolons": "sep=;\nn;E\n1;1,156267\n2;4,109228\n",
    "quoted decimal commas": 'n,E\n1,"1,156267"\n2,"4,109228"\n',
    "plain decimal commas": "1  1,156267\n2  4,109228\n",
    "groups in plain columns": "1 1.156 267\n2 4.109 228\n",
    "thin spaces": "1 1.156\u2009267\n2\xa04.109\\,228\n",
    "trailing dots": "1. 1.156267...\n2. 4.109228 …\n",
    "named levels": "E_1 = 1.156267\nE_2 = 4.109228\n",
    "more columns": "error,Energy (a.u.),basis,level\n1e-9,1.156267,40,1\n2e-9,4.109228,40,2\n",
    "a data frame's row numbers": ",n,E\n0,1,1.156267\n1,2,4.109228\n",
    "spreadsheet text": 'n,E\n1,\'1.156267\n2,="4.109228"\n',
    "side by side": "n,E,n,E\n1,1.156267,2,4.109228\n",
    "markdown": "# Title\n\n| $n$ | E |\n|--:|:--|\n| 1 | **1.156267** |\n| 2 | `4.109228` |\n\nA note.\n",
    "bare markdown": "n | E\n--- | ---\n1 | 1.156267\n2 | 4.109228\n",
    "latex": r"""\begin{tabular}[t]{@{}rS[table-format=1.6]@{}} \toprule
        $n$ & $E_n$ \\ \midrule % 3 & 9.9 \\
        1 & \phantom{0}$1.156\,267\ldots$ \\[2pt] \cmidrule(lr){1-2}
        2 & \textbf{4.109}~228\tnote{1} \\ \bottomrule \end{tabular}""",
    "latex rows": "1 & 1.156267 \\\\\n2 & 4.109228\n",
    "json records": '[{"n": 1, "E": 1.156267}, {"E": "4.109228", "n": 2}]',
    "json lines": '{"n": 1, "E": 1.156267}\n{"n": 2, "E": 4.109228}\n',
    "json rows": '{"title": "x", "rows": [["n", "E"], [1, 1.156267], [2, 4.109228]]}',
    "json columns": '{"index": [1, 2], "eigenvalues": [1.156267, 4.109228]}',
    "json by index": '{"1": 1.156267, "2": 4.109228}',
}


@pytest.mark.parametrize("name", NUMBERED)
def test_every_layout_gives_the_same_entries(name):
    assert entries(NUMBERED[name]) == [(1, "1.156267"), (2, "4.109228")]


@pytest.mark.parametrize(
    "text",
    [
        "−1.50 ± 0.25i\n",
        "-1.50 - 0.25 i\n-1.50  +0.25i\n",
        "(-1.50-0.25j)\n(-1.50+0.25j)\n",
        "(-1.50,-0.25)\n(-1.50, 0.25)\n",
        "Im(E),Re(E)\n-0.25,-1.50\n0.25,-1.50\n",
        "Re λ;Im λ\n-1,50;±0,25\n",
        "Re E   Im E\n-1.50  -0.25\n-1.50  0.25\n",
        "-1.50 -0.25\n-1.50 0.25\n",
        "-1,50 ± 0,25i\n",
        r"$-1.50 \pm \mathrm{i}\,0.25$ \\",
        "[[-1.50, -0.25], [-1.50, 0.25]]",
        '[{"value": {"re": -1.50, "im": -0.25}}, {"value": {"re": -1.50, "im": 0.25}}]',
    ],
)
def test_complex_entries(text):
    assert entries(text) == [(None, "-1.50 - 0.25i"), (None, "-1.50 + 0.25i")]


@pytest.mark.parametrize(
    ("cell", "value", "places"),
    [
        ("1.230e-2", "0.0123", 5),
        ("1.23D+02", "123", 0),
        ("1.23 × 10⁻³", "0.00123", 5),
        ("1.2*10^3", "1200", -2),
        ("2 355.247 4", "2355.2474", 4),
        ("2,355.25", "2355.25", 2),
        ("2.355,25", "2355.25", 2),
        ("-.50", "-0.5", 2),
        ("+3.", "3", 0),
    ],
)
def test_a_number_keeps_its_count_of_places(cell, value, places):
    (printed,) = read_number(cell)
    assert (printed.re.value, printed.re.places) == (Fraction(value), places)


@pytest.mark.parametrize("cell", ["1 1.156", "1.2.3", "1.2 3.4", "1.2 ± 0.1", "nan", "1e99999", "i", "1/3"])
def test_what_is_not_one_number_is_not_read(cell):
    assert read_number(cell) == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_from_windows(tmp_path, encoding):
    (tmp_path / "t.csv").write_bytes("n;λ\r\n0;−1,5\r\n".encode(encoding))
    assert entries(read_text(tmp_path / "t.csv")) == [(0, "-1.5")]


TWO_TABULARS = r"\begin{tabular}{c} 1.5 \end{tabular} \begin{tabular}{c} 2.5 \end{tabular}"


@pytest.mark.parametrize(
    ("text", "hints", "expected"),
    [
        ("1,156\n", {"decimal": "comma"}, [(None, "1.156")]),
        ("1,156\n", {"delimiter": "comma"}, [(1, "156")]),
        ("1;999.5\n2;1,156\n", {"decimal": "point"}, [(1, "999.5"), (2, "1156")]),
        ("1.156 2\n", {"delimiter": "grouped"}, [(None, "1.1562")]),
        ("1.156 2\n", {"delimiter": "space"}, [(None, "1.156")]),
        ("n,WKB,exact\n1,1.09,1.15\n", {"column": "exact"}, [(1, "1.15")]),
        ("1.5,0.5\n2.5,0.7\n", {"imaginary_column": "2"}, [(None, "1.5 + 0.5i"), (None, "2.5 + 0.7i")]),
        ("n,E\n1.5,1.15\n", {"index_column": "none"}, [(None, "1.15")]),
        (TWO_TABULARS, {"table": 2}, [(None, "2.5")]),
        ("|E|\n|-|\n|1.5|\n\n|E|\n|-|\n|2.5|\n", {"table": 2}, [(None, "2.5")]),
        ('{"a": {"1": 1.5}, "b": {"1": 2.5}}', {"table": 2}, [(1, "2.5")]),
    ],
)
def test_an_ambiguous_table_names_the_option_that_settles_it(text, hints, expected):
    with pytest.raises(InputError, match="--" + next(iter(hints)).replace("_", "-")):
        entries(text)
    assert entries(text, **hints) == expected


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("n,E\n1,1.15\n2,4.1O9\n", "line 3: cannot read '4.1O9'"),
        ("1.1S6\n4.109\n", "line 1: cannot read"),
        ("1.156\nl.109\n7.562\n", "line 2: cannot read"),
        ("n,E\n1,1.15\n2,NaN\n3,7.56\n", "line 3: cannot read"),
        ("1 1.15\n4.10\n3 7.56\n", "line 2: .* has no cell"),
        ("n,E\n1,1,156\n2,4,109\n", "decimal comma"),
        ('n,E,note\n1,1.15,"open\n2,4.10,x\n3,7.56,y\n', "not closed"),
        ('{"1": 1.5, "1": 2.5}', "same key twice"),
        ("[1.5, 2.5", "not valid JSON"),
        ("[" * 100_000, "nested too deeply"),
        ("only words\n", "no row holds a number"),
    ],
    ids=lambda value: value[:20],
)
def test_a_damaged_table_is_refused(text, reason):
    with pytest.raises(InputError, match=reason):
        entries(text)


def test_rows_that_are_not_entries_are_listed():
    table = read_table("Title\nn,E\n1,1.15\n2,-\n...,...\n# 3,7.56\n4,11.31\nSource: ours\n", Hints())
    assert [entry.line for entry in table.entries] == [3, 7]
    assert [row.line for row in table.unused] == [1, 4, 5, 6, 8]


PIECES = [*'0123456789.,;|&\t\n\n "#%$-+±ie()[]{}:', "1.25", "n", "E", "re", "im", "\\\\", "²", "٣", "---"]
PIECES += [r"\begin{tabular}{cc}", r"\end{tabular}", r"\multicolumn{2}{c}", r"\pm", "mult", "\n1,2.5\n"]


@FUZZ
@given(st.lists(st.sampled_from(PIECES), max_size=30), st.sampled_from(["", *NUMBERED.values()]), st.data())
def test_any_text_is_read_or_refused_in_one_line(pieces, sample, data):
    spot = data.draw(st.integers(0, len(sample)))
    try:
        table = read_table(sample[:spot] + "".join(pieces) + sample[spot:], Hints())
    except InputError as error:
        assert "\n" not in str(error)
    else:
        assert table.entries
        assert all(entry.printed.value.re.denominator > 0 and entry.printed.parts for entry in table.entries)


@FUZZ
@given(
    st.lists(
        st.builds("{}.{}".format, st.integers(-999, 999), st.integers(0, 10**12)), min_size=1, max_size=6
    ),
    st.sampled_from(["{},{}", "{};{}", "{}\t{}", " {}   {}", "| {} | {} |", "${}$ & ${}$ \\\\"]),
    st.sampled_from(["", "A title\n", "Table 3\n\n"]),
    st.booleans(),
)
def test_a_written_table_is_read_back(values, layout, title, has_header):
    rows = [("n", "E")] * has_header + list(enumerate(values))
    title += "\\\\" if title and "&" in layout else ""
    assert entries(title + "\n".join(layout.format(*row) for row in rows)) == list(enumerate(values))

"""Tables as journals and programs print them. In these tests ⏎ ends a line."""

import argparse
import shlex
from fractions import Fraction

import openpyxl
import pytest

from certify.cli.commands import table_options
from certify.core.errors import InputError
from certify.readers.tables.cells import read_cell
from certify.readers.tables.hints import read_hints
from certify.readers.tables.reader import read_table, read_table_file
from certify.readers.tables.rows import Hints
from certify.readers.tables.workbook import shown

pytestmark = pytest.mark.usefixtures("in_shell")


def hints(options):
    parser = argparse.ArgumentParser()
    table_options.add_table_options(parser)
    return read_hints(table_options.layout(parser.parse_args(shlex.split(options))))


def read(text, options=""):
    return read_table(text.replace("⏎", "\n") + "\n", hints(options), ["g", "gamma"])


def summary(table):
    """Such as `0: 1.15 g=0.1; 1: 4.109(1)`."""
    return "; ".join(
        ("" if entry.label is None else f"{entry.label}: ")
        + (entry.bounds.written if entry.bounds else str(entry.printed))
        + "".join(f" {name}={value}" for name, value in entry.parameters)
        for entry in table.entries
    )


def tabular(layout, rows):
    return rf"\begin{{tabular}}{{{layout}}} {rows} \end{{tabular}}"


TWO_VALUES_OF_G = "0: 1.01 g=0.1; 0: 1.03 g=0.2"
LAYOUTS = {
    "n E⏎0 - 1.156⏎1 −4.109": "0: -1.156; 1: -4.109",
    "n parity E⏎0 + 1.156⏎1 - 4.109": "0: 1.156; 1: 4.109",
    "n,sign,E⏎0,-,1.156⏎1,+,4.109": "0: -1.156; 1: 4.109",
    "1.15 x 10^-3⏎4.10 × 10 −3⏎7.56×101⏎1.1 D-03": "1.15e-3; 4.10e-3; 7.56e1; 1.1e-3",
    "n E⏎0 1.156 (-3)⏎1 4.109(1)⏎2 7.56(0)": "0: 1.156e-3; 1: 4.109e1; 2: 7.56",
    "0 1.15626 70719 88⏎1 4.10922 87528 09": "0: 1.156267071988; 1: 4.109228752809",
    "n E iterations⏎0 1.156 12⏎1 4.109 15": "0: 1.156; 1: 4.109",
    "n E⏎1 -1.314 170 + 0.021 076i": "1: -1.314170 + 0.021076i",
    "1 -1.314 0.021i⏎2 0.28 -0.22i": "1: -1.314 + 0.021i; 2: 0.28 - 0.22i",
    "1.156 a⏎4.109*⏎7.562 †⏎11.31ᵇ⏎* With a step of 0.01": "1.156; 4.109; 7.562; 11.31",
    "1.15626\\⏎707⏎4.109": "1.15626707; 4.109",
    "E⏎1,156.267⏎4,109.228": "1156.267; 4109.228",
    "   n      E⏎0  1  1.156⏎1  2  4.109": "1: 1.156; 2: 4.109",
    "E_0 = 1.156 267⏎E_1 = 4.109 229": "0: 1.156267; 1: 4.109229",
    "n E dx⏎0 1.1562 0.01⏎1 4.1092 0.01⏎The total time was 0.53 s": "0: 1.1562; 1: 4.1092",
    "[115.626\u20097 [-2], 410.922\u20099 [-2]]": "115.6267e-2; 410.9229e-2",
    "n=0 E=1.156⏎n=1 E=4.109": "0: 1.156; 1: 4.109",
    # Lists
    "array([1.15+0.j  , 4.1 -0.25j,⏎       7.56+1.e-03j])": "1.15 + 0i; 4.1 - 0.25i; 7.56 + 1e-3i",
    "[[0.  1.156]⏎ [1.  4.109]]": "0: 1.156; 1: 4.109",
    "[np.float64(1.15), mpf('4.10'), (7.5-0.1j)]": "1.15; 4.10; 7.5 - 0.1i",
    "mpc(real='1.15', imag='-0.2')": "1.15 - 0.2i",
    "Out[3]= {1.156`20. + 0.2`20. I, 4.1`20.*^-3 - ⏎ 0.3 I}": "1.156 + 0.2i; 4.1e-3 - 0.3i",
    "ComplexF64[1.15 + 0.2im, 4.1 - 0.3im]": "1.15 + 0.2i; 4.1 - 0.3i",
    "1×3 Matrix{Float64}:⏎ 1.156  4.109  7.56": "1.156; 4.109; 7.56",
    "E =⏎ 1.0e+02 *⏎ Columns 1 through 2⏎ 0.0116 0.0411⏎ Column 3⏎ 0.0756": "0.0116e2; 0.0411e2; 0.0756e2",
    "E = [1.156; 4.109];": "1.156; 4.109",
    "[1] 1.156 4.109⏎[3] 7.56": "1.156; 4.109; 7.56",
    # Transposed
    "n 0 1⏎E 1.156 4.109⏎n 2 3⏎E 7.56 11.31": "0: 1.156; 1: 4.109; 2: 7.56; 3: 11.31",
    "n,0,1⏎Re E,1.156,4.109⏎Im E,0.1,0.2": "0: 1.156 + 0.1i; 1: 4.109 + 0.2i",
    "n,0⏎g=0.1,1.01⏎g=0.2,1.03": TWO_VALUES_OF_G,
    "g,0.1,0.2⏎E_0,1.01,1.03⏎E_1,3.0,": "0: 1.01 g=0.1; 1: 3.0 g=0.1; 0: 1.03 g=0.2",
    # Parameters
    "n g = 0.1 g = 0.2⏎0 1.01 1.03": TWO_VALUES_OF_G,
    "n E(g=0.1) E(g=0.2)⏎0 1.01 1.03": TWO_VALUES_OF_G,
    "n\\g,0.1,0.2⏎0,1.01,1.03": TWO_VALUES_OF_G,
    "n E⏎g = 0.1⏎0 1.01⏎g = 0.2⏎0 1.03": TWO_VALUES_OF_G,
    "g = 0.1⏎n E⏎0 1.01⏎⏎g = 0.2⏎n E⏎0 1.03": TWO_VALUES_OF_G,
    "n,g=0.1⏎0,1.01⏎n,g=0.2⏎0,1.03": TWO_VALUES_OF_G,
    tabular("ccc", r"& \multicolumn{2}{c}{$g$} \\ $n$ & 0.1 & 0.2 \\ 0 & 1.01 & 1.03"): TWO_VALUES_OF_G,
    "γ,n,E⏎1/4,0,1.01⏎,1,3.04": "0: 1.01 gamma=1/4; 1: 3.04 gamma=1/4",
    "coupling g,n,E⏎1/4,0,1.01": "0: 1.01 g=1/4",
    "g n=0 n=1⏎0.1 1.01 3.04": "0: 1.01 g=0.1; 1: 3.04 g=0.1",
    ",g=0.1,,g=0.2,⏎n,Re,Im,Re,Im⏎0,1.0,0.1,1.1,0.2": "0: 1.0 + 0.1i g=0.1; 0: 1.1 + 0.2i g=0.2",
    tabular("cc", r"$n$ & $\gamma=\frac{1}{4}$ \\ 0 & 1.01"): "0: 1.01 gamma=1/4",
    # Intervals
    "n Lower bound Upper bound⏎0 1.15 1.16": "0: [1.15, 1.16]",
    "n E ±⏎0 1.157 0.003": "0: 1.157 ± 0.003",
    tabular(r"cr@{$\,\pm\,$}l", r"n & \multicolumn{2}{c}{E} \\ 1 & 1.157 & 0.003"): "1: 1.157±0.003",
    # Markup
    tabular("c*{2}{r@{.}l}", r"n & \multicolumn{2}{c}{Re} & \multicolumn{2}{c}{Im} \\ 1&$-$1&31&$-0$&02"): (
        "1: -1.31 - 0.02i"
    ),
    tabular("cS", r"{n} & {E} \\ 0 & \num{1.15e-1} \\ 1 & \qty{4.1}{\eV}"): "0: 1.15e-1; 1: 4.1",
    tabular("ccc", r"0 & 1.157 & $\times10^{-3}$ \\ 1 & 4.109 &"): "0: 1.157e-3; 1: 4.109",
    "<table><tr><th rowspan=2>n<th colspan=2>E<tr><th>Re<th>Im"
    "<tr><td>0<td>&minus;1.1&times;10<sup>&minus;3</sup><td>0.2<sup>a</sup></table>": "0: -1.1e-3 + 0.2i",
}


@pytest.mark.parametrize("text", LAYOUTS)
def test_a_layout_is_read(text):
    assert summary(read(text)) == LAYOUTS[text]


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("n E⏎0 1.156 [3]", "--brackets exponent", "0: 1.156e3"),
        ("n E⏎0 1.156^12", "--brackets note", "0: 1.156"),
        ("0 1.156 -3⏎1 4.109 -2", "--brackets exponent", "0: 1.156e-3; 1: 4.109e-2"),
        ("0 1.15627 200⏎1 4.10923 300", "--delimiter space", "0: 1.15627; 1: 4.10923"),
        ("n E⏎0 1.156267 071 988", "--delimiter grouped", "0: 1.156267071988"),
        ("{1.156 267, 4.109 229}", "--delimiter grouped", "1.156267; 4.109229"),
        ("[0 1.156 200; 1 4.109 300]", "--delimiter space", "0: 1.156; 1: 4.109"),
        ("n E N⏎0 1.156 267 200", "--delimiter grouped", "0: 1.156267"),
        ("n E⏎0 1 156.267⏎1 4 109.228", "--delimiter grouped", "0: 1156.267; 1: 4109.228"),
        ("n E⏎0 1.156 267 071⏎  988 113", "--wrapped yes", "0: 1.156267071988113"),
        ("1.156267071988⏎4109", "--wrapped no", "1.156267071988; 4109"),
        ("1.156, 4.109, 7.562", "--transposed yes", "1.156; 4.109; 7.562"),
        ("n,E⏎0,1,156⏎1,4,109", "--column 2+3", "0: 1.156; 1: 4.109"),
        ("n,exact,finite difference⏎0,1.157,1.159", "--column exact", "0: 1.157"),
        ("n,exact,numerical⏎0,1,1.0001", "--column numerical", "0: 1.0001"),
        ("n,E,basis 40⏎0,1.157,1.159", "--column E", "0: 1.157"),
        ("0 1.15 1.16⏎1 4.10 4.11", "--lower-column 2 --upper-column 3", "0: [1.15, 1.16]; 1: [4.10, 4.11]"),
        ("0 1.157 0.003", "--error-column 3", "0: 1.157 ± 0.003"),
        ("c,n,E⏎0.1,0,1.01", "--parameter-column g=c", "0: 1.01 g=0.1"),
        (tabular("c", r"\best{1.157} \\ 4.109"), "--plain-macro best", "1.157; 4.109"),
        ("g,n,E⏎1/4,0,NaN⏎1/4,1,3.22", "--skip-lines 2", "1: 3.22 g=1/4"),
        ("n,E⏎0,1.156⏎1,>4.1", "--skip-lines 3", "0: 1.156"),
        ("n E⏎0 1.156⏎1 4.109⏎and the next is 7.562", "--skip-lines 4", "0: 1.156; 1: 4.109"),
    ],
)
def test_a_doubt_names_the_option_that_settles_it(text, options, expected):
    with pytest.raises(InputError, match=options.split()[0]):
        read(text)
    assert summary(read(text, options)) == expected


@pytest.mark.parametrize(
    ("cell", "lower", "upper"),
    [
        ("1.157(3)", "1.154", "1.160"),
        ("12.3(1.2)", "11.1", "13.5"),
        ("−1.157(12) × 10⁻²", "-0.01169", "-0.01145"),
        ("1.157(3)[-1]", "0.1154", "0.1160"),
        ("1,157 ± 0,003", "1.154", "1.160"),
        ("1.157 +/- 3e-3", "1.154", "1.160"),
        ("(1.157 ± 0.003)e1", "11.54", "11.60"),
        ("1.157^+0.001_-0.002", "1.155", "1.158"),
        ("[1.15, 1.16]", "1.15", "1.16"),
    ],
)
def test_an_error_bar_is_an_exact_interval(cell, lower, upper):
    assert read_cell(cell).re.span == (Fraction(lower), Fraction(upper))


def test_each_half_of_a_pair_has_its_own_interval():
    below, above = read("1.2(1) ± 0.30(2)i").entries
    assert below.bounds.im == (Fraction("-0.32"), Fraction("-0.28"))
    assert above.bounds.im == (Fraction("0.28"), Fraction("0.32"))


@pytest.mark.parametrize("cell", ["1.157 ± 0.003e-2", "1.156...789", "1.5e3 4", "(1.156)", "[1.16, 1.15]"])
def test_a_cell_with_two_meanings_is_not_read(cell):
    assert read_cell(cell) is None


def test_what_is_not_used_is_named():
    table = read("Title⏎n,E,N,error⏎0,1.156*,200,1e-9⏎1,,300,⏎2,7.562,400,0.001")
    assert [(item.line, item.text) for item in table.unused] == [
        (1, "Title"),
        (3, "200 400"),
        (3, "*"),
        (3, "1e-9"),
        (4, "1 300"),
    ]


@pytest.mark.parametrize(
    ("value", "number_format", "expected"),
    [
        (1.156267, "General", "1.156267"),
        (0.1 + 0.2, "General", "0.3"),
        (1.1565, "0.000", "1.157"),
        (-1.5, "#,##0.000_);(#,##0.000)", "-1.500"),
        (1.5, "0.0##", "1.5"),
        (100, "0", "100"),
        (0.0115627, "0.00E+00", "1.16e-2"),
        ("1.15626707198811329379", "@", "1.15626707198811329379"),
        (10.9, "##0.0E+0", "10.9e0"),
        (0.012345, "##0.0E+0", "12.3e-3"),
        (999.97, "##0.0E+0", "1.0e3"),
        (9.996, "0.00E+00", "1.00e1"),
        (1.156267, ".00", "1.16"),
        (1.156267, "??.00", "1.16"),
        (-1.156267, "0.00;[Red]-0.0000", "-1.1563"),
        (0, '0.00;-0.00;"-"', "0"),
        (-1.156267, '0.00"i"', "-1.16i"),
        (1.156267, '0.000\\ 000" eV; a"', "1.156267"),
        (0.011562, "0.00%", "1.16%"),
    ],
)
def test_a_spreadsheet_cell_has_the_digits_that_it_shows(value, number_format, expected):
    assert shown(value, number_format) == expected


@pytest.mark.parametrize(
    "number_format", ["# ?/?", "0.0,", "0,", "[<1]0.000;0.0", "00.0E+0", '0.0"5"', "-0.0", ";;;", '"none"']
)
def test_an_unknown_format_is_refused_with_its_cell(tmp_path, number_format):
    book = openpyxl.Workbook()
    book.active["B2"] = 1156.267
    book.active["B2"].number_format = number_format
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="B2 of the sheet 'Sheet': the digits that the format"):
        read_table_file(tmp_path / "a.xlsx", Hints())


def test_a_workbook(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "levels.xlsx"
    for row in ([], [None, "n", "E"], [None, 0, 1.15626707], [None, 1, "4.10922875280965153584"]):
        book.active.append(row)
    book.active["C3"].number_format = "0.0000"
    book.save(path)
    assert summary(read_table_file(path, Hints())) == "0: 1.1563; 1: 4.10922875280965153584"

    book.active["C5"] = "=C3*2"
    book.save(path)
    with pytest.raises(InputError, match="C5 has no stored result"):
        read_table_file(path, Hints())

    path.write_text("n,E")
    with pytest.raises(InputError, match="cannot read it as a workbook"):
        read_table_file(path, Hints())


@pytest.mark.parametrize("heading", ["-E", "−E_n", "2E", "E/2", "E^2", "λ²", "E - 1/2", "iω", "sqrt(E)"])
def test_arithmetic_in_a_heading_is_named_as_not_applied(heading):
    (unused,) = read(f"n,{heading}⏎0,1.156⏎1,4.109").unused
    assert "arithmetic in a heading is not applied" in unused.reason


@pytest.mark.parametrize("heading", ["E", "E_n", "Energy", "E (g = -0.1)", "E^(2)", "E/eV", "2nd-order E"])
def test_a_plain_heading_is_not_taken_for_arithmetic(heading):
    assert not read(f"n,{heading}⏎0,1.156⏎1,4.109").unused

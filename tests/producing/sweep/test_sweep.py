"""certify sweep: its grid, the branches that it follows, failing points, and resuming."""

import cmath
import csv
import math
from fractions import Fraction

import pytest

import checker
from certify.cli import main
from certify.sweeping.folder import Folder
from certify.sweeping.grid import Grid, read_axis
from certify.sweeping.table import read_links

# Its eigenvalues are ±√(1 − g²).
DIMER = 'matrix = [["i*g", "1"], ["1", "-i*g"]]\n'
CROSSING = 'matrix = [["a", "0"], ["0", "b - a"]]\n[parameters]\nb = 0\n'
# Its eigenvalues are k + 2·sin t for every whole k, so none is the first.
LADDER = 'space = "Z"\n[bands]\n-1 = "1"\n1 = "1"\n0 = "n + 2*sin(t)"\n'


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in {"dimer": DIMER, "crossing": CROSSING, "ladder": LADDER}.items():
        (tmp_path / f"{name}.toml").write_text(content)


def sweep(line):
    return main(["sweep", "--digits", "10", "-o", "out", *line.split()])


def table():
    with open("out/summary.csv", newline="") as file:
        return list(csv.DictReader(file))


def value(row):
    return complex(float(row["re"]), float(row["im"]))


def files(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


@pytest.mark.parametrize(
    ("written", "values"),
    [
        ("a=0:1:5", ("0", "0.25", "0.5", "0.75", "1")),
        ("a=1:0:4", ("1", "2/3", "1/3", "0")),
        (" a = 0.50, -1/4, 1:2:2", ("0.5", "-0.25", "1", "2")),
        ("a=0:pi:3", ("0", "1/2*(0)+1/2*(pi)", "pi")),
    ],
)
def test_the_values_of_an_axis_are_exact(written, values):
    assert read_axis(written).values == values


def test_each_point_of_a_grid_is_reached_from_a_neighbour():
    grid = Grid((read_axis("a=1,2,3"), read_axis("b=7,8")))
    assert [grid.before(point) for point in range(6)] == [-1, 0, 1, 0, 3, 4]
    assert grid.values(4) == {"a": "2", "b": "8"}


def test_every_figure_of_the_table_is_the_checkers(tmp_path):
    assert sweep("dimer.toml --vary g=0:1.95:14") == 0
    assert len(table()) == 28
    for row in table():
        report = checker.verify((tmp_path / "out" / row["certificate"]).read_bytes())
        claim = report.claims[int(row["claim"]) - 1]
        assert report.verdict == row["verdict"] == "verified"
        assert all(row[name] == claim[name] for name in ("re", "im", "radius"))
        assert Fraction(row["radius"]) <= Fraction(1, 10**10)
        exact = cmath.sqrt(1 - float(row["g"]) ** 2)
        assert min(abs(value(row) - exact), abs(value(row) + exact)) < 1e-10


def test_at_an_exceptional_point_both_branches_share_a_cluster():
    assert sweep("dimer.toml --vary g=0.8:1.2:5") == 0
    there = [row for row in table() if row["g"] == "1"]
    assert [(row["claim"], row["multiplicity"], row["link (not proved)"]) for row in there] == [
        ("1", "2", "doubtful")
    ] * 2


def test_a_branch_is_followed_through_a_crossing_in_each_row_of_a_grid():
    assert sweep("crossing.toml --vary a=-1:1:8 --vary b=0,0.1 --index 1") == 0
    assert [value(row) for row in table()] == pytest.approx([float(Fraction(row["a"])) for row in table()])


def test_without_following_the_index_is_applied_at_every_point():
    assert sweep("crossing.toml --vary a=-1:1:8 --index 1 --no-follow") == 0
    assert [value(row) for row in table()] == pytest.approx([-abs(Fraction(row["a"])) for row in table()])


def test_a_spectrum_with_no_first_eigenvalue_is_followed_along_a_curve():
    assert sweep("ladder.toml --vary t=0:4:25 --near 0") == 0
    expected = [2 * math.sin(Fraction(row["t"])) for row in table()]
    assert [value(row) for row in table()] == pytest.approx(expected, abs=1e-9)


def test_a_failing_point_is_reported_and_the_rest_go_on(tmp_path, capsys):
    assert sweep("p^2+a*x^2 --vary a=0,1,-1,4 --index 1") == 1
    assert [row["verdict"] for row in table()] == ["failed", "verified", "failed", "verified"]
    assert [value(row) for row in table() if row["re"]] == pytest.approx([1, 2])
    assert "outside the theory" in table()[2]["problem"]
    assert {file.name for file in (tmp_path / "out").glob("point-*")} == {"point-2.json", "point-4.json"}
    captured = capsys.readouterr()
    assert "2 of 4 points" in captured.out
    assert "point 3 (a=-1)" in captured.err


def test_resuming_keeps_only_files_that_answer_their_own_point(tmp_path, capsys):
    out = tmp_path / "out"
    assert sweep("dimer.toml --vary g=0:0.6:7") == 0
    whole = files(out)
    assert sweep("dimer.toml --vary g=0:0.6:7 --digits 1 -o coarse") == 0
    (out / "point-1.json").unlink()
    (out / "point-2.json").write_bytes(whole["point-2.json"][:200])
    (out / "point-3.json").write_bytes(whole["point-7.json"])
    (out / "point-4.json").write_bytes((tmp_path / "coarse/point-4.json").read_bytes())
    (out / ".point-5.json.123.tmp").write_text("half")
    (out / "summary.csv").write_text("spoilt")
    assert sweep("dimer.toml --vary g=0.0:3/5:7") == 0
    assert files(out) == whole
    assert "3 of them were found" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("other", "reason"),
    [
        ("--vary g=0,0.25", "vary"),
        ("--vary g=0,0.5 --digits 5", "digits"),
        ("--vary g=0,0.5 --index 1", "index"),
    ],
)
def test_the_folder_of_another_sweep_is_left_alone(tmp_path, capsys, other, reason):
    assert sweep("dimer.toml --vary g=0,0.5") == 0
    before = files(tmp_path / "out")
    assert sweep(f"dimer.toml {other}") == 2
    assert f"differs in: {reason}" in capsys.readouterr().err
    assert files(tmp_path / "out") == before


@pytest.mark.parametrize("name", ["notes.txt", "sweep.json"])
def test_a_folder_of_other_files_is_left_alone(tmp_path, name):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / name).write_text("[1]")
    assert sweep("dimer.toml --vary g=0,0.5") == 2
    assert files(tmp_path / "out") == {name: b"[1]"}


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("lattice", "--vary"),
        ("lattice --vary alpha", "NAME=FIRST:LAST:COUNT"),
        ("lattice --vary alpha=0:1:0.1", "count"),
        ("lattice --vary alpha=1,1.0", "repeated"),
        ("lattice --vary alpha=1,2i", "not a real number"),
        ("lattice --vary alfa=1,2", "no parameter 'alfa'"),
        ("lattice --vary alpha=1,2 --param alpha=3", "twice"),
        ("lattice --vary alpha=1,2 --digits -1", "digits"),
        ("lattice --vary alpha=1,2 --jobs 0", "jobs"),
        ("crossing.toml --vary a=0:1:1000 --vary b=0:1:1000", "limit"),
        ("dimer.toml --vary g=0,0.5 --index 3", "no index 3"),
        ("dimer.toml --vary g=0,0.5 -o dimer.toml", "is a file"),
        ("ladder.toml --vary t=0,1", "--near"),
        ("absent.toml --vary g=0,0.5", "cannot read"),
    ],
)
def test_bad_input_gets_one_line_and_no_folder(tmp_path, capsys, line, reason):
    assert sweep(line) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert reason in message
    assert not (tmp_path / "out").exists()


def test_the_table_repeats_no_heading_and_holds_no_formula(tmp_path):
    (tmp_path / "one.toml").write_text('matrix = [["branch + point"]]\n')
    line = "one.toml --vary branch=-pi/4,-1/3,-0.5 --vary point=1"
    assert sweep(line) == 0
    assert [(row["point"], row["branch"], row["point (parameter)"]) for row in table()][2] == ("3", "1", "1")
    assert [row["branch (parameter)"] for row in table()] == ["(-pi/4)", "-1/3", "-0.5"]

    folder, ours = Folder.read(tmp_path / "out"), files(tmp_path / "out")
    released = folder.table.read_text().replace(" (parameter)", "").replace("(-pi/4)", "-pi/4")
    folder.table.write_text(released)
    assert read_links(folder) == [(point, 1, 1, False) for point in range(3)]
    assert sweep(line) == 0
    assert files(tmp_path / "out") == ours

"""certify plot: what each picture draws, what it calls proved, and what it refuses."""

import json
import math
import shutil
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from support import ARCHIVE, edited, scaled

import certify
import checker
from certify.cli import main
from certify.plotting.collision import draw_collision
from certify.plotting.condition import draw_conditions
from certify.plotting.eigenfunctions import draw_eigenfunctions
from certify.plotting.picture import Picture, label_powers
from certify.plotting.pseudospectrum import draw_pseudospectrum
from certify.plotting.residual import draw_residual
from certify.plotting.resolvent import draw_resolvent
from certify.plotting.spectrum import draw_spectra
from certify.plotting.sweep import draw_summary
from certify.plotting.tracks import read_tracks
from certify.plotting.truncations import draw_truncations

OF_EIGENVALUES = ["spectrum", "truncations --sizes 12", "resolvent --sizes 20", "condition", "residual"]
PREPARATIONS = [
    "produce cubic --index 1-4 --digits 12 -o cubic.json",
    "produce cubic --index 1-2 --digits 12 --ltp paper -o strip.json",
    "produce p^2+x^2 --index 1-3 --digits 12 -o harmonic.json",
    "pseudospectrum p^2+x^2 --grid 0 4 0 1 --points 5 3 -o grid.json",
    "produce dimer.toml --param g=1 --digits 8 -o jordan.json",
    "sweep dimer.toml --vary g=0:2:9 --digits 8 -o dimer",
    "exceptional-point dimer.toml --vary g --between 0.8 1.3 --near 0 --digits 6 -o meeting.json",
]


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prepared")
    (folder / "dimer.toml").write_text('matrix = [["i*g", "1"], ["1", "-i*g"]]\n')
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        for line in PREPARATIONS:
            assert main(line.split()) == 0
    return folder


@pytest.fixture(autouse=True)
def _in_a_copy(prepared, tmp_path, monkeypatch):
    shutil.copytree(prepared, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def plot(line, *more):
    return main(["plot", *line.split(), *more])


def words(path):
    return " ".join(text.text or "" for text in ElementTree.parse(path).findall(".//{*}text"))


def drawn(draw, *arguments):
    picture = Picture()
    draw(picture, *arguments)
    return picture.figure.axes


def marks(axes, marker):
    lines = [line for line in axes.lines if line.get_marker() == marker]
    return [complex(*point) for line in lines for point in line.get_xydata()]


@pytest.mark.parametrize(
    "line",
    [
        *(f"{picture} cubic.json" for picture in [*OF_EIGENVALUES[1:], "eigenfunctions"]),
        "pseudospectrum grid.json harmonic.json",
        "sweep dimer meeting.json",
        "paths dimer meeting.json",
    ],
)
def test_a_picture_says_what_is_proved_and_what_is_only_computed(line):
    assert plot(f"{line} -o out.svg") == 0
    assert words("out.svg").count("Proved:") == words("out.svg").count("Computed only:") == 1
    assert "CONDITIONAL" not in words("out.svg")
    assert "nothing in this picture" not in words("out.svg")


@pytest.mark.parametrize("picture", OF_EIGENVALUES)
def test_a_conditional_claim_is_never_called_proved(picture):
    assert plot(f"{picture} strip.json -o out.svg") == 0
    assert "Proved: nothing in this picture. CONDITIONAL:" in words("out.svg")


@pytest.mark.parametrize("picture", [*OF_EIGENVALUES, "eigenfunctions", "pseudospectrum", "paths dimer"])
def test_a_certificate_that_the_checker_refuses_is_refused(tmp_path, capsys, picture):
    document = json.loads((tmp_path / "cubic.json").read_text())
    (tmp_path / "bad.json").write_text(json.dumps(edited(document, {"claims/3/radius": scaled("1/100")})))
    (tmp_path / "out.png").write_text("earlier")
    assert plot(f"{picture} bad.json -o out.png") == 2
    assert "rejected" in capsys.readouterr().err
    assert (tmp_path / "out.png").read_text() == "earlier"


@pytest.mark.parametrize(("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")])
def test_each_format_gives_the_same_bytes_twice(tmp_path, kind, start):
    assert [plot(f"spectrum cubic.json jordan.json meeting.json -o {name}.{kind}") for name in "ab"] == [0, 0]
    assert (tmp_path / f"a.{kind}").read_bytes().startswith(start)
    assert (tmp_path / f"a.{kind}").read_bytes() == (tmp_path / f"b.{kind}").read_bytes()


def test_a_title_stays_text_whatever_the_users_settings(monkeypatch):
    monkeypatch.setitem(matplotlib.rcParams, "text.usetex", True)
    title = r"$\nonsense{$ 5% <b>&amp;</b> 固有値"
    assert plot("spectrum cubic.json -o out.svg --title", title + "\x1b\udcff") == 0
    assert title + r"\x1b\udcff" in words("out.svg")


def test_the_spectrum_shows_eigenvalues_clusters_and_exceptional_points():
    files = [certify.load(f"{name}.json") for name in ("harmonic", "jordan", "meeting")]
    harmonic, jordan, meeting = drawn(draw_spectra, files)
    assert marks(harmonic, "o") == pytest.approx([1, 3, 5])
    assert [text.get_text() for text in jordan.texts] == ["×2"]
    assert marks(meeting, "*") == pytest.approx([0], abs=1e-6)


def test_a_counted_region_is_drawn_even_if_it_is_empty():
    assert main(["count", "p^2+x^2", "--rectangle", "1.5", "2.5", "-1", "1", "-o", "count.json"]) == 0
    assert plot("spectrum count.json -o out.svg") == 0
    assert "exactly 0" in words("out.svg")


def test_the_pseudospectrum_of_a_normal_operator_is_the_distance_to_its_spectrum():
    squares = drawn(draw_pseudospectrum, [certify.load("grid.json")])[0].collections[0]
    points = squares.get_offsets() @ [1, 1j]
    distances = np.abs(points[:, None] - [1, 3, 5]).min(axis=1)
    ratios = (10 ** squares.get_array())[distances > 0] / distances[distances > 0]
    assert len(ratios) == 13
    assert 1 <= ratios.min() <= ratios.max() < 1.1


def test_only_the_square_truncation_has_spurious_eigenvalues():
    square, rectangular, _ = drawn(draw_truncations, [certify.load("cubic.json")], [14], (0, 40, -40, 40))
    assert any(abs(z.imag) > 1 for z in marks(square, "X"))  # the true spectrum is real
    assert all(abs(z - 1.156) > 1 for z in marks(square, "X"))
    assert not marks(rectangular, "X")


def test_the_rescaled_resolvent_lies_above_the_distance_and_vanishes_at_eigenvalues():
    certificate = certify.load("cubic.json")
    x, y = drawn(draw_resolvent, [certificate], [90], (1.2, 11.4))[1].lines[0].get_data()
    distances = np.abs(x[:, None] - [complex(value) for value in certificate.eigenvalues]).min(axis=1)
    assert (y >= distances)[x < 11.3].all()
    assert y[distances == 0].max() < 1e-3


def test_the_harmonic_ground_state_is_a_gaussian():
    (axes,) = drawn(draw_eigenfunctions, certify.load("harmonic.json"), [1])
    (x, re), (_, im) = (line.get_data() for line in axes.lines)
    assert 3 < -x[0] < 5
    assert np.hypot(re, im) == pytest.approx(np.exp(-x * x / 2) / math.pi**0.25, abs=1e-9)


@pytest.mark.parametrize("name", ["advection-diffusion", "inverted-quartic", "lattice", "matrix"])
def test_an_eigenfunction_is_drawn_over_all_of_its_norm(name):
    (axes,) = drawn(draw_eigenfunctions, certify.load(ARCHIVE / f"{name}.json"), [1])
    (x, re), (_, im) = (line.get_data() for line in axes.lines)
    assert (re @ re + im @ im) * (x[1] - x[0]) == pytest.approx(1, abs=0.01)


def test_proved_indices_go_on_the_axis():
    (axes,) = drawn(draw_conditions, [certify.produce("p^2+x^2", index="1-3", digits=8, complete=True)])
    assert axes.get_xlabel() == "index n"
    assert marks(axes, ".") == pytest.approx([1, 2, 3], abs=1e-6)  # a normal operator has log κ = 0


def test_an_axis_is_not_called_the_index_unless_that_is_proved():
    certificate = certify.load("cubic.json")
    (axes,) = drawn(draw_conditions, [certificate])
    assert "index" not in axes.get_xlabel()
    conditions = [float(value.condition) for value in certificate.eigenvalues]
    assert [10**z.imag for z in marks(axes, ".")] == pytest.approx(conditions)


@pytest.mark.parametrize(
    ("limits", "label"), [((0, 800), "$10^{400}$"), ((0, 1.2), "5"), ((0, 0.01), "1.01")]
)
def test_powers_are_labelled_on_any_scale(limits, label):
    (axes,) = Picture().panels(1)
    axes.set_ylim(limits)
    label_powers(axes, "κ")
    assert label in [tick.get_text() for tick in axes.get_yticklabels()]


def test_the_residual_stalls_at_each_precision():
    residuals, _ = drawn(draw_residual, certify.produce("cubic", index=1, digits=36))
    assert [line.get_ydata()[-1] for line in residuals.lines] == pytest.approx([-7, -15.5, -33.5], abs=1.5)


def test_a_sweep_is_drawn_from_its_certificates_and_not_from_its_table(tmp_path):
    table = tmp_path / "dimer/summary.csv"
    assert ",-0.866" in table.read_text()
    table.write_text(table.read_text().replace(",-0.866", ",-7.866"))
    g, re = drawn(draw_summary, read_tracks(tmp_path / "dimer"))[0].lines[0].get_data()
    g, re = g[~np.isnan(g)], re[~np.isnan(g)]  # the line is broken where the two branches meet
    assert len(g) == 9
    assert re == pytest.approx([-math.sqrt(max(0, 1 - value**2)) for value in g], abs=1e-7)


def test_a_table_that_a_spreadsheet_saved_again_gives_the_same_branches(tmp_path):
    table, before = tmp_path / "dimer/summary.csv", read_tracks(tmp_path / "dimer")
    rows = [line.split(",") for line in table.read_text().splitlines()]
    table.write_text(
        "\ufeff" + "".join(";".join(reversed(row)) + ";\r\n" for row in rows), "utf-8", newline=""
    )
    assert read_tracks(tmp_path / "dimer").tracks == before.tracks


def test_the_angle_closes_at_the_exceptional_point(tmp_path):
    angles = {}
    for g in (0.5, 0.9, 0.99):
        assert main(f"angle dimer.toml --param g={g} --index 1,2 -o angle.json".split()) == 0
        angles[g] = certify.load("angle.json")
    sine, *_ = drawn(draw_collision, angles, read_tracks(tmp_path / "dimer"), [certify.load("meeting.json")])
    assert marks(sine, ".") == pytest.approx([complex(g, math.sqrt(1 - g * g)) for g in angles])


def test_a_sweep_over_two_parameters_shows_its_failures():
    line = "sweep p^2+a*x^2+b --vary a=0,1,2 --vary b=0,1 --index 1 --digits 5 -o two"
    assert main(line.split()) == 1
    assert plot("sweep two -o out.svg") == 0
    assert "could not be certified" in words("out.svg")


def test_a_sweep_with_a_misplaced_certificate_is_refused(capsys):
    shutil.copy("dimer/point-1.json", "dimer/point-2.json")
    assert plot("sweep dimer") == 2
    assert "not about the operator at g=0.25" in capsys.readouterr().err


def test_the_exceptional_point_of_another_family_is_refused(tmp_path, capsys):
    (tmp_path / "other.toml").write_text('matrix = [["i*g", "2"], ["2", "-i*g"]]\n')
    assert main(["sweep", "other.toml", "--vary", "g=0,1"]) == 0
    assert plot("paths other-sweep meeting.json") == 2
    assert "not about the operator" in capsys.readouterr().err


def test_the_papers_figures_come_with_their_certificates(tmp_path):
    assert plot("paper lattice-eigenfunctions eigenfunctions --format svg -o paper") == 0
    assert words("paper/lattice-eigenfunctions.svg").count("λ ≈") == 5
    assert [checker.verify(file).verdict for file in (tmp_path / "paper").glob("*/*.json")] == [
        "verified"
    ] * 2


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("spectrum absent.json", "cannot read"),
        ("spectrum dimer.toml", "invalid"),
        ("spectrum cubic.json -o cubic.json", ".png, .svg or .pdf"),
        ("spectrum cubic.json -o absent/out.png", "folder is missing"),
        ("spectrum grid.json", "holds no eigenvalue"),
        ("pseudospectrum cubic.json", "certify pseudospectrum"),
        ("pseudospectrum grid.json cubic.json", "different"),
        ("truncations jordan.json", "infinite band"),
        ("truncations cubic.json --sizes 5000", "from 2 to"),
        ("truncations cubic.json --window 0 1 1 -1", "the lower first"),
        ("resolvent cubic.json --sizes many", "--sizes"),
        ("eigenfunctions cubic.json --claims 5", "holds 4"),
        ("eigenfunctions strip.json", "without assumptions"),
        ("residual cubic.json --claim 1-2", "at most 1"),
        ("residual jordan.json", "cluster"),
        ("sweep cubic.json", "cannot read"),
        ("paths dimer cubic.json", "exceptional-point"),
        ("paper figure-1", "choose from"),
    ],
)
def test_bad_input_gets_one_line_and_no_file(tmp_path, capsys, line, reason):
    before = set(tmp_path.rglob("*"))
    assert plot(line) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert reason in message
    assert set(tmp_path.rglob("*")) == before


def test_a_cluster_does_not_keep_the_other_eigenvectors_from_being_drawn():
    certificate = certify.produce([[0, 0, 0], [0, 0, 0], [0, 0, 1]], digits=6, progress=False)
    (axes,) = drawn(draw_eigenfunctions, certificate)
    assert "λ ≈ 1" in axes.get_title("left") + axes.get_title()

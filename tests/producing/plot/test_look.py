"""The options that fit a picture for print."""

import itertools

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread
from support import ARCHIVE

import certify
from certify.cli import main
from certify.families.matrix.problem import Matrix
from certify.plotting.contour_labels import label_contours

MATRIX, LATTICE = ARCHIVE / "matrix.json", ARCHIVE / "lattice.json"


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_image_has_the_size_and_the_style_asked_for(tmp_path, capsys):
    (tmp_path / "journal.mplstyle").write_text('# ours\nfont.size: 7\nfigure.facecolor: "#ff0000"  # red\n')
    line = f"plot spectrum {LATTICE} --size 3.5 2 --dpi 200 --style journal.mplstyle --no-caption -o out.png"
    assert main(line.split()) == 0
    assert imread("out.png").shape[:2] == (400, 700)
    assert list(imread("out.png")[0, 0, :3]) == [1, 0, 0]
    assert "Proved:" in capsys.readouterr().out
    assert matplotlib.rcParams["font.size"] != 7


def test_limits_labels_marks_and_no_caption():
    figure = certify.plot(
        "spectrum", LATTICE, xlim=(-1, 2), xlabel="$E$", ylabel="5 $", mark=["1+i"], no_caption=True
    )
    (axes,) = figure.axes
    assert (axes.get_xlim(), axes.get_xlabel(), axes.xaxis.label.get_parse_math()) == ((-1, 2), "$E$", False)
    assert axes.get_ylim()[1] > 1
    assert not figure.texts
    assert "Computed only: each purple +" in certify.caption(figure)
    assert certify.plot("spectrum", LATTICE, xlabel="$E$", math=True).axes[0].xaxis.label.get_parse_math()


def test_limits_on_a_logarithmic_axis_are_values():
    assert certify.plot("condition", LATTICE, ylim=(0.1, 1000)).axes[0].get_ylim() == pytest.approx((-1, 3))


def test_a_chosen_panel_keeps_the_legend_of_one_that_is_left_out():
    certify.sweep("p^2 + g*x^2", vary="g=1,4", index="1", digits=4, output="levels", progress=False)
    figure = certify.plot("sweep", "levels", panels=1)
    (axes,) = figure.axes
    assert list(axes.lines[0].get_ydata()) == pytest.approx([1, 2], abs=1e-3)
    assert axes.get_legend().get_title().get_text() == "branch"
    assert (axes.get_xlabel(), figure.get_suptitle()) == ("$g$", "$H = p^{2} + g x^{2}$")


def test_an_overlay_tells_its_certificates_apart():
    (axes,) = certify.plot("spectrum", MATRIX, LATTICE, overlay=True, legend=["_chain", "lattice"]).axes
    first, second = axes.lines[:2]
    assert second.get_xdata() == pytest.approx([-0.191156], abs=1e-6)
    assert first.get_marker() != second.get_marker()
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["_chain", "lattice"]
    assert len(certify.plot("condition", MATRIX, LATTICE, overlay=True).axes) == 1


def test_a_title_is_never_a_hash(monkeypatch):
    large = certify.produce(np.diag(np.arange(1, 121)).tolist(), index=1, digits=3, progress=False)
    assert "SHA-256" in large.report.operator
    assert certify.plot("spectrum", large).axes[0].get_title() == r"a $120 \times 120$ matrix"
    monkeypatch.delattr(Matrix, "typeset")
    assert certify.plot("spectrum", large).axes[0].get_title() == "the 120 x 120 matrix with 120 entries"


def test_crowded_contours_get_labels_that_do_not_touch():
    axes = Figure((2, 2)).add_subplot()
    x = np.linspace(-1, 1, 30)
    label_contours(axes, axes.contour(x, x, np.hypot(x, x[:, None]), np.linspace(0.05, 0.6, 23)))
    boxes = [label.get_window_extent() for label in axes.texts]
    assert 3 < len(boxes) < 23
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
    for label in axes.texts:
        assert np.hypot(*label.get_position()) == pytest.approx(float(label.get_text()), abs=0.02)


@pytest.mark.parametrize(
    ("options", "style", "reason"),
    [
        ("--size 0 2", "", "--size must be from"),
        ("--size 1 1", "", "does not fit"),
        ("--dpi nan", "", "--dpi must be from"),
        ("--size 40 40 --dpi 2000", "", "pixels"),
        ("--xlim 2 1", "", "the lower first"),
        ("--panels 2", "", "no panel 2"),
        ("--legend a --legend b", "", "one name for each"),
        (r"--math --title $\nonsense$", "", "cannot typeset"),
        (f"{ARCHIVE / 'strip.json'} --overlay", "", "no conditional claim"),
        ("--style absent", "", "cannot read"),
        ("--style s", "font.sise: 8", "line 1: expected a setting"),
        ("--style s", "\nfont.size: huge", "line 2: 'huge' is no value"),
        ("--style s", "text.usetex: True", "cannot set text.usetex"),
        ("--style s", "font.size: 0", "font.size must be from"),
    ],
)
def test_bad_input_gets_one_line_and_no_image(tmp_path, capsys, options, style, reason):
    (tmp_path / "s").write_text(style)
    assert main(["plot", "spectrum", str(MATRIX), *options.split(), "-o", "out.png"]) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert reason in message
    assert not (tmp_path / "out.png").exists()

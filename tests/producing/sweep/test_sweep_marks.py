"""A sweep's indices, and what its picture marks and joins."""

import math

import pytest
from support import EXAMPLES

import certify
from certify.plotting.tracks import read_tracks

DIMER = EXAMPLES / "lossy-dimer.toml"


def test_a_complete_sweep_proves_each_index(tmp_path):
    result = certify.sweep(DIMER, vary="g=0.3,0.4", complete=True, digits=5, output=tmp_path / "s")
    assert [[value.index for value in point.eigenvalues.values()] for point in result.points] == [[1, 2]] * 2
    assert result.table.read_text().splitlines()[2].endswith(",2")
    with pytest.raises(certify.InputError, match="differs in: complete"):
        certify.sweep(DIMER, vary="g=0.3,0.4", digits=5, output=tmp_path / "s")


def test_critical_points_are_marked_and_doubtful_links_are_not_joined(tmp_path):
    result = certify.sweep(DIMER, vary="g=0.11:0.31:5", digits=5, output=tmp_path / "s")
    tracks = read_tracks(result.folder)
    gaps = sum(math.isnan(x) for track in tracks.tracks for x in track.broken(tracks.x))
    assert gaps == result.table.read_text().count("doubtful") > 0
    options = {"vary": "g", "between": (0.11, 0.31), "digits": 5}
    point = certify.exceptional_point(DIMER, near="1-0.3i", **options)
    level = certify.threshold(DIMER, near="1-0.2i", part="imaginary", level=-0.2, **options)
    figure = certify.plot("sweep", result.folder, point, level)
    marks = {line.get_marker(): line.get_xdata()[0] for line in figure.axes[1].lines}
    assert (marks["*"], marks["X"]) == pytest.approx((0.2, math.sqrt(0.03)), abs=1e-5)

"""Each function serves differential equations, or says that it cannot."""

import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import certify
from certify.core.errors import NotCertifiedError
from certify.families.equation.problem import Equation

POISEUILLE = Path(__file__).parents[2] / "data" / "tables" / "poiseuille-published.txt"
BOX = {"source": "p^2", "on": (0, "pi")}


@pytest.fixture(scope="module")
def box():
    return certify.produce(**BOX, index=1, digits=100)


def test_an_audit_names_the_eigenvalue_that_a_table_skips():
    report = str(certify.audit(["1.000", "4.000", "16.000"], "p^2", on=(0, "pi")))
    assert "3 entries: 3 right" in report
    assert "Index 3 is 9.0" in report


def test_the_published_unstable_mode_of_plane_poiseuille_flow_is_right():
    first_entry = POISEUILLE.read_text().splitlines()[1]
    assert "1 right" in str(certify.audit([first_entry], "orr-sommerfeld"))


def test_a_search_asks_an_equation_for_few_estimates(monkeypatch):
    asked, spectrum = [], Equation.spectrum
    monkeypatch.setattr(
        Equation, "spectrum", lambda self, count: asked.append(count) or spectrum(self, count)
    )
    operator = certify.operator(**BOX)
    assert "beyond the first 60" in str(certify.audit(["1.0", "4000000.0"], operator))
    with pytest.raises(NotCertifiedError, match="more than 60"):
        operator.seeds_past(4e6, 2)
    assert max(asked) == 60


def test_a_sweep_keeps_its_domain(tmp_path):
    options = {"vary": {"g": [0, 1]}, "index": 1, "digits": 5, "output": tmp_path / "levels"}
    sweep = certify.sweep("p^2 + g", on=(0, "pi"), order="modulus", **options)
    assert [complex(point.eigenvalues[1]) for point in sweep.points] == pytest.approx([1, 2])
    with pytest.raises(certify.InputError):
        certify.sweep("p^2 + g", on=(0, 1), order="modulus", **options)


def test_the_bundled_checker_verifies_an_equation(box, tmp_path):
    zipfile.ZipFile(certify.bundle(box, output=tmp_path / "proof.zip").file).extractall(tmp_path)
    [root] = (path.parent.parent for path in tmp_path.glob("**/checker/__main__.py"))
    [file] = root.glob("**/certificate.json")
    run = subprocess.run(
        [sys.executable, "-E", "-m", "checker", "verify", file], cwd=root, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    assert "verified" in run.stdout


def test_a_long_centre_is_shown_short(box):
    assert max(map(len, repr(box).splitlines()[1:])) < 130


def test_what_needs_the_band_engine_is_refused(box):
    with pytest.raises(certify.InputError, match=r"angle .* no differential equation"):
        certify.angle(**BOX, index=[1, 2])


def test_a_note_says_what_the_determinant_leaves_unproved(box):
    potential = certify.produce("p^2 + x^2", index=1, digits=5, engine="determinant")
    assert "no LTP constant, no condition number and no eigenvector" in potential.notes[-1]
    assert not box.notes

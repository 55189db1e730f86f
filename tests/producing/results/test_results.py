"""Typed claims, and what reads them when a rule proves nothing but a disc."""

import attrs
import pytest
from gmpy2 import mpq
from support import ARCHIVE

import certify
import checker
from certify.core.numbers import text
from certify.exporting.eigenvalues import eigenvalue_table
from certify.exporting.eigenvector import eigenvector_table
from certify.plotting.condition import draw_conditions
from certify.plotting.eigenfunctions import draw_eigenfunctions
from certify.plotting.picture import Picture
from certify.plotting.residual import draw_residual
from certify.plotting.resolvent import draw_resolvent
from certify.plotting.spectrum import draw_spectra
from certify.plotting.sweep import draw_paths, draw_summary
from certify.plotting.tracks import read_tracks
from certify.results.claims import Bounds
from certify.results.discs import Convention


def load(name):
    return certify.load(ARCHIVE / f"{name}.json")


def without_bounds(report):
    claims = tuple({**claim, "ltp": None, "angle": None, "condition": None} for claim in report.claims)
    return attrs.evolve(report, claims=claims)


@pytest.fixture(scope="module")
def bare():
    certificate = load("cubic-discs")
    return attrs.evolve(certificate, report=without_bounds(certificate.report))


@pytest.mark.parametrize(
    ("name", "attribute", "words"),
    [
        ("cubic-discs", "eigenvalues", "1.156267071988113293799219177999"),
        ("count-cover", "counts", "exactly"),
        ("angle", "angles", "sine of the angle"),
        ("resolvent", "resolvent_bounds", "(H - z)^-1"),
        ("exceptional-point-matrix", "exceptional_points", "exceptional point at"),
    ],
)
def test_every_kind_of_claim_is_listed_and_shown(name, attribute, words):
    certificate = load(name)
    assert getattr(certificate, attribute)[-1] is certificate.claims[-1]
    assert [claim.kind for claim in certificate.claims] == [
        claim["kind"] for claim in certificate.report.claims
    ]
    assert len(certificate) == certificate._repr_html_().count("<tr>")
    assert words in repr(certificate)
    assert words in certificate._repr_html_()
    assert certificate.is_about(certificate.operator)


def test_the_numbers_are_those_of_the_report():
    certificate = load("lattice")
    for value, proved in zip(certificate.eigenvalues, certificate.report.claims, strict=True):
        assert [*value.disc.centre.to_json(), text(value.disc.radius)] == [
            proved[key] for key in ("re", "im", "radius")
        ]
        assert list(map(text, value.condition_bounds)) == proved["condition"]
        assert (text(value.ltp.constant), text(value.sine)) == (proved["ltp"]["constant"], proved["angle"])


def test_only_proved_digits_are_shown():
    [angle] = load("angle").angles
    assert attrs.evolve(angle, sine=Bounds(mpq(12341, 10**5), mpq(12362, 10**5))).cells()[0] == "0.12"


def test_a_bare_disc_has_no_constants(bare):
    value = bare.eigenvalues[0]
    assert (value.ltp_constant, value.condition, value.sine) == (None, None, None)
    assert repr(bare) == repr(load("cubic-discs"))
    options = (10, Convention(), None)
    assert eigenvalue_table(bare, *options) == eigenvalue_table(load("cubic-discs"), *options)
    with pytest.raises(certify.InputError, match="bounds no eigenvector"):
        eigenvector_table(bare, 1, None)


def test_a_bare_disc_is_drawn_or_refused_with_a_reason(bare):
    picture = Picture()
    draw_spectra(picture, [bare])
    assert "each black dot" in picture.caption()[0]
    picture = Picture()
    draw_residual(picture, bare)
    assert "z is within" in picture.caption()[0]
    for draw in (draw_conditions, draw_resolvent):
        with pytest.raises(certify.InputError, match="LTP constant"):
            draw(Picture(), [bare])
    with pytest.raises(certify.InputError, match="bounds no eigenvector"):
        draw_eigenfunctions(Picture(), bare)


def test_a_bare_disc_judges_a_table(bare, tmp_path):
    (tmp_path / "table.txt").write_text("1.156267\n4.109339\n")
    result = certify.audit(tmp_path / "table.txt", None, certificate=bare)
    assert result.exit_code == 1
    # With no disc K, nothing shows that the second entry is not another eigenvalue.
    assert "1 right, 1 undecided" in result.to_text()


def test_a_sweep_of_bare_discs_is_tabled_and_drawn(command, monkeypatch, tmp_path):
    verify = checker.verify
    monkeypatch.setattr("checker.verify", lambda data: without_bounds(verify(data)))
    assert (
        command("sweep", "lattice", "--vary", "alpha=0,0.1", "--index", 1, "--digits", 5, "-o", "out")[0] == 0
    )
    assert ",yes,,,,point-1.json" in (tmp_path / "out/summary.csv").read_text()
    for draw in (draw_summary, draw_paths):
        picture = Picture()
        draw(picture, read_tracks(tmp_path / "out"))
        assert len(picture.figure.axes) == 2  # two panels, or one and its colour bar
        assert "C_K" not in picture.caption()[0]

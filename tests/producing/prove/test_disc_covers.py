"""The determinant engine covers a region by discs."""

import json
import math
import re

import pytest

import certify
from certify.determinant import counting, covering, disc_counts
from certify.determinant.detour import cheapest_path
from certify.readers.description import Description

STRING = {"equation": "-u'' = lambda*u", "domain": [0, "pi"], "conditions": ["u(0) = u(pi) = 0"]}
RAYLEIGH = {
    "variable": "y",
    "eigenvalue": "c",
    "equation": "(tanh(y) - c)*(u'' - 0.2*u) + 2*tanh(y)*sech(y)^2*u = 0",
    "domain": ["-inf", "inf"],
}
COUETTE = {"equation": "(x - lambda)*(u'' - u) = 0", "domain": [-1, 1], "conditions": ["u(-1) = u(1) = 0"]}
WELL = {"equation": "-u'' - 2*sech(x)^2*u = lambda*u", "domain": ["-inf", "inf"]}


@pytest.fixture
def small_discs(monkeypatch):
    monkeypatch.setattr(covering, "_seconds", lambda path, piece: 1 if piece.radius < 12 else math.inf)


def discs_of(certificate):
    document = json.loads(certificate.data)
    return (document["order"] or document["claims"][-1])["census"]["method"]["discs"]


@pytest.mark.usefixtures("small_discs")
@pytest.mark.parametrize("jobs", [1, 2])
def test_a_long_rectangle(jobs):
    certificate = certify.count(STRING, rectangle=(2, 60, -1, 1), digits=5, jobs=jobs)
    assert certificate.counts[0].count == 6 and len(discs_of(certificate)) == 4


@pytest.mark.usefixtures("small_discs")
def test_parts_of_several_discs_stand_in_for_the_earlier_eigenvalues():
    certificate = certify.produce(STRING, index=8, complete=True, digits=5)
    assert (
        certificate.eigenvalues[0].index == 8
        and abs(complex(certificate.eigenvalues[0].disc.centre) - 64) < 1e-5
    )
    assert sum(bool(disc["parts"]) for disc in discs_of(certificate)) > 1


@pytest.mark.usefixtures("small_discs")
def test_only_a_disc_that_fails_is_cut_and_counted_again(monkeypatch):
    tried, counted = [], disc_counts._counted

    def failing(determinant, objection, job):
        tried.append(job.layout.disc)
        return (
            disc_counts.Outcome(None, "no luck") if len(tried) == 2 else counted(determinant, objection, job)
        )

    monkeypatch.setattr(disc_counts, "_counted", failing)
    certificate = certify.count(STRING, rectangle=(2, 60, -1, 1), digits=5)
    assert len(discs_of(certificate)) == 5 and len(tried) == len(set(tried)) == 6


@pytest.mark.usefixtures("small_discs")
def test_only_a_disc_that_the_checker_refuses_gets_a_wider_margin(monkeypatch):
    made, counted_discs = [], disc_counts.counted_discs

    def spoiled(determinant, layout, skipped):
        for witness in counted_discs(determinant, layout, skipped):
            made.append(layout.disc)
            yield witness | {"sides": witness["sides"] | {"degree": 1}} if len(made) == 2 else witness

    monkeypatch.setattr(disc_counts, "counted_discs", spoiled)
    assert certify.count(STRING, rectangle=(2, 60, -1, 1), digits=5).counts[0].count == 6
    assert made[4:] == [made[1]]


def test_a_disc_that_always_fails_ends_the_count_soon(monkeypatch):
    tried = []
    monkeypatch.setattr(
        disc_counts, "_counted", lambda *job: tried.append(job) or disc_counts.Outcome(None, "no luck")
    )
    with pytest.raises(certify.NotCertifiedError, match="no luck"):
        certify.count(STRING, rectangle=(2, 3, -1, 1))
    assert len(tried) == disc_counts.CUTS + 1


def test_the_first_witness_serves_where_the_bounds_of_the_steps_are_loose(monkeypatch):
    """This is the Coffey-Evans equation, whose eigenvalues here are about 0 and 118."""
    monkeypatch.setattr(counting, "SPARE_BITS", counting.SPARE_BITS[:1])
    monkeypatch.setattr(disc_counts, "CUTS", 0)
    source = STRING | {"equation": "-u'' + (900*sin(2*x)^2 + 60*cos(2*x))*u = lambda*u"}
    assert certify.count(source, disc=(45, 80), digits=3).counts[0].count == 2


def test_a_disc_moves_away_from_the_critical_layers_that_a_detour_passes(monkeypatch):
    monkeypatch.setattr(covering, "_seconds", lambda path, piece: 1)
    corners = (-0.1 + 0.04j, 0.1 + 0.04j, 0.1 + 0.1j, -0.1 + 0.1j)
    path = cheapest_path(Description(RAYLEIGH).problem().determinant().path, corners)
    [piece] = covering.cover(path, covering.Piece.around(corners)).pieces
    disc = piece.layout_disc()
    assert max(abs(corner - complex(disc.centre)) for corner in corners) < disc.radius < disc.centre.im


def test_a_ray_beside_a_critical_layer():
    """Its barrier has the eigenvalue above and below."""
    assert certify.count(RAYLEIGH, disc=("1+0.2i", 0.08)).counts[0].count == 0


@pytest.mark.parametrize(
    ("source", "rectangle", "cause", "offer"),
    [
        (COUETTE, (-2, 2, 0, 1), "critical layer", "(-2, 2, 0.1, 1)"),
        (WELL, (-3, 1, -1, 1), "no solution is the smallest", "(-3, -0.2, -1, 1)"),
        (WELL, ("-inf", 1, "-inf", "inf"), "no solution is the smallest", "(-inf, -0.1, -inf, inf)"),
    ],
)
def test_a_region_that_the_continuous_spectrum_reaches(source, rectangle, cause, offer):
    with pytest.raises(
        certify.NotCertifiedError, match=f"(?s)as at.*{cause}.*{re.escape('rectangle=' + offer)}"
    ):
        certify.count(source, rectangle=rectangle)


def test_indices_near_the_continuous_spectrum_of_a_front():
    """One wide disc would need ever longer rays. The eigenvalues are 0 and −3/2, and the edge is at −2."""
    front = {
        "equation": "lambda*u = u'' + (1 - 3*tanh(x/sqrt(2))^2)*u",
        "domain": ["-inf", "inf"],
        "order": "largest-real",
    }
    certificate = certify.produce(front, index=2, complete=True, digits=4)
    [second] = [each for each in certificate.eigenvalues if each.index == 2]
    assert abs(complex(second) + 1.5) < 1e-4 and len(discs_of(certificate)) > 1


@pytest.mark.parametrize(
    "call",
    [
        lambda: certify.produce(STRING, index=1, complete=True, digits=5),
        lambda: certify.count(STRING, rectangle=(2, 5, -1, 1), digits=5),
    ],
)
def test_a_long_cover_is_announced_once(monkeypatch, capsys, call):
    monkeypatch.setattr(covering, "_seconds", lambda path, piece: 600)
    covering.cover.cache_clear()
    call()
    covering.cover.cache_clear()
    assert capsys.readouterr().err.count("roughly 10 minutes") == 1


@pytest.mark.parametrize(("radius", "is_priced"), [(0.03, True), (0.045, False)])
def test_a_disc_whose_charts_would_fail_has_no_price(monkeypatch, radius, is_priced):
    """The checker refuses the wider one, though it is far from the continuous spectrum."""

    class Priced(BaseException):
        pass

    def stop(path, whole, *limits):
        raise Priced(whole.seconds)

    monkeypatch.setattr(covering, "_cover", stop)
    with pytest.raises(Priced) as price:
        certify.count("bickley-jet", disc=("0.326+0.195i", radius))
    assert math.isfinite(price.value.args[0]) == is_priced

"""The checker derives the left ray from the right only where that gives the Wronskian of both (SPEC 7.4)."""

import pytest
from support import archived, edited, verify

from checker.census import wronskian
from checker.determinant.models import size
from checker.determinant.rays import Ray

METHOD = "claims/0/census/method"
RIGHT = {"step": ["5", "-1.5"], "onset": "0.6", "terms": 300}
CENSUS = {
    "name": "wronskian",
    "disc": {"centre": ["-2", "0"], "radius": "1"},
    "base": ["0", "-0.25"],
    "right": RIGHT,
    "left": RIGHT | {"step": ["-5", "-1.5"]},
    "degree": 30,
    "precision": 192,
    "squarings": 4,
    "parts": [],
    "wedge": None,
}
COUNT = {
    "rule": "count",
    "region": {"shape": "disc", "centre": ["-2", "0"], "radius": "1/2"},
    "count": 0,
    "census": {"claims": [], "hidden": [], "method": CENSUS},
}
SYMMETRIC = edited(
    archived("count-wronskian"),
    {"claims": [COUNT], "operator/coefficients": [["1/3", "0"], ["0", "1/2"], ["1/5", "0"], ["0", "1"]]},
)


def observed(monkeypatch, document):
    """The model of the Wronskian, and how many rays were solved for it."""
    models, rays = [], []
    count, solve = wronskian.prove_complete, Ray.conditions
    with monkeypatch.context() as patch:
        patch.setattr(wronskian, "prove_complete", lambda *given: models.append(given[0]) or count(*given))
        patch.setattr(Ray, "conditions", lambda *given: rays.append(given[0]) or solve(*given))
        assert verify(document).verdict == "verified"
    return models[0], len(rays)


def test_one_ray_gives_the_model_that_both_give(monkeypatch):
    derived, one = observed(monkeypatch, SYMMETRIC)
    solved, two = observed(monkeypatch, edited(SYMMETRIC, {f"{METHOD}/left/terms": 301}))
    assert (one, two) == (1, 2)
    assert size(derived.polynomial - solved.polynomial) < size(solved.polynomial) / 10**20
    assert abs(derived.error / solved.error - 1) < 1e-3


@pytest.mark.parametrize(
    "change",
    [
        {"operator/coefficients/0/1": "1e-40"},
        {"operator/coefficients/1/0": "1e-40"},
        {"operator/coefficients/2/1": "1e-40"},
        {"operator/coefficients/3/0": "1e-40"},
        {"operator/coefficients": [["0", "0"], ["1", "0"], ["8", "0"]]},  # real, but not even
        {f"{METHOD}/base/0": "1e-40"},
        {f"{METHOD}/disc/centre/1": "1e-40"},
        {f"{METHOD}/left/step/0": "-5.01"},
        {f"{METHOD}/left/step/1": "-1.51"},
        {f"{METHOD}/left/onset": "0.61"},
        {f"{METHOD}/left/doublings": 1},
    ],
    ids=str,
)
def test_both_rays_are_solved_if_anything_breaks_the_symmetry(monkeypatch, change):
    assert observed(monkeypatch, edited(SYMMETRIC, change))[1] == 2

"""A few of the seeded systems of benchmarks/drawn/mixed_wells.py, against their closed forms."""

import random
from importlib import import_module
from pathlib import Path

import pytest

import certify


@pytest.mark.parametrize("seed", [0, 13, 46])
def test_the_first_disc_holds_its_closed_form(seed, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[3] / "benchmarks")
    case = import_module("drawn.mixed_wells").draw_case(random.Random(seed))
    (disc,) = certify.produce(case.source, index=1, digits=6).eigenvalues
    value, error = case.reference()[1]
    assert abs(complex(disc) - value) <= float(disc.radius) + error

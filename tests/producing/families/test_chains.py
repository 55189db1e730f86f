"""Finite chains, and lattices that need the far bounds."""

import math

import pytest
from oracle import falsehoods
from support import EXAMPLES, ROOT, encloses

import certify

LATTICES = ROOT / "tests/data/lattices"


def test_the_skin_effect_does_not_spoil_the_estimates():
    [claim] = certify.produce(LATTICES / "finite-chain.toml", index=2).report.claims
    assert encloses(claim, -math.sqrt(3) * math.cos(2 * math.pi / 601), error=1e-14)


@pytest.mark.parametrize(
    ("source", "size"),
    [(EXAMPLES / "ssh.toml", 5)]
    + [
        ({"size": 1, "boundary": "periodic", "bands": {-1: 1, 0: "i*n^2/9", 2: 2}}, size)
        for size in (2, 7, 8)
    ],
)
def test_a_chain_agrees_with_its_explicit_matrix(source, size):
    report = certify.produce(source, parameters={"size": size}, index="1-2", complete=True).report
    assert (report.verdict, falsehoods(report)) == ("verified", [])


@pytest.mark.parametrize(
    ("name", "value"), [("impurity", ("-275.006328", "0")), ("spheroidal", ("6.0128599", "-0.0171335"))]
)
def test_bounded_terms_are_taken(name, value):
    [claim] = certify.produce(LATTICES / f"{name}.toml", near=value[0]).report.claims
    assert encloses(claim, *value, error=1e-6)


def test_a_root_in_a_band_shows_the_ladder_formula():
    with pytest.raises(certify.InputError, match=r'"2\*adag \+ adag\*a \+ a"'):
        certify.operator({"space": "N", "bands": {-1: "2*sqrt(n)", 0: "n", 1: "sqrt(n + 1)"}})

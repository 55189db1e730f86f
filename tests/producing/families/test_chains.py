"""Finite chains, and lattices that need the far bounds."""

import math

import numpy as np
import pytest
from oracle import falsehoods
from support import EXAMPLES, ROOT, encloses, read_problem

import certify
from checker.band.tiles import full
from checker.core.schema import Node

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


def test_equal_real_parts_in_a_chain_are_numbered_exactly():
    skew = {"size": 7, "boundary": "open", "bands": {-1: 1, 1: -1}}
    values = certify.produce(skew, digits=10, complete=True).eigenvalues
    assert [value.index for value in values] == list(range(1, 8))
    assert list(map(complex, values)) == pytest.approx([-2j * math.cos(k * math.pi / 8) for k in range(1, 8)])


@pytest.mark.parametrize(("size", "boundary"), [(2, "periodic"), (9, "periodic"), (9, "open")])
def test_a_chain_is_diagonalised_like_a_matrix(size, boundary):
    bands = {-1: [[1, "n/7"], [0, "i"]], 0: [["(-1)^n", 1], [2, "sin(n)"]], 1: [["1/2", 0], ["i*n/9", 1]]}
    chain = {"size": size, "boundary": boundary, "bands": bands}
    report = certify.produce(chain, index=range(1, 2 * size + 1), digits=10, complete=True).report
    assert (report.verdict, falsehoods(report)) == ("verified", [])
    node = Node(certify.operator(chain).statement(), "operator")
    stated = read_problem(node)
    rows = stated.basis(Node(None, "basis")).rows(2 * size)
    assert stated.linear().a.full(2 * size, None).overlaps(full(rows, 2 * size))


def test_the_real_spectrum_of_an_open_chain_of_cells():
    hops = np.tile([5**0.5 / 3, 1], 20)[:-1]
    values = certify.produce(EXAMPLES / "ssh.toml", index="1-40", digits=10).eigenvalues
    assert list(map(complex, values)) == pytest.approx(np.linalg.eigvalsh(np.diag(hops, -1)), abs=1e-9)


@pytest.mark.parametrize(
    ("name", "value"), [("impurity", ("-275.006328", "0")), ("spheroidal", ("6.0128599", "-0.0171335"))]
)
def test_bounded_terms_are_taken(name, value):
    [claim] = certify.produce(LATTICES / f"{name}.toml", near=value[0]).report.claims
    assert encloses(claim, *value, error=1e-6)


def test_a_root_in_a_band_shows_the_ladder_formula():
    with pytest.raises(certify.InputError, match=r'"2\*adag \+ adag\*a \+ a"'):
        certify.operator({"space": "N", "bands": {-1: "2*sqrt(n)", 0: "n", 1: "sqrt(n + 1)"}})


def test_a_matrix_with_a_skin_effect_is_counted_without_its_other_eigenvalues():
    matrix = 4 * np.eye(60, k=1) + np.eye(60, k=-1) / 4
    certificate = certify.produce(matrix, index=1, digits=10, complete=True)
    assert encloses(certificate.report.claims[0], -2 * math.cos(math.pi / 61), error=1e-14)
    assert len(certificate.document.order["census"]["hidden"]) < 3

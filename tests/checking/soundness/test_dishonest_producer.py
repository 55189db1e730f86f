"""The producer is told a lie, and derives every other number from it. The checker must not follow."""

import attrs
import numpy as np
import pytest
from adversaries import (
    corner_blocks,
    distance_to_one,
    grow_jordan_blocks,
    hide_long_range,
    jordan_blocks,
    section,
    small_residual,
    square_truncation,
)
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st
from support import encloses

import certify
from certify.band import isolation
from certify.band.gap import gap_witness
from certify.band.refine import Candidate, round_trial
from certify.core.numbers import Gaussian, precision
from certify.core.vectors import inner, norm
from certify.results.certificate import assemble

BITS = 600


def forged(matrix, z, right, left, gap, residual=None):
    """An isolation claim at z from these vectors. It believes the gap, and the residual if one is given."""
    operator = certify.operator(matrix)
    with precision(BITS):
        basis, point = operator.discretise(z, BITS), Gaussian(z)
        f, g = ([mpq(x) + point.approx() * 0 for x in vector] for vector in (right, left))
        trials = [
            round_trial(basis, f, point, BITS / 2),
            round_trial(basis, g, point, BITS / 2, adjoint=True),
        ]
        if residual is not None:
            trials = [attrs.evolve(trial, low=mpq(0), high=residual) for trial in trials]
        candidate = Candidate(point, basis, *trials, abs(inner(f, g)) / (norm(f) * norm(g)), BITS)
        witness = gap_witness(gap, None, {"rows": len(matrix), "weight": "0", "energy": None}, BITS)
        return assemble(operator.statement(), [isolation._claim(candidate, witness, isolation.WIDTH)]).report


def test_the_forger_succeeds_with_a_true_claim():
    assert forged([[1, 1], [0, 3]], 1, [1, 0], [2, -1], mpq(1)).verdict == "verified"


@settings(max_examples=25)
@given(st.integers(20, 60), st.integers(2, 9), st.booleans())
def test_a_tiny_residual_on_a_jordan_block_yields_no_claim(size, inverse, lie_about_the_gap):
    z = mpq(1, inverse)
    powers = [z**k for k in range(size)]
    # The residual is about z^size, and the overlap is as small. One lie makes the theorem's inequalities hold.
    lie = {"gap": mpq(10) ** 70} if lie_about_the_gap else {"gap": mpq(1, 4), "residual": z ** (3 * size)}
    report = forged(np.eye(size, k=1), z, powers, powers[::-1], **lie)
    assert report.verdict == "rejected"
    assert (
        "gap.count" if lie_about_the_gap else "residual.upper"
    ) in report.reason or "inertia" in report.reason


@settings(max_examples=10)
@given(st.lists(st.integers(2, 5), min_size=1, max_size=3))
def test_near_a_false_point_of_jordan_blocks_only_0_is_certified(sizes):
    matrix = section(jordan_blocks(sizes, 2), sum(sizes), sum(sizes))
    [claim] = certify.produce(matrix, near=0.5, digits=6).report.claims
    assert encloses(claim, 0, error=0)
    assert claim["multiplicity"] == sum(sizes)


@settings(max_examples=15)
@given(st.lists(st.integers(2, 8), min_size=1, max_size=3))
def test_the_false_eigenvalue_of_a_square_truncation_is_never_certified(sizes):
    entries, size, start = corner_blocks(sizes), sum(sizes), sum(sizes[:-1])
    assert distance_to_one(square_truncation(entries, size - 1)) < 1e-12
    matrix, vector = section(entries, size, size), [0] * start + [1]
    report = forged(matrix, 1, vector, vector, mpq(1, 2), residual=mpq(1, 10**20))
    assert "residual.upper" in report.reason
    [claim] = certify.produce(matrix, near=1.01, digits=6).report.claims
    assert encloses(claim, 2, error=0)


@pytest.mark.parametrize("algorithm", [square_truncation, small_residual])
def test_the_adversaries_fool_an_algorithm(algorithm):
    sizes, steps = hide_long_range(algorithm, 4)
    closed = section(corner_blocks(sizes), sum(sizes), sum(sizes))
    assert set(np.round(np.linalg.eigvalsh(closed))) == {0, 2}
    assert [distance_to_one(algorithm(corner_blocks([*sizes, 99]), step)) < 0.5 for step in steps] == [
        True
    ] * 4
    sizes, steps = grow_jordan_blocks(algorithm, 4)
    assert set(sizes) == {2, 3, 4, 5}
    assert [distance_to_one(algorithm(jordan_blocks(sizes, 999), step)) >= 0.5 for step in steps] == [
        True
    ] * 4


@pytest.mark.parametrize("source", ["cubic", "lattice", "papkovich-fadle"])
def test_an_eigenvalue_that_the_producer_overlooks_leaves_no_index(monkeypatch, source):
    operator = certify.operator(source)
    [target] = operator.seeds([3])
    seeds = operator.spectrum(20)
    monkeypatch.setattr("certify.band.lyapunov.LARGEST_ROWS", 150)
    monkeypatch.setattr(type(operator), "seeds", lambda self, indices: [attrs.evolve(target, index=2)])
    monkeypatch.setattr(type(operator), "spectrum", lambda self, count: seeds[1:])
    with pytest.raises(certify.NotCertifiedError, match="no index is proved") as refusal:
        certify.produce(operator, index=2, digits=6, complete=True)
    assert [value.index for value in refusal.value.certificate.eigenvalues] == [None]


def test_a_matrix_whose_estimates_are_misnumbered_gets_no_false_index(monkeypatch):
    operator = certify.operator(np.diag([1, 2, 3, 4, 5]) + np.eye(5, k=1))
    [target] = operator.seeds([3])
    seeds = operator.spectrum(5)
    monkeypatch.setattr(type(operator), "seeds", lambda self, indices: [attrs.evolve(target, index=2)])
    monkeypatch.setattr(type(operator), "seeds_past", lambda self, key, spare: seeds[1:])
    try:
        certificate = certify.produce(operator, index=2, digits=6, complete=True)
    except certify.NotCertifiedError as refusal:
        certificate = refusal.certificate
    [value] = certificate.eigenvalues
    assert value.index in (None, round(complex(value).real))


@pytest.mark.parametrize("method", ["cover", "lyapunov"])
def test_an_eigenvalue_that_the_producer_overlooks_leaves_no_count(monkeypatch, command, tmp_path, method):
    (tmp_path / "m.toml").write_text("matrix = [[1, 1, 0], [0, 2, 1], [0, 0, 9]]")
    operator = certify.operator("m.toml")
    seeds = operator.spectrum(3)
    monkeypatch.setattr(type(operator), "seeds_in", lambda self, region: seeds[1:])
    monkeypatch.setattr("certify.band.cover.DEEPEST", 16)
    assert command("count", "m.toml", "--disc", 1, 0.5, "--method", method)[0] == 1


def test_a_producer_with_the_wrong_matrix_is_refused(monkeypatch):
    operator = certify.operator("lattice")
    other = certify.operator("lattice", {"alpha": "2.000001"}).statement()
    monkeypatch.setattr(type(operator), "statement", lambda self: other)
    with pytest.raises(certify.NotCertifiedError, match=r"residual\.upper"):
        certify.produce(operator, index=1, digits=10)

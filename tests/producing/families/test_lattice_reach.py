"""Lattices that are hard in one way each, against dense sections or known values."""

import logging

import attrs
import numpy as np
import pytest
from support import EXAMPLES, ROOT, encloses

import certify
from certify.core.numbers import Gaussian
from certify.families.band_roots import band_estimates

LATTICES = ROOT / "tests/data/lattices"
SITES = np.arange(-70, 71)


def on_z(bands, **keys):
    return {"space": "Z", "bands": bands, **keys}


def hop(offset):
    return np.eye(len(SITES), k=offset)


def lowest(matrix, count):
    return sorted(np.linalg.eigvals(matrix), key=lambda z: (round(z.real, 7), z.imag))[:count]


def proved(source, count, **options):
    values = certify.produce(
        source, index=range(1, count + 1), digits=10, complete=True, **options
    ).eigenvalues
    assert [value.index for value in values] == list(range(1, count + 1))
    return [complex(value) for value in values]


def test_a_slow_decay_reaches_its_digits():
    [claim] = certify.produce(LATTICES / "slow-decay.toml", index=1, digits=12).report.claims
    assert encloses(claim, "-0.9017678895", "0.8881341793", error=1e-10)


def test_a_decay_that_is_too_slow_is_refused_with_its_cause():
    with pytest.raises(certify.NotCertifiedError, match="a decay with a smaller ratio"):
        certify.produce(on_z({0: "100*n^2"}, decay={"amplitude": "1", "ratio": "0.999"}), index=1)


@pytest.mark.parametrize("space", ["Z", "N"])
def test_a_far_well_with_complex_decays_and_a_long_hop(space):
    decay = {"upper": {"amplitude": "cos(n)", "ratio": "i/2"}, "lower": {"amplitude": "i", "ratio": "-1/3"}}
    source = {"space": space, "bands": {0: "(n - 5000)^2", 9: "1/2"}, "decay": decay}
    steps = SITES[None, :] - SITES[:, None]
    upper, lower = np.cos(SITES + 5000)[:, None] * 0.5j ** abs(steps), 1j * (-1 / 3) ** abs(steps)
    matrix = np.diag(SITES**2) + hop(9) / 2 + np.triu(upper, 1) + np.tril(lower, -1)
    assert proved(source, 2) == pytest.approx(lowest(matrix, 2), abs=1e-9)


def test_a_centre_moves_neither_the_operator_nor_its_eigenvector():
    problem = certify.operator(on_z({-1: 1, 0: "(n - 300)^2", 1: 1}))
    centred, plain = (certify.produce(attrs.evolve(problem, centre=c), index=1, digits=8) for c in (300, 0))
    assert (problem.centre, plain.is_about(problem)) == (300, True)
    ranges = [each.operator.display.default_range(each.document.stored(1)) for each in (centred, plain)]
    assert ranges[0] == ranges[1]
    assert sum(ranges[0]) == 600


def test_real_parts_that_nearly_tie_are_estimated_in_order():
    [value] = certify.produce(on_z({0: "n^2 + i*n + i/3 - tanh(n)/10^10"}), index=2, digits=12).eigenvalues
    assert complex(value) == pytest.approx(1 + 4j / 3)


@pytest.mark.parametrize(("indices", "imaginary"), [([1], [2]), ([2], [1]), ([1, 2, 3], [2, 1, 0])])
def test_a_proved_order_overrules_the_estimated_one(indices, imaginary):
    matrix = [["1 + 2e-18", 0, 0], [1, "1 + 1e-18 + i", 0], [0, 1, "1 + 2i"]]
    values = certify.produce(matrix, index=indices, complete=True).eigenvalues
    assert [value.index for value in values] == indices
    assert [complex(value).imag for value in values] == pytest.approx(imaginary)


def test_a_trapped_skin_effect_has_indices():
    assert proved(LATTICES / "trapped-skin.toml", 1) == pytest.approx([-0.992047], abs=1e-6)


def test_a_conjugate_pair_under_a_skin_effect_is_numbered():
    source = on_z({-2: "1/100", -1: "1/10", 0: "(n - 300)^2/50 + i*sin(n - 300)", 1: 3})
    matrix = np.diag(SITES**2 / 50 + 1j * np.sin(SITES)) + hop(-2) / 4 + hop(-1) / 2 + 0.6 * hop(1)
    assert proved(source, 2) == pytest.approx(lowest(matrix, 2), abs=1e-9)


def test_a_count_that_is_out_of_reach_keeps_the_eigenvalue():
    with pytest.raises(certify.NotCertifiedError, match="more than 1000 rows") as failure:
        certify.produce(on_z({0: "n^2*(n - 1100)^2/1000 - n"}), index=1, digits=5, complete=True)
    assert complex(failure.value.certificate.eigenvalues[0]) == pytest.approx(-1100)


def test_long_hops_and_their_close_pair():
    first, pair = certify.produce(LATTICES / "long-hops.toml", index="1-3", digits=10).report.claims
    assert encloses(first, 0, error=1e-10)
    assert encloses(pair, "0.05", error=1e-10)
    assert pair["multiplicity"] == 2


def test_both_indices_of_a_cluster_cost_one_claim(caplog):
    with caplog.at_level(logging.DEBUG, "certify"):
        [claim] = certify.produce(LATTICES / "squeezed.toml", index="1-2", digits=10).report.claims
    assert (claim["multiplicity"], caplog.text.count("engine starts")) == (2, 1)
    assert encloses(claim, "-98.59018186", error=1e-8)


@pytest.mark.parametrize("digits", [6, 31, 45])
@pytest.mark.parametrize(
    "path", [LATTICES / "close-doublets.toml", EXAMPLES / "mathieu.toml"], ids=["doublets", "mathieu"]
)
def test_the_first_ten_with_close_doublets(path, digits):
    values = certify.produce(path, digits=digits).eigenvalues
    assert sum(value.multiplicity for value in values) >= 10
    assert complex(values[-1]).real == pytest.approx(100, abs=2.1)


def test_a_degenerate_pair_in_two_dimensions_needs_no_precise_inverse_iteration(monkeypatch):
    monkeypatch.delattr("certify.band.subspace.arbitrary")
    formula = "px^2 + py^2 + x^2 + y^2 + i/50*(x^3 + y^3)"
    certificate = certify.produce(formula, index="2-3", digits=6)
    parts = certify.produce("p^2 + x^2 + i/50*x^3", index="1-2").eigenvalues
    [pair] = certificate.eigenvalues
    assert (pair.multiplicity, complex(pair)) == (2, pytest.approx(sum(map(complex, parts)), abs=1e-6))


def test_a_count_at_the_edge_of_double_precision():
    formula = "adag*a - (0.91 + 2.5*i)*(a + adag) + 0.016*adag*adag*a*a"
    assert proved(formula, 2)[1] == pytest.approx(5.968677 - 4.987655j, abs=1e-5)


def test_the_roots_of_a_band_that_doubles_get_wrong():
    size = 80
    matrix = 8 * np.eye(size, k=1) + 1j / 8 * np.eye(size, k=-1)
    entries = {(j, k): Gaussian(z.real, z.imag) for (j, k), z in np.ndenumerate(matrix) if z}
    guesses = np.linalg.eigvals(matrix + 1e-16)
    exact = 2 * np.sqrt(1j) * np.cos(np.pi * np.arange(size, 0, -1) / (size + 1))
    assert np.abs(guesses).max() > 4
    estimates = band_estimates(lambda: {place: z.approx() for place, z in entries.items()}, guesses)
    assert sorted((z for z, _ in estimates), key=np.real) == pytest.approx(exact, abs=1e-12)


@pytest.mark.repeat
def test_a_parted_doublet_of_a_broad_band_gets_its_tiny_gap():
    bands = {
        0: "0.00028*n^4 + 0.0011*i*(-1)^n",
        1: 0.11,
        -1: 0.11,
        8: "0.0087 - 0.0068*i",
        -28: "-0.059 + 0.028*i",
    }
    [found] = certify.produce(on_z(bands), index=88, digits=50).eigenvalues
    assert found.multiplicity == 1
    assert complex(found) == pytest.approx(1049.466888649 + 0.001099994j, abs=1e-8)  # from a dense section


def test_real_parts_that_agree_to_thirteen_digits_are_put_in_their_true_order():
    hop = "0.13 - 0.029*n"
    bands = {0: "(2.3 + 1.15*i)*(n - 240)^2 + 20*i/(1 + n^2)", 1: hop, -1: hop}
    first, second = certify.produce(on_z(bands), index="98-99", digits=20).eigenvalues
    assert 0 < second.disc.centre.re - first.disc.centre.re < 1e-9

"""The checker's bounds on what a truncation leaves out, against norms computed another way."""

import numpy as np
import pytest
from numpy.polynomial import legendre
from statements import dense
from support import archived, read_problem, verify

from checker.core.schema import Node


def basis(statement, data):
    return read_problem(Node(statement)).basis(Node(data))


@pytest.mark.parametrize("count", [8, 9, 12, 30, 101])
def test_the_papkovich_fadle_tail(count):
    legendre_basis = basis({"family": "papkovich-fadle"}, None)
    tail = np.linalg.norm(dense(legendre_basis.compact_section(600).rows)[count:], 2)
    bound = float(legendre_basis.compact_section(count).tail)
    assert bound * (count - 7) ** 2 == pytest.approx(12)
    assert tail < bound


@pytest.mark.parametrize("rows", [8, 12, 20, 24])
def test_a_papkovich_fadle_gap_at_0(rows):
    gap = {"bound": "0.01", "basis": None, "form": {"rows": rows}, "margin": "1e-20", "precision": 128}
    right = {"vector": {"re": ["1"], "im": None}, "residual": ["0", "100"]}
    claim = {
        "rule": "resolvent",
        "point": ["0", "0"],
        "gap": gap,
        "precision": 64,
        "basis": None,
        "right": right,
    }
    assert verify(archived("papkovich-fadle") | {"claims": [claim], "order": None}).verdict == "verified"


@pytest.mark.parametrize(
    ("fresnel", "magnification", "pairs", "ellipse"),
    [(1, 2, 4, 5), (1, 1, 8, 7), (10, 2, 20, 2), (6, 5, 24, 2)],
)
def test_the_huygens_fresnel_remainder(fresnel, magnification, pairs, ellipse):
    chirp = fresnel * (magnification + 1 / magnification) / 2

    def kernel(x):
        phase = 2 * fresnel * np.outer(x, x) - chirp * np.add.outer(x * x, x * x)
        return np.sqrt(1j * fresnel / np.pi) * np.exp(1j * phase)

    nodes, (fine, weights) = legendre.leggauss(2 * pairs)[0], legendre.leggauss(200)
    degree = 2 * pairs - 1
    lagrange = legendre.legvander(fine, degree) @ np.linalg.inv(legendre.legvander(nodes, degree))
    remainder = np.sqrt(np.outer(weights, weights)) * (kernel(fine) - lagrange @ kernel(nodes) @ lagrange.T)

    statement = {"family": "huygens-fresnel", "fresnel": str(fresnel), "magnification": str(magnification)}
    bound = float(basis(statement, {"pairs": pairs, "ellipse": str(ellipse)}).error())
    growth = chirp * (ellipse**2 - ellipse**-2) / 4 + fresnel * (ellipse - 1 / ellipse)
    assert bound == pytest.approx(
        16 * np.sqrt(fresnel / np.pi) * np.exp(growth) / ellipse**degree / (ellipse - 1)
    )
    assert 1e-13 < np.linalg.norm(remainder, 2) < bound


@pytest.mark.parametrize("cutoff", [0, 1, 5, 20])
def test_the_tail_of_a_decay_is_attained(cutoff):
    distance = np.abs(np.subtract.outer(np.arange(900), np.arange(900)))
    tail = np.linalg.norm(np.where(distance > cutoff, 2.0 ** (1 - distance), 0), 2)
    bound = float(basis(archived("long-range-lattice")["operator"], {"range": cutoff}).error())
    assert 0.99 * bound < tail < bound

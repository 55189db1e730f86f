"""What a lattice or a ring states is what its claims use, and the far bounds have a limit."""

from support import read_problem, verify

from checker.core.schema import Node


def lattice_resolvent(bands, precision):
    form = {"rows": 1, "weight": "0.1", "energy": None}
    gap = {"bound": "0.1", "basis": {"range": 0}, "form": form, "margin": "0.01", "precision": precision}
    right = {"vector": {"re": ["1"], "im": None}, "residual": ["0", "6"]}
    claim = {"rule": "resolvent", "point": ["-1/2", "0"], "gap": gap, "precision": 128, "basis": {"range": 0}}
    lattice = {"family": "lattice", "space": "N", "bands": bands, "upper": None, "lower": None}
    head = {"format": "spectral-certificate", "version": 1, "order": None}
    return head | {"operator": lattice | {"parameter": None}, "claims": [claim | {"right": right}]}


def test_a_claim_of_few_bits_uses_the_growth_that_was_proved():
    zero = ["+", ["*", "1001", "1003"], "-1004003"]  # at 12 bits this ball is wide
    assert verify(lattice_resolvent([[0, "n"], [1, ["*", zero, "n", "n"]]], 12)).verdict == "verified"
    assert verify(lattice_resolvent([[0, ["+", "n", ["*", zero, "n"]]]], 12)).verdict == "verified"


def test_the_terms_with_far_bounds_are_limited():
    quotient = ["/", "n", ["+", "1", ["*", "n", "n"]]]
    bands = [[0, "n"], *([offset, quotient] for offset in range(1, 66))]
    report = verify(lattice_resolvent(bands, 128))
    assert (report.verdict, "terms with far bounds is 65" in report.reason) == ("invalid", True)


def test_a_ring_says_that_its_hops_add():
    hops = [[1, 0, 0, "1"], [-1, 0, 0, "1"]]
    statement = {"family": "chain", "size": 2, "cell": 1, "boundary": "periodic", "bands": hops}
    ring = read_problem(Node(statement | {"parameter": None}))
    assert str(ring).endswith("H[n,n+1] += 1; H[n,n-1] += 1")
    assert "modulo 2" in ring.setting

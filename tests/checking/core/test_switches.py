"""The functions delta, step, sign and abs of the site, in chains and in lattices whose diagonal grows."""

import pytest
from flint import acb, ctx, fmpq
from oracle import evaluate
from statements import chain, problem
from support import archived, condition_of, edited, verify
from tails import entry

from checker.core.errors import InvalidError
from checker.core.exact import Complex
from checker.core.expressions.enclose import Sites, enclose_sides, value
from checker.core.expressions.tree import Expression
from checker.core.schema import Node

TEXTS = [
    "abs(n)",
    "n*sign(n-2)",
    "n^2+5*delta(n-3)-7*delta(n+40)",
    "n*step(n)-2*n*step(-n)+step(n)",
    "abs(abs(n)-7/2)*(2+sin(n))",
    "step(9-n^2)*i+1/(1+abs(n-3))",
    "exp(-abs(n+5))",
    "delta(n/3-1/3)+sign((n-70)*(n-72))",
]


def read(text):
    return Node(entry(text)).read(Expression)


def lattice(bands, space="Z", **fields):
    plain = {"family": "lattice", "space": space, "upper": None, "lower": None, "parameter": None}
    return problem(plain | {"bands": [[d, entry(text)] for d, text in bands.items()]} | fields)


def test_the_values_at_the_jump():
    found = {
        f: [value(read(f"{f}(n-1)"), None, n) for n in (-1, 1, 3)] for f in ("delta", "step", "sign", "abs")
    }
    assert found == {"delta": [0, 1, 0], "step": [0, 1, 1], "sign": [-1, 0, 1], "abs": [2, 0, 2]}


def test_a_switch_is_exact_at_any_precision():
    with ctx.workprec(2):
        assert [value(read("delta(n/3-1000/3)"), None, n) for n in (1000, 1001)] == [1, 0]


@pytest.mark.parametrize("origin", [0, -6])
@pytest.mark.parametrize("text", TEXTS)
def test_each_side_holds_its_values(text, origin):
    for way, side in enclose_sides(read(text), None, Sites((1, -1)), origin).items():
        for n in range(origin, way * 300, way):
            assert side(acb(n)).overlaps(acb(complex(evaluate(text, n=n))) + acb("+/- 1e-12")), (way, n)


@pytest.mark.parametrize("text", ["step(g)", "abs(i*n)", "sign(sin(n))", "delta(n-pi)", "step(odd)"])
def test_a_switch_holds_only_what_is_exact(text):
    with pytest.raises(InvalidError):
        read(text)


@pytest.mark.parametrize("text", ["step(1/n)", "abs(n/(1-1))"])
def test_a_switch_divides_only_by_a_constant(text):
    with pytest.raises(InvalidError, match="a divisor must be a constant"):
        value(read(text), None, 1)


def test_a_matrix_has_no_site_to_switch_on():
    report = verify(edited(archived("matrix"), {"operator/entries/0/2": entry("step(n)")}))
    assert (report.verdict, "no meaning" in report.reason) == ("invalid", True)


def test_a_parameter_may_have_the_name_of_a_switch():
    assert verify(edited(archived("threshold"), {"operator/parameter/name": "delta"})).verdict == "verified"


def test_a_chain_has_exact_entries():
    entries = problem(chain(3, "open", {(0, 0, 0): "delta(n-1)"})).linear().a.entries
    assert [entries[k, k].head for k in range(3)] == [0, 1, 0]


@pytest.mark.parametrize(
    ("diagonal", "condition"),
    [
        ("abs(n)", None),
        ("n+5*delta(n)", None),
        ("n*sign(n)", None),
        ("n*step(n)", "lattice.growth"),
        ("n*step(-n)", "lattice.growth"),
        ("n*(1+9*step(n))/10", "lattice.dominance"),
        ("n*(1+9*step(-n))/10", "lattice.dominance"),
    ],
)
def test_the_diagonal_must_grow_on_both_sides(diagonal, condition):
    assert condition_of(lattice({0: diagonal, 1: "abs(n)/5"}).prove_admissible) == condition


@pytest.mark.parametrize("centre", [0, 5])
@pytest.mark.parametrize("way", [1, -1])
def test_the_floors_hold_on_the_lower_side_and_at_a_far_defect(way, centre):
    diagonal = f"abs(n)*(2+sign({way}*n))-9*delta(n+{way}*35)"
    operator = lattice({0: diagonal}, centre=centre)
    basis = operator.basis(Node({"range": 0}))
    least = min(evaluate(diagonal, n=operator.site(k)) for k in range(61, 300))
    energy = basis.energy(Complex(fmpq(0), fmpq(0)), fmpq(1), 61, Node(None))
    assert 0 < energy.floor.lower() <= least**2
    assert 0 < basis.real_part_section(61).floor.lower() <= least


@pytest.mark.parametrize("way", [1, -1])
def test_a_hop_is_bounded_on_both_sides(way):
    [bound] = lattice({0: "n^2", 1: f"n*step({way}*n)"}).hopping(50)
    assert bound >= 50


@pytest.mark.parametrize(
    ("diagonal", "is_symmetric"),
    [("abs(n)+i*sign(n)", True), ("n^2+i*(delta(n-1)-delta(n+1))", True), ("abs(n)+i*step(n)", False)],
)
def test_the_parity_of_a_switch_is_known(diagonal, is_symmetric):
    assert lattice({-1: "1", 0: diagonal, 1: "1"}).has_conjugate_symmetry == is_symmetric


def test_switches_are_followed_from_the_centre_on_z_and_from_the_edge_on_n():
    assert condition_of(lattice({0: "abs(n-50000)"}, centre=50000).prove_admissible) is None
    assert lattice({0: "n", 1: "7*delta(n)"}, "N", centre=20).hopping(20)[0].upper() >= 7


def test_an_amplitude_with_a_switch_is_followed_only_once():
    operator = lattice({0: "n^2"}, upper={"amplitude": entry("1+delta(n-90)"), "ratio": "1/2"})
    assert operator.amplitudes() is operator.amplitudes()

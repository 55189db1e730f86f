"""What the checker derives for a bounded lattice, against values, long truncations and winding numbers."""

import numpy as np
import pytest
from flint import acb, arb, ctx, fmpq
from oracle import bounded as truncated
from statements import OPEN, dense, pair, problem
from support import archived, condition_of, edited, sampled, verify
from tails import bounded, entry, form

from checker.band.inertia import count_nonpositive
from checker.band.tails import Tail, Tails
from checker.core.errors import InvalidError, RejectedError
from checker.core.exact import Complex
from checker.core.expressions.enclose import value
from checker.core.schema import Node
from checker.families.bounded.far import far_balls

FREE = {"name": "g", "interval": ["0.5", "0.5"]}
START, PERIOD = 30, 12
ZERO = Complex(fmpq(0), fmpq(0))
ENDS = [[["-1", "0"]], [["0", "0"], ["1/2", "0"]]]  # a P for H = 3, z = 0 and s = 1
# Each entry, and a bound on the radii of its balls from the cell START on.
TAILS = {
    "1/(1+n^2)": 6e-4,
    "(3+i)*exp(-n^2)": 1e-300,
    "n*exp(-n^2/10)": 1e-37,
    "exp(-abs(n))": 1e-13,
    "1/cosh(n/3)^2": 5e-9,
    "tanh(n/3)": 3e-9,
    "1/(1+exp(n))": 1e-13,
    "n/sqrt(1+n^2)": 3e-4,
    "(abs(n)+1)/(abs(n)+2)": 0.05,
    "1+odd*sign(n)/4+step(n-3)+delta(n)": 1e-30,
    "step(5-abs(n-2))": 1e-30,
    "cos(2*pi*n/3)": 1e-30,
    "sin(pi*n/2+0.3+i*g)": 1e-30,
    "exp(2*pi*i*(n+1)/3)*odd": 1e-30,
    "cos(pi*abs(n)/3)/(2+cos(pi*n))": 1e-30,
    "1/cos(2*pi*n/3)": 1e-30,
    "cos(2*pi*n/5)": 0.91,
    "cos(2*pi*n/3+1e-40*n)": 1.01,
    "cos(2*pi*n/3+1/(1+n^2))": 1.5,
    "cos(pi*n^2/7)": 1.01,
    "0.01*cos(g*n+0.2*i)": 0.011,
    "exp(i*n+0.5)": 2.4,
    "delta(n-700)+delta(n+701)": 0.51,
    "delta(abs(n)-63)": 0.51,
    "1/(1+(n-100)^2)": 0.51,
}


@pytest.mark.parametrize("text", TAILS)
def test_the_balls_of_a_tail_hold_its_entries_and_are_narrow(text):
    lattice = problem(bounded("Z", {0: text}, parameter=FREE))
    for way in (1, -1):
        with ctx.workprec(128):
            classes = lattice.classes(way * START, way, PERIOD)
        assert all(ball.rad() < TAILS[text] for [ball] in classes)
        for k in [*range(72), 670, 671, *range(10**6, 10**6 + 60), 10**41]:
            with ctx.workprec(400):
                exact = value(lattice.bands[0].entry, lattice.parameter, way * (START + k))
            assert classes[k % PERIOD][0].overlaps(exact), (way, k)


def test_a_periodic_call_has_one_far_value_in_each_class():
    for text, classes in {"cos(pi*n/2+1)": 4, "sin(2*pi*n/3+1)": 6, "exp(200*i*pi*n/7)": 14}.items():
        call = problem(bounded("N", {0: text})).bands[0].entry
        balls = far_balls(call, None, 1, 64)
        assert len(balls) == classes and all(ball.rad() < 1e-10 for ball in balls)
        assert all(ball.overlaps(value(call, None, 84 + n)) for n, ball in enumerate(balls))


def test_a_tail_that_starts_further_out_has_narrower_balls():
    [[ball]] = problem(bounded("N", {0: "1/(1+n)"})).classes(1000, 1, 1)
    assert ball.rad() < 0.000501


@pytest.mark.parametrize("text", ["n", "abs(n)", "exp(n/1000)", "cos(i*n)", "exp(i*n+n/1000)", "1/cos(n)"])
def test_an_entry_that_grows_is_refused(text):
    assert condition_of(problem(bounded("N", {0: text})).prove_admissible) == "bounded.far"


def test_each_side_of_the_lattice_counts():
    half, whole = (problem(bounded(space, {0: "exp(-n)"})) for space in "NZ")
    assert (condition_of(half.prove_admissible), condition_of(whole.prove_admissible)) == (
        None,
        "bounded.far",
    )
    with pytest.raises(RejectedError, match=r"past n = -16384$"):
        whole.prove_admissible()


def test_the_norm_is_bounded_by_the_greatest_entry_of_each_offset():
    hops = {(0, 0, 1): "2", (1, 1, 0): "1+3*delta(n+9)", (0, 1, 1): "i*odd", (0, 1, 0): "tanh(n)"}
    lattice = problem(bounded("Z", hops, cell=2))
    assert np.linalg.norm(truncated(str(lattice)).ring, 2) < lattice.norm_bound() < 6.01


@pytest.mark.parametrize(
    ("space", "text", "norm"),
    [
        ("N", "delta(n)/4", 0.25),
        ("N", "1/(2+n)^2+step(-n-1)", 0.25),
        ("Z", "delta(n)/4", 0.25),
        ("Z", "odd/8", 0.125),
    ],
)
def test_the_norm_of_a_weighted_shift_is_its_greatest_entry(space, text, norm):
    assert float(problem(bounded(space, {1: text})).norm_bound()) == pytest.approx(norm)


@pytest.mark.parametrize(
    ("space", "right", "left", "condition"),
    [
        ("Z", 3, 2, None),
        ("Z", 3, 3, "tail.shape"),
        ("Z", 3, 4, "tail.shape"),
        ("N", 0, None, None),
        ("N", -1, None, "tail.shape"),
    ],
)
def test_the_tails_may_touch_but_share_no_cell(space, right, left, condition):
    lattice = problem(bounded(space, {0: "3"}))  # it has no hop, so r is 1
    witness = form(lattice, 0, 1, 0, 2)
    witness["right"]["start"] = right
    if left is not None:
        witness["left"]["start"] = left
    assert len(witness["right"]["matrix"]) == 2
    with ctx.workprec(128):
        assert condition_of(lattice.tailed_basis().gap_forms, ZERO, fmpq(1), Node(witness)) == condition


def test_there_is_at_least_one_site_one_band_and_one_cell_in_a_period():
    statement = bounded("N", {0: "3"})
    basis, tail = (
        problem(statement).tailed_basis(),
        {"start": 0, "period": 1, "matrix": ENDS, "margin": "0.1"},
    )
    assert basis.gap_forms(ZERO, fmpq(1), Node({"right": tail, "left": None}))
    for key, empty in {"cell": 0, "bands": []}.items():
        with pytest.raises(InvalidError, match=f"^{key}"):
            problem(statement | {key: empty})
    with pytest.raises(InvalidError, match="period"):
        Node(tail | {"period": 0}).read(Tail)


def test_a_tail_needs_room_for_twice_its_margin():
    """Here F is diagonal, and its least entry is 1/2. The count takes off the margin a third time."""
    rows = [{0: acb(3)}]

    def condition(margin):
        tail = Node({"start": 0, "period": 1, "matrix": ENDS, "margin": margin}).read(Tail)
        return condition_of(tail.prove, rows, acb(0), arb(1))

    assert (condition("0.16"), condition("0.17")) == (None, "tail.definite")


def seeded(seed):
    """Two sites in a cell, a singular hopping, a wall, a defect, and perhaps a weak quasi-periodic term."""
    draw = np.random.default_rng(seed)

    def amount():
        return "({:.2f}+{:.2f}*i)".format(*draw.normal(size=2))

    places = [(d, j, k) for d in (-1, 0, 1) for j in (0, 1) for k in (0, 1) if draw.random() < 0.6]
    terms = ["odd", "tanh(n)", "step(n-2)", "3*delta(n-1)", "4*exp(-n^2)", "cos(2*pi*n/3)", "cos(n)/100"]
    hops = {place: f"{amount()}+{amount()}*{draw.choice(terms)}/2" for place in [*places, (1, 1, 0)]}
    return problem(bounded("NZ"[seed % 2], hops, cell=2)), complex(*np.round(draw.normal(size=2), 2))


@pytest.mark.parametrize("seed", sampled(range(60), usual=range(8)))
def test_the_index_is_the_winding_number_and_the_form_counts_singular_values(seed):
    lattice, z = seeded(seed)
    long, basis = truncated(str(lattice)), lattice.tailed_basis()
    symbols = np.concatenate([long.symbols(way) for way in long.ways])
    edge = np.linalg.svd(symbols - z * np.eye(symbols.shape[1]), compute_uv=False).min()
    point, witness = Complex(*map(fmpq, pair(z))), Node(form(lattice, 8, 6, z, 0.9 * edge))
    s, too_far = (fmpq(round(share * edge * 10**6), 10**6) for share in (0.6, 1.02))
    with ctx.workprec(128):
        assert condition_of(basis.prove_tails, point, too_far, witness.read(Tails)) == "tail.definite"
        if edge < 0.1 and condition_of(basis.prove_tails, point, s, witness.read(Tails)):
            return  # so near a band, the quasi-periodic term may leave no room
        index = basis.prove_tails(point, s, witness.read(Tails)).fredholm_index
        assert index == long.fredholm_index(z)
        if index != 0:
            assert condition_of(basis.gap_forms, point, s, witness) == "tail.index"
            return
        [lower] = basis.gap_forms(point, s, witness)
        count = count_nonpositive(lower, arb(1e-12))
    values = long.singular_values(z)
    assert np.sum(values < float(s)) <= count <= np.sum(values < 0.95 * edge)


def test_the_form_is_that_of_the_specification():
    hops = {-1: "1+i*sign(n+1)/2+cos(n)/100", 0: "5*i+delta(n+4)", 1: "2+(2+sign(n))*sin(n)/100"}
    lattice, z, s = problem(bounded("Z", hops)), 0.5, 1 + 0.01 + 0.03
    witness = form(lattice, 4, 1, z, 1.2)
    ends = {side: np.zeros((2, 2), complex) for side in witness}
    for side, tail in witness.items():
        [[a], [b, c]] = [
            [complex(*(float(fmpq(x)) for x in entry)) for entry in row] for row in tail["matrix"]
        ]
        ends[side][:] = [[a, b.conjugate()], [b, c]]
        tail["matrix"][0][0][1] = "7"  # the imaginary part of a diagonal entry is not used
    with ctx.workprec(128):
        [lower] = lattice.tailed_basis().gap_forms(Complex(fmpq(1, 2), fmpq(0)), fmpq(1), Node(witness))
    own = np.eye(8, 10, 1)  # the core is the sites from -4 to 3
    wide = truncated(str(lattice)).closed(range(-5, 5), 0)[1:-1] - z * own
    expected = wide.conj().T @ wide - s * s * own.T @ own
    expected[-2:, -2:] += ends["right"]
    expected[:2, :2] += ends["left"][::-1, ::-1]
    assert dense(lower) == pytest.approx(np.tril(expected), abs=1e-6)


def test_the_form_on_a_half_line_starts_at_its_first_site():
    lattice = problem(bounded("N", {-1: "1+i", 0: "5*i+delta(n)", 1: "2"}))
    witness = form(lattice, 2, 1, 0, 1.2)
    with ctx.workprec(128):
        [lower] = lattice.tailed_basis().gap_forms(ZERO, fmpq(1), Node(witness))
    core = np.array([[1 + 5j, 2, 0], [1 + 1j, 5j, 2]])
    end = np.array(Node(witness["right"]).read(Tail).full(), complex)
    expected = core.conj().T @ core - np.diag([1, 1, 0]) + np.pad(end, (1, 0))
    assert dense(lower) == pytest.approx(np.tril(expected))


@pytest.mark.parametrize(("seed", "length"), [(0, 1), (2, 7), (1, 1), (3, 6), (5, 9)])
def test_an_image_has_every_row_that_the_vector_meets(seed, length):
    lattice, _ = seeded(seed)
    long, basis = truncated(str(lattice)), lattice.tailed_basis()
    cells = sorted(long.cells, key=lambda n: (abs(n), n))
    order = [2 * long.cells.index(n) + j for n in cells for j in (0, 1)]
    array, vector = long.ring[np.ix_(order, order)], np.arange(1, length + 1) * (1 + 2j) - 3
    for image, matrix in ((basis.image, array), (basis.adjoint_image, array.conj().T)):
        result = image(list(map(acb, vector)))
        found = list(map(complex, result.image))
        assert result.error == 0
        assert np.pad(found, (0, len(order) - len(found))) == pytest.approx(matrix[:, :length] @ vector)


DIMER = {(0, 0, 0): "i", (0, 1, 1): "-i", (0, 0, 1): "2", (0, 1, 0): "2", (1, 0, 0): "1", (1, 1, 1): "1"}
CHAIN = {-1: "1", 1: "1"}


@pytest.mark.parametrize(
    ("space", "hops", "is_symmetric"),
    [
        ("N", {-1: "2", 0: "g*delta(n)", 1: "abs(n-1)/(1+n)"}, True),
        ("N", {-1: "i", 0: "delta(n)", 1: "2*i"}, True),
        ("N", {-1: "1-i*delta(n-1)", 1: "1+i*delta(n)"}, True),
        ("N", {-1: "1-i*delta(n)", 1: "1+i*delta(n)"}, False),
        ("N", CHAIN | {0: "i*odd"}, False),
        ("Z", CHAIN | {0: "i*odd"}, True),
        ("Z", {-1: "2", 0: "i*odd", 1: "1", 2: "3"}, True),
        ("Z", {-1: "2+i*odd", 1: "1+3*i*odd", 2: "3+i*odd"}, True),
        ("Z", CHAIN | {0: "i*sign(n)*exp(-abs(n))+1/cosh(n)"}, True),
        ("Z", CHAIN | {0: "i*g*(delta(n)-delta(n-3))"}, True),
        ("Z", CHAIN | {0: "i*delta(n)"}, False),
        ("Z", CHAIN | {0: "i*(2*step(n)-1)"}, False),
        ("Z", CHAIN | {0: "step(n)+i*sign(n)"}, False),
        ("Z", CHAIN | {0: "i*exp(-abs(n))"}, False),
        ("N", DIMER, True),
        ("N", DIMER | {(0, 0, 1): "3", (1, 1, 1): "2"}, False),
        ("N", {(0, 0, 1): "i", (0, 1, 0): "2*i", (0, 0, 0): "1", (1, 0, 0): "1"}, True),
    ],
)
def test_a_symmetry_is_detected_only_where_it_holds(space, hops, is_symmetric):
    statement = bounded(space, hops, cell=1 if 1 in hops else 2, parameter=FREE)
    assert problem(statement).has_conjugate_symmetry == is_symmetric
    assert not problem(statement | {"parameter": OPEN}).has_conjugate_symmetry


@pytest.mark.parametrize(
    ("base", "edits", "words"),
    [
        ("spectrum-disc", {"operator/space": "R"}, "operator/space"),
        ("spectrum-disc", {"operator/bands/0/1": 1}, "outside the cell"),
        ("spectrum-disc", {"operator/bands/0/0": 1}, "given twice"),
        ("spectrum-disc", {"operator": archived("lattice")["operator"]}, "only a bounded lattice"),
        ("spectrum-disc", {"operator/bands/0/3": entry("g")}, "no meaning"),
        ("bounded-lattice", {"claims/0/left": None}, "needs a left vector"),
        ("bounded-lattice", {"claims/0/basis": {"range": 0}}, "expected null"),
    ],
)
def test_a_malformed_file_is_invalid(base, edits, words):
    report = verify(edited(archived(base), edits))
    assert (report.verdict, words in report.reason) == ("invalid", True), report.reason


@pytest.mark.parametrize(
    ("cell", "space", "band"),
    [
        (1, "l^2(Z)", "on Z with H[n,n+1] = 7"),
        (2, "l^2(Z, C^2)", "cells of 2 sites with H[n,n+1] = [[0, 7], [0, 0]]"),
        (4, "l^2(Z, C^4)", "H[n,n+1] = [[0, 0, 0, 7], [0, 0, 0, 0], "),
        (5, "l^2(Z, C^5)", "H[n,n+1][0,4] = 7"),
    ],
)
def test_the_theorem_names_the_space_and_the_place_of_each_entry(cell, space, band):
    lattice = problem(bounded("Z", {(1, 0, cell - 1): "7"}, cell=cell))
    assert space in lattice.setting and band in str(lattice)


def test_the_theorem_says_which_operator_has_the_eigenvectors():
    assert "so w is an eigenvalue of H." in verify(archived("spectrum-disc")).theorem
    statement = bounded("N", {-2: "1"})
    claim = {"centre": ["0", "0"], "fredholm-index": -2, "form": form(problem(statement), 0, 1, 0, 0.95)}
    report = verify(
        edited(archived("spectrum-disc"), {"operator": statement, "claims/0": lambda old: old | claim})
    )
    assert "eigenvalue of the adjoint of H, with at least 2 independent eigenvectors" in report.theorem

"""Expressions: how they print, their bounds over all sites, and the symmetries that they show."""

import cmath
import hashlib

import pytest
from equations import formula
from equations import tree as parsed
from equations import value as formula_value
from flint import acb, arb, fmpz
from support import archived, condition_of, edited, read_problem, verify

from checker.core.errors import InvalidError, RejectedError
from checker.core.expressions.algebra import is_image
from checker.core.expressions.enclose import Sites, enclose, value
from checker.core.expressions.tree import Expression
from checker.core.schema import Node

ALL, HALF = Sites((1, -1)), Sites((1,))
SQUARE = ["^", "n", 2]
IN = ["*", "i", "n"]


def read(tree):
    return Node(tree).read(Expression)


def shifted_square(shift):
    return ["^", ["+", "n", str(-shift)], 2]


@pytest.mark.parametrize(
    ("tree", "written"),
    [
        (["*", ["+", "n", "1"], "-1/2", "pi"], "(n + 1)*-1/2*pi"),
        (["+", "n", ["*", "-1", "i"], "-2"], "n - i - 2"),
        (["/", ["+", "n", "1"], ["*", "2", "pi"]], "(n + 1)/(2*pi)"),
        (["/", ["*", "2", "n"], ["^", "pi", 2]], "2*n/pi^2"),
        (["/", "1", ["/", "n", "1/2"]], "1/(n/(1/2))"),
        (["/", "-1/2", "-1"], "-1/2/(-1)"),
        (["/", "1", "(-1)^n"], "1/(-1)^n"),
        (["*", "2", ["/", "1", "pi"]], "2*1/pi"),
        (["^", ["^", "n", 2], 3], "(n^2)^3"),
        (["^", "-1/2", 2], "(-1/2)^2"),
        (["^", "0", 2], "0^2"),
        (["^", "(-1)^n", 32], "((-1)^n)^32"),
        (["sin", ["+", "n", "1"]], "sin(n + 1)"),
    ],
)
def test_an_expression_prints_with_the_brackets_that_it_needs(tree, written):
    assert read(tree).written(None) == written


@pytest.mark.parametrize(
    "tree",
    [
        [],
        ["+", "1"],
        ["*", "1"],
        ["/", "1"],
        ["/", *"123"],
        ["sin"],
        ["sin", *"12"],
        ["^", "2"],
        ["^", "2", 1],
        ["erf", "1"],
    ],
)
def test_a_malformed_expression_is_invalid(tree):
    with pytest.raises(InvalidError):
        read(tree)


@pytest.mark.parametrize("symbol", ["n", "(-1)^n", "parameter"])
def test_a_symbol_out_of_its_place_is_invalid(symbol):
    with pytest.raises(InvalidError, match="no meaning"):
        value(read(symbol))


@pytest.mark.parametrize(
    "parameter",
    [{"name": "pi"}, {"name": "H"}, {"name": "a b"}, {"name": "a" * 33}, {"interval": ["1", "0"]}],
)
def test_a_bad_parameter_is_invalid_even_if_unused(parameter):
    stated = {"name": "a", "interval": ["0", "1"]} | parameter
    assert verify(edited(archived("matrix"), {"operator/parameter": stated})).reason.startswith(
        "operator/parameter"
    )


@pytest.mark.parametrize("base", ["matrix", "lattice"])
def test_the_operator_in_the_report_has_the_interval_of_its_parameter(base):
    report = verify(edited(archived(base), {"operator/parameter": {"name": "a", "interval": ["0", "1"]}}))
    assert "for any a in [0, 1]" in report.operator


@pytest.mark.parametrize(
    ("tree", "sites", "size"),
    [
        ("(-1)^n", ALL, 1),
        (["sin", "n"], ALL, 1),
        (["cos", ["+", "n", "i"]], ALL, cmath.cosh(2).real ** 0.5),
        (["tanh", "n"], ALL, 1),
        (["sqrt", "1/4"], ALL, 0.5),
        (["log", ["exp", "1/2"]], ALL, 0.5),
        (["exp", ["+", ["*", "-1", "n"], "i"]], HALF, 1),
        (["exp", IN], ALL, 2**0.5),
        (["exp", ["+", "2", ["*", "-1", shifted_square(-64)]]], ALL, cmath.exp(2).real),
        (["/", "3", ["+", "1/2", shifted_square(64)]], ALL, 6),
        (["/", "1", ["+", "1/2", shifted_square(-1)]], HALF, 2 / 3),
        (["/", "1", ["+", "2", SQUARE, IN]], ALL, 0.5**0.5),
        (["/", "1", ["+", "2", SQUARE, "i"]], ALL, 0.5**0.5),
    ],
)
def test_a_bounded_term_is_enclosed_at_every_site(tree, sites, size):
    (ball,) = enclose(read(tree), None, sites).coeffs()
    padded = ball + acb(arb(0, 1e-10), arb(0, 1e-10))
    assert all(
        padded.contains(value(read(tree), None, way * n)) for n in range(80) for way in sites.directions
    )
    assert float(ball.abs_upper()) == pytest.approx(size, rel=1e-6)


@pytest.mark.parametrize(
    "tree",
    [
        ["sin", IN],
        ["tanh", IN],
        ["tanh", ["+", "n", "i"]],
        ["sqrt", ["+", "1", SQUARE]],
        ["sqrt", "0"],
        ["sqrt", "i"],
        ["log", "-2"],
        ["log", ["+", "1", SQUARE]],
        ["exp", ["*", "-1", "n"]],
        ["exp", ["*", "1/1000", "n"]],
        ["/", "1", SQUARE],
        ["/", "1", ["+", "1", shifted_square(65)]],
        ["/", "1", ["+", "1", shifted_square(-65)]],
        ["/", "1", "(-1)^n"],
        ["/", "1", ["+", "-1/2", SQUARE]],
    ],
)
def test_a_term_with_no_proved_bound_is_rejected(tree):
    with pytest.raises(RejectedError, match=r"expression\.bounded"):
        enclose(read(tree), None, ALL)


@pytest.mark.parametrize(
    ("a", "b", "sign"),
    [
        (["sin", "n"], ["sin", ["*", "-1", "n"]], -1),
        (["sin", ["*", "1/2", "n"]], ["sin", ["*", "-1/2", "n"]], -1),
        (["tanh", ["+", "n", "-1"]], ["tanh", ["+", "1", ["*", "-1", "n"]]], -1),
        (["cos", "n"], ["cos", ["*", "-1", "n"]], 1),
        (["/", "1", "pi"], ["/", "1", ["*", "-1", "pi"]], -1),
        (["exp", "n"], ["exp", ["*", "-1", "n"]], None),
        (["sin", "n"], ["cos", "n"], None),
        (["sin", "n"], ["sin", ["*", "2", "n"]], None),
        (["/", "n", "4"], ["*", "1/4", "n"], 1),
        (["*", "2", "3"], "6", 1),
        (["*", ["*", "2", "i"], ["*", "3", "i"]], "6", -1),
        (["/", "1", ["+", "2", "pi"]], "1/2", None),
        (["^", "i", 2], "1", -1),
        (["^", "(-1)^n", 3], "(-1)^n", 1),
        (["*", "i", "(-1)^n"], "1", None),
        (["+", "1", "n", ["*", "-1", "n"]], "1", 1),
        (["+", "1", ["*", "0", "n"], ["*", "n", "0"]], "1", 1),
        (["cos", "0"], ["cos", ["*", "0", "n"]], 1),
        (shifted_square(1), ["+", SQUARE, ["*", "-2", "n"], "1"], 1),
    ],
)
def test_normal_forms(a, b, sign):
    assert [way for way in (1, -1) if is_image(read(a), read(b), (), way)] == ([sign] if sign else [])


def is_symmetric(statement):
    return read_problem(Node(statement)).has_conjugate_symmetry


def complex_number(z):
    return ["+", str(int(z.real)), ["*", str(int(z.imag)), "i"]]


@pytest.mark.parametrize(
    ("rows", "symmetric"),
    [
        ([[1, 2], [3, 4]], True),
        ([[1, 2 + 1j], [2 - 1j, 4]], True),
        ([[1j, 2 + 1j], [2 - 1j, -1j]], True),
        ([[1j, 2], [3, -1j]], True),
        ([[1, 2j], [3j, 4]], True),
        ([[1j, 2, 0], [3, 5, 3], [0, 2, -1j]], True),
        ([[1, 2j, 7], [3j, 5, 1j], [0, 2j, 4]], True),
        ([[1, 2j], [3, 4]], False),
        ([[1j, 0], [0, 1j]], False),
        ([[1j, 0], [0, 0]], False),
        ([[0, 0, 1j], [0, 0, 0], [2, 0, 0]], False),
        ([[1j, 1], [0, 2]], False),
        ([[0, 1 + 1j, 0], [1 - 1j, 0, 0], [1, 0, 0]], False),
        ([[0, 1 + 1j, 0], [1 - 1j, 0, 0], [-1, 0, 0]], False),
    ],
)
def test_symmetries_of_a_matrix(rows, symmetric):
    entries = [[j, k, complex_number(z)] for j, row in enumerate(rows) for k, z in enumerate(row) if z]
    assert (
        is_symmetric({"family": "matrix", "size": len(rows), "entries": entries, "parameter": None})
        == symmetric
    )


def decay(amplitude, ratio):
    return {"amplitude": amplitude, "ratio": ratio}


HALF_I = ["*", "1/2", "i"]
HERMITIAN = {2: "i", -2: ["*", "-1", "i"]}  # only a transposition conjugates these


@pytest.mark.parametrize(
    ("space", "bands", "upper", "lower", "symmetric"),
    [
        ("N", {1: "n", -2: "3"}, decay("1", "1/2"), None, True),
        ("N", {1: "i", -1: IN, 2: "1"}, None, decay("1", HALF_I), True),
        ("N", {1: "i", -1: "1"}, None, None, False),
        ("N", {2: "i"}, None, None, False),
        ("N", {0: IN}, None, None, False),
        ("N", {1: "1"}, decay("1", HALF_I), None, False),
        ("N", {}, decay("i", "1/2"), None, False),
        ("N", HERMITIAN, decay("2", "1/2"), decay("2", "1/2"), True),
        ("N", HERMITIAN | {1: "1"}, None, None, False),
        ("N", HERMITIAN, decay(["cos", ["+", "n", "1"]], "1/2"), decay(["cos", "n"], "1/2"), False),
        ("N", HERMITIAN, decay("(-1)^n", "1/2"), decay("(-1)^n", "1/2"), False),
        ("N", HERMITIAN, decay("(-1)^n", "1/2"), decay(["*", "-1", "(-1)^n"], "1/2"), False),
        ("Z", {0: IN, 1: "1", -1: "1"}, decay(["sin", IN], "1/2"), decay(["sin", IN], "1/2"), True),
        ("Z", {0: IN, 1: "1", -1: "-1"}, decay("1", "1/2"), decay("1", "-1/2"), True),
        ("Z", {0: IN, 1: "0"}, None, None, True),
        ("Z", {0: IN, 1: "1"}, None, None, True),  # this and the next three by a transposition
        ("Z", {0: IN, 1: "1", -1: "2"}, None, None, True),
        ("Z", {0: IN}, decay("1", "1/2"), None, True),
        ("Z", {0: IN}, decay("1", "1/2"), decay("2", "1/2"), True),
        ("Z", {0: IN, 1: ["sin", "n"], -1: "2"}, None, None, False),
        ("Z", {0: IN, 1: "i", -1: "2"}, None, None, False),
        ("Z", {0: IN}, decay(["cos", "n"], "1/2"), decay("2", "1/2"), False),
        ("Z", {0: IN}, decay("1", HALF_I), decay("1", "1/2"), False),
    ],
)
def test_symmetries_of_a_lattice(space, bands, upper, lower, symmetric):
    statement = {"family": "lattice", "space": space, "upper": upper, "lower": lower, "parameter": None}
    assert is_symmetric(statement | {"bands": list(map(list, ({0: SQUARE} | bands).items()))}) == symmetric


@pytest.mark.parametrize(
    ("coefficients", "symmetric"),
    [
        ([1, 2, 3], True),
        ([1, 2j, 3, 4j], True),
        ([1j, 0, 1], False),
        ([0, 1, 0, 1j], False),
        ([0, 0, 1j], False),
    ],
)
def test_symmetries_of_a_potential(coefficients, symmetric):
    pairs = [[str(int(z.real)), str(int(z.imag))] for z in coefficients]
    assert is_symmetric({"family": "potential", "kinetic": "1", "coefficients": pairs}) == symmetric


def test_negating_a_symbol_leaves_the_others():
    assert is_image(read(["+", "n", "pi"]), read(["+", ["*", "-1", "n"], "pi"]), ("n",), 1)


@pytest.mark.parametrize(
    "entry",
    [
        ["*", str(fmpz(2) ** (2**16 - 2)), "pi"],
        ["*", *(["+", *(["exp", str(k)] for k in range(count))] for count in (25, 40))],
        ["exp", ["+", *(["sin", f"{k}e19000"] for k in range(1, 4))]],
        ["+", *(["tanh", ["+", "n", str(k)]] for k in range(99))],
        ["+", *(["/", ["cos", str(k)], ["+", "parameter", ["exp", str(k)]]] for k in range(99))],
    ],
)
def test_a_long_real_entry_is_its_own_conjugate(entry):
    assert is_image(read(["+", "n", entry]), read(["+", entry, "n"]), ("i",), 1)


def test_no_image_is_proved_once_the_algebra_is_given_up():
    sums = [["+", *(["exp", f"{k}.{j}"] for k in range(50))] for j in range(3)]
    assert not is_image(read(["*", *sums]), read(["*", *reversed(sums)]), (), 1)


@pytest.mark.parametrize("operation", "+*")
def test_the_most_arguments(operation):
    assert len(read([operation, *"1" * 99]).arguments) == 99
    with pytest.raises(InvalidError):
        read([operation, *"1" * 100])


def test_a_decay_prints_with_its_brackets():
    edits = {"operator/upper": decay(["+", "1", "1"], ["^", "1/2", 2])}
    operator = read_problem(Node(edited(archived("long-range-lattice"), edits)["operator"]))
    assert "H[n,n+d] += (1 + 1)*((1/2)^2)^d for all d >= 1; H[n,n-d] += 2*(1/2)^d" in str(operator)


@pytest.mark.parametrize(("count", "is_listed"), [(64, True), (65, False)])
def test_a_large_matrix_is_named_by_the_digest_of_its_entries(count, is_listed):
    entries = [[k, k, "1"] for k in range(count)]
    listing = "; ".join(f"H[{k},{k}] = 1" for k in range(count))
    name = str(read_problem(Node({"family": "matrix", "size": 99, "entries": entries, "parameter": None})))
    assert name.endswith(listing if is_listed else hashlib.sha256(listing.encode()).hexdigest())


FAR = Sites((1, -1), is_far=True)


@pytest.mark.parametrize(
    ("text", "whole"),
    [
        ("(3*n^3 + 5*n^2 - 7*n + 2)/(2*n + 1)", [-35 / 8, 7 / 4, 3 / 2]),
        ("(n^4 + i*n^3 + 9)/(n^2 + n + 3)", [-2 - 1j, -1 + 1j, 1]),
        ("(sin(n)*n^5 + cos(n)*n^4 + sin(2*n)*n^3 + tanh(n)*n^2 + 1)/(n^2/9 + 1/50)", None),
        ("sin(n)*n^2/(n - 1/2)", None),
        ("cos(n)*n^3/((n - 1000)^2 + 1)", None),
    ],
)
def test_a_quotient_is_enclosed_at_every_site(text, whole):
    found = enclose(read(parsed(text)), None, FAR)
    for n in (*range(-9, 10), 999, 1000, 10**6 + 1, -(10**6)):
        assert found(acb(n)).overlaps(formula_value(text, n=acb(n)))
    if whole:
        assert found.degree() == 2
        assert list(map(complex, found.coeffs()[1:])) == pytest.approx(whole[1:])
        assert found[0].contains(acb(whole[0]))


@pytest.mark.parametrize(("shift", "is_bounded"), [(2**14 - 1, True), (2**14 + 1, False)])
def test_the_far_bounds_look_as_far_as_specified(shift, is_bounded):
    far_well = read(["exp", ["*", "-1", shifted_square(shift)]])
    assert (condition_of(enclose, far_well, None, Sites((1,), is_far=True)) is None) == is_bounded


@pytest.mark.parametrize(("power", "bounds"), [(2, [9]), (3, [0, 9])])
def test_the_rest_of_a_quotient_is_bounded_where_it_is_greatest(power, bounds):
    """The greatest value of n²/((n − 3)² + 1) is 9."""
    found = enclose(read(parsed(f"sin(n)*n^{power}/((n - 3)^2 + 1)")), None, FAR)
    assert [float(c.abs_upper()) for c in found.coeffs()] == pytest.approx(bounds, rel=1e-6)


@pytest.mark.parametrize("text", ["(x^w)^w", "w^(x^2)", "1/x^w"])
def test_a_general_power_prints_with_the_brackets_that_it_needs(text):
    assert formula(text).written(None) == text.replace("w", "lambda")

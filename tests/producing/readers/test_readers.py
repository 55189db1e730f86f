"""Formulas, lattice files and matrix files, as people write them."""

import gzip
from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import EXAMPLES

import certify


def stated(source, **parameters):
    return certify.operator(source, parameters).statement()


@pytest.fixture
def saved(tmp_path):
    def save(content, suffix):
        path = tmp_path / f"operator{suffix}"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.mark.parametrize(
    "formula",
    [
        "p**2 - x**2/2 + 0.1*I*x**3",
        "p² − ½x² + 0.1i x³",
        "H = p^2 - 1/2 x^2 + 0.1j*x^3",
        "p*p - .5x x + 1e-1 i x^{3}",
        "-x^2/2 + p^2 + (i/10)·x^3",
        "P^2 + X^2(iX/10 - 1/2)",
    ],
)
def test_spellings_of_one_formula(formula):
    coefficients = stated(formula)["coefficients"]
    assert [tuple(map(Fraction, pair)) for pair in coefficients] == [
        (0, 0),
        (0, 0),
        (Fraction(-1, 2), 0),
        (0, Fraction(1, 10)),
    ]


def test_parameters_in_a_formula():
    assert stated("p^2/(2m) + igx^3 + α x^2", m=2, g=1.1, alpha="1/3") == stated(
        "p^2/4 + 11/10*i*x^3 + x^2/3"
    )


@pytest.mark.parametrize(
    ("formula", "culprit", "cause"),
    [
        ("p^2 + y^2", "y", "unknown name"),
        ("p^2 + (x^2", "(", "never closed"),
        ("p^2 + x^2)", ")", "closes nothing"),
        ("p^2 + 0,5x^2", ",", "decimals with a point"),
        ("p^2 + 1/x", "/", "has a pole"),
        ("p^2 + x^2/0", "/", "division by zero"),
        ("p^2 + acos(x)", "a", "not allowed"),
        ("p^2 + x**1.5", "*", "the cut"),
        ("p^2 + x**33", "*", "limited to 32"),
        ("p^2 + __import__('os')", "_", "unknown name"),
    ],
)
def test_an_error_points_at_its_place(formula, culprit, cause):
    with pytest.raises(certify.InputError, match=cause) as caught:
        stated(formula)
    _, shown, mark = str(caught.value).splitlines()
    assert shown[mark.index("^")] == culprit


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("p^2 - x^4", "inverted-quartic"),
        ("p^2 + x^3", "outside the theory"),
        ("p^2 + 1", "continuous"),
        ("x^2", "needs p\\^2"),
        ("-p^2 + x^2", "positive"),
    ],
)
def test_an_operator_outside_the_theory(formula, cause):
    with pytest.raises(certify.InputError, match=cause):
        stated(formula)


LATTICE = (
    'space = "Z"\n[parameters]\nalpha = "11/10"\n[bands]\n-1 = "1"\n0 = "n^2/10 + i*alpha*sin(n)"\n1 = "1"\n'
)
MATRIX = "%%MatrixMarket matrix coordinate real general\n2 2 3\n1 1 1.1\n1 2 -2\n2 2 3e-1\n"
HABITS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "blank lines": lambda text: "\n" + text.replace("\n", "  \n\n"),
    "no last newline": str.rstrip,
    "tabs": lambda text: text.replace(" ", "\t"),
    "comments": lambda text: text.replace("\n", "\n# café\n").encode("cp1252"),
    "upper case": lambda text: text.upper().replace("ALPHA", "alpha"),
    "unquoted": lambda text: text.replace('"', "").replace("11/10", "1.1"),
    "unicode minus": lambda text: text.replace("-", "−"),
}


@pytest.mark.parametrize("habit", HABITS)
@pytest.mark.parametrize(
    ("text", "suffix"), [(LATTICE, ".toml"), (MATRIX, ".mtx")], ids=["lattice", "matrix"]
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(saved, habit, text, suffix):
    clean = stated(saved(text, suffix))
    assert stated(saved(HABITS[habit](text), suffix)) == clean


def test_files_state_what_they_say(saved):
    assert stated(saved(LATTICE, ".toml")) == stated("lattice", alpha=1.1)
    assert stated(saved(gzip.compress(MATRIX.encode()), ".mtx.gz")) == stated([["11/10", -2], [0, "3/10"]])


@pytest.mark.parametrize(
    ("kind", "body", "matrix"),
    [
        ("array real general", "2 2\n1\n2\n3\n4", [[1, 3], [2, 4]]),
        ("array integer symmetric", "2 2\n1\n2\n3", [[1, 2], [2, 3]]),
        ("array real skew-symmetric", "2 2\n5D-1", [[0, -0.5], [0.5, 0]]),
        ("array complex hermitian", "2 2\n1 0\n2 3\n4 0", [[1, 2 - 3j], [2 + 3j, 4]]),
        ("coordinate complex general", "2 2 1\n1 2 0 1", [[0, 1j], [0, 0]]),
        ("coordinate complex symmetric", "2 2 1\n2 1 0 1", [[0, 1j], [1j, 0]]),
        ("coordinate complex hermitian", "2 2 1\n2 1 0 1", [[0, -1j], [1j, 0]]),
        ("coordinate integer skew-symmetric", "2 2 1\n2 1 7", [[0, -7], [7, 0]]),
        ("coordinate pattern symmetric", "2 2 1\n2 1", [[0, 1], [1, 0]]),
    ],
)
def test_each_kind_of_matrix_market_file(saved, kind, body, matrix):
    assert stated(saved(f"%%MatrixMarket matrix {kind}\n% a comment\n{body}\n", ".mtx")) == stated(matrix)


@pytest.mark.parametrize(
    ("text", "old", "new", "cause"),
    [
        (MATRIX, MATRIX, "", "empty"),
        (MATRIX, "%%MatrixMarket", "", "first line"),
        (MATRIX, "2 2 3e-1\n", "", "promises 3 entries"),
        (MATRIX, "2 2 3\n", "2 3 3\n", "square"),
        (MATRIX, "2 2 3\n", "999999 999999 3\n", "rows"),
        (MATRIX, "1 2 -2", "0 2 -2", "line 4: .* outside"),
        (MATRIX, "1.1", "1,1", "line 3: .* with a point"),
        (MATRIX, "1.1", "nan", "line 3: .* finite"),
        (MATRIX, "general", "skew-symmetric", "does not fit"),
        (LATTICE, '"Z"', '"R"', "space"),
        (LATTICE, "[bands]", "[band]", "unknown key 'band'"),
        (LATTICE, "[bands]", "[bands", "not a TOML file"),
        (LATTICE, "\n1 =", "\n-01 =", "twice"),
        (LATTICE, "alpha*", "beta*", "band 0: the parameter beta has no value"),
        (LATTICE, "n^2/10", "n*sin(n)", "stay away from 0"),
        (LATTICE, "sin(n)", "exp(n)", "bounded"),
    ],
    ids=lambda value: value[:12],
)
def test_a_bad_file_is_refused_with_its_cause(saved, text, old, new, cause):
    with pytest.raises(certify.InputError, match=cause):
        certify.produce(saved(text.replace(old, new), ".mtx" if text is MATRIX else ".toml"), digits=3)


PIECES = [*"xpni()[]^*/+-.,=#\"' \n0129e²−α", "**", "p^2", "sin", "exp", "sqrt", "1e999", "(-1)^n", "\0"]
SCRAPS = st.lists(st.sampled_from(PIECES), max_size=8).map("".join)


@settings(max_examples=500)
@given(SCRAPS, SCRAPS)
def test_any_formula_is_read_or_refused(before, after):
    with suppress(certify.InputError):
        assert stated(f"{before}p^2 + i*x^3{after}")["family"] in ("potential", "typed-equation")


@settings(max_examples=500)
@given(st.sampled_from(["chain.toml", "dimer.toml", "skin.mtx"]), st.floats(0, 1), st.integers(0, 6), SCRAPS)
def test_any_damaged_file_is_read_or_refused(tmp_path, name, place, dropped, inserted):
    text = (EXAMPLES / name).read_text()
    start = int(place * len(text))
    (tmp_path / name).write_text(text[:start] + inserted + text[start + dropped :])
    with suppress(certify.InputError):
        assert stated(tmp_path / name)["family"] in ("lattice", "bounded-lattice", "matrix")

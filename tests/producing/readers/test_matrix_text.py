"""Text as other programs write a matrix is read as that matrix, or is refused with its cause."""

import re

import pytest

import certify

REAL = [[1.5, 2], [0, 4]]
COMPLEX = [[1 + 2j, 3 - 1j], [0, 4]]


def octave(kind, body, name="A", **keys):
    header = "".join(f"# {key}: {value}\n" for key, value in keys.items())
    return f"# name: {name}\n# type: {kind}\n{header}{body}\n\n\n"


SQUARE = {"rows": 2, "columns": 2}
SPARSE = octave("sparse matrix", "1 1 1.5\n1 2 2\n2 2 4", nnz=3, **SQUARE)
SAVED = {
    "Fortran": (" (1.0D+00,2.0D+00) (3.0D+00,-1.0D+00)\n (0.0,0.0) (4.0,0.0)", COMPLEX),
    "Fortran, padded": ("(  1.00,  2.00)  (  3.00, -1.00)\n(  0.00,  0.00)  (  4.00,  0.00)", COMPLEX),
    "Eigen": (" (1,2) (3,-1)\n (0,0)  (4,0)", COMPLEX),
    "Eigen, commas": ("[[(1,2), (3,-1)];\n [(0,0), (4,0)]]", COMPLEX),
    "Armadillo": ("ARMA_MAT_TXT_FN008\n2 2\n 1.5e+00 2\n 0 4", REAL),
    "Julia": ("1.0 + 2.0im\t3.0 - 1.0im\n0.0 + 0.0im\t4.0 + 0.0im", COMPLEX),
    "Julia, exact": ("3//2\t2//1\n0//1\t4//1", REAL),
    "Mathematica, table": ("1 + 2*I\t3 - I\n0\t4", COMPLEX),
    "Mathematica, CSV": ('"1. + 2.*I","3 - I"\n0,4', COMPLEX),
    "Mathematica, lines": ("{1 + 2 I, 3 - I}\n{0, 4}", COMPLEX),
    "Mathematica, package": ("(* Created *)\n{{1.\\\n5`20., 0.2``9*^1}, {0, \n 40.*^-1}}", REAL),
    "Mathematica, fractions": (
        "1/2 - (3*I)/4\t-I/2\n(-3*I)/2\t1 + I/4",
        [[0.5 - 0.75j, -0.5j], [-1.5j, 1 + 0.25j]],
    ),
    "rows in one cell": ('"1.5 2"\n"0 4"', REAL),
    "Octave, sparse": (SPARSE, REAL),
    "Octave, complex": (octave("complex matrix", " (1,2) (3,-1)\n (0,0) (4,0)", **SQUARE), COMPLEX),
    "Octave, by columns": (octave("int32 matrix", " 2 2\n 1\n 3\n 2\n 4", ndims=2), [[1, 2], [3, 4]]),
    "Octave, diagonal": (octave("complex diagonal matrix", "(1,1)\n(2,0)", **SQUARE), [[1 + 1j, 0], [0, 2]]),
    "Octave, permutation": (
        octave("permutation matrix", "2\n3\n1", size=3, orient="c"),
        [[0, 0, 1], [1, 0, 0], [0, 1, 0]],
    ),
}


@pytest.fixture
def read(tmp_path):
    def read(content, name="a.txt"):
        (tmp_path / name.partition(":")[0]).write_text(content, encoding="utf-8")
        return certify.operator(tmp_path / name)

    return read


@pytest.mark.parametrize("program", SAVED)
def test_each_program_gives_its_matrix(read, program):
    content, matrix = SAVED[program]
    assert read(content).statement() == certify.operator(matrix).statement()


@pytest.mark.parametrize(
    ("content", "has_header", "has_side"),
    [
        (",0,1\n0,1.5,2.0\n1,0.0,4.0", True, True),
        ("\t0\t1\n0\t(1.5+0j)\t(2+0j)\n1\t0j\t(4+0j)", True, True),
        ("state,1s,2s\n1s,1.5,2\n2s,0,4", True, True),
        ("0,1\n1.5,2.0\n0.0,4.0", True, False),
        ("0,1.5,2.0\n1,0.0,4.0", False, True),
        ('"","V1","V2"\n"1",1.5,2\n"2",0,4', True, True),
        ('"V1","V2"\n1.5,2\n0,4', True, False),
        ('"a, b" "i"\n"a, b" 1.5 2\n"i" 0 4', True, True),
        ('"1" 1.5 2\n"2" 0 4', False, True),
        ("     [,1] [,2]\n[1,]  1.5    2\n[2,]  0.0    4", True, True),
    ],
)
def test_labels_are_left_out_with_a_note(read, content, has_header, has_side):
    operator = read(content)
    assert operator.statement() == certify.operator(REAL).statement()
    notes = " ".join(operator.remarks)
    assert ("as a header" in notes, "labels of the rows" in notes) == (has_header, has_side)


@pytest.mark.parametrize(
    ("content", "remark"),
    [
        ("0 0 5\n0 1 1\n1 1 7", "one sparse entry"),
        ("1/2i 0\n0 1", "whole fraction"),
        (("   1.00000000000000     " * 3 + "\n") * 3, "its transpose"),
    ],
)
def test_another_reading_gets_a_note(read, content, remark):
    assert remark in read(content).remarks[0]


def test_one_variable_of_octave_is_chosen(read):
    content = "# Created by Octave 9\n" + octave("scalar", "3", name="n") + SPARSE
    assert "only the array A" in read(content, "a.mat").remarks[0]
    content += octave("matrix", "1 0\n0 1", name="B", **SQUARE)
    with pytest.raises(certify.InputError, match=r"choose one, as in a\.txt:A"):
        read(content)
    assert read(content, "a.txt:A").statement() == certify.operator(REAL).statement()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (",2,3\n4,5,6\n7,8,9", "entry 1: it is empty"),
        (",a,b\nb,1,2\na,3,4", "different orders"),
        ("nan,nan\n1,2\n3,4", "not a finite number"),
        ("1.0e+03 *\n1 2\n3 4", "'*' is not"),
        ("1 2 3\n4\n5 6 7\n8", "Each row must be on one line"),
        ("1 2 3 4", "1 x 4"),
        ("0 0 5\n1 1 7", "Matrix Market"),
        ("(1,1) 5\n(2,2) 7", "a place in a sparse matrix"),
        ("(1,250)\t3\n4\t5", "negative amount"),
        ("1,2%\n3,4%", "line 1: a number ends in %"),
        ("1 2\n3 1.#INF", "line 2: a number ends in .#INF"),
        ("-[1 2; 3 4]", "outside the brackets"),
        ("[1 2;\n3 4]/2", "line 2: nothing may stand outside"),
        ("[[1, 2] [3, 4]]", "columns or blocks"),
        ("[[1; 2] [3; 4]]", "columns or blocks"),
        ("{{Sqrt[2], 0}, {0, 1}}", "outside the brackets"),
        ("ARMA_MAT_TXT_FN008\n3 3\n1 2\n3 4", "not the size"),
        (SPARSE.replace("nnz: 3", "nnz: 4"), "promises 12 numbers, and 9 follow"),
        (SPARSE.replace("2 2 4", "3 2 4"), "index 3 is outside"),
        (SPARSE.replace("2 2 4", "1 2 4"), "the same place"),
        (octave("scalar struct", SPARSE, name="s"), "-v7"),
    ],
)
def test_what_is_not_plainly_one_matrix_is_refused(read, content, cause):
    with pytest.raises(certify.InputError, match=re.escape(cause)):
        read(content)

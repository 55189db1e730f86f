"""Matrices from the files that NumPy, SciPy, MATLAB and spreadsheets write."""

import bz2
import pickle
from pathlib import Path

import numpy as np
import pytest
from scipy import io, sparse

import certify
from checker.cli import main

MATRIX = np.array([[1.5 - 2j, 0.25], [-3j, 4]])
WRITERS = {
    "a.npy": lambda path: np.save(path, MATRIX),
    "a.npz": lambda path: np.savez(path, H=MATRIX),
    "sparse.npz": lambda path: sparse.save_npz(path, sparse.csr_array(MATRIX)),
    "a.mat": lambda path: io.savemat(path, {"H": MATRIX, "n": 2}),
    "sparse.mat": lambda path: io.savemat(path, {"H": sparse.csc_array(MATRIX)}),
    "a.txt": lambda path: np.savetxt(path, MATRIX, header="a title"),
    "a.csv": lambda path: np.savetxt(path, MATRIX, delimiter=","),
    "printed.txt": lambda path: path.write_text(str(MATRIX)),
    "matlab.csv": lambda path: path.write_text("1.5-2i,0.25+0i\r\n-0-3i,4+0i\r\n"),
    "shown.txt": lambda path: path.write_text("  1.5000 - 2.0000i   0.25\n  0.0000 - 3.0000i   4\n"),
    "typed.txt": lambda path: path.write_text("[3/2-2i 1/4; -3i 4];"),
    "old.dat": lambda path: path.write_text("(1.5+-2j);0.25\n-3j;4"),
    "a.mtx.bz2": lambda path: path.write_bytes(
        bz2.compress(b"%%MatrixMarket matrix array complex general\n2 2\n1.5 -2\n0 -3\n.25 0\n4 0\n")
    ),
}


@pytest.mark.parametrize("name", WRITERS)
def test_each_format_gives_the_same_matrix(tmp_path, name):
    WRITERS[name](tmp_path / name)
    operator = certify.operator(tmp_path / name)
    assert operator.statement() == certify.operator(MATRIX).statement()
    assert (
        "as doubles, each" if name[-3:] in ("npy", "npz", "mat") else "exact decimals"
    ) in operator.remarks[-1]


def test_repeated_entries_are_summed_as_in_scipy(tmp_path):
    path = tmp_path / "a.mtx"
    path.write_text(
        "%%MatrixMarket matrix coordinate unsigned-integer symmetric\n2 2 3\n2 1 2\n2 1 3\n1 1 7\n"
    )
    assert certify.operator(path).statement() == certify.operator([[7, 5], [5, 0]]).statement()
    assert "1 line(s) repeat" in certify.operator(path).remarks[0]


@pytest.mark.parametrize(
    ("name", "write", "cause"),
    [
        ("a.csv", lambda path: path.write_text("1,2\n3\n"), "line 1 has 2 entries, and line 2 has 1"),
        ("a.csv", lambda path: path.write_text("1,NaN\n3,4\n"), "line 1, entry 2: 'nan' is not a finite"),
        ("a.csv", lambda path: path.write_text("1,5;2\n3;4\n"), "decimals with a point"),
        ("a.csv", lambda path: path.write_text("a,b\n3,4\n"), "put # before"),
        ("a.csv", lambda path: path.write_text("1,2\n(3),4\n"), "'(3)' is not a finite"),
        ("a.txt", lambda path: path.write_text("1 2 3\n4 5 6\n"), "2 x 3"),
        ("a.npy", lambda path: np.save(path, [[np.nan]]), "finite number"),
        ("a.npy", lambda path: np.save(path, np.array([[{}]])), "never loaded"),
        ("a.npy", lambda path: path.write_bytes(pickle.dumps(MATRIX)), "never loaded"),
        ("a.npz", lambda path: np.savez(path, A=np.array([[{}]])), "never loaded"),
        ("a.npz", lambda path: np.savez(path, A=MATRIX, B=MATRIX), "choose one, as in a.npz:A"),
        ("a.mat", lambda path: path.write_bytes(b"MATLAB 7.3 MAT-file"), "-v7"),
        ("a.mat", lambda path: path.write_bytes(b"non\0sense"), "damaged"),
    ],
)
def test_a_bad_file_gets_its_cause(command, name, write, cause):
    write(Path(name))
    status, _, error = command("produce", name)
    assert status == 2
    assert cause in error


def test_a_pencil_from_files(command):
    io.savemat("both.mat", {"K": np.diag([2.0, 6]), "M": np.diag([1.0, 2])})
    Path("folder").mkdir()
    Path("folder/b.csv").write_text("-1,0\n0,-2\n")
    Path("folder/p.toml").write_text('matrices = ["../both.mat:K", "b.csv"]')
    for source in (["both.mat:K", "--mass", "both.mat:M"], ["folder/p.toml"]):
        assert command("produce", *source, "--complete", "-o", "out.json")[0] == 0
        assert [(v.index, complex(v)) for v in certify.load("out.json").eigenvalues] == [(1, 2), (2, 3)]


def test_which_matrix_a_certificate_is_about(command, capsys):
    matrix = np.add.outer(np.arange(9.0), np.arange(9.0) ** 2) + np.diag(np.arange(9) + 0.1)
    np.save("a.npy", matrix)
    np.savetxt("exact.csv", matrix, "%.60g", ",")
    np.savetxt("short.csv", matrix, "%.1f", ",")
    assert command("produce", "a.npy", "--index", 1, "--digits", 5, "-o", "out.json")[0] == 0
    assert command("compare", "out.json", "exact.csv")[0] == 0
    status, output, _ = command("compare", "out.json", "short.csv")
    assert (status, output.count("as a decimal differs from its double")) == (1, 9)
    assert main(["show", "out.json"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert (len(lines), lines[3]) == (83, "H[0,1] = 1")


def test_a_structure_of_matlab_stands_for_its_fields(tmp_path):
    io.savemat(tmp_path / "s.mat", {"Problem": {"A": sparse.csc_array(MATRIX), "name": "a title"}})
    for name in ("s.mat", "s.mat:Problem.A"):
        assert (
            certify.produce(tmp_path / name, digits=5).operator == certify.produce(MATRIX, digits=5).operator
        )


def test_a_second_array_in_one_npy_file_is_not_dropped(tmp_path):
    with (tmp_path / "two.npy").open("wb") as file:
        np.save(file, MATRIX)
        np.save(file, MATRIX.T)
    with pytest.raises(certify.InputError, match="more data follow"):
        certify.produce(tmp_path / "two.npy")


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.csv", "1,2\n#N/A,4\n5,6", "line 2: #N/A is a spreadsheet's error"),
        ("a.tsv", "1\t2\t#DIV/0!\n3\t4\t#REF!", "line 1: #DIV/0! is"),
        ("a.tsv", "1\t1,250.5\n3\t4", "do not group digits"),
        ("a.mat", "1 2\n3 4", "it is text"),
        ("a.npy.gz", "", "unpack it first"),
        ("a.mtx", "%%MatrixMarket matrix sparse real general\n1 1 0", "not '%%matrixmarket matrix sparse"),
    ],
)
def test_a_file_that_was_saved_in_another_way_gets_its_cause(tmp_path, name, content, cause):
    (tmp_path / name).write_text(content)
    with pytest.raises(certify.InputError, match=cause):
        certify.produce(tmp_path / name)

"""However a file or a library stores the entries of a matrix, each keeps its exact value."""

import struct
import sys
from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import io, sparse

import certify
from certify.readers import matrix_matlab

# For each type of storage, its code in MATLAB, and a number that a narrower type would spoil.
STORED = {
    "i1": (1, -128),
    "u2": (4, 65535),
    "i4": (5, 2**24 + 1),
    "u4": (6, 2**32 - 1),
    "f4": (7, 0.5),
    "f8": (9, 1 + 2**-40),
    "i8": (12, 2**53 + 1),
}


def complex_file(order, real, imaginary):
    """MATLAB's [0 z; 0 0], with each part of z in a type of its own."""

    def element(code, data):
        return struct.pack(f"{order}II", code, len(data)) + data + bytes(-len(data) % 8)

    def numbers(kind, values):
        return element(STORED[kind][0], np.array(values, order + kind).tobytes())

    start = numbers("u4", [0x806, 0]) + numbers("i4", [2, 2]) + element(1, b"A")
    parts = b"".join(numbers(kind, [0, 0, STORED[kind][1], 0]) for kind in (real, imaginary))
    header = b"MATLAB 5.0".ljust(124) + struct.pack(f"{order}HH", 0x100, 0x4D49)
    return header + element(14, start + parts)


@pytest.mark.parametrize("order", "<>")
def test_any_two_types_of_storage_are_joined_exactly(tmp_path, order):
    for real, imaginary in product(STORED, repeat=2):
        (tmp_path / "a.mat").write_bytes(complex_file(order, real, imaginary))
        [(place, z)] = certify.operator(tmp_path / "a.mat").entries.items()
        assert (place, z.re, z.im) == ((0, 1), STORED[real][1], STORED[imaginary][1])


@pytest.mark.parametrize("options", [{"format": "4"}, {}, {"do_compression": True}])
@pytest.mark.parametrize("layout", [np.array, sparse.csc_array])
@pytest.mark.parametrize("matrix", [[[1.5, 2j], [0, 4]], [[True, True], [False, True]]])
def test_each_level_of_matlab_file(tmp_path, options, layout, matrix):
    io.savemat(tmp_path / "a.mat", {"title": "text", "A": layout(np.array(matrix))}, **options)
    assert certify.operator(tmp_path / "a.mat").statement() == certify.operator(matrix).statement()


@pytest.mark.parametrize("container", [lambda a: {"inner": {"A": a}}, lambda a: np.array([a, "x"], object)])
def test_the_size_limit_sees_inside_structures_and_cells(tmp_path, monkeypatch, container):
    io.savemat(tmp_path / "a.mat", {"s": container(np.zeros((100, 100)))}, do_compression=True)
    monkeypatch.setattr(matrix_matlab, "LARGEST_UNPACKED", 50_000)
    with pytest.raises(certify.InputError, match="more than 50000 bytes"):
        certify.operator(tmp_path / "a.mat")


@pytest.mark.parametrize(("kind", "value"), [("i1", 100), ("u1", 200), ("i8", 2**62)])
def test_repeated_integers_do_not_wrap_round(tmp_path, kind, value):
    array = sparse.csr_array((np.array([value, value, 1], kind), [1, 1, 0], [0, 2, 3]))
    sparse.save_npz(tmp_path / "a.npz", array)
    for source in (array, array.tocoo(), tmp_path / "a.npz"):
        operator = certify.operator(source)
        assert operator.statement() == certify.operator([[0, 2 * value], [1, 0]]).statement()
        assert "added exactly" in operator.remarks[0]


@pytest.mark.parametrize("layout", [np.array, sparse.csr_matrix, sparse.dia_matrix])
def test_an_object_of_qutip_is_its_matrix(monkeypatch, layout):
    matrix = np.array([[1, 1e-20], [2j, 3]])

    class Qobj:
        def data_as(self):
            return layout(matrix)

        def full(self):
            return matrix

    monkeypatch.setitem(sys.modules, "qutip", SimpleNamespace(Qobj=Qobj))
    for source in (Qobj(), {"matrix": Qobj()}):
        assert certify.operator(source).statement() == certify.operator(matrix).statement()
    assert "finite matrix" in certify.operator(Qobj()).remarks[0]

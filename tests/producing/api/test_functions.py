"""The functions take Python values, give typed results, and name their own arguments in errors."""

import gc
import pkgutil
import tomllib
import zipfile
from fractions import Fraction

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from support import ARCHIVE, EXAMPLES

import certify
from certify.cli.entry import COMMANDS

DIMER = [["i*g", 1], [1, "-i*g"]]
CUBIC = ARCHIVE / "cubic-discs.json"


@pytest.fixture(scope="module")
def levels():
    return certify.produce("p^2 + x^2", index=[1, 2], digits=8)


@pytest.fixture(scope="module")
def two_levels():
    return certify.produce("cubic", index=[1, 2], digits=8)


def test_each_command_has_a_function_that_no_submodule_can_replace():
    functions = {"operators" if name == "list" else name.replace("-", "_") for name in COMMANDS}
    assert functions <= set(certify.__all__)
    assert not {module.name for module in pkgutil.iter_modules(certify.__path__)} & set(certify.__all__)


@pytest.mark.parametrize("file", [EXAMPLES / "chain.toml", EXAMPLES / "dimer.toml"], ids=["chain", "dimer"])
@pytest.mark.parametrize("parameters", [None, {"gamma": 0.7}])
def test_a_mapping_states_what_its_file_does(file, parameters):
    mapping = tomllib.loads(file.read_text())
    assert certify.operator(mapping, parameters).statement() == certify.operator(file, parameters).statement()


def test_the_floats_of_a_matrix_stay_exact_beside_formulas():
    with_formula = certify.operator([[0.1, "g"], [0.3j, 2]], {"g": 0.5})
    assert with_formula.statement() == certify.operator(np.array([[0.1, 0.5], [0.3j, 2]])).statement()


def test_an_exceptional_point_needs_no_file():
    [point] = certify.exceptional_point(
        DIMER, vary="g", between=(0.5, 1.4), near=0, digits=6
    ).exceptional_points
    assert point.interval.low <= 1 <= point.interval.high


def test_a_sweep_needs_no_file_and_leaves_none(tmp_path):
    result = certify.sweep(DIMER, vary={"g": [0, Fraction(3, 5)]}, index=2, digits=8)
    assert [point.parameters for point in result.points] == [{"g": "0"}, {"g": "0.6"}]
    assert [complex(point.eigenvalues[1]) for point in result.points] == pytest.approx([1, 0.8])
    assert "Proved" in certify.caption(certify.plot("paths", result))
    assert len(certify.bundle(result, output=tmp_path / "all.zip").certificates) == 2
    folder = result.folder
    del result
    gc.collect()
    assert not folder.exists()


def test_a_sweep_lists_the_points_that_failed():
    result = certify.sweep("p^2 + a*x^2", vary={"a": np.array([0.0, 1.0])}, index=1, digits=5)
    assert list(result.problems) == [1]
    assert [len(point.eigenvalues) for point in result.points] == [0, 1]
    assert "Not certified: 1 of 2 points" in repr(result)


@pytest.mark.parametrize(
    ("table", "verdicts"),
    [
        (["1.1562670", "4.1092"], [True, True]),
        ([1.156267, 4.2], [True, False]),
        (np.array([1.156267, 4.109229]), [True, True]),
        ([1.156267 + 0j, "4.109229 + 0.000000i"], [True, True]),
        ([(0, "1.156267"), (1, "4.109229")], [True, True]),
        ([{"n": 0, "E": 1.156267}], [True]),
        ("n E\n0 1.156267\n", [True]),
    ],
)
def test_an_audit_takes_values(table, verdicts):
    assert [
        entry["right"] for entry in certify.audit(table, certificate=CUBIC).to_json()["entries"]
    ] == verdicts


def test_an_audit_gives_a_matrix_the_parameters_of_its_rows():
    assert certify.audit([{"g": 0.6, "E": "0.800"}, {"g": 0.8, "E": "0.600"}], DIMER).is_right


@pytest.mark.parametrize("heading", ["mu", "J", "F", "omega", "N", "coupling", "lambda", "k", "eps", "a"])
@pytest.mark.parametrize("values", [("0.5", "0.5"), ("1", "2"), ("0.25", "0.75"), ("3", "3")])
@pytest.mark.parametrize("is_numbered", [True, False])
def test_an_audit_by_certificate_passes_over_no_column_in_silence(heading, values, is_numbered, two_levels):
    rows = [("n", heading, "E"), ("0", values[0], "1.156267"), ("1", values[1], "4.109229")]
    table = "".join(",".join(row[not is_numbered :]) + "\n" for row in rows)
    try:
        said = certify.audit(table, certificate=two_levels).to_text()
    except certify.InputError as error:
        assert "column=" in str(error)
    else:
        assert f"({heading})" in said


def test_a_bundle_takes_certificates_that_have_no_file(levels, tmp_path):
    archive = certify.bundle([levels, CUBIC], author="Doe, Jo", output=tmp_path / "proof.zip")
    with zipfile.ZipFile(archive.file) as opened:
        assert opened.read("spectral-proof/certificates/certificate.json") == levels.data


def test_a_plot_leaves_the_settings_of_matplotlib_alone(levels):
    with matplotlib.rc_context({"font.size": 17}):
        before = matplotlib.rcParams.copy()
        figure = certify.plot("spectrum", levels)
        assert figure._repr_png_().startswith(b"\x89PNG")
        assert dict(dict.items(matplotlib.rcParams)) == dict(dict.items(before))
    assert isinstance(figure, Figure)
    assert "Proved" in figure.get_supxlabel()


def test_a_plot_draws_on_given_axes_alone(levels):
    figure = Figure(figsize=(5, 2))
    left, *others = figure.subplots(1, 3)
    assert certify.plot("spectrum", levels, ax=left) is figure
    assert left.lines
    assert not any(axes.lines for axes in others)
    certify.plot("eigenfunctions", levels, ax=others, range=(-3, 3))
    assert (*figure.get_size_inches(), figure.get_suptitle(), figure.get_supxlabel()) == (5, 2, "", "")
    assert "unit eigenvector" in certify.caption(figure)
    assert "unit eigenvector" not in certify.caption(left)
    with pytest.raises(certify.InputError, match="needs 2 axes, and ax= has 1"):
        certify.plot("eigenfunctions", levels, ax=left)


@pytest.mark.parametrize("name", ["produce", "count", "sweep"])
def test_an_engine_that_does_not_serve_is_refused(name, command):
    more = {"produce": [], "count": ["--disc", 0, 2], "sweep": ["--vary", "gamma=0,0.5"]}[name]
    assert command(name, EXAMPLES / "dimer.toml", *more, "--engine", "band")[0] == 0
    status, _, errors = command(name, EXAMPLES / "dimer.toml", *more, "--engine", "determinant")
    assert (status, errors) == (2, "certify: the engine must be band here, and not determinant\n")


@pytest.mark.parametrize(
    ("call", "keyword", "line", "flag"),
    [
        (lambda: certify.count("cubic", disc=(0, -1)), "disc=", "count cubic --disc 0 -1", "--disc"),
        (lambda: certify.sweep("lattice", vary="alpha"), "vary=", "sweep lattice --vary alpha", "--vary"),
        (lambda: certify.produce("nothing"), "certify.operators", "produce nothing", "certify list"),
        (
            lambda: certify.audit("rivals.csv", "cubic"),
            "choose with column=",
            "audit rivals.csv --operator cubic",
            "choose with --column",
        ),
    ],
)
def test_an_error_names_the_option_as_its_reader_types_it(call, keyword, line, flag, command, tmp_path):
    (tmp_path / "rivals.csv").write_text("n,Exact,WKB\n0,1.156267,1.0943\n")
    assert flag in command(*line.split())[2]
    with pytest.raises(certify.InputError, match=keyword) as caught:
        call()
    assert "--" not in str(caught.value)


def test_a_misspelt_keyword_is_refused():
    with pytest.raises(TypeError, match="digit"):
        certify.produce("cubic", digit=5)
    with pytest.raises(TypeError, match="colum"):
        certify.audit([1.156], certificate=CUBIC, colum=1)

"""Each note reaches the user once, and what a result shows is true."""

import re
import warnings
from fractions import Fraction

import pytest

import certify
from certify.cli import main

QUINTIC = "p^2 + i*g*x^5"  # it has a note, since papers mean another problem by it
BESSEL = {
    "equation": "-u'' - u'/x = k*u",
    "eigenvalue": "k",
    "domain": [0, 1],
    "conditions": ["u ~ 1", "u(1) = 0"],
}


def warned(function, *arguments, **keywords):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = function(*arguments, **keywords)
    notes = [each for each in caught if each.category is certify.NoteWarning]
    assert all(each.filename == __file__ for each in notes)
    return result, [str(each.message) for each in notes]


@pytest.fixture(scope="module")
def quintic():
    return certify.produce(QUINTIC, parameters={"g": 1}, index=1, digits=6)


@pytest.fixture(scope="module")
def bessel():
    return certify.produce(BESSEL, index=1, digits=4)


@pytest.mark.parametrize(
    "call",
    [
        lambda _: certify.operator(QUINTIC, {"g": 1}),
        lambda _: certify.produce(QUINTIC, parameters={"g": 1}, index=1, digits=6),
        lambda proved: certify.compare(proved, QUINTIC, parameters={"g": 1}),
        lambda _: certify.sweep(QUINTIC, vary={"g": [1, 2]}, index=1, digits=6),
        lambda _: certify.audit(["1.1648"], QUINTIC, parameters={"g": 1}),
    ],
)
def test_a_function_warns_of_each_note_once(call, quintic):
    assert warned(call, quintic)[1] == list(quintic.notes) != []


def test_a_sweep_and_an_audit_print_a_note_once(quintic, tmp_path):
    table = tmp_path / "table.csv"
    table.write_text("g,E\n1,1.1648\n2,1.4199\n")
    swept = [
        certify.sweep(QUINTIC, vary={"g": [1, 2]}, index=1, digits=6, output=tmp_path / "s") for _ in "ab"
    ]
    for result in (*swept, certify.audit(table, QUINTIC)):
        assert repr(result).count(quintic.notes[0]) == 1


@pytest.mark.parametrize(
    "command", [["compare", "q.json"], ["produce", "--digits", "0"], ["produce", "--index", "1"]]
)
def test_a_command_prints_a_note_once_whether_or_not_it_fails(
    command, quintic, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    quintic.save("q.json")
    assert warned(main, [*command, QUINTIC, "--param", "g=1"])[1] == []
    assert "".join(capsys.readouterr()).count(quintic.notes[0]) == 1


def test_a_count_of_advection_diffusion_tells_of_the_other_half():
    near, far = (certify.count("advection-diffusion", disc=(z, 0.25), digits=4) for z in (-1, 0.5))
    assert "negative of each" in near.notes[0]
    assert far.notes == ()


def test_the_shown_radius_is_measured_from_the_shown_number(bessel):
    for shown in (repr(bessel), bessel._repr_html_(), repr(bessel.eigenvalues[0])):
        centre, radius = map(Fraction, re.search(r"(5\.78\d*)\D*radius ([\de.-]+)", shown).groups())
        assert abs(centre - Fraction("5.78318596294678452118")) <= radius
        assert "no index is proved" in shown.lower()


def test_tables_and_pictures_use_the_name_of_the_eigenvalue(bessel, tmp_path):
    assert "lambda" not in certify.export(bessel, format="latex", scale=2)
    table = tmp_path / "table.md"
    table.write_text(certify.export(bessel, format="markdown"))
    assert "eigenvalue k" in table.read_text().splitlines()[0] + table.read_text().partition("| ---")[0]
    assert certify.audit(table, certificate=bessel).is_right
    assert certify.plot("spectrum", bessel).axes[0].get_xlabel() == "Re k"

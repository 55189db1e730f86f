"""`checker explain` lists what one verdict rests on, and nothing that an earlier one did."""

import functools
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import checker
from checker import cli, explanation
from checker.band import isolation
from checker.core import order

ROOT = Path(__file__).parents[3]
ARCHIVE = ROOT / "certificates"
DISCS = ARCHIVE / "cubic-discs.json"
SMALL = sorted(path for path in ARCHIVE.glob("*.json") if path.stat().st_size < 6000)
SPECIFICATION = explanation.read_specification()


def test_discs_rest_on_the_band_engine_alone():
    found = checker.explain(DISCS)
    assert found.report == checker.verify(DISCS)
    assert {"1", "2.3", "4.2", "4.3", "4.4", "5.1", "5.2", "5.3", "5.4", "5.5"} <= found.sections.keys()
    assert not [number for number in found.sections if number.startswith(("6", "7", "8", "9", "10"))]
    assert found.results["Rouché's theorem"] == ("5.4",)
    assert "checker.families.potential" in found.modules
    assert "checker.registry" in found.imported
    others = ("checker.determinant", "checker.census", "checker.command", "checker.frozen")
    assert not [name for name in found.modules + found.imported if name.startswith(others)]


@pytest.mark.parametrize("name", ["lattice", "bounded-lattice", "chain"])
def test_a_lattice_rests_on_no_section_about_differential_equations(name):
    sections = checker.explain(ARCHIVE / f"{name}.json").sections
    assert "4.16" in sections and not [number for number in sections if number.startswith("8")]


def test_each_section_that_the_source_names_exists():
    sources = (path.read_text() for path in (ROOT / "checker").rglob("*.py"))
    named = {number for source in sources for number in explanation.references(source)}
    assert "5.4" in named
    assert named <= SPECIFICATION.keys()


def test_each_citation_in_the_specification_is_found():
    for number, section in SPECIFICATION.items():
        text = explanation.CITATION.sub("", " ".join(section.text.split()))
        assert "(cited" not in re.sub(rf"{explanation.NAMED_RESULT.pattern} \(cited\)", "", text), number


def test_earlier_verdicts_change_nothing_and_no_loaded_module_is_left_out():
    script = "import checker, sys; print(checker.explain(sys.argv[1])); print(*sys.modules)"
    assert {checker.verify(path).reason for path in SMALL} == {None}
    for path in (DISCS, next(path for path in SMALL if '"typed-equation"' in path.read_text())):
        fresh = subprocess.run([sys.executable, "-c", script, path], capture_output=True, check=True)
        text, _, loaded = fresh.stdout.decode().rstrip().rpartition("\n")
        found = checker.explain(path)
        assert text == str(found)
        files = {name for name in loaded.split() if re.fullmatch(r"checker\..*", name)}
        packages = {name for name in files if (ROOT / name.replace(".", "/")).is_dir()}
        assert files - packages - {*found.modules, *found.imported} == {"checker.explanation"}


def test_a_function_that_remembers_its_results_is_still_seen(monkeypatch):
    remembering, isolate = functools.cache(order.precedes), isolation.isolate
    point = order.Disc(order.ORIGIN, order.ORIGIN.re)

    def comparing(*bounds):
        remembering(point, point, "modulus")
        return isolate(*bounds)

    monkeypatch.setattr(order, "precedes", remembering)
    monkeypatch.setattr(isolation, "isolate", comparing)
    checker.verify(DISCS)
    assert "checker.core.order" in checker.explain(DISCS).modules


@pytest.mark.parametrize(
    "name, code, words", [("cubic-discs", 0, "5.4 Isolation"), ("strip", 3, "It assumes")]
)
def test_the_command_exits_as_verify_does(capsys, name, code, words):
    assert cli.main(["explain", str(ARCHIVE / f"{name}.json")]) == code
    assert words in capsys.readouterr().out


def test_a_refused_file_rests_on_nothing(capsys, tmp_path):
    document = json.loads(DISCS.read_text())
    document["claims"][0]["radius"] = "0"
    found = checker.explain(json.dumps(document).encode())
    assert (found.report.condition, found.sections, found.modules) == ("isolation.radius", {}, ())
    assert cli.main(["explain", str(tmp_path / "absent.json")]) == 2
    assert "invalid: cannot read the file" in capsys.readouterr().out

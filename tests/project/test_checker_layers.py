"""The checker's imports go one way, and one certificate loads little of it (ARCHITECTURE.md)."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

from support import ARCHIVE, ROOT

from checker.registry import FAMILIES

LAYERS = {"core": 0, "band": 1, "determinant": 1, "families": 2, "census": 3, "critical": 3}
TOP = 4
MOST_LINES = 1180
SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path.read_text()
    for path in (ROOT / "checker").rglob("*.py")
}


def imported(source):
    """The checker's modules that this source imports anywhere, also in a function or only for types."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name in SOURCES)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "a relative import would escape these tests"
            for alias in node.names:
                names = (f"{node.module}.{alias.name}", node.module)
                yield from [name for name in names if name in SOURCES][:1]


GRAPH = {module: set(imported(source)) for module, source in SOURCES.items()}


def part(module):
    name = module.partition(".")[2].partition(".")[0]
    return name if name in LAYERS else "top"


def may_import(module, target):
    own, other = part(module), part(target)
    return own == other or LAYERS.get(other, TOP) < LAYERS.get(own, TOP)


def test_imports_go_down_the_layers():
    assert {path.parent.name for path in ROOT.glob("checker/*/__init__.py")} == LAYERS.keys()
    assert [(a, b) for a, targets in GRAPH.items() for b in targets if not may_import(a, b)] == []


def test_there_is_no_import_cycle():
    assert set(TopologicalSorter(GRAPH).static_order()) == SOURCES.keys()


def test_only_the_registry_names_a_family():
    """A family is one module, or one package whose modules may name each other."""

    def family(module):
        return ".".join(module.split(".")[:3])

    families = {family(module) for module in SOURCES if module.startswith("checker.families.")}
    assert families == set(map(family, FAMILIES.values()))
    others = {
        name: source.replace(f"{family(name)}.", "") if family(name) in families else source
        for name, source in SOURCES.items()
    }
    assert {name for name, source in others.items() if "checker.families" in source} == {"checker.registry"}


def test_a_certificate_of_discs_loads_little_of_the_checker():
    script = (
        "import sys, checker\n"
        "print(checker.verify(sys.argv[1]).verdict)\n"
        "for name, module in sys.modules.items():\n"
        "    if name.split('.')[0] == 'checker': print(module.__file__)"
    )
    command = [sys.executable, "-c", script, ARCHIVE / "cubic-discs.json"]
    verdict, *files = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    lines = [line for file in files for line in Path(file).read_text().splitlines() if line.strip()]
    assert verdict == "verified"
    assert 0 < len(lines) <= MOST_LINES

"""What `lint-imports` cannot see of the checker's layers: the registry names classes in strings."""

import re

from support import ROOT

from checker.registry import FAMILIES

SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path.read_text()
    for path in (ROOT / "checker").rglob("*.py")
}


def family(module):
    """A family is one module, or one package whose modules may name each other."""
    return ".".join(module.split(".")[:3])


def test_every_family_is_in_the_registry():
    families = {family(module) for module in SOURCES if module.startswith("checker.families.")}
    assert families == {family(name) for name in FAMILIES.values() if name.startswith("checker.families.")}


def test_only_the_registry_names_a_family():
    naming = {
        module
        for module, source in SOURCES.items()
        if set(re.findall(r"checker\.families\b(?:\.\w+)?", source)) - {family(module)}
    }
    assert naming == {"checker.registry"}

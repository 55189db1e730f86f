"""What one verdict rests on, found by watching which of the checker's functions run. It proves nothing."""

import ast
import inspect
import os
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from types import CodeType, FrameType

import attrs

from checker.certificate import verify
from checker.core.report import Report

CONVENTIONS = "1"  # every verdict rests on this section, which lists the results of all the others
HEADING = re.compile(r"^#{2,} (\d+(?:\.\d+)*)\.? (.*)$", re.MULTILINE)
REFERENCE = re.compile(r"SPEC (\d+(?:\.\d+)*(?:(?:, | and )\d+(?:\.\d+)*)*)")  # in a docstring
CONDITION = re.compile(r"^\| `([a-z-]+\.[a-z-]+)` \|", re.MULTILINE)
CITATION = re.compile(r"\(cited: ([^)]+)\)")
NAMED_RESULT = re.compile(r"[A-Z][\w-]+'s (?:theorem|inequality|lemma|law|test|formula)")


@attrs.frozen
class Section:
    title: str
    text: str


@attrs.frozen
class Explanation:
    """The report on a certificate, and what it rests on. A file that is refused rests on nothing."""

    report: Report
    sections: Mapping[str, str] = attrs.Factory(dict)  # the title of each section of SPEC.md, by its number
    results: Mapping[str, tuple[str, ...]] = attrs.Factory(dict)  # each cited result, with its sections
    modules: tuple[str, ...] = ()  # those whose functions ran
    imported: tuple[
        str, ...
    ] = ()  # what else those import, for types, constants and cases that did not arise

    def __str__(self) -> str:
        if not self.sections:
            return str(self.report)
        assumptions = dict.fromkeys(line for claim in self.report.claims for line in claim["assumptions"])
        lists = {
            "It assumes, without proof:": list(assumptions),
            "It rests on these sections of SPEC.md:": [
                f"{number} {title}" for number, title in self.sections.items()
            ],
            "They cite these results, besides the standard ones in section 1:": [
                f"{result} ({', '.join(numbers)})" for result, numbers in self.results.items()
            ],
            "The functions that ran are in these modules:": list(self.modules),
            "Those also import types, constants, and code for other cases, from:": list(self.imported),
        }
        paragraphs = ["\n  ".join([heading, *lines]) for heading, lines in lists.items() if lines]
        return "\n".join([self.report.verdict, *paragraphs])


def explain(source: bytes | str | os.PathLike[str]) -> Explanation:
    """Check a certificate, given as its bytes or as a path, and list what the verdict rests on."""
    specification = read_specification()
    with _watching() as ran:
        report = verify(source)
    if report.reason is not None:
        return Explanation(report)
    named = {CONVENTIONS, *_with_conditions(set().union(*ran.values()), specification)}
    for module, functions in ran.items():
        named.update(_in_docstrings(module, functions))
    sections = {number: section for number, section in specification.items() if number in named}
    return Explanation(
        report,
        sections={number: section.title for number, section in sections.items()},
        results=_cited(sections),
        modules=tuple(sorted(ran)),
        imported=tuple(sorted(_with_imports(ran) - ran.keys())),
    )


def read_specification() -> dict[str, Section]:
    package = Path(__file__).parent
    path = package / "SPEC.md"  # where a wheel has it; a checkout and a bundle have it one level up
    if not path.exists():
        path = package.parent / "SPEC.md"
    parts = HEADING.split(path.read_text(encoding="utf-8"))
    numbers, titles, texts = parts[1::3], parts[2::3], parts[3::3]
    return dict(zip(numbers, map(Section, titles, texts), strict=True))


def references(docstring: str) -> list[str]:
    """The sections that words such as "SPEC 4.7 and 8.1" name."""
    lists = REFERENCE.findall(" ".join(docstring.split()))
    return [number for listed in lists for number in re.split(", | and ", listed)]


@contextmanager
def _watching() -> Iterator[dict[str, set[CodeType]]]:
    """The checker's functions that this thread calls, by module, as if it had verified nothing before."""
    ran: dict[str, set[CodeType]] = {}

    def note(frame: FrameType, event: str, argument: object) -> None:
        module, code = frame.f_globals.get("__name__", ""), frame.f_code
        is_new = module.startswith("checker.") and module != __name__ and code not in ran.get(module, ())
        if is_new and not _is_importing(frame):
            ran.setdefault(module, set()).add(code)

    _forget_results()
    previous = sys.gettrace()
    sys.settrace(note)
    try:
        yield ran
    finally:
        sys.settrace(previous)


def _is_importing(frame: FrameType | None) -> bool:
    """Whether an import inside `verify` made this call, which then happens only once in a process."""
    while frame is not None and frame.f_code is not verify.__code__:
        if frame.f_code.co_name == "<module>":
            return True
        frame = frame.f_back
    return False


def _forget_results() -> None:
    """A function that remembers its results would not run again."""
    for name, module in list(sys.modules.items()):
        if name.startswith("checker."):
            for _, function in inspect.getmembers(module, lambda member: hasattr(member, "cache_clear")):
                function.cache_clear()


def _syntax(module: str) -> ast.Module:
    return ast.parse(inspect.getsource(sys.modules[module]))


def _in_docstrings(module: str, functions: set[CodeType]) -> Iterator[str]:
    tree, names = _syntax(module), {code.co_name for code in functions}
    yield from references(ast.get_docstring(tree) or "")
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef) and node.name in names:
            yield from references(ast.get_docstring(node) or "")


def _with_conditions(functions: set[CodeType], specification: Mapping[str, Section]) -> list[str]:
    """The sections that state a condition which these functions name."""
    strings = {constant for code in functions for constant in code.co_consts if isinstance(constant, str)}
    return [
        number for number, section in specification.items() if strings & set(CONDITION.findall(section.text))
    ]


def _cited(sections: Mapping[str, Section]) -> dict[str, tuple[str, ...]]:
    numbers = defaultdict(list)
    for number, section in sections.items():
        if number != CONVENTIONS:
            text = " ".join(section.text.split())
            citations = CITATION.findall(text)
            others = [name for name in NAMED_RESULT.findall(text) if name not in " ".join(citations)]
            for result in dict.fromkeys(citations + others):
                numbers[result].append(number)
    return {result: tuple(places) for result, places in numbers.items()}


def _with_imports(modules: Iterable[str]) -> set[str]:
    found, waiting = set(modules), list(modules)
    while waiting:
        for node in _syntax(waiting.pop()).body:
            if isinstance(node, ast.ImportFrom) and (origin := node.module or "").startswith("checker."):
                for alias in node.names:
                    submodule = f"{origin}.{alias.name}"
                    name = submodule if submodule in sys.modules else origin
                    if name not in found:
                        found.add(name)
                        waiting.append(name)
    return found

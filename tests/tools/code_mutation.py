"""Mutate the checker's source with Cosmic Ray, and list the mutants that no test notices and no reason explains.

pip install cosmic-ray && python tests/tools/code_mutation.py [checker/band/gap.py ...]

Each mutant meets only the tests that run its line, and the cheapest and likeliest come first. The work is done in a
copy of the project. The outcomes are kept, so a second run tries only changed files and unexplained survivors.
"""

import argparse
import compileall
import os
import pkgutil
import re
import shutil
import sys
import tempfile
import tomllib
from collections import Counter, defaultdict
from collections.abc import Collection
from functools import cache
from importlib import import_module
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings
from source_mutants.journal import Journal, fingerprint
from source_mutants.making import Mutant, mutants
from source_mutants.trying import OPTIONS, ExitOnFailure, loaded_functions, processor_time, trace, try_mutant

ROOT = Path(__file__).resolve().parents[2]
REASONS = ROOT / "tests/data/surviving-mutants.toml"
SOURCES = sorted(path.relative_to(ROOT).as_posix() for path in ROOT.glob("checker/**/*.py"))
TESTS = [
    "tests/checking",
    "tests/producing/prove/test_energy.py",  # the witnesses of an energy are too long to write by hand
    "--ignore=tests/checking/soundness/test_mutation.py",  # slow, as are the next two
    "--ignore=tests/checking/soundness/test_dishonest_producer.py",
    "--ignore=tests/checking/soundness/test_checker_source.py",
]
COMMANDS = "tests/checking/cli/"  # these start processes, whose lines are not traced


def reasons() -> Counter[str]:
    """How many survivors have a reason, at each place."""
    groups = tomllib.loads(REASONS.read_text())["survivors"]
    return sum((Counter(group["places"]) for group in groups), Counter())


@cache
def words_by_line(path: str) -> list[set[str]]:
    return [set(re.findall(r"\w+", line)) for line in Path(path).read_text().splitlines()]


class Campaign:
    """A plugin that takes the collected tests, and tries the mutants on them."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.options, self.reasons = options, reasons()
        self.traces = Journal(options.results / "traces.jsonl")
        self.outcomes = Journal(options.results / "outcomes.jsonl")
        self.tests: dict[str, pytest.Item] = {}
        # A survivor meets a test again only if its file has changed.
        self.versions: dict[str, str] = {}
        self.reaching: dict[str, dict[int, set[str]]] = defaultdict(lambda: defaultdict(set))
        self.kills: dict[object, Counter[str]] = defaultdict(Counter)  # by file, and by file and function
        self.tried = 0
        self.survivors: dict[str, list[str]] = defaultdict(list)  # by place

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        if session.testsfailed:
            pytest.exit("the tests cannot be collected", 2)
        for part in pkgutil.walk_packages(["checker"], "checker."):
            if part.name != "checker.__main__":
                import_module(part.name)
        loaded_functions()
        for item in session.items:
            self.learn(item)
        for path in self.options.files:
            self.mutate(path)
        return True

    def learn(self, item: pytest.Item) -> None:
        name, file = item.nodeid, item.nodeid.partition("::")[0]
        known = self.traces.get(name)
        # A test that has come to fail would kill every mutant, so each runs again after any change.
        sources = fingerprint([file, *SOURCES])
        if known is None or known["sources"] != sources:
            if (known := trace(item)) is None:
                pytest.exit(f"{name} fails with no mutation", 2)
            self.traces[name] = known | {"sources": sources}
        self.tests[name], self.versions[name] = item, fingerprint([file], name)[:8]
        for path, lines in known["lines"].items():
            for line in lines:
                self.reaching[path][line].add(name)

    def users(self, constants: str) -> set[str]:
        """The tests that run a line which names one of these constants."""
        words = set(re.findall(r"\w+", constants))
        lines = ((path, *entry) for path, by_line in self.reaching.items() for entry in by_line.items())
        return set().union(*(names for path, line, names in lines if words & words_by_line(path)[line - 1]))

    def tests_for(
        self, mutant: Mutant, seconds: float, passed: Collection[str] = ()
    ) -> dict[pytest.Item, float]:
        """As many of the tests that could notice the mutant as fit in the time, each with its cost."""
        if mutant.function:
            names = likely = set().union(*(self.reaching[mutant.path][line] for line in mutant.statement))
        else:  # it runs on import, so any test might notice
            names, likely = set(self.tests), self.users(re.split("[:=]", mutant.old)[0])
        if mutant.path.count("/") == 1:
            names = names | {name for name in self.tests if name.startswith(COMMANDS)}
        in_file, in_function = self.kills[mutant.path], self.kills[mutant.path, mutant.function]

        def cost_of_a_kill(name: str) -> tuple[float, str]:
            lines = self.traces[name]["lines"]
            focus = len(lines.get(mutant.path, ())) / (1 + sum(map(len, lines.values())))
            odds = (0.1 + 20 * focus) * (1 if name in likely else 0.1)
            odds += 9 * (not lines and not mutant.function)  # such a test is about what an import does
            odds += min(in_file[name], 5) + 10 * min(in_function[name], 5)
            return self.traces[name]["seconds"] / odds, name

        # A test promises less for each earlier one that runs the same lines of this file.
        alike: Counter[object] = Counter()
        costs = {}
        for cost, name in sorted(map(cost_of_a_kill, names)):
            kind = name.partition("[")[0], tuple(self.traces[name]["lines"].get(mutant.path, ()))
            alike[kind] += 1
            costs[name] = cost * alike[kind] ** 0.5
        chosen: dict[pytest.Item, float] = {}
        for name in sorted(costs, key=costs.__getitem__):
            if seconds > 0 and self.versions[name] not in passed:
                chosen[self.tests[name]] = self.traces[name]["seconds"]
                seconds -= self.traces[name]["seconds"]
        return chosen

    def judge(self, mutant: Mutant) -> None:
        outcome, test, passed = self.outcomes.get(mutant.key, (None, None, []))
        is_expected = outcome in ("passed", "stalled") and mutant.place in self.reasons
        if not (outcome == "failed" and test in self.tests) and not is_expected:
            tests = self.tests_for(mutant, self.options.seconds, set(passed))
            outcome, test = try_mutant(mutant, tests) if tests else ("passed", None)
            passed = [*passed, *(self.versions[item.nodeid] for item in tests)] if outcome == "passed" else []
            self.outcomes[mutant.key] = outcome, test, passed
        self.tried += 1
        if outcome == "failed":
            self.kills[mutant.path][test] += 1
            self.kills[mutant.path, mutant.function][test] += 1
        else:
            remark = f" (it stalled in {test})" if outcome == "stalled" else ""
            change = f"{mutant.path}:{mutant.line}{remark}\n  - {mutant.old}\n  + {mutant.new}"
            self.survivors[mutant.place].append(change)

    def mutate(self, path: str) -> None:
        source, start = Path(path).read_text(), processor_time()
        cases = list({mutant.key: mutant for mutant in mutants(path, source)}.values())
        # A fault of this tool would kill every mutant, so the file must first survive each way of loading it.
        for control in {
            bool(case.function): case for case in cases if case.key not in self.outcomes
        }.values():
            if try_mutant(control._replace(source=source), self.tests_for(control, 0.1))[0] != "passed":
                pytest.exit(f"the tests of {path} fail with no mutation", 2)
        for case in cases:
            self.judge(case)
        print(
            f"{path}: {len(cases)} mutants in {processor_time() - start:.0f} s", file=sys.stderr, flush=True
        )

    def report(self) -> int:
        """Print each place where the survivors and the reasons differ in number, and count those places."""
        found = Counter({place: len(changes) for place, changes in self.survivors.items()})
        differing = found - self.reasons
        # A reason names no file, so only a full run shows it to be needless.
        if self.options.files == SOURCES:
            differing += self.reasons - found
        for place in sorted(differing):
            print(f"{place}: {found[place]} survive, and {self.reasons[place]} have a reason")
            print(*self.survivors[place], sep="\n")
        print(
            f"{self.tried} mutants, {found.total()} survive, {(found - self.reasons).total()} of them unexplained"
        )
        return len(differing)


def enter_copy(copy: Path) -> None:
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    os.chdir(copy)
    for folder in ("checker", "certify", "tests"):
        compileall.compile_dir(copy / folder, quiet=1)
    sys.path.insert(0, str(copy))
    sys.dont_write_bytecode = True
    os.environ.update(PYTHONPATH=str(copy), PYTHONDONTWRITEBYTECODE="1", PYTEST_DISABLE_PLUGIN_AUTOLOAD="1")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    os.environ["PYTEST_DEBUG_TEMPROOT"] = str(copy.parent)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", default=SOURCES)
    parser.add_argument("--results", type=Path, default=ROOT / ".mutants", help="delete it to start afresh")
    parser.add_argument("--seconds", type=float, default=10, help="the most that one mutant's tests may take")
    options = parser.parse_args()
    options.results = options.results.resolve()
    if strangers := set(options.files) - set(SOURCES):
        parser.error(f"name files of the checker, as in {SOURCES[-1]}, and not {min(strangers)}")
    quick = {"phases": [Phase.explicit, Phase.generate], "suppress_health_check": list(HealthCheck)}
    settings.register_profile("mutants", derandomize=True, deadline=None, database=None, **quick)
    settings.load_profile("mutants")
    campaign = Campaign(options)
    with tempfile.TemporaryDirectory() as folder:
        enter_copy(Path(folder).resolve() / "project")
        if status := pytest.main([*OPTIONS, "-qq", *TESTS], [campaign, ExitOnFailure()]):
            return status
    return int(campaign.report() > 0)


if __name__ == "__main__":
    sys.exit(main())

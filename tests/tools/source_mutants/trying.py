"""Run tests in a fork of a process that has collected them, with or without a mutant."""

import gc
import json
import os
import resource
import signal
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from importlib.util import cache_from_source
from itertools import groupby
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any, NoReturn

import pytest
from _pytest.runner import runtestprotocol

from source_mutants.making import Mutant

OPTIONS = ["--noconftest", "--assert=plain", "--capture=no", "-p", "no:cacheprovider", "-p", "no:logging"]
BYTES = 2**32
STALLED_SECONDS = 120  # on the clock, so it says nothing about the mutant
Say = Callable[[Any], None]


class ExitOnFailure:
    """A plugin that spares pytest the wording of a failure."""

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, call: pytest.CallInfo[None]) -> None:
        if call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            os._exit(1)


def forked(work: Callable[[Say], None]) -> tuple[str, Any]:
    """Whether the work "passed", "failed" or "stalled", and the last thing that it said."""
    with tempfile.TemporaryFile("w+") as said:
        if (child := os.fork()) == 0:
            _work_and_exit(work, lambda value: print(json.dumps(value), file=said, flush=True))
        end = os.waitid(os.P_PID, child, os.WEXITED | os.WNOWAIT)
        with suppress(ProcessLookupError):
            os.killpg(child, signal.SIGKILL)  # whatever the child started and left behind
        os.waitpid(child, 0)
        said.seek(0)
        last = json.loads(["null", *said][-1])
    # The clock, or a kill from outside, may mean only that the machine is busy or short of memory.
    if end.si_code == os.CLD_KILLED and end.si_status in (signal.SIGALRM, signal.SIGKILL):
        return "stalled", last
    return "failed" if end.si_status else "passed", last


def _work_and_exit(work: Callable[[Say], None], say: Say) -> NoReturn:
    try:
        os.setsid()
        resource.setrlimit(resource.RLIMIT_AS, (BYTES, BYTES))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        for stream in (0, 1, 2):
            os.dup2(os.open(os.devnull, os.O_RDWR), stream)
        work(say)
        os._exit(0)
    finally:
        os._exit(1)


def allow(seconds: float) -> None:
    """A test that needs this long without the mutant may use five times the processor time with it."""
    signal.setitimer(signal.ITIMER_PROF, 1 + 5 * seconds)
    signal.alarm(STALLED_SECONDS + int(50 * seconds))


def processor_time() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def trace(item: pytest.Item) -> dict[str, Any] | None:
    """The processor time of a test, and the lines of each file of the checker that it runs. None if it fails."""
    folder = f"{Path.cwd()}/"
    lines: dict[str, set[int]] = defaultdict(set)

    def on_line(frame: Any, event: str, argument: Any) -> Any:
        lines[frame.f_code.co_filename].add(frame.f_lineno)
        return on_line

    def work(say: Say) -> None:
        start, checker = processor_time(), folder + "checker/"
        sys.settrace(lambda frame, *_: on_line if frame.f_code.co_filename.startswith(checker) else None)
        runtestprotocol(item, log=False)
        sys.settrace(None)
        reached = {path.removeprefix(folder): sorted(numbers) for path, numbers in lines.items()}
        say({"seconds": processor_time() - start, "lines": reached})

    outcome, record = forked(work)
    return record if outcome == "passed" else None


@cache
def loaded_functions() -> dict[tuple[str, str], list[FunctionType]]:
    found = defaultdict(list)
    gc.unfreeze()
    for value in gc.get_objects():
        if type(value) is FunctionType:
            found[value.__code__.co_filename, value.__code__.co_qualname].append(value)
    gc.freeze()  # so that a fork does not copy the heap to collect it
    return found


def codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from codes(constant)


def try_mutant(mutant: Mutant, tests: dict[pytest.Item, float]) -> tuple[str, str | None]:
    """Run the tests in turn, each with its usual time. It gives the outcome and the last test that started."""
    path = Path(mutant.path).resolve()
    functions = loaded_functions()[str(path), mutant.function or ""]

    def with_new_code(say: Say) -> None:
        compiled = codes(compile(mutant.source, str(path), "exec"))
        by_line = {code.co_firstlineno: code for code in compiled if code.co_qualname == mutant.function}
        for function in functions:
            function.__code__ = by_line[function.__code__.co_firstlineno]
        for item, seconds in tests.items():
            say(item.nodeid)
            allow(seconds)
            runtestprotocol(item, log=False)

    original = path.read_text()
    Path(cache_from_source(str(path))).unlink(missing_ok=True)
    path.write_text(mutant.source)  # for a fresh import, and for the tests that start a process
    try:
        return forked(with_new_code if functions else lambda say: _with_fresh_imports(tests, say))
    finally:
        path.write_text(original)


def _with_fresh_imports(tests: dict[pytest.Item, float], say: Say) -> None:
    for name, module in list(sys.modules.items()):
        if (getattr(module, "__file__", None) or "").startswith(f"{Path.cwd()}/"):
            del sys.modules[name]
    files = list(dict.fromkeys(item.path for item in tests))
    for file, items in groupby(
        sorted(tests, key=lambda item: files.index(item.path)), lambda item: item.path
    ):
        wanted = {item.nodeid: tests[item] for item in items}
        say(next(iter(wanted)))
        allow(2)
        if pytest.main([*OPTIONS, "--tb=no", str(file)], [ExitOnFailure(), Selection(wanted, say)]):
            os._exit(1)


class Selection:
    """A plugin that runs only these tests, in this order."""

    def __init__(self, seconds: dict[str, float], say: Say) -> None:
        self.seconds, self.say = seconds, say

    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        by_name = {item.nodeid: item for item in items}
        items[:] = [by_name[name] for name in self.seconds if name in by_name]

    def pytest_runtest_logstart(self, nodeid: str) -> None:
        self.say(nodeid)
        allow(self.seconds[nodeid])

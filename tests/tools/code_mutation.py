"""Mutate the checker's source with Cosmic Ray, and list the mutants that no test notices and no reason explains.

pip install cosmic-ray && python tests/tools/code_mutation.py --jobs 2 [checker/band/gap.py ...]

Cosmic Ray makes the mutants. Each runs in a fork that has the libraries loaded, which saves most of the time.
"""

import argparse
import os
import re
import resource
import shutil
import signal
import sys
import tempfile
import tomllib
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path

import flint  # noqa: F401
import numpy  # noqa: F401
import pytest
from cosmic_ray import plugins
from cosmic_ray.mutating import mutate_code

ROOT = Path(__file__).parents[2]
REASONS = ROOT / "tests/data/surviving-mutants.toml"
OPERATORS = re.compile(
    r"core/(ReplaceBinaryOperator_(Add_Sub|Sub_Add|Mul_Div|Div_Mul|Pow_Mul|FloorDiv_Mul|Mod_FloorDiv)"
    r"|ReplaceComparisonOperator_(Lt_LtE|LtE_Lt|Gt_GtE|GtE_Gt|Lt_Gt|Gt_Lt|Eq_NotEq|NotEq_Eq|Is_IsNot|IsNot_Is)"
    r"|ReplaceUnaryOperator_Delete_(USub|Not)|AddNot|Replace(True|False|And|Or)With.*"
    r"|NumberReplacer|ExceptionReplacer|ZeroIterationForLoop)"
)
TESTS = ("core", "band", "determinant", "families", "cli", "soundness/test_ball_idioms.py")
SECONDS, BYTES = 30, 2**32


def mutants(path):
    """For each mutant, its file, its source, and the changed line before and after."""
    source = (ROOT / path).read_text()
    for name in filter(OPERATORS.fullmatch, sorted(plugins.operator_names())):
        occurrence = 0
        while (mutated := mutate_code(source, plugins.get_operator(name)(), occurrence)) is not None:
            lines = zip(source.splitlines(), mutated.splitlines(), strict=False)
            for old, new in [pair for pair in lines if pair[0] != pair[1]][:1]:
                yield path, mutated, old.strip(), new.strip()
            occurrence += 1


@cache
def workshop(folder):
    """This process's own copy of what the tests need."""
    copy = Path(folder, str(os.getpid()))
    shutil.copytree(Path(folder, "original"), copy)
    return copy


def tests_pass(copy):
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))
    resource.setrlimit(resource.RLIMIT_AS, (BYTES, BYTES))
    signal.alarm(10 * SECONDS)
    os.chdir(copy)
    sys.path[:0] = [str(copy), str(copy / "tests/tools")]
    sys.dont_write_bytecode = True
    os.environ["PYTHONDONTWRITEBYTECODE"] = "1"
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    from sides import FILES, differences, ranges, reasons, recorded

    files = [f"tests/checking/{name}" for name in TESTS]
    options = ["--exitfirst", "--noconftest", "--assert=plain", "--tb=no", "-k", "not builtin"]
    if ranges() != recorded()["ranges"] or any(map(differences, FILES)) or reasons() != recorded()["reasons"]:
        return False
    return pytest.main([*options, *files]) == 0


def survives(folder, path, source):
    copy = workshop(folder)
    (copy / path).write_text(source)
    if (child := os.fork()) == 0:
        passed = False
        try:
            passed = tests_pass(copy)
        finally:
            os._exit(int(not passed))
    status = os.waitpid(child, 0)[1]
    shutil.copy(Path(folder, "original", path), copy / path)
    return status == 0


def is_explained(path, new):
    """A reason names a file, and the lines as they are after the mutation."""
    reasons = tomllib.loads(REASONS.read_text()).get("survivors", [])
    return any(reason["file"] == path and new in reason["lines"] for reason in reasons)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "files", nargs="*", default=[str(p.relative_to(ROOT)) for p in ROOT.glob("checker/**/*.py")]
    )
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--only", type=Path, help="repeat only the survivors that this earlier output lists")
    options = parser.parse_args()
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    cases = [case for path in sorted(options.files) for case in mutants(path)]
    if options.only:
        listed = options.only.read_text()
        cases = [case for case in cases if f"{case[0]}\n  - {case[2]}\n  + {case[3]}\n" in listed]
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(options.jobs) as pool:
        shutil.copytree(ROOT, Path(folder, "original"), ignore=shutil.ignore_patterns(".*", "__pycache__"))
        if not pool.submit(
            survives, folder, "checker/core/limits.py", (ROOT / "checker/core/limits.py").read_text()
        ).result():
            sys.exit("the tests fail with no mutation")
        futures = [pool.submit(survives, folder, path, source) for path, source, *_ in cases]
        survivors = unexplained = 0
        for (path, _, old, new), future in zip(cases, futures, strict=True):
            survivors += future.result()
            if future.result() and not is_explained(path, new):
                unexplained += 1
                print(f"{path}\n  - {old}\n  + {new}", flush=True)
    print(f"{len(cases)} mutants, {survivors} survive, {unexplained} of them unexplained")
    return int(unexplained > 0)


if __name__ == "__main__":
    sys.exit(main())

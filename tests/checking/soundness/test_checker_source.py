"""The checker's source keeps apart from the producer, and from the idioms that can accept a false claim."""

import ast
import subprocess
import sys

import pytest
from support import ARCHIVE, ROOT

CHECKER = sorted((ROOT / "checker").rglob("*.py"))
LIBRARIES = {"checker", "attrs", "flint"}
STANDARD = {"abc", "argparse", "bisect", "collections", "contextlib", "functools", "hashlib", "importlib"}
STANDARD |= {"itertools", "json", "operator", "os", "re", "sys", "threading", "types", "typing"}
STANDARD |= {"contextvars"}  # for the progress of long loops
STANDARD |= {"ast", "inspect", "pathlib"}  # for `checker explain`
# These serve the command, in modules that no proof loads.
STANDARD |= {
    "decimal",
    "gzip",
    "io",
    "multiprocessing",
    "signal",
    "stat",
    "struct",
    "tarfile",
    "time",
    "zipfile",
}

# Each of these drops a radius, or is wrong in python-flint.
BANNED_NAMES = {"float", "complex", "round", "eval", "exec", "arf", "arb_series", "acb_series"}
BANNED_METHODS = {"neg", "contains", "overlaps", "chop", "eig", "roots", "evaluate"}
BANNED_KEYWORDS = {"algorithm", "nonstop", "multiple", "radius", "more"}
# A series is cut to `ctx.cap` terms in silence. This module sets the cap, and tests the length of each result.
ALLOWED = {ROOT / "checker/determinant/expansions.py": "acb_series"}


def imports(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def is_unsafe(node):
    match node:
        case ast.Assert() | ast.Constant(value=float() | complex()):
            return True
        case ast.Name(id=name, ctx=ast.Load()):
            return name in BANNED_NAMES
        case ast.Call(func=ast.Attribute(attr=name)) if name in BANNED_METHODS:
            return True
        case ast.Call(func=ast.Name(id="arb" | "acb"), args=[ast.Constant(value=str() | None), *_]):
            return True
        case ast.keyword(arg=name):
            return name in BANNED_KEYWORDS
        case ast.UnaryOp(
            op=ast.Not(), operand=ast.Compare(ops=[ast.Lt() | ast.LtE() | ast.Gt() | ast.GtE()])
        ):
            return True
        case ast.Attribute(attr="prec", ctx=ast.Store()):
            return True
    return False


def unsafe_lines(source, allowed=None):
    nodes = [node for node in ast.walk(ast.parse(source)) if is_unsafe(node)]
    return [node.lineno for node in nodes if not (isinstance(node, ast.Name) and node.id == allowed)]


def test_the_checker_imports_only_flint_attrs_and_a_few_standard_modules():
    names = {name for path in CHECKER for name in imports(ast.parse(path.read_text()))}
    others = {name for name in names if name.split(".")[0] not in {*LIBRARIES, *STANDARD}}
    assert others == {"math.factorial", "math.gcd", "math.lcm", "math.prod"}


def test_verifying_loads_no_producer_and_no_floating_point_library():
    script = "import sys, checker; [checker.verify(f) for f in sys.argv[1:]]; print(*sys.modules)"
    files = [path for path in ARCHIVE.glob("*.json") if path.stat().st_size < 20_000]
    run = subprocess.run([sys.executable, "-c", script, *files], capture_output=True, text=True, check=True)
    loaded = {name.split(".")[0] for name in run.stdout.split()}
    assert "flint" in loaded
    assert loaded & {"certify", "numpy", "scipy", "mpmath", "gmpy2"} == set()


def test_the_producer_uses_only_the_public_checker():
    paths = set((ROOT / "certify").rglob("*.py")) - {ROOT / "certify/results/stored.py"}  # it finds files
    names = {name for path in paths for name in imports(ast.parse(path.read_text()))}
    assert {name for name in names if name.startswith("checker")} <= {
        "checker",
        "checker.FLINT_LOCK",
        "checker.Report",
        "checker.command.record.worst_first",  # a bundle lists its theorems as the command will
    }


def test_the_checker_has_no_unsafe_idiom():
    found = {path: unsafe_lines(path.read_text(), ALLOWED.get(path)) for path in CHECKER}
    assert {path: lines for path, lines in found.items() if lines} == {}


@pytest.mark.parametrize(
    "idiom",
    [
        "assert a",
        "a * 0.5",
        "float(a)",
        "acb_series(a)",
        "a.neg()",
        "a.contains(b)",
        "arb('1.1')",
        "arb(None)",
        "m.solve(b, algorithm='approx')",
        "not a > b",
        "ctx.prec = 53",
    ],
)
def test_an_unsafe_idiom_is_noticed(idiom):
    assert unsafe_lines(idiom) == [1]

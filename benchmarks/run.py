"""Time whole processes, and print the tables of docs/benchmarks.md: run.py [--smallest] [SECTION ...]"""

import argparse
import compileall
import json
import math
import os
import re
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
REFERENCE = json.loads((ROOT / "tests/data/eigenvalues.json").read_text())["cubic"]
EXAMPLES = shlex.quote(str(ROOT / "docs/examples"))
MATHIEU = shlex.quote(str(ROOT / "docs/examples/mathieu.toml"))
PROBLEMS = shlex.quote(str(ROOT / "tests/data/problems"))
HARD = shlex.quote(str(ROOT / "benchmarks/problems"))
FOLDERS = re.compile(rf"{re.escape(str(ROOT))}\S*/")  # a table names each file without them
UNSTABLE_MODE = json.loads((ROOT / "tests/data/problems.json").read_text())["orr-sommerfeld.toml"]["1"]
REPEAT_BELOW = 3  # seconds: a shorter run is repeated, and the best of three counts
NAMED = [
    "cubic",
    "inverted-quartic",
    "advection-diffusion",
    "lattice",
    "long-range-lattice",
    "papkovich-fadle",
    "huygens-fresnel",
]
TABLE = "produce --index 1-10,100"
JOBS = {
    "table": [TABLE, f"{TABLE} --ltp paper", f"{TABLE} --complete", "produce --index 100 --complete"],
    "growth": [
        *(f"produce --index {index}" for index in (1, 10, 100, 300, 1000)),
        *(f"produce --index 1 --digits {digits}" for digits in (100, 300, 1000)),
        "produce --index 300 --digits 200",
    ],
    "examples": [
        *(f"produce {name} --digits 10" for name in NAMED[1:]),
        "produce long-range-lattice --index 1-21 --digits 10",
        "produce papkovich-fadle",
        "produce huygens-fresnel",
    ],
    "indices": [
        *(f"produce {name} --digits 10 --complete" for name in NAMED),
        "produce long-range-lattice --index 1-21 --digits 10 --complete",
        "produce 'p^2 + x^4 - 20x^2' --index 1-4 --complete",
    ],
    "flows": [
        "produce orr-sommerfeld --index 1",
        "produce orr-sommerfeld --index 1 --digits 10",
        "count orr-sommerfeld --rectangle 0 1 -0.29 0.1",
        "produce orr-sommerfeld --param R=1000000 --near 0.066-0.014i",
    ],
    "ends": [
        *(f"produce {PROBLEMS}/{name}.toml" for name in ("advection", "radial", "resonance")),
        "produce regge-wheeler",
        *(f"produce bender-boettcher --param epsilon={e} --index 1-4" for e in ("1/2", 3, 4)),
        "produce advection-diffusion --param epsilon=1/2 --digits 30",
        "produce advection-diffusion --index 50 --digits 30",
    ],
    "coefficients": [
        f"produce {HARD}/front.toml --near 0 --digits 10",
        f"produce {HARD}/shear-layer.toml --near 0.43i --digits 10",
        f"produce {HARD}/periodic.toml --index 1-5 --digits 10",
        f"produce {HARD}/deep-sech.toml --index 10 --digits 12",
        f"produce {HARD}/soft-beam.toml --index 1 --digits 10",
        f"produce {HARD}/legendre.toml --index 15,101 --digits 12",
        "produce regge-wheeler --near 0.415-1.894i --digits 10",
        f"exceptional-point {HARD}/coupler.toml --vary g --between 0.02 0.2 --near 3.2 --digits 10",
        "produce regge-wheeler --param turn=pi/4 --index 1-8 --digits 10",
    ],
    "weighted": [
        f"produce {HARD}/dirac-coulomb.toml --near 0.8 --near 0.949 --digits 20",
        "produce nls-soliton --near 2.9 --digits 20",
        f"produce {HARD}/kdv.toml --near 0.6 --digits 20",
        "produce bickley-jet --index 1 --digits 20",
        "produce suction-layer --near 0.15 --digits 10",
        "produce 'p^4 + x^4 + i*x' --index 1 --digits 20",
        f"produce {HARD}/logarithm.toml --index 1,25 --digits 10",
        f"produce {HARD}/lennard-jones.toml --index 1-2 --digits 10",
    ],
    "written": [
        f"produce {HARD}/point-well.toml --index 1 --digits 20",
        f"produce {HARD}/two-deltas.toml --index 1-2 --digits 20",
        f"produce {HARD}/two-beams.toml --near 1.3 --near 1.5 --digits 12",
        f"produce {HARD}/dielectric-disc.toml --near 6.54 --digits 20",
        f"produce {HARD}/leaky-well.toml --near 6.4-0.1i --digits 20",
        f"produce {HARD}/delay.toml --near=-0.3+1.3i --digits 20",
        f"count {HARD}/delay.toml --rectangle -4 1 -30 30",
        f"threshold {HARD}/delay.toml --vary a --between 1 2 --near 1.5i --part real",
        f"produce {HARD}/convection.toml --index 1 --digits 10",
        "produce pipe-flow --param R=10000 --param m=5 --index 1 --digits 12",
        f"produce {HARD}/operators.toml --index 1 --digits 20",
        f"produce {HARD}/weighted-string.toml --index 1 --digits 10",
        "produce 'p^2 + 10*i*erf(3*x)' --on -1 1 --near 7.3+5.8i --digits 12",
    ],
    "stability": [
        f"count {EXAMPLES}/benard.toml --param R=1700 --rectangle 0 inf -inf inf",
        "count orr-sommerfeld --param R=5000 --rectangle -inf inf 0 inf",
        "count orr-sommerfeld --rectangle -inf inf 0 inf --digits 10",
        "produce orr-sommerfeld --index 1 --complete --digits 10",
        "threshold orr-sommerfeld --param alpha=1.02056 --vary R --between 5000 6000 --near 0.26 --part imaginary "
        "--digits 10 --complete",
        f"count {HARD}/front.toml --rectangle -0.1 inf -inf inf --digits 10",
        f"count {HARD}/shear-layer.toml --rectangle -1 1 0.05 0.5 --digits 8",
        f"produce {HARD}/weighted.toml --index 1,3 --complete --digits 12",
        f"produce {HARD}/drift.toml --index 1-2 --complete --digits 12",
    ],
    "powers": [f"produce 'p^2 + x^{k}' --index 1" for k in range(2, 33, 2)],
    "digits": ["produce 'p^2 + x^4' --index 1 --digits 10000", "produce cubic --index 1 --digits 3000"],
    "ladders": [
        "produce '(1 - 0.05i)*adag*a + 0.4*sz + 0.7*sx*(a + adag)' --index 1-5 --digits 30 --complete",
        "produce '(-2 - 0.1i)*adag*a + 0.5*adag^2*a^2 + 1.5*(a + adag)' --index 1-5 --digits 30 --complete",
        "produce '2*adag*a + a^2/2 + adag^2/4 + 1' --digits 30 --complete",
        "produce 'px^2 + py^2 + x^2 + y^2 + i/2*x*y^2' --index 1-6 --digits 10",
        f"produce {shlex.quote(str(ROOT / 'tests/data/lattices/finite-chain.toml'))}",
    ],
    "bounded": [
        f"produce {HARD}/edge.toml --near 0.3i",
        f"produce {HARD}/cells.toml --near 0",
        f"produce {EXAMPLES}/impurity.toml --near 2.8-0.4i",
        f"produce {HARD}/gaussian-defect.toml --near 3.8+0.8i",
        f"produce {HARD}/wall.toml --near 0.1-0.2i",
        f"produce {HARD}/wall.toml",
        f"count {HARD}/edge.toml --rectangle -0.3 0.3 -1 1",
        "count hatano-nelson --disc 4 1",
        "pseudospectrum hatano-nelson --at 0.5i",
        "produce ssh-edge --param v=0.98",
        "produce ssh-edge --param v=0.997",
    ],
    "collisions": [
        "exceptional-point lattice --vary alpha --between 0.5 0.6 --near -1.34 --digits 20",
        "exceptional-point lattice --vary alpha --between 1.85 1.95 --near 0.83 --digits 20",
        f"exceptional-point {MATHIEU} --vary q --between 1.4 1.5 --near 2.09 --digits 20",
    ],
    "critical": [
        "threshold orr-sommerfeld --param alpha=1.02056 --vary R --between 5000 6000 --near 0.26 --part imaginary",
        f"threshold {EXAMPLES}/benard.toml --vary R --between 1500 2000 --near 0 --part real",
        "exceptional-point 'p^2 + i*g*x' --on -1 1 --vary g --between 12 13 --near 7.1",
        "exceptional-point 'p^2 + i*x^3 + i*a*x' --vary a --between -3 -2 --near 1.3",
        "exceptional-point bender-boettcher --vary epsilon --between -0.65 -0.5 --near 3.8",
        f"exceptional-point {EXAMPLES}/mathieu-real.toml --vary q --start 1.5i --near 2.1",
        f"exceptional-point {EXAMPLES}/lindbladian.toml --vary W --between 0.1 0.4 --near -0.75",
        f"exceptional-point {EXAMPLES}/lossy-dimer.toml --vary g --between 0.1 0.33 --near 1-0.3i",
        f"exceptional-point {EXAMPLES}/trimer.toml --vary gamma --between 0.8 1.3 --near 0",
        "exceptional-point lattice --vary alpha --between 0 0.1 --near 10.1",
    ],
}
AUDITS = {"cubic.tex": "cubic", "quartic.csv": "p^2 + x^4", "long-range.tex": "long-range-lattice"}

Row = tuple[object, ...]


class Sizes(NamedTuple):
    floor_rounds: int
    peer: int
    chebyshev: int
    table_rows: int
    table_discs: int
    sweep_points: int
    jobs: dict[str, list[str]]


FULL = Sizes(
    floor_rounds=50,
    peer=162,  # the least at which the ten eigenvalues have 31 right decimals
    chebyshev=128,  # it gives the unstable mode to 30 decimals, where 120 gives 27
    table_rows=10_000,
    table_discs=200,
    sweep_points=200,
    jobs=JOBS,
)
SMALLEST = Sizes(
    floor_rounds=1,
    peer=16,
    chebyshev=16,
    table_rows=10,
    table_discs=3,
    sweep_points=2,
    jobs={name: [f"{lines[0]} --digits 8"] for name, lines in JOBS.items()},
)


class Run(NamedTuple):
    seconds: float
    megabytes: int
    status: int
    output: str


def compile_checkout(checkout: Path) -> None:
    """Pip does this on installing. Under PYTHONDONTWRITEBYTECODE, each run of a checkout would time the compiler."""
    for package in ("certify", "checker"):
        compileall.compile_dir(checkout / package, quiet=1)


def once(*arguments: object) -> Run:
    start = time.perf_counter()
    command = [sys.executable, *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
    output = process.stdout.read() if process.stdout else ""
    _, status, usage = os.wait4(process.pid, 0)
    # On a busy machine, set CPU_TIME=1 to get processor time in place of wall-clock time.
    seconds = usage.ru_utime + usage.ru_stime if os.environ.get("CPU_TIME") else time.perf_counter() - start
    return Run(seconds, usage.ru_maxrss // 1000, os.waitstatus_to_exitcode(status), output)


def timed(*arguments: object, statuses: tuple[int, ...] = (0, 3)) -> Run:
    runs = [once(*arguments)]
    if runs[0].status not in statuses:
        sys.exit(f"{shlex.join(map(str, arguments))} exits {runs[0].status}")
    if runs[0].seconds < REPEAT_BELOW:
        runs += [once(*arguments), once(*arguments)]
    return min(runs)


def shown(seconds: float) -> str:
    return f"{seconds:.2g}" if seconds < 10 else f"{seconds:.0f}"


def right_decimals(values: list[str]) -> int:
    """The fewest among the first ten eigenvalues. The reference values are good to 34."""
    errors = [abs(Fraction(value) - Fraction(REFERENCE[str(k)][0])) for k, value in enumerate(values, 1)]
    return math.floor(-math.log10(max(*errors, 1e-34)))


def peers(size: int) -> Iterator[Row]:
    yield "program", "time, s", "times ours", "memory, MB", "right decimals"
    ours = timed("-m", "certify", "produce")
    claims = json.loads(once("-m", "checker", "verify", "--json", "cubic.json").output)["claims"]
    yield (
        "`certify produce`",
        shown(ours.seconds),
        1,
        ours.megabytes,
        right_decimals([c["re"] for c in claims]),
    )
    for solver in ("scipy", "flint-approximate", "flint-rigorous", "mpmath"):
        run = timed(ROOT / "benchmarks/peer.py", solver, size)
        ratio = shown(run.seconds / ours.seconds)
        yield solver, shown(run.seconds), ratio, run.megabytes, right_decimals(run.output.split())


def flow_peers(size: int) -> Iterator[Row]:
    def right(parts: list[str]) -> int:
        errors = (abs(Fraction(a) - Fraction(b)) for a, b in zip(parts, UNSTABLE_MODE, strict=True))
        return math.floor(-math.log10(max(math.hypot(*errors), 1e-37)))

    yield "program", "time, s", "times ours", "memory, MB", "right decimals"
    ours = timed("-m", "certify", "produce", "orr-sommerfeld", "--index", 1, "-o", "out.json")
    [claim] = json.loads(once("-m", "checker", "verify", "--json", "out.json").output)["claims"]
    yield "`certify produce`", shown(ours.seconds), 1, ours.megabytes, right([claim["re"], claim["im"]])
    for solver in ("scipy", "flint"):
        run = timed(ROOT / "benchmarks/chebyshev.py", solver, size)
        yield (
            solver,
            shown(run.seconds),
            shown(run.seconds / ours.seconds),
            run.megabytes,
            right(run.output.split()),
        )


def jobs(lines: list[str]) -> Iterator[Row]:
    yield "`certify …`", "produce, s", "verify, s", "memory, MB", "file, kB"
    for line in lines:
        made = timed("-m", "certify", *shlex.split(line), "-o", "out.json")
        checked = timed("-m", "checker", "verify", "out.json")
        memory, size = max(made.megabytes, checked.megabytes), round(os.path.getsize("out.json") / 1000)
        yield (
            f"`{FOLDERS.sub('', line)}`",
            shown(made.seconds),
            shown(checked.seconds),
            memory,
            size,
        )


def audits() -> Iterator[Row]:
    yield "table", "time, s", "memory, MB", "exit"
    for table, operator in AUDITS.items():
        path = ROOT / "tests/data/tables" / table
        run = timed("-m", "certify", "audit", path, "--operator", operator, statuses=(0, 1))
        yield f"`{table}`", shown(run.seconds), run.megabytes, run.status


def long_audits(size: int, length: int) -> Iterator[Row]:
    """Tables that go through the eigenvalues k/7 of a diagonal matrix again and again, so most rows repeat."""
    entries = [f"{k} {k} {k / 7:.15f}" for k in range(1, size + 1)]
    header = ["%%MatrixMarket matrix coordinate real general", f"{size} {size} {size}"]
    Path("diagonal.mtx").write_text("\n".join([*header, *entries]))
    timed(*f"-m certify produce diagonal.mtx --index 1-{size} --digits 20 -o many.json".split())
    values = [(row % size + 1) / 7 for row in range(length)]
    tables = {
        "right digits": [f"{value:.{4 + row % 9}f}" for row, value in enumerate(values)],
        "wrong digits": [f"{value + (row + 2) * 1e-9:.12f}" for row, value in enumerate(values)],
        "wide intervals": [f"{value:.3f} ± {100 + row / 1000:.3f}" for row, value in enumerate(values)],
    }
    yield "rows", "time, s", "of which the checker, s", "memory, MB"
    checked = timed("-m", "checker", "verify", "many.json")
    for name, rows in tables.items():
        Path("long.csv").write_text("\n".join(["E", *rows]), encoding="utf-8")
        run = timed("-m", "certify", "audit", "long.csv", "--certificate", "many.json", statuses=(1,))
        yield name, shown(run.seconds), shown(checked.seconds), run.megabytes


def sweep(points: int) -> Iterator[Row]:
    """The last row shows what this machine gains from two processes that share nothing."""

    def seconds(count: int) -> float:
        with tempfile.TemporaryDirectory() as folder:
            run = once(
                *f"-m certify sweep lattice --vary alpha=0:2:{points} --jobs {count} -o".split(), folder
            )
        return sys.exit(f"a sweep exits {run.status}") if run.status else run.seconds

    yield "run", "time a sweep, s", "speed"
    with ThreadPoolExecutor(2) as pool:
        rounds = [(seconds(1), seconds(2), max(pool.map(seconds, (1, 1))) / 2) for _ in range(2)]
    times = list(map(min, *rounds))
    for name, best in zip(("`--jobs 1`", "`--jobs 2`", "two of `--jobs 1` at once"), times, strict=True):
        yield name, shown(best), f"{times[0] / best:.2f}"


def tables_at(sizes: Sizes) -> dict[str, Iterator[Row]]:
    return {
        "peers": peers(sizes.peer),
        **{name: jobs(lines) for name, lines in sizes.jobs.items()},
        "flow-peers": flow_peers(sizes.chebyshev),
        "audits": audits(),
        "long-audits": long_audits(sizes.table_discs, sizes.table_rows),
        "sweep": sweep(sizes.sweep_points),
    }


def main() -> None:
    names = ["floor", *tables_at(FULL)]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"{', '.join(names)}; by default all")
    parser.add_argument("--smallest", action="store_true", help="only show that each section still runs")
    options = parser.parse_args()
    sections, sizes = options.sections or names, SMALLEST if options.smallest else FULL
    tables = tables_at(sizes)
    if unknown := set(sections) - set(names):
        parser.error(f"no section is named {min(unknown)}")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    compile_checkout(ROOT)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in sections:
            print(f"\n## {name}\n", flush=True)
            if name == "floor":
                subprocess.run(
                    [sys.executable, ROOT / "benchmarks/floor.py", str(sizes.floor_rounds)], check=True
                )
            for number, row in enumerate(tables.get(name, ())):
                for cells in [row, ["---"] * len(row)][: 2 if number == 0 else 1]:
                    print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()

"""Compare this checkout with an earlier release, and with SciPy, in processor time: against.py RELEASE_FOLDER"""

import os
import shlex
import statistics
import sys
import tempfile
from pathlib import Path

from run import PEER_SIZE, ROOT, TABLE, compile_checkout, once, shown

# Each command, and how often it runs. The two programs take turns, since the machine's speed drifts.
WORK = [
    (f"-m certify {TABLE} --complete -o out.json", 1),
    ("-m checker verify out.json", 1),
    ("-m certify produce inverted-quartic --digits 10 -o out.json", 15),
]
PEER_RUNS = 30


def seconds(checkout: Path, folder: str, command: str) -> float:
    os.chdir(folder)
    os.environ["PYTHONPATH"] = str(checkout)
    run = once(*shlex.split(command))
    return sys.exit(f"{command} exits {run.status}") if run.status else run.seconds


def print_row(name: str, pairs: list[tuple[float, float]]) -> None:
    theirs, ours = map(statistics.median, zip(*pairs, strict=True))
    print(f"| {name} | {shown(theirs)} | {shown(ours)} | {theirs / ours:.2f} |", flush=True)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    release = Path(sys.argv[1]).resolve()
    os.environ |= {"CPU_TIME": "1", "OPENBLAS_NUM_THREADS": "1"}
    compile_checkout(release)
    compile_checkout(ROOT)
    print("| work | theirs, s | ours, s | theirs over ours |\n| --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as old, tempfile.TemporaryDirectory() as new:
        for command, runs in WORK:
            pairs = [(seconds(release, old, command), seconds(ROOT, new, command)) for _ in range(runs)]
            print_row(f"`{command.removeprefix('-m ').removesuffix(' -o out.json')}`", pairs)
        peer = f"{shlex.quote(str(ROOT / 'benchmarks/peer.py'))} scipy {PEER_SIZE}"
        pairs = [
            (seconds(ROOT, new, peer), seconds(ROOT, new, "-m certify produce")) for _ in range(PEER_RUNS)
        ]
        print_row("`certify produce`, against SciPy", pairs)
        os.chdir(ROOT)


if __name__ == "__main__":
    main()

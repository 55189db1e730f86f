"""Stop the commands at random moments, and look for hangs, orphans, tracebacks and damaged files.

Each command runs in a session and a folder of its own, and no other process is signalled. It needs a POSIX system.
"""

import argparse
import os
import pty
import random
import shlex
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from support import ARCHIVE

import checker

JOBS = {
    "produce": "certify produce cubic --index 1-30 -o out.json",
    "produce --jobs 2": "certify produce cubic --index 1-30 --jobs 2 -o out.json",
    "produce --complete": "certify produce cubic --index 1-12 --complete -o out.json",
    "sweep --jobs 2": "certify sweep lattice --vary alpha=0:1:45 --index 1 --digits 8 --jobs 2 -o out",
    "verify --time-limit": "checker verify --time-limit 600"
    + f" {shlex.quote(str(ARCHIVE / 'cubic-discs.json'))}" * 5,
}
EARLIER = (ARCHIVE / "potential.json").read_bytes()
HANG_SECONDS = 60
ORPHAN_SECONDS = 2  # that a worker may outlive a parent which the signal killed


class Stop(NamedTuple):
    after: float
    number: signal.Signals
    to_group: bool  # as a terminal sends Ctrl-C
    again_after: float | None
    on_terminal: bool  # so that progress is drawn
    has_earlier_file: bool


class Ending(NamedTuple):
    status: int | None  # None for a hang
    errors: str
    files: dict[str, bytes]
    orphans: int
    seconds: float  # from the last signal, or else from the start


def draw(dice: random.Random, seconds: float) -> Stop:
    return Stop(
        after=round(dice.uniform(0, seconds), 3),
        number=dice.choice([signal.SIGINT, signal.SIGTERM]),
        to_group=dice.random() < 0.5,
        again_after=dice.choice([None, None, None, 0, round(dice.uniform(0, 0.3), 3)]),
        on_terminal=dice.random() < 0.5,
        has_earlier_file=dice.random() < 0.5,
    )


def run(job: str, stop: Stop | None = None) -> Ending:
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(1) as reader:
        folder = Path(name)
        if stop and stop.has_earlier_file:
            (folder / "out.json").write_bytes(EARLIER)
        ours, theirs = pty.openpty() if stop and stop.on_terminal else os.pipe()
        command = [sys.executable, "-m", *shlex.split(JOBS[job])]
        process = subprocess.Popen(
            command, cwd=folder, stdout=subprocess.DEVNULL, stderr=theirs, start_new_session=True
        )
        os.close(theirs)
        errors = reader.submit(read_to_end, ours)
        try:
            for pause in [] if stop is None else [stop.after, stop.again_after]:
                if pause is not None and wait(process, pause) is None:
                    (os.killpg if stop.to_group else os.kill)(process.pid, stop.number)
            start = time.monotonic()
            status = wait(process, HANG_SECONDS)
            seconds = time.monotonic() - start
            orphans = survivors(process.pid)
        finally:
            if members(process.pid):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
        files = {
            str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()
        }
        return Ending(status, errors.result(), files, orphans, seconds)


def wait(process: subprocess.Popen[bytes], seconds: float) -> int | None:
    with suppress(subprocess.TimeoutExpired):
        return process.wait(seconds)
    return None


def read_to_end(descriptor: int) -> str:
    data = b""
    with suppress(OSError):  # that is how a terminal ends
        while chunk := os.read(descriptor, 4096):
            data += chunk
    os.close(descriptor)
    return data.decode(errors="replace")


def members(group: int) -> int:
    """How many processes of the group are alive."""
    listing = subprocess.run(["ps", "-A", "-o", "pgid=,stat="], capture_output=True, text=True, check=True)
    rows = map(str.split, listing.stdout.splitlines())
    return sum(int(owner) == group and not state.startswith("Z") for owner, state in rows)


def survivors(group: int) -> int:
    deadline = time.monotonic() + ORPHAN_SECONDS
    while (count := members(group)) and time.monotonic() < deadline:
        time.sleep(0.05)
    return count


def is_at_start(ending: Ending) -> bool:
    """Until `main` is called it is Python that answers Ctrl-C, with a traceback of its imports."""
    is_loading = any(
        sign in ending.errors for sign in ("in <module>", "<frozen ", "Fatal Python error: init")
    )
    return is_loading and "KeyboardInterrupt" in ending.errors and ", in main" not in ending.errors


def faults(stop: Stop, ending: Ending, unbroken: dict[str, bytes]) -> list[str]:
    if ending.status is None:
        return ["hang"]
    found = ["orphan"] * bool(ending.orphans)
    if not is_at_start(ending):
        if "Traceback" in ending.errors or "Exception ignored" in ending.errors:
            found.append("traceback")
        if ending.status not in (0, 130, -stop.number):
            found.append(f"exit status {ending.status}")
    if ending.status == 0 and not unbroken.items() <= ending.files.items():
        found.append("success without its files")
    if stop.has_earlier_file and ending.files.get("out.json") not in (
        EARLIER,
        unbroken.get("out.json", EARLIER),
    ):
        found.append("the earlier file is lost")
    for name, data in ending.files.items():
        if data in (unbroken.get(name), EARLIER):
            continue
        if name not in ("out.json", "out.partial.json"):
            found.append(f"leftover or damaged file {name}")
        elif checker.verify(data).verdict != "verified":
            found.append(f"damaged file {name}")
        elif stop.again_after is None and f"kept in {name}" not in ending.errors:
            found.append(f"no word of {name}")
    return found


def outcome(ending: Ending) -> str:
    if ending.status == 0:
        return "finished first"
    if is_at_start(ending):
        return "stopped in Python's imports"
    if ending.status != 130:
        return "ended by the signal"
    return "stopped, and kept its work" if "kept in" in ending.errors else "stopped, and kept nothing"


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=200, help="of runs that a signal reaches in time")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", choices=JOBS)
    options = parser.parse_args(arguments)
    signal.signal(
        signal.SIGINT, signal.default_int_handler
    )  # if it were ignored, the commands would inherit that
    dice, jobs = random.Random(options.seed), [options.only] if options.only else list(JOBS)
    unbroken = {job: run(job) for job in jobs}
    for job, ending in unbroken.items():
        if ending.status != 0:
            sys.exit(f"{job} fails even if it is left alone: {ending.errors}")
    lengths = {job: ending.seconds for job, ending in unbroken.items()}
    tally, stopped, failures, slowest = Counter[tuple[str, str]](), 0, 0, 0.0
    while stopped < options.count:
        job = jobs[stopped % len(jobs)]
        stop = draw(dice, lengths[job])
        ending = run(job, stop)
        tally[job, outcome(ending)] += 1
        slowest = max(slowest, ending.seconds)
        if found := faults(stop, ending, unbroken[job].files):
            failures += 1
            print(f"{job}: {', '.join(found)}\n{stop}\n{ending.errors[-3000:]}", flush=True)
        if ending.status != 0 or found:
            stopped += 1
        elif ending.seconds > lengths[job] / 2:
            print(f"{job}: it ran on for {ending.seconds:.1f} s\n{stop}", flush=True)
            failures += 1
    for (job, result), number in sorted(tally.items()):
        print(f"{number:5}  {job}: {result}")
    print(f"{failures} faults in {stopped} interruptions. The slowest took {slowest:.1f} s to end.")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())

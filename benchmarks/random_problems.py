"""Certify seeded random problems of every family, with no hand-set option, and judge each by an independent value."""

import argparse
import multiprocessing
import os
import random
import resource
import time
import traceback
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection
from typing import NamedTuple

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from drawn.case import Case, Value

import certify

# A seed's family is the entry at its remainder. A family with few parameters gets a small share.
ROTA = [
    *["potentials", "lattices", "equations", "ladders", "matrices"] * 2,
    *["potentials", "chains", "pencils", "lattices", "equations"],
    *["potentials", "chains", "pencils", "matrices", "examples"],
    *["stability", "bounded"] * 2,
]
OFF_ROTA = ["mixed_wells"]
VALUE_ALONE = " (the value is judged, but not its place)"
JUDGE_SECONDS = 25
USELESS = 1e-4  # a reference that is less accurate than this, relative to its size, judges nothing


class Result(NamedTuple):
    outcome: str  # certified, refused, wrong, unjudged, crashed or stopped
    seconds: float  # of processor time, without the reference's
    detail: str = ""


def case_of(seed: int, family: str) -> Case:
    case: Case = import_module(f"drawn.{family}").draw_case(random.Random(seed))
    return case


def judged(case: Case, found: certify.Certificate) -> tuple[str, str]:
    """Each index must have a disc that holds its reference value, in the place that the index gives it."""
    discs = [disc for disc in found.eigenvalues for _ in range(disc.multiplicity)]
    try:
        reference, remark = _reference(case, list(map(complex, discs)))
    except ArithmeticError as error:
        return "unjudged", str(error)
    for position, index in enumerate(case.indices):
        value, error = reference[index]
        if error > USELESS * (1 + abs(value)):
            return "unjudged", f"index {index} has the reference {value}, with an error of {error:.0e}"
        disc = discs[position] if position < len(discs) else None
        # The reference cannot order two real parts that agree within its errors.
        tied = [
            other for other in reference.values() if abs((other.value - value).real) <= error + other.error
        ]
        if (
            disc is not None
            and not _holds(disc, reference[index])
            and any(_holds(disc, other) for other in tied)
        ):
            remark = VALUE_ALONE
        elif disc is None or not _holds(disc, reference[index]):
            return "wrong", f"index {index} is {value}, and the certificate has {disc and complex(disc)}"
        if (
            case.options.get("complete")
            and disc.index is not None
            and index - disc.index not in range(disc.multiplicity)
        ):
            return "wrong", f"index {index} is numbered {disc.index}"
    return "certified", remark


def _holds(disc: certify.Eigenvalue, known: Value) -> bool:
    return abs(complex(disc) - known.value) <= known.error + float(disc.radius) + 1e-14 * abs(known.value)


def _reference(case: Case, found: list[complex]) -> tuple[dict[int, Value], str]:
    try:
        return case.reference(), ""
    except ArithmeticError:
        if case.nearby is None:
            raise
    return dict(zip(case.indices, map(case.nearby, found), strict=False)), VALUE_ALONE


def attempt(seed: int, family: str, limit: int, pipe: Connection) -> None:
    case, start = case_of(seed, family), time.process_time()
    resource.setrlimit(resource.RLIMIT_CPU, (limit + 1, resource.RLIM_INFINITY))
    try:
        index = None if "near" in case.options else case.indices
        found = certify.produce(case.source, index=index, progress=False, **case.options)
    except (certify.NotCertifiedError, certify.InputError) as error:
        return pipe.send(Result("refused", time.process_time() - start, str(error)))
    except Exception:
        return pipe.send(Result("crashed", time.process_time() - start, traceback.format_exc()))
    seconds = time.process_time() - start
    pipe.send(Result("unjudged", seconds, f"it is proved, but the reference needs over {JUDGE_SECONDS} s"))
    resource.setrlimit(
        resource.RLIMIT_CPU, (int(time.process_time()) + JUDGE_SECONDS, resource.RLIM_INFINITY)
    )
    outcome, detail = judged(case, found)
    pipe.send(Result(outcome, seconds, detail))


def run(seed: int, family: str, limit: int) -> Result:
    """In a process of its own, so that a limit or an abort ends this problem alone."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["certify.api.produce", "scipy.linalg"])
    ours, theirs = context.Pipe(duplex=False)
    child = context.Process(target=attempt, args=(seed, family, limit, theirs))
    child.start()
    theirs.close()
    results: list[Result] = []
    with suppress(EOFError):
        while True:
            results.append(ours.recv())
    child.join()
    return (
        results[-1]
        if results
        else Result("stopped", limit, f"the process ended with status {child.exitcode}")
    )


def described(case: Case) -> str:
    return f"{str(case.source)[:600]} index={list(case.indices)} {case.options}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--seeds", type=int, nargs="+", help="these seeds alone")
    parser.add_argument("--only", nargs="+", choices=sorted(set(ROTA)), help="skip the other families")
    parser.add_argument("--family", choices=sorted({*ROTA, *OFF_ROTA}), help="draw every seed from this one")
    parser.add_argument("--limit", type=int, default=300, help="seconds of processor time for each problem")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    seeds = options.seeds or range(options.first, options.first + options.count)
    families = {seed: options.family or ROTA[seed % len(ROTA)] for seed in seeds}
    seeds = [seed for seed in seeds if not options.only or families[seed] in options.only]
    outcomes: Counter[str] = Counter()
    with ThreadPoolExecutor(options.jobs) as pool:
        results = pool.map(lambda seed: run(seed, families[seed], options.limit), seeds)
        for seed, result in zip(seeds, results, strict=True):
            outcome = result.outcome + (result.detail if result.outcome == "certified" else "")
            outcomes[outcome] += 1
            print(
                f"seed {seed} ({families[seed]}): {outcome}, {result.seconds:.1f} s",
                flush=True,
            )
            if result.outcome != "certified":
                print(f"  {described(case_of(seed, families[seed]))}\n  {result.detail}", flush=True)
    print(
        f"Of {len(seeds)} problems:", ", ".join(f"{count} {name}" for name, count in outcomes.most_common())
    )
    return int(outcomes["certified"] < len(seeds))


if __name__ == "__main__":
    raise SystemExit(main())

"""The speed of matrices: python benchmarks/matrices.py JOB..., where a job is a size, `sparse`, `band` or `fox-li`.

Each job runs in this process, and its times are CPU times. Give one job at a time to see its own memory.
"""

import resource
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from flint import acb_mat, ctx
from scipy import sparse

import certify

ARB_BITS = 128  # at this precision Arb's balls have radii below 1e-31
LARGEST_PEER = 200
GRID = 100
POINTS = 1000
VELOCITY = (10, 5)


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def convection_diffusion() -> Any:
    """Δu − v·∇u on the unit square, by central differences, with u = 0 on the boundary."""
    h, line = 1 / (GRID + 1), np.ones(GRID - 1)
    across, up = (
        sparse.diags([line * (1 + v * h / 2), np.full(GRID, -2.0), line * (1 - v * h / 2)], [-1, 0, 1]) / h**2
        for v in VELOCITY
    )
    return sparse.kronsum(across, up)


def brusselator() -> Any:
    """The Jacobian at its Hopf point, on 1,000 points, with the two species side by side."""
    second = sparse.diags([1.0, -2.0, 1.0], [-1, 0, 1], (POINTS, POINTS)) * ((POINTS + 1) / 0.51302) ** 2
    reaction = np.array([[4.45, 4], [-5.45, -4]])
    return sparse.kron(second, np.diag([0.008, 0.004])) + sparse.kron(sparse.eye(POINTS), reaction)


def run(job: str) -> None:
    options: dict[str, Any]
    if job == "sparse":
        source, options = convection_diffusion(), {"index": "1-3", "order": "largest-real", "digits": 12}
    elif job == "band":
        source, options = (
            brusselator(),
            {"index": "1-4", "order": "largest-real", "complete": True, "digits": 12},
        )
    elif job == "fox-li":
        source, options = "huygens-fresnel", {"parameters": {"F": "64*pi", "M": 1}, "digits": 10}
    else:
        real, imaginary = np.random.default_rng(0).standard_normal((2, int(job), int(job)))
        source, options = real + 1j * imaginary, {"index": f"1-{job}", "complete": True}
    seconds, certificate = timed(lambda: certify.produce(source, progress=False, **options))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1000
    checking, report = timed(certificate.verify)
    print(
        f"{job}: {report.verdict}; produce {seconds:.3g} s, verify {checking:.3g} s, {megabytes} MB",
        flush=True,
    )
    if job.isdigit() and int(job) <= LARGEST_PEER:
        with ctx.workprec(ARB_BITS):
            peer, values = timed(acb_mat(source.tolist()).eig)
        radius = max(float(value.rad()) for value in values)
        print(f"  acb_mat.eig: {peer:.3g} s, {peer / seconds:.2g} times ours, with radii up to {radius:.1e}")


if __name__ == "__main__":
    certify.produce(
        np.random.default_rng(0).standard_normal((20, 20)), complete=True, progress=False
    )  # imports
    for name in sys.argv[1:]:
        run(name)

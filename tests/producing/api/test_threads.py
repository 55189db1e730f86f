"""Threads share FLINT's precision, and must get what they would get alone."""

import sys
from concurrent.futures import ThreadPoolExecutor

import flint
import pytest

import certify
import checker

JOBS = [("cubic", 8, 1), ("lattice", 40, 1), ([[1, 2], [3j, 4]], 90, 1), ("p^2 + x^4", 20, 2)]


@pytest.fixture
def eager_switching():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(interval)


def work(job):
    source, digits, jobs = job
    certificate = certify.produce(source, index=[1, 2], digits=digits, jobs=jobs, progress=False)
    figures = [(each.radius, each.value, each.ltp_constant) for each in certificate.eigenvalues]
    return certificate.data, checker.verify(certificate.data).verdict, figures


@pytest.mark.usefixtures("eager_switching")
def test_threads_get_what_one_thread_gets():
    precision, alone = flint.ctx.prec, list(map(work, JOBS))
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(work, JOBS * 2)) == alone * 2
    assert flint.ctx.prec == precision

"""How problems, engines and the checker's refusals are joined."""

import attrs
import pytest
from gmpy2 import mpq

import certify
from certify.band.engine import BandEngine
from certify.core.cost import Cost
from certify.core.problem import Problem
from certify.core.regions import Rectangle
from certify.core.runners import Runner
from certify.families.registry import NAMES, named_example
from certify.prove.count import certify_count
from certify.prove.eigenvalues import certify_eigenvalues
from certify.prove.request import Request

MATRIX = certify.operator([[1, 1], [0, 3]])


class Fixed:
    def cost(self, problem, seed, digits):
        return Cost()

    def adapted(self, discs_only, has_fallback):
        return self


@attrs.define
class Borrowed(Fixed):
    """An engine that gets its claims from the matrix, and spoils those of its first efforts."""

    name: str = "borrowed"
    spoiled: int = 0
    efforts: list = attrs.Factory(list)

    def prove(self, problem, seed, digits, effort):
        self.efforts.append(effort)
        witness = BandEngine().prove(MATRIX, seed, digits, effort)
        change = {"centre": ["2", "0"]} if effort < self.spoiled else {}
        return attrs.evolve(witness, claim=witness.claim | change, surround=None)


class Failing(Fixed):
    name = "failing"

    def prove(self, problem, seed, digits, effort):
        raise certify.NotCertifiedError("out of reach")


class WithoutBasis(Problem):
    engines = display = from_statement = None
    remarks = ("Note: a remark.",)

    def __init__(self, *engines):
        self.engines = engines

    def statement(self):
        return MATRIX.statement()

    def spectrum(self, count):
        return MATRIX.spectrum(count)


def first(problem, engine=None, complete=False):
    return certify_eigenvalues(Request(problem, 10, engine=engine), [1], [], complete, Runner())


def test_the_next_engine_takes_over_unless_one_is_named():
    problem = WithoutBasis(Failing(), Borrowed())
    assert complex(first(problem).eigenvalues[0]) == pytest.approx(1)
    with pytest.raises(certify.NotCertifiedError, match="out of reach"):
        first(problem, "failing")
    with pytest.raises(certify.InputError, match="failing or borrowed"):
        first(problem, "band")


def test_a_refused_claim_is_made_again_with_more_effort():
    engine = Borrowed(spoiled=2)
    assert first(WithoutBasis(engine)).verdict == "verified"
    assert engine.efforts == [0, 1, 2]
    with pytest.raises(certify.NotCertifiedError, match="could not confirm the claim"):
        first(WithoutBasis(Borrowed(spoiled=3)))


def test_a_partial_certificate_keeps_the_remarks():
    with pytest.raises(certify.NotCertifiedError, match="no index is proved: no method") as failure:
        first(WithoutBasis(Borrowed()), complete=True)
    assert failure.value.certificate.notes == WithoutBasis.remarks


def test_a_count_that_no_method_serves_is_refused():
    with pytest.raises(certify.InputError, match="no method can count"):
        certify_count(
            Request(WithoutBasis(Borrowed()), 5), Rectangle(*map(mpq, (0, 2, -1, 1))), None, Runner()
        )


@pytest.mark.parametrize("name", NAMES)
def test_a_named_operator_has_its_listed_order_and_a_method_for_indices(name):
    operator = certify.operator(name)
    assert operator.order == named_example(name).order
    assert operator.methods[0].proves_indices == operator.is_ordered == named_example(name).has_order


def test_verbose_shows_the_steps_and_changes_no_result(command):
    arguments = ("produce", "--index", 1, "--digits", 5)
    status, output, steps = command(*arguments, "--verbose")
    assert "the band engine starts from" in steps
    assert "the checker's verdict on 1 claim" in steps
    assert command(*arguments) == (status, output, "")

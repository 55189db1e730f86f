"""Ladder operators, spins and several dimensions."""

import json
import random
import re

import numpy as np
import pytest
from oracle import falsehoods
from support import ROOT, encloses, read_problem, sampled

import certify
from certify.readers.ladder import read_ladder
from checker.band.tiles import full
from checker.core.errors import InvalidError
from checker.core.schema import Node

REFERENCE = json.loads((ROOT / "tests/data/ladders.json").read_text())
RABI = "a†a + 0.4*σz + 0.7*σx*(a + a†)"
SPINS = {"sx": [[0, 1], [1, 0]], "sy": [[0, -1j], [1j, 0]], "sz": [[1, 0], [0, -1]], "sp": [[0, 1], [0, 0]]}


def random_terms(seed):
    draw = random.Random(seed)
    terms = [(complex(1, draw.randint(-3, 3) / 10), ["adag", "a"]), (draw.randint(1, 9) / 10, ["sz"])]
    terms += [(0.25, ["adag", "a", "adag", "a"])] * (seed % 3 == 0)
    for length in (0, 1, 1, 2):
        word = [draw.choice(list(SPINS)), *draw.choices(["a", "adag"], k=length)]
        terms.append((complex(draw.randint(1, 9), draw.randint(-9, 9)) / (40 if length == 2 else 10), word))
    return terms


def written(terms):
    return " + ".join(f"({c.real} + {c.imag}i)*{'*'.join(word)}" for c, word in terms)


@pytest.mark.parametrize("formula", [formula for formula in REFERENCE if "adag" in formula])
def test_one_mode_encloses_its_reference_values(formula):
    report = certify.produce(formula, index="1-5", digits=30, complete=True).report
    assert [claim["index"] for claim in report.claims] == [1, 2, 3, 4, 5]
    assert all(encloses(claim, *REFERENCE[formula][str(claim["index"])]) for claim in report.claims)


def test_two_dimensions_enclose_the_reference_value():
    [formula] = (formula for formula in REFERENCE if "py" in formula)
    [claim] = certify.produce(formula, index=1, digits=10).report.claims
    assert encloses(claim, *REFERENCE[formula]["1"])


def test_swanson_has_its_closed_form():
    """The levels are (n + 1/2)·√(ω² − 4αβ), and the root is 4."""
    claims = certify.produce("5*(a†a + 1/2) + 9/4*a^2 + a†^2", index="1-3", complete=True).report.claims
    assert [encloses(claim, 4 * n + 2) and claim["real"] for n, claim in enumerate(claims)] == [True] * 3


@pytest.mark.parametrize("seed", sampled(range(30), usual=range(6)))
def test_a_random_operator_has_its_band_and_its_first_four(seed):
    terms = random_terms(seed)
    lowering = np.kron(np.diag(np.sqrt(np.arange(1.0, 14)), 1), np.eye(2))
    letters = {"a": lowering, "adag": lowering.T} | {s: np.kron(np.eye(14), m) for s, m in SPINS.items()}
    explicit = sum(c * np.linalg.multi_dot([np.eye(28), *map(letters.get, word)]) for c, word in terms)
    rows = (
        read_problem(Node(certify.operator(written(terms)).statement())).basis(Node({"quanta": 9})).rows(20)
    )
    assert np.allclose(np.array(full(rows, 20).tolist(), complex), explicit[:20, :20], atol=1e-12)
    report = certify.produce(written(terms), index="1-4", digits=8).report
    assert (report.verdict, falsehoods(report)) == ("verified", [])
    assert sum(claim["multiplicity"] for claim in report.claims) >= 4


@pytest.mark.parametrize(
    "formula",
    [
        r"a^\dagger a + 0.4\sigma_z + 0.7\sigma_x (a + a^{\dagger})",
        "a*adag - 1 + 0.4sz + 0.7(sp + sm)(a^† + a)",
        "adag*a + [[0.4, 0], [0, -0.4]] - 0.7i*sy*sz*(a + adag)",
    ],
)
def test_spellings_and_orders_of_factors(formula):
    assert certify.operator(formula).statement() == certify.operator(RABI).statement()


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("a†a + x^2", "both ways"),
        ("px^2 + py^2 + x^2 + y^2 + x^2*y^2", "x^2*y^2 is too strong"),
        ("a†a + i*(a + a†)^4", "a^4 grows too fast"),
        ("a†a + c*(a + a†)", "give c a value"),
        ("a†a + exp(a)", "must be a polynomial"),
    ],
)
def test_a_refusal_names_its_cause(formula, cause):
    with pytest.raises(certify.InputError, match=re.escape(cause)):
        certify.operator(formula)


def test_the_map_of_a_ground_state_is_its_gaussian():
    [claim] = certify.produce("px^2 + py^2 + x^2 + 4*y^2", index=1, digits=6).claims
    across, up, moduli = claim.eigenfunction.modulus_map
    gaussian = np.exp(-(across.points[:, None] ** 2) / 2 - up.points**2) * 2**0.25 / np.pi**0.5
    assert np.allclose(moduli, gaussian, atol=5e-3)


@pytest.mark.parametrize(
    ("formula", "words", "printed"),
    [
        (RABI, "7/10*adag*sigma_x", r"0.7 a^{\dagger} \sigma_{x}"),
        ("adag*a + (a*sp + adag*sm)/5", "1/5*adag*sigma_m", r"0.2 a \sigma_{+}"),
        (
            "adag*a + i*sy1*sz3/3 + pi*sp3*(a + sx1)/9",
            "1/3*i*sigma_y1*sigma_z3",
            r"i \sigma_{y1} \sigma_{z3}",
        ),
    ],
)
def test_spins_print_as_pauli_matrices_that_read_back_as_the_same_operator(formula, words, printed):
    ladder = read_ladder(formula, {}, None)
    text = str(read_problem(Node(ladder.statement()))).removeprefix("the operator ")
    assert words in text
    assert read_ladder(text, {}, None).statement() == ladder.statement()
    assert printed in type(ladder).from_statement(ladder.statement()).typeset().phrase


@pytest.mark.parametrize("spins", [["1", "2"], ["7"], ["", ""]])
def test_the_spins_must_make_up_the_levels(spins):
    with pytest.raises(InvalidError, match="operator/spins"):
        read_problem(Node(read_ladder(RABI, {}, None).statement() | {"spins": spins}))

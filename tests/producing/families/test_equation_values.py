"""Proved eigenvalues of differential equations, against reference values, closed forms and the band engine."""

import json
import math
import random
from fractions import Fraction

import pytest
from support import ROOT, encloses, sampled

import certify

PROBLEMS = ROOT / "tests/data/problems"
REFERENCE = json.loads((ROOT / "tests/data/problems.json").read_text())  # not by this project's method
SLOW = ("orr-sommerfeld.toml R=1000000", "bender-boettcher.toml epsilon=4", "coffey-evans.toml", "p^2 + x^20")
FIXED = {"domain": [0, 1], "conditions": ["u(0) = 0", "u(1) = 0"]}


def claims(source, **options):
    certificate = certify.produce(source, progress=False, **{"digits": 5, **options})
    assert certificate.verdict == "verified"
    return certificate.report.claims


def meet(one, other):
    return encloses(one, other["re"], other["im"], Fraction(other["radius"]))


@pytest.mark.parametrize("case", [case for case in REFERENCE if case not in SLOW])
def test_a_case_encloses_its_first_reference_value(case):
    name, *settings = case.split()
    parameters = dict(setting.split("=") for setting in settings)
    digits = 6 if "inf" in (PROBLEMS / name).read_text() else 30  # rays are slow
    [claim] = claims(PROBLEMS / name, parameters=parameters, index=1, digits=digits)
    assert encloses(claim, *REFERENCE[case]["1"])
    assert Fraction(claim["radius"]) <= Fraction(1, 10**digits)


CLOSED_FORMS = {
    "Scarf II": ("p^2 - 7.2*sech(x)^2 + 2.16*i*sech(x)*tanh(x)", ["-4.84"]),
    "Morse": ("p^2 + 25*(exp(-2x) - 2*exp(-x))", ["-20.25"]),
    "hydrogen": (
        {"equation": "-u'' - 2/x*u = lambda*u", "domain": [0, "inf"], "conditions": ["u ~ x"]},
        ["-1", "-1/4"],
    ),
}


@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_closed_forms(name):
    source, levels = CLOSED_FORMS[name]
    for claim, level in zip(claims(source, index=range(1, len(levels) + 1)), levels, strict=True):
        assert encloses(claim, level, error=0)


@pytest.mark.parametrize(("epsilon", "name"), [(1, "cubic"), (2, "inverted-quartic")])
def test_bender_boettcher_meets_the_band_engine(epsilon, name):
    wedges = claims("bender-boettcher", parameters={"epsilon": epsilon}, index=1)
    assert meet(*wedges, *claims(name, index=1, engine="band"))


@pytest.mark.parametrize("seed", sampled(range(3), usual=[0]))
def test_both_engines_meet_on_a_random_potential(seed):
    draw = random.Random(seed)
    terms = [
        f"({draw.randint(1, 9)}/5 + {draw.randint(-9, 9)}/5*i)*x^{k}" for k in range(1, 2 + seed % 2 * 2 + 1)
    ]
    formula = " + ".join(["p^2", *terms])
    assert meet(*claims(formula, index=2, engine="band"), *claims(formula, index=2, engine="determinant"))


def test_advection_diffusion_turns_to_the_determinant():
    [claim] = claims("advection-diffusion", parameters={"epsilon": "1/2"}, index=1, digits=30)
    assert encloses(claim, *REFERENCE["advection.toml"]["1"])


def test_jordan_chains_are_clusters_of_two():
    found = claims(PROBLEMS / "jordan-chains.toml", index="2-5")
    assert [claim["multiplicity"] for claim in found] == [2, 2]
    assert encloses(found[0], 4) and encloses(found[1], 16)


@pytest.mark.parametrize(
    ("name", "indices"),
    [("airy-box.toml", [1, 2, 5, 6]), pytest.param("coffey-evans.toml", [4], marks=pytest.mark.repeat)],
)
def test_indices_are_proved(name, indices):
    found = claims(PROBLEMS / name, index=indices, complete=True)
    assert [claim["index"] for claim in found] == indices
    assert all(encloses(claim, *REFERENCE[name][str(claim["index"])]) for claim in found)


@pytest.mark.parametrize(("name", "count"), [("no-eigenvalues.toml", 0), ("airy-box.toml", 2)])
def test_counts(name, count):
    certificate = certify.count(PROBLEMS / name, rectangle=(30, 50, -30, 30), digits=5, progress=False)
    assert certificate.report.claims[-1]["count"] == count


@pytest.mark.parametrize(
    "equation",
    [
        {"equation": "-0.01*u'' + u' = lambda*u"},
        {"equations": ["u' = v", "-0.01*v' + v = lambda*u"], "unknowns": ["u", "v"]},
    ],
)
def test_a_strong_drift(equation):
    [claim] = claims(equation | FIXED, index=1)
    assert encloses(claim, 25 + math.pi**2 / 100, error=Fraction(1, 10**12))


def test_the_default_selection_stops_at_a_continuum_and_says_so():
    count, [note] = certify.operator("p^2 - 12*sech(x)^2").default_selection()
    assert count == 3 and "stops at eigenvalue 3" in note


def test_an_eigenvalue_at_which_the_determinant_is_exactly_zero():
    problem = {"equation": "u'' = u", "domain": [0, 1], "conditions": ["u(0) = 0", "(lambda - 3)*u'(0) = 0"]}
    [claim] = claims(problem, near=3)
    assert encloses(claim, 3, 0)

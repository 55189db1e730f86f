"""A spoiled certificate is refused, or is still true."""

import json
import re
from collections import Counter

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mutation import ORIGINALS, judge
from oracle import falsehoods
from support import ARCHIVE, SMALL, archived, edited, sampled, scaled, verify

import checker
from checker import registry


@pytest.mark.parametrize("first", sampled(range(0, 2000, 250), usual=[0]))
def test_mutants_are_refused_or_true(first):
    results = {seed: judge(seed) for seed in range(first, first + 250)}
    assert {seed: problems for seed, (_, problems) in results.items() if problems} == {}
    verdicts = Counter(verdict for verdict, _ in results.values())
    assert min(verdicts[name] for name in ("verified", "rejected", "invalid")) > 12


@pytest.mark.parametrize("name", ORIGINALS)
def test_the_oracle_agrees_with_each_original(name):
    report = checker.verify(ORIGINALS[name])
    assert (report.reason, falsehoods(report)) == (None, [])


def test_the_originals_use_every_family_rule_and_method():
    used = {
        pair for path in ORIGINALS.values() for pair in re.findall(r'"(\w+)": ?"([^"]*)"', path.read_text())
    }
    tables = {
        "family": registry.FAMILIES,
        "rule": registry.RULES | registry.ORDER_RULES,
        "name": registry.METHODS,
    }
    assert {(key, name) for key, table in tables.items() for name in table} <= used


@pytest.mark.parametrize(
    ("name", "lie"),
    [
        ("potential", {"re": "1.156268"}),
        ("potential", {"index": 2}),
        ("potential", {"condition": ["1.6151", "1.6152"]}),
        (
            "potential",
            {"ltp": {"order": 1, "constant": "1.5", "centre": ["1.1562671", "0"], "radius": "0.01"}},
        ),
        ("index-lyapunov", {"real": True}),
        ("cluster", {"multiplicity": 4}),
        ("characteristic", {"re": "-0.3182"}),
        ("weighted-rays", {"re": "-1.0001"}),
        ("weighted-singular", {"multiplicity": 2}),
        ("weighted-channels", {"re": "0.945"}),
        ("weighted-irregular", {"im": "1.523"}),
        ("spectrum", {"index": 1}),
        ("pencil", {"condition": ["1", "1.1"]}),
        ("pencil-polynomial", {"index": 1}),
        ("places", {"places": [2, 2]}),
        ("count-cover", {"count": 2}),
        ("count-deflation", {"count": 1}),
        ("count-low-rank", {"count": 0}),
        ("count-norm", {"region": {"shape": "rectangle", "re": ["-inf", "inf"], "im": ["-inf", "inf"]}}),
        ("index-low-rank", {"index": 3}),
        ("index-degree", {"index": 1}),
        ("spectrum-disc", {"fredholm_index": -1}),
        ("count-bounded", {"count": 2}),
        ("count-bounded", {"region": {"shape": "disc", "centre": ["0", "0"], "radius": "0.9"}}),
        ("resolvent-bounded", {"lower": "0.15"}),
        ("threshold-bounded", {"level": "1e-6"}),
        ("real-collision-bounded", {"re": "4.001"}),
        ("spectrum-disc", {"radius": "1.1"}),
        ("resolvent", {"upper": "0.01"}),
        ("finite-model", {"upper": "1"}),
        ("finite-model", {"lower": "3"}),
        ("angle", {"sine": ["0.5", "0.6"]}),
        ("exceptional-point-matrix", {"interval": ["0.5", "0.6"]}),
        ("threshold", {"level": "0.143"}),
        ("threshold-others", {"conjugate": False}),
        ("threshold-others", {"grow": "below"}),
        ("real-collision", {"multiplicity": 3}),
        ("real-collision-equation", {"re": "7.11"}),
        ("complex-collision", {"parameter_disc": {"re": "0.2", "im": "0.001", "radius": "1e-5"}}),
        ("equation-interval", {"index": 1}),
        ("equation-interval", {"condition": ["1.06", "1.0627"]}),
        ("typed-equation", {"re": "2.58"}),
        ("equation-bloch", {"real": True}),
        ("equation-system", {"re": "0.17227641"}),
        ("equation-jordan", {"multiplicity": 3}),
        (
            "equation-jump",
            {"ltp": {"order": 1, "constant": "1.368", "centre": ["3.5", "0"], "radius": "0.01"}},
        ),
        ("equation-orr-sommerfeld", {"im": "-0.33560244"}),
        ("equation-singular", {"re": "2.690825"}),
        ("equation-rays", {"im": "0.45509"}),
        ("count-determinant", {"count": 3}),
        ("count-subspaces", {"count": 3}),
        ("count-discs", {"count": 1}),
        ("subspaces-interval", {"re": "2.62730312"}),
        ("subspaces-joined", {"im": "0.460929"}),
        ("subspaces-singular", {"re": "2.69082454"}),
        ("subspaces-rays", {"im": "0.45508987"}),
        ("subspaces-slope", {"re": "-15.74452968"}),
        ("subspaces-mirror", {"im": "0.39174364"}),
        ("subspaces-conjugate-mirror", {"re": "2.62730312"}),
        ("subspaces-cluster", {"multiplicity": 3}),
        ("subspaces-fourth-order", {"re": "51.788478"}),
        ("count-wronskian", {"count": 7}),
        *(
            (name, {"re": "9.87"})
            for name in SMALL
            if re.match("adv|bounded-lattice|chain|huy|inv|lad|latt|long|matrix|pap|strip", name)
        ),
        ("determinant-potential", {"re": "1.156268"}),
        ("determinant-advection-diffusion", {"re": "1.1672346"}),
    ],
)
def test_the_oracle_catches_a_lie(name, lie):
    report = verify(archived(name))
    assert falsehoods(attrs.evolve(report, claims=(*report.claims[:-1], report.claims[-1] | lie)))


def test_the_oracle_judges_an_equation_at_both_ends_of_its_parameter():
    document = json.loads(ORIGINALS["varied equation-threshold"].read_text())
    report = verify(document | {"claims": [document["claims"][0]["eigenvalue"]]})
    assert falsehoods(report) == []
    operator, problem = (
        re.sub(r"in \[.*?\]", "in [2, 3]", text, count=1) for text in (report.operator, report.problem)
    )
    assert len(falsehoods(attrs.evolve(report, operator=operator, problem=problem))) == 1


@settings(max_examples=60)
@given(
    st.sampled_from(["potential", "lattice", "matrix"]),
    st.integers(2, 300),
    st.integers(-9, 0),
    st.integers(0, 3),
)
def test_a_spoiled_vector_at_any_precision_is_refused_or_true(name, precision, exponent, position):
    spoiled = {
        "claims/0/precision": precision,
        f"claims/0/right/vector/re/{position}": lambda entry: str(round(int(entry) * (1 + 10.0**exponent))),
        "claims/0/right/residual": lambda ends: ["0", scaled(2)(ends[1])],
        "claims/0/radius": scaled(3),
        "claims/0/angle": scaled(3),
        "claims/0/condition": ["1", "3"],
    }
    report = verify(edited(archived(name), spoiled))
    assert report.verdict == "rejected" or falsehoods(report) == []


@settings(max_examples=300)
@given(
    st.sampled_from([name for name in SMALL if name in ORIGINALS]),
    st.floats(0, 1),
    st.integers(0, 20),
    st.binary(max_size=6),
)
def test_damaged_bytes_give_a_verdict(name, place, dropped, inserted):
    data = (ARCHIVE / f"{name}.json").read_bytes()
    start = int(place * len(data))
    report = checker.verify(data[:start] + inserted + data[start + dropped :])
    assert "\n" not in report.reason if report.reason else falsehoods(report) == []


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.text(max_size=4),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=4), inner, max_size=3),
)


@given(st.sampled_from(["operator", "claims", "order"]), JSON.filter(lambda value: value is not None))
def test_foreign_json_is_invalid(key, value):
    assert checker.verify(json.dumps(archived("potential") | {key: value}).encode()).verdict == "invalid"

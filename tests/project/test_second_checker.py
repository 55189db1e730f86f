"""The second checker: its verdicts, its arithmetic, and its agreement with the first."""

import ast
import csv
import json
import random
import re
import shutil
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from pathlib import Path

import mpmath
import pytest
from agreement import UNEXPLAINED, compare, comparison, originals, second_verdict, stored
from support import ARCHIVE, ROOT, archived, edited

from certify.cli import main as certify
from second_checker import second_checker
from second_checker.second_checker import ONE, ZERO, Complex, Disc, Model, Refusal

SOURCE = Path(second_checker.__file__)
MAX_LINES = 920


def gaussian(real, imaginary=0):
    return Complex(Fraction(real), Fraction(imaginary))


def test_it_is_short_and_uses_only_the_standard_library_and_no_float():
    source = SOURCE.read_text(encoding="utf-8")
    nodes = list(ast.walk(ast.parse(source)))
    imported = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    imported |= {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    assert {name.split(".")[0] for name in imported} <= sys.stdlib_module_names
    assert not any(isinstance(node, ast.Assert) for node in nodes)
    assert not any(isinstance(node, ast.Constant) and type(node.value) in (float, complex) for node in nodes)
    assert source.count("\n") < MAX_LINES


def test_the_copy_in_a_bundle_verifies_the_papers_table_with_nothing_installed(tmp_path):
    assert certify(["bundle", str(ARCHIVE / "cubic-discs.json"), "-o", str(tmp_path / "proof.zip")]) == 0
    shutil.unpack_archive(tmp_path / "proof.zip", tmp_path)
    folder = tmp_path / "spectral-proof"
    assert "python3 second_checker.py certificates/*.json" in (folder / "README.md").read_text()
    command = [sys.executable, "-I", "-S", "second_checker.py", "certificates/cubic-discs.json"]
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert result.stdout.count("   real\n") == 11


def test_both_checkers_verify_the_sample_in_the_specification():
    section = (ROOT / "SPEC.md").read_text(encoding="utf-8").partition("A sample certificate\n")[2]
    assert comparison(json.loads(re.search(r"```json\n(.*?)```", section, re.S)[1])) == "verified"


def test_both_checkers_verify_left_trials_hidden_claims_and_ties():
    assert {comparison(document) for document in originals()} == {"verified"}


def test_it_rejects_the_conformance_suite_at_the_same_conditions():
    judged = 0
    for row in csv.DictReader((ARCHIVE / "rejected/expected.csv").read_text().splitlines()):
        verdict, lines = second_checker.verify((ARCHIVE / "rejected" / row["file"]).read_bytes())
        if verdict != "cannot judge":
            judged += 1
            assert (verdict, lines) == ("rejected", [row["condition"]]), row["file"]
    assert judged >= 57


@pytest.mark.parametrize(
    ("edits", "condition"),
    [
        ({"claims/0/index": 2}, "index.value"),
        ({"order/census/claims": [1, 2, 2]}, "census.disjoint"),
        ({"order/census/claims": [1, 3]}, "census.claims"),
        (
            {"order/census/claims": [2], "order/census/hidden": stored("conjugate-pair")["claims"][:1]},
            "index.listed",
        ),
    ],
)
def test_it_rejects_a_wrong_census(edits, condition):
    assert second_verdict(edited(stored("conjugate-pair"), edits)) == ("rejected", [condition])


@pytest.mark.parametrize(
    ("centre", "multiplicity", "symmetric"), [(-1, 1, False), (-1, 2, True), (-3, 1, True)]
)
def test_only_a_conjugate_may_share_a_real_part(centre, multiplicity, symmetric):
    own, radius = gaussian(0, 1), Fraction(1, 4)
    assert second_checker.place_in_order(Disc(own, radius), [Disc(own.conjugate(), radius)], True) == 2
    with pytest.raises(Refusal, match=r"index\.separated"):
        other = Disc(gaussian(0, centre), radius, multiplicity)
        second_checker.place_in_order(Disc(own, radius), [other], symmetric)


@pytest.mark.parametrize(
    ("names", "status", "said"),
    [
        (["potential.json"], 0, ": verified"),
        (["potential.json", "rejected/wide.tail.json"], 1, ": rejected"),
        (["lattice.json", "rejected/wide.tail.json"], 2, ": cannot judge"),
        (["strip.json"], 2, ": cannot judge"),
        (["determinant-potential.json"], 2, ": cannot judge"),
        (["README.md"], 2, ": invalid"),
        (["missing.json"], 2, ": invalid"),
        ([], 2, ""),
    ],
)
def test_the_exit_status_is_the_worst(names, status, said, capsys):
    assert second_checker.main([str(ARCHIVE / name) for name in names]) == status
    assert said in capsys.readouterr().out


def test_it_reads_each_encoding_and_refuses_lax_json():
    text = json.dumps(archived("potential"))
    for encoding in ("utf-8-sig", "utf-16", "utf-32-be"):
        assert second_checker.verify(text.encode(encoding))[0] == "verified"
    for version in ("1.0", "true", "NaN", '1, "version": 1', "9" * 5000, "[" * 100_000):
        assert (
            second_checker.verify(text.replace('"version": 1', f'"version": {version}').encode())[0]
            == "invalid"
        )


def test_the_checkers_agree_on_mutants():
    outcomes = Counter(outcome for _, _, outcome in compare(range(100)))
    assert UNEXPLAINED not in outcomes
    assert min(outcomes[verdict] for verdict in ("verified", "rejected", "invalid")) > 5


@pytest.mark.parametrize(("terms", "degree", "bits"), [(5, 8, 80), (40, 1, 80), (40, 20, 6), (40, 20, 80)])
def test_a_series_encloses_a_hyperbolic_cosine_whatever_is_cut_short(terms, degree, bits):
    model = second_checker.solution((gaussian(3, 4),), gaussian(2), (ONE, ZERO), terms, degree, 1 << bits)
    with mpmath.workprec(200):
        for zeta in map(mpmath.mpc, (1, -1, 1j, 0)):
            value = sum(mpmath.mpc(*c) * zeta**k for k, c in enumerate(zip(model.re, model.im, strict=True)))
            assert abs(value - mpmath.cosh(mpmath.sqrt(3 + 4j + 2 * zeta)) * 2**bits) <= model.error
    assert (model.error < 1 << 20) == ((terms, degree) == (40, 20))


def test_only_the_planted_number_of_zeros_is_proved():
    draw = random.Random(0)
    for _ in range(30):
        roots = [(draw.randint(-12, 12), draw.randint(-12, 12)) for _ in range(5)]  # in tenths
        model = Model([1 << 100], [0], 1)
        for real, imaginary in roots:
            model = model.times(Model([-real, 10], [-imaginary, 0]))
        squares, proved = [real**2 + imaginary**2 for real, imaginary in roots], []
        for count in range(7):
            try:
                second_checker.check_zeros(model, count, 12)
                proved.append(count)
            except Refusal:
                continue
        assert proved == ([] if 100 in squares else [sum(square < 100 for square in squares)])


@pytest.mark.parametrize(
    ("coefficients", "positive"),
    [
        ([1], True),
        ([0], False),
        ([1, 1], False),
        ([1, -2, 1], False),
        ([2, -2, 1, 0], True),
        ([1, 0, 2, 0, 1], True),
        ([4, 0, -5, 0, 1], False),
    ],
)
def test_sturms_theorem_sees_simple_and_double_roots(coefficients, positive):
    assert second_checker.real_part_is_positive(tuple(map(gaussian, coefficients))) == positive

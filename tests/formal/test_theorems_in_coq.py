"""Coq accepts the library and the theorems that `certify formal` writes, and refuses false ones."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from support import ARCHIVE, ROOT

import certify

AXIOMS = Path(__file__).with_name("axioms.txt").read_text().split()
FIRST_EIGENVALUE = "1.15626707198811329379921917799995138"

# The paper's digits follow from the claims, whose discs are smaller than the paper's.
PAPER = r"""
From Spectral Require Import Prelude Claims.
Lemma wider (c r d : R) :
  (exists lambda, Cmod (lambda - c) <= r /\ is_eigenvalue lambda) -> Rabs (c - d) + r < 1e-31 ->
  exists lambda, Cmod (lambda - d) < 1e-31 /\ eigenvalue 1 (fun x => Ci * x ^ 3) lambda.
Proof.
  intros (lambda & Near & E) L. exists lambda. split; [| exact E].
  replace (lambda - d) with (lambda - c + RtoC (c - d)) by (rewrite RtoC_minus; ring).
  eapply Rle_lt_trans; [apply Cmod_triangle | rewrite Cmod_R; lra].
Qed.
"""
ROW = r"""
Goal exists lambda, Cmod (lambda - {digits}) < 1e-31 /\ eigenvalue 1 (fun x => Ci * x ^ 3) lambda.
Proof. apply (wider _ _ _ claim_{number}). split_Rabs; lra. Qed.
"""


def make(folder, *targets):
    return subprocess.run(["make", "-j2", *targets], cwd=folder, capture_output=True, text=True)


def checked(folder, *targets):
    result = make(folder, *targets)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def axioms(output):
    listed = output.partition("Axioms:\n")[2].partition("is_eigenvalue =")[0]
    return sorted(re.findall(r"^\S+", listed, re.M))


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    """The paper's table, checked from a clean folder, and what `make` printed."""
    folder = certify.formal(ARCHIVE / "cubic-discs.json", output=tmp_path_factory.mktemp("table")).folder
    return folder, checked(folder)


@pytest.fixture
def written(table, tmp_path):
    """Write a certificate's folder over a copy of the built library."""

    def write(certificate):
        folder = shutil.copytree(table[0], tmp_path / "proof")
        assert not certify.formal(certificate, output=folder).failed
        return folder

    return write


@pytest.fixture(scope="module")
def flow():
    return certify.produce("orr-sommerfeld", near=0.24)


def test_the_table_rests_on_the_listed_axioms_alone(table):
    assert re.findall(r"^claim_([0-9]+)$", table[1], re.M) == [str(n) for n in range(1, 12)]
    assert FIRST_EIGENVALUE in table[1]
    assert axioms(table[1]) == AXIOMS


def test_the_claims_give_the_digits_that_the_paper_prints(table, tmp_path):
    source = (ROOT / "tests/data/tables/cubic.tex").read_text()
    rows = re.findall(r"[0-9]+\.[0-9]{31}", re.sub(r"\$ \$", "", source))
    assert len(rows) == 11
    folder = shutil.copytree(table[0], tmp_path / "proof")
    goals = (ROW.format(digits=digits, number=number) for number, digits in enumerate(rows, 1))
    (folder / "Paper.v").write_text(PAPER + "".join(goals))
    checked(folder, "Paper.vo")


def test_coqchk_accepts_the_library(table):
    assert "coqchk" in checked(table[0], "recheck")


def test_loading_the_proofs_does_not_change_how_the_claims_are_parsed(written, flow):
    folder = written(flow)
    checked(folder, "Witnesses.vo")
    stated = re.sub(r"Proof\..*Qed\.", "Admitted.", (folder / "Claims.v").read_text())
    stated += "Set Printing All. Set Printing Depth 100000. Print is_eigenvalue. Check claim_1.\n"
    bare = stated.replace("From Spectral Require Witnesses.", "")
    outputs = []
    for source in (stated, bare):
        (folder / "Parsed.v").write_text(source)
        command = ["coqc", "-Q", ".", "Spectral", "Parsed.v"]
        outputs.append(subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout)
    assert bare != stated
    assert "Cmod" in outputs[0]
    assert outputs[0] == outputs[1]


def test_plane_poiseuille_flow_is_unstable(written, flow):
    output = checked(written(flow))
    assert re.search(r"0\.23752648882[0-9]+ \+\s+0\.00373967062[0-9]+ \*\s+Ci", output)
    assert axioms(output) == AXIOMS


@pytest.mark.parametrize(
    ("operator", "options"),
    [
        ("p^2 + x^2", {"index": "1-2"}),  # exact eigenvalues, and an eigenfunction that is 0 at the origin
        ("p^2/3 + (1 + 2*i)*x^4 - x/7", {"index": 2}),
        ("p^2 + (x - 30)^2 + i*x", {"index": 1}),
        ("p^2 + (-1 + i)*x^2", {"index": 1}),
        ("p^2 + i*x^3 - 4*i*x", {"index": 1}),  # past the exceptional point
        ("0.001*p^2 + x^6 - 1e6", {"index": 1}),
    ],
)
def test_potentials(written, operator, options):
    checked(written(certify.produce(operator, digits=12, **options)), "Claims.vo")


@pytest.mark.parametrize(
    ("equation", "domain", "conditions", "near"),
    [
        ("u' = lambda*x*u", [1, 2], ["u(2) = 3*u(1)"], 0.7),
        ("-u'' + i*x*u = lambda*u", [100, 101], ["u'(100) = 0", "u'(101) = lambda*u(101)/3"], "9+100i"),
        ("u'' + (lambda^2 + x*lambda)*u = 0", ["-1/3", 2], ["u(-1/3) = 0", "u(2) = 0"], 1),
        ("u''' + x*u' = lambda*u", [0, 1], ["u(0) = 0", "u(1) = 0", "u'(0) = 0"], -75),
        ("u'''' = lambda*u", [0, 1000], ["u(0) = 0", "u''(0) = 0", "u(1000) = 0", "u''(1000) = 0"], 1e-10),
    ],
)
def test_equations(written, tmp_path, equation, domain, conditions, near):
    keys = {"equation": equation, "domain": domain, "conditions": conditions}
    (tmp_path / "a.toml").write_text("".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items()))
    checked(written(certify.produce(tmp_path / "a.toml", near=near, digits=20)), "Claims.vo")


def assert_refused(folder, old, new):
    claims = folder / "Claims.v"
    assert old in claims.read_text()
    claims.write_text(claims.read_text().replace(old, new, 1))
    result = make(folder)
    assert result.returncode != 0
    # The claim was read, and it is the computation that said false.
    assert 'The term "eq_refl" has type "true = true"' in " ".join(result.stderr.split())
    assert "Axioms" not in result.stdout


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (FIRST_EIGENVALUE, "1.15626707198811329379921917799985138"),
        ("Ci * x ^ 3", "1.000000000000000000000000000001 * Ci * x ^ 3"),
        ("eigenvalue 1 ", "eigenvalue 2 "),
    ],
)
def test_a_changed_digit_or_coefficient_of_the_table_is_refused(table, tmp_path, old, new):
    assert_refused(shutil.copytree(table[0], tmp_path / "proof"), old, new)


@pytest.mark.parametrize(
    ("old", "new"),
    [("0.00373967062", "0.00373967063"), ("0.0002 * Ci", "0.0003 * Ci"), ("D 1 u 1 = 0", "D 2 u 1 = 0")],
)
def test_a_changed_digit_coefficient_or_condition_of_the_flow_is_refused(written, flow, old, new):
    assert_refused(written(flow), old, new)


def test_make_names_the_packages_if_coq_is_missing(table, tmp_path):
    command = [shutil.which("make"), "--directory", table[0]]
    result = subprocess.run(command, env={"PATH": str(tmp_path)}, capture_output=True, text=True)
    assert result.returncode != 0
    assert "apt-get install coq libcoq-coquelicot libcoq-bignums" in result.stderr

"""What `certify formal` writes and says. Whether Coq accepts it is tested in tests/formal."""

import json
import re
import zipfile
from fractions import Fraction

import pytest
from support import ARCHIVE, ROOT

import certify
from certify.coq import series
from certify.coq.scope import covered
from certify.coq.search import find_witness

POTENTIAL, FLOW = ARCHIVE / "potential.json", ARCHIVE / "equation-orr-sommerfeld.json"


def equation(folder, source, domain, conditions):
    keys = {"equation": source, "domain": domain, "conditions": conditions}
    (folder / "a.toml").write_text("".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items()))
    return folder / "a.toml"


def test_the_folder_has_the_library_and_the_claim_in_decimal(command, tmp_path):
    status, output, _ = command("formal", POTENTIAL, "-o", "new/proof")
    assert status == 0
    assert "Left to the checker: that it is the only one there, that it is simple, that it is real" in output
    claims = (tmp_path / "new/proof/Claims.v").read_text()
    assert "eigenvalue 1 (fun x : R => Ci * x ^ 3) lambda." in claims
    assert "Cmod (lambda - 1.1562671) <= 9.4e-8 /\\ is_eigenvalue lambda." in claims
    for source in [ROOT / "formal/Makefile", *(ROOT / "formal").glob("*.v")]:
        assert (tmp_path / "new/proof" / source.name).read_bytes() == source.read_bytes()


def test_an_equation_is_stated_with_its_conditions(tmp_path):
    file = equation(
        tmp_path, "-u''/3 + i*x*u = lambda*u", [-1, 0.5], ["u(-1) = 0", "u'(0.5) = lambda*u(0.5)"]
    )
    proof = certify.formal(certify.produce(file, index=1, digits=8), output=tmp_path / "proof")
    claims = " ".join((proof.folder / "Claims.v").read_text().split())
    assert "differentiable 2 u /\\ nonzero_between (-1) 0.5 u" in claims
    assert "(- 1/3) * D 2 u x + (- lambda + Ci * x) * D 0 u x = 0" in claims
    assert "D 0 u (-1) = 0 /\\ (- lambda) * D 0 u 0.5 + D 1 u 0.5 = 0." in claims


def test_the_search_refines_a_rough_claim_to_the_known_eigenvalue():
    certificate = certify.load(POTENTIAL)
    disc = find_witness(covered(certificate.operator), certificate.eigenvalues[0].disc).system.disc
    known = Fraction("1.1562670719881132937992191779999")
    assert abs(Fraction(int(disc.guess.re), 2**disc.bits) - known) < Fraction(32, 2**disc.bits) < 1e-17


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("lattice", "neither a potential nor a differential equation"),
        ("inverted-quartic", "neither a potential nor a differential equation"),
        ("equation-rays", "infinite or singular end"),
        ("equation-system", "a system of equations"),
        ("equation-jump", "a corner or a jump"),
        ("resolvent", "no claim about a simple eigenvalue"),
    ],
)
def test_a_certificate_outside_the_scope_is_refused_with_what_is_covered(command, tmp_path, name, reason):
    status, _, errors = command("formal", ARCHIVE / f"{name}.json", "-o", "proof")
    assert status == 2
    assert reason in errors and "covers simple eigenvalues of a polynomial potential" in errors
    assert not (tmp_path / "proof").exists()


@pytest.mark.parametrize(
    ("source", "end", "reason"),
    [
        ("-u'' + sin(x)*u = lambda*u", "1", "not a polynomial"),
        ("-u'' + pi*u = lambda*u", "1", "not a polynomial"),
        ("-(2 + x)*u'' = lambda*u", "1", "leading coefficient of this equation is not constant"),
        ("-u'' = lambda*u", "pi", "not a rational number"),
    ],
)
def test_an_equation_outside_the_scope_is_refused(tmp_path, source, end, reason):
    with pytest.raises(certify.InputError, match=reason):
        covered(certify.operator(equation(tmp_path, source, [0, end], ["u(0) = 0", f"u({end}) = 0"])))


def test_claims_of_other_kinds_are_named(tmp_path):
    proof = certify.formal(certify.count("p^2 + x^2", disc=(1, 1), digits=5), output=tmp_path)
    assert (proof.claims, proof.failed) == ((1,), ())
    assert "Claim 2 is left to the checker: it is of the kind count, and not an eigenvalue." in proof.notes
    assert "Claim 2 is left" in (tmp_path / "README.md").read_text()


def test_a_claim_that_is_too_large_is_named_and_the_others_are_kept(command, tmp_path, monkeypatch):
    certify.produce("p^2 + x^2", index="1,300", digits=5, output="two.json")
    monkeypatch.setattr(series, "MOST_TERMS", 1000)
    status, output, _ = command("formal", "two.json", "-o", "proof")
    assert status == 1 and "Claim 2 is left to the checker: its series need" in output
    assert re.findall(r"Theorem (\w+)", (tmp_path / "proof/Claims.v").read_text()) == ["claim_1"]
    monkeypatch.setattr(series, "MOST_TERMS", 10)
    assert command("formal", "two.json", "-o", "none")[0] == 1
    assert not (tmp_path / "none").exists()


def test_a_missing_coq_is_named_with_its_packages(command, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    status, output, _ = command("formal", FLOW)
    assert status == 0 and "apt-get install coq libcoq-coquelicot libcoq-bignums" in output


def test_only_a_folder_of_ours_is_written_over(command, tmp_path):
    (tmp_path / "Makefile").write_text("mine")
    assert command("formal", FLOW, "-o", ".")[0] == command("formal", FLOW, "-o", "Makefile")[0] == 2
    assert (tmp_path / "Makefile").read_text() == "mine"
    command("formal", FLOW, "-o", "proof")
    library = (tmp_path / "proof/Ball.v").stat().st_mtime_ns
    certify.produce("p^2 + x^2", index=1, digits=5, output="harmonic.json")
    assert command("formal", "harmonic.json", "-o", "proof")[0] == 0
    assert "(fun x : R => x ^ 2)" in (tmp_path / "proof/Claims.v").read_text()
    assert (tmp_path / "proof/Ball.v").stat().st_mtime_ns == library


def test_a_bundle_holds_the_folder_of_each_covered_certificate(command, tmp_path):
    status, output, _ = command("bundle", FLOW, ARCHIVE / "lattice.json", "--formal")
    assert status == 0 and "certificates/lattice.json is left to the checker" in output
    alone = certify.formal(FLOW, output="alone").folder
    with zipfile.ZipFile(tmp_path / "bundle.zip") as archive:
        sums = archive.read("spectral-proof/SHA256SUMS").decode()
        assert "## Verify with Coq" in archive.read("spectral-proof/README.md").decode()
        for file in alone.iterdir():
            name = f"formal/equation-orr-sommerfeld/{file.name}"
            assert archive.read(f"spectral-proof/{name}") == file.read_bytes() and name in sums
    assert len(certify.bundle("bundle.zip", output="again.zip").certificates) == 2
    assert command("bundle", ARCHIVE / "lattice.json", "--formal", "-o", "none.zip")[0] == 2


def test_the_library_assumes_nothing_and_switches_off_no_check():
    forbidden = r"\b(Admitted|admit|Axioms?|Parameters?|Conjecture|Unset|Declare|native_\w+|bypass_check)\b"
    sources = list((ROOT / "formal").glob("*.v"))
    assert sources and [path.name for path in sources if re.search(forbidden, path.read_text())] == []

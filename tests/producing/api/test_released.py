"""Every command, flag and public name of version 0.1.0. Add to these lists, and never take from them."""

import inspect
import re
import tomllib

import pytest
from support import ARCHIVE, ROOT

import certify
import checker

OUTPUT, PARALLEL = "-o --output", "--jobs --scheduler"
PICTURE = f"--title {OUTPUT}"
FLAGS = {
    "produce": f"--param --index --near --digits --ltp --complete {PARALLEL} {OUTPUT}",
    "list": "-h --help",
    "count": f"--param --rectangle --disc --method --digits {PARALLEL} {OUTPUT}",
    "pseudospectrum": f"--param --at --grid --points {PARALLEL} {OUTPUT}",
    "exceptional-point": f"--param --vary --between --near --digits {OUTPUT}",
    "angle": f"--param --index --near --digits {OUTPUT}",
    "sweep": f"--param --vary --index --near --no-follow --digits {PARALLEL} {OUTPUT}",
    "audit": f"--operator --certificate --param --scale --shift --complete --json {PARALLEL} {OUTPUT} "
    "--column --imaginary-column --index-column --count-from --table --decimal --delimiter",
    "export": f"--format --decimals --eigenvector --caption {OUTPUT}",
    "bundle": f"--title --author --doi {OUTPUT}",
    "plot spectrum": PICTURE,
    "plot pseudospectrum": PICTURE,
    "plot truncations": f"{PICTURE} --sizes --window",
    "plot resolvent": f"{PICTURE} --sizes --range",
    "plot eigenfunctions": f"{PICTURE} --range --claims",
    "plot condition": PICTURE,
    "plot residual": f"{PICTURE} --claim",
    "plot sweep": PICTURE,
    "plot paths": PICTURE,
    "plot paper": f"--format {PARALLEL} {OUTPUT}",
}
CLASSES = {
    "Certificate": "data eigenvalues report save verdict verify",
    "Eigenvalue": "assumptions ball condition eigenfunction index is_real ltp_constant multiplicity radius value",
    "Eigenfunction": "error",
    "Operator": "default_digits dimension from_parameters from_statement order seed_near seeds spectrum statement",
    "InputError": "args",
    "NotCertifiedError": "certificate",
}
REPORT = "claims exit_code operator reason theorem to_json verdict"


@pytest.mark.parametrize("name", FLAGS)
def test_each_command_keeps_its_flags(name, command, capsys):
    with pytest.raises(SystemExit, match="0"):
        command(*name.split(), "--help")
    assert set(FLAGS[name].split()) <= set(re.findall(r"--?[a-z][a-z-]*", capsys.readouterr().out))


def test_each_class_keeps_its_attributes():
    certificate = certify.load(path=ARCHIVE / "potential.json")
    instances = {
        "Certificate": certificate,
        "Eigenvalue": certificate.eigenvalues[0],
        "Eigenfunction": certificate.eigenvalues[0].eigenfunction,
        "Operator": certify.operator(source="cubic", parameters=None),
        "InputError": certify.InputError("bad"),
        "NotCertifiedError": certify.NotCertifiedError("hard"),
    }
    assert {*CLASSES, "load", "operator", "produce"} <= set(certify.__all__)
    for name, attributes in CLASSES.items():
        assert isinstance(instances[name], getattr(certify, name))
        assert [each for each in attributes.split() if not hasattr(instances[name], each)] == []


def test_the_checker_keeps_its_names():
    assert {"Report", "verify"} <= set(checker.__all__)
    report = checker.verify(ARCHIVE / "potential.json")
    assert [each for each in REPORT.split() if not hasattr(report, each)] == []


def test_produce_keeps_its_keywords():
    certificate = certify.produce(
        source="p^2 + g*x^2",
        index=1,
        near=(),
        digits=5,
        parameters={"g": 4},
        ltp="proved",
        complete=True,
        jobs=1,
        scheduler=None,
        progress=False,
    )
    assert complex(certificate.eigenvalues[0]) == pytest.approx(2)
    assert inspect.signature(certify.produce).parameters["source"].default == "cubic"


def test_an_order_equals_its_name():
    assert certify.operator("cubic").order == "real part"
    assert certify.operator("cubic").order != "modulus"
    assert certify.operator("papkovich-fadle").order in {"modulus"}


def test_both_packages_have_the_version_of_the_project(command, capsys):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert certify.__version__ == checker.__version__ == version
    with pytest.raises(SystemExit, match="0"):
        command("--version")
    assert capsys.readouterr().out == f"certify {version}\n"

"""The eigenvalue that is proved is the one that was asked for, and the commands say what they solved."""

import numpy as np
import pytest
from scipy.linalg import eigvalsh_tridiagonal
from support import ARCHIVE, ROOT, sampled

import certify

LATTICES = ROOT / "tests/data/lattices"


@pytest.mark.parametrize(("name", "value"), [("strong-hopping", -682.295774), ("far-well", -16.070145)])
def test_the_lowest_state_may_lie_far_out(name, value):
    for choice in ({"index": 1}, {"near": round(value, 2)}):
        certificate = certify.produce(LATTICES / f"{name}.toml", digits=8, **choice)
        assert complex(certificate.eigenvalues[0]) == pytest.approx(value, abs=1e-6)
        assert not certificate.notes


@pytest.mark.parametrize("seed", sampled(range(6), usual=[0, 1]))
def test_the_estimates_of_a_lattice_with_distant_wells_miss_nothing(seed, tmp_path):
    random = np.random.default_rng(seed)
    place, tilt, hop = int(random.integers(-9000, 9000)), random.uniform(-3, 3), int(random.integers(1, 9))
    path = tmp_path / "wells.toml"
    diagonal = f"n^2*(n - ({place}))^2/({place})^2/4 + ({tilt})*n/({place})"
    path.write_text(f'space = "Z"\n[bands]\n-1 = {hop}\n1 = 1\n0 = "{diagonal}"')
    n = np.concatenate([np.arange(-100, 100), place + np.arange(-100, 100)]).astype(float)
    exact = eigvalsh_tridiagonal(
        n**2 * (n - place) ** 2 / place**2 / 4 + tilt * n / place, np.full(399, hop**0.5)
    )
    operator = certify.operator(path)
    found = [seed.value for seed in operator.spectrum(12) for _ in seed.indices]
    assert found[:12] == pytest.approx(exact[:12], abs=1e-6)
    assert operator.seed_near(exact[5] + 1e-4).value == pytest.approx(exact[5], abs=1e-6)


def test_a_point_finds_an_eigenvalue_far_along_the_order(tmp_path):
    path = tmp_path / "spike.toml"
    path.write_text('space = "N"\n[bands]\n1 = "0.1"\n0 = "n + 500i/(1 + (n - 60)^2)^4"')
    assert certify.operator(path).seed_near(2 + 500j).value == pytest.approx(60 + 500j)


def test_a_lattice_with_no_bound_on_its_order_is_not_numbered(tmp_path):
    path = tmp_path / "steep.toml"
    path.write_text('space = "N"\n[bands]\n-1 = "n^2/5"\n1 = "n^2/5"\n0 = "(1/10 + i)*n^2"')
    with pytest.raises(certify.NotCertifiedError, match="no bound shows which eigenvalue is first"):
        certify.produce(path, index=1)


def test_the_middle_of_a_doublet_is_not_counted():
    (value,) = certify.produce("p^2 + (x^2 - 9)^2", index=10, digits=20).eigenvalues
    assert complex(value) == pytest.approx(50.06726478208129, abs=1e-12)


@pytest.mark.parametrize(
    ("near", "is_far"), [("1.2", False), ("4.11", False), ("4+30i", True), ("-50", True)]
)
def test_a_distant_answer_is_called_far(command, near, is_far):
    status, output, _ = command("produce", "--near", near, "--digits", 5)
    assert (status, "is far from" in output) == (0, is_far)


@pytest.mark.parametrize(
    ("formula", "is_noted"),
    [("p^2 + x^2*(i*x)^3", True), ("p^2 + x^2*(i*x)^4", True), ("p^2 + x^6", False), ("p^2 + i*x^3", False)],
)
def test_a_formula_with_two_meanings_gets_a_note(command, formula, is_noted):
    status, output, _ = command("produce", formula, "--index", 1, "--digits", 5)
    assert (status, "Stokes wedges" in output) == (0, is_noted)


@pytest.mark.parametrize(
    "arguments",
    [
        ["produce", "--index", 1, "--digits", 5],
        ["count", "cubic", "--disc", 1, 1, "--digits", 5],
        ["angle", "cubic", "--index", "1,2", "--digits", 5],
        ["pseudospectrum", "cubic", "--at", 2],
        ["sweep", "p^2 + i*g*x^3", "--vary", "g=1,2", "--index", 1, "--digits", 5],
        ["export", ARCHIVE / "cubic-discs.json", "-o", "table.md"],
        ["plot", "spectrum", ARCHIVE / "cubic-discs.json"],
        ["bundle", ARCHIVE / "cubic-discs.json"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_each_command_names_the_operator_and_its_space(command, arguments):
    status, output, _ = command(*arguments)
    assert status == 0
    assert "p^2 + i*x^3 on L^2(R)" in output

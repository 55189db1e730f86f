"""Thresholds and exceptional points, by either engine."""

from fractions import Fraction

import pytest
from flint import fmpq_mat
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ARCHIVE, EXAMPLES, encloses

import certify

WIDTH = Fraction(1, 10**20)


def holds_parameter(claim, re, im=0, error=0):
    if claim["interval"] is None:
        disc = claim["parameter_disc"]
        return Fraction(disc["radius"]) <= WIDTH and encloses(disc, re, im, error)
    low, high = map(Fraction, claim["interval"])
    return im == 0 and high - low <= WIDTH and low - error <= Fraction(re) <= high + error


def proved(command, *arguments):
    assert command(*arguments, "-o", "out.json")[0] == 0
    [claim] = certify.load("out.json").report.claims
    assert Fraction(claim["radius"]) <= WIDTH
    return claim


def test_the_onset_of_convection(command):
    options = ("--vary", "R", "--between", 1500, 2000, "--near", 0, "--part", "real")
    claim = proved(command, "threshold", EXAMPLES / "benard.toml", *options)
    assert holds_parameter(claim, "1707.761892766406997974623085855049", error=Fraction(1, 10**30))
    assert encloses(claim, 0)
    assert "not claimed that this is the first" in certify.load("out.json").report.theorem


def test_a_collision_of_a_differential_equation(command):
    options = ("--on", -1, 1, "--vary", "g", "--between", 12, 13, "--near", 7.1)
    claim = proved(command, "exceptional-point", "p^2 + i*g*x", *options)
    assert claim["interval"] and holds_parameter(claim, "12.312455672260525052957083672794")
    assert encloses(claim, "7.1085995967649487972434189646671")


@pytest.mark.parametrize(
    ("name", "options", "parameter", "value", "is_real"),
    [
        ("lindbladian", "--vary W --between 0.1 0.4 --near -0.75", ("1/4", 0), ("-3/4", 0), True),
        ("lossy-dimer", "--vary g --between 0.1 0.33 --near 1-0.3i", ("1/5", 0), (1, "-3/10"), False),
        ("trimer", "--vary gamma --between 0.8 1.3 --near 0", (1, 0), (0, 0), True),
        (
            "mathieu-real",
            "--vary q --start 1.5i --near 2.1",
            (0, "1.4687686137851419923073"),
            ("2.088698902749695407422", 0),
            False,
        ),
    ],
)
def test_a_known_exceptional_point(command, name, options, parameter, value, is_real):
    claim = proved(command, "exceptional-point", EXAMPLES / f"{name}.toml", *options.split())
    assert holds_parameter(claim, *parameter, error=WIDTH / 100)
    assert encloses(claim, *value)
    assert (claim["interval"] is not None) == claim["real"] == is_real
    assert ("for any" in certify.load("out.json").report.operator) == is_real
    assert claim["multiplicity"] == (3 if name == "trimer" else 2)


def test_a_doublet_that_doubles_cannot_part():
    [point] = certify.exceptional_point(
        "lattice", vary="alpha", between=(0, 0.1), near=8.2
    ).exceptional_points
    assert 0 < point.interval.low < 1e-11
    assert abs(complex(point) - 8.16) < 0.01


def test_the_pair_is_proved_on_an_interval_of_its_own():
    [claim] = certify.load(ARCHIVE / "exceptional-point.json").report.claims
    low, high, first, last = map(Fraction, claim["interval"] + claim["pair_interval"])
    assert low < first < last < high


def test_a_range_with_no_crossing_says_what_was_seen(command, tmp_path):
    (tmp_path / "m.toml").write_text('matrix = [["a", 0], [1, -3]]')
    options = ("--vary", "a", "--between", 1, 2, "--near", 1, "--part", "real")
    status, _, errors = command("threshold", "m.toml", *options)
    assert status == 1
    assert "is 1 at a = 1, and 2 at a = 2" in errors


def test_a_crossing_of_two_equations_is_not_exceptional():
    equations = ["-u'' + a*u = lambda*u", "-v'' - a*v = lambda*v"]
    conditions = [f"{name}({end}) = 0" for name in "uv" for end in (0, "pi")]
    problem = {"unknowns": ["u", "v"], "equations": equations, "domain": [0, "pi"], "conditions": conditions}
    with pytest.raises(certify.NotCertifiedError, match="merely cross"):
        certify.exceptional_point(problem, vary="a", between=(-0.2, 0.3), near=1, digits=4)


@pytest.mark.parametrize("where", [{}, {"between": (0, 2), "start": 1}])
def test_a_search_needs_a_range_or_a_guess(where):
    with pytest.raises(certify.InputError, match="either"):
        certify.exceptional_point(EXAMPLES / "trimer.toml", vary="gamma", near=0, **where)


def disguised(block, far, shears):
    """A matrix that is similar to the 2 × 2 block beside a far eigenvalue."""
    a, b, c, d = shears
    change = fmpq_mat([[1, a, b], [0, 1, 0], [0, 0, 1]]) * fmpq_mat([[1, 0, 0], [c, 1, 0], [0, d, 1]])
    entries = {(j, k): block[j][k] for j in range(2) for k in range(2)} | {(2, 2): far}
    inverse = change.inv()
    return [
        [
            " + ".join(f"({change[r, j] * inverse[k, s]})*({e})" for (j, k), e in entries.items())
            for s in range(3)
        ]
        for r in range(3)
    ]


SHARES = st.integers(5, 95).map(lambda k: Fraction(k, 101))
SHEARS = st.tuples(*[st.integers(-2, 2)] * 4)


def test_planted_collisions_verify_and_nothing_else_does():
    collisions = []

    @settings(max_examples=20, deadline=None, database=None)
    @given(
        st.sampled_from(["collision", "miss", "crossing"]),
        SHARES,
        SHARES,
        st.integers(0, 1),
        st.integers(2, 15),
        SHEARS,
    )
    def plant(kind, at, value, loss, closeness, shears):
        z, t = f"{value} - {loss}*i", f"(a - {at})"
        block = {
            "collision": [[f"{z} + {t}", 1], [t, f"{z} + {t}"]],
            "miss": [[z, 1], [f"{t}^2 + 1e-{2 * closeness}", z]],
            "crossing": [[f"{z} + {t}", 0], [0, f"{z} - {t}"]],
        }[kind]
        near = f"{float(value):.1f} - {loss}*i"
        try:
            report = certify.exceptional_point(
                disguised(block, 9, shears), vary="a", between=(0, 1), near=near
            ).report
        except certify.NotCertifiedError:
            collisions.extend([False] * (kind == "collision"))
            return
        assert kind == "collision"
        assert holds_parameter(report.claims[0], at)
        assert encloses(report.claims[0], value, -loss, error=0)
        collisions.append(True)

    plant()
    assert sum(collisions) > 0.8 * len(collisions)


@settings(max_examples=10, deadline=None)
@given(SHARES, SHARES, SHEARS)
def test_a_planted_threshold(at, level, shears):
    block = [[f"2 + i*({level} + (a - {at})*(1 + a))", 1], [0, -3]]
    options = {"vary": "a", "between": (0, 1), "near": 2, "part": "imaginary", "level": str(level)}
    [claim] = certify.threshold(disguised(block, 9, shears), **options).report.claims
    assert holds_parameter(claim, at)
    assert encloses(claim, 2, level, error=0)


def test_a_threshold_that_meets_a_collision_names_the_command_for_it():
    dimer = [["i*g", 1], [1, "-i*g"]]
    with pytest.raises(certify.NotCertifiedError, match=r"Try `certify\.exceptional_point`"):
        certify.threshold(dimer, vary="g", between=(0.5, 1.4), near=0.5, part="real", level=-2)


def test_only_the_first_point_of_a_smooth_scan_is_searched(caplog):
    caplog.set_level("INFO", "certify")
    matrix = [["g^2 - 2", 1], [0, -9]]
    found = certify.threshold(matrix, vary="g", between=(1, 2), near=0, part="real", digits=8)
    low, high = found.thresholds[0].interval
    assert low**2 < 2 < high**2
    assert caplog.text.count("a search near") == 1
    caplog.clear()
    certify.exceptional_point([["i*g", 1], [1, "-i*g"]], vary="g", between=(0.5, 1.4), near=0, digits=8)
    assert caplog.text.count("a search near") == 2  # the second looks for a third eigenvalue at the collision

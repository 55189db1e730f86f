"""Bounded lattices, against closed forms."""

import cmath
import csv
import json
import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import certify
from certify import InputError, NotCertifiedError
from certify.api.varying import read_scan, read_span
from certify.core.estimates import Seed
from certify.core.formula.reading import parse_constant
from certify.families.bounded.problem import BoundedLattice
from certify.prove.critical.continuation import continued
from certify.readers.description import Description

FREE = {-1: 1, 1: 1}


def lattice(space, bands, **parameters):
    return {"space": space, "bands": bands, "parameters": parameters}


def potential(formula, **parameters):
    return lattice("Z", FREE | {0: formula}, **parameters)


def states(source, **options):
    claims = certify.produce(source, progress=False, **options).eigenvalues
    return [complex(claim) for claim in claims for _ in range(claim.multiplicity)]


def test_an_impurity_has_its_closed_form_to_31_digits_with_all_that_the_band_engine_proves():
    [claim] = certify.produce(potential("(2 - i/2)*delta(n - 7)"), near=3, progress=False).eigenvalues
    with mpmath.workdps(50):
        strength = mpmath.mpc(2, -0.5)
        exact = mpmath.sqrt(4 + strength**2)
        assert abs(claim.value - exact) <= float(claim.radius) < 1e-31
    ratio = complex(exact - strength) / 2
    norm = (1 + abs(ratio) ** 2) / (1 - abs(ratio) ** 2)
    assert float(claim.condition) == pytest.approx(norm / abs((1 + ratio**2) / (1 - ratio**2)))
    assert abs(claim.eigenfunction([7, 9])) == pytest.approx([norm**-0.5, abs(ratio) ** 2 * norm**-0.5])
    assert claim.ltp is not None and claim.index is None


KITAEV = {-1: [[-1, -1], [1, 1]], 0: [[-0.4, 0], [0, 0.4]], 1: [[-1, 1], [-1, 1]]}
TWO_ZERO_MODES = {-2: [[0, 1], [0, 0]], 0: [[0, 0.02], [0.02, 0]], 2: [[0, 0], [1, 0]]}
FOUND = {
    "a state whose twin is at the far edge": ("ssh-edge", [0]),
    "Rice and Mele": (lattice("N", {-1: "1 + (-1)^n/2", 0: "0.3i*(-1)^n", 1: "1 - (-1)^n/2"}), [0.3j]),
    "Kitaev": (lattice("N", KITAEV), [0]),
    "flat bands": (lattice("N", {-1: [[0, 1], [0, 0]], 1: [[0, 0], [1, 0]]}), [0]),
    "two states at one energy": (lattice("N", TWO_ZERO_MODES), [0, 0]),
    "period 3": (lattice("N", FREE | {0: "2*cos(2*pi*n/3 + pi/3)"}), [-0.5 + math.sqrt(13) / 2]),
    "beside a skin effect": (lattice("N", {-1: 0.5, 0: "4i*kronecker(n)", 1: 2}), [4j + 1 / 4j]),
    "a Jordan block": (potential([["3*delta(n)", "delta(n)"], [0, "3*delta(n)"]]), [math.sqrt(13)] * 2),
}


@pytest.mark.parametrize("name", FOUND)
def test_the_search_finds_the_states_of_the_infinite_lattice_and_no_others(name):
    source, exact = FOUND[name]
    assert states(source, digits=12) == pytest.approx(exact, abs=1e-11)


@pytest.mark.repeat
def test_a_state_inside_a_loop_of_the_bands_is_found():
    """It lives on the sites 0 and 1. The index is 0 there, although each tail winds round it."""
    bands = {-2: "delta(n - 2)/2", -1: "1/2 + delta(n - 1)", 0: "2.3*delta(n) + 1.8*delta(n - 1)", 1: 2}
    source = lattice("Z", bands | {2: "2*delta(n + 1)"})
    assert states(source, near=0.2, digits=12) == pytest.approx([0.3], abs=1e-11)


def test_two_opposite_skin_effects_fill_a_region_of_index_0():
    source = lattice("N", {-1: [[0.5, 0.1], [0.1, 2]], 1: [[2, -0.1], [-0.1, 0.5]]})
    with pytest.raises(NotCertifiedError, match="seems to be an eigenvalue"):
        states(source, near=0.1)
    with pytest.raises(NotCertifiedError, match="seems to be an eigenvalue"):
        certify.count(source, disc=(0, 0.1))


@pytest.mark.repeat
@pytest.mark.parametrize(
    ("source", "exact"),
    [
        (potential("0.02*delta(n)"), [math.sqrt(4.0004)]),
        (potential("2*delta(n - 500) + 3i*delta(n + 700)"), [cmath.sqrt(-5), math.sqrt(8)]),
        (potential("2*delta(n - 30) + 2*delta(n + 30)"), [math.sqrt(8)] * 2),
    ],
)
def test_slow_distant_and_nearly_equal_states_are_found(source, exact):
    assert states(source) == pytest.approx(exact, abs=1e-12)


@pytest.mark.parametrize(("name", "parameters"), [("ssh-edge", {"v": 2}), ("hatano-nelson", {})])
def test_the_states_of_a_far_edge_and_of_the_skin_effect_are_not_offered(name, parameters):
    with pytest.raises(NotCertifiedError, match="no isolated eigenvalue was found"):
        states(name, parameters=parameters)


def test_a_weak_term_with_no_period_is_carried_by_the_tails():
    [value] = states(potential("cos(sqrt(2)*n)/100 + 4*delta(n)"), near=4.5, digits=8)
    assert value == pytest.approx(math.sqrt(20), abs=0.01)


@pytest.mark.parametrize(
    ("source", "index"),
    [
        (lattice("N", {-1: 0.5, 1: 2}), 1),
        (lattice("N", {-2: 2, 1: 0.5}), -2),
        (lattice("Z", {-1: "1 - sign(n)/2", 1: "1 + sign(n)/2"}), 2),
    ],
)
def test_a_point_whose_index_is_not_0_gets_a_disc_of_spectrum(source, index):
    certificate = certify.pseudospectrum(source, at=["0.1i", 5], progress=False)
    [disc], [bound] = certificate.spectrum_discs, certificate.resolvent_bounds
    assert disc.fredholm_index == index and 0.7 < disc.disc.radius < 1.5
    assert f"Fredholm index {index}" in repr(disc) and f"Fredholm index {index}" in certify.export(
        certificate
    )
    assert bound.lower > 2


def test_equal_windings_on_the_whole_line_leave_the_resolvent():
    [bound] = certify.pseudospectrum(lattice("Z", {-1: 0.5, 1: 2}), at=0, progress=False).resolvent_bounds
    assert bound.lower <= 1.5 <= bound.upper <= 1.1 * bound.lower


def test_a_grid_may_cross_a_band_and_a_named_point_may_not():
    crossing = certify.pseudospectrum("ssh-edge", grid=(1, 2, 0, 1), points=(2, 2), progress=False)
    assert [bool(bound.lower) for bound in crossing.resolvent_bounds].count(False) == 1
    assert "1 of the points lie on a band" in crossing.notes[-1]
    with pytest.raises(NotCertifiedError, match="1 lies on a band") as refusal:
        certify.pseudospectrum("ssh-edge", at=1, progress=False)
    assert len(refusal.value.certificate) == 1


def test_a_sweep_across_the_transition_proves_the_edge_state_and_then_an_empty_gap(tmp_path):
    def run():
        return certify.sweep("ssh-edge", vary="v=0.5:1.5:3", disc=(0, 0.1), digits=8, output=tmp_path / "s")

    edge, closed, empty = (sweep := run()).points
    assert edge.count.count == 1 and complex(edge.eigenvalues[1]) == 0
    assert closed.count is None and "meets a band" in closed.problem
    assert empty.count.count == 0 and not empty.eigenvalues and empty.problem is None
    assert [row["count"] for row in csv.DictReader(sweep.table.read_text().splitlines())] == ["1", "", "0"]
    assert "exactly 0 eigenvalues at v=1.5\n2 of them were found in the folder" in run().summary()
    assert "at a green line, the disc of radius 0.1" in certify.caption(certify.plot("sweep", sweep))
    with pytest.raises(InputError, match="differs in: region"):
        certify.sweep("ssh-edge", vary="v=0.5:1.5:3", disc=(0, 0.2), digits=8, output=tmp_path / "s")


def test_a_sweep_with_no_choice_takes_the_states_of_each_point():
    sweep = certify.sweep("ssh-edge", vary="gamma=0.1,0.2", parameters={"v": 0.2}, digits=8, progress=False)
    assert [complex(point.eigenvalues[1]) for point in sweep.points] == pytest.approx([0.1j, 0.2j])


def test_a_threshold_has_its_closed_form():
    source = lattice("N", FREE | {0: "i*g*delta(n) - 3i"})
    found = certify.threshold(source, vary="g", between=(3, 4), near=0, part="imaginary", digits=10)
    assert complex(found.thresholds[0].parameter_centre) == pytest.approx((3 + math.sqrt(13)) / 2, abs=1e-9)


@pytest.mark.repeat
def test_an_exceptional_point_has_its_closed_form():
    source = lattice(
        "N", FREE | {0: [["(3 + i*g)*delta(n)", "delta(n)"], ["delta(n)", "(3 - i*g)*delta(n)"]]}
    )
    [point] = certify.exceptional_point(
        source, vary="g", between=(0.7, 1.2), near=3.3, digits=8
    ).exceptional_points
    assert point.interval.low <= 1 <= point.interval.high and complex(point) == pytest.approx(10 / 3)


def test_one_panel_shows_the_bands_the_states_and_both_kinds_of_region():
    options = {"parameters": {"V": "3i"}, "progress": False}
    state = certify.produce("hatano-nelson", digits=6, **options)
    points = certify.pseudospectrum("hatano-nelson", at=[0, 3], **options)
    figure = certify.plot("spectrum", state, points, legend="half-infinite")
    [axes] = figure.axes
    band = max(axes.lines, key=lambda line: len(line.get_xdata()))
    assert (max(band.get_xdata()), max(band.get_ydata())) == pytest.approx(
        (2 * math.cosh(0.5), 2 * math.sinh(0.5))
    )
    for words in (
        "black dot",
        "red discs is an eigenvalue, with Fredholm index 1",
        "blue discs",
        "pale curves",
    ):
        assert words in certify.caption(figure)
    assert "red discs" in certify.caption(certify.plot("pseudospectrum", points))


@pytest.mark.parametrize(
    ("words", "status", "reason"),
    [
        ("produce ssh-edge --index 1", 2, "no order and no indices"),
        ("produce ssh-edge --near 0 --complete", 2, "`certify count`"),
        ("sweep ssh-edge --vary v=0,2 --index 1", 2, "no order"),
        ("sweep ssh-edge --vary v=0,2 --near 0 --disc 0 0.1", 2, "leave out --index, --near"),
        ("produce ssh-edge --order modulus", 2, "no order"),
        ("threshold ssh-edge --vary v --between 0 0.5 --near 0 --part real --complete", 2, "no order"),
        ("produce ssh-edge --near 1", 1, "1 lies on a band"),
        (
            "produce ssh-edge --near 1+1e-5i",
            1,
            "too near a band of the continuous spectrum, at a distance of 1e-05",
        ),
        (
            "produce ssh-edge --near 1+0.003i",
            1,
            "too near a band of the continuous spectrum, at a distance of 0.003",
        ),
        ("produce hatano-nelson --near 0", 1, "Fredholm index is 1"),
        ("count ssh-edge --disc 1 0.1", 1, "the region meets a band"),
        ("count hatano-nelson --rectangle -0.1 0.1 -0.1 0.1", 1, "Fredholm index is 1"),
    ],
)
def test_a_request_that_the_bands_rule_out_gets_the_reason(command, words, status, reason):
    found, _, errors = command(*words.split())
    assert found == status and reason in errors


def test_a_tail_that_is_far_from_periodic_is_refused_with_its_term():
    with pytest.raises(NotCertifiedError, match=r"the term cos\(sqrt\(2\)\*n\) in band 0 has no period"):
        states(potential("(-1)^n/2 + 2*cos(sqrt(2)*n)"), near=0.1)


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        (potential("1/(n - 5)"), "band 0 is undefined at n = 5"),
        (potential("delta(n - 1000000)"), "the limit is 16384"),
        (potential([["n^2", 0], [0, 1]]), "band 0, row 1, column 1 is not bounded"),
        (potential("step(n - pi)"), "polynomial in n with fixed rational coefficients"),
        (potential("delta(n)", delta=1), "also called kronecker"),
        (potential("theta(n)"), r"as step\(n\)"),
        (potential("n^2*step(n)"), "does not grow with n in every direction"),
        (potential(1) | {"decay": {"amplitude": 1, "ratio": 0.5}}, "list the hops"),
        (potential("tan(pi*n/2)"), "not bounded"),
        (potential("n^2 + sech(n)"), "1 - tanh"),
        (lattice("N", {100: 1}), "at most 64 sites"),
        (lattice("N", {0: 0}), "an entry that is not 0"),
    ],
)
def test_a_lattice_outside_the_theory_is_refused_with_its_cause(source, reason):
    with pytest.raises(InputError, match=reason):
        certify.operator(source)


def test_the_functions_of_the_site_serve_finite_chains_and_growing_lattices():
    diagonal = "abs(n - 1) + 10*step(n/10 - 3/10) + i*sign(n - 1) + 100*delta(n - 2)"
    chain = {"size": 4, "boundary": "open", "bands": {0: diagonal}}
    assert states(chain, digits=6) == [0, 1 - 1j, 12 + 1j, 101 + 1j]
    assert states(lattice("Z", {0: diagonal}), index="1-3", digits=6, complete=True) == [0, 1 - 1j, 2 - 1j]
    # The odd states of a V-shaped well are those of its half.
    whole = states(potential("abs(n) + i*delta(n)"), index="1-4", digits=10)
    [half] = states(lattice("N", FREE | {0: "n + 1"}), index=1, digits=10)
    assert any(z == pytest.approx(half) for z in whole)


def test_a_point_far_beyond_the_norm_gets_its_distance():
    [bound] = certify.pseudospectrum("ssh-edge", at=10**30, progress=False).resolvent_bounds
    assert 9e29 < bound.lower < bound.upper < 1.1e30


def test_the_theorem_has_no_idle_factor_and_shows_a_small_cell_as_matrices():
    heading = certify.pseudospectrum(potential("-2/(1 + n^2) - exp(-|n|)"), at=9).report.operator
    assert "H[n,n] = -2/(1 + n^2) - exp(-abs(n));" in heading
    assert "H[n,n+1] = [[0, 0], [1, 0]]" in certify.pseudospectrum("ssh-edge", at=9).report.operator


def test_a_note_shows_no_rounding_noise():
    with pytest.warns(certify.NoteWarning, match=r"The nearest, 0\+2\.2i, is 2\.8 away"):
        certify.produce("ssh-edge", parameters={"gamma": 2.2}, near=5j, digits=6)


def test_a_search_for_a_collision_passes_on_the_refusal_that_stopped_it(monkeypatch):
    def refuse(*_):
        raise NotCertifiedError("the region is too large")

    monkeypatch.setattr(BoundedLattice, "seeds_in", refuse)
    with pytest.raises(NotCertifiedError, match="stopped at g = 3: the region is too large"):
        certify.exceptional_point(potential("g*delta(n)"), vary="g", between=(3, 4), near=4)


def test_a_threshold_cannot_be_complete_with_no_order():
    with pytest.raises(InputError, match=r"have no order\. Leave it out"):
        certify.threshold("ssh-edge", vary="gamma", between=(-1, 1), near=0, part="imaginary", complete=True)


@pytest.mark.repeat
def test_a_state_that_stays_on_the_level_is_followed_only_to_near_its_band():
    with pytest.raises(NotCertifiedError, match=r"is 0 at v = 0\.5, and 0 at v = 0\.9[0-8]"):
        certify.threshold("ssh-edge", vary="v", between=(0.5, 1.5), near=0, part="real", progress=False)


def test_an_eigenvalue_is_not_continued_into_a_band():
    scan, _ = read_scan(Description("ssh-edge"), "v", read_span((1, 2)), 6)
    beyond = scan.at(scan.span.point(Fraction(1, 10)))
    assert continued(scan, beyond, Seed(0.09, 0.5, 0)) is None
    assert scan.at(scan.span.first).room(1e-7j) == 0


def lopsided(coupling):
    """Its one eigenvalue is 37/12, with a condition number of about a third of the coupling."""
    return lattice("N", {-1: "1/2", 0: [["3*delta(n)", f"{coupling}*delta(n)"], [0, 0]], 1: "1/2"})


def test_a_count_takes_a_wide_disc_k_and_announces_a_long_cover(monkeypatch, capsys):
    monkeypatch.setattr("certify.core.cost.LONG_SECONDS", 0)
    monkeypatch.setattr("certify.prove.forecast.announce", lambda cost: None)
    monkeypatch.setattr("certify.band.cover.TIMED_CELLS", 0)
    counted = certify.count(lopsided(15), disc=(3, 1), digits=6, progress=True)
    assert counted.counts[0].count == 1 and "this will take roughly" in capsys.readouterr().err
    [wide], [sharp] = counted.eigenvalues, certify.produce(lopsided(15), near=3, digits=6).eigenvalues
    assert wide.ltp.disc.radius > 10 * sharp.ltp.disc.radius and wide.ltp.constant < 3 * sharp.ltp.constant


def test_a_cover_that_is_far_too_large_is_refused_with_the_condition_number():
    with pytest.raises(NotCertifiedError, match=r"near 3\.08333 has a condition number of 1e\+03"):
        certify.count(lopsided(3000), disc=(3, 1), digits=6, progress=False)


def test_a_count_beside_an_exceptional_point_needs_few_cells():
    dimer = potential("(3 + i*g)*delta(n) + (3 - i*g)*delta(n - 1)", g="0.9999999")
    counted = certify.count(dimer, disc=(3.3, 0.7), digits=8, progress=False)
    assert counted.counts[0].count == 2 and counted.eigenvalues[0].condition > 2000
    assert len(json.loads(counted.data)["claims"][-1]["census"]["method"]["cells"]) < 50


def test_the_states_of_short_sections_do_not_use_up_the_search():
    source = lattice("Z", {-1: "exp(-0.3)", 0: "3*delta(n)", 1: "exp(0.3)"})
    with pytest.warns(certify.NoteWarning, match="these are all the isolated eigenvalues"):
        assert states(source, digits=8) == pytest.approx([math.sqrt(13)])


@pytest.mark.repeat
def test_a_pair_is_followed_only_while_it_is_closer_together_than_to_a_band(monkeypatch):
    sizes, discretise = [], BoundedLattice.discretise

    def watched(*arguments):
        sizes.append((basis := discretise(*arguments)).size)
        assert basis.size < 2000
        return basis

    monkeypatch.setattr(BoundedLattice, "discretise", watched)
    dimer = potential("(3 + i*g)*delta(n) + (3 - i*g)*delta(n - 1)")
    certificate = certify.exceptional_point(dimer, vary="g", between=(0.5, 1.5), near=3.3, digits=6)
    low, high = certificate.exceptional_points[0].interval
    assert low <= 1 <= high and sizes


@pytest.mark.parametrize("distance", ["1/100", "1/100000", "1/1000000000000"])
def test_the_resolvent_of_a_hermitian_lattice_is_the_distance_within_doubles_and_below(distance):
    [claim] = certify.pseudospectrum("ssh-edge", at=[distance], progress=False).resolvent_bounds
    assert claim.lower <= Fraction(distance) <= claim.upper <= 1.1001 * claim.lower


@pytest.mark.parametrize(
    ("place", "idle", "sites"),
    [
        ({"space": "Z"}, "n - 1/2", "number."),
        ({"space": "N"}, "n + 2", "number from 0 on."),
        ({"size": 9, "boundary": "open"}, "n - size", "number from 0 to 8."),
    ],
)
def test_a_delta_that_lies_on_no_site_gets_a_note(place, idle, sites):
    source = place | {"bands": FREE | {0: f"3*delta(n) + delta({idle})"}}
    with pytest.warns(certify.NoteWarning) as notes:
        certify.pseudospectrum(source, at=[9], progress=False)
    [note] = (str(note.message) for note in notes)
    assert note.endswith(f"is 0 at every site, since n is a whole {sites}")


@pytest.mark.parametrize(
    ("source", "advice"),
    [
        (potential("3*(n == 2)"), r"alone as delta\(n - k\)"),
        (potential("n mod 2"), r"use exp, sqrt, .*Write a period as"),
        (potential("(-1)^j"), "The site is always n"),
        (potential("log(-2)"), "only in a differential equation"),
        (potential("t(2*n)", t="cos(n)"), r"or a shift such as \(n - 1\)"),
        (lattice("Z", {1: 1, -1: "h.c."}), r"is t\^\*\(n - 1\) in band -1"),
        (lattice("Z", {0: "sx", 1: [[1]]}), "of one size.* 1 and 2"),
        (potential(lambda n: 3 * (n == 0)), "a Python function has no exact values"),
        (potential("n % 2"), "write a period as"),
        ({"sites": 20, "bands": FREE}, "A finite chain has size and boundary"),
        (lattice(20, FREE), "A finite chain has size and boundary"),
    ],
)
def test_another_notation_is_refused_with_ours(source, advice):
    with pytest.raises(InputError, match=advice):
        certify.produce(source)


KITAEV = {0: [["-mu", 0], [0, "mu"]], 1: [[-1, "D"], ["-D", 1]], -1: [[-1, "-D"], ["D", 1]]}


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ({0: "δ_{n,2} + i*delta(n, 1 - 2)"}, {0: "delta(n - 2) + i*delta(n + 1)"}),
        ({0: "-μ σz", 1: "-σz + iD σy", -1: "-sz - i*D*sy"}, KITAEV),
        ({0: "mu*[[-1, 0], [0, 1]]", 1: "[[-1, D], [-D, 1]]", -1: KITAEV[-1]}, KITAEV),
        ({0: "σ+ tanh(n - 3)"}, {0: [[0, "tanh(n - 3)"], [0, 0]]}),
        ({1: "t(n)", -1: "t^*(n - 1)"}, {1: "2 + i*(-1)^n + step(n)", -1: "2 + i*(-1)^n + step(n - 1)"}),
        ({1: "t_n", -1: "t_{n-1}", 2: "V_{n+1}"}, {1: "t(n)", -1: "t(n - 1)", 2: "cos(n + 1)"}),
        ({0: "M*delta(n)"}, {0: [[0, "delta(n)"], [0, 0]]}),
        ({0: "i^n"}, {0: "exp(i*pi*n/2)"}),
    ],
)
def test_bands_may_be_typed_as_in_a_paper(typed, plain):
    values = {"mu": 0.5, "D": 0.6, "t(n)": "2 + i*(-1)^n + step(n)", "V_n": "cos(n)", "M": "[[0, 1], [0, 0]]"}
    first, second = (certify.operator(lattice("Z", bands, **values)) for bands in (typed, plain))
    assert first == second


@pytest.mark.parametrize("q", ["1/2", "-1/2", "-0.3 - 0.4i", "-pi/8"])
def test_a_geometric_decay_agrees_with_a_long_chain(q):
    ratio = complex(parse_constant(q)) if "pi" not in q else -math.pi / 8
    chain = np.diag(3 * ratio ** np.arange(80)) + np.eye(80, k=1) + np.eye(80, k=-1)
    [state] = states(lattice("N", FREE | {0: "3*q^n"}, q=q), near=3.5, digits=10)
    assert np.abs(np.linalg.eigvals(chain) - state).min() < 1e-9

"""What is asked along a ray is what the theorem says, or the user is told."""

import pytest

import certify

BOTH_FALL = {"equation": "u'' + 2*u' + u/2 = lambda*u", "domain": [0, "inf"], "conditions": ["u(0) = 0"]}
BOTH_GROW = {"equation": "u'' - 3*u' = lambda*u", "domain": [0, "inf"], "conditions": ["u'(0) = u(0)/2"]}


def with_decay(problem):
    return problem | {"conditions": [*problem["conditions"], "u(inf) = 0"]}


def test_a_count_is_refused_where_every_solution_decays():
    with pytest.raises(certify.NotCertifiedError, match="every solution tends to 0"):
        certify.count(with_decay(BOTH_FALL), disc=(0.25, 0.2))


def test_a_count_is_refused_if_only_its_edge_reaches_there():
    with pytest.raises(certify.NotCertifiedError, match="every solution tends to 0"):
        certify.count(with_decay(BOTH_FALL), disc=(0.6, 0.2))


@pytest.mark.parametrize("selection", [{"near": -1.25}, {"index": 1}])
def test_an_eigenvalue_is_refused_where_no_solution_decays(selection):
    with pytest.raises(certify.NotCertifiedError, match="no solution but 0 tends to 0") as refusal:
        certify.produce(with_decay(BOTH_GROW), digits=6, **selection)
    assert "digits" not in str(refusal.value)


def test_with_no_condition_a_note_says_where_the_smallest_solution_grows():
    (note,) = certify.produce(BOTH_GROW, near=-1.25, digits=6).notes
    assert "near lambda = -1.25, no solution but 0 tends to 0" in note


def test_a_drift_that_changes_nothing_needs_no_note_and_allows_the_condition():
    problem = BOTH_GROW | {"conditions": ["u'(0) = -u(0)"]}
    for stated in (problem, with_decay(problem)):
        certificate = certify.produce(stated, near=4, digits=6)
        assert certificate.eigenvalues[0].ball.contains(4)
        assert certificate.notes == ()


@pytest.mark.parametrize(("centre", "count"), [(2 - 1j, 0), (-2 - 1j, 1)])
def test_a_note_says_where_a_ray_picks_the_incoming_wave(centre, count):
    waves = {
        "equation": "u'' + k^2*u = 0",
        "eigenvalue": "k",
        "domain": [0, "i*inf"],
        "conditions": ["u(0) = 0"],
    }
    notes = certify.count(waves, disc=(centre, 0.01), digits=6).notes
    assert sum("incoming" in note for note in notes) == count


@pytest.mark.parametrize("frequency", [2.1 + 3.3j, 0.0028 - 0.0041j])
def test_the_first_levels_are_found_where_the_real_part_of_a_potential_falls(frequency):
    potential = f"({frequency.real} + {frequency.imag}*i)^2*x^2"
    source = {
        "equation": f"-u'' + {potential}*u = lambda*u",
        "domain": [0, "inf"],
        "conditions": ["u(0) = 0"],
    }
    found = certify.produce(source, index=[1, 2], digits=10).eigenvalues
    assert list(map(complex, found)) == pytest.approx([3 * frequency, 7 * frequency])


def test_a_potential_that_falls_steeply_has_no_far_well():
    source = {"equation": "-u'' + (i - 1)*x^4*u = lambda*u", "domain": ["-inf", "inf"]}
    [found] = certify.produce(source, index=1, digits=6).eigenvalues
    assert complex(found) == pytest.approx(1.0603620905 * (1j - 1) ** (1 / 3))


def test_a_shallow_well_behind_a_high_barrier_is_found():
    equation = "-u'' + (420/x^2 + (0.011 + 0.0072*i)^2*x^2)*u = lambda*u"
    source = {"equation": equation, "domain": [0, "inf"], "conditions": ["u(0) = 0"]}
    [found] = certify.produce(source, index=1, digits=8).eigenvalues
    assert complex(found) == pytest.approx(43 * (0.011 + 0.0072j))


def test_a_periodic_potential_is_named_as_the_cause():
    with pytest.raises(certify.NotCertifiedError, match="bands of continuous spectrum"):
        certify.produce({"equation": "-u'' + 2*cos(2*x)*u = lambda*u", "domain": ["-inf", "inf"]}, index=1)

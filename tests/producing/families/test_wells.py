"""Potentials with deep, unequal or distant wells, on the real line and off it."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from support import archived, edited, encloses, verify

import certify
from certify.families.potential.stokes import connects
from certify.readers.description import Description


def test_one_half_of_a_doublet():
    [claim] = certify.produce("p^2 + (x^2 - 9)^2", index=10).report.claims
    assert encloses(claim, "50.0672647820812899634763632946", error=Fraction(1, 10**28))


def test_a_lopsided_well_at_a_high_index():
    [found] = certify.produce("p^2 + x^2*(x - 20)^2/100 + 8*x", index=60, digits=12).eigenvalues
    assert complex(found) == pytest.approx(183.100275378, abs=1e-9)


def test_the_levels_of_a_second_well_count_when_the_potential_is_complex():
    real, tilted = (
        Description(f"p^2 + x^2*(x - 18)^2/81 + {slope}*x").problem().seeds([36])[0].value
        for slope in ("6", "(6 + 1e-6*i)")
    )
    assert tilted == pytest.approx(real, abs=1e-3)


def test_a_well_that_doubles_cannot_place():
    first, second = certify.produce("p^2 + x^4 + 1e30*x", index="1-2", digits=6, complete=True).eigenvalues
    assert (first.index, second.index) == (1, 2)
    with mpmath.workdps(80):
        bottom = -mpmath.cbrt(mpmath.mpf(10) ** 30 / 4)
        floor, frequency = bottom**4 + 10**30 * bottom, -bottom * mpmath.sqrt(6)
        assert abs(first.value - floor - frequency) < 1e-5
        assert abs(second.value - floor - 3 * frequency) < 1e-5


def test_deep_doublets_are_numbered_by_one_gap():
    certificate = certify.produce("p^2 + (x^2 - 36)^2", index="1-3", digits=6, complete=True)
    assert [(found.index, found.multiplicity) for found in certificate.eigenvalues] == [(1, 2), (3, 2)]
    assert [complex(found) for found in certificate.eigenvalues] == pytest.approx([12, 36], abs=0.2)


def test_a_count_by_one_gap_agrees_with_the_wronskian():
    counts = [
        certify.count("p^2 + x^4 - 5*x^2", disc=(0, 3), digits=4, method=method).counts[0].count
        for method in ("hermitian", "wronskian")
    ]
    assert counts == [2, 2]  # 0.639 and 2.581


def test_an_operator_that_only_shares_a_real_spectrum_has_no_hermitian_census():
    order = archived("index-hermitian")["order"]
    order["census"]["hidden"] = []
    report = verify(edited(archived("inverted-quartic"), {"order": order}))
    assert report.verdict == "invalid"
    assert "only a polynomial potential" in report.reason


def test_the_rule_takes_over_at_a_high_index():
    """The harmonic levels are exact, and so is the rule for them."""
    [seed] = Description("p^2 + (x - 3)^2").problem().seeds([5000])
    assert complex(seed.value) == pytest.approx(9999, abs=1e-3)


def test_a_well_far_off_the_real_line():
    """At x = 200i/3 the potential is 400000/27 + 10·y² + iy³/10."""
    [found] = certify.produce("p^2 - 10*x^2 + i*x^3/10", index=1, digits=8).eigenvalues
    assert found.is_real
    assert complex(found) == pytest.approx(400000 / 27 + math.sqrt(10), abs=1e-3)


def test_stokes_lines_tell_a_real_well_from_one_on_the_imaginary_axis():
    roots = np.array([-1, 1, -1j, 1j])
    assert connects(1, roots, 0, 1)
    assert not connects(1, roots, 2, 3)


def test_a_deep_symmetric_pair_with_gain_and_loss():
    """Each eigenfunction lives in one well, where the tilt adds its value."""
    lower, upper = certify.produce("p^2 + (x^2 - 400)^2 + i*x/20", index="1-2", digits=6).eigenvalues
    assert [complex(lower), complex(upper)] == pytest.approx([40 - 1j, 40 + 1j], abs=0.01)


def test_a_high_level_of_a_well_that_the_leading_term_has_not_reached():
    """To first order, the quartic term adds its mean in the oscillator's state."""
    [seed] = Description("p^2 + x^2 + 1e-7*i*x^4 + 1e-13*i*x^5").problem().seeds([1001])
    assert seed.value == pytest.approx(2001 + 0.75e-7j * (2 * 1000**2 + 2001), abs=1e-3)


def test_a_mode_of_other_sectors_takes_no_index():
    """A truncation shows one near 1.27 + 13.6i, which grows again far out."""
    formula = "p^2 - 1.21 - 3.07i + (0.0709 + 0.997i)*x^2 + (5.16 - 3.05i)*x^3 + (4.76 - 2.32i)*x^5"
    seeds = Description(f"{formula} + (-0.358 + 0.22i)*x^6").problem().seeds([1, 2])
    assert [seed.value for seed in seeds] == pytest.approx([1.277 - 2.051j, 7.664 + 0.4815j], abs=1e-3)


def test_a_higher_well_does_not_take_the_indices_that_doubles_lose_in_a_lower_one():
    formula = "p^2 + (-0.131 + 0.189i)*x^3 + (0.0401 - 1.6i)*x^4 + (0.0957 - 0.0724i)*x^5"
    seeds = Description(formula).problem().seeds(range(16, 23))
    spacings = np.diff([seed.value.real for seed in seeds])
    assert len(spacings) == 6
    assert spacings == pytest.approx(10.5, abs=1)


def test_a_far_critical_point_that_holds_no_eigenvalue_is_left_out():
    [found] = certify.produce("p^2 + i*x^3 + 1e-9*x^4", index=1, digits=6).eigenvalues
    assert complex(found) == pytest.approx(1.156267, abs=1e-6)


@pytest.mark.parametrize("potential", ["x^4 + 1e30*i*x", "i*x^3 + x^2 + 1e20"])
def test_a_complex_well_that_doubles_cannot_part_is_refused_with_its_cause(potential):
    with pytest.raises(certify.NotCertifiedError, match="leave out the constant term"):
        certify.produce(f"p^2 + {potential}", index=1)


def test_a_narrow_second_well_does_not_spoil_the_energy_inequality():
    formula = "1e4*p^2 + 17 - 6.3e-16*x^7 + 9.9e-18*x^8 - 7.9e-20*x^10 + 2.2e-23*x^11 + 7.4e-26*x^12"
    [found] = certify.produce(formula, index=1, digits=6, engine="band").eigenvalues
    assert found.is_real

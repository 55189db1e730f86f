"""The LTP constant and the condition number that the determinant engine asks for."""

from math import pi, sinh

import pytest

import certify
import checker


def claim(source, near):
    proved = certify.produce(source, near=near, digits=10, progress=False)
    return checker.verify(proved.document.data).claims[0]


def on_unit_interval(equation):
    return {"equation": equation, "domain": [0, 1], "conditions": ["u(0) = u(1) = 0"]}


def test_a_stiff_flow_has_ltp_on_a_visible_disc():
    found = claim("orr-sommerfeld", 0.24)
    assert float(found["radius"]) > 1e-25
    assert float(found["ltp"]["radius"]) >= 1e-4
    assert 0.2187 < float(found["ltp"]["constant"]) < 3 * 0.2188


def test_the_condition_number_of_a_drift_is_that_of_the_closed_form():
    """The eigenfunction is exp(ax)·sin(πx), for a = 20."""
    found = claim(on_unit_interval("-u'' + 40*u' = lambda*u"), 410)
    exact = sinh(20) / 20 * pi**2 / (400 + pi**2)
    assert list(map(float, found["condition"])) == pytest.approx([exact, exact], rel=2e-12)
    assert exact < float(found["ltp"]["constant"]) < 1.1 * exact


@pytest.mark.parametrize("near", [420 + 240j, 420 + 2760j])
def test_the_disc_is_wide_wherever_the_eigenfunction_lives(near):
    found = claim(on_unit_interval("-u'' + 3000*i*x*u = lambda*u"), near)
    assert float(found["ltp"]["radius"]) > 0.1
    assert float(found["ltp"]["constant"]) < 1.5 * float(found["condition"][1])

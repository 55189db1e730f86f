"""The continuous spectrum in a picture of eigenvalues."""

import numpy as np
import pytest

import certify
from certify.plotting import overlay, spectrum
from certify.plotting.picture import Picture


@pytest.fixture(scope="module")
def dirac():
    equations = ["u' + tanh(x)*u = lambda*v", "-v' + tanh(x)*v = lambda*u"]
    source = {"unknowns": ["u", "v"], "equations": equations, "domain": ["-inf", "inf"]}
    return certify.produce(source, near=0, digits=6)


@pytest.mark.parametrize("draw", [spectrum.draw_spectra, overlay.draw_spectra])
def test_the_curves_are_shown_and_called_computed_only(dirac, draw):
    picture = Picture()
    draw(picture, [dirac])
    (axes,) = picture.axes
    x = max((line.get_xdata() for line in axes.lines), key=len)
    assert np.nanmin(np.abs(x)) == pytest.approx(1)
    assert axes.get_xlim()[0] < -1 and axes.get_xlim()[1] > 1
    assert picture.caption()[-1].startswith("Computed only: the pale curves are the continuous spectrum")
